//! A result for a person: a few labelled tables.

use std::fmt;

use super::Report;
use crate::audit::Judgement;
use crate::certificate::{Span, Statement};
use crate::problem::Quantity;

const LINE_WIDTH: usize = 96;

/// Labelled values under a heading. The HTML page shows the same tables.
pub(crate) struct Table {
    pub heading: String,
    pub rows: Vec<(String, String)>,
}

impl Table {
    pub fn new(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), rows: Vec::new() }
    }

    pub fn row(&mut self, label: impl ToString, value: impl ToString) {
        self.rows.push((label.to_string(), value.to_string()));
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.heading)?;
        let width = self.rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        for (label, value) in &self.rows {
            let lines = wrap(value, LINE_WIDTH.saturating_sub(width + 4));
            let indent = format!("\n{:1$}", "", width + 4);
            writeln!(out, "  {label:width$}  {}", lines.join(&indent))?;
        }
        Ok(())
    }
}

/// Lines of aligned columns, of which the first `left` are set to the left and the others to the right.
pub(crate) fn grid(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{text:0$}", width(0)),
        _ if column < left => format!("  {text:0$}", width(column)),
        _ => format!("  {text:>0$}", width(column)),
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(cell).collect::<String>();
    rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
}

pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < width => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines
}

pub(crate) fn interval(span: &Span) -> String {
    format!("[{}, {}]", span.lower, span.upper)
}

pub(crate) fn result(report: &Report) -> String {
    let judgement = report.judgement.iter().map(verdict);
    let tables = judgement.chain([summary(report)]).chain(support(report)).chain(ledger(report));
    tables.map(|table| table.to_string()).collect::<Vec<_>>().join("\n")
}

pub(crate) fn verdict(judgement: &Judgement) -> Table {
    let mut table = Table::new(judgement.verdict.name());
    table.row("claim", &judgement.claim);
    table.row("reason", &judgement.reason);
    if let Some(error) = &judgement.error {
        let measure =
            if judgement.is_logarithmic() { "claimed - true" } else { "ln(claimed / true)" };
        table.row(measure, interval(error));
    }
    table
}

/// The enclosure itself.
pub(crate) fn summary(report: &Report) -> Table {
    let certificate = &report.certificate;
    let source = report.format.as_ref().map(|format| format!(" (read as {format})"));
    let mut table = Table::new(report.title() + &source.unwrap_or_default());
    let statement = &certificate.statement;
    add_enclosure(&mut table, statement);
    if let (None, None, Some(ln)) = (&certificate.entropy, &statement.exact, statement.span.ln()) {
        let label = if certificate.quantity == Quantity::Ising { "ln Z" } else { "ln" };
        table.row(label, interval(&ln));
    }
    for note in &report.notes {
        table.row("note", note);
    }
    table
}

fn add_enclosure(table: &mut Table, statement: &Statement) {
    let span = &statement.span;
    if let Some(exact) = &statement.exact {
        table.row("exact", exact);
        if *exact.denominator_ref() == 1u32 && span.upper.exponent() < 21 {
            return;
        }
        let shown = Span::with_digits(exact, exact, 16);
        return table.row(
            "decimal",
            if shown.is_point() { shown.lower.to_string() } else { interval(&shown) },
        );
    }
    let close = span.lower.exponent() == span.upper.exponent();
    let digits = if close { span.shown_digits() } else { 0 };
    table.row("lower", span.lower.with_digits(digits));
    table.row("upper", span.upper.with_digits(digits));
    match statement.radius() {
        Some(radius) => table.row("radius", radius),
        None => table.row("radius", "none: the enclosure touches zero"),
    }
    if let Some((value, digits)) = span.certain_digits() {
        let value = value.with_digits(digits);
        table.row("digits", format!("{value} ({digits} certain, to within one in the last)"));
    }
}

/// What stands behind and beside the enclosure.
pub(crate) fn support(report: &Report) -> Vec<Table> {
    let statement = &report.certificate.statement;
    let mut tables = Vec::new();
    if let Some(formula) = &report.certificate.entropy {
        if let Some(count) = &formula.count {
            let mut table = Table::new(format!("{} (method {})", report.noun(), count.method));
            add_enclosure(&mut table, count);
            tables.push(table);
        }
        if let Some(remainder) = &formula.remainder {
            let mut table = Table::new("remainder of the entropy formula");
            table.row(report.remainder_formula(), interval(remainder));
            tables.push(table);
        }
        if let Some(determinant) = &formula.determinant {
            let mut table = Table::new("determinant approximation (cutoff 1)");
            let (value, error) = determinant.span.middle_and_error();
            table.row("value", value);
            table.row("error", format!("at most {error}"));
            determinant.radius().into_iter().for_each(|radius| table.row("radius", radius));
            tables.push(table);
        }
    }
    let mut plan = Table::new(format!("method {}", statement.method));
    plan.rows.clone_from(&statement.details);
    if let (Some(limit), None) = (&statement.limit, &statement.exact) {
        plan.row("limit", limit);
    }
    tables.push(plan);
    tables
}

pub(crate) fn ledger(report: &Report) -> Option<Table> {
    let certificate = &report.certificate;
    let mut table = Table::new(match certificate.entropy {
        Some(_) => "ledger (the absolute error, at most)",
        None => "ledger (each term's share of the radius, at most)",
    });
    for (term, share) in &certificate.statement.ledger {
        table.row(term, share.as_ref().map_or("unbounded".into(), ToString::to_string));
    }
    (!table.rows.is_empty()).then_some(table)
}
