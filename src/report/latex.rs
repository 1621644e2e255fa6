//! A statement to paste into a paper. It needs no package.

use malachite::Rational;

use super::{Report, VERSION};
use crate::certificate::{Decimal, Span, Statement, sha256};
use crate::problem::Quantity;

/// The most digits that fit on a line, and the most for two numbers to share one.
const LONGEST_NUMBER: usize = 50;
const LONGEST_IN_A_PAIR: usize = 18;

/// Makes any text safe in a paragraph. Long words may break, and non-ASCII characters become `?`.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut word_length = 0;
    for character in text.chars() {
        word_length = if character == ' ' { 0 } else { word_length + 1 };
        if word_length > 20 {
            escaped += "\\hspace{0pt plus 1pt}";
        }
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped += "\\textbackslash{}",
            '^' => escaped += "\\textasciicircum{}",
            '~' => escaped += "\\textasciitilde{}",
            '<' | '>' | '|' => escaped.extend(['$', character, '$']),
            '-' if escaped.ends_with('-') => escaped += "{}-",
            ' '..='~' => escaped.push(character),
            _ => escaped.push('?'),
        }
    }
    escaped
}

fn number(value: &Decimal) -> String {
    match value.parts(0) {
        (mantissa, Some(exponent)) => format!("{mantissa} \\times 10^{{{exponent}}}"),
        (mantissa, None) => mantissa,
    }
}

/// A displayed pair of inequalities. Endpoints too long for a line are rounded outward again.
fn between(symbol: &str, span: &Span) -> String {
    let (lower, upper) = span.ends();
    let span = Span::with_digits(&lower, &upper, LONGEST_NUMBER as i64);
    let (lower, upper) = (number(&span.lower), number(&span.upper));
    if span.shown_digits() <= LONGEST_IN_A_PAIR {
        return format!("\\[\n  {lower} \\le {symbol} \\le {upper}.\n\\]\n");
    }
    format!(
        "\\[\n  \\begin{{array}}{{l}}\n    {lower} \\\\\n    \\le {symbol} \\le \\\\\n    \
         {upper}.\n  \\end{{array}}\n\\]\n"
    )
}

fn equals(symbol: &str, value: &Rational) -> Option<String> {
    let (numerator, denominator) = value.numerator_and_denominator_ref();
    let (top, bottom) = (numerator.to_string(), denominator.to_string());
    let sign = if *value < 0 { "-" } else { "" };
    let fits = top.len().max(bottom.len()) <= LONGEST_NUMBER;
    let size = if bottom == "1" { top } else { format!("\\frac{{{top}}}{{{bottom}}}") };
    fits.then(|| format!("\\[\n  {symbol} = {sign}{size}.\n\\]\n"))
}

fn display(symbol: &str, statement: &Statement) -> String {
    let Some(exact) = &statement.exact else { return between(symbol, &statement.span) };
    equals(symbol, exact).unwrap_or_else(|| {
        let span = Span::with_digits(exact, exact, LONGEST_IN_A_PAIR as i64);
        between(symbol, &span) + "The certificate holds the exact value.\n"
    })
}

pub(crate) fn result(report: &Report) -> String {
    let certificate = &report.certificate;
    let (name, symbol) = match certificate.quantity {
        Quantity::Permanent => ("A", "\\mathrm{per}(A)"),
        Quantity::Hafnian => ("A", "\\mathrm{haf}(A)"),
        Quantity::NearPerfect => ("A", "M(A)"),
        Quantity::Ising => ("J", "Z(J)"),
    };
    let mut text = format!(
        "Let ${name}$ be the ${} \\times {}$ matrix whose plain-text form has the SHA-256 hash\n\
         \\begin{{center}}\\small\\texttt{{{}}}.\\end{{center}}\n",
        certificate.matrix.rows(),
        certificate.matrix.columns(),
        sha256(&certificate.matrix)
    );
    let statement = &certificate.statement;
    if let Some(formula) = &certificate.entropy {
        text += "The entropy $h$ of its doubly stochastic scaling satisfies\n";
        text += &between("h", &statement.span);
        if let Some(count) = &formula.count {
            text += &format!("Its {} satisfies\n{}", report.noun(), display(symbol, count));
        }
        if let Some(remainder) = &formula.remainder {
            let pairs = if certificate.quantity == Quantity::Permanent { "n" } else { "n/2" };
            text += "With $n$ its order, the remainder of the entropy formula satisfies\n";
            text += &between(&format!("\\ln {symbol} - (h - {pairs})"), remainder);
        }
    } else {
        text += &format!("Its {} satisfies\n{}", report.noun(), display(symbol, statement));
        if let (Quantity::Ising, Some(ln)) = (certificate.quantity, statement.span.ln()) {
            text +=
                "Here $Z(J) = \\sum_s \\exp(s^\\top J s / 2)$ over $s \\in \\{-1, 1\\}^n$, and\n";
            text += &between("\\ln Z(J)", &ln);
        }
    }
    if let Some(judgement) = &report.judgement {
        let claim = escape(&judgement.claim.to_string());
        text += &format!("The claim that {claim}, is {}.\n", judgement.verdict);
    }
    let method = escape(&statement.method);
    text + &format!(
        "This was computed by \\texttt{{permacert}}~{VERSION} (method \\texttt{{{method}}}),\n\
         with all bounds rounded outward."
    )
}
