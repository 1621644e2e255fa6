//! The sum over all spins, as products of tables: parts 4 and 5 of `proofs/exponential-sums.md`.
//!
//! Every number carries its own power of two, so no coupling is too strong.

use std::ops::{Mul, Range};

use malachite::Rational;

use super::lanes::{Instructions, Kernel, LANES, Lanes, ROUNDER, Vector};
use super::{LARGEST_ORDER, Sum, Tally};
use crate::arith::{Enclosure, Matrix, Multi, Wide};
use crate::problem::ExactMatrix;

/// The spins in each of the two inner sets.
const INNER_SPINS: usize = 7;
/// A chunk has up to `2^CHUNK_BITS` configurations of the outer set.
const CHUNK_BITS: usize = 6;
/// Every factor is within this of the truth, relatively.
const FACTOR_ERROR: f64 = 2.0 * f64::EPSILON;
/// Beside one for each factor, a term meets fewer roundings than this: 16 + 128 + 8 additions, and
/// the products that join the tables.
const OTHER_ROUNDINGS: usize = 200;
const LEAST_EXPONENT: f64 = -600.0;
/// Keeps every total within the range of rational endpoints.
const LARGEST_ENERGY: f64 = 2e7;

/// `mantissa * 2^exponent`, with a mantissa in `[1, 2)` and a whole exponent.
#[derive(Clone, Copy)]
struct Scaled {
    mantissa: f64,
    exponent: f64,
}

impl Scaled {
    const ONE: Self = Self { mantissa: 1.0, exponent: 0.0 };

    /// For a positive normal `mantissa`. Exact.
    #[inline(always)]
    fn new(mantissa: f64, exponent: f64) -> Self {
        let shift = (mantissa.to_bits() >> 52) as i64 - 1023;
        let mantissa = f64::from_bits(mantissa.to_bits() & (u64::MAX >> 12) | 1f64.to_bits());
        Self { mantissa, exponent: exponent + shift as f64 }
    }

    fn exp(power: &Rational) -> Option<Self> {
        let value = Multi::rational(power, 128).exp();
        let exponent = (Wide::rational(power, 53).estimate() * std::f64::consts::LOG2_E).round();
        let reduced = value.scaled(-exponent as i64);
        let mantissa = reduced.estimate();
        let error = (Multi::dyadic(mantissa, 128) / reduced - Multi::integer(1, 128)).to_wide();
        let is_accurate = error.magnitude().is_below(Wide::point(FACTOR_ERROR));
        (is_accurate && mantissa.is_normal()).then(|| Self::new(mantissa, exponent))
    }
}

impl Mul for Scaled {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

/// Mantissas and exponents, a vector at a time. Unused lanes hold a zero with a hopeless exponent.
fn in_lanes(values: &[Scaled]) -> impl Iterator<Item = [Lanes; 2]> {
    values.chunks(LANES).map(|chunk| {
        let mantissas = Lanes::from_fn(|lane| chunk.get(lane).map_or(0.0, |x| x.mantissa));
        [mantissas, Lanes::from_fn(|lane| chunk.get(lane).map_or(-1e12, |x| x.exponent))]
    })
}

/// The partition function. A tally has a lower and an upper bound on the sum as it is computed.
pub(crate) struct SpinSum {
    /// `exp(J_uv)` and `exp(-J_uv)`, for `u > v`.
    factors: Matrix<[Scaled; 2]>,
    /// The spins of the innermost, the middle and the outer set. The last spin is fixed.
    sets: [Range<usize>; 3],
    /// The factors among the inner sets, with one row for each configuration of the middle one.
    inner: Vec<[Lanes; 2]>,
    half_trace: Rational,
}

impl SpinSum {
    pub fn operations(order: usize) -> f64 {
        (order as f64 - 1.0).exp2() * 0.3 + 3e4 * (order * order) as f64
    }

    /// Whether the energies are small enough to write `Z` out.
    pub fn accepts(matrix: &ExactMatrix) -> bool {
        let sizes = matrix.entries().iter().map(|entry| Wide::rational(entry, 53).abs());
        sizes.sum::<Wide>().is_below(Wide::point(2.0 * LARGEST_ENERGY))
    }

