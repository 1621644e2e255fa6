//! The choice of the midpoint rule: its ends and its number of nodes.

use std::f64::consts::TAU;

use super::degrees::Goal;
use super::heuristics::{last_where, rank, short};
use super::split::{Choice, Truncation};
use crate::arith::{Enclosure, Wide};
use crate::bounds::gamma_tails;
use crate::expansion::{Density, Gamma, Rule, rule_moments};

/// Estimates of a rule's three errors, each of which depends on one parameter.
struct Estimates<'a> {
    gamma: Gamma,
    rate: f64,
    density: Density<Wide>,
    moments: Vec<Wide>,
    sizes: &'a [Wide],
}

impl Estimates<'_> {
    fn tail(&self, end: f64, upwards: bool) -> Wide {
        let tails = gamma_tails(self.gamma, &self.density, Wide::point(end), upwards);
        let terms = tails.into_iter().zip(&self.moments).zip(self.sizes);
        terms.map(|((tail, &moment), &size)| moment.tighter(tail) * size).sum::<Wide>().upper()
    }

    /// By Poisson summation, an endless midpoint rule errs by about twice the Fourier transform at `1/step`.
    fn aliasing(&self, step: f64) -> Wide {
        let decay = Wide::point(1.0 / (TAU / (step * self.rate)).hypot(1.0));
        let terms = self.moments.iter().zip(self.sizes);
        terms
            .fold(Wide::ZERO, |sum, (&moment, &size)| (sum + moment * size) * decay)
            .scaled(1)
            .upper()
    }

    /// The point on one side of the mode where the density is `e^-depth` of its peak.
    fn end(&self, depth: f64, upwards: bool) -> f64 {
        let (sign, level) = (if upwards { 1.0 } else { -1.0 }, depth / self.rate);
        let farthest = if upwards { (2.0 * level + 4.0).ln() } else { level + 1.0 };
        (sign * last_where(0.0, farthest, |v| (sign * v).exp_m1() - sign * v < level)).exp()
    }
}

fn deeper(depth: f64) -> f64 {
    1.08 * depth + 0.7
}

/// Widens the interval and refines the step together, while that helps. The lower end leads: it
/// cannot pass the singularity, and it inflates the truncation error as it nears it.
pub(super) fn choose(gamma: Gamma, truncation: &Truncation, goal: &Goal) -> Option<Choice> {
    let (rate, sizes) = (gamma.twice_rate as f64 / 2.0, &truncation.coefficients.sizes);
    let estimates = Estimates {
        gamma,
        rate,
        density: gamma.rough_density(),
        moments: gamma.negative_moments(53),
        sizes,
    };
    let singularity = 1.0 / truncation.largest_argument;
    let (mut upper_depth, mut upper_tail) = (1.0, Wide::UNKNOWN);
    let (mut depth, mut from, mut nodes) = (0.0, 1.0_f64, goal.nodes.unwrap_or(2));
    let mut best: Option<Choice> = None;
    for _ in 0..200 {
        depth = deeper(depth);
        let cautious = singularity + 0.7 * (from - singularity);
        from = estimates.end(depth, false).max(cautious.min(from * 0.999)).max(1e-200);
        let lower_tail = estimates.tail(from, false);
        let level = lower_tail.scaled(-3);
        while !upper_tail.is_below(level) && upper_depth < 4.0 * depth + 60.0 {
            upper_depth = deeper(upper_depth);
            upper_tail = estimates.tail(estimates.end(upper_depth, true), true);
        }
        let to = estimates.end(upper_depth, true);
        let aliasing = |nodes: usize| estimates.aliasing((to - from) / nodes as f64);
        while goal.nodes.is_none() && nodes < goal.most_nodes && level.is_below(aliasing(nodes)) {
            nodes = (nodes + 1 + nodes / 32).min(goal.most_nodes);
        }

        // The ledger counts a tail in its own term, and about twice in the quadrature.
        let (rule, aliasing) =
            (Rule { from: short(from, 5), to: short(to, 5), nodes }, aliasing(nodes));
        let rule_error = (Wide::from(3_i64) * (lower_tail + upper_tail) + aliasing).upper();
        let moments = rule_moments(
            &rule.nodes(&estimates.density),
            truncation.coefficients.last_moment(),
            53,
        );
        let largest = rule.largest_argument();
        let Some(choice) = truncation.price(Some(rule), &moments, largest, rule_error) else {
            break;
        };

        let (error, least) =
            (choice.error(), best.as_ref().map_or(f64::INFINITY, |best| rank(best.error())));
        let negligible =
            rule_error.scaled(5).is_below(choice.low + choice.high + goal.floor.scaled(4));
        let exhausted = rank(aliasing) > least + 3.0 || from < singularity * 1.002;
        let enough = error.is_below(goal.target);
        if rank(error) < least {
            best = Some(choice);
        }
        if negligible || exhausted || enough {
            break;
        }
    }
    best
}
