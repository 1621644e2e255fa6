//! Matrix kernels for any arithmetic, with one scalar enclosure for each entry.

use rayon::prelude::*;

use super::enclosure::Rounded;
use super::{Enclosure, Matrix, Wide, sum_of};

/// Fewer entries than this are not worth a second thread.
const ENTRIES_PER_TASK: usize = 64;

/// The entries of a product that are computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Whole,
    /// Those on and below the diagonal. The rest are their mirror image.
    Lower,
}

impl Part {
    pub(super) fn check_shapes<T>(self, a: &Matrix<T>, b: &Matrix<T>) {
        assert_eq!(a.columns(), b.rows());
        assert!(self == Self::Whole || a.rows() == b.columns());
    }
}

pub(super) fn check_same_shape<T>(a: &Matrix<T>, b: &Matrix<T>) {
    assert_eq!((a.rows(), a.columns()), (b.rows(), b.columns()));
}

/// One value for each row, in order, on all threads.
fn each_row<T: Send>(
    rows: usize,
    columns: usize,
    row: impl Fn(usize) -> T + Sync + Send,
) -> Vec<T> {
    let least = ENTRIES_PER_TASK.div_ceil(columns.max(1));
    (0..rows).into_par_iter().with_min_len(least).map(row).collect()
}

/// Collects entries and their error bounds. The result bounds the norm of the errors over `part`.
pub(super) fn tabulate<P: Clone + Send>(
    rows: usize,
    columns: usize,
    part: Part,
    entry: impl Fn(usize, usize) -> (P, Wide) + Sync,
) -> Rounded<P> {
    let computed = each_row(rows, columns, |i| {
        let length = if part == Part::Lower { i + 1 } else { columns };
        let (points, errors): (Vec<P>, Vec<Wide>) = (0..length).map(|j| entry(i, j)).unzip();
        (points, sum_of(length, 0, |j| errors[j].square()))
    });
    let error = sum_of(rows, 0, |i| computed[i].1).sqrt().upper();
    let point = |i: usize, j: usize| computed[i].0.get(j).unwrap_or_else(|| &computed[j].0[i]);
    (Matrix::from_fn(rows, columns, |i, j| point(i, j).clone()), error)
}

pub(super) fn product<T: Enclosure>(
    a: &Matrix<T::Point>,
    b: &Matrix<T::Point>,
    part: Part,
    bits: u32,
) -> Rounded<T::Point> {
    part.check_shapes(a, b);
    let lift = |point: &T::Point| T::from_point(point, bits);
    let (left, right) = (a.map(lift), b.transposed().map(lift));
    tabulate(a.rows(), b.columns(), part, |i, j| {
        sum_of(a.columns(), bits, |k| left[(i, k)].clone() * &right[(j, k)]).split()
    })
}

pub(super) fn combination<T: Enclosure>(
    x: &T,
    a: &Matrix<T::Point>,
    y: &T,
    b: &Matrix<T::Point>,
    bits: u32,
) -> Rounded<T::Point> {
    check_same_shape(a, b);
    tabulate(a.rows(), a.columns(), Part::Whole, |i, j| {
        (T::from_point(&a[(i, j)], bits) * x + T::from_point(&b[(i, j)], bits) * y).split()
    })
}

/// The sum of `term` over the positions of `a`.
fn total<P, T: Enclosure>(
    a: &Matrix<P>,
    bits: u32,
    term: impl Fn((usize, usize)) -> T + Sync,
) -> T {
    let columns = a.columns();
    let sums = each_row(a.rows(), columns, |i| sum_of(columns, bits, |j| term((i, j))));
    sum_of(sums.len(), bits, |i| sums[i].clone())
}

pub(super) fn inner<T: Enclosure>(a: &Matrix<T::Point>, b: &Matrix<T::Point>, bits: u32) -> T {
    check_same_shape(a, b);
    total(a, bits, |at| T::from_point(&a[at], bits) * T::from_point(&b[at], bits))
}

pub(super) fn frobenius<T: Enclosure>(a: &Matrix<T::Point>) -> Wide {
    total(a, 0, |at| T::from_point(&a[at], 53).to_wide().square()).sqrt().upper()
}
