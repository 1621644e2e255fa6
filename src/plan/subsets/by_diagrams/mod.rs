//! The planner of the method `diagrams`: the order, the exact degree, and what to sum or to bound.

mod evaluate;
mod gauss;
mod rules;

pub(super) use evaluate::evaluate;

use super::cost::Costs;
use super::degrees::{BestTail, Goal, Trial, convergence_radius, settle};
use super::heuristics::rank;
use super::parameters::Analysis;
use super::route::merit;
use crate::arith::{Enclosure, Wide};
use crate::bounds::{Majorant, Orders, Retained, RuleMoments};
use crate::expansion::{HIGHEST_ORDER, OrderSum, exact_coefficients_cost, highest_exact_degree};
use crate::plan::Request;
use rules::OrderRule;

pub(super) struct Plan {
    pub orders: Orders,
    /// One for each retained order.
    pub rules: Vec<OrderRule>,
    /// Costly diagrams are summed up to this order, and bounded above it.
    pub summed: usize,
    pub exact_degree: usize,
    pub split_degree: usize,
    pub detailed_edges: usize,
    /// An estimate of the error.
    pub error: Wide,
    pub reaches_goal: bool,
    pub cost: f64,
    /// Whether a much tighter plan was too dear.
    pub is_short_of_budget: bool,
}

struct Planner<'a> {
    analysis: &'a Analysis,
    costs: &'a Costs,
    goal: Goal,
    budget: f64,
    exact_moments: Option<Vec<Wide>>,
    convergence_radius: f64,
}

impl Plan {
    pub fn order(&self) -> usize {
        self.rules.len() - 1
    }

    fn moments(&self) -> Vec<RuleMoments> {
        self.rules.iter().map(|rule| rule.moments.clone()).collect()
    }
}

/// The cheapest plan that reaches the radius, or the tightest within the budget.
pub(super) fn choose(
    analysis: &Analysis,
    request: &Request,
    radius: Option<f64>,
    costs: &Costs,
) -> Option<Plan> {
    let model = analysis.survey.model();
    let planner = Planner {
        analysis,
        costs,
        goal: Goal::new(analysis, radius, costs.precision),
        budget: request.operations,
        exact_moments: model.gamma().map(|gamma| gamma.negative_moments(53)),
        convergence_radius: convergence_radius(&analysis.survey, 1)?,
    };
    let mut plans = Vec::new();
    for order in 0..=HIGHEST_ORDER {
        // The first omitted diagrams have about as many vertices as their order.
        plans.extend(settle(model, order + 1, &planner.goal, |degree, edges| {
            planner.trial(order, degree, edges)
        }));
        let is_enough = |plan: &Plan| {
            plan.reaches_goal && plan.exact_degree == 1 || plan.error.is_below(planner.goal.floor)
        };
        if plans
            .last()
            .is_some_and(|plan| is_enough(plan) || planner.goal.useless.is_below(plan.error))
        {
            break;
        }
    }
    planner.best(plans)
}

