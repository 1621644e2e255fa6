//! The integration tests, as one binary.

#![cfg(all(feature = "prover", feature = "checker"))]

mod command_line;
mod exact_methods;
mod known_answers;
mod support;
