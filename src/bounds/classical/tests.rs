//! Containment on random input, and each inequality where it is nearly an equality.

use fastrand::Rng;
use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use super::*;
use crate::arith::Matrix;
use crate::exact::recurrence;
use crate::exact::samples::{random, reference, sparse_problems, symmetric};
use crate::problem::ExactMatrix;
use crate::problem::reduce::{Reduction, reduce};

/// The bounds, after asserting that they hold the value, and how far each is from it in the logarithm.
fn gaps(quantity: Quantity, matrix: &ExactMatrix) -> (Classical, f64, f64) {
    let bounds = enclose(&Graph::new(quantity, matrix), 400);
    let (least, most) = match quantity {
        Quantity::Ising => recurrence::ising(matrix, 100).endpoints().unwrap(),
        _ => (reference(quantity, matrix), reference(quantity, matrix)),
    };
    assert!(bounds.lower.value.endpoints().unwrap().1 <= least, "{matrix:?}");
    assert!(bounds.upper.value.endpoints().unwrap().0 >= most, "{matrix:?}");
    let truth = Wide::rational(&most.abs(), 53).ln_estimate();
    let (below, above) =
        (truth - bounds.lower.value.ln_estimate(), bounds.upper.value.ln_estimate() - truth);
    (bounds, below, above)
}

fn table(order: usize, entry: impl Fn(usize, usize) -> f64) -> ExactMatrix {
    ExactMatrix::from_fn(order, order, |i, j| Rational::try_from(entry(i, j)).unwrap())
}

#[test]
fn random_problems_are_enclosed_away_from_zero() {
    let mut rng = Rng::with_seed(9);
    for (quantity, signed) in sparse_problems(500) {
        if matches!(reduce(&Graph::new(quantity, &signed)), Reduction::Irreducible) {
            gaps(quantity, &signed);
            let shifts: Vec<i64> =
                (0..signed.rows() + signed.columns()).map(|_| rng.i64(-400..400)).collect();
            let wild = |i: usize, j: usize| (&signed[(i, j)]).abs() << shifts[i + j];
            let wild = ExactMatrix::from_fn(signed.rows(), signed.columns(), wild);
            for matrix in [signed.map(|x| x.abs()), wild] {
                let (bounds, ..) = gaps(quantity, &matrix);
                assert!(matrix.rows() != matrix.columns() || bounds.lower.value.is_positive());
            }
        }
    }
    for (order, shift) in (1..9).flat_map(|order| [-6i64, -4, -2, 3].map(|shift| (order, shift))) {
        gaps(
            Quantity::Ising,
            &symmetric(&random(&mut rng, (order, order), 0.7, 3)).map(|x| x << shift),
        );
    }
}

#[test]
fn waerden_and_soules_are_equalities_for_a_scaled_constant() {
    let (bounds, below, above) = gaps(Quantity::Permanent, &table(8, |i, j| ((i + 1) << j) as f64));
    assert_eq!(
        [bounds.lower.theorem, bounds.upper.theorem],
        ["van der Waerden", "Bregman-Minc-Soules"]
    );
    assert!(below < 1e-6 && above < 1e-5, "{below} {above}");
}

#[test]
fn schrijver_is_nearly_an_equality_near_a_permutation() {
    let cycle = table(6, |i, j| if i == j { 1.0 } else { f64::from(j == (i + 1) % 6) / 8.0 });
    let (bounds, below, _) = gaps(Quantity::Permanent, &cycle);
    assert_eq!(bounds.lower.theorem, "Schrijver-Gurvits");
    assert!(below < 1e-2, "{below}");
    let identity = Matrix::from_fn(6, 6, |i, j| transport::TOTAL * u64::from(i == j));
    assert!(matchings::transport_bounds(&cycle, &identity).1.estimate().abs() < 1e-12);
}

