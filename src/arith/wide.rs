//! Intervals of doubles with a separate exponent, so that 1e5000 and 1e-5000 are ordinary numbers.

use std::f64::consts::LN_2;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

use malachite::Rational;

use super::enclosure::{RATIONAL_RANGE, operators_by_reference, positive_power};
use super::pair::Pair;
use super::rounding::{binary_exponent, positive_part_up, power_of_two, scale_up};
use super::{Enclosure, Interval, Multi, elementary};

/// Exponents are multiples of this, so that numbers of like size mostly share one.
const STRIDE: i64 = 256;
/// A mantissa is rescaled once its size leaves `2^-SLACK ..= 2^SLACK`.
const SLACK: i64 = 300;
/// Larger numbers are unknown, and smaller ones are only known to be small.
const EXPONENT_LIMIT: i64 = 1 << 40;

/// `mantissa * 2^exponent`. Both ends share the exponent, so an end that is less than about
/// `2^-400` of the other may be moved outward, to zero at most.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    mantissa: Interval,
    exponent: i64,
}

impl Wide {
    pub const ZERO: Self = Self { mantissa: Interval::ZERO, exponent: 0 };
    pub const ONE: Self = Self { mantissa: Interval::ONE, exponent: 0 };
    pub const UNKNOWN: Self = Self { mantissa: Interval::UNKNOWN, exponent: 0 };

    #[inline]
    pub fn point(value: f64) -> Self {
        Interval::point(value).into()
    }

    /// For an `exponent` that is a multiple of `STRIDE`.
    #[inline(always)]
    fn new(mantissa: Interval, exponent: i64) -> Self {
        let size = mantissa.below().abs() + mantissa.above().abs();
        let in_range = (power_of_two(-SLACK)..=power_of_two(SLACK)).contains(&size);
        if in_range && exponent.abs() <= EXPONENT_LIMIT {
            Self { mantissa, exponent }
        } else if size == 0.0 {
            Self::ZERO
        } else {
            Self::rescaled(mantissa, exponent)
        }
    }

    /// For any `|exponent| <= 2^62`.
    #[inline(never)]
    fn rescaled(mantissa: Interval, exponent: i64) -> Self {
        let size = mantissa.magnitude();
        if size.is_nan() || size == 0.0 {
            return Self { mantissa: Interval::point(size), exponent: 0 };
        }
        let nearest = (exponent + binary_exponent(size) + STRIDE / 2).div_euclid(STRIDE) * STRIDE;
        if nearest > EXPONENT_LIMIT {
            return Self::UNKNOWN;
        }
        if nearest < -EXPONENT_LIMIT {
            let mantissa = Interval(positive_part_up(mantissa.0, 1.0));
            return Self { mantissa, exponent: -EXPONENT_LIMIT };
        }
        Self { mantissa: mantissa.scaled(exponent - nearest), exponent: nearest }
    }

    /// Both mantissas at one exponent, and that exponent.
    #[inline(always)]
    fn aligned(self, other: Self) -> (Interval, Interval, i64) {
        let gap = self.exponent - other.exponent;
        if gap == 0 || other.is_zero() {
            (self.mantissa, other.mantissa, self.exponent)
        } else if self.is_zero() {
            (self.mantissa, other.mantissa, other.exponent)
        } else if gap > 0 {
            (self.mantissa, shrunk(other.mantissa, gap), self.exponent)
        } else {
            (shrunk(self.mantissa, -gap), other.mantissa, other.exponent)
        }
    }

    /// From the lower end of `lower` to the upper end of `upper`. Unknown if those are out of order.
    pub fn spanning(lower: Self, upper: Self) -> Self {
        let (lower, upper, exponent) = lower.lower().aligned(upper.upper());
        Self::new(Interval::new(lower.lower(), upper.upper()), exponent)
    }

    /// The upper end, as a thin interval.
    #[inline]
    pub fn upper(self) -> Self {
        Self::new(Interval::point(self.mantissa.upper()), self.exponent)
    }

    /// The lower end, as a thin interval.
    #[inline]
    pub fn lower(self) -> Self {
        Self::new(Interval::point(self.mantissa.lower()), self.exponent)
    }

