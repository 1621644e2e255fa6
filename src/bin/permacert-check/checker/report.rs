//! A verdict in words and as JSON.

use super::count::Count;
use super::verdict::Failure;
use std::fmt;

/// What was proved.
#[derive(Clone, Debug)]
pub struct Verified {
    pub quantity: String,
    pub shape: (usize, usize),
    pub method: String,
    pub lower: String,
    pub upper: String,
    pub exact: Option<String>,
    pub steps: Vec<String>,
    pub exact_count: Option<Count>,
    /// What counted towards the work limit.
    pub work: f64,
}

fn quote(text: &str) -> String {
    let escape = |c: char| {
        if c < ' ' || c == '"' || c == '\\' { format!("\\u{:04x}", c as u32) } else { c.into() }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn list<'a>(items: impl Iterator<Item = &'a str>) -> String {
    format!("[{}]", items.map(quote).collect::<Vec<_>>().join(", "))
}

/// The verdict as one JSON object, with the rows of the matrix if they are given.
pub fn json(verdict: &Result<Verified, Failure>, rows: Option<&[String]>) -> String {
    let rows =
        rows.map(|rows| rows.iter().map(|row| list(row.split_whitespace())).collect::<Vec<_>>());
    let matrix = rows.map(|rows| format!(r#", "matrix": [{}]"#, rows.join(", ")));
    format!("{{{}{}}}", members(verdict), matrix.unwrap_or_default())
}

fn members(verdict: &Result<Verified, Failure>) -> String {
    let Verified { quantity, shape, method, lower, upper, exact, steps, exact_count, work } =
        match verdict {
            Ok(verified) => verified,
            Err(failure) => {
                let (word, step) = match failure {
                    Failure::Rejected { step, .. } => ("rejected", quote(step)),
                    Failure::Malformed(_) => ("malformed", "null".into()),
                    Failure::Unverified(_) => ("not verified", "null".into()),
                };
                let reason = quote(&failure.to_string());
                return format!(
                    r#""verified": false, "verdict": "{word}", "step": {step}, "reason": {reason}"#
                );
            }
        };
    let count = match exact_count {
        None => "null".into(),
        Some(Count::Exact(value)) => quote(value),
        Some(Count::Between(lower, upper)) => {
            format!(r#"{{"lower": "{lower}", "upper": "{upper}"}}"#)
        }
    };
    let (order, steps) = (shape.0, list(steps.iter().map(String::as_str)));
    let exact = exact.as_deref().map_or("null".into(), quote);
    format!(
        r#""verified": true, "verdict": "verified", "quantity": "{quantity}", "order": {order}, "#
    ) + &format!(r#""method": "{method}", "lower": "{lower}", "upper": "{upper}", "#)
        + &format!(
            r#""exact": {exact}, "exact_count": {count}, "work": "{work:.2e}", "steps": {steps}"#
        )
}

impl fmt::Display for Verified {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { quantity, shape: (rows, columns), method, lower, upper, .. } = self;
        let between = || format!("lies in [{lower}, {upper}]");
        let claim = self.exact.as_ref().map_or_else(between, |exact| format!("is {exact}"));
        write!(out, "verified: {quantity} of the {rows} x {columns} matrix {claim}, by {method}")?;
        self.steps.iter().try_for_each(|step| write!(out, "\n  checked {step}"))
    }
}
