//! The choice of a rule for each order: high orders are small, and need few nodes.

use malachite::Rational;

use super::super::degrees::BestTail;
use super::super::heuristics::rank;
use super::gauss;
use crate::arith::Wide;
use crate::bounds::{Orders, RuleMoments};
use crate::expansion::{Gamma, Node, rule_moments};

/// The most nodes for each order.
const MOST_NODES: [usize; 4] = [24, 12, 8, 6];

#[derive(Clone)]
pub(crate) struct OrderRule {
    pub nodes: Vec<Node<Rational>>,
    pub tau: Rational,
    /// With the defects only as good as doubles.
    pub moments: RuleMoments,
}

/// The rule with the fewest nodes whose error is below `level`, or else the best one.
pub(super) fn choose(
    gamma: Option<Gamma>,
    orders: &Orders,
    order: usize,
    tail: &BestTail,
    exact_degree: usize,
    level: Wide,
) -> OrderRule {
    let Some(gamma) = gamma else {
        return measure(&[Node { argument: 1.0, weight: 1.0 }], orders, tail);
    };
    let retained = &orders.retained[order];
    let degrees = || exact_degree + 1..=orders.last_degree();
    let error = |rule: &OrderRule| {
        let RuleMoments { defects, moments, .. } = &rule.moments;
        let of_degree = |k: usize| {
            (defects[k].magnitude() * retained[k])
                .tighter(moments[k] * retained[k] + orders.whole[k])
        };
        rank(degrees().map(of_degree).sum::<Wide>() + rule.moments.tail())
    };
    // The rule is exact on a window of degrees, which starts about where the order does.
    let start = (exact_degree + 1).max([2, 3, 4, 5][order]);
    let mut best = measure(&[], orders, tail);
    let (mut least, mut idle) = (error(&best), 0);
    for count in 1..=MOST_NODES[order] {
        if least < rank(level) || idle == 2 {
            break;
        }
        idle += 1;
        let highest_start = (gamma.moments + 1).saturating_sub(2 * count);
        let mut starts =
            [0, 1, 3, 5, 8, 12].map(|later| (start + later).min(highest_start)).to_vec();
        starts.dedup();
        for nodes in starts.into_iter().filter_map(|first| gauss::rule(gamma, first, count)) {
            let rule = measure(&nodes, orders, tail);
            if error(&rule) < least {
                (least, best, idle) = (error(&rule), rule, 0);
            }
        }
    }
    best
}

fn measure(nodes: &[Node<f64>], orders: &Orders, tail: &BestTail) -> OrderRule {
    let enclosed: Vec<_> = nodes.iter().map(|node| node.map(|&x| Wide::point(x))).collect();
    let moments = rule_moments(&enclosed, orders.last_degree() + 1, 53);
    let defects = (0..=orders.last_degree()).map(|k| orders.moments[k] - moments[k]).collect();
    let (tau, retained_tail) =
        tail.covering(enclosed.iter().map(|node| node.argument).fold(Wide::ZERO, Wide::max));
    let nodes =
        nodes.iter().map(|node| node.map(|&x| Rational::try_from(x).unwrap_or_default())).collect();
    OrderRule { nodes, tau, moments: RuleMoments { defects, moments, retained_tail } }
}
