//! Intervals of doubles: the fast arithmetic. See proofs/outward-rounding.md.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite::Rational;

use super::enclosure::{Rounded, operators_by_reference, positive_power};
use super::entrywise::Part;
use super::rounding::{
    add_up, div_up, larger, mul_up, power_of_two, scale_up, smaller, step_up, underflow_margin,
};
use super::{Enclosure, Matrix, Multi, Wide, doubles, elementary};

/// `[-below, above]`, so that both fields round upward. Unknown when either is not finite.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub(super) below: f64,
    pub(super) above: f64,
}

impl Interval {
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const UNKNOWN: Self = Self::point(f64::NAN);

    #[inline]
    pub const fn point(value: f64) -> Self {
        Self { below: -value, above: value }
    }

    /// Unknown unless `lower <= upper`.
    #[inline]
    pub const fn new(lower: f64, upper: f64) -> Self {
        if lower <= upper { Self { below: -lower, above: upper } } else { Self::UNKNOWN }
    }

    #[inline]
    pub fn is_known(self) -> bool {
        self.below.is_finite() & self.above.is_finite()
    }

    /// NaN when unknown.
    #[inline]
    pub fn lower(self) -> f64 {
        -self.below + self.poison()
    }

    /// NaN when unknown.
    #[inline]
    pub fn upper(self) -> f64 {
        self.above + self.poison()
    }

    /// `sup |x|`, or NaN when unknown.
    #[inline]
    pub fn magnitude(self) -> f64 {
        larger(self.below, self.above) + self.poison()
    }

    /// Zero, or NaN when unknown. Adding it restores a NaN that `larger` or `smaller` dropped.
    #[inline(always)]
    fn poison(self) -> f64 {
        self.below * 0.0 + self.above * 0.0 + 0.0
    }

    /// The product of two intervals without negative points, which has none either.
    #[inline(always)]
    pub(super) fn mul_nonnegative(self, other: Self) -> Self {
        let below = mul_up(self.below, -other.below);
        Self {
            below: if below > 0.0 { 0.0 } else { below },
            above: mul_up(self.above, other.above),
        }
    }

    /// The tightest enclosure of a fraction whose quotient fits one 128-bit division.
    #[inline]
    pub(super) fn short_fraction(value: &Rational) -> Option<Self> {
        let numerator = u128::try_from(value.numerator_ref()).ok()?;
        let denominator = u128::try_from(value.denominator_ref()).ok()?;
        let size = if numerator >> 53 == 0 && denominator == 1 {
            Self::point(numerator as i64 as f64)
        } else if numerator != 0 && denominator >> 74 == 0 {
            let shift = numerator.leading_zeros();
            let quotient = (numerator << shift) / denominator;
            let dropped = 128 - 53 - quotient.leading_zeros();
            let floor = quotient >> dropped;
            let inexact = (floor << dropped) * denominator != numerator << shift;
            let unit = power_of_two(i64::from(dropped) - i64::from(shift));
            let floor = floor as i64;
            Self::new(floor as f64 * unit, (floor + i64::from(inexact)) as f64 * unit)
        } else {
            return None;
        };
        Some(if *value < 0u32 { -size } else { size })
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "[{:e}, {:e}]", self.lower(), self.upper())
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { below: self.above, above: self.below }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { below: add_up(self.below, other.below), above: add_up(self.above, other.above) }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // An upper bound on the products of `end` with the points of `[-below, above]`.
        let reach = |end: f64, below: f64, above: f64| {
            let factor = if end < 0.0 { -below } else { above };
            end * factor + underflow_margin(end, factor)
        };
        let highest = |a: Self, b: Self| {
            let (first, second) =
                (reach(a.above, b.below, b.above), reach(a.below, b.above, b.below));
            step_up(larger(first, second)) + (first + second) * 0.0
        };
        Self { below: highest(-self, other), above: highest(self, other) }
    }
}

impl Div for Interval {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let (top, bottom) = if other.above < 0.0 { (-self, -other) } else { (self, other) };
        if !bottom.is_positive() {
            return Self::UNKNOWN;
        }
        let highest = |end: f64| div_up(end, if end < 0.0 { bottom.above } else { -bottom.below });
        Self { below: highest(top.below), above: highest(top.above) }
    }
}

operators_by_reference!(Interval);

impl Enclosure for Interval {
    type Point = f64;

