//! `permacert audit`: one claim from the command line, or many from a CSV file.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use permacert::{Claim, Options, Outcome, Quantity, Scale, Verdict};
use serde::Deserialize;

use crate::args::{Outputs, Reading, Work, one_of};
use crate::bar::with_bar;
use crate::console::{self, Failure, Status};
use crate::files;
use crate::paper::PaperJob;

const MAX_CSV_BYTES: u64 = 1 << 26;

const CLAIM_EXAMPLES: &str = "\
Examples:
  permacert audit claim per matrix.txt --value 1.0286e577
  permacert audit claim haf graph.g6 --value 3.1e40 --eps 0.01 --cert verdict.json
  permacert audit claim ising couplings.txt --lower 69.5 --upper 69.6 --log
  permacert audit claim --csv claims.csv

Exit status: 0 confirmed, 1 refuted, 3 undecided, 2 bad input.";

#[derive(Subcommand)]
pub enum Audit {
    /// Confirm or refute somebody's number
    #[command(after_help = CLAIM_EXAMPLES)]
    Claim(Box<ClaimJob>),
    /// Hold the hypotheses, inequalities and constants of the paper against an input
    Paper(PaperJob),
}

impl Audit {
    pub fn run(&self) -> Result<Status, Failure> {
        match self {
            Self::Claim(job) => job.run(),
            Self::Paper(job) => job.run(),
        }
    }
}

#[derive(Args)]
pub struct ClaimJob {
    /// What the claim is about
    #[arg(value_parser = one_of(Quantity::ALL), required_unless_present = "csv")]
    quantity: Option<Quantity>,
    /// The matrix or graph, or - for standard input
    #[arg(required_unless_present = "csv")]
    file: Option<PathBuf>,
    #[command(flatten)]
    numbers: Numbers,
    /// The numbers are natural logarithms
    #[arg(long, alias = "ln")]
    log: bool,
    /// The numbers are logarithms to base 10
    #[arg(long, conflicts_with = "log")]
    log10: bool,
    /// Judge each row of a CSV file with the columns quantity, file, value, eps, error, lower,
    /// upper, scale, beta and label, all optional. The command line supplies what a row leaves out
    #[arg(long, value_name = "CLAIMS", alias = "claims", conflicts_with = "Numbers")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    work: Work,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Claim")]
struct Numbers {
    /// The claimed value. Alone, it is taken as rounded to the digits shown
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    value: Option<String>,
    /// The value is claimed to within a factor exp(E); a logarithm, to within E
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    eps: Option<String>,
    /// The value is claimed to within plus or minus A
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    error: Option<String>,
    /// A claimed lower bound
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    lower: Option<String>,
    /// A claimed upper bound
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    upper: Option<String>,
}

impl Numbers {
    fn claim(&self) -> Result<Claim, Failure> {
        let Self { value, eps, error, lower, upper } = self;
        Ok(match [value, eps, error, lower, upper].map(Option::as_deref) {
            [Some(value), None, None, None, None] => Claim::digits(value),
            [Some(value), Some(eps), None, None, None] => Claim::estimate(value, eps),
            [Some(value), None, Some(error), None, None] => Claim::within(value, error),
            [None, None, None, lower, upper] if lower.or(upper).is_some() => {
                Claim::bounds(lower, upper)
            }
            _ => {
                let forms = "--value, alone or with one of --eps and --error; or --lower, --upper \
                             or both";
                return Err(Failure(format!("a claim is {forms}")));
            }
        }?)
    }
}

/// A line of the CSV file. A misspelt column would change the claim, so it is refused.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Row {
    label: Option<String>,
    quantity: Option<String>,
    file: Option<PathBuf>,
    value: Option<String>,
    eps: Option<String>,
    error: Option<String>,
    lower: Option<String>,
    upper: Option<String>,
    scale: Option<String>,
    beta: Option<String>,
}

/// What a claim is about.
#[derive(Clone, PartialEq)]
struct Subject {
    quantity: Quantity,
    file: PathBuf,
    reading: Reading,
}

struct Case {
    label: String,
    subject: Subject,
    claim: Claim,
}

impl ClaimJob {
    fn run(&self) -> Result<Status, Failure> {
        let options = self.work.options();
        options.validate()?;
        let Some(csv) = &self.csv else {
            let subject = self.subject(None, None, None)?;
            let claim = self.numbers.claim()?.scale(self.scale());
            self.outputs.check(1, &[&subject.file])?;
            let outcome = Session::default().judge(&subject, &claim, &options)?;
            return self.outputs.deliver(&outcome, None, &options);
        };
        let cases = self.read_cases(csv)?;
        let inputs = cases.iter().map(|case| case.subject.file.as_path());
        self.outputs.check(cases.len(), &inputs.chain([csv.as_path()]).collect::<Vec<_>>())?;
        let (mut session, mut status) = (Session::default(), Status::Done);
        for (number, case) in files::numbers(cases.len()).zip(&cases) {
            status = status.max(match session.judge(&case.subject, &case.claim, &options) {
                Ok(outcome) => self.deliver_row(&case.label, &outcome, number, &options)?,
                Err(Failure(cause)) => Failure::at(&case.label, cause).report(),
            });
        }
        Ok(status)
    }

