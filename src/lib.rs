//! Proven enclosures of permanents, hafnians and zero-field Ising partition functions.

#![cfg(feature = "prover")]
#![warn(missing_docs)]

mod api;
mod arith;
mod bounds;
mod certificate;
mod error;
mod exact;
mod expansion;
mod input;
mod names;
mod plan;
mod problem;
mod progress;
mod report;
mod scaling;

pub use api::{Matrix, Options, Outcome, enclose, entropy};
pub use error::Error;
pub use input::{Format, InputError};
pub use plan::{Arithmetic, Method};
pub use problem::Quantity;
pub use progress::Progress;
