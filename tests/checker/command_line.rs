//! The flags and the output of `permacert-check`.

use crate::json::Value;
use crate::support::{CHECKER, Run, check, valid};
use std::process::Command;

fn rectangle() -> Value {
    Value::parse(
        r#"{"format": "permacert/1", "quantity": "per", "matrix": [["1", "0.5", "3/2"]],
        "claim": {"lower": "3", "upper": "3", "exact": "3"}, "method": "exact",
        "witness": {"kind": "sweep", "order": [0, 1, 2, 3]}, "ledger": {}}"#,
    )
}

#[test]
fn it_says_what_it_verified_and_prints_the_matrix_that_it_read() {
    let verdict = "verified: per of the 1 x 3 matrix is 3, by exact\n";
    assert!(check(&rectangle(), &[]).out.starts_with(verdict));
    let run = check(&rectangle(), &["--print-matrix"]);
    assert!(run.out == "1 0.5 3/2\n" && run.err.starts_with(verdict), "{run:?}");
    let report = Value::parse(&check(&rectangle(), &["--print-matrix", "--json"]).out);
    assert_eq!(report["matrix"], rectangle()["matrix"]);
}

#[test]
fn a_failure_is_reported_in_json_too() {
    let mut certificate = rectangle();
    certificate["claim"]["exact"] = Value::string(4);
    let report = Value::parse(&check(&certificate, &["--json"]).out);
    assert_eq!(report["verified"], Value::Bare("false".into()));
    assert_eq!([report["verdict"].text(), report["step"].text()], ["rejected", "claim"]);
}

#[test]
fn a_limit_below_the_reported_work_gives_no_verdict() {
    let sample = valid("subsets-per");
    let work: f64 = Value::parse(&check(&sample, &["--json"]).out)["work"].text().parse().unwrap();
    let [short, enough] =
        [0.99, 1.01].map(|x| check(&sample, &[&format!("--work-limit={}", x * work)]));
    assert!(short.status == 3 && short.err.contains("--work-limit"), "{short:?}");
    assert_eq!(enough.status, 0, "{enough:?}");
}

#[test]
fn the_default_limit_grows_with_the_order() {
    let mut certificate = valid("subsets-per-signed");
    let row = Value::List(vec![Value::string(1); 1650]);
    certificate["matrix"] = Value::List(vec![row; 1650]);
    certificate["witness"]["cutoff"] = Value::Bare("9".into());
    assert!(check(&certificate, &[]).err.contains("past the limit 4.0e12"));
}

#[test]
fn bad_usage_never_exits_with_success() {
    let usages: [&[&str]; 8] = [
        &[],
        &["-", "-"],
        &["-", "--help"],
        &["-", "--jsn"],
        &["-", "--work-limit"],
        &["-", "--work-limit", "nan"],
        &["-", "--work-limit", "inf"],
        &["no such file"],
    ];
    for usage in usages {
        let run = Run::of(Command::new(CHECKER).args(usage), rectangle().to_string().as_bytes());
        assert!(run.status == 2 && run.err.starts_with("error: "), "{usage:?}: {run:?}");
    }
    assert!(Run::of(Command::new(CHECKER).arg("--help"), b"").out.contains("Usage:"));
}
