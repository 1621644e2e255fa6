//! Exact numbers, and integers from residues.

use super::support::*;
use crate::checker::modular::{Prime, reconstruct};
use crate::checker::number::{Exact, Numeral, clear};
use num_bigint::BigInt;

fn read(text: &str) -> Exact {
    Numeral::parse(text).unwrap().value()
}

#[test]
fn numerals_are_read_exactly() {
    let cases = [("0.1", 1, 10), ("-3/7", -3, 7), ("-0.25E+1", -5, 2), ("012e-3", 3, 250)];
    for (text, above, below) in cases {
        assert_eq!(read(text), exact(&ratio(above, below)));
        for bits in [5, 64, 200] {
            assert_holds(&read(text).ball(bits), &ratio(above, below));
        }
    }
    let refused = "|-|+1|.5|1.|1e|1/0|1/-2|1.5/2|1e2/3|1/2/3|0x1| 1|nan|inf|--1|1e1000000001";
    refused.split('|').for_each(|text| assert!(Numeral::parse(text).is_none(), "{text}"));
}

#[test]
fn numbers_are_ordered_across_any_gap_of_exponents() {
    let rising = "-1e999999999 -1000/3 -333 -1e-999999999 0 1e-999999999 0.333333333333333333333 \
        1/3 999999999999999999999 1e21 1000000000000000000001 1e999999999";
    let numbers: Vec<_> = rising.split_whitespace().map(read).collect();
    for (i, a) in numbers.iter().enumerate() {
        numbers.iter().enumerate().for_each(|(j, b)| assert_eq!(a.cmp(b), i.cmp(&j)));
    }
}

#[test]
fn denominators_are_cleared_by_their_least_common_multiple() {
    let cleared = clear(["1/6", "-0.3", "2e1"].map(read).into_iter(), &mut audit()).unwrap();
    assert_eq!(cleared, ([5, -9, 600].map(BigInt::from).to_vec(), 30.into()));
}

#[test]
fn the_primes_pass_a_test_of_fermat() {
    for Prime(p) in Prime::all().take(20) {
        assert_eq!(p >> 55, 1);
        assert_eq!(BigInt::from(7).modpow(&(p - 1).into(), &p.into()), 1.into());
    }
}

#[test]
fn the_largest_integers_of_a_size_come_back_from_their_residues() {
    for bits in [0, 1, 54, 55, 56, 110, 111, 112, 500] {
        let most: BigInt = (BigInt::from(1) << bits) - 1;
        for value in [-&most, most] {
            let found = reconstruct(bits, 0.0, &mut audit(), |p, _| Ok(p.residue(&value)));
            assert_eq!(found, Ok(value));
        }
    }
}
