//! The ways to fail, and the record of work and of steps that a verification keeps.

use std::fmt;

/// Why a certificate was not verified.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// A step of the proof does not hold.
    Rejected { step: &'static str, reason: String },
    /// The bytes are not a certificate of this format.
    Malformed(String),
    /// No verdict: the work would pass the limit, or this machine's floating point is unfit.
    Unverified(String),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Rejected { .. } => 1,
            Self::Malformed(_) => 2,
            Self::Unverified(_) => 3,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Rejected { step, reason } => write!(out, "rejected at step `{step}`: {reason}"),
            Self::Malformed(reason) => write!(out, "malformed: {reason}"),
            Self::Unverified(reason) => write!(out, "not verified: {reason}"),
        }
    }
}

/// Rejects at `step` unless `holds`.
pub fn require(holds: bool, step: &'static str, reason: impl fmt::Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Failure::Rejected { step, reason: reason.to_string() }) }
}

pub fn malformed<T>(reason: impl fmt::Display) -> Result<T> {
    Err(Failure::Malformed(reason.to_string()))
}

/// The limit on work also limits memory, at this rate.
pub const WORK_PER_BYTE: f64 = 500.0;

/// The work allowed and spent, in units of about a nanosecond of one core, and the steps passed.
pub struct Audit {
    limit: f64,
    spent: f64,
    pub steps: Vec<String>,
}

impl Audit {
    pub fn new(limit: f64) -> Self {
        Self { limit, spent: 0.0, steps: Vec::new() }
    }

    /// To be called before the work is done.
    pub fn charge(&mut self, work: f64) -> Result<()> {
        self.spent += work;
        let (spent, limit) = (self.spent, self.limit);
        (spent <= limit).then_some(()).ok_or_else(|| {
            Failure::Unverified(format!(
                "the work would be {spent:.1e} or more, past the limit {limit:.1e}; see --work-limit"
            ))
        })
    }

    /// To be called before one structure grows to that many bytes.
    pub fn hold(&mut self, bytes: f64) -> Result<()> {
        let most = self.limit / WORK_PER_BYTE;
        (bytes <= most).then_some(()).ok_or_else(|| {
            Failure::Unverified(format!(
                "the memory would be {bytes:.1e} bytes, past the limit {most:.1e}; see --work-limit"
            ))
        })
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// A separate account, for work that may be left undone.
    pub fn aside(&self, most: f64) -> Self {
        Self::new(most.min(self.limit - self.spent))
    }

    pub fn passed(&mut self, step: impl fmt::Display) {
        self.steps.push(step.to_string());
    }
}
