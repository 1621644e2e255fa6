//! The midpoint rule for the inverse-Gamma average (proofs/gamma-average.md).

use super::big::Big;
use super::elementary::pi;
use super::number::Exact;
use super::problem::Model;
use super::series::Series;
use super::verdict::{Result, require};
use super::wide::{ONE, Wide, ZERO};

pub struct Rule {
    pub from: Exact,
    pub to: Exact,
    pub nodes: usize,
}

pub struct Average {
    /// The nodes `x_l`, largest first, each with its weight.
    pub nodes: Vec<(Big, Big)>,
    /// `γ̃_k`, for as many `k` as were asked for.
    pub moments: Series,
    /// For `k ≤ n/2`: `γ_k`, `t_k` and `|γ_k − γ̃_k| + t_k`.
    pub gamma: Series,
    pub tails: Series,
    pub defects: Series,
    /// `haf P`.
    pub reference: Big,
}

impl Average {
    /// An Ising model has one node.
    pub fn single(length: usize, bits: i64) -> Self {
        let one = || Big::int(1, bits);
        let (gamma, tails, defects) = Default::default();
        let (nodes, moments) = (vec![(one(), one())], vec![ONE; length]);
        Self { nodes, moments, gamma, tails, defects, reference: one() }
    }

    pub fn new(model: Model, n: usize, rule: &Rule, length: usize, bits: i64) -> Result<Self> {
        require(rule.from.is_positive() && rule.from < rule.to, "rule", "it needs 0 < from < to")?;
        let (m, int) = (n / 2, |k: usize| Big::int(k, bits));
        let (beta, log_gamma, reference) = if model == Model::Permanent {
            let factorial = Big::product(1..=m, bits);
            (int(m), factorial.ln(), factorial / int(m).pow(m))
        } else {
            // Γ((n + 1)/2) = (n − 1)!! √π / 2^(n/2).
            let odd = Big::product((1..n).step_by(2), bits);
            let log_gamma = (odd.shift(-(m as i64)).pow(2) * pi(bits)).ln().shift(-1);
            (int(n - 1).shift(-1), log_gamma, odd / int(n - 1).pow(m))
        };
        // In both models α = β + 1, so p(u) = β exp(β ln(βu) − βu) / Γ(α).
        let alpha = &beta + 1;
        let density = |u: &Big| &beta * (&beta * ((&beta * u).ln() - u) - &log_gamma).exp();
        let ends = [rule.from.ball(bits), rule.to.ball(bits)];
        let step = (&ends[1] - &ends[0]) / rule.nodes;
        let midpoints = (0..rule.nodes).map(|l| &ends[0] + (&step * (2 * l + 1)).shift(-1));
        let nodes: Vec<_> = midpoints.map(|u| (int(1) / &u, &step * density(&u))).collect();

        let mut terms: Vec<_> = nodes.iter().map(|node| node.1.clone()).collect();
        let mut at_ends = ends.each_ref().map(|r| (density(r) * r).wide());
        let (mut exact, mut moments) = (int(1), Vec::new());
        let (mut gamma, mut tails, mut defects) = (Vec::new(), Vec::new(), Vec::new());
        for k in 0..length.max(m + 1) {
            let moment = Big::total(&terms);
            if k <= m {
                let [rise, fall] = ends.each_ref().map(|r| (&alpha - k - &beta * r).wide());
                let inside = ZERO.below(rise) && fall.below(0);
                let tangents =
                    if inside { at_ends[0] / rise - at_ends[1] / fall } else { Wide::undefined() };
                gamma.push(exact.wide());
                tails.push(tangents.min(exact.wide()));
                defects.push((&exact - &moment).wide().size() + tails[k]);
                exact = exact * &beta / (&alpha - (k + 1).min(m));
                at_ends = [0, 1].map(|end| at_ends[end] / ends[end].wide());
            }
            moments.push(moment.wide());
            terms.iter_mut().zip(&nodes).for_each(|(term, node)| *term = &node.0 * &*term);
        }
        Ok(Self { nodes, moments, gamma, tails, defects, reference })
    }
}
