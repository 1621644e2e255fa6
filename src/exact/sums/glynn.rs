//! Glynn's formula for the permanent, modulo primes or in doubles.
//!
//! The row sums over the first columns are tabulated for all their signs. A *block* adds to that
//! table the row sums over the other columns, whose signs follow a Gray code.

use malachite::base::num::arithmetic::traits::{Abs, ModPow};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode::Nearest;
use malachite::{Integer, Rational};

use super::lanes::{Instructions, Kernel, LANE_BITS, LANES, Lanes, ROUNDER, Vector, parity_sign};
use super::{LARGEST_ORDER, Sum, Tally, from_residues};
use crate::arith::Matrix;
use crate::exact::integers::{centred, prime_count, primes, residue};
use crate::problem::ExactMatrix;

const TABLE_BITS: usize = 7;
/// Vectors in flight at once, to hide the latency of a product.
const STRANDS: usize = 4;
const BATCHES: usize = (1 << TABLE_BITS) / (LANES * STRANDS);
/// A chunk has up to `2^CHUNK_BITS` blocks.
const CHUNK_BITS: usize = 10;

type Batch = [Lanes; STRANDS];

#[inline(always)]
fn load<V: Vector>([a, b, c, d]: &Batch) -> [V; STRANDS] {
    [V::load(a), V::load(b), V::load(c), V::load(d)]
}

struct SignTable {
    order: usize,
    /// For each batch and then each row, the sums over the tabulated columns.
    sums: Vec<Batch>,
    /// The product of the signs. Zero in lanes that a small order leaves unused.
    signs: [Batch; BATCHES],
    /// The other columns. The last keeps the sign `+`.
    columns: Vec<Vec<i64>>,
}

impl SignTable {
    /// `convert` turns a row's exact partial sum into a double.
    fn new(entries: &Matrix<i64>, convert: impl Fn(i64) -> f64) -> Self {
        let order = entries.rows();
        let tabulated = TABLE_BITS.min(order - 1);
        let batch = |index: usize, value: &dyn Fn(usize) -> f64| -> Batch {
            let start = |strand| (index * STRANDS + strand) << LANE_BITS;
            std::array::from_fn(|strand| Lanes::from_fn(|lane| value(start(strand) + lane)))
        };
        let row_sum = |i: usize, signs: usize| {
            let term =
                |j: usize| if signs >> j & 1 == 0 { entries[(i, j)] } else { -entries[(i, j)] };
            convert((0..tabulated).map(term).sum())
        };
        let sign =
            |signs: usize| if signs >> tabulated == 0 { parity_sign(signs as u64) } else { 0.0 };
        let column = |j| (0..order).map(|i| entries[(i, j)]).collect();
        Self {
            order,
            sums: (0..BATCHES * order)
                .map(|at| batch(at / order, &|signs| row_sum(at % order, signs)))
                .collect(),
            signs: std::array::from_fn(|index| batch(index, &sign)),
            columns: (tabulated..order).map(column).collect(),
        }
    }

    fn block_bits(&self) -> usize {
        (self.columns.len() - 1).min(CHUNK_BITS)
    }

    fn chunks(&self) -> u64 {
        1 << (self.columns.len() - 1 - self.block_bits())
    }

    #[inline(always)]
    fn batches(&self) -> impl Iterator<Item = (&[Batch], &Batch)> {
        self.sums.chunks_exact(self.order).zip(&self.signs)
    }
}

/// The row sums over the untabulated columns, as they run through the blocks of one chunk.
struct Walk<'a> {
    table: &'a SignTable,
    negated: u64,
    sums: Vec<i64>,
}

impl<'a> Walk<'a> {
    fn new(table: &'a SignTable, chunk: u64) -> Self {
        let negated = chunk << table.block_bits();
        let mut sums = vec![0; table.order];
        for (j, column) in table.columns.iter().enumerate() {
            let sign = if negated >> j & 1 == 0 { 1 } else { -1 };
            sums.iter_mut().zip(column).for_each(|(sum, entry)| *sum += sign * entry);
        }
        Self { table, negated, sums }
    }

    /// Moves on to `block`, and gives the product of its signs.
    #[inline(always)]
    fn enter(&mut self, block: u64) -> f64 {
        if block > 0 {
            let j = block.trailing_zeros() as usize;
            self.negated ^= 1 << j;
            let step: i64 = if self.negated >> j & 1 == 0 { 2 } else { -2 };
            // The step may wrap, but the sum is in range.
            for (sum, entry) in self.sums.iter_mut().zip(&self.table.columns[j]) {
                *sum = sum.wrapping_add(step.wrapping_mul(*entry));
            }
        }
        parity_sign(self.negated)
    }
}

