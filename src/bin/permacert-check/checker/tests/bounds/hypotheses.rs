//! The sample certificates, which between them fail each test of a hypothesis. tests/checker runs
//! them through the program; here tools/mutants.py can see which tests they need.

use crate::checker::{DEFAULT_WORK_LIMIT, verify};

#[test]
fn every_invalid_sample_fails_its_own_hypothesis() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/certificates");
    let table = std::fs::read_to_string(format!("{folder}/reasons.txt")).unwrap();
    for line in table.lines().filter(|line| line.starts_with("invalid/")) {
        let (name, reason) = line.split_once(' ').unwrap();
        let bytes = std::fs::read(format!("{folder}/{name}")).unwrap();
        let failure = verify(&bytes, DEFAULT_WORK_LIMIT).expect_err(name).to_string();
        assert!(failure.contains(reason.trim()), "{name}: {failure}");
    }
}
