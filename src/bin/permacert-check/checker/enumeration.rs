//! The exponential sums for permanents and hafnians
//! (proofs/exponential-sums.md, proofs/glynn-rounding.md).

use super::big::Big;
use super::claim::Derived;
use super::double::power_of_two;
use super::graph::Graph;
use super::modular::{Prime, reconstruct};
use super::number::{Exact, clear};
use super::problem::Problem;
use super::threads;
use super::verdict::{Audit, Failure, Result, require};
use num_bigint::BigInt;
use num_traits::Signed;
use std::array::from_fn;

/// Signs and spins are the bits of a word.
pub fn within_reach(order: usize) -> Result<()> {
    let refusal = || Failure::Unverified("no sum above the order 64 can be finished".into());
    (order <= 64).then_some(()).ok_or_else(refusal)
}

/// The choices of signs that are worked on side by side.
const LANES: usize = 4;

/// For some choices of signs of the last columns: their product, and each row's sum over those
/// columns. A lane that is left over has the product 0.
struct Block<S> {
    signs: [i8; LANES],
    sums: Vec<[S; LANES]>,
}

/// The first columns, and the blocks of all signs of up to 7 others.
fn split_off_blocks<S>(columns: &[Vec<i64>], store: fn(i64) -> S) -> (&[Vec<i64>], Vec<Block<S>>) {
    let (first, last) = columns.split_at(columns.len().saturating_sub(7).max(1));
    let sign = |choice: usize, j: usize| if choice >> j & 1 == 1 { -1 } else { 1 };
    let product = |choice: usize| match choice >> last.len() {
        0 => 1 - 2 * (choice.count_ones() % 2) as i8,
        _ => 0,
    };
    let sum = |choice, i: usize| store((0..last.len()).map(|j| sign(choice, j) * last[j][i]).sum());
    let block = |start: usize| Block {
        signs: from_fn(|lane| product(start + lane)),
        sums: (0..columns.len()).map(|i| from_fn(|lane| sum(start + lane, i))).collect(),
    };
    (first, (0..1 << last.len()).step_by(LANES).map(block).collect())
}

/// `Σ_δ Π_j δ_j term(row sums)` with `δ₀ = 1`, as a balanced tree of differences.
fn signed_sum<R: Send + Copy>(
    columns: &[Vec<i64>],
    term: &(impl Fn(&[i64]) -> R + Sync),
    minus: &(impl Fn(R, R) -> R + Sync),
) -> R {
    fn walk<R>(
        doubled: &[Vec<i64>],
        sums: &[i64],
        spare: &mut [i64],
        term: &impl Fn(&[i64]) -> R,
        minus: &impl Fn(R, R) -> R,
    ) -> R {
        let Some((column, rest)) = doubled.split_first() else { return term(sums) };
        let plus = walk(rest, sums, spare, term, minus);
        let (flipped, spare) = spare.split_at_mut(sums.len());
        flipped
            .iter_mut()
            .zip(sums.iter().zip(column))
            .for_each(|(x, (sum, c))| *x = sum.wrapping_sub(*c));
        minus(plus, walk(rest, flipped, spare, term, minus))
    }
    let (n, shared) = (columns[0].len(), (columns.len() / 3).min(8));
    let double = |column: &Vec<i64>| column.iter().map(|x| x.wrapping_mul(2)).collect();
    let doubled: Vec<_> = columns[1 + shared..].iter().map(double).collect();
    let mut parts = threads::map(1 << shared, (n as f64).exp2() * 5.0, |signs| {
        let sign = |j: usize| if (2 * signs as u64) >> j & 1 == 1 { -1 } else { 1 };
        let sums: Vec<i64> =
            (0..n).map(|i| (0..columns.len()).map(|j| sign(j) * columns[j][i]).sum()).collect();
        walk(&doubled, &sums, &mut vec![0; n * n], term, minus)
    });
    while parts.len() > 1 {
        parts = parts.chunks(2).map(|pair| minus(pair[0], pair[1])).collect();
    }
    parts[0]
}

