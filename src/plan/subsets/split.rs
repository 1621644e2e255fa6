//! The choice of the split degree, and of the point `tau`, for one cutoff.

use malachite::Rational;

use super::Precision;
use super::heuristics::{last_where, rank, short};
use super::parameters::{Analysis, HIGHEST_SPLIT};
use super::quadrature;
use crate::arith::{Enclosure, Wide};
use crate::bounds::{Coefficients, Majorant, RetainedTail, Survey};
use crate::expansion::Rule;

const SPLIT_DEGREES: [usize; 10] = [14, 22, 34, 50, 72, 104, 150, 220, 340, HIGHEST_SPLIT];
/// Detailed tables cost the fourth power of their edges, so they start at this size.
const USUAL_EDGES: usize = 20;
/// Without a cutoff to limit it, a node's series may converge this slowly.
const SLOWEST_RATIO: f64 = 0.97;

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

pub(super) struct Plan {
    pub cutoff: usize,
    pub detailed_edges: usize,
    pub split_degree: usize,
    pub coefficients: Coefficients,
    pub choice: Choice,
    /// An estimate of the analytic error.
    pub error: Wide,
    pub reaches_goal: bool,
}

/// The nodes, and what depends on them.
pub(super) struct Choice {
    /// `None` for an Ising model.
    pub rule: Option<Rule>,
    pub tau: Rational,
    /// The bound of [`RetainedTail`] at `tau`.
    pub retained_tail: Wide,
    /// The truncation error up to the split degree, and above it.
    pub low: Wide,
    pub high: Wide,
    /// An estimate of the rule's own error.
    pub rule_error: Wide,
}

/// Prices the truncation error of any set of nodes.
pub(super) struct Truncation<'a> {
    pub coefficients: &'a Coefficients,
    /// With the best `tau` for it, and its value there. `None` when nothing is truncated.
    tail: Option<(RetainedTail<'a>, Rational, Wide)>,
    /// No argument may reach this.
    pub largest_argument: f64,
}

impl Goal {
    pub fn new(analysis: &Analysis, radius: Option<f64>, precision: Precision) -> Self {
        let value = Wide::point(analysis.survey.spectrum.estimate_of_value().clamp(1e-300, 1e300));
        let target = radius.map_or(Wide::ZERO, |radius| value * Wide::point(0.9 * radius.tanh()));
        let floor = value * precision.unit_roundoff().scaled(6);
        Self { target, floor, useless: value.scaled(10), nodes: None, most_nodes: 0 }
    }
}

impl Choice {
    pub fn error(&self) -> Wide {
        (self.low + self.high + self.rule_error).upper()
    }
}

impl Truncation<'_> {
    /// For nodes with these moments, of which none has an argument above `largest`.
    pub fn price(
        &self,
        rule: Option<Rule>,
        moments: &[Wide],
        largest: Wide,
        rule_error: Wide,
    ) -> Option<Choice> {
        let (tau, retained_tail) = match &self.tail {
            _ if !largest.is_below(Wide::point(self.largest_argument)) => return None,
            None => (Rational::from(1), Wide::ZERO),
            Some((_, best, value)) if largest.is_below(Wide::rational(best, 53)) => {
                (best.clone(), *value)
            }
            Some((tail, ..)) => {
                let tau = short(largest.estimate() * 1.0001, 6);
                let at = Wide::rational(&tau, 53);
                (tau, if largest.is_below(at) { tail.at(at) } else { Wide::UNKNOWN })
            }
        };
        let (low, high) = self.coefficients.truncation(moments, retained_tail);
        Some(Choice { rule, tau, retained_tail, low, high, rule_error })
            .filter(|choice| choice.error().is_known())
    }
}

