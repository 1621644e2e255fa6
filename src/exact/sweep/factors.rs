//! Looks for low rank, and for rank one beside a sparse rest. A wrong guess only costs time.

use fastrand::Rng;
use malachite::Rational;
use malachite::base::num::basic::traits::{One, Zero};

use crate::problem::graph::{Graph, positions};

/// The certificate's limit.
const LARGEST_RANK: usize = 8;
/// The cells that are looked at to judge a guess.
const SAMPLES: usize = 200;
const VOTERS: usize = 15;

/// The share `weights[u] * form[v]` of the weight from a vertex `u` to a later vertex `v`.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub weights: Vec<Rational>,
    pub form: Vec<Rational>,
}

impl Factor {
    /// The matrix `left * right'`, from the rows to the columns.
    fn new(graph: &Graph, mut left: Vec<Rational>, right: Vec<Rational>) -> Self {
        left.resize(graph.order(), Rational::ZERO);
        Self { weights: left, form: [vec![Rational::ZERO; graph.first_column()], right].concat() }
    }

    /// The same share, from the columns to the rows.
    pub(super) fn reversed(&self) -> Self {
        Self { weights: self.form.clone(), form: self.weights.clone() }
    }
}

/// What the factors leave of the weight from one vertex to another.
fn between(graph: &Graph, factors: &[Factor], u: usize, v: usize) -> Rational {
    let shares = factors.iter().map(|factor| &factor.weights[u] * &factor.form[v]);
    graph.weight(u, v) - shares.sum::<Rational>()
}

/// The same, for a cell of the matrix.
fn residual(graph: &Graph, factors: &[Factor], i: usize, j: usize) -> Rational {
    between(graph, factors, i, graph.first_column() + j)
}

/// The next factor of an elimination, with the pivot from `p` to `q`.
fn cross(graph: &Graph, factors: &[Factor], p: usize, q: usize) -> Factor {
    let pivot = between(graph, factors, p, q);
    Factor {
        weights: (0..graph.order()).map(|u| between(graph, factors, u, q)).collect(),
        form: (0..graph.order()).map(|v| between(graph, factors, p, v) / &pivot).collect(),
    }
}

/// Cells from all over the matrix, but not from a diagonal that is ignored.
fn sample(graph: &Graph) -> Vec<(usize, usize)> {
    let mut rng = Rng::with_seed(1);
    let mut index = |count: usize| rng.u64(..count as u64) as usize;
    let cells = (0..SAMPLES).map(|_| (index(graph.matrix.rows()), index(graph.matrix.columns())));
    cells.filter(|(i, j)| graph.is_two_sided() || i != j).collect()
}

/// A row and a column.
type Pivot = (usize, usize);

/// Factors that explain the whole sample, by elimination, and their pivots. On one side, a pivot's
/// row should come first in the order and its column last, as they meet the missing diagonal.
pub(super) fn low_rank(graph: &Graph) -> Option<(Vec<Factor>, Vec<Pivot>)> {
    let (rows, columns) = (graph.matrix.rows(), graph.matrix.columns());
    // At rank r, a sweep has about n^(r-1) / (r-1)! states.
    let states =
        |rank: usize| (1..rank).map(|k| rows.min(columns) as f64 / k as f64).product::<f64>();
    let (mut factors, mut pivots, mut cells) = (Vec::new(), Vec::new(), sample(graph));
    while let Some(&(p, q)) = cells.iter().find(|&&(i, j)| residual(graph, &factors, i, j) != 0u32)
    {
        if factors.len() == LARGEST_RANK || states(factors.len() + 1) > 1e7 {
            return None;
        }
        factors.push(cross(graph, &factors, p, graph.first_column() + q));
        pivots.push((p, q));
        cells.retain(|(i, j)| graph.is_two_sided() || ![p, q].iter().any(|v| v == i || v == j));
    }
    (!factors.is_empty()).then_some((factors, pivots))
}

/// Factors for the weights from each vertex to the later ones in `order`, if those have a low rank:
/// as for `|i - j|`, where each triangle has one. The pivots join the two ends of the order.
pub(super) fn low_rank_forwards(graph: &Graph, order: &[usize]) -> Option<Vec<Factor>> {
    let places = positions(order);
    let both_ways =
        |(i, j): (usize, usize)| [(i, graph.first_column() + j), (graph.first_column() + j, i)];
    let cells: Vec<_> = sample(graph)
        .into_iter()
        .flat_map(both_ways)
        .filter(|&(u, v)| places[u] < places[v])
        .collect();
    let ends = (order.len() / 4).min(2 * LARGEST_RANK);
    let corner: Vec<_> =
        (0..ends * ends).map(|at| (order[at / ends], order[order.len() - 1 - at % ends])).collect();
    let mut factors = Vec::new();
    while let Some(&(p, q)) = corner.iter().find(|&&(u, v)| between(graph, &factors, u, v) != 0u32)
    {
        if factors.len() == LARGEST_RANK / 2 {
            return None;
        }
        factors.push(cross(graph, &factors, p, q));
    }
    let misses = cells.iter().filter(|&&(u, v)| between(graph, &factors, u, v) != 0u32).count();
    (!factors.is_empty() && misses * 10 < cells.len()).then_some(factors)
}

/// A matrix of rank one that agrees with most nonzero entries, by a vote in each row and column.
pub(super) fn rank_one_majority(graph: &Graph) -> Option<Factor> {
    let weight = |i: usize, j: usize| graph.weight(i, graph.first_column() + j);
    let cells = sample(graph);
    let filled: Vec<_> = cells.iter().copied().filter(|&(i, j)| *weight(i, j) != 0u32).collect();
    if filled.len() * 3 < cells.len() {
        return None;
    }
    let &(_, anchor) = filled.first()?;
    let rows =
        || filled.iter().map(|&(i, _)| i).filter(|&i| *weight(i, anchor) != 0u32).take(VOTERS);
    let right: Vec<_> = (0..graph.matrix.columns())
        .map(|j| commonest(rows().map(|i| weight(i, j) / weight(i, anchor))))
        .collect();
    let columns = || filled.iter().map(|&(_, j)| j).take(VOTERS);
    let vote = |i: usize| commonest(columns().map(|j| weight(i, j) / &right[j]));
    let left = (0..graph.matrix.rows()).map(vote).collect();
    let factor = [Factor::new(graph, left, right)];
    let agreeing = filled.iter().filter(|&&(i, j)| residual(graph, &factor, i, j) == 0u32).count();
    let [factor] = factor;
    (agreeing * 3 >= filled.len() * 2).then_some(factor)
}

/// The commonest vote that is not zero, or 1 if there is none.
fn commonest(votes: impl Iterator<Item = Rational>) -> Rational {
    let mut votes: Vec<Rational> = votes.filter(|vote| *vote != 0u32).collect();
    votes.sort_unstable();
    let winner = votes.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len());
    winner.map_or(Rational::ONE, |equal| equal[0].clone())
}
