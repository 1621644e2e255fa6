//! Small tools for choosing parameters in plain floats.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Pow;

use crate::arith::{Enclosure, Wide};

/// A decimal of about so many significant digits near `value`, for the witness.
pub(super) fn short(value: f64, digits: i64) -> Rational {
    if !value.is_normal() {
        return Rational::from(0);
    }
    let exponent = value.abs().log10().floor() as i64 + 1 - digits;
    let mantissa = (value / 10_f64.powi(exponent as i32)).round() as i64;
    Rational::from(mantissa) * Rational::from(10).pow(exponent)
}

/// A norm as the witnesses take it. Near underflow the checker's bound on a norm may be far above
/// ours, so no point is chosen beyond 1e30.
pub(super) fn witness_norm(norm: Wide) -> f64 {
    norm.estimate().max(1e-30)
}

/// The last point of `[low, high]` where `holds`, which is true at `low` and changes at most once.
pub(super) fn last_where(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = (low + high) / 2.0;
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

/// The logarithm of an upper bound, for ranking: infinite when it is unknown.
pub(super) fn rank(bound: Wide) -> f64 {
    if bound.is_known() { bound.ln_estimate() } else { f64::INFINITY }
}

/// The candidates that give the least `score` for at least one of the `degrees`, at most `most` of them.
pub(super) fn winners<C>(
    candidates: Vec<C>,
    degrees: impl Iterator<Item = usize>,
    most: usize,
    score: impl Fn(Option<&C>, usize) -> f64,
) -> Vec<C> {
    let mut chosen = Vec::new();
    for degree in degrees {
        let scores = candidates.iter().map(|candidate| score(Some(candidate), degree)).enumerate();
        let best =
            scores.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 < score(None, degree));
        chosen.extend(
            best.map(|best| best.0).filter(|at| !chosen.contains(at) && chosen.len() < most),
        );
    }
    candidates
        .into_iter()
        .enumerate()
        .filter(|(at, _)| chosen.contains(at))
        .map(|(_, winner)| winner)
        .collect()
}
