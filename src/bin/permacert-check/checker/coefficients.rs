//! Bounds `H_k ≥ |m_k|` from the spectrum.

use super::number::Exact;
use super::series::{Series, exponential, power_sums, powers};
use super::verdict::{Result, require};
use super::wide::{ONE, Wide, ZERO, largest};

pub struct Comparison {
    pub level: Exact,
    pub point: Exact,
}

pub struct Circle {
    pub radius: Exact,
    pub offsets: Vec<Exact>,
}

/// `C_{n,j} = nⁿ / (jʲ (n−j)^(n−j))`.
fn cauchy_constant(n: usize, j: usize) -> Wide {
    Wide::of(n).pow(n) / (Wide::of(j).pow(j) * Wide::of(n - j).pow(n - j))
}

/// `|m_k| ≤ √C_{n,2k} (2/n)ᵏ k! [sᵏ] Π (1 − |νⱼ|s)^(−1/2)` (proofs/matching-coefficients.md).
pub fn hafnian(eigenvalues: &[Wide]) -> Series {
    let (n, sizes): (_, Series) =
        (eigenvalues.len(), eigenvalues.iter().map(|x| x.size()).collect());
    let (mut bounds, mut factor) = (exponential(&power_sums(&sizes, n / 2 + 1), 2), ONE);
    for (k, bound) in bounds.iter_mut().enumerate().skip(1) {
        factor = factor * (2 * k) / n;
        *bound = *bound * factor * cauchy_constant(n, 2 * k).root(2);
    }
    bounds
}

/// The least of `C_{m,k} (k!/mᵏ) h_k(σ)` (proofs/matching-coefficients.md), and of `ρᵏ q_k/γ_k` and
/// each `𝔅/(zᵏ γ_k)` (proofs/permanent-comparison.md).
pub fn permanent(sigma: &[Wide], gamma: &[Wide], comparisons: &[Comparison]) -> Result<Series> {
    let (m, mut factor, mut q) = (sigma.len(), ONE, vec![ONE, ZERO]);
    (1..m).for_each(|k| q.push((q[k] * (2 * k) + q[k - 1] * (m - k + 1)) / (k + 1)));
    let rho = powers(largest(sigma.iter().copied()), m + 1);
    let mut bounds = exponential(&power_sums(sigma, m + 1), 1);
    for k in 1..=m {
        factor = factor * k / m;
        bounds[k] = (bounds[k] * factor * cauchy_constant(m, k)).min(rho[k] * q[k] / gamma[k]);
    }
    for Comparison { level, point } in comparisons {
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
    circles: &[Circle],
    split: usize,
) -> Result<(Series, Wide)> {
    require(!circles.is_empty(), "circle", "there is none")?;
    let (mut bounds, mut tail) = (vec![Wide::undefined(); split + 1], Wide::undefined());
    for Circle { radius, offsets } in circles {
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
