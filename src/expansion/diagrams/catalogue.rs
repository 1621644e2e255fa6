//! Generates the connected diagrams and their weights (`proofs/diagram-expansion.md`).

use super::graph::{Graph, MOST_VERTICES};
use crate::arith::Wide;
use crate::expansion::Factor;

/// Which connected multigraphs to list.
#[derive(Clone, Copy)]
pub(super) struct Family {
    pub factor: Factor,
    pub least_degree: usize,
    pub most_edges: usize,
    pub highest_order: usize,
    pub loops: bool,
    /// Edges only join a row to a column.
    pub marked: bool,
}

pub(super) struct Diagram {
    pub graph: Graph,
    pub edges: usize,
    pub order: usize,
    pub weight: Wide,
}

impl Family {
    /// One diagram of each isomorphism class whose weight is not zero.
    pub fn diagrams(self) -> Vec<Diagram> {
        let cumulants = self.factor.cumulants(2 * self.most_edges);
        let mut diagrams = Vec::new();
        let mut level = vec![(Graph { size: 1, ..Graph::default() }, 1)];
        // A connected graph grows an edge at a time, connected all the way, from any vertex.
        for edges in 1..=self.most_edges {
            let grown = level.iter().flat_map(|(graph, _)| self.extensions(graph, edges));
            let mut next: Vec<_> = grown.map(|graph| graph.canonical()).collect();
            next.sort_unstable();
            next.dedup();
            level = next;
            for &(graph, symmetries) in
                level.iter().filter(|(graph, _)| self.missing_legs(graph) == [0, 0])
            {
                let weight = weight(&graph, symmetries, &cumulants);
                if !weight.is_zero() {
                    diagrams.push(Diagram { graph, edges, order: edges - graph.size, weight });
                }
            }
        }
        diagrams
    }

    /// The graphs with one more edge, `edges` in all, that may still grow into a member.
    fn extensions(self, graph: &Graph, edges: usize) -> Vec<Graph> {
        let spare = self.most_edges - edges;
        let mut all = Vec::new();
        for v in 0..graph.size {
            for w in v + usize::from(!self.loops)..MOST_VERTICES.min(graph.size + 1) {
                let mut grown = graph.with_edge(v, w);
                if self.marked && w == graph.size && !graph.is_column(v) {
                    grown.columns |= 1 << w;
                }
                let [rows, columns] = self.missing_legs(&grown);
                let fits = if self.marked {
                    grown.is_column(v) != grown.is_column(w) && rows.max(columns) <= spare
                } else {
                    rows <= 2 * spare
                };
                if fits && edges <= grown.size + self.highest_order {
                    all.push(grown);
                }
            }
        }
        all
    }

    /// How far the rows, and the columns, fall short of the least degree.
    fn missing_legs(self, graph: &Graph) -> [usize; 2] {
        let mut missing = [0, 0];
        for v in 0..graph.size {
            missing[usize::from(graph.is_column(v))] +=
                self.least_degree.saturating_sub(graph.degree(v));
        }
        missing
    }
}

fn weight(graph: &Graph, symmetries: usize, cumulants: &[Wide]) -> Wide {
    let (mut numerator, mut denominator) = (Wide::ONE, Wide::from(symmetries));
    for v in 0..graph.size {
        numerator *= cumulants[graph.degree(v)];
        for w in v..graph.size {
            let ends = if v == w { 2 } else { 1 };
            (1..=usize::from(graph.counts[v][w]))
                .for_each(|copy| denominator *= Wide::from(copy * ends));
        }
    }
    if numerator.is_zero() { numerator } else { numerator / denominator }
}
