//! `proofs/majorant.md`, against lists of pairings and exact Taylor coefficients.

use std::array::from_fn;
use std::collections::BTreeMap;

use malachite::base::num::arithmetic::traits::{Abs, BinomialCoefficient, Factorial};
use malachite::{Natural, Rational};

use super::entries::EXPONENTS;
use crate::arith::{Enclosure, Matrix, Wide};
use crate::bounds::Majorant;
use crate::bounds::diagrams::{Coarse, Detailed};
use crate::bounds::series::Series;
use crate::expansion::{Factor, Model};
use crate::testing::{
    Analytic, DEGREE, Field, Instance, Taylor, assert_attained, assert_bounds, assert_formula,
    float, fraction, gaussian_mean, graphs, holds, upper, weight,
};

const EDGES: usize = 6;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    vertices: usize,
    largest_degree: usize,
    /// The edges between the sides, the others that are no loops, and the loops.
    counts: [usize; 3],
}

/// The sizes of the weights of the graphs of each shape, with `n^s / s!` for the indices.
fn shapes(model: Model) -> BTreeMap<Shape, Rational> {
    let mut shapes = BTreeMap::<Shape, Rational>::new();
    for graph in (0..=EDGES).flat_map(|edges| graphs(model.factor(), edges)) {
        let (vertices, largest_degree) = (graph.degrees.len(), graph.degrees.iter().max());
        let lists = Rational::from(model.order).to_the(vertices);
        let weight =
            graph.weight.abs() * lists / Rational::from(Natural::factorial(vertices as u64));
        for sides in 0..if model.is_bipartite() { 1 << vertices } else { 1 } {
            let mut counts = [0; 3];
            for &(v, w) in &graph.edges {
                counts[usize::from(sides >> v & 1 == sides >> w & 1) + usize::from(v == w)] += 1;
            }
            let shape = Shape { vertices, largest_degree: *largest_degree.unwrap_or(&0), counts };
            *shapes.entry(shape).or_default() += &weight;
        }
    }
    shapes
}

impl Shape {
    fn edges(&self) -> usize {
        self.counts.iter().sum()
    }

    fn value<F: Field>(&self, means: &[F; 3]) -> F {
        means
            .iter()
            .zip(self.counts)
            .fold(F::whole(1), |all, (mean, count)| all * mean.to_the(count))
    }
}

#[test]
fn the_tables_count_the_pairings() {
    for model in Instance::samples()[..3].iter().map(|instance| instance.model) {
        let shapes = shapes(model);
        let total = |wanted: &dyn Fn(&Shape) -> bool, means: [i64; 3]| -> Rational {
            let chosen = shapes.iter().filter(|(shape, _)| wanted(shape));
            chosen.map(|(shape, weight)| shape.value(&means.map(Rational::from)) * weight).sum()
        };
        let assert_counts = |found: Wide, count: Rational| {
            assert!(holds(&found, &count));
            assert_formula(found, float(&count));
        };
        for cutoff in 1..=4 {
            let coarse = Coarse::new(model, cutoff, EDGES);
            for e in 0..=EDGES {
                for (found, omitted) in [(coarse.omitted[e], true), (coarse.retained[e], false)] {
                    let wanted = |s: &Shape| s.edges() == e && (s.vertices >= cutoff) == omitted;
                    assert_counts(found, total(&wanted, [1; 3]));
                }
            }
            for cap in [3, 4, 6, 10, usize::MAX] {
                let (table, mut found) = (Detailed::new(model, cutoff, EDGES, cap), Wide::ZERO);
                let power = |base: i64, exponent: usize| Wide::from(base).powi(exponent as u64);
                for (j, by_crossings) in table.0.iter().enumerate() {
                    for (i, weights) in by_crossings.iter().enumerate() {
                        let terms = weights.iter().enumerate().map(|(k, &w)| w * power(5, k));
                        found += terms.sum::<Wide>() * power(3, i) * power(2 - 5, j);
                    }
                }
                let wanted = |s: &Shape| s.vertices >= cutoff && s.largest_degree <= cap;
                assert_counts(found, total(&wanted, [3, 5, 2]));
            }
        }
    }
}

