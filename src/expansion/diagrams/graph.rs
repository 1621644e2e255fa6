//! Small multigraphs, their canonical form and their symmetries.

pub(super) const MOST_VERTICES: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Graph {
    pub size: usize,
    /// The vertices that are marked as columns, as bits.
    pub columns: u16,
    /// The number of edges between two vertices, and of loops on the diagonal.
    pub counts: [[u8; MOST_VERTICES]; MOST_VERTICES],
}

/// A label for each vertex that depends on its place in the graph and not on its number.
type Colours = [u64; MOST_VERTICES];

impl Graph {
    pub fn from_edges(edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        edges.into_iter().fold(Self::default(), |graph, [v, w]| graph.with_edge(v, w))
    }

    pub fn with_edge(mut self, v: usize, w: usize) -> Self {
        self.size = self.size.max(v.max(w) + 1);
        self.counts[v][w] += 1;
        self.counts[w][v] = self.counts[v][w];
        self
    }

    pub fn edges(&self) -> Vec<[usize; 2]> {
        let pairs = (0..self.size).flat_map(|v| (v..self.size).map(move |w| [v, w]));
        pairs.flat_map(|[v, w]| std::iter::repeat_n([v, w], self.counts[v][w].into())).collect()
    }

    pub fn degree(&self, v: usize) -> usize {
        usize::from(self.counts[v].iter().sum::<u8>() + self.counts[v][v])
    }

    pub fn edge_count(&self) -> usize {
        (0..self.size).map(|v| self.degree(v)).sum::<usize>() / 2
    }

    pub fn is_column(&self, v: usize) -> bool {
        self.columns >> v & 1 == 1
    }

    /// Whether removing vertices with at most two neighbours, and joining those, leaves nothing.
    pub fn is_series_parallel(&self) -> bool {
        let neighbours = |v: usize| {
            (0..self.size).filter(|&w| w != v && self.counts[v][w] > 0).map(|w| 1 << w).sum()
        };
        reduces((0..self.size).map(neighbours).collect())
    }

    /// The one representative of the isomorphism class, and the number of automorphisms.
    pub fn canonical(&self) -> (Self, usize) {
        let mut best = (*self, 0);
        let start = |v: usize| mix(u64::from(self.is_column(v)) + 2 * u64::from(self.counts[v][v]));
        self.search(std::array::from_fn(start), &mut best);
        best
    }

    /// Singles out each vertex of a tied class in turn. The automorphisms permute the leaves of this
    /// tree freely, so as many leaves give the least graph as there are automorphisms.
    fn search(&self, mut colours: Colours, best: &mut (Self, usize)) {
        let mut order = self.refine(&mut colours);
        order.sort_by_key(|&v| colours[v]);
        if let Some(tie) = order.windows(2).find(|pair| colours[pair[0]] == colours[pair[1]]) {
            for &v in order.iter().filter(|&&v| colours[v] == colours[tie[0]]) {
                let mut singled_out = colours;
                singled_out[v] = mix(colours[v]);
                self.search(singled_out, best);
            }
            return;
        }
        let mut renamed = Self { size: self.size, ..Self::default() };
        for (new, &old) in order.iter().enumerate() {
            renamed.columns |= u16::from(self.is_column(old)) << new;
            order
                .iter()
                .enumerate()
                .for_each(|(other, &w)| renamed.counts[new][other] = self.counts[old][w]);
        }
        if best.1 == 0 || renamed < best.0 {
            *best = (renamed, 0);
        }
        best.1 += usize::from(renamed == best.0);
    }

    /// Mixes each colour with its neighbours' until no class splits, and returns the vertices.
    fn refine(&self, colours: &mut Colours) -> Vec<usize> {
        let classes = |colours: &Colours| {
            (0..self.size).filter(|&v| !colours[..v].contains(&colours[v])).count()
        };
        let mut before = 0;
        while before < self.size && classes(colours) > before {
            before = classes(colours);
            let old = *colours;
            for (colour, counts) in colours.iter_mut().zip(&self.counts).take(self.size) {
                let around = old.iter().zip(counts).filter(|(_, count)| **count > 0);
                *colour = mix(around.fold(*colour, |sum, (other, &count)| {
                    sum.wrapping_add(mix(other ^ u64::from(count)))
                }));
            }
        }
        (0..self.size).collect()
    }
}

/// [`Graph::is_series_parallel`], for the sets of neighbours as bits.
pub(super) fn reduces(mut neighbours: Vec<u16>) -> bool {
    while let Some(v) = neighbours.iter().position(|set| matches!(set.count_ones(), 1 | 2)) {
        let around = std::mem::take(&mut neighbours[v]);
        for (w, set) in neighbours.iter_mut().enumerate().filter(|(w, _)| around >> w & 1 == 1) {
            *set = (*set | around) & !(1 << v | 1 << w);
        }
    }
    neighbours.iter().all(|&set| set == 0)
}

fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 31).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ value >> 29).wrapping_mul(0xd134_2543_de82_ef95)
}
