//! `proofs/resolvent-series.md`, parts 1 and 2, with radii far above rounding.

use malachite::Rational;

use crate::arith::{Ball, Enclosure, Interval, Matrix, Multi, Shifted, Wide};
use crate::problem::ExactMatrix;
use crate::testing::{
    Field, Instance, assert_attained, assert_bounds, ball, combine, fraction, holds, identity,
    product, squared_distance, wide,
};

/// The number `value`, with a midpoint that is too large by the whole radius.
fn overshot(value: i64, error: Rational) -> Ball<Interval> {
    let mid = Matrix::from_vec(1, 1, vec![Rational::from(value) + &error]);
    Ball { radius: wide(&error), norm: value.into(), ..ball(&mid, 53) }
}

#[track_caller]
fn assert_on_boundary(result: &Ball<Interval>, truth: &ExactMatrix) {
    assert_attained(result.radius.square(), &squared_distance(result, truth), 0.999);
}

#[test]
fn radii_are_attained_by_numbers() {
    let (a, c) = (overshot(2, fraction(1, 2)), overshot(3, fraction(1, 4)));
    let number = |value: i64| Matrix::from_vec(1, 1, vec![value.into()]);
    assert_on_boundary(&a.product(&c), &number(6));
    assert_attained(a.product(&c).norm, &6.into(), 0.999);
    let sum = a.combined(&Interval::point(-5.0), &c, &Interval::point(-7.0));
    assert_on_boundary(&sum, &number(-31));
    assert_attained(sum.norm, &31.into(), 0.999);

    let shifted = |rest: Ball<Interval>, scalar: f64| Shifted {
        scalar: Some(Interval::point(scalar)),
        norm: rest.norm + Wide::point(scalar),
        rest,
    };
    let both = shifted(a, 1.0).times_unmirrored(&shifted(c, 4.0));
    assert_on_boundary(&both.rest, &number(3 * 7 - 4));
}

#[test]
fn mirroring_counts_an_error_twice() {
    let exact = Ball::<Interval> { norm: Wide::ONE, ..ball(&identity(2), 53) };
    let mut skewed = Ball { radius: Wide::point(0.25), norm: Wide::ZERO, ..exact.clone() };
    skewed.mid = Matrix::from_vec(2, 2, vec![0.0, 0.0, 0.25, 0.0]);
    assert_on_boundary(&exact.symmetric_product(&skewed), &Matrix::from_fn(2, 2, |_, _| 0.into()));
}

#[test]
fn traces_and_inner_products_reach_the_edge_of_the_ball() {
    let (unit, eighth) = (identity::<Rational>(4), Wide::point(0.125));
    let near = Ball::<Interval> { radius: eighth, ..ball(&unit, 53) };
    // `(1 + 1/16) I` is at the distance 1/8.
    assert_attained(near.trace().to_wide(), &fraction(17, 4), 0.9999);
    assert_attained(near.inner(&near).to_wide(), &fraction(289, 64), 0.99);
    assert_attained(near.frobenius(), &fraction(17, 8), 0.9999);
}

#[test]
fn chains_of_powers_hold_the_exact_ones_at_few_bits() {
    let instance = &Instance::samples()[3];
    let (exact, norm) = (instance.base(), instance.survey(2).norm);
    for bits in [6, 12, 40] {
        let scalar = Some(Multi::rational(&instance.shift, bits));
        let base = Shifted { scalar, rest: ball(&instance.block, bits), norm };
        let (mut chains, mut truth) = ([base.clone(), base.clone()], exact.clone());
        for k in 2..9 {
            chains = [chains[0].times(&base), chains[1].times_unmirrored(&base)];
            truth = product(&truth, &exact);
            let scalar = instance.shift.to_the(k);
            let rest = combine(&1.into(), &truth, &-&scalar, &identity(5));
            for power in &chains {
                assert!(holds(power.scalar.as_ref().unwrap(), &scalar));
                assert_bounds(power.rest.radius.square(), &squared_distance(&power.rest, &rest));
                assert!(bits < 40 || power.rest.radius.estimate() < 1e-9);
            }
        }
    }
}
