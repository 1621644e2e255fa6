//! How a result looks. The certificates here are made up, so that no plan affects the snapshots.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::{Folder, permacert};

fn certificate(quantity: &str, claim: Value) -> Value {
    json!({
        "format": "permacert/1",
        "quantity": quantity,
        "matrix": [["0", "1/2"], ["0.5", "0"]],
        "claim": claim,
        "method": "subsets",
        "witness": {"cutoff": 3, "split_degree": 14, "tau": "1.5"},
        "ledger": {"truncation": "1.7e-5", "gamma_tail": "2e-9", "scaling": "0", "input": null},
    })
}

fn usual() -> Value {
    certificate("per", json!({"lower": "1.0286e577", "upper": "1.02866e577"}))
}

fn samples() -> Vec<Value> {
    let long = format!("1.{}", "234567890".repeat(7));
    let mut entropy = certificate(
        "entropy-haf",
        json!({"lower": "-0.7", "upper": "-0.69", "remainder": {"lower": "0.9", "upper": "1.1"}}),
    );
    entropy["count"] = certificate("haf", json!({"lower": "0.5", "upper": "0.5", "exact": "1/2"}));
    entropy["determinant"] = certificate("haf", json!({"lower": "0.49", "upper": "0.52"}));
    vec![
        usual(),
        certificate("ising", json!({"lower": long, "upper": format!("{long}2")})),
        certificate("per", json!({"lower": "-2.5e-1000000", "upper": "3e-1000000"})),
        certificate("haf", json!({"lower": "-0.43", "upper": "-0.42", "exact": "-3/7"})),
        entropy,
    ]
}

fn show_all(option: &str) -> String {
    let show = |sample: &Value| permacert(&format!("show - {option}"), &sample.to_string());
    let outputs: Vec<_> = samples().iter().map(|sample| show(sample).exits(0).stdout).collect();
    outputs.join("\n").replace(env!("CARGO_PKG_VERSION"), "VERSION")
}

#[test]
fn text() {
    insta::assert_snapshot!(show_all(""));
}

#[test]
fn json() {
    insta::assert_snapshot!(show_all("--json"));
}

#[test]
fn latex() {
    insta::assert_snapshot!(show_all("--latex"));
}

#[test]
fn the_quoted_hash_is_that_of_the_printed_matrix() {
    let show = |option| permacert(&format!("show - {option}"), &usual().to_string()).stdout;
    assert_eq!(show("--matrix"), "0 0.5\n0.5 0\n");
    assert!(show("--latex").contains(&format!("{:x}", Sha256::digest(show("--matrix")))));
}

#[test]
fn a_page_has_its_plots_and_needs_nothing_else() {
    let folder = Folder::new();
    let matrix = crate::support::generate("bernoulli-0.75 60");
    folder.permacert("per - --cutoff 3 --budget 0.05 --html page.html", &matrix).exits(0);
    let page = folder.read("page.html");
    assert_eq!(page.matches("<svg").count(), 4);
    assert!(page.contains(">actual error<"));
    for foreign in ["<script", "src=", "href=", "url(", "NaN"] {
        assert!(!page.contains(foreign), "{foreign}");
    }
}

#[test]
fn foreign_text_stays_text() {
    let folder = Folder::new();
    let mut hostile = usual();
    hostile["method"] = r"<script>\input{x}$%&".into();
    hostile["witness"] = json!({"<img src=x>\u{1b}": 1});
    let run = folder.permacert("show - --latex --html page.html", &hostile.to_string()).exits(0);
    assert!(run.stdout.contains(r"$<$script$>$\textbackslash{}input\{x\}\$\%\&"), "{run:?}");
    let page = folder.read("page.html");
    assert!(page.contains("&lt;script&gt;") && page.contains("&lt;img"));
    assert!(!page.contains("<script") && !page.contains("<img") && !page.contains('\u{1b}'));
}

#[test]
fn show_refuses_what_is_not_a_certificate() {
    let faults = [
        ("format", json!("permacert/2")),
        ("quantity", json!("det")),
        ("matrix", json!([["1", "2"], ["3"]])),
        ("matrix", json!([["1/0"]])),
        ("claim", json!({"lower": "2", "upper": "1"})),
        ("claim", json!({"lower": "1", "upper": "2", "exact": "3"})),
        ("claim", json!({"lower": "1", "upper": "1e99999999999"})),
        ("ledger", json!({"luck": "1"})),
        ("method", json!(null)),
    ];
    for (key, fault) in faults {
        let mut broken = usual();
        broken[key] = fault;
        let run = permacert("show -", &broken.to_string()).exits(2);
        assert!(run.stderr.contains("not a valid certificate"), "{run:?}");
    }
}
