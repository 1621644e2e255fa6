//! The certificate: the input, the printed claim and its witness. See `docs/certificate.md`.

mod atomic;
mod decimal;
mod entry;
mod read;
mod span;
mod statement;

use std::io::{self, Write};
use std::sync::Arc;

use malachite::Rational;

use crate::problem::{ExactMatrix, Quantity};

pub(crate) use atomic::write_atomically;
pub(crate) use decimal::{Decimal, power_of_ten};
pub(crate) use entry::{sha256, write_plain};
pub(crate) use span::{GUARD_DIGITS, Span};
pub(crate) use statement::{Statement, span_json};

const FORMAT: &str = "permacert/1";

#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    pub quantity: Quantity,
    pub matrix: Arc<ExactMatrix>,
    /// About the quantity or, where `entropy` is present, about its entropy.
    pub statement: Statement,
    pub entropy: Option<Box<EntropyFormula>>,
}

/// What stands beside an entropy `h`.
#[derive(Clone, Debug)]
pub(crate) struct EntropyFormula {
    /// `ln(count) - (h - pairs)`, for matchings of so many pairs.
    pub remainder: Option<Span>,
    pub count: Option<Statement>,
    /// The count again, by the expansion at cutoff 1.
    pub determinant: Option<Statement>,
}

impl EntropyFormula {
    /// Derives the remainder from the printed claims, padded to hold the checker's own.
    pub fn new(
        entropy: &Span,
        pairs: Rational,
        count: Option<Statement>,
        determinant: Option<Statement>,
    ) -> Self {
        let remainder = count.as_ref().and_then(|count| count.span.ln_ends()).map(|(low, high)| {
            let (least, most) = entropy.ends();
            let (lower, upper) = (low - most + &pairs, high - least + &pairs);
            let padding = (&upper - &lower) * power_of_ten(-6) + power_of_ten(-25);
            Span::around(&(lower - &padding), &(upper + &padding), GUARD_DIGITS)
        });
        Self { remainder, count, determinant }
    }
}

impl Certificate {
    /// The value of the key `quantity`.
    pub fn subject(&self) -> String {
        format!("{}{}", if self.entropy.is_some() { "entropy-" } else { "" }, self.quantity)
    }

    /// Writes one key, or one row of the matrix, on each line.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut keys = self.statement.to_json();
        if let Some(formula) = &self.entropy {
            if let Some(remainder) = &formula.remainder {
                keys["claim"]["remainder"] = span_json(remainder);
            }
            for (key, part) in [("count", &formula.count), ("determinant", &formula.determinant)] {
                if let Some(part) = part {
                    keys[key] = part.to_json();
                }
            }
        }
        write!(out, "{{\n\"format\": \"{FORMAT}\",\n\"quantity\": \"{}\",\n", self.subject())?;
        for (key, value) in keys.as_object().into_iter().flatten() {
            writeln!(out, "\"{key}\": {value},")?;
        }
        write!(out, "\"matrix\": [")?;
        let quote: &[u8] = if self.matrix.columns() == 0 { b"" } else { b"\"" };
        let mut line = Vec::new();
        for i in 0..self.matrix.rows() {
            line.clear();
            line.extend_from_slice(if i == 0 { b"\n[" } else { b",\n[" });
            line.extend_from_slice(quote);
            entry::write_row(&mut line, self.matrix.row(i), "\",\"")?;
            line.extend_from_slice(quote);
            line.push(b']');
            out.write_all(&line)?;
        }
        write!(out, "\n]\n}}\n")
    }
}