    pub fn new(matrix: &ExactMatrix) -> Option<Self> {
        let order = matrix.rows();
        assert!((1..=LARGEST_ORDER).contains(&order));
        if !Self::accepts(matrix) {
            return None;
        }
        let mut factors = Matrix::from_fn(order, order, |_, _| [Scaled::ONE; 2]);
        for (u, v) in (0..order).flat_map(|u| (0..u).map(move |v| (u, v))) {
            factors[(u, v)] = [Scaled::exp(&matrix[(u, v)])?, Scaled::exp(&-&matrix[(u, v)])?];
        }
        let [first, second] = [1, 2].map(|sets| (sets * INNER_SPINS).min(order - 1));
        let half_trace = (0..order).map(|i| &matrix[(i, i)]).sum::<Rational>() >> 1u32;
        let sets = [0..first, first..second, second..order];
        let mut sum = Self { factors, sets, inner: Vec::new(), half_trace };
        for middle in (0..1u64 << (second - first)).map(|middle| middle << first) {
            let start = sum.within(first..second, middle);
            let row = sum.against(0..first, first..second, middle, start).into_iter().zip(0..);
            let row: Vec<_> =
                row.map(|(value, spins)| value * sum.within(0..first, spins)).collect();
            sum.inner.extend(in_lanes(&row));
        }
        Some(sum)
    }

    /// The factors among the spins of a set. A set bit of `spins` is a spin down.
    #[inline(always)]
    fn within(&self, set: Range<usize>, spins: u64) -> Scaled {
        let mut product = Scaled::ONE;
        for u in set.clone() {
            product = product * self.between(set.start..u, |v| (u, v), spins, spins >> u);
        }
        product
    }

    /// The factors between one spin, the lowest bit of `spin`, and the `others`.
    #[inline(always)]
    fn between(
        &self,
        others: Range<usize>,
        cell: impl Fn(usize) -> (usize, usize),
        spins: u64,
        spin: u64,
    ) -> Scaled {
        let (mut mantissa, mut exponent) = (1.0, 0.0);
        for other in others {
            let factor = self.factors[cell(other)][((spins >> other ^ spin) & 1) as usize];
            mantissa *= factor.mantissa;
            exponent += factor.exponent;
        }
        Scaled::new(mantissa, exponent)
    }

    /// For each configuration of `set`, `start` times its factors with the later spins `given`.
    #[inline(always)]
    fn against(
        &self,
        set: Range<usize>,
        given: Range<usize>,
        spins: u64,
        start: Scaled,
    ) -> Vec<Scaled> {
        let mut values = Vec::with_capacity(1 << set.len());
        values.push(start);
        for v in set {
            let up = self.between(given.clone(), |u| (u, v), spins, 0);
            let down = self.between(given.clone(), |u| (u, v), spins, 1);
            let half = values.len();
            values.extend_from_within(..);
            values[..half].iter_mut().for_each(|value| *value = *value * up);
            values[half..].iter_mut().for_each(|value| *value = *value * down);
        }
        values
    }

    fn chunk_bits(&self) -> usize {
        CHUNK_BITS.min(self.sets[2].len() - 1)
    }

    /// The true sum is within the factors `1 ± 2 theta` of the computed one.
    pub fn value(&self, tally: &[Rational]) -> Wide {
        let order = self.factors.rows();
        let factors = order * (order - 1) / 2;
        let roundings = Wide::from(factors + OTHER_ROUNDINGS + 1) * Wide::unit_roundoff(53);
        let theta = Wide::from(factors) * Wide::point(FACTOR_ERROR) + roundings;
        let diagonal = Multi::rational(&self.half_trace, 128).exp().to_wide();
        (Wide::between(&tally[0], &tally[1], 53) * diagonal * Wide::ONE.widened(theta.scaled(1)))
            .scaled(1)
    }
}

impl Sum for SpinSum {
    fn chunks(&self) -> u64 {
        1 << (self.sets[2].len() - 1 - self.chunk_bits())
    }

