//! `proofs/scaling.md`, on matrices whose exact scaling is known.

use super::*;
use crate::arith::{Interval, Matrix};
use crate::bounds::Spectrum;
use crate::expansion::Reference;
use crate::testing::{
    Field, Instance, assert_bounds, assert_formula, ball, float, fraction, holds, squared_distance,
    upper, wide,
};

/// `entry(i, j)` times the factors of its row and of its column. Entries that do not count are zero.
fn rescaled(
    model: Model,
    factors: &[Rational],
    entry: impl Fn(usize, usize) -> Rational,
) -> ExactMatrix {
    let columns = &factors[model.dimension() - model.order..];
    Matrix::from_fn(model.order, model.order, |i, j| {
        if counts(model, i, j) { entry(i, j) * &factors[i] * &columns[j] } else { 0.into() }
    })
}

/// Positive matrices `X* = P + B`, with `B = 0` first.
fn balanced() -> impl Iterator<Item = (Instance, ExactMatrix)> {
    let references = [Reference::CompleteBipartite, Reference::Complete];
    let cases = references.into_iter().flat_map(|reference| [(reference, 0), (reference, 1)]);
    cases.map(|(reference, strength)| {
        let mut instance = Instance::matching(reference, 12, 3);
        instance.block = instance.block.map(|b| b * fraction(strength, 8));
        let mean = fraction(1, instance.model.degree() as i64);
        let ones = vec![Rational::from(1); 24];
        let exact = rescaled(instance.model, &ones, |i, j| &instance.block[(i, j)] + &mean);
        assert!(negative_entry(instance.model, &exact).is_none());
        (instance, exact)
    })
}

/// The lemma's account of `A = X*` scaled by the wrong factors, with the square of the true distance.
fn misjudged(
    model: Model,
    exact: &ExactMatrix,
    error: &Rational,
) -> (Normalisation, Wide, Rational) {
    let wrong =
        |u: usize| Rational::from(1) + if u.is_multiple_of(2) { error.clone() } else { -error };
    let factors: Vec<_> = (0..model.dimension()).map(wrong).collect();
    let scaled = rescaled(model, &factors, |i, j| exact[(i, j)].clone());
    let [x, target] =
        [&scaled, exact].map(|m| Instance::new(model.reference, m.clone()).dilation());
    let rows = || (0..model.dimension()).map(|u| x.row(u));
    let squares = |list: &[Rational]| Rational::total(list.iter().map(|x| x * x));
    let gradient: Vec<_> =
        rows().map(|row| row.iter().sum::<Rational>() - fraction(1, 1)).collect();
    let proposal = Proposal {
        factors,
        gradient_norm: wide(&squares(&gradient)).sqrt().upper(),
        gradient_sum: Multi::of(&gradient.iter().sum()),
        largest_row_norm: wide(&rows().map(squares).max().unwrap()).sqrt().upper(),
    };
    let (mean, ones) = (fraction(1, model.degree() as i64), vec![Rational::from(1); 24]);
    let centred = rescaled(model, &ones, |i, j| &scaled[(i, j)] - &mean);
    let least = Spectrum::of(model, &ball(&centred, 53)).unwrap().least();
    let gaps: Vec<_> = x.entries().iter().zip(target.entries()).map(|(x, y)| x - y).collect();
    (Normalisation::Factors(proposal), least, squares(&gaps))
}

#[test]
fn a_poor_scaling_is_within_the_proven_distance_of_the_minimiser() {
    for (instance, exact) in balanced() {
        let model = instance.model;
        let (normalisation, least, distance) = misjudged(model, &exact, &fraction(1, 1000));
        let verified = normalisation.verify(model, least, 128).unwrap();
        let used = assert_bounds(verified.distance.square(), &distance);
        assert!(holds(&verified.entropy, &0.into()) && holds(&verified.multiplier, &1.into()));
        if instance.block.entries().iter().all(|b| *b == 0) {
            // The error lies along the Hessian's least eigenvector, where `s` meets its bound.
            let lower = -upper(&-verified.entropy.clone());
            assert!(used > 0.4 && -float(&lower) < 0.05 * float(&upper(&verified.entropy)));
        }
    }
}

