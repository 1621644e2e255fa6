//! The weighted graph of docs/certificate-exact.md.

use super::number::{Exact, clear, gcd};
use super::problem::{Model, Problem};
use super::threads;
use super::verdict::{Audit, Result, WORK_PER_BYTE};
use num_bigint::BigInt;
use num_traits::{One, Pow, Zero};

/// For each vertex, its neighbours in rising order, each with a weight.
pub type Adjacency<W> = Vec<Vec<(usize, W)>>;

pub struct Graph<'a> {
    pub problem: &'a Problem<'a>,
    /// In rising order.
    pub neighbours: Vec<Vec<u32>>,
}

impl<'a> Graph<'a> {
    pub fn new(problem: &'a Problem<'a>, audit: &mut Audit) -> Result<Self> {
        audit.charge(2.0 * problem.pass_cost())?;
        audit.hold((8 * problem.rows * problem.columns) as f64)?;
        let n = problem.vertices();
        let row =
            |u| (0..n).filter(|&v| !problem.weight(u, v).is_zero()).map(|v| v as u32).collect();
        Ok(Self { problem, neighbours: threads::map(n, problem.pass_cost(), row) })
    }

    pub fn around(&self, u: usize) -> impl Iterator<Item = usize> + Clone {
        self.neighbours[u].iter().map(|&v| v as usize)
    }

    /// The components that are left without the vertices `deleted`.
    pub fn components(&self, deleted: &[usize]) -> Vec<Vec<usize>> {
        let (mut seen, mut components) = (vec![false; self.neighbours.len()], Vec::new());
        deleted.iter().for_each(|&v| seen[v] = true);
        for root in 0..seen.len() {
            let (mut members, mut waiting) = (Vec::new(), vec![root]);
            while let Some(u) = waiting.pop() {
                if !std::mem::replace(&mut seen[u], true) {
                    members.push(u);
                    waiting.extend(self.around(u).filter(|&v| !seen[v]));
                }
            }
            components.extend(Some(members).filter(|members| !members.is_empty()));
        }
        components
    }

    /// Integer weights, and the factor that takes their hafnian to that of the graph, which must
    /// have an even order (proofs/reductions.md, part 3).
    pub fn integer_weights(&self, audit: &mut Audit) -> Result<(Adjacency<BigInt>, Exact)> {
        let n = self.neighbours.len();
        let later = |u| self.around(u).filter(move |&v| v > u);
        let rows = (0..n).map(|u| clear(later(u).map(|v| self.problem.weight(u, v)), audit));
        let (rows, scales): (Vec<Vec<BigInt>>, Vec<BigInt>) = rows.collect::<Result<_>>()?;
        let (mut weights, mut common) = (vec![Vec::new(); n], BigInt::ZERO);
        for (u, row) in rows.into_iter().enumerate() {
            for (v, weight) in later(u).zip(row) {
                let bits = (weight.bits() + scales[v].bits()) as f64;
                audit.charge(bits * (WORK_PER_BYTE / 4.0 + bits / 2048.0))?;
                let weight = weight * &scales[v];
                common = gcd(&common, &weight, audit)?;
                weights[u].push((v, weight.clone()));
                weights[v].push((u, weight));
            }
        }
        let common = if common.is_zero() { BigInt::one() } else { common };
        weights.iter_mut().flatten().for_each(|edge| edge.1 /= &common);
        let bits = common.bits() * n as u64 + scales.iter().map(BigInt::bits).sum::<u64>();
        audit.charge((bits as f64).powi(2) / 4096.0)?;
        Ok((weights, Exact::ratio(common.pow(n / 2), scales.iter().product())))
    }
}

impl Problem<'_> {
    pub fn weight(&self, u: usize, v: usize) -> Exact {
        match self.model {
            Model::Permanent if (u < self.rows) == (v < self.rows) => Exact::int(0),
            Model::Permanent => self.entry(u.min(v), u.max(v) - self.rows),
            _ => self.entry(u, v),
        }
    }
}
