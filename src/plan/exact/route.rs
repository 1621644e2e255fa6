//! The ways to account for every term of a problem, and what each costs.

use malachite::Rational;
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::SignificantBits;
use serde_json::{Value, json};

use super::compose::{exactly, rounded};
use super::exponential::{Exponential, too_large, with_room};
use super::tree::Leaf;
use crate::arith::{Enclosure, Multi, Wide};
use crate::exact::planar::Planar;
use crate::exact::sums::{LARGEST_ORDER, SpinSum};
use crate::exact::sweep::{Factor, Sweep};
use crate::plan::{Finding, NotApplicable, Request};
use crate::problem::graph::Graph;
use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;

const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;
/// A route that is this cheap is not worth a search for a better one.
const NEGLIGIBLE_OPERATIONS: f64 = 1e6;
/// The most bits that a matrix may have once its denominators are cleared.
const MOST_CLEARED_BITS: f64 = 4e9;

pub(crate) struct Route {
    pub operations: f64,
    pub checking_operations: f64,
    way: Way,
}

enum Way {
    /// A permanent or a hafnian of order 0 or 1.
    Trivial,
    Exponential(Exponential),
    /// With the precision, for an Ising model.
    Sweep(Sweep, u32),
    Planar(Planar),
}

/// The cheapest route to the rational value, and the cheapest to a rounded one. An exponential sum
/// is listed even if it is beyond the budget.
#[derive(Default)]
pub(crate) struct Routes {
    pub exact: Option<Route>,
    pub rounded: Option<Route>,
}

impl From<Exponential> for Route {
    fn from(sum: Exponential) -> Self {
        Self {
            operations: sum.operations,
            checking_operations: sum.checking_operations,
            way: Way::Exponential(sum),
        }
    }
}

impl Routes {
    /// Only the route that takes no work.
    pub(super) fn trivial(graph: &Graph) -> Self {
        let is_trivial =
            graph.quantity != Quantity::Ising && graph.is_square() && graph.matrix.rows() <= 1;
        let route = Route { operations: 0.0, checking_operations: 0.0, way: Way::Trivial };
        Self { exact: is_trivial.then_some(route), rounded: None }
    }

    /// For a problem that no reduction applies to.
    pub(super) fn find(graph: &Graph, request: &Request) -> Self {
        let (quantity, matrix) = (graph.quantity, graph.matrix);
        let mut routes = Self::trivial(graph);
        if routes.exact.is_some() {
            return routes;
        }
        let fits_a_word = graph.is_square() && (1..=LARGEST_ORDER).contains(&matrix.rows());
        if fits_a_word {
            routes.rounded = Exponential::rounded(quantity, matrix).map(Route::from);
        }
        if quantity == Quantity::Ising {
            // More bits are worth any sweep within the budget.
            let bits = bits_wanted(matrix.rows(), request);
            let precise = (bits > DOUBLE_BITS)
                .then(|| sweep_within(graph, request.operations, bits))
                .flatten();
            routes.rounded =
                precise.or_else(|| or_cheaper_sweep(routes.rounded.take(), graph, request));
            return routes;
        }
        let height =
            matrix.entries().iter().map(SignificantBits::significant_bits).max().unwrap_or(0);
        let can_clear = |entries: usize| height as f64 * entries as f64 <= MOST_CLEARED_BITS;
        if fits_a_word && can_clear(matrix.entries().len()) {
            routes.exact = Exponential::exact(quantity, matrix).map(Route::from);
        }
        if cost(&routes.exact) > NEGLIGIBLE_OPERATIONS
            && can_clear(3 * graph.order())
            && let Some(planar) =
                Planar::find(graph).filter(|planar| planar.operations < cost(&routes.exact))
        {
            let Planar { operations, checking_operations, .. } = planar;
            routes.exact =
                Some(Route { operations, checking_operations, way: Way::Planar(planar) });
        }
        routes.exact = or_cheaper_sweep(routes.exact.take(), graph, request);
        routes
    }
}

fn cost(route: &Option<Route>) -> f64 {
    route.as_ref().map_or(f64::INFINITY, |route| route.operations)
}

fn or_cheaper_sweep(route: Option<Route>, graph: &Graph, request: &Request) -> Option<Route> {
    let limit = cost(&route).min(request.operations);
    (cost(&route) > NEGLIGIBLE_OPERATIONS)
        .then(|| sweep_within(graph, limit, DOUBLE_BITS))
        .flatten()
        .or(route)
}

