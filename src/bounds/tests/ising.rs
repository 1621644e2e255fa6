//! `proofs/ising-coefficients.md`.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use crate::arith::{Multi, Wide};
use crate::bounds::Circle;
use crate::bounds::ising::mean_bound;
use crate::testing::{
    DEGREE, Field, Instance, Taylor, assert_attained, assert_bounds, assert_formula, fraction,
    upper, wide,
};

/// The radius and the offsets, in hundredths.
pub(super) fn circle(radius: i64, offsets: [i64; 2]) -> Circle {
    Circle { radius: fraction(radius, 100), offsets: offsets.map(|c| fraction(c, 100)) }
}

#[test]
fn circles_bound_the_exact_coefficients_and_their_tails() {
    let magnet =
        |sign, shift| Instance::ising(6, fraction(shift, 3), move |_, _| fraction(sign, 8));
    let [_, _, plain, shifted] = Instance::samples();
    for instance in [plain, shifted, magnet(1, 0), magnet(-2, 1)] {
        let (couplings, exact) =
            (instance.unshifted_spectrum().values, instance.whole(&Taylor::variable()).0);
        for circle in [circle(110, [0, 0]), circle(125, [5, -10]), circle(101, [-30, 10])] {
            let bound = circle.bound(&couplings, wide(&instance.shift)).unwrap();
            for k in 0..DEGREE {
                assert_bounds(bound.coefficient(k), &exact[k]);
                assert_bounds(bound.tail(k), &exact[k + 1..].iter().map(Abs::abs).sum());
            }
        }
    }
}

#[test]
fn the_mean_is_nearly_attained_by_a_ferromagnet() {
    // With this offset the shifted couplings have rank one, and only `cosh t <= e^(t^2/2)` loses.
    let instance = Instance::ising(10, 0.into(), |_, _| fraction(1, 25));
    let bound = mean_bound(&instance.unshifted_spectrum().values, Wide::ONE, Wide::point(0.04));
    assert_attained(bound, &upper(&instance.whole(&Multi::whole(1))), 0.99);
}

#[test]
fn a_circle_takes_the_larger_of_its_two_ends() {
    for (values, offsets) in [([-0.2, -0.1, 0.25], [10, 0]), ([-2.4, 0.0, 0.1], [20, -15])] {
        let bound = circle(150, offsets).bound(&values.map(Wide::point), Wide::point(0.5)).unwrap();
        let at_end = |x: f64, c: i64| {
            let c = c as f64 / 100.0;
            let gaps = values.map(|value: f64| 1.0 - (x * value + c).max(0.0));
            (-1.5 * c).exp() / gaps.iter().product::<f64>().sqrt()
        };
        let largest = at_end(0.75 / 0.25, offsets[0]).max(at_end(-0.75 / 1.75, offsets[1]));
        assert_formula(bound.coefficient(3), largest / 1.5_f64.powi(3));
        assert_formula(bound.tail(3), largest / 1.5_f64.powi(3) / 0.5);
    }
}

#[test]
fn a_circle_outside_the_hypotheses_gives_nothing() {
    let refuses = |circle: Circle, values: &[f64], shift: Rational| {
        let values: Vec<_> = values.iter().map(|&value| Wide::point(value)).collect();
        circle.bound(&values, wide(&shift)).is_none()
    };
    assert!(refuses(circle(100, [0, 0]), &[0.1], 0.into()));
    assert!(refuses(circle(300, [0, 0]), &[0.1], fraction(1, 2)));
    // A positive determinant is not enough, at either end.
    assert!(refuses(circle(150, [0, 0]), &[0.9, 0.9], 0.into()));
    assert!(refuses(circle(150, [0, 0]), &[-0.9, -0.9], 0.into()));
    assert!(refuses(circle(150, [0, 100]), &[0.0], 0.into()));
}
