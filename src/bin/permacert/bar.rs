//! The progress bar of a long run, on standard error.

use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};
use permacert::{Options, Progress};

use crate::checkpoints::Checkpoints;
use crate::console::remark;

/// Shorter runs show nothing.
const PATIENCE: Duration = Duration::from_millis(700);
/// A shorter sum is not announced.
const NOTABLE_SECONDS: f64 = 3.0;

struct Bar {
    bar: ProgressBar,
    started: Instant,
    shown: std::sync::Once,
    checkpoints: Checkpoints,
}

/// Runs `work` with options that draw a bar, if standard error is a terminal, and then clears it.
pub fn with_bar<T>(options: &Options, work: impl FnOnce(&Options) -> T) -> T {
    with_listener(|listener| work(&options.clone().progress(listener)))
}

/// As [`with_bar`], for work that takes no options.
pub fn with_listener<T>(work: impl FnOnce(Arc<dyn Progress + Send>) -> T) -> T {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::hidden().with_style(style.progress_chars("=> "));
    let listener = Arc::new(Bar {
        bar: bar.clone(),
        started: Instant::now(),
        shown: std::sync::Once::new(),
        checkpoints: Checkpoints::new(),
    });
    let result = work(listener.clone());
    listener.checkpoints.discard();
    bar.finish_and_clear();
    result
}

impl Progress for Bar {
    fn begin(&self, stage: &str, steps: u64) {
        self.bar.reset();
        self.bar.set_length(steps);
        self.bar.set_message(stage.to_owned());
        self.advance(0);
    }

    fn advance(&self, steps: u64) {
        if self.started.elapsed() > PATIENCE {
            // This target draws only on a terminal.
            self.shown.call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(steps);
    }

    fn expect(&self, operations: f64) {
        let threads = rayon::current_num_threads();
        let seconds = operations / 1e9 / threads as f64;
        if seconds >= NOTABLE_SECONDS {
            let time = HumanDuration(Duration::from_secs_f64(seconds.min(1e15)));
            let note = format!("expected time: about {time} with --threads {threads}");
            self.bar.suspend(|| remark("note", &note));
        }
    }

    fn checkpoint(&self, key: &str, state: &str) {
        self.bar.suspend(|| self.checkpoints.offer(key, state));
    }

    fn restore(&self, key: &str) -> Option<String> {
        self.bar.suspend(|| self.checkpoints.restore(key))
    }
}
