//! What the caller wants, and its limits.

use std::fmt::{self, Debug};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Matrix;
use crate::arith::floating_point_is_sound;
use crate::error::Error;
use crate::plan::{Arithmetic, Method, Request, default_operations};
use crate::progress::Progress;

const EPS: RangeInclusive<f64> = 1e-300..=1e9;
const DIGITS: RangeInclusive<u32> = 1..=299;
const BUDGET: RangeInclusive<f64> = 1e-9..=1e12;
const CUTOFF: RangeInclusive<usize> = 1..=1_000_000;
const NODES: RangeInclusive<usize> = 1..=4096;
const PRECISION: RangeInclusive<u32> = 2..=4096;

/// How tight a result should be, and how to reach it.
///
/// The default is the tightest result that a modest budget buys. A value out of range is reported
/// when the options are used.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    goal: Option<Goal>,
    budget: Option<f64>,
    method: Method,
    cutoff: Option<usize>,
    nodes: Option<usize>,
    precision: Option<u32>,
    arithmetic: Arithmetic,
    progress: Option<Listener>,
}

#[derive(Clone, Copy, Debug)]
enum Goal {
    Radius(f64),
    Digits(u32),
}

#[derive(Clone)]
struct Listener(Arc<dyn Progress + Send>);

impl Debug for Listener {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Progress")
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Take the cheapest plan whose radius, `ln(upper / lower) / 2`, is at most `eps`. From 1e-300
    /// to 1e9. Replaces [`Options::digits`].
    pub fn eps(self, eps: f64) -> Self {
        Self { goal: Some(Goal::Radius(eps)), ..self }
    }

    /// Ask for the radius `10^-digits / 2`, which fixes so many digits to within one in the last.
    /// From 1 to 299. Replaces [`Options::eps`].
    pub fn digits(self, digits: u32) -> Self {
        Self { goal: Some(Goal::Digits(digits)), ..self }
    }

    /// Multiply the default number of operations. From 1e-9 to 1e12.
    pub fn budget(self, factor: f64) -> Self {
        Self { budget: Some(factor), ..self }
    }

    /// Use this method, or fail.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Keep the sets with fewer elements than `cutoff`. At least 1. Implies [`Method::Subsets`].
    pub fn cutoff(self, cutoff: usize) -> Self {
        Self { cutoff: Some(cutoff), ..self }
    }

    /// Use so many midpoints, from 1 to 4096. Implies [`Method::Subsets`].
    pub fn nodes(self, nodes: usize) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// Work with so many bits, from 2 to 4096.
    pub fn precision(self, bits: u32) -> Self {
        Self { precision: Some(bits), ..self }
    }

    /// Evaluate an expansion on this back end.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Report the stages of the work to `progress`.
    pub fn progress(self, progress: Arc<dyn Progress + Send>) -> Self {
        Self { progress: Some(Listener(progress)), ..self }
    }

    /// Tests the options ahead of their use.
    ///
    /// # Errors
    ///
    /// If a value is out of range, two contradict each other, or this build lacks the arithmetic.
    pub fn validate(&self) -> Result<(), Error> {
        match self.goal {
            Some(Goal::Radius(eps)) => require("eps", Some(eps), EPS)?,
            Some(Goal::Digits(digits)) => require("digits", Some(digits), DIGITS)?,
            None => {}
        }
        require("budget", self.budget, BUDGET)?;
        require("cutoff", self.cutoff, CUTOFF)?;
        require("nodes", self.nodes, NODES)?;
        require("precision", self.precision, PRECISION)?;
        let Self { method, arithmetic, .. } = *self;
        if self.shapes_expansion() && !matches!(method, Method::Auto | Method::Subsets) {
            return Err(Error::Usage(format!(
                "--cutoff and --nodes belong to the method subsets, not to {method}"
            )));
        }
        if matches!(arithmetic, Arithmetic::Inari | Arithmetic::Mpfr) && !cfg!(feature = "gmp") {
            return Err(Error::Usage(format!(
                "this build has no arithmetic {arithmetic}. Install a C compiler, GMP and MPFR \
                 (on Debian: gcc libgmp-dev libmpfr-dev), then build with the feature `gmp`: \
                 RUSTFLAGS=-Ctarget-cpu=haswell cargo install --locked --path . --features gmp"
            )));
        }
        let fixed = matches!(arithmetic, Arithmetic::Double | Arithmetic::Inari);
        match self.precision {
            Some(bits) if fixed && bits != f64::MANTISSA_DIGITS => Err(Error::Usage(format!(
                "the arithmetic {arithmetic} has 53 bits: --precision {bits} needs malachite or mpfr"
            ))),
            _ => Ok(()),
        }
    }

    fn shapes_expansion(&self) -> bool {
        self.cutoff.is_some() || self.nodes.is_some()
    }

    pub(crate) fn resolve(&self, matrix: &Matrix) -> Result<(Method, Request), Error> {
        self.validate()?;
        floating_point_is_sound().map_err(Error::NotApplicable)?;
        let method = match self.method {
            Method::Auto if self.shapes_expansion() => Method::Subsets,
            method => method,
        };
        let eps = self.goal.map(|goal| match goal {
            Goal::Radius(eps) => eps,
            Goal::Digits(digits) => format!("0.5e-{digits}").parse().expect("a float literal"),
        });
        let order = matrix.rows().max(matrix.columns());
        let operations = default_operations(order) * self.budget.unwrap_or(1.0);
        let Self { cutoff, nodes, precision, arithmetic, .. } = *self;
        Ok((method, Request { eps, operations, cutoff, nodes, precision, arithmetic }))
    }

    pub(crate) fn listener(&self) -> &dyn Progress {
        match &self.progress {
            Some(Listener(progress)) => &**progress,
            None => &(),
        }
    }
}

fn brief(value: &(impl fmt::Display + fmt::LowerExp)) -> String {
    Some(value.to_string()).filter(|plain| plain.len() < 8).unwrap_or_else(|| format!("{value:e}"))
}

fn require<T: PartialOrd + fmt::Display + fmt::LowerExp>(
    name: &str,
    value: Option<T>,
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    match value {
        Some(value) if !range.contains(&value) => Err(Error::Usage(format!(
            "--{name} must be from {} to {}, not {}",
            brief(range.start()),
            brief(range.end()),
            brief(&value)
        ))),
        _ => Ok(()),
    }
}
