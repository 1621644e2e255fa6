//! Telling the labels of rows and columns from entries.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::{is_number, is_word};
use crate::input::dense::Row;
use crate::input::error::{InputError, Result, quote};
use crate::input::text::is_one_of;
use crate::input::{Context, Format};

/// Names for a column of row labels.
const CORNERS: [&str; 10] =
    ["id", "index", "name", "label", "node", "vertex", "row", "rows", "rowname", "unnamed: 0"];

fn first_column<'a>(rows: &'a [Row]) -> Vec<&'a str> {
    rows.iter().map(|row| &*row.cells[0]).collect()
}

fn names<'a>(cells: &'a [Cow<str>]) -> Vec<&'a str> {
    cells.iter().map(|cell| &**cell).collect()
}

/// Whether the labels are 0, 1, 2, ... or 1, 2, 3, ..., at least two of them.
fn counts(labels: &[&str]) -> bool {
    let from = |first: usize| labels.iter().zip(first..).all(|(label, k)| label.parse() == Ok(k));
    labels.len() >= 2 && (from(0) || from(1))
}

fn are_distinct(labels: &[&str]) -> bool {
    labels.iter().collect::<HashSet<_>>().len() == labels.len()
}

fn all_words(labels: &[&str]) -> bool {
    labels.iter().all(|label| is_word(label))
}

/// Whether these are the labels of the columns, judging by those of the rows.
fn correspond(columns: &[&str], rows: &[&str]) -> bool {
    (columns == rows && rows.len() >= 2) || (counts(columns) && counts(rows))
}

/// Deals with words to the right of a square of numbers: remarks are dropped, and labels go left.
pub(super) fn clear_last_column(rows: &mut [Row], context: &mut Context) {
    let width = rows[rows.len() - 1].cells.len();
    let is_data =
        |row: &&Row| row.cells.len() == width && row.cells.iter().any(|cell| is_number(cell));
    let data: Vec<_> = rows.iter().filter(is_data).collect();
    if data.len() < 2 || !data.iter().all(|row| is_word(&row.cells[width - 1])) {
        return;
    }
    let labelled = data.iter().all(|row| is_word(&row.cells[0]));
    if data.len() + 1 + usize::from(labelled) != width {
        return;
    }
    let words: Vec<_> = data.iter().map(|row| &*row.cells[width - 1]).collect();
    let remarks = labelled || !are_distinct(&words);
    if remarks {
        context.note("the words in the last column were dropped");
    }
    for row in rows.iter_mut().filter(|row| row.cells.len() == width) {
        if remarks {
            row.cells.pop();
        } else {
            row.cells.rotate_right(1);
        }
    }
}

/// Takes the column labels from the end of `above` or, if they are numbers, from the start of `body`.
pub(super) fn take_header<'a>(
    above: &mut Vec<Row<'a>>,
    body: &mut Vec<Row<'a>>,
    delimited: bool,
    context: &mut Context,
) -> Result<Option<Row<'a>>> {
    if let Some(header) = above.pop_if(|row| is_header_above(row, body)) {
        return Ok(Some(header));
    }
    let (first, rest) = (names(&body[0].cells), first_column(&body[1..]));
    let (corner, columns) = (first[0], &first[1..]);
    let square = columns.len() == rest.len();
    let is_header = if rest.is_empty() {
        false
    } else if corner.is_empty() || is_one_of(corner, &CORNERS) {
        all_words(&rest) || correspond(columns, &rest)
    } else if is_word(corner) {
        square && counts(columns) && all_words(&rest)
    } else if first.len() == 1 || first == ["2", "2"] {
        // An order line is as long as the rows in a 1 x 1 matrix, and a shape line in a 2 x 2 one.
        let order = first.len();
        let fits = corner.parse() == Ok(order) && rest.len() == order;
        if fits && above.is_empty() && (order == 1 || context.needs_square()) {
            above.push(body.remove(0));
        }
        return Ok(None);
    } else {
        delimited
            && counts(&first)
            && first.len() == rest.len()
            && settle_counting_row(&body[0], context)?
    };
    Ok(is_header.then(|| body.remove(0)))
}

