//! What a method proves.

use malachite::Rational;

use crate::names::named;

/// A source of error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Truncation,
    GammaTail,
    Quadrature,
    Scaling,
    Input,
    Rounding,
    Entropy,
}

named!(Term, "ledger term", {
    Truncation => "truncation",
    GammaTail => "gamma_tail",
    Quadrature => "quadrature",
    Scaling => "scaling",
    Input => "input",
    Rounding => "rounding",
    Entropy => "entropy",
});

/// An enclosure, padded so that the checker's own lies inside it, with its witness.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    /// The certificate's `method`.
    pub method: &'static str,
    pub lower: Rational,
    pub upper: Rational,
    pub exact: Option<Rational>,
    /// Upper bounds on each term's share of the radius; `None` where no finite one is known.
    pub ledger: Vec<(Term, Option<Rational>)>,
    /// The certificate's `witness`.
    pub witness: serde_json::Value,
    /// The plan and the measured hypotheses, as labelled values for a person.
    pub details: Vec<(&'static str, String)>,
    /// What keeps the enclosure from being tighter, and what would help, as a sentence.
    pub limit: Option<String>,
}

/// Why a method gives no enclosure: the hypothesis that fails and its measured value, as a sentence.
#[derive(Clone, Debug)]
pub(crate) struct NotApplicable(pub String);
