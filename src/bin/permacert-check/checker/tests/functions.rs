//! `exp`, `ln` and `π` against series in exact rationals (proofs/checker-arithmetic.md, part 3).

use super::support::*;
use crate::checker::ball::Ball;
use crate::checker::big::Big;
use crate::checker::double::Double;
use crate::checker::elementary::pi;
use crate::checker::wide::Wide;
use num_bigint::BigInt;
use num_traits::Signed;

/// `e^x` for `|x| ≤ 40`, to within `2^−400`: each of 400 terms is cut off at `2^−500`.
fn exponential(x: &Rational) -> Rational {
    let next = |term: &mut BigInt, k: i32| {
        *term = &*term * x.numer() / (x.denom() * k);
        Some(term.clone())
    };
    let unit: BigInt = BigInt::from(1) << 500;
    Rational::new((1..400).scan(unit.clone(), next).sum::<BigInt>() + &unit, unit)
}

fn assert_functions<T: Readable>(x: Ball<T>, accuracy: Option<i64>) {
    let one = ratio(1, 1);
    let mut results = vec![x.exp(), x.expm1()];
    for end in ends(&x) {
        assert_holds(&results[0], &exponential(&end));
        assert_holds(&results[1], &(exponential(&end) - &one));
    }
    let size = if x.below(0) { -&x } else { x.clone() };
    let [least, most] = ends(&size);
    for (logarithm, added) in [(size.ln(), ratio(0, 1)), (size.log1p(), one)] {
        let [below, above] = ends(&logarithm).map(|end| exponential(&end) - &added);
        assert!(below <= least && most <= above);
        results.push(logarithm);
    }
    for (mid, rad) in results.iter().map(|result| result.0.parts()) {
        assert!(accuracy.is_none_or(|bits| rad <= mid.abs() * two_to(-bits)));
    }
}

#[test]
fn exponentials_and_logarithms_hold_the_true_values() {
    for x in [1e-12, -3e-5, 0.124, -0.49, 0.51, 0.67, 1.34, -2.5, 29.0] {
        assert_functions(Double::new(x, 0.0), Some(40));
        assert_functions(Wide::new(x, 0.0), Some(40));
        assert_functions(Big::int(1, 200) * Big::new(x, 0.0), Some(185));
        assert_functions(Wide::new(x, x.abs() / 100.0), None);
    }
}

#[test]
fn a_large_exponential_keeps_its_accuracy() {
    let x = Big::int(1_000_000_007, 128);
    assert!((x.exp().ln() - &x).wide().size().below(near(1e-25)));
}

#[test]
fn pi_has_its_known_digits() {
    let digits: BigInt = "314159265358979323846264338327950288419716939937510".parse().unwrap();
    let known = Rational::new(digits, BigInt::from(10).pow(50));
    for bits in [10, 64, 140] {
        assert_holds(&pi(bits), &known);
        assert!(pi(bits).0.parts().1 < two_to(8 - bits));
    }
}
