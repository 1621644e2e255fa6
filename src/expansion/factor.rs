//! The scalar factor `g` of a Gaussian product.

use malachite::{Integer, Rational};

use crate::arith::{Enclosure, Wide};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Factor {
    /// `(1 + z) exp(-z + z^2/2)`.
    Matching,
    /// `cosh(z) exp(-z^2/2)`.
    Ising,
}

impl Factor {
    /// The order of the zero of `g - 1`.
    pub fn vanishing_order(self) -> usize {
        match self {
            Self::Matching => 3,
            Self::Ising => 4,
        }
    }

    /// Multiplies by the sign `epsilon` of `proofs/setting.md`.
    #[inline]
    pub fn signed<T: Enclosure>(self, value: T) -> T {
        match self {
            Self::Matching => -value,
            Self::Ising => value,
        }
    }

    /// The sizes of the Taylor coefficients of `g - 1`, up to `degree`.
    pub fn coefficient_sizes(self, degree: usize) -> Vec<Wide> {
        // `current / d!` is the coefficient of `z^d` in `exp(z - epsilon z^2/2)`.
        let (mut previous, mut current) = (Integer::from(1), Integer::from(1));
        let mut factorial = Wide::ONE;
        let mut sizes = vec![Wide::ZERO];
        for d in 1..=degree {
            factorial *= Wide::from(d);
            let shifted = &previous * Integer::from(d);
            let (numerator, next) = match self {
                Self::Matching => (&current - &shifted, &current + &shifted),
                Self::Ising if d % 2 == 1 => (Integer::from(0), &current - &shifted),
                Self::Ising => (current.clone(), &current - &shifted),
            };
            let size = Rational::from(numerator.unsigned_abs_ref().clone());
            sizes.push(if size == 0 { Wide::ZERO } else { Wide::rational(&size, 53) / factorial });
            previous = std::mem::replace(&mut current, next);
        }
        sizes
    }
}
