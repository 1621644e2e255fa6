//! Tests that span the arithmetics, and the seeded inputs that they share.

mod balls;
mod elementary;
#[cfg(feature = "gmp")]
mod gmp;
mod matrices;
mod proved_constants;
mod rounding;
mod scalars;
mod spectra;

use fastrand::Rng;
use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use super::Enclosure;

fn exact(value: f64) -> Rational {
    Rational::try_from(value).unwrap()
}

#[track_caller]
fn ends(value: &impl Enclosure) -> (Rational, Rational) {
    value.endpoints().expect("a known enclosure")
}

#[track_caller]
fn assert_contains(value: &impl Enclosure, truth: &Rational) {
    let (lower, upper) = ends(value);
    assert!(lower <= *truth && *truth <= upper, "{value:?} misses {truth}");
}

#[track_caller]
fn assert_encloses(outer: &impl Enclosure, inner: &impl Enclosure) {
    let ((lower, upper), (low, high)) = (ends(outer), ends(inner));
    assert!(lower <= low && high <= upper, "{outer:?} misses part of {inner:?}");
}

/// Asserts a width of at most `units * 2^-bits` of the larger end.
#[track_caller]
fn assert_narrow(value: &impl Enclosure, units: u32, bits: u32) {
    let (lower, upper) = ends(value);
    let size = (&lower).abs().max((&upper).abs());
    assert!((upper - lower) << bits <= size * Rational::from(units), "{value:?} is too wide");
}

/// A double of either sign with an exponent in `exponents`, often at the edge of a binade.
fn double(rng: &mut Rng, exponents: std::ops::RangeInclusive<i32>) -> f64 {
    let fraction = match rng.u8(..8) {
        0 => rng.u64(..3),
        1 => (1 << 52) - 1 - rng.u64(..3),
        2 => rng.u64(..16) << 48,
        _ => rng.u64(..1 << 52),
    };
    let exponent = rng.i32(exponents);
    let size = if exponent < -1022 {
        (fraction | 1 << 52) >> (-1022 - exponent)
    } else {
        fraction | ((exponent + 1023) as u64) << 52
    };
    f64::from_bits(size | u64::from(rng.bool()) << 63)
}

/// The ends of an interval: thin, narrow, wide, or ending at zero.
fn span(rng: &mut Rng, exponents: std::ops::RangeInclusive<i32>) -> (f64, f64) {
    let first = double(rng, exponents.clone());
    let second = match rng.u8(..5) {
        0 => first,
        1 => first.next_up(),
        2 => 0.0,
        _ => double(rng, exponents),
    };
    (first.min(second), first.max(second))
}

fn hull<T: Enclosure>((lower, upper): (f64, f64), bits: u32) -> T {
    T::between(&exact(lower), &exact(upper), bits)
}

type Unary<T> = (&'static str, fn(&T) -> T);

fn elementary_functions<T: Enclosure>() -> [Unary<T>; 5] {
    [("sqrt", T::sqrt), ("exp", T::exp), ("ln", T::ln), ("expm1", T::expm1), ("log1p", T::log1p)]
}
