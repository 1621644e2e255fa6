//! `proofs/gamma-average.md`, parts 2 and 3, and `proofs/ledger.md`.

use malachite::Rational;

use super::ising::circle;
use crate::arith::{Enclosure, Multi, Wide};
use crate::bounds::Retained;
use crate::bounds::spectral_coefficients;
use crate::bounds::{Coefficients, Majorant, RetainedTail, Spectral, gamma_tails};
use crate::expansion::{Gamma, Rule, rule_moments};
use crate::testing::{
    Field, Instance, assert_attained, assert_bounds, assert_formula, float, fraction, upper, wide,
};

/// That of a permanent of order 30.
const GAMMA: Gamma = Gamma { twice_rate: 60, moments: 30 };

fn moment(k: usize) -> Rational {
    (0..k as i64).map(|j| fraction(30, 30 - j)).product()
}

/// `E[U^-k; U > end]`, which is `gamma_k` times a Poisson probability.
fn beyond(k: usize, end: &Rational) -> Rational {
    let mean = end * Rational::from(30);
    let term = |j: i64| (1..=j).map(|i| &mean / Rational::from(i)).product::<Rational>();
    let sum: Rational = (0..31 - k as i64).map(term).sum();
    upper(&(Multi::of(&-&mean).exp() * Multi::of(&(sum * moment(k)))))
}

/// `p(end) end^(1-k) / (alpha - k - beta end)`.
fn tangent(k: usize, end: f64) -> f64 {
    let constant: f64 = (1..=30).map(|j| 30.0 / f64::from(j)).product();
    let shape = 31.0 - k as f64;
    30.0 * constant * end.powf(shape) * (-30.0 * end).exp() / (shape - 30.0 * end)
}

fn points<const N: usize>(values: [f64; N]) -> Vec<Wide> {
    values.map(Wide::point).to_vec()
}

#[test]
fn gamma_tails_bound_the_closed_forms_and_are_nearly_attained_far_out() {
    let density = GAMMA.rough_density();
    for (tenths, upwards) in [(1, false), (7, false), (7, true), (13, true), (40, true)] {
        let end = fraction(2 * tenths + 1, 20);
        for (k, tail) in gamma_tails(GAMMA, &density, wide(&end), upwards).into_iter().enumerate() {
            let tangent = tangent(k, float(&end)) * if upwards { -1.0 } else { 1.0 };
            assert_eq!(tail.is_known(), tangent > 0.0);
            if tail.is_known() {
                let truth = if upwards { beyond(k, &end) } else { moment(k) - beyond(k, &end) };
                let far_out = tenths == 40 || tenths == 1 && k < 10;
                assert_attained(tail, &truth, if far_out { 0.98 } else { 0.0 });
                assert_formula(tail / Wide::point(tangent), 1.0);
            }
        }
    }
}

#[test]
fn the_errors_of_a_rule_are_bounded_for_each_power() {
    for (from, to, count) in [(7, 33, 3), (7, 33, 40), (1, 61, 4)] {
        let rule = Rule { from: fraction(from, 20), to: fraction(to, 20), nodes: count };
        let nodes = rule.nodes(&GAMMA.density(128));
        let moments = rule_moments(&nodes, 30, 128);
        for k in [0, 1, 5, 19, 20, 21, 30] {
            // The polynomial is `3 x^k`.
            let sizes = (0..=30_usize).map(|j| Wide::from(3 * i64::from(j == k))).collect();
            let coefficients = Coefficients::new(&Spectral::Polynomial(sizes), None);
            let errors = coefficients.rule_errors(GAMMA, &rule, &nodes, 128);
            let inside = beyond(k, &rule.from) - beyond(k, &rule.to);
            let three = Rational::from(3);
            assert_bounds(errors.gamma_tail, &((moment(k) - &inside) * &three));
            assert_bounds(errors.quadrature, &((inside - upper(&moments[k])) * three));

            let (below, above) = (tangent(k, float(&rule.from)), -tangent(k, float(&rule.to)));
            let whole = float(&moment(k));
            let tail = if below > 0.0 { whole.min(below + above) } else { whole };
            let miss = float(&(moment(k) - upper(&moments[k]))).abs();
            assert_formula(errors.gamma_tail, 3.0 * tail);
            assert_formula(errors.quadrature, 3.0 * (miss + tail));
        }
    }
}

