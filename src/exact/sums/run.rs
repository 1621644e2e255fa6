//! Adds up chunks on all threads, and offers the state of a long run as a checkpoint.

use std::ops::Range;

use malachite::Rational;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::{Instructions, Sum, Tally};
use crate::progress::Progress;

/// The work of one thread between two checkpoints: about a second.
const BATCH_OPERATIONS: f64 = 1e9;

pub(crate) fn add_tallies(mut total: Tally, more: Tally) -> Tally {
    total.iter_mut().zip(more).for_each(|(total, more)| *total += more);
    total
}

pub(crate) fn print_tally(tally: &[Rational]) -> String {
    tally.iter().map(Rational::to_string).collect::<Vec<_>>().join(" ")
}

pub(crate) fn parse_tally(text: &str, width: usize) -> Option<Tally> {
    let tally: Tally =
        text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    (tally.len() == width).then_some(tally)
}

/// A checksum, which shows a damaged file or one that belongs to another sum.
pub(crate) fn seal(fields: &[&str]) -> String {
    format!("{:x}", Sha256::digest(fields.join("\n")))
}

/// The total of some chunks. `name` identifies the sum, and `operations` is the cost of all of it.
pub(crate) fn tally(
    sum: &dyn Sum,
    chunks: Range<u64>,
    name: &str,
    operations: f64,
    progress: &dyn Progress,
) -> Tally {
    let key = seal(&[name, &format!("{chunks:?}")]);
    let nothing = || vec![Rational::from(0); sum.width()];
    let is_long = operations >= BATCH_OPERATIONS;
    let restored = is_long
        .then(|| progress.restore(&key))
        .flatten()
        .and_then(|state| read_state(&state, &key, sum.width()));
    let restored = restored.filter(|(next, _)| (chunks.start..=chunks.end).contains(next));
    let (mut next, mut total) = restored.unwrap_or_else(|| (chunks.start, nothing()));

    let per_chunk = operations / sum.chunks() as f64;
    progress.expect(per_chunk * (chunks.end - next) as f64);
    progress.begin("Summing", chunks.end - next);
    let batch = (BATCH_OPERATIONS / per_chunk).ceil() as u64 * rayon::current_num_threads() as u64;
    let instructions = Instructions::fastest();
    while next < chunks.end {
        let end = chunks.end.min(next.saturating_add(batch));
        let parts = (next..end).into_par_iter().map(|index| sum.chunk(index, instructions));
        total = add_tallies(total, parts.reduce(nothing, add_tallies));
        progress.advance(end - next);
        next = end;
        if is_long {
            progress.checkpoint(&key, &write_state(&key, next, &total));
        }
    }
    total
}

fn write_state(key: &str, next: u64, total: &[Rational]) -> String {
    let (next, total) = (next.to_string(), print_tally(total));
    format!("{next}\n{total}\n{}\n", seal(&[key, &next, &total]))
}

fn read_state(state: &str, key: &str, width: usize) -> Option<(u64, Tally)> {
    let [next, total, checksum] = state.lines().collect::<Vec<_>>().try_into().ok()?;
    (checksum == seal(&[key, next, total])).then_some(())?;
    Some((next.parse().ok()?, parse_tally(total, width)?))
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    use super::*;

    /// Adds the indices, and counts the chunks that it is asked for.
    #[derive(Default)]
    struct Indices(AtomicU64);

    impl Sum for Indices {
        fn chunks(&self) -> u64 {
            5000
        }

        fn width(&self) -> usize {
            1
        }

        fn chunk(&self, index: u64, _: Instructions) -> Tally {
            self.0.fetch_add(1, Relaxed);
            vec![index.into()]
        }
    }

    /// Keeps the first checkpoint, as a run that was then killed would.
    #[derive(Default)]
    struct Killed(Mutex<Option<String>>);

    impl Progress for Killed {
        fn begin(&self, _: &str, _: u64) {}
        fn advance(&self, _: u64) {}

        fn checkpoint(&self, _: &str, state: &str) {
            self.0.lock().unwrap().get_or_insert_with(|| state.into());
        }

        fn restore(&self, _: &str) -> Option<String> {
            self.0.lock().unwrap().clone()
        }
    }

    #[test]
    fn a_run_resumes_from_its_own_undamaged_checkpoint_only() {
        let store = Killed::default();
        let chunks_needed = |name: &str| {
            let sum = Indices::default();
            assert_eq!(tally(&sum, 0..5000, name, 1e15, &store), [5000 * 4999 / 2]);
            sum.0.into_inner()
        };
        assert_eq!(chunks_needed("a sum"), 5000);
        assert!(chunks_needed("a sum") < 5000);
        assert_eq!(chunks_needed("another"), 5000);
        store.0.lock().unwrap().as_mut().unwrap().insert(0, '1');
        assert_eq!(chunks_needed("a sum"), 5000);
    }
}
