//! What is read off the eigenvalues.

use crate::arith::{Ball, Enclosure, Wide};
use crate::bounds::Spectrum;
use crate::expansion::{Model, Reference};
use crate::testing::{
    DEGREE, Instance, assert_formula, ball, float, fraction, holds, identity, product,
};
use crate::testing::{Field, assert_bounds};

pub(super) fn spectrum(reference: Option<Reference>, values: &[f64]) -> Spectrum {
    let model = Model { order: values.len(), reference };
    Spectrum { model, shift: Wide::ZERO, values: values.iter().map(|&x| Wide::point(x)).collect() }
}

#[test]
fn traces_are_those_of_the_exact_powers() {
    for instance in &Instance::samples() {
        let (n, base) = (instance.model.dimension(), instance.base());
        let mut power = identity(n);
        for (k, bound) in instance.survey(2).spectrum.half_traces(DEGREE).into_iter().enumerate() {
            let theta = Field::total((0..n).map(|i| &power[(i, i)] - instance.shift.to_the(k)));
            assert_bounds(bound.scaled(1), &theta);
            assert!(bound.estimate() < float(&theta).abs() / 2.0 + 1e-10);
            power = product(&power, &base);
        }
    }
}

#[test]
fn widening_and_shifting_move_the_extremes() {
    let mut one_side = spectrum(None, &[-2.0, 0.25, 0.5]);
    one_side.widen(Wide::point(0.125));
    assert_formula(one_side.least(), -2.125);
    assert_formula(one_side.greatest(), 0.625);
    assert_formula(one_side.norm(), 2.125);
    let shifted = one_side.shifted(Wide::point(0.5));
    assert!(holds(&shifted.values[0], &fraction(-9, 16)));
    assert_formula(shifted.norm(), 0.8125);
    assert_formula(shifted.half_absolute_trace(1), (0.5625 + 0.6875 + 0.8125 + 1.5) / 2.0);
    assert_formula(spectrum(None, &[-1.0]).shifted(Wide::point(0.5)).norm(), 0.5);

    let mut two_sides = spectrum(Some(Reference::CompleteBipartite), &[0.25, 0.5]);
    two_sides.widen(Wide::point(0.125));
    assert_formula(two_sides.least(), -0.625);
    assert_formula(two_sides.half_absolute_trace(3), 0.375_f64.powi(3) + 0.625_f64.powi(3));
}

#[test]
fn a_ball_of_unknown_radius_has_no_spectrum() {
    for instance in &Instance::samples() {
        let blurred = Ball { radius: Wide::UNKNOWN, ..ball(&instance.block, 53) };
        assert!(Spectrum::of(instance.model, &blurred).is_none());
    }
}
