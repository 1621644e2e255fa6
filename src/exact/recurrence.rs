//! The paper's subset recurrence in exact arithmetic: plain, and the reference for all else.
//!
//! The first vertex of a set is unmatched or matched to one of the others. Time and memory are
//! exponential, so these functions are for small orders.

use std::collections::HashMap;

use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::basic::traits::{One, Zero};
use malachite::{Integer, Rational};

use super::integers::clear_denominators;
use crate::arith::{Enclosure, Matrix, Multi};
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

/// The sum over spins `s` of `exp(s'Js / 2)`. Flipping them all changes nothing, so the last is up.
pub(crate) fn ising(couplings: &ExactMatrix, bits: u32) -> Multi {
    let order = couplings.rows();
    let Some(last) = order.checked_sub(1) else { return Multi::integer(1, bits) };
    let trace: Rational = (0..order).map(|i| &couplings[(i, i)]).sum();
    let both = |value: &Rational| {
        let factor = Multi::rational(value, bits).exp();
        [Multi::integer(1, bits) / &factor, factor]
    };
    let factors: Vec<Vec<_>> =
        (0..order).map(|i| couplings.row(i)[..i].iter().map(both).collect()).collect();
    sum_over_spins(&factors, &factors[last]).scaled(1) * Multi::rational(&(trace >> 1), bits).exp()
}

/// `fields` holds, for each free spin, the weight that the fixed ones give it down and up.
fn sum_over_spins(factors: &[Vec<[Multi; 2]>], fields: &[[Multi; 2]]) -> Multi {
    let Some((own, earlier)) = fields.split_last() else { return Multi::integer(1, 2) };
    let [down, up] = [0, 1].map(|spin| {
        let pairs = earlier.iter().zip(&factors[earlier.len()]);
        let next = pairs
            .map(|([down, up], pair)| [down.clone() * &pair[1 - spin], up.clone() * &pair[spin]]);
        sum_over_spins(factors, &next.collect::<Vec<_>>()) * &own[spin]
    });
    down + up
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
