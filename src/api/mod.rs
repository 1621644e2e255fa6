//! The public interface. It holds no mathematics, and shows no type of another crate.

mod audit;
mod matrix;
mod options;
mod outcome;
mod paper;
#[cfg(test)]
mod parse_back;
mod sample;
mod shard;
mod study;

use malachite::Rational;

use crate::certificate::{Certificate, EntropyFormula, Statement};
use crate::error::Error;
use crate::plan::{self, Finding, Method, NotApplicable, Request};
use crate::problem::{Problem, Quantity};
use crate::report::Report;

pub use audit::audit;
pub use matrix::Matrix;
pub use options::Options;
pub use outcome::Outcome;
pub use paper::{PaperAudit, audit_paper};
pub use sample::Sample;
pub use shard::Shard;

impl From<NotApplicable> for Error {
    fn from(NotApplicable(reason): NotApplicable) -> Self {
        Self::NotApplicable(reason)
    }
}

/// Encloses a quantity of a matrix.
///
/// An enclosure that is wider than asked is still a result: see [`Outcome::shortfall`]. The work
/// runs on the current rayon pool, and the result does not depend on its size.
///
/// # Errors
///
/// If the matrix does not suit the quantity, an option is out of range, or a method was asked for
/// that does not apply.
pub fn enclose(quantity: Quantity, matrix: &Matrix, options: &Options) -> Result<Outcome, Error> {
    let (method, request) = options.resolve(matrix)?;
    let problem = Problem::new(quantity, &matrix.entries)?;
    let finding =
        plan::run(method, problem.quantity, &problem.matrix, &request, options.listener())?;
    Ok(Outcome::new(quantity, matrix, finding, request.eps, problem.notes))
}

/// Encloses the entropy `h` of the doubly stochastic scaling, for a permanent or a hafnian.
///
/// Where they apply, the outcome also holds the count itself, to which the method and its
/// parameters refer, the remainder of the entropy formula, and the determinant approximation.
///
/// # Errors
///
/// As for [`enclose`], and if the matrix has no such scaling.
pub fn entropy(quantity: Quantity, matrix: &Matrix, options: &Options) -> Result<Outcome, Error> {
    let pairs = match quantity {
        Quantity::Permanent => Rational::from(matrix.rows()),
        Quantity::Hafnian => Rational::from(matrix.rows()) >> 1u32,
        _ => return Err(Error::Usage(format!("entropy is for per and haf, not for {quantity}"))),
    };
    let (method, request) = options.resolve(matrix)?;
    let Problem { matrix: entries, mut notes, .. } = Problem::new(quantity, &matrix.entries)?;
    let finding = plan::subsets::entropy(quantity, &entries, &request, options.listener())?;
    let mut attempt = |what: &str, method, request: &Request| {
        plan::run(method, quantity, &entries, request, options.listener())
            .map(|finding| Statement::new(finding, request.eps))
            .map_err(|NotApplicable(reason)| notes.push(format!("no {what}: {reason}")))
            .ok()
    };
    let count = attempt("count", method, &request);
    let cutoff_one = Request { eps: None, cutoff: Some(1), ..request.clone() };
    let determinant = attempt("determinant approximation", Method::Subsets, &cutoff_one);
    if count.as_ref().is_some_and(|count| !count.span.lower.is_positive()) {
        notes.push("no remainder: the count is not shown to be positive".into());
    }

    let mut outcome = Outcome::new(quantity, matrix, finding, request.eps, notes);
    let Report { certificate, shortfall, .. } = &mut outcome.report;
    let span = &certificate.statement.span;
    // An entropy near zero has no useful radius, so a small absolute error meets the request too.
    if request.eps.is_some_and(|eps| span.middle_and_error().1.value() <= eps) {
        *shortfall = None;
    }
    certificate.entropy = Some(Box::new(EntropyFormula::new(span, pairs, count, determinant)));
    Ok(outcome)
}

impl Outcome {
    /// Publishes a finding about `matrix`, and judges its printed endpoints against `eps`.
    pub(crate) fn new(
        quantity: Quantity,
        matrix: &Matrix,
        finding: Finding,
        eps: Option<f64>,
        notes: Vec<String>,
    ) -> Self {
        let statement = Statement::new(finding, eps);
        let shortfall = eps.filter(|&eps| !statement.is_within(eps)).map(|eps| {
            let reached = match statement.radius() {
                Some(radius) => format!("its radius is {radius}"),
                None => "it touches zero".into(),
            };
            let limit = statement.limit.as_ref().map(|limit| format!(". {limit}"));
            format!(
                "the enclosure is true but wider than asked: {reached}, and {eps:e} was wanted{}",
                limit.unwrap_or_default()
            )
        });
        let certificate =
            Certificate { quantity, matrix: matrix.entries.clone(), statement, entropy: None };
        let format = matrix.format().map(|format| format.to_string());
        let notes = [matrix.notes(), &notes].concat();
        Self { report: Report { certificate, format, notes, shortfall, judgement: None } }
    }
}
