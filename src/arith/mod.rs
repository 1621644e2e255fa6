//! Outward-rounded arithmetic: scalars, matrices and verified spectra.

mod bracket;
mod doubles;
mod elementary;
mod enclosure;
mod entrywise;
mod interval;
mod kernels;
mod matrix;
mod multi;
mod rounding;
#[cfg(test)]
mod tests;
mod wide;

pub(crate) use enclosure::{Enclosure, convert, sum_of};
pub(crate) use interval::Interval;
pub(crate) use matrix::Matrix;
pub(crate) use multi::Multi;
pub(crate) use rounding::floating_point_is_sound;
pub(crate) use wide::Wide;
