//! `proofs/matching-coefficients.md` and `proofs/permanent-comparison.md`, against exact matching numbers.

use malachite::Rational;

use super::spectrum::spectrum;
use crate::arith::{Enclosure, Matrix, Wide};
use crate::bounds::marginals::projector_coefficients;
use crate::bounds::matching::by_nuclear_norm;
use crate::bounds::{Comparisons, spectral_coefficients};
use crate::exact::recurrence::matching_numbers;
use crate::expansion::Reference::{self, Complete, CompleteBipartite};
use crate::testing::{
    Analytic, Field, Instance, Taylor, assert_attained, assert_bounds, assert_formula, float,
    fraction,
};

/// `gamma_k m_k` for a permanent.
fn averaged_numbers(instance: &Instance) -> Vec<Rational> {
    let m = instance.model.order as i64;
    let moment = |k: i64| (0..k).map(|j| fraction(m, m - j)).product::<Rational>();
    (0..)
        .zip(matching_numbers(&instance.dilation()))
        .map(|(k, number)| moment(k) * number)
        .collect()
}

/// `prod_j (1 - values[j] s)^-1`.
fn inverse_product(values: &[Rational]) -> Taylor {
    let factor = |value| Taylor::whole(1) - Taylor::of(value) * Taylor::variable();
    values.iter().fold(Taylor::whole(1), |all, value| all / factor(value))
}

#[test]
fn every_bound_holds_on_random_centred_matrices() {
    let orders = [(CompleteBipartite, 2), (CompleteBipartite, 7), (Complete, 4), (Complete, 12)];
    for (seed, (reference, order)) in (0..20).zip(orders.into_iter().cycle()) {
        let instance = Instance::matching(reference, order, seed);
        let spectrum = instance.unshifted_spectrum();
        let moments = instance.model.gamma().unwrap().negative_moments(53);
        let (bounds, numbers) =
            (spectral_coefficients(&spectrum, &moments), matching_numbers(&instance.dilation()));
        assert_eq!(bounds.len(), numbers.len());
        bounds.into_iter().zip(&numbers).for_each(|(bound, m)| _ = assert_bounds(bound, m));
        if reference == CompleteBipartite {
            for (level, point) in [(0, 3), (1, 1), (2, 5), (5, 2), (9, 1)] {
                let bound = Comparisons::new(&spectrum, fraction(level, 10)).at(&point.into());
                for (k, term) in averaged_numbers(&instance).into_iter().enumerate() {
                    assert_bounds(bound, &(term * Rational::from(point).to_the(k)));
                }
            }
        }
    }
}

#[test]
fn the_top_coefficient_is_attained_by_a_rank_one_matrix_of_signs() {
    let signs = Matrix::from_fn(6, 6, |i, j| fraction(if (i + j) % 2 == 0 { 1 } else { -1 }, 8));
    let instance = Instance::new(Some(CompleteBipartite), signs);
    let bounds = by_nuclear_norm(&instance.unshifted_spectrum());
    assert_attained(bounds[6], &matching_numbers(&instance.dilation())[6], 0.9999);
}

#[test]
fn the_bounds_by_the_nuclear_norm_are_those_of_the_lemma() {
    let eighths = [-6, -1, 0, 2, 3, 5];
    let sizes = eighths.map(|x: i64| fraction(x.abs(), 8));
    let cauchy = |j: i32| 6_f64.powi(6) / (f64::from(j).powi(j) * f64::from(6 - j).powi(6 - j));
    let factorial = |k: i32| f64::from((1..=k).product::<i32>());
    let bounds = |reference: Reference| {
        by_nuclear_norm(&spectrum(Some(reference), &eighths.map(|x| x as f64 / 8.0)))
    };
    let series = inverse_product(&sizes);
    let root = (series.logarithm() / Taylor::whole(2)).exponential();
    for ((k, bound), h) in (0..).zip(bounds(CompleteBipartite)).zip(&series.0) {
        assert_formula(bound, cauchy(k) * factorial(k) / 6_f64.powi(k) * float(h));
    }
    for ((k, bound), h) in (0..).zip(bounds(Complete)).zip(&root.0) {
        assert_formula(bound, cauchy(2 * k).sqrt() * factorial(k) / 3_f64.powi(k) * float(h));
    }
}

#[test]
fn both_comparisons_are_equalities_for_a_multiple_of_the_centring_matrix() {
    let rho = fraction(3, 4);
    for m in [1, 2, 3, 8] {
        let entry = |i, j| (fraction((i == j).into(), 1) - fraction(1, m as i64)) * &rho;
        let instance = Instance::new(Some(CompleteBipartite), Matrix::from_fn(m, m, entry));
        let (spectrum, terms) = (instance.unshifted_spectrum(), averaged_numbers(&instance));
        let moments = instance.model.gamma().unwrap().negative_moments(53);
        let (alone, least) = (
            projector_coefficients(m)
                .into_iter()
                .zip(0..)
                .map(|(q, k)| q * Wide::point(0.75).powi(k))
                .collect::<Vec<_>>(),
            spectral_coefficients(&spectrum, &moments),
        );
        for (k, term) in terms.iter().enumerate() {
            assert_bounds(alone[k], term);
            assert_formula(alone[k], float(term));
            assert_formula(least[k] * moments[k], float(term));
        }
        for z in [fraction(1, 5), fraction(1, 1), fraction(4, 3)] {
            let sum = terms.iter().enumerate().map(|(k, term)| term * z.to_the(k)).sum();
            assert_attained(Comparisons::new(&spectrum, rho.clone()).at(&z), &sum, 0.999_999);
        }
    }
}

#[test]
fn a_comparison_counts_the_singular_values_above_its_level() {
    let spectrum = spectrum(Some(CompleteBipartite), &[0.0, 0.125, 0.25, 0.5, 0.875]);
    let (comparisons, z) = (Comparisons::new(&spectrum, fraction(1, 4)), fraction(3, 2));
    let excesses = [fraction(5, 8), &z * fraction(1, 4), &z * fraction(5, 8)];
    let poisson = (Taylor::variable() * Taylor::of(&fraction(5 * 3, 8))).exponential();
    assert_attained(comparisons.at(&z), &(poisson * inverse_product(&excesses)).0[5], 0.999_999);
    for outside in [fraction(-1, 1), fraction(0, 1), fraction(401, 100)] {
        assert!(!comparisons.at(&outside).is_known());
    }
}
