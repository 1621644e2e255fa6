//! The three kinds of ball against exact rationals (proofs/checker-arithmetic.md, parts 1 and 2).

use super::support::*;
use crate::checker::ball::Ball;
use crate::checker::big::Big;
use crate::checker::double::{Double, floating_point_is_sound};
use crate::checker::wide::{ONE, Wide, ZERO, falling_midpoints};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// A point, a narrow ball or a wide one, clear of zero.
fn draw(random: &mut Random, spread: i64) -> Double {
    let mid = random.double() * (random.integer(spread) as f64).exp2();
    Double::new(mid, mid.abs() * [0.0, 1e-17, 1e-9, 0.75][random.word() as usize % 4])
}

/// Each operation holds the results at the four corners, and is little wider than they are.
fn assert_operations<T: Readable>(a: &Ball<T>, b: &Ball<T>, bits: Option<i64>) {
    type Exactly = fn(&Rational, &Rational) -> Rational;
    let operations: [(Ball<T>, Exactly); 4] = [
        (a + b, |x, y| x + y),
        (a - b, |x, y| x - y),
        (a * b, |x, y| x * y),
        (a / b, |x, y| x / y),
    ];
    let (left, right) = (ends(a), ends(b));
    for (index, (ball, exactly)) in operations.into_iter().enumerate() {
        if bits.is_none() && !ball.wide().is_defined() {
            continue;
        }
        let mut corners = [0, 1, 2, 3].map(|k| exactly(&left[k / 2], &right[k % 2]));
        corners.sort();
        assert_holds(&ball, &corners[0]);
        assert_holds(&ball, &corners[3]);
        if let Some(bits) = bits {
            let size = if index < 2 { left[0].abs() + right[0].abs() } else { corners[0].abs() };
            assert!(ball.0.parts().1 <= &corners[3] - &corners[0] + size * two_to(3 - bits));
        }
    }
}

#[test]
fn this_machine_rounds_as_assumed() {
    assert!(floating_point_is_sound());
}

#[test]
fn doubles_hold_every_corner() {
    let random = &mut Random(1);
    (0..150).for_each(|_| assert_operations(&draw(random, 3), &draw(random, 60), Some(53)));
}

#[test]
fn doubles_stay_sound_through_underflow_and_overflow() {
    let sizes = [5e-324, 3e-310, 1.1e-162, 0.3, 1.7e155, 1.7e308];
    let balls: Vec<_> =
        sizes.iter().flat_map(|&x| [Double::new(x, 0.0), Double::new(-x, x / 3.0)]).collect();
    for a in &balls {
        balls.iter().for_each(|b| assert_operations(a, b, None));
        for power in [-1100, -1000, -60, 60, 1000] {
            let shifted = a.shift(power);
            for end in ends(a).iter().filter(|_| shifted.wide().is_defined()) {
                assert_holds(&shifted, &(end * two_to(power)));
            }
        }
    }
    assert!(!(balls[10] + balls[10]).wide().is_defined());
}

#[test]
fn wide_balls_hold_every_corner_beyond_the_range_of_doubles() {
    let random = &mut Random(2);
    for spread in [2, 70, 1200].repeat(20) {
        let [a, b] = [0; 2].map(|_| draw(random, 100).wide().shift(random.integer(spread)));
        assert_operations(&a, &b, Some(53));
    }
}

#[test]
fn long_balls_hold_every_corner_at_every_precision() {
    let random = &mut Random(3);
    for bits in [4, 9, 64, 150].repeat(25) {
        let [a, b] = [0; 2].map(|_| {
            let digits = BigInt::from(random.word() as i64) * random.word() * random.word();
            let point = Big::int(digits, bits).shift(random.integer(bits) - 190);
            let error = point.wide().shift(-2 - random.integer(2 * bits).abs());
            if random.word().is_multiple_of(2) { point.split().0 } else { point.widen(error) }
        });
        assert_operations(&a, &b, Some(bits.min(a.bits()) - 1));
    }
}

