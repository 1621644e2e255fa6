//! Björklund's recursion for the hafnian, in `2^(n/2)` steps, modulo primes.
//!
//! A leaf is a choice of branch at each depth. The lanes differ in the first choices, the chunks in
//! the next, and a counter runs through the rest.

use malachite::{Integer, Rational};

use super::lanes::{Instructions, Kernel, LANE_BITS, Lanes, ROUNDER, Vector, parity_sign};
use super::{LARGEST_ORDER, Sum, Tally, from_residues};
use crate::arith::Matrix;
use crate::exact::integers::{centred, prime_count, primes, residue};

/// Residues are at most `2^23` in size, so a sum of 64 products and one more is exact in a double.
const PRIME_BITS: u32 = 24;
const COUNTER_BITS: usize = 10;

/// The hafnian of an integer matrix. A tally has it modulo each prime.
pub(crate) struct ModularHafnian {
    pairs: usize,
    primes: Vec<u64>,
    /// For each prime, the table at depth 0.
    tables: Vec<Vec<f64>>,
}

/// The place in a table of `b_jk`, for `j < k`. Place 0 holds `g`, and a smaller table is a prefix.
#[inline(always)]
fn place(j: usize, k: usize) -> usize {
    1 + k * k.saturating_sub(1) / 2 + j
}

impl ModularHafnian {
    pub fn operations(order: usize, bits: u64) -> f64 {
        let (pairs, primes) = (order as f64 / 2.0, prime_count(bits, PRIME_BITS) as f64);
        primes
            * (pairs.exp2() * pairs * pairs * 0.17
                + 2e4
                + pairs.powi(4) * 30.0
                + 40.0 * pairs * primes)
    }

    /// For a symmetric matrix of even order whose hafnian is below `2^bits` in size.
    pub fn new(matrix: &Matrix<Integer>, bits: u64) -> Option<Self> {
        let order = matrix.rows();
        assert!(order.is_multiple_of(2) && (2..=LARGEST_ORDER).contains(&order));
        let primes = primes(prime_count(bits, PRIME_BITS), PRIME_BITS)?;
        let table = |&prime: &u64| {
            let entries = (1..order).flat_map(|k| &matrix.row(k)[..k]);
            let residues = entries.map(|entry| centred(residue(entry, prime) as i64, prime) as f64);
            std::iter::once(1.0).chain(residues).collect()
        };
        Some(Self { pairs: order / 2, tables: primes.iter().map(table).collect(), primes })
    }

    pub fn value(&self, tally: &[Rational]) -> Integer {
        from_residues(tally, &self.primes)
    }

    /// How many depths the lanes, the chunk and the counter decide. The last depth is summed directly.
    fn depths(&self) -> (usize, usize, usize) {
        let lanes = LANE_BITS.min(self.pairs - 1);
        let counter = COUNTER_BITS.min(self.pairs - 1 - lanes);
        (lanes, self.pairs - 1 - lanes - counter, counter)
    }
}

impl Sum for ModularHafnian {
    fn chunks(&self) -> u64 {
        1 << self.depths().1
    }

    fn width(&self) -> usize {
        self.primes.len()
    }

    fn chunk(&self, index: u64, instructions: Instructions) -> Tally {
        let size = |depth: usize| place(0, 2 * (self.pairs - depth)) * (depth + 1);
        let mut levels: Vec<_> =
            (0..self.pairs).map(|depth| vec![Lanes::ZERO; size(depth)]).collect();
        let for_prime = |(table, &prime): (&Vec<f64>, &u64)| {
            levels[0].iter_mut().zip(table).for_each(|(lanes, &x)| *lanes = Lanes::splat(x));
            let field = Field { minus_prime: -(prime as f64), inverse: 1.0 / prime as f64 };
            Rational::from(instructions.run(Chunk { sum: self, index, levels: &mut levels, field }))
        };
        self.tables.iter().zip(&self.primes).map(for_prime).collect()
    }
}

#[derive(Clone, Copy)]
struct Field {
    minus_prime: f64,
    inverse: f64,
}

/// `a b + c`, which is exact here with or without fusing.
#[inline(always)]
fn mul_add<V: Vector>(a: V, b: V, c: V) -> V {
    if V::FUSES { a.mul_add(b, c) } else { a * b + c }
}

impl Field {
    /// A residue at most `2^23` in size, of an integer at most `2^52 + 2^23` in size.
    #[inline(always)]
    fn reduce<V: Vector>(self, value: V) -> V {
        let rounder = V::splat(ROUNDER);
        let quotient = (value * V::splat(self.inverse) + rounder) - rounder;
        mul_add(quotient, V::splat(self.minus_prime), value)
    }
}

struct Chunk<'a> {
    sum: &'a ModularHafnian,
    index: u64,
    /// The table at each depth `d`, with `d + 1` coefficients for each polynomial.
    levels: &'a mut [Vec<Lanes>],
    field: Field,
}

