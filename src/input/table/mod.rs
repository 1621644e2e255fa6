//! Tables: plain rows, CSV, TSV and spreadsheets, with their titles and labels.

pub(super) mod delimited;
mod labels;
mod layout;
pub(super) mod xlsx;

use super::number::{Fault, Notation};

/// Splits a line at `separator`, or else at spaces, outside double quotes. Cells lose their quotes.
pub(super) fn split(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let cells = line.split(move |c: char| {
        quoted ^= c == '"';
        !quoted && separator.map_or(c.is_ascii_whitespace(), |separator| c == separator)
    });
    cells.filter(move |cell| separator.is_some() || !cell.is_empty()).map(unquoted)
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = |mark| cell.strip_prefix(mark)?.strip_suffix(mark);
    inside('"').or_else(|| inside('\'')).map_or(cell, str::trim)
}

/// Whether the cell is written as a number, with a decimal point or a decimal comma.
fn is_number(cell: &str) -> bool {
    let notation = if cell.contains(',') { Notation::COMMA } else { Notation::POINT };
    notation.misspelling(cell).is_none() && !cell.starts_with(',') && !cell.ends_with(',')
}

/// Whether the cell could be a label: it is no number, no run of numbers and no mark such as `NaN`.
fn is_word(cell: &str) -> bool {
    let is_piece_of_number = |piece: &str| piece.is_empty() || is_number(piece);
    !is_number(cell)
        && Notation::POINT.misspelling(cell) == Some(Fault::Malformed)
        && !cell.split([' ', '\t', ',', ';']).all(is_piece_of_number)
}
