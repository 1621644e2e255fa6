//! The choice of method and parameters.

mod finding;
mod request;
