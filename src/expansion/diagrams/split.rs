//! Splits a costly diagram for Cauchy-Schwarz (`proofs/diagram-expansion.md`, part 3).

use super::graph::Graph;

/// The edges of a diagram, in two parts.
#[derive(Clone, Debug)]
pub(crate) struct Split(pub [Vec<[usize; 2]>; 2]);

impl Split {
    /// Of the splits whose doubles are series-parallel, one that shares the fewest vertices: on
    /// entries of random sign, each vertex that is not shared gains a factor `sqrt n`.
    pub(super) fn best(graph: &Graph) -> Option<Self> {
        let edges = graph.edges();
        let split = |choice: usize| {
            let part = |side| {
                edges
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| choice >> at & 1 == side)
                    .map(|(_, &edge)| edge)
                    .collect()
            };
            Self([part(0), part(1)])
        };
        let all = (1..1 << (edges.len() - 1)).map(split);
        let cheap = all.filter(|split| split.doubles().iter().all(Graph::is_series_parallel));
        cheap.min_by_key(|split| (0..graph.size).filter(|&v| split.is_shared(v)).count())
    }

    fn is_shared(&self, v: usize) -> bool {
        self.0.iter().all(|part| part.as_flattened().contains(&v))
    }

    /// For each part, two copies joined at the shared vertices.
    pub(super) fn doubles(&self) -> [Graph; 2] {
        self.0.each_ref().map(|part| {
            let mut names = Vec::new();
            let mut name = |v: usize, copy: bool| {
                let vertex = (v, copy && !self.is_shared(v));
                names.iter().position(|&known| known == vertex).unwrap_or_else(|| {
                    names.push(vertex);
                    names.len() - 1
                })
            };
            let copies = part.iter().flat_map(|&edge| [(edge, false), (edge, true)]);
            Graph::from_edges(copies.map(|(edge, copy)| edge.map(|v| name(v, copy))))
        })
    }
}
