//! Degree by degree, bounds on the omitted and on the retained terms (`proofs/majorant.md`).

use rayon::prelude::*;

use super::Survey;
use super::diagrams::{Coarse, Detailed};
use super::entries::{EXPONENTS, EdgeSeries, MAXIMUM};
use super::series::Series;
use crate::arith::{Wide, roomy_upper};

pub(crate) struct Majorant {
    /// `O_k >= |m_k - m_(k,R)|`, up to the split degree.
    pub omitted: Vec<Wide>,
    /// `I_k >= |m_(k,R)|`.
    pub retained: Vec<Wide>,
    /// The part of `O_k` that comes from the coarse tables, for the planner.
    pub coarse: Vec<Wide>,
    pub detailed_edges: usize,
}

impl Majorant {
    /// Graphs of up to `detailed_edges` edges get power means, and true loops and sides.
    pub fn new(survey: &Survey, cutoff: usize, degree: usize, detailed_edges: usize) -> Self {
        let (model, edges) = (survey.model(), detailed_edges.min(degree));
        let caps = EXPONENTS.into_iter().chain([usize::MAX]).collect::<Vec<_>>();
        let mut tables = vec![Detailed::zero(edges)];
        tables.par_extend(caps.into_par_iter().map(|cap| Detailed::new(model, cutoff, edges, cap)));
        let class = |p: usize| {
            evaluate(&tables[p + 1].minus(&tables[p]), &survey.entries.series(p, degree))
        };
        let (mut omitted, mut retained) = (Series::zero(degree), Series::zero(degree));
        for class in (0..=MAXIMUM).into_par_iter().map(class).collect::<Vec<_>>() {
            omitted.add_multiple(Wide::ONE, &class);
        }

        let mut many_edges = Series::zero(degree);
        let (coarse, largest) =
            (Coarse::new(model, cutoff, degree), survey.entries.largest(degree));
        let mut power = Series::one(degree);
        for e in 0..=degree {
            retained.add_multiple(coarse.retained[e], &power);
            if e > edges {
                many_edges.add_multiple(coarse.omitted[e], &power);
            }
            power = power.times(&largest);
        }

        omitted.add_multiple(Wide::ONE, &many_edges);

        let determinant = Series::from_power_sums(&survey.spectrum.half_traces(degree));
        let finish =
            |series: Series| determinant.times(&series).0.into_iter().map(roomy_upper).collect();
        Self {
            omitted: finish(omitted),
            retained: finish(retained),
            coarse: finish(many_edges),
            detailed_edges: edges,
        }
    }

    pub fn split_degree(&self) -> usize {
        self.omitted.len() - 1
    }
}

/// Puts the series into a table, by Horner's rule in `d - c` and in `b`.
fn evaluate(table: &Detailed, edges: &EdgeSeries) -> Series {
    let degree = edges.within.0.len() - 1;
    let powers =
        std::iter::successors(Some(Series::one(degree)), |power| Some(power.times(&edges.within)));
    let powers: Vec<_> = powers.take(table.0.len()).collect();
    let mut marked = edges.diagonal.clone();
    marked.add_multiple(-Wide::ONE, &edges.within);

    let mut total = Series::zero(degree);
    for by_crossings in table.0.iter().rev() {
        let mut part = Series::zero(degree);
        for weights in by_crossings.iter().rev() {
            part = part.times(&edges.between);
            weights
                .iter()
                .zip(&powers)
                .for_each(|(&weight, power)| part.add_multiple(weight, power));
        }
        total = total.times(&marked);
        total.add_multiple(Wide::ONE, &part);
    }
    total
}
