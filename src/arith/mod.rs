//! Outward-rounded arithmetic: scalars, matrices and verified spectra.

mod enclosure;
mod matrix;

pub(crate) use matrix::Matrix;
