//! Balls of doubles with an exponent of their own, in which the error bounds are computed.
//!
//! A *bound* is a ball that holds a number with the stated property. Zero is exact.

use super::ball::{Ball, Kind};
use super::double::{Pair, power_of_two};
use num_bigint::{BigInt, Sign};
use std::fmt;

pub type Wide = Ball<Scaled>;

/// A binary exponent past this makes a ball undefined, so that no sum of two overflows.
pub const MAX_EXPONENT: i64 = 1 << 60;

/// `pair · 2^exponent`. An undefined one is NaN, never infinite.
#[derive(Clone, Copy, Debug)]
pub struct Scaled {
    pub pair: Pair,
    pub exponent: i64,
}

pub const ZERO: Wide = Ball(Scaled { pair: Pair { mid: 0.0, rad: 0.0 }, exponent: 0 });
pub const ONE: Wide = Ball(Scaled { pair: Pair { mid: 1.0, rad: 0.0 }, exponent: 0 });

/// The least `k ≥ −1022` with `size < 2^k`.
fn binary_exponent(size: f64) -> i64 {
    (size.abs().to_bits() >> 52) as i64 - 1022
}

impl Scaled {
    #[inline]
    fn new(pair: Pair, exponent: i64) -> Self {
        let size = pair.mid.abs() + pair.rad;
        if !(size.is_finite() && exponent.abs() < MAX_EXPONENT) {
            Self { pair: Pair { mid: f64::NAN, rad: f64::NAN }, exponent: 0 }
        } else if size == 0.0 {
            ZERO.0
        } else if (power_of_two(-64)..power_of_two(64)).contains(&size) {
            Self { pair, exponent }
        } else {
            let excess = binary_exponent(size).clamp(-1000, 1000);
            Self { pair: pair.shift(-excess), exponent: exponent + excess }
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.pair.mid == 0.0 && self.pair.rad == 0.0
    }
}

impl Kind for Scaled {
    #[inline]
    fn from_pair(pair: Pair) -> Self {
        Self::new(pair, 0)
    }

    fn wide(&self) -> Wide {
        Ball(*self)
    }

    fn bits(&self) -> i64 {
        53
    }

    #[inline]
    fn neg(&self) -> Self {
        Self { pair: self.pair.neg(), ..*self }
    }

    #[inline]
    fn add(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { *other } else { *self };
        }
        let (high, low) =
            if self.exponent < other.exponent { (other, self) } else { (self, other) };
        Self::new(high.pair.add(&low.pair.shift(low.exponent - high.exponent)), high.exponent)
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let pair = self.pair.mul(&other.pair);
        if (self.is_zero() || other.is_zero()) && pair.rad.is_finite() {
            return ZERO.0;
        }
        Self::new(pair, self.exponent + other.exponent)
    }

    fn div(&self, other: &Self) -> Self {
        let pair = self.pair.div(&other.pair);
        if self.is_zero() && pair.rad.is_finite() {
            return ZERO.0;
        }
        Self::new(pair, self.exponent - other.exponent)
    }

    #[inline]
    fn shift(&self, power: i64) -> Self {
        Self::new(self.pair, self.exponent + power)
    }
}

impl Wide {
    pub fn from_integer(value: &BigInt) -> Self {
        let mut limbs = value.iter_u64_digits().rev().map(u128::from);
        let (first, second) = (limbs.next().unwrap_or(0), limbs.next().unwrap_or(0));
        // The leading 64 bits are within 1 of |value| / 2^(bits − 64).
        let leading = ((first << 64 | second) << (first as u64).leading_zeros() >> 64) as u64;
        let mid = leading as f64 * power_of_two(-64);
        let rounded = Pair::rounded(mid, power_of_two(-64));
        let pair = if value.bits() <= 53 { Pair { mid, rad: 0.0 } } else { rounded };
        let size = Ball(Scaled::new(pair, value.bits() as i64));
        if value.sign() == Sign::Minus { -size } else { size }
    }

