//! The choice of the split degree, and of the point `tau`, for one cutoff.

use malachite::Rational;

use super::degrees::{BestTail, Goal, Trial, convergence_radius, settle};
use super::parameters::Analysis;
use super::quadrature;
use crate::arith::{Enclosure, Wide};
use crate::bounds::{Coefficients, Majorant, Retained};
use crate::expansion::Rule;

/// Without a cutoff to limit it, a node's series may converge this slowly.
const SLOWEST_RATIO: f64 = 0.97;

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
    /// The bound of the retained tail at `tau`.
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
    /// `None` when nothing is truncated.
    tail: Option<BestTail<'a>>,
    /// No argument may reach this.
    pub largest_argument: f64,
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
            Some(tail) => tail.covering(largest),
        };
        let (low, high) = self.coefficients.truncation(moments, retained_tail);
        Some(Choice { rule, tau, retained_tail, low, high, rule_error })
            .filter(|choice| choice.error().is_known())
    }
}

pub(super) fn choose(analysis: &Analysis, cutoff: usize, goal: &Goal) -> Option<Plan> {
    let survey = &analysis.survey;
    if cutoff > survey.model().dimension() {
        return with_majorant(analysis, cutoff, None, goal);
    }
    settle(survey.model(), cutoff, goal, |degree, edges| {
        let majorant = Majorant::new(survey, cutoff, degree, edges);
        let plan = with_majorant(analysis, cutoff, Some(&majorant), goal)?;
        let Choice { high, rule_error, .. } = plan.choice;
        Some(Trial {
            omitted: plan.coefficients.omitted.clone(),
            majorant,
            high,
            rule_error,
            error: plan.error,
            plan,
        })
    })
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
    let tail = degree
        .map(|degree| BestTail::new(survey, Retained::Sets(cutoff), degree, largest_argument));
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
