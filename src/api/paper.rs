//! The paper, held against one input.

use std::fmt;
use std::io;
use std::path::Path;

use super::{Matrix, Options};
use crate::audit::paper::{Audit, Standing};
use crate::certificate::write_atomically;
use crate::error::Error;
use crate::problem::Quantity;
use crate::report::paper;

/// The findings of [`audit_paper`]. `Display` gives them for a person.
#[derive(Debug)]
pub struct PaperAudit(Audit);

/// Holds Zihong Yi's "Diffuse Gaussian Truncation for Deterministic Approximate Counting" against a
/// matrix: its hypotheses, its explicit inequalities, its constants and its plan.
///
/// The radius of `options`, by default 0.001, is the one for which the paper's plan and ours are
/// compared. Its method is ignored.
///
/// ```
/// use permacert::{Options, Quantity, Sample, audit_paper};
///
/// let matrix = Sample::new("ferro-0.5", 12, 0)?.matrix();
/// let audit = audit_paper(Quantity::Ising, &matrix, &Options::new().budget(0.01))?;
/// assert_eq!(audit.failures(), 0);
/// # Ok::<(), permacert::Error>(())
/// ```
///
/// # Errors
///
/// If the matrix does not suit the quantity, is empty or not square, or has more than 2000 indices.
pub fn audit_paper(
    quantity: Quantity,
    matrix: &Matrix,
    options: &Options,
) -> Result<PaperAudit, Error> {
    let (_, request) = options.resolve(matrix)?;
    let mut audit = Audit::new(quantity, &matrix.entries, &request, options.listener())?;
    audit.notes = [matrix.notes(), &audit.notes].concat();
    Ok(PaperAudit(audit))
}

impl PaperAudit {
    /// The number of inequalities that are proven to fail although their hypotheses are met.
    pub fn failures(&self) -> usize {
        self.0.count(Standing::Fails)
    }

    /// One JSON object on one line, as `--json` prints it.
    pub fn to_json(&self) -> String {
        paper::json(&self.0).to_string()
    }

    /// A self-contained page with plots.
    pub fn to_html(&self) -> String {
        paper::html(&self.0)
    }

    /// Writes [`PaperAudit::to_html`] to a file, which appears whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save_html(&self, path: impl AsRef<Path>) -> io::Result<()> {
        write_atomically(path.as_ref(), |out| out.write_all(self.to_html().as_bytes()))
    }
}

impl fmt::Display for PaperAudit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&paper::text(&self.0))
    }
}
