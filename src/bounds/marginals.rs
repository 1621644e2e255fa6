//! Bounds on a permanent's coefficients from power sums of the singular values (`proofs/permanent-marginals.md`).

use malachite::base::num::arithmetic::traits::{BinomialCoefficient, Pow};
use malachite::{Integer, Rational};

use super::series::power_sums;
use crate::arith::{Enclosure, Wide};

/// The highest degree at which certificates use pairs of places.
const LAST_PAIRED: usize = 64;

/// Bounds `gamma_k |m_k|` for `k <= m`, from bounds on all `m` singular values.
pub(super) fn by_marginals(singular_values: &[Wide], negative_moments: &[Wide]) -> Vec<Wide> {
    let m = singular_values.len();
    // The matrix is centred, so its least singular value is zero.
    let least =
        (1..m).fold(
            0,
            |least, j| if singular_values[j].is_below(singular_values[least]) { j } else { least },
        );
    let rest: Vec<_> = (0..m).filter(|&j| j != least).map(|j| singular_values[j].upper()).collect();
    let sums = power_sums(&rest, m);
    let root_sums =
        power_sums(&rest.iter().map(Enclosure::sqrt).collect::<Vec<_>>(), m.min(LAST_PAIRED));
    let bound = |(k, q): (usize, Wide)| match k {
        0 | 1 => q,
        _ if m < 4 || k > LAST_PAIRED => q * sums[k] / Wide::from(m - 1),
        _ => (q * sums[k] / Wide::from(m - 1))
            .tighter(by_pairs(m, k, sums[k], root_sums[k]) * negative_moments[k]),
    };
    projector_coefficients(m).into_iter().enumerate().map(bound).collect()
}

/// `q_k = gamma_k m_k(I - J/m)` (`proofs/permanent-comparison.md`, part 1).
pub(super) fn projector_coefficients(m: usize) -> Vec<Wide> {
    let mut q = vec![Wide::ONE, Wide::ZERO];
    for k in 1..m {
        q.push((Wide::from(2 * k) * q[k] + Wide::from(m - k + 1) * q[k - 1]) / Wide::from(k + 1));
    }
    q
}

/// Part 2 of the lemma: bounds `|m_k|`, with `sum` for `F` and `root_sum` for `T`.
pub(super) fn by_pairs(m: usize, k: usize, sum: Wide, root_sum: Wide) -> Wide {
    let counts = [0, 1, 2].map(|shared| remaining_matchings(m, k - 2, shared));
    let combination = |factors: [i32; 3]| {
        let total: Integer =
            counts.iter().zip(factors).map(|(count, factor)| count * Integer::from(factor)).sum();
        Wide::rational(&Rational::from(total), 53)
    };
    let square = root_sum.square();
    let fixed = (square * combination([1, -2, 1]) + sum * combination([2, -2, 1])).scaled(-1);
    let at = |diagonal: Wide| fixed + diagonal * combination([-3, 4, -1]);
    let denominator = Wide::from(m).powi(k as u64 - 2) * Wide::from(k * (k - 1) / 2);
    (at(square / Wide::from(m)).max(at(sum)) / denominator).upper()
}

/// `N_t m^size`, for matchings of `size = k - 2` edges.
fn remaining_matchings(m: usize, size: usize, shared: usize) -> Integer {
    let (ones, whole) = (m - 4 + shared, Integer::from);
    // The term `i = 0`, and then each from the one before.
    let choices = Integer::binomial_coefficient(whole(m - 2), whole(size));
    let mut term = (1..=size).map(whole).product::<Integer>()
        * choices.pow(2)
        * Integer::from(-1).pow(size as u64);
    let mut total = term.clone();
    for i in 0..size.min(ones) {
        term =
            -term * whole((ones - i) * (size - i) * m) / whole((i + 1) * (m - 2 - i) * (m - 2 - i));
        total += &term;
    }
    total
}
