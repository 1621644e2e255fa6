//! The analytic errors of the method `diagrams`, degree by degree (`proofs/diagram-ledger.md`).

use super::{Majorant, Spectral};
use crate::arith::Wide;

/// What is known about the coefficients of `Z`, and of each retained order.
#[derive(Clone)]
pub(crate) struct Orders {
    /// `gamma_k`, up to one past the last degree.
    pub moments: Vec<Wide>,
    /// `gamma_k min(O_k, H_k + sum_j I^j_k)`, up to the last degree.
    pub omitted: Vec<Wide>,
    /// `gamma_k H_k`.
    pub whole: Vec<Wide>,
    /// The sum of that past the last degree.
    pub beyond: Wide,
    /// `I^j_k`.
    pub retained: Vec<Vec<Wide>>,
}

/// The rule of one order.
#[derive(Clone)]
pub(crate) struct RuleMoments {
    /// `gamma_k` less the rule's moment, up to the last degree.
    pub defects: Vec<Wide>,
    /// The rule's moments, up to one past the last degree.
    pub moments: Vec<Wide>,
    /// [`RetainedTail::at`](super::RetainedTail::at) a `tau` that no node exceeds.
    pub retained_tail: Wide,
}

impl RuleMoments {
    /// What the order's degrees past the last add to the error.
    pub fn tail(&self) -> Wide {
        self.moments[self.defects.len()] * self.retained_tail
    }
}

impl Orders {
    /// `exact_moments` holds `gamma_k` up to `n/2`, or is `None` for an Ising model.
    pub fn new(
        spectral: &Spectral,
        exact_moments: Option<&[Wide]>,
        majorant: &Majorant,
        retained: Vec<Vec<Wide>>,
    ) -> Self {
        let last = majorant.split_degree();
        let moment = |k: usize| {
            exact_moments.map_or(Wide::ONE, |all| all.get(k).copied().unwrap_or(Wide::ZERO))
        };
        let omitted = |k: usize| {
            moment(k) * majorant.omitted[k].tighter(spectral.at(k) + majorant.retained[k])
        };
        let whole = |k: usize| moment(k) * spectral.at(k);
        Self {
            moments: (0..=last + 1).map(moment).collect(),
            omitted: (0..=last).map(omitted).collect(),
            whole: (0..=last).map(whole).collect(),
            beyond: (last + 1..exact_moments.map_or(0, <[Wide]>::len)).map(whole).sum::<Wide>()
                + spectral.series_tail(last),
            retained,
        }
    }

    pub fn last_degree(&self) -> usize {
        self.omitted.len() - 1
    }

    /// The truncation and the quadrature error of degree `k`, if it is at most the split degree.
    pub fn below_split(&self, rules: &[RuleMoments], k: usize) -> (Wide, Wide) {
        let of_order = |(rule, retained): (&RuleMoments, &Vec<Wide>)| {
            rule.defects[k].magnitude() * retained[k]
        };
        (self.omitted[k], rules.iter().zip(&self.retained).map(of_order).sum())
    }

    /// The truncation error of degree `k`, if it is above the split degree.
    pub fn above_split(&self, rules: &[RuleMoments], k: usize) -> Wide {
        self.whole[k]
            + rules
                .iter()
                .zip(&self.retained)
                .map(|(rule, retained)| rule.moments[k] * retained[k])
                .sum::<Wide>()
    }

    /// The truncation error past the last degree.
    pub fn high(&self, rules: &[RuleMoments]) -> Wide {
        self.beyond + rules.iter().map(RuleMoments::tail).sum::<Wide>()
    }

    /// The truncation and the quadrature error.
    pub fn errors(
        &self,
        rules: &[RuleMoments],
        exact_degree: usize,
        split_degree: usize,
    ) -> (Wide, Wide) {
        let above = (split_degree + 1..=self.last_degree())
            .map(|k| self.above_split(rules, k))
            .sum::<Wide>();
        let below = (exact_degree + 1..=split_degree).map(|k| self.below_split(rules, k));
        let (truncation, quadrature) =
            below.fold((above + self.high(rules), Wide::ZERO), |a, b| (a.0 + b.0, a.1 + b.1));
        (truncation.upper(), quadrature.upper())
    }
}
