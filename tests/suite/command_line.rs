//! Options, refusals and exit codes.

use std::process::{Command, Stdio};

use crate::support::{Folder, generate, permacert};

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
        ("per - --cert out --html out", "1"),
        ("generate magic 3", ""),
        ("generate bernoulli-1.5 3", ""),
        ("generate ferro 3", ""),
        ("generate ones 5001", ""),
        ("generate band-0.5 3 --value per", ""),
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

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_permacert"))
        .args(["generate", "ones", "500"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn every_family_keeps_its_members() {
    let members = permacert::Sample::families().iter().map(|(name, _)| {
        let name = name.replace(char::is_uppercase, "0.4");
        format!("{name}\n{}", generate(&format!("{name} 6 --seed 1")))
    });
    insta::assert_snapshot!(members.collect::<Vec<_>>().join("\n"));
    assert_ne!(generate("uniform-0 3 --seed 1"), generate("uniform-0 3 --seed 2"));
}

#[test]
fn completions_and_manual_pages_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(permacert(&format!("completions {shell}"), "").exits(0).stdout.contains("cutoff"));
    }
    assert!(permacert("man", "").exits(0).stdout.contains(".TH permacert 1"));
    let folder = Folder::new();
    folder.permacert("man --dir pages", "").exits(0);
    assert!(folder.read("pages/permacert-audit-claim.1").contains("log10"));
}

#[test]
fn a_file_of_graphs_gives_a_result_and_a_certificate_for_each() {
    let folder = Folder::new();
    // The complete graphs on 4 and 6 vertices.
    folder.write("graphs.g6", "C~\nE~~w\n");
    let run = folder.permacert("haf graphs.g6 --json --cert proof.json", "").exits(0);
    assert_eq!(run.stdout.lines().count(), 2);
    for (index, (line, count)) in run.stdout.lines().zip([3, 15]).enumerate() {
        assert!(line.contains(&format!(r#""exact":"{count}""#)), "{line}");
        folder.check(&format!("proof-{}.json", index + 1)).exits(0);
    }
}
