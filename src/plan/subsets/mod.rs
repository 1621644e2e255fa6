//! The expansion over subsets.

use super::{Finding, NotApplicable, Request};
use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;

pub(crate) fn enclose(
    _quantity: Quantity,
    _matrix: &ExactMatrix,
    _request: &Request,
    _progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    Err(NotApplicable("this build has no method `subsets`".into()))
}

pub(crate) fn entropy(
    _quantity: Quantity,
    _matrix: &ExactMatrix,
    _request: &Request,
    _progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    Err(NotApplicable("this build has no method `scaling`".into()))
}
