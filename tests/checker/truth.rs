//! What a certificate is about, from the definitions: exactly, or else to about 90 digits.

use crate::json::Value;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::HashMap;

pub type Rational = BigRational;
type Matrix = Vec<Vec<Rational>>;

/// Real numbers are integer multiples of `2^−BITS`.
const BITS: usize = 384;

pub fn number(text: &str) -> Option<Rational> {
    if text.contains('/') {
        return text.parse().ok();
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let power = exponent.parse::<i32>().ok()? - decimals.len() as i32;
    let integer: BigInt = [whole, decimals].concat().parse().ok()?;
    Some(Rational::from(integer) * Rational::from(BigInt::from(10)).pow(power))
}

fn unit() -> BigInt {
    BigInt::one() << BITS
}

fn fixed(value: &Rational) -> BigInt {
    (value.numer() << BITS) / value.denom()
}

fn exp(x: &BigInt) -> BigInt {
    let halvings = (x.bits() + 8).saturating_sub(BITS as u64);
    let series =
        (1..50).rev().fold(unit(), |tail, k| unit() + ((x * tail / k) >> (BITS as u64 + halvings)));
    (0..halvings).fold(series, |value, _| (&value * &value) >> BITS)
}

/// Of a positive number, by Halley's iteration from its leading bit.
pub fn ln(value: &Rational) -> Rational {
    let x = fixed(value);
    let start = unit() * (x.bits() as i64 - BITS as i64) * 693 / 1000;
    let step = |y: BigInt, _| {
        let power = exp(&y);
        y + ((&x - &power) << (BITS + 1)) / (&x + power)
    };
    Rational::new((0..7).fold(start, step), unit())
}

/// The weight of the matchings of `free` that cover each of its first `required` vertices.
fn matchings(
    w: &[Vec<BigInt>],
    required: usize,
    free: u64,
    known: &mut HashMap<u64, BigInt>,
) -> BigInt {
    let u = free.trailing_zeros() as usize;
    if u >= required {
        return BigInt::one();
    } else if let Some(value) = known.get(&free) {
        return value.clone();
    }
    let partners = (u + 1..w.len()).filter(|&v| free >> v & 1 == 1 && !w[u][v].is_zero());
    let rest = |v: usize| &w[u][v] * matchings(w, required, free ^ 1 << u ^ 1 << v, known);
    let value: BigInt = partners.map(rest).sum();
    known.insert(free, value.clone());
    value
}

/// The same for all vertices, where each matching has `edges` edges.
fn count(w: &Matrix, required: usize, edges: usize) -> Rational {
    let common =
        w.iter().flatten().fold(BigInt::one(), |x, y| num_integer::lcm(x, y.denom().clone()));
    let cleared =
        |row: &Vec<Rational>| row.iter().map(|x| x.numer() * &common / x.denom()).collect();
    let integers: Vec<_> = w.iter().map(cleared).collect();
    let total = matchings(&integers, required, (1 << w.len()) - 1, &mut HashMap::new());
    Rational::new(total, common.pow(edges as u32))
}

fn ising(j: &Matrix) -> Rational {
    let j: Vec<Vec<_>> = j.iter().map(|row| row.iter().map(fixed).collect()).collect();
    let weight = |spins: usize| {
        let pairs = (0..j.len()).flat_map(|u| (0..j.len()).map(move |v| (u, v)));
        let term =
            |(u, v): (usize, usize)| &j[u][v] * (1 - 2 * ((spins >> u ^ spins >> v) & 1) as i32);
        exp(&(pairs.map(term).sum::<BigInt>() / 2))
    };
    Rational::new((0..1 << j.len()).map(weight).sum(), unit())
}

/// `−Σ ln r` for the factors `r` that give every row the sum 1, by Sinkhorn's iteration.
fn entropy(w: &Matrix) -> Option<Rational> {
    w.iter().flatten().all(|x| !x.is_negative()).then_some(())?;
    let w: Vec<Vec<_>> = w.iter().map(|row| row.iter().map(fixed).collect()).collect();
    let mut r = vec![unit(); w.len()];
    for _ in 0..1000 {
        let before = r.clone();
        for (u, row) in w.iter().enumerate() {
            let sum: BigInt = row.iter().zip(&r).map(|(x, r)| x * r).sum();
            r[u] = (unit() << (2 * BITS)).checked_div(&sum)?;
        }
        if r.iter().zip(before).all(|(new, old)| (new - old).bits() < 70) {
            let product = r.iter().fold(unit(), |product, r| (product * r) >> BITS);
            return Some(-ln(&Rational::new(product, unit())));
        }
    }
    None
}

/// The input as a weighted graph. A permanent has its shorter side first.
pub fn graph(quantity: &str, matrix: &Value) -> Option<(Matrix, usize)> {
    let row = |row: &Value| row.items().iter().map(|x| number(x.text())).collect();
    let a: Matrix = matrix.items().iter().map(row).collect::<Option<_>>()?;
    let (m, n) = (a.len(), a.first().map_or(0, Vec::len));
    let build = |order, entry: &dyn Fn(usize, usize) -> Rational| -> Matrix {
        (0..order).map(|u| (0..order).map(|v| entry(u.min(v), u.max(v))).collect()).collect()
    };
    if quantity.ends_with("per") {
        let short = m.min(n);
        let entry = |u: usize, v: usize| match v.checked_sub(short).filter(|_| u < short) {
            None => Rational::zero(),
            Some(v) if m <= n => a[u][v].clone(),
            Some(v) => a[v][u].clone(),
        };
        return Some((build(m + n, &entry), short));
    }
    (m == n && (0..n).all(|u| (0..u).all(|v| a[u][v] == a[v][u]))).then_some(())?;
    let order = n + usize::from(quantity == "near-perfect");
    let entry = |u: usize, v: usize| match v {
        _ if u == v && quantity != "ising" => Rational::zero(),
        _ if v == n => Rational::one(),
        _ => a[u][v].clone(),
    };
    Some((build(order, &entry), order))
}

/// `None` if the quantity is not defined on this matrix.
pub fn value(quantity: &str, matrix: &Value) -> Option<Rational> {
    let (w, required) = graph(quantity, matrix)?;
    match quantity {
        "ising" => Some(ising(&w)),
        "entropy-per" | "entropy-haf" => entropy(&w),
        _ => Some(count(&w, required, required.min(w.len() / 2))),
    }
}

/// Remembers values, since most mutants keep their matrix.
#[derive(Default)]
pub struct Judge(HashMap<String, Option<Rational>>);

impl Judge {
    pub fn value(&mut self, quantity: &str, matrix: &Value) -> Option<Rational> {
        let known = self.0.entry(format!("{quantity}{matrix}"));
        known.or_insert_with(|| value(quantity, matrix)).clone()
    }

    /// Whether all that the certificate claims about its matrix is true.
    pub fn is_true(&mut self, certificate: &Value) -> bool {
        let (quantity, matrix) = (certificate["quantity"].text(), &certificate["matrix"]);
        let (claim, Some(truth)) = (&certificate["claim"], self.value(quantity, matrix)) else {
            return false;
        };
        let Some(counted) = quantity.strip_prefix("entropy-") else { return holds(claim, &truth) };
        let count = self.value(counted, matrix).unwrap();
        let half = Rational::new(graph(counted, matrix).unwrap().0.len().into(), 2.into());
        let mut beside =
            ["count", "determinant"].into_iter().filter_map(|key| certificate.get(key));
        holds(claim, &truth)
            && beside.all(|result| holds(&result["claim"], &count))
            && claim.get("remainder").is_none_or(|claim| holds(claim, &(ln(&count) - truth + half)))
    }
}

pub fn holds(claim: &Value, truth: &Rational) -> bool {
    let read = |value: &Value| number(value.text()).unwrap();
    (read(&claim["lower"])..=read(&claim["upper"])).contains(truth)
        && claim.get("exact").is_none_or(|exact| read(exact) == *truth)
}

#[test]
fn the_judge_knows_closed_forms() {
    let of = |quantity, matrix: &str| value(quantity, &Value::parse(matrix)).unwrap();
    let ones = r#"[["1","1","1"],["1","1","1"],["1","1","1"]]"#;
    assert_eq!(of("per", r#"[["1","4"],["2","5"],["3","0.6e1"]]"#), number("58").unwrap());
    assert_eq!([of("haf", ones), of("near-perfect", ones)], ["0", "3"].map(|x| number(x).unwrap()));
    let twice_e = "5.436563656918090470720574942705324995514494187399919149933935255448";
    let thrice_ln_3 = "3.295836866004329074185735710767577113942471673468248355204083000912";
    for (found, known) in
        [(of("ising", r#"[["2"]]"#), twice_e), (of("entropy-per", ones), thrice_ln_3)]
    {
        assert!((found - number(known).unwrap()).abs() < number("1e-64").unwrap());
    }
}
