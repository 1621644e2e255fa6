//! Runs a program in plain doubles, with the a priori bound of `proofs/diagram-rounding.md`.

use std::borrow::Cow;

use rayon::prelude::*;

use super::graph::Graph;
use super::program::{BASE, Bundle, Id, Program, Step};
use crate::arith::{Enclosure, Interval, Matrix, Wide};

/// A list of graphs, ready to be evaluated on any matrix.
pub(super) struct Contraction {
    program: Program,
    /// The vertices and edges of each graph.
    sizes: Vec<(usize, usize)>,
    /// The steps to run once, and then those to run for each fixed index.
    phases: [Vec<Scheduled>; 2],
}

struct Scheduled {
    id: Id,
    /// The results that nothing later reads.
    frees: Vec<Id>,
}

/// The results so far. A vector is one row, and a scalar one entry.
struct Results<'a> {
    base: &'a Matrix<f64>,
    own: Vec<Option<Matrix<f64>>>,
    /// Within a slice: the fixed index, and the results that do not depend on it.
    slice: Option<(usize, &'a Results<'a>)>,
}

impl Contraction {
    pub fn new<'a>(graphs: impl Iterator<Item = &'a Graph>, is_symmetric: bool) -> Self {
        let (mut program, mut sizes) = (Program::new(is_symmetric), Vec::new());
        for graph in graphs {
            program.add(graph);
            sizes.push((graph.size, graph.edge_count()));
        }
        // Backwards, the first reader met is the last to run.
        let mut is_read = vec![false; program.steps.len()];
        program.outputs.iter().flatten().for_each(|&id| is_read[id] = true);
        let mut schedule = |sliced: bool| {
            let mut phase = Vec::new();
            for (id, instruction) in program.steps.iter().enumerate().skip(1).rev() {
                if is_read[id] && instruction.is_sliced == sliced {
                    let mut frees = instruction.step.inputs();
                    frees.retain(|&input| !std::mem::replace(&mut is_read[input], true));
                    phase.push(Scheduled { id, frees });
                }
            }
            phase.reverse();
            phase
        };
        let (sliced, once) = (schedule(true), schedule(false));
        Self { program, sizes, phases: [once, sliced] }
    }

    /// About the nanoseconds that one core needs, for matrices of order `n`.
    pub fn cost(&self, n: usize) -> f64 {
        let n = n as f64;
        let of_step = |scheduled: &Scheduled| {
            let instruction = &self.program.steps[scheduled.id];
            let passes = instruction.step.inputs().len() as f64;
            let work = match instruction.step {
                Step::Product { .. } => {
                    n * if instruction.is_symmetric && n > 256.0 { 0.025 } else { 0.04 } + passes
                }
                Step::Transpose(_) => 2.0,
                Step::Image { .. } => 0.3 * passes,
                _ => 0.0,
            };
            200.0 + n * n * work
        };
        let [once, sliced] =
            self.phases.each_ref().map(|phase| phase.iter().map(of_step).sum::<f64>());
        once + n * sliced
    }

    /// Encloses the value of each graph on every matrix whose entries are within `error` of `base`.
    pub fn values(&self, base: &Matrix<f64>, error: Wide) -> Vec<Wide> {
        let n = base.rows();
        let whole = self.run(Results::new(base, &self.program, None));
        let slice = |index: usize| {
            let results = self.run(Results::new(base, &self.program, Some((index, &whole))));
            let is_sliced = |id: &&Id| self.program.steps[**id].is_sliced;
            self.program
                .outputs
                .iter()
                .flatten()
                .filter(is_sliced)
                .map(|&id| results.scalar(id))
                .collect::<Vec<_>>()
        };
        let slices: Vec<_> =
            (0..if self.phases[1].is_empty() { 0 } else { n }).into_par_iter().map(slice).collect();
        let mut sums = (0..).map(|at| slices.iter().map(|slice| slice[at]).sum::<f64>());
        let mut scalar = |&id: &Id| {
            if self.program.steps[id].is_sliced { sums.next() } else { Some(whole.scalar(id)) }
        };

        // A NaN among the entries is dropped here, but it reaches every value that reads it.
        let largest =
            Wide::point(base.entries().iter().fold(0.0, |most: f64, x| most.max(x.abs())));
        let largest = largest.max(Wide::ONE.scaled(-40));
        let enclose = |(output, &(vertices, edges)): (&Bundle, &(usize, usize))| {
            let value = Wide::point(output.iter().filter_map(&mut scalar).product());
            // (1 + eps)^N - 1 <= e^(N eps) - 1
            let rounding = Wide::from(vertices * n + 2 * edges).scaled(-53).expm1()
                * largest.powi(edges as u64);
            let perturbation = Wide::from(edges) * (largest + error).powi(edges as u64 - 1) * error;
            value.widened(Wide::from(n).powi(vertices as u64) * (rounding + perturbation))
        };
        self.program.outputs.iter().zip(&self.sizes).map(enclose).collect()
    }

    fn run<'a>(&self, mut results: Results<'a>) -> Results<'a> {
        for Scheduled { id, frees } in &self.phases[usize::from(results.slice.is_some())] {
            let instruction = &self.program.steps[*id];
            results.own[*id] = Some(results.compute(&instruction.step, instruction.is_symmetric));
            frees.iter().for_each(|&input| results.own[input] = None);
        }
        results
    }
}

