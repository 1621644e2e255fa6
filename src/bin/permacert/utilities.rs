//! The commands that prove nothing new: `generate`, `show`, `completions` and `man`.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory};
use permacert::{Options, Outcome, Quantity, Sample};

use crate::args::{Cli, Forms, Outputs, one_of};
use crate::console::{self, Failure, Status};
use crate::files;

/// A certificate spells out entries that its input may have abbreviated.
const MAX_CERTIFICATE_BYTES: u64 = 1 << 32;

#[derive(Args)]
#[command(after_help = families())]
pub struct Generate {
    /// One of the families below. A capital letter stands for a number, as in bernoulli-0.75
    family: String,
    /// The number of rows, at most 5000
    order: usize,
    /// Picks the member of a random family
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print this quantity's value from a closed formula, in place of the matrix
    #[arg(long, value_name = "QUANTITY", value_parser = one_of(Quantity::ALL))]
    value: Option<Quantity>,
}

fn families() -> String {
    let lines = Sample::families().iter().map(|(name, about)| format!("  {name:14} {about}\n"));
    let example = "permacert generate bernoulli-0.75 300 --seed 1 | permacert per -";
    format!("Families:\n{}\nExample:\n  {example}", lines.collect::<String>())
}

impl Generate {
    pub fn run(&self) -> Result<(), Failure> {
        let sample = Sample::new(&self.family, self.order, self.seed)?;
        let Some(quantity) = self.value else {
            return console::stream(|out| sample.matrix().write(out));
        };
        match sample.value(quantity) {
            Some((lower, upper)) if lower == upper => console::print(lower),
            Some((lower, upper)) => console::print(format_args!("{lower}\n{upper}")),
            None => Err(Failure(format!("there is no formula for {quantity} of {}", self.family))),
        }
    }
}

#[derive(Args)]
#[command(after_help = "Example:\n  permacert show proof.json --latex")]
pub struct Show {
    /// The certificate, or - for standard input
    cert: PathBuf,
    /// Print its matrix, as the text whose SHA-256 is quoted
    #[arg(long, conflicts_with = "Forms")]
    matrix: bool,
    #[command(flatten)]
    forms: Forms,
}

impl Show {
    pub fn run(self) -> Result<Status, Failure> {
        let outputs = Outputs { cert: None, forms: self.forms };
        outputs.check(1, &[&self.cert])?;
        let outcome = Outcome::from_certificate(&files::read(&self.cert, MAX_CERTIFICATE_BYTES)?)
            .map_err(|error| Failure::at(files::name(&self.cert), error))?;
        if self.matrix {
            return console::stream(|out| outcome.matrix().write(out)).map(|()| Status::Done);
        }
        outputs.deliver(&outcome, None, &Options::new())
    }
}

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics if a write fails, so it gets memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "permacert", &mut script);
    console::stream(|out| out.write_all(&script))
}

pub fn man(directory: Option<&Path>) -> Result<(), Failure> {
    let Some(directory) = directory else {
        return console::stream(|out| clap_mangen::Man::new(Cli::command()).render(out));
    };
    let write = || -> io::Result<()> {
        std::fs::create_dir_all(directory)?;
        clap_mangen::generate_to(Cli::command(), directory)
    };
    write().map_err(|error| files::cannot_write(directory, error))
}
