//! The commands that enclose a number: read, compute, deliver.

use std::path::{Path, PathBuf};

use permacert::{Error, Matrix, Options, Outcome, Quantity};

use crate::args::{Forms, Job, Outputs};
use crate::bar::with_bar;
use crate::console::{self, Failure, Status};
use crate::files;

type Compute = fn(Quantity, &Matrix, &Options) -> Result<Outcome, Error>;

impl Job {
    /// Gives one result for each matrix in the file. One that fails does not stop the others.
    pub fn run(&self, quantity: Quantity, compute: Compute) -> Result<Status, Failure> {
        let options = self.goal.apply(self.work.options());
        options.validate()?;
        let matrices = self.source.reading.load(&self.source.file, quantity)?;
        if let Some(piece) = self.shard {
            return piece.run(quantity, &matrices, &files::name(&self.source.file), &options);
        }
        self.outputs.check(matrices.len(), &[&self.source.file])?;
        let mut status = Status::Done;
        for (number, matrix) in files::numbers(matrices.len()).zip(&matrices) {
            let which = number.map(|number| format!(", matrix {number}"));
            let place = files::name(&self.source.file) + &which.unwrap_or_default();
            status = status.max(match with_bar(&options, |with| compute(quantity, matrix, with)) {
                Ok(outcome) => self.outputs.deliver(&outcome, number, &options)?,
                Err(error) => Failure::at(place, error).report(),
            });
        }
        Ok(status)
    }
}

impl Outputs {
    fn paths(&self, number: Option<usize>) -> [Option<PathBuf>; 2] {
        [&self.cert, &self.forms.html].map(|path| Some(files::numbered(path.as_ref()?, number)))
    }

    /// Makes sure that the files of `count` results can be written.
    pub fn check(&self, count: usize, inputs: &[&Path]) -> Result<(), Failure> {
        let paths = files::numbers(count).flat_map(|number| self.paths(number)).flatten();
        files::check_outputs(paths, inputs)
    }

    /// Prints the result and writes its files. Each is tried even if the other fails.
    pub fn deliver(
        &self,
        outcome: &Outcome,
        number: Option<usize>,
        options: &Options,
    ) -> Result<Status, Failure> {
        let printed = self.forms.print(outcome, number);
        self.save(outcome, number, options).and(printed)?;
        outcome.shortfall().into_iter().for_each(|text| console::remark("warning", text));
        Ok(Status::of(outcome))
    }

    pub fn save(
        &self,
        outcome: &Outcome,
        number: Option<usize>,
        options: &Options,
    ) -> Result<(), Failure> {
        let [certificate, page] = self.paths(number);
        if let Some(path) = certificate {
            outcome.save_certificate(&path).map_err(|error| files::cannot_write(&path, error))?;
        }
        if let Some(path) = page {
            with_bar(options, |options| outcome.save_html(&path, options))
                .map_err(|error| files::cannot_write(&path, error))?;
        }
        Ok(())
    }
}

impl Forms {
    fn print(&self, outcome: &Outcome, number: Option<usize>) -> Result<(), Failure> {
        if self.json || self.latex {
            outcome.notes().iter().for_each(|note| console::remark("note", note));
        }
        match number {
            _ if self.json => console::print(outcome.to_json()),
            None if self.latex => console::print(outcome.to_latex()),
            Some(number) if self.latex => {
                console::print(format_args!("% Result {number}\n{}\n", outcome.to_latex()))
            }
            None => console::print(outcome),
            Some(number) => console::print(format_args!("{number}. {outcome}\n")),
        }
    }
}