    #[inline]
    fn integer(value: i64, _: u32) -> Self {
        if value.unsigned_abs() >> 53 == 0 {
            return Self::point(value as f64);
        }
        Self::point((value & !0xffff) as f64) + Self::point((value & 0xffff) as f64)
    }

    #[inline]
    fn rational(value: &Rational, _: u32) -> Self {
        Self::short_fraction(value)
            .unwrap_or_else(|| Multi::rational(value, 53).to_wide().to_interval())
    }

    #[inline]
    fn dyadic(value: f64, _: u32) -> Self {
        Self::point(value)
    }

    fn between(lower: &Rational, upper: &Rational, bits: u32) -> Self {
        if lower > upper {
            return Self::UNKNOWN;
        }
        Self::new(Self::rational(lower, bits).lower(), Self::rational(upper, bits).upper())
    }

    #[inline]
    fn abs(&self) -> Self {
        Self { below: smaller(smaller(self.below, self.above), 0.0), above: self.magnitude() }
    }

    #[inline]
    fn square(&self) -> Self {
        let size = self.abs();
        size.mul_nonnegative(size)
    }

    #[inline]
    fn powi(&self, exponent: u64) -> Self {
        match exponent {
            0 => Self::point(1.0 + self.poison()),
            _ => positive_power(self, exponent),
        }
    }

    #[inline]
    fn scaled(&self, exponent: i64) -> Self {
        // Beyond 2200 every double but zero overflows or underflows anyway.
        let (mut value, mut remaining) = (*self, exponent.clamp(-2200, 2200));
        while remaining != 0 {
            let step = remaining.clamp(-1000, 1000);
            let factor = power_of_two(step);
            value =
                Self { below: scale_up(value.below, factor), above: scale_up(value.above, factor) };
            remaining -= step;
        }
        value
    }

    #[inline]
    fn sqrt(&self) -> Self {
        Self { below: step_up(-self.lower().sqrt()), above: step_up(self.above.sqrt()) }
    }

    #[inline]
    fn exp(&self) -> Self {
        elementary::exp(*self)
    }

    #[inline]
    fn ln(&self) -> Self {
        elementary::ln_scaled(*self, 0)
    }

    #[inline]
    fn expm1(&self) -> Self {
        elementary::expm1(*self)
    }

    #[inline]
    fn log1p(&self) -> Self {
        elementary::log1p(*self)
    }

    #[inline]
    fn is_positive(&self) -> bool {
        self.lower() > 0.0
    }

    fn endpoints(&self) -> Option<(Rational, Rational)> {
        Rational::try_from(self.lower()).ok().zip(Rational::try_from(self.upper()).ok())
    }

    #[inline]
    fn estimate(&self) -> f64 {
        self.lower().midpoint(self.above)
    }

    #[inline]
    fn from_point(point: &f64, _: u32) -> Self {
        Self::point(*point)
    }

    #[inline]
    fn split(&self) -> (f64, Wide) {
        if !self.is_known() {
            return (0.0, Wide::UNKNOWN);
        }
        let middle = self.estimate();
        (middle, Wide::point((*self - Self::point(middle)).magnitude()))
    }

    #[inline]
    fn to_wide(&self) -> Wide {
        Wide::from(*self)
    }

    #[inline]
    fn widened(&self, radius: Wide) -> Self {
        let reach = radius.to_interval().magnitude();
        *self + Self::new(-reach, reach)
    }

    #[inline]
    fn unit_roundoff(_: u32) -> Wide {
        Wide::point(power_of_two(-53))
    }

    fn product(a: &Matrix<f64>, b: &Matrix<f64>, _: u32) -> Rounded<f64> {
        doubles::product(a, b, Part::Whole)
    }

    fn symmetric_product(a: &Matrix<f64>, b: &Matrix<f64>, _: u32) -> Rounded<f64> {
        doubles::product(a, b, Part::Lower)
    }

    fn combination(x: &Self, a: &Matrix<f64>, y: &Self, b: &Matrix<f64>, _: u32) -> Rounded<f64> {
        doubles::combination(*x, a, *y, b)
    }

    fn inner(a: &Matrix<f64>, b: &Matrix<f64>, _: u32) -> Self {
        doubles::inner(a, b)
    }

    fn frobenius(a: &Matrix<f64>) -> Wide {
        doubles::frobenius(a)
    }
}
