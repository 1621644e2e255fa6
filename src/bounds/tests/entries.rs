//! `proofs/entry-series.md`, against exact powers.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use crate::arith::{Ball, Enclosure, Matrix, Wide};
use crate::bounds::Survey;
use crate::bounds::entries::{EdgeSeries, MAXIMUM};
use crate::bounds::series::Series;
use crate::expansion::Reference;
use crate::problem::ExactMatrix;
use crate::testing::{
    DEGREE, Field, Instance, assert_attained, assert_bounds, assert_formula, ball, float, fraction,
    product,
};

/// The exponents of the lemma, with `None` for the maximum.
pub(super) const EXPONENTS: [Option<usize>; 5] = [Some(3), Some(4), Some(6), Some(10), None];

/// The `p`-th powers of the means `b`, `c` and `d` of a symmetric matrix; for the maximum, the first.
fn exact_means(matrix: &ExactMatrix, side: usize, p: Option<usize>) -> [Rational; 3] {
    let mean = |entries: Vec<Rational>| match p {
        None => entries.into_iter().map(Abs::abs).max().unwrap(),
        Some(p) => {
            Rational::total(entries.iter().map(|x| x.abs().to_the(p)))
                / Rational::from(entries.len())
        }
    };
    let block = |top: usize, left: usize| {
        let entry = |i, j| if i == j { 0.into() } else { matrix[(i, j)].clone() };
        mean(Matrix::from_fn(side, side, |i, j| entry(top + i, left + j)).entries().to_vec())
    };
    let diagonal = |top: usize| mean((top..top + side).map(|i| matrix[(i, i)].clone()).collect());
    let last = matrix.rows() - side;
    let between = if last == 0 { 0.into() } else { block(0, last) };
    [between, block(0, 0).max(block(last, last)), diagonal(0).max(diagonal(last))]
}

/// `T_l` at the position `l - 1`.
fn exact_powers(instance: &Instance) -> Vec<ExactMatrix> {
    let next = |power: &ExactMatrix| Some(product(power, &instance.base()));
    std::iter::successors(Some(instance.dilation()), next).take(DEGREE).collect()
}

fn bounds(survey: &Survey, class: usize, l: usize) -> [Wide; 3] {
    let EdgeSeries { between, within, diagonal } = survey.entries.series(class, DEGREE);
    [between.0[l], within.0[l], diagonal.0[l]]
}

#[test]
fn the_series_bound_every_exact_power_and_follow_the_lemma() {
    for (instance, computed) in Instance::samples().iter().flat_map(|i| [(i, 2), (i, 6)]) {
        let (survey, powers) = (instance.survey(computed), exact_powers(instance));
        let (side, a, rho) = (instance.model.order, float(&instance.shift), survey.norm.estimate());
        let half = &powers[computed / 2 - 1];
        for (class, p) in EXPONENTS.into_iter().enumerate() {
            let root = |x: &Rational| float(x).powf(1.0 / p.unwrap_or(1) as f64);
            let w = root(&exact_means(&product(half, half), side, p)[2]);
            let last = exact_means(&powers[computed - 1], side, p);
            for (l, power) in (1..).zip(&powers) {
                let truths = exact_means(power, side, p);
                for (part, bound) in bounds(&survey, class, l).into_iter().enumerate() {
                    assert_bounds(bound.powi(p.unwrap_or(1) as u64), &truths[part]);
                    let crosses = instance.model.is_bipartite() && l % 2 == 1;
                    let i = l as i32 - computed as i32;
                    if i <= 0 || crosses != (part == 0) {
                        assert!(bound.estimate() < root(&truths[part]) + 1e-11);
                    } else {
                        let phi: f64 = (0..i).map(|j| rho.powi(j) * a.powi(i - 1 - j)).sum();
                        assert_formula(bound, a.powi(i) * root(&last[part]) + rho * phi * w);
                    }
                }
            }
        }
    }
}

