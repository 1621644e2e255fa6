//! A finding as it is published: in decimals, rounded the safe way.

use malachite::Rational;
use serde_json::{Map, Value, json};

use super::decimal::Decimal;
use super::span::{GUARD_DIGITS, Span};
use crate::plan::{Finding, Term};

/// A claim about one number, with its support.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub method: String,
    pub span: Span,
    pub exact: Option<Rational>,
    pub witness: Value,
    pub ledger: Vec<(Term, Option<Decimal>)>,
    /// For a person; not part of a certificate.
    pub details: Vec<(String, String)>,
    /// For a person; not part of a certificate.
    pub limit: Option<String>,
}

impl Statement {
    /// Prints more digits than usual where that is what it takes to stay within `eps`.
    pub fn new(finding: Finding, eps: Option<f64>) -> Self {
        let (lower, upper) = match &finding.exact {
            Some(exact) => (exact, exact),
            None => (&finding.lower, &finding.upper),
        };
        let usual = Span::around(lower, upper, GUARD_DIGITS);
        let span = match eps {
            Some(eps) if !is_within(&usual, eps) => [8, 30, 100, 300]
                .into_iter()
                .map(|guard| Span::around(lower, upper, guard))
                .find(|span| is_within(span, eps))
                .unwrap_or(usual),
            _ => usual,
        };
        // Nothing limits a result that is as tight as asked.
        let limit = finding.limit.filter(|_| !eps.is_some_and(|eps| is_within(&span, eps)));
        let shares = finding.ledger.iter();
        Self {
            method: finding.method.into(),
            span,
            exact: finding.exact,
            witness: finding.witness,
            ledger: shares
                .map(|(term, share)| (*term, share.as_ref().map(Decimal::bound)))
                .collect(),
            details: finding.details.into_iter().map(|(name, text)| (name.into(), text)).collect(),
            limit,
        }
    }

    pub fn is_within(&self, eps: f64) -> bool {
        is_within(&self.span, eps)
    }

    pub fn radius(&self) -> Option<Decimal> {
        self.span.radius().as_ref().map(Decimal::bound)
    }

    pub fn claim_json(&self) -> Value {
        let mut claim = span_json(&self.span);
        if let Some(exact) = &self.exact {
            claim["exact"] = exact.to_string().into();
        }
        claim
    }

    pub fn ledger_json(&self) -> Value {
        let terms = self
            .ledger
            .iter()
            .map(|(term, share)| (term.to_string(), share.as_ref().map(Decimal::to_string).into()));
        Value::Object(terms.collect::<Map<_, _>>())
    }

    /// The keys `claim`, `method`, `witness` and `ledger` of a certificate.
    pub fn to_json(&self) -> Value {
        json!({
            "claim": self.claim_json(),
            "method": self.method,
            "witness": self.witness,
            "ledger": self.ledger_json(),
        })
    }
}

fn is_within(span: &Span, eps: f64) -> bool {
    span.is_point() || span.radius().is_some_and(|radius| radius <= eps)
}

pub(crate) fn span_json(span: &Span) -> Value {
    json!({"lower": span.lower.to_string(), "upper": span.upper.to_string()})
}
