//! Intervals of malachite floats: the default arithmetic at any precision.

use malachite::base::num::arithmetic::traits::AddMulAssign;
use malachite::base::num::basic::traits::Zero;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Float, Integer, Rational};

use super::bracket::{Bracket, Endpoint, Function, Toward};
use super::enclosure::{RATIONAL_RANGE, Rounded};
use super::entrywise::{self, Part};
use super::{Enclosure, Interval, Matrix, Wide};

pub(crate) type Multi = Bracket<Float>;

impl Multi {
    pub fn pi(bits: u32) -> Self {
        Self::around(bits, |toward| {
            let (precision, mode) = setting(toward);
            Float::pi_prec_round(precision, mode).0
        })
    }
}

fn setting(toward: Toward) -> (u64, RoundingMode) {
    match toward {
        Toward::Floor(bits) => (bits.into(), RoundingMode::Floor),
        Toward::Ceiling(bits) => (bits.into(), RoundingMode::Ceiling),
    }
}

macro_rules! directed {
    ($($name:ident $method:ident),*) => {$(
        fn $name(&self, other: &Self, toward: Toward) -> Self {
            let (precision, mode) = setting(toward);
            self.$method(other, precision, mode).0
        }
    )*};
}

impl Endpoint for Float {
    fn from_double(value: f64) -> Self {
        value.into()
    }

    fn from_integer(value: i64) -> Self {
        value.into()
    }

    fn shifted(self, exponent: i32) -> Self {
        self << exponent
    }

    fn is_finite(&self) -> bool {
        Float::is_finite(self)
    }

    fn exponent(&self) -> Option<i32> {
        self.get_exponent()
    }

    fn to_rational(&self) -> Option<Rational> {
        self.try_into().ok()
    }

    fn to_wide(&self) -> Wide {
        let exponent = self.get_exponent().unwrap_or(0);
        let mantissa = self >> exponent;
        let end = |mode| f64::rounding_from(&mantissa, mode).0;
        let bounds = Interval::new(end(RoundingMode::Floor), end(RoundingMode::Ceiling));
        Wide::from(bounds).scaled(exponent.into())
    }

    fn from_rational(value: &Rational, toward: Toward) -> Self {
        let (precision, mode) = setting(toward);
        Float::from_rational_prec_round_ref(value, precision, mode).0
    }

    directed!(
        plus add_prec_round_ref_ref,
        minus sub_prec_round_ref_ref,
        times mul_prec_round_ref_ref,
        over div_prec_round_ref_ref
    );

    fn apply(&self, function: Function, toward: Toward) -> Self {
        let method = match function {
            Function::Sqrt => Float::sqrt_prec_round_ref,
            Function::Exp => Float::exp_prec_round_ref,
            Function::Ln => Float::ln_prec_round_ref,
            Function::Expm1 => Float::exp_x_minus_1_prec_round_ref,
            Function::Log1p => Float::ln_1_plus_x_prec_round_ref,
        };
        let (precision, mode) = setting(toward);
        method(self, precision, mode).0
    }

    /// Exact integer products of the factors rounded to fixed point. With rounding errors `da` and
    /// `db`, the error is at most `da |b| + (|a| + da) db + 2^-bits |c|`: proofs/matrix-product.md.
    fn product(a: &Matrix<Self>, b: &Matrix<Self>, part: Part, bits: u32) -> Rounded<Self> {
        part.check_shapes(a, b);
        let (Some(left), Some(right)) = (Fixed::new(a, bits), Fixed::new(&b.transposed(), bits))
        else {
            return (Matrix::from_fn(a.rows(), b.columns(), |_, _| Float::ZERO), Wide::UNKNOWN);
        };
        let (product, rounding) = entrywise::tabulate(a.rows(), b.columns(), part, |i, j| {
            let mut sum = Integer::ZERO;
            for (x, y) in left.integers.row(i).iter().zip(right.integers.row(j)) {
                sum.add_mul_assign(x, y);
            }
            let (entry, side) = Float::from_integer_prec(sum, bits.into());
            let entry = entry << (left.unit + right.unit);
            let error = match entry.get_exponent() {
                Some(top) if side.is_ne() => Wide::ONE.scaled(i64::from(top) - i64::from(bits) - 1),
                _ => Wide::ZERO,
            };
            (entry, error)
        });
        let error = left.error * right.norm + (left.norm + left.error) * right.error + rounding;
        (product, error.upper())
    }
}

/// A matrix that is within `error` of `integers * 2^unit`, in the Frobenius norm.
struct Fixed {
    integers: Matrix<Integer>,
    unit: i64,
    error: Wide,
    /// Bounds the norm of the matrix before rounding.
    norm: Wide,
}

impl Fixed {
    /// `None` when an entry is not finite, or out of range.
    fn new(matrix: &Matrix<Float>, bits: u32) -> Option<Self> {
        let norm = Multi::frobenius(matrix);
        let top = matrix.entries().iter().filter_map(Float::get_exponent).max().unwrap_or(0);
        let guard = i64::from(matrix.entries().len().max(1).ilog2() / 2 + 3);
        let unit = (i64::from(top) - i64::from(bits) - guard).max(-2 * RATIONAL_RANGE);
        let mut inexact = 0usize;
        let integers = norm.is_known().then(|| {
            matrix.map(|entry| {
                let (integer, side) = Integer::rounding_from(entry >> unit, RoundingMode::Nearest);
                inexact += usize::from(side.is_ne());
                integer
            })
        })?;
        Some(Self { integers, unit, error: Wide::from(inexact).sqrt().scaled(unit - 1), norm })
    }
}
