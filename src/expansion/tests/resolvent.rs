//! `proofs/resolvent-series.md`, parts 3 and 4, against exact inverses.

use malachite::Rational;

use crate::arith::{Ball, Enclosure, Interval, Matrix, Multi, Shifted, Wide};
use crate::expansion::Resolvent;
use crate::testing::{
    Analytic, Field, Instance, assert_attained, assert_bounds, assert_formula, ball, float,
    fraction, holds, upper,
};

/// The series is cut where it would be for the argument `planned`.
pub(super) fn resolvent<T: Enclosure>(
    instance: &Instance,
    planned: &Rational,
    bits: u32,
) -> Resolvent<T> {
    let survey = instance.survey(2);
    let scalar = (instance.shift != 0).then(|| T::rational(&instance.shift, bits));
    let rest = Ball { norm: survey.norm + survey.spectrum.shift, ..ball(&instance.block, bits) };
    let base = Shifted { scalar, rest, norm: survey.norm };
    Resolvent::new(instance.model, base, &T::rational(planned, bits))
}

/// Checks `K(x)` and `Pi(x)`, and returns their error bounds.
fn checked<T: Enclosure>(instance: &Instance, planned: &Rational, bits: u32) -> [f64; 2] {
    let (resolvent, x) = (resolvent::<T>(instance, planned, bits), fraction(9, 10));
    let (exact, determinant) = instance.resolvent(&x);
    let kernel = resolvent.kernel(&T::rational(&x, bits));
    for (i, j) in (0..exact.rows()).flat_map(|j| (0..=j).map(move |i| (i, j))) {
        assert_bounds(kernel.rounding(), &(upper(&kernel.entry(i, j)) - &exact[(i, j)]));
        assert_bounds(kernel.largest_entry(), &upper(&kernel.entry(i, j)));
    }
    let factor = resolvent.determinant_factor(&T::rational(&x, bits));
    assert!(holds(&factor, &upper(&Multi::of(&determinant).inverse_root())));
    [kernel.rounding().estimate(), factor.split().1.estimate()]
}

#[test]
fn resolvents_and_determinants_converge_with_the_precision() {
    for instance in &Instance::samples() {
        assert!(checked::<Interval>(instance, &1.into(), 53).iter().all(|&error| error < 1e-12));
        for bits in [10, 24, 160] {
            let errors = checked::<Multi>(instance, &1.into(), bits);
            assert!(errors.iter().all(|error| error.log2() < 12.0 - f64::from(bits)));
        }
    }
}

#[test]
fn remainders_cover_a_series_that_is_cut_short() {
    for instance in &Instance::samples() {
        for exponent in [10_u32, 20, 70] {
            let errors = checked::<Interval>(instance, &(Rational::from(1) >> exponent), 53);
            assert!(errors.iter().all(|&error| error > 1e-9), "{errors:?}");
        }
    }
}

#[test]
fn the_remainder_of_the_resolvent_is_attained_by_a_number() {
    let instance = Instance::new(None, Matrix::from_vec(1, 1, vec![fraction(3, 4)]));
    let kernel = resolvent::<Interval>(&instance, &0.into(), 53).kernel(&Interval::ONE);
    assert_attained(kernel.rounding(), &(upper(&kernel.entry(0, 0)) - fraction(3, 1)), 0.999_999);
}

#[test]
fn the_remainders_of_the_determinant_are_those_of_the_lemma() {
    for instance in &Instance::samples()[2..] {
        let factor = resolvent::<Interval>(instance, &0.into(), 53)
            .determinant_factor(&Interval::point(0.5));
        // Two terms are summed, and `ln Pi` is half the series.
        let ratio = 0.5 * instance.survey(2).norm.estimate();
        let squares = float(&instance.block.entries().iter().map(|b| b * b).sum());
        let shifted = if instance.shift == 0 { 1.0 } else { 1.0 / (1.0 - ratio) };
        let remainder = squares * 0.25 * ratio / (1.0 - ratio) * shifted;
        assert_formula(factor.ln().to_wide().width(), remainder);
    }
}

#[test]
fn nothing_is_known_past_the_radius_of_convergence() {
    for instance in &Instance::samples() {
        let resolvent = resolvent::<Interval>(instance, &1.into(), 53);
        let x = (Wide::point(1.001) / instance.survey(2).norm).to_interval();
        assert!(!resolvent.kernel(&x).rounding().is_known());
        assert!(!resolvent.determinant_factor(&x).is_known());
    }
}
