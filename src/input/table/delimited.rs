//! Tables as text: finding the separator, and cutting the lines into cells.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use super::{is_number, is_word, layout, split, unquoted};
use crate::input::dense::Row;
use crate::input::error::{InputError, OnLine, Result};
use crate::input::text::{content_lines, is_comment, without_comment};
use crate::input::{Context, Format, limits};
use crate::problem::ExactMatrix;

/// `None` stands for runs of spaces.
type Separator = Option<char>;

/// In order of preference: `0,5;1` splits at its semicolon, and `1,5` at its comma.
const SEPARATORS: [Separator; 5] = [Some('\t'), Some(';'), Some('|'), Some(','), None];

pub(in crate::input) fn read(text: &str, context: &mut Context) -> Result<(ExactMatrix, Format)> {
    let separator = separator(text, context.forced);
    let records;
    let rows = match separator {
        None => spaced_rows(text)?,
        Some(separator) => {
            records = csv_records(text, separator, context)?;
            records.iter().map(|(line, record)| csv_row(*line, record)).collect()
        }
    };
    let format = match separator {
        None => Format::Rows,
        Some('\t') => Format::Tsv,
        Some(_) => Format::Csv,
    };
    Ok((layout::matrix(rows, separator, context)?, format))
}

/// The separator under which the most lines are clean rows, and then the most cells are numbers.
fn separator(text: &str, forced: Option<Format>) -> Separator {
    // The end of the file is the likeliest to be free of titles.
    const SAMPLED_LINES: usize = 12;
    let sample: Vec<_> = text
        .lines()
        .rev()
        .filter(|line| has_content(line) && !is_comment(line))
        .take(SAMPLED_LINES)
        .collect();
    let allowed = |separator: &Separator| match (forced, separator) {
        (Some(Format::Tsv), _) => *separator == Some('\t'),
        (Some(Format::Csv), _) => separator.is_some(),
        (Some(_), Some('\t')) => false,
        (_, Some('\t')) => !is_square_of_numbers(text),
        _ => true,
    };
    // Splitting `1 500` at its space would give two clean numbers.
    let has_grouped_cell = |separator: &Separator| {
        let cells = |line| split(line, *separator).take(limits::MAX_ORDER);
        sample
            .iter()
            .any(|line| cells(line).nth(1).is_some() && cells(line).any(is_grouped_by_spaces))
    };
    if let Some(separator) = SEPARATORS[..2].iter().copied().filter(allowed).find(has_grouped_cell)
    {
        return separator;
    }
    let score = |&separator: &Separator| {
        let scores = sample.iter().map(|line| line_score(line, separator));
        let (clean, numbers) =
            scores.fold((0, 0), |sum, line| (sum.0 + usize::from(line.0), sum.1 + line.1));
        // Among clean readings, the order of preference decides.
        (clean, if clean == 0 { numbers } else { 0 }, clean == 0 && separator.is_none())
    };
    SEPARATORS.into_iter().rev().filter(allowed).max_by_key(score).flatten()
}

fn is_grouped_by_spaces(cell: &str) -> bool {
    let whole = cell.trim_start_matches('-').split(['.', ',']).next().unwrap_or_default();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    whole.split_once(' ').is_some_and(|(first, rest)| {
        first.len() <= 3
            && is_digits(first)
            && rest.split(' ').all(|group| group.len() == 3 && is_digits(group))
    })
}

fn has_content(line: &str) -> bool {
    // Empty rows of a spreadsheet hold only separators, and rules only dashes or the like.
    let is_rule = line.contains("--") || line.contains("==");
    line.contains(|c: char| !(" \t,;|\"".contains(c) || is_rule && "-=:+".contains(c)))
}

/// Tabs that only line up the columns may come several at a time.
fn is_square_of_numbers(text: &str) -> bool {
    let lines = content_lines(text).map(|(_, line)| line);
    let uneven =
        |line: &str| line.contains("\t\t") || line.contains('\t') && line.trim().contains(' ');
    lines.clone().any(uneven) && {
        let order = lines.clone().count();
        lines
            .clone()
            .all(|line| split(line, None).count() == order && split(line, None).all(is_number))
    }
}

