//! Each bound is held against the exact quantity, on a case where it is nearly attained, and against
//! its formula.

mod closed;
mod entries;
mod ising;
mod ledger;
mod majorant;
mod matching;
mod spectrum;
mod stability;
