//! Gauss rules for the negative moments of a Gamma variable. They are only proposals: the ledger
//! measures their moments.

use crate::expansion::{Gamma, Node};

/// The rule of `count` nodes that is exact for `E U^-k` from `k = first` on, over `2 count` degrees.
/// That is Gauss-Laguerre for the density times `u^-last`. `None` if those moments do not all exist.
pub(super) fn rule(gamma: Gamma, first: usize, count: usize) -> Option<Vec<Node<f64>>> {
    let (rate, last) = (gamma.twice_rate as f64 / 2.0, first + 2 * count - 1);
    if last > gamma.moments {
        return None;
    }
    let shape = rate + 1.0 - last as f64;
    // The Jacobi matrix, less the shape on its diagonal.
    let (diagonal, squared) =
        (|i: usize| 2.0 * i as f64, |i: usize| i as f64 * (i as f64 + shape - 1.0));
    let roots_below = |y: f64| {
        let pivots = (0..count).scan(1.0, |pivot, i| {
            *pivot = diagonal(i) - y - squared(i) / *pivot;
            Some(*pivot)
        });
        pivots.filter(|&pivot| pivot < 0.0).count()
    };
    let node = |index: usize| {
        let (mut low, mut high) = (-shape, diagonal(count) + 2.0 * squared(count).sqrt());
        for _ in 0..64 {
            let middle = (low + high) / 2.0;
            *(if roots_below(middle) <= index { &mut low } else { &mut high }) = middle;
        }
        // The weight is the inverse of the sum of the squares of the orthonormal polynomials.
        let (mut previous, mut current, mut squares) = (0.0, 1.0, 1.0);
        for i in 1..count {
            let next = ((low - diagonal(i - 1)) * current - squared(i - 1).sqrt() * previous)
                / squared(i).sqrt();
            (previous, current, squares) = (current, next, squares + next * next);
        }
        let y = shape + low;
        let tilt: f64 = (0..last).map(|k| y / (rate - k as f64)).product();
        Node { argument: rate / y, weight: tilt / squares }
    };
    Some((0..count).map(node).collect::<Vec<_>>())
        .filter(|all| all.iter().all(|node| node.weight.is_normal() && node.argument > 0.0))
}
