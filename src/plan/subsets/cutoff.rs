//! The choice of the cutoff: the least that reaches the goal, or the best within the budget.

use super::cost::Costs;
use super::degrees::Goal;
use super::heuristics::rank;
use super::parameters::Analysis;
use super::split::{self, Plan};
use crate::arith::{Enclosure, Wide};
use crate::plan::NotApplicable;
use crate::plan::Request;

/// A dearer cutoff must shrink the logarithm of the error by this much to be worth it.
const WORTHWHILE: f64 = 0.05;

pub(super) fn choose(
    analysis: &Analysis,
    request: &Request,
    radius: Option<f64>,
    costs: &Costs,
) -> Result<Plan, NotApplicable> {
    let (dimension, norm) = (analysis.survey.model().dimension(), analysis.survey.norm.estimate());
    let goal = Goal { nodes: request.nodes, ..Goal::new(analysis, radius, costs.precision) };
    let plan_at = |cutoff: usize| {
        split::choose(
            analysis,
            cutoff,
            &Goal { most_nodes: costs.affordable_nodes(request, cutoff, norm), ..goal },
        )
    };
    if let Some(cutoff) = request.cutoff {
        return plan_at(cutoff).ok_or_else(|| divergence(analysis, cutoff));
    }

    let affordable = |cutoff: usize| {
        costs.total(cutoff, costs.likely_nodes(request), norm) <= request.operations
    };
    let is_done = |best: &Option<Plan>| {
        best.as_ref().is_some_and(|plan| plan.reaches_goal || plan.error.is_below(goal.floor))
    };
    let (mut best, mut idle) = (plan_at(1), 0);
    let offer = |best: &mut Option<Plan>, cutoff: usize| {
        let to_beat = best.as_ref().map_or(f64::INFINITY, |plan| rank(plan.error) - WORTHWHILE);
        let better = plan_at(cutoff).filter(|plan| plan.reaches_goal || rank(plan.error) < to_beat);
        better.map(|plan| *best = Some(plan)).is_some()
    };
    for cutoff in (2..=dimension).take_while(|&cutoff| affordable(cutoff)) {
        // Even cutoffs gain little, so only a run of failures shows that the gains have ended. Where
        // the whole sum is cheaper than a cutoff, it is also better.
        let whole_is_cheaper = costs.node(dimension + 1, norm) <= costs.node(cutoff, norm);
        if is_done(&best) || idle == 2 || whole_is_cheaper {
            break;
        }
        idle = if offer(&mut best, cutoff) { 0 } else { idle + 1 };
    }
    if !is_done(&best) && affordable(dimension + 1) {
        offer(&mut best, dimension + 1);
    }
    best.ok_or_else(|| divergence(analysis, 1))
}

pub(super) fn divergence(analysis: &Analysis, cutoff: usize) -> NotApplicable {
    let (norm, entry) =
        (analysis.survey.norm.estimate(), analysis.survey.largest_entry(Wide::ONE).estimate());
    NotApplicable(if cutoff > 1 && cutoff <= analysis.survey.model().dimension() {
        format!(
            "the error bound does not converge at cutoff {cutoff}: the resolvent has entries up to {entry:.3}, \
             and they must stay well under 1/{} (the norm is {norm:.3}); try a lower --cutoff",
            cutoff - 1
        )
    } else {
        format!("the error bound does not converge: the norm is {norm:.4}, too near 1")
    })
}
