//! The reductions, the exact routes and the classical bounds, each through the checker.

use std::fmt::Display;

use fastrand::Rng;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{Factorial, Gcd, Pow, Subfactorial};

use crate::support::{Folder, certified, encloses, field, number, overlap, permacert, table};

fn grid(width: usize) -> impl Fn(usize, usize) -> bool {
    move |u, v| (u / width).abs_diff(v / width) + (u % width).abs_diff(v % width) == 1
}

/// A symmetric table of entries, some of them zero.
fn random<T: Display + Default + Clone>(
    order: usize,
    density: f64,
    rng: &mut Rng,
    entry: impl Fn(&mut Rng) -> T,
) -> String {
    let mut draw = |_| if rng.f64() < density { entry(rng) } else { T::default() };
    let entries: Vec<T> = (0..order * order).map(&mut draw).collect();
    table(order, |i, j| entries[i.min(j) * order + i.max(j)].clone())
}

#[test]
fn structured_families_have_their_published_values() {
    let is = |condition: bool| u8::from(condition);
    let ramp = |i: usize, j: usize| (i + 1) * (j % 5 + 1);
    let ramp_product = Natural::factorial(120) * Natural::factorial(5).pow(24);
    for (quantity, matrix, value) in [
        ("per", table(150, |i, j| is(i != j)), Natural::subfactorial(150)),
        (
            "per",
            table(120, |i, j| usize::from(i != j) * ramp(i, j)),
            Natural::subfactorial(120) * ramp_product,
        ),
        // The Fibonacci number F(91).
        ("per", table(90, |i, j| is(i.abs_diff(j) <= 1)), 4660046610375530309u64.into()),
        ("per", table(200, |i, j| is(j + 1 >= i)), Natural::from(1u8) << 199),
        ("per", table(200, |i, j| if j >= i { i + 1 } else { 0 }), Natural::factorial(200)),
        // Domino tilings of the 12 x 12 board.
        ("haf", table(144, |u, v| is(grid(12)(u, v))), 53060477521960000u64.into()),
    ] {
        assert_eq!(field(&certified(&format!("{quantity} -"), &matrix), "exact"), value);
    }
}

#[test]
fn rank_two_is_exact() {
    // For the entries 1 + x_i x_j, the permanent is the sum of k! (n-k)! e_k(x)^2.
    let mut symmetric = vec![Natural::from(1u8)];
    for x in 1..=80u32 {
        symmetric.push(0u8.into());
        for k in (1..symmetric.len()).rev() {
            symmetric[k] = &symmetric[k] + &symmetric[k - 1] * Natural::from(x);
        }
    }
    let term = |(e, k): (&Natural, u64)| e * e * Natural::factorial(k) * Natural::factorial(80 - k);
    let value: Natural = symmetric.iter().zip(0..).map(term).sum();
    assert_eq!(
        field(&certified("per -", &table(80, |i, j| (i + 1) * (j + 1) + 1)), "exact"),
        value
    );
}

#[test]
fn coprime_permutations_split_by_parity() {
    let result = certified("per -", &table(24, |i, j| u8::from((i + 1).gcd(j + 1) == 1)));
    assert_eq!(field(&result, "exact"), 1142807773593600u64);
}

#[test]
fn all_methods_agree_on_random_inputs() {
    let mut rng = Rng::with_seed(1);
    for (order, density) in [(5, 0.3), (8, 0.3), (12, 0.25), (12, 0.9), (15, 0.5), (16, 0.2)] {
        for least in [-3, 1] {
            let matrix = random(order, density, &mut rng, |rng| f64::from(rng.i8(least..5)) / 4.0);
            let odd_or_even = if order % 2 == 0 { "haf" } else { "near-perfect" };
            for quantity in ["per", odd_or_even] {
                let value =
                    field(&certified(&format!("{quantity} - --method exact"), &matrix), "exact");
                for choice in ["--method sum", "--method bounds", "--budget 1e-9"] {
                    assert!(encloses(
                        &certified(&format!("{quantity} - {choice}"), &matrix),
                        &value
                    ));
                }
            }
            let z = number(certified("ising - --method sum", &matrix)["lower"].as_str().unwrap());
            let bounds = certified("ising - --method bounds", &matrix);
            assert!(encloses(&bounds, &(z * number("1.0000000001"))), "{bounds}");
        }
    }
}