    fn scale(&self) -> Scale {
        match (self.log, self.log10) {
            (true, _) => Scale::Ln,
            (_, true) => Scale::Log10,
            _ => Scale::Linear,
        }
    }

    /// Fills from the command line what a row leaves out.
    fn subject(
        &self,
        quantity: Option<Quantity>,
        file: Option<PathBuf>,
        beta: Option<String>,
    ) -> Result<Subject, Failure> {
        let missing = |what| Failure(format!("no {what} is given, here or on the command line"));
        let quantity = quantity.or(self.quantity).ok_or_else(|| missing("quantity"))?;
        let file = file.or(self.file.clone()).ok_or_else(|| missing("file"))?;
        let reading = Reading { beta: beta.or(self.reading.beta.clone()), ..self.reading };
        Ok(Subject { quantity, file, reading })
    }

    /// Reads every row before any work starts, so that a slip is found at once.
    fn read_cases(&self, path: &Path) -> Result<Vec<Case>, Failure> {
        let (name, bytes) = (files::name(path), files::read(path, MAX_CSV_BYTES)?);
        let delimiter = bytes.iter().find(|byte| b",;\t\n".contains(byte));
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter.copied().filter(|&byte| byte != b'\n').unwrap_or(b','))
            .trim(csv::Trim::All)
            .from_reader(bytes.as_slice());
        let in_file = |error: csv::Error| Failure::at(&name, error);
        let headers = reader.headers().map_err(in_file)?.iter().map(str::to_lowercase).collect();
        let mut cases = Vec::new();
        for record in reader.records() {
            let record = record.map_err(in_file)?;
            if record.iter().any(|field| !field.is_empty()) {
                let line = format!("line {}", line_of(&record, &bytes));
                let row = record.deserialize(Some(&headers)).map_err(in_file)?;
                let place = |Failure(cause)| Failure::at(format!("{name}, {line}"), cause);
                cases.push(self.case(row, path, &line).map_err(place)?);
            }
        }
        if cases.is_empty() { Err(Failure::at(name, "it holds no claim")) } else { Ok(cases) }
    }

    fn case(&self, row: Row, csv: &Path, line: &str) -> Result<Case, Failure> {
        let Row { label, quantity, file, value, eps, error, lower, upper, scale, beta } = row;
        let scale = scale.map_or(Ok(self.scale()), |name| name.parse())?;
        let quantity = quantity.map(|name| name.parse()).transpose()?;
        Ok(Case {
            label: label.unwrap_or_else(|| line.into()),
            subject: self.subject(quantity, file.map(|file| csv.with_file_name(file)), beta)?,
            claim: Numbers { value, eps, error, lower, upper }.claim()?.scale(scale),
        })
    }

    fn deliver_row(
        &self,
        label: &str,
        outcome: &Outcome,
        number: Option<usize>,
        options: &Options,
    ) -> Result<Status, Failure> {
        let forms = &self.outputs.forms;
        if forms.latex {
            return self.outputs.deliver(outcome, number, options);
        }
        let mut result: serde_json::Value =
            serde_json::from_str(&outcome.to_json()).expect("a result is JSON");
        result["label"] = label.into();
        if forms.json {
            console::print(result)?;
        } else {
            let [verdict, reason] = ["verdict", "reason"].map(|key| result[key].as_str());
            let (verdict, reason) = (verdict.unwrap_or_default(), reason.unwrap_or_default());
            let label = label.replace(char::is_control, " ");
            console::print(format_args!("{verdict:9}  {label}: {reason}"))?;
        }
        self.outputs.save(outcome, number, options)?;
        Ok(Status::of(outcome))
    }
}

/// The line on which a record starts. Its own position lies before the line ends that lead up to it.
fn line_of(record: &csv::StringRecord, bytes: &[u8]) -> u64 {
    let Some(position) = record.position() else { return 0 };
    let ends =
        bytes.iter().skip(position.byte() as usize).take_while(|byte| b"\r\n".contains(byte));
    position.line() + ends.filter(|&&byte| byte == b'\n').count() as u64
}

/// Remembers the last matrix and its enclosure, which may settle the next claim too.
#[derive(Default)]
struct Session(Option<(Subject, Outcome)>);

impl Session {
    fn judge(
        &mut self,
        subject: &Subject,
        claim: &Claim,
        options: &Options,
    ) -> Result<Outcome, Failure> {
        let name = files::name(&subject.file);
        let matrix = match self.0.as_ref().filter(|(last, _)| last == subject) {
            Some((_, known)) => match known.clone().judging(claim) {
                open if open.verdict() == Some(Verdict::Undecided) => open.matrix(),
                settled => return Ok(settled),
            },
            None => {
                match <[_; 1]>::try_from(subject.reading.load(&subject.file, subject.quantity)?) {
                    Ok([matrix]) => matrix,
                    Err(all) => {
                        let cause = format!("a claim is about one matrix, not {}", all.len());
                        return Err(Failure::at(name, cause));
                    }
                }
            }
        };
        let audit = |options: &Options| permacert::audit(subject.quantity, &matrix, claim, options);
        let outcome = with_bar(options, audit).map_err(|error| Failure::at(name, error))?;
        self.0 = Some((subject.clone(), outcome.clone()));
        Ok(outcome)
    }
}
