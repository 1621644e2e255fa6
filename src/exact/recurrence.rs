//! The paper's subset recurrence in exact arithmetic: plain, and the reference for all else.
//!
//! The first vertex of a set is unmatched or matched to one of the others. Time and memory are
//! exponential, so these functions are for small orders.

use std::collections::HashMap;

use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::basic::traits::{One, Zero};
use malachite::{Integer, Rational};

use super::integers::clear_denominators;
use crate::arith::{Enclosure, Matrix, Multi, sum_of};
use crate::problem::ExactMatrix;

/// The sum over the injections of the shorter side into the longer.
pub(crate) fn permanent(matrix: &ExactMatrix) -> Rational {
    if matrix.rows() > matrix.columns() {
        return permanent(&matrix.transposed());
    }
    let (entries, denominator) = over_common_denominator(matrix);
    // The weight of the ways in which the rows so far use each set of columns.
    let mut layer = HashMap::from([(0u64, Integer::ONE)]);
    for i in 0..matrix.rows() {
        let mut next = HashMap::<u64, Integer>::new();
        for (used, weight) in &layer {
            for (j, entry) in entries.row(i).iter().enumerate() {
                if used >> j & 1 == 0 && *entry != 0 {
                    *next.entry(used | 1 << j).or_default() += weight * entry;
                }
            }
        }
        layer = next;
    }
    Rational::from(layer.into_values().sum::<Integer>()) / denominator.pow(matrix.rows() as u64)
}

/// The total weight of the perfect matchings of a symmetric matrix. The diagonal is ignored.
pub(crate) fn hafnian(matrix: &ExactMatrix) -> Rational {
    match matrix.rows() % 2 {
        0 => matchings(matrix, false).swap_remove(matrix.rows() / 2),
        _ => Rational::ZERO,
    }
}

/// The total weight of the matchings with `k` edges, for `k` from 0 to half the order.
pub(crate) fn matching_numbers(matrix: &ExactMatrix) -> Vec<Rational> {
    matchings(matrix, true)
}

fn matchings(matrix: &ExactMatrix, allow_unmatched: bool) -> Vec<Rational> {
    let order = matrix.rows();
    let (entries, denominator) = over_common_denominator(matrix);
    // The weight of the choices so far, by the later vertices that they use and their edge count.
    let mut layer = HashMap::from([((0u64, 0usize), Integer::ONE)]);
    for i in 0..order {
        let mut next = HashMap::<(u64, usize), Integer>::new();
        for ((used, edges), weight) in layer {
            if used >> i & 1 == 1 {
                *next.entry((used ^ 1 << i, edges)).or_default() += weight;
                continue;
            }
            for j in (i + 1..order).filter(|&j| used >> j & 1 == 0 && entries[(i, j)] != 0) {
                *next.entry((used | 1 << j, edges + 1)).or_default() += &weight * &entries[(i, j)];
            }
            if allow_unmatched {
                *next.entry((used, edges)).or_default() += weight;
            }
        }
        layer = next;
    }
    let total = |edges| Rational::from(layer.get(&(0, edges)).cloned().unwrap_or_default());
    (0..=order / 2).map(|edges| total(edges) / (&denominator).pow(edges as u64)).collect()
}

/// The sum over spins `s` of `exp(s'Js / 2)`, diagonal included, term by term.
pub(crate) fn ising(matrix: &ExactMatrix, bits: u32) -> Multi {
    let order = matrix.rows();
    let (entries, denominator) = over_common_denominator(matrix);
    sum_of(1 << order, bits, |spins| {
        let mut energy = Integer::ZERO;
        for (at, entry) in entries.entries().iter().enumerate() {
            let are_opposed = (spins >> (at / order) ^ spins >> (at % order)) & 1 == 1;
            if are_opposed { energy -= entry } else { energy += entry }
        }
        Multi::rational(&((Rational::from(energy) / &denominator) >> 1u32), bits).exp()
    })
}

fn over_common_denominator(matrix: &ExactMatrix) -> (Matrix<Integer>, Rational) {
    assert!(matrix.columns() <= 64, "a set of indices is one word");
    let (numerators, common) = clear_denominators(matrix.entries());
    (Matrix::from_vec(matrix.rows(), matrix.columns(), numerators), Rational::from(common))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn constant(order: usize, value: Rational) -> ExactMatrix {
        Matrix::from_fn(order, order, |_, _| value.clone())
    }

    #[test]
    fn permanents_of_known_matrices() {
        assert_eq!(permanent(&constant(0, Rational::ONE)), 1);
        assert_eq!(permanent(&constant(5, Rational::from_signeds(-1, 2))) * Rational::from(4), -15);
        let wide = Matrix::from_fn(2, 3, |i, j| Rational::from(3 * i + j + 1));
        assert_eq!(permanent(&wide), 58);
        assert_eq!(permanent(&wide.transposed()), 58);
    }

    #[test]
    fn hafnians_of_known_matrices() {
        assert_eq!(hafnian(&constant(0, Rational::ONE)), 1);
        assert_eq!(hafnian(&constant(3, Rational::ONE)), 0);
        let heavy =
            Matrix::from_fn(8, 8, |i, j| Rational::from(if i + j == 1 { 1000000 } else { 1 }));
        assert_eq!(hafnian(&heavy), 15000090);
    }

    #[test]
    fn matching_numbers_of_complete_graphs() {
        assert_eq!(matching_numbers(&constant(6, Rational::ONE)), [1, 15, 45, 15]);
        assert_eq!(matching_numbers(&constant(5, Rational::from(2))), [1, 20, 60]);
    }

    #[test]
    fn ising_counts_each_pair_once_and_half_the_diagonal() {
        // Three spins with couplings 1/2 have Z = 12.602562098951...
        let z = ising(&constant(3, Rational::from_signeds(1, 2)), 80).estimate();
        assert!((z / 0.75f64.exp() - 12.602562098951).abs() < 1e-11);
    }
}
