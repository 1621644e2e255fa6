//! The majorants of the omitted and the retained diagrams (proofs/majorant.md), and their closed
//! forms (proofs/closed-majorant.md).

use super::centre::Centred;
use super::entries::{EXPONENTS, EntrySeries, MAXIMUM};
use super::problem::Model;
use super::series::{Series, add_multiple, add_product, exponential, power_sums, powers, product};
use super::storage::Storage;
use super::wide::{ONE, Wide, ZERO};
use num_bigint::BigInt;

/// The coefficient of `λʲ y^(D−2j)` stands at `[D][j]`.
type Graded = Vec<Series>;

/// The coefficient of `(d − c)ʲ bⁱ c^(e−j−i)` stands at `[e][j][i]`.
type Table = Vec<Vec<Series>>;

/// The sum over sets of indices: `n` indices, and sets with fewer than `cutoff` elements kept.
#[derive(Clone, Copy)]
pub struct Expansion {
    pub model: Model,
    pub n: usize,
    pub cutoff: usize,
}

/// `|f_D|` for `D ≤ top`. The integers `h_k = k! [zᵏ] exp(ε(z − z²/2))` give `k! [zᵏ]g` exactly.
pub fn scalar_coefficients(model: Model, top: usize) -> Series {
    let (mut before, mut h, mut factorial) = (BigInt::ZERO, BigInt::from(1), ONE);
    let mut sizes = vec![ZERO];
    for k in 1..=top {
        let next = &h - before * (k - 1);
        (before, h, factorial) =
            (h, if model == Model::Ising { next } else { -next }, factorial * k);
        let g = if model == Model::Ising { &h * (1 - k % 2) } else { &h + &before * k };
        sizes.push(Wide::from_integer(&g.magnitude().clone().into()) / factorial);
    }
    sizes
}

/// `(k − 1)!!` at even `k ≤ top`: the number of ways to pair `k` legs.
fn pairings(top: usize) -> Series {
    let mut counts = vec![ONE, ZERO];
    (2..=top).for_each(|k| counts.push(counts[k - 2] * (k - 1)));
    counts
}

fn binomials(top: usize) -> Vec<Series> {
    let next = |row: &Series| Some(product(&[row, &[ZERO][..]].concat(), &[ONE, ONE]));
    std::iter::successors(Some(vec![ONE]), next).take(top + 1).collect()
}

/// The terms `Aˢ/s!` for `s < cutoff`, and the tails `H_r` for `r ≤ cutoff`. Each is the integral of
/// `A'` times the one before, and `H₀ = e^A` that of `A'` times itself.
fn terms_and_tails(a: &Graded, cutoff: usize) -> (Vec<Graded>, Vec<Graded>) {
    let zero: Graded = a.iter().map(|row| vec![ZERO; row.len()]).collect();
    let integrate = |k: usize, before: &Graded| {
        let mut sum = zero[k].clone();
        for (j, i) in (1..=k).flat_map(|j| (0..a[j].len()).map(move |i| (j, i))) {
            add_multiple(&mut sum[i..], a[j][i] * j, &before[k - j]);
        }
        sum.into_iter().map(|value| value / k.max(1)).collect::<Series>()
    };
    let mut one = zero.clone();
    one[0][0] = ONE;
    let mut all = one.clone();
    (1..a.len()).for_each(|k| all[k] = integrate(k, &all));
    let chain = |mut list: Vec<Graded>, length| {
        while list.len() < length {
            list.push((0..a.len()).map(|k| integrate(k, &list[list.len() - 1])).collect());
        }
        list
    };
    (chain(vec![one], cutoff), chain(vec![all], cutoff + 1))
}

impl Expansion {
    /// The order `ℓ` of the zero of `f`.
    fn least_degree(self) -> usize {
        if self.model == Model::Ising { 4 } else { 3 }
    }

    /// `M̄(c)` and `Λ(c)`, or `None` unless `(R − 1)c < 1`.
    pub fn closed(self, c: Wide) -> Option<(Wide, Wide)> {
        let (c, mut sets, mut value, mut slope) = (c.size(), ONE, ONE, ZERO);
        (c * (self.cutoff - 1)).below(1).then_some(())?;
        for s in 1..self.cutoff {
            sets = sets * self.n / s;
            let (edges, wider) = ((self.least_degree() * s).div_ceil(2), c + (ONE / s - c) / 3);
            let (q, room) = (c / wider, 1 - wider * s);
            let bound = sets * (ONE / room).root(2) * (wider * (2 * s * s) / room).exp();
            value = value + bound * q.pow(edges);
            slope = slope + bound * edges * q.pow(edges - 1) / (wider * (1 - q));
        }
        Some((value.upper(), slope.upper()))
    }

