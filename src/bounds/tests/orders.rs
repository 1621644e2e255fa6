//! `proofs/diagram-majorant.md` and `proofs/diagram-ledger.md`, against exact coefficients.

use crate::arith::{Enclosure, Interval, Matrix, Wide};
use crate::bounds::{Circle, Majorant, Orders, Retained, RetainedTail, RuleMoments, Spectral};
use crate::expansion::Reference::{Complete, CompleteBipartite};
use crate::expansion::{Factor, Model, OrderSum, exact_coefficients};
use crate::testing::{Instance, assert_formula, ball, fraction};

const DEGREE: usize = 8;

fn coefficients(instance: &Instance) -> Vec<Vec<Wide>> {
    let block = ball::<Interval>(&instance.block, 53);
    exact_coefficients(instance.model, &block.mid, block.radius, DEGREE)
}

#[track_caller]
fn share(value: Wide, bound: Wide) -> f64 {
    assert!(
        bound.is_known() && !bound.upper().is_below(value.abs()),
        "{value:?} exceeds {bound:?}"
    );
    (value.abs() / bound).estimate()
}

#[test]
fn each_order_and_the_rest_are_majorised() {
    for (seed, (reference, order)) in
        (0..).zip([(CompleteBipartite, 4), (CompleteBipartite, 9), (Complete, 8), (Complete, 14)])
    {
        let instance = Instance::matching(reference, order, seed);
        let (survey, exact) = (instance.survey(4), coefficients(&instance));
        for highest in 0..=3 {
            let (majorant, by_order) = Majorant::above_order(&survey, highest, DEGREE, 5);
            for (k, exact) in exact.iter().enumerate() {
                share(exact[highest + 1..].iter().copied().sum(), majorant.omitted[k]);
                share(exact[..=highest].iter().copied().sum(), majorant.retained[k]);
                share(exact[highest], by_order[highest][k]);
            }
        }
        for (j, tau) in (0..=3).zip([0.9, 0.3, 0.3, 0.3]) {
            let tail = RetainedTail::new(&survey, Retained::of_order(instance.model, j), 3)
                .at(Wide::point(tau));
            share(
                (4..=DEGREE).map(|k| exact[k][j].abs() * Wide::point(tau).powi(k as u64 - 4)).sum(),
                tail,
            );
        }
    }
}

#[test]
fn the_first_omitted_degree_is_attained_by_a_matrix_of_signs() {
    // All entries have one size, so two vertices joined by `k` edges attain their bound for even `k`.
    let signs = Matrix::from_fn(6, 6, |i, j| fraction(if (i + j) % 2 == 0 { 1 } else { -1 }, 64));
    let instance = Instance::new(Some(CompleteBipartite), signs);
    let (majorant, by_order) = Majorant::above_order(&instance.survey(4), 1, DEGREE, DEGREE);
    let exact = coefficients(&instance);
    assert!(share(exact[4][2], majorant.omitted[4]) > 0.999);
    assert!(share(exact[4][1], by_order[1][4]) > 0.999);
    assert!(share(exact[6][0], by_order[0][6]) > 0.999);
}

#[test]
fn the_polynomial_of_an_order_is_attained_by_a_constant_matrix() {
    // The sign of a matching diagram is `(-1)^s`, so a negative constant gives one sign within an order.
    let model = Model { order: 7, reference: Some(Complete) };
    for order in 0..=3 {
        let sum = |c: f64| {
            OrderSum::get(Factor::Matching, order, order)
                .at(&Matrix::from_fn(7, 7, |_, _| -c))
                .0
                .abs()
        };
        let closed = Retained::of_order(model, order).closed(model, Wide::point(0.25));
        assert_formula(closed.value, sum(0.25).estimate());
        assert_formula(closed.slope, (sum(0.25 + 1e-5) - sum(0.25 - 1e-5)).estimate() / 2e-5);
    }
}

#[test]
fn the_ledger_is_the_formula_of_the_lemma() {
    let all = |values: &[f64]| values.iter().map(|&x| Wide::point(x)).collect::<Vec<_>>();
    let majorant = Majorant {
        omitted: all(&[9.0, 9.0, 2.0, 90.0, 9.0]),
        retained: all(&[1.0, 1.0, 3.0, 5.0, 7.0]),
        coarse: Vec::new(),
        detailed_edges: 0,
    };
    let spectral = Spectral::Polynomial(all(&[1.0, 0.0, 11.0, 13.0, 17.0, 19.0]));
    let moments = all(&[1.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    let orders = Orders::new(&spectral, Some(&moments), &majorant, vec![majorant.retained.clone()]);
    let rule = RuleMoments {
        defects: all(&[9.0, 9.0, -0.5, 0.25, 9.0]),
        moments: all(&[9.0, 9.0, 9.0, 9.0, 1.5, 2.5]),
        retained_tail: Wide::point(100.0),
    };
    let (truncation, quadrature) = orders.errors(&[rule], 1, 3);
    assert_formula(quadrature, 0.5 * 3.0 + 0.25 * 5.0);
    assert_formula(
        truncation,
        2.0 * 2.0 + 3.0 * (13.0 + 5.0) + (4.0 * 17.0 + 1.5 * 7.0) + 5.0 * 19.0 + 250.0,
    );
}

#[test]
fn an_ising_series_goes_on_past_the_last_degree() {
    // Without couplings the circle of radius 3 bounds the coefficient `k` by `3^-k`.
    let circle = Circle { radius: 3.into(), offsets: [0.into(), 0.into()] };
    let spectral = Spectral::Circles(vec![circle.bound(&[Wide::ZERO], Wide::ZERO).unwrap()]);
    let zeros = vec![Wide::ZERO; 3];
    let majorant =
        Majorant { omitted: zeros.clone(), retained: zeros, coarse: Vec::new(), detailed_edges: 0 };
    let (truncation, _) = Orders::new(&spectral, None, &majorant, Vec::new()).errors(&[], 1, 2);
    assert_formula(truncation, 1.0 / 18.0);
}
