//! The exact input, its validation and its exact reductions.

pub(crate) mod graph;
pub(crate) mod reduce;
mod validate;

use malachite::Rational;

use crate::names::named;

pub(crate) use validate::Problem;

pub(crate) type ExactMatrix = crate::arith::Matrix<Rational>;

/// What to compute from a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The permanent.
    Permanent,
    /// The hafnian: the total weight of the perfect matchings of a graph.
    Hafnian,
    /// The total weight of the matchings that miss exactly one vertex.
    NearPerfect,
    /// The sum over spins `s` of `exp(s'Js / 2)`.
    Ising,
}

named!(Quantity, "quantity", {
    Permanent => "per",
    Hafnian => "haf",
    NearPerfect => "near-perfect",
    Ising => "ising",
});
