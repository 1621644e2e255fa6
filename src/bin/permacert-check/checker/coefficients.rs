//! Bounds `H_k ≥ |m_k|` from the spectrum.

use super::big::Big;
use super::centre::Centred;
use super::gamma::exact_moments;
use super::json::{Json, Object};
use super::number::Exact;
use super::problem::Model;
use super::series::{Series, exponential, power_sums, powers};
use super::storage::Storage;
use super::verdict::{Result, require};
use super::wide::{ONE, Wide, ZERO, falling_midpoints};
use num_bigint::BigInt;

/// The part of a witness that steers these bounds.
#[derive(Default)]
pub struct Hints {
    /// Each a level and a point.
    pub comparisons: Vec<[Exact; 2]>,
    /// Each a radius and two offsets.
    circles: Vec<(Exact, Vec<Exact>)>,
}

impl Hints {
    pub fn read(model: Model, witness: &mut Object) -> Result<Self> {
        let comparison = |item: &mut Object| Ok([item.exact("level")?, item.exact("point")?]);
        let circle = |item: &mut Object| {
            Ok((item.exact("radius")?, item.take("offsets")?.list(2..=2, Json::exact)?))
        };
        let mut hints = Self::default();
        if model == Model::Permanent {
            hints.comparisons =
                witness.take("comparisons")?.list(0..=32, |x| x.fields(comparison))?;
        } else if model == Model::Ising {
            hints.circles = witness.take("circles")?.list(0..=32, |x| x.fields(circle))?;
        }
        Ok(hints)
    }

    /// `H_k`, at least up to `split`; and a bound on the sum of the `|m_k|` beyond that list.
    pub fn bounds<S: Storage>(&self, centred: &Centred<S>, split: usize) -> Result<(Series, Wide)> {
        let mut bounds = match centred.model {
            Model::Permanent => permanent(&centred.spectrum, &self.comparisons)?,
            Model::Hafnian => hafnian(&centred.spectrum),
            Model::Ising => {
                return ising(&centred.spectrum, centred.shift.wide(), &self.circles, split);
            }
        };
        bounds.resize(bounds.len().max(split + 1), ZERO);
        Ok((bounds, ZERO))
    }
}

/// `C_{n,j} = nⁿ / (jʲ (n−j)^(n−j))`.
fn cauchy_constant(n: usize, j: usize) -> Wide {
    Wide::of(n).pow(n) / (Wide::of(j).pow(j) * Wide::of(n - j).pow(n - j))
}

/// `|m_k| ≤ √C_{n,2k} (2/n)ᵏ k! [sᵏ] Π (1 − |νⱼ|s)^(−1/2)` (proofs/matching-coefficients.md).
fn hafnian(eigenvalues: &[Wide]) -> Series {
    let (n, sizes): (_, Series) =
        (eigenvalues.len(), eigenvalues.iter().map(|x| x.size()).collect());
    let (mut bounds, mut factor) = (exponential(&power_sums(&sizes, n / 2 + 1), 2), ONE);
    for (k, bound) in bounds.iter_mut().enumerate().skip(1) {
        factor = factor * (2 * k) / n;
        *bound = *bound * factor * cauchy_constant(n, 2 * k).root(2);
    }
    bounds
}

/// The least of `C_{m,k} (k!/mᵏ) h_k(σ)` (proofs/matching-coefficients.md), the marginals, and
/// each `𝔅/(zᵏ γ_k)` (proofs/permanent-comparison.md). Part 1 there gives `m₁ = 0`, and at other
/// degrees is never below the marginals.
pub fn permanent(sigma: &[Wide], comparisons: &[[Exact; 2]]) -> Result<Series> {
    let (m, mut factor, mut q) = (sigma.len(), ONE, vec![ONE, ZERO]);
    (1..m).for_each(|k| q.push((q[k] * (2 * k) + q[k - 1] * (m - k + 1)) / (k + 1)));
    let gamma: &Series =
        &exact_moments(Model::Permanent, 2 * m, 0, 128).iter().map(Big::wide).collect();
    let mut bounds = exponential(&power_sums(sigma, m + 1), 1);
    for k in 1..=m {
        factor = factor * k / m;
        bounds[k] = bounds[k] * factor * cauchy_constant(m, k);
    }
    bounds[1] = ZERO;
    marginals(sigma, &q, gamma, &mut bounds);
    for [level, point] in comparisons {
        let valid =
            !level.is_negative() && point.is_positive() && level.times(point) <= Exact::int(1);
        require(valid, "comparison", "it needs a ≥ 0, z > 0 and za ≤ 1")?;
        let (a, z) = (level.ball(128), point.ball(128));
        let (rest, a, z) = ((1 - &a * &z).wide().positive_part(), a.wide(), z.wide());
        let excess = sigma.iter().map(|x| z * (x - a).positive_part()).filter(|x| !x.0.is_zero());
        let mut sums = power_sums(&excess.chain([rest]).collect::<Series>(), m + 1);
        sums[1] = sums[1] + z * a * m;
        let whole = exponential(&sums, 1)[m];
        for (k, power) in powers(z, m + 1).iter().enumerate() {
            bounds[k] = bounds[k].min(whole / (power * gamma[k]));
        }
    }
    Ok(bounds)
}

