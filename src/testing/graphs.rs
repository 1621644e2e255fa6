//! Wick diagrams, by listing every pairing of the legs.

use std::collections::BTreeMap;

use malachite::Rational;

use super::Taylor;
use crate::expansion::Factor;

type Edges = Vec<(usize, usize)>;

/// A multigraph on numbered vertices.
pub(crate) struct Graph {
    pub degrees: Vec<usize>,
    pub edges: Edges,
    /// The number of pairings that give it, times the product of the `f_D`.
    pub weight: Rational,
}

/// All graphs with this many edges whose weight is not zero.
pub(crate) fn graphs(factor: Factor, edges: usize) -> Vec<Graph> {
    let f = Taylor::of_factor(factor).0;
    let (mut all, mut lists) = (Vec::new(), vec![Vec::<usize>::new()]);
    while let Some(degrees) = lists.pop() {
        let left = 2 * edges - degrees.iter().sum::<usize>();
        lists.extend((1..=left).filter(|&d| f[d] != 0).map(|d| [&degrees[..], &[d]].concat()));
        if left == 0 {
            let legs: Vec<_> = degrees.iter().enumerate().flat_map(|(v, &d)| vec![v; d]).collect();
            let mut counts = BTreeMap::new();
            pair_up(&legs, &mut Vec::new(), &mut counts);
            let vertices: Rational = degrees.iter().map(|&d| &f[d]).product();
            all.extend(counts.into_iter().map(|(edges, count)| Graph {
                degrees: degrees.clone(),
                edges,
                weight: &vertices * Rational::from(count),
            }));
        }
    }
    all
}

fn pair_up(legs: &[usize], chosen: &mut Edges, counts: &mut BTreeMap<Edges, u32>) {
    let Some((&first, others)) = legs.split_first() else {
        let mut edges = chosen.clone();
        edges.sort_unstable();
        *counts.entry(edges).or_default() += 1;
        return;
    };
    for at in 0..others.len() {
        chosen.push((first, others[at]));
        pair_up(&[&others[..at], &others[at + 1..]].concat(), chosen, counts);
        chosen.pop();
    }
}
