//! Tightens an enclosure until it settles a claim.

use super::{Matrix, Options, Outcome, enclose};
use crate::audit::{Claim, Judgement, Verdict};
use crate::error::Error;
use crate::problem::Quantity;

/// A coarse enclosure comes first, as it refutes a gross error cheaply.
const FIRST_RADIUS: f64 = 0.05;
const LEAST_RADIUS: f64 = 1e-300;
/// The tighter attempts after the first. The last asks for all that the budget buys.
const ROUNDS: usize = 5;

/// Judges a claim about a quantity, with an enclosure only as tight as the verdict needs.
///
/// The outcome has a [`Outcome::verdict`], which follows from the claim of its certificate. The
/// budget applies to each of at most six attempts, and a radius in `options` is ignored.
///
/// ```
/// use permacert::{Claim, Options, Quantity, Verdict};
///
/// let matrix = "1 2 3\n4 5 6".parse()?;
/// let claim = Claim::estimate("60", "0.01")?;
/// let outcome = permacert::audit(Quantity::Permanent, &matrix, &claim, &Options::new())?;
/// assert_eq!(outcome.verdict(), Some(Verdict::Refuted));
/// # Ok::<(), permacert::Error>(())
/// ```
///
/// # Errors
///
/// As for [`enclose`].
pub fn audit(
    quantity: Quantity,
    matrix: &Matrix,
    claim: &Claim,
    options: &Options,
) -> Result<Outcome, Error> {
    let attempt = |eps| enclose(quantity, matrix, &options.clone().eps(eps));
    let mut best = attempt(FIRST_RADIUS)?;
    for round in 1..=ROUNDS {
        let judgement = Judgement::new(claim, best.statement());
        let at_its_limit = best.shortfall().is_some() || best.statement().exact.is_some();
        if judgement.verdict != Verdict::Undecided || at_its_limit {
            break;
        }
        let reached = best.statement().span.log10_radius();
        let wanted = judgement.deciding_radius.min(10f64.powf(reached) / 4.0);
        let eps = if round == ROUNDS { LEAST_RADIUS } else { wanted.max(LEAST_RADIUS) };
        let Ok(next) = attempt(eps) else { break };
        if next.statement().span.log10_radius() > reached {
            best.report.certificate.statement.limit = next.report.certificate.statement.limit;
            break;
        }
        best = next;
    }
    Ok(best.judging(claim))
}
