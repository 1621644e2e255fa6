//! The true value, by code that shares nothing with the methods.

use malachite::Rational;

use super::case::{Case, member};
use crate::arith::Enclosure;
use crate::exact::recurrence::{hafnian, ising, matching_numbers, permanent};
use crate::problem::Quantity;

/// The largest order that is counted directly.
pub(super) const LARGEST_COUNTED: usize = 13;

/// Bounds on the value, which are equal except for an Ising model.
pub(super) type Truth = (Rational, Rational);

pub(super) fn of(case: &Case) -> Option<Truth> {
    let (job, order) = (&case.job, case.job.matrix.rows());
    if let Some(family) = &case.family {
        return member(family, order).value(job.quantity);
    }
    if order.max(job.matrix.columns()) > LARGEST_COUNTED {
        return None;
    }
    let value = match job.quantity {
        Quantity::Permanent => permanent(&job.matrix),
        Quantity::Hafnian => hafnian(&job.matrix),
        Quantity::NearPerfect => matching_numbers(&job.matrix).swap_remove(order / 2),
        Quantity::Ising => {
            let bits = job.settings.precision.unwrap_or(0).max(128) + 64;
            return ising(&job.matrix, bits).endpoints();
        }
    };
    Some((value.clone(), value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spin_sum_agrees_with_the_formula_of_curie_and_weiss() {
        for order in 0..8 {
            let member = member(&("antiferro-3".parse().unwrap(), 0), order);
            let (lower, upper) = ising(&member.matrix(), 128).endpoints().unwrap();
            let formula = member.value(Quantity::Ising).unwrap();
            assert!(lower <= formula.1 && formula.0 <= upper && upper - lower < 1e-25);
        }
    }
}
