//! Printed numbers are part of the proof: each form, read by other code, must hold the finding.

use malachite::Rational;
use malachite::base::num::conversion::traits::FromSciString;
use proptest::prelude::*;
use serde_json::Value;

use super::{Matrix, Options, Outcome};
use crate::arith::{Enclosure, Multi};
use crate::certificate::power_of_ten;
use crate::plan::{Finding, Term};
use crate::problem::Quantity;

type Pair = (Rational, Rational);

fn number(text: &str) -> Rational {
    let value = Rational::from_sci_string(text).or_else(|| text.parse().ok());
    value.unwrap_or_else(|| panic!("{text:?} is not a number"))
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

fn bracketed(text: &str) -> Pair {
    let (lower, upper) = between(text, "[", "]").unwrap().split_once(", ").unwrap();
    (number(lower), number(upper))
}

/// What one form states.
#[derive(Debug, Default)]
struct Stated {
    values: Vec<Pair>,
    logarithm: Option<Pair>,
    radius: Option<Rational>,
    rounding: Option<Rational>,
}

/// Reads a form that has labelled fields.
fn labelled(field: impl Fn(&str) -> Option<String>) -> Stated {
    let get = |label: &str| field(label).map(|text| number(&text));
    let decimal = field("decimal").map(|text| match text.starts_with('[') {
        true => bracketed(&text),
        false => (number(&text), number(&text)),
    });
    let values = [get("lower").zip(get("upper")), get("exact").zip(get("exact")), decimal];
    let logarithm = field("ln Z").map(|text| bracketed(&text));
    Stated {
        values: values.into_iter().flatten().collect(),
        logarithm: logarithm.or(get("ln_lower").zip(get("ln_upper"))),
        radius: field("radius").and_then(|text| Rational::from_sci_string(&text)),
        rounding: get("rounding"),
    }
}

fn from_json(text: &str) -> Stated {
    let json: Value = serde_json::from_str(text).unwrap();
    let places = [&json, &json["claim"], &json["ledger"]];
    labelled(|key| places.iter().find_map(|place| place[key].as_str()).map(String::from))
}

fn from_text(text: &str) -> Stated {
    let unwrapped = text.replace(",\n", ", ").replace(",  ", ", ") + "\n";
    labelled(|label| {
        let field = between(&unwrapped, &format!("\n  {label}  "), "\n")?;
        Some(field.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}

fn from_html(page: &str) -> Stated {
    labelled(|label| {
        let cell = between(page, &format!("<dt>{label}</dt>"), "</dd>");
        let plotted = || between(page, &format!(">{label}</text>"), "</text>");
        Some(cell.or_else(plotted)?.split_once('>')?.1.into())
    })
}

fn from_latex(text: &str) -> Stated {
    let markup =
        [("\\begin{array}{l}", ""), ("\\end{array}", ""), ("\\\\", ""), (" \\times 10^", "e")];
    let text = markup.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    let read = |text: &str| {
        let text = text.replace("\\frac", "").replace("}{", "/").replace(['{', '}'], "");
        number(text.trim().trim_end_matches('.'))
    };
    let mut displays = text.split("\\[").skip(1).map(|rest| {
        let display = rest.split_once("\\]").unwrap().0;
        match display.split("\\le").collect::<Vec<_>>()[..] {
            [lower, _, upper] => (read(lower), read(upper)),
            _ => [display.split_once('=').unwrap().1; 2].map(read).into(),
        }
    });
    Stated {
        values: displays.next().into_iter().collect(),
        logarithm: displays.next(),
        ..Stated::default()
    }
}

fn ln(value: &Rational) -> Pair {
    Multi::rational(value, 2000).ln().endpoints().unwrap()
}

/// An upper bound on the radius.
fn radius((lower, upper): &Pair) -> Option<Rational> {
    let ratio = (lower * upper > 0).then(|| (upper / lower).max(lower / upper))?;
    Some(ln(&ratio).1 >> 1u32)
}

/// Points, and intervals from very tight to far wider than their distance from zero.
fn findings() -> impl Strategy<Value = Finding> {
    let numerator = prop_oneof![-3..1000i64, any::<i64>()];
    let denominator = prop_oneof![Just(1), 1..9i64, 1..i64::MAX];
    let exponent = prop_oneof![-4..25i64, -3000..3000i64];
    let width = proptest::option::weighted(0.75, (1..999i64, prop_oneof![-6..3i64, -90..30i64]));
    (numerator, denominator, exponent, width).prop_map(|(top, bottom, exponent, width)| {
        let lower = Rational::from_signeds(top, bottom) * power_of_ten(exponent);
        let size =
            Rational::from_signeds(top.saturating_abs().max(1), bottom) * power_of_ten(exponent);
        let share =
            width.map(|(digits, tens)| Rational::from_signeds(digits, 7) * power_of_ten(tens));
        Finding {
            method: "sum",
            upper: share.as_ref().map_or(lower.clone(), |share| &lower + size * share),
            exact: share.is_none().then(|| lower.clone()),
            lower,
            ledger: vec![(Term::Rounding, Some(share.unwrap_or_default()))],
            witness: Value::Null,
            details: Vec::new(),
            limit: None,
        }
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::with_cases(400)
    })]

    #[test]
    fn every_form_encloses_the_finding(finding in findings()) {
        let truth = (finding.lower.clone(), finding.upper.clone());
        let share = finding.ledger[0].1.clone().unwrap();
        let matrix = Matrix::from_integers([[0u8; 0]; 0]).unwrap();
        let outcome = Outcome::new(Quantity::Ising, &matrix, finding, None, Vec::new());
        let mut certificate = Vec::new();
        outcome.write_certificate(&mut certificate).unwrap();
        let shown = Outcome::from_certificate(&certificate).unwrap();
        prop_assert_eq!(shown.to_latex(), outcome.to_latex());

        let forms = [
            from_json(&outcome.to_json()),
            from_json(&shown.to_json()),
            from_json(std::str::from_utf8(&certificate).unwrap()),
            from_text(&outcome.to_string()),
            from_html(&outcome.to_html(&Options::new())),
            from_latex(&outcome.to_latex()),
        ];
        prop_assert_eq!(forms[0].logarithm.is_some(), truth.0 > 0);
        prop_assert!(forms[..5].iter().all(|form| form.rounding.as_ref() >= Some(&share)));
        for form in &forms {
            prop_assert!(!form.values.is_empty(), "{form:?}");
            for (lower, upper) in &form.values {
                prop_assert!(*lower <= truth.0 && truth.1 <= *upper, "{form:?}");
            }
            if let Some((lower, upper)) = &form.logarithm {
                prop_assert!(*lower <= ln(&truth.0).0 && ln(&truth.1).1 <= *upper, "{form:?}");
            }
            if let Some(stated) = &form.radius {
                prop_assert!(radius(&form.values[0]).unwrap() <= *stated, "{form:?}");
            }
        }
        if truth.0 < truth.1 && let Some(own) = radius(&truth) {
            prop_assert!(radius(&forms[0].values[0]).unwrap() / own < 1.01);
        }
        if let Some((value, digits)) = outcome.statement().span.certain_digits() {
            let unit = power_of_ten(value.exponent() + 1 - digits as i64);
            let value = number(&value.with_digits(digits));
            prop_assert!(&value - &unit <= truth.0 && truth.1 <= value + unit);
        }
    }
}

#[test]
fn a_result_that_just_meets_eps_is_printed_with_more_digits() {
    let finding = Finding {
        method: "sum",
        lower: Rational::from_signeds(1, 3),
        upper: Rational::from_signeds(1, 3) * number("1.00199999"),
        exact: None,
        ledger: Vec::new(),
        witness: Value::Null,
        details: Vec::new(),
        limit: Some("Something limits it.".into()),
    };
    let matrix = Matrix::from_integers([[1]]).unwrap();
    let publish =
        |eps| Outcome::new(Quantity::Permanent, &matrix, finding.clone(), Some(eps), Vec::new());
    // The radius is 9.98996e-4.
    assert_eq!(publish(9.99e-4).shortfall(), None);
    assert!(publish(9.9899e-4).shortfall().unwrap().ends_with("Something limits it."));
}