fn sweep_within(graph: &Graph, limit: f64, bits: u32) -> Option<Route> {
    if graph.quantity == Quantity::Ising && !SpinSum::accepts(graph.matrix) {
        return None;
    }
    let sweep = Sweep::find(graph, limit, bits)?;
    Some(Route {
        operations: sweep.operations,
        checking_operations: 3.0 * sweep.operations,
        way: Way::Sweep(sweep, bits),
    })
}

/// The precision at which the room for the checker is well within the radius that is asked for.
fn bits_wanted(spins: usize, request: &Request) -> u32 {
    let needed = |eps: f64| (((spins + 32) as f64).log2() - eps.log2() + 9.5).ceil() as u32;
    request.precision.or(request.eps.map(needed)).unwrap_or(0).max(DOUBLE_BITS)
}

impl Route {
    pub fn follow(&self, leaf: &Leaf, progress: &dyn Progress) -> Result<Finding, NotApplicable> {
        let matrix = &*leaf.matrix;
        match &self.way {
            Way::Trivial => {
                let value = matrix.entries().first().map_or(Rational::ONE, Rational::clone);
                Ok(exactly(value, json!({"kind": "enumeration"}), "a single term".into()))
            }
            Way::Exponential(sum) => {
                let prepared = sum.prepare(matrix)?;
                prepared.conclude(&prepared.tally(0..prepared.sum.chunks(), progress))
            }
            Way::Sweep(sweep, bits) => {
                follow_sweep(sweep, *bits, leaf, progress).ok_or_else(|| {
                    NotApplicable("the sweep has far more states than were forecast".into())
                })
            }
            Way::Planar(planar) => {
                let Planar { rotation, arrows, order, .. } = planar;
                let witness = json!({"kind": "planar", "rotation": rotation, "arrows": arrows, "order": order});
                let value = planar.value().ok_or_else(too_large)?;
                Ok(exactly(value, witness, "Kasteleyn's Pfaffian, as the graph is planar".into()))
            }
        }
    }
}

fn follow_sweep(sweep: &Sweep, bits: u32, leaf: &Leaf, progress: &dyn Progress) -> Option<Finding> {
    let mut witness = json!({"kind": "sweep", "order": sweep.order});
    let way = format!("a sweep of the vertices, with at most {:.0} states", sweep.states);
    if leaf.quantity == Quantity::Ising {
        witness["precision"] = bits.into();
        let ends = match bits {
            DOUBLE_BITS => spins::<Wide>(sweep, &leaf.matrix, bits, progress),
            // The exponentials lose as many bits as the energies have.
            _ => spins::<Multi>(sweep, &leaf.matrix, bits + 32, progress),
        };
        return Some(rounded(with_room(ends?, leaf.order(), bits), witness, way));
    }
    if !sweep.factors.is_empty() {
        let listed = |list: &[Rational]| Value::from_iter(list.iter().map(Rational::to_string));
        let object = |Factor { weights, form }: &Factor| json!({"weights": listed(weights), "form": listed(form)});
        witness["factors"] = sweep.factors.iter().map(object).collect();
    }
    Some(exactly(sweep.matchings(progress)?, witness, way))
}

fn spins<T: Enclosure>(
    sweep: &Sweep,
    matrix: &ExactMatrix,
    bits: u32,
    progress: &dyn Progress,
) -> Option<(Rational, Rational)> {
    let half_trace = (0..matrix.rows()).map(|i| &matrix[(i, i)]).sum::<Rational>() >> 1u32;
    (sweep.spins::<T>(bits, progress)? * T::rational(&half_trace, bits).exp()).endpoints()
}

/// So many operations, as a time on one core.
pub(crate) fn duration(operations: f64) -> String {
    let seconds = operations / 1e9;
    let units = [
        ("years", 3.156e7),
        ("days", 86400.0),
        ("hours", 3600.0),
        ("minutes", 60.0),
        ("seconds", 1.0),
    ];
    match units.into_iter().find(|(_, length)| seconds >= 2.0 * length) {
        Some((unit, length)) if seconds / length > 1e6 => {
            format!("about {:.0e} {unit}", seconds / length)
        }
        Some((unit, length)) => format!("about {:.0} {unit}", seconds / length),
        None => "about a second".into(),
    }
}
