//! The polynomials behind `exp`, `ln`, `expm1` and `log1p`.
//!
//! See proofs/elementary-functions.md. proofs/coq checks the error bounds for these very constants.

use super::pair::Pair;
use super::rounding::{add_up, mul_up};

/// `ln 2` lies between `LN2_HEAD + LN2_TAIL[0]` and `LN2_HEAD + LN2_TAIL[1]`. The head has 32 bits.
pub(super) const LN2_HEAD: f64 = 2977044471.0 / 4294967296.0;
pub(super) const LN2_TAIL: [f64; 2] = [1.9082149292705877e-10, 1.908214929270588e-10];

/// Bounds `|q(x) - horner(x)|` for every kernel: `2^-52` for the polynomial, `2^-52` for rounding.
pub(super) const KERNEL_ERROR: f64 = 2.0 * f64::EPSILON;

/// Approximates a positive function `q` on `|x| <= radius`. Coefficients start at degree zero.
pub(super) struct Kernel<const TERMS: usize> {
    pub radius: f64,
    pub coefficients: [f64; TERMS],
}

/// `e^x - 1 = x + x^2 q(x)`.
pub(super) const EXPM1_SHORT: Kernel<6> = Kernel::expm1(1.0 / 128.0);
pub(super) const EXPM1_LONG: Kernel<14> = Kernel::expm1(23.0 / 64.0);
/// `ln(1 + x) = x - x^2 q(x)`.
pub(super) const LOG1P_SHORT: Kernel<8> = Kernel::log1p(1.0 / 128.0);
pub(super) const LOG1P_LONG: Kernel<38> = Kernel::log1p(11.0 / 32.0);

impl<const TERMS: usize> Kernel<TERMS> {
    /// The doubles nearest to `1 / (k + 2)!`.
    const fn expm1(radius: f64) -> Self {
        let mut coefficients = [0.0; TERMS];
        let (mut k, mut factorial) = (0, 1.0);
        while k < TERMS {
            factorial *= (k + 2) as f64;
            coefficients[k] = 1.0 / factorial;
            k += 1;
        }
        Self { radius, coefficients }
    }

    /// The doubles nearest to `(-1)^k / (k + 2)`.
    const fn log1p(radius: f64) -> Self {
        let mut coefficients = [0.0; TERMS];
        let (mut k, mut sign) = (0, 1.0);
        while k < TERMS {
            coefficients[k] = sign / (k + 2) as f64;
            sign = -sign;
            k += 1;
        }
        Self { radius, coefficients }
    }

    /// False for NaN.
    #[inline(always)]
    pub fn covers(&self, x: f64) -> bool {
        x.abs() <= self.radius
    }

    #[inline(always)]
    fn horner(&self, x: Pair) -> Pair {
        let lower_terms = self.coefficients[..TERMS - 1].iter().rev();
        let last = Pair::both(self.coefficients[TERMS - 1]);
        lower_terms.fold(last, |value, c| Pair::both(*c) + x * value)
    }

    /// An upper bound on `sign x^2 q(x)`, for a `sign` of 1 or -1 and an `x` that is covered.
    #[inline(always)]
    pub fn excess_up(&self, sign: Pair, x: Pair) -> Pair {
        mul_up(x.abs(), mul_up(x.abs(), add_up(sign * self.horner(x), Pair::both(KERNEL_ERROR))))
    }
}
