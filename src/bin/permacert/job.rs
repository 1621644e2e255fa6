//! The commands that enclose a number: read, compute, deliver.

use std::path::{Path, PathBuf};

use permacert::{Error, Matrix, Options, Outcome, Quantity};

use crate::args::{Job, Outputs};
use crate::bar::with_bar;
use crate::console::{self, Failure, Status};
use crate::files;

type Compute = fn(Quantity, &Matrix, &Options) -> Result<Outcome, Error>;

impl Job {
    /// Gives one result for each matrix in the file. One that fails does not stop the others.
    pub fn run(&self, quantity: Quantity, compute: Compute) -> Result<Status, Failure> {
        let options = self.goal.apply(self.work.options());
        options.validate()?;
        let matrices = self.source.load(quantity)?;
        self.outputs.check(matrices.len(), &[&self.source.file])?;
        let mut status = Status::Done;
        for (number, matrix) in files::numbers(matrices.len()).zip(&matrices) {
            let which = number.map(|number| format!(", matrix {number}"));
            let place = files::name(&self.source.file) + &which.unwrap_or_default();
            status = status.max(match with_bar(&options, |with| compute(quantity, matrix, with)) {
                Ok(outcome) => self.outputs.deliver(&outcome, number)?,
                Err(error) => Failure::at(place, error).report(),
            });
        }
        Ok(status)
    }
}

impl Outputs {
    /// Makes sure that the files of `count` results can be written.
    pub fn check(&self, count: usize, inputs: &[&Path]) -> Result<(), Failure> {
        files::numbers(count).try_for_each(|number| {
            let paths = self.cert.iter().map(|path| files::numbered(path, number));
            files::check_outputs(&paths.collect::<Vec<PathBuf>>(), inputs)
        })
    }

    /// Writes the files and prints the result. Each is tried even if the other fails.
    pub fn deliver(&self, outcome: &Outcome, number: Option<usize>) -> Result<Status, Failure> {
        let saved = self.cert.as_ref().map_or(Ok(()), |path| {
            let path = files::numbered(path, number);
            outcome.save_certificate(&path).map_err(|error| files::cannot_write(&path, error))
        });
        if self.json {
            outcome.notes().iter().for_each(|note| console::remark("note", note));
            console::print(outcome.to_json())?;
        } else if let Some(number) = number {
            console::print(format_args!("{number}. {outcome}\n"))?;
        } else {
            console::print(outcome)?;
        }
        saved?;
        Ok(outcome.shortfall().map_or(Status::Done, |shortfall| {
            console::remark("warning", shortfall);
            Status::Unsettled
        }))
    }
}
