//! Tests of `permacert-check` as a program. They use nothing of the prover.

mod command_line;
mod exact_kinds;
mod hostile;
mod json;
mod mutation;
mod samples;
mod support;
mod truth;
