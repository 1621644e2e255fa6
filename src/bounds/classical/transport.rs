//! Exactly doubly stochastic matrices, as whole flows, for the lower bounds on a permanent.

use std::collections::VecDeque;

use super::scaled::sinkhorn;
use crate::arith::Matrix;

/// What each row and column of a flow adds up to.
pub(super) const TOTAL: u64 = 1 << 30;

/// Climbs from the scaling towards the maximum of the Bethe bound, where `p (1 - p)` is a scaling.
pub(super) fn bethe_point(scaled: &Matrix<f64>, sweeps: usize) -> Matrix<f64> {
    let mut point = scaled.clone();
    let steps = sweeps.isqrt().min(30);
    for _ in 0..steps {
        let stretched = |i, j| scaled[(i, j)] / (1.0 - point[(i, j)]).max(1e-6);
        point = Matrix::from_fn(scaled.rows(), scaled.rows(), stretched);
        sinkhorn(&mut point, sweeps / steps);
    }
    point
}

/// A flow near `TOTAL * point`, and zero where that is. `None` without a perfect matching.
pub(super) fn round_to_flow(point: &Matrix<f64>) -> Option<Matrix<u64>> {
    let order = point.rows();
    let (mut supply, mut demand) = (vec![TOTAL; order], vec![TOTAL; order]);
    let row_sums: Vec<f64> = (0..order).map(|i| point.row(i).iter().sum()).collect();
    let mut flow = Matrix::from_fn(order, order, |i, j| {
        let wanted = (point[(i, j)] / row_sums[i].max(1.0) * TOTAL as f64) as u64;
        let amount = wanted.min(supply[i]).min(demand[j]);
        supply[i] -= amount;
        demand[j] -= amount;
        amount
    });
    // Send the rest along shortest paths: over the entries that matter if possible, else over any.
    for least in [1e-4 / order as f64, 0.0] {
        let usable = |i: usize| (0..order).filter(|&j| point[(i, j)] > least).collect();
        let support: Vec<Vec<usize>> = (0..order).map(usable).collect();
        for (start, supply) in supply.iter_mut().enumerate() {
            while *supply > 0 && augment(&mut flow, &support, start, supply, &mut demand).is_some()
            {
            }
        }
    }
    supply.iter().all(|&left| left == 0).then_some(flow)
}

/// Moves flow from a row to the nearest column that still has a demand.
fn augment(
    flow: &mut Matrix<u64>,
    support: &[Vec<usize>],
    start: usize,
    supply: &mut u64,
    demand: &mut [u64],
) -> Option<()> {
    let order = demand.len();
    let (mut row_before, mut column_before) = (vec![None; order], vec![None; order]);
    let (mut row, mut waiting) = (Some(start), VecDeque::new());
    let mut givers = Vec::new();
    let end = loop {
        if let Some(i) = row {
            if let Some(&j) = support[i].iter().find(|&&j| demand[j] > 0) {
                row_before[j] = Some(i);
                break j;
            }
            for &j in &support[i] {
                if row_before[j].is_none() {
                    row_before[j] = Some(i);
                    waiting.push_back(j);
                }
            }
        } else {
            let j = waiting.pop_front()?;
            givers.extend(
                (0..order)
                    .filter(|&i| i != start && column_before[i].is_none() && flow[(i, j)] > 0),
            );
            givers.iter().for_each(|&i| column_before[i] = Some(j));
        }
        row = givers.pop();
    };
    // Each row of the path, with the column in which it gains and the one in which it gives way.
    let step = |j: usize| row_before[j].map(|i: usize| (i, j, column_before[i]));
    let path: Vec<_> =
        std::iter::successors(step(end), |&(_, _, earlier)| step(earlier?)).collect();
    let given = path.iter().filter_map(|&(i, _, earlier)| Some(flow[(i, earlier?)]));
    let amount = given.fold(demand[end].min(*supply), u64::min);
    for (i, j, earlier) in path {
        flow[(i, j)] += amount;
        earlier.into_iter().for_each(|earlier| flow[(i, earlier)] -= amount);
    }
    demand[end] -= amount;
    *supply -= amount;
    Some(())
}
