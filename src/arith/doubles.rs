//! Matrix kernels in plain doubles, with the a priori bounds of proofs/matrix-product.md.
//!
//! Below, `|a|` is the Frobenius norm, `gamma_k = k u / (1 - k u)` with `u = 2^-53`, and
//! `eta = 2^-1074`. The way that work is divided depends on shapes alone, never on threads.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::enclosure::Rounded;
use super::entrywise::{Part, check_same_shape};
use super::rounding::{binary_exponent, power_of_two};
use super::{Enclosure, Interval, Matrix, Wide, sum_of};

/// The rows of a product that one thread computes at a time.
const BAND: usize = 256;
/// A dot product is summed in runs of `RUN` terms, each spread over `LANES` accumulators.
const RUN: usize = 256;
const LANES: usize = 8;

fn gamma(roundings: usize) -> Wide {
    let total = Interval::point(roundings as f64 * power_of_two(-53));
    (total / (Interval::ONE - total)).into()
}

/// `count eta`, or zero when every product has a factor of zero because `size` is zero.
fn underflow(count: Wide, size: Wide) -> Wide {
    if size.is_zero() { Wide::ZERO } else { count.scaled(-1074) }
}

/// Whether sums of products whose absolute values add up to `size` are safe from overflow.
fn fits(size: Wide) -> bool {
    size.is_below(Wide::point(power_of_two(1022)))
}

fn unknown(rows: usize, columns: usize) -> Rounded<f64> {
    (Matrix::from_vec(rows, columns, vec![0.0; rows * columns]), Wide::UNKNOWN)
}

/// With inner dimension `k`, the error is at most `gamma_k |a| |b| + k eta sqrt(entries)`.
pub(super) fn product(a: &Matrix<f64>, b: &Matrix<f64>, part: Part) -> Rounded<f64> {
    part.check_shapes(a, b);
    let (rows, depth, columns) = (a.rows(), a.columns(), b.columns());
    let size = frobenius(a) * frobenius(b);
    if !fits(size) {
        return unknown(rows, columns);
    }
    let left = MatRef::from_row_major_slice(a.entries(), rows, depth);
    let right = MatRef::from_row_major_slice(b.entries(), depth, columns);
    let band_rows = if part == Part::Lower { BAND / 2 } else { BAND };
    let fill = |(index, band): (usize, &mut [f64])| {
        let (first, height) = (index * band_rows, band.len() / columns);
        let width = if part == Part::Lower { first + height } else { columns };
        // Transposed, because faer is fastest on a column-major destination.
        let target = MatMut::from_column_major_slice_mut(band, columns, height);
        let (left, right) = (left.subrows(first, height), right.subcols(0, width));
        let target = target.subrows_mut(0, width);
        matmul(target, Accum::Replace, right.transpose(), left.transpose(), 1.0, Par::Seq);
    };
    let mut entries = vec![0.0; rows * columns];
    if rows > band_rows && columns > 0 {
        entries
            .par_chunks_mut(band_rows * columns)
            .with_max_len(1)
            .enumerate()
            .rev()
            .for_each(fill);
    } else if !entries.is_empty() {
        fill((0, &mut entries));
    }
    if part == Part::Lower {
        mirror_lower_triangle(&mut entries, rows);
    }
    let count = Wide::from(depth) * Wide::from(entries.len()).sqrt();
    let error = gamma(depth) * size + underflow(count, size);
    (Matrix::from_vec(rows, columns, entries), error.upper())
}

fn mirror_lower_triangle(entries: &mut [f64], order: usize) {
    const TILE: usize = 32;
    for top in (0..order).step_by(TILE) {
        for j in top + 1..order {
            for i in top..j.min(top + TILE) {
                entries[i * order + j] = entries[j * order + i];
            }
        }
    }
}

/// With midpoints `p`, `q` and radii `r`, `s` of `x`, `y`, the error is at most
/// `r |a| + s |b| + gamma_2 (|p| |a| + |q| |b|) + 2 eta sqrt(entries)`.
pub(super) fn combination(
    x: Interval,
    a: &Matrix<f64>,
    y: Interval,
    b: &Matrix<f64>,
) -> Rounded<f64> {
    check_same_shape(a, b);
    let ((p, r), (q, s)) = (x.split(), y.split());
    let (norm_a, norm_b) = (frobenius(a), frobenius(b));
    let size = Wide::point(p.abs()) * norm_a + Wide::point(q.abs()) * norm_b;
    if !fits(size) {
        return unknown(a.rows(), a.columns());
    }
    let entries: Vec<f64> =
        a.entries().iter().zip(b.entries()).map(|(a, b)| p * a + q * b).collect();
    let count = Wide::from(4 * entries.len()).sqrt();
    let error = r * norm_a + s * norm_b + gamma(2) * size + underflow(count, size);
    (Matrix::from_vec(a.rows(), a.columns(), entries), error.upper())
}

/// Encloses the sum of the rounded sums of runs of `term(a_i, b_i)`.
#[inline(always)]
fn sum_by_runs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> Interval {
    sum_of(a.len().div_ceil(RUN), 0, |index| {
        let run = index * RUN..a.len().min((index + 1) * RUN);
        let (a, a_rest) = a[run.clone()].as_chunks::<LANES>();
        let (b, b_rest) = b[run].as_chunks::<LANES>();
        let mut lanes = [0.0; LANES];
        for (a, b) in a.iter().zip(b) {
            lanes = std::array::from_fn(|lane| lanes[lane] + term(a[lane], b[lane]));
        }
        for (lane, (a, b)) in lanes.iter_mut().zip(a_rest.iter().zip(b_rest)) {
            *lane += term(*a, *b);
        }
        let [s, t, u, v, w, x, y, z] = lanes;
        Interval::point(((s + w) + (u + y)) + ((t + x) + (v + z)))
    })
}

/// The `gamma` of the most roundings that one of `count` products meets in [`sum_by_runs`].
fn run_gamma(count: usize) -> Wide {
    gamma(count.min(count.min(RUN).div_ceil(LANES) + LANES.ilog2() as usize))
}

/// The error is at most `run_gamma |a| |b| + entries eta`.
pub(super) fn inner(a: &Matrix<f64>, b: &Matrix<f64>) -> Interval {
    check_same_shape(a, b);
    let count = a.entries().len();
    let size = frobenius(a) * frobenius(b);
    let error = run_gamma(count) * size + underflow(count.into(), size);
    sum_by_runs(a.entries(), b.entries(), |a, b| a * b).widened(error)
}

/// `|a|^2 <= (computed + entries eta) / (1 - run_gamma)`, after scaling by a power of two.
pub(super) fn frobenius(a: &Matrix<f64>) -> Wide {
    let entries = a.entries();
    let mut squares = sum_by_runs(entries, entries, |a, _| a * a);
    let mut shift = 0;
    if !(power_of_two(-900)..).contains(&squares.upper()) {
        if !entries.iter().all(|entry| entry.is_finite()) {
            return Wide::UNKNOWN;
        }
        let largest = entries.iter().fold(0.0, |most, entry| entry.abs().max(most));
        if largest == 0.0 {
            return Wide::ZERO;
        }
        shift = binary_exponent(largest).clamp(-1000, 1000);
        let factor = power_of_two(-shift);
        squares = sum_by_runs(entries, entries, |a, _| (a * factor) * (a * factor));
    }
    let total = Wide::from(squares) + underflow(entries.len().into(), Wide::ONE);
    (total / (Wide::ONE - run_gamma(entries.len()))).sqrt().scaled(shift).upper()
}
