//! `proofs/stability.md`, under perturbations that are carried out.

use fastrand::Rng;
use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use super::closed::formula;
use crate::arith::{Enclosure, Matrix, Multi, Wide};
use crate::bounds::Retained;
use crate::bounds::{Perturbation, Sensitivity};
use crate::expansion::Model;
use crate::testing::{
    Analytic, Field, Instance, assert_attained, assert_bounds, assert_formula, combine, fraction,
    identity, random_symmetric, retained, upper, wide,
};

fn distances([scaling, input, rounding]: [Wide; 3]) -> Perturbation {
    Perturbation { scaling, input, rounding }
}

fn total(errors: Perturbation) -> Wide {
    errors.scaling + errors.input + errors.rounding
}

#[test]
fn a_perturbed_matrix_and_resolvent_stay_within_the_bound() {
    let (mut rng, x) = (Rng::with_seed(8), fraction(1, 2));
    for instance in &Instance::samples() {
        let (model, one) = (instance.model, Rational::from(1));
        let truths = instance.truncations(&Multi::of(&x), 3);
        for step in [fraction(1, 200), fraction(1, 1_000_000)] {
            let mut noise = |order| random_symmetric(order, || rng.i64(-1..=1).into());
            let block = combine(&one, &instance.block, &step, &noise(model.order));
            let moved = Instance { block, ..instance.clone() };
            let gap = combine(&one, &moved.dilation(), &-&one, &instance.dilation());
            let half = wide(&gap.entries().iter().map(|x| x * x).sum()).sqrt().scaled(-1).upper();
            let norm = instance.survey(2).norm.max(moved.survey(2).norm);
            let sensitivity =
                Sensitivity::new(model, norm, wide(&x), distances([half, half, wide(&step)]));

            let (kernel, determinant) = moved.resolvent(&x);
            let rounded = combine(&one, &kernel, &step, &noise(model.dimension()));
            let largest = wide(&rounded.entries().iter().map(Abs::abs).max().unwrap());
            for (seen, exact) in rounded.entries().iter().zip(instance.resolvent(&x).0.entries()) {
                assert_bounds(sensitivity.entry_error(), &(seen - exact));
            }
            let factor = Multi::of(&determinant).inverse_root();
            for (cutoff, sum) in
                retained(model.factor(), &rounded.map(Multi::of), 3).into_iter().enumerate().skip(1)
            {
                let slope = sensitivity.slope(&Retained::Sets(cutoff), largest);
                let errors = sensitivity.errors(factor.to_wide(), sum.to_wide(), slope);
                assert_bounds(total(errors), &upper(&(sum * &factor - &truths[cutoff])));
            }
        }
    }
}

#[test]
fn both_derivatives_are_attained_by_multiples_of_the_identity() {
    for order in [1, 4] {
        let scalar =
            |value: Rational| Instance::new(None, identity::<Rational>(order).map(|x| x * &value));
        let (exact, rounded) = (scalar(fraction(1, 2)), scalar(fraction(4999, 10_000)));
        let distance = (Wide::from(order).sqrt() * Wide::point(1.000_001e-4)).upper();
        let only_input = distances([Wide::ZERO, distance, Wide::ZERO]);
        let sensitivity =
            Sensitivity::new(exact.model, Wide::point(0.5), Wide::point(1.5), only_input);
        let at = |instance: &Instance| -> (Matrix<Rational>, Multi) {
            let (kernel, determinant) = instance.resolvent(&fraction(3, 2));
            (kernel, Multi::of(&determinant).inverse_root())
        };
        let ((kernel, factor), (seen, seen_factor)) = (at(&exact), at(&rounded));
        let errors = sensitivity.errors(seen_factor.to_wide(), Wide::ONE, Wide::ZERO);
        assert_attained(total(errors), &upper(&(factor - seen_factor)), 0.99);
        if order == 1 {
            assert_attained(sensitivity.entry_error(), &(&kernel[(0, 0)] - &seen[(0, 0)]), 0.99);
        }
    }
}

#[test]
fn each_source_has_its_share_of_the_formula() {
    let model = Model { order: 9, reference: None };
    let given = distances([0.01, 0.02, 0.03].map(Wide::point));
    let sensitivity = Sensitivity::new(model, Wide::point(0.4), Wide::point(1.5), given);
    let (of_determinant, of_entries) = (1.5 * 3.0 / (2.0 * 0.4), 1.5 / (0.4 * 0.4));
    let entry_error = 0.03 + of_entries * 0.03;
    assert_formula(sensitivity.entry_error(), entry_error);
    assert_formula(
        sensitivity.slope(&Retained::Sets(2), Wide::point(0.1)),
        formula(model, 2, 0.1 + entry_error)[1],
    );

    let errors = sensitivity.errors(Wide::point(3.0), Wide::point(-5.0), Wide::point(7.0));
    let front = 3.0 * f64::exp(of_determinant * 0.03);
    assert_formula(errors.scaling, front * (5.0 * of_determinant + 7.0 * of_entries) * 0.01);
    assert_formula(errors.input, front * (5.0 * of_determinant + 7.0 * of_entries) * 0.02);
    assert_formula(errors.rounding, front * 7.0 * 0.03);

    let diverging = Sensitivity::new(model, Wide::point(0.7), Wide::point(1.5), given);
    assert!(!diverging.entry_error().is_known());
}

#[test]
fn the_errors_of_the_nodes_add_up_with_their_weights() {
    let mut sum = distances([1.0, 2.0, 3.0].map(Wide::point));
    sum.add_multiple(Wide::point(0.5), distances([10.0, 20.0, 30.0].map(Wide::point)));
    assert_formula(sum.scaling, 6.0);
    assert_formula(sum.input, 12.0);
    assert_formula(sum.rounding, 18.0);
}
