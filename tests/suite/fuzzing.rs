//! `permacert fuzz`, with the real checker and with one that accepts nothing.

use crate::support::{Folder, permacert};

#[test]
fn a_run_sends_every_certificate_through_the_checker() {
    let report = permacert("fuzz --seed 3 --cases 300 --json", "").exits(0).json();
    assert_eq!((&report["cases"], &report["violations"]), (&300.into(), &0.into()));
    assert_eq!(report["all"]["verified"], report["all"]["enclosed"]);
    assert!(report["all"]["informative"].as_u64().unwrap() > 100, "{report}");
}

#[test]
fn a_violation_leaves_a_file_and_a_command_that_runs() {
    // `permacert -` is a usage error, so this program stands in for a checker that always refuses.
    let (folder, refuser) = (Folder::new(), env!("CARGO_BIN_EXE_permacert"));
    let copy = folder.path(&format!("refuser{}", std::env::consts::EXE_SUFFIX));
    std::fs::hard_link(refuser, &copy)
        .or_else(|_| std::fs::copy(refuser, &copy).map(drop))
        .unwrap();
    let report = folder.permacert("fuzz --cases 4 --json --checker ./refuser", "").exits(1).json();
    let example = &report["examples"][0];
    assert_eq!(example["kind"], "certificate");

    let (prove, check) = example["commands"][0].as_str().unwrap().split_once(';').unwrap();
    let proved = folder.permacert(prove.strip_prefix("permacert").unwrap(), "");
    assert!([0, 3].contains(&proved.code), "{proved:?}");
    folder.check(check.strip_prefix(" permacert-check").unwrap()).exits(0);
}

#[test]
fn bad_options_are_refused() {
    permacert("fuzz --cases 0", "").exits(2);
    permacert("fuzz --first 18446744073709551615", "").exits(2);
    assert!(permacert("fuzz --checker ./absent", "").exits(2).stderr.contains("./absent"));
}
