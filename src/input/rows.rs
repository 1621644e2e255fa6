//! One row a line, with spaces between the entries.

use super::error::{InputError, Result};
use super::limits;
use super::number::Notation;
use crate::problem::ExactMatrix;

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<ExactMatrix> {
    let mut rows: Vec<(usize, Vec<&str>)> = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        let content = content.split(['#', '%']).next().unwrap_or_default();
        let cells: Vec<_> = content.split_whitespace().take(limits::MAX_ORDER + 1).collect();
        if !cells.is_empty() {
            limits::check_shape(rows.len(), cells.len())?;
            rows.push((line, cells));
        }
    }
    match &rows[..] {
        [] => return Err(InputError::new("the input holds no numbers; the 0 x 0 matrix is `[]`")),
        [(_, only)] if only == &["[]"] => return Ok(ExactMatrix::from_vec(0, 0, Vec::new())),
        [(line, first), (_, second), ..]
            if first.len() == 1
                && first[0].parse() == Ok(rows.len() - 1)
                && second.len() == rows.len() - 1 =>
        {
            notes.push(format!("line {line} was read as the order"));
            rows.remove(0);
        }
        _ => {}
    }
    let width = rows[0].1.len();
    limits::check_shape(rows.len(), width)?;
    let cells = rows.iter().flat_map(|(_, cells)| cells);
    limits::check_total_digits(cells.map(|cell| Notation::POINT.expanded_size(cell)))?;
    let mut entries = Vec::new();
    for (i, (line, cells)) in (1..).zip(&rows) {
        for (j, cell) in (1..).zip(cells) {
            entries.push(super::number::parse(cell).map_err(|error| {
                InputError::new(error).at(format_args!("line {line}, row {i}, column {j}"))
            })?);
        }
        if cells.len() != width {
            let cause = format!("row {i} has {} entries, but row 1 has {width}", cells.len());
            return Err(InputError::on_line(*line, cause));
        }
    }
    Ok(ExactMatrix::from_vec(rows.len(), width, entries))
}
