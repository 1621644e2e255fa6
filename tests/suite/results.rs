//! The commands from end to end, against values known by other means.

use malachite::base::num::arithmetic::traits::{BinomialCoefficient, Factorial};
use malachite::{Integer, Natural, Rational};
use serde_json::Value;

use crate::support::{Folder, certified, encloses, generate, number, permacert};

fn field(result: &Value, key: &str) -> Rational {
    number(result[key].as_str().unwrap_or_else(|| panic!("no {key} in {result}")))
}

fn touchard(n: u64) -> Rational {
    let term = |k: u64| {
        let choices = Natural::binomial_coefficient(Natural::from(2 * n - k), Natural::from(k));
        let size = choices * Natural::from(2 * n) / Natural::from(2 * n - k);
        Integer::from_sign_and_abs(k.is_multiple_of(2), size * Natural::factorial(n - k))
    };
    Rational::from((0..=n).map(term).sum::<Integer>())
}

#[test]
fn the_menage_number_of_order_200_agrees_with_touchards_formula() {
    let (matrix, value) = (generate("menage 200"), touchard(200));
    for command in ["per -", "per - --method subsets"] {
        let result = certified(command, &matrix);
        assert!(encloses(&result, &value), "{result}");
        assert!(field(&result, "radius") < 1e-6, "{result}");
    }
    assert_eq!(number(generate("menage 200 --value per").trim()), value);
}

#[test]
fn certificates_have_the_same_bytes_at_any_thread_count() {
    let cases = [
        ("bernoulli-0.75 120", "per - --cutoff 3"),
        ("weighted-0.5 40", "haf - --cutoff 4"),
        ("signs-1 60", "ising - --cutoff 4"),
        ("uniform-0.5 60", "entropy per - --cutoff 3"),
        ("uniform-0 20", "per - --method sum"),
    ];
    for (family, command) in cases {
        let (folder, matrix) = (Folder::new(), generate(family));
        for threads in 1..=3 {
            let arguments = format!("{command} --threads {threads} --cert {threads}.json");
            folder.permacert(&arguments, &matrix).exits(0);
            assert!(
                folder.read(&format!("{threads}.json")) == folder.read("1.json"),
                "{arguments}"
            );
        }
    }
}

#[test]
fn a_result_wider_than_asked_is_true_and_exits_3() {
    let folder = Folder::new();
    let command = "per - --cutoff 1 --digits 12 --json --cert proof.json";
    let run = folder.permacert(command, &generate("menage 60")).exits(3);
    assert!(encloses(&run.json(), &touchard(60)));
    assert!(
        run.stderr.contains("wider than asked") && run.stderr.contains("truncation"),
        "{run:?}"
    );
    folder.check("proof.json").exits(0);
}

#[test]
fn digits_gives_that_many() {
    let result = certified("per - --method subsets --digits 5", &generate("menage 80"));
    assert!(field(&result, "radius") <= number("0.5e-5"), "{result}");
}

#[test]
fn a_forced_method_that_does_not_apply_exits_2() {
    let run = permacert("per - --method subsets", "1 2 3\n4 5 6").exits(2);
    assert!(run.stderr.contains("2 x 3") && run.stdout.is_empty(), "{run:?}");
}

#[test]
fn near_perfect_matchings_are_counted_at_any_odd_order() {
    assert_eq!(certified("near-perfect -", "0 2 3\n2 0 5\n3 5 0")["exact"], "10");
    let result = certified("near-perfect - --method subsets", &generate("derangement 61"));
    assert_eq!(result["order"], 61);
    assert!(encloses(&result, &(1..=61).step_by(2).map(Rational::from).product()), "{result}");
}

#[test]
fn symmetrize_averages_and_the_diagonal_is_noted() {
    let run = permacert("haf - --symmetrize --json", "7 1\n2 0").exits(0);
    assert_eq!(run.json()["exact"], "3/2");
    assert!(run.stderr.contains("the diagonal is ignored"), "{run:?}");
}

#[test]
fn beta_scales_the_certificates_matrix_and_the_diagonal_counts() {
    let folder = Folder::new();
    let command = "ising - --beta -1/3 --json --cert proof.json";
    let result = folder.permacert(command, "-6 1.5\n1.5 0").exits(0).json();
    folder.check("proof.json").exits(0);
    assert_eq!(folder.permacert("show proof.json --matrix", "").stdout, "2 -0.5\n-0.5 0\n");
    // ln Z = 1 + ln(4 cosh(1/2)) = 2.50640886807816...
    assert!(field(&result, "ln_lower") > 2.506408868 && field(&result, "ln_upper") < 2.506408869);
}

#[test]
fn the_entropy_of_all_ones_has_stirlings_remainder() {
    // h = 60 ln 60, and the remainder is ln 60! - h + 60.
    let result = certified("entropy per -", &generate("ones 60"));
    assert!(field(&result, "lower") > 245.660673733 && field(&result, "upper") < 245.660673734);
    let remainder = &result["remainder"];
    assert!(field(remainder, "lower") > 2.96749968 && field(remainder, "upper") < 2.96749970);
    let count = Rational::from(Natural::factorial(60));
    assert!(encloses(&result["count"], &count));
    let approximation = &result["determinant_approximation"];
    let (value, error) = (field(approximation, "value"), field(approximation, "error"));
    assert!(&value - &error <= count && count <= value + error);
}

#[test]
fn an_entropy_stands_without_its_determinant_approximation() {
    // A cycle of five edges and a triangle: h = 4 ln 2, but there is no perfect matching.
    let next = [1, 2, 3, 4, 0, 6, 7, 5];
    let entry = |i: usize, j: usize| if next[i] == j || next[j] == i { "1 " } else { "0 " };
    let rows: Vec<String> = (0..8).map(|i| (0..8).map(|j| entry(i, j)).collect()).collect();
    let result = certified("entropy haf -", &rows.join("\n"));
    assert!(field(&result, "lower") > 2.772588 && field(&result, "upper") < 2.772589, "{result}");
    assert!(result["remainder"].is_null() && result["determinant_approximation"].is_null());
    assert!(result["notes"].to_string().contains("no determinant approximation"), "{result}");
}

#[test]
fn generated_values_are_enclosed() {
    let cases = [
        ("per", "rank2 60"),
        ("per", "patches 62"),
        ("per", "derangement 40"),
        ("haf", "blocks 80"),
        ("haf", "graph-patches 80"),
        ("ising", "ferro-0.5 80"),
        ("ising", "antiferro-2 80"),
    ];
    for (quantity, family) in cases {
        let result = certified(&format!("{quantity} - --cutoff 3"), &generate(family));
        let value = generate(&format!("{family} --value {quantity}"));
        assert!(value.lines().all(|end| encloses(&result, &number(end))), "{family}: {result}");
        assert!(!value.is_empty() && field(&result, "radius") < 0.05, "{family}: {result}");
    }
}

#[test]
fn a_model_without_spins_is_certified() {
    for options in ["--method bounds", "--method sum", "--precision 460"] {
        let result = certified(&format!("ising - {options}"), "[]");
        assert!(encloses(&result, &number("1")), "{result}");
    }
}