/// The sums `V` and `T` of `proofs/glynn-rounding.md`: `|per B - V| <= 2^-45 T`.
pub(crate) struct RoundedGlynn {
    table: SignTable,
    /// The permanent over that of `B`.
    factor: Rational,
}

const FIXED_POINT_BITS: u32 = 62;
const FIXED_POINT_UNIT: f64 = 1.0 / (1u64 << FIXED_POINT_BITS) as f64;
/// The lemma's `tau`.
const CUSHION: f64 = 1.0 / 32.0;
/// Blocks that are added in sequence. A term then meets 16 + 32 + 32 + 8 additions, within the 90.
const RUN_LENGTH: u64 = 32;

impl RoundedGlynn {
    pub fn operations(order: usize) -> f64 {
        (order as f64 - 1.0).exp2() * order as f64 * 0.036 + 1e3 * (order * order) as f64
    }

    /// For a square matrix with no zero row, and a positive scale for each column.
    pub fn new(matrix: &ExactMatrix, columns: &[Rational]) -> Self {
        let order = matrix.rows();
        assert!((1..=LARGEST_ORDER).contains(&order));
        let mut factor = Rational::from(1) / columns.iter().product::<Rational>();
        let mut entries = Vec::with_capacity(order * order);
        for i in 0..order {
            let row: Vec<Rational> =
                matrix.row(i).iter().zip(columns).map(|(a, c)| a * c).collect();
            let size: Rational = row.iter().map(Abs::abs).sum();
            let fixed =
                |b: &Rational| i64::rounding_from(&((b / &size) << FIXED_POINT_BITS), Nearest).0;
            entries.extend(row.iter().map(fixed));
            factor *= size;
        }
        let entries = Matrix::from_vec(order, order, entries);
        Self { table: SignTable::new(&entries, |sum| sum as f64 * FIXED_POINT_UNIT), factor }
    }

    /// The computed permanent, and a bound on its error.
    pub fn value_and_error(&self, tally: &[Rational]) -> (Rational, Rational) {
        let factor = &self.factor >> (self.table.order - 1);
        (&tally[0] * &factor, (&tally[1] * &factor) >> 45u32)
    }
}

impl Sum for RoundedGlynn {
    fn chunks(&self) -> u64 {
        self.table.chunks()
    }

    fn width(&self) -> usize {
        2
    }

    fn chunk(&self, index: u64, instructions: Instructions) -> Tally {
        let totals = instructions.run(RoundedChunk(Walk::new(&self.table, index)));
        totals.map(|total| Rational::try_from(total).expect("no term exceeds 8")).to_vec()
    }
}

struct RoundedChunk<'a>(Walk<'a>);

impl Kernel for RoundedChunk<'_> {
    type Output = [f64; 2];

    #[inline(always)]
    fn run<V: Vector>(self) -> [f64; 2] {
        let Self(mut walk) = self;
        let (table, cushion, zero) = (walk.table, V::splat(CUSHION), V::splat(0.0));
        let blocks = 1u64 << table.block_bits();
        let mut rest = vec![0.0; table.order];
        let (mut value, mut size) = (zero, zero);
        for start in (0..blocks).step_by(RUN_LENGTH as usize) {
            let (mut run_value, mut run_size) = (zero, zero);
            for block in start..blocks.min(start + RUN_LENGTH) {
                let sign = V::splat(walk.enter(block));
                for (rounded, &sum) in rest.iter_mut().zip(&walk.sums) {
                    *rounded = sum as f64 * FIXED_POINT_UNIT;
                }
                let (mut block_value, mut block_size) = (zero, zero);
                for (rows, signs) in table.batches() {
                    let mut values = load::<V>(signs);
                    let mut sizes = values;
                    for (row, &rest) in rows.iter().zip(&rest) {
                        for strand in 0..STRANDS {
                            let sum = V::load(&row[strand]) + V::splat(rest);
                            values[strand] = values[strand] * sum;
                            sizes[strand] = sizes[strand] * (sum.abs() + cushion);
                        }
                    }
                    for strand in 0..STRANDS {
                        block_value = block_value + values[strand];
                        block_size = block_size + sizes[strand].abs();
                    }
                }
                run_value = run_value + block_value * sign;
                run_size = run_size + block_size;
            }
            (value, size) = (value + run_value, size + run_size);
        }
        [value.store().total(), size.store().total()]
    }
}

