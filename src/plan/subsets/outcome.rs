//! From a value and its errors to a finding, with room for the checker.

use malachite::Rational;

use super::cost::Costs;
use super::describe;
use super::prepare::Prepared;
use super::route::Route;
use crate::arith::{Enclosure, Multi, Wide, convert, padded};
use crate::bounds::Perturbation;
use crate::expansion::Model;
use crate::plan::{Finding, NotApplicable, Request, Term};

/// `Q` lies within the sum of the errors of `centre`.
pub(super) struct Evaluation {
    centre: Multi,
    errors: Vec<(Term, Wide)>,
}

pub(super) struct Outcome {
    pub finding: Finding,
    pub cost: f64,
    /// Each error, relative to the value.
    shares: Vec<(Term, Wide)>,
}

impl Evaluation {
    /// `value` encloses the formula on the rounded matrix. The padding is that of `docs/certificate.md`.
    pub fn new<T: Enclosure>(
        model: Model,
        value: &T,
        bits: u32,
        analytic: Vec<(Term, Wide)>,
        perturbation: Perturbation,
    ) -> Self {
        let (centre, width) = value.split();
        let centre = T::from_point(&centre, bits);
        let unit = T::unit_roundoff(bits) * centre.to_wide().magnitude();
        let pad = |error: Wide| {
            if error.is_zero() { error } else { (error + error.scaled(-7) + unit).upper() }
        };
        let mut errors: Vec<_> =
            analytic.into_iter().map(|(term, error)| (term, pad(error))).collect();
        if model.reference.is_some() {
            errors.push((Term::Scaling, perturbation.scaling.upper()));
        }
        // The floor leaves room for the checker where our own arithmetic happens to be exact.
        let floor = unit * Wide::from(model.dimension() + 16);
        errors.push((Term::Input, perturbation.input.upper()));
        errors.push((Term::Rounding, (perturbation.rounding + padded(width + floor)).upper()));
        #[cfg(test)]
        crate::plan::sabotage::apply(&mut errors);
        Self { centre: convert(&centre, bits.max(53) + 64), errors }
    }
}

impl Outcome {
    pub fn new<T: Enclosure>(
        prepared: &Prepared<T>,
        route: &Route,
        evaluation: &Evaluation,
        costs: &Costs,
        request: &Request,
    ) -> Result<Self, NotApplicable> {
        let Evaluation { centre, errors } = evaluation;
        let total: Wide = errors.iter().map(|error| error.1).sum();
        let value = centre.widened(total) * &prepared.multiplier;
        // An error past this size could not be written down, and would say nothing.
        let Some((mut lower, upper)) =
            total.is_below(Wide::ONE.scaled(1 << 20)).then(|| value.endpoints()).flatten()
        else {
            return Err(NotApplicable(format!(
                "the error bound is not finite at {} bits: the norm {:.4} is too near 1, or the precision too low",
                costs.precision.bits,
                prepared.analysis.survey.norm.estimate()
            )));
        };
        if prepared.is_nonnegative && lower < 0 {
            lower = Rational::from(0);
        }

        // The checker's value may be smaller than ours by the errors of the arithmetic.
        let numerical: Wide =
            errors.iter().filter(|error| !is_analytic(error.0)).map(|error| error.1).sum();
        let size = (centre.to_wide().abs() - numerical).lower();
        let size = if size.is_positive() { size } else { Wide::UNKNOWN };
        // The radius of `1 +- x` is `atanh x`, a little more than `x`.
        let x = (total / size).estimate();
        let stretch = Wide::point(if x > 1e-6 && x < 1.0 { (x.atanh() / x).max(1.0) } else { 1.0 });
        let mut shares: Vec<_> =
            errors.iter().map(|&(term, error)| (term, (error * stretch / size).upper())).collect();
        if prepared.analysis.survey.model().reference.is_some() {
            let multiplier = &prepared.multiplier;
            let least = multiplier.to_wide().abs().lower();
            shares.push((Term::Entropy, (multiplier.split().1 / least).upper()));
        }

        let finding = Finding {
            method: route.method(),
            lower,
            upper,
            exact: None,
            ledger: shares
                .iter()
                .map(|&(term, share)| (term, share.endpoints().map(|ends| ends.1)))
                .collect(),
            witness: describe::witness(prepared, route, costs.precision),
            details: describe::details(&prepared.analysis, route, costs.precision),
            limit: Some(describe::limit(&prepared.analysis, route, errors, costs, request)),
        };
        Ok(Self { finding, cost: route.cost(&prepared.analysis, costs), shares })
    }

    fn sum(&self, counts: impl Fn(Term) -> bool) -> Wide {
        self.shares.iter().filter(|share| counts(share.0)).map(|share| share.1).sum()
    }

    /// With a margin for the digits that printing adds.
    pub fn reaches(&self, eps: Option<f64>) -> bool {
        let signed = self.finding.lower > 0 || self.finding.upper < 0;
        signed && eps.is_some_and(|eps| self.sum(|_| true).is_below(Wide::point(0.98 * eps)))
    }

    pub fn is_limited_by_precision(&self) -> bool {
        self.sum(is_analytic).is_below(self.sum(|term| !is_analytic(term)))
    }

    pub fn is_tighter_than(&self, other: &Self) -> bool {
        &self.finding.upper - &self.finding.lower < &other.finding.upper - &other.finding.lower
    }
}

fn is_analytic(term: Term) -> bool {
    matches!(term, Term::Truncation | Term::GammaTail | Term::Quadrature)
}
