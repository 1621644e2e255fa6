//! A matrix as a weighted graph (`docs/certificate-exact.md`, "Common terms").

use std::ops::Range;

use malachite::Rational;
use malachite::base::num::basic::traits::Zero;

use super::{ExactMatrix, Quantity};

static NO_EDGE: Rational = Rational::ZERO;

/// The neighbours of each vertex, in increasing order.
pub(crate) type Adjacency = Vec<Vec<usize>>;

/// A permanent has its rows and then its columns as vertices. The diagonal of the others is no edge.
pub(crate) struct Graph<'a> {
    pub quantity: Quantity,
    pub matrix: &'a ExactMatrix,
    pub neighbours: Adjacency,
}

impl<'a> Graph<'a> {
    pub fn new(quantity: Quantity, matrix: &'a ExactMatrix) -> Self {
        let mut graph = Self { quantity, matrix, neighbours: Vec::new() };
        graph.neighbours = graph.adjacency(|i, j| matrix[(i, j)] != 0u32);
        graph
    }

    /// The graph on the same vertices that has the chosen cells of the matrix as its edges.
    pub fn adjacency(&self, is_edge: impl Fn(usize, usize) -> bool) -> Adjacency {
        let shift = self.first_column();
        let mut lists = vec![Vec::new(); self.order()];
        for i in 0..self.matrix.rows() {
            let start = if self.is_two_sided() { 0 } else { i + 1 };
            for j in (start..self.matrix.columns()).filter(|&j| is_edge(i, j)) {
                lists[i].push(shift + j);
                lists[shift + j].push(i);
            }
        }
        lists
    }

    pub fn is_two_sided(&self) -> bool {
        self.quantity == Quantity::Permanent
    }

    /// The vertex of the first column.
    pub fn first_column(&self) -> usize {
        if self.is_two_sided() { self.matrix.rows() } else { 0 }
    }

    pub fn order(&self) -> usize {
        self.first_column() + self.matrix.columns()
    }

    /// The vertices that `vertex` could be joined to. On one side, it is among them.
    pub fn partners(&self, vertex: usize) -> Range<usize> {
        if self.is_two_sided() && vertex >= self.first_column() {
            0..self.first_column()
        } else {
            self.first_column()..self.order()
        }
    }

    /// The place in the matrix of the weight between two vertices.
    #[inline]
    pub fn cell(&self, u: usize, v: usize) -> Option<(usize, usize)> {
        if !self.is_two_sided() {
            return (u != v).then_some((u, v));
        }
        let (row, column, rows) = (u.min(v), u.max(v), self.matrix.rows());
        (row < rows && column >= rows).then(|| (row, column - rows))
    }

    pub fn weight(&self, u: usize, v: usize) -> &'a Rational {
        self.cell(u, v).map_or(&NO_EDGE, |cell| &self.matrix[cell])
    }

    /// Whether a matching may miss the vertex: it is on the longer side of a rectangle.
    pub fn is_optional(&self, vertex: usize) -> bool {
        let (rows, columns) = (self.matrix.rows(), self.matrix.columns());
        if vertex < rows { rows > columns } else { columns > rows }
    }

    pub fn is_square(&self) -> bool {
        self.matrix.rows() == self.matrix.columns()
    }

    /// Each edge once, with its smaller end first.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let lists = self.neighbours.iter().enumerate();
        lists.flat_map(|(u, list)| list.iter().filter(move |&&v| u < v).map(move |&v| (u, v)))
    }

    pub fn has_negative_edge(&self) -> bool {
        self.edges().any(|(u, v)| *self.weight(u, v) < 0u32)
    }
}

/// The vertices that `start` reaches along the edges that `keep`, nearest first. They are marked as
/// `seen`, and those that were marked before are avoided.
pub(crate) fn breadth_first(
    neighbours: &Adjacency,
    start: usize,
    seen: &mut [bool],
    mut keep: impl FnMut(usize, usize) -> bool,
) -> Vec<usize> {
    seen[start] = true;
    let (mut reached, mut done) = (vec![start], 0);
    while let Some(&u) = reached.get(done) {
        for &v in &neighbours[u] {
            if !seen[v] && keep(u, v) {
                seen[v] = true;
                reached.push(v);
            }
        }
        done += 1;
    }
    reached
}

/// Each component breadth first from a far end, which keeps neighbours close in the list.
pub(crate) fn narrow_order(neighbours: &Adjacency) -> Vec<usize> {
    let mut seen = vec![false; neighbours.len()];
    let mut order = Vec::with_capacity(neighbours.len());
    for start in 0..neighbours.len() {
        if !seen[start] {
            let component = breadth_first(neighbours, start, &mut seen, |_, _| true);
            component.iter().for_each(|&v| seen[v] = false);
            let far = component[component.len() - 1];
            order.extend(breadth_first(neighbours, far, &mut seen, |_, _| true));
        }
    }
    order
}

/// The place of each vertex in `order`.
pub(crate) fn positions(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place);
    places
}
