//! An audit of the paper, for a person and for a script.

use std::f64::consts::LN_10;

use serde_json::{Map, Value, json};

use super::html::{Figure, Page, escape};
use super::svg::{self, Bar, Ticks};
use super::text::{grid, wrap};
use crate::arith::{Enclosure, Wide};
use crate::audit::paper::{AtCutoff, Audit, Hypothesis, Inequality, Standing};
use crate::certificate::{Span, span_json};
use crate::plan::Term;

/// A table whose first row names its columns, with sentences below it.
struct Section {
    heading: String,
    rows: Vec<Vec<String>>,
    remarks: Vec<String>,
}

impl Section {
    fn new(
        heading: impl Into<String>,
        columns: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let mut rows: Vec<_> = rows.into_iter().collect();
        if !rows.is_empty() {
            rows.insert(0, columns.iter().map(|&name| name.into()).collect());
        }
        Self { heading: heading.into(), rows, remarks: Vec::new() }
    }

    fn remark(mut self, sentence: impl Into<String>) -> Self {
        self.remarks.push(sentence.into());
        self
    }
}

/// Four digits of a number of any size.
fn about(value: Wide) -> String {
    let log10 = value.magnitude().ln_estimate() / LN_10;
    if value.is_zero() {
        return "0".into();
    }
    if log10.abs() > 300.0 {
        let sign = if value.is_positive() { "" } else { "-" };
        return format!("{sign}{:.2}e{}", 10_f64.powf(log10 - log10.floor()), log10.floor());
    }
    let text = format!("{:.3e}", value.estimate());
    let rounded: f64 = text.parse().unwrap_or(f64::NAN);
    if (1e-3..1e4).contains(&rounded.abs()) { rounded.to_string() } else { text }
}

/// One number if the enclosure is narrow, and otherwise its ends.
fn figure(value: Wide) -> String {
    match (about(value.lower()), about(value.upper())) {
        _ if !value.is_known() => "-".into(),
        _ if value.is_zero() || value.width().scaled(7).is_below(value.magnitude()) => about(value),
        (lower, upper) if lower == "0" => format!("< {upper}"),
        (lower, upper) => format!("[{lower}, {upper}]"),
    }
}

/// Ends rounded outward, or null if they are unknown or too long to write.
fn enclosure(value: Wide) -> Value {
    let writable = value.is_zero() || value.magnitude().ln_estimate().abs() < 1e5;
    let ends = writable.then(|| value.endpoints()).flatten();
    ends.map(|(lower, upper)| span_json(&Span::with_digits(&lower, &upper, 15))).into()
}

fn title(audit: &Audit) -> String {
    format!("the paper against {} of a matrix of order {}", audit.quantity, audit.order)
}

fn summary(audit: &Audit) -> String {
    let counts =
        Standing::ALL.map(|standing| format!("{} {}", standing.name(), audit.count(standing)));
    format!("inequalities: {}", counts.join(", "))
}

fn covers(hypothesis: &Hypothesis) -> &'static str {
    match hypothesis {
        Hypothesis::Met => "yes",
        Hypothesis::NotMet(_) => "no",
        Hypothesis::Undecided(_) => "undecided",
    }
}

fn named(heading: &str, values: &[(&str, &str, Wide)]) -> Section {
    let row = |&(name, meaning, value): &(&str, &str, Wide)| {
        vec![name.into(), figure(value), meaning.into()]
    };
    Section::new(heading, &["name", "value", "meaning"], values.iter().map(row))
}

fn inequalities(audit: &Audit) -> Section {
    let claims = &audit.findings.inequalities;
    let row = |claim: &Inequality| {
        let slack = claim.slack().map_or("-".into(), about);
        let (measured, claimed) = (figure(claim.measured), figure(claim.claimed));
        vec![
            claim.source.into(),
            claim.statement.into(),
            measured,
            claimed,
            slack,
            claim.standing().name().into(),
        ]
    };
    let columns = ["source", "inequality", "measured", "claimed", "slack", "verdict"];
    let mut section = Section::new("inequalities", &columns, claims.iter().map(row))
        .remark("The slack is the factor by which an inequality holds, at least.");
    for claim in claims {
        let remark = claim.hypothesis.reason().map(|reason| format!("{}: {reason}.", claim.source));
        section.remarks.extend(remark.filter(|remark| !section.remarks.contains(remark)));
    }
    section
}

/// The rows of the two plans, each with its name in JSON.
fn plans(audit: &Audit) -> Vec<(&'static str, [Option<String>; 2])> {
    let (paper, ours) = (audit.constants.as_ref().ok(), audit.ours.as_ref().ok());
    let witness = |pointer: &str, absent: &str| {
        let count = ours?.witness.pointer(pointer).and_then(Value::as_u64);
        Some(count.map_or(absent.into(), |count| count.to_string()))
    };
    let nodes = paper.map(|paper| {
        paper.log10_nodes.map_or("1".into(), |log10| format!("10^({})", about(log10)))
    });
    vec![
        (
            "n",
            [
                paper.map(|paper| about(paper.least_order)),
                ours.map(|_| audit.dimension.to_string()),
            ],
        ),
        ("cutoff", [paper.map(|paper| paper.cutoff.to_string()), witness("/cutoff", "-")]),
        ("nodes", [nodes, witness("/rule/nodes", "1")]),
        ("bits", [paper.map(|paper| about(paper.bits)), witness("/precision", "53")]),
        (
            "radius",
            [
                paper.map(|_| format!("{:e}", audit.eps)),
                ours.and_then(|ours| Some(ours.radius()?.to_string())),
            ],
        ),
    ]
}

