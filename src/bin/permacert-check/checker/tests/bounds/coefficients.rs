//! The spectral bounds on the coefficients, the Gamma average, and the distance to the scaling.

use super::*;
use crate::checker::coefficients::{Hints, ising, permanent};
use crate::checker::gamma::{Rule, exact_moments, moments};
use crate::checker::json::Json;
use crate::checker::storage::{Doubles, Fixed};
use crate::checker::wide::{Wide, ZERO};

const HINTS: &str = r#"{"comparisons": [{"level": "0.02", "point": "30"}], "circles": [
    {"radius": "2", "offsets": ["0.1", "-0.1"]}, {"radius": "3", "offsets": ["-0.2", "0"]}]}"#;

#[test]
fn spectral_bounds_cover_the_coefficients() {
    let mut figures = Figures::default();
    for (model, order) in MODELS.into_iter().zip([6, 10, 7]) {
        let case = Case::new(model, order);
        let hints = Hints::read(model, &mut Json::parse(HINTS).unwrap().object().unwrap()).unwrap();
        let (bounds, beyond) = hints.bounds(&case.centred(Doubles), 6).unwrap();
        let truth = case.coefficients(30);
        bounds.iter().zip(&truth).for_each(|(&bound, &value)| assert_covers(bound, value));
        assert_covers(beyond, truth[bounds.len()..].iter().map(|value| value.abs()).sum());
        figures.add(case.name(), bounds.into_iter().chain([beyond]));
    }
    // Each of the four bounds for a permanent is the least somewhere on these spectra.
    let comparison = [[ratio(1, 10), ratio(5, 1)].map(|x| exact(&x))];
    for (m, large, level) in [(12, 1, 1e-4), (12, 4, 0.1), (12, 10, 0.3), (70, 1, 0.1), (3, 1, 0.0)]
    {
        let sigma: Vec<_> = (0..m).map(|j| near(if j < large { 0.5 } else { level })).collect();
        let bounds = permanent(&sigma, &comparison).unwrap();
        figures.add(format!("{large} of {m}"), bounds.into_iter().step_by(1 + m / 16));
    }
    figures.assert_pinned("coefficients");
}

#[test]
fn the_bounds_for_a_permanent_are_reached_by_a_projection() {
    let matrix = square(6, |i, j| ratio(1 + 3 * i64::from(i == j), 1));
    let case = Case { model: Model::Permanent, matrix };
    let bounds = permanent(&case.centred(Doubles).spectrum, &[]).unwrap();
    for (bound, value) in bounds.into_iter().zip(case.coefficients(7)).skip(2) {
        assert_bounds(bound, &rational(value), 1.0 + 1e-9);
    }
}

#[test]
fn the_circle_bound_is_nearly_reached_by_a_ferromagnet() {
    // All 100 spins are coupled by 1/400, so the mean at the radius 2 is a binomial sum.
    let eigenvalues: Vec<_> =
        (0..100).map(|j| near(if j == 0 { 99.0 } else { -1.0 }) / 400).collect();
    let circle = (exact(&ratio(2, 1)), vec![exact(&ratio(1, 200)), exact(&ratio(-1, 200))]);
    let bound = double(ising(&eigenvalues, ZERO, &[circle], 1).unwrap().0[0]);
    let (mut share, mut mean) = (0.5f64.powi(100), 0.0);
    for up in (0..=100).map(f64::from) {
        mean += share * (((2.0 * up - 100.0).powi(2) - 100.0) / 400.0).exp();
        share *= (100.0 - up) / (up + 1.0);
    }
    assert!(mean <= bound && bound < 1.2 * mean, "{bound} against {mean}");
}

#[test]
fn the_gamma_tails_are_nearly_reached() {
    let mut figures = Figures::default();
    for model in [Model::Permanent, Model::Hafnian] {
        let rule = |nodes| Rule { from: exact(&ratio(1, 4)), to: exact(&ratio(5, 2)), nodes };
        // With this many nodes, what the rule misses is the tail, to a part in a hundred.
        let (nodes, tails) = rule(200).nodes_and_tails(model, 20, 64).unwrap();
        let (gamma, found) = (exact_moments(model, 20, 0, 64), moments(&nodes, 11));
        for k in 0..=10 {
            let missed = double((&gamma[k] - &found[k]).wide());
            assert_bounds(tails[k], &rational(0.99 * missed), if k < 4 { 1.3 } else { 3.0 });
        }
        figures.add(model as usize, tails);
        // A rule that ends before the mode misses most of the mass.
        let early = Rule { to: exact(&ratio(1, 2)), ..rule(1) };
        assert_bounds(early.nodes_and_tails(model, 20, 64).unwrap().1[0], &ratio(1, 1), 1.001);
    }
    figures.assert_pinned("gamma");
}

#[test]
fn a_poor_scaling_still_reaches_the_true_one() {
    let mut figures = Figures::default();
    for model in [Model::Permanent, Model::Hafnian] {
        // The rows add up to 9, so the true factors are 1/3.
        let case = Case::new(model, 9 + model as usize);
        let (n, m) = (case.with(|problem| problem.vertices()), case.matrix.len());
        let factors = (0..n).map(|u| exact(&ratio(10_000 + (u * u % 7) as i64 - 2, 30_000)));
        let how = Normalisation::Scaling(factors.collect());
        let found = case.with(|problem| centre(problem, &how, Fixed(20), &mut audit()).unwrap());
        let truth = case.exact_centred();
        let miss = |i, j: usize| found.matrix.point(i, j).0.parts().0 - &truth[i][j + n - m];
        let distance: Rational = square(m, miss).iter().flatten().map(|x| x.pow(2)).sum();
        assert_bounds(found.matrix.error.pow(2), &distance, 100.0);
        // Here h = n ln 3, and the gap is of second order.
        let excess = (found.factor.ln() - big(&ratio(3, 1)).ln() * n).wide();
        assert!(!excess.below(0) && !found.gap.below(excess));
        let (lambda, moved) = found.perturbations(&big(&ratio(3, 1)));
        let spectrum = Wide::sum(0..m, &|j| found.spectrum[j].size());
        let bounds = [found.gap, found.rho, found.matrix.error, found.matrix.norm, spectrum];
        figures.add(case.name(), bounds.into_iter().chain([excess.radius(), lambda, moved]));
    }
    figures.assert_pinned("scaling");
}
