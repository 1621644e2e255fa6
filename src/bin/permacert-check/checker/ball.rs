//! Balls: a midpoint and a radius. Each result holds the results for all members of the operands.
//!
//! An undefined result has a radius that is not finite. It spreads, and passes no comparison.

use super::double::Pair;
use super::wide::Wide;
use std::borrow::Cow;
use std::ops::{Add, Div, Mul, Neg, Range, Sub};

/// A way to store a ball: see `double`, `wide` and `big`.
pub trait Kind: Clone + Send + Sync {
    fn from_pair(pair: Pair) -> Self;
    fn wide(&self) -> Wide;
    /// The working precision. It steers accuracy, never soundness.
    fn bits(&self) -> i64;
    fn neg(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    /// Times `2^power`.
    fn shift(&self, power: i64) -> Self;
    #[inline]
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Ball<T>(pub T);

impl<T: Kind> Ball<T> {
    #[inline]
    pub fn new(mid: f64, rad: f64) -> Self {
        Self(T::from_pair(Pair { mid, rad }))
    }

    /// Exact, since no count here exceeds `2^53`.
    #[inline]
    pub fn of(count: usize) -> Self {
        Self::new(count as f64, 0.0)
    }

    /// Zero at this ball's precision. Adding it to another raises that one's.
    pub fn zero_like(&self) -> Self {
        self * Self::of(0)
    }

    pub fn undefined() -> Self {
        Self::new(f64::NAN, f64::NAN)
    }

    #[inline]
    pub fn wide(&self) -> Wide {
        self.0.wide()
    }

    #[inline]
    pub fn shift(&self, power: i64) -> Self {
        Self(self.0.shift(power))
    }

    /// Adds `[−error, error]`.
    pub fn widen(&self, error: Wide) -> Self {
        self + error.plus_or_minus().to()
    }

    pub fn pow(&self, power: usize) -> Self {
        if power <= 1 {
            return if power == 0 { Self::of(1) } else { self.clone() };
        }
        let half = self.pow(power / 2);
        if power % 2 == 1 { &half * &half * self } else { &half * &half }
    }

    /// A pairwise sum, whose rounding error grows with the logarithm of its length.
    pub fn sum(range: Range<usize>, term: &impl Fn(usize) -> Self) -> Self {
        let middle = range.start + range.len() / 2;
        match range.len() {
            0 => Self::of(0),
            1 => term(range.start),
            _ => Self::sum(range.start..middle, term) + Self::sum(middle..range.end, term),
        }
    }

    pub fn total(terms: &[Self]) -> Self {
        Self::sum(0..terms.len(), &|i| terms[i].clone())
    }

    /// True only if every member is less than every member of `other`.
    pub fn below(&self, other: impl Operand<T>) -> bool {
        let gap = other.operand().sub(&self.0).wide().0.pair;
        gap.mid > gap.rad
    }

    /// True only if no member is greater than any member of `other`.
    pub fn at_most(&self, other: impl Operand<T>) -> bool {
        let gap = other.operand().sub(&self.0).wide().0.pair;
        gap.mid >= gap.rad
    }
}

/// What may stand on the right of an operator: a ball, a reference to one, or a count.
pub trait Operand<T: Kind> {
    fn operand(&self) -> Cow<'_, T>;
}

impl<T: Kind> Operand<T> for Ball<T> {
    #[inline]
    fn operand(&self) -> Cow<'_, T> {
        Cow::Borrowed(&self.0)
    }
}

impl<T: Kind> Operand<T> for &Ball<T> {
    #[inline]
    fn operand(&self) -> Cow<'_, T> {
        Cow::Borrowed(&self.0)
    }
}

impl<T: Kind> Operand<T> for usize {
    #[inline]
    fn operand(&self) -> Cow<'_, T> {
        Cow::Owned(Ball::of(*self).0)
    }
}

macro_rules! operators {
    ($ball:ty: $($name:ident $method:ident),*) => {
        $(impl<T: Kind, R: Operand<T>> $name<R> for $ball {
            type Output = Ball<T>;
            #[inline]
            fn $method(self, other: R) -> Ball<T> {
                Ball(self.0.$method(&other.operand()))
            }
        })*
        impl<T: Kind> Sub<$ball> for usize {
            type Output = Ball<T>;
            #[inline]
            fn sub(self, other: $ball) -> Ball<T> {
                Ball::of(self) - other
            }
        }
        impl<T: Kind> Neg for $ball {
            type Output = Ball<T>;
            #[inline]
            fn neg(self) -> Ball<T> {
                Ball(self.0.neg())
            }
        }
    };
}

operators!(Ball<T>: Add add, Sub sub, Mul mul, Div div);
operators!(&Ball<T>: Add add, Sub sub, Mul mul, Div div);
