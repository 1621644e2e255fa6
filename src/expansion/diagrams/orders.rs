//! The sums `S_j` of the diagrams of one order (`proofs/diagram-expansion.md`).

use std::sync::OnceLock;

use super::catalogue::{Diagram, Family};
use super::contraction::Contraction;
use super::split::Split;
use crate::arith::{Enclosure, Matrix, Wide, roomy_upper};
use crate::expansion::Factor;

pub(crate) const HIGHEST_ORDER: usize = 3;

/// How to evaluate `S_j`.
pub(crate) struct OrderSum {
    order: usize,
    /// Each diagram up to the order, and whether it is only bounded: then it has two outputs.
    diagrams: Vec<(&'static Diagram, bool)>,
    contraction: Contraction,
    pub splits: Vec<Split>,
}

type Entry = (Diagram, Option<Split>);

/// The connected diagrams up to the highest order, with a split for each that is not series-parallel.
pub(super) fn catalogue(factor: Factor) -> &'static [Entry] {
    static CATALOGUES: [OnceLock<Vec<Entry>>; 2] = [const { OnceLock::new() }; 2];
    CATALOGUES[factor as usize].get_or_init(|| {
        let (least_degree, most_edges) =
            (factor.vanishing_order(), factor.most_edges(HIGHEST_ORDER));
        let family = Family {
            factor,
            least_degree,
            most_edges,
            highest_order: HIGHEST_ORDER,
            loops: true,
            marked: false,
        };
        let mut diagrams = family.diagrams();
        diagrams.sort_by_key(|diagram| diagram.order);
        let split = |diagram: &Diagram| {
            (!diagram.graph.is_series_parallel()).then(|| Split::best(&diagram.graph)).flatten()
        };
        diagrams
            .into_iter()
            .map(|diagram| (split(&diagram), diagram))
            .map(|(split, diagram)| (diagram, split))
            .collect()
    })
}

impl OrderSum {
    /// Costly diagrams are summed up to the order `summed`, and bounded above it.
    pub fn get(factor: Factor, order: usize, summed: usize) -> &'static Self {
        const CHOICES: usize = HIGHEST_ORDER + 1;
        static ALL: [OnceLock<OrderSum>; 2 * CHOICES * CHOICES] =
            [const { OnceLock::new() }; 2 * CHOICES * CHOICES];
        let summed = summed.min(order);
        ALL[(factor as usize * CHOICES + order) * CHOICES + summed]
            .get_or_init(|| Self::new(factor, order, summed))
    }

    fn new(factor: Factor, order: usize, summed: usize) -> Self {
        let (mut diagrams, mut graphs, mut splits) = (Vec::new(), Vec::new(), Vec::new());
        for (diagram, split) in catalogue(factor).iter().filter(|entry| entry.0.order <= order) {
            let split = split.as_ref().filter(|_| diagram.order > summed);
            diagrams.push((diagram, split.is_some()));
            graphs.extend(split.map_or(vec![diagram.graph], |split| split.doubles().to_vec()));
            splits.extend(split.cloned());
        }
        Self { order, diagrams, contraction: Contraction::new(graphs.iter(), true), splits }
    }

    pub fn cost(&self, dimension: usize) -> f64 {
        self.contraction.cost(dimension)
    }

    /// `S_j(K)` with the bounded diagrams taken as zero, and a bound on what those add.
    pub fn at(&self, kernel: &Matrix<f64>) -> (Wide, Wide) {
        let mut values = self.contraction.values(kernel, Wide::ZERO).into_iter();
        let mut next = || values.next().unwrap_or(Wide::UNKNOWN);
        let (mut connected, mut bounded) =
            ([Wide::ZERO; HIGHEST_ORDER + 1], [Wide::ZERO; HIGHEST_ORDER + 1]);
        for &(diagram, is_bounded) in &self.diagrams {
            if is_bounded {
                let mut double = || roomy_upper(next()).magnitude();
                bounded[diagram.order] += diagram.weight.abs() * (double() * double()).sqrt();
            } else {
                connected[diagram.order] += diagram.weight * next();
            }
        }
        let [_, first, second, third] = connected;
        match self.order {
            0 => (Wide::ONE, Wide::ZERO),
            1 => (first, Wide::ZERO),
            2 => (second + first.square().scaled(-1), bounded[2].upper()),
            _ => (
                third + first * second + first.powi(3) / Wide::from(6_i64),
                (bounded[3] + first.abs() * bounded[2]).upper(),
            ),
        }
    }
}
