//! One call of the prover, and the command that makes the same call.

use std::fmt::Write;

use crate::api::{Matrix, Options, Outcome, enclose, entropy};
use crate::error::Error;
use crate::plan::{Arithmetic, Method};
use crate::problem::{ExactMatrix, Quantity};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Settings {
    pub method: Method,
    pub budget: f64,
    pub eps: Option<f64>,
    pub cutoff: Option<usize>,
    pub nodes: Option<usize>,
    pub precision: Option<u32>,
    pub arithmetic: Arithmetic,
}

impl Settings {
    pub fn in_place_of_auto(self, method: Method) -> Self {
        if self.method == Method::Auto { Self { method, ..self } } else { self }
    }

    pub fn options(&self) -> Options {
        let options = Options::new().method(self.method).arithmetic(self.arithmetic);
        let options = self.eps.into_iter().fold(options.budget(self.budget), Options::eps);
        let options = self.cutoff.into_iter().fold(options, Options::cutoff);
        let options = self.nodes.into_iter().fold(options, Options::nodes);
        self.precision.into_iter().fold(options, Options::precision)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Job {
    pub quantity: Quantity,
    /// Whether the command is `entropy`.
    pub entropy: bool,
    pub matrix: ExactMatrix,
    pub settings: Settings,
}

impl Job {
    pub fn run(&self) -> Result<Outcome, Error> {
        let compute = if self.entropy { entropy } else { enclose };
        compute(self.quantity, &Matrix::new(self.matrix.clone()), &self.settings.options())
    }

    /// As a certificate names it.
    pub fn subject(&self) -> String {
        format!("{}{}", if self.entropy { "entropy-" } else { "" }, self.quantity)
    }

    /// The command line, given the name of the matrix's file.
    pub fn command(&self, file: &str) -> String {
        let Settings { method, budget, eps, cutoff, nodes, precision, arithmetic } = self.settings;
        let prefix = if self.entropy { "entropy " } else { "" };
        let mut line = format!("permacert {prefix}{} {file} --method {method}", self.quantity);
        let flags = [
            ("budget", Some(format!("{budget:e}"))),
            ("eps", eps.map(|eps| format!("{eps:e}"))),
            ("cutoff", cutoff.map(|cutoff| cutoff.to_string())),
            ("nodes", nodes.map(|nodes| nodes.to_string())),
            ("precision", precision.map(|bits| bits.to_string())),
            ("arithmetic", (arithmetic != Arithmetic::Auto).then(|| arithmetic.to_string())),
        ];
        for (flag, value) in flags {
            value.iter().for_each(|value| _ = write!(line, " --{flag} {value}"));
        }
        line
    }
}
