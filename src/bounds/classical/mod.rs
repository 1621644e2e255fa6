//! Classical inequalities, for the inputs that nothing sharper covers.

mod ising;
mod matchings;
mod scaled;
mod transport;

use serde_json::{Map, Value};

use crate::arith::{Enclosure, Wide};
use crate::problem::Quantity;
use crate::problem::graph::Graph;

pub(crate) use matchings::soules;
pub(crate) use scaled::Scaled;

/// One end of an enclosure, and the name of the theorem behind it.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub value: Wide,
    pub theorem: &'static str,
}

/// The best bounds found, with room for the checker.
pub(crate) struct Classical {
    pub lower: Bound,
    pub upper: Bound,
    pub witness: Map<String, Value>,
}

/// For a problem that no exact reduction applies to. `sweeps` limits the iterations of each search.
pub(crate) fn enclose(graph: &Graph, sweeps: usize) -> Classical {
    let mut best = Classical {
        lower: Bound { value: Wide::ZERO, theorem: "no negative term" },
        upper: Bound { value: Wide::UNKNOWN, theorem: "none" },
        witness: Map::from_iter([("kind".into(), "classical".into())]),
    };
    match graph.quantity {
        Quantity::Ising => ising::improve(&mut best, graph, sweeps),
        _ => matchings::improve(&mut best, graph, sweeps),
    }
    best
}

/// The room that `docs/certificate-exact.md` leaves in a logarithm.
fn with_room(logarithm: Wide, graph: &Graph) -> Wide {
    logarithm.widened((Wide::from(graph.order().max(1)) + logarithm.abs()).scaled(-30))
}

impl Classical {
    /// Takes a lower bound, given by its logarithm, if it is better. Tells whether it was.
    fn raise(&mut self, graph: &Graph, logarithm: Wide, theorem: &'static str) -> bool {
        let value = with_room(logarithm, graph).lower().exp().lower();
        let is_better = self.lower.value.is_below(value);
        if is_better {
            self.lower = Bound { value, theorem };
        }
        is_better
    }

    /// Takes an upper bound likewise.
    fn cut(&mut self, graph: &Graph, logarithm: Wide, theorem: &'static str) -> bool {
        let value = with_room(logarithm, graph).upper().exp().upper();
        let is_first = value.is_known() && !self.upper.value.is_known();
        let is_better = is_first || value.is_below(self.upper.value);
        if is_better {
            self.upper = Bound { value, theorem };
        }
        is_better
    }

    fn record(&mut self, key: &str, value: impl Into<Value>) {
        self.witness.insert(key.into(), value.into());
    }
}

#[cfg(test)]
mod tests;
