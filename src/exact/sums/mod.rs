//! The exponential sums (`proofs/exponential-sums.md`), cut into chunks that add up exactly.
//!
//! The chunks are fixed by the input, so the total does not depend on the threads, the instruction
//! set, the shards or the interruptions.

mod glynn;
mod hafnian;
mod ising;
mod lanes;
mod run;

use malachite::Rational;

use super::integers::{reconstruct, residue};

pub(crate) use glynn::{ModularGlynn, RoundedGlynn};
pub(crate) use hafnian::ModularHafnian;
pub(crate) use ising::SpinSum;
pub(crate) use lanes::Instructions;
pub(crate) use run::{add_tallies, parse_tally, print_tally, seal, tally};

/// A word holds one sign for each index.
pub(crate) const LARGEST_ORDER: usize = 64;

/// What some chunks add up to. Each sum says what the entries mean.
pub(crate) type Tally = Vec<Rational>;

pub(crate) trait Sum: Sync {
    fn chunks(&self) -> u64;
    /// The length of a tally.
    fn width(&self) -> usize;
    fn chunk(&self, index: u64, instructions: Instructions) -> Tally;
}

/// The integer of least size that is congruent to each entry of a tally modulo its prime.
fn from_residues(tally: &[Rational], primes: &[u64]) -> malachite::Integer {
    let reduce = |(total, &prime): (&Rational, &u64)| {
        let size = total.to_numerator();
        (residue(&malachite::Integer::from_sign_and_abs(*total >= 0u32, size), prime), prime)
    };
    reconstruct(tally.iter().zip(primes).map(reduce))
}

/// The total on every instruction set that this machine has. They must agree.
#[cfg(test)]
fn total_on_every_path(sum: &dyn Sum) -> Tally {
    let mut totals = Instructions::available().map(|instructions| {
        let chunks = (0..sum.chunks()).map(|index| sum.chunk(index, instructions));
        chunks.reduce(add_tallies).unwrap()
    });
    let first = totals.next().unwrap();
    assert!(totals.all(|total| total == first));
    first
}
