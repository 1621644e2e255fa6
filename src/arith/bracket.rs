//! Intervals of any precision, on top of a library that rounds in a chosen direction.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite::Rational;

use super::enclosure::{RATIONAL_RANGE, Rounded, positive_power};
use super::entrywise::{self, Part};
use super::{Enclosure, Matrix, Wide};

/// A precision in bits, and a direction.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Toward {
    Floor(u32),
    Ceiling(u32),
}

use Toward::{Ceiling, Floor};

/// The increasing functions that a library must supply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    Sqrt,
    Exp,
    Ln,
    Expm1,
    Log1p,
}

/// A binary float with exponents up to at least `4 * RATIONAL_RANGE` in size.
/// Outside the domain of an operation the result is not finite.
pub(crate) trait Endpoint:
    Clone + Debug + Send + Sync + PartialOrd + PartialOrd<f64> + Neg<Output = Self>
{
    /// Exact.
    fn from_double(value: f64) -> Self;
    /// Exact.
    fn from_integer(value: i64) -> Self;
    /// Exact, for a result within the range of exponents.
    fn shifted(self, exponent: i32) -> Self;
    fn is_finite(&self) -> bool;
    /// The `e` with `2^(e - 1) <= |self| < 2^e`, or `None` for zero.
    fn exponent(&self) -> Option<i32>;
    fn to_rational(&self) -> Option<Rational>;
    fn to_wide(&self) -> Wide;

    fn from_rational(value: &Rational, toward: Toward) -> Self;
    fn plus(&self, other: &Self, toward: Toward) -> Self;
    fn minus(&self, other: &Self, toward: Toward) -> Self;
    fn times(&self, other: &Self, toward: Toward) -> Self;
    fn over(&self, other: &Self, toward: Toward) -> Self;
    fn apply(&self, function: Function, toward: Toward) -> Self;

    fn product(a: &Matrix<Self>, b: &Matrix<Self>, part: Part, bits: u32) -> Rounded<Self> {
        entrywise::product::<Bracket<Self>>(a, b, part, bits)
    }
}

/// The reals between two floats. Ends are finite, and zero or within `2^±RATIONAL_RANGE` in size.
#[derive(Clone, Debug)]
pub(crate) struct Bracket<F> {
    /// `None` when unknown.
    ends: Option<(F, F)>,
    bits: u32,
}

impl<F: Endpoint> Bracket<F> {
    pub(super) fn new(lower: F, upper: F, bits: u32) -> Self {
        // An end that is too small moves to zero, or to the least size on the side `outward`.
        let in_range = |end: F, outward: f64| match end.exponent().map(i64::from) {
            _ if !end.is_finite() => None,
            Some(exponent) if exponent > RATIONAL_RANGE => None,
            Some(exponent) if exponent <= -RATIONAL_RANGE => {
                let sign = if (end > 0.0) == (outward > 0.0) { outward } else { 0.0 };
                Some(F::from_double(sign).shifted(-RATIONAL_RANGE as i32))
            }
            _ => Some(end),
        };
        Self { ends: in_range(lower, -1.0).zip(in_range(upper, 1.0)), bits: bits.max(2) }
    }

    /// From one formula, rounded both ways.
    pub(super) fn around(bits: u32, value: impl Fn(Toward) -> F) -> Self {
        Self::new(value(Floor(bits.max(2))), value(Ceiling(bits.max(2))), bits)
    }

    fn unknown(bits: u32) -> Self {
        Self { ends: None, bits: bits.max(2) }
    }

    fn unary(&self, ends: impl FnOnce(&F, &F) -> (F, F)) -> Self {
        self.ends.as_ref().map_or(Self::unknown(self.bits), |(lower, upper)| {
            let (lower, upper) = ends(lower, upper);
            Self::new(lower, upper, self.bits)
        })
    }