/// Glynn's formula, for a square matrix of order 1 to 64.
pub fn permanent(problem: &Problem, audit: &mut Audit) -> Result<Exact> {
    let n = problem.rows;
    let rows = (0..n).map(|i| clear((0..n).map(|j| problem.entry(i, j)), audit));
    let (rows, denominators): (Vec<_>, Vec<_>) = rows.collect::<Result<_>>()?;
    let sizes: Vec<BigInt> =
        rows.iter().map(|row: &Vec<BigInt>| row.iter().map(Signed::abs).sum()).collect();
    // The sums of the rows of one group have a product below 2^62, modulo any of the primes.
    let (mut groups, mut room) = (Vec::<usize>::new(), 0);
    for bits in sizes.iter().map(|size| size.bits().clamp(1, 62)) {
        if bits > room {
            groups.push(0);
            room = 62;
        }
        room -= bits;
        *groups.last_mut().expect("the first row starts a group") += 1;
    }
    let bits = sizes.iter().map(BigInt::bits).sum::<u64>();
    audit.charge((bits as f64).powi(2) / 4096.0)?;
    let bits = sizes.iter().product::<BigInt>().bits();
    let work =
        (n as f64 - 1.0).exp2() * (n as f64 / 3.0 + groups.len() as f64) + (n as u64 * bits) as f64;
    let value = reconstruct(bits, work, audit, |p, _| {
        let signed = |x: &BigInt| p.residue(&x.abs()) as i64 * if x.is_negative() { -1 } else { 1 };
        let columns: Vec<_> =
            (0..n).map(|j| rows.iter().map(|row| signed(&row[j])).collect()).collect();
        // Montgomery's product ab/2^64, below p in size. As p = 1 + k·2^28, 1/p is a short series.
        let (modulus, k) = (p.0 as i64, p.0 as i64 - 1);
        let inverse = (1 - k).wrapping_add(k.wrapping_mul(k));
        let times = |a: i64, b: i64| {
            let product = i128::from(a) * i128::from(b);
            let multiple = i128::from((product as i64).wrapping_mul(inverse)) * i128::from(modulus);
            (product >> 64) as i64 - (multiple >> 64) as i64
        };
        let (first, blocks) = split_off_blocks(&columns, |sum| sum);
        let block_sum = |sums: &[i64], block: &Block<i64>| {
            let (mut values, mut rows) = (block.signs.map(i64::from), sums.iter().zip(&block.sums));
            for &length in &groups {
                let mut group = [1; LANES];
                for (sum, rest) in rows.by_ref().take(length) {
                    group = from_fn(|lane| group[lane] * (sum + rest[lane]));
                }
                values = from_fn(|lane| times(values[lane], group[lane]));
            }
            i128::from(values.iter().sum::<i64>())
        };
        let term = |sums: &[i64]| blocks.iter().map(|block| block_sum(sums, block)).sum::<i128>();
        let sum = signed_sum(first, &term, &|a, b| a - b).rem_euclid(modulus.into()) as u64;
        Ok(p.mul(sum, p.pow(2, (64 * groups.len() + p.0 as usize - n) as u64)))
    })?;
    Ok(Exact::ratio(value, denominators.iter().product::<BigInt>()))
}

/// The kind `glynn`: `|per B − V| ≤ 2⁻⁴⁵ T`, from exact row sums of multiples of `2⁻⁶²`.
pub fn glynn(problem: &Problem, scales: &[Exact], audit: &mut Audit) -> Result<Derived> {
    let n = problem.rows;
    audit.charge((n as f64 - 1.0).exp2() * n as f64)?;
    require(scales.iter().all(Exact::is_positive), "glynn", "a column's factor is not positive")?;
    let scales: Vec<_> = scales.iter().map(|c| c.ball(128)).collect();
    let mut factor = scales.iter().fold(Big::of(1), |product, c| product / c);
    let mut columns = vec![Vec::new(); n];
    for i in 0..n {
        let row: Vec<_> = (0..n).map(|j| problem.entry(i, j).ball(128) * &scales[j]).collect();
        let size = Big::sum(0..n, &|j| if row[j].below(0) { -&row[j] } else { row[j].clone() });
        for (column, entry) in columns.iter_mut().zip(row) {
            let scaled = (entry / &size).shift(62);
            let nearest = (&scaled + Big::new(0.5, 0.0)).0.in_units(0).0;
            let close = (scaled - Big::int(nearest.clone(), 128)).wide().size().below(1);
            require(close, "glynn", "a row is zero")?;
            column.push(i64::try_from(nearest).expect("an entry is at most its row's size"));
        }
        factor = factor * size;
    }
    // A term meets at most 32 additions in its lane, 2 across the lanes, and 56 in the tree.
    let rounded = |sum: i64| sum as f64 * power_of_two(-62);
    let (first, blocks) = split_off_blocks(&columns, rounded);
    let term = |sums: &[i64]| {
        let sums: Vec<_> = sums.iter().map(|&sum| [rounded(sum); LANES]).collect();
        let (mut values, mut sizes) = ([0.0; LANES], [0.0; LANES]);
        for block in &blocks {
            let [value, size] = row_products(&sums, block);
            values = from_fn(|lane| values[lane] + value[lane]);
            sizes = from_fn(|lane| sizes[lane] + size[lane]);
        }
        [values, sizes].map(|[a, b, c, d]| (a + b) + (c + d))
    };
    let [value, size] = signed_sum(first, &term, &|a, b| [a[0] - b[0], a[1] + b[1]]);
    let ball = Big::new(value, size * power_of_two(-45)).shift(1 - n as i64) * factor;
    Ok(Derived::Hull { balls: vec![ball], nonnegative: !problem.has_negative_entry() })
}

