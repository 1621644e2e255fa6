//! Compiles diagrams into matrix and entrywise products, each computed once.

use std::collections::HashMap;

use super::graph::{Graph, reduces};

/// The place of a step in [`Program::steps`].
pub(super) type Id = usize;
/// An entrywise product of results, in increasing order. An empty one is all ones.
pub(super) type Bundle = Vec<Id>;

pub(super) const BASE: Id = 0;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// The matrix on each edge.
    Base,
    Transpose(Id),
    /// `left * diag(weights) * right`.
    Product {
        left: Bundle,
        weights: Bundle,
        right: Bundle,
    },
    /// The diagonal of the base.
    Diagonal,
    /// `matrices * weights`.
    Image {
        matrices: Bundle,
        weights: Bundle,
    },
    /// The sum of a vector.
    Total(Bundle),
    /// The row at the fixed index.
    Row(Bundle),
    /// The sum over the fixed index of its weight times the totals.
    Fixed {
        weights: Bundle,
        totals: Bundle,
    },
}

pub(super) struct Instruction {
    pub step: Step,
    pub is_symmetric: bool,
    /// Whether the result depends on the fixed index.
    pub is_sliced: bool,
    /// The edges that it stands for.
    edges: usize,
}

pub(super) struct Program {
    pub steps: Vec<Instruction>,
    known: HashMap<Step, Id>,
    /// For each graph, the scalars whose product is its value.
    pub outputs: Vec<Bundle>,
}

/// What is left of a graph.
struct Remainder {
    /// The vectors on each vertex that is still there.
    weights: Vec<Option<Bundle>>,
    /// The matrices from one vertex to another.
    between: Vec<Vec<Bundle>>,
}

impl Step {
    pub fn inputs(&self) -> Vec<Id> {
        match self {
            Self::Base | Self::Diagonal => Vec::new(),
            Self::Transpose(id) => vec![*id],
            Self::Product { left, weights, right } => [&left[..], weights, right].concat(),
            Self::Image { matrices: first, weights } | Self::Fixed { weights, totals: first } => {
                [&first[..], weights].concat()
            }
            Self::Total(all) | Self::Row(all) => all.clone(),
        }
    }
}

impl Remainder {
    fn neighbours(&self, v: usize) -> Vec<usize> {
        (0..self.weights.len()).filter(|&w| !self.between[v][w].is_empty()).collect()
    }

    fn vertices(&self) -> Vec<usize> {
        (0..self.weights.len()).filter(|&v| self.weights[v].is_some()).collect()
    }

    /// Takes a vertex out, and returns its weights.
    fn remove(&mut self, v: usize) -> Bundle {
        for w in 0..self.weights.len() {
            self.between[v][w].clear();
            self.between[w][v].clear();
        }
        self.weights[v].take().unwrap_or_default()
    }

    fn weigh(&mut self, v: usize, vector: Id) {
        insert(self.weights[v].get_or_insert_default(), vector);
    }

    fn reduces_without(&self, fixed: usize) -> bool {
        let others = |v: usize| {
            self.neighbours(v)
                .into_iter()
                .filter(|&w| v != fixed && w != fixed)
                .map(|w| 1 << w)
                .sum()
        };
        reduces((0..self.weights.len()).map(others).collect())
    }
}

fn insert(bundle: &mut Bundle, id: Id) {
    bundle.insert(bundle.partition_point(|&other| other < id), id);
}

impl Program {
    /// A base that is not symmetric runs from the rows of a marked graph to its columns.
    pub fn new(is_symmetric: bool) -> Self {
        let base = Instruction { step: Step::Base, is_symmetric, is_sliced: false, edges: 1 };
        Self { steps: vec![base], known: HashMap::new(), outputs: Vec::new() }
    }

