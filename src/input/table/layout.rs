//! Finding the matrix in a table, among titles, an order line, footers and empty margins.
//!
//! Whatever is dropped gets a note. A line that might be a damaged row is dropped only if what
//! remains is square.

use malachite::Rational;

use super::{is_number, is_word, labels};
use crate::input::Context;
use crate::input::dense::{self, Row};
use crate::input::error::{InputError, Result, quote};
use crate::input::limits;
use crate::input::number::{self, Notation};
use crate::problem::ExactMatrix;

/// `separator` is `None` for spaces.
pub(super) fn matrix(
    mut rows: Vec<Row>,
    separator: Option<char>,
    context: &mut Context,
) -> Result<ExactMatrix> {
    trim_margins(&mut rows);
    let Some(last) = rows.iter().rposition(|row| row.cells.iter().any(|cell| !is_word(cell)))
    else {
        return Err(match rows.first() {
            Some(row) => InputError::on_line(
                row.line,
                format!("{} is not a number, and no number follows", quote(&row.cells[0])),
            ),
            None => InputError::new("the input holds no numbers; the 0 x 0 matrix is `[]`"),
        });
    };
    let footer = rows.split_off(last + 1);
    labels::clear_last_column(&mut rows, context);
    let mut body = rows.split_off(body_start(&rows));
    let mut above = rows;
    let width = body[0].cells.len();
    let header = labels::take_header(&mut above, &mut body, separator.is_some(), context)?;
    let labelled = labels::remove(header, &mut body, context)?;

    let shape = (body.len(), body[0].cells.len());
    let mut scale = None;
    for (at, row) in above.iter().enumerate() {
        if let Some(factor) = scale_factor(row).filter(|_| scale.is_none()) {
            context.note(format!("the entries were multiplied by the factor on line {}", row.line));
            scale = Some(factor);
        } else if states_shape(row, shape) {
            context.note(format!("line {} was read as the order", row.line));
        } else if separator.is_some()
            && row.cells.len() > width
            && shape.0 != shape.1
            && row.cells.iter().all(|cell| is_word(cell))
        {
            let cause =
                format!("there are {} labels, but only {width} cells below", row.cells.len());
            return Err(InputError::on_line(row.line, cause));
        } else if is_title(row, width, shape) {
            context.note(format!("line {} was skipped as a title", row.line));
        } else {
            return Err(misfit(&above[at..], &body, labelled));
        }
    }
    for row in &footer {
        if shape.0 != shape.1 || shape.0 < 2 || row.cells.len() == width {
            return Err(misfit(std::slice::from_ref(row), &[], false));
        }
        context.note(format!("line {} was skipped as a footer", row.line));
    }
    let matrix = dense::matrix(&body, notation(&body, separator, context)?)?;
    let Some(scale) = scale else { return Ok(matrix) };
    limits::check_total_digits(std::iter::repeat_n(scale.to_string().len(), shape.0 * shape.1))?;
    Ok(matrix.map(|entry| entry * &scale))
}

/// Removes empty rows, and the empty columns on either side.
fn trim_margins(rows: &mut Vec<Row>) {
    for row in rows.iter_mut() {
        while row.cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }
    rows.retain(|row| !row.cells.is_empty());
    let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    // A title may stand further left than the table.
    let is_lone_word =
        |row: &Row| indent(row) + 1 == row.cells.len() && is_word(&row.cells[indent(row)]);
    let margin = rows.iter().filter(|row| !is_lone_word(row)).map(indent).min().unwrap_or(0);
    for row in rows {
        let empty = if is_lone_word(row) { indent(row) } else { margin };
        row.cells.drain(..empty);
    }
}

/// The first row that is like the last: as long, and free of words but for a label.
fn body_start(rows: &[Row]) -> usize {
    let last = &rows[rows.len() - 1].cells;
    let skipped = usize::from(is_word(&last[0]));
    let is_like = |row: &Row| {
        row.cells.len() == last.len() && !row.cells[skipped..].iter().any(|cell| is_word(cell))
    };
    rows.iter().position(is_like).unwrap_or(rows.len() - 1)
}

/// MATLAB prints a common factor, such as `1.0e+03 *`, above the rows.
fn scale_factor(row: &Row) -> Option<Rational> {
    match &row.cells[..] {
        [factor, star] if star == "*" => number::parse(factor).ok(),
        [cell] => number::parse(cell.strip_suffix('*')?).ok(),
        _ => None,
    }
}

