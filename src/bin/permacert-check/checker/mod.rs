//! The checker of permacert's certificates: from bytes to a verdict, by [`verify`].
//!
//! docs/trust.md says what must be trusted, and in which order to read these files.

mod ball;
mod big;
mod centre;
mod claim;
mod classical;
mod coefficients;
mod contraction;
mod count;
mod diagram;
mod diagrams;
mod double;
mod eigen;
mod elementary;
mod entries;
mod entropy;
mod enumeration;
mod gamma;
mod graph;
mod json;
mod kinds;
mod ledger;
mod majorant;
mod matrix;
mod modular;
mod number;
mod planar;
mod problem;
mod report;
mod resolvent;
mod retained;
mod series;
mod spectrum;
mod storage;
mod subsets;
mod sweep;
#[cfg(test)]
mod tests;
mod threads;
mod verdict;
mod wide;

pub use {report::Verified, report::json, verdict::Failure};

use claim::Claim;
use json::{Json, Object};
use number::Exact;
use problem::{Model, Problem, Table};
use verdict::{Audit, Result, malformed};

/// About 50 minutes of one core.
pub const DEFAULT_WORK_LIMIT: f64 = 3e12;

/// Above the order 1500 the default grows as the prover's budget does.
fn default_work_limit(order: usize) -> f64 {
    DEFAULT_WORK_LIMIT * (order as f64 / 1500.0).max(1.0).powi(3)
}

const FORMAT: &str = "permacert/1";

/// The only function that says yes.
pub fn verify(bytes: &[u8], work_limit: impl Into<Option<f64>>) -> Result<Verified> {
    if !double::floating_point_is_sound() {
        return Err(Failure::Unverified("doubles do not round as docs/trust.md assumes".into()));
    }
    let (mut top, table) = open(bytes)?;
    let shape = table.shape();
    let audit =
        &mut Audit::new(work_limit.into().unwrap_or(default_work_limit(shape.0.min(shape.1))));
    // Turning digits into an integer takes quadratic time.
    let reading = bytes
        .split(|c| !c.is_ascii_digit() && *c != b'.')
        .map(|text| (text.len() as f64).powi(2) / 100.0)
        .sum::<f64>();
    audit.charge(4.0 * reading)?;

    let name = top.take("quantity")?;
    let quantity = name.string()?;
    let model = match quantity {
        "per" | "entropy-per" => Model::Permanent,
        "haf" | "near-perfect" | "entropy-haf" => Model::Hafnian,
        "ising" => Model::Ising,
        _ => name.wrong("a known quantity")?,
    };
    if model != Model::Permanent {
        table.require_symmetric()?;
    }
    let extra = usize::from(quantity == "near-perfect");
    let entries =
        &|i, j| if i < shape.0 && j < shape.1 { table.value(i, j) } else { Exact::int(1) };
    let (rows, columns) = (shape.0 + extra, shape.1 + extra);
    let problem = Problem { model, rows, columns, entries, cost: table.cost };

    let (method, mut claimed) = (top.clone().take("method")?, top.clone().take("claim")?.object()?);
    let exact_count = if quantity.starts_with("entropy") {
        entropy::verify(&problem, top, audit)?;
        None
    } else {
        count::confirm(&problem, &result(&problem, top, 0, audit)?, audit)?
    };
    if exact_count.is_some() {
        audit.passed("the checker's own count lies in the claim");
    }
    let mut text =
        |key| claimed.optional(key).and_then(|value| value.string().ok()).map(String::from);
    Ok(Verified {
        quantity: quantity.into(),
        shape,
        method: method.string()?.into(),
        lower: text("lower").unwrap_or_default(),
        upper: text("upper").unwrap_or_default(),
        exact: text("exact"),
        steps: std::mem::take(&mut audit.steps),
        exact_count,
        work: audit.spent(),
    })
}

/// The rows of the matrix that `verify` reads, with spaces between the entries.
pub fn matrix_rows(bytes: &[u8]) -> Result<impl Iterator<Item = String>> {
    let table = open(bytes)?.1;
    let (rows, columns) = table.shape();
    Ok((0..rows).map(move |i| (0..columns).map(|j| table.text(i, j)).collect::<Vec<_>>().join(" ")))
}

fn open(bytes: &[u8]) -> Result<(Object<'_>, Table<'_>)> {
    let text = std::str::from_utf8(bytes).or_else(|_| malformed("the file is not UTF-8"))?;
    let mut top = Json::parse(text)?.object()?;
    let format = top.take("format")?;
    if format.string()? != FORMAT {
        return format.wrong(&format!("\"{FORMAT}\" (a newer format needs a newer checker)"));
    }
    let table = Table::read(text, top.take("matrix")?)?;
    Ok((top, table))
}

/// Checks an object `{claim, method, witness, ledger}` that lies within `depth` others.
fn result(problem: &Problem, mut fields: Object, depth: usize, audit: &mut Audit) -> Result<Claim> {
    let claim = fields.take("claim")?.fields(Claim::read)?;
    let (method, witness, ledger) =
        (fields.take("method")?, fields.take("witness")?, fields.take("ledger")?);
    fields.finish()?;
    audit.charge(4.0 * problem.pass_cost())?;
    let known_steps = audit.steps.len();
    let derived = match method.string()? {
        "subsets" => ledger::derive::<subsets::Witness>(problem, witness, ledger, audit)?,
        "diagrams" => ledger::derive::<diagrams::Witness>(problem, witness, ledger, audit)?,
        "exact" | "sum" | "bounds" | "combined" => {
            kinds::derive(problem, witness.object()?, ledger, depth, audit)?
        }
        _ => method.wrong("a known method")?,
    };
    claim.must_contain(&derived, "claim")?;
    audit.passed("the claim contains the checker's own enclosure");
    audit.steps.truncate(if depth > 0 { known_steps } else { usize::MAX });
    Ok(claim)
}