/// The permanent of an integer matrix. A tally has the formula's sum modulo each prime.
pub(crate) struct ModularGlynn {
    primes: Vec<u64>,
    tables: Vec<SignTable>,
    groups: Groups,
}

const PRIME_BITS: u32 = 50;
/// At most half of every prime, so that centring a smaller sum does not change it.
const GROUP_LIMIT: u64 = 1 << (PRIME_BITS - 2);

/// Runs of rows whose sums have a product below the primes, so that it needs no reduction.
struct Groups {
    /// The row after each group.
    ends: Vec<usize>,
    /// Rows whose own sums must be reduced. Each is a group.
    wide_rows: Vec<usize>,
}

impl Groups {
    fn new(matrix: &Matrix<Integer>) -> Self {
        let (mut ends, mut wide_rows) = (Vec::new(), Vec::new());
        let mut product = u64::MAX;
        for i in 0..matrix.rows() {
            let size: Integer = matrix.row(i).iter().map(Abs::abs).sum();
            let size = u64::try_from(&size).unwrap_or(u64::MAX).max(1);
            wide_rows.extend((size > GROUP_LIMIT).then_some(i));
            product = product.saturating_mul(size);
            match ends.last_mut() {
                Some(end) if product <= GROUP_LIMIT => *end += 1,
                _ => {
                    ends.push(i + 1);
                    product = size;
                }
            }
        }
        Self { ends, wide_rows }
    }
}

impl ModularGlynn {
    pub fn operations(matrix: &Matrix<Integer>, bits: u64) -> f64 {
        let (order, groups) = (matrix.rows() as f64, Groups::new(matrix));
        let per_term = 0.02 * order + 0.06 * (groups.ends.len() + groups.wide_rows.len()) as f64;
        let primes = prime_count(bits, PRIME_BITS) as f64;
        primes * ((order - 1.0).exp2() * per_term + 2e4 + 2e3 * order + 20.0 * order * primes)
    }

    /// For a square matrix whose permanent is below `2^bits` in size.
    pub fn new(matrix: &Matrix<Integer>, bits: u64) -> Option<Self> {
        assert!((1..=LARGEST_ORDER).contains(&matrix.rows()));
        let primes = primes(prime_count(bits, PRIME_BITS), PRIME_BITS)?;
        let groups = Groups::new(matrix);
        let table = |&prime: &u64| {
            let entry = |i: usize, j: usize| match i64::try_from(&matrix[(i, j)]) {
                Ok(small) if !groups.wide_rows.contains(&i) => small,
                _ => centred(residue(&matrix[(i, j)], prime) as i64, prime),
            };
            let entries = Matrix::from_fn(matrix.rows(), matrix.rows(), entry);
            SignTable::new(&entries, |sum| centred(sum, prime) as f64)
        };
        Some(Self { tables: primes.iter().map(table).collect(), primes, groups })
    }

    pub fn value(&self, tally: &[Rational]) -> Integer {
        let halvings = self.tables[0].order as u64 - 1;
        let halved = tally.iter().zip(&self.primes).map(|(total, &prime)| {
            total * Rational::from(prime.div_ceil(2).mod_pow(halvings, prime))
        });
        from_residues(&halved.collect::<Tally>(), &self.primes)
    }
}

impl Sum for ModularGlynn {
    fn chunks(&self) -> u64 {
        self.tables[0].chunks()
    }

    fn width(&self) -> usize {
        self.primes.len()
    }

    fn chunk(&self, index: u64, instructions: Instructions) -> Tally {
        let for_prime = |(table, &prime): (&SignTable, &u64)| {
            let chunk = ModularChunk { walk: Walk::new(table, index), groups: &self.groups, prime };
            Rational::from(instructions.run(chunk))
        };
        self.tables.iter().zip(&self.primes).map(for_prime).collect()
    }
}

struct ModularChunk<'a> {
    walk: Walk<'a>,
    groups: &'a Groups,
    prime: u64,
}

/// Arithmetic modulo a prime `p < 2^50`, on integers of either sign.
#[derive(Clone, Copy)]
struct Field<V> {
    minus_prime: V,
    inverse: V,
}

impl<V: Vector> Field<V> {
    /// For `|value| <= p^2`. The quotient is within 3/4 of `value / p`, so the remainder is an
    /// integer of size at most `3p/4`, and exact.
    #[inline(always)]
    fn reduce(self, value: V) -> V {
        let quotient = value.mul_add(self.inverse, V::splat(ROUNDER)) - V::splat(ROUNDER);
        quotient.mul_add(self.minus_prime, value)
    }