fn is_header_above(row: &Row, body: &[Row]) -> bool {
    let (cells, rows) = (names(&row.cells), first_column(body));
    let width = body[0].cells.len();
    let has_letters =
        |cell: &&str| is_word(cell) && cell.contains(|c: char| c.is_alphabetic() || c == '[');
    let wordy = cells.iter().any(has_letters) && !cells.iter().any(|cell| is_number(cell));
    if cells.len() == width {
        let corner = cells[0].is_empty() || is_one_of(cells[0], &CORNERS);
        wordy
            || (corner && cells[1..].iter().any(|cell| is_word(cell)))
            || (is_word(cells[0]) && correspond(&cells[1..], &rows))
    } else {
        // R and pandas write no corner.
        let labelled = all_words(&rows) || counts(&rows) && rows.len() == cells.len();
        let prose = cells.len() == 1 && body.len() > 1;
        cells.len() + 1 == width
            && !prose
            && (correspond(&cells, &rows) || labelled && (wordy || counts(&cells)))
    }
}

/// A row that counts its columns above a square: pandas writes that, but it is also a rectangle.
fn settle_counting_row(row: &Row, context: &mut Context) -> Result<bool> {
    if context.forced == Some(Format::Rows) || context.needs_square() {
        return Ok(context.forced != Some(Format::Rows));
    }
    if row.cells[0] == "0" {
        let cause = "0, 1, ... could be column labels or entries; remove the line, or keep it as a row with `--format rows`";
        return Err(InputError::on_line(row.line, cause));
    }
    context
        .note(format!("line {} was read as a row, though it could number the columns", row.line));
    Ok(false)
}

/// Drops the header and the row labels. Returns whether the rows had labels.
pub(super) fn remove(header: Option<Row>, body: &mut [Row], context: &mut Context) -> Result<bool> {
    let labelled = has_row_labels(header.as_ref(), body, context)?;
    if let Some(header) = &header {
        let last = &header.cells[header.cells.len() - 1];
        refuse_totals(last, header.line)?;
        context.note(format!("the column labels on line {} were dropped", header.line));
    }
    if !labelled {
        return Ok(false);
    }
    let last = &body[body.len() - 1];
    refuse_totals(&last.cells[0], last.line)?;
    if body.len() + 1 != last.cells.len() && !are_distinct(&first_column(body)) {
        return Err(InputError::new(
            "the first column seems to label the rows, but repeats; for a list of edges, use `--format edges`",
        ));
    }
    context.note("the row labels were dropped");
    let order = header.and_then(|header| column_order(&header, body));
    for row in body.iter_mut() {
        row.cells.remove(0);
        if let Some(order) = &order {
            row.cells = order.iter().map(|&j| std::mem::take(&mut row.cells[j])).collect();
        }
    }
    if order.is_some() {
        context.note("the columns were put in the order of the row labels");
    }
    Ok(true)
}

fn refuse_totals(label: &str, line: usize) -> Result<()> {
    if is_one_of(label, &["total", "totals", "sum", "grand total"]) {
        let cause =
            format!("{} seems to label totals, not entries; remove or rename it", quote(label));
        return Err(InputError::on_line(line, cause));
    }
    Ok(())
}

fn has_row_labels(header: Option<&Row>, body: &[Row], context: &Context) -> Result<bool> {
    let rows = first_column(body);
    let width = body[0].cells.len();
    let square = rows.len() + 1 == width;
    let Some(header) = header else {
        return Ok(square && rows.len() >= 2 && are_distinct(&rows) && all_words(&rows));
    };
    let corner = &*header.cells[0];
    if width < 2 {
        return Ok(false);
    }
    if header.cells.len() < width
        || corner.is_empty()
        || is_one_of(corner, &CORNERS)
        || all_words(&rows)
        || names(&header.cells[1..]) == rows
    {
        return Ok(true);
    }
    if !(square && counts(&rows)) || context.forced == Some(Format::Rows) {
        return Ok(false);
    }
    if context.needs_square() {
        return Ok(true);
    }
    let cause = format!(
        "the column {} could number the rows or hold entries; name it `id`, or keep it with `--format rows`",
        quote(corner)
    );
    Err(InputError::on_line(header.line, cause))
}

/// Where each row's own column is, if the columns have the rows' labels in another order.
fn column_order(header: &Row, body: &[Row]) -> Option<Vec<usize>> {
    let order = body.len();
    if body.iter().any(|row| row.cells.len() != order + 1) {
        return None;
    }
    let columns = names(&header.cells[header.cells.len().checked_sub(order)?..]);
    let mut places: HashMap<_, _> = columns.into_iter().zip(0..).collect();
    let places: Option<Vec<_>> =
        first_column(body).iter().map(|label| places.remove(label)).collect();
    places.filter(|places| !places.is_sorted())
}