#[test]
fn each_graph_takes_the_means_that_its_degrees_allow() {
    let exactly = |series: Series| Taylor(from_fn(|k| upper(&series.0[k])));
    for instance in &Instance::samples() {
        let (survey, shapes) = (instance.survey(4), shapes(instance.model));
        let means: [_; 5] = from_fn(|class| {
            let series = survey.entries.series(class, DEGREE);
            [series.between, series.within, series.diagonal].map(exactly)
        });
        let largest = Taylor(from_fn(|l| means[4].iter().map(|m| m.0[l].clone()).max().unwrap()));
        let ln_factor = instance.resolvent(&Taylor::variable()).1.inverse_root().logarithm();
        let determinant = Taylor(ln_factor.0.map(Abs::abs)).exponential();
        for (cutoff, detailed) in [(1, EDGES), (2, 4), (3, 5), (3, EDGES + 3)] {
            let [mut fine, mut coarse, mut retained] = from_fn(|_| Taylor::whole(0));
            for (shape, weight) in &shapes {
                let allows = |p: &Option<usize>| p.is_none_or(|p| shape.largest_degree <= p);
                let class = EXPONENTS.iter().position(allows).unwrap();
                let (sum, value) = match (shape.vertices < cutoff, shape.edges() > detailed) {
                    (true, _) => (&mut retained, largest.to_the(shape.edges())),
                    (false, true) => (&mut coarse, largest.to_the(shape.edges())),
                    (false, false) => (&mut fine, shape.value(&means[class])),
                };
                *sum = sum.clone() + value * Taylor::of(weight);
            }
            let found = Majorant::new(&survey, cutoff, EDGES, detailed);
            assert_eq!(found.split_degree(), EDGES);
            let omitted = fine + coarse.clone();
            for (found, sum) in
                [(found.omitted, omitted), (found.retained, retained), (found.coarse, coarse)]
            {
                let expected = (sum * determinant.clone()).0;
                found.into_iter().zip(&expected).for_each(|(x, y)| assert_formula(x, float(y)));
            }
        }
    }
}

#[test]
fn the_majorant_bounds_the_exact_taylor_coefficients() {
    let x = Taylor::variable();
    for instance in &Instance::samples() {
        let (whole, truncations) = (instance.whole(&x), instance.truncations(&x, 5));
        for (powers, detailed) in [(2, 0), (4, 5), (DEGREE, DEGREE)] {
            let survey = instance.survey(powers);
            for (cutoff, kept) in truncations.iter().enumerate().skip(1) {
                let majorant = Majorant::new(&survey, cutoff, DEGREE, detailed);
                for k in 0..=DEGREE {
                    assert_bounds(majorant.omitted[k], &(&whole.0[k] - &kept.0[k]));
                    assert_bounds(majorant.retained[k], &kept.0[k]);
                }
            }
        }
    }
}

/// `Z - Z_3` for `n` spins with all couplings `1 / 2n`, where all sets of one size weigh the same.
fn curie_weiss_remainder(n: usize) -> Taylor {
    let number = |top: i64, bottom: usize| Taylor::of(&fraction(top, bottom as i64));
    let choose = |k: usize| {
        Taylor::of(&Rational::from(Natural::binomial_coefficient(
            Natural::from(n),
            Natural::from(k),
        )))
    };
    let (coupling, one) = (Taylor::variable() * number(1, 2 * n), Taylor::whole(1));
    let boltzmann = |down: usize| {
        let energy = number((n as i64 - 2 * down as i64).pow(2) - n as i64, 2) * coupling.clone();
        choose(down) * energy.exponential()
    };
    let whole = Taylor::total((0..=n).map(boltzmann)) / Taylor::whole(2).to_the(n);

    // The eigenvalues of `I - xJ`: along the all-ones vector, and across it.
    let along = one.clone() - coupling.clone() * number(n as i64 - 1, 1);
    let across = one.clone() + coupling;
    let edge = (one.clone() / along.clone() - one.clone() / across.clone()) * number(1, n);
    let diagonal = edge.clone() + one.clone() / across.clone() - one;
    let kernel = Matrix::from_vec(2, 2, vec![diagonal.clone(), edge.clone(), edge, diagonal]);
    let layer =
        |s| choose(s) * weight((1 << s) - 1, |set| gaussian_mean(Factor::Ising, &kernel, set));
    whole - (along * across.to_the(n - 1)).inverse_root() * Taylor::total((0..3).map(layer))
}

#[test]
fn the_majorant_is_nearly_attained_by_a_ferromagnet() {
    let survey = Instance::ising(200, 0.into(), |_, _| fraction(1, 400)).survey(DEGREE);
    let (majorant, exact) = (Majorant::new(&survey, 3, DEGREE, DEGREE), curie_weiss_remainder(200));
    for k in 6..=DEGREE {
        assert_attained(majorant.omitted[k], &exact.0[k], 0.9);
    }
}