#[test]
fn truncation_adds_its_three_parts_with_the_least_bound_at_each_degree() {
    let majorant = Majorant {
        omitted: points([2.0, 30.0, 5.0]),
        retained: points([1.0, 3.0, 7.0]),
        ..Majorant::new(&Instance::samples()[0].survey(2), 1, 2, 0)
    };
    let moments = points([1.5, 10.0, 100.0, 1e3, 1e4, 1e5]);
    let spectral = Spectral::Polynomial(points([9.0, 4.0, 11.0, 13.0, 17.0]));
    let coefficients = Coefficients::new(&spectral, Some(&majorant));
    for (&size, least) in coefficients.sizes.iter().zip([3.0, 4.0, 11.0, 13.0, 17.0]) {
        assert_formula(size, least);
    }
    assert_eq!(coefficients.last_moment(), 5);
    let (low, high) = coefficients.truncation(&moments, Wide::point(0.5));
    assert_formula(low, 2.0 * 1.5 + 7.0 * 10.0 + 5.0 * 100.0);
    assert_formula(high, 13e3 + 17e4 + 0.5e3);
    assert!(!coefficients.truncation(&moments, Wide::UNKNOWN).1.is_known());

    // Past the degree of the polynomial only the retained terms are left.
    let constant = Coefficients::new(&Spectral::Polynomial(points([9.0])), Some(&majorant));
    assert_eq!(constant.last_moment(), 3);
    assert_formula(constant.truncation(&moments, Wide::ZERO).0, 3.0 + 3.0 * 10.0 + 5.0 * 100.0);

    // Without couplings, a circle of radius `r` gives `r^-k`.
    let bound = |radius| circle(radius, [0, 0]).bound(&[Wide::ZERO], Wide::ZERO).unwrap();
    let circles = Spectral::Circles(vec![bound(200), bound(400), bound(300)]);
    let (low, high) =
        Coefficients::new(&circles, Some(&majorant)).truncation(&[Wide::ONE; 4], Wide::point(0.5));
    assert_formula(low, 2.0 + 3.25 + 5.0);
    assert_formula(high, 1.0 / 48.0 + 0.5);
    let no_circle = Coefficients::new(&Spectral::Circles(Vec::new()), Some(&majorant));
    assert!(!no_circle.truncation(&moments, Wide::ZERO).1.is_known());
    for whole in [&spectral, &circles].map(|spectral| Coefficients::new(spectral, None)) {
        let (low, high) = whole.truncation(&moments, Wide::UNKNOWN);
        assert!(low.is_zero() && high.is_zero());
    }
}

#[test]
fn truncation_bounds_the_true_remainder_at_a_node() {
    let (x, mut most_used) = (Multi::of(&fraction(1, 5)), 0.0_f64);
    for instance in &Instance::samples()[..2] {
        let (survey, whole) = (instance.survey(12), instance.whole(&x));
        let gammas = instance.model.gamma().unwrap().negative_moments(53);
        let spectral = Spectral::Polynomial(spectral_coefficients(&survey.spectrum, &gammas));
        let moments: Vec<_> = (0..32).map(|k| x.to_wide().powi(k)).collect();
        for (cutoff, kept) in instance.truncations(&x, 3).into_iter().enumerate().skip(1) {
            for split in [1, 2, 5, 30] {
                let majorant = Majorant::new(&survey, cutoff, split, 12);
                let tail =
                    RetainedTail::new(&survey, Retained::Sets(cutoff), split).at(Wide::point(0.45));
                let (low, high) =
                    Coefficients::new(&spectral, Some(&majorant)).truncation(&moments, tail);
                let used = assert_bounds(low + high, &upper(&(whole.clone() - &kept)));
                most_used = most_used.max(used);
            }
        }
    }
    assert!(most_used > 0.02, "{most_used}");
}
