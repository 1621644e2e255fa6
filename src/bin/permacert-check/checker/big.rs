//! Balls of any precision (proofs/checker-arithmetic.md, part 2).

use super::ball::{Ball, Kind};
use super::double::Pair;
use super::wide::{MAX_EXPONENT, Wide, ZERO};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Float, Zero};

pub type Big = Ball<Long>;

/// `mantissa · 2^exponent + error`. A result has as many bits as its more precise operand.
#[derive(Clone, Debug)]
pub struct Long {
    mantissa: BigInt,
    exponent: i64,
    error: Wide,
    bits: i64,
}

/// `[−2^exponent, 2^exponent]` if something was lost.
fn last_place(lost: bool, exponent: i64) -> Wide {
    if lost { Wide::new(0.0, 1.0).shift(exponent) } else { ZERO }
}

impl Long {
    fn new(mut mantissa: BigInt, mut exponent: i64, mut error: Wide, bits: i64) -> Self {
        let excess = mantissa.bits() as i64 - bits;
        if excess > 0 {
            exponent += excess;
            error = error + last_place(mantissa.trailing_zeros() < Some(excess as u64), exponent);
            mantissa >>= excess;
        }
        if exponent.abs() >= MAX_EXPONENT {
            (exponent, error) = (0, Wide::undefined());
        }
        Self { mantissa, exponent, error, bits }
    }

    fn centre(&self) -> Wide {
        Wide::from_integer(&self.mantissa).shift(self.exponent)
    }

    /// The ball as `integer · 2^exponent + error`.
    pub fn in_units(&self, exponent: i64) -> (BigInt, Wide) {
        let excess = exponent - self.exponent;
        if excess <= 0 {
            return (&self.mantissa << -excess, self.error);
        }
        let lost = self.mantissa.trailing_zeros().is_some_and(|zeros| zeros < excess as u64);
        (&self.mantissa >> excess, self.error + last_place(lost, exponent))
    }

    fn top(&self) -> i64 {
        let top = self.exponent + self.mantissa.bits() as i64;
        if self.mantissa.is_zero() { -MAX_EXPONENT } else { top }
    }
}

impl Kind for Long {
    fn from_pair(Pair { mid, rad }: Pair) -> Self {
        let (mantissa, exponent, sign) = mid.integer_decode();
        let mantissa = BigInt::from(mantissa as i64 * i64::from(sign));
        Self::new(mantissa, exponent.into(), Wide::new(mid * 0.0, rad), 64)
    }

    fn wide(&self) -> Wide {
        self.centre() + self.error
    }

    fn bits(&self) -> i64 {
        self.bits
    }

    fn neg(&self) -> Self {
        Self { mantissa: -&self.mantissa, error: -self.error, ..*self }
    }

    fn add(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        let finest = self.top().max(other.top()) - bits - 8;
        let exponent = self.exponent.min(other.exponent).max(finest);
        let (left, right) = (self.in_units(exponent), other.in_units(exponent));
        Self::new(left.0 + right.0, exponent, left.1 + right.1, bits)
    }

    fn mul(&self, other: &Self) -> Self {
        let error = self.centre() * other.error + self.error * other.wide();
        let mantissa = &self.mantissa * &other.mantissa;
        Self::new(mantissa, self.exponent + other.exponent, error, self.bits.max(other.bits))
    }

    fn div(&self, other: &Self) -> Self {
        if other.mantissa.is_zero() {
            return Big::undefined().0;
        }
        let bits = self.bits.max(other.bits);
        let scale = bits + other.mantissa.bits() as i64 - self.mantissa.bits() as i64;
        let (quotient, remainder) = (&self.mantissa << scale).div_rem(&other.mantissa);
        let exponent = self.exponent - scale - other.exponent;
        let error = (self.error - self.centre() / other.centre() * other.error) / other.wide();
        Self::new(quotient, exponent, error + last_place(!remainder.is_zero(), exponent), bits)
    }

    fn shift(&self, power: i64) -> Self {
        Self::new(self.mantissa.clone(), self.exponent + power, self.error.shift(power), self.bits)
    }
}

impl Big {
    pub fn int(value: impl Into<BigInt>, bits: i64) -> Self {
        Ball(Long::new(value.into(), 0, ZERO, bits))
    }

    pub fn product(factors: impl IntoIterator<Item = usize>, bits: i64) -> Self {
        factors.into_iter().fold(Self::int(1, bits), |product, factor| product * factor)
    }

    pub fn bits(&self) -> i64 {
        self.0.bits
    }

    /// The midpoint, and a bound on the distance of any member from it.
    pub fn split(&self) -> (Self, Wide) {
        (Ball(Long { error: ZERO, ..self.0.clone() }), self.0.error.size())
    }
}

/// The work of one operation on balls of this precision.
pub fn operation_cost(bits: i64) -> f64 {
    if bits <= 53 { 3.0 } else { 120.0 + (bits * bits) as f64 / 4096.0 }
}