    /// `sup |x|`, as a thin interval.
    #[inline]
    pub fn magnitude(self) -> Self {
        Self::new(Interval::point(self.mantissa.magnitude()), self.exponent)
    }

    /// An upper bound on the distance between the ends, as a thin interval.
    #[inline]
    pub fn width(self) -> Self {
        (self.upper() - self.lower()).upper()
    }

    #[inline]
    pub fn is_known(self) -> bool {
        self.mantissa.is_known()
    }

    /// Whether zero is the only point.
    #[inline]
    pub fn is_zero(self) -> bool {
        (self.mantissa.below() == 0.0) & (self.mantissa.above() == 0.0)
    }

    /// Whether every point of `self` is less than every point of `other`. False when unknown.
    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        let (left, right, _) = self.upper().aligned(other.lower());
        left.upper() < right.lower()
    }

    /// The image of `max`. Unknown if either argument is.
    pub fn max(self, other: Self) -> Self {
        if !(self.is_known() && other.is_known()) {
            return Self::UNKNOWN;
        }
        let larger = |a: Self, b: Self| if a.is_below(b) { b } else { a };
        Self::spanning(larger(self.lower(), other.lower()), larger(self.upper(), other.upper()))
    }

    /// The image of `min`. Unknown if either argument is.
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    /// Of two upper bounds, the one with the lesser upper end. An unknown one is ignored.
    pub fn tighter(self, other: Self) -> Self {
        if !self.is_known() || other.is_below(self.upper()) { other } else { self }
    }

    /// Unknown when too large for a double.
    #[inline]
    pub fn to_interval(self) -> Interval {
        self.mantissa.scaled(self.exponent)
    }

    /// About the logarithm of the upper end, for heuristics only. NaN when unknown or negative.
    pub fn ln_estimate(self) -> f64 {
        self.mantissa.upper().ln() + self.exponent as f64 * LN_2
    }

    /// `(m, e)` such that `self` is `m 2^e`.
    pub(super) fn parts(self) -> (Interval, i64) {
        (self.mantissa, self.exponent)
    }

    /// Whether every point is below `2^exponent` in size.
    fn is_within(self, exponent: i64) -> bool {
        self.magnitude().is_below(Self::point(power_of_two(exponent)))
    }

    /// `[0, sup x^2]`.
    fn up_to_square(self) -> Self {
        Self::spanning(Self::ZERO, self.square())
    }
}

/// A known mantissa over `2^gap`, for `gap > 0`. An unknown one stays unknown.
#[inline(always)]
fn shrunk(mantissa: Interval, gap: i64) -> Interval {
    Interval(if gap <= 1000 {
        scale_up(mantissa.0, power_of_two(-gap))
    } else {
        positive_part_up(mantissa.0, power_of_two(SLACK - 1000)) + mantissa.0 * Pair::ZERO
    })
}

impl fmt::Debug for Wide {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exponent {
            -512..=512 => self.to_interval().fmt(formatter),
            exponent => write!(formatter, "{:?} * 2^{exponent}", self.mantissa),
        }
    }
}

impl From<Interval> for Wide {
    #[inline]
    fn from(value: Interval) -> Self {
        Self::new(value, 0)
    }
}

impl From<i64> for Wide {
    #[inline]
    fn from(value: i64) -> Self {
        Interval::integer(value, 0).into()
    }
}

