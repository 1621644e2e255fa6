//! Upward rounding of doubles, without branches and without changing the rounding mode.
//!
//! Each `*_up` function returns, in each lane, a double at or above the exact result, or one that is not finite.
//! A lower bound is minus the upper bound of the negation. See proofs/outward-rounding.md.

use std::hint::black_box;

use super::pair::Pair;

/// `3 * 2^-54`: times a normal double, more than half a unit in its last place.
pub(super) const STEP: f64 = 0.75 * f64::EPSILON;
/// `2^-1022`, the least normal double.
pub(super) const TINY: f64 = f64::MIN_POSITIVE;

/// At least `x`, and above it when `x` is normal. Zero stays zero.
#[inline(always)]
pub(super) fn step_up(x: Pair) -> Pair {
    x + Pair::both(STEP) * x.abs()
}

/// An exact sum stays exact.
#[inline(always)]
pub(super) fn add_up(a: Pair, b: Pair) -> Pair {
    let sum = a + b;
    let rounded_down = (sum - a).less(b) | (sum - b).less(a);
    sum + (rounded_down & (Pair::both(STEP) * sum.abs()))
}

/// `a b` with a margin for underflow, which is zero only when a factor is. It needs one more step.
#[inline(always)]
pub(super) fn padded_product(a: Pair, b: Pair) -> Pair {
    a * b + b.abs().smaller(a.abs().smaller(Pair::both(TINY)))
}

#[inline(always)]
pub(super) fn mul_up(a: Pair, b: Pair) -> Pair {
    step_up(padded_product(a, b))
}

/// For a finite `b` that is not zero.
#[inline(always)]
pub(super) fn div_up(a: Pair, b: Pair) -> Pair {
    step_up(a / b + a.abs().smaller(Pair::both(TINY)))
}

/// `2^exponent`, for `-1022 <= exponent <= 1023`.
#[inline(always)]
pub(super) const fn power_of_two(exponent: i64) -> f64 {
    debug_assert!(-1022 <= exponent && exponent <= 1023);
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// `floor(log2 |x|)`, for a finite `x` that is not zero.
#[inline]
pub(super) fn binary_exponent(x: f64) -> i64 {
    let bits = x.abs().to_bits();
    if bits >> 52 == 0 { i64::from(bits.ilog2()) - 1074 } else { (bits >> 52) as i64 - 1023 }
}

/// `x` times a power of two. Exact when the result is above `TINY` in size; never changes sign.
#[inline(always)]
pub(super) fn scale_up(x: Pair, factor: f64) -> Pair {
    let scaled = x * Pair::both(factor);
    let underflows = scaled.abs().less(Pair::both(TINY.next_up()));
    underflows.select(positive_part_up(x, 2.0 * TINY), scaled)
}

/// `bound` where `x` is positive, and zero elsewhere.
#[inline(always)]
pub(super) fn positive_part_up(x: Pair, bound: f64) -> Pair {
    Pair::ZERO.less(x) & Pair::both(bound)
}

/// Checks, on the calling thread, what the proofs assume of doubles: rounding to nearest, once,
/// to 53 bits, and gradual underflow.
pub(crate) fn floating_point_is_sound() -> Result<(), String> {
    let (one, ulp, tiny) = black_box((1.0, f64::EPSILON, TINY));
    let least = black_box(f64::from_bits(1));
    let same = |x: f64, bits: u64| black_box(x).to_bits() == bits;
    let unit = 1f64.to_bits();
    let checks = [
        (
            same(one + 0.75 * ulp, unit + 1) && same(one + 0.25 * ulp, unit),
            "the rounding mode is not round-to-nearest",
        ),
        (
            same(one + 0.5 * ulp, unit) && same(one + 1.5 * ulp, unit + 2),
            "ties do not round to even",
        ),
        (
            same(one + (0.5 * ulp + 0.5 * ulp * ulp), unit + 1) && (one + 0.25 * ulp) - one == 0.0,
            "intermediate results are kept to more than 53 bits",
        ),
        (same(tiny * 0.5, 1 << 51), "subnormal results are flushed to zero"),
        (same(least / ulp, TINY.to_bits()), "subnormal operands are read as zero"),
    ];
    match checks.iter().find(|(holds, _)| !holds) {
        Some((_, fault)) => Err(format!("floating point is not IEEE 754 binary64 here: {fault}")),
        None => Ok(()),
    }
}
