//! The sample certificates, which between them fail each test of a hypothesis. tests/checker runs
//! them through the program; here tools/mutants.py can see which tests they need.

use crate::checker::verify;
use std::fs;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/certificates");

#[test]
fn every_valid_sample_passes() {
    for path in fs::read_dir(format!("{FOLDER}/valid")).unwrap().map(|entry| entry.unwrap().path())
    {
        let verdict = verify(&fs::read(&path).unwrap(), None);
        assert!(verdict.is_ok(), "{path:?}: {verdict:?}");
    }
}

#[test]
fn every_invalid_sample_fails_its_own_hypothesis() {
    let table = fs::read_to_string(format!("{FOLDER}/reasons.txt")).unwrap();
    for line in table.lines().filter(|line| line.starts_with("invalid/")) {
        let (name, reason) = line.split_once(' ').unwrap();
        let bytes = fs::read(format!("{FOLDER}/{name}")).unwrap();
        let failure = verify(&bytes, None).expect_err(name).to_string();
        assert!(failure.contains(reason.trim()), "{name}: {failure}");
    }
}
