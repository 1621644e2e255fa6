//! Power series cut off at a fixed length.

use super::threads;
use super::wide::{ONE, Wide, ZERO};

pub type Series = Vec<Wide>;

/// `1, x, x², …`, to `length` terms.
pub fn powers(x: Wide, length: usize) -> Series {
    std::iter::successors(Some(ONE), |power| Some(power * x)).take(length).collect()
}

/// Adds `factor · terms`, as far as both reach.
pub fn add_multiple(sum: &mut [Wide], factor: Wide, terms: &[Wide]) {
    if !factor.0.is_zero() {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum = *sum + factor * term);
    }
}

/// Adds `ab`.
pub fn add_product(sum: &mut [Wide], a: &[Wide], b: &[Wide]) {
    (0..sum.len()).zip(a).for_each(|(k, &a)| add_multiple(&mut sum[k..], a, b));
}

/// As long as `a`.
pub fn product(a: &[Wide], b: &[Wide]) -> Series {
    let mut sum = vec![ZERO; a.len()];
    add_product(&mut sum, a, b);
    sum
}

/// `Σⱼ valueⱼᵏ` for `k < length`.
pub fn power_sums(values: &[Wide], length: usize) -> Series {
    let chunks: Vec<_> = values.chunks(64).collect();
    let partial = threads::map(chunks.len(), 10.0 * (values.len() * length) as f64, |chunk| {
        let mut sums = vec![ZERO; length];
        chunks[chunk].iter().for_each(|&x| add_multiple(&mut sums, ONE, &powers(x, length)));
        sums
    });
    (0..length).map(|k| Wide::sum(0..partial.len(), &|chunk| partial[chunk][k])).collect()
}

/// `exp(Σ_{k≥1} p_k xᵏ/(divisor · k))`. From power sums, that is `Π (1 − valueⱼ x)^(−1/divisor)`.
pub fn exponential(p: &[Wide], divisor: usize) -> Series {
    let mut series = vec![ONE];
    for k in 1..p.len() {
        series.push((1..=k).fold(ZERO, |sum, i| sum + p[i] * series[k - i]) / (divisor * k));
    }
    series
}
