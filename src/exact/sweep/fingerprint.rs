//! Entries modulo one prime, so that a plan is costed without big numbers. A clash can make a
//! forecast wrong, but never a value.

use std::collections::HashMap;

use malachite::base::num::arithmetic::traits::ModInverse;
use malachite::{Natural, Rational};

use super::Factor;
use crate::arith::Matrix;
use crate::problem::graph::Graph;

const PRIME: u64 = (1 << 61) - 1;

#[inline]
pub(super) fn plus(a: u64, b: u64) -> u64 {
    if a + b >= PRIME { a + b - PRIME } else { a + b }
}

#[inline]
pub(super) fn negated(a: u64) -> u64 {
    if a == 0 { 0 } else { PRIME - a }
}

#[inline]
pub(super) fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    plus(product as u64 & PRIME, (product >> 61) as u64)
}

pub(super) fn inverse(a: u64) -> u64 {
    a.mod_inverse(PRIME).unwrap_or(1)
}

/// A fixed residue for each vertex, which looks random.
#[inline]
pub(super) fn salt(vertex: usize) -> u64 {
    let mixed = (vertex as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 4
}

/// Takes fingerprints, and remembers the inverses of the denominators.
#[derive(Default)]
struct Printer(HashMap<u64, u64>);

impl Printer {
    /// Zero for zero only.
    fn print(&mut self, value: &Rational) -> u64 {
        let reduce = |number: &Natural| {
            let small =
                u64::try_from(number).or_else(|_| u64::try_from(&(number % Natural::from(PRIME))));
            small.map_or(1, |small| (small % PRIME).max(1))
        };
        if *value == 0u32 {
            return 0;
        }
        let size = match (reduce(value.numerator_ref()), reduce(value.denominator_ref())) {
            (numerator, 1) => numerator,
            (numerator, under) => {
                times(numerator, *self.0.entry(under).or_insert_with(|| inverse(under)))
            }
        };
        if *value > 0u32 { size } else { negated(size) }
    }
}

pub(super) struct FactorPrints {
    pub weights: Vec<u64>,
    pub form: Vec<u64>,
}

impl FactorPrints {
    pub fn new(factor: &Factor) -> Self {
        let mut printer = Printer::default();
        let mut print = |list: &[Rational]| list.iter().map(|value| printer.print(value)).collect();
        Self { weights: print(&factor.weights), form: print(&factor.form) }
    }
}

pub(super) struct Prints<'a> {
    pub graph: &'a Graph<'a>,
    entries: Matrix<u64>,
}

impl<'a> Prints<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let mut printer = Printer::default();
        Self { graph, entries: graph.matrix.map(|entry| printer.print(entry)) }
    }

    /// What the factors leave of the weight from `u` to `v`.
    #[inline]
    pub fn residual(&self, factors: &[FactorPrints], u: usize, v: usize) -> u64 {
        let Some(cell) = self.graph.cell(u, v) else { return 0 };
        let shares = factors.iter().map(|factor| times(factor.weights[u], factor.form[v]));
        plus(self.entries[cell], negated(shares.fold(0, plus)))
    }
}