fn plan_section(audit: &Audit) -> Section {
    let row = |(name, cells): (&str, [Option<String>; 2])| {
        [name.into()].into_iter().chain(cells.map(|cell| cell.unwrap_or("-".into()))).collect()
    };
    let heading = format!("plans for the radius {:e}", audit.eps);
    let mut section = Section::new(
        heading,
        &["", "the paper", "method subsets"],
        plans(audit).into_iter().map(row),
    );
    if audit.constants.is_ok() {
        section = section.remark(format!(
            "The paper's column is for the least n at which it truncates. At n = {} it prescribes its exact branch, over 2^n sets.",
            audit.dimension
        ));
    }
    section
        .remarks
        .extend(audit.ours.as_ref().err().map(|reason| format!("No subsets: {reason}.")));
    section
}

fn error_section(audit: &Audit) -> Section {
    let heading = "true errors and proven bounds, relative to the value";
    let rows = match &audit.errors {
        Ok(rows) if !rows.is_empty() => rows,
        Ok(_) => {
            return Section::new(heading, &[], [])
                .remark("None: no cutoff shows the sign of the value.");
        }
        Err(reason) => return Section::new(heading, &[], []).remark(format!("None: {reason}.")),
    };
    let terms =
        rows.iter().map(|row| &row.terms).max_by_key(|terms| terms.len()).into_iter().flatten();
    let names = terms.flat_map(|measured| [measured.term.name(), "bound"]);
    let columns: Vec<_> = ["cutoff", "paper"].into_iter().chain(names).collect();
    let row = |row: &AtCutoff| {
        let cells =
            row.terms.iter().flat_map(|measured| [figure(measured.error), figure(measured.bound)]);
        [row.cutoff.to_string(), row.paper.map_or("-".into(), about)]
            .into_iter()
            .chain(cells)
            .collect()
    };
    Section::new(heading, &columns, rows.iter().map(row)).remark(
        "The paper's column is (C_1 (R/n)^alpha)^R, which it does not claim at so small an n.",
    )
}

fn sections(audit: &Audit) -> [Section; 6] {
    let coverage = audit.findings.coverage.iter().map(|result| {
        let reason = result.hypothesis.reason().map(|reason| format!(": {reason}"));
        let answer = covers(&result.hypothesis).to_owned() + &reason.unwrap_or_default();
        vec![result.source.into(), result.subject.into(), answer]
    });
    let heading = "constants of Theorem 2.3";
    [
        named("measured parameters", &audit.findings.parameters),
        Section::new("results of the paper", &["result", "about", "covers the input"], coverage),
        inequalities(audit),
        match &audit.constants {
            Ok(constants) => named(heading, &constants.listed),
            Err(reason) => named(heading, &[]).remark(format!("None: {reason}.")),
        },
        plan_section(audit),
        error_section(audit),
    ]
}

pub(crate) fn text(audit: &Audit) -> String {
    let mut text = title(audit) + "\n";
    text.extend(audit.notes.iter().map(|note| format!("  note: {note}\n")));
    for Section { heading, rows, remarks } in sections(audit) {
        let table = grid(&rows, usize::MAX);
        let remarks = remarks.iter().flat_map(|remark| wrap(remark, 100));
        text += &format!("\n{heading}\n");
        text.extend(
            table.lines().map(String::from).chain(remarks).map(|line| format!("  {line}\n")),
        );
    }
    text + "\n" + &summary(audit)
}

