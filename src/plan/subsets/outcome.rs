//! From an evaluation to a finding: the endpoints, the ledger, the witness and the advice.

use malachite::Rational;
use serde_json::{Value, json};

use super::cost::Costs;
use super::evaluate::Evaluation;
use super::heuristics::{rank, short};
use super::prepare::Prepared;
use super::split::Plan;
use crate::arith::{Enclosure, Wide};
use crate::plan::Request;
use crate::plan::{Finding, NotApplicable, Term};

pub(super) struct Outcome {
    pub finding: Finding,
    pub cost: f64,
    /// Each error, relative to the value.
    shares: Vec<(Term, Wide)>,
}

impl Outcome {
    pub fn new<T: Enclosure>(
        prepared: &Prepared<T>,
        plan: &Plan,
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
                "the error bound is not finite at cutoff {} and {} bits: the norm {:.4} is too near 1, or the precision too low",
                plan.cutoff,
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
        if plan.choice.rule.is_some() {
            let multiplier = &prepared.multiplier;
            let least = multiplier.to_wide().abs().lower();
            shares.push((Term::Entropy, (multiplier.split().1 / least).upper()));
        }

        let nodes = plan.choice.rule.as_ref().map_or(1, |rule| rule.nodes);
        let finding = Finding {
            method: "subsets",
            lower,
            upper,
            exact: None,
            ledger: shares
                .iter()
                .map(|&(term, share)| (term, share.endpoints().map(|ends| ends.1)))
                .collect(),
            witness: witness(prepared, plan, costs),
            details: details(prepared, plan, costs),
            limit: Some(limit(prepared, plan, errors, costs, request)),
        };
        Ok(Self {
            finding,
            cost: costs.total(plan.cutoff, nodes, prepared.analysis.survey.norm.estimate()),
            shares,
        })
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

pub(super) fn factors_json(factors: Option<&[Rational]>) -> Value {
    json!(factors.map(|factors| factors.iter().map(Rational::to_string).collect::<Vec<_>>()))
}

/// As `docs/certificate.md` specifies it.
fn witness<T: Enclosure>(prepared: &Prepared<T>, plan: &Plan, costs: &Costs) -> Value {
    let (analysis, text) = (&prepared.analysis, Rational::to_string);
    let mut witness = json!({
        "cutoff": plan.cutoff,
        "precision": costs.precision.recorded(),
        "split_degree": plan.split_degree,
        "powers": analysis.survey.powers(),
        "detailed_edges": plan.detailed_edges,
        "tau": text(&plan.choice.tau),
    });
    if let Some(rule) = &plan.choice.rule {
        witness["rule"] =
            json!({"from": text(&rule.from), "to": text(&rule.to), "nodes": rule.nodes});
        if analysis.survey.model().is_bipartite() {
            let all = analysis
                .comparisons
                .iter()
                .map(|c| json!({"level": text(&c.level), "point": text(&c.point)}));
            witness["comparisons"] = all.collect();
        }
        witness["scaling"] = factors_json(prepared.factors.as_deref());
    } else {
        witness["shift"] = text(&analysis.shift).into();
        let all = analysis
            .circles
            .iter()
            .map(|c| json!({"radius": text(&c.radius), "offsets": c.offsets.each_ref().map(text)}));
        witness["circles"] = all.collect();
    }
    witness
}

fn details<T: Enclosure>(
    prepared: &Prepared<T>,
    plan: &Plan,
    costs: &Costs,
) -> Vec<(&'static str, String)> {
    let (analysis, decimal) = (&prepared.analysis, |x: &Rational| Wide::rational(x, 53).estimate());
    let mut details = vec![("cutoff", plan.cutoff.to_string())];
    if let Some(rule) = &plan.choice.rule {
        details.push((
            "rule",
            format!(
                "{} midpoints on [{:.3}, {:.3}]",
                rule.nodes,
                decimal(&rule.from),
                decimal(&rule.to)
            ),
        ));
    }
    if analysis.shift != 0 {
        details.push(("shift", format!("{:.3}", decimal(&analysis.shift))));
    }
    if plan.cutoff <= analysis.survey.model().dimension() {
        details.push(("split degree", plan.split_degree.to_string()));
    }
    details.push(("norm", format!("{:.3}", analysis.survey.norm.estimate())));
    details.push(("precision", format!("{} bits", costs.precision.bits)));
    details
}

/// Names the largest term, and what would shrink it.
fn limit<T: Enclosure>(
    prepared: &Prepared<T>,
    plan: &Plan,
    errors: &[(Term, Wide)],
    costs: &Costs,
    request: &Request,
) -> String {
    let survey = &prepared.analysis.survey;
    let (cutoff, norm) = (plan.cutoff, survey.norm.estimate());
    let largest = errors.iter().max_by(|a, b| rank(a.1).total_cmp(&rank(b.1))).map(|error| error.0);
    // From an odd cutoff the next power of 1/n is two steps away.
    let next = cutoff + 1 + cutoff % 2;
    let budget = costs.total(next, costs.likely_nodes(request), norm) / request.operations;
    let too_coarse = format!(
        "the matrix is too small or too uneven for the expansion to do better (its norm is {norm:.3})"
    );
    let (term, advice) = match largest {
        Some(Term::Truncation) if request.cutoff.is_some() => {
            ("truncation", format!("raise --cutoff from {cutoff}"))
        }
        Some(Term::Truncation) if budget > 1.0 && budget.is_finite() => (
            "truncation",
            format!(
                "cutoff {next} would need about {} times the budget (see --budget)",
                short(budget.ceil(), 2)
            ),
        ),
        Some(Term::Truncation) => ("truncation", too_coarse),
        Some(Term::GammaTail | Term::Quadrature) => {
            let term = if largest == Some(Term::GammaTail) { "Gamma tail" } else { "quadrature" };
            (term, if request.nodes.is_some() { "raise --nodes".into() } else { too_coarse })
        }
        _ => (
            "rounding",
            format!(
                "raise --precision from {} bits, with the --budget for it",
                costs.precision.bits
            ),
        ),
    };
    format!("The {term} error limits the result: {advice}.")
}
