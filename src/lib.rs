//! Proven enclosures of permanents, hafnians and zero-field Ising partition functions.
//!
//! Build an exact [`Matrix`], and call [`enclose`]. The [`Outcome`] has two decimal numbers between
//! which the true value lies, and a certificate that the program `permacert-check` verifies.
//!
//! ```
//! use permacert::{Options, Quantity, Sample, enclose};
//!
//! let matrix = Sample::new("uniform-0.5", 60, 1)?.matrix();
//! let outcome = enclose(Quantity::Permanent, &matrix, &Options::new().digits(4))?;
//! assert_eq!(outcome.shortfall(), None);
//! assert!(outcome.radius().unwrap().parse::<f64>()? <= 0.5e-4);
//! println!("{} <= per <= {}", outcome.lower(), outcome.upper());
//!
//! let mut certificate = Vec::new();
//! outcome.write_certificate(&mut certificate)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`entropy`] encloses the entropy of a permanent or a hafnian, and [`audit()`] judges a [`Claim`].

#![cfg(feature = "prover")]
#![warn(missing_docs)]

mod api;
mod arith;
mod audit;
mod bounds;
mod certificate;
mod error;
mod exact;
mod expansion;
mod fuzz;
mod generate;
mod input;
mod names;
mod plan;
mod problem;
mod progress;
mod report;
mod scaling;
#[cfg(test)]
mod testing;

pub use api::{
    Matrix, Options, Outcome, PaperAudit, Sample, Shard, audit, audit_paper, enclose, entropy,
};
pub use audit::{Claim, Scale, Verdict};
pub use error::Error;
pub use fuzz::{FuzzReport, Fuzzer};
pub use input::{Format, InputError};
pub use plan::{Arithmetic, Method};
pub use problem::Quantity;
pub use progress::Progress;

/// Runs the manual's example with the documentation tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
