//! The choice of method and parameters.

mod auto;
pub(crate) mod exact;
mod finding;
mod request;
#[cfg(test)]
pub(crate) mod sabotage;
pub(crate) mod subsets;

use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;

pub(crate) use finding::{Finding, NotApplicable, Term};
pub use request::{Arithmetic, Method};
pub(crate) use request::{Request, default_operations};

/// Runs a method on a validated [`crate::problem::Problem`].
pub(crate) fn run(
    method: Method,
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    let enclose = match method {
        Method::Auto => auto::enclose,
        Method::Exact => exact::enclose,
        Method::Sum => exact::enclose_by_sum,
        Method::Subsets => subsets::enclose,
        Method::Diagrams => subsets::enclose_by_diagrams,
        Method::Bounds => auto::enclose_by_bounds,
    };
    enclose(quantity, matrix, request, progress)
}
