//! The exponential sums (proofs/exponential-sums.md, proofs/glynn-rounding.md).

use super::ball::{Ball, Kind};
use super::big::{Big, operation_cost};
use super::centre::diagonal_factor;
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

/// Signs and spins are the bits of a word.
pub fn within_reach(order: usize) -> Result<()> {
    let refusal = || Failure::Unverified("no sum above the order 64 can be finished".into());
    (order <= 64).then_some(()).ok_or_else(refusal)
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
    let (n, shared) = (columns.len(), (columns.len() / 4).min(8));
    let double = |column: &Vec<i64>| column.iter().map(|x| x.wrapping_mul(2)).collect();
    let doubled: Vec<_> = columns[1 + shared..].iter().map(double).collect();
    let mut parts = threads::map(1 << shared, (n as f64).exp2() * 10.0, |signs| {
        let sign = |j: usize| if (2 * signs as u64) >> j & 1 == 1 { -1 } else { 1 };
        let sums: Vec<i64> =
            (0..n).map(|i| (0..n).map(|j| sign(j) * columns[j][i]).sum()).collect();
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
    let bits = sizes.iter().map(BigInt::bits).sum();
    let work = (n as f64 - 1.0).exp2() * (n as f64 / 2.0 + 2.0 * groups.len() as f64)
        + (n as u64 * bits) as f64;
    let value = reconstruct(bits, work, audit, |p, _| {
        let signed = |x: &BigInt| p.residue(&x.abs()) as i64 * if x.is_negative() { -1 } else { 1 };
        let columns: Vec<_> =
            (0..n).map(|j| rows.iter().map(|row| signed(&row[j])).collect()).collect();
        // Montgomery's product ab/2^64, below p in size. As p = 1 + k·2^28, 1/p is a short series.
        let (modulus, k) = (p.0 as i64, p.0 as i64 - 1);
        let inverse = (1 - k).wrapping_add(k.wrapping_mul(k));
        let term = |mut sums: &[i64]| {
            i128::from(groups.iter().fold(1, |value: i64, &length| {
                let group = sums.split_off(..length).unwrap_or_default().iter().product::<i64>();
                let product = i128::from(value) * i128::from(group);
                let multiple =
                    i128::from((product as i64).wrapping_mul(inverse)) * i128::from(modulus);
                ((product - multiple) >> 64) as i64
            }))
        };
        let sum = signed_sum(&columns, &term, &|a, b| a - b).rem_euclid(modulus.into()) as u64;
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
    let term = |sums: &[i64]| {
        let (mut value, mut size) = ([1.0; 4], [1.0; 4]);
        for lanes in sums.chunks(4) {
            for ((&sum, value), size) in lanes.iter().zip(&mut value).zip(&mut size) {
                let sum = sum as f64 * power_of_two(-62);
                (*value, *size) = (*value * sum, *size * (sum.abs() + 1.0 / 32.0));
            }
        }
        [value, size].map(|x| (x[0] * x[1]) * (x[2] * x[3]))
    };
    let [value, size] = signed_sum(&columns, &term, &|a, b| [a[0] - b[0], a[1] + b[1]]);
    let ball = Big::new(value, size * power_of_two(-45)).shift(1 - n as i64) * factor;
    Ok(Derived::Hull { balls: vec![ball], nonnegative: !problem.has_negative_entry() })
}

/// Björklund's recursion, for an even order from 2 to 64.
pub fn hafnian(problem: &Problem, audit: &mut Audit) -> Result<Exact> {
    let (n, m) = (problem.rows, problem.rows / 2);
    let (weights, factor) = Graph::new(problem, audit)?.integer_weights(audit)?;
    let bits = weights.iter().map(|row| row.iter().map(|edge| edge.1.abs()).sum::<BigInt>().bits());
    let bits = bits.sum::<u64>().div_ceil(2);
    let work = (m as f64).exp2() * (2 * n * n) as f64;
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
        return p.reduce(convolution(&table[..m], &table[m + 1..2 * m + 1]));
    }
    (branch(&contract(table, s, m, p), s - 2, m, p) + p.0 - branch(table, s - 2, m, p)) % p.0
}

#[inline]
fn convolution(a: &[u64], b: &[u64]) -> u128 {
    a.iter().zip(b.iter().rev()).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum()
}

/// `g'` and `b'`.
fn contract(table: &[u64], s: usize, m: usize, p: Prime) -> Vec<u64> {
    let b = |j: usize, k: usize| &table[(m + 1) * (1 + k * (k - 1) / 2 + j)..][..=m];
    let (u, v, mut next) = (s - 2, s - 1, Vec::with_capacity((m + 1) * s * s / 2));
    let mut push = |old: &[u64], products: &[[&[u64]; 2]]| {
        let added = |d| products.iter().map(|[x, y]| convolution(&x[..d], &y[..d])).sum::<u128>();
        next.extend((0..=m).map(|d| p.reduce(u128::from(old[d]) + added(d))));
    };
    push(table, &[[table, b(u, v)]]);
    for (j, k) in (0..u).flat_map(|k| (0..k).map(move |j| (j, k))) {
        push(b(j, k), &[[b(j, u), b(k, v)], [b(j, v), b(k, u)]]);
    }
    next
}

/// Encloses `Z` by part 4, for an order from 1 to 64, in the balls that `narrow` makes.
pub fn ising<T: Kind>(
    problem: &Problem,
    bits: i64,
    narrow: fn(Big) -> Ball<T>,
    audit: &mut Audit,
) -> Result<Ball<T>> {
    let (n, k) = (problem.rows, (problem.rows / 3).min(8));
    let work = operation_cost(bits) * 1.5 * (n as f64).exp2();
    audit.charge(work + (n * n) as f64 * bits as f64 * operation_cost(bits + 64))?;
    audit.hold(((n - 1 - 2 * k) as f64).exp2() * (100.0 + bits as f64 / 4.0))?;
    let factors = |u, v| {
        let factor = problem.entry(u, v).ball(bits + 64).exp();
        [factor.clone(), Big::of(1) / factor].map(narrow)
    };
    let factors: Vec<Vec<_>> = (0..n).map(|u| (0..u).map(|v| factors(u, v)).collect()).collect();
    // The factors from the spins `later` to those of `earlier` that come before them.
    let product = |spins: usize, later: [usize; 2], earlier: [usize; 2]| {
        let pairs =
            (later[0]..later[1]).flat_map(|u| (earlier[0]..earlier[1].min(u)).map(move |v| (u, v)));
        pairs.fold(Ball::of(1), |product, (u, v)| {
            product * &factors[u][v][(spins >> u ^ spins >> v) & 1]
        })
    };
    let y: Vec<_> = (0..1 << (2 * k)).map(|spins| product(spins, [0, 2 * k], [0, n])).collect();
    let parts = threads::map(1 << (n - 1 - 2 * k), work, |alpha: usize| {
        let (spins, first) = (alpha << (2 * k), [2 * k, n]);
        let w: Vec<_> = (0..1 << k).map(|gamma| product(spins | gamma, first, [0, k])).collect();
        let inner = |beta: usize| {
            y[beta << k..].iter().zip(&w).fold(Ball::of(0), |sum, (y, w)| sum + y * w)
        };
        let term = |beta: usize| product(spins | beta << k, first, [k, 2 * k]) * inner(beta);
        product(spins, first, first) * Ball::sum(0..1 << k, &term)
    });
    Ok(Ball::total(&parts).shift(1) * narrow(diagonal_factor(problem, bits)))
}
