//! Exact reductions: a zero, or a product of smaller problems (`proofs/reductions.md`).

mod balance;
mod matching;

use malachite::Rational;
use malachite::base::num::basic::traits::{One, Zero};

use super::graph::{Graph, breadth_first};
use super::{ExactMatrix, Quantity};

pub(crate) use balance::{balance, binary_size};
pub(crate) use matching::{Barrier, complete_matching};

/// Entries beyond `2^±EXTREME` have products that doubles cannot hold.
const EXTREME: i64 = 200;

pub(crate) enum Reduction {
    Zero(Barrier),
    Split(Split),
    Irreducible,
}

/// The value is the product of the parts' values, times `2^-(sum of the exponents)`.
#[derive(Default)]
pub(crate) struct Split {
    /// They add up to zero, and no edge has a negative sum. Those with a positive sum are unused.
    pub levels: Option<Vec<i64>>,
    pub exponents: Option<Vec<i64>>,
    pub parts: Vec<Part>,
}

pub(crate) enum Part {
    /// A permanent between two lists of vertices.
    Sides(Vec<usize>, Vec<usize>),
    /// The same quantity, on these vertices.
    Vertices(Vec<usize>),
}

pub(crate) fn reduce(graph: &Graph) -> Reduction {
    let mut split = Split::default();
    if graph.quantity != Quantity::Ising {
        match complete_matching(graph) {
            Err(barrier) => return Reduction::Zero(barrier),
            Ok(_) if !graph.is_square() => return Reduction::Irreducible,
            Ok(mate) => split.levels = levels(graph, &Vec::from_iter(mate.into_iter().flatten())),
        }
    }
    split.parts = split.components(graph);
    let keeps_its_kind = |part: &Part| matches!(part, Part::Sides(..)) == graph.is_two_sided();
    if split.levels.is_none() && split.parts.len() <= 1 && split.parts.iter().all(keeps_its_kind) {
        return Reduction::Irreducible;
    }
    Reduction::Split(split)
}

/// Levels that tell the edges that lie in no perfect matching, not even a fractional one. This is
/// the Dulmage-Mendelsohn decomposition. `None` if there is no such edge.
fn levels(graph: &Graph, mate: &[usize]) -> Option<Vec<i64>> {
    // Kosaraju's strong components, for the arcs from each vertex to the mates of its neighbours.
    let order = graph.order();
    let (mut seen, mut finished) = (vec![false; order], Vec::with_capacity(order));
    for start in 0..order {
        let mut path = Vec::new();
        if !std::mem::replace(&mut seen[start], true) {
            path.push((start, graph.neighbours[start].iter()));
        }
        while let Some((vertex, rest)) = path.last_mut() {
            if let Some(next) = rest.map(|&v| mate[v]).find(|&next| !seen[next]) {
                seen[next] = true;
                path.push((next, graph.neighbours[next].iter()));
            } else {
                finished.push(*vertex);
                path.pop();
            }
        }
    }
    // No arc leads to a component of lower rank.
    let mut rank = vec![0; order];
    let mut count = 0;
    for &start in finished.iter().rev() {
        let mut waiting = Vec::from_iter((rank[start] == 0).then_some(start));
        count += waiting.len() as i64;
        while let Some(vertex) = waiting.pop() {
            if rank[vertex] == 0 {
                rank[vertex] = count;
                waiting.extend(graph.neighbours[mate[vertex]].iter().filter(|&&u| rank[u] == 0));
            }
        }
    }
    let levels: Vec<i64> = (0..order).map(|v| rank[mate[v]] - rank[v]).collect();
    graph.edges().any(|(u, v)| levels[u] + levels[v] > 0).then_some(levels)
}

impl Split {
    /// The whole of a square matching problem as one part, with entries that doubles can hold.
    /// `None` if it has those already.
    pub fn rescaling(quantity: Quantity, matrix: &ExactMatrix) -> Option<Self> {
        let order = matrix.rows();
        let mut sizes = matrix.entries().iter().filter_map(binary_size);
        if quantity == Quantity::Ising || sizes.all(|size| size.abs() <= EXTREME) {
            return None;
        }
        let (exponents, part) = if quantity == Quantity::Permanent {
            let (rows, columns) = balance(matrix);
            let sides = Part::Sides((0..order).collect(), (order..2 * order).collect());
            ([rows, columns].concat(), sides)
        } else {
            let (rows, columns) = balance(&without_diagonal(matrix));
            let halves = rows.iter().zip(&columns).map(|(r, c)| (r + c).div_euclid(2));
            (halves.collect(), Part::Vertices((0..order).collect()))
        };
        let fits = exponents.iter().all(|exponent: &i64| exponent.abs() <= 10_000_000);
        fits.then(|| Self { levels: None, exponents: Some(exponents), parts: vec![part] })
    }

    fn keeps(&self, u: usize, v: usize) -> bool {
        self.levels.as_ref().is_none_or(|levels| levels[u] + levels[v] == 0)
    }

