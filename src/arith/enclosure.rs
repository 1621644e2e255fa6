//! The one interface that every arithmetic implements.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite::Rational;

/// A closed set of reals that holds the true value.
///
/// Every operation returns a superset of the exact image. Outside its domain, on overflow or on NaN,
/// it returns the *unknown* enclosure, which spreads through later operations and passes no test.
/// A value remembers its precision, and a binary operation works at the larger of the two. Fixed
/// formats ignore `bits`.
pub(crate) trait Enclosure:
    Clone
    + Debug
    + Send
    + Sync
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    fn integer(value: i64, bits: u32) -> Self;
    fn rational(value: &Rational, bits: u32) -> Self;
    /// The dyadic number that `value` is.
    fn dyadic(value: f64, bits: u32) -> Self;
    /// The hull of two numbers, `lower <= upper`.
    fn between(lower: &Rational, upper: &Rational, bits: u32) -> Self;

    fn abs(&self) -> Self;
    fn square(&self) -> Self;
    fn powi(&self, exponent: u64) -> Self;
    /// The value times `2^exponent`.
    fn scaled(&self, exponent: i64) -> Self;
    fn sqrt(&self) -> Self;
    fn exp(&self) -> Self;
    fn ln(&self) -> Self;
    /// `e^x - 1`, with a small relative error near zero.
    fn expm1(&self) -> Self;
    /// `ln(1 + x)`, with a small relative error near zero.
    fn log1p(&self) -> Self;

    /// Whether every point is above zero. False when unknown.
    fn is_positive(&self) -> bool;
    /// The exact endpoints, or `None` when unknown.
    fn endpoints(&self) -> Option<(Rational, Rational)>;
    /// A plain float near the middle, for heuristics only. NaN when unknown.
    fn estimate(&self) -> f64;
}
