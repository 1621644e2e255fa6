//! For the tests of the lemmas: the definitions of `proofs/` written out naively, and assertions.

mod algebra;
mod graphs;
mod instance;
mod subsets;
mod taylor;

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use crate::arith::{Ball, Enclosure, Wide};
use crate::problem::ExactMatrix;

pub(crate) use algebra::{Analytic, Field, combine, identity, product, squared_distance};
pub(crate) use graphs::graphs;
pub(crate) use instance::{Instance, random_symmetric};
pub(crate) use subsets::{gaussian_mean, retained, weight};
pub(crate) use taylor::{DEGREE, Taylor};

pub(crate) fn fraction(numerator: i64, denominator: i64) -> Rational {
    Rational::from_signeds(numerator, denominator)
}

pub(crate) fn wide(value: &Rational) -> Wide {
    Wide::rational(value, 53)
}

pub(crate) fn float(value: &Rational) -> f64 {
    wide(value).estimate()
}

#[track_caller]
pub(crate) fn upper(value: &impl Enclosure) -> Rational {
    value.endpoints().expect("a known enclosure").1
}

pub(crate) fn holds(value: &impl Enclosure, truth: &Rational) -> bool {
    value.endpoints().is_some_and(|(lower, upper)| (lower..=upper).contains(truth))
}

pub(crate) fn ball<T: Enclosure>(matrix: &ExactMatrix, bits: u32) -> Ball<T> {
    Ball::enclosing(matrix.rows(), bits, |i, j| T::rational(&matrix[(i, j)], bits))
}

/// Asserts `|truth| <= bound`, and returns the share of the bound that is used.
#[track_caller]
pub(crate) fn assert_bounds(bound: Wide, truth: &Rational) -> f64 {
    let (limit, size) = (upper(&bound), truth.abs());
    assert!(size <= limit, "{bound:?} is below {:e}", float(&size));
    if size == 0 { 0.0 } else { float(&(size / limit)) }
}

/// Asserts that a bound holds, and that at least this share of it is needed.
#[track_caller]
pub(crate) fn assert_attained(bound: Wide, truth: &Rational, share: f64) {
    let used = assert_bounds(bound, truth);
    assert!(used >= share, "only {used} of {bound:?} is used");
}

/// Asserts that a bound is the formula of its lemma, which the test has evaluated on its own.
/// This sees the loss of a term that the slack of the lemma would hide.
#[track_caller]
pub(crate) fn assert_formula(bound: Wide, formula: f64) {
    let gap = (bound.upper().estimate() - formula).abs();
    assert!(gap <= 1e-6 * formula.abs() + 1e-10, "{bound:?} is not {formula:e}");
}
