//! The methods `subsets` (the paper's algorithm) and `diagrams`, from the exact input to a padded enclosure.

mod by_diagrams;
mod cost;
mod cutoff;
mod degrees;
mod describe;
mod entropy;
mod evaluate;
mod heuristics;
mod outcome;
mod parameters;
mod prepare;
mod quadrature;
mod route;
mod split;
#[cfg(test)]
mod tests;

pub(crate) use entropy::entropy;

use super::{Arithmetic, Request};
use super::{Finding, NotApplicable};
use crate::arith::{Enclosure, Interval, Multi, Wide};
use crate::expansion::{Model, Reference};
use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;
use cost::Costs;
use outcome::Outcome;
use prepare::Prepared;
use route::Route;
pub(crate) use route::Scheme;

/// The bits of a multi-precision back end when nothing asks for a number.
const DEFAULT_BITS: u32 = 128;
const MOST_BITS: u32 = 4096;

/// A back end and its working precision.
#[derive(Clone, Copy, Debug)]
struct Precision {
    arithmetic: Arithmetic,
    bits: u32,
}

/// Work that runs on any back end.
trait Job {
    type Output;
    fn run<T: Enclosure>(&self, precision: Precision) -> Result<Self::Output, NotApplicable>;
}

#[derive(Clone, Copy)]
struct Expansion<'a> {
    scheme: Scheme,
    model: Model,
    matrix: &'a ExactMatrix,
    request: &'a Request,
    progress: &'a dyn Progress,
}

pub(crate) fn enclose(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    expand(Scheme::Subsets, quantity, matrix, request, progress)
}

pub(crate) fn enclose_by_diagrams(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    expand(Scheme::Diagrams, quantity, matrix, request, progress)
}

pub(crate) fn expand(
    scheme: Scheme,
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
    progress: &dyn Progress,
) -> Result<Finding, NotApplicable> {
    let model = model(quantity, matrix)?;
    let job = Expansion { scheme, model, matrix, request, progress };
    let mut best = Precision::first(request).dispatch(&job)?;
    let may_raise = request.arithmetic == Arithmetic::Auto && request.precision.is_none();
    if may_raise && !best.reaches(request.eps) && best.is_limited_by_precision() {
        let raised = Precision { arithmetic: Arithmetic::Malachite, bits: bits_for(request.eps) };
        let request = &Request { operations: request.operations - best.cost, ..request.clone() };
        if Costs::new(model, raised).least(request) <= request.operations {
            // The doubles' result stands if more bits leave too little budget for a better one.
            let second = raised.dispatch(&Expansion { request, ..job });
            best = second.ok().filter(|second| second.is_tighter_than(&best)).unwrap_or(best);
        }
    }
    Ok(best.finding)
}

/// The operations of the cheapest plan that the request allows, if the matrix has a fitting shape.
pub(crate) fn least_cost(
    quantity: Quantity,
    matrix: &ExactMatrix,
    request: &Request,
) -> Option<f64> {
    Some(Costs::new(model(quantity, matrix).ok()?, Precision::first(request)).least(request))
}

impl Job for Expansion<'_> {
    type Output = Outcome;

    fn run<T: Enclosure>(&self, precision: Precision) -> Result<Outcome, NotApplicable> {
        let costs = Costs::new(self.model, precision);
        costs.admit(self.request)?;
        let prepared =
            Prepared::<T>::new(self.model, self.matrix, self.request, precision, self.progress)?;
        let aim_at = |radius: Option<f64>| {
            self.progress.begin("Planning", 1);
            Route::choose(self.scheme, &prepared.analysis, self.request, radius, &costs)
        };
        let carry_out = |plan: &Route| {
            let evaluation = plan.evaluate(&prepared, self.progress);
            Outcome::new(&prepared, plan, &evaluation, &costs, self.request)
        };
        let plan = aim_at(self.request.eps)?;
        let first = carry_out(&plan)?;
        // The planner only estimates the value and ignores rounding, so it may just miss.
        if plan.reaches_goal()
            && !first.reaches(self.request.eps)
            && !first.is_limited_by_precision()
        {
            let second =
                aim_at(self.request.eps.map(|eps| eps / 3.0)).and_then(|plan| carry_out(&plan));
            return Ok(second
                .ok()
                .filter(|second| second.is_tighter_than(&first))
                .unwrap_or(first));
        }
        Ok(first)
    }
}

impl Precision {
    fn first(request: &Request) -> Self {
        let arithmetic = match (request.arithmetic, request.precision) {
            (Arithmetic::Auto, None) => Arithmetic::Double,
            (Arithmetic::Auto, Some(_)) => Arithmetic::Malachite,
            (chosen, _) => chosen,
        };
        let bits = match arithmetic {
            Arithmetic::Double | Arithmetic::Inari => 53,
            _ => request.precision.unwrap_or(bits_for(request.eps)),
        };
        Self { arithmetic, bits }
    }

    fn dispatch<J: Job>(self, job: &J) -> Result<J::Output, NotApplicable> {
        match self.arithmetic {
            Arithmetic::Auto | Arithmetic::Double => job.run::<Interval>(self),
            Arithmetic::Malachite => job.run::<Multi>(self),
            #[cfg(feature = "gmp")]
            Arithmetic::Inari => job.run::<crate::arith::Inari>(self),
            #[cfg(feature = "gmp")]
            Arithmetic::Mpfr => job.run::<crate::arith::Mpfr>(self),
            #[cfg(not(feature = "gmp"))]
            Arithmetic::Inari | Arithmetic::Mpfr => {
                Err(NotApplicable("this build lacks the feature `gmp`".into()))
            }
        }
    }

    /// The witness's `precision`.
    fn recorded(self) -> Option<u32> {
        (self.arithmetic != Arithmetic::Double).then_some(self.bits)
    }

    fn unit_roundoff(self) -> Wide {
        Wide::ONE.scaled(-i64::from(self.bits))
    }
}

/// Enough bits for a radius, with some for the sums to lose.
fn bits_for(eps: Option<f64>) -> u32 {
    eps.map_or(DEFAULT_BITS, |eps| {
        ((48.0 - eps.log2()) as u32).next_multiple_of(16).clamp(96, MOST_BITS)
    })
}

pub(crate) fn model(quantity: Quantity, matrix: &ExactMatrix) -> Result<Model, NotApplicable> {
    let (order, columns) = (matrix.rows(), matrix.columns());
    let refuse = |need: &str| {
        Err(NotApplicable(format!("the matrix is {order} x {columns}, and must be {need}")))
    };
    let reference = match quantity {
        _ if order != columns || order == 0 => return refuse("square and not empty"),
        Quantity::Permanent => Some(Reference::CompleteBipartite),
        Quantity::Ising => None,
        _ if order % 2 == 1 => return refuse("of even order"),
        _ => Some(Reference::Complete),
    };
    Ok(Model { order, reference })
}
