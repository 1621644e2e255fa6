//! From rows of text cells to a matrix.

use std::borrow::Cow;

use malachite::Rational;
use malachite::base::num::basic::traits::Zero;
use rayon::prelude::*;

use super::error::{InputError, Result};
use super::limits;
use super::number::Notation;
use crate::problem::ExactMatrix;

pub(super) struct Row<'a> {
    /// Where the row starts in the file.
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

pub(super) fn matrix(rows: &[Row], notation: Notation) -> Result<ExactMatrix> {
    let width = rows.first().map_or(0, |row| row.cells.len());
    limits::check_shape(rows.len(), width)?;
    let cells = rows.iter().flat_map(|row| &row.cells);
    limits::check_total_digits(cells.map(|cell| notation.expanded_size(cell)))?;
    if let Some(ragged) = rows.iter().position(|row| row.cells.len() != width) {
        // A cell that is not a number is the likelier cause.
        for i in [0, ragged] {
            fill(&mut vec![Rational::ZERO; rows[i].cells.len()], i, &rows[i], notation)?;
        }
        let Row { line, cells } = &rows[ragged];
        let cause =
            format!("row {} has length {}, but row 1 has length {width}", ragged + 1, cells.len());
        return Err(InputError::on_line(*line, cause));
    }
    let mut entries = vec![Rational::ZERO; rows.len() * width];
    let targets = entries.par_chunks_mut(width.max(1)).zip(rows).enumerate();
    let error = targets.find_map_first(|(i, (target, row))| fill(target, i, row, notation).err());
    error.map_or_else(|| Ok(ExactMatrix::from_vec(rows.len(), width, entries)), Err)
}

fn fill(target: &mut [Rational], i: usize, row: &Row, notation: Notation) -> Result<()> {
    for (j, (entry, cell)) in target.iter_mut().zip(&row.cells).enumerate() {
        *entry = notation.entry(cell).map_err(|error| {
            InputError::new(error).at_entry(i, j).at(format_args!("line {}", row.line))
        })?;
    }
    Ok(())
}
