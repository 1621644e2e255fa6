//! The sums at every order where their loops change shape, against the definitions.

use crate::json::Value;
use crate::support::check;
use crate::truth::{Rational, number, value};
use num_traits::Signed;

/// Seeded entries from `−most` to `most`, each followed by `suffix`.
fn matrix(order: usize, symmetric: bool, most: u64, suffix: &str) -> Value {
    let entry = |i: usize, j: usize| {
        let (i, j) = if symmetric { (i.min(j), i.max(j)) } else { (i, j) };
        let seed = ((order * 64 + i) * 64 + j) as u64;
        let mixed = (0..3).fold(seed, |x, _| (x ^ x >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9));
        Value::string(format!("{}{suffix}", i128::from(mixed % (2 * most + 1)) - i128::from(most)))
    };
    let row = |i| Value::List((0..order).map(|j| entry(i, j)).collect());
    Value::List((0..order).map(row).collect())
}

/// The witness must prove the value to within the relative `radius`.
fn assert_derives(quantity: &str, matrix: &Value, witness: &str, radius: &str) {
    let truth = value(quantity, matrix).unwrap();
    let (margin, hair) = (truth.abs() * number(radius).unwrap(), number("1e-60").unwrap());
    let claiming = |lower: &Rational, upper: &Rational| {
        let text = format!(
            r#"{{"format": "permacert/1", "quantity": "{quantity}", "matrix": {matrix},
            "claim": {{"lower": "{lower}", "upper": "{upper}"}}, "method": "sum",
            "witness": {witness}, "ledger": {{}}}}"#
        );
        check(&Value::parse(&text), &[])
    };
    let (lower, upper, hair) = (&truth - &margin, &truth + &margin, &hair + truth.abs() * &hair);
    let run = claiming(&lower, &upper);
    assert_eq!(run.status, 0, "{witness} on {matrix}: {run:?}");
    for miss in [claiming(&(&truth + &hair), &upper), claiming(&lower, &(&truth - &hair))] {
        assert!(miss.is_rejected_at("claim"), "{witness} on {matrix}: {miss:?}");
    }
}

const ENUMERATION: &str = r#"{"kind": "enumeration"}"#;

fn sweep(vertices: usize, more: &str) -> String {
    format!(r#"{{"kind": "sweep", "order": {:?}{more}}}"#, Vec::from_iter((0..vertices).rev()))
}

#[test]
fn permanents_are_exact_for_small_and_for_long_entries() {
    for order in 0..=14 {
        for (most, suffix) in [(2, ""), (1 << 28, "/7"), (1 << 62, "9876543")] {
            let matrix = matrix(order, false, most, suffix);
            assert_derives("per", &matrix, ENUMERATION, "0");
            if order <= 7 {
                assert_derives("per", &matrix, &sweep(2 * order, ""), "0");
            }
        }
    }
}

#[test]
fn glynns_sum_is_narrow() {
    for order in 1..=14 {
        let witness = format!(r#"{{"kind": "glynn", "columns": {:?}}}"#, vec!["2/3"; order]);
        assert_derives("per", &matrix(order, false, 999, ".5"), &witness, "1e-8");
    }
}

#[test]
fn hafnians_are_exact_for_small_and_for_long_entries() {
    for order in (0..=18).step_by(2) {
        for (most, suffix) in [(2, ""), (1 << 62, "/7")] {
            let matrix = matrix(order, true, most, suffix);
            assert_derives("haf", &matrix, ENUMERATION, "0");
            if order <= 12 {
                assert_derives("haf", &matrix, &sweep(order, ""), "0");
            }
        }
    }
}

/// The strongest couplings are far beyond the range of doubles.
#[test]
fn ising_sums_are_narrow_for_weak_and_for_strong_couplings() {
    for order in 1..=10 {
        for suffix in ["/10", "", "e2"] {
            let matrix = matrix(order, true, 4, suffix);
            if order > 2 || suffix == "/10" {
                assert_derives("ising", &matrix, ENUMERATION, "1e-12");
                assert_derives("ising", &matrix, &sweep(order, r#", "precision": 53"#), "1e-12");
            }
        }
    }
}