pub(crate) fn json(audit: &Audit) -> Value {
    let values = |values: &[(&str, &str, Wide)]| -> Value {
        values.iter().map(|&(name, _, value)| (name, enclosure(value))).collect()
    };
    let coverage = audit.findings.coverage.iter().map(|result| {
        json!({"result": result.source, "covers": covers(&result.hypothesis), "reason": result.hypothesis.reason()})
    });
    let inequalities = audit.findings.inequalities.iter().map(|claim| {
        json!({
            "source": claim.source,
            "inequality": claim.statement,
            "measured": enclosure(claim.measured),
            "claimed": enclosure(claim.claimed),
            "slack": claim.slack().map(|slack| enclosure(slack)["lower"].clone()),
            "verdict": claim.standing().name(),
            "reason": claim.hypothesis.reason(),
        })
    });
    let errors = audit.errors.iter().flatten().map(|row| {
        let mut object = json!({"cutoff": row.cutoff, "paper": row.paper.map(enclosure)});
        for measured in &row.terms {
            object[measured.term.name()] =
                json!({"error": enclosure(measured.error), "bound": enclosure(measured.bound)["upper"]});
        }
        object
    });
    let plan = |side: usize| -> Value {
        plans(audit).into_iter().map(|(name, cells)| (name, cells[side].clone())).collect()
    };
    let reasons = [
        ("constants", audit.constants.as_ref().err()),
        ("subsets", audit.ours.as_ref().err()),
        ("errors", audit.errors.as_ref().err()),
    ];
    json!({
        "quantity": audit.quantity.name(),
        "order": audit.order,
        "verdicts": Standing::ALL.into_iter().map(|standing| (standing.name(), audit.count(standing))).collect::<Value>(),
        "parameters": values(&audit.findings.parameters),
        "coverage": coverage.collect::<Value>(),
        "inequalities": inequalities.collect::<Value>(),
        "constants": audit.constants.as_ref().ok().map(|constants| values(&constants.listed)),
        "plans": {"paper": plan(0), "subsets": plan(1)},
        "errors": errors.collect::<Value>(),
        "missing": reasons.into_iter().filter_map(|(key, why)| Some((key.into(), json!(why?)))).collect::<Map<_, _>>(),
        "notes": audit.notes,
    })
}

fn slack_figure(audit: &Audit) -> Figure {
    let groups = audit.findings.inequalities.chunk_by(|a, b| a.source == b.source);
    let bars = groups.filter_map(|group| {
        let slack = group.iter().filter_map(Inequality::slack).reduce(Wide::min)?;
        let log10 = slack.ln_estimate() / LN_10;
        let label = group[0].source.replace("Proposition", "Prop.").replace("Appendix", "App.");
        Some(Bar {
            label,
            ends: [log10.min(0.0), log10.max(0.0)],
            figure: about(slack),
            series: usize::from(log10 < 0.0),
        })
    });
    Figure {
        heading: "how tight the paper is here",
        svg: svg::bars("least slack", Ticks::Log10, &bars.collect::<Vec<_>>()),
        caption: "For each place in the paper whose hypotheses are met, the slack of its tightest inequality.".into(),
    }
}

fn error_figure(rows: &[AtCutoff], term: Term, heading: &'static str) -> Option<Figure> {
    let points = |value: fn(Wide, Wide) -> Wide| -> Vec<_> {
        let point = |row: &AtCutoff| {
            let measured = row.terms.iter().find(|measured| measured.term == term)?;
            let value =
                Some(value(measured.bound, measured.error)).filter(Enclosure::is_positive)?;
            Some((row.cutoff as f64, value.ln_estimate() / LN_10))
        };
        rows.iter().filter_map(point).collect()
    };
    let series =
        [("proven bound", points(|bound, _| bound)), ("true error", points(|_, error| error))];
    (!series[0].1.is_empty()).then(|| Figure {
        heading,
        svg: svg::lines(("cutoff", Ticks::Integer), Ticks::Log10, &series),
        caption: "The ledger of the method subsets, beside the error that the exact value reveals."
            .into(),
    })
}

pub(crate) fn html(audit: &Audit) -> String {
    let mut page = Page::new(&title(audit));
    let paragraphs = |texts: &[String]| -> String {
        texts.iter().map(|text| format!("<p>{}</p>\n", escape(text))).collect()
    };
    let class = if audit.count(Standing::Fails) == 0 { "wide confirmed" } else { "wide refuted" };
    page.card(class, &summary(audit), &paragraphs(&audit.notes));
    page.figure(&slack_figure(audit));
    let terms = [
        (Term::Truncation, "truncation"),
        (Term::GammaTail, "Gamma tail"),
        (Term::Quadrature, "quadrature"),
    ];
    for (term, heading) in terms {
        let figure = audit.errors.as_ref().ok().and_then(|rows| error_figure(rows, term, heading));
        figure.iter().for_each(|figure| page.figure(figure));
    }
    for Section { heading, rows, remarks } in sections(audit) {
        let line = |(number, row): (usize, &Vec<String>)| {
            let tag = if number == 0 { "th" } else { "td" };
            let cells: String =
                row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
            let class = match row.last().map(String::as_str) {
                Some("holds" | "yes") => "good",
                Some("fails") => "bad",
                Some("undecided") => "open",
                _ => "",
            };
            format!("<tr class=\"{class}\">{cells}</tr>\n")
        };
        let table: String = rows.iter().enumerate().map(line).collect();
        let class = if rows.first().is_some_and(|columns| columns.len() > 4) { "wide" } else { "" };
        let markup = format!(
            "<div class=\"scroll\"><table>\n{table}</table></div>\n{}",
            paragraphs(&remarks)
        );
        page.card(class, &heading, &markup);
    }
    page.finish(
        "The paper is Zihong Yi, \"Diffuse Gaussian Truncation for Deterministic Approximate Counting\". \
         Each verdict compares proven enclosures of both sides, which --json gives; the tables show four digits.",
    )
}
