//! Closed forms for singletons and pairs (`proofs/subset-formula.md`, part 5), which keep the
//! digits that inclusion-exclusion would cancel.

use rayon::prelude::*;

use super::{Factor, Kernel};
use crate::arith::{Enclosure, sum_of};
use crate::progress::Progress;

/// What an index brings to each of its pairs, named as in the lemma.
struct Singleton<T> {
    alpha: T,
    h: T,
    p: T,
    weight: T,
}

/// `S_R(K)` for a cutoff of at most 3.
pub(super) fn retained_sum<T: Enclosure>(
    factor: Factor,
    kernel: &Kernel<T>,
    cutoff: usize,
    progress: &dyn Progress,
) -> T {
    let (n, bits) = (kernel.dimension(), kernel.bits());
    let one = T::integer(1, bits);
    if cutoff < 3 {
        progress.advance(n as u64);
    }
    if cutoff == 1 {
        return one;
    }
    let singletons: Vec<_> = (0..n).map(|i| singleton(factor, kernel.entry(i, i), &one)).collect();
    let singles = sum_of(n, bits, |i| singletons[i].weight.clone());
    if cutoff == 2 {
        return singles + one;
    }
    let row = |i: usize| {
        let mut sum = T::integer(0, bits);
        for (j, other) in singletons.iter().enumerate().skip(i + 1) {
            sum =
                sum + connected(factor, &singletons[i], other, kernel.entry(i, j), &one) * &other.h;
        }
        progress.advance(1);
        sum * &singletons[i].h
    };
    let rows: Vec<T> = (0..n).into_par_iter().map(row).collect();
    let disconnected =
        (singles.square() - sum_of(n, bits, |i| singletons[i].weight.square())).scaled(-1);
    sum_of(n, bits, |i| rows[i].clone()) + disconnected + singles + one
}

fn singleton<T: Enclosure>(factor: Factor, diagonal: T, one: &T) -> Singleton<T> {
    let signed = factor.signed(diagonal.clone());
    let s = diagonal / (signed.clone() + one);
    let excess = (s.clone() - signed.log1p()).scaled(-1).expm1();
    let h = excess.clone() + one;
    let weight = match factor {
        Factor::Matching => excess - h.clone() * &s,
        Factor::Ising => excess,
    };
    Singleton { alpha: -factor.signed(s.clone()) + one, h, p: -s + one, weight }
}

/// `V = (G({i,j}) - G({i}) G({j})) / (h_i h_j)`, where `b = K_ij`.
#[inline(always)]
fn connected<T: Enclosure>(factor: Factor, i: &Singleton<T>, j: &Singleton<T>, b: T, one: &T) -> T {
    let (b_i, b_j) = (b.clone() * &i.alpha, b * &j.alpha);
    let minus_q = -(b_i.clone() * &b_j);
    let logarithm = minus_q.log1p();
    let v = b_i.clone() * &j.alpha / (minus_q + one);
    match factor {
        Factor::Matching => {
            let (x_i, x_j) = ((b_i + one) * &v, (b_j + one) * &v);
            let y = (x_i.clone() + &x_j - logarithm).scaled(-1);
            let w = v - x_i.clone() * &j.p - (-x_i + &i.p) * x_j;
            y.expm1() * (i.p.clone() * &j.p + &w) + w
        }
        Factor::Ising => {
            let y = -((b_i + b_j) * &v + logarithm).scaled(-1);
            ((y.clone() + &v).expm1() + (y - v).expm1()).scaled(-1)
        }
    }
}
