//! Makes a failing case small, by greedy steps that keep its kind of fault.

use malachite::Rational;
use malachite::base::rounding_modes::RoundingMode;

use super::case::{Case, member};
use super::job::{Job, Settings};
use super::judge::Fault;
use super::truth::LARGEST_COUNTED;
use crate::certificate::Decimal;
use crate::plan::{Arithmetic, Method};
use crate::problem::{ExactMatrix, Quantity};

/// The work allowed, where an attempt costs the number of its entries and a little more.
const EFFORT: usize = 200_000;

pub(super) fn shrink(
    mut case: Case,
    mut fault: Fault,
    judge: impl Fn(&Case) -> Option<Fault>,
) -> (Case, Fault) {
    let (mut spent, mut changed) = (0, true);
    while std::mem::take(&mut changed) {
        for step in steps(&case) {
            let Some(smaller) = step.apply(&case) else { continue };
            spent += 100 + smaller.job.matrix.entries().len();
            if spent > EFFORT {
                return (case, fault);
            }
            if let Some(again) = judge(&smaller).filter(|again| again.kind == fault.kind) {
                (case, fault, changed) = (smaller, again, true);
            }
        }
    }
    (case, fault)
}

enum Step {
    DropTwin,
    KeepOnlyTwin,
    DropEntropy,
    Settings(fn(Settings) -> Settings),
    /// Deletes so many rows and columns from these two places on.
    Delete {
        count: usize,
        row: usize,
        column: usize,
    },
    /// Rounds every entry to so many digits.
    Round(i64),
    /// Sets an entry to 0 or 1, or with `None` rounds it to one digit.
    Entry(usize, usize, Option<u8>),
}

fn steps(case: &Case) -> Vec<Step> {
    let (rows, columns) = (case.job.matrix.rows(), case.job.matrix.columns());
    let mut steps = vec![Step::DropTwin, Step::KeepOnlyTwin, Step::DropEntropy];
    let settings: [fn(Settings) -> Settings; 8] = [
        // `auto` counts small matrices exactly, which would hide a fault of the expansion.
        |old| old.in_place_of_auto(Method::Subsets),
        |old| old.in_place_of_auto(Method::Diagrams),
        |old| Settings { eps: None, ..old },
        |old| Settings { arithmetic: Arithmetic::Auto, ..old },
        |old| Settings { precision: None, ..old },
        |old| Settings { nodes: None, ..old },
        |old| Settings { nodes: old.nodes.map(|nodes| nodes.div_ceil(2)), ..old },
        |old| Settings { cutoff: old.cutoff.map(|cutoff| cutoff.max(2) - 1), ..old },
    ];
    steps.extend(settings.map(Step::Settings));
    let half = rows / 4 * 2;
    steps.extend([half, half / 4 * 2].map(|count| Step::Delete { count, row: 0, column: 0 }));
    for count in [1, 2] {
        let places = (0..rows.min(LARGEST_COUNTED)).rev();
        steps.extend(places.clone().map(|row| Step::Delete { count, row, column: row }));
        steps.extend(places.map(|row| Step::Delete { count, row, column: 0 }));
    }
    steps.extend([1, 2, 4].map(Step::Round));
    if rows <= LARGEST_COUNTED {
        for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
            steps.extend([Some(0), Some(1), None].map(|value| Step::Entry(i, j, value)));
        }
    }
    steps
}

fn rounded(entry: &Rational, digits: i64) -> Rational {
    Decimal::round(entry, digits, RoundingMode::Nearest).value()
}

/// Orders matrices so that every step goes down, and the search ends.
fn complexity(matrix: &ExactMatrix) -> (usize, usize) {
    let of_entry = |entry: &Rational| match u8::try_from(entry) {
        Ok(small @ (0 | 1)) => usize::from(small),
        _ => 1 + entry.to_string().len(),
    };
    (matrix.entries().len(), matrix.entries().iter().map(of_entry).sum())
}

impl Step {
    /// `None` if the step does not fit the case, or simplifies nothing.
    fn apply(&self, case: &Case) -> Option<Case> {
        let Job { quantity, matrix, settings, entropy } = &case.job;
        let (rows, columns) = (matrix.rows(), matrix.columns());
        let symmetric = *quantity != Quantity::Permanent;
        let with_job = |job| Case { job, ..case.clone() };
        let mut family = None;
        let simpler = match *self {
            Self::DropTwin => return case.twin.map(|_| Case { twin: None, ..case.clone() }),
            Self::KeepOnlyTwin => {
                return case.twin_job().map(|(job, _)| Case { twin: None, ..with_job(job) });
            }
            Self::DropEntropy => {
                return entropy.then(|| with_job(Job { entropy: false, ..case.job.clone() }));
            }
            Self::Settings(change) => {
                let job = Job { settings: change(*settings), ..case.job.clone() };
                return (job.settings != *settings).then(|| with_job(job));
            }
            Self::Delete { count, row, column } => {
                let parity = *quantity == Quantity::NearPerfect && count % 2 == 1;
                if row + count > rows
                    || column + count > columns
                    || parity
                    || symmetric && row != column
                {
                    return None;
                }
                let skip =
                    |index: usize, from: usize| if index < from { index } else { index + count };
                family = case.family.clone().filter(|_| rows - count > LARGEST_COUNTED);
                match &family {
                    Some(family) => member(family, rows - count).matrix(),
                    None => ExactMatrix::from_fn(rows - count, columns - count, |i, j| {
                        matrix[(skip(i, row), skip(j, column))].clone()
                    }),
                }
            }
            Self::Round(digits) => matrix.map(|entry| rounded(entry, digits)),
            Self::Entry(i, j, _) if i >= rows || j >= columns || symmetric && j < i => return None,
            Self::Entry(i, j, value) => {
                let value = value.map_or_else(|| rounded(&matrix[(i, j)], 1), Rational::from);
                ExactMatrix::from_fn(rows, columns, |u, v| {
                    let changed = (u, v) == (i, j) || symmetric && (v, u) == (i, j);
                    if changed { value.clone() } else { matrix[(u, v)].clone() }
                })
            }
        };
        (complexity(&simpler) < complexity(matrix)).then_some(Case {
            family,
            job: Job { matrix: simpler, ..case.job },
            ..*case
        })
    }
}
