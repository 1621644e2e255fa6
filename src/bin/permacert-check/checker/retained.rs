//! The sum `S_R(K)` over the retained sets (proofs/subset-formula.md).

use super::ball::{Ball, Kind};
use super::big::operation_cost;
use super::majorant::Expansion;
use super::problem::Model;
use super::threads;
use std::collections::HashMap;

/// Encloses the entry `(i, j)` of `K`, for `i ≥ j`.
pub trait Entries<T>: Fn(usize, usize) -> Ball<T> + Sync {}
impl<T, F: Fn(usize, usize) -> Ball<T> + Sync> Entries<T> for F {}

/// The work of `sum`.
pub fn cost(Expansion { model, n, cutoff }: Expansion, bits: i64) -> f64 {
    let series = 30.0 + bits as f64 / 4.0;
    let one_set = |size: f64| match model {
        _ if size <= 2.0 => 2.0 * series,
        Model::Ising => 4.0 * size * size + size.exp2() * series / 2.0,
        _ => 4.0 * size * size + 2.0 * series + 5.0 * size * 1.62f64.powf(size),
    };
    let (mut sets, mut total) = (1.0, 0.0);
    for size in 1..cutoff.min(n + 1) {
        sets *= (n + 1 - size) as f64 / size as f64;
        total += sets * one_set(size as f64);
    }
    operation_cost(bits) * if cutoff > n { one_set(n as f64) } else { total }
}

pub fn sum<T: Kind>(expansion: Expansion, bits: i64, k: &impl Entries<T>) -> Ball<T> {
    let Expansion { model, n, cutoff } = expansion;
    let (ising, work) = (model == Model::Ising, cost(expansion, bits));
    let empty = Set { ising, members: Vec::new(), sigma: Vec::new(), log_determinant: Ball::of(0) };
    if cutoff > n {
        return (0..n).fold(empty, |set, index| set.border(index, k)).excess() + 1;
    }
    let parts = if cutoff <= 3 {
        let singles: Vec<_> = (0..n).map(|i| Single::new(ising, k(i, i))).collect();
        let pairs = |i| Ball::sum(0..i, &|j| singles[i].pair(&singles[j], ising, k(i, j)));
        let row =
            |i: usize| if cutoff == 3 { pairs(i) + &singles[i].w } else { singles[i].w.clone() };
        threads::map(if cutoff == 1 { 0 } else { n }, work, row)
    } else {
        // Part 3: the coefficients (−1)^(R−1−t) C(n−t−1, R−1−t), from t = R − 1 down to 1.
        let mut factors = vec![k(0, 0).zero_like() + 1];
        for t in (1..cutoff - 1).rev() {
            factors.push(-&factors[factors.len() - 1] * (n - t - 1) / (cutoff - 1 - t));
        }
        threads::map(n, work, |i| empty.border(n - 1 - i, k).with_supersets(&factors, k))
    };
    Ball::total(&parts) + 1
}

/// The numbers `α_i`, `h_i`, `p_i` and `W({i})` of part 5.
struct Single<T> {
    alpha: Ball<T>,
    h: Ball<T>,
    p: Ball<T>,
    w: Ball<T>,
}

impl<T: Kind> Single<T> {
    fn new(ising: bool, diagonal: Ball<T>) -> Self {
        let signed = if ising { diagonal.clone() } else { -&diagonal };
        let s = diagonal / (&signed + 1);
        let excess = (&s - signed.log1p()).shift(-1).expm1();
        let (h, p) = (&excess + 1, 1 - &s);
        let (alpha, w) = if ising { (p.clone(), excess) } else { (&s + 1, excess - s * &h) };
        Self { alpha, h, p, w }
    }

    #[inline]
    fn pair(&self, other: &Self, ising: bool, b: Ball<T>) -> Ball<T> {
        let scaled = &b * &self.alpha * &other.alpha;
        let q = &scaled * &b;
        let (v, log) = (scaled / (1 - &q), (-q).log1p());
        let link = if ising {
            let y = -(&v * b * (&self.alpha + &other.alpha) + log).shift(-1);
            let (growth, rise) = (y.expm1(), v.expm1());
            let cosh_excess = (&rise * &rise / (&rise + 1)).shift(-1);
            growth * (&cosh_excess + 1) + cosh_excess
        } else {
            let [x_i, x_j] = [self, other].map(|single| &v * (&b * &single.alpha + 1));
            let y = (&x_i + &x_j - log).shift(-1);
            let w = v - &x_i * &other.p - x_j * (&self.p - x_i);
            y.expm1() * (&self.p * &other.p + &w) + w
        };
        &self.w * &other.w + &self.h * &other.h * link
    }
}