fn states_shape(row: &Row, (rows, columns): (usize, usize)) -> bool {
    match &row.cells[..] {
        [order] => rows == columns && order.parse() == Ok(rows),
        [m, n] => m.parse() == Ok(rows) && n.parse() == Ok(columns),
        _ => false,
    }
}

fn is_title(row: &Row, width: usize, (rows, columns): (usize, usize)) -> bool {
    let has_letters = |cell: &str| is_word(cell) && cell.contains(char::is_alphabetic);
    // An expression such as `2*[` or `A = 0.5 *` may be meant to change the entries.
    let is_expression =
        row.cells.last().is_some_and(|cell| cell.ends_with(['[', '(', '{']) || cell == "*");
    if is_expression || !row.cells.iter().any(|cell| has_letters(cell)) {
        return false;
    }
    let has_numbers = row.cells.iter().any(|cell| is_number(cell));
    let unlike_a_row = row.cells.len() != width || is_word(&row.cells[0]);
    !has_numbers || (rows == columns && rows > 1 && unlike_a_row)
}

/// Why the first of `strays`, which is no title, is no row either.
fn misfit(strays: &[Row], body: &[Row], labelled: bool) -> InputError {
    let stray = &strays[0];
    if let ([order], Some(first)) = (&stray.cells[..], body.first())
        && strays.len() == 1
        && order.parse::<usize>().is_ok()
        && first.cells.len() > 1
    {
        let shape = format!("{} x {}", body.len(), first.cells.len());
        return InputError::on_line(
            stray.line,
            format!("the order is given as {order}, but the rows below are {shape}"),
        );
    }
    let all_labelled = strays.iter().all(|row| row.cells.len() > 1 && is_word(&row.cells[0]));
    let copy = |row: &Row<'_>, skip: bool| Row {
        line: row.line,
        cells: row.cells[usize::from(skip)..]
            .iter()
            .map(|cell| cell.replace(',', ".").into())
            .collect(),
    };
    let body_labelled = !labelled && all_labelled && body.iter().all(|row| is_word(&row.cells[0]));
    let skip = all_labelled && !body.is_empty() && (labelled || body_labelled);
    let mut rows: Vec<_> = strays.iter().map(|row| copy(row, skip)).collect();
    rows.extend(body.iter().take(1).map(|row| copy(row, body_labelled)));
    let error = dense::matrix(&rows, Notation::POINT).err();
    error.unwrap_or_else(|| {
        InputError::on_line(stray.line, "this is neither a title nor a row of the matrix")
    })
}

/// Decides between decimal points and decimal commas.
fn notation(body: &[Row], separator: Option<char>, context: &mut Context) -> Result<Notation> {
    let cells = || body.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, &**cell)));
    let with = |mark: char| cells().filter(move |(_, cell)| cell.contains(mark));
    let Some((line, comma)) =
        with(',').find(|(_, cell)| cell.starts_with(|c: char| !c.is_alphabetic()))
    else {
        if separator == Some(';')
            && with('.').next().is_some()
            && with('.').all(|(_, cell)| could_be_grouped(cell, '.'))
        {
            context.note("the points were read as decimal points, not as marks between thousands");
        }
        return Ok(Notation::POINT);
    };
    let refuse = |cause: &str| Err(InputError::on_line(line, format!("{} {cause}", quote(comma))));
    if with('.').next().is_some() || comma.matches(',').count() > 1 {
        return refuse(
            "has a comma that cannot be a decimal comma; use one kind of separator, and no marks between thousands",
        );
    }
    // Semicolons between cells are themselves the sign of decimal commas.
    if separator != Some(';') && with(',').all(|(_, cell)| could_be_grouped(cell, ',')) {
        return refuse(
            "could have a decimal comma or a mark between thousands; write a decimal point, or no mark",
        );
    }
    context.note("the commas were read as decimal commas");
    Ok(Notation::COMMA)
}

/// Whether the cell is like `12,345`.
fn could_be_grouped(cell: &str, mark: char) -> bool {
    cell.trim_start_matches(['-', '+', '\u{2212}']).split_once(mark).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && low.bytes().all(|byte| byte.is_ascii_digit())
    })
}