impl Planner<'_> {
    /// If no plan fits the budget, the cheapest.
    fn best(&self, plans: Vec<Plan>) -> Option<Plan> {
        let least_error = plans.iter().map(|plan| rank(plan.error)).fold(f64::INFINITY, f64::min);
        let key = |plan: &Plan| {
            (plan.cost.max(self.budget), merit(plan.reaches_goal, plan.error, plan.cost))
        };
        let known = plans.into_iter().filter(|plan| plan.error.is_known());
        let mut best =
            known.reduce(|best, plan| if key(&plan) < key(&best) { plan } else { best })?;
        best.is_short_of_budget |= least_error < rank(best.error) - 0.7;
        Some(best)
    }

    fn trial(&self, order: usize, degree: usize, edges: usize) -> Option<Trial<Plan>> {
        let (survey, model) = (&self.analysis.survey, self.analysis.survey.model());
        let (majorant, retained) = Majorant::above_order(survey, order, degree, edges);
        let orders = Orders::new(
            &self.analysis.spectral,
            self.exact_moments.as_deref(),
            &majorant,
            retained,
        );
        let tail = |j| {
            BestTail::new(survey, Retained::of_order(model, j), degree, self.convergence_radius)
        };
        let tails: Vec<_> = (0..=order).map(tail).collect();

        // Below degree 6 the orders hold nearly everything. One exact degree past the budget shows
        // whether the budget is the limit.
        let highest = highest_exact_degree(model).max(1);
        let within_reach = |&k: &usize| exact_coefficients_cost(model, k - 1) <= self.budget;
        let exact_degrees =
            [1].into_iter().chain((highest.clamp(2, 6)..=highest).take_while(within_reach));
        let mut plans = Vec::new();
        for exact_degree in exact_degrees {
            plans.extend(self.plans(&orders, &tails, exact_degree, majorant.detailed_edges));
            if plans.iter().any(|plan| plan.reaches_goal && plan.cost <= self.budget) {
                break;
            }
        }
        let plan = self.best(plans)?;
        let moments = plan.moments();
        let omitted = orders
            .omitted
            .iter()
            .enumerate()
            .map(|(k, &error)| if k > plan.exact_degree { error } else { Wide::ZERO });
        let rule_error = orders.errors(&moments, plan.exact_degree, plan.split_degree).1;
        Some(Trial {
            omitted: omitted.collect(),
            high: orders.high(&moments),
            rule_error,
            error: plan.error,
            majorant,
            plan,
        })
    }

    /// One plan for each choice of the costly diagrams to sum.
    fn plans(
        &self,
        orders: &Orders,
        tails: &[BestTail],
        exact_degree: usize,
        detailed_edges: usize,
    ) -> Vec<Plan> {
        let model = self.analysis.survey.model();
        let degrees = || exact_degree + 1..=orders.last_degree();
        let truncation =
            degrees().map(|k| orders.omitted[k].tighter(orders.whole[k])).sum::<Wide>();
        let level = (truncation + self.goal.floor)
            .scaled(-5)
            .max((self.goal.target - truncation - orders.beyond).scaled(-3));
        let rule = |(j, tail)| rules::choose(model.gamma(), orders, j, tail, exact_degree, level);
        let rules: Vec<_> = tails.iter().enumerate().map(rule).collect();
        let moments: Vec<_> = rules.iter().map(|rule| rule.moments.clone()).collect();
        let split_degree = if model.reference.is_some() {
            best_split(orders, &moments, exact_degree)
        } else {
            orders.last_degree()
        };
        let (truncation, quadrature) = orders.errors(&moments, exact_degree, split_degree);

        // The diagrams are contracted in doubles, with an a priori bound.
        let contracted =
            orders.retained.iter().skip(usize::from(exact_degree == 1)).flatten().skip(1).take(24);
        let rounding = contracted.copied().sum::<Wide>().scaled(-44);
        let order = rules.len() - 1;
        let plan = |summed: usize| {
            let error =
                (truncation + quadrature + rounding + self.bounded_estimate(&rules, summed))
                    .upper();
            let node = |j: usize| {
                OrderSum::get(model.factor(), j, summed).cost(model.dimension())
                    + self.kernel_cost()
            };
            let nodes: f64 = (1..=order).map(|j| rules[j].nodes.len() as f64 * node(j)).sum();
            Plan {
                orders: orders.clone(),
                rules: rules.clone(),
                summed,
                exact_degree,
                split_degree,
                detailed_edges,
                error,
                reaches_goal: error.is_below(self.goal.target),
                cost: self.costs.preparation()
                    + exact_coefficients_cost(model, exact_degree)
                    + nodes,
                is_short_of_budget: false,
            }
        };
        (1..=order.max(1)).map(plan).collect()
    }

    fn kernel_cost(&self) -> f64 {
        let survey = &self.analysis.survey;
        self.costs.resolvent(survey.norm.estimate())
            + 20.0 * (survey.model().dimension() as f64).powi(2)
    }

    /// About what Cauchy-Schwarz gives for the costly diagrams above the order `summed`, from the mean
    /// square `d / n` of the entries of `K`.
    fn bounded_estimate(&self, rules: &[OrderRule], summed: usize) -> Wide {
        let survey = &self.analysis.survey;
        if survey.model().reference.is_none() {
            return Wide::ZERO;
        }
        let (n, values) = (survey.model().dimension() as f64, &survey.spectrum.values);
        let sizes =
            || values.iter().map(|value| value.estimate().abs()).map(|size| size / (1.0 - size));
        let mean =
            |power: i32| sizes().map(|size| size.powi(power)).sum::<f64>() / values.len() as f64;
        // The off-diagonal entries of `K^2` matter where a few eigenvalues stand out.
        let root = (n * mean(2).powi(3) + n.sqrt() * mean(4).powf(1.5)).sqrt();
        let estimates = [0.6 * root * mean(2).powf(1.5), 10.0 * root * mean(2).powi(2)];
        let bounded =
            |j: &usize| *j > summed && rules.get(*j).is_some_and(|rule| !rule.nodes.is_empty());
        Wide::point((2..=HIGHEST_ORDER).filter(bounded).map(|j| estimates[j - 2]).sum())
    }
}

fn best_split(orders: &Orders, moments: &[RuleMoments], exact_degree: usize) -> usize {
    let last = orders.last_degree();
    let mut above = vec![Wide::ZERO; last + 1];
    for k in (exact_degree..last).rev() {
        above[k] = above[k + 1] + orders.above_split(moments, k + 1);
    }
    let (mut below, mut best) = (Wide::ZERO, (rank(above[exact_degree]), exact_degree));
    for (k, &rest) in above.iter().enumerate().skip(exact_degree + 1) {
        let (truncation, quadrature) = orders.below_split(moments, k);
        below += truncation + quadrature;
        if rank(below + rest) < best.0 {
            best = (rank(below + rest), k);
        }
    }
    best.1
}
