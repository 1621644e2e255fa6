//! The subset evaluator for any cutoff (`proofs/subset-formula.md`, parts 2 to 4).
//!
//! Sets are visited depth first, so each borders its parent's matrix, and the memory depends on the
//! cutoff alone.

use malachite::base::num::arithmetic::traits::BinomialCoefficient;
use malachite::{Natural, Rational};
use rayon::prelude::*;

use super::{Factor, Kernel};
use crate::arith::{Enclosure, sum_of};
use crate::progress::Progress;

/// The size of the largest set that is evaluated. Its monomer-dimer table has `2^size` entries.
pub(crate) const LARGEST_SET: usize = 22;

/// About how many sets of this size there are.
pub(crate) fn subset_count(dimension: usize, size: usize) -> f64 {
    (0..size).map(|k| (dimension - k) as f64 / (k + 1) as f64).product()
}

pub(super) fn retained_sum<T: Enclosure>(
    factor: Factor,
    kernel: &Kernel<T>,
    cutoff: usize,
    progress: &dyn Progress,
) -> T {
    let (n, bits) = (kernel.dimension(), kernel.bits());
    if cutoff > n {
        let mut walk = Walk::new(factor, kernel, n);
        (0..n).for_each(|index| walk.push(index));
        progress.advance(n as u64);
        return walk.excess() + T::integer(1, bits);
    }
    let largest = cutoff - 1;
    let starting_at = |first: usize| {
        let mut layers = vec![vec![T::integer(0, bits); largest]; largest + 1];
        Walk::new(factor, kernel, largest).visit(first, &mut layers);
        progress.advance(1);
        layers.swap_remove(0)
    };
    let by_first: Vec<Vec<T>> = (0..n).into_par_iter().with_max_len(1).map(starting_at).collect();
    let layer = |size: usize| {
        let free = largest - size;
        let count = Natural::binomial_coefficient(Natural::from(n - size - 1), Natural::from(free));
        let term = sum_of(n, bits, |first| by_first[first][size - 1].clone())
            * T::rational(&Rational::from(count), bits);
        if free.is_multiple_of(2) { term } else { -term }
    };
    sum_of(largest, bits, |below| layer(below + 1)) + T::integer(1, bits)
}

/// The state of a set `T`, named as in the lemma.
#[derive(Clone)]
struct Level<T> {
    /// `Sigma'`, by rows of the lower triangle.
    sigma: Vec<T>,
    ln_determinant: T,
}

impl<T> Level<T> {
    #[inline]
    fn at(&self, i: usize, j: usize) -> &T {
        let (high, low) = (i.max(j), i.min(j));
        &self.sigma[high * (high + 1) / 2 + low]
    }
}

struct Walk<'a, T: Enclosure> {
    factor: Factor,
    kernel: &'a Kernel<T>,
    members: Vec<usize>,
    /// The states of the initial segments of `members`, by size.
    levels: Vec<Level<T>>,
    column: Vec<T>,
    image: Vec<T>,
    table: Vec<T>,
    zero: T,
    one: T,
}

impl<'a, T: Enclosure> Walk<'a, T> {
    fn new(factor: Factor, kernel: &'a Kernel<T>, largest: usize) -> Self {
        let (zero, one) = (T::integer(0, kernel.bits()), T::integer(1, kernel.bits()));
        let levels = vec![Level { sigma: Vec::new(), ln_determinant: zero.clone() }; largest + 1];
        let (column, image, table) = (Vec::new(), Vec::new(), Vec::new());
        Self { factor, kernel, members: Vec::new(), levels, column, image, table, zero, one }
    }

    /// Adds `G(T) - 1` to `layers[0][|T| - 1]` for each set that continues the members with `index`.
    /// The later rows of `layers` hold the subtotals of deeper calls, which keeps each sum short.
    fn visit(&mut self, index: usize, layers: &mut [Vec<T>]) {
        self.push(index);
        let size = self.members.len();
        let (totals, deeper) = layers.split_first_mut().expect("a row for each depth");
        totals[size - 1] = self.excess() + &totals[size - 1];
        if size < totals.len() {
            deeper[0].fill(self.zero.clone());
            for next in index + 1..self.kernel.dimension() {
                self.visit(next, deeper);
            }
            for (total, part) in totals.iter_mut().zip(&deeper[0]).skip(size) {
                *total = part.clone() + &*total;
            }
        }
        self.members.pop();
    }

