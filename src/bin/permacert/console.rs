//! Standard output, standard error and the exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use permacert::{Outcome, Verdict};

/// How a run ends. Of several results, the greatest decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done,
    Unsettled,
    Refuted,
    Failed,
}

impl Status {
    pub fn of(outcome: &Outcome) -> Self {
        match outcome.verdict() {
            Some(Verdict::Confirmed) => Self::Done,
            Some(Verdict::Refuted) => Self::Refuted,
            None if outcome.shortfall().is_none() => Self::Done,
            _ => Self::Unsettled,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Done => 0,
            Status::Refuted => 1,
            Status::Failed => 2,
            Status::Unsettled => 3,
        })
    }
}

/// A message that names the cause and the place.
pub struct Failure(pub String);

impl Failure {
    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Self(format!("{place}: {cause}"))
    }

    pub fn report(self) -> Status {
        remark("error", &self.0);
        Status::Failed
    }
}

impl From<permacert::Error> for Failure {
    fn from(error: permacert::Error) -> Self {
        Self(error.to_string())
    }
}

/// Writes a line on standard error. If that is closed, there is nobody left to tell.
pub fn remark(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "permacert: {kind}: {message}");
}

/// Writes on standard output. A reader that has left, such as `head`, is no failure.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::at("standard output", error))
        }
        _ => Ok(()),
    }
}

pub fn print(text: impl Display) -> Result<(), Failure> {
    stream(|out| writeln!(out, "{text}"))
}
