//! The choice between the two expansions.

use super::cost::Costs;
use super::heuristics::rank;
use super::outcome::Evaluation;
use super::parameters::Analysis;
use super::prepare::Prepared;
use super::{by_diagrams, cutoff, evaluate, split};
use crate::arith::{Enclosure, Wide};
use crate::plan::{NotApplicable, Request};
use crate::progress::Progress;

/// Which expansion a caller wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    Subsets,
    Diagrams,
    /// The cheaper one that reaches the radius asked for, or else the tighter.
    Either,
}

pub(super) enum Route {
    Subsets(Box<split::Plan>),
    Diagrams(Box<by_diagrams::Plan>),
}

impl Route {
    pub fn choose(
        scheme: Scheme,
        analysis: &Analysis,
        request: &Request,
        radius: Option<f64>,
        costs: &Costs,
    ) -> Result<Self, NotApplicable> {
        let subsets =
            || cutoff::choose(analysis, request, radius, costs).map(Box::new).map(Self::Subsets);
        let diagrams = || {
            let plan = by_diagrams::choose(analysis, request, radius, costs);
            plan.map(Box::new).map(Self::Diagrams).ok_or_else(|| cutoff::divergence(analysis, 1))
        };
        match scheme {
            Scheme::Subsets => subsets(),
            Scheme::Diagrams => diagrams(),
            Scheme::Either => match (subsets(), diagrams()) {
                (Ok(first), Ok(second)) => {
                    let merit = |route: &Self| {
                        merit(route.reaches_goal(), route.error(), route.cost(analysis, costs))
                    };
                    Ok(if merit(&second) < merit(&first) { second } else { first })
                }
                (first, second) => first.or(second),
            },
        }
    }

    pub fn method(&self) -> &'static str {
        match self {
            Self::Subsets(_) => "subsets",
            Self::Diagrams(_) => "diagrams",
        }
    }

    fn error(&self) -> Wide {
        match self {
            Self::Subsets(plan) => plan.error,
            Self::Diagrams(plan) => plan.error,
        }
    }

    pub fn reaches_goal(&self) -> bool {
        match self {
            Self::Subsets(plan) => plan.reaches_goal,
            Self::Diagrams(plan) => plan.reaches_goal,
        }
    }

    pub fn cost(&self, analysis: &Analysis, costs: &Costs) -> f64 {
        match self {
            Self::Subsets(plan) => {
                let nodes = plan.choice.rule.as_ref().map_or(1, |rule| rule.nodes);
                costs.total(plan.cutoff, nodes, analysis.survey.norm.estimate())
            }
            Self::Diagrams(plan) => plan.cost,
        }
    }

    pub fn evaluate<T: Enclosure>(
        &self,
        prepared: &Prepared<T>,
        progress: &dyn Progress,
    ) -> Evaluation {
        match self {
            Self::Subsets(plan) => evaluate::evaluate(prepared, plan, progress),
            Self::Diagrams(plan) => by_diagrams::evaluate(prepared, plan, progress),
        }
    }
}

/// Orders plans, best first: those that reach the goal by cost, and then the others by error, where
/// ten times the cost must buy about a fifth off it.
pub(super) fn merit(reaches_goal: bool, error: Wide, cost: f64) -> (bool, f64) {
    (!reaches_goal, if reaches_goal { cost } else { rank(error) + 0.1 * cost.max(1e8).ln() })
}
