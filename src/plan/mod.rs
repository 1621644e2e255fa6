//! The choice of method and parameters.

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
    match method {
        Method::Auto | Method::Subsets => subsets::enclose(quantity, matrix, request, progress),
        Method::Exact | Method::Sum | Method::Bounds => {
            Err(NotApplicable(format!("this build has no method `{method}`")))
        }
    }
}
