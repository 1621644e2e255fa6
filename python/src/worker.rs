//! Long work, off the calling thread, so that the GIL is free and Ctrl-C is heard.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use permacert::{Error, Progress};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const SIGNAL_POLL: Duration = Duration::from_millis(50);

/// Once set, it ends the work at its next report of progress, by unwinding.
#[derive(Default)]
pub struct Interrupt(AtomicBool);

impl Progress for Interrupt {
    fn begin(&self, _stage: &str, _steps: u64) {
        self.advance(0);
    }

    fn advance(&self, _steps: u64) {
        if self.0.load(Relaxed) {
            // Unlike `panic!`, this prints nothing.
            panic::resume_unwind(Box::new(()));
        }
    }
}

/// Each call has its own pool: a global one would have no threads after a `fork`.
pub fn run<T: Send + 'static>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(Arc<Interrupt>) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let interrupt = Arc::new(Interrupt::default());
    let (sender, receiver) = mpsc::channel();
    let listener = interrupt.clone();
    pool.spawn(move || {
        // After an interrupt nobody is waiting.
        let _ = sender.send(panic::catch_unwind(AssertUnwindSafe(|| work(listener))));
    });
    py.detach(move || {
        loop {
            if let Ok(finished) = receiver.recv_timeout(SIGNAL_POLL) {
                return finished
                    .unwrap_or_else(|cause| panic::resume_unwind(cause))
                    .map_err(crate::exception);
            }
            Python::attach(|py| py.check_signals())
                .inspect_err(|_| interrupt.0.store(true, Relaxed))?;
        }
    })
}
