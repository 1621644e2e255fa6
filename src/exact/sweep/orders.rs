//! The vertex orders and factors that are worth a forecast.

use std::cmp::Reverse;

use fastrand::Rng;

use super::Factor;
use super::factors::{low_rank, low_rank_forwards, rank_one_majority};
use super::fingerprint::{FactorPrints, Prints};
use crate::problem::Quantity;
use crate::problem::graph::{Adjacency, Graph, narrow_order};

type Order = Vec<usize>;

pub(super) fn candidates(graph: &Graph, prints: &Prints) -> Vec<(Vec<Factor>, Vec<Order>)> {
    let mut plain = following(graph, &graph.neighbours);
    if graph.matrix.entries().is_empty() {
        return vec![(Vec::new(), plain)];
    }
    let mut candidates = Vec::new();
    let takes_factors = graph.quantity != Quantity::Ising;
    if let Some(factor) = rank_one_majority(graph) {
        let shared = [FactorPrints::new(&factor)];
        let rest =
            graph.adjacency(|i, j| prints.residual(&shared, i, graph.first_column() + j) != 0);
        let orders = following(graph, &rest);
        plain.extend(orders.iter().cloned());
        if takes_factors {
            let back = graph.is_two_sided().then(|| factor.reversed());
            candidates.push(([factor].into_iter().chain(back).collect(), orders));
        }
    }
    if let Some((factors, pivots)) = takes_factors.then(|| low_rank(graph)).flatten() {
        let mut order: Order = (0..graph.order()).collect();
        if graph.is_two_sided() {
            let reversed = factors.iter().map(Factor::reversed).collect();
            candidates.push((reversed, vec![order.iter().rev().copied().collect()]));
        } else {
            let is_pivot =
                |side: fn(&(usize, usize)) -> usize, v| pivots.iter().any(|pivot| side(pivot) == v);
            order.sort_by_key(|&v| (is_pivot(|pivot| pivot.1, v), !is_pivot(|pivot| pivot.0, v)));
        }
        candidates.push((factors, vec![order]));
    }
    for order in along_the_diagonals(graph).into_iter().filter(|_| takes_factors) {
        candidates.extend(low_rank_forwards(graph, &order).map(|factors| (factors, vec![order])));
    }
    plain.sort_unstable();
    plain.dedup();
    candidates.insert(0, (Vec::new(), plain));
    candidates
}

/// Orders that follow the shape of `neighbours`, each in both directions.
fn following(graph: &Graph, neighbours: &Adjacency) -> Vec<Order> {
    let natural: Order = (0..graph.order()).collect();
    let by_degree = |vertices: &[usize]| {
        let mut sorted = vertices.to_vec();
        sorted.sort_by_key(|&v| Reverse(neighbours[v].len()));
        sorted
    };
    let mut orders = vec![narrow_order(neighbours), greedy(neighbours), depth_first(neighbours)];
    if graph.is_two_sided() {
        let (rows, columns) = natural.split_at(graph.first_column());
        for (side, others) in [(rows, columns), (columns, rows)] {
            let (descending, reversed) = (by_degree(side), side.iter().rev().copied().collect());
            let ascending = descending.iter().rev().copied().collect();
            for leaders in [side.to_vec(), reversed, descending, ascending] {
                orders.push(each_after_its_neighbours(neighbours, &leaders, others));
            }
        }
        orders.extend(along_the_diagonals(graph));
    } else {
        orders.push(by_degree(&natural));
    }
    orders.push(natural);
    orders.extend(orders.clone().into_iter().map(|order| order.into_iter().rev().collect()));
    orders.sort_unstable();
    orders.dedup();
    orders
}

/// Rows and columns in turn, along the diagonal and the antidiagonal. On one side, the order given.
fn along_the_diagonals(graph: &Graph) -> Vec<Order> {
    let (rows, size) = (graph.first_column(), graph.order());
    let sorted = |turn: &dyn Fn(usize) -> usize| {
        let mut order: Order = (0..size).collect();
        order.sort_by_key(|&v| if v < rows { v } else { turn(v) });
        order
    };
    let across = graph.is_two_sided().then(|| sorted(&|column| size - 1 - column));
    [sorted(&|column| column - rows)].into_iter().chain(across).collect()
}

/// The leaders in turn, with each of the others just after its last neighbour.
fn each_after_its_neighbours(neighbours: &Adjacency, leaders: &[usize], others: &[usize]) -> Order {
    let mut turn = vec![0; neighbours.len()];
    leaders.iter().enumerate().for_each(|(place, &v)| turn[v] = place);
    for &v in others {
        turn[v] = neighbours[v].iter().map(|&u| turn[u]).max().unwrap_or(usize::MAX);
    }
    let mut order = [leaders, others].concat();
    order.sort_by_key(|&v| turn[v]);
    order
}

/// Takes the vertex that leaves the fewest taken vertices with neighbours still to come.
fn greedy(neighbours: &Adjacency) -> Order {
    let mut waiting: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    // For how many taken vertices this one is the last neighbour.
    let mut releases = vec![0i64; neighbours.len()];
    let mut is_taken = vec![false; neighbours.len()];
    let mut left: Order = (0..neighbours.len()).collect();
    let mut order = Vec::with_capacity(left.len());
    while let Some(place) = (0..left.len()).min_by_key(|&place| {
        let v = left[place];
        (
            i64::from(waiting[v] > 0) - releases[v],
            Reverse(neighbours[v].len() - waiting[v]),
            waiting[v],
        )
    }) {
        let v = left.remove(place);
        is_taken[v] = true;
        order.push(v);
        neighbours[v].iter().for_each(|&u| waiting[u] -= 1);
        for &u in neighbours[v].iter().chain([&v]).filter(|&&u| is_taken[u] && waiting[u] == 1) {
            neighbours[u]
                .iter()
                .filter(|&&last| !is_taken[last])
                .for_each(|&last| releases[last] += 1);
        }
    }
    order
}

/// Suits trees, which breadth makes wide.
fn depth_first(neighbours: &Adjacency) -> Order {
    let (mut seen, mut order) = (vec![false; neighbours.len()], Vec::new());
    let mut waiting: Order = (0..neighbours.len()).rev().collect();
    while let Some(v) = waiting.pop() {
        if !std::mem::replace(&mut seen[v], true) {
            order.push(v);
            waiting.extend(neighbours[v].iter().filter(|&&u| !seen[u]));
        }
    }
    order
}

/// The order with a short run of vertices moved elsewhere. It has at least two vertices.
pub(super) fn disturbed(order: &[usize], rng: &mut Rng) -> Order {
    let mut below = |count: usize| rng.u64(..count as u64) as usize;
    let mut moved = order.to_vec();
    let start = below(order.len() - 1);
    let reach = if below(2) == 0 { order.len() } else { 12 };
    let span = &mut moved[start..start + 2 + below(reach.min(order.len() - start - 1))];
    let run = 1 + below(3.min(span.len() - 1)) * below(2);
    if below(2) == 0 {
        span.rotate_left(run)
    } else {
        span.rotate_right(run)
    }
    moved
}
