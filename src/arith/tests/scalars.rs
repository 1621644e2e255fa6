//! What the trait promises, for every arithmetic.

use fastrand::Rng;
use malachite::base::num::arithmetic::traits::{Abs, Pow};
use malachite::{Natural, Rational};

use super::{assert_contains, assert_encloses, assert_narrow, elementary_functions};
use super::{ends, exact, hull, span};
use crate::arith::{Enclosure, Interval, Multi, Wide, convert, sum_of};

pub(super) fn contains_exact_results<T: Enclosure>(bits: u32, cases: usize) {
    let mut rng = Rng::with_seed(3);
    for case in 0..cases {
        let exponents = [-3..=3, -70..=70, -560..=-500, -1074..=-1000][case % 4].clone();
        let (x, y) = (span(&mut rng, exponents.clone()), span(&mut rng, exponents));
        let (a, b): (T, T) = (hull(x, bits), hull(y, bits));
        let (power, shift) = (rng.u64(..6), rng.i64(-1200..700));
        let (middle, radius) = a.split();
        let (centre, thin) = ends(&T::from_point(&middle, bits));
        assert_eq!(centre, thin);
        let quotient = a.clone() / &b;
        let (least, most) = ends(&b);
        assert_eq!(quotient.endpoints().is_some(), least > 0 || most < 0, "{a:?} / {b:?}");
        for p in [x.0, x.0.midpoint(x.1), x.1].map(exact) {
            assert_contains(&-a.clone(), &-&p);
            assert_contains(&a.abs(), &(&p).abs());
            assert_contains(&a.square(), &(&p * &p));
            assert_contains(&a.powi(power), &(&p).pow(power));
            assert_contains(&a.scaled(shift), &(&p << shift));
            assert_contains(&a.to_wide(), &p);
            assert!((&p - &centre).abs() <= ends(&radius).1);
            for q in [y.0, y.1].map(exact) {
                assert_contains(&(a.clone() + &b), &(&p + &q));
                assert_contains(&(a.clone() - &b), &(&p - &q));
                assert_contains(&(a.clone() * &b), &(&p * &q));
                assert_contains(&a.widened(b.to_wide()), &(&p + &q));
                assert_contains(&a.widened(b.to_wide()), &(&p - &q));
                if quotient.endpoints().is_some() {
                    assert_contains(&quotient, &(&p / &q));
                }
            }
        }
        let (lower, upper) = ends(&a.abs().sqrt());
        let (low, high) = ends(&a.abs());
        assert!(lower >= 0 && &lower * &lower <= low && high <= &upper * &upper);
    }
}

pub(super) fn unknown_spreads_and_passes_nothing<T: Enclosure>(bits: u32) {
    let number = |value| T::integer(value, bits);
    let sources = [
        T::dyadic(f64::NAN, bits),
        T::dyadic(f64::INFINITY, bits),
        T::dyadic(f64::NEG_INFINITY, bits),
        T::between(&2.into(), &1.into(), bits),
        number(1) / hull::<T>((0.0, 1.0), bits),
        hull::<T>((-1e-9, 1.0), bits).sqrt(),
        hull::<T>((0.0, 1.0), bits).ln(),
        hull::<T>((-1.0, 1.0), bits).log1p(),
        hull::<T>((0.0, 1e300), bits).exp(),
        hull::<T>((-1e300, 1e300), bits).expm1(),
        hull::<T>((0.0, 1.0), bits).scaled(i64::MAX),
        hull::<T>((-1.0, 0.0), bits).scaled(i64::MAX),
        number(3).powi(u64::MAX),
        number(1).widened(Wide::UNKNOWN),
        convert(&Wide::UNKNOWN, bits),
    ];
    for (source, bad) in sources.iter().enumerate() {
        let mut results = vec![bad.clone(), -bad.clone(), bad.abs(), bad.square(), bad.powi(0)];
        results.extend([bad.powi(3), bad.scaled(-5000), bad.widened(Wide::ZERO)]);
        results.extend(elementary_functions::<T>().map(|(_, function)| function(bad)));
        for good in [number(0), number(2), number(-2), hull((-1.0, 1.0), bits)] {
            for (a, b) in [(bad, &good), (&good, bad)] {
                results.extend([a.clone() + b, a.clone() - b, a.clone() * b, a.clone() / b]);
            }
        }
        for (step, result) in results.iter().enumerate() {
            assert!(result.endpoints().is_none(), "source {source}, step {step}: {result:?}");
            assert!(!result.is_positive() && result.estimate().is_nan());
            assert!(!result.to_wide().is_known() && !result.split().1.is_known());
            assert_contains(&T::from_point(&result.split().0, bits), &0.into());
        }
    }
}

fn zeros_stay_exact<T: Enclosure>(bits: u32) {
    let (zero, third) = (T::integer(0, bits), T::rational(&Rational::from_signeds(1, 3), bits));
    let results = [zero.clone() * &third, zero.clone() / &third, zero.clone() + &zero];
    for result in results.iter().chain(&[zero.square(), zero.sqrt(), zero.expm1(), zero.log1p()]) {
        assert!(result.to_wide().is_zero(), "{result:?}");
    }
    assert_eq!(ends(&(third.clone() + &zero)), ends(&third));
    assert_eq!(ends(&(hull::<T>((0.0, 1.0), bits) * &third)).0, 0);
    assert_eq!(ends(&zero.exp()), (1.into(), 1.into()));
    assert!(T::integer(1, bits).ln().to_wide().is_zero());
}

