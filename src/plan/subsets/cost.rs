//! The cost of a plan, in operations of about a nanosecond.

use super::Precision;
use crate::arith::Interval;
use crate::expansion::{Factor, LARGEST_SET, Model, Resolvent, subset_count};
use crate::plan::NotApplicable;
use crate::plan::{Arithmetic, Request};

/// A cutoff, precision or rule that the caller forces may pass the budget by this factor.
const FORCED_ALLOWANCE: f64 = 100.0;
const TYPICAL_NODES: usize = 16;
/// Choosing a node and finding its weight, which is most of its cost for a small matrix.
const NODE_WEIGHT: f64 = 1e5;

pub(super) struct Costs {
    model: Model,
    pub precision: Precision,
    /// One interval operation.
    scalar: f64,
    /// One matrix product.
    product: f64,
}

impl Costs {
    pub fn new(model: Model, precision: Precision) -> Self {
        let size = (f64::from(precision.bits) / 128.0).max(1.0).powf(1.3);
        let (scalar, multiply_add) = match precision.arithmetic {
            Arithmetic::Auto | Arithmetic::Double => (3.0, 0.04),
            Arithmetic::Inari => (20.0, 15.0),
            Arithmetic::Malachite => (500.0 * size, 30.0 * size),
            Arithmetic::Mpfr => (400.0 * size, 400.0 * size),
        };
        let order = model.order as f64;
        Self {
            model,
            precision,
            scalar,
            product: order * order * (order * multiply_add + 2.0 * scalar),
        }
    }

    /// The scaling, the spectrum, the powers and the traces.
    pub fn preparation(&self) -> f64 {
        let order = self.model.order as f64;
        order * order * (0.8 * order + 600.0 + 30.0 * self.scalar) + 6.0 * self.product
    }

    /// One node, where the norm of `N` is `norm`.
    pub fn node(&self, cutoff: usize, norm: f64) -> f64 {
        let n = self.model.dimension();
        let one_set = |size: usize| {
            let (s, table) = (size as f64, (size as f64 - 1.0).exp2());
            3.0 * s * s
                + 30.0
                + table * if self.model.factor() == Factor::Ising { 12.0 + s } else { 1.5 * s }
        };
        let sets = match cutoff {
            _ if cutoff.min(n + 1) > LARGEST_SET + 1 => f64::INFINITY,
            _ if cutoff > n => one_set(n),
            1..=3 => 45.0 * subset_count(n, cutoff - 1),
            _ => (1..cutoff).map(|size| subset_count(n, size) * one_set(size)).sum(),
        };
        sets * self.scalar + if cutoff > 1 { self.resolvent(norm) } else { 100.0 * self.scalar }
    }

    /// The matrix `K` at one node.
    pub fn resolvent(&self, norm: f64) -> f64 {
        Resolvent::<Interval>::products_per_node(self.model, norm, self.precision.bits)
            * self.product
    }

    pub fn total(&self, cutoff: usize, nodes: usize, norm: f64) -> f64 {
        self.preparation() + nodes as f64 * self.node(cutoff, norm)
    }

    /// The nodes to reckon with before a rule is chosen.
    pub fn likely_nodes(&self, request: &Request) -> usize {
        if self.model.reference.is_some() { request.nodes.unwrap_or(TYPICAL_NODES) } else { 1 }
    }

    /// How many nodes the budget buys, though never fewer than a rule usually needs.
    pub fn affordable_nodes(&self, request: &Request, cutoff: usize, norm: f64) -> usize {
        (((request.operations - self.preparation()) / (self.node(cutoff, norm) + NODE_WEIGHT))
            as usize)
            .clamp(2 * TYPICAL_NODES, 4096)
    }

    /// The cheapest plan that the request allows.
    pub fn least(&self, request: &Request) -> f64 {
        self.total(request.cutoff.unwrap_or(1), self.likely_nodes(request), 0.2)
    }

    /// Refuses at once what would not finish.
    pub fn admit(&self, request: &Request) -> Result<(), NotApplicable> {
        let (least, budget) = (self.least(request), request.operations);
        if least.is_infinite() {
            return Err(NotApplicable(format!(
                "sets of more than {LARGEST_SET} indices are past the limit: lower --cutoff"
            )));
        }
        if least > FORCED_ALLOWANCE * budget {
            return Err(NotApplicable(format!(
                "it needs about {least:.0e} operations, more than {FORCED_ALLOWANCE} times the budget of {budget:.0e}: \
                 lower --cutoff, --nodes or --precision, or raise --budget"
            )));
        }
        Ok(())
    }
}
