//! Tests of the checker's parts. Those of the whole program are in tests/checker.

mod arithmetic;
mod bounds;
mod functions;
mod integers;
mod matrices;
mod support;
