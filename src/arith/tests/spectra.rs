//! `proofs/eigenvalues.md`, on matrices with rational spectra.

use malachite::Rational;

use crate::arith::spectrum::verify;
use crate::arith::{Ball, Enclosure, Matrix, Wide, eigenvalues, singular_values};
use crate::problem::ExactMatrix;
use crate::testing::{
    assert_attained, assert_bounds, ball, combine, fraction, holds, identity, product,
};

/// The reflection in the plane normal to `(1, 1 + step, 1 + 2 step, ...)`.
fn reflection(order: usize, step: usize) -> ExactMatrix {
    let normal = Matrix::from_fn(order, 1, |i, _| Rational::from(1 + i * step));
    let scale = Rational::from(-2) / &product(&normal.transposed(), &normal)[(0, 0)];
    combine(&1.into(), &identity(order), &scale, &product(&normal, &normal.transposed()))
}

/// A symmetric matrix when the two steps agree.
fn with_spectrum(values: &[Rational], steps: [usize; 2]) -> ExactMatrix {
    let [left, right] = steps.map(|step| reflection(values.len(), step));
    let stretched = Matrix::from_fn(left.rows(), left.rows(), |i, j| &left[(i, j)] * &values[j]);
    product(&stretched, &right)
}

#[test]
fn known_spectra_are_enclosed_narrowly_at_any_scale() {
    let lists: [&[i64]; 4] = [&[0], &[0, 0, 0], &[-7, 2], &[-9, -1, -1, 0, 3, 3, 3, 8]];
    for (list, exponent) in lists.into_iter().flat_map(|l| [(l, -300_i64), (l, 0), (l, 300)]) {
        let mut values: Vec<_> = list.iter().map(|&x| fraction(x, 7) << exponent).collect();
        let found = eigenvalues(&ball(&with_spectrum(&values, [2, 2]), 53)).unwrap();
        for (enclosure, value) in found.iter().zip(&values) {
            assert!(holds(enclosure, value));
            assert!(enclosure.width().is_below(Wide::point(1e-11).scaled(exponent)));
        }
        let found = singular_values(&ball(&with_spectrum(&values, [2, 3]), 53)).unwrap();
        values.sort_by_key(|value| value * value);
        for (&bound, value) in found.iter().zip(&values) {
            assert!(assert_bounds(bound, value) > 0.999_999 || *value == 0);
        }
    }
}

#[test]
fn the_radius_of_the_ball_moves_each_value_by_as_much() {
    let matrix = with_spectrum(&[1.into(), 3.into()], [1, 1]);
    let blurred = Ball { radius: Wide::point(0.5), ..ball(&matrix, 53) };
    let (values, sizes) = (eigenvalues(&blurred).unwrap(), singular_values(&blurred).unwrap());
    assert!(holds(&values[0], &fraction(1, 2)));
    assert_attained(values[1], &fraction(7, 2), 0.999_999);
    assert_attained(sizes[1], &fraction(7, 2), 0.999_999);
}

#[test]
fn poor_eigenvectors_cost_exactly_their_residual_and_their_skew() {
    let number = |value: f64| Matrix::from_vec(1, 1, vec![value]);
    // No residual: 25/8 = (5/4) 2 (5/4).
    let skewed = verify(&number(3.125), &[2.0], &number(1.25)).unwrap();
    assert_attained(skewed[0], &fraction(25, 8), 0.999_999);
    let missed = verify(&number(3.0), &[2.0], &number(1.0)).unwrap();
    assert_attained(missed[0], &3.into(), 0.999_999);
    assert!(verify(&number(3.0), &[2.0], &number(0.0)).is_none());
    assert!(verify(&number(3.0), &[f64::NAN], &number(1.0)).is_none());
}