    fn width(&self) -> usize {
        2
    }

    fn chunk(&self, index: u64, instructions: Instructions) -> Tally {
        let terms = (0..1 << self.chunk_bits()).map(|low| {
            let spins = (index << self.chunk_bits() | low) << self.sets[2].start;
            let Scaled { mantissa, exponent } = instructions.run(Outer { sum: self, spins });
            Wide::point(mantissa).scaled(exponent as i64)
        });
        let (lower, upper) = terms.sum::<Wide>().endpoints().expect("the energies are limited");
        vec![lower, upper]
    }
}

/// All terms with one configuration of the outer set.
struct Outer<'a> {
    sum: &'a SpinSum,
    spins: u64,
}

impl Kernel for Outer<'_> {
    type Output = Scaled;

    #[inline(always)]
    fn run<V: Vector>(self) -> Scaled {
        let Self { sum, spins } = self;
        let [innermost, middle, outer] = sum.sets.clone();
        let rows = sum.against(middle, outer.clone(), spins, sum.within(outer.clone(), spins));
        let columns: Vec<_> =
            in_lanes(&sum.against(innermost, outer, spins, Scaled::ONE)).collect();
        let table = || sum.inner.chunks_exact(columns.len()).zip(&rows);

        let mut top = V::splat(f64::MIN);
        for (cells, row) in table() {
            let mut row_top = V::splat(f64::MIN);
            for (cell, column) in cells.iter().zip(&columns) {
                row_top = row_top.max(V::load(&cell[1]) + V::load(&column[1]));
            }
            top = top.max(row_top + V::splat(row.exponent));
        }
        let top = top.store().0.into_iter().fold(f64::MIN, f64::max);

        let mut total = V::splat(0.0);
        for (cells, row) in table() {
            let (offset, mut row_total) = (V::splat(row.exponent - top), V::splat(0.0));
            for (cell, column) in cells.iter().zip(&columns) {
                let exponent = (V::load(&cell[1]) + V::load(&column[1]) + offset)
                    .max(V::splat(LEAST_EXPONENT));
                let biased = exponent + V::splat(ROUNDER + 1023.0);
                let power = biased.low_bits_as_exponent();
                row_total = row_total + V::load(&cell[0]) * V::load(&column[0]) * power;
            }
            total = total + row_total * V::splat(row.mantissa);
        }
        Scaled::new(total.store().total(), top)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::total_on_every_path;
    use super::*;
    use crate::exact::recurrence::ising;
    use crate::exact::samples::{assert_holds_tightly, random, symmetric};

    #[test]
    fn weak_and_strong_couplings_are_enclosed() {
        let mut rng = Rng::with_seed(4);
        for (order, shift) in (1..=10).flat_map(|order| [(order, -12i64), (order, -8), (order, 4)])
        {
            let matrix = symmetric(&random(&mut rng, (order, order), 0.9, 8)).map(|x| x << shift);
            let sum = SpinSum::new(&matrix).unwrap();
            assert_holds_tightly(
                &sum.value(&total_on_every_path(&sum)),
                &ising(&matrix, 128),
                1e-12,
            );
        }
    }

    #[test]
    fn several_chunks_give_the_value_of_a_chain() {
        let coupling = |i: usize, j: usize| match i.abs_diff(j) {
            1 => Rational::from_signeds(5 * i.min(j) as i64 - 40, 7),
            _ => Rational::from(0),
        };
        let sum = SpinSum::new(&ExactMatrix::from_fn(23, 23, coupling)).unwrap();
        assert!(sum.chunks() > 1);
        let bonds = (1..23).map(|i| Multi::rational(&coupling(i - 1, i), 128));
        let chain = bonds.fold(Multi::integer(2, 128), |z, bond| z * (bond.exp() + (-bond).exp()));
        assert_holds_tightly(&sum.value(&total_on_every_path(&sum)), &chain, 1e-12);
    }
}