#[test]
fn a_long_rectangle_is_swept_and_a_broad_one_made_square() {
    let rows = |count: usize, length: usize| vec![vec!["1"; length].join(" "); count].join("\n");
    assert_eq!(field(&certified("per -", &rows(3, 500)), "exact"), 500 * 499 * 498);
    let mut rng = Rng::with_seed(2);
    let row = |_| (0..21).map(|_| rng.u8(1..9).to_string() + " ").collect::<String>() + "\n";
    let broad: String = (0..19).map(row).collect();
    let value = field(&certified("per - --method exact", &broad), "exact");
    assert!(encloses(&certified("per - --method bounds", &broad), &value));
}

#[test]
fn entries_beyond_doubles_reach_the_expansion() {
    let mut rng = Rng::with_seed(3);
    let digits: Vec<u32> = (0..50 * 50).map(|_| rng.u32(50..100)).collect();
    let scaled = |power: i64| {
        table(50, |i, j| format!("{}e{}", digits[50 * i + j], power * (i as i64 - j as i64)))
    };
    let (plain, wild) =
        (certified("per - --eps 1e-4", &scaled(0)), certified("per - --eps 1e-4", &scaled(40)));
    assert!(overlap(&plain, &wild));
}

#[test]
fn structured_ising_models_are_tight_in_the_cold() {
    let curie_weiss = table(200, |i, j| if i == j { "0" } else { "3/200" });
    let strip = table(240, |u, v| u8::from(grid(6)(u, v)));
    for matrix in [curie_weiss, strip] {
        assert!(field(&certified("ising -", &matrix), "radius") < 1e-10);
    }
}

#[test]
fn a_wide_result_says_why() {
    let signs = random(70, 1.0, &mut Rng::with_seed(4), |rng| if rng.bool() { 1 } else { -1 });
    let folder = Folder::new();
    let run = folder.permacert("per - --eps 1e-3 --cert proof.json", &signs).exits(3);
    assert!(run.stderr.contains("even the sign is open"), "{run:?}");
    folder.check("proof.json").exits(0);
    assert!(permacert("per - --method exact", &signs).exits(2).stderr.contains("within reach"));
    let long = random(56, 0.5, &mut Rng::with_seed(5), |_| 1);
    assert!(permacert("per - --method sum", &long).exits(2).stderr.contains("--shard"));
}

#[test]
fn shards_merge_to_the_certificate_of_one_run() {
    let mut rng = Rng::with_seed(6);
    for (arguments, order) in [
        ("per - --method exact", 21),
        ("per - --method sum", 21),
        ("haf - --method exact", 32),
        ("ising - --method sum", 23),
    ] {
        let (folder, matrix) = (Folder::new(), random(order, 0.8, &mut rng, |rng| rng.u8(1..4)));
        folder.permacert(&format!("{arguments} --cert whole.json --threads 1"), &matrix).exits(0);
        for k in 1..=3 {
            folder.write(
                &k.to_string(),
                folder.permacert(&format!("{arguments} --shard {k}/3"), &matrix).exits(0).stdout,
            );
        }
        folder.permacert("merge 3 1 2 --cert merged.json", "").exits(0);
        assert_eq!(folder.read("merged.json"), folder.read("whole.json"));
        folder.check("merged.json").exits(0);
    }
}

#[test]
fn a_missing_doubled_foreign_or_damaged_shard_is_refused() {
    let folder = Folder::new();
    let shard = |arguments: &str, entry: u8| {
        folder
            .permacert(&format!("per - --shard {arguments}"), &table(5, |_, _| entry))
            .exits(0)
            .stdout
    };
    folder.write("first", shard("1/2", 1));
    for (second, complaint) in [
        (String::new(), "holds no shard"),
        (shard("1/2", 1), "shard 1/2 is given twice"),
        (shard("2/2", 2), "another matrix"),
        (shard("2/3", 1), "another number of shards"),
        (shard("2/2 --method sum", 1), "another method"),
        (shard("2/2", 1).replace(r#""tally":""#, r#""tally":"1"#), "damaged"),
        (shard("2/2", 1)[..50].into(), "not a shard"),
    ] {
        let run = folder.permacert("merge first -", &second).exits(2);
        assert!(run.stderr.contains(complaint), "{run:?}");
    }
    assert!(folder.permacert("merge first", "").exits(2).stderr.contains("missing shards: 2/2"));
    for piece in ["0/2", "3/2", "two"] {
        permacert(&format!("per - --shard {piece}"), "1").exits(2);
    }
}
