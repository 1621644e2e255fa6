//! The method `scaling`: the entropy of a matching model (`proofs/scaling.md`).

use serde_json::json;

use super::describe::factors_json;
use super::prepare::Balanced;
use super::{Job, Precision, bits_for, model};
use crate::arith::{Enclosure, Wide};
use crate::expansion::Model;
use crate::plan::{Arithmetic, Request};
use crate::plan::{Finding, NotApplicable, Term};
use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;
use crate::scaling::negative_entry;

struct Entropy<'a> {
    model: Model,
    matrix: &'a ExactMatrix,
}

pub(crate) fn entropy(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    let model = model(quantity, matrix)?;
    if let Some((i, j)) = negative_entry(model, matrix) {
        return Err(NotApplicable(format!(
            "the entry in row {}, column {} is negative",
            i + 1,
            j + 1
        )));
    }
    progress.begin("Scaling", 1);
    let job = Entropy { model, matrix };
    let first = Precision::first(request).dispatch(&job)?;
    let width = Wide::rational(&(&first.upper - &first.lower), 53);
    let size = Wide::rational(&first.upper, 53).magnitude().min(Wide::ONE);
    let too_wide = request.eps.is_some_and(|eps| !width.is_below(size * Wide::point(eps)));
    if too_wide && request.arithmetic == Arithmetic::Auto && request.precision.is_none() {
        return Precision { arithmetic: Arithmetic::Malachite, bits: bits_for(request.eps) }
            .dispatch(&job);
    }
    Ok(first)
}

impl Job for Entropy<'_> {
    type Output = Finding;

    fn run<T: Enclosure>(&self, precision: Precision) -> Result<Finding, NotApplicable> {
        let Balanced { verified, factors, .. } =
            Balanced::<T>::new(self.model, self.matrix, precision.bits)?;
        let room = precision.unit_roundoff() * (verified.entropy.to_wide().magnitude() + Wide::ONE);
        let unknown =
            || NotApplicable(format!("{} bits are too few to enclose the entropy", precision.bits));
        let (lower, upper) = verified.entropy.widened(room).endpoints().ok_or_else(unknown)?;
        Ok(Finding {
            method: "scaling",
            ledger: vec![(Term::Entropy, Some((&upper - &lower) >> 1))],
            lower,
            upper,
            exact: None,
            witness: json!({"precision": precision.recorded(), "scaling": factors_json(factors.as_deref())}),
            details: vec![("precision", format!("{} bits", precision.bits))],
            limit: Some(format!(
                "Rounding limits the result: raise --precision from {} bits.",
                precision.bits
            )),
        })
    }
}