/// Lowers the bounds to those of proofs/permanent-marginals.md.
fn marginals(sigma: &[Wide], q: &[Wide], gamma: &[Wide], bounds: &mut [Wide]) {
    let m = sigma.len();
    let leading = &falling_midpoints(sigma.iter().map(|x| x.upper()))[..m - 1];
    let roots: Series = leading.iter().map(|x| x.root(2)).collect();
    let (sums, root_sums) = (power_sums(leading, m + 1), power_sums(&roots, 2 * m.min(64) + 1));
    for k in 2..=m {
        bounds[k] = bounds[k].min(q[k] * sums[k] / (gamma[k] * (m - 1)));
        if m >= 4 && k <= 64 {
            let [n0, n1, n2] = [0, 1, 2].map(|t| remaining_matchings(m as i64, k as i64 - 2, t));
            let [of_t, of_f, of_g] =
                [&n0 - &n1 * 2 + &n2, (&n0 - &n1) * 2 + &n2, n1 * 8 - n0 * 6 - n2 * 2]
                    .map(|factor| Wide::from_integer(&factor));
            let (t, f) = (root_sums[k].pow(2), root_sums[2 * k]);
            let most = t * of_t + f * of_f + (t / m * of_g).max(f * of_g);
            bounds[k] = bounds[k].min(most / (Wide::of(m).pow(k - 2) * (k * (k - 1))));
        }
    }
}

/// `mʲ N_t` for `j = k − 2`. Each term of the sum is an integer, and follows from the one before.
fn remaining_matchings(m: i64, j: i64, t: i64) -> BigInt {
    let mut term = (0..j).fold(BigInt::from(1), |term, i| term * -(m - 2 - i).pow(2) / (i + 1));
    (0..j).fold(term.clone(), |sum, i| {
        term = &term * (-m * (m - 4 + t - i) * (j - i)) / ((i + 1) * (m - 2 - i).pow(2));
        sum + &term
    })
}

/// `ln ψ ≤ −cn/2 − ½ Σ ln(1 − (λⱼ + c)₊)`, where `ψ` is the mean of `exp(σᵀAσ/2)` and `A` has the
/// eigenvalues `λⱼ` (proofs/ising-coefficients.md).
pub fn gaussian_bound(eigenvalues: &[Wide], offset: Wide, step: &'static str) -> Result<Wide> {
    let rooms: Series = eigenvalues.iter().map(|x| 1 - (x + offset).positive_part()).collect();
    require(rooms.iter().all(|room| ZERO.below(room)), step, "an offset is too large")?;
    let determinant = rooms.iter().fold(ONE, |product, room| product * room);
    Ok((-(offset * rooms.len() + determinant.ln()) / 2).upper())
}

/// The least `𝔅/rᵏ` for each `k ≤ split`, and the least `𝔅 r^(−split)/(r − 1)`. The eigenvalues are
/// those of `B = (1 − a)J`, so that `x_± λⱼ = ±r λⱼ(B)/(1 ∓ ar)`.
pub fn ising(
    eigenvalues: &[Wide],
    a: Wide,
    circles: &[(Exact, Vec<Exact>)],
    split: usize,
) -> Result<(Series, Wide)> {
    require(!circles.is_empty(), "circle", "there is none")?;
    let (mut bounds, mut tail) = (vec![Wide::undefined(); split + 1], Wide::undefined());
    for (radius, offsets) in circles {
        let r = radius.ball(128).wide();
        require(ONE.below(r) && (r * a).below(1), "circle", "it needs r > 1 and ra < 1")?;
        let end = |x: Wide, offset: &Exact| {
            let scaled: Series = eigenvalues.iter().map(|value| value * x / (1 - a * x)).collect();
            gaussian_bound(&scaled, offset.ball(128).wide(), "circle")
        };
        let most = end(r, &offsets[0])?.max(end(-r, &offsets[1])?).exp();
        let powers = powers(r, split + 1);
        bounds.iter_mut().zip(&powers).for_each(|(bound, power)| *bound = bound.min(most / power));
        tail = tail.min(most / (powers[split] * (r - 1)));
    }
    Ok((bounds, tail))
}
