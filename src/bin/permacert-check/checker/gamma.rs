//! The inverse-Gamma average, and its midpoint rule (proofs/gamma-average.md).

use super::big::Big;
use super::elementary::pi;
use super::number::Exact;
use super::problem::Model;
use super::series::Series;
use super::verdict::{Result, require};
use super::wide::{Wide, ZERO};

/// An argument `x` and its weight.
pub type Node = (Big, Big);

pub struct Rule {
    pub from: Exact,
    pub to: Exact,
    pub nodes: usize,
}

/// `β`. In both matching models `α = β + 1`.
fn rate(model: Model, n: usize, bits: i64) -> Big {
    Big::int(if model == Model::Permanent { n } else { n - 1 }, bits).shift(-1)
}

/// `haf P`, or 1 for an Ising model.
pub fn reference(model: Model, n: usize, bits: i64) -> Big {
    match model {
        Model::Permanent => Big::product(1..=n / 2, bits) / Big::int(n / 2, bits).pow(n / 2),
        Model::Hafnian => Big::product((1..n).step_by(2), bits) / Big::int(n - 1, bits).pow(n / 2),
        Model::Ising => Big::int(1, bits),
    }
}

/// `γ_k` for `k ≤ n/2`, and zeros up to `length`. For an Ising model, `length` ones.
pub fn exact_moments(model: Model, n: usize, length: usize, bits: i64) -> Vec<Big> {
    let (beta, mut gamma) = (rate(model, n, bits), vec![Big::int(1, bits)]);
    if model == Model::Ising {
        return vec![gamma.remove(0); length];
    }
    (0..n / 2).for_each(|k| gamma.push(&gamma[k] * &beta / (&beta - k)));
    gamma.resize(gamma.len().max(length), Big::of(0));
    gamma
}

/// `γ̃_k = Σ w xᵏ` for `k < length`.
pub fn moments(nodes: &[Node], length: usize) -> Vec<Big> {
    let mut terms: Vec<_> = nodes.iter().map(|node| node.1.clone()).collect();
    let next = |_| {
        let moment = Big::total(&terms);
        terms.iter_mut().zip(nodes).for_each(|(term, node)| *term = &node.0 * &*term);
        moment
    };
    (0..length).map(next).collect()
}

impl Rule {
    /// The nodes, largest first, and `t_k` for `k ≤ n/2`.
    pub fn nodes_and_tails(
        &self,
        model: Model,
        n: usize,
        bits: i64,
    ) -> Result<(Vec<Node>, Series)> {
        require(self.from.is_positive() && self.from < self.to, "rule", "it needs 0 < from < to")?;
        // Γ(α) is βᵐ haf P, and times √π for a hafnian. So p(u) = β exp(β(ln βu − u))/Γ(α).
        let beta = rate(model, n, bits);
        let log_root = if model == Model::Hafnian { pi(bits).ln().shift(-1) } else { Big::of(0) };
        let log_gamma = (beta.pow(n / 2) * reference(model, n, bits)).ln() + log_root;
        let density = |u: &Big| &beta * (&beta * ((&beta * u).ln() - u) - &log_gamma).exp();
        let ends = [self.from.ball(bits), self.to.ball(bits)];
        let step = (&ends[1] - &ends[0]) / self.nodes;
        let midpoints = (0..self.nodes).map(|l| &ends[0] + (&step * (2 * l + 1)).shift(-1));
        let nodes = midpoints.map(|u| (Big::of(1) / &u, &step * density(&u))).collect();

        let at_ends = ends.each_ref().map(|r| (density(r) * r).wide());
        let tail = |(k, gamma): (usize, &Big)| {
            let [rise, fall] = ends.each_ref().map(|r| (&beta + 1 - k - &beta * r).wide());
            let [left, right] = [0, 1].map(|end| at_ends[end] / ends[end].wide().pow(k));
            let inside = ZERO.below(rise) && fall.below(0);
            gamma.wide().min(if inside { left / rise - right / fall } else { Wide::undefined() })
        };
        Ok((nodes, exact_moments(model, n, 0, bits).iter().enumerate().map(tail).collect()))
    }
}
