//! Intervals of MPFR floats, through rug.

use malachite::base::num::conversion::traits::PowerOf2Digits;
use malachite::{Natural, Rational};
use rug::Float;
use rug::float::Round;
use rug::integer::Order;

use crate::arith::bracket::{Bracket, Endpoint, Function, Toward};
use crate::arith::{Enclosure, Wide};

pub(crate) type Mpfr = Bracket<Float>;

/// Evaluates one of rug's pending computations.
fn rounded<T>(pending: T, toward: Toward) -> Float
where
    Float: rug::ops::AssignRound<T, Round = Round, Ordering = std::cmp::Ordering>,
{
    match toward {
        Toward::Floor(bits) => Float::with_val_round(bits, pending, Round::Down).0,
        Toward::Ceiling(bits) => Float::with_val_round(bits, pending, Round::Up).0,
    }
}

impl Endpoint for Float {
    fn from_double(value: f64) -> Self {
        Self::with_val(53, value)
    }

    fn from_integer(value: i64) -> Self {
        Self::with_val(64, value)
    }

    fn shifted(self, exponent: i32) -> Self {
        self << exponent
    }

    fn is_finite(&self) -> bool {
        Float::is_finite(self)
    }

    fn exponent(&self) -> Option<i32> {
        self.get_exp()
    }

    fn to_rational(&self) -> Option<Rational> {
        let (mantissa, exponent) = self.to_integer_exp()?;
        let digits = mantissa.to_digits::<u64>(Order::Lsf);
        let size = Rational::from(Natural::from_power_of_2_digits_asc(64, digits.into_iter())?);
        Some(if mantissa < 0 { -size } else { size } << exponent)
    }

    fn to_wide(&self) -> Wide {
        let end = |round| self.to_f64_exp_round(round);
        let wide = |(mantissa, exponent): (f64, i32)| Wide::point(mantissa).scaled(exponent.into());
        Wide::spanning(wide(end(Round::Down)), wide(end(Round::Up)))
    }

    fn from_rational(value: &Rational, toward: Toward) -> Self {
        let integer = |natural: &Natural| {
            let digits: Vec<u64> = natural.to_power_of_2_digits_asc(64);
            rug::Integer::from_digits(&digits, Order::Lsf)
        };
        let size = (integer(value.numerator_ref()), integer(value.denominator_ref()));
        let size = rug::Rational::from(size);
        rounded(&if *value < 0u32 { -size } else { size }, toward)
    }

    fn plus(&self, other: &Self, toward: Toward) -> Self {
        rounded(self + other, toward)
    }

    fn minus(&self, other: &Self, toward: Toward) -> Self {
        rounded(self - other, toward)
    }

    fn times(&self, other: &Self, toward: Toward) -> Self {
        rounded(self * other, toward)
    }

    fn over(&self, other: &Self, toward: Toward) -> Self {
        rounded(self / other, toward)
    }

    fn apply(&self, function: Function, toward: Toward) -> Self {
        match function {
            Function::Sqrt => rounded(self.sqrt_ref(), toward),
            Function::Exp => rounded(self.exp_ref(), toward),
            Function::Ln => rounded(self.ln_ref(), toward),
            Function::Expm1 => rounded(self.exp_m1_ref(), toward),
            Function::Log1p => rounded(self.ln_1p_ref(), toward),
        }
    }
}
