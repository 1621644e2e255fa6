//! Argument reduction for `exp`, `ln`, `expm1` and `log1p`. See proofs/elementary-functions.md.

use std::f64::consts::LOG2_E;

use super::kernels::{EXPM1_LONG, EXPM1_SHORT, Kernel, LN2_HEAD, LN2_TAIL};
use super::kernels::{LOG1P_LONG, LOG1P_SHORT};
use super::pair::Pair;
use super::rounding::{binary_exponent, power_of_two};
use super::{Enclosure, Interval};

/// `exp` of more than this is unknown, and `exp` of less than its negative is only known to be small.
const EXP_LIMIT: f64 = power_of_two(40);

/// The image of `x` under the increasing function `x + sign x^2 q(x)`, if the kernel covers `x`.
#[inline(always)]
fn near_zero<const TERMS: usize>(
    kernel: &Kernel<TERMS>,
    sign: f64,
    x: Interval,
) -> Option<Interval> {
    (kernel.covers(x.below()) & kernel.covers(x.above())).then(|| {
        let ends = x.0 * Pair::new(-1.0, 1.0);
        x + Interval(kernel.excess_up(Pair::new(-sign, sign), ends))
    })
}

/// The image of `x` under an increasing function, from enclosures at its two ends.
fn increasing(x: Interval, at: impl Fn(f64) -> Interval) -> Interval {
    let (lower, upper) = (x.lower(), x.upper());
    if lower == upper { at(lower) } else { Interval::new(at(lower).lower(), at(upper).upper()) }
}

/// `k ln 2` as a sum of two parts. The first is a single double when `|k| < 2^21`.
fn multiple_of_ln2(k: i64) -> (Interval, Interval) {
    let factor = Interval::integer(k, 0);
    let head = if k.unsigned_abs() >> 21 == 0 {
        Interval::point(k as f64 * LN2_HEAD)
    } else {
        factor * Interval::point(LN2_HEAD)
    };
    (head, factor * Interval::new(LN2_TAIL[0], LN2_TAIL[1]))
}

/// `(m, k)` such that `e^x` lies in `m 2^k`.
pub(super) fn exp_parts(x: f64) -> (Interval, i64) {
    if !x.is_finite() || x > EXP_LIMIT {
        return (Interval::UNKNOWN, 0);
    }
    if x < -EXP_LIMIT {
        return (Interval::new(0.0, 1.0), -EXP_LIMIT as i64);
    }
    let k = (x * LOG2_E + 0.5f64.copysign(x)) as i64;
    let (head, tail) = multiple_of_ln2(k);
    let reduced = Interval::point(x) - head - tail;
    (Interval::ONE + near_zero(&EXPM1_LONG, 1.0, reduced).unwrap_or(Interval::UNKNOWN), k)
}

fn exp_at(x: f64) -> Interval {
    let (mantissa, exponent) = exp_parts(x);
    mantissa.scaled(exponent)
}

pub(super) fn exp(x: Interval) -> Interval {
    match near_zero(&EXPM1_LONG, 1.0, x) {
        Some(excess) => Interval::ONE + excess,
        None => increasing(x, exp_at),
    }
}

#[inline(always)]
pub(super) fn expm1(x: Interval) -> Interval {
    near_zero(&EXPM1_SHORT, 1.0, x).unwrap_or_else(|| long_expm1(x))
}

fn long_expm1(x: Interval) -> Interval {
    let kernel = |x| near_zero(&EXPM1_LONG, 1.0, x);
    let at = |x| kernel(Interval::point(x)).unwrap_or_else(|| exp_at(x) - Interval::ONE);
    kernel(x).unwrap_or_else(|| increasing(x, at))
}

/// `ln(x 2^exponent)`, for `|exponent| <= 2^62`.
pub(super) fn ln_scaled(x: Interval, exponent: i64) -> Interval {
    if !x.is_positive() {
        return Interval::UNKNOWN;
    }
    increasing(x, |end| {
        let mut k = binary_exponent(end);
        let mut mantissa = Interval::point(end).scaled(-k);
        if mantissa.above() > 4.0 / 3.0 {
            (mantissa, k) = (mantissa.scaled(-1), k + 1);
        }
        let (head, tail) = multiple_of_ln2(k + exponent);
        let reduced = near_zero(&LOG1P_LONG, -1.0, mantissa - Interval::ONE);
        head + (tail + reduced.unwrap_or(Interval::UNKNOWN))
    })
}

#[inline(always)]
pub(super) fn log1p(x: Interval) -> Interval {
    near_zero(&LOG1P_SHORT, -1.0, x).unwrap_or_else(|| long_log1p(x))
}

fn long_log1p(x: Interval) -> Interval {
    let kernel = |x| near_zero(&LOG1P_LONG, -1.0, x);
    let at = |x| kernel(x).unwrap_or_else(|| ln_scaled(Interval::ONE + x, 0));
    kernel(x).unwrap_or_else(|| increasing(x, |end| at(Interval::point(end))))
}
