//! The methods `exact` and `sum`: the reductions, then the cheapest full route through each part.

mod compose;
mod exponential;
mod route;
pub(crate) mod shard;
mod tree;

use super::{Finding, NotApplicable, Request};
use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;
use route::duration;

pub(super) use compose::{intersection, radius, whole_claim};
pub(super) use route::{Route, Routes};
pub(super) use tree::{Leaf, Tree};

/// Below this, a sum in doubles is taken even where an exact route is cheaper.
const CHEAP_OPERATIONS: f64 = 1e8;

/// The rational value. For an Ising model, the same as [`enclose_by_sum`].
pub(crate) fn enclose(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    if quantity == Quantity::Ising {
        return enclose_by_sum(quantity, matrix, request, progress);
    }
    enclose_fully("exact", quantity, matrix, request, progress, |routes| routes.exact.as_ref())
}

/// The full sum, with a proven rounding bound.
pub(crate) fn enclose_by_sum(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    enclose_fully("sum", quantity, matrix, request, progress, |routes| {
        let cost = |route: &&Route| route.operations.max(CHEAP_OPERATIONS);
        routes.rounded.iter().chain(&routes.exact).min_by(|a, b| cost(a).total_cmp(&cost(b)))
    })
}

fn enclose_fully(
    method: &'static str,
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
    choose: fn(&Routes) -> Option<&Route>,
) -> Result<Finding, NotApplicable> {
    let tree = Tree::new(quantity, matrix, request, true);
    let operations = tree.operations(choose);
    if operations > request.operations {
        return Err(too_long(&tree, operations, request));
    }
    let mut spare = request.operations - operations;
    let finding = tree.settle(request, &mut |leaf, request| {
        let route = choose(&leaf.routes).expect("the total of the routes is finite");
        let mut finding = route.follow(leaf, progress)?;
        let falls_short = request.eps.is_some_and(|eps| radius(&finding) > eps);
        if falls_short
            && let Some(exact) =
                leaf.routes.exact.as_ref().filter(|exact| exact.operations <= spare)
        {
            spare -= exact.operations;
            finding = exact.follow(leaf, progress)?;
        }
        if finding.exact.is_none() {
            finding.limit = Some(format!("Rounding limits the sum. {}", leaf.advice(request)));
        }
        Ok((finding, 0.0))
    })?;
    Ok(Finding { method, ..finding })
}

fn too_long(tree: &Tree, operations: f64, request: &Request) -> NotApplicable {
    let order = tree.largest_order();
    NotApplicable(if operations.is_finite() {
        format!(
            "the full sum, at order {order}, would take {} on one core, which is {:.1e} times the \
             budget. Raise --budget, split it with --shard, or leave the method to auto",
            duration(operations),
            operations / request.operations
        )
    } else {
        format!(
            "no full sum is within reach: the order is {order} after the reductions, or the entries \
             are too large, and no structure shortens it. The method auto gives an enclosure"
        )
    })
}
