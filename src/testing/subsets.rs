//! The definitions of `proofs/subset-formula.md`. A set is a mask of bits.

use super::algebra::invert_shifted;
use super::{Analytic, Field, product};
use crate::arith::Matrix;
use crate::expansion::Factor;

/// The sign `epsilon`.
pub(super) fn sign<F: Field>(factor: Factor) -> F {
    F::whole(if factor == Factor::Ising { 1 } else { -1 })
}

/// The mean of `exp(s' A s / 2)` over all spins `s`.
pub(super) fn spin_mean<F: Analytic>(couplings: &Matrix<F>) -> F {
    let order = couplings.rows();
    let boltzmann = |down: usize| {
        let term = |(at, x): (usize, &F)| match (down >> (at / order) ^ down >> (at % order)) & 1 {
            0 => x.clone(),
            _ => F::whole(0) - x.clone(),
        };
        (F::total(couplings.entries().iter().enumerate().map(term)) / F::whole(2)).exponential()
    };
    F::total((0..1 << order).map(boltzmann)) / F::whole(1 << order)
}

/// `Y(set)`.
fn monomer_dimer<F: Field>(sigma: &Matrix<F>, set: usize) -> F {
    if set == 0 {
        return F::whole(1);
    }
    let (i, rest) = (set.trailing_zeros() as usize, set & (set - 1));
    let alone = (F::whole(1) - F::total(sigma.row(i).to_vec())) * monomer_dimer(sigma, rest);
    let paired = |j| sigma[(i, j)].clone() * monomer_dimer(sigma, rest ^ 1 << j);
    alone + F::total((0..sigma.rows()).filter(|j| rest >> j & 1 == 1).map(paired))
}

/// `G_K(set)`.
pub(crate) fn gaussian_mean<F: Analytic>(factor: Factor, kernel: &Matrix<F>, set: usize) -> F {
    let members: Vec<_> = (0..kernel.rows()).filter(|i| set >> i & 1 == 1).collect();
    let size = members.len();
    let part = Matrix::from_fn(size, size, |i, j| kernel[(members[i], members[j])].clone());
    let (inverse, determinant) = invert_shifted(&sign(factor), &part);
    let sigma = product(&part, &inverse);
    let mean = match factor {
        Factor::Ising => spin_mean(&sigma),
        Factor::Matching => {
            let drift = F::total(sigma.entries().to_vec()) / F::whole(2);
            drift.exponential() * monomer_dimer(&sigma, (1 << size) - 1)
        }
    };
    determinant.inverse_root() * mean
}

/// `W(set)`, from the means `G`.
pub(crate) fn weight<F: Field>(set: usize, mean: impl Fn(usize) -> F) -> F {
    let signed = |part: usize| match (set ^ part).count_ones() % 2 {
        0 => mean(part),
        _ => F::whole(0) - mean(part),
    };
    F::total((0..=set).filter(|part| part & !set == 0).map(signed))
}

/// `S_R(K)` for each cutoff `R` from 0 to `last`.
pub(crate) fn retained<F: Analytic>(factor: Factor, kernel: &Matrix<F>, last: usize) -> Vec<F> {
    let sets = || 0..1_usize << kernel.rows();
    let size = |set: usize| set.count_ones() as usize;
    let means: Vec<_> =
        sets().map(|set| (size(set) < last).then(|| gaussian_mean(factor, kernel, set))).collect();
    let mut sums = vec![F::whole(0)];
    for layer in 0..last {
        let members = sets().filter(|&set| size(set) == layer);
        let weights = members.map(|set| weight(set, |part| means[part].clone().unwrap()));
        sums.push(sums[layer].clone() + F::total(weights));
    }
    sums
}