#[test]
fn the_distance_is_the_formula_of_the_lemma() {
    let model = Model { order: 6, reference: Some(Reference::Complete) };
    let with_gradient = |norm: f64| {
        Normalisation::Factors(Proposal {
            factors: vec![1.into(); 6],
            gradient_norm: Wide::point(norm),
            gradient_sum: Multi::whole(0),
            largest_row_norm: Wide::point(0.7),
        })
    };
    let verified = with_gradient(0.05).verify(model, Wide::point(-0.25), 64).unwrap();
    let convexity: f64 = 1.0 - 0.25 - 0.05 - 0.2;
    let growth = (4.0 * 0.05 / convexity).exp();
    assert_formula(verified.distance, 2.0 * growth * growth * 0.05 / convexity * 0.7);
    assert_formula(-verified.entropy.to_wide(), growth * 0.05 * 0.05 / (2.0 * convexity));

    // `e^(2 eta)` reaches 2 at a gradient of 0.0812.
    assert!(with_gradient(0.081).verify(model, Wide::point(-0.25), 64).is_ok());
    for (norm, least) in [(0.082, -0.25), (0.6, -0.25), (1e-9, -0.8), (f64::NAN, 0.0)] {
        assert!(with_gradient(norm).verify(model, Wide::point(least), 64).is_err());
    }
}

fn recovers_the_scaling<T: Enclosure>(bits: u32) {
    for (instance, exact) in balanced() {
        let model = instance.model;
        let factor = |u: usize| fraction(u as i64 + 2, 3) << (u as i64 % 5 * 400 - 700);
        let factors: Vec<_> = (0..model.dimension()).map(factor).collect();
        let input = rescaled(model, &factors, |i, j| exact[(i, j)].clone());
        let Centred { block, normalisation } = centre::<T>(model, &input, bits).unwrap();
        let rough = Ball { radius: Wide::point(1e-3), ..block.midpoint_in_doubles() };
        let least = Spectrum::of(model, &rough).unwrap().least();
        let verified = normalisation.verify(model, least, bits + 64).unwrap();

        let reach = verified.distance + block.radius;
        assert_bounds(reach.square(), &squared_distance(&block, &instance.block));
        assert!(reach.is_below(Wide::ONE.scaled(14 - i64::from(bits))));
        let multiplier: Rational = factors.into_iter().product();
        assert!(holds(&verified.multiplier, &multiplier));
        assert!(holds(&verified.entropy, &upper(&Multi::of(&multiplier).ln())));
    }
}

#[test]
fn descent_undoes_factors_beyond_the_range_of_doubles() {
    recovers_the_scaling::<Interval>(53);
    recovers_the_scaling::<Multi>(20);
    recovers_the_scaling::<Multi>(200);
}

#[test]
fn equal_sums_need_rows_and_columns_and_allow_any_sign() {
    let model = Model { order: 2, reference: Some(Reference::CompleteBipartite) };
    let centred = |entries: [i64; 4]| {
        centre::<Interval>(model, &Matrix::from_vec(2, 2, entries.map(Into::into).to_vec()), 53)
    };
    let Centred { block, normalisation } = centred([1, -4, -4, 1]).unwrap();
    let verified = normalisation.verify(model, Wide::ZERO, 64).unwrap();
    assert!(holds(&verified.multiplier, &9.into()) && verified.entropy.endpoints().is_none());
    assert!(holds(&block.centre(0, 1).widened(block.radius), &fraction(5, 6)));
    assert!(matches!(centred([5, -2, 4, -1]), Err(ScalingError::Negative(1, 2))));
    assert!(matches!(centred([1, -1, -1, 1]), Err(ScalingError::Negative(1, 2))));
    assert!(matches!(centred([1, 0, 1, 0]), Err(ScalingError::EmptyLine)));
}