#[test]
fn the_tail_is_attained_when_the_square_is_a_multiple_of_the_identity() {
    let pairs = Instance::ising(4, 0.into(), |i, j| fraction(3 * i64::from(i ^ j == 1), 4));
    let survey = pairs.survey(2);
    for l in 3..=DEGREE {
        let part = 2 - l % 2;
        assert_attained(bounds(&survey, MAXIMUM, l)[part], &fraction(3, 4).to_the(l), 0.999_999);
    }
}

#[test]
fn the_closed_form_sums_the_series_and_bounds_the_resolvent() {
    for instance in &Instance::samples() {
        let (survey, x) = (instance.survey(4), Wide::point(0.75));
        let sum =
            survey.entries.largest(300).0.into_iter().rev().fold(Wide::ZERO, |s, u| s * x + u);
        assert_formula(survey.largest_entry(x), sum.estimate());
        for entry in instance.resolvent(&fraction(3, 4)).0.entries() {
            assert_bounds(survey.largest_entry(x), entry);
        }
        assert!(survey.largest_entry(Wide::point(0.999) / survey.norm).is_known());
        assert!(!survey.largest_entry(Wide::point(1.001) / survey.norm).is_known());
    }
}

#[test]
fn the_means_hold_for_every_matrix_in_the_ball() {
    let number = |eighths: i64| Matrix::from_vec(1, 1, vec![fraction(eighths, 8)]);
    let bipartite = Some(Reference::CompleteBipartite);
    // The true entry and the shift, in eighths. The midpoint falls short by some sixteenths of it.
    for (reference, entry, shift) in [(bipartite, 2, 0), (None, 2, 0), (None, -4, 3)] {
        let truth =
            Instance { shift: fraction(shift, 8), ..Instance::new(reference, number(entry)) };
        for shortfall in [16, 8, 1] {
            let radius = Wide::from((entry * shortfall).abs()).scaled(-7);
            let midpoint = number(entry).map(|x| x * fraction(16 - shortfall, 16));
            let blurred = Ball { radius, ..ball(&midpoint, 53) };
            let survey = Survey::new(truth.survey(2).spectrum, blurred, 4);
            for (l, power) in (1..).zip(exact_powers(&truth)) {
                let truths = exact_means(&power, 1, None);
                for class in 0..=MAXIMUM {
                    for (bound, exact) in bounds(&survey, class, l).into_iter().zip(&truths) {
                        assert_bounds(bound, exact);
                    }
                }
            }
        }
    }
}

#[test]
fn keeping_the_diagonal_gives_the_mean_over_the_whole_block() {
    // A block of side 3 with 1/4 off the diagonal and 1/2 on it.
    for (class, p) in EXPONENTS.into_iter().enumerate() {
        let mean = |count: f64, size: f64, p: f64| (count * size.powf(p) / 9.0).powf(1.0 / p);
        let (within, whole) = match p.map(|p| p as f64) {
            Some(p) => (mean(6.0, 0.25, p), mean(6.0 + 3.0 * p.exp2(), 0.25, p)),
            None => (0.25, 0.5),
        };
        let [between, within, diagonal] = [0.0, within, 0.5].map(|x| Series(vec![Wide::point(x)]));
        let kept = EdgeSeries { between, within, diagonal }.keeping_diagonal(class, 3);
        assert_formula(kept.within.0[0], whole);
    }
}

#[test]
fn the_error_of_a_power_grows_with_the_norm() {
    // The checker's room, 16 times the width, hides too small a norm from a test of containment.
    let number = |value: Rational| Matrix::from_vec(1, 1, vec![value]);
    let truth = Instance::new(Some(Reference::CompleteBipartite), number(fraction(1, 4)));
    let (norm, midpoint, radius) = (0.25, 255.0 / 1024.0, 1.0 / 1024.0);
    let blurred = Ball { radius: Wide::point(radius), ..ball(&number(fraction(255, 1024)), 53) };
    let survey = Survey::new(truth.survey(2).spectrum, blurred, 2);
    let error = 2.0_f64.sqrt() * (2.0 * norm + radius) * radius;
    assert_formula(
        bounds(&survey, MAXIMUM, 2)[2],
        midpoint * midpoint + error + 16.0 * 2.0 * error,
    );
}
