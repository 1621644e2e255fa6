//! Proven error bounds. They are computed in [`Wide`](crate::arith::Wide) at every working
//! precision: a bound needs range, and only a few digits.

pub(crate) mod classical;
mod closed;
mod diagrams;
mod entries;
mod ising;
mod ledger;
mod majorant;
mod marginals;
mod matching;
mod orders;
mod series;
mod stability;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use closed::{Retained, RetainedTail};
pub(crate) use ising::{Circle, CircleBound};
pub(crate) use ledger::{Coefficients, Spectral, gamma_tails};
pub(crate) use majorant::Majorant;
pub(crate) use matching::{Comparison, Comparisons, spectral_coefficients};
pub(crate) use orders::{Orders, RuleMoments};
pub(crate) use stability::{Perturbation, Sensitivity};
pub(crate) use survey::{Spectrum, Survey};
