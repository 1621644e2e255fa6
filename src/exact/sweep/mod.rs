//! One dynamic programme for every structure that keeps the cuts of some vertex order simple: small
//! path width, repeated rows, staircases, low rank, and sums of those (`proofs/sweep.md`).

mod factors;
mod fingerprint;
mod forecast;
mod layout;
mod matchings;
mod orders;
mod spins;

use fastrand::Rng;
use malachite::Rational;

use crate::arith::Enclosure;
use crate::problem::Quantity;
use crate::problem::graph::Graph;
use crate::progress::Progress;
use fingerprint::{FactorPrints, Prints};
use forecast::{Forecast, forecast};
use layout::Layout;

pub(crate) use factors::Factor;

/// The certificate's limit, and about a gigabyte.
const MOST_STATES: f64 = (1 << 24) as f64;
const MOST_WORDS: f64 = 1.2e8;
/// An order that misses the limit by less than this factor is worth improving.
const HOPE: f64 = 1e4;
/// The share of the limit that improving an order may take.
const SEARCH_SHARE: f64 = 0.1;
/// The search reports no progress, so it must be short at any limit.
const LONGEST_SEARCH: f64 = 2e9;
/// If so many trials for each vertex gain nothing at all, every order is likely as dear.
const FUTILE_TRIALS: f64 = 4.0;

pub(crate) struct Sweep {
    pub order: Vec<usize>,
    pub factors: Vec<Factor>,
    /// A bound on the number of states at one step.
    pub states: f64,
    pub operations: f64,
    layout: Layout,
}

impl Sweep {
    /// The cheapest sweep that is found, if it takes at most `limit` operations. An Ising model is
    /// costed at `bits` of precision.
    pub fn find(graph: &Graph, limit: f64, bits: u32) -> Option<Self> {
        let prints = Prints::new(graph);
        let is_ising = graph.quantity == Quantity::Ising;
        let least_cost = |forecast: &Forecast| match is_ising {
            true => spins::operations(forecast, bits),
            false => matchings::operations(forecast, 0.0, 1.0),
        };
        let mut best = None;
        let mut bar = limit * HOPE;
        for (factors, orders) in orders::candidates(graph, &prints) {
            let factor_prints: Vec<_> = factors.iter().map(FactorPrints::new).collect();
            for order in orders {
                let within_bar = |so_far: &Forecast| least_cost(so_far) < bar;
                if let Some(found) = forecast(&prints, &factor_prints, &order, within_bar) {
                    bar = least_cost(&found);
                    best = Some((order, factors.clone(), found));
                }
            }
        }
        let (mut order, factors, mut found) = best?;

        // Move a few neighbouring vertices at a time, and keep what is no worse.
        let factor_prints: Vec<_> = factors.iter().map(FactorPrints::new).collect();
        let (size, mut rng) = (order.len(), Rng::with_seed(0));
        let trial_cost = 30.0 * (size * size) as f64 + 300.0 * size as f64 + 1e3;
        let (mut spent, first_cost) = (0.0, bar);
        while size > 2
            && spent + trial_cost < (SEARCH_SHARE * limit.min(bar)).min(LONGEST_SEARCH)
            && (bar < first_cost || spent < FUTILE_TRIALS * size as f64 * trial_cost)
            && SEARCH_SHARE * limit > trial_cost * size as f64
        {
            spent += trial_cost;
            let trial = orders::disturbed(&order, &mut rng);
            let no_worse = |so_far: &Forecast| least_cost(so_far) <= bar;
            if let Some(better) = forecast(&prints, &factor_prints, &trial, no_worse) {
                (order, bar, found) = (trial, least_cost(&better), better);
            }
        }
        if bar > limit || found.states > MOST_STATES {
            return None;
        }

        let layout = Layout::new(graph, &order, &factors);
        let (operations, words) = if is_ising {
            (bar, spins::words(&found, bits))
        } else {
            let (value_words, weight_words) = layout.words();
            let operations = matchings::operations(&found, value_words, weight_words);
            (operations, 2.0 * found.states * (value_words + 8.0))
        };
        let sweep = Self { order, factors, states: found.states, operations, layout };
        (operations <= limit && words <= MOST_WORDS).then_some(sweep)
    }

    /// The permanent or the hafnian. `None` if there are far more states than were forecast.
    pub fn matchings(&self, progress: &dyn Progress) -> Option<Rational> {
        matchings::run(&self.layout, (4.0 * self.states) as usize, progress)
    }

    /// The Ising partition function without its diagonal. `None` likewise.
    pub fn spins<T: Enclosure>(&self, bits: u32, progress: &dyn Progress) -> Option<T> {
        spins::run(&self.layout, bits, (4.0 * self.states) as usize, progress)
    }
}

#[cfg(test)]
mod tests;
