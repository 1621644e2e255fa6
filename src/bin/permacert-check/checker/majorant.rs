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

/// Which graphs a detailed table counts.
#[derive(Clone, Copy)]
pub enum Graphs {
    /// Those of `V[e]`, with `R` vertices or more.
    Omitted,
    /// Those of `Ṽ[s, e]` (proofs/diagram-majorant.md) with `e − s` in this range. `R` must be 1.
    Orders(usize, usize),
}

/// `κ_D/D!` for `D ≤ top`: the coefficients of `ln g`. For `ln cosh`, by `tanh' = 1 − tanh²`.
pub fn cumulants(model: Model, top: usize) -> Series {
    let mut slope = vec![ZERO, ONE];
    for k in 2..top {
        let square = Wide::sum(0..k, &|i| slope[i] * slope[k - 1 - i]);
        slope.push(if model == Model::Ising {
            -square / k
        } else if k % 2 == 0 {
            ONE
        } else {
            -ONE
        });
    }
    (0..=top).map(|d| if d < 3 { ZERO } else { slope[d - 1] / d }).collect()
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
pub fn terms_and_tails(a: &Graded, cutoff: usize) -> (Vec<Graded>, Vec<Graded>) {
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
    pub fn least_degree(self) -> usize {
        if self.model == Model::Ising { 4 } else { 3 }
    }

    /// The number of indices on a side.
    fn side(self) -> usize {
        if self.model == Model::Permanent { self.n / 2 } else { self.n }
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
    fn detailed_table(self, graphs: Graphs, cap: usize, edges: usize) -> Table {
        let (top, two_sides) = (2 * edges, self.model == Model::Permanent);
        let (f, most) = match graphs {
            Graphs::Omitted => (scalar_coefficients(self.model, top), self.cutoff),
            _ => (cumulants(self.model, top).into_iter().map(Wide::size).collect(), edges + 1),
        };
        let (pairs, choose, indices) = (pairings(top), binomials(top), self.side());
        let vertex = |d: usize, j: usize| {
            f[d] * usize::from(d <= cap) * indices * choose[d][2 * j] * pairs[2 * j]
        };
        let a = (0..=top).map(|d| (0..=d / 2).map(|j| vertex(d, j)).collect()).collect();
        let (terms, tails) = terms_and_tails(&a, most);
        // Pairs of series, one for each side, whose products add up to H.
        let products = |e: usize| -> Vec<(&Graded, &Graded)> {
            let Graphs::Orders(least, greatest) = graphs else {
                let rest = terms.iter().zip(tails.iter().rev()).filter(|_| two_sides);
                return rest
                    .chain([(&tails[most], if two_sides { &tails[0] } else { &terms[0] })])
                    .collect();
            };
            let sizes = (0..=e).filter(|s| (least..=greatest).contains(&(e - s)));
            let splits =
                sizes.flat_map(|s| (0..=if two_sides { s } else { 0 }).map(move |t| (s - t, t)));
            splits.map(|(s, t)| (&terms[s], &terms[t])).collect()
        };
        let row = |e: usize| {
            // The coefficient of λʲ yʳ y'ᵗ, where r + t + 2j = 2e, stands at [j][r].
            let mut legs: Vec<Series> = (0..=e).map(|j| vec![ZERO; 2 * (e - j) + 1]).collect();
            for ((left, right), d) in
                products(e).into_iter().flat_map(|p| (0..=2 * e).map(move |d| (p, d)))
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

    /// `Σ V[e]` or `Σ Ṽ[s, e]` over `first ≤ e ≤ edges`, as a series in `x`.
    pub fn detailed(
        self,
        graphs: Graphs,
        entries: &EntrySeries,
        [first, edges]: [usize; 2],
        length: usize,
    ) -> Series {
        let (mut total, mut below, edges) =
            (vec![ZERO; length], None::<Table>, edges.min(length - 1));
        for mean in 0..=MAXIMUM {
            let p = EXPONENTS.get(mean).copied();
            let table = self.detailed_table(graphs, p.unwrap_or(usize::MAX), edges);
            // A graph of this class has a vertex above the last cap, and R − 1 others.
            let highest = mean.checked_sub(1).map_or(0, |last| EXPONENTS[last] + 1);
            let fewest = (highest + self.least_degree() * (self.cutoff - 1)).div_ceil(2).max(first);
            let [b, mut c, d] = entries.series(mean, length);
            if let Graphs::Orders(..) = graphs {
                let whole = |c: Wide, d: Wide, p| (c.pow(p) + d.pow(p) / self.side()).root(p);
                c.iter_mut()
                    .zip(&d)
                    .for_each(|(c, &d)| *c = p.map_or(c.max(d), |p| whole(*c, d, p)));
            }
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

    /// `O/Δ` without its terms `e < first`, and `I/Δ`, with `e₀ = edges`.
    pub fn majorants(
        self,
        entries: &EntrySeries,
        [first, edges]: [usize; 2],
        length: usize,
    ) -> [Series; 2] {
        let (f, pairs) = (scalar_coefficients(self.model, 2 * length), pairings(2 * length));
        let (terms, tails) =
            terms_and_tails(&f.iter().map(|f| vec![f * self.n]).collect(), self.cutoff);
        let mut omitted = self.detailed(Graphs::Omitted, entries, [first, edges], length);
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
        [omitted, retained]
    }

    /// `e_J`: the most edges that a diagram of this order has.
    pub fn most_edges(self, order: usize) -> usize {
        self.least_degree() * order / (self.least_degree() - 2)
    }

    /// `M_j(c)` and `M_j'(c)` of proofs/diagram-majorant.md.
    pub fn polynomial(self, order: usize, c: Wide) -> (Wide, Wide) {
        let (edges, c) = (self.most_edges(order), c.size());
        let vertex =
            cumulants(self.model, 2 * edges).iter().map(|x| vec![x.size() * self.n]).collect();
        let (terms, pairs) = (terms_and_tails(&vertex, edges + 1).0, pairings(2 * edges));
        let factor = |e: usize| terms[e - order][2 * e][0] * pairs[2 * e];
        let slope = Wide::sum(order + 1..edges + 1, &|e| factor(e) * c.pow(e - 1) * e);
        (Wide::sum(order..edges + 1, &|e| factor(e) * c.pow(e)), slope)
    }
}

/// `Δ` up to the degree `split`, and `Δ̄(τ)` for `0 ≤ τρ < 1`.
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
        _ if k.is_multiple_of(2) => (sizes[k] * copies - centre[k] * centred.n).size(),
        _ => (low[k] - centre[k] * centred.n).size().max((high[k] - centre[k] * centred.n).size()),
    };
    let (theta, taus): (Series, _) = ((0..=split).map(theta).collect(), powers(tau, split + 2));
    let head = Wide::sum(1..split + 1, &|k| theta[k] * taus[k] / (2 * k));
    let next = (sizes[split + 1] * copies + centre[split + 1] * centred.n) * taus[split + 1];
    (
        exponential(&theta, 2),
        (head + next / (2 * (split + 1)) / (1 - tau * centred.rho)).upper().exp(),
    )
}
