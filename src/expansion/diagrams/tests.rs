//! `proofs/diagram-expansion.md` and `proofs/diagram-rounding.md`, against sums taken term by term.

use malachite::Rational;

use super::contraction::Contraction;
use super::graph::Graph;
use super::orders::catalogue;
use super::{OrderSum, exact_coefficients, highest_exact_degree};
use crate::arith::{Enclosure, Interval, Matrix, Wide};
use crate::exact::recurrence::matching_numbers;
use crate::expansion::Factor;
use crate::expansion::Reference::{Complete, CompleteBipartite};
use crate::problem::ExactMatrix;
use crate::testing::{
    Analytic, Field, Instance, Taylor, assert_attained, ball, float, fraction, holds,
    random_symmetric,
};

fn by_definition(graph: &Graph, matrix: &ExactMatrix) -> Rational {
    let (n, edges) = (matrix.rows(), graph.edges());
    let term = |list: usize| {
        let index = |v: usize| list / n.pow(v as u32) % n;
        edges.iter().map(|&[v, w]| &matrix[(index(v), index(w))]).product::<Rational>()
    };
    (0..n.pow(graph.size as u32)).map(term).sum()
}

/// Entries of full length, so that every operation rounds.
fn doubles(order: usize, seed: u64) -> (Matrix<f64>, ExactMatrix) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let exact = random_symmetric(order, || Rational::try_from(rng.f64() - 0.5).unwrap());
    let exact = Matrix::from_fn(order, order, |i, j| {
        if i == j { fraction(i as i64 - 1, 4) } else { exact[(i, j)].clone() }
    });
    (exact.map(float), exact.map(|x| Rational::try_from(float(x)).unwrap()))
}

#[test]
fn the_connected_diagrams_are_the_known_numbers_of_cores() {
    let count =
        |factor, order| catalogue(factor).iter().filter(|entry| entry.0.order == order).count();
    assert_eq!([1, 2, 3].map(|order| count(Factor::Matching, order)), [3, 15, 111]);
    assert_eq!([1, 2, 3].map(|order| count(Factor::Ising, order)), [1, 3, 7]);
}

#[test]
fn on_one_index_the_orders_add_up_to_the_moments_of_the_factor() {
    // With one index and K = x, the orders are the powers of h in E exp(ln g(sqrt h phi) / h).
    for factor in [Factor::Matching, Factor::Ising] {
        let logarithm = (Taylor::of_factor(factor) + Taylor::whole(1)).logarithm();
        for order in 1..=2 {
            let of_vertices = |s: usize| {
                let legs = 2 * (s + order);
                let pairings: Rational = (1..legs).step_by(2).map(Rational::from).product();
                let symmetries: Rational = (1..=s).map(Rational::from).product();
                (&logarithm.to_the(s).0[legs] * pairings / symmetries) >> (s + order)
            };
            let value =
                OrderSum::get(factor, order, order).at(&Matrix::from_vec(1, 1, vec![0.5])).0;
            assert!(holds(&value, &(1..=2 * order).map(of_vertices).sum()), "{factor:?} {order}");
            assert!(value.width().estimate() < 1e-12);
        }
    }
}

#[test]
fn every_diagram_is_contracted_to_its_definition() {
    let (base, exact) = doubles(3, 1);
    let graphs: Vec<_> = catalogue(Factor::Matching).iter().map(|entry| entry.0.graph).collect();
    for (graph, value) in
        graphs.iter().zip(Contraction::new(graphs.iter(), true).values(&base, Wide::ZERO))
    {
        assert!(holds(&value, &by_definition(graph, &exact)), "{:?}", graph.edges());
        assert!(value.width().estimate() < 1e-13);
    }
}