#[test]
fn row_sums_are_tight_for_a_wide_matrix() {
    let (_, below, above) =
        gaps(Quantity::Permanent, &ExactMatrix::from_fn(60, 2, |_, _| 3.into()));
    assert!(below < 1e-6 && above < 0.02, "{below} {above}");
}

#[test]
fn the_norm_is_tight_for_a_small_rotation() {
    // A rotation by a small angle has the norm 1, and the permanent cos^2 - sin^2.
    let rotation = table(2, |i, j| [[0.9999, 0.01], [-0.01, 0.9999]][i][j]);
    let (bounds, _, above) = gaps(Quantity::Permanent, &rotation);
    assert_eq!(bounds.upper.theorem, "spectral norm");
    assert!(above < 3e-4, "{above}");
}

#[test]
fn both_hafnian_bounds_are_equalities_for_a_complete_bipartite_graph() {
    let (_, below, above) = gaps(Quantity::Hafnian, &table(10, |i, j| ((i + j) % 2) as f64));
    assert!(below < 1e-6 && above < 1e-6, "{below} {above}");
}

#[test]
fn a_chain_meets_the_ferromagnet_and_the_spin_by_spin_bounds() {
    let chain = table(8, |i, j| if i.abs_diff(j) == 1 { i.min(j) as f64 / 4.0 - 0.6 } else { 0.0 });
    let (bounds, below, above) = gaps(Quantity::Ising, &chain);
    assert_eq!([bounds.lower.theorem, bounds.upper.theorem], ["ferromagnet", "one spin at a time"]);
    assert!(below < 1e-6 && above < 1e-6, "{below} {above}");
}

#[test]
fn mean_field_is_tight_in_the_cold() {
    let (bounds, below, _) = gaps(Quantity::Ising, &table(8, |_, _| 2.0));
    assert_eq!(bounds.lower.theorem, "mean field");
    assert!(below < 1e-6, "{below}");
}

#[test]
fn the_gaussian_bound_is_tight_in_the_heat() {
    // F - n ln 2 is 0.009 here, and the bound is right to first order in that.
    let (bounds, _, above) = gaps(Quantity::Ising, &table(10, |_, _| 0.02));
    assert_eq!(bounds.upper.theorem, "Gaussian determinant");
    assert!(above < 2e-3, "{above}");
}

#[test]
fn the_log_determinant_loses_only_the_entropy_of_a_cube_on_free_spins() {
    // A Gaussian has ln(pi e / 6) / 2 = 0.17649 more entropy than a uniform law of equal variance.
    let excess = ising::log_determinant(&[Wide::ZERO], 0.75).estimate() - std::f64::consts::LN_2;
    assert!((0.17648..0.1768).contains(&excess), "{excess}");
}

#[test]
fn the_log_determinant_depends_on_the_gap_to_each_eigenvalue() {
    let bound = ising::log_determinant(&[Wide::point(-0.5), Wide::point(0.5)], 1.5).estimate();
    assert!((bound - (2.0 + (11.0_f64 / 7.0).ln() - 2.0_f64.ln() / 2.0)).abs() < 1e-12, "{bound}");
}

#[test]
fn mean_field_is_tight_in_the_heat() {
    // A frustrated model, which has no gauge. Nearly all of F is the entropy.
    let (bounds, below, _) = gaps(Quantity::Ising, &table(6, |_, _| -0.001));
    assert_eq!(bounds.lower.theorem, "mean field");
    assert!(below < 1e-5, "{below}");
}

#[test]
fn soules_holds_where_entries_are_too_close_to_sort() {
    // Every row rises by less than the sort can see.
    let matrix = table(3, |_, j| 1.0 + j as f64 * 1e-11);
    let bound = soules(&matrix, &[1.into(), 1.into(), 1.into()]);
    let truth = reference(Quantity::Permanent, &matrix);
    assert!(bound.endpoints().unwrap().0 >= truth);
    assert!((bound / Wide::rational(&truth, 53)).estimate() < 1.0 + 1e-9);
}
