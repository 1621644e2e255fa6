//! Self-contained pages: no script, no font and no image from elsewhere.

use super::text::{self, Table};
use super::{Report, VERSION, figures};
use crate::certificate::sha256;

/// Makes any text safe in an element or a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(text.into(), |text, (plain, entity)| text.replace(plain, entity))
}

/// A picture with its words. `svg` comes from [`super::svg`].
pub(crate) struct Figure {
    pub heading: &'static str,
    pub svg: String,
    pub caption: String,
}

/// A title above a grid of cards. Every string given to it is escaped.
pub(crate) struct Page {
    title: String,
    cards: String,
}

impl Page {
    pub fn new(title: &str) -> Self {
        Self { title: escape(title), cards: String::new() }
    }

    /// `class` lists style classes: `wide` spans the page, and the name of a verdict colours it.
    pub fn card(&mut self, class: &str, heading: &str, markup: &str) {
        let (class, heading) = (escape(class), escape(heading));
        self.cards +=
            &format!("<section class=\"{class}\">\n<h2>{heading}</h2>\n{markup}</section>\n");
    }

    pub fn table(&mut self, class: &str, table: &Table) {
        let rows = table.rows.iter().map(|(label, value)| {
            let kind =
                if value.contains(' ') && !value.starts_with('[') { "words" } else { "number" };
            format!("<dt>{}</dt><dd class=\"{kind}\">{}</dd>\n", escape(label), escape(value))
        });
        self.card(class, &table.heading, &format!("<dl>\n{}</dl>\n", rows.collect::<String>()));
    }

    pub fn figure(&mut self, Figure { heading, svg, caption }: &Figure) {
        self.card("", heading, &format!("{svg}\n<p>{}</p>\n", escape(caption)));
    }

    pub fn finish(self, footer: &str) -> String {
        let Self { title, cards } = self;
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
             <main>\n{cards}</main>\n<footer>permacert {VERSION}. {}</footer>\n</body>\n</html>\n",
            include_str!("page.css"),
            escape(footer)
        )
    }
}

pub(crate) fn result(report: &Report, cutoffs: &[figures::CutoffPoint]) -> String {
    let certificate = &report.certificate;
    let mut page = Page::new(&report.title());
    if let Some(judgement) = &report.judgement {
        page.table(&format!("wide {}", judgement.verdict), &text::verdict(judgement));
    }
    let mut summary = text::summary(report);
    summary.heading = "enclosure".into();
    summary.row("SHA-256", sha256(&certificate.matrix));
    page.table("wide lead", &summary);

    let ledger = figures::ledger(&certificate.statement);
    let unplotted = text::ledger(report).filter(|_| ledger.is_none());
    let pictures =
        [report.judgement.as_ref().and_then(figures::claim), ledger, figures::cutoffs(cutoffs)];
    let of_matrix = figures::of_matrix(certificate.quantity, &certificate.matrix);
    pictures.iter().flatten().chain(&of_matrix).for_each(|figure| page.figure(figure));
    for table in text::support(report).into_iter().chain(unplotted) {
        page.table("", &table);
    }
    page.finish(
        "Bounds are rounded outward, and the radius is ln(upper / lower) / 2. This page is not \
         the proof: run permacert-check on the certificate. The hash is that of the text from \
         permacert show --matrix.",
    )
}
