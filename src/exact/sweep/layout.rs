//! The nodes and openings of a sweep, exactly as `docs/certificate-exact.md` defines them.

use std::collections::HashMap;

use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Rational};

use super::Factor;
use crate::exact::integers::clear_denominators;
use crate::problem::graph::{Graph, positions};

/// The vector `head * e_position + ratio * next`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub position: usize,
    pub head: Integer,
    pub ratio: Integer,
    pub next: Option<usize>,
    /// The number of nonzero entries.
    pub length: usize,
}

/// A multiple of a node's vector.
#[derive(Clone)]
pub(super) struct Opening {
    pub node: usize,
    pub weight: Rational,
}

pub(super) struct Step {
    pub is_optional: bool,
    /// They add up to the weights between this vertex and the later ones.
    pub openings: Vec<Opening>,
}

pub(super) struct Layout {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
}

#[derive(Default)]
struct Trie {
    nodes: Vec<Node>,
    indices: HashMap<Node, usize>,
}

impl Trie {
    /// `entry * e_position + rest`, where `rest` lies after `position`.
    fn prepend(
        &mut self,
        position: usize,
        entry: Rational,
        rest: Option<Opening>,
    ) -> Option<Opening> {
        if entry == 0u32 {
            return rest;
        }
        let (node, weight) = match rest {
            None => (
                Node { position, head: Integer::ONE, ratio: Integer::ZERO, next: None, length: 1 },
                entry,
            ),
            Some(Opening { node: next, weight }) => {
                let quotient = entry / &weight;
                let is_positive = quotient > 0u32;
                let (head, ratio) = quotient.into_numerator_and_denominator();
                let weight = weight / Rational::from(&ratio);
                let (head, length) =
                    (Integer::from_sign_and_abs(is_positive, head), self.nodes[next].length + 1);
                (Node { position, head, ratio: ratio.into(), next: Some(next), length }, weight)
            }
        };
        let node = *self.indices.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        });
        Some(Opening { node, weight })
    }
}

impl Layout {
    pub fn new(graph: &Graph, order: &[usize], factors: &[Factor]) -> Self {
        let places = positions(order);
        let mut trie = Trie::default();
        // Each factor's form, from the current position on.
        let mut forms: Vec<Option<Opening>> = vec![None; factors.len()];
        let mut steps = Vec::with_capacity(order.len());
        for (position, &u) in order.iter().enumerate().rev() {
            let used =
                || factors.iter().zip(&forms).filter(|(factor, _)| factor.weights[u] != 0u32);
            let mut later: Vec<usize> = if used().next().is_some() {
                (position + 1..order.len()).collect()
            } else {
                graph.neighbours[u].iter().map(|&v| places[v]).filter(|&at| at > position).collect()
            };
            later.sort_unstable();
            let residual = later.into_iter().rev().fold(None, |rest, at| {
                let mut entry = graph.weight(u, order[at]).clone();
                for (factor, _) in used().filter(|(factor, _)| factor.form[order[at]] != 0u32) {
                    entry -= &factor.weights[u] * &factor.form[order[at]];
                }
                trie.prepend(at, entry, rest)
            });
            let shared = used().filter_map(|(factor, form)| {
                let Opening { node, weight } = form.as_ref()?;
                Some(Opening { node: *node, weight: weight * &factor.weights[u] })
            });
            let openings = shared.chain(residual).collect();
            steps.push(Step { is_optional: graph.is_optional(u), openings });
            for (form, factor) in forms.iter_mut().zip(factors) {
                *form = trie.prepend(position, factor.form[u].clone(), form.take());
            }
        }
        steps.reverse();
        Self { nodes: trie.nodes, steps }
    }

    /// Estimates of the words in the last value, and in a typical multiplier.
    pub fn words(&self) -> (f64, f64) {
        let mut bits = vec![0; self.steps.len()];
        for node in &self.nodes {
            let own = node.head.significant_bits().max(node.ratio.significant_bits());
            bits[node.position] = bits[node.position].max(own + node.length.significant_bits() / 2);
        }
        for (bits, step) in bits.iter_mut().zip(&self.steps) {
            let (weights, common) = clear_denominators(step.openings.iter().map(|x| &x.weight));
            let opening = weights.iter().map(SignificantBits::significant_bits).max().unwrap_or(0);
            *bits = opening.max(*bits + common.significant_bits() - 1);
        }
        let words = bits.iter().sum::<u64>() as f64 / 64.0;
        (words, (words / bits.len().max(1) as f64).ceil().max(1.0))
    }
}
