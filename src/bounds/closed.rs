//! A closed majorant for the retained sets (`proofs/closed-majorant.md`).

use super::Survey;
use super::diagrams::order_weights;
use crate::arith::{Enclosure, Wide};
use crate::expansion::Model;

/// Bounds on the retained sum, and on its derivative, where every entry of `K` is at most `c`.
pub(super) struct Closed {
    pub value: Wide,
    pub slope: Wide,
}

/// The terms that a formula keeps.
#[derive(Clone)]
pub(crate) enum Retained {
    /// The sets below a cutoff.
    Sets(usize),
    /// The diagrams of one order: the coefficients of `M_j` (`proofs/diagram-majorant.md`).
    Diagrams(Vec<Wide>),
}

impl Retained {
    pub fn of_order(model: Model, order: usize) -> Self {
        Self::Diagrams(order_weights(model, order))
    }

    pub(super) fn closed(&self, model: Model, c: Wide) -> Closed {
        match self {
            Self::Sets(cutoff) => Closed::new(model, *cutoff, c),
            Self::Diagrams(weights) => {
                let start = Closed { value: Wide::ZERO, slope: Wide::ZERO };
                let horner = |sum: Closed, &weight| Closed {
                    value: sum.value * c + weight,
                    slope: sum.slope * c + sum.value,
                };
                weights.iter().rev().fold(start, horner)
            }
        }
    }
}

impl Closed {
    /// Unknown unless `(R - 1) c < 1`.
    pub fn new(model: Model, cutoff: usize, c: Wide) -> Self {
        if !(c.is_known() && (Wide::from(cutoff - 1) * c).is_below(Wide::ONE)) {
            return Self { value: Wide::UNKNOWN, slope: Wide::UNKNOWN };
        }
        let (mut value, mut slope, mut sets) = (Wide::ONE, Wide::ZERO, Wide::ONE);
        for s in 1..cutoff {
            let (size, least_edges) =
                (Wide::from(s), (model.factor().vanishing_order() * s).div_ceil(2));
            sets = sets * Wide::from(model.dimension()) / size;
            let outer = c + (Wide::ONE / size - c) / Wide::from(3_i64);
            let (ratio, gap) = (c / outer, Wide::ONE - size * outer);
            let envelope = sets * (size.square().scaled(1) * outer / gap).exp() / gap.sqrt();
            let leading = envelope * ratio.powi(least_edges as u64 - 1);
            value += leading * ratio;
            slope += leading * Wide::from(least_edges) / (outer - c);
        }
        Self { value: value.upper(), slope: slope.upper() }
    }
}

/// Cauchy's estimate for the degrees of the retained series above the split degree.
pub(crate) struct RetainedTail<'a> {
    survey: &'a Survey,
    retained: Retained,
    half_traces: Vec<Wide>,
    next_half_trace: Wide,
}

impl<'a> RetainedTail<'a> {
    pub fn new(survey: &'a Survey, retained: Retained, split_degree: usize) -> Self {
        let half_traces = survey.half_traces(split_degree);
        Self {
            survey,
            retained,
            half_traces,
            next_half_trace: survey.spectrum.half_absolute_trace(split_degree + 1),
        }
    }

    /// For `x <= tau`, the high degrees add up to at most this times `x^(k* + 1)`.
    /// Unknown unless `tau rho < 1` and `(R - 1) u(tau) < 1`.
    pub fn at(&self, tau: Wide) -> Wide {
        let entry = self.survey.largest_entry(tau);
        if !entry.is_known() {
            return Wide::UNKNOWN;
        }
        let sets = self.retained.closed(self.survey.model(), entry).value;
        let next = self.half_traces.len();
        let rest = self.next_half_trace / (Wide::from(next) * (Wide::ONE - tau * self.survey.norm));
        let terms = self.half_traces.iter().enumerate().skip(1).rev();
        let logarithm =
            terms.fold(rest, |sum, (k, &trace)| sum * tau + trace / Wide::from(k)) * tau;
        (logarithm.exp() * sets / tau.powi(next as u64)).upper()
    }
}