    /// Borders the current set with a larger index.
    fn push(&mut self, index: usize) {
        let size = self.members.len();
        let entry = |i| -self.factor.signed(self.kernel.entry(i, index));
        let (older, newer) = self.levels.split_at_mut(size + 1);
        let (old, new) = (&older[size], &mut newer[0]);
        self.column.clear();
        self.column.extend(self.members.iter().map(|&i| entry(i)));
        self.image.clear();
        let mut kappa = entry(index);
        for (i, b) in self.column.iter().enumerate() {
            let u = self
                .column
                .iter()
                .enumerate()
                .fold(b.clone(), |u, (j, b)| u + b.clone() * old.at(i, j));
            kappa = kappa + u.clone() * b;
            self.image.push(u);
        }
        // `log1p` is unknown unless `kappa < 1`, which proves the matrix positive definite.
        new.ln_determinant = (-kappa.clone()).log1p() + &old.ln_determinant;
        let inverse = self.one.clone() / (self.one.clone() - &kappa);
        self.column.clear();
        self.column.extend(self.image.iter().map(|u| u.clone() * &inverse));
        new.sigma.clear();
        for (i, u) in self.image.iter().enumerate() {
            new.sigma.extend((0..=i).map(|j| u.clone() * &self.column[j] + old.at(i, j)));
        }
        new.sigma.append(&mut self.column);
        new.sigma.push(kappa * inverse);
        self.members.push(index);
    }

    /// `G(T) - 1` for the current set.
    fn excess(&mut self) -> T {
        match self.factor {
            Factor::Matching => self.monomer_dimer_excess(),
            Factor::Ising => {
                let size = self.members.len();
                let level = &self.levels[size];
                let constant =
                    (0..size).fold(level.ln_determinant.clone(), |sum, i| sum + level.at(i, i));
                spin_sum(level, size, 1, 0, -constant.scaled(-1)).scaled(1 - size as i64)
            }
        }
    }

    fn monomer_dimer_excess(&mut self) -> T {
        let size = self.members.len();
        let level = &self.levels[size];
        self.image.clear();
        self.image.extend(
            (0..size)
                .map(|i| (1..size).fold(level.at(i, 0).clone(), |sum, j| sum + level.at(i, j))),
        );
        let exponent =
            self.image.iter().fold(-level.ln_determinant.clone(), |sum, row| sum + row).scaled(-1);

        // `table[U]` is `Y(U) - 1`. Each step removes the highest index, so of the sets that hold
        // the highest of all only the full one is needed.
        let monomer_dimer = |table: &[T], set: usize| {
            let i = set.ilog2() as usize;
            let rest = set ^ (1 << i);
            let alone = table[rest].clone() - (table[rest].clone() + &self.one) * &self.image[i];
            let partners = (0..i).filter(|j| rest >> j & 1 == 1);
            partners.fold(alone, |sum, j| {
                sum + (table[rest ^ (1 << j)].clone() + &self.one) * level.at(i, j)
            })
        };
        self.table.clear();
        self.table.push(self.zero.clone());
        for set in 1..1 << (size - 1) {
            let value = monomer_dimer(&self.table, set);
            self.table.push(value);
        }
        let full = monomer_dimer(&self.table, (1 << size) - 1);
        exponent.expm1() * (full.clone() + &self.one) + full
    }
}

/// The sum of `expm1(energy)` over the spins from `next` on. `down` marks the earlier spins that are -1.
fn spin_sum<T: Enclosure>(level: &Level<T>, size: usize, next: usize, down: usize, energy: T) -> T {
    if next == size {
        return energy.expm1();
    }
    let field = (1..next).fold(level.at(next, 0).clone(), |field, i| {
        if down >> i & 1 == 1 { field - level.at(next, i) } else { field + level.at(next, i) }
    });
    // The couplings are `Sigma = -Sigma'`.
    spin_sum(level, size, next + 1, down, energy.clone() - &field)
        + spin_sum(level, size, next + 1, down | 1 << next, energy + field)
}