/// Whether the line is numbers after at most a label, and how many numbers it has.
fn line_score(line: &str, separator: Separator) -> (bool, usize) {
    let line = if separator.is_none() { spaced_content(line) } else { without_comment(line) };
    let line = if separator == Some(',') { line.trim_end().trim_end_matches(';') } else { line };
    let cells: Vec<_> = split(line, separator).take(limits::MAX_ORDER).collect();
    let filled: Vec<_> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    let numbers = filled.iter().filter(|cell| is_number(cell)).count();
    let labels = usize::from(filled.first().is_some_and(|cell| is_word(cell)));
    let several = filled.len() >= 2;
    (several && numbers + labels == filled.len(), if several { numbers } else { 0 })
}

/// A line without its comment, or the semicolon that ends a row in MATLAB.
fn spaced_content(line: &str) -> &str {
    without_comment(line).trim_end().trim_end_matches(';')
}

fn spaced_rows(text: &str) -> Result<Vec<Row<'_>>> {
    let mut rows = Vec::new();
    for (line, content) in content_lines(text).filter(|(_, line)| has_content(line)) {
        let cells = split(spaced_content(content), None).take(2 * limits::MAX_ORDER);
        let cells: Vec<_> = cells.map(Cow::from).collect();
        limits::check_table(rows.len(), cells.len()).on_line(line)?;
        rows.push(Row { line, cells });
    }
    Ok(rows)
}

/// The text as strict CSV, and the number in the file of each of its lines. Comments go here, as a
/// quote in one would run on into the rows.
fn strict_csv(text: &str, separator: char, context: &mut Context) -> Result<(String, Vec<usize>)> {
    let is_row = |line: &str| line_score(line, Some(separator)).0;
    let (spaced_quote, quote) = (format!("{separator} \""), format!("{separator}\""));
    let mut kept = String::with_capacity(text.len());
    let mut lines = Vec::new();
    let mut open_quote = None;
    let mut skipped_row = None;
    for (line, mut content) in (1..).zip(text.lines()) {
        if open_quote.is_none() {
            if is_comment(content) || !has_content(content) {
                skipped_row = skipped_row
                    .or(is_row(content.trim_start_matches(['#', '%', '/'])).then_some(line));
                continue;
            }
            let bare = without_comment(content);
            if bare.len() < content.len() && is_row(bare) {
                content = bare;
            }
        }
        let content = content.trim_matches(' ').trim_end_matches([separator, ';']);
        limits::check_table(lines.len(), content.matches(separator).count()).on_line(line)?;
        let content = content.replace(&spaced_quote, &quote);
        if content.matches('"').count() % 2 == 1 {
            let opens = content.starts_with('"') || content.contains(&quote);
            open_quote = (open_quote.is_none() && opens).then_some(line);
        }
        lines.push(line);
        kept.extend([&content, "\n"]);
    }
    if let Some(line) = open_quote {
        return Err(InputError::on_line(line, "a double quote is never closed"));
    }
    context.notes.extend(
        skipped_row
            .map(|line| format!("line {line} looks like a row, but was skipped as a comment")),
    );
    Ok((kept, lines))
}

fn csv_records(
    text: &str,
    separator: char,
    context: &mut Context,
) -> Result<Vec<(usize, StringRecord)>> {
    let (kept, lines) = strict_csv(text, separator, context)?;
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator as u8);
    let numbered = |record: csv::Result<StringRecord>| {
        let record = record.map_err(InputError::new)?;
        let first = record.position().map_or(1, |position| position.line() as usize);
        limits::check_table(0, record.len())?;
        Ok((lines[first - 1], record))
    };
    builder.from_reader(kept.as_bytes()).into_records().map(numbered).collect()
}

fn csv_row(line: usize, record: &StringRecord) -> Row<'_> {
    // A spreadsheet keeps a cell such as 3/7 as text by writing `="3/7"` or `'3/7`.
    let cell =
        |cell| unquoted(str::trim(cell).trim_start_matches('=')).trim_start_matches('\'').into();
    Row { line, cells: record.iter().map(cell).collect() }
}
