//! The methods `auto` and `bounds`, which answer for every matrix.

use malachite::Rational;
use serde_json::Value;

use super::exact::{Leaf, Route, Tree, intersection, radius, whole_claim};
use super::{Finding, NotApplicable, Request, default_operations, subsets};
use crate::arith::Enclosure;
use crate::bounds::classical;
use crate::problem::graph::Graph;
use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;

/// Without a radius to reach, one this small is not worth a second method.
const GOOD_RADIUS: f64 = 1e-3;
/// The classical bounds seldom reach less, so below it they go last.
const COARSE_RADIUS: f64 = 0.1;
/// A route may cost the checker so many times the budget, and at the default budget no more than
/// the limit in `docs/certificate-exact.md`.
const CHECKING_RATIO: f64 = 30.0;
const CHECKING_LIMIT: f64 = 1e12;

#[derive(Clone, Copy)]
enum Attempt<'a> {
    Full(&'a Route),
    /// With so many operations.
    Expansion(f64),
    Bounds,
}

/// The best enclosure within the budget, or the cheapest that reaches the radius asked for.
pub(crate) fn enclose(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    let by_default = default_operations(matrix.rows().max(matrix.columns()));
    let checking_ratio = CHECKING_RATIO.min(CHECKING_LIMIT / by_default);
    let charge = |route: &Route| route.operations.max(route.checking_operations / checking_ratio);
    Tree::new(quantity, matrix, request, true)
        .settle(request, &mut |leaf, request| best_for_leaf(leaf, request, &charge, progress))
}

/// The reductions, and then the classical inequalities.
pub(crate) fn enclose_by_bounds(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    let finding =
        Tree::new(quantity, matrix, request, false).settle(request, &mut |leaf, request| {
            let limit =
                Some("The classical inequalities allow no more. The method auto may.".into());
            match &leaf.routes.exact {
                Some(trivial) => Ok((trivial.follow(leaf, progress)?, 0.0)),
                None => Ok((Finding { limit, ..by_bounds(leaf, request, progress)? }, 0.0)),
            }
        })?;
    Ok(Finding { method: "bounds", ..finding })
}

/// What to try, in order, until the result is good enough.
fn attempts<'a>(
    leaf: &'a Leaf,
    request: &Request,
    charge: &dyn Fn(&Route) -> f64,
) -> Vec<Attempt<'a>> {
    let routes = leaf.routes.exact.iter().chain(&leaf.routes.rounded);
    let mut routes: Vec<&Route> =
        routes.filter(|route| charge(route) <= request.operations).collect();
    let Some(eps) = request.eps else {
        let rest = [Attempt::Expansion(request.operations), Attempt::Bounds];
        return routes.into_iter().map(Attempt::Full).chain(rest).collect();
    };
    // A full route goes first if it is as quick as an expansion, and otherwise bounds its budget.
    let quick = 5e7 + 20.0 * (leaf.order() as f64).powi(3);
    routes.sort_by(|a, b| a.operations.max(quick).total_cmp(&b.operations.max(quick)));
    let (first, later) = routes.split_at(routes.partition_point(|route| route.operations <= quick));
    let expansion =
        Attempt::Expansion(later.first().map_or(request.operations, |route| route.operations));
    let full =
        |routes: &[&'a Route]| routes.iter().map(|route| Attempt::Full(route)).collect::<Vec<_>>();
    let mut attempts = [full(first), vec![expansion], full(later)].concat();
    attempts
        .insert(if eps >= COARSE_RADIUS { first.len() } else { attempts.len() }, Attempt::Bounds);
    attempts
}

fn best_for_leaf(
    leaf: &Leaf,
    request: &Request,
    charge: &dyn Fn(&Route) -> f64,
    progress: &dyn Progress,
) -> Result<(Finding, f64), NotApplicable> {
    let (mut best, mut spent) = (None::<Finding>, 0.0);
    // Why each method falls short, as sentences.
    let mut reasons = Vec::new();
    let mut refusal = None;
    for attempt in attempts(leaf, request, charge) {
        let outcome = match attempt {
            Attempt::Full(route) => {
                spent += charge(route);
                route
                    .follow(leaf, progress)
                    .inspect(|_| reasons.push("Rounding limits the full sum.".into()))
            }
            Attempt::Expansion(operations) => {
                let request = Request { operations, ..request.clone() };
                let expand = |matrix: &_, request: &_| {
                    subsets::expand(
                        subsets::Scheme::Either,
                        leaf.quantity,
                        matrix,
                        request,
                        progress,
                    )
                };
                let outcome = leaf.rescaled(&request, expand);
                spent += if outcome.is_ok() { operations } else { 0.0 };
                reasons.extend(match &outcome {
                    Ok(finding) => finding.limit.clone(),
                    Err(NotApplicable(reason)) => {
                        Some(format!("The expansion does not apply: {reason}"))
                    }
                });
                outcome
            }
            Attempt::Bounds => by_bounds(leaf, request, progress),
        };
        match (outcome, best.take()) {
            (Ok(finding), Some(known)) => best = Some(intersection(known, finding, request.eps)),
            (Ok(finding), None) => best = Some(finding),
            (Err(error), known) => (best, refusal) = (known, Some(error)),
        }
        if best.as_ref().is_some_and(|best| radius(best) <= request.eps.unwrap_or(GOOD_RADIUS)) {
            break;
        }
    }
    let mut best = best.ok_or_else(|| refusal.expect("the bounds are always tried"))?;
    if radius(&best) > request.eps.unwrap_or(GOOD_RADIUS) {
        if best.lower < 0u32 && best.upper > 0u32 {
            reasons.insert(0, "Terms of both signs may cancel, so even the sign is open.".into());
        }
        reasons.push(leaf.advice(request));
        let sentences = reasons.iter().map(|reason| format!("{}.", reason.trim_end_matches('.')));
        best.limit = Some(sentences.collect::<Vec<_>>().join(" "));
    }
    Ok((best, spent))
}

fn by_bounds(
    leaf: &Leaf,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    progress.begin("Bounding", 1);
    let cells = leaf.matrix.entries().len() as f64;
    let sweeps = (request.operations / 200.0 / cells).clamp(10.0, 2000.0) as usize;
    let bounds = classical::enclose(&Graph::new(leaf.quantity, &leaf.matrix), sweeps);
    let ends: Option<(Rational, Rational)> = bounds
        .lower
        .value
        .endpoints()
        .zip(bounds.upper.value.endpoints())
        .map(|(lower, upper)| (lower.0, upper.1));
    let ends = ends.ok_or_else(|| {
        NotApplicable("the value may pass 1e20000000, which is too large to write out".into())
    })?;
    let way = format!("{} below, and {} above", bounds.lower.theorem, bounds.upper.theorem);
    Ok(whole_claim("bounds", ends, Value::Object(bounds.witness), way))
}