    /// Takes and gives sizes of at most `p`. `high + low` is the exact product, and `|low| <= p/8`.
    #[inline(always)]
    fn multiply(self, a: V, b: V) -> V {
        let high = a * b;
        self.reduce(high) + a.mul_add(b, V::splat(0.0) - high)
    }
}

/// `products` times the sums of some rows, exactly.
#[inline(always)]
fn times_rows<V: Vector>(mut products: [V; STRANDS], rows: &[Batch], rest: &[f64]) -> [V; STRANDS] {
    for (row, &rest) in rows.iter().zip(rest) {
        for strand in 0..STRANDS {
            products[strand] = products[strand] * (V::load(&row[strand]) + V::splat(rest));
        }
    }
    products
}

impl Kernel for ModularChunk<'_> {
    type Output = i64;

    #[inline(always)]
    fn run<V: Vector>(self) -> i64 {
        let Self { mut walk, groups, prime } = self;
        let table = walk.table;
        let field =
            Field { minus_prime: V::splat(-(prime as f64)), inverse: V::splat(1.0 / prime as f64) };
        let mut rest = vec![0.0; table.order];
        let mut total = V::splat(0.0);
        for block in 0..1u64 << table.block_bits() {
            let sign = V::splat(walk.enter(block));
            for (exact, &sum) in rest.iter_mut().zip(&walk.sums) {
                *exact = sum as f64;
            }
            for &i in &groups.wide_rows {
                rest[i] = centred(walk.sums[i], prime) as f64;
            }
            for (rows, signs) in table.batches() {
                let mut terms = times_rows(load::<V>(signs), &rows[..groups.ends[0]], &rest);
                for pair in groups.ends.windows(2) {
                    let ones = [V::splat(1.0); STRANDS];
                    let products = times_rows(ones, &rows[pair[0]..pair[1]], &rest[pair[0]..]);
                    for strand in 0..STRANDS {
                        terms[strand] = field.multiply(terms[strand], products[strand]);
                    }
                }
                // Five numbers below 2^50 add up exactly.
                let [a, b, c, d] = terms;
                total = field.reduce(((a + b) + (c + d)) * sign + total);
            }
        }
        total.store().0.iter().map(|&lane| lane as i64).sum()
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::total_on_every_path;
    use super::*;
    use crate::exact::recurrence::permanent;
    use crate::exact::samples::random;

    #[test]
    fn the_modular_sum_is_the_permanent() {
        let mut rng = Rng::with_seed(1);
        for (order, bits) in
            (1..=12).flat_map(|order| [1, 20, 45, 47, 62].map(|bits| (order, bits)))
        {
            let matrix = random(&mut rng, (order, order), 0.8, bits).map(|x| x << 1u32);
            let integers = matrix.map(|x| Integer::try_from(x).unwrap());
            let sum = ModularGlynn::new(&integers, order as u64 * u64::from(bits + 5)).unwrap();
            assert_eq!(sum.value(&total_on_every_path(&sum)), permanent(&matrix), "{order} {bits}");
        }
    }

    #[test]
    fn several_chunks_give_a_factorial() {
        let ones = Matrix::from_fn(20, 20, |_, _| Integer::from(1));
        let sum = ModularGlynn::new(&ones, 62).unwrap();
        assert!(sum.chunks() > 1);
        assert_eq!(sum.value(&total_on_every_path(&sum)), 2432902008176640000u64);

        let sum = RoundedGlynn::new(&ones.map(|x| Rational::from(x)), &vec![Rational::from(1); 20]);
        let (value, error) = sum.value_and_error(&total_on_every_path(&sum));
        assert!((&value - Rational::from(2432902008176640000u64)).abs() <= error);
        assert!(error / value < 1e-10);
    }

    #[test]
    fn the_rounding_bound_holds_and_is_within_500_times_the_worst_error() {
        let mut rng = Rng::with_seed(2);
        let mut worst = Rational::from(0);
        for order in (1..=10).cycle().take(200) {
            let matrix = random(&mut rng, (order, order), 1.0, 40);
            let columns: Vec<Rational> = (0..order).map(|_| rng.u8(1..4).into()).collect();
            let sum = RoundedGlynn::new(&matrix, &columns);
            let (value, error) = sum.value_and_error(&total_on_every_path(&sum));
            worst = worst.max((value - permanent(&matrix)).abs() / error);
        }
        assert!(worst <= 1 && worst > 2e-3, "{worst}");
    }
}
