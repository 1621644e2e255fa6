//! `proofs/subset-formula.md`: its identities as rational power series, and its evaluators.

use fastrand::Rng;
use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use super::resolvent::resolvent;
use crate::arith::{Enclosure, Interval, Matrix, Multi};
use crate::expansion::{Factor, Kernel, enumeration, pairs, retained_sum};
use crate::problem::ExactMatrix;
use crate::testing::{
    DEGREE, Field, Instance, Taylor, ball, fraction, gaussian_mean, graphs, holds,
    random_symmetric, retained, upper, weight,
};

const FACTORS: [Factor; 2] = [Factor::Matching, Factor::Ising];

/// A kernel whose entries are exact at any precision.
fn dyadic_kernel(order: usize, seed: u64) -> ExactMatrix {
    let mut rng = Rng::with_seed(seed);
    random_symmetric(order, || fraction(rng.i64(-7..=7), 64))
}

#[test]
fn the_coefficients_of_the_factors_are_their_taylor_coefficients() {
    for factor in FACTORS {
        let exact = Taylor::of_factor(factor).0;
        for (size, coefficient) in factor.coefficient_sizes(DEGREE).iter().zip(&exact) {
            assert!(holds(size, &coefficient.abs()) && size.width().estimate() < 1e-15);
        }
        assert_eq!(exact.iter().position(|x| *x != 0), Some(factor.vanishing_order()));
    }
}

#[test]
fn the_weight_of_a_set_is_its_sum_of_wick_diagrams() {
    let kernel = dyadic_kernel(4, 1);
    let series = kernel.map(|entry| Taylor::of(entry) * Taylor::variable());
    for factor in FACTORS {
        let means: Vec<_> = (0..16).map(|set| gaussian_mean(factor, &series, set)).collect();
        for edges in 0..=6 {
            let mut by_size = vec![Rational::from(0); 5];
            for graph in graphs(factor, edges) {
                let entries: Rational = graph.edges.iter().map(|&at| &kernel[at]).product();
                by_size[graph.degrees.len()] += entries * graph.weight;
            }
            for (size, sum) in by_size.iter().enumerate() {
                assert_eq!(weight((1 << size) - 1, |set| means[set].clone()).0[edges], *sum);
            }
        }
    }
}

#[test]
fn all_sets_together_give_the_whole_series() {
    let x = Taylor::variable();
    for instance in &Instance::samples() {
        let cutoff = instance.model.dimension() + 1;
        assert_eq!(instance.truncations(&x, cutoff)[cutoff], instance.whole(&x));
    }
}

fn assert_close<T: Enclosure>(value: &T, truth: &Multi, bits: u32) {
    assert!(holds(value, &upper(truth)), "{value:?} misses {truth:?}");
    assert!(value.split().1.ln_estimate() < (21.0 - f64::from(bits)) * 2_f64.ln(), "{value:?}");
}

#[test]
fn both_evaluators_agree_with_the_definition_at_every_cutoff() {
    fn check<T: Enclosure>(factor: Factor, exact: &ExactMatrix, sums: &[Multi], bits: u32) {
        let kernel = Kernel::one_sided(ball::<T>(exact, bits));
        for (cutoff, sum) in sums.iter().enumerate().skip(1) {
            if cutoff > 1 {
                assert_close(&enumeration::retained_sum(factor, &kernel, cutoff, &()), sum, bits);
            }
            if cutoff <= 3 {
                assert_close(&pairs::retained_sum(factor, &kernel, cutoff, &()), sum, bits);
            }
        }
    }
    for (factor, order) in FACTORS.into_iter().flat_map(|f| [1, 2, 3, 6].map(|order| (f, order))) {
        let exact = dyadic_kernel(order, order as u64);
        let sums = retained(factor, &exact.map(Multi::of), order + 2);
        check::<Interval>(factor, &exact, &sums, 53);
        check::<Multi>(factor, &exact, &sums, 8);
        check::<Multi>(factor, &exact, &sums, 150);
    }
}

#[test]
fn a_cutoff_above_the_dimension_reproduces_the_polynomial_at_any_precision() {
    fn check<T: Enclosure>(instance: &Instance, x: &Rational, bits: u32) {
        let (resolvent, at) = (resolvent::<T>(instance, x, bits), T::rational(x, bits));
        let mut kernel = resolvent.kernel(&at);
        kernel.blur = Some(kernel.rounding());
        let sum = retained_sum(instance.model.factor(), &kernel, kernel.dimension() + 1, &());
        assert_close(
            &(sum * resolvent.determinant_factor(&at)),
            &instance.whole(&Multi::of(x)),
            bits,
        );
    }
    for instance in &Instance::samples() {
        for x in [fraction(1, 3), fraction(1, 1)] {
            check::<Interval>(instance, &x, 53);
            [32, 64, 300].into_iter().for_each(|bits| check::<Multi>(instance, &x, bits));
        }
    }
}

#[test]
fn a_set_that_is_not_positive_definite_gives_unknown() {
    for (factor, sign) in FACTORS.into_iter().zip([1, -1]) {
        // A positive determinant is not enough: the first kernel has two negative eigenvalues.
        for entries in [[2, 0, 0, 2], [0, 2, 2, 0]] {
            let exact = Matrix::from_vec(2, 2, entries.map(|x| Rational::from(sign * x)).to_vec());
            let kernel = Kernel::one_sided(ball::<Interval>(&exact, 53));
            assert!([3, 4].iter().all(|&r| !retained_sum(factor, &kernel, r, &()).is_known()));
        }
    }
}