    #[inline]
    pub fn to<T: Kind>(self) -> Ball<T> {
        Ball(T::from_pair(self.0.pair).shift(self.0.exponent))
    }

    /// A `k` with every member at most `2^k` in size; huge if the ball is undefined.
    #[inline]
    pub fn log2_bound(self) -> i64 {
        match self.0.pair.mid.abs() + self.0.pair.rad {
            0.0 => -MAX_EXPONENT,
            size if size.is_nan() => MAX_EXPONENT,
            size => binary_exponent(size) + self.0.exponent,
        }
    }

    pub fn is_defined(self) -> bool {
        !self.0.pair.rad.is_nan()
    }

    /// An estimate of `log₂|midpoint|`, for choosing parameters.
    pub fn log2_guess(self) -> f64 {
        self.0.pair.mid.abs().log2() + self.0.exponent as f64
    }

    fn with(self, mid: f64, rad: f64) -> Self {
        Ball(Scaled::new(Pair { mid, rad }, self.0.exponent))
    }

    pub fn midpoint(self) -> Self {
        let point = self.with(self.0.pair.mid, 0.0);
        point.with(point.0.pair.mid, 0.0)
    }

    pub fn radius(self) -> Self {
        self.with(self.0.pair.rad, 0.0)
    }

    /// A bound that no member exceeds.
    pub fn upper(self) -> Self {
        let Pair { mid, rad } = self.0.pair;
        if rad == 0.0 { self } else { self.with((mid + rad).next_up(), 0.0) }
    }

    /// A bound on the size of every member.
    pub fn size(self) -> Self {
        self.with(self.0.pair.mid.abs(), self.0.pair.rad).upper()
    }

    pub fn plus_or_minus(self) -> Self {
        let size = self.size();
        size.with(0.0, size.0.pair.mid + 2.0 * size.0.pair.rad)
    }

    /// A bound on `max(x, 0)`.
    pub fn positive_part(self) -> Self {
        if self.at_most(0) { ZERO } else { self.upper() }
    }

    /// A bound on the members of both.
    pub fn max(self, other: Self) -> Self {
        let first = self.upper();
        if other.at_most(first) { first } else { (first + (other - first).upper()).upper() }
    }

    /// The better of two bounds on one number. Either would be true.
    pub fn min(self, other: Self) -> Self {
        let better = !self.is_defined() || other.upper().below(self.upper());
        if better { other.upper() } else { self.upper() }
    }

    /// A bound on `|x|^(1/degree)`: a guess by the system, verified.
    pub fn root(self, degree: usize) -> Self {
        let (size, parts) = (self.size(), degree as i64);
        let rest = size.0.pair.mid * power_of_two(size.0.exponent.rem_euclid(parts));
        let guess = rest.powf(1.0 / degree as f64) * (1.0 + power_of_two(-44));
        let root = Self::new(guess, 0.0).shift(size.0.exponent.div_euclid(parts));
        if size.at_most(root.pow(degree)) { root } else { Self::undefined() }
    }
}

/// A bound on the members of all the balls, and on zero.
pub fn largest(values: impl IntoIterator<Item = Wide>) -> Wide {
    values.into_iter().fold(ZERO, Wide::max)
}

/// The midpoints, none of them negative, in exactly falling order.
pub fn falling_midpoints(values: impl IntoIterator<Item = Wide>) -> Vec<Wide> {
    let mut points: Vec<_> = values.into_iter().map(Wide::midpoint).collect();
    let fraction = |x: &Wide| x.0.pair.mid.to_bits() << 12;
    points.sort_unstable_by_key(|x| std::cmp::Reverse((x.log2_bound(), fraction(x))));
    points
}

/// The midpoint, roughly, for messages.
impl fmt::Display for Wide {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let digits = self.log2_guess() * std::f64::consts::LOG10_2;
        if !digits.is_finite() {
            return out.write_str(if digits < 0.0 { "0" } else { "undefined" });
        }
        let leading = 10f64.powf(digits - digits.floor()).copysign(self.0.pair.mid);
        write!(out, "{leading:.4}e{}", digits.floor())
    }
}
