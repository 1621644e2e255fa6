//! The paper's formula: resolvents, subset evaluators and the inverse-Gamma average.

mod diagrams;
mod enumeration;
mod factor;
mod kernel;
mod model;
mod pairs;
mod resolvent;
mod rule;
#[cfg(test)]
mod tests;

pub(crate) use diagrams::{
    HIGHEST_ORDER, OrderSum, exact_coefficients, exact_coefficients_cost, highest_exact_degree,
};
pub(crate) use enumeration::{LARGEST_SET, subset_count};
pub(crate) use factor::Factor;
pub(crate) use kernel::Kernel;
pub(crate) use model::{Model, Reference};
pub(crate) use resolvent::Resolvent;
pub(crate) use rule::{Density, Gamma, Node, Rule, rule_moments};

use crate::arith::Enclosure;
use crate::progress::Progress;

/// `S_R(K)`: the total weight of the sets with fewer than `cutoff` indices. Takes `kernel.dimension()` steps.
pub(crate) fn retained_sum<T: Enclosure>(
    factor: Factor,
    kernel: &Kernel<T>,
    cutoff: usize,
    progress: &dyn Progress,
) -> T {
    if cutoff <= 3 {
        pairs::retained_sum(factor, kernel, cutoff, progress)
    } else {
        enumeration::retained_sum(factor, kernel, cutoff, progress)
    }
}
