//! What both expansions choose alike: how far to carry the majorant, and the point `tau` for the rest.

use malachite::Rational;

use super::Precision;
use super::heuristics::{last_where, rank, short, witness_norm};
use super::parameters::{Analysis, HIGHEST_SPLIT};
use crate::arith::{Enclosure, Wide};
use crate::bounds::{Majorant, Retained, RetainedTail, Survey};
use crate::expansion::Model;

const SPLIT_DEGREES: [usize; 10] = [14, 22, 34, 50, 72, 104, 150, 220, 340, HIGHEST_SPLIT];
/// Detailed tables cost the fourth power of their edges, so they start at this size.
const USUAL_EDGES: usize = 20;

/// What a plan aims at, as absolute errors in `Q`.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub target: Wide,
    /// Rounding hides anything smaller.
    pub floor: Wide,
    /// An error this large says nothing.
    pub useless: Wide,
    pub nodes: Option<usize>,
    pub most_nodes: usize,
}

impl Goal {
    pub fn new(analysis: &Analysis, radius: Option<f64>, precision: Precision) -> Self {
        let value = Wide::point(analysis.survey.spectrum.estimate_of_value().clamp(1e-300, 1e300));
        let target = radius.map_or(Wide::ZERO, |radius| value * Wide::point(0.9 * radius.tanh()));
        let floor = value * precision.unit_roundoff().scaled(6);
        Self { target, floor, useless: value.scaled(10), nodes: None, most_nodes: 0 }
    }
}

/// A plan made with one majorant.
pub(super) struct Trial<P> {
    pub plan: P,
    pub majorant: Majorant,
    /// The truncation error at each degree of the majorant, and above those.
    pub omitted: Vec<Wide>,
    pub high: Wide,
    pub rule_error: Wide,
    pub error: Wide,
}

/// Raises the majorant's degree until the degrees above it stop mattering. Then, if the coarse tables
/// matter, it extends the detailed ones over them. `attempt` takes the degree and the detailed edges;
/// the omitted graphs start at about `first_size` vertices.
pub(super) fn settle<P>(
    model: Model,
    first_size: usize,
    goal: &Goal,
    attempt: impl Fn(usize, usize) -> Option<Trial<P>>,
) -> Option<P> {
    let most_edges =
        (model.dimension() / 2 + 2 * first_size).min(if model.is_bipartite() { 56 } else { 100 });
    let allowed =
        |&degree: &usize| degree > 2 * first_size && degree <= 100 + 4 * model.dimension();
    let mut last = None;
    for degree in SPLIT_DEGREES.into_iter().filter(allowed) {
        let trial = attempt(degree, USUAL_EDGES.min(most_edges))?;
        // What no larger table would remove.
        let detailed: Wide =
            trial.omitted.iter().take(trial.majorant.detailed_edges + 1).copied().sum();
        let level = (detailed + goal.floor + trial.rule_error.scaled(-4)).scaled(-6);
        let hopeless_or_done = trial.error.is_below(goal.target) || goal.useless.is_below(detailed);
        let finished = hopeless_or_done || trial.high.is_below(level);
        let matters = |&k: &usize| {
            level.scaled(-3).is_below(trial.majorant.coarse[k].tighter(trial.omitted[k]))
        };
        let wanted_edges = (0..=degree).rfind(matters).filter(|_| !hopeless_or_done).unwrap_or(0);
        last = Some((trial, degree, wanted_edges.min(most_edges)));
        if finished {
            break;
        }
    }
    let (trial, degree, edges) = last?;
    let refined = (edges > trial.majorant.detailed_edges).then(|| attempt(degree, edges)).flatten();
    Some(refined.filter(|refined| rank(refined.error) < rank(trial.error)).unwrap_or(trial).plan)
}

/// The bound on a retained tail, with the `tau` that minimises it.
pub(super) struct BestTail<'a> {
    tail: RetainedTail<'a>,
    tau: Rational,
    value: Wide,
}

impl<'a> BestTail<'a> {
    pub fn new(
        survey: &'a Survey,
        retained: Retained,
        degree: usize,
        convergence_radius: f64,
    ) -> Self {
        let tail = RetainedTail::new(survey, retained, degree);
        let ln_at = |ln_tau: f64| rank(tail.at(Wide::point(ln_tau.exp())));
        let end = convergence_radius.ln();
        let best = last_where(0.0, end, |ln_tau| ln_at(ln_tau + end * 1e-4) < ln_at(ln_tau));
        let tau = Rational::from(1) + short(best.exp_m1(), 4);
        Self { value: tail.at(Wide::rational(&tau, 53)), tail, tau }
    }

    /// The best `tau` above `largest`, and the bound there.
    pub fn covering(&self, largest: Wide) -> (Rational, Wide) {
        if largest.is_below(Wide::rational(&self.tau, 53)) {
            return (self.tau.clone(), self.value);
        }
        let tau = short(largest.estimate() * 1.0001, 6);
        let at = Wide::rational(&tau, 53);
        (tau, if largest.is_below(at) { self.tail.at(at) } else { Wide::UNKNOWN })
    }
}

/// Just under the largest `tau` with `tau rho < 1` and `(R - 1) u(tau) < 1`, if that is above 1.
pub(super) fn convergence_radius(survey: &Survey, cutoff: usize) -> Option<f64> {
    let converges = |ln_tau: f64| {
        let entry = survey.largest_entry(Wide::point(ln_tau.exp()));
        entry.is_known() && (entry * Wide::from(cutoff - 1)).is_below(Wide::ONE)
    };
    let ln_radius = last_where(0.0, -witness_norm(survey.norm).ln(), converges);
    (ln_radius > 1e-4).then(|| (0.999 * ln_radius).exp())
}