#[test]
fn conversions_keep_every_member() {
    let random = &mut Random(4);
    for words in [0, 1, 2, 5].repeat(10) {
        let integer = (0..words).fold(BigInt::from(random.integer(99)), |x, _| x * random.word());
        assert_holds(&Wide::from_integer(&integer), &integer.clone().into());
        let long = Big::int(integer, 100).widen(near(0.25));
        let (double, again): (Double, Big) = (long.wide().to(), long.wide().to());
        for end in ends(&long) {
            assert_holds(&double, &end);
            assert_holds(&again, &end);
        }
    }
    assert_holds(&Wide::from_integer(&((1i64 << 53) + 1).into()), &ratio((1 << 53) + 1, 1));
}

#[test]
fn bounds_on_members_are_true_and_tight() {
    let random = &mut Random(5);
    for degree in (1..=10).cycle().take(60) {
        let [a, b] = [0; 2].map(|_| draw(random, 80).wide());
        let ([least, most], [_, other]) = (ends(&a), ends(&b));
        let size = least.abs().max(most.abs());
        assert!(a.upper().0.parts().0 >= most && size <= two_to(a.log2_bound()));
        assert_bounds(a.size(), &size, 1.0 + 1e-15);
        assert_holds(&a.plus_or_minus(), &-&size);
        assert_bounds(a.positive_part(), &most.clone().max(Rational::zero()), 1.0 + 1e-15);
        assert!(ends(&a.max(b))[1] >= most.clone().max(other.clone()));
        assert!(ends(&a.min(b))[1] >= most.min(other));
        assert!(a.root(degree).0.parts().0.pow(degree as i32) >= size);
        assert_bounds(a.root(degree).pow(degree), &size, 1.0 + 1e-11);
    }
    let sorted = falling_midpoints([1.0, 0.0, 3e30, 1.0 + f64::EPSILON, 1e-40].map(near));
    assert!(sorted.into_iter().map(double).eq([3e30, 1.0 + f64::EPSILON, 1.0, 1e-40, 0.0]));
}

#[test]
fn balls_that_overlap_are_not_ordered() {
    let (a, b) = (Wide::new(1.0, 0.5), Wide::new(1.9, 0.5));
    assert!(!a.below(b) && !a.at_most(b) && !b.at_most(a) && a.below(b + 1));
    assert!(ZERO.at_most(ZERO) && !ZERO.below(ZERO) && !ONE.below(ONE));
}

#[test]
fn an_undefined_ball_spreads_and_passes_no_test() {
    let huge = ONE.shift(1 << 59);
    let sources = [
        ONE / ZERO,
        ZERO / ZERO,
        ONE / Wide::new(1.0, 1.0),
        near(f64::INFINITY),
        huge * huge,
        near(1e13).exp(),
        ZERO.ln(),
        (-ONE).ln(),
        (-ONE).log1p(),
        (Big::of(1) / Big::of(0)).wide(),
        Big::new(f64::INFINITY, 0.0).wide(),
    ];
    for bad in sources {
        let through_long = (bad.to() * Big::of(0)).wide();
        let through_double = (Double::of(1) / bad.to()).wide();
        let sums = [bad + 1, bad * ZERO, ZERO / bad, ONE.widen(bad), through_long, through_double];
        let bounds = [bad.upper(), bad.size(), bad.positive_part(), bad.max(ONE), ONE.max(bad)];
        let functions = [bad.root(2), bad.exp(), bad.expm1(), bad.ln(), bad.log1p()];
        for x in sums.into_iter().chain(bounds).chain(functions) {
            assert!(!x.is_defined() && !x.below(1) && !x.at_most(1) && !ZERO.at_most(x));
        }
        assert_eq!([bad.min(ONE), ONE.min(bad)].map(double), [1.0; 2]);
    }
}