/// A set `T`, with its members falling or rising; the lower triangle of `Σ'`; and `ln det Ω`.
struct Set<T> {
    ising: bool,
    members: Vec<usize>,
    sigma: Vec<Ball<T>>,
    log_determinant: Ball<T>,
}

impl<T: Kind> Set<T> {
    fn at(&self, i: usize, j: usize) -> &Ball<T> {
        &self.sigma[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)]
    }

    /// Part 4. The logarithm is undefined unless `κ < 1`.
    fn border(&self, index: usize, k: &impl Entries<T>) -> Self {
        let signed = |entry: Ball<T>| if self.ising { -entry } else { entry };
        let b: Vec<_> =
            self.members.iter().map(|&i| signed(k(i.max(index), i.min(index)))).collect();
        let row = |i: usize| (0..b.len()).fold(b[i].clone(), |sum, j| sum + self.at(i, j) * &b[j]);
        let u: Vec<_> = (0..b.len()).map(row).collect();
        let kappa = b.iter().zip(&u).fold(signed(k(index, index)), |sum, (b, u)| sum + b * u);
        let inverse = Ball::of(1) / (1 - &kappa);
        let mut sigma = Vec::with_capacity(self.sigma.len() + u.len() + 1);
        for i in 0..u.len() {
            let scaled = &u[i] * &inverse;
            sigma.extend((0..=i).map(|j| self.at(i, j) + &scaled * &u[j]));
        }
        sigma.extend(u.iter().chain([&kappa]).map(|entry| entry * &inverse));
        let log_determinant = &self.log_determinant + (-kappa).log1p();
        Self { members: [&self.members[..], &[index]].concat(), sigma, log_determinant, ..*self }
    }

    /// The terms of part 3 for this set, and for the sets that add smaller indices to it.
    fn with_supersets(&self, factors: &[Ball<T>], k: &impl Entries<T>) -> Ball<T> {
        let (factor, rest) = factors.split_last().expect("a set that is retained has a factor");
        let below = if rest.is_empty() { 0 } else { self.members[self.members.len() - 1] };
        factor * self.excess() + Ball::sum(0..below, &|j| self.border(j, k).with_supersets(rest, k))
    }

    /// `G_K(T) − 1`.
    fn excess(&self) -> Ball<T> {
        let size = self.members.len();
        if self.ising {
            let trace = Ball::sum(0..size, &|i| self.at(i, i).clone());
            return self.spin_mean(1, 0, -(trace + &self.log_determinant).shift(-1));
        }
        let sums: Vec<_> =
            (0..size).map(|i| Ball::sum(0..size, &|j| self.at(i, j).clone())).collect();
        let growth = (Ball::total(&sums) - &self.log_determinant).shift(-1).expm1();
        let y = self.dimers(u64::MAX >> (64 - size), &sums, &mut HashMap::new());
        growth * (&y + 1) + y
    }

    /// The mean of `e^energy − 1`, as the spins from `next` on join. The bits of `down` are the spins
    /// that are `−1` so far. Here `Σ = −Σ'`.
    fn spin_mean(&self, next: usize, down: u64, energy: Ball<T>) -> Ball<T> {
        if next == self.members.len() {
            return energy.expm1();
        }
        let term = |j: usize| {
            if down >> j & 1 == 1 { self.at(next, j).clone() } else { -self.at(next, j) }
        };
        let field = Ball::sum(0..next, &term);
        let up = self.spin_mean(next + 1, down, &energy + &field);
        (up + self.spin_mean(next + 1, down | 1 << next, energy - field)).shift(-1)
    }

    /// `Y(U) − 1` for the members in `mask`, where `sums` is `Σ𝟙`.
    fn dimers(&self, mask: u64, sums: &[Ball<T>], known: &mut HashMap<u64, Ball<T>>) -> Ball<T> {
        let remember = mask.count_ones() > 3 && sums.len() > 6;
        if let Some(value) = remember.then(|| known.get(&mask)).flatten() {
            return value.clone();
        } else if mask == 0 {
            return Ball::of(0);
        }
        let (i, rest) = (mask.trailing_zeros() as usize, mask & (mask - 1));
        let without = self.dimers(rest, sums, known);
        let mut value = &without - &sums[i] * (&without + 1);
        for j in (i + 1..sums.len()).filter(|j| rest >> j & 1 == 1) {
            value = value + self.at(i, j) * (self.dimers(rest ^ 1 << j, sums, known) + 1);
        }
        if remember {
            known.insert(mask, value.clone());
        }
        value
    }
}
