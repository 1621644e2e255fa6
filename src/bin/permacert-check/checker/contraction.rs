//! The values of diagrams, by removing one vertex at a time (proofs/diagram-rounding.md).

use super::diagram::Diagram;
use super::double::UNIT;
use super::matrix::Matrix;
use super::storage::{Doubles, Rows, Storage};
use super::threads;
use super::verdict::{Audit, Result};
use super::wide::{ONE, Wide};
use std::collections::HashMap;

/// The result of a step, and whether it is transposed.
type Factor = (usize, bool);
/// An entrywise product, in sorted order.
type Product = Vec<Factor>;

/// Each result is a matrix, or a vector as one row, or a number. `f` is the fixed index.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Step {
    Base,
    /// `K_ii`.
    Loop,
    /// `Σ_k v_k`.
    Total([Product; 1]),
    /// `Σ_k v_k A_ik`.
    Apply([Product; 2]),
    /// `Σ_k v_k A_ik B_jk`.
    Chain([Product; 3]),
    /// `v_f`, and `A_if`.
    Pick([Product; 1]),
    Column([Product; 1]),
}

impl Step {
    fn inputs(&self) -> impl Iterator<Item = usize> {
        let products: &[Product] = match self {
            Self::Base | Self::Loop => &[],
            Self::Total(one) | Self::Pick(one) | Self::Column(one) => one,
            Self::Apply(two) => two,
            Self::Chain(three) => three,
        };
        products.iter().flatten().map(|factor| factor.0)
    }
}

/// Steps that several diagrams share.
pub struct Plan {
    /// Each step, and whether it depends on the fixed index.
    steps: Vec<(Step, bool)>,
    known: HashMap<Step, usize>,
    symmetric_base: bool,
    /// For each diagram: its vertices, its edges, and the numbers whose product is its value.
    outputs: Vec<(usize, usize, Vec<usize>)>,
}

/// The vertices of a diagram that are left. The diagonal holds the vertices' own vectors.
struct Remains {
    alive: Vec<usize>,
    links: Vec<Vec<Product>>,
}

/// Removes vertices with at most two neighbours from the graph; `true` if none is left.
fn reduces(mut neighbours: Vec<u32>, mut alive: u32) -> bool {
    let easy = |neighbours: &[u32], alive: u32| {
        (0..neighbours.len())
            .find(|&v| alive >> v & 1 == 1 && (neighbours[v] & alive & !(1 << v)).count_ones() <= 2)
    };
    while let Some(v) = easy(&neighbours, alive) {
        let around = neighbours[v];
        neighbours.iter_mut().enumerate().for_each(|(w, set)| *set |= around * (around >> w & 1));
        alive &= !(1 << v);
    }
    alive == 0
}

impl Remains {
    fn around(&self, v: usize) -> Vec<usize> {
        self.alive.iter().copied().filter(|&w| w != v && !self.links[w][v].is_empty()).collect()
    }

    fn join(&mut self, [v, w]: [usize; 2], factor: Factor) {
        self.links[v][w].push(factor);
        self.links[v][w].sort_unstable();
    }

    /// The step that sums over `v`, and the neighbours that index its result.
    fn removal(&self, v: usize) -> Option<(Step, Vec<usize>)> {
        let (mut around, link) = (self.around(v), |w: usize| self.links[w][v].clone());
        around.sort_by_key(|&w| &self.links[w][v]);
        let step = match around[..] {
            [] => Step::Total([link(v)]),
            [w] => Step::Apply([v, w].map(link)),
            [w, x] => Step::Chain([v, w, x].map(link)),
            _ => return None,
        };
        Some((step, around))
    }
}

impl Plan {
    pub fn new(symmetric_base: bool) -> Self {
        Self {
            steps: vec![(Step::Base, false)],
            known: HashMap::new(),
            symmetric_base,
            outputs: Vec::new(),
        }
    }

    fn intern(&mut self, step: Step) -> usize {
        *self.known.entry(step).or_insert_with_key(|step| {
            let varies = matches!(step, Step::Pick(_) | Step::Column(_))
                || step.inputs().any(|i| self.steps[i].1);
            self.steps.push((step.clone(), varies));
            self.steps.len() - 1
        })
    }