impl Chunk<'_> {
    /// Takes the first branch at `depth` where `mask` is 1, and the second where it is 0. The table
    /// at `depth` is that of the level `source`, as second branches copy nothing.
    #[inline(always)]
    fn descend<V: Vector>(&mut self, source: usize, depth: usize, mask: Option<Lanes>) {
        let (earlier, later) = self.levels.split_at_mut(depth + 1);
        let (old, length) = (&earlier[source], source + 1);
        let at = |place: usize| &old[place * length..(place + 1) * length];
        let u = 2 * (self.sum.pairs - depth) - 2;
        let (v, field) = (u + 1, self.field);
        let mut outputs = later[0].chunks_exact_mut(depth + 2);
        let g = outputs.next().expect("every table has g");
        update::<V, 1>(g, at(0), [(at(0), at(place(u, v)))], mask, field);
        for k in 1..u {
            for (j, output) in outputs.by_ref().take(k).enumerate() {
                let products =
                    [(at(place(j, u)), at(place(k, v))), (at(place(j, v)), at(place(k, u)))];
                update::<V, 2>(output, at(place(j, k)), products, mask, field);
            }
        }
    }
}

/// `output = base + x * mask * (the sum of the products)`, as far as `output` reaches.
#[inline(always)]
fn update<V: Vector, const COUNT: usize>(
    output: &mut [Lanes],
    base: &[Lanes],
    products: [(&[Lanes], &[Lanes]); COUNT],
    mask: Option<Lanes>,
    field: Field,
) {
    output[0] = base[0];
    for (degree, output) in output[1..].iter_mut().enumerate() {
        let mut total = coefficient::<V, COUNT>(products, degree);
        if let Some(mask) = mask {
            total = total * V::load(&mask);
        }
        if let Some(kept) = base.get(degree + 1) {
            total = total + V::load(kept);
        }
        *output = field.reduce(total).store();
    }
}

/// One coefficient of a sum of products of polynomials, all of one length.
#[inline(always)]
fn coefficient<V: Vector, const COUNT: usize>(
    products: [(&[Lanes], &[Lanes]); COUNT],
    degree: usize,
) -> V {
    let end = products[0].0.len().min(degree + 1);
    let start = (degree + 1 - end).min(end);
    // Each product has its own total, so that their additions overlap.
    let mut totals = [V::splat(0.0); COUNT];
    let mut cut = products;
    for (left, right) in &mut cut {
        (*left, *right) = (&left[start..end], &right[start..end]);
    }
    for (i, j) in (0..end - start).zip((0..end - start).rev()) {
        for (total, (left, right)) in totals.iter_mut().zip(cut) {
            *total = mul_add(V::load(&left[i]), V::load(&right[j]), *total);
        }
    }
    let mut sum = totals[0];
    for &total in &totals[1..] {
        sum = sum + total;
    }
    sum
}

impl Kernel for Chunk<'_> {
    type Output = i64;

    #[inline(always)]
    fn run<V: Vector>(mut self) -> i64 {
        let (lane_depths, chunk_depths, counter_depths) = self.sum.depths();
        let last = self.sum.pairs - 1;
        for depth in 0..lane_depths {
            let mask = Lanes::from_fn(|lane| (lane >> depth & 1) as f64);
            self.descend::<V>(depth, depth, Some(mask));
        }
        let mut source = lane_depths;
        for bit in 0..chunk_depths {
            if self.index >> bit & 1 == 1 {
                self.descend::<V>(source, lane_depths + bit, None);
                source = lane_depths + bit + 1;
            }
        }
        // The level that holds the table of the counter's current leaf, or of its ancestors.
        let level = |counter: u64| match counter {
            0 => source,
            _ => last - counter.trailing_zeros() as usize,
        };
        let mut total = V::splat(0.0);
        for counter in 0..1u64 << counter_depths {
            let leaf = level(counter);
            if counter > 0 {
                self.descend::<V>(level(counter & (counter - 1)), leaf - 1, None);
            }
            let (g, b) = self.levels[leaf][..2 * (leaf + 1)].split_at(leaf + 1);
            let value = self.field.reduce(coefficient::<V, 1>([(g, b)], last));
            total = total + value * V::splat(parity_sign(counter));
        }
        // Each second branch negates.
        let sign = parity_sign(self.index) * parity_sign(last as u64 & 1);
        let lanes = total.store().0.into_iter().take(1 << lane_depths).zip(0..);
        lanes.map(|(total, lane)| (total * sign * parity_sign(lane)) as i64).sum()
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::total_on_every_path;
    use super::*;
    use crate::exact::recurrence::hafnian;
    use crate::exact::samples::{random, symmetric};

    #[test]
    fn the_recursion_gives_the_hafnian() {
        let mut rng = Rng::with_seed(3);
        for (pairs, bits) in (1..=9).flat_map(|pairs| [(pairs, 1), (pairs, 40)]) {
            let matrix = random(&mut rng, (2 * pairs, 2 * pairs), 0.8, bits);
            let matrix = symmetric(&matrix).map(|x| x << 1u32);
            let integers = matrix.map(|x| Integer::try_from(x).unwrap());
            let sum = ModularHafnian::new(&integers, pairs as u64 * u64::from(bits + 6)).unwrap();
            assert_eq!(sum.value(&total_on_every_path(&sum)), hafnian(&matrix), "{pairs} {bits}");
        }
    }

    #[test]
    fn several_chunks_give_a_double_factorial() {
        let ones = Matrix::from_fn(32, 32, |_, _| Integer::from(1));
        let sum = ModularHafnian::new(&ones, 58).unwrap();
        assert!(sum.chunks() > 1);
        assert_eq!(sum.value(&total_on_every_path(&sum)), 191898783962510625u64);
    }
}