#[test]
fn the_bounds_on_rounding_and_perturbation_are_those_of_the_lemma() {
    let theta = Graph::from_edges([[0, 1]; 3]);
    let (contraction, base) =
        (Contraction::new([&theta].into_iter(), true), Matrix::from_fn(8, 8, |_, _| 0.5));
    let rounding = contraction.values(&base, Wide::ZERO)[0].split().1.estimate();
    let stated = 64.0 * 0.125 * 22.0 * f64::EPSILON / 2.0;
    assert!((stated..1.2 * stated).contains(&rounding), "{rounding:e}");

    let moved = by_definition(&theta, &base.map(|_| fraction(513, 1024))) - Rational::from(8);
    assert_attained(contraction.values(&base, Wide::ONE.scaled(-10))[0].split().1, &moved, 0.99);
    assert!(!contraction.values(&base.map(|_| 1e200), Wide::ZERO)[0].is_known());
}

#[test]
fn cauchy_schwarz_bounds_each_costly_diagram_and_is_exact_on_a_constant_matrix() {
    let (constant, random) = (Matrix::from_fn(2, 2, |_, _| fraction(1, 3)), doubles(2, 2).1);
    let costly =
        catalogue(Factor::Matching).iter().filter(|entry| !entry.0.graph.is_series_parallel());
    for (diagram, split) in costly {
        let split = split.as_ref().expect("each costly diagram has a split");
        assert_eq!(Graph::from_edges(split.0.concat()), diagram.graph);
        let sides = |matrix| {
            let [first, second] = split.doubles().map(|double| by_definition(&double, matrix));
            (by_definition(&diagram.graph, matrix).to_the(2), first * second)
        };
        assert!(sides(&random).0 <= sides(&random).1);
        assert_eq!(sides(&constant).0, sides(&constant).1);
    }
}

#[test]
fn bounding_loses_what_summing_finds() {
    for (base, tight) in [(doubles(6, 3).0, 0.0), (Matrix::from_fn(5, 5, |_, _| -0.05), 0.99)] {
        for order in 2..=3 {
            let (whole, nothing) = OrderSum::get(Factor::Matching, order, order).at(&base);
            let (part, rest) = OrderSum::get(Factor::Matching, order, 1).at(&base);
            let used = ((whole - part).abs() / rest).estimate();
            assert!(nothing.is_zero() && used <= 1.0 && (order == 3 || used >= tight), "{used}");
        }
    }
}

/// Holds the coefficients against the matching numbers, and gives the widest relative to its number.
fn widest_coefficient(instance: &Instance) -> f64 {
    let (block, degree) =
        (ball::<Interval>(&instance.block, 53), highest_exact_degree(instance.model));
    let coefficients = exact_coefficients(instance.model, &block.mid, block.radius, degree);
    let relative_width = |(by_order, number): (Vec<Wide>, Rational)| {
        let total: Wide = by_order.into_iter().sum();
        assert!(holds(&total, &number), "{total:?}");
        if number == 0 { 0.0 } else { total.width().estimate() / float(&number).abs() }
    };
    let numbers = matching_numbers(&instance.dilation());
    coefficients.into_iter().zip(numbers).map(relative_width).fold(0.0, f64::max)
}

#[test]
fn the_exact_coefficients_are_the_matching_numbers() {
    for (reference, order) in [(CompleteBipartite, 2), (CompleteBipartite, 11), (Complete, 18)] {
        widest_coefficient(&Instance::matching(reference, order, 4));
    }
    // The top coefficients of those are lost in rounding. Near a permutation, each exceeds its error.
    for (reference, order) in [(CompleteBipartite, 11), (Complete, 18)] {
        let noise = Instance::matching(reference, order, 5);
        let mean = fraction(1, noise.model.degree() as i64);
        let entry = |i: usize, j: usize| match reference {
            Complete if i == j => 0.into(),
            Complete => Rational::from(u8::from(i ^ j == 1)) - &mean + (&noise.block[(i, j)] >> 1),
            _ => Rational::from(u8::from(i == j)) - &mean + (&noise.block[(i, j)] >> 1),
        };
        let instance = Instance::new(Some(reference), Matrix::from_fn(order, order, entry));
        let widest = widest_coefficient(&instance);
        assert!(widest < 1.0, "{widest:e}");
    }
}