impl<'a> Results<'a> {
    fn new(base: &'a Matrix<f64>, program: &Program, slice: Option<(usize, &'a Self)>) -> Self {
        Self { base, own: vec![None; program.steps.len()], slice }
    }

    fn get(&self, id: Id) -> &Matrix<f64> {
        match (&self.own[id], self.slice) {
            _ if id == BASE => self.base,
            (Some(result), _) => result,
            (None, Some((_, whole))) => whole.get(id),
            (None, None) => unreachable!("a result is freed after its last reader"),
        }
    }

    fn scalar(&self, id: Id) -> f64 {
        self.get(id)[(0, 0)]
    }

    /// Multiplies `target` by row `i` of each of the results.
    fn multiply_rows(&self, target: &mut [f64], bundle: &[Id], i: usize) {
        for &id in bundle {
            target.iter_mut().zip(self.get(id).row(i)).for_each(|(x, y)| *x *= y);
        }
    }

    fn row(&self, bundle: &[Id], i: usize) -> Vec<f64> {
        let mut row = vec![1.0; self.base.rows()];
        self.multiply_rows(&mut row, bundle, i);
        row
    }

    /// The entrywise product of the matrices, times the weights on its columns.
    fn weighted(&self, matrices: &[Id], weights: &[Id]) -> Cow<'_, Matrix<f64>> {
        if let ([single], []) = (matrices, weights) {
            return Cow::Borrowed(self.get(*single));
        }
        let (n, weights) = (self.base.rows(), self.row(weights, 0));
        let mut entries = vec![0.0; n * n];
        entries.par_chunks_mut(n).with_min_len(256).enumerate().for_each(|(i, row)| {
            row.copy_from_slice(&weights);
            self.multiply_rows(row, matrices, i);
        });
        Cow::Owned(Matrix::from_vec(n, n, entries))
    }

    fn compute(&self, step: &Step, is_symmetric: bool) -> Matrix<f64> {
        let (n, fixed) = (self.base.rows(), self.slice.map_or(0, |slice| slice.0));
        let vector = |entries: Vec<f64>| Matrix::from_vec(1, entries.len(), entries);
        match step {
            Step::Base => self.base.clone(),
            Step::Transpose(id) => self.get(*id).transposed(),
            Step::Product { left, weights, right } => {
                let multiply =
                    if is_symmetric { Interval::symmetric_product } else { Interval::product };
                let (product, error) =
                    multiply(&self.weighted(left, weights), &self.weighted(right, &[]), 53);
                // An overflow must reach the value, where it makes the enclosure unknown.
                if error.is_known() { product } else { product.map(|_| f64::NAN) }
            }
            Step::Diagonal => vector((0..n).map(|i| self.base[(i, i)]).collect()),
            Step::Image { matrices, weights } => {
                let weights = self.row(weights, 0);
                let entry = |row: &mut Vec<f64>, i: usize| {
                    row.clone_from(&weights);
                    self.multiply_rows(row, matrices, i);
                    sum(row)
                };
                vector((0..n).into_par_iter().with_min_len(256).map_init(Vec::new, entry).collect())
            }
            Step::Total(weights) => vector(vec![sum(&self.row(weights, 0))]),
            Step::Row(matrices) => vector(self.row(matrices, fixed)),
            Step::Fixed { weights, totals } => {
                let weights = weights.iter().map(|&id| self.get(id)[(0, fixed)]);
                vector(vec![weights.chain(totals.iter().map(|&id| self.scalar(id))).product()])
            }
        }
    }
}

/// Eight running sums, so that the loop vectorises.
fn sum(terms: &[f64]) -> f64 {
    let (chunks, rest) = terms.as_chunks::<8>();
    let lanes = chunks
        .iter()
        .fold([0.0; 8], |lanes, chunk| std::array::from_fn(|lane| lanes[lane] + chunk[lane]));
    lanes.iter().chain(rest).sum()
}
