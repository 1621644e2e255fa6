//! The integration tests, as one binary.

#![cfg(all(feature = "prover", feature = "checker"))]

mod audit_claim;
mod command_line;
mod diagrams;
mod documentation;
mod exact_methods;
mod expansion;
mod forms;
mod fuzzing;
mod known_answers;
mod links;
mod results;
mod saved_work;
mod second_opinion;
mod support;
