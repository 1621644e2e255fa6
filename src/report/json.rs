//! A result for a script. Every number that is a bound is a string.

use serde_json::{Map, Value, json};

use super::Report;
use crate::certificate::{Statement, span_json};

pub(crate) fn result(report: &Report) -> Value {
    let certificate = &report.certificate;
    let (rows, columns) = (certificate.matrix.rows(), certificate.matrix.columns());
    let mut object = json!({"quantity": certificate.subject(), "order": rows});
    if columns != rows {
        object["columns"] = columns.into();
    }
    add_statement(&mut object, &certificate.statement, certificate.entropy.is_none());
    if let Some(formula) = &certificate.entropy {
        object["remainder"] = formula.remainder.as_ref().map(span_json).into();
        object["count"] = formula.count.as_ref().map(|count| part(json!({}), count)).into();
        let approximation = formula.determinant.as_ref().map(|determinant| {
            let (value, error) = determinant.span.middle_and_error();
            part(json!({"value": value.to_string(), "error": error.to_string()}), determinant)
        });
        object["determinant_approximation"] = approximation.into();
    }
    if let Some(judgement) = &report.judgement {
        object["verdict"] = judgement.verdict.name().into();
        object["claim"] = judgement.claim.to_string().into();
        object["reason"] = json!(judgement.reason);
        object["miss"] = judgement.miss.as_ref().map(ToString::to_string).into();
        object["claim_error"] = judgement.error.as_ref().map(span_json).into();
    }
    object["format"] = json!(report.format);
    object["notes"] = json!(report.notes);
    object
}

fn part(mut object: Value, statement: &Statement) -> Value {
    add_statement(&mut object, statement, true);
    object
}

fn add_statement(object: &mut Value, statement: &Statement, with_logarithm: bool) {
    object["method"] = json!(statement.method);
    object["lower"] = statement.span.lower.to_string().into();
    object["upper"] = statement.span.upper.to_string().into();
    object["radius"] = statement.radius().map(|radius| radius.to_string()).into();
    object["exact"] = statement.exact.as_ref().map(ToString::to_string).into();
    if with_logarithm {
        let ln = statement.span.ln();
        object["ln_lower"] = ln.as_ref().map(|ln| ln.lower.to_string()).into();
        object["ln_upper"] = ln.as_ref().map(|ln| ln.upper.to_string()).into();
    }
    object["ledger"] = statement.ledger_json();
    let details = statement.details.iter().map(|(name, text)| (name.clone(), json!(text)));
    object["details"] = details.collect::<Map<_, _>>().into();
    object["limit"] = json!(statement.limit);
}
