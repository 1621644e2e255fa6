//! The files of certificates/, each with its verdict and its reason.

use crate::json::Value;
use crate::support::{CHECKER, Run, check, names_in, sample_path, valid_samples};
use crate::truth::{Judge, holds, number};
use std::process::Command;

#[test]
fn valid_samples_verify_and_are_true() {
    for (name, sample) in valid_samples() {
        let path = sample_path(&format!("valid/{name}.json"));
        let run = Run::of(Command::new(CHECKER).arg(path).arg("--json"), b"");
        assert_eq!(run.status, 0, "{name}: {}", run.err);
        let (report, judge) = (Value::parse(&run.out), &mut Judge::default());
        assert!(judge.is_true(&sample), "{name}");
        assert_eq!(report["lower"], sample["claim"]["lower"]);
        assert_eq!(report["upper"], sample["claim"]["upper"]);
        let truth = judge.value(sample["quantity"].text(), &sample["matrix"]).unwrap();
        match report.get("exact_count") {
            Some(Value::Text(count)) => assert_eq!(number(count), Some(truth), "{name}"),
            Some(bounds) => assert!(holds(bounds, &truth), "{name}"),
            None => assert!(name.contains("entropy") || name.contains("rectangle"), "{name}"),
        }
    }
}

#[test]
fn every_quantity_method_and_kind_has_a_valid_sample() {
    let all: String = valid_samples().map(|sample| sample.1.to_string()).collect();
    for (key, words) in crate::mutation::WORDS {
        for word in words.split(' ') {
            assert!(all.contains(&format!(r#""{key}":"{word}""#)), "{key} {word}");
        }
    }
}

#[test]
fn other_samples_fail_for_their_reasons() {
    let table = std::fs::read_to_string(sample_path("reasons.txt")).unwrap();
    let mut lines = table.lines().map(|line| line.split_once(' ').unwrap());
    for (folder, status) in [("invalid", 1), ("malformed", 2)] {
        for file in names_in(folder) {
            let (name, reason) = lines.next().unwrap();
            assert_eq!(name, format!("{folder}/{file}"));
            let run = Run::of(Command::new(CHECKER).arg(sample_path(name)), b"");
            assert!(run.status == status && run.err.contains(reason.trim()), "{name}: {run:?}");
            assert_eq!(run.out, "");
        }
    }
    assert_eq!(lines.next(), None);
}

/// The checker's own count could confirm these claims, but it must not stand in for the witness.
#[test]
fn a_true_claim_that_the_witness_does_not_prove_is_rejected() {
    let mut tried = 0;
    for (name, sample) in valid_samples().filter(|sample| sample.1["claim"].get("exact").is_none())
    {
        let judge = &mut Judge::default();
        let truth = judge.value(sample["quantity"].text(), &sample["matrix"]).unwrap();
        let margin = number("1e-70").unwrap();
        for (key, end) in
            [("lower", &truth - &margin), ("upper", &truth + &margin), ("exact", truth)]
        {
            let mut sharper = sample.clone();
            sharper["claim"][key] = Value::string(end);
            assert!(judge.is_true(&sharper));
            let run = check(&sharper, &[]);
            assert!(run.is_rejected_at("claim") && run.err.contains(key), "{name}, {key}: {run:?}");
            tried += 1;
        }
    }
    assert!(tried >= 60);
}

#[test]
fn each_analytic_term_is_checked() {
    let expansions =
        valid_samples().filter(|x| x.0.starts_with("subsets") || x.0.starts_with("diagrams"));
    for (name, sample) in expansions {
        for key in ["truncation", "gamma_tail", "quadrature"] {
            let Some(figure) = sample["ledger"].get(key) else { continue };
            let mut understated = sample.clone();
            let less =
                number(figure.text()).unwrap() * number("1/2").unwrap() - number("1e-15").unwrap();
            understated["ledger"][key] = Value::string(less);
            let run = check(&understated, &[]);
            assert!(
                run.is_rejected_at("ledger") && run.err.contains(key),
                "{name}, {key}: {run:?}"
            );
        }
    }
}
