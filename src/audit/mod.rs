//! Holds other people's statements against proven enclosures.

mod claim;
mod judgement;
pub(crate) mod normalised;
pub(crate) mod paper;
pub(crate) mod true_errors;

pub use claim::{Claim, Scale};
pub(crate) use judgement::Judgement;
pub use judgement::Verdict;