    fn components(&self, graph: &Graph) -> Vec<Part> {
        let (mut seen, mut is_far) = (vec![false; graph.order()], vec![false; graph.order()]);
        let mut parts = Vec::new();
        for start in 0..graph.order() {
            if seen[start] {
                continue;
            }
            let mut vertices = breadth_first(&graph.neighbours, start, &mut seen, |u, v| {
                is_far[v] = !is_far[u];
                self.keeps(u, v)
            });
            vertices.sort_unstable();
            let crosses = |&u: &usize| {
                graph.neighbours[u].iter().all(|&v| is_far[u] != is_far[v] || !self.keeps(u, v))
            };
            parts.push(if graph.quantity != Quantity::Ising && vertices.iter().all(crosses) {
                let (near, far) = vertices.iter().partition(|&&v| is_far[v] == is_far[start]);
                Part::Sides(near, far)
            } else {
                Part::Vertices(vertices)
            });
        }
        parts
    }

    /// The problem that a part poses.
    pub fn problem(&self, graph: &Graph, part: &Part) -> (Quantity, ExactMatrix) {
        let entry = |u: usize, v: usize| match &self.exponents {
            _ if graph.quantity == Quantity::Ising => graph.matrix[(u, v)].clone(),
            _ if !self.keeps(u, v) => Rational::ZERO,
            Some(exponents) => graph.weight(u, v) << (exponents[u] + exponents[v]),
            None => graph.weight(u, v).clone(),
        };
        let (quantity, rows, columns) = match part {
            Part::Sides(rows, columns) => (Quantity::Permanent, rows, columns),
            Part::Vertices(vertices) => (graph.quantity, vertices, vertices),
        };
        let matrix =
            ExactMatrix::from_fn(rows.len(), columns.len(), |i, j| entry(rows[i], columns[j]));
        (quantity, matrix)
    }
}

pub(crate) fn without_diagonal(matrix: &ExactMatrix) -> ExactMatrix {
    let entry = |i, j| if i == j { Rational::ZERO } else { matrix[(i, j)].clone() };
    ExactMatrix::from_fn(matrix.rows(), matrix.columns(), entry)
}

/// Adds `k` lines of ones to make the matrix square, which multiplies its permanent by `k!`.
pub(crate) fn padded_square(matrix: &ExactMatrix) -> ExactMatrix {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    ExactMatrix::from_fn(rows.max(columns), rows.max(columns), |i, j| {
        if i < rows && j < columns { matrix[(i, j)].clone() } else { Rational::ONE }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::recurrence;
    use crate::exact::samples::{reference, sparse_problems};

    /// The components of odd size, without an optional vertex, that deleting the barrier leaves.
    fn odd_components(graph: &Graph, barrier: &[usize]) -> usize {
        let mut seen: Vec<bool> = (0..graph.order()).map(|v| barrier.contains(&v)).collect();
        let mut is_odd = |&start: &usize| {
            !seen[start] && {
                let component = breadth_first(&graph.neighbours, start, &mut seen, |_, _| true);
                component.len() % 2 == 1 && !component.iter().any(|&v| graph.is_optional(v))
            }
        };
        (0..graph.order()).filter(&mut is_odd).count()
    }

    #[test]
    fn reductions_keep_the_value() {
        let (mut zeros, mut splits) = (0, 0);
        for (quantity, matrix) in sparse_problems(1500) {
            let (graph, value) = (Graph::new(quantity, &matrix), reference(quantity, &matrix));
            match reduce(&graph) {
                Reduction::Zero(Barrier(barrier)) => {
                    zeros += 1;
                    assert_eq!(value, 0);
                    assert!(odd_components(&graph, &barrier) > barrier.len(), "{matrix:?}");
                }
                Reduction::Split(split) => {
                    splits += 1;
                    let levels = split.levels.clone().unwrap_or(vec![0; graph.order()]);
                    assert_eq!(levels.iter().sum::<i64>(), 0);
                    assert!(graph.edges().all(|(u, v)| levels[u] + levels[v] >= 0));
                    let problems = split.parts.iter().map(|part| split.problem(&graph, part));
                    let values = problems.map(|(quantity, part)| {
                        let again = reduce(&Graph::new(quantity, &part));
                        assert!(matches!(again, Reduction::Irreducible), "{matrix:?}");
                        reference(quantity, &part)
                    });
                    assert_eq!(values.product::<Rational>(), value);
                }
                Reduction::Irreducible => {}
            }
        }
        assert!(zeros > 100 && splits > 100, "{zeros} {splits}");
    }

    #[test]
    fn rescaling_keeps_the_value_and_tames_the_entries() {
        let entry =
            |i: usize, j: usize| Rational::from(i + j + 1) << (3000 * (i + j) as i64 - 9000);
        let matrix = ExactMatrix::from_fn(6, 6, entry);
        for quantity in [Quantity::Permanent, Quantity::Hafnian] {
            let split = Split::rescaling(quantity, &matrix).unwrap();
            let (_, part) = split.problem(&Graph::new(quantity, &matrix), &split.parts[0]);
            assert!(Split::rescaling(quantity, &part).is_none());
            let shift: i64 = split.exponents.iter().flatten().sum();
            assert_eq!(reference(quantity, &part) >> shift, reference(quantity, &matrix));
        }
    }

    #[test]
    fn padding_multiplies_by_a_factorial() {
        let wide = ExactMatrix::from_fn(2, 5, |i, j| Rational::from(i * j + 1));
        let expected = recurrence::permanent(&wide) * Rational::from(6);
        assert_eq!(recurrence::permanent(&padded_square(&wide)), expected);
    }
}
