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
fn the_work_limit_gives_no_verdict() {
    let run = check(&valid("subsets-per"), &["--work-limit=1000"]);
    assert!(run.status == 3 && run.err.contains("--work-limit"), "{run:?}");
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