/// `Π_j δ_j Π_i s̃_i` and `Π_i (|s̃_i| + τ)` in each lane, where `s̃_i` adds the two partial sums.
#[inline(never)]
fn row_products(sums: &[[f64; LANES]], block: &Block<f64>) -> [[f64; LANES]; 2] {
    let mut value = block.signs.map(f64::from);
    let mut size = value.map(f64::abs);
    for (first, rest) in sums.iter().zip(&block.sums) {
        for lane in 0..LANES {
            let sum = first[lane] + rest[lane];
            value[lane] *= sum;
            size[lane] *= sum.abs() + 1.0 / 32.0;
        }
    }
    [value, size]
}

/// Björklund's recursion, for an even order from 2 to 64.
pub fn hafnian(problem: &Problem, audit: &mut Audit) -> Result<Exact> {
    let (n, m) = (problem.rows, problem.rows / 2);
    let (weights, factor) = Graph::new(problem, audit)?.integer_weights(audit)?;
    let bits = weights.iter().map(|row| row.iter().map(|edge| edge.1.abs()).sum::<BigInt>().bits());
    let bits = bits.sum::<u64>().div_ceil(2);
    let work = (m as f64).exp2() * (n * n) as f64;
    let value = reconstruct(bits, work + (n as u64 * bits) as f64, audit, |p, _| {
        // The polynomial g comes first, and then b_jk for j < k, ordered by k.
        let mut table = vec![0; (m + 1) * (1 + n * (n - 1) / 2)];
        table[0] = 1;
        for (k, row) in weights.iter().enumerate() {
            for (j, weight) in row.iter().filter(|edge| edge.0 < k) {
                table[(m + 1) * (1 + k * (k - 1) / 2 + j)] = p.residue(weight);
            }
        }
        let shared = (m / 3).min(6);
        let parts = threads::map(1 << shared, work, |branches: usize| {
            let taken = (0..shared).filter(|step| branches >> step & 1 == 0);
            let table =
                taken.fold(table.clone(), |table, step| contract(&table, n - 2 * step, m, p));
            let value = branch(&table, n - 2 * shared, m, p);
            if branches.count_ones() % 2 == 1 { p.0 - value } else { value }
        });
        Ok(parts.iter().sum::<u64>() % p.0)
    })?;
    Ok(Exact::ratio(value, 1.into()).times(&factor))
}

/// `H_s(b, g)`, for `s ≥ 2`.
fn branch(table: &[u64], s: usize, m: usize, p: Prime) -> u64 {
    if s == 2 {
        let pairs = table[..m].iter().zip(table[m + 1..2 * m + 1].iter().rev());
        return p.reduce(pairs.map(|(&g, &b)| u128::from(g) * u128::from(b)).sum());
    }
    (branch(&contract(table, s, m, p), s - 2, m, p) + p.0 - branch(table, s - 2, m, p)) % p.0
}

/// `g'` and `b'`, up to the degree that matters (proofs/checker-arithmetic.md, part 5).
fn contract(table: &[u64], s: usize, m: usize, p: Prime) -> Vec<u64> {
    let b = |j: usize, k: usize| &table[(m + 1) * (1 + k * (k - 1) / 2 + j)..][..=m];
    let (u, v, mut next) = (s - 2, s - 1, Vec::with_capacity((m + 1) * s * s / 2));
    // Appends old + x(ef + gh).
    let mut push = |old: &[u64], [e, f, g, h]: [&[u64]; 4]| {
        let added = |d: usize| {
            let rising = e[..d].iter().zip(&g[..d]);
            let terms = rising.zip(f[..d].iter().zip(&h[..d]).rev());
            let product = |x: &u64, y: &u64| u128::from(*x) * u128::from(*y);
            terms.map(|((e, g), (f, h))| product(e, f) + product(g, h)).sum::<u128>()
        };
        next.extend((0..=m - u / 2).map(|d| p.reduce(u128::from(old[d]) + added(d))));
        next.resize(next.len() + u / 2, 0);
    };
    push(table, [table, b(u, v), &[0; 32], &[0; 32]]);
    for (j, k) in (0..u).flat_map(|k| (0..k).map(move |j| (j, k))) {
        push(b(j, k), [b(j, u), b(k, v), b(j, v), b(k, u)]);
    }
    next
}
