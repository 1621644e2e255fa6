//! What each quantity requires of its matrix.

use std::borrow::Cow;

use malachite::Rational;

use super::{ExactMatrix, Quantity};
use crate::error::Error;

/// An input in the form that the methods take: a permanent, or the hafnian or the Ising model of a
/// symmetric matrix.
pub(crate) struct Problem<'a> {
    pub quantity: Quantity,
    pub matrix: Cow<'a, ExactMatrix>,
    /// What the user should know about the way the input was taken.
    pub notes: Vec<String>,
}

impl<'a> Problem<'a> {
    pub fn new(quantity: Quantity, matrix: &'a ExactMatrix) -> Result<Self, Error> {
        let mut problem = Self { quantity, matrix: Cow::Borrowed(matrix), notes: Vec::new() };
        if quantity == Quantity::Permanent {
            return Ok(problem);
        }
        require_symmetry(quantity, matrix)?;
        let order = matrix.rows();
        if quantity != Quantity::Ising && (0..order).any(|i| matrix[(i, i)] != 0) {
            problem.notes.push("the diagonal is ignored: a matching has no loops".into());
        }
        if quantity == Quantity::NearPerfect {
            if order.is_multiple_of(2) {
                return Err(Error::Input(format!(
                    "near-perfect needs an odd order, and this matrix has order {order}: \
                     `haf` counts the perfect matchings of an even order"
                )));
            }
            problem.quantity = Quantity::Hafnian;
            problem.matrix = Cow::Owned(with_universal_vertex(matrix));
        }
        Ok(problem)
    }
}

fn require_symmetry(quantity: Quantity, matrix: &ExactMatrix) -> Result<(), Error> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    if rows != columns {
        return Err(Error::Input(format!(
            "{quantity} needs a square matrix, and this one is {rows} x {columns}"
        )));
    }
    let mut pairs = (0..rows).flat_map(|i| (i + 1..rows).map(move |j| (i, j)));
    let Some((i, j)) = pairs.find(|&(i, j)| matrix[(i, j)] != matrix[(j, i)]) else {
        return Ok(());
    };
    let describe = |i: usize, j: usize| {
        let mut value = matrix[(i, j)].to_string();
        if value.len() > 60 {
            value.replace_range(60.., "...");
        }
        format!("row {}, column {} holds {value}", i + 1, j + 1)
    };
    Err(Error::Input(format!(
        "{quantity} needs a symmetric matrix, but {} and {}. \
         --symmetrize replaces each such pair by its average",
        describe(i, j),
        describe(j, i)
    )))
}

/// Adds a last vertex, joined to all by weight 1. Its partner in a perfect matching is the vertex
/// that a near-perfect matching misses, so the two kinds correspond one to one, with equal weights.
fn with_universal_vertex(matrix: &ExactMatrix) -> ExactMatrix {
    let last = matrix.rows();
    ExactMatrix::from_fn(last + 1, last + 1, |i, j| {
        if i < last && j < last { matrix[(i, j)].clone() } else { Rational::from(u8::from(i != j)) }
    })
}
