//! Findings, and findings that are made of others.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;
use malachite::base::num::basic::traits::One;
use serde_json::{Value, json};

use crate::arith::{Enclosure, Wide};
use crate::certificate::{Decimal, Statement};
use crate::plan::{Finding, Term};

pub(super) fn exactly(value: Rational, witness: Value, way: String) -> Finding {
    Finding {
        exact: Some(value.clone()),
        ..whole_claim("exact", (value.clone(), value), witness, way)
    }
}

/// A finding whose width is all from rounding.
pub(super) fn rounded(ends: (Rational, Rational), witness: Value, way: String) -> Finding {
    let mut finding = whole_claim("sum", ends, witness, way);
    finding.ledger = vec![(
        Term::Rounding,
        radius_bound(&finding).and_then(|radius| Some(radius.endpoints()?.1)),
    )];
    finding
}

/// A finding that does not divide its width into terms.
pub(crate) fn whole_claim(
    method: &'static str,
    (lower, upper): (Rational, Rational),
    witness: Value,
    way: String,
) -> Finding {
    let details = vec![("by", way)];
    Finding { method, lower, upper, exact: None, ledger: Vec::new(), witness, details, limit: None }
}

fn radius_bound(Finding { lower, upper, .. }: &Finding) -> Option<Wide> {
    let least = lower.abs().min(upper.abs());
    let excess = || Wide::rational(&(upper - lower), 53) / Wide::rational(&least, 53);
    (*lower > 0u32 || *upper < 0u32).then(|| excess().log1p().scaled(-1))
}

/// About the radius as it will be printed, for choosing plans.
pub(crate) fn radius(finding: &Finding) -> f64 {
    match finding.exact {
        Some(_) => 0.0,
        None => radius_bound(finding).map_or(f64::INFINITY, |radius| radius.estimate()),
    }
}

/// The finding as a nested result, and with the ends and the ledger that the checker reads there.
fn nest(finding: Finding, eps: Option<f64>) -> (Value, Finding) {
    let summary = Finding {
        witness: Value::Null,
        lower: Rational::ONE,
        upper: Rational::ONE,
        method: finding.method,
        exact: finding.exact.clone(),
        ledger: Vec::new(),
        details: finding.details.clone(),
        limit: finding.limit.clone(),
    };
    let statement = Statement::new(finding, eps);
    let (lower, upper) = match &summary.exact {
        Some(exact) => (exact.clone(), exact.clone()),
        None => statement.span.ends(),
    };
    let shares = statement.ledger.iter();
    let ledger = shares.map(|(term, share)| (*term, share.as_ref().map(Decimal::value))).collect();
    (statement.to_json(), Finding { lower, upper, ledger, ..summary })
}

/// `factor`, which is positive, times the product of the parts. `witness` gets their results.
///
/// The details and the limit are those of the widest part, or of the last among equals.
pub(super) fn product(
    parts: Vec<Finding>,
    factor: Rational,
    eps: Option<f64>,
    step: String,
    witness: impl FnOnce(Vec<Value>) -> Value,
) -> Finding {
    let (results, parts): (Vec<Value>, Vec<Finding>) =
        parts.into_iter().map(|part| nest(part, eps)).unzip();
    let (mut lower, mut upper) = (factor.clone(), factor);
    for part in &parts {
        let mut corners = [
            &lower * &part.lower,
            &lower * &part.upper,
            &upper * &part.lower,
            &upper * &part.upper,
        ];
        corners.sort_unstable();
        [lower, _, _, upper] = corners;
    }
    let inexact = || parts.iter().filter(|part| part.exact.is_none());
    let is_exact = lower == upper && (lower == 0u32 || inexact().next().is_none());
    let method = match inexact().next() {
        Some(first) if !is_exact => {
            let is_shared = !matches!(first.method, "subsets" | "diagrams")
                && inexact().all(|part| part.method == first.method);
            if is_shared { first.method } else { "combined" }
        }
        _ => "exact",
    };
    let widest = parts.iter().max_by(|a, b| radius(a).total_cmp(&radius(b)));
    let mut details = vec![("reduction", step)];
    details.extend(widest.into_iter().flat_map(|part| part.details.clone()));
    Finding {
        method,
        exact: is_exact.then(|| lower.clone()),
        lower,
        upper,
        ledger: if is_exact { Vec::new() } else { added_ledgers(inexact()) },
        witness: witness(results),
        details,
        limit: widest.filter(|_| !is_exact).and_then(|part| part.limit.clone()),
    }
}

/// Radii add up under a product. There is no ledger if a part has none.
fn added_ledgers<'a>(parts: impl Iterator<Item = &'a Finding>) -> Vec<(Term, Option<Rational>)> {
    let mut ledger: Vec<(Term, Option<Rational>)> = Vec::new();
    for part in parts {
        if part.ledger.is_empty() {
            return Vec::new();
        }
        for (term, share) in &part.ledger {
            match ledger.iter_mut().find(|(known, _)| known == term) {
                Some((_, total)) => {
                    *total = total.take().zip(share.as_ref()).map(|(total, share)| total + share)
                }
                None => ledger.push((*term, share.clone())),
            }
        }
    }
    ledger
}

/// What two findings about one matrix say together.
pub(crate) fn intersection(first: Finding, second: Finding, eps: Option<f64>) -> Finding {
    let lies_within = |a: &Finding, b: &Finding| b.lower <= a.lower && a.upper <= b.upper;
    if second.exact.is_some() || lies_within(&second, &first) {
        return second;
    }
    if first.exact.is_some() || lies_within(&first, &second) {
        return first;
    }
    let [(first_result, first), (second_result, second)] =
        [first, second].map(|part| nest(part, eps));
    let ends = (first.lower.max(second.lower), first.upper.min(second.upper));
    let witness = json!({"kind": "intersection", "results": [first_result, second_result]});
    let way = format!("the common part of the methods {} and {}", first.method, second.method);
    let mut finding = whole_claim("combined", ends, witness, way);
    finding
        .details
        .extend(first.details.into_iter().chain(second.details).filter(|(name, _)| *name != "by"));
    finding
}
