//! Tests the prover on random inputs whose value is known. See `docs/fuzzing.md`.

mod case;
mod dice;
mod job;
mod judge;
mod report;
mod shapes;
mod shrink;
mod symmetry;
#[cfg(test)]
mod tests;
mod truth;

use std::fmt;
use std::ops::Range;

use rayon::prelude::*;

use crate::progress::Progress;
use case::Case;
use dice::Dice;
use report::Violation;

pub use report::FuzzReport;
#[cfg(test)]
pub(crate) use tests::random_input;

/// The cases that run side by side before they are added up, in order.
const BATCH: usize = 1024;
/// The violations of each kind that are shrunk and shown.
const EXAMPLES_OF_A_KIND: usize = 3;

type Checker = dyn Fn(&[u8]) -> Result<(), String> + Send + Sync;

/// Looks for a false enclosure, a false ledger term, a panic or a certificate that fails.
///
/// ```
/// let report = permacert::Fuzzer::new().run(1, 0..20, &());
/// assert_eq!(report.violations(), 0, "{report}");
/// ```
#[derive(Default)]
#[must_use]
pub struct Fuzzer {
    checker: Option<Box<Checker>>,
}

impl fmt::Debug for Fuzzer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Fuzzer").field("has_checker", &self.checker.is_some()).finish()
    }
}

impl Fuzzer {
    /// A fuzzer without a checker.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hands each certificate to `checker`, which gives its reason if it does not accept it.
    pub fn checker(
        self,
        checker: impl Fn(&[u8]) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        Self { checker: Some(Box::new(checker)) }
    }

    /// Runs the cases of a seed that have these numbers, on the current rayon pool. The report does
    /// not depend on its size.
    pub fn run(&self, seed: u64, cases: Range<u64>, progress: &dyn Progress) -> FuzzReport {
        progress.begin("Fuzzing", cases.end.saturating_sub(cases.start));
        self.run_cases(seed, cases, &|number| {
            progress.advance(1);
            Case::draw(&mut Dice::seeded(seed, number), true)
        })
    }

    /// Runs one small case whose choices are read from `bytes`, for a coverage-guided fuzzer.
    pub fn run_bytes(&self, bytes: &[u8]) -> FuzzReport {
        self.run_cases(0, 0..1, &|_| Case::draw(&mut Dice::reading(bytes), false))
    }

    fn run_cases(
        &self,
        seed: u64,
        cases: Range<u64>,
        draw: &(dyn Fn(u64) -> Case + Sync),
    ) -> FuzzReport {
        let checker = self.checker.as_deref();
        let mut report = FuzzReport::new(seed, checker.is_some());
        let judge = |number: u64| {
            let case = draw(number);
            let (class, subject) = (case.class, case.job.subject());
            let verdict = case.judge(checker).map_err(|fault| Violation { number, case, fault });
            (class, subject, verdict)
        };
        for first in cases.clone().step_by(BATCH) {
            let batch: Vec<u64> = (first..cases.end).take(BATCH).collect();
            let verdicts: Vec<_> = batch.into_par_iter().with_max_len(1).map(judge).collect();
            for (class, subject, verdict) in verdicts {
                report.record(class, &subject, verdict.as_deref().ok());
                let Err(Violation { number, case, fault }) = verdict else { continue };
                let alike = report.examples.iter().filter(|shown| shown.fault.kind == fault.kind);
                if alike.count() < EXAMPLES_OF_A_KIND {
                    let (case, fault) =
                        shrink::shrink(case, fault, |case| case.judge(checker).err());
                    report.examples.push(Violation { number, case, fault });
                }
            }
        }
        report
    }
}
