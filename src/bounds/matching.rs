//! Bounds on the coefficients `m_k` of a matching polynomial, from the spectrum alone.

use malachite::Rational;

use super::Spectrum;
use super::marginals::by_marginals;
use super::series::{Series, factorials};
use crate::arith::{Enclosure, Wide};

/// The parameters `a` and `z` of `proofs/permanent-comparison.md`.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub level: Rational,
    pub point: Rational,
}

/// What the comparisons at one level share.
pub(crate) struct Comparisons {
    level: Rational,
    /// `prod_j (1 - (sigma_j - a)_+ s)^-1`.
    excess: Series,
}

/// `H_k >= |m_k|` for `k <= n/2`, by the bounds that have no parameter.
pub(crate) fn spectral_coefficients(spectrum: &Spectrum, negative_moments: &[Wide]) -> Vec<Wide> {
    let mut bounds = by_nuclear_norm(spectrum);
    if spectrum.model.is_bipartite() {
        let others = by_marginals(&spectrum.values, negative_moments);
        for ((bound, other), &moment) in bounds.iter_mut().zip(others).zip(negative_moments) {
            *bound = bound.tighter((other / moment).upper());
        }
    }
    bounds
}

/// `proofs/matching-coefficients.md`.
pub(super) fn by_nuclear_norm(spectrum: &Spectrum) -> Vec<Wide> {
    let (order, last) = (spectrum.model.order, spectrum.model.dimension() / 2);
    let bipartite = spectrum.model.is_bipartite();
    let exponent = if bipartite { Wide::ONE } else { Wide::ONE.scaled(-1) };
    let moments = Series::inverse_product(&spectrum.sizes(), exponent, last);
    let factorials = factorials(last);
    let self_power = |x: usize| Wide::from(x).powi(x as u64);
    let cauchy = |j: usize| self_power(order) / (self_power(j) * self_power(order - j));
    let bound = |k: usize| {
        let front = if bipartite { cauchy(k) } else { cauchy(2 * k).sqrt() };
        (front * factorials[k] * moments.0[k] / Wide::from(last).powi(k as u64)).upper()
    };
    (0..=last).map(bound).collect()
}

impl Comparisons {
    /// The level is not negative.
    pub fn new(spectrum: &Spectrum, level: Rational) -> Self {
        let threshold = Wide::rational(&level, 53);
        let above: Vec<_> =
            spectrum.values.iter().map(|&sigma| (sigma - threshold).upper()).collect();
        let above: Vec<_> = above.into_iter().filter(|excess| !(-*excess).is_positive()).collect();
        Self { level, excess: Series::inverse_product(&above, Wide::ONE, spectrum.model.order) }
    }

    /// `B(z) >= gamma_k |m_k| z^k` (`proofs/permanent-comparison.md`, part 2). Unknown unless `0 < z <= 1/a`.
    pub fn at(&self, point: &Rational) -> Wide {
        let product = point * &self.level;
        if *point <= 0 || product > 1 {
            return Wide::UNKNOWN;
        }
        let order = self.excess.0.len() - 1;
        let rate = Wide::rational(&product, 53) * Wide::from(order);
        let (z, rest) =
            (Wide::rational(point, 53), Wide::rational(&(Rational::from(1) - product), 53));
        // `reference` runs through the coefficients of `e^(mzas) / (1 - (1 - za)s)`.
        let (mut poisson, mut reference, mut sum) = (Wide::ONE, Wide::ONE, self.excess.0[order]);
        for j in 1..=order {
            poisson = poisson * rate / Wide::from(j);
            reference = reference * rest + poisson;
            sum = sum * z + self.excess.0[order - j] * reference;
        }
        sum.upper()
    }
}
