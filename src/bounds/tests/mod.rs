//! Each bound is held against the exact quantity, on a case where it is nearly attained, and against
//! its formula.

mod closed;
mod entries;
mod figures;
mod ising;
mod ledger;
mod majorant;
mod marginals;
mod matching;
mod orders;
mod spectrum;
mod stability;
