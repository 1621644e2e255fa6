//! Power series with rational coefficients.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

use malachite::Rational;

use super::{Analytic, Field, fraction};
use crate::expansion::Factor;

/// The last degree that is kept.
pub(crate) const DEGREE: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Taylor(pub [Rational; DEGREE + 1]);

impl Taylor {
    pub fn variable() -> Self {
        Self(from_fn(|k| u8::from(k == 1).into()))
    }

    /// The series `f = g - 1` of `proofs/setting.md`.
    pub fn of_factor(factor: Factor) -> Self {
        let (z, one, two) = (Self::variable(), Self::whole(1), Self::whole(2));
        let (growth, gaussian) = (z.exponential(), (z.to_the(2) / two.clone()).exponential());
        let g = match factor {
            Factor::Matching => (one.clone() + z) / growth * gaussian,
            Factor::Ising => (growth.clone() + one.clone() / growth) / two / gaussian,
        };
        g - one
    }

    /// Solves a triangular system: each coefficient follows from the earlier ones.
    fn recursively(next: impl Fn(usize, &[Rational]) -> Rational) -> Self {
        let mut known = Vec::new();
        for k in 0..=DEGREE {
            known.push(next(k, &known));
        }
        Self(known.try_into().unwrap())
    }

    /// `x` times the derivative.
    fn graded(&self) -> Self {
        Self(from_fn(|k| &self.0[k] * Rational::from(k)))
    }
}

impl Field for Taylor {
    fn of(value: &Rational) -> Self {
        Self(from_fn(|k| if k == 0 { value.clone() } else { 0.into() }))
    }
}

impl Analytic for Taylor {
    fn exponential(&self) -> Self {
        assert_eq!(self.0[0], 0);
        let slope = self.graded();
        Self::recursively(|k, known| match k {
            0 => 1.into(),
            _ => Rational::total((0..k).map(|j| &known[j] * &slope.0[k - j])) / Rational::from(k),
        })
    }

    fn logarithm(&self) -> Self {
        assert_eq!(self.0[0], 1);
        let slope = self.graded() / self.clone();
        Self(from_fn(|k| &slope.0[k] * fraction(1, k.max(1) as i64)))
    }
}

impl Add for Taylor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(from_fn(|k| &self.0[k] + &other.0[k]))
    }
}

impl Sub for Taylor {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self(other.0.map(|x| -x)))
    }
}

impl Mul for Taylor {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let meets = |k: usize, j: usize| self.0[j] != 0 && other.0[k - j] != 0;
        Self(from_fn(|k| {
            (0..=k).filter(|&j| meets(k, j)).map(|j| &self.0[j] * &other.0[k - j]).sum()
        }))
    }
}

impl Div for Taylor {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::recursively(|k, known| {
            let earlier: Rational = (0..k).map(|j| &known[j] * &other.0[k - j]).sum();
            (&self.0[k] - earlier) / &other.0[0]
        })
    }
}