    /// Adds an output. `None` if the diagram does not reduce, even with one index fixed if it `may_fix`.
    pub fn add(&mut self, diagram: &Diagram, mut may_fix: bool) -> Option<usize> {
        let (s, own) = (diagram.size, (self.intern(Step::Loop), false));
        let factor = |v: usize, w: usize| {
            if v == w { own } else { (0, diagram.marks[v] && !self.symmetric_base) }
        };
        let links = (0..s)
            .map(|v| (0..s).map(|w| vec![factor(v, w); diagram.counts[v][w].into()]).collect());
        let (mut left, mut numbers) =
            (Remains { alive: (0..s).collect(), links: links.collect() }, Vec::new());
        while !left.alive.is_empty() {
            // Cheap steps first, then those that exist, then the simplest, which others may share.
            let rank = |step: &Step| {
                let new_product = matches!(step, Step::Chain(_)) && !self.known.contains_key(step);
                (
                    new_product,
                    step.inputs().any(|i| self.steps[i].1),
                    step.inputs().max(),
                    step.inputs().count(),
                )
            };
            let removals = left.alive.iter().filter_map(|&v| Some((v, left.removal(v)?)));
            let gone = if let Some((v, (step, around))) =
                removals.min_by_key(|(_, (step, _))| rank(step))
            {
                let symmetric = matches!(&step, Step::Chain([_, a, b]) if a == b);
                let id = self.intern(step);
                match around[..] {
                    [w] => left.join([w, w], (id, false)),
                    [w, x] => [([w, x], false), ([x, w], !symmetric)]
                        .into_iter()
                        .for_each(|(ends, flip)| left.join(ends, (id, flip))),
                    _ => numbers.push(id),
                }
                v
            } else {
                std::mem::take(&mut may_fix).then_some(())?;
                let mask = |set: &[usize]| set.iter().map(|w| 1 << w).sum::<u32>();
                let graph: Vec<_> = (0..s).map(|v| mask(&left.around(v))).collect();
                let helps = left
                    .alive
                    .iter()
                    .copied()
                    .filter(|&v| reduces(graph.clone(), mask(&left.alive) ^ 1 << v));
                let v = helps.max_by_key(|&v| graph[v].count_ones())?;
                numbers.push(self.intern(Step::Pick([left.links[v][v].clone()])));
                for w in left.around(v) {
                    let column = self.intern(Step::Column([left.links[w][v].clone()]));
                    left.join([w, w], (column, false));
                }
                v
            };
            left.alive.retain(|&v| v != gone);
        }
        self.outputs.push((s, diagram.edges(), numbers));
        Some(self.outputs.len() - 1)
    }

    /// For each step, the last one that needs it. What the fixed index leaves alone is kept for it.
    fn last_uses(&self) -> Vec<usize> {
        let mut last = vec![0; self.steps.len()];
        for (at, (step, varies)) in self.steps.iter().enumerate() {
            step.inputs().for_each(|i| {
                last[i] = last[i].max(if *varies == self.steps[i].1 { at } else { usize::MAX })
            });
        }
        last
    }

    fn cost(&self, n: usize, varying: bool) -> f64 {
        let one = |step: &Step| match step {
            Step::Chain(_) => Doubles.product_cost(n),
            Step::Apply(_) => (n * n * step.inputs().count()) as f64,
            _ => (10 * n) as f64,
        };
        let sum: f64 = self
            .steps
            .iter()
            .filter(|step| step.1 == varying)
            .map(|step| one(&step.0) + 500.0)
            .sum();
        sum * if varying { n as f64 } else { 1.0 }
    }

    /// For `count` evaluations on matrices of order `n`.
    pub fn charge(&self, n: usize, count: usize, audit: &mut Audit) -> Result<()> {
        let (last, chain) =
            (self.last_uses(), |i: &usize| matches!(self.steps[*i].0, Step::Chain(_)));
        let live = |at: usize| (0..at).filter(chain).filter(|&i| last[i] >= at).count();
        let most = (0..self.steps.len())
            .step_by(self.steps.len().div_ceil(64))
            .map(live)
            .max()
            .unwrap_or(0);
        audit.hold((8 * n * n * (most + 6) * count.min(1)) as f64)?;
        audit.charge(count as f64 * (self.cost(n, false) + self.cost(n, true)))
    }

