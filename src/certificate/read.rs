//! Reads a certificate back, to print it again. Nothing here verifies it.

use std::sync::Arc;

use malachite::Rational;
use malachite::base::rounding_modes::RoundingMode::{self, Ceiling, Floor};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{Certificate, Decimal, EntropyFormula, FORMAT, Span, Statement};
use crate::error::Error;
use crate::input::number;
use crate::problem::{ExactMatrix, Problem, Quantity};

#[derive(Deserialize)]
struct Header {
    format: String,
}

#[derive(Deserialize)]
struct Document {
    quantity: String,
    matrix: Vec<Vec<Exact>>,
    #[serde(flatten)]
    main: Part,
    count: Option<Part>,
    determinant: Option<Part>,
}

#[derive(Deserialize)]
struct Part {
    claim: Claim,
    method: String,
    #[serde(default)]
    witness: Value,
    #[serde(default)]
    ledger: Map<String, Value>,
}

#[derive(Deserialize)]
struct Claim {
    lower: String,
    upper: String,
    exact: Option<Exact>,
    remainder: Option<Box<Claim>>,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Exact(Rational);

impl TryFrom<String> for Exact {
    type Error = String;

    /// An integer or a fraction may be longer than an input's: it takes no more room than its text.
    fn try_from(text: String) -> Result<Self, String> {
        let value = number::parse(&text).or_else(|error| text.parse().map_err(|()| error));
        value.map(Self).map_err(|error| error.to_string())
    }
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("not a valid certificate: {cause}"))
}

/// A decimal as it stands, or a fraction rounded the safe way.
fn bound(text: &str, mode: RoundingMode) -> Result<Decimal, Error> {
    let rounded = || Exact::try_from(text.to_owned()).map(|at| Decimal::round(&at.0, 60, mode));
    Decimal::parse(text).map_or_else(|| rounded().map_err(malformed), Ok)
}

impl Claim {
    fn span(&self) -> Result<Span, Error> {
        let span = Span { lower: bound(&self.lower, Floor)?, upper: bound(&self.upper, Ceiling)? };
        let (lower, upper) = span.ends();
        let inside = self.exact.as_ref().map_or(&lower, |Exact(value)| value);
        if lower <= *inside && *inside <= upper {
            Ok(span)
        } else {
            Err(malformed("the numbers of its claim are out of order"))
        }
    }
}

impl TryFrom<Part> for Statement {
    type Error = Error;

    fn try_from(Part { claim, method, witness, ledger }: Part) -> Result<Self, Error> {
        if !method.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(malformed(format!("{method:?} is not the name of a method")));
        }
        let ledger = ledger.iter().map(|(term, share)| {
            let share = match share {
                Value::Null => None,
                Value::String(text) => Some(bound(text, Ceiling)?),
                _ => return Err(malformed(format!("the ledger term {term:?} is not a string"))),
            };
            Ok((term.parse().map_err(malformed)?, share))
        });
        let counts = witness.as_object().into_iter().flatten().filter(|(_, value)| value.is_u64());
        let label = |key: &str| key.replace('_', " ").escape_debug().to_string();
        Ok(Self {
            method,
            span: claim.span()?,
            exact: claim.exact.map(|Exact(value)| value),
            ledger: ledger.collect::<Result<_, _>>()?,
            details: counts.map(|(key, value)| (label(key), value.to_string())).collect(),
            witness,
            limit: None,
        })
    }
}

impl Certificate {
    pub fn read(bytes: &[u8]) -> Result<Self, Error> {
        let Header { format } = serde_json::from_slice(bytes).map_err(malformed)?;
        if format != FORMAT {
            return Err(malformed(format!("its format is {format:?}, not {FORMAT:?}")));
        }
        let Document { quantity: subject, matrix, main, count, determinant } =
            serde_json::from_slice(bytes).map_err(malformed)?;
        let (quantity, is_entropy) = match subject.as_str() {
            "entropy-per" => (Quantity::Permanent, true),
            "entropy-haf" => (Quantity::Hafnian, true),
            name => (name.parse().map_err(malformed)?, false),
        };
        let (rows, columns) = (matrix.len(), matrix.first().map_or(0, Vec::len));
        if let Some(i) = matrix.iter().position(|row| row.len() != columns) {
            return Err(malformed(format!("rows 1 and {} differ in length", i + 1)));
        }
        let entries = matrix.into_iter().flatten().map(|Exact(value)| value).collect();
        let matrix = Arc::new(ExactMatrix::from_vec(rows, columns, entries));
        Problem::new(quantity, &matrix).map_err(malformed)?;
        let formula = EntropyFormula {
            remainder: main.claim.remainder.as_deref().map(Claim::span).transpose()?,
            count: count.map(Statement::try_from).transpose()?,
            determinant: determinant.map(Statement::try_from).transpose()?,
        };
        let entropy = is_entropy.then(|| Box::new(formula));
        Ok(Self { quantity, matrix, statement: main.try_into()?, entropy })
    }
}
