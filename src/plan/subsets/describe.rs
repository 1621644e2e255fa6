//! A plan in words and as a witness.

use malachite::Rational;
use serde_json::{Value, json};

use super::Precision;
use super::cost::Costs;
use super::heuristics::{rank, short};
use super::parameters::Analysis;
use super::prepare::Prepared;
use super::route::Route;
use crate::arith::{Enclosure, Wide};
use crate::expansion::{HIGHEST_ORDER, OrderSum};
use crate::plan::{Request, Term};

pub(super) fn factors_json(factors: Option<&[Rational]>) -> Value {
    json!(factors.map(|factors| factors.iter().map(Rational::to_string).collect::<Vec<_>>()))
}

/// As `docs/certificate.md` specifies it.
pub(super) fn witness<T: Enclosure>(
    prepared: &Prepared<T>,
    route: &Route,
    precision: Precision,
) -> Value {
    let (analysis, text) = (&prepared.analysis, Rational::to_string);
    let model = analysis.survey.model();
    let mut witness = match route {
        Route::Subsets(plan) => {
            let mut keys = json!({
                "cutoff": plan.cutoff,
                "split_degree": plan.split_degree,
                "detailed_edges": plan.detailed_edges,
                "tau": text(&plan.choice.tau),
            });
            if let Some(rule) = &plan.choice.rule {
                keys["rule"] =
                    json!({"from": text(&rule.from), "to": text(&rule.to), "nodes": rule.nodes});
            }
            keys
        }
        Route::Diagrams(plan) => {
            let orders = plan.rules.iter().map(|rule| {
                let nodes =
                    rule.nodes.iter().map(|node| [text(&node.argument), text(&node.weight)]);
                json!({"nodes": nodes.collect::<Vec<_>>(), "tau": text(&rule.tau)})
            });
            let splits = &OrderSum::get(model.factor(), plan.order(), plan.summed).splits;
            json!({
                "orders": orders.collect::<Value>(),
                "exact_degree": plan.exact_degree,
                "split_degree": plan.split_degree,
                "last_degree": plan.orders.last_degree(),
                "detailed_edges": plan.detailed_edges,
                "bounded": splits.iter().map(|split| json!(split.0)).collect::<Value>(),
            })
        }
    };
    witness["precision"] = json!(precision.recorded());
    witness["powers"] = analysis.survey.powers().into();
    if model.is_bipartite() {
        let all = analysis
            .comparisons
            .iter()
            .map(|c| json!({"level": text(&c.level), "point": text(&c.point)}));
        witness["comparisons"] = all.collect();
    }
    if model.reference.is_some() {
        witness["scaling"] = factors_json(prepared.factors.as_deref());
    } else {
        witness["shift"] = text(&analysis.shift).into();
        let all = analysis
            .circles
            .iter()
            .map(|c| json!({"radius": text(&c.radius), "offsets": c.offsets.each_ref().map(text)}));
        witness["circles"] = all.collect();
    }
    witness
}

pub(super) fn details(
    analysis: &Analysis,
    route: &Route,
    precision: Precision,
) -> Vec<(&'static str, String)> {
    let (model, decimal) =
        (analysis.survey.model(), |x: &Rational| Wide::rational(x, 53).estimate());
    let mut details = Vec::new();
    match route {
        Route::Subsets(plan) => {
            details.push(("cutoff", plan.cutoff.to_string()));
            if let Some(rule) = &plan.choice.rule {
                let (from, to) = (decimal(&rule.from), decimal(&rule.to));
                details.push(("rule", format!("{} midpoints on [{from:.3}, {to:.3}]", rule.nodes)));
            }
            if plan.cutoff <= model.dimension() {
                details.push(("split degree", plan.split_degree.to_string()));
            }
        }
        Route::Diagrams(plan) => {
            details.push(("diagram order", plan.order().to_string()));
            if model.reference.is_some() {
                let counts: Vec<_> =
                    plan.rules.iter().map(|rule| rule.nodes.len().to_string()).collect();
                details.push(("Gauss nodes", format!("{}, by order", counts.join(", "))));
                details.push(("exact degree", plan.exact_degree.to_string()));
            }
            details.push(("split degree", plan.split_degree.to_string()));
        }
    }
    if analysis.shift != 0 {
        details.push(("shift", format!("{:.3}", decimal(&analysis.shift))));
    }
    details.push(("norm", format!("{:.3}", analysis.survey.norm.estimate())));
    details.push(("precision", format!("{} bits", precision.bits)));
    details
}

/// Names the largest term, and what would shrink it.
pub(super) fn limit(
    analysis: &Analysis,
    route: &Route,
    errors: &[(Term, Wide)],
    costs: &Costs,
    request: &Request,
) -> String {
    let norm = analysis.survey.norm.estimate();
    let too_coarse = || {
        format!(
            "the matrix is too small or too uneven for the expansion to do better (its norm is {norm:.3})"
        )
    };
    let largest = errors.iter().max_by(|a, b| rank(a.1).total_cmp(&rank(b.1))).map(|error| error.0);
    let (term, advice) = match (largest, route) {
        (Some(Term::Truncation), Route::Subsets(plan)) => {
            // From an odd cutoff the next power of 1/n is two steps away.
            let next = plan.cutoff + 1 + plan.cutoff % 2;
            let budget = costs.total(next, costs.likely_nodes(request), norm) / request.operations;
            let advice = if request.cutoff.is_some() {
                format!("raise --cutoff from {}", plan.cutoff)
            } else if budget > 1.0 && budget.is_finite() {
                format!(
                    "cutoff {next} would need about {} times the budget (see --budget)",
                    short(budget.ceil(), 2)
                )
            } else {
                too_coarse()
            };
            ("truncation", advice)
        }
        (Some(Term::Truncation), Route::Diagrams(plan)) if plan.is_short_of_budget => {
            ("truncation", "a larger --budget would buy more diagrams".into())
        }
        (Some(Term::Truncation), Route::Diagrams(plan))
            if plan.order() == HIGHEST_ORDER && norm < 0.15 =>
        {
            ("truncation", format!("diagrams stop at order {HIGHEST_ORDER}"))
        }
        (Some(Term::Truncation), _) => ("truncation", too_coarse()),
        (Some(Term::GammaTail | Term::Quadrature), _) => {
            let term = if largest == Some(Term::GammaTail) { "Gamma tail" } else { "quadrature" };
            (term, if request.nodes.is_some() { "raise --nodes".into() } else { too_coarse() })
        }
        _ => (
            "rounding",
            format!(
                "raise --precision from {} bits, with the --budget for it",
                costs.precision.bits
            ),
        ),
    };
    format!("The {term} error limits the result: {advice}.")
}