    /// The results of the steps that depend on the index, if one is given, or else of the others.
    fn run(
        &self,
        base: &Rows<f64>,
        fixed: Option<(usize, &[Rows<f64>])>,
        last: &[usize],
    ) -> Vec<Rows<f64>> {
        let (n, mut results) = (base.len(), vec![Rows::new(); self.steps.len()]);
        let (f, constants) = fixed.unwrap_or_default();
        for (at, (step, _)) in
            self.steps.iter().enumerate().filter(|step| step.1.1 == fixed.is_some())
        {
            let result = |id: usize| match id {
                0 => base,
                _ if self.steps[id].1 == fixed.is_some() => &results[id],
                _ => &constants[id],
            };
            // Row `i` of an entrywise product, or its column `i` if `across`, times `row`.
            let line = |product: &Product, i: usize, across: bool, mut row: Vec<f64>| {
                for &(id, transposed) in product {
                    if transposed == across {
                        row.iter_mut().zip(&result(id)[i]).for_each(|(x, y)| *x *= y);
                    } else {
                        row.iter_mut().zip(result(id)).for_each(|(x, y)| *x *= y[i]);
                    }
                }
                row
            };
            let vector = |v: &Product| line(v, 0, false, vec![1.0; n]);
            let rows = |a: &Product, v: Vec<f64>| {
                threads::map(n, (n * n) as f64, |i| line(a, i, false, v.clone()))
            };
            let value = match step {
                Step::Base => continue,
                Step::Loop => vec![(0..n).map(|i| base[i][i]).collect()],
                Step::Total([v]) => vec![vec![vector(v).iter().sum()]],
                Step::Apply([v, a]) => {
                    vec![rows(a, vector(v)).iter().map(|row| row.iter().sum()).collect()]
                }
                Step::Chain([v, a, b]) => {
                    Doubles.product(&rows(a, vector(v)), &rows(b, vec![1.0; n]), a == b)
                }
                Step::Pick([v]) => vec![vec![vector(v)[f]]],
                Step::Column([a]) => vec![line(a, f, true, vec![1.0; n])],
            };
            results[at] = value;
            step.inputs().filter(|&i| last[i] == at).for_each(|i| results[i] = Rows::new());
        }
        results
    }

    /// Encloses each output on the points of `k`, and on every matrix within `delta` at each entry.
    pub fn evaluate(&self, k: &Matrix<Doubles>, delta: Wide) -> Vec<Wide> {
        let (n, last) = (k.order(), self.last_uses());
        let constants = self.run(&k.points, None, &last);
        let varies = |numbers: &[usize]| numbers.iter().any(|&i| self.steps[i].1);
        let products = |results: &[Rows<f64>], varying: bool| -> Vec<f64> {
            let number =
                |&i: &usize| if self.steps[i].1 { results[i][0][0] } else { constants[i][0][0] };
            let product = |numbers: &[usize]| {
                if varies(numbers) == varying { numbers.iter().map(number).product() } else { 0.0 }
            };
            self.outputs.iter().map(|output| product(&output.2)).collect()
        };
        let indices = if self.steps.iter().any(|step| step.1) { n } else { 0 };
        let mut parts = threads::map(indices, self.cost(n, true), |f| {
            products(&self.run(&k.points, Some((f, &constants)), &last), true)
        });
        parts.push(products(&[], false));

        // nˢ Uᵉ ((1 + ϵ)^(sn + 2e) − 1) + nˢ e (U + δ)^(e−1) δ, with e ≤ 24 and U ≥ 2⁻⁴⁰. For
        // N = sn + 2e < 2²⁰, N²ϵ < 1, so that (1 + ϵ)^N − 1 ≤ (N + 1)ϵ.
        let most = k.largest_point().max(ONE.shift(-40));
        let enclose = |(at, &(s, e, _)): (usize, &(usize, usize, _))| {
            let roundings = Wide::new(UNIT, 0.0) * (s * n + 2 * e + 1);
            let error = most.pow(e) * roundings + (most + delta).pow(e.max(1) - 1) * delta * e;
            Wide::new(parts.iter().map(|part| part[at]).sum(), 0.0)
                .widen(Wide::of(n).pow(s) * error)
        };
        self.outputs.iter().enumerate().map(enclose).collect()
    }
}
