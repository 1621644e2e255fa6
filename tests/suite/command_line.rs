//! Options, refusals and exit codes.

use crate::support::{Folder, permacert};

#[test]
fn refusals_name_the_cause_and_the_place() {
    let cases = [
        ("haf -", "0 1\n2 0"),
        ("ising -", "1 2 3\n4 5 6"),
        ("near-perfect -", "0 1\n1 0"),
        ("per - --symmetrise", "1 2 3\n4 5 6"),
        ("per - --beta 2", "1"),
        ("per - --eps 0", "1"),
        ("per - --eps nan", "1"),
        ("per - --digits 300", "1"),
        ("per - --budget -1", "1"),
        ("per - --cutoff 0", "1"),
        ("per - --nodes 4097", "1"),
        ("per - --precision 1", "1"),
        ("per - --threads 1025", "1"),
        ("per - --method exact --cutoff 3", "1"),
        ("per - --arithmetic double --precision 100", "1"),
        ("per - --cert missing/proof.json", "1"),
        ("per - --cert .", "1"),
    ];
    let transcript = cases.map(|(arguments, input)| {
        let run = permacert(arguments, input).exits(2);
        assert_eq!(run.stdout, "");
        format!("$ permacert {arguments}\n{}", run.stderr)
    });
    insta::assert_snapshot!(transcript.concat());
}

#[test]
fn a_certificate_never_replaces_the_input() {
    let folder = Folder::new();
    folder.write("matrix.txt", "1 2\n3 4\n");
    folder.permacert("per matrix.txt --cert ./matrix.txt", "").exits(2);
    assert_eq!(folder.read("matrix.txt"), "1 2\n3 4\n");
}

#[cfg(not(feature = "gmp"))]
#[test]
fn a_missing_back_end_says_how_to_get_it() {
    for name in ["inari", "mpfr"] {
        let run = permacert(&format!("per - --arithmetic {name}"), "1").exits(2);
        assert!(run.stderr.contains("--features gmp"), "{run:?}");
    }
}
