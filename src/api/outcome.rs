//! A proven enclosure, in each of its forms.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::{Matrix, Options, study};
use crate::audit::{Claim, Judgement, Verdict};
use crate::certificate::{Certificate, Span, Statement, write_atomically};
use crate::error::Error;
use crate::problem::Quantity;
use crate::report::{self, Report};

/// A proven enclosure with its certificate. `Display` gives the report for a person.
///
/// Numbers are strings, as they may have any length and lie far outside the range of `f64`. Each is
/// an exact decimal, such as `1.02861e577`, rounded in the safe direction.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) report: Report,
}

fn texts(span: &Span) -> (String, String) {
    (span.lower.to_string(), span.upper.to_string())
}

impl Outcome {
    pub(crate) fn statement(&self) -> &Statement {
        &self.report.certificate.statement
    }

    /// Reads a certificate, to print it again. This does **not** verify it: `permacert-check` does.
    ///
    /// # Errors
    ///
    /// If the bytes are not a certificate in a format that this version knows.
    pub fn from_certificate(bytes: &[u8]) -> Result<Self, Error> {
        let certificate = Certificate::read(bytes)?;
        let notes = vec!["read from a certificate, which only permacert-check verifies".into()];
        let report = Report { certificate, format: None, notes, shortfall: None, judgement: None };
        Ok(Self { report })
    }

    /// What was enclosed or, from [`crate::entropy`], whose entropy was.
    pub fn quantity(&self) -> Quantity {
        self.report.certificate.quantity
    }

    /// The matrix of the certificate.
    pub fn matrix(&self) -> Matrix {
        Matrix::new(self.report.certificate.matrix.clone())
    }

    /// The method that the certificate names.
    pub fn method(&self) -> &str {
        &self.statement().method
    }

    /// A number that is at most the true value.
    pub fn lower(&self) -> String {
        self.statement().span.lower.to_string()
    }

    /// A number that is at least the true value.
    pub fn upper(&self) -> String {
        self.statement().span.upper.to_string()
    }

    /// A bound on `ln(upper / lower) / 2`, or `None` if the enclosure touches zero.
    pub fn radius(&self) -> Option<String> {
        self.statement().radius().map(|radius| radius.to_string())
    }

    /// The value, as `123` or `-3/7`, if it is known.
    pub fn exact(&self) -> Option<String> {
        self.statement().exact.as_ref().map(ToString::to_string)
    }

    /// Lower and upper bounds on the natural logarithm, if the enclosure is positive.
    pub fn ln(&self) -> Option<(String, String)> {
        self.statement().span.ln().as_ref().map(texts)
    }

    /// From [`crate::entropy`]: lower and upper bounds on the remainder of the entropy formula.
    pub fn remainder(&self) -> Option<(String, String)> {
        self.report.certificate.entropy.as_ref()?.remainder.as_ref().map(texts)
    }

    /// Each source of error, with a bound on its share of the radius where one is known.
    pub fn ledger(&self) -> Vec<(&'static str, Option<String>)> {
        let terms = self.statement().ledger.iter();
        terms.map(|(term, share)| (term.name(), share.as_ref().map(ToString::to_string))).collect()
    }

    /// Remarks on the way the input was taken, such as an ignored diagonal.
    pub fn notes(&self) -> &[String] {
        &self.report.notes
    }

    /// If the enclosure is wider than asked: by how much, and what limits it.
    pub fn shortfall(&self) -> Option<&str> {
        self.report.shortfall.as_deref()
    }

    /// Judges a claim by this enclosure as it is. [`crate::audit()`] tightens one as needed.
    #[must_use]
    pub fn judging(mut self, claim: &Claim) -> Self {
        self.report.judgement = Some(Judgement::new(claim, self.statement()));
        self.report.shortfall = None;
        self
    }

    /// The verdict, if a claim was judged.
    pub fn verdict(&self) -> Option<Verdict> {
        self.report.judgement.as_ref().map(|judgement| judgement.verdict)
    }

    /// A LaTeX paragraph that states the result, the matrix's SHA-256 and the version.
    pub fn to_latex(&self) -> String {
        report::latex::result(&self.report)
    }

    /// A self-contained page with plots.
    ///
    /// One plot runs the expansion at several cutoffs, within the budget of `options`.
    pub fn to_html(&self, options: &Options) -> String {
        report::html::result(&self.report, &study::cutoffs(self, options))
    }

    /// Writes [`Outcome::to_html`] to a file, which appears whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save_html(&self, path: impl AsRef<Path>, options: &Options) -> io::Result<()> {
        let page = self.to_html(options);
        write_atomically(path.as_ref(), |out| out.write_all(page.as_bytes()))
    }

    /// One JSON object on one line, as `--json` prints it.
    pub fn to_json(&self) -> String {
        report::json::result(&self.report).to_string()
    }

    /// Writes the certificate, for `permacert-check`.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_certificate(&self, mut out: impl Write) -> io::Result<()> {
        self.report.certificate.write(&mut out)
    }

    /// Writes the certificate to a file, which appears whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. An older file is then left as it was.
    pub fn save_certificate(&self, path: impl AsRef<Path>) -> io::Result<()> {
        write_atomically(path.as_ref(), |out| self.write_certificate(out))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(report::text::result(&self.report).trim_end())
    }
}
