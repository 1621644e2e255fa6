//! Certificates that ask for too much. Under the default limit each is refused without the work or
//! the memory that it asks for, and none makes the checker panic.

use crate::json::Value;
use crate::support::{CHECKER, Run, valid};
use std::process::Command;

/// On Linux the checker gets 200 MB of address space.
#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, status: i32, reason: &str) {
    let mut command = Command::new(if cfg!(target_os = "linux") { "sh" } else { CHECKER });
    if cfg!(target_os = "linux") {
        command.args(["-c", r#"ulimit -v 200000 && exec "$0" "$1""#, CHECKER]);
        command.env("MALLOC_ARENA_MAX", "1");
    }
    let run = Run::of(command.arg("-"), bytes.as_ref());
    assert!(run.status == status && run.err.contains(reason), "expected {reason}: {run:?}");
}

/// A valid sample with other values at some paths of keys.
fn changed(name: &str, changes: &[(&str, &str)]) -> String {
    let mut sample = valid(name);
    for (path, value) in changes {
        *path.split('.').fold(&mut sample, |object, key| &mut object[key]) = Value::parse(value);
    }
    sample.to_string()
}

fn list(item: &str, length: usize) -> String {
    format!("[{}]", vec![item; length].join(","))
}

fn ones(rows: usize, columns: usize) -> String {
    list(&list(r#""1""#, columns), rows)
}

#[test]
fn counts_beyond_the_format_are_malformed() {
    let keys = "precision split_degree powers detailed_edges";
    for (name, keys) in [
        ("subsets-per", format!("{keys} rule.nodes")),
        ("diagrams-haf", format!("{keys} exact_degree last_degree")),
    ] {
        for path in keys.split(' ').map(|key| format!("witness.{key}")) {
            for count in ["-1", "4097", "9223372036854775807"] {
                assert_refused(changed(name, &[(&path, count)]), 2, "must be an integer in");
            }
        }
    }
    let cutoff = [("witness.cutoff", "18446744073709551616")];
    assert_refused(changed("subsets-per", &cutoff), 2, "a plain integer");
    for matrix in [ones(10_001, 1), ones(1, 10_001)] {
        assert_refused(changed("enumeration-per", &[("matrix", &matrix)]), 2, "a list of length");
    }
}

#[test]
fn huge_orders_cutoffs_rules_and_precisions_are_past_the_limit() {
    let refused = |name, changes: &[(&str, &str)]| {
        assert_refused(changed(name, changes), 3, "past the limit")
    };
    let (large, unscaled) = (("matrix", &ones(200, 200)[..]), ("witness.scaling", "null"));
    for cutoff in ["9", "200", "401", "9223372036854775807"] {
        refused("subsets-per", &[large, unscaled, ("witness.cutoff", cutoff)]);
    }
    refused(
        "subsets-per",
        &[large, unscaled, ("witness.precision", "4096"), ("witness.rule.nodes", "4096")],
    );
    refused(
        "diagrams-per",
        &[("matrix", &ones(700, 700)), unscaled, ("witness.precision", "4096")],
    );
    for name in ["enumeration-per", "enumeration-haf", "enumeration-ising"] {
        refused(name, &[("matrix", &ones(64, 64))]);
        assert_refused(changed(name, &[large]), 3, "above the order 64");
    }
    refused("glynn", &[("matrix", &ones(64, 64)), ("witness.columns", &list(r#""1""#, 64))]);
}

#[test]
fn a_spectrum_at_the_edge_of_convergence_is_past_the_limit() {
    let edge = r#"[["0", "0.9999999999"], ["0.9999999999", "0"]]"#;
    let changes = [("matrix", edge), ("witness.shift", r#""0""#), ("witness.cutoff", "3")];
    assert_refused(changed("subsets-ising", &changes), 3, "past the limit");
}

#[test]
fn huge_exponents_are_never_multiplied_out() {
    for number in ["1e1000000000", "1e-1000000000"] {
        let matrix = format!(r#"[["{number}", "1"], ["1", "1"]]"#);
        assert_refused(changed("enumeration-per", &[("matrix", &matrix)]), 3, "past the limit");
        let quoted = &format!(r#""{number}""#);
        for path in ["witness.tau", "witness.rule.from", "witness.rule.to"] {
            assert_refused(changed("subsets-per", &[(path, quoted)]), 1, "rejected");
        }
        let claim = [("claim.lower", &quoted[..]), ("claim.upper", quoted)];
        for name in ["subsets-per", "enumeration-per", "entropy-per"] {
            assert_refused(changed(name, &claim), 1, "bound is not proved");
        }
    }
    let coupled = [("matrix", r#"[["0", "1e1000000000"], ["1e1000000000", "0"]]"#)];
    assert_refused(changed("enumeration-ising", &coupled), 1, "bound is not proved");
    assert_refused(changed("subsets-ising", &coupled), 1, "spectrum");
    let beyond = [("claim.upper", r#""1e9223372036854775807""#)];
    assert_refused(changed("subsets-per", &beyond), 2, "within the limits");

    let order = 2 * valid("split-per")["matrix"].items().len();
    let exponents = [("witness.exponents", &list("-10000000", order)[..])];
    assert_refused(changed("split-per", &exponents), 3, "past the limit");
    let long = format!(r#""{}""#, "7".repeat(9_000_000));
    assert_refused(changed("subsets-per", &[("claim.upper", &long)]), 3, "past the limit");
}

#[test]
fn deep_nesting_is_malformed() {
    assert_refused("[".repeat(1_000_000), 2, "less deep nesting");
    assert_refused(r#"{"a":"#.repeat(1_000_000), 2, "less deep nesting");
    let nested = |depth| {
        let mut certificate = valid("enumeration-per");
        for _ in 0..depth {
            let (claim, witness) = (&certificate["claim"], &certificate["witness"]);
            let result = format!(
                r#"{{"claim": {claim}, "method": "exact", "witness": {witness}, "ledger": {{}}}}"#
            );
            let witness = format!(r#"{{"kind": "intersection", "results": [{result}]}}"#);
            certificate["witness"] = Value::parse(&witness);
        }
        certificate.to_string()
    };
    assert_refused(nested(8), 0, "");
    assert_refused(nested(9), 2, "results nest more than 8 deep");
}

#[test]
fn a_key_that_comes_twice_is_malformed_in_every_object() {
    for name in ["subsets-per", "diagrams-ising", "entropy-per", "split-per", "classical-per"] {
        let text = valid(name).to_string();
        for (at, _) in text.match_indices("{\"") {
            let key = text[at + 2..].split('"').next().unwrap();
            let twice = format!(r#"{}{{"{key}":null,{}"#, &text[..at], &text[at + 1..]);
            assert_refused(twice, 2, "duplicate key");
        }
    }
    let keys: Vec<_> = (0..200_000).map(|k| format!(r#""{k}":0"#)).collect();
    assert_refused(format!("{{{}}}", keys.join(",")), 2, "fewer keys");
}

#[test]
fn a_file_that_is_cut_short_or_is_no_text_is_malformed() {
    let text = valid("sweep-per").to_string();
    (0..text.len()).step_by(7).for_each(|end| assert_refused(&text[..end], 2, "malformed"));
    assert_refused([0xff, 0xfe, b'{', 0], 2, "not UTF-8");
    assert_refused(vec![0; 1 << 20], 2, "expected a value");
}