/// Raises the split degree until the degrees above it stop mattering. Then, if the coarse tables
/// matter, it extends the detailed ones over them.
pub(super) fn choose(analysis: &Analysis, cutoff: usize, goal: &Goal) -> Option<Plan> {
    let model = analysis.survey.model();
    if cutoff > model.dimension() {
        return with_majorant(analysis, cutoff, None, goal);
    }
    let most_edges =
        (model.dimension() / 2 + 2 * cutoff).min(if model.is_bipartite() { 56 } else { 100 });
    let majorant = |degree, edges: usize| {
        Majorant::new(&analysis.survey, cutoff, degree, edges.min(most_edges))
    };
    let allowed = |&degree: &usize| degree > 2 * cutoff && degree <= 100 + 4 * model.dimension();
    let mut last = None;
    for degree in SPLIT_DEGREES.into_iter().filter(allowed) {
        let majorant = majorant(degree, USUAL_EDGES);
        let plan = with_majorant(analysis, cutoff, Some(&majorant), goal)?;
        // What no larger table would remove.
        let detailed: Wide =
            plan.coefficients.omitted.iter().take(majorant.detailed_edges + 1).copied().sum();
        let level = (detailed + goal.floor + plan.choice.rule_error.scaled(-4)).scaled(-6);
        let finished = plan.reaches_goal
            || plan.choice.high.is_below(level)
            || goal.useless.is_below(detailed);
        let matters = |&k: &usize| {
            level.scaled(-3).is_below(majorant.coarse[k].tighter(plan.coefficients.omitted[k]))
        };
        let wanted_edges = (0..=degree)
            .rfind(matters)
            .filter(|_| !plan.reaches_goal && detailed.is_below(goal.useless));
        last = Some((plan, wanted_edges));
        if finished {
            break;
        }
    }
    let (plan, wanted_edges) = last?;
    let wanted_edges = wanted_edges.filter(|&edges| edges.min(most_edges) > plan.detailed_edges);
    let refined = wanted_edges.and_then(|edges| {
        with_majorant(analysis, cutoff, Some(&majorant(plan.split_degree, edges)), goal)
    });
    Some(refined.filter(|refined| rank(refined.error) < rank(plan.error)).unwrap_or(plan))
}

/// Without a majorant, nothing is truncated.
fn with_majorant(
    analysis: &Analysis,
    cutoff: usize,
    majorant: Option<&Majorant>,
    goal: &Goal,
) -> Option<Plan> {
    let degree = majorant.map(Majorant::split_degree);
    let (survey, model) = (&analysis.survey, analysis.survey.model());
    let largest_argument = match degree {
        Some(_) => convergence_radius(survey, cutoff)?,
        None if model.reference.is_some() => SLOWEST_RATIO / survey.norm.estimate(),
        None => 2.0,
    };
    let detailed_edges = majorant.map_or(0, |majorant| majorant.detailed_edges);
    let coefficients = Coefficients::new(&analysis.spectral, majorant);
    let tail = degree.map(|degree| {
        let tail = RetainedTail::new(survey, cutoff, degree);
        let ln_at = |ln_tau: f64| rank(tail.at(Wide::point(ln_tau.exp())));
        let end = largest_argument.ln();
        let best = last_where(0.0, end, |ln_tau| ln_at(ln_tau + end * 1e-4) < ln_at(ln_tau));
        let tau = Rational::from(1) + short(best.exp_m1(), 4);
        let value = tail.at(Wide::rational(&tau, 53));
        (tail, tau, value)
    });
    let truncation = Truncation { coefficients: &coefficients, tail, largest_argument };
    let choice = match model.gamma() {
        Some(gamma) => quadrature::choose(gamma, &truncation, goal),
        None => truncation.price(
            None,
            &vec![Wide::ONE; coefficients.last_moment() + 1],
            Wide::ONE,
            Wide::ZERO,
        ),
    }?;
    let error = choice.error();
    let reaches_goal = error.is_below(goal.target);
    Some(Plan {
        cutoff,
        detailed_edges,
        split_degree: degree.unwrap_or(1),
        coefficients,
        choice,
        error,
        reaches_goal,
    })
}

/// Just under the largest `tau` with `tau rho < 1` and `(R - 1) u(tau) < 1`, if that is above 1.
fn convergence_radius(survey: &Survey, cutoff: usize) -> Option<f64> {
    let converges = |ln_tau: f64| {
        let entry = survey.largest_entry(Wide::point(ln_tau.exp()));
        entry.is_known() && (entry * Wide::from(cutoff - 1)).is_below(Wide::ONE)
    };
    let ln_radius = last_where(0.0, -rank(survey.norm), converges);
    (ln_radius > 1e-4).then(|| (0.999 * ln_radius).exp())
}
