//! Outward-rounded arithmetic: scalars, matrices and verified spectra.

mod ball;
mod bracket;
mod doubles;
mod elementary;
mod enclosure;
mod entrywise;
#[cfg(feature = "gmp")]
mod gmp;
mod interval;
mod kernels;
mod matrix;
mod multi;
mod pair;
mod room;
mod rounding;
mod spectrum;
#[cfg(test)]
mod tests;
mod wide;

pub(crate) use ball::{Ball, Shifted};
pub(crate) use enclosure::{Enclosure, convert, sum_of};
#[cfg(feature = "gmp")]
pub(crate) use gmp::{Inari, Mpfr};
pub(crate) use interval::Interval;
pub(crate) use matrix::Matrix;
pub(crate) use multi::Multi;
pub(crate) use room::{padded, roomy_upper};
pub(crate) use rounding::floating_point_is_sound;
pub(crate) use spectrum::{eigenvalues, singular_values};
pub(crate) use wide::Wide;
