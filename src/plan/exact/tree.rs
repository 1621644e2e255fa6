//! A problem after its exact reductions, with the full routes through what is left.

use std::borrow::Cow;

use malachite::base::num::arithmetic::traits::Factorial;
use malachite::base::num::basic::traits::{One, Zero};
use malachite::{Natural, Rational};
use serde_json::{Value, json};

use super::compose::{exactly, product};
use super::route::{Route, Routes, duration};
use crate::plan::{Finding, NotApplicable, Request};
use crate::problem::graph::Graph;
use crate::problem::reduce::{Barrier, Part, Reduction, Split, padded_square, reduce};
use crate::problem::{ExactMatrix, Quantity};

/// A longer rectangle is not made square.
const LONGEST_PADDED: usize = 2000;
/// A rectangle that a sweep finishes within this is not worth making square.
const QUICK_OPERATIONS: f64 = 1e7;

pub(crate) enum Tree<'a> {
    Zero(Barrier),
    Split(Split, Vec<Tree<'a>>),
    /// The square matrix, and the lines that were added.
    Padded(Box<Tree<'a>>, usize),
    Leaf(Box<Leaf<'a>>),
}

pub(crate) struct Leaf<'a> {
    pub quantity: Quantity,
    pub matrix: Cow<'a, ExactMatrix>,
    pub routes: Routes,
}

/// Encloses a leaf, and tells how many operations that took.
type Settle<'s> = dyn FnMut(&Leaf, &Request) -> Result<(Finding, f64), NotApplicable> + 's;

impl<'a> Tree<'a> {
    pub fn new(
        quantity: Quantity,
        matrix: &'a ExactMatrix,
        request: &Request,
        seek_routes: bool,
    ) -> Self {
        Self::grow(quantity, Cow::Borrowed(matrix), request, seek_routes)
    }

    fn grow(
        quantity: Quantity,
        matrix: Cow<'a, ExactMatrix>,
        request: &Request,
        seek_routes: bool,
    ) -> Self {
        let graph = Graph::new(quantity, &matrix);
        match reduce(&graph) {
            Reduction::Zero(barrier) => return Self::Zero(barrier),
            Reduction::Split(split) => {
                let request = share_of_radius(request, split.parts.len());
                let grow = |part| {
                    let (quantity, matrix) = split.problem(&graph, part);
                    Self::grow(quantity, Cow::Owned(matrix), &request, seek_routes)
                };
                let parts = split.parts.iter().map(grow).collect();
                return Self::Split(split, parts);
            }
            Reduction::Irreducible => {}
        }
        let routes =
            if seek_routes { Routes::find(&graph, request) } else { Routes::trivial(&graph) };
        let swept = routes.exact.as_ref().map_or(f64::INFINITY, |route| route.operations);
        let (rows, columns) = (matrix.rows(), matrix.columns());
        if rows != columns && swept > QUICK_OPERATIONS && rows.max(columns) <= LONGEST_PADDED {
            let square =
                Self::grow(quantity, Cow::Owned(padded_square(&matrix)), request, seek_routes);
            if square.operations(|routes| routes.exact.as_ref()) <= swept {
                return Self::Padded(Box::new(square), rows.abs_diff(columns));
            }
        }
        Self::Leaf(Box::new(Leaf { quantity, matrix, routes }))
    }

    fn leaves(&self) -> Vec<&Leaf<'a>> {
        match self {
            Self::Zero(_) => Vec::new(),
            Self::Split(_, parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Padded(square, _) => square.leaves(),
            Self::Leaf(leaf) => vec![leaf],
        }
    }

    /// The cost of the chosen routes, which is infinite if a leaf has none.
    pub fn operations(&self, choose: fn(&Routes) -> Option<&Route>) -> f64 {
        let cost =
            |leaf: &Leaf| choose(&leaf.routes).map_or(f64::INFINITY, |route| route.operations);
        self.leaves().into_iter().map(cost).sum()
    }

    pub fn largest_order(&self) -> usize {
        self.leaves().into_iter().map(Leaf::order).max().unwrap_or(0)
    }

    /// Encloses each leaf, within its share of the request, and multiplies.
    pub fn settle(
        &self,
        request: &Request,
        settle_leaf: &mut Settle,
    ) -> Result<Finding, NotApplicable> {
        Ok(self.settle_counting(request, settle_leaf)?.0)
    }

    fn settle_counting(
        &self,
        request: &Request,
        settle_leaf: &mut Settle,
    ) -> Result<(Finding, f64), NotApplicable> {
        match self {
            Self::Leaf(leaf) => settle_leaf(leaf, request),
            Self::Zero(Barrier(vertices)) => {
                let witness = json!({"kind": "barrier", "vertices": vertices});
                Ok((exactly(Rational::ZERO, witness, "no perfect matching exists".into()), 0.0))
            }
            Self::Padded(square, added) => {
                let request = share_of_radius(request, 1);
                let (finding, spent) = square.settle_counting(&request, settle_leaf)?;
                Ok((unpadded(finding, *added, request.eps), spent))
            }
            Self::Split(split, parts) => {
                // The small parts go first, and leave what they do not need to the others.
                let mut share = share_of_radius(request, parts.len());
                let mut queue: Vec<(usize, usize)> =
                    parts.iter().map(Self::largest_order).zip(0..).collect();
                queue.sort_unstable();
                let weight = |order: usize| (order.max(1) as f64).powi(3);
                let (mut waiting, mut spent) =
                    (queue.iter().map(|&(order, _)| weight(order)).sum::<f64>(), 0.0);
                let mut findings = Vec::new();
                for (done, &(order, index)) in queue.iter().enumerate() {
                    let fraction =
                        (weight(order) / waiting).max(1.0 / (queue.len() - done) as f64 / 4.0);
                    share.operations = (request.operations - spent).max(0.0) * fraction.min(1.0);
                    let (finding, cost) = parts[index].settle_counting(&share, settle_leaf)?;
                    findings.push((&split.parts[index], finding));
                    (waiting, spent) = (waiting - weight(order), spent + cost);
                }
                Ok((rejoined(split, findings, share.eps), spent))
            }
        }
    }
}

/// The request for one of so many factors. Printing each costs a little of the radius.
fn share_of_radius(request: &Request, factors: usize) -> Request {
    Request { eps: request.eps.map(|eps| 0.99 * eps / factors.max(1) as f64), ..request.clone() }
}

/// The permanent of a rectangle, from that of the square with so many more lines.
pub(super) fn unpadded(square: Finding, added: usize, eps: Option<f64>) -> Finding {
    let factor = Rational::from_naturals(Natural::ONE, Natural::factorial(added as u64));
    let step = format!("made square by {added} more lines of ones");
    product(
        vec![square],
        factor,
        eps,
        step,
        |mut results| json!({"kind": "padded", "result": results.pop()}),
    )
}

fn rejoined(split: &Split, findings: Vec<(&Part, Finding)>, eps: Option<f64>) -> Finding {
    let (parts, findings): (Vec<_>, Vec<_>) = findings.into_iter().unzip();
    let factor = Rational::ONE >> split.exponents.iter().flatten().sum::<i64>();
    let sizes = parts.iter().map(|(Part::Sides(side, _) | Part::Vertices(side))| side.len());
    let step = match (parts.as_slice(), sizes.max().unwrap_or(0)) {
        _ if split.exponents.is_some() => "rows and columns scaled by powers of two".into(),
        ([Part::Sides(..)], order) => format!("bipartite, so a permanent of order {order}"),
        ([_], _) => "edges in no perfect matching left out".into(),
        (parts, order) => {
            format!("{} independent parts, the largest of order {order}", parts.len())
        }
    };
    product(findings, factor, eps, step, |results| {
        let mut witness = json!({"kind": "split"});
        for (key, list) in [("levels", &split.levels), ("exponents", &split.exponents)] {
            list.iter().for_each(|list| witness[key] = list.as_slice().into());
        }
        let with_result = |(part, result): (&Part, Value)| {
            let mut object = match part {
                Part::Sides(rows, columns) => json!({"rows": rows, "columns": columns}),
                Part::Vertices(vertices) => json!({"vertices": vertices}),
            };
            object["result"] = result;
            object
        };
        witness["parts"] = parts.into_iter().zip(results).map(with_result).collect();
        witness
    })
}

impl Leaf<'_> {
    pub fn order(&self) -> usize {
        self.matrix.rows().max(self.matrix.columns())
    }

    /// Encloses the leaf through one with entries that doubles can hold, if it needs that.
    pub fn rescaled(
        &self,
        request: &Request,
        enclose: impl FnOnce(&ExactMatrix, &Request) -> Result<Finding, NotApplicable>,
    ) -> Result<Finding, NotApplicable> {
        let is_square = self.matrix.rows() == self.matrix.columns();
        let Some(split) =
            is_square.then(|| Split::rescaling(self.quantity, &self.matrix)).flatten()
        else {
            return enclose(&self.matrix, request);
        };
        let (_, matrix) = split.problem(&Graph::new(self.quantity, &self.matrix), &split.parts[0]);
        let request = share_of_radius(request, 1);
        Ok(rejoined(&split, vec![(&split.parts[0], enclose(&matrix, &request)?)], request.eps))
    }

    /// What a full route would take, as a sentence.
    pub fn advice(&self, request: &Request) -> String {
        let longer = |route: &&Route| route.operations > request.operations / 100.0;
        let offer = |method: &str, route: &Route| {
            format!("--method {method} would take {} on one core", duration(route.operations))
        };
        let sum = self.routes.rounded.iter().find(longer).map(|route| offer("sum", route));
        let offers: Vec<String> =
            self.routes.exact.iter().map(|route| offer("exact", route)).chain(sum).collect();
        match offers.as_slice() {
            [] if self.routes.rounded.is_some() => "More digits need a larger --budget.".into(),
            [] => format!(
                "At order {}, and without structure, no full sum is within reach.",
                self.order()
            ),
            _ => offers.join(", and ") + ".",
        }
    }
}
