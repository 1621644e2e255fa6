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

    /// The most edges that a diagram of this order has.
    pub fn most_edges(self, order: usize) -> usize {
        self.vanishing_order() * order / (self.vanishing_order() - 2)
    }

    /// The derivatives at 0 of `ln(1 + z)` or `ln cosh z`, up to `degree <= 30`. From the third on
    /// they are those of `ln g`.
    pub fn cumulants(self, degree: usize) -> Vec<Wide> {
        let moment =
            |d: usize| i128::from(if self == Self::Matching { d < 2 } else { d.is_multiple_of(2) });
        let mut cumulants = vec![0_i128];
        for d in 1..=degree {
            let (mut cumulant, mut binomial) = (moment(d), 1);
            for (i, earlier) in cumulants.iter().enumerate().skip(1) {
                cumulant -= binomial * earlier * moment(d - i);
                binomial = binomial * (d - i) as i128 / i as i128;
            }
            cumulants.push(cumulant);
        }
        let enclose = |cumulant| {
            if cumulant == 0 { Wide::ZERO } else { Wide::rational(&Rational::from(cumulant), 53) }
        };
        cumulants.into_iter().map(enclose).collect()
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
