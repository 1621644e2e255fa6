//! Work shared among threads. The results come back in order, whatever the number of threads.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Less work than this, in the units of the work limit, stays on one thread.
const WORTH_SHARING: f64 = 1e6;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

/// `job(0), …, job(count − 1)`, which take about `work` in all.
pub fn map<R: Send>(count: usize, work: f64, job: impl Fn(usize) -> R + Sync) -> Vec<R> {
    if work < WORTH_SHARING {
        return (0..count).map(job).collect();
    }
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
    let worker = || std::iter::from_fn(take).map(|i| (i, job(i))).collect::<Vec<_>>();
    let mut results = thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, worker).ok();
        let others: Vec<_> = (1..CORES.min(count)).filter_map(spawn).collect();
        let mut results = worker();
        results.extend(others.into_iter().flat_map(|other| other.join().expect("no job panics")));
        results
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
