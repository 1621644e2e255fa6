//! Matrices and eigenvalues against exact ones (proofs/checker-arithmetic.md, part 4).

use super::support::*;
use crate::checker::double::{Double, UNIT};
use crate::checker::matrix::{Matrix, Shifted};
use crate::checker::spectrum::{Rescaled, verify};
use crate::checker::storage::{Doubles, Fixed, Storage};
use crate::checker::wide::{Wide, ZERO};

fn stored<S: Storage>(storage: S, matrix: &Square) -> Matrix<S> {
    Matrix::from_fn(storage, matrix.len(), |i, j| storage.narrow(&big(&matrix[i][j])))
}

#[track_caller]
fn assert_near<S: Storage<Kind: Readable>>(matrix: &Matrix<S>, truth: &Square) {
    let misses = square(truth.len(), |i, j| (matrix.point(i, j).0.parts().0 - &truth[i][j]).pow(2));
    assert_bounds(matrix.error.pow(2), &misses.iter().flatten().sum(), f64::INFINITY);
}

fn assert_operations<S: Storage<Kind: Readable>>(storage: S, figures: &mut Figures) {
    let random = &mut Random(6);
    let a = square(5, |_, _| ratio(random.integer(50), 77));
    let c = square(5, |i, j| &a[i][j] / ratio(3, 1) + &a[j][i] / ratio(3, 1));
    let (left, right, third) = (stored(storage, &a), stored(storage, &c), ratio(1, 3));
    let product = multiply(&a, &c);
    let shifted = Shifted { shift: big(&third), norm: right.norm + 1, rest: right.clone() };
    let results = [
        (left.times_transpose(&right, false), product.clone()),
        (right.times_transpose(&right, true), multiply(&c, &c)),
        (left.times(&shifted, false), square(5, |i, j| &product[i][j] + &a[i][j] * &third)),
        (
            Matrix::combine(&[(&big(&third), &left.transpose()), (&-big(&third), &right)]),
            square(5, |i, j| (&a[j][i] - &c[i][j]) * &third),
        ),
    ];
    for (matrix, truth) in results {
        assert_near(&matrix, &truth);
        figures.add(storage.bits(), [matrix.error, matrix.size, matrix.norm]);
    }
    let inner = left.inner(&right);
    assert_holds(&inner, &(0..5).map(|i| &product[i][i]).sum());
    figures.add(storage.bits(), [inner.wide().radius(), left.largest_point()]);
}

#[test]
fn products_and_sums_hold_the_exact_ones() {
    let mut figures = Figures::default();
    assert_operations(Doubles, &mut figures);
    assert_operations(Fixed(5), &mut figures);
    assert_operations(Fixed(90), &mut figures);
    figures.add("underflow", [Doubles.product_error(9, ZERO)]);
    figures.assert_pinned("matrices");
}

#[test]
fn a_product_of_doubles_is_right_across_tiles_bands_and_runs() {
    for n in [1, 5, 49, 259] {
        let random = &mut Random(7);
        let a = square(n, |_, _| random.integer(99) as f64);
        for lower in [false, true] {
            let product = Doubles.product(&a, &a, lower);
            for i in (0..n).step_by(n.div_ceil(12)).chain([n - 1]) {
                let row = a.iter().map(|b| a[i].iter().zip(b).map(|(x, y)| x * y).sum::<f64>());
                assert!(row.eq(product[i].iter().copied()));
            }
        }
    }
}

#[test]
fn the_rounding_bound_covers_a_sum_that_loses_every_term() {
    let a = square(64, |i, k| {
        if i > 0 {
            0.0
        } else if k == 0 {
            1.0
        } else {
            UNIT.sqrt() * 0.999
        }
    });
    let lost = a[0].iter().map(|&x| rational(x).pow(2)).sum::<Rational>()
        - rational(Doubles.product(&a, &a, false)[0][0]);
    let matrix = Matrix::new(Doubles, a, ZERO);
    assert_bounds(matrix.times_transpose(&matrix, false).error, &lost, 1.05);
}

#[test]
fn a_product_that_overflows_has_no_error_bound() {
    let huge = Matrix::new(Doubles, vec![vec![1e200]], ZERO);
    assert!(!huge.times_transpose(&huge, false).error.is_defined());
}

/// `H diag(values) H` for a reflection `H`, and that reflection.
fn with_eigenvalues(values: &[i64]) -> (Square, Square) {
    let n = values.len();
    let h = square(n, |i, j| ratio(i64::from(i == j), 1) - ratio(2, n as i64));
    (multiply(&square(n, |i, j| &h[i][j] * ratio(values[j], 8)), &h), h)
}

fn assert_spectrum(mut found: Vec<Wide>, values: &[i64]) {
    found.sort_by(|a, b| double(*a).total_cmp(&double(*b)));
    assert_eq!(found.len(), values.len());
    found.iter().zip(values).for_each(|(ball, &value)| assert_holds(ball, &ratio(value, 8)));
}

#[test]
fn eigenvalues_and_singular_values_are_enclosed() {
    let values = [-7, -2, 0, 3, 3, 3, 5];
    let matrix = stored(Doubles, &with_eigenvalues(&values).0);
    let found = Rescaled::new(&matrix, ZERO).eigenvalues().unwrap();
    assert!(found.iter().all(|value| value.radius().below(near(1e-13))));
    assert_spectrum(found, &values);

    let mut sizes = Rescaled::new(&matrix.widen(near(0.125)), ZERO).singular_values().unwrap();
    sizes.sort_by(|a, b| double(*a).total_cmp(&double(*b)));
    for (bound, size) in sizes.into_iter().zip([0, 2, 3, 3, 3, 5, 7]) {
        assert_bounds(bound, &ratio(size + 1, 8), 1.00001);
    }
}

#[test]
fn a_poor_decomposition_gives_wide_balls_or_none() {
    let values = [-7, 0, 2, 6];
    let (matrix, h) = with_eigenvalues(&values);
    let matrix = stored(Doubles, &matrix);
    let vectors = |scale: f64| square(4, |i, j| double(big(&h[i][j]).wide()) * scale);
    let mut figures = Figures::default();
    // The first has no residual, so that only the term for orthogonality saves it.
    for (scale, guess, error) in [(1.1, 1.0 / 1.21, 0.0), (1.0, 1.01, 1e-3), (1.0, 1.0, 0.0)] {
        let guesses = values.map(|value| value as f64 / 8.0 * guess);
        let found = verify(&matrix.clone().widen(near(error)), &guesses, vectors(scale)).unwrap();
        figures.add(scale, found.iter().map(|value| value.radius()));
        assert_spectrum(found, &values);
    }
    figures.assert_pinned("eigenvalues");
    assert!(verify(&matrix, &[0.0; 4], vectors(0.0)).is_err());
    assert!(verify(&matrix, &[f64::NAN; 4], vectors(1.0)).is_err());
    let undefined = Matrix::from_fn(Doubles, 3, |_, _| Double::undefined());
    assert!(Rescaled::new(&undefined, ZERO).eigenvalues().is_err());
}