    /// Adds an output. The graph must be series-parallel once one vertex is left out.
    pub fn add(&mut self, graph: &Graph) {
        let (size, transpose, diagonal) =
            (graph.size, self.transpose(BASE), self.intern(Step::Diagonal));
        let edges = |v: usize, w: usize| {
            vec![
                if graph.is_column(v) { transpose } else { BASE };
                if v == w { 0 } else { graph.counts[v][w].into() }
            ]
        };
        let mut rest = Remainder {
            weights: (0..size).map(|v| Some(vec![diagonal; graph.counts[v][v].into()])).collect(),
            between: (0..size).map(|v| (0..size).map(|w| edges(v, w)).collect()).collect(),
        };
        let mut output = self.reduce(&mut rest);
        if !rest.vertices().is_empty() {
            let choices = rest.vertices().into_iter().filter(|&v| rest.reduces_without(v));
            let fixed = choices
                .max_by_key(|&v| rest.neighbours(v).len())
                .expect("one fixed index is enough");
            for w in rest.neighbours(fixed) {
                let row = self.intern(Step::Row(rest.between[fixed][w].clone()));
                rest.weigh(w, row);
            }
            let (weights, totals) = (rest.remove(fixed), self.reduce(&mut rest));
            output.push(self.intern(Step::Fixed { weights, totals }));
        }
        self.outputs.push(output);
    }

    /// Sums out vertices with at most two neighbours, cheapest first, and returns the totals of the
    /// components that vanish.
    fn reduce(&mut self, rest: &mut Remainder) -> Bundle {
        let mut totals = Bundle::new();
        loop {
            let removable = rest.vertices().into_iter().filter(|&v| rest.neighbours(v).len() <= 2);
            let Some((_, v)) = removable.map(|v| (self.price(rest, v), v)).min() else {
                return totals;
            };
            match rest.neighbours(v)[..] {
                [u, w] => {
                    let (left, right) = (rest.between[u][v].clone(), rest.between[v][w].clone());
                    let (back_left, back_right) =
                        (rest.between[w][v].clone(), rest.between[v][u].clone());
                    let weights = rest.remove(v);
                    let forth = Step::Product { left, weights: weights.clone(), right };
                    let product = self.product(
                        forth,
                        Step::Product { left: back_left, weights, right: back_right },
                    );
                    insert(&mut rest.between[u][w], product);
                    insert(&mut rest.between[w][u], self.transpose(product));
                }
                [u] => {
                    let matrices = rest.between[u][v].clone();
                    let image = self.intern(Step::Image { matrices, weights: rest.remove(v) });
                    rest.weigh(u, image);
                }
                _ => insert(&mut totals, self.intern(Step::Total(rest.remove(v)))),
            }
        }
    }

    /// Ranks the removal of a vertex: free or known steps first, then small products, which other
    /// diagrams are likeliest to share.
    fn price(&self, rest: &Remainder, v: usize) -> (bool, bool, usize) {
        let [u, w] = rest.neighbours(v)[..] else { return (false, false, 0) };
        let through = |from: usize, to: usize| Step::Product {
            left: rest.between[from][v].clone(),
            weights: rest.weights[v].clone().unwrap_or_default(),
            right: rest.between[v][to].clone(),
        };
        let (forth, back) = (through(u, w), through(w, u));
        let is_new = !self.known.contains_key(&forth) && !self.known.contains_key(&back);
        let inputs = || forth.inputs().into_iter().map(|id| &self.steps[id]);
        let size =
            2 * inputs().map(|input| input.edges).sum::<usize>() + usize::from(forth != back);
        (is_new, is_new && inputs().any(|input| input.is_sliced), size)
    }

    /// `back` is the transpose of `forth`.
    fn product(&mut self, forth: Step, back: Step) -> Id {
        if let Some(&known) = self.known.get(&back) {
            return self.transpose(known);
        }
        let is_symmetric = forth == back;
        let id = self.intern(forth);
        self.steps[id].is_symmetric = is_symmetric;
        id
    }

    fn transpose(&mut self, id: Id) -> Id {
        match self.steps[id] {
            Instruction { is_symmetric: true, .. } => id,
            Instruction { step: Step::Transpose(original), .. } => original,
            _ => self.intern(Step::Transpose(id)),
        }
    }

    fn intern(&mut self, step: Step) -> Id {
        if let Some(&id) = self.known.get(&step) {
            return id;
        }
        let inputs = || step.inputs().into_iter().map(|id| &self.steps[id]);
        let is_sliced = matches!(step, Step::Row(_)) || inputs().any(|input| input.is_sliced);
        let edges = inputs().map(|input| input.edges).sum::<usize>().max(1);
        self.known.insert(step.clone(), self.steps.len());
        self.steps.push(Instruction { step, is_symmetric: false, is_sliced, edges });
        self.steps.len() - 1
    }
}
