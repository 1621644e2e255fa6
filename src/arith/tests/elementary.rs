//! proofs/elementary-functions.md, against correctly rounded values at high precision.

use fastrand::Rng;
use malachite::Rational;

use super::{assert_contains, assert_encloses, assert_narrow, elementary_functions};
use super::{double, ends, exact, hull, span};
use crate::arith::kernels::{EXPM1_LONG, EXPM1_SHORT, Kernel, LOG1P_LONG, LOG1P_SHORT};
use crate::arith::kernels::{LN2_HEAD, LN2_TAIL};
use crate::arith::pair::Pair;
use crate::arith::{Enclosure, Interval, Multi, Wide, convert};

/// Compares each function on `x` with a reference that is far more precise.
fn compare<T: Enclosure>(x: &T, mut also: impl FnMut(&T)) {
    let precise: Multi = convert(x, 160);
    for ((name, ours), (_, reference)) in
        elementary_functions::<T>().into_iter().zip(elementary_functions::<Multi>())
    {
        let (value, truth) = (ours(x), reference(&precise));
        assert_eq!(value.endpoints().is_some(), truth.endpoints().is_some(), "{name} of {x:?}");
        if truth.endpoints().is_some() {
            assert_encloses(&value, &truth);
            also(&value);
        }
    }
}

#[test]
fn doubles_are_enclosed_within_a_few_units() {
    let mut rng = Rng::with_seed(6);
    let edges = [1.0 / 128.0, 23.0 / 64.0, 11.0 / 32.0, 0.5 * 2f64.ln(), 2.0 / 3.0, 4.0 / 3.0, 1.0];
    let edges = edges.into_iter().flat_map(|x: f64| [x.next_down(), x, x.next_up()]);
    let random = (0..3000).map(|case| double(&mut rng, [-12..=1, -200..=8][case % 2].clone()));
    for x in edges.flat_map(|x| [x, -x]).chain(random) {
        compare(&Interval::point(x), |value| assert_narrow(value, 24, 53));
        compare(&Wide::point(x), |value| assert_narrow(value, 24, 53));
    }
}

#[test]
fn thick_intervals_and_low_precisions_are_enclosed() {
    let mut rng = Rng::with_seed(7);
    for case in 0..900 {
        let x = span(&mut rng, [-12..=1, -40..=7, -1074..=-1000][case % 3].clone());
        compare::<Interval>(&hull(x, 53), |_| ());
        compare::<Wide>(&hull(x, 53), |_| ());
        compare::<Multi>(&hull(x, rng.u32(2..70)), |_| ());
    }
}

#[test]
fn wide_functions_hold_over_the_whole_range() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..200 {
        let tiny = Wide::point(double(&mut rng, 0..=0)).scaled(rng.i64(-4000..-90));
        compare(&tiny, |value| assert_narrow(value, 24, 53));
        compare(&Wide::point(double(&mut rng, 8..=14)), |_| ());
        let large = Wide::point(double(&mut rng, 0..=0).abs()).scaled(rng.i64(90..100_000));
        assert_encloses(&large.log1p(), &convert::<_, Multi>(&large, 160).log1p());
        assert_narrow(&large.ln(), 8, 53);
    }
    // Past 2^21 multiples of ln 2, whose product with the head is no longer exact.
    for x in [1.5e6, -1.5e6, 3.3e7] {
        let truth = Multi::dyadic(x, 160).exp().to_wide();
        let ratio = Wide::point(x).exp() / truth;
        assert_contains(&ratio, &exact(1.0));
        assert_narrow(&ratio, 1, 24);
    }
}

#[test]
fn exp_underflows_and_overflows_at_the_edges_of_doubles() {
    for x in [709.7, -708.0, -720.0, -745.2, -800.0] {
        assert_encloses(&Interval::point(x).exp(), &Multi::dyadic(x, 160).exp());
    }
    assert!(!Interval::point(709.8).exp().is_known());
    assert_encloses(&Interval::point(f64::MAX).ln(), &Multi::dyadic(f64::MAX, 160).ln());
}

/// The kernel's own bound, before the final sum can hide a fault in it.
#[test]
fn kernels_bound_the_excess_up_to_their_radii() {
    fn check<const TERMS: usize>(kernel: &Kernel<TERMS>, excess: fn(Multi) -> Multi) {
        for step in (-500..=500).filter(|step| *step != 0) {
            let x = kernel.radius * f64::from(step) / 500.0;
            let bounds = Interval(kernel.excess_up(Pair::new(-1.0, 1.0), Pair::both(x)));
            assert_encloses(&bounds, &excess(Multi::dyadic(x, 200)));
            assert_narrow(&bounds, 36, 53);
        }
        assert!(!kernel.covers(kernel.radius.next_up()) && !kernel.covers(f64::NAN));
    }
    check(&EXPM1_SHORT, |x| x.expm1() - x);
    check(&EXPM1_LONG, |x| x.expm1() - x);
    check(&LOG1P_SHORT, |x| -x.log1p() + x);
    check(&LOG1P_LONG, |x| -x.log1p() + x);
}

#[test]
fn the_parts_of_ln2_enclose_it() {
    let [lower, upper] = LN2_TAIL.map(|tail| exact(LN2_HEAD) + exact(tail));
    assert_encloses(&Multi::between(&lower, &upper, 200), &Multi::integer(2, 200).ln());
    assert!(LN2_HEAD < 1.0 && (LN2_HEAD * 4294967296.0).fract() == 0.0);
}

#[test]
fn multi_converges_on_exact_series() {
    // Partial sums of alternating series with falling terms lie on either side of the limit.
    fn limit(term: impl Fn(u64) -> Rational) -> Multi {
        let partial: Rational = (0..200).map(|k| term(2 * k) - term(2 * k + 1)).sum();
        Multi::between(&partial, &(&partial + term(400)), 2000)
    }
    let inverse = |n: u64| Rational::from_unsigneds(1, n);
    let inverse_e = limit(|k| (1..=k).map(inverse).product());
    let ln_five_quarters = limit(|k| inverse(k + 1) >> (2 * k + 2));
    let arctan =
        |n| limit(|k| (0..=2 * k).map(|_| inverse(n)).product::<Rational>() * inverse(2 * k + 1));
    let pi = (arctan(2) + arctan(3)).scaled(2);
    for bits in [2, 3, 8, 53, 64, 65, 300, 700] {
        let number = |x| Multi::dyadic(x, bits);
        for (value, truth) in [
            (number(-1.0).exp(), inverse_e.clone()),
            (number(-1.0).expm1(), inverse_e.clone() - number(1.0)),
            (number(1.25).ln(), ln_five_quarters.clone()),
            (number(0.25).log1p(), ln_five_quarters.clone()),
            (Multi::pi(bits), pi.clone()),
        ] {
            assert_encloses(&value, &truth);
            assert_narrow(&value, 2, bits);
        }
    }
}

#[test]
fn multi_is_quick_at_the_ends_of_its_range() {
    for exponent in [-60_000_000, 60_000_000] {
        let x = Multi::integer(3, 80).scaled(exponent);
        for (_, function) in elementary_functions::<Multi>() {
            assert!(function(&x).to_wide().is_known() || exponent > 0);
            assert!(!function(&-x.clone()).to_wide().is_zero());
        }
        assert_contains(&(x.clone() / x), &exact(1.0));
    }
    assert_eq!(ends(&Multi::dyadic(-1e300, 80).expm1()).0, -1);
}
