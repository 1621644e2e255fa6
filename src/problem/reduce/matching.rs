//! A matching that covers every required vertex, or the barrier that forbids one: Edmonds' blossoms.

use std::collections::VecDeque;

use crate::problem::graph::Graph;

/// Vertices whose deletion leaves more odd components than their number.
#[derive(Debug)]
pub(crate) struct Barrier(pub Vec<usize>);

/// The partner of each vertex. Only optional vertices have none.
pub(crate) fn complete_matching(graph: &Graph) -> Result<Vec<Option<usize>>, Barrier> {
    let order = graph.order();
    if graph.is_square() && order % 2 == 1 {
        return Err(Barrier(Vec::new()));
    }
    let mut mate = vec![None; order];
    let mut required: Vec<usize> = (0..order).filter(|&v| !graph.is_optional(v)).collect();
    required.sort_by_key(|&v| graph.neighbours[v].len());
    for &u in &required {
        if mate[u].is_none()
            && let Some(&v) = graph.neighbours[u].iter().find(|&&v| mate[v].is_none())
        {
            (mate[u], mate[v]) = (Some(v), Some(u));
        }
    }
    for &root in &required {
        if mate[root].is_none() {
            Tree::new(root, order).augment(graph, &mut mate)?;
        }
    }
    Ok(mate)
}

/// An alternating tree, with its blossoms shrunk to their bases.
struct Tree {
    /// The vertex before this one, along an unmatched edge, on an alternating path from the root.
    before: Vec<Option<usize>>,
    base: Vec<usize>,
    is_outer: Vec<bool>,
    waiting: VecDeque<usize>,
}

impl Tree {
    fn new(root: usize, order: usize) -> Self {
        let mut tree = Self {
            before: vec![None; order],
            base: (0..order).collect(),
            is_outer: vec![false; order],
            waiting: VecDeque::new(),
        };
        tree.make_outer(root);
        tree
    }

    fn make_outer(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.is_outer[vertex], true) {
            self.waiting.push_back(vertex);
        }
    }

    /// Matches the root. If the tree cannot grow, its inner vertices are a barrier.
    fn augment(mut self, graph: &Graph, mate: &mut [Option<usize>]) -> Result<(), Barrier> {
        while let Some(u) = self.waiting.pop_front() {
            for &v in &graph.neighbours[u] {
                if self.base[u] == self.base[v] || mate[u] == Some(v) {
                    continue;
                }
                if self.is_outer[v] {
                    self.shrink(u, v, mate);
                } else if self.before[v].is_none() {
                    self.before[v] = Some(u);
                    let Some(partner) = mate[v] else {
                        self.flip_path(v, mate);
                        return Ok(());
                    };
                    self.make_outer(partner);
                }
            }
        }
        let is_inner = |&v: &usize| self.before[v].is_some() && !self.is_outer[v];
        Err(Barrier((0..mate.len()).filter(is_inner).collect()))
    }

    fn flip_path(&self, end: usize, mate: &mut [Option<usize>]) {
        let mut next = Some(end);
        while let Some((v, u)) = next.and_then(|v| Some((v, self.before[v]?))) {
            next = mate[u];
            (mate[u], mate[v]) = (Some(v), Some(u));
        }
    }

    /// Shrinks the odd cycle that the edge between two outer vertices closes.
    fn shrink(&mut self, u: usize, v: usize, mate: &[Option<usize>]) {
        let bases_above = |start: usize| {
            std::iter::successors(Some(self.base[start]), |&base| {
                Some(self.base[self.before[mate[base]?]?])
            })
        };
        let mut above_u = vec![false; mate.len()];
        bases_above(u).for_each(|base| above_u[base] = true);
        let common =
            bases_above(v).find(|&base| above_u[base]).expect("both descend from the root");

        let mut in_blossom = vec![false; mate.len()];
        for (mut outer, mut across) in [(u, v), (v, u)] {
            while self.base[outer] != common {
                let inner = mate[outer].expect("only the root is unmatched");
                in_blossom[self.base[outer]] = true;
                in_blossom[self.base[inner]] = true;
                self.before[outer] = Some(across);
                across = inner;
                outer = self.before[inner].expect("the path leads to the root");
            }
        }
        for vertex in 0..mate.len() {
            if in_blossom[self.base[vertex]] {
                self.base[vertex] = common;
                self.make_outer(vertex);
            }
        }
    }
}
