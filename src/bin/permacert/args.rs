//! The command line. Help, completions and the manual page all come from here.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use permacert::{Arithmetic, Format, Method, Options, Quantity};

use crate::audit::Audit;
use crate::fuzz::Fuzz;
use crate::shards::{Merge, Piece};
use crate::utilities::{Generate, Show};

/// Whoever asks for a full sum by name will wait for it: up to about two hours of one core.
const FULL_SUM_BUDGET: f64 = 1000.0;

const EXAMPLES: &str = "\
Examples:
  permacert generate menage 200 | permacert per - --cert menage.json
  permacert-check menage.json
  permacert haf graph.g6 --digits 6 --json
  permacert ising couplings.txt --beta 0.3 --html report.html
  permacert audit claim per matrix.csv --value 1.0286e577

The radius of an enclosure is ln(upper / lower) / 2.

Exit status:
  0  done, and as tight as asked; claim confirmed
  1  claim refuted; fuzz found a violation
  2  bad input or usage, or a forced method that does not apply
  3  the enclosure is true but wider than asked; claim undecided";

/// Proven enclosures of permanents, hafnians and Ising partition functions
#[derive(Parser)]
#[command(name = "permacert", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use [default: one for each core]. The result does not depend on it
    #[arg(long, global = true, value_name = "N", help_heading = "Work")]
    pub threads: Option<NonZeroUsize>,
    /// Where long sums keep their checkpoints [default: ~/.local/state/permacert]
    #[arg(long, global = true, alias = "checkpoint", value_name = "DIR", help_heading = "Work")]
    pub checkpoints: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Enclose the permanent of a square or rectangular matrix
    #[command(after_help = "Example:\n  permacert per matrix.csv --eps 1e-6 --cert proof.json")]
    Per(Job),
    /// Enclose the hafnian: the total weight of a graph's perfect matchings
    #[command(after_help = "Example:\n  permacert generate graph-0.75 300 | permacert haf -")]
    Haf(Job),
    /// Enclose the total weight of the matchings of an odd-order graph that miss one vertex
    #[command(after_help = "Example:\n  permacert generate ones 101 | permacert near-perfect -")]
    NearPerfect(Job),
    /// Enclose Z(J), the sum over spins s of exp(s'Js / 2)
    #[command(after_help = "Example:\n  permacert generate signs-1 100 | permacert ising -")]
    Ising(Job),
    /// Enclose the entropy h, the remainder of the entropy formula and the determinant approximation
    #[command(after_help = "Example:\n  permacert generate menage 200 | permacert entropy per -")]
    Entropy {
        /// The count whose entropy is wanted
        #[arg(value_parser = one_of(&[Quantity::Permanent, Quantity::Hafnian]))]
        quantity: Quantity,
        #[command(flatten)]
        job: Job,
    },
    /// Hold a claim, or the paper, against proven enclosures
    #[command(subcommand)]
    Audit(Audit),
    /// Test every method on random inputs whose value is known
    Fuzz(Fuzz),
    /// Add up the shards of a sum
    Merge(Merge),
    /// Print a certificate's result again, in any form. This does not verify it
    Show(Show),
    /// Print a matrix to try
    Generate(Generate),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(permacert completions bash)")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  permacert man --dir ~/.local/share/man/man1")]
    Man {
        /// Write a page for every command into this directory
        #[arg(long, value_name = "DIR")]
        dir: Option<PathBuf>,
    },
}

/// Accepts the names of `values`, and lists them in help and completions.
pub fn one_of<T>(values: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Display + FromStr + Clone + Send + Sync + 'static,
    T::Err: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    PossibleValuesParser::new(values.iter().map(T::to_string)).try_map(|name| name.parse::<T>())
}

#[derive(Args)]
pub struct Job {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub goal: Goal,
    #[command(flatten)]
    pub work: Work,
    /// Compute piece K of N of the full sum, and print it for `permacert merge`
    #[arg(long, value_name = "K/N", help_heading = "Work", conflicts_with_all = ["cert", "html", "latex", "eps", "digits", "precision"])]
    pub shard: Option<Piece>,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
pub struct Source {
    /// The matrix or graph, or - for standard input. Text is read exactly: 0.1 is 1/10
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args, Clone, PartialEq)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// The input's format, where detection should not decide
    #[arg(long, value_name = "F", value_parser = one_of(Format::ALL))]
    pub format: Option<Format>,
    /// Replace the matrix by the average of itself and its transpose
    #[arg(long, alias = "symmetrise")]
    pub symmetrize: bool,
    /// For ising: multiply the couplings by this exact number
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    pub beta: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Accuracy")]
pub struct Goal {
    /// The radius wanted [default: the least that the budget buys]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    eps: Option<f64>,
    /// The number of certain digits wanted: the same as --eps 0.5e-D
    #[arg(long, value_name = "D", conflicts_with = "eps")]
    digits: Option<u32>,
}

impl Goal {
    pub fn apply(&self, options: Options) -> Options {
        set(set(options, self.eps, Options::eps), self.digits, Options::digits)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Work")]
pub struct Work {
    /// Multiply the default number of operations by B [default: 1, or 1000 for exact and sum]
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    budget: Option<f64>,
    /// How to reach the enclosure
    #[arg(long, value_name = "M", value_parser = one_of(Method::ALL), default_value = "auto")]
    method: Method,
    /// For subsets: keep the sets with fewer than R elements
    #[arg(long, value_name = "R")]
    cutoff: Option<usize>,
    /// For subsets: use L midpoints, at most 4096
    #[arg(long, value_name = "L")]
    nodes: Option<usize>,
    /// Working precision, from 2 to 4096
    #[arg(long, value_name = "BITS")]
    precision: Option<u32>,
    /// The back end; inari and mpfr need a build with the feature gmp
    #[arg(long, value_name = "A", value_parser = one_of(Arithmetic::ALL), default_value = "auto")]
    arithmetic: Arithmetic,
}

impl Work {
    pub fn options(&self) -> Options {
        let options = Options::new().method(self.method).arithmetic(self.arithmetic);
        let is_full_sum = matches!(self.method, Method::Exact | Method::Sum);
        let options =
            set(options, self.budget.or(is_full_sum.then_some(FULL_SUM_BUDGET)), Options::budget);
        let options = set(options, self.cutoff, Options::cutoff);
        let options = set(options, self.nodes, Options::nodes);
        set(options, self.precision, Options::precision)
    }
}

fn set<T>(options: Options, value: Option<T>, setter: fn(Options, T) -> Options) -> Options {
    value.into_iter().fold(options, setter)
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Outputs {
    /// Write the certificate, atomically. Several results are numbered: proof-1.json, ...
    #[arg(long, value_name = "PATH")]
    pub cert: Option<PathBuf>,
    #[command(flatten)]
    pub forms: Forms,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Forms {
    /// Print one JSON object for each result
    #[arg(long)]
    pub json: bool,
    /// Print a LaTeX statement, with the matrix's SHA-256 and the version
    #[arg(long, conflicts_with = "json")]
    pub latex: bool,
    /// Also write a self-contained page with plots
    #[arg(long, value_name = "PATH")]
    pub html: Option<PathBuf>,
}
