//! The method `diagrams`, and its place in `auto`, from the command line to the checker.

use crate::support::{Folder, certified, encloses, field, generate, number, overlap};

#[test]
fn closed_forms_are_enclosed() {
    for (quantity, member, eps) in [
        ("per", "menage 60", "1e-8"),
        ("per", "rank2 60", "1e-6"),
        ("per", "patches 50", "1e-5"),
        ("haf", "blocks 60", "1e-4"),
        ("haf", "graph-patches 60", "1e-5"),
        ("near-perfect", "ones 41", "1e-9"),
        ("ising", "ferro-0.5 100", "1e-7"),
        ("ising", "antiferro-2 100", "1e-4"),
    ] {
        let arguments = format!("{quantity} - --method diagrams --eps {eps}");
        let result = certified(&arguments, &generate(member));
        assert_eq!(result["method"], "diagrams");
        for end in generate(&format!("{member} --value {quantity}")).lines() {
            assert!(encloses(&result, &number(end)), "{member}: {result}");
        }
    }
}

#[test]
fn couplings_near_underflow_get_a_witness_that_the_checker_can_use() {
    for method in ["diagrams", "subsets --cutoff 1"] {
        for precision in ["", " --precision 37", " --precision 53"] {
            let command = format!("ising - --method {method}{precision}");
            let result = certified(&command, "0 -7e-270\n-7e-270 0");
            assert!(encloses(&result, &number("4")), "{result}");
        }
    }
}

#[test]
fn it_agrees_with_subsets_and_is_tighter() {
    for (quantity, member) in
        [("per", "uniform-0 80"), ("haf", "graph-0.8 220"), ("ising", "signs-1 200")]
    {
        let matrix = generate(member);
        let subsets = certified(&format!("{quantity} - --cutoff 3"), &matrix);
        let diagrams = certified(&format!("{quantity} - --method diagrams --budget 0.1"), &matrix);
        assert!(overlap(&subsets, &diagrams), "{subsets} {diagrams}");
        assert!(field(&diagrams, "radius") * number("4") < field(&subsets, "radius"), "{member}");
    }
}

#[test]
fn it_encloses_exact_counts_of_random_matrices() {
    for (quantity, member) in [("per", "bernoulli-0.85 24"), ("haf", "weighted-0.2 32")] {
        let matrix = generate(member);
        let value = field(&certified(&format!("{quantity} - --method exact"), &matrix), "exact");
        let result = certified(&format!("{quantity} - --method diagrams --budget 0.1"), &matrix);
        assert!(encloses(&result, &value) && field(&result, "radius") < 0.01, "{result}");
    }
}

#[test]
fn auto_takes_diagrams_where_subsets_stall() {
    let (folder, matrix) = (Folder::new(), generate("bernoulli-0.75 100"));
    folder.permacert("per - --method subsets --eps 1.5e-4 --budget 0.3", &matrix).exits(3);
    assert_eq!(certified("per - --eps 1.5e-4 --budget 0.3", &matrix)["method"], "diagrams");
}

#[test]
fn the_certificate_does_not_depend_on_the_threads() {
    let (folder, matrix) = (Folder::new(), generate("bernoulli-0.75 150"));
    let certificates = [1, 3].map(|threads| {
        let arguments =
            format!("per - --method diagrams --eps 2e-5 --threads {threads} --cert c.json");
        folder.permacert(&arguments, &matrix).exits(0);
        folder.read("c.json")
    });
    assert!(certificates[0] == certificates[1]);
}
