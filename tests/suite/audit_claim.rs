//! `permacert audit claim`.

use serde_json::Value;

use crate::support::{Folder, generate, number, permacert};

const SMALL: &str = "1 2 3\n4 5 6\n";

#[test]
fn each_form_of_claim_gets_its_exit_status() {
    let cases = [
        ("--value 58", 0),
        ("--value 57", 1),
        ("--value 6e1", 0),
        ("--value 60", 1),
        ("--value 116/2", 0),
        ("--value -58", 1),
        ("--value 60 --eps 0.034", 0),
        ("--value 60 --eps 0.0339", 1),
        ("--value 60 --error 2", 0),
        ("--lower 58 --upper 58", 0),
        ("--lower 58.0000000000000000000000001", 1),
        ("--upper 1e1000000", 0),
        ("--log --value 4.0604", 0),
        ("--log --value 4.0605", 1),
        ("--log10 --lower 1.763 --upper 1.764", 0),
        ("", 2),
        ("--eps 0.1", 2),
        ("--value 58 --lower 1", 2),
        ("--value nan", 2),
        ("--value 1e99999999", 2),
        ("--value 58 --eps -1", 2),
        ("--lower 2 --upper 1", 2),
    ];
    for (claim, code) in cases {
        let run = permacert(&format!("audit claim per - {claim}"), SMALL);
        assert_eq!(run.code, code, "{claim}: {run:?}");
    }
}

#[test]
fn the_enclosure_is_tightened_only_as_far_as_the_verdict_needs() {
    // The menage number of order 60 is 1.10719989...e81.
    let (folder, matrix) = (Folder::new(), generate("menage 60"));
    let radius = |claim: &str, code| {
        let command = format!("audit claim per - --method subsets --json --cert v.json {claim}");
        let result = folder.permacert(&command, &matrix).exits(code).json();
        folder.check("v.json").exits(0);
        number(result["radius"].as_str().unwrap())
    };
    let coarse = radius("--value 2e81 --eps 0.1", 1);
    assert!(radius("--value 1.1072e81", 0) * number("10") < coarse);
}

#[test]
fn an_undecided_claim_says_what_would_decide_it() {
    let value = generate("menage 60 --value per");
    let command = format!("audit claim per - --value {value} --eps 1e-9 --cutoff 3 --json");
    let result = permacert(&command, &generate("menage 60")).exits(3).json();
    assert_eq!(result["verdict"], "undecided");
    assert!(result["reason"].as_str().unwrap().contains("A radius of about"), "{result}");
}

#[test]
fn a_csv_file_is_judged_row_by_row() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("data")).unwrap();
    folder.write("data/small.txt", SMALL);
    folder.write("data/pair.txt", "0 1\n1 0\n");
    folder.write(
        "data/claims.csv",
        "\u{feff}Label;quantity;file;value;upper;scale;beta\r\n\
         right;per;small.txt;58;;;\r\n\
         ;per;small.txt;;57;;\r\n\
         ;;;;;;\r\n\
         hot;ising;pair.txt;1.5064;;ln;1/2\r\n",
    );
    let run =
        folder.permacert("audit claim --csv data/claims.csv --json --cert v.json", "").exits(1);
    let results = run.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let verdicts: Vec<_> =
        results.map(|row| format!("{} {}", row["label"], row["verdict"])).collect();
    assert_eq!(
        verdicts,
        [r#""right" "confirmed""#, r#""line 3" "refuted""#, r#""hot" "confirmed""#]
    );
    for number in 1..=3 {
        folder.check(&format!("v-{number}.json")).exits(0);
    }
}

#[test]
fn a_faulty_csv_file_is_refused_before_any_work() {
    let folder = Folder::new();
    folder.write("small.txt", SMALL);
    let faults = [
        ("value,epsilon\n58,1\n", "epsilon"),
        ("value,eps\n58,1\n58,x\n", "line 3"),
        ("value\n", "no claim"),
    ];
    for (claims, cause) in faults {
        let run = folder.permacert("audit claim per small.txt --csv -", claims).exits(2);
        assert!(run.stderr.contains(cause) && run.stdout.is_empty(), "{run:?}");
    }
}

#[test]
fn a_row_that_fails_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.write("small.txt", SMALL);
    let claims = "file,value\nmissing.txt,1\nsmall.txt,58\n";
    let run = folder.permacert("audit claim per --csv -", claims).exits(2);
    assert!(run.stderr.contains("line 2: missing.txt"), "{run:?}");
    assert!(run.stdout.starts_with("confirmed  line 3"), "{run:?}");
}
