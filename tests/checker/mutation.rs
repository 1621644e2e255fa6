//! Changes every field of every valid sample. A mutant must be refused, or still be true.
//!
//! A changed witness leaves the claim true, and so shows nothing. Therefore a mutant whose witness
//! passes is also given the two claims that just miss the true value. And the checker's own count
//! gets no credit: if it is what rejects a mutant, the derivation has let a false claim through.

use crate::json::Value;
use crate::support::{Run, check, valid_samples};
use crate::truth::{Judge, Rational, number};
use num_traits::Signed;

pub const WORDS: [(&str, &str); 3] = [
    ("quantity", "per haf near-perfect ising entropy-per entropy-haf"),
    ("method", "subsets diagrams scaling exact sum bounds combined"),
    ("kind", "barrier split padded intersection sweep planar enumeration glynn classical"),
];

/// Ample for each sample. It cuts short the mutants that ask for far more.
const FLAGS: [&str; 2] = ["--work-limit", "2e9"];

fn first_middle_last(length: usize) -> Vec<usize> {
    (0..length).filter(|&i| i == 0 || i == length / 2 || i == length - 1).collect()
}

/// The paths to every key, and to the first, middle and last item of every list.
fn positions<'a>(value: &'a Value, key: &'a str, path: Vec<usize>) -> Vec<(Vec<usize>, &'a str)> {
    let children: Vec<_> = match value {
        Value::Object(members) => {
            members.iter().map(|(key, value)| (&key[..], value)).enumerate().collect()
        }
        Value::List(items) => {
            first_middle_last(items.len()).into_iter().map(|i| (i, (key, &items[i]))).collect()
        }
        _ => Vec::new(),
    };
    let below = |(i, (key, child))| positions(child, key, [&path[..], &[i]].concat());
    children.into_iter().flat_map(below).chain([(path.clone(), key)]).collect()
}

/// What may stand in place of a value.
fn replacements(value: &Value, key: &str) -> Vec<Value> {
    let ratio = |text| number(text).unwrap();
    let mut others: Vec<_> = match value {
        Value::Text(text) => match (number(text), WORDS.iter().find(|words| words.0 == key)) {
            (Some(x), _) => {
                let scaled = ["0", "-1", "0.5", "1.000001", "3"].map(|factor| &x * ratio(factor));
                scaled.into_iter().chain([x + ratio("1/7")]).map(Value::string).collect()
            }
            (_, Some(words)) => words.1.split(' ').map(Value::string).collect(),
            _ => vec![Value::string(format!("{text}0"))],
        },
        Value::Bare(word) => match word.parse::<i64>() {
            Ok(k) => [k - 1, k + 1, -k, 0, 1, k / 2].map(|k| Value::Bare(k.to_string())).to_vec(),
            Err(_) => vec![Value::string(0), Value::Bare("30".into()), Value::List(Vec::new())],
        },
        Value::List(items) => {
            let edits = first_middle_last(items.len()).into_iter().flat_map(|i| {
                let [mut fewer, mut more, mut swapped, mut copied] = [0; 4].map(|_| items.clone());
                more.insert(i, fewer.remove(i));
                swapped.swap(i, (i + 1) % items.len());
                copied[i] = items[(i + 1) % items.len()].clone();
                [fewer, more, swapped, copied]
            });
            edits.chain([Vec::new()]).map(Value::List).collect()
        }
        Value::Object(members) => {
            let without = |i| Value::Object([&members[..i], &members[i + 1..]].concat());
            (0..members.len()).map(without).collect()
        }
    };
    others.push(Value::null());
    let fresh = |i: &usize| others[*i] != *value && !others[..*i].contains(&others[*i]);
    (0..others.len()).filter(fresh).map(|i| others[i].clone()).collect()
}

/// Each with the key at the top that it is under.
fn mutants(sample: &Value) -> Vec<(String, Value)> {
    let Value::Object(members) = sample else { panic!("a certificate is an object") };
    let (mut mutants, symmetric) = (Vec::new(), !sample["quantity"].text().ends_with("per"));
    let every = if std::env::var_os("ALL_MUTANTS").is_some() { 1 } else { 3 };
    for (turn, (path, key)) in positions(sample, "", Vec::new()).into_iter().enumerate() {
        let others = replacements(sample.clone().at(&path), key);
        for other in others.iter().skip(turn % every.min(others.len())).step_by(every) {
            let (top, mut mutant) = (path.first().map_or("", |&i| &members[i].0), sample.clone());
            *mutant.at(&path) = other.clone();
            if let ("matrix", true, &[matrix, i, j]) = (top, symmetric, &path[..]) {
                mutants.extend((i != j).then(|| (top.into(), mutant.clone())));
                *mutant.at(&[matrix, j, i]) = other.clone();
            }
            mutants.push((top.into(), mutant));
        }
    }
    mutants
}

/// The certificate with an empty ledger and a claim that is false by a part in `10^80`, twice.
fn near_misses(certificate: &Value, truth: &Rational) -> [Value; 2] {
    let step = (truth.abs() + number("1e-20").unwrap()) * number("1e-80").unwrap();
    let claims = [
        format!(r#"{{"lower": "{}", "upper": "1e999999"}}"#, truth + &step),
        format!(r#"{{"lower": "-1e999999", "upper": "{}"}}"#, truth - &step),
    ];
    claims.map(|claim| {
        let mut miss = certificate.clone();
        miss["claim"] = Value::parse(&claim);
        if let Value::Object(terms) = &mut miss["ledger"] {
            terms.iter_mut().for_each(|term| term.1 = Value::null());
        }
        miss
    })
}

fn run(mutant: &Value) -> Run {
    let run = check(mutant, &FLAGS);
    assert!(!run.is_rejected_at("count"), "only the count caught {mutant}");
    run
}

fn assert_mutants(selects: fn(&str) -> bool) {
    let (mut statuses, mut misses) = ([0; 4], 0);
    for (name, sample) in valid_samples().filter(|sample| selects(&sample.0)) {
        assert_eq!(run(&sample).status, 0, "{name}");
        let judge = &mut Judge::default();
        for (top, mutant) in mutants(&sample) {
            let verdict = run(&mutant);
            statuses[verdict.status as usize] += 1;
            assert!(verdict.status != 0 || judge.is_true(&mutant), "false, yet accepted: {mutant}");
            let derived = verdict.status == 0
                || ["claim", "ledger"].iter().any(|x| verdict.is_rejected_at(x));
            if derived && ["witness", "matrix", "quantity"].contains(&&top[..]) {
                let truth = judge.value(mutant["quantity"].text(), &mutant["matrix"]);
                for miss in near_misses(&mutant, &truth.expect("what is derived is defined")) {
                    assert_ne!(run(&miss).status, 0, "false, yet accepted: {miss}");
                    misses += 1;
                }
            }
        }
    }
    println!("true, rejected, malformed, past the limit: {statuses:?}; near misses: {misses}");
    assert!(statuses[..3].iter().all(|&count| count > 20) && misses > 20);
}

#[test]
fn mutants_of_subsets() {
    assert_mutants(|name| name.starts_with("subsets"));
}

#[test]
fn mutants_of_diagrams() {
    assert_mutants(|name| name.starts_with("diagrams"));
}

#[test]
fn mutants_of_entropies() {
    assert_mutants(|name| name.starts_with("entropy"));
}

#[test]
fn mutants_of_the_exact_and_classical_kinds() {
    assert_mutants(|name| !["subsets", "diagrams", "entropy"].iter().any(|x| name.starts_with(x)));
}
