//! `proofs/permanent-marginals.md`, against exact matching numbers.

use malachite::Rational;

use crate::arith::{Matrix, Wide};
use crate::bounds::marginals::{by_marginals, by_pairs};
use crate::exact::recurrence::matching_numbers;
use crate::expansion::Reference::CompleteBipartite;
use crate::testing::{
    Instance, assert_attained, assert_bounds, combine, fraction, identity, product, wide,
};

fn bounds_and_numbers(instance: &Instance) -> impl Iterator<Item = (Wide, Rational)> + use<> {
    let moments: Vec<Wide> = instance.model.gamma().unwrap().negative_moments(53);
    let bounds = by_marginals(&instance.unshifted_spectrum().values, &moments);
    let bounds = bounds.into_iter().zip(moments).map(|(bound, moment)| bound / moment);
    bounds.zip(matching_numbers(&instance.dilation()))
}

#[test]
fn the_bounds_hold_and_degree_two_is_attained() {
    for seed in 0..24 {
        let instance = Instance::matching(CompleteBipartite, 2 + seed as usize % 7, seed);
        // A square has no cancellation, so it comes nearest to the bounds.
        let square = product(&instance.block, &instance.block.transposed());
        for instance in [Instance::new(Some(CompleteBipartite), square), instance] {
            for (k, (bound, number)) in bounds_and_numbers(&instance).enumerate() {
                let used = assert_bounds(bound, &number);
                assert!(k != 2 || number == 0 || used > 0.999);
            }
        }
    }
}

#[test]
fn pairs_are_exact_to_second_order_around_a_projector() {
    let m = 8;
    let signs =
        Matrix::from_fn(m, m, |i, j| fraction(if (i + j) % 2 == 0 { 1 } else { -1 }, m as i64));
    let projector = combine(
        &1.into(),
        &identity(m),
        &fraction(-1, m as i64),
        &Matrix::from_fn(m, m, |_, _| 1.into()),
    );
    for k in 3..=m {
        let number = |step: Rational| {
            let block = combine(&1.into(), &projector, &step, &signs);
            matching_numbers(&Instance::new(Some(CompleteBipartite), block).dilation())
                .swap_remove(k)
        };
        let step = fraction(1, 1 << 20);
        let second = (number(step.clone()) + number(-&step) - (number(0.into()) << 1))
            / (&step * &step * Rational::from(k * (k - 1)));
        // `by_pairs` takes the worse of two diagonals, of which this matrix has one.
        let used = assert_bounds(
            by_pairs(m, k, Wide::ONE, Wide::ONE) * wide(&fraction(1001, 1000)),
            &second,
        );
        assert!(if k == 3 { second == 0 } else { used > 0.1 }, "{k}: {used}");
    }
    let of_projector =
        matching_numbers(&Instance::new(Some(CompleteBipartite), projector).dilation());
    let rank = Wide::from(m - 1);
    assert!((2..=m).all(|k| assert_bounds(by_pairs(m, k, rank, rank), &of_projector[k]) > 0.1));
    assert_attained(by_pairs(m, 2, rank, rank), &of_projector[2], 0.999);
}
