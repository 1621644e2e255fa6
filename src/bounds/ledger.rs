//! The three analytic error terms, as absolute errors in `Q` (`proofs/ledger.md`).

use super::{CircleBound, Majorant};
use crate::arith::{Enclosure, Multi, Wide};
use crate::expansion::{Density, Gamma, Node, Rule, rule_moments};

/// Bounds `H_k >= |m_k|` from the spectrum.
pub(crate) enum Spectral {
    /// Up to the degree of the matching polynomial.
    Polynomial(Vec<Wide>),
    Circles(Vec<CircleBound>),
}

/// All that is known about the coefficients of `Z` and of `Z - Z_R`.
pub(crate) struct Coefficients {
    /// Bounds on `|m_k - m_(k,R)|` up to the split degree. Empty when nothing is truncated.
    pub omitted: Vec<Wide>,
    /// `mu_k >= |m_k|` up to the degree of the matching polynomial. Empty for an Ising model.
    pub sizes: Vec<Wide>,
    /// For an Ising model, bounds the sum of `|m_k|` past the split degree.
    series_tail: Wide,
}

pub(crate) struct RuleErrors {
    pub gamma_tail: Wide,
    pub quadrature: Wide,
}

impl Spectral {
    /// For an Ising model, bounds the sum of `|m_k|` over `k > last`. Zero for a polynomial.
    pub fn series_tail(&self, last: usize) -> Wide {
        match self {
            Self::Polynomial(_) => Wide::ZERO,
            Self::Circles(circles) => {
                circles.iter().map(|circle| circle.tail(last)).fold(Wide::UNKNOWN, Wide::tighter)
            }
        }
    }

    pub fn at(&self, k: usize) -> Wide {
        match self {
            Self::Polynomial(bounds) => bounds.get(k).copied().unwrap_or(Wide::ZERO),
            Self::Circles(circles) => {
                circles.iter().map(|c| c.coefficient(k)).fold(Wide::UNKNOWN, Wide::tighter)
            }
        }
    }
}

impl Coefficients {
    /// Without a majorant, the cutoff is above the dimension.
    pub fn new(spectral: &Spectral, majorant: Option<&Majorant>) -> Self {
        let mut sizes =
            if let Spectral::Polynomial(bounds) = spectral { bounds.clone() } else { Vec::new() };
        let series_tail =
            majorant.map_or(Wide::ZERO, |majorant| spectral.series_tail(majorant.split_degree()));
        let pairs = majorant
            .into_iter()
            .flat_map(|majorant| majorant.omitted.iter().zip(&majorant.retained));
        let mut omitted = Vec::new();
        for (k, (&by_diagrams, &retained)) in pairs.enumerate() {
            omitted.push(by_diagrams.tighter(spectral.at(k) + retained));
            if let Some(size) = sizes.get_mut(k) {
                *size = size.tighter(by_diagrams + retained);
            }
        }
        Self { omitted, sizes, series_tail }
    }

    /// The last moment of the rule that [`Self::truncation`] reads.
    pub fn last_moment(&self) -> usize {
        self.omitted.len().max(self.sizes.len())
    }

    /// The truncation error up to the split degree, and above it. `retained_tail` is
    /// [`RetainedTail::at`](super::RetainedTail::at) a `tau` that no node exceeds.
    pub fn truncation(&self, rule_moments: &[Wide], retained_tail: Wide) -> (Wide, Wide) {
        if self.omitted.is_empty() {
            return (Wide::ZERO, Wide::ZERO);
        }
        let weighted = |bounds: &[Wide], from: usize| -> Wide {
            bounds.iter().zip(rule_moments).skip(from).map(|(&bound, &moment)| bound * moment).sum()
        };
        let next = self.omitted.len();
        let high =
            weighted(&self.sizes, next) + self.series_tail + rule_moments[next] * retained_tail;
        (weighted(&self.omitted, 0).upper(), high.upper())
    }

    /// `proofs/gamma-average.md`, part 3. The nodes have `bits` bits, as `gamma_k` and the rule's
    /// moments agree to many digits.
    pub fn rule_errors(
        &self,
        gamma: Gamma,
        rule: &Rule,
        nodes: &[Node<Multi>],
        bits: u32,
    ) -> RuleErrors {
        let exact: Vec<Multi> = gamma.negative_moments(bits);
        let approximate = rule_moments(nodes, gamma.moments, bits);
        let density = gamma.rough_density();
        let (from, to) = (Wide::rational(&rule.from, 53), Wide::rational(&rule.to, 53));
        let (below, above) =
            (gamma_tails(gamma, &density, from, false), gamma_tails(gamma, &density, to, true));
        let (mut gamma_tail, mut quadrature) = (Wide::ZERO, Wide::ZERO);
        for (k, &size) in self.sizes.iter().enumerate() {
            let tail = exact[k].to_wide().tighter(below[k] + above[k]);
            gamma_tail += tail * size;
            quadrature +=
                ((exact[k].clone() - &approximate[k]).to_wide().magnitude() + tail) * size;
        }
        RuleErrors { gamma_tail: gamma_tail.upper(), quadrature: quadrature.upper() }
    }
}

/// Bounds `E[U^-k; U beyond end]` by `p(end) end^(1-k) / slope`, for each `k`; unknown where the
/// slope has the wrong sign (`proofs/gamma-average.md`, part 2).
pub(crate) fn gamma_tails(
    gamma: Gamma,
    density: &Density<Wide>,
    end: Wide,
    upwards: bool,
) -> Vec<Wide> {
    let rate: Wide = gamma.rate(53);
    let (mut height, inverse) = (density.at(&end) * end, Wide::ONE / end);
    let rising = rate + Wide::ONE - rate * end;
    let tail = |k: usize| {
        let slope = if upwards { Wide::from(k) - rising } else { rising - Wide::from(k) };
        let bound = if slope.is_positive() { height / slope } else { Wide::UNKNOWN };
        height *= inverse;
        bound
    };
    (0..=gamma.moments).map(tail).collect()
}
