//! Degree by degree, bounds on the omitted and on the retained terms (`proofs/majorant.md`).

use std::ops::RangeInclusive;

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

/// The degree cap of each class of graphs.
const CAPS: [usize; MAXIMUM + 1] =
    [EXPONENTS[0], EXPONENTS[1], EXPONENTS[2], EXPONENTS[3], usize::MAX];

impl Majorant {
    /// Graphs of up to `detailed_edges` edges get power means, and true loops and sides.
    pub fn new(survey: &Survey, cutoff: usize, degree: usize, detailed_edges: usize) -> Self {
        Self::of_sets(survey, cutoff, degree, 0..=detailed_edges.min(degree))
    }

    /// For the diagrams above `order`, with the majorant `I^j` of each order up to it
    /// (`proofs/diagram-majorant.md`).
    pub fn above_order(
        survey: &Survey,
        order: usize,
        degree: usize,
        detailed_edges: usize,
    ) -> (Self, Vec<Vec<Wide>>) {
        let (model, few) = (survey.model(), survey.model().factor().most_edges(order));
        let tables = CAPS.map(|cap| Detailed::by_vertices(model, few, cap));
        let of_orders = |counts: &(dyn Fn(usize) -> bool + Sync)| {
            let select = |by_vertices: &Vec<Detailed>| {
                let mut table = Detailed::zero(few);
                for (s, part) in by_vertices.iter().enumerate() {
                    table.add(part, |e| indicator(e >= s && counts(e - s)));
                }
                table
            };
            let edges = |p| survey.entries.series(p, degree).keeping_diagonal(p, model.order);
            finish(survey, &by_classes(&tables.each_ref().map(select), edges))
        };
        let by_order: Vec<_> = (0..=order).map(|j| of_orders(&|other| other == j)).collect();
        let mut majorant =
            Self::of_sets(survey, 1, degree, few + 1..=detailed_edges.min(degree).max(few));
        majorant
            .omitted
            .iter_mut()
            .zip(of_orders(&|other| other > order))
            .for_each(|(sum, more)| *sum += more);
        majorant.retained =
            (0..=degree).map(|k| by_order.iter().map(|bounds| bounds[k]).sum()).collect();
        (majorant, by_order)
    }

    /// Leaves out of `omitted` the graphs with fewer edges than the `detailed` ones.
    fn of_sets(
        survey: &Survey,
        cutoff: usize,
        degree: usize,
        detailed: RangeInclusive<usize>,
    ) -> Self {
        let (model, edges) = (survey.model(), *detailed.end());
        let table = |cap| {
            let mut table = Detailed::zero(edges);
            table.add(&Detailed::new(model, cutoff, edges, cap), |e| {
                indicator(detailed.contains(&e))
            });
            table
        };
        let tables: Vec<_> = CAPS.into_par_iter().map(table).collect();
        let mut omitted = by_classes(&tables, |p| survey.entries.series(p, degree));

        let (coarse, largest) =
            (Coarse::new(model, cutoff, degree), survey.entries.largest(degree));
        let (mut retained, mut many_edges) = (Series::zero(degree), Series::zero(degree));
        let mut power = Series::one(degree);
        for e in 0..=degree {
            retained.add_multiple(coarse.retained[e], &power);
            if e > edges {
                many_edges.add_multiple(coarse.omitted[e], &power);
            }
            power = power.times(&largest);
        }
        omitted.add_multiple(Wide::ONE, &many_edges);
        let [omitted, retained, coarse] =
            [omitted, retained, many_edges].map(|series| finish(survey, &series));
        Self { omitted, retained, coarse, detailed_edges: edges }
    }

    pub fn split_degree(&self) -> usize {
        self.omitted.len() - 1
    }
}

fn indicator(holds: bool) -> Wide {
    if holds { Wide::ONE } else { Wide::ZERO }
}

/// Multiplies by `Delta`, and takes upper bounds.
fn finish(survey: &Survey, series: &Series) -> Vec<Wide> {
    survey
        .determinant_majorant(series.0.len() - 1)
        .times(series)
        .0
        .into_iter()
        .map(roomy_upper)
        .collect()
}

/// `V`: each class of graphs, the table at its cap less that at the cap before, at its own means.
fn by_classes(tables: &[Detailed], edges: impl Fn(usize) -> EdgeSeries + Sync) -> Series {
    let class = |p: usize| {
        let mut table = tables[p].clone();
        if p > 0 {
            table.add(&tables[p - 1], |_| -Wide::ONE);
        }
        evaluate(&table, &edges(p))
    };
    let mut classes: Vec<_> = (0..=MAXIMUM).into_par_iter().map(class).collect();
    let mut total = classes.swap_remove(0);
    classes.iter().for_each(|class| total.add_multiple(Wide::ONE, class));
    total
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
