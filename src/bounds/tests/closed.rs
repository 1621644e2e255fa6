//! `proofs/closed-majorant.md`.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use crate::arith::{Enclosure, Wide};
use crate::bounds::Retained;
use crate::bounds::RetainedTail;
use crate::bounds::closed::Closed;
use crate::bounds::diagrams::Coarse;
use crate::expansion::Model;
use crate::testing::{
    Analytic, DEGREE, Field, Instance, Taylor, assert_attained, assert_bounds, assert_formula,
    float, fraction, upper,
};

/// The lemma's bounds on `M(c)` and on `M'(c)`.
pub(super) fn formula(model: Model, cutoff: usize, c: f64) -> [f64; 2] {
    let (mut value, mut slope, mut sets) = (1.0, 0.0, 1.0);
    for s in (1..cutoff).map(|s| s as f64) {
        let edges = (s * if model.reference.is_some() { 1.5 } else { 2.0 }).ceil();
        let outer = c + (1.0 / s - c) / 3.0;
        let (q, gap) = (c / outer, 1.0 - s * outer);
        sets *= model.dimension() as f64 / s;
        let envelope = sets / gap.sqrt() * (2.0 * s * s * outer / gap).exp();
        value += envelope * q.powf(edges);
        slope += envelope * edges * q.powf(edges - 1.0) / (outer * (1.0 - q));
    }
    [value, slope]
}

#[test]
fn the_closed_form_bounds_the_tables_and_their_derivative() {
    for model in Instance::samples().map(|instance| instance.model) {
        for cutoff in 1..=5 {
            let table = Coarse::new(model, cutoff, 60).retained;
            for c in [0.0, 0.001, 0.1, 0.24] {
                let term =
                    |e: usize, drop: usize| table[e] * Wide::point(c).powi((e - drop) as u64);
                let value: Wide = (0..=60).map(|e| term(e, 0)).sum();
                let slope: Wide = (1..=60).map(|e| term(e, 1) * Wide::from(e)).sum();
                let (closed, expected) =
                    (Closed::new(model, cutoff, Wide::point(c)), formula(model, cutoff, c));
                assert_bounds(closed.value, &upper(&value.lower()));
                assert_bounds(closed.slope, &upper(&slope));
                assert_formula(closed.value, expected[0]);
                assert_formula(closed.slope, expected[1]);
            }
        }
        for (cutoff, c) in [(2, 1.0), (3, 0.5), (5, 0.3), (5, 9.0), (1, f64::NAN)] {
            let closed = Closed::new(model, cutoff, Wide::point(c));
            assert!(!closed.value.is_known() && !closed.slope.is_known());
        }
    }
}

#[test]
fn the_high_degrees_of_the_retained_series_are_within_cauchys_estimate() {
    for instance in &Instance::samples() {
        let (survey, tau) = (instance.survey(6), 0.5_f64);
        let truncations = instance.truncations(&Taylor::variable(), 3);
        let ln_factor = truncations[1].logarithm().0;
        let sizes = survey.spectrum.sizes().into_iter().map(|size| size.estimate());
        let copies = (instance.model.dimension() / instance.model.order) as f64;
        for (cutoff, split) in [(1, 1), (1, 4), (2, 3), (3, 6)] {
            let bound =
                RetainedTail::new(&survey, Retained::Sets(cutoff), split).at(Wide::point(tau));
            let term = |k: usize| (&truncations[cutoff].0[k]).abs() >> (k - split - 1);
            assert_bounds(bound, &(split + 1..=DEGREE).map(term).sum());

            let (next, shift) = (split as i32 + 1, float(&instance.shift));
            let low: f64 =
                (1..next).map(|k| float(&ln_factor[k as usize]).abs() * tau.powi(k)).sum();
            let high: f64 =
                sizes.clone().map(|nu| (tau * nu).powi(next) + (tau * shift).powi(next)).sum();
            let high =
                copies * high / (2.0 * f64::from(next) * (1.0 - tau * survey.norm.estimate()));
            let entry = survey.largest_entry(Wide::point(tau)).estimate();
            let sets = formula(instance.model, cutoff, entry)[0];
            assert_formula(bound, (low + high).exp() * sets / tau.powi(next));
        }
        let beyond = Wide::point(1.001) / survey.norm;
        assert!(!RetainedTail::new(&survey, Retained::Sets(1), 4).at(beyond).is_known());
    }
}

#[test]
fn the_majorant_of_the_determinant_is_nearly_attained_by_a_ferromagnet() {
    let instance = Instance::ising(8, 0.into(), |_, _| fraction(1, 10));
    let determinant = instance.resolvent(&Rational::from(1)).1;
    let bound = RetainedTail::new(&instance.survey(2), Retained::Sets(1), 5).at(Wide::ONE);
    assert_attained(bound.square(), &(Rational::whole(1) / determinant), 0.98);
}
