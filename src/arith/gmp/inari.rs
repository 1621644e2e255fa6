//! inari's intervals of doubles, which round by switching the processor's mode.

use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite::Rational;
use rug::Float;
use rug::float::Round;

use crate::arith::bracket::{Endpoint, Function, Toward};
use crate::arith::enclosure::{operators_by_reference, positive_power};
use crate::arith::rounding::power_of_two;
use crate::arith::{Enclosure, Interval, Wide};

/// Bounded, or empty for unknown: inari spreads the empty set through every operation.
/// inari drops the points outside a function's domain, so domains are tested here.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inari(inari::Interval);

impl Inari {
    const UNKNOWN: Self = Self(inari::Interval::EMPTY);

    fn bounded(value: inari::Interval) -> Self {
        if value.is_common_interval() { Self(value) } else { Self::UNKNOWN }
    }

    fn new(lower: f64, upper: f64) -> Self {
        (lower, upper).try_into().map_or(Self::UNKNOWN, Self::bounded)
    }

    /// From one formula in MPFR, rounded down at `lower` and up at `upper`.
    fn by_mpfr<T>(lower: T, upper: T, value: impl Fn(T, Toward) -> Float) -> Self {
        let lower = value(lower, Toward::Floor(53)).to_f64_round(Round::Down);
        Self::new(lower, value(upper, Toward::Ceiling(53)).to_f64_round(Round::Up))
    }

    /// For the increasing functions that inari lacks.
    fn increasing(self, function: Function) -> Self {
        let ends = self.to_interval();
        Self::by_mpfr(ends.lower(), ends.upper(), |end, toward| {
            Float::from_double(end).apply(function, toward)
        })
    }

    fn to_interval(self) -> Interval {
        Interval::new(self.0.inf(), self.0.sup())
    }
}

impl Neg for Inari {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! total_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Inari {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::bounded(self.0.$method(other.0))
            }
        }
    )*};
}
total_operators!(Add add, Sub sub, Mul mul);

impl Div for Inari {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if other.0.contains(0.0) { Self::UNKNOWN } else { Self::bounded(self.0 / other.0) }
    }
}

operators_by_reference!(Inari);

impl Enclosure for Inari {
    type Point = f64;

    fn integer(value: i64, bits: u32) -> Self {
        Self::rational(&value.into(), bits)
    }

    fn rational(value: &Rational, bits: u32) -> Self {
        Self::between(value, value, bits)
    }

    fn dyadic(value: f64, _: u32) -> Self {
        Self::new(value, value)
    }

    fn between(lower: &Rational, upper: &Rational, _: u32) -> Self {
        if lower > upper {
            Self::UNKNOWN
        } else {
            Self::by_mpfr(lower, upper, Float::from_rational)
        }
    }

    fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    fn square(&self) -> Self {
        Self::bounded(self.0.sqr())
    }

    fn powi(&self, exponent: u64) -> Self {
        match i32::try_from(exponent) {
            Ok(exponent) => Self::bounded(self.0.powi(exponent)),
            Err(_) => positive_power(self, exponent),
        }
    }

    fn scaled(&self, exponent: i64) -> Self {
        // Beyond 2200 every double but zero overflows or underflows anyway.
        let exponent = exponent.clamp(-2200, 2200);
        let factors = [exponent / 3, exponent / 3, exponent - 2 * (exponent / 3)];
        factors.iter().fold(*self, |value, step| value * Self::dyadic(power_of_two(*step), 0))
    }

    fn sqrt(&self) -> Self {
        if self.0.inf() >= 0.0 { Self(self.0.sqrt()) } else { Self::UNKNOWN }
    }

    fn exp(&self) -> Self {
        Self::bounded(self.0.exp())
    }

    fn ln(&self) -> Self {
        if self.is_positive() { Self(self.0.ln()) } else { Self::UNKNOWN }
    }

    fn expm1(&self) -> Self {
        self.increasing(Function::Expm1)
    }

    fn log1p(&self) -> Self {
        self.increasing(Function::Log1p)
    }

    fn is_positive(&self) -> bool {
        !self.0.is_empty() && self.0.inf() > 0.0
    }

    fn endpoints(&self) -> Option<(Rational, Rational)> {
        self.to_interval().endpoints()
    }

    fn estimate(&self) -> f64 {
        self.0.mid()
    }

    fn from_point(point: &f64, bits: u32) -> Self {
        Self::dyadic(*point, bits)
    }

    fn split(&self) -> (f64, Wide) {
        (if self.0.is_empty() { 0.0 } else { self.0.mid() }, Wide::point(self.0.rad()))
    }

    fn to_wide(&self) -> Wide {
        self.to_interval().into()
    }

    fn widened(&self, radius: Wide) -> Self {
        let reach = radius.to_interval().magnitude();
        *self + Self::new(-reach, reach)
    }

    fn unit_roundoff(bits: u32) -> Wide {
        Interval::unit_roundoff(bits)
    }
}
