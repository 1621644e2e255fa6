//! Proven enclosures of permanents, hafnians and zero-field Ising partition functions.

#![cfg(feature = "prover")]

mod arith;
mod exact;
mod input;
mod plan;
mod problem;
mod progress;
