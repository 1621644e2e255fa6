//! Graphs, read as their adjacency matrices.

pub(super) mod dimacs;
pub(super) mod edges;
pub(super) mod nauty;
pub(super) mod rudy;

use std::borrow::Cow;
use std::collections::HashMap;

use super::Context;
use super::error::{InputError, Result};
use super::limits::MAX_ORDER;
use super::sparse::{Entries, Mirror};
use crate::problem::{ExactMatrix, Quantity};

/// Numbers the vertices in the order in which their names first appear.
#[derive(Default)]
pub(super) struct Vertices<'a> {
    numbers: HashMap<Cow<'a, str>, usize>,
}

impl<'a> Vertices<'a> {
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub fn number(&mut self, name: Cow<'a, str>) -> Result<usize> {
        let next = self.len();
        let number = *self.numbers.entry(name).or_insert(next);
        if number == MAX_ORDER {
            return Err(InputError::new(format!("more vertices than the limit of {MAX_ORDER}")));
        }
        Ok(number)
    }

    /// Names that are numbers with gaps hint at isolated vertices, which no edge can show.
    pub fn note_gaps(&self, context: &mut Context) {
        let numbers: Option<Vec<usize>> =
            self.numbers.keys().map(|name| name.parse().ok()).collect();
        let numbers = numbers.unwrap_or_default();
        let first = usize::from(!numbers.contains(&0));
        if numbers.iter().any(|&number| number - first >= numbers.len()) {
            context.note("the vertex numbers have gaps: only those that appear are vertices");
        }
    }
}

pub(super) fn adjacency(
    edges: Entries,
    order: usize,
    directed: bool,
    context: &mut Context,
) -> Result<ExactMatrix> {
    context.notes.extend(meaning(directed, context.quantity));
    edges.matrix((order, order), if directed { Mirror::Nothing } else { Mirror::Same }, context)
}

/// What the quantity makes of a graph, where another convention is also common.
fn meaning(directed: bool, quantity: Option<Quantity>) -> Option<String> {
    match quantity? {
        Quantity::Permanent => {
            let kind = if directed { "a directed" } else { "an undirected" };
            Some(format!("the matrix is the adjacency matrix of {kind} graph"))
        }
        Quantity::Ising => Some("each edge weight w is the coupling J = w, with its sign".into()),
        Quantity::Hafnian | Quantity::NearPerfect => None,
    }
}
