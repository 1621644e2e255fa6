//! The released samples of shards and checkpoints, which every later release must take up.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use permacert::{Method, Options, Progress, Quantity, Sample, enclose};

use crate::support::{Folder, certified, generate, overlap, root};

fn sample(name: &str) -> PathBuf {
    root().join("certificates/saved-work").join(name)
}

#[test]
fn a_released_shard_merges_with_a_new_one() {
    for (quantity, method, member) in [
        ("per", "exact", "bernoulli-0.5 22"),
        ("per", "sum", "uniform-0 22"),
        ("haf", "exact", "graph-0.5 30"),
        ("ising", "sum", "signs-1 24"),
    ] {
        let (folder, matrix) = (Folder::new(), generate(member));
        let command = format!("{quantity} - --method {method}");
        folder.write("old", fs::read(sample(&format!("{quantity}-{method}.shard"))).unwrap());
        let new = folder.permacert(&format!("{command} --shard 2/2"), &matrix).exits(0);
        folder.write("new", new.stdout);
        let merged = folder.permacert("merge old new --json --cert c.json", "").exits(0).json();
        folder.check("c.json").exits(0);
        assert!(overlap(&merged, &certified(&command, &matrix)), "{merged}");
    }
}

/// Counts the steps of a run, which may resume from the samples.
struct Steps {
    resumes: bool,
    taken: AtomicU64,
}

impl Progress for Steps {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, steps: u64) {
        self.taken.fetch_add(steps, Relaxed);
    }

    fn restore(&self, key: &str) -> Option<String> {
        fs::read_to_string(sample(&format!("{key}.checkpoint"))).ok().filter(|_| self.resumes)
    }
}

#[test]
fn a_released_checkpoint_is_resumed() {
    let matrix = Sample::new("bernoulli-0.5", 30, 0).unwrap().matrix();
    let [afresh, resumed] = [false, true].map(|resumes| {
        let steps = Arc::new(Steps { resumes, taken: 0.into() });
        let options = Options::new().method(Method::Exact).progress(steps.clone());
        let outcome = enclose(Quantity::Permanent, &matrix, &options).unwrap();
        (outcome.lower(), steps.taken.load(Relaxed))
    });
    assert_eq!(resumed.0, afresh.0);
    assert!(resumed.1 < afresh.1, "{resumed:?} {afresh:?}");
}
