//! The true value, by code that shares nothing with the methods.

use malachite::Rational;

use super::case::{Case, member};
use crate::arith::{Enclosure, Multi};
use crate::exact::recurrence::{hafnian, matching_numbers, permanent};
use crate::problem::{ExactMatrix, Quantity};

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
            return partition_function(&job.matrix, bits).endpoints();
        }
    };
    Some((value.clone(), value))
}

/// The sum over all spins. Flipping every spin changes nothing, so the last points up.
fn partition_function(couplings: &ExactMatrix, bits: u32) -> Multi {
    let order = couplings.rows();
    let Some(last) = order.checked_sub(1) else { return Multi::integer(1, bits) };
    let trace: Rational = (0..order).map(|i| &couplings[(i, i)]).sum();
    let both = |value: &Rational| {
        let factor = Multi::rational(value, bits).exp();
        [Multi::integer(1, bits) / &factor, factor]
    };
    let factors: Vec<Vec<_>> =
        (0..order).map(|i| couplings.row(i)[..i].iter().map(both).collect()).collect();
    sum_over_spins(&factors, &factors[last]).scaled(1) * Multi::rational(&(trace >> 1), bits).exp()
}

/// `fields` holds, for each free spin, the weight that the fixed ones give it down and up.
fn sum_over_spins(factors: &[Vec<[Multi; 2]>], fields: &[[Multi; 2]]) -> Multi {
    let Some((own, earlier)) = fields.split_last() else { return Multi::integer(1, 2) };
    let [down, up] = [0, 1].map(|spin| {
        let pairs = earlier.iter().zip(&factors[earlier.len()]);
        let next = pairs
            .map(|([down, up], pair)| [down.clone() * &pair[1 - spin], up.clone() * &pair[spin]]);
        sum_over_spins(factors, &next.collect::<Vec<_>>()) * &own[spin]
    });
    down + up
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spin_sum_agrees_with_the_formula_of_curie_and_weiss() {
        for order in 0..8 {
            let member = member(&("antiferro-3".parse().unwrap(), 0), order);
            let (lower, upper) = partition_function(&member.matrix(), 128).endpoints().unwrap();
            let formula = member.value(Quantity::Ising).unwrap();
            assert!(lower <= formula.1 && formula.0 <= upper && upper - lower < 1e-25);
        }
    }
}
