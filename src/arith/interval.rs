//! Intervals of doubles: the fast arithmetic. See proofs/outward-rounding.md.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite::Rational;

use super::enclosure::{Rounded, operators_by_reference, positive_power};
use super::entrywise::Part;
use super::pair::Pair;
use super::rounding::{add_up, div_up, mul_up, padded_product, power_of_two, scale_up, step_up};
use super::{Enclosure, Matrix, Multi, Wide, doubles, elementary};

/// Minus the lower end, and the upper end, so that both round upward.
/// Unknown when either is not finite.
#[derive(Clone, Copy)]
pub(crate) struct Interval(pub(super) Pair);

impl Interval {
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const UNKNOWN: Self = Self::point(f64::NAN);

    #[inline]
    pub const fn point(value: f64) -> Self {
        Self(Pair::new(-value, value))
    }

    /// Unknown unless `lower <= upper`.
    #[inline]
    pub const fn new(lower: f64, upper: f64) -> Self {
        if lower <= upper { Self(Pair::new(-lower, upper)) } else { Self::UNKNOWN }
    }

    /// Minus the lower end. It may be finite even when the interval is unknown.
    #[inline(always)]
    pub(super) fn below(self) -> f64 {
        self.0.first()
    }

    /// The upper end. It may be finite even when the interval is unknown.
    #[inline(always)]
    pub(super) fn above(self) -> f64 {
        self.0.second()
    }

    #[inline]
    pub fn is_known(self) -> bool {
        self.below().is_finite() & self.above().is_finite()
    }

    /// NaN when unknown.
    #[inline]
    pub fn lower(self) -> f64 {
        -self.below() + self.poison()
    }

    /// NaN when unknown.
    #[inline]
    pub fn upper(self) -> f64 {
        self.above() + self.poison()
    }

    /// `sup |x|`, or NaN when unknown.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.0.larger(self.0.swapped()).first() + self.poison()
    }

    /// Zero, or NaN when unknown. Adding it restores a NaN that `larger` or `smaller` dropped.
    #[inline(always)]
    fn poison(self) -> f64 {
        self.below() * 0.0 + self.above() * 0.0 + 0.0
    }

    /// The product of two intervals without negative points, which has none either.
    #[inline(always)]
    pub(super) fn mul_nonnegative(self, other: Self) -> Self {
        let product = mul_up(self.0, other.0.abs());
        Self(Pair::new(0.0, f64::INFINITY).smaller(product))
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
        Self(self.0.swapped())
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(add_up(self.0, other.0))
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
        // Each end of `self` reaches furthest on its own side with one end of `other`, and on the
        // opposite side with the other end.
        let (below, above) = (Pair::both(other.below()), Pair::both(other.above()));
        let exchange = self.0.less(Pair::ZERO) & (below ^ above);
        let own = padded_product(self.0.abs(), above ^ exchange);
        let opposite = padded_product(self.0.abs(), below ^ exchange);
        let poison = (own + opposite) * Pair::ZERO;
        Self(step_up(own.larger(opposite.swapped()) + poison))
    }
}

impl Div for Interval {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let (top, bottom) = if other.above() < 0.0 { (-self, -other) } else { (self, other) };
        if !bottom.is_positive() {
            return Self::UNKNOWN;
        }
        let (least, most) = (Pair::both(-bottom.below()), Pair::both(bottom.above()));
        Self(div_up(top.0, top.0.less(Pair::ZERO).select(most, least)))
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
        let nearest = self.0.smaller(self.0.swapped()).smaller(Pair::ZERO);
        Self(Pair::new(nearest.first(), self.magnitude()))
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
            value = Self(scale_up(value.0, power_of_two(step)));
            remaining -= step;
        }
        value
    }

    #[inline]
    fn sqrt(&self) -> Self {
        Self(step_up(Pair::new(-self.lower().sqrt(), self.above().sqrt())))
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
        self.lower().midpoint(self.above())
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
