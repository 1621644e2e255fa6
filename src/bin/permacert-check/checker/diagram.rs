//! Connected diagrams, one of each isomorphism class (proofs/diagram-expansion.md).

use super::wide::{ONE, Wide};
use std::collections::BTreeMap;

pub const MAX_VERTICES: usize = 12;

/// A multigraph. An entry on the diagonal counts loops.
#[derive(Clone, Copy, Default)]
pub struct Diagram {
    pub size: usize,
    pub counts: [[u8; MAX_VERTICES]; MAX_VERTICES],
    /// Which vertices are marked as columns.
    pub marks: [bool; MAX_VERTICES],
}

/// Equal for isomorphic diagrams, and only for them.
pub type Code = Vec<u64>;

/// What to generate. Marked diagrams are bipartite.
pub struct Family {
    pub least_degree: usize,
    pub most_edges: usize,
    pub highest_order: usize,
    pub loops: bool,
    pub marked: bool,
}

impl Diagram {
    pub fn with_edge(mut self, [v, w]: [usize; 2]) -> Self {
        self.size = self.size.max(v.max(w) + 1);
        self.counts[v][w] += 1;
        self.counts[w][v] = self.counts[v][w];
        self
    }

    pub fn degree(&self, v: usize) -> usize {
        usize::from(self.counts[v].iter().sum::<u8>() + self.counts[v][v])
    }

    pub fn edges(&self) -> usize {
        (0..self.size).map(|v| self.degree(v)).sum::<usize>() / 2
    }

    /// The greatest code over all orders of the vertices, and the number of orders that reach it,
    /// which is `|Aut G|`. There must be fewer than 16 edges.
    pub fn canonical(&self) -> (Code, usize) {
        let own = |v: usize| {
            (self.degree(v) as u64) << 5
                | u64::from(self.counts[v][v] << 1 | u8::from(self.marks[v]))
        };
        let (mut code, mut orders) = (Code::new(), vec![[0; MAX_VERTICES]]);
        for place in 0..self.size {
            let (mut best, mut longer) = (0, Vec::new());
            for mut order in orders {
                for v in 0..self.size {
                    let links = order[..place]
                        .iter()
                        .fold(0, |row, &w| row << 4 | u64::from(self.counts[v][w]));
                    let row = links << 10 | own(v);
                    if row >= best && !order[..place].contains(&v) {
                        longer.truncate(if row > best { 0 } else { usize::MAX });
                        (best, order[place]) = (row, v);
                        longer.push(order);
                    }
                }
            }
            code.push(best);
            orders = longer;
        }
        (code, orders.len())
    }

    /// `w(G)`, given `κ_D/D!`.
    pub fn weight(&self, cumulants: &[Wide]) -> Wide {
        let factorial = |k: usize| (1..=k).product::<usize>();
        (0..self.size).fold(ONE / self.canonical().1, |weight, v| {
            let repeats: usize =
                self.counts[v][..=v].iter().map(|&k| factorial(k.into())).product();
            weight * cumulants[self.degree(v)] * factorial(self.degree(v))
                / (repeats << self.counts[v][v])
        })
    }
}

impl Family {
    /// Grows the diagrams one edge at a time. A connected graph with no degree below 2 can be drawn
    /// path by path, each ending on what is drawn, so that no stage has more than two leaves.
    pub fn generate(&self) -> BTreeMap<Code, Diagram> {
        let seed =
            |marked| Diagram { size: 1, marks: [marked; MAX_VERTICES], ..Diagram::default() };
        let (mut stage, mut found) = (vec![seed(false), seed(self.marked)], BTreeMap::new());
        for edges in 1..=self.most_edges {
            let mut next = BTreeMap::new();
            for old in stage {
                let ends = (0..MAX_VERTICES.min(old.size + 1))
                    .flat_map(|w| (0..old.size.min(w + 1)).map(move |v| [v, w]));
                for [v, w] in ends {
                    let mut new = old.with_edge([v, w]);
                    new.marks[w] =
                        if w == old.size { self.marked && !old.marks[v] } else { old.marks[w] };
                    let degrees = (0..new.size).map(|v| new.degree(v));
                    let missing: usize =
                        degrees.clone().map(|d| self.least_degree.saturating_sub(d)).sum();
                    if (if self.marked {
                        new.marks[v] != new.marks[w]
                    } else {
                        self.loops || v != w
                    }) && degrees.filter(|&d| d == 1).count() <= 2
                        && missing <= 2 * (self.most_edges - edges)
                        && edges <= new.size + self.highest_order
                    {
                        next.insert(new.canonical().0, (new, missing == 0));
                    }
                }
            }
            stage = next.values().map(|entry| entry.0).collect();
            found.extend(
                next.into_iter().filter(|(_, entry)| entry.1).map(|(code, entry)| (code, entry.0)),
            );
        }
        found
    }
}

/// `2A`: two copies of the edges `part`, joined at the vertices that `other` touches too.
pub fn double(part: &[[usize; 2]], other: &[[usize; 2]]) -> Diagram {
    let (mut names, mut whole) = (Vec::new(), Diagram::default());
    for (copy, edge) in
        [false, true].into_iter().flat_map(|copy| part.iter().map(move |edge| (copy, edge)))
    {
        whole = whole.with_edge(edge.map(|v| {
            let name = (v, copy && !other.as_flattened().contains(&v));
            names.extend((!names.contains(&name)).then_some(name));
            names.iter().take_while(|&&known| known != name).count()
        }));
    }
    whole
}
