use serde_json::Value;

use super::*;
use crate::api::Matrix;
use crate::plan::sabotage::with_fault;
use crate::plan::{Method, Term};
use crate::problem::{ExactMatrix, Quantity};

/// A matrix of one of the fuzzer's shapes, for other tests.
pub(crate) fn random_input(case: u64, largest_order: usize) -> (Quantity, ExactMatrix) {
    let dice = &mut Dice::seeded(0, case);
    let (quantity, size) = (dice.pick(Quantity::ALL), 1 + dice.below(largest_order));
    let order = match quantity {
        Quantity::Hafnian => size.next_multiple_of(2),
        Quantity::NearPerfect => size | 1,
        _ => size,
    };
    let matrix = dice.pick(&shapes::Shape::ALL).draw(quantity, order, dice);
    let unweighted = quantity != Quantity::Ising && dice.one_in(4);
    (quantity, if unweighted { matrix.map(|entry| (*entry != 0).into()) } else { matrix })
}

fn json(report: &FuzzReport) -> Value {
    serde_json::from_str(&report.to_json()).unwrap()
}

/// The first cases of a seed that break a promise of this kind, shrunk.
fn hunt(kind: &str) -> Option<Violation> {
    let batches = (0..3000).step_by(50).map(|first| Fuzzer::new().run(1, first..first + 50, &()));
    batches.flat_map(|report| report.examples).find(|violation| violation.fault.kind == kind)
}

#[test]
fn a_clean_run_is_not_vacuous() {
    let report = Fuzzer::new().run(1, 0..400, &());
    assert_eq!(report.violations(), 0, "{report}");
    let figures = json(&report);
    assert!(figures["all"]["informative"].as_u64().unwrap() > 120, "{report}");
    assert_eq!(figures["method"].as_object().unwrap().len(), Method::ALL.len());
    assert_eq!(figures["quantity"].as_object().unwrap().len(), 6);
    for term in ["truncation", "gamma_tail", "quadrature"] {
        let measured = &figures["bound"][format!("subsets: {term}")]["measured"];
        assert!(measured.as_u64().unwrap() > 10, "{report}");
    }
}

#[test]
fn the_report_does_not_depend_on_the_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Fuzzer::new().run(2, 0..60, &()).to_json())
    });
    assert_eq!(one, three);
}

#[test]
fn a_dropped_term_gives_a_false_enclosure() {
    for term in [Term::Truncation, Term::Quadrature] {
        let violation =
            with_fault(term, 0.0, || hunt("enclosure")).unwrap_or_else(|| panic!("{term}"));
        assert!(violation.case.job.matrix.rows() <= 6, "{violation:?}");
        assert!(violation.case.judge(None).is_ok(), "the case is sound without the fault");
    }
}

#[test]
fn each_halved_term_is_found() {
    for term in [Term::Truncation, Term::GammaTail, Term::Quadrature] {
        let violation =
            with_fault(term, 0.5, || hunt("ledger")).unwrap_or_else(|| panic!("{term}"));
        assert!(violation.fault.message.contains(term.name()), "{violation:?}");
    }
}

#[test]
fn a_saved_violation_holds_its_matrix_and_its_command() {
    let report = with_fault(Term::Quadrature, 0.0, || Fuzzer::new().run(1, 0..50, &()));
    let folder = tempfile::tempdir().unwrap();
    report.save_violations(folder.path()).unwrap();
    let (example, job) = (&json(&report)["examples"][0], &report.examples[0].case.job);
    let name = example["files"][0].as_str().unwrap();
    let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(text.contains(&job.command(name)));
    assert_eq!(*text.parse::<Matrix>().unwrap().entries, job.matrix);
}

#[test]
fn a_rejection_and_a_panic_are_violations() {
    let rejecting = Fuzzer::new().checker(|_| Err("no".into()));
    let panicking = Fuzzer::new().checker(|_| std::panic::resume_unwind(Box::new("no")));
    for (fuzzer, kind) in [(rejecting, "certificate"), (panicking, "panic")] {
        let report = fuzzer.run(1, 0..5, &());
        let example = &json(&report)["examples"][0];
        assert_eq!((&example["kind"], &example["message"]), (&kind.into(), &"no".into()));
        assert!(example["order"].as_u64().unwrap() <= 2, "{report}");
    }
}

#[test]
fn any_bytes_make_a_case() {
    for bytes in [&[][..], &[0; 300], &[255; 300], b"permacert"] {
        let report = Fuzzer::new().run_bytes(bytes);
        assert_eq!((report.violations(), &json(&report)["cases"]), (0, &1.into()), "{report}");
    }
}