    fn binary(&self, other: &Self, ends: impl FnOnce(&(F, F), &(F, F), u32) -> (F, F)) -> Self {
        let bits = self.bits.max(other.bits);
        self.ends.as_ref().zip(other.ends.as_ref()).map_or(Self::unknown(bits), |(a, b)| {
            let (lower, upper) = ends(a, b, bits);
            Self::new(lower, upper, bits)
        })
    }

    fn increasing(&self, function: Function) -> Self {
        self.unary(|lower, upper| {
            (lower.apply(function, Floor(self.bits)), upper.apply(function, Ceiling(self.bits)))
        })
    }

    /// `exp` or `expm1`, whose infimum is `least`. The library never sees a huge argument.
    fn exponential(&self, function: Function, least: f64) -> Self {
        let limit = RATIONAL_RANGE as f64;
        if self.ends.as_ref().is_some_and(|(_, upper)| *upper > limit) {
            return Self::unknown(self.bits);
        }
        self.unary(|lower, upper| {
            let cut = F::from_double(-limit);
            let bottom = if *lower < cut {
                F::from_double(least)
            } else {
                lower.apply(function, Floor(self.bits))
            };
            let upper = if *upper < cut { &cut } else { upper };
            (bottom, upper.apply(function, Ceiling(self.bits)))
        })
    }
}

fn larger<F: Endpoint>(a: F, b: F) -> F {
    if a < b { b } else { a }
}

impl<F: Endpoint> Neg for Bracket<F> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { ends: self.ends.map(|(lower, upper)| (-upper, -lower)), bits: self.bits }
    }
}

impl<F: Endpoint> Add<&Self> for Bracket<F> {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        self.binary(other, |a, b, bits| {
            (a.0.plus(&b.0, Floor(bits)), a.1.plus(&b.1, Ceiling(bits)))
        })
    }
}

impl<F: Endpoint> Sub<&Self> for Bracket<F> {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        self.binary(other, |a, b, bits| {
            (a.0.minus(&b.1, Floor(bits)), a.1.minus(&b.0, Ceiling(bits)))
        })
    }
}

impl<F: Endpoint> Mul<&Self> for Bracket<F> {
    type Output = Self;

    fn mul(self, other: &Self) -> Self {
        self.binary(other, |a, b, bits| {
            let least = |end: &F| end.times(if *end < 0.0 { &b.1 } else { &b.0 }, Floor(bits));
            let most = |end: &F| end.times(if *end < 0.0 { &b.0 } else { &b.1 }, Ceiling(bits));
            if b.0 >= 0.0 {
                (least(&a.0), most(&a.1))
            } else if b.1 <= 0.0 {
                (least(&a.1), most(&a.0))
            } else {
                (-larger(-least(&a.0), -least(&a.1)), larger(most(&a.0), most(&a.1)))
            }
        })
    }
}

impl<F: Endpoint> Div<&Self> for Bracket<F> {
    type Output = Self;

    fn div(self, other: &Self) -> Self {
        if other.ends.as_ref().is_some_and(|(lower, upper)| *lower <= 0.0 && *upper >= 0.0) {
            return Self::unknown(self.bits.max(other.bits));
        }
        self.binary(other, |a, b, bits| {
            let least = |end: &F| end.over(if *end < 0.0 { &b.0 } else { &b.1 }, Floor(bits));
            let most = |end: &F| end.over(if *end < 0.0 { &b.1 } else { &b.0 }, Ceiling(bits));
            if b.0 > 0.0 { (least(&a.0), most(&a.1)) } else { (least(&a.1), most(&a.0)) }
        })
    }
}

macro_rules! operators_by_value {
    ($($operator:ident $method:ident),*) => {$(
        impl<F: Endpoint> $operator for Bracket<F> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }
    )*};
}
operators_by_value!(Add add, Sub sub, Mul mul, Div div);

impl<F: Endpoint> Enclosure for Bracket<F> {
    type Point = F;

    fn integer(value: i64, bits: u32) -> Self {
        Self::from_point(&F::from_integer(value), bits)
    }

