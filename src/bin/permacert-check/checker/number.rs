//! Exact numbers. The power of ten is kept apart, so that `1e50000000` costs nothing.

use super::big::Big;
use super::verdict::{Audit, Result, WORK_PER_BYTE};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Pow, Zero};
use std::cmp::Ordering;

const MAX_LENGTH: usize = 10_000_000;
const MAX_EXPONENT: u64 = 1_000_000_000;

/// The text of an exact number, split into its parts.
#[derive(Clone, Copy)]
pub struct Numeral<'a> {
    pub text: &'a str,
    whole: &'a str,
    decimals: &'a str,
    denominator: &'a str,
    exponent: i64,
}

/// `numerator / denominator · 10^exponent`, with a positive denominator, not in lowest terms.
#[derive(Clone, Debug)]
pub struct Exact {
    numerator: BigInt,
    denominator: BigInt,
    exponent: i64,
}

impl<'a> Numeral<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let split = |text: &'a str, marks: &[char]| match text.split_once(marks) {
            Some((left, right)) => (left, Some(right)),
            None => (text, None),
        };
        let digits = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
        let (rest, denominator) = split(text, &['/']);
        let (rest, exponent) = split(rest, &['e', 'E']);
        let (whole, decimals) = split(rest, &['.']);
        let power: i64 = exponent.map_or(Some(0), |text| text.parse().ok())?;
        let fraction = |below| digits(below) && below.bytes().any(|c| c != b'0');
        let valid = digits(whole.strip_prefix('-').unwrap_or(whole))
            && decimals.is_none_or(digits)
            && denominator.is_none_or(|below| fraction(below) && decimals.or(exponent).is_none())
            && text.len() <= MAX_LENGTH
            && power.unsigned_abs() <= MAX_EXPONENT;
        let (decimals, denominator) = (decimals.unwrap_or(""), denominator.unwrap_or("1"));
        valid.then_some(Self { text, whole, decimals, denominator, exponent: power })
    }

    /// The work of reading it into a ball. Turning digits into an integer takes quadratic time.
    pub fn cost(self) -> f64 {
        let (length, squarings) = (self.text.len() as f64, (self.exponent.abs() + 1).ilog2());
        200.0 + length * (5.0 + length / 100.0) + 100.0 * f64::from(squarings)
    }

    pub fn value(self) -> Exact {
        let integer = |text: &str| match text.parse::<i64>() {
            Ok(small) => BigInt::from(small),
            Err(_) => text.parse().expect("a numeral holds digits"),
        };
        let numerator = integer(&[self.whole, self.decimals].concat());
        let exponent =
            if numerator.is_zero() { 0 } else { self.exponent - self.decimals.len() as i64 };
        Exact { numerator, denominator: integer(self.denominator), exponent }
    }
}

impl Exact {
    pub fn int(value: i64) -> Self {
        Self::ratio(value.into(), BigInt::one())
    }

    /// The denominator must be positive.
    pub fn ratio(numerator: BigInt, denominator: BigInt) -> Self {
        Self { numerator, denominator, exponent: 0 }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            numerator: &self.numerator * &other.numerator,
            denominator: &self.denominator * &other.denominator,
            exponent: self.exponent + other.exponent,
        }
    }

    /// Times `2^power`.
    pub fn shift(self, power: i64) -> Self {
        let [up, down] = [power, -power].map(|power| if self.is_zero() { 0 } else { power.max(0) });
        Self { numerator: self.numerator << up, denominator: self.denominator << down, ..self }
    }

    pub fn bits(&self) -> f64 {
        (self.numerator.bits() + self.denominator.bits()) as f64
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.sign() == Sign::NoSign
    }

    pub fn is_negative(&self) -> bool {
        self.numerator.sign() == Sign::Minus
    }

    pub fn is_positive(&self) -> bool {
        self.numerator.sign() == Sign::Plus
    }

    /// The numerator and the denominator, with the power of ten multiplied out. Their memory is
    /// charged as work, since callers keep many.
    pub fn fraction(self, audit: &mut Audit) -> Result<(BigInt, BigInt)> {
        let bits = self.bits() + 3.33 * self.exponent.abs() as f64;
        audit.charge(200.0 + bits * (WORK_PER_BYTE / 8.0 + bits / 2048.0))?;
        let power = BigInt::from(10).pow(self.exponent.unsigned_abs());
        Ok(if self.exponent < 0 {
            (self.numerator, self.denominator * power)
        } else {
            (self.numerator * power, self.denominator)
        })
    }

    pub fn ball(&self, bits: i64) -> Big {
        let mut value = Big::int(self.numerator.clone(), bits);
        if !self.denominator.is_one() {
            value = value / Big::int(self.denominator.clone(), bits);
        }
        let power = || Big::int(10, bits + 32).pow(self.exponent.unsigned_abs() as usize);
        match self.exponent.cmp(&0) {
            Ordering::Less => value / power(),
            Ordering::Equal => value,
            Ordering::Greater => value * power(),
        }
    }
}

/// The greatest common divisor, with a first step of Euclid's for operands of unlike size.
pub fn gcd(small: &BigInt, large: &BigInt, audit: &mut Audit) -> Result<BigInt> {
    audit.charge(100.0 + small.bits() as f64 * large.bits() as f64 / 1000.0)?;
    let rest = if small.is_zero() { large.clone() } else { large % small };
    audit.charge(small.bits() as f64 * rest.bits() as f64 / 50.0)?;
    Ok(small.gcd(&rest))
}

/// The values times their common denominator, and that denominator.
pub fn clear(
    values: impl Iterator<Item = Exact>,
    audit: &mut Audit,
) -> Result<(Vec<BigInt>, BigInt)> {
    let fractions = values.map(|value| value.fraction(audit)).collect::<Result<Vec<_>>>()?;
    let mut common = BigInt::one();
    for (_, denominator) in &fractions {
        common *= denominator / gcd(denominator, &common, audit)?;
    }
    let bits = fractions.iter().map(|(above, below)| above.bits() + below.bits()).sum::<u64>();
    let each_bit = fractions.len() as f64 * WORK_PER_BYTE / 8.0 + bits as f64 / 2048.0;
    audit.charge(common.bits() as f64 * each_bit)?;
    Ok((fractions.into_iter().map(|(above, below)| above * (&common / below)).collect(), common))
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.exponent < other.exponent {
            return other.cmp(self).reverse();
        }
        let left = &self.numerator * &other.denominator;
        let right = &other.numerator * &self.denominator;
        // Once 10^gap exceeds |right|, a wider gap changes nothing.
        let gap = self.exponent.abs_diff(other.exponent).min(right.bits() / 3 + 1);
        (left * BigInt::from(10).pow(gap)).cmp(&right)
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Eq for Exact {}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}
