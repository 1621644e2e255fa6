//! `permacert audit paper`.

use std::path::PathBuf;

use clap::Args;
use permacert::{Options, Quantity, audit_paper};

use crate::args::{Source, one_of};
use crate::bar::with_bar;
use crate::console::{self, Failure, Status};
use crate::files;

const EXAMPLE: &str = "\
Example:
  permacert generate uniform-0.5 16 | permacert audit paper per - --html audit.html

Exit status: 0, or 1 if an inequality fails under its own hypotheses; 2 bad input.";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct PaperJob {
    /// What the matrix stands for
    #[arg(value_parser = one_of(Quantity::ALL))]
    quantity: Quantity,
    #[command(flatten)]
    source: Source,
    /// The radius for which the paper's plan is set beside ours
    #[arg(
        long,
        value_name = "E",
        default_value_t = 1e-3,
        allow_hyphen_values = true,
        help_heading = "Work"
    )]
    eps: f64,
    /// Multiply the operations allowed for the exact value and for each cutoff by B
    #[arg(
        long,
        value_name = "B",
        default_value_t = 1.0,
        allow_hyphen_values = true,
        help_heading = "Work"
    )]
    budget: f64,
    /// Print one JSON object for each matrix
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Also write a self-contained page with plots
    #[arg(long, value_name = "PATH", help_heading = "Output")]
    html: Option<PathBuf>,
}

impl PaperJob {
    /// Audits each matrix in the file. One that fails does not stop the others.
    pub fn run(&self) -> Result<Status, Failure> {
        let (options, file) = (Options::new().eps(self.eps).budget(self.budget), &self.source.file);
        options.validate()?;
        let matrices = self.source.reading.load(file, self.quantity)?;
        let page = |number| self.html.as_ref().map(|path| files::numbered(path, number));
        files::check_outputs(files::numbers(matrices.len()).filter_map(page), &[file])?;
        let mut status = Status::Done;
        for (number, matrix) in files::numbers(matrices.len()).zip(&matrices) {
            let audit = match with_bar(&options, |with| audit_paper(self.quantity, matrix, with)) {
                Ok(audit) => audit,
                Err(error) => {
                    let which = number.map(|number| format!(", matrix {number}"));
                    status =
                        Failure::at(files::name(file) + &which.unwrap_or_default(), error).report();
                    continue;
                }
            };
            let label = number.map(|number| format!("{number}. ")).unwrap_or_default();
            console::print(if self.json { audit.to_json() } else { format!("{label}{audit}") })?;
            if let Some(path) = page(number) {
                audit.save_html(&path).map_err(|error| files::cannot_write(&path, error))?;
            }
            if audit.failures() > 0 {
                status = status.max(Status::Refuted);
            }
        }
        Ok(status)
    }
}