    fn rational(value: &Rational, bits: u32) -> Self {
        Self::around(bits, |toward| F::from_rational(value, toward))
    }

    fn dyadic(value: f64, bits: u32) -> Self {
        Self::from_point(&F::from_double(value), bits)
    }

    fn between(lower: &Rational, upper: &Rational, bits: u32) -> Self {
        if lower > upper {
            return Self::unknown(bits);
        }
        Self::around(bits, |toward| match toward {
            Floor(_) => F::from_rational(lower, toward),
            Ceiling(_) => F::from_rational(upper, toward),
        })
    }

    fn abs(&self) -> Self {
        self.unary(|lower, upper| {
            let least = larger(larger(lower.clone(), -upper.clone()), F::from_integer(0));
            (least, larger(-lower.clone(), upper.clone()))
        })
    }

    fn square(&self) -> Self {
        let size = self.abs();
        size.clone() * size
    }

    fn powi(&self, exponent: u64) -> Self {
        match exponent {
            0 => self.unary(|_, _| (F::from_integer(1), F::from_integer(1))),
            _ => positive_power(self, exponent),
        }
    }

    fn scaled(&self, exponent: i64) -> Self {
        let exponent = exponent.clamp(-3 * RATIONAL_RANGE, 3 * RATIONAL_RANGE) as i32;
        let shift = |end: &F| end.clone().shifted(exponent);
        self.unary(|lower, upper| (shift(lower), shift(upper)))
    }

    fn sqrt(&self) -> Self {
        self.increasing(Function::Sqrt)
    }

    fn exp(&self) -> Self {
        self.exponential(Function::Exp, 0.0)
    }

    fn ln(&self) -> Self {
        self.increasing(Function::Ln)
    }

    fn expm1(&self) -> Self {
        self.exponential(Function::Expm1, -1.0)
    }

    fn log1p(&self) -> Self {
        self.increasing(Function::Log1p)
    }

    fn is_positive(&self) -> bool {
        self.ends.as_ref().is_some_and(|(lower, _)| *lower > 0.0)
    }

    fn endpoints(&self) -> Option<(Rational, Rational)> {
        let (lower, upper) = self.ends.as_ref()?;
        lower.to_rational().zip(upper.to_rational())
    }

    fn estimate(&self) -> f64 {
        self.to_wide().estimate()
    }

    fn from_point(point: &F, bits: u32) -> Self {
        Self::new(point.clone(), point.clone(), bits)
    }

    fn split(&self) -> (F, Wide) {
        match &self.ends {
            None => (F::from_integer(0), Wide::UNKNOWN),
            Some((lower, upper)) if lower == upper => (lower.clone(), Wide::ZERO),
            Some((lower, upper)) => {
                let middle = lower.plus(upper, Floor(self.bits + 1)).shifted(-1);
                let reach = |from: &F, to: &F| to.minus(from, Ceiling(53));
                let radius = larger(reach(lower, &middle), reach(&middle, upper));
                (middle, radius.to_wide().upper())
            }
        }
    }

    fn to_wide(&self) -> Wide {
        let ends = self.ends.as_ref();
        ends.map_or(Wide::UNKNOWN, |(lower, upper)| {
            Wide::spanning(lower.to_wide(), upper.to_wide())
        })
    }

    fn widened(&self, radius: Wide) -> Self {
        let (mantissa, exponent) = radius.parts();
        let reach = F::from_double(mantissa.magnitude());
        Self::new(-reach.clone(), reach, self.bits).scaled(exponent) + self
    }

    fn unit_roundoff(bits: u32) -> Wide {
        Wide::ONE.scaled(-i64::from(bits.max(2)))
    }

    fn product(a: &Matrix<F>, b: &Matrix<F>, bits: u32) -> Rounded<F> {
        F::product(a, b, Part::Whole, bits.max(2))
    }

    fn symmetric_product(a: &Matrix<F>, b: &Matrix<F>, bits: u32) -> Rounded<F> {
        F::product(a, b, Part::Lower, bits.max(2))
    }
}
