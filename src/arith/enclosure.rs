//! The one interface that every arithmetic implements.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite::Rational;

use super::entrywise::{self, Part};
use super::{Matrix, Wide};

/// The largest binary exponent that is ever written out as a rational number.
pub(super) const RATIONAL_RANGE: i64 = 1 << 26;

/// A matrix of points, and an upper bound on the Frobenius norm of its error.
/// When the bound is unknown the points are finite, and mean nothing.
pub(crate) type Rounded<P> = (Matrix<P>, Wide);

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
    /// A single dyadic number, such as the midpoint of an enclosure.
    type Point: Clone + Debug + Send + Sync;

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
    /// The endpoints, or `None` when unknown. They are exact between `2^-RATIONAL_RANGE` and
    /// `2^RATIONAL_RANGE` in size. Smaller ones move outward, and larger ones give `None`.
    fn endpoints(&self) -> Option<(Rational, Rational)>;
    /// A plain float near the middle, for heuristics only. NaN when unknown.
    fn estimate(&self) -> f64;

    /// Exactly `point`, even when it is longer than `bits`.
    fn from_point(point: &Self::Point, bits: u32) -> Self;
    /// A midpoint, and an upper bound on the distance from it. Unknown gives zero and unknown.
    fn split(&self) -> (Self::Point, Wide);
    fn to_wide(&self) -> Wide;
    /// Everything within `sup |radius|` of a point of `self`.
    fn widened(&self, radius: Wide) -> Self;
    /// The largest relative error of one rounding to nearest.
    fn unit_roundoff(bits: u32) -> Wide;

    /// `a b`.
    fn product(
        a: &Matrix<Self::Point>,
        b: &Matrix<Self::Point>,
        bits: u32,
    ) -> Rounded<Self::Point> {
        entrywise::product::<Self>(a, b, Part::Whole, bits)
    }

    /// The lower triangle of `a b`, mirrored. The bound covers that triangle and the diagonal only.
    fn symmetric_product(
        a: &Matrix<Self::Point>,
        b: &Matrix<Self::Point>,
        bits: u32,
    ) -> Rounded<Self::Point> {
        entrywise::product::<Self>(a, b, Part::Lower, bits)
    }

    /// `x a + y b`, with a bound that holds for every point of `x` and of `y`.
    fn combination(
        x: &Self,
        a: &Matrix<Self::Point>,
        y: &Self,
        b: &Matrix<Self::Point>,
        bits: u32,
    ) -> Rounded<Self::Point> {
        entrywise::combination(x, a, y, b, bits)
    }

    /// The sum of all `a_ij b_ij`.
    fn inner(a: &Matrix<Self::Point>, b: &Matrix<Self::Point>, bits: u32) -> Self {
        entrywise::inner(a, b, bits)
    }

    /// An upper bound on the Frobenius norm, as a thin interval.
    fn frobenius(a: &Matrix<Self::Point>) -> Wide {
        entrywise::frobenius::<Self>(a)
    }
}

/// The same set, or a slightly larger one, in another arithmetic. It goes through exact rationals:
/// in a hot loop prefer [`Enclosure::to_wide`] and [`Wide::to_interval`].
pub(crate) fn convert<A: Enclosure, B: Enclosure>(value: &A, bits: u32) -> B {
    match value.endpoints() {
        Some((lower, upper)) => B::between(&lower, &upper, bits),
        None => B::dyadic(f64::NAN, bits),
    }
}

/// `term(0) + ... + term(count - 1)`, in pairs, so that rounding grows like `log count`.
pub(crate) fn sum_of<T: Enclosure>(count: usize, bits: u32, mut term: impl FnMut(usize) -> T) -> T {
    fn run<T: Enclosure>(start: usize, count: usize, term: &mut impl FnMut(usize) -> T) -> T {
        match count {
            1 => term(start),
            2 => term(start) + term(start + 1),
            3 => term(start) + term(start + 1) + term(start + 2),
            4 => (term(start) + term(start + 1)) + (term(start + 2) + term(start + 3)),
            _ => run(start, count / 2, term) + run(start + count / 2, count - count / 2, term),
        }
    }
    if count == 0 { T::integer(0, bits) } else { run(0, count, &mut term) }
}

/// `base^exponent` for `exponent >= 1`, by repeated squaring.
pub(super) fn positive_power<T: Enclosure>(base: &T, exponent: u64) -> T {
    (0..exponent.ilog2()).rev().fold(base.clone(), |power, bit| {
        if exponent >> bit & 1 == 1 { power.square() * base } else { power.square() }
    })
}

/// Derives `T op &T` from `T op T`, for a type that is `Copy`.
macro_rules! operators_by_reference {
    ($type:ty) => {
        operators_by_reference!($type: Add add, Sub sub, Mul mul, Div div);
    };
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl std::ops::$operator<&$type> for $type {
            type Output = Self;

            #[inline]
            fn $method(self, other: &Self) -> Self {
                std::ops::$operator::$method(self, *other)
            }
        }
    )*};
}
pub(super) use operators_by_reference;
