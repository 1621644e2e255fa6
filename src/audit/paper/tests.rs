use super::*;
use crate::api::{Matrix, Options, Sample};
use crate::arith::Wide;
use crate::fuzz::random_input;

fn audit(quantity: Quantity, matrix: &Matrix, budget: f64) -> Result<Audit, Error> {
    let (_, request) = Options::new().budget(budget).resolve(matrix)?;
    Audit::new(quantity, &matrix.entries, &request, &())
}

fn of_family(quantity: Quantity, family: &str, order: usize) -> Audit {
    audit(quantity, &Sample::new(family, order, 1).unwrap().matrix(), 1e-9).unwrap()
}

#[track_caller]
fn assert_measures(audit: &Audit, expected: &[(&str, f64)]) {
    let constants = audit.constants.iter().flat_map(|constants| &constants.listed);
    let all: Vec<_> = audit.findings.parameters.iter().chain(constants).collect();
    for &(name, value) in expected {
        let found = all.iter().find(|entry| entry.0 == name).expect(name).2;
        let error = (found / Wide::point(value) - Wide::ONE).magnitude();
        assert!(error.is_below(Wide::point(1e-4)), "{name} is {found:?}, not {value}");
    }
}

fn covering(audit: &Audit) -> Vec<&str> {
    let met = audit.findings.coverage.iter().filter(|result| result.hypothesis == Hypothesis::Met);
    met.map(|result| result.source).collect()
}

/// `Y = (J - I)/9`, so `E` has the entries -1/10 and 1/90, and the singular values 1/9 and 0.
#[test]
fn derangements_have_their_known_parameters() {
    let audit = of_family(Quantity::Permanent, "derangement", 10);
    let c = (10.0_f64 / 9.0).sqrt();
    let expected = [
        ("gamma", 0.4),
        ("theta", 1.0),
        ("least codegree", 8.0),
        ("c_lo", c),
        ("beta", 2.0),
        ("kappa", 8.0 / 9.0),
    ];
    assert_measures(&audit, &expected);
    let results = [
        "Theorem 1.1(b)",
        "Theorem 3.4",
        "Corollary 3.5(b)",
        "Corollary 3.7",
        "Theorem 3.1",
        "Theorem 2.3",
    ];
    assert_eq!(covering(&audit), results);
}

/// The factors of a rank-one matrix are the inverses of its two vectors, up to the gauge.
#[test]
fn factors_are_those_of_the_normalised_matrix_in_the_gauge() {
    let audit = audit(Quantity::Permanent, &"7 7\n28 28".parse().unwrap(), 1e-9).unwrap();
    assert_measures(&audit, &[("theta", 0.25), ("c_lo", 0.5_f64.sqrt()), ("c_hi", 8_f64.sqrt())]);
}

#[test]
fn the_constants_of_a_ferromagnet_follow_the_proof() {
    let audit = of_family(Quantity::Ising, "ferro-0.5", 50);
    let (beta, b) = (0.5 + 0.25 / 0.51, 3.0 / 0.875_f64.sqrt());
    let c_1 = 2_f64.sqrt() * 1_f64.exp() * (8.0 * beta * b.sqrt()).powi(2);
    assert_measures(&audit, &[("kappa", 0.51), ("beta'", beta), ("d", 1.0 / 1.5), ("C_1", c_1)]);
    assert_eq!((audit.count(Standing::Fails), audit.count(Standing::Undecided)), (0, 0));
    assert!(Wide::point(1e15).is_below(audit.constants.unwrap().least_order));
}

#[test]
fn a_tie_on_the_complete_graph_is_settled_exactly() {
    let audit = of_family(Quantity::Hafnian, "derangement", 12);
    let tie = audit
        .findings
        .inequalities
        .iter()
        .find(|claim| claim.statement.starts_with("lambda_min(Q)"));
    assert_eq!(tie.map(|tie| (tie.exactly, tie.standing())), Some((Some(true), Standing::Holds)));
}

#[test]
fn a_cold_magnet_and_a_sparse_band_meet_no_main_hypothesis() {
    let cold = of_family(Quantity::Ising, "ferro-2", 10);
    assert!(covering(&cold).is_empty() && cold.constants.is_err());
    assert!(!covering(&of_family(Quantity::Permanent, "band-0.2", 20)).contains(&"Theorem 1.1(b)"));
}

#[test]
fn true_errors_lie_below_their_bounds_and_are_resolved() {
    let matrix = Sample::new("uniform-0.5", 9, 1).unwrap().matrix();
    let rows = audit(Quantity::Permanent, &matrix, 0.05).unwrap().errors.unwrap();
    assert!(rows.len() >= 3);
    for (index, row) in rows.iter().enumerate() {
        for measured in &row.terms {
            assert!(measured.error.is_below(measured.bound), "{measured:?}");
            // At higher cutoffs the errors are below the rounding of their measurement.
            assert!(index >= 4 || measured.error.is_positive(), "{measured:?}");
        }
    }
}

/// Audits the fuzzer's matrices, and counts each inequality's standings.
fn survey(cases: u64, largest_order: usize) -> std::collections::BTreeMap<String, ([u32; 4], f64)> {
    let mut table = std::collections::BTreeMap::new();
    for case in 0..cases {
        let (quantity, matrix) = random_input(case, largest_order);
        let Ok(audit) = audit(quantity, &Matrix::new(matrix), 1e-9) else { continue };
        for claim in &audit.findings.inequalities {
            assert_ne!(claim.standing(), Standing::Fails, "case {case}: {claim:?}");
            let name = format!("{}: {}", claim.source, claim.statement);
            let (counts, slack) = table.entry(name).or_insert(([0; 4], f64::INFINITY));
            counts[claim.standing() as usize] += 1;
            if claim.standing() == Standing::Holds {
                *slack = claim.slack().map_or(*slack, |ratio| ratio.estimate().min(*slack));
            }
        }
    }
    table
}

#[test]
fn every_inequality_holds_somewhere_and_fails_nowhere() {
    for (name, (counts, _)) in survey(400, 16) {
        assert!(counts[Standing::Holds as usize] > 0, "{name}");
    }
}

#[test]
#[ignore = "takes minutes; it prints the figures in docs/paper.md"]
fn a_long_survey_finds_no_failure() {
    for (name, (counts, slack)) in survey(5000, 80) {
        println!("{name}\t{counts:?}\t{slack:.4}");
    }
}