#[test]
fn doubles_keep_the_promises() {
    contains_exact_results::<Interval>(53, 2000);
    unknown_spreads_and_passes_nothing::<Interval>(53);
    zeros_stay_exact::<Interval>(53);
}

#[test]
fn wide_keeps_the_promises() {
    contains_exact_results::<Wide>(53, 2000);
    unknown_spreads_and_passes_nothing::<Wide>(53);
    zeros_stay_exact::<Wide>(53);
}

#[test]
fn multi_keeps_the_promises_at_every_precision() {
    for bits in [2, 3, 11, 53, 64, 65, 200] {
        contains_exact_results::<Multi>(bits, 300);
        unknown_spreads_and_passes_nothing::<Multi>(bits);
        zeros_stay_exact::<Multi>(bits);
    }
}

#[test]
fn numbers_convert_to_adjacent_doubles() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..5000 {
        let mut part = || Natural::from((rng.u128(..) >> rng.u32(..128)).max(1));
        let (numerator, denominator) = (part(), part());
        let value = Rational::from_sign_and_naturals(rng.bool(), numerator, denominator);
        let tightest = ends(&Multi::rational(&value, 53));
        assert_eq!(ends(&Interval::rational(&value, 53)), tightest, "{value}");
        assert_eq!(ends(&Wide::rational(&value, 53)), tightest, "{value}");
        let integer = rng.i64(..) >> rng.u32(..64);
        assert_contains(&Interval::integer(integer, 53), &integer.into());
    }
    assert_contains(&Interval::integer(i64::MIN, 53), &i64::MIN.into());
    assert_contains(&Wide::from(usize::MAX), &usize::MAX.into());
}

#[test]
fn wide_reaches_far_beyond_doubles() {
    for exponent in [5000i64, -5000] {
        let truth = Rational::from(10).pow(exponent);
        let value = Wide::rational(&truth, 53);
        assert_narrow(&value, 2, 53);
        assert_contains(
            &(value * value + value - Wide::ONE),
            &(&truth * &truth + &truth - exact(1.0)),
        );
        assert_contains(&value.square().sqrt(), &truth);
        assert_contains(&value.ln().exp(), &truth);
        assert_narrow(&value.ln().exp(), 1, 36);
        assert_encloses(&convert::<_, Multi>(&value, 10), &value);
        assert!((value.ln_estimate() - exponent as f64 * 10f64.ln()).abs() < 1e-9);
        assert_eq!(value.estimate(), if exponent > 0 { f64::INFINITY } else { 0.0 });
        assert_eq!(value.to_interval().is_known(), exponent < 0);
    }
    let huge = Wide::point(1e11).exp();
    assert!(huge.is_known() && huge.endpoints().is_none());
    assert_contains(&huge.ln(), &exact(1e11));
    assert_contains(&(huge * Wide::point(-1e11).exp()), &exact(1.0));
}

#[test]
fn underflow_keeps_a_positive_upper_end_and_no_negative_point() {
    fn check<T: Enclosure>() {
        let one = T::integer(1, 53);
        let half = one.scaled(-1);
        for tiny in [one.scaled(i64::MIN), half.square().powi(1 << 50), (-one.scaled(900)).exp()] {
            let (lower, upper) = ends(&tiny);
            assert!(lower == 0 && upper > 0 && upper < exact(1e-300), "{tiny:?}");
        }
    }
    check::<Interval>();
    check::<Wide>();
    check::<Multi>();
    assert_eq!(ends(&(-Wide::ONE.scaled(5000)).expm1()).0, -1);
}

#[test]
fn wide_comparisons_agree_with_exact_ones() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..3000 {
        let shift = rng.i64(-3000..3000);
        let [a, b] = [(); 2].map(|()| {
            let gap = [0, 0, 100, 280, 2000][rng.usize(..5)];
            hull::<Wide>(span(&mut rng, -3..=3), 53).scaled(shift + gap)
        });
        let ((a_low, a_high), (b_low, b_high)) = (ends(&a), ends(&b));
        assert_eq!(a.is_below(b), a_high < b_low);
        for (x, y) in [(&a_low, &b_low), (&a_high, &b_high)] {
            assert_contains(&a.max(b), x.max(y));
            assert_contains(&a.min(b), x.min(y));
            assert_contains(&(a + b), &(x + y));
        }
        assert_eq!(ends(&a.tighter(b)).1, *(&a_high).min(&b_high));
        assert_eq!(ends(&a.lower()), (a_low.clone(), a_low.clone()));
        assert_eq!(ends(&a.magnitude()).0, (&a_low).abs().max((&a_high).abs()));
        assert!(ends(&a.width()).0 >= a_high - a_low);
    }
    let (one, unknown) = (Wide::ONE, Wide::UNKNOWN);
    for (a, b) in [(one, unknown), (unknown, one)] {
        assert!(!a.is_below(b) && !a.max(b).is_known() && !a.min(b).is_known());
        assert_eq!(ends(&a.tighter(b)), ends(&one));
    }
    assert!(!unknown.is_zero() && !unknown.upper().is_known() && !unknown.width().is_known());
}

#[test]
fn a_pairwise_sum_stays_narrow() {
    let third = Rational::from_signeds(1, 3);
    for count in [0, 1, 2, 3, 4, 5, 100_000] {
        let sum = sum_of(count, 53, |i| Interval::rational(&(&third * Rational::from(i)), 53));
        assert_contains(&sum, &Rational::from_unsigneds(count * count - count, 6));
        assert_narrow(&sum, 40, 53);
    }
}