impl From<usize> for Wide {
    #[inline]
    fn from(value: usize) -> Self {
        i64::try_from(value).map_or_else(|_| Self::rational(&value.into(), 0), Self::from)
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (left, right, exponent) = self.aligned(other);
        Self::new(left + right, exponent)
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (left, right) = (self.mantissa, other.mantissa);
        let nonnegative = (left.below() <= 0.0) & (right.below() <= 0.0);
        let product = if nonnegative { left.mul_nonnegative(right) } else { left * right };
        Self::new(product, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

operators_by_reference!(Wide);

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl MulAssign for Wide {
    #[inline(always)]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Sum for Wide {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Enclosure for Wide {
    /// A thin interval.
    type Point = Self;

    #[inline]
    fn integer(value: i64, _: u32) -> Self {
        value.into()
    }

    #[inline]
    fn rational(value: &Rational, _: u32) -> Self {
        Interval::short_fraction(value)
            .map_or_else(|| Multi::rational(value, 53).to_wide(), Self::from)
    }

    #[inline]
    fn dyadic(value: f64, _: u32) -> Self {
        Self::point(value)
    }

    fn between(lower: &Rational, upper: &Rational, _: u32) -> Self {
        Multi::between(lower, upper, 53).to_wide()
    }

    #[inline]
    fn abs(&self) -> Self {
        Self::new(self.mantissa.abs(), self.exponent)
    }

    #[inline]
    fn square(&self) -> Self {
        Self::new(self.mantissa.square(), 2 * self.exponent)
    }

    fn powi(&self, exponent: u64) -> Self {
        if exponent == 0 { self.mantissa.powi(0).into() } else { positive_power(self, exponent) }
    }

    #[inline]
    fn scaled(&self, exponent: i64) -> Self {
        let exponent = exponent.clamp(-4 * EXPONENT_LIMIT, 4 * EXPONENT_LIMIT);
        Self::rescaled(self.mantissa, self.exponent + exponent)
    }

    #[inline]
    fn sqrt(&self) -> Self {
        Self::rescaled(self.mantissa.sqrt(), self.exponent / 2)
    }

    fn exp(&self) -> Self {
        // Far below zero, an end may be too large for a double, and any negative bound will do.
        let floor = Self::point(-power_of_two(50));
        let at = |end: Self, side: fn(Interval) -> f64| {
            let end = if end.is_below(floor) { floor } else { end };
            let (mantissa, exponent) = elementary::exp_parts(side(end.to_interval()));
            Self::rescaled(mantissa, exponent)
        };
        Self::spanning(at(self.lower(), Interval::lower), at(self.upper(), Interval::upper))
    }

    fn ln(&self) -> Self {
        elementary::ln_scaled(self.mantissa, self.exponent).into()
    }

    /// Near zero `x <= e^x - 1 <= x + x^2`: see proofs/elementary-functions.md.
    fn expm1(&self) -> Self {
        if self.is_within(-100) {
            *self + self.up_to_square()
        } else if self.is_within(9) {
            self.to_interval().expm1().into()
        } else {
            self.exp() - Self::ONE
        }
    }

    /// Near zero `x - x^2 <= ln(1 + x) <= x`: see proofs/elementary-functions.md.
    fn log1p(&self) -> Self {
        if self.is_within(-100) {
            *self - self.up_to_square()
        } else if self.is_within(100) {
            self.to_interval().log1p().into()
        } else {
            Self::spanning((self.lower() + Self::ONE).ln(), (self.upper() + Self::ONE).ln())
        }
    }

    #[inline]
    fn is_positive(&self) -> bool {
        self.mantissa.is_positive()
    }

    fn endpoints(&self) -> Option<(Rational, Rational)> {
        let exponent = self.exponent.max(-RATIONAL_RANGE);
        let (lower, upper) = self.mantissa.scaled(self.exponent - exponent).endpoints()?;
        (exponent <= RATIONAL_RANGE).then(|| (lower << exponent, upper << exponent))
    }

    /// Infinite when too large for a double.
    fn estimate(&self) -> f64 {
        let third = self.exponent.clamp(-3000, 3000) / 3;
        let rest = self.exponent.clamp(-3000, 3000) - 2 * third;
        self.mantissa.estimate() * power_of_two(third) * power_of_two(third) * power_of_two(rest)
    }

    fn from_point(point: &Self, _: u32) -> Self {
        *point
    }

    fn split(&self) -> (Self, Self) {
        let middle = Self::new(Interval::point(self.mantissa.split().0), self.exponent).upper();
        (middle, (*self - middle).magnitude())
    }

    #[inline]
    fn to_wide(&self) -> Self {
        *self
    }

    #[inline]
    fn widened(&self, radius: Self) -> Self {
        let reach = radius.mantissa.magnitude();
        *self + Self::new(Interval::new(-reach, reach), radius.exponent)
    }

    fn unit_roundoff(bits: u32) -> Self {
        Interval::unit_roundoff(bits)
    }
}