    /// The table of `V_{q,p}[e]` for `e ≤ edges`, which is the same for every `p`.
    fn detailed_table(self, cap: usize, edges: usize) -> Table {
        let (top, two_sides) = (2 * edges, self.model == Model::Permanent);
        let (f, pairs, choose) =
            (scalar_coefficients(self.model, top), pairings(top), binomials(top));
        let side = |d| {
            if d > cap {
                0
            } else if two_sides {
                self.n / 2
            } else {
                self.n
            }
        };
        let vertex = |d: usize, j: usize| f[d] * side(d) * choose[d][2 * j] * pairs[2 * j];
        let a = (0..=top).map(|d| (0..=d / 2).map(|j| vertex(d, j)).collect()).collect();
        let (terms, tails) = terms_and_tails(&a, self.cutoff);
        let mut products =
            vec![(&tails[self.cutoff], if two_sides { &tails[0] } else { &terms[0] })];
        products.extend(terms.iter().zip(tails.iter().rev()).filter(|_| two_sides));
        let row = |e: usize| {
            // The coefficient of λʲ yʳ y'ᵗ, where r + t + 2j = 2e, stands at [j][r].
            let mut legs: Vec<Series> = (0..=e).map(|j| vec![ZERO; 2 * (e - j) + 1]).collect();
            for ((left, right), d) in products.iter().flat_map(|p| (0..=2 * e).map(move |d| (p, d)))
            {
                for (j, x) in left[d].iter().enumerate().filter(|(_, x)| !x.0.is_zero()) {
                    for (k, y) in right[2 * e - d].iter().enumerate() {
                        legs[j + k][d - 2 * j] = legs[j + k][d - 2 * j] + x * y;
                    }
                }
            }
            let across = |legs: &Series, i: usize| {
                let free = legs.len() - 1;
                let ways =
                    |r: usize, t: usize| choose[r][i] * choose[t][i] * pairs[r - i] * pairs[t - i];
                let sum = (i..=free - i)
                    .step_by(2)
                    .fold(ZERO, |sum, r| sum + legs[r] * ways(r, free - r));
                (1..=i).fold(sum, |sum, k| sum * k)
            };
            legs.iter()
                .map(|legs| (0..=legs.len() / 2).map(|i| across(legs, i)).collect())
                .collect()
        };
        (0..=edges).map(row).collect()
    }

    /// `Σ_{e≤edges} V[e]`, as a series in `x`.
    fn detailed(self, entries: &EntrySeries, edges: usize, length: usize) -> Series {
        let (mut total, mut below) = (vec![ZERO; length], None::<Table>);
        for mean in 0..=MAXIMUM {
            let table = self.detailed_table(EXPONENTS.get(mean).map_or(usize::MAX, |&p| p), edges);
            // A graph of this class has a vertex above the last cap, and R − 1 others.
            let highest = mean.checked_sub(1).map_or(0, |last| EXPONENTS[last] + 1);
            let fewest = (highest + self.least_degree() * (self.cutoff - 1)).div_ceil(2);
            let [b, c, d] = entries.series(mean, length);
            let excess: Series = d.iter().zip(&c).map(|(d, c)| d - c).collect();
            let next = |power: &Series| Some(product(power, &c));
            let c_powers: Vec<_> =
                std::iter::successors(Some(powers(ZERO, length)), next).take(edges + 1).collect();
            let mut sum = vec![ZERO; length];
            for j in (0..=edges).rev() {
                let mut inner = vec![ZERO; length];
                for i in (0..=edges - j).rev() {
                    inner = product(&inner, &b);
                    for e in fewest.max(i + j)..=edges {
                        let count = table[e][j][i] - below.as_ref().map_or(ZERO, |t| t[e][j][i]);
                        add_multiple(&mut inner, count, &c_powers[e - j - i]);
                    }
                }
                add_product(&mut inner, &sum, &excess);
                sum = inner;
            }
            add_multiple(&mut total, ONE, &sum);
            below = Some(table);
        }
        total
    }

    /// `O_k` and `I_k` for `k < theta.len()`, with `e₀ = edges`.
    pub fn majorants(self, entries: &EntrySeries, theta: &[Wide], edges: usize) -> [Series; 2] {
        let (length, top) = (theta.len(), 2 * (theta.len() - 1));
        let (f, pairs) = (scalar_coefficients(self.model, top), pairings(top));
        let (terms, tails) =
            terms_and_tails(&f.iter().map(|f| vec![f * self.n]).collect(), self.cutoff);
        let mut omitted = self.detailed(entries, edges.min(length - 1), length);
        let (u, mut power, mut retained) =
            (entries.maxima(length), powers(ZERO, length), vec![ZERO; length]);
        for e in 0..length {
            let kept = terms.iter().fold(ZERO, |sum, term| sum + term[2 * e][0]);
            add_multiple(&mut retained, kept * pairs[2 * e], &power);
            if e > edges {
                add_multiple(&mut omitted, tails[self.cutoff][2 * e][0] * pairs[2 * e], &power);
            }
            power = product(&power, &u);
        }
        [omitted, retained].map(|series| product(&exponential(theta, 2), &series))
    }
}

/// `Θ_k` for `k ≤ split`, and `Δ̄(τ)` for `0 ≤ τρ < 1`.
///
/// An odd power is monotone. At an even one `θ_k ≥ 0` by convexity, as the `νⱼ` have the mean `a`.
pub fn determinant_majorant<S: Storage>(
    centred: &Centred<S>,
    split: usize,
    tau: Wide,
) -> (Series, Wide) {
    let (a, two_sides) = (centred.shift.wide(), centred.model == Model::Permanent);
    let sums = |end: fn(Wide) -> Wide| {
        power_sums(&centred.spectrum.iter().map(|x| end(x + a)).collect::<Series>(), split + 2)
    };
    let (low, high, sizes) = (sums(|x| -(-x).upper()), sums(Wide::upper), sums(Wide::size));
    let (centre, copies) = (powers(a, split + 2), if two_sides { 2 } else { 1 });
    let theta = |k: usize| match k {
        _ if k < 2 || (two_sides && k % 2 == 1) => ZERO,
        _ if k % 2 == 0 => (sizes[k] * copies - centre[k] * centred.n).size(),
        _ => (low[k] - centre[k] * centred.n).size().max((high[k] - centre[k] * centred.n).size()),
    };
    let (theta, taus): (Series, _) = ((0..=split).map(theta).collect(), powers(tau, split + 2));
    let head = Wide::sum(1..split + 1, &|k| theta[k] * taus[k] / (2 * k));
    let next = (sizes[split + 1] * copies + centre[split + 1] * centred.n) * taus[split + 1];
    (theta, (head + next / (2 * (split + 1)) / (1 - tau * centred.rho)).upper().exp())
}
