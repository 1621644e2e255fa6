//! Powers of two for the rows and columns that bring the entries that matter near 1.

use malachite::Rational;
use malachite::base::num::logic::traits::SignificantBits;

use crate::arith::Matrix;
use crate::problem::ExactMatrix;

/// If all entries are this close, in bits, one exponent serves the whole matrix.
const NARROW_SPREAD: i64 = 24;
/// The cost of an empty cell: above that of any matching that avoids them.
const FORBIDDEN: i64 = 1 << 45;

/// The binary logarithm of the size, to within 1.
pub(crate) fn binary_size(value: &Rational) -> Option<i64> {
    let (numerator, denominator) = value.numerator_and_denominator_ref();
    (*value != 0u32)
        .then(|| numerator.significant_bits() as i64 - denominator.significant_bits() as i64)
}

/// Exponents `(r, c)` that keep every `a_ij 2^(r_i + c_j)` below 2, and a perfect matching of them
/// not far below 1. The matrix is square and has a perfect matching.
pub(crate) fn balance(matrix: &ExactMatrix) -> (Vec<i64>, Vec<i64>) {
    let order = matrix.rows();
    let sizes = || matrix.entries().iter().filter_map(binary_size);
    let (least, most) = (sizes().min().unwrap_or(0), sizes().max().unwrap_or(0));
    if most - least <= NARROW_SPREAD {
        return (vec![-most; order], vec![0; order]);
    }
    assignment_prices(&matrix.map(|entry| binary_size(entry).map_or(FORBIDDEN, |size| -size)))
}

/// Prices with `r_i + c_j <= cost_ij`, and equality on a perfect matching: the Hungarian method.
fn assignment_prices(cost: &Matrix<i64>) -> (Vec<i64>, Vec<i64>) {
    let order = cost.rows();
    let (mut rows, mut columns) = (vec![0; order], vec![0; order]);
    let mut owner: Vec<Option<usize>> = vec![None; order];
    for start in 0..order {
        // Shortest alternating paths from the row, by Dijkstra's method, up to a free column.
        let mut distance = vec![i64::MAX; order];
        let mut before = vec![None; order];
        let mut settled = vec![false; order];
        let (mut row, mut via, mut reach) = (start, None, 0);
        let free = loop {
            for j in (0..order).filter(|&j| !settled[j]) {
                let length = reach + cost[(row, j)] - rows[row] - columns[j];
                if length < distance[j] {
                    (distance[j], before[j]) = (length, via);
                }
            }
            let open = (0..order).filter(|&j| !settled[j]);
            let nearest = open.min_by_key(|&j| (distance[j], owner[j].is_some()));
            let nearest = nearest.expect("a column is free");
            reach = distance[nearest];
            let Some(next) = owner[nearest] else { break nearest };
            settled[nearest] = true;
            (row, via) = (next, Some(nearest));
        };
        rows[start] += reach;
        for (j, row) in (0..order).filter(|&j| settled[j]).filter_map(|j| Some((j, owner[j]?))) {
            rows[row] += reach - distance[j];
            columns[j] -= reach - distance[j];
        }
        let mut column = Some(free);
        while let Some(j) = column {
            owner[j] = before[j].map_or(Some(start), |earlier: usize| owner[earlier]);
            column = before[j];
        }
    }
    (rows, columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prices_are_feasible_and_add_up_to_the_cheapest_matching() {
        // By the rearrangement inequality, the cheapest matching reverses the order.
        let cost = Matrix::from_fn(7, 7, |i, j| (i * j) as i64 - 9);
        let (rows, columns) = assignment_prices(&cost);
        assert!((0..49).all(|at| rows[at / 7] + columns[at % 7] <= cost[(at / 7, at % 7)]));
        let cheapest: i64 = (0..7).map(|i| cost[(i, 6 - i)]).sum();
        assert_eq!(rows.iter().chain(&columns).sum::<i64>(), cheapest);
    }
}
