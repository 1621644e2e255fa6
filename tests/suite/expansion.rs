//! The method `subsets` from the command line to the checker, at orders beyond exact reach.

use malachite::Rational;
use serde_json::Value;

use crate::support::{
    Folder, certified, encloses, field, generate, number, overlap, permacert, table,
};

fn support(order: usize, entry: impl Fn(usize, usize) -> bool) -> String {
    table(order, |i, j| u8::from(entry(i, j)))
}

fn cutoff(result: &Value) -> usize {
    result["details"]["cutoff"].as_str().unwrap().parse().unwrap()
}

/// A verified enclosure, as narrow as asked.
#[track_caller]
fn expanded(quantity: &str, eps: &str, matrix: &str) -> Value {
    let result = certified(&format!("{quantity} - --method subsets --eps {eps}"), matrix);
    assert!(result["method"] == "subsets" && field(&result, "radius") <= number(eps), "{result}");
    result
}

#[track_caller]
fn assert_closed_form(quantity: &str, member: &str, eps: &str) {
    let result = expanded(quantity, eps, &generate(member));
    for end in generate(&format!("{member} --value {quantity}")).lines() {
        assert!(encloses(&result, &number(end)), "{member}: {result}");
    }
}

#[test]
fn permanents_with_closed_forms() {
    assert_closed_form("per", "derangement 60", "1e-5");
    assert_closed_form("per", "menage 200", "1e-7");
    assert_closed_form("per", "rank2 80", "1e-5");
    assert_closed_form("per", "patches 100", "1e-5");
}

#[test]
fn hafnians_with_closed_forms() {
    assert_closed_form("haf", "blocks 90", "1e-4");
    assert_closed_form("haf", "graph-patches 120", "1e-5");
    assert_closed_form("near-perfect", "ones 61", "1e-9");
}

#[test]
fn magnets_with_closed_forms() {
    assert_closed_form("ising", "ferro-0.5 200", "1e-6");
    assert_closed_form("ising", "antiferro-2 100", "1e-4");
}

/// With no formula at hand, a second cutoff and a second numbering must give an enclosure that overlaps.
#[track_caller]
fn assert_consistent(
    quantity: &str,
    order: usize,
    eps: &str,
    joined: impl Fn(usize, usize) -> bool,
) {
    let first = expanded(quantity, eps, &support(order, &joined));
    let renumbered = support(order, |i, j| joined(i * 7 % order, j * 7 % order));
    let second = certified(&format!("{quantity} - --method subsets --cutoff 1"), &renumbered);
    assert!(cutoff(&first) > 1 && field(&second, "radius") < 0.5, "{first} {second}");
    assert!(overlap(&first, &second));
}

/// Whether two vertices differ by a nonzero `power`-th power, modulo a prime.
fn residues(prime: usize, power: u32) -> impl Fn(usize, usize) -> bool {
    let powers: Vec<_> = (1..prime).map(|x| x.pow(power) % prime).collect();
    move |i, j| powers.contains(&((prime + i - j) % prime))
}

#[test]
fn regular_expanders() {
    // A Paley graph, and a Cayley graph of density one third.
    assert_consistent("near-perfect", 197, "0.009", residues(197, 2));
    assert_consistent("per", 199, "0.06", residues(199, 3));
}

#[test]
fn random_inputs_of_density_under_one_half() {
    expanded("per", "0.01", &generate("bernoulli-0.45 200"));
    expanded("haf", "0.5", &generate("graph-0.45 200"));
}

#[test]
fn a_staircase_support_has_its_product_formula() {
    // Row `i` meets the first `reach(i)` columns, of which the rows above have taken `i`.
    let reach = |i: usize| (85 + i).min(100);
    let result = expanded("per", "1e-3", &support(100, |i, j| j < reach(i)));
    assert!(encloses(&result, &(0..100).map(|i| Rational::from(reach(i) - i)).product()));
}

#[test]
fn the_entropy_of_a_rank_one_matrix_has_its_formula() {
    // The entries `(i + 1) / (j + 1)` scale to a constant, so `h = 60 ln 60` and the count is `60!`.
    let row = |i: u32| (1..=60).map(|j| format!("{i}/{j} ")).collect::<String>() + "\n";
    let result = certified(
        "entropy per - --method subsets --nodes 24",
        &(1..=60).map(row).collect::<String>(),
    );
    assert!(encloses(&result, &number("245.66067373332604108982812878")), "{result}");
    assert!(field(&result, "radius") < 1e-10);
    let count = (1..=60).map(Rational::from).product();
    assert!(encloses(&result["count"], &count));
    assert!(encloses(&result["determinant_approximation"], &count));
    assert!(encloses(&result["remainder"], &number("2.9674996903455500974602816059")), "{result}");
}

#[test]
fn the_planner_takes_the_least_cutoff_that_reaches_the_goal() {
    let matrix = generate("uniform-0.3 60");
    let cutoffs = ["1e-2", "1e-5"].map(|eps| {
        let chosen = cutoff(&expanded("per", eps, &matrix));
        for lower in 1..chosen {
            let arguments = format!("per - --method subsets --eps {eps} --cutoff {lower}");
            assert!(permacert(&arguments, &matrix).exits(3).stderr.contains("truncation"));
        }
        chosen
    });
    assert!(cutoffs[0] == 1 && cutoffs[1] > 1, "{cutoffs:?}");
}

#[test]
fn a_missed_goal_names_its_limit_and_still_verifies() {
    let (folder, matrix) = (Folder::new(), generate("menage 60"));
    let value = number(generate("menage 60 --value per").trim());
    for (options, term) in [
        ("--eps 1e-12 --budget 0.01", "truncation"),
        ("--eps 1e-4 --nodes 3", "quadrature"),
        ("--eps 1e-4 --cutoff 2 --precision 24", "rounding"),
    ] {
        let arguments = format!("per - --method subsets {options} --json --cert proof.json");
        let run = folder.permacert(&arguments, &matrix).exits(3);
        assert!(run.stderr.contains(term) && encloses(&run.json(), &value), "{run:?}");
        folder.check("proof.json").exits(0);
    }
}
