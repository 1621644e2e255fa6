//! Integers, decimals and fractions, read exactly.

use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::basic::traits::Zero;
use malachite::{Natural, Rational};

use super::error::quote;
use super::limits::{MAX_DIGITS, MAX_EXPONENT};

/// The most decimal digits that always fit a `u64`.
const WORD_DIGITS: usize = 19;

pub(super) const SPREADSHEET_ERRORS: [&str; 7] =
    ["#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("is not a number")]
    Malformed,
    #[error("marks a missing value")]
    Missing,
    #[error("is an empty cell; write 0 if that is meant")]
    Empty,
    #[error("is not a finite number")]
    NotFinite,
    #[error("is complex, and only real entries are supported")]
    Complex,
    #[error("divides by zero")]
    ZeroDenominator,
    #[error("stands for entries that were left out when the matrix was printed; print it in full")]
    Ellipsis,
    #[error("has more than the limit of {0} digits")]
    TooManyDigits(usize),
    #[error("has an exponent past the limit of {0}")]
    Exponent(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{quoted} {fault}")]
pub(crate) struct NumberError {
    quoted: String,
    pub fault: Fault,
}

/// How numbers are written, and how large they may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Notation {
    pub point: u8,
    pub max_digits: usize,
    pub max_exponent: usize,
}

/// Reads `-12`, `0.1`, `1e-9` or `3/7`.
pub(crate) fn parse(text: &str) -> Result<Rational, NumberError> {
    Notation::POINT.parse(text)
}

impl Notation {
    pub const POINT: Self =
        Self { point: b'.', max_digits: MAX_DIGITS, max_exponent: MAX_EXPONENT };

    pub const COMMA: Self = Self { point: b',', ..Self::POINT };

    /// As [`Self::parse`], with `true` and `false` for 1 and 0.
    pub fn entry(self, text: &str) -> Result<Rational, NumberError> {
        truth(text).map_or_else(|| self.parse(text), |truth| Ok(u8::from(truth).into()))
    }

    /// Why `text` is not written as an entry, if it is not. It does no arithmetic.
    pub fn misspelling(self, text: &str) -> Option<Fault> {
        (self.scan(text).is_none() && truth(text).is_none()).then(|| diagnose(text))
    }

    pub fn parse(self, text: &str) -> Result<Rational, NumberError> {
        self.value(text.trim()).map_err(|fault| NumberError { quoted: quote(text), fault })
    }

    fn value(self, text: &str) -> Result<Rational, Fault> {
        let (numerator, denominator) = self.scan(text).ok_or_else(|| diagnose(text))?;
        let numerator = numerator.value(self)?;
        match denominator.map(|part| part.value(self)).transpose()? {
            None => Ok(numerator),
            Some(denominator) if denominator == 0u32 => Err(Fault::ZeroDenominator),
            Some(denominator) => Ok(numerator / denominator),
        }
    }

    /// About how many digits the number has once its exponent is written out.
    pub fn expanded_size(self, text: &str) -> usize {
        if !text.bytes().any(|byte| byte > b'9') {
            return text.len();
        }
        let shift = |part: Decimal| (part.exponent.unsigned_abs() as usize).min(self.max_exponent);
        let parts = self.scan(text.trim());
        text.len() + parts.map_or(0, |(above, below)| shift(above) + below.map_or(0, shift))
    }

    fn scan(self, text: &str) -> Option<(Decimal<'_>, Option<Decimal<'_>>)> {
        let (numerator, rest) = Decimal::scan(text.as_bytes(), self.point)?;
        if rest.is_empty() {
            return Some((numerator, None));
        }
        // Julia writes `3//7`.
        let below = rest.trim_ascii_start().strip_prefix(b"/")?;
        let below = below.strip_prefix(b"/").unwrap_or(below).trim_ascii_start();
        let (denominator, rest) = Decimal::scan(below, self.point)?;
        rest.is_empty().then_some((numerator, Some(denominator)))
    }
}

/// `whole.fraction` times ten to the `exponent`.
#[derive(Clone, Copy)]
struct Decimal<'a> {
    negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i32,
}

impl<'a> Decimal<'a> {
    /// The decimal that starts `text`, and what follows it.
    fn scan(text: &'a [u8], point: u8) -> Option<(Self, &'a [u8])> {
        let (negative, rest) = split_sign(text);
        let (whole, rest) = split_digits(rest);
        let (fraction, rest) = rest.strip_prefix(&[point]).map_or((&[][..], rest), split_digits);
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let (exponent, rest) = match rest {
            // Fortran writes `1D-3`, and Mathematica `1*^-3`.
            [b'e' | b'E' | b'd' | b'D', rest @ ..] | [b'*', b'^', rest @ ..] => {
                scan_exponent(rest)?
            }
            _ => (0, rest),
        };
        Some((Self { negative, whole, fraction, exponent }, rest))
    }

    fn value(self, notation: Notation) -> Result<Rational, Fault> {
        if self.whole.len() + self.fraction.len() > notation.max_digits {
            return Err(Fault::TooManyDigits(notation.max_digits));
        }
        if self.exponent.unsigned_abs() as usize > notation.max_exponent {
            return Err(Fault::Exponent(notation.max_exponent));
        }
        let significant = self.fraction.iter().rposition(|&digit| digit != b'0');
        let fraction = &self.fraction[..significant.map_or(0, |last| last + 1)];
        let mantissa = natural(self.whole, fraction);
        if mantissa == 0u32 {
            return Ok(Rational::ZERO);
        }
        let shift = i64::from(self.exponent) - fraction.len() as i64;
        let power = power_of_ten(shift.unsigned_abs());
        let size = match shift {
            0 => Rational::from(mantissa),
            1.. => Rational::from(mantissa * power),
            _ => Rational::from_naturals(mantissa, power),
        };
        Ok(if self.negative { -size } else { size })
    }
}

fn truth(text: &str) -> Option<bool> {
    match text {
        "true" | "True" | "TRUE" => Some(true),
        "false" | "False" | "FALSE" => Some(false),
        _ => None,
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        // The second is U+2212, the minus sign of typeset text.
        [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// Saturates, so that a huge exponent fails the limit.
fn scan_exponent(text: &[u8]) -> Option<(i32, &[u8])> {
    let (negative, rest) = split_sign(text);
    let (digits, rest) = split_digits(rest);
    let append =
        |size: i32, digit: &u8| size.saturating_mul(10).saturating_add((digit - b'0').into());
    let size = digits.iter().fold(0, append);
    (!digits.is_empty()).then_some((if negative { -size } else { size }, rest))
}

/// The number whose digits are `high` and then `low`.
fn natural(high: &[u8], low: &[u8]) -> Natural {
    let digits = high.iter().chain(low);
    if high.len() + low.len() <= 2 * WORD_DIGITS {
        return digits.fold(0u128, |sum, digit| 10 * sum + u128::from(digit - b'0')).into();
    }
    let text: String = digits.map(|&digit| char::from(digit)).collect();
    text.parse().expect("the scan admits only digits")
}

fn power_of_ten(exponent: u64) -> Natural {
    if exponent <= 2 * WORD_DIGITS as u64 {
        10u128.pow(exponent as u32).into()
    } else {
        Natural::from(10u32).pow(exponent)
    }
}

/// Why `text`, which is not a real number, is none.
fn diagnose(text: &str) -> Fault {
    let lower = text.to_lowercase();
    match lower.trim_start_matches(['+', '-', '\u{2212}']) {
        "" if text.is_empty() => Fault::Empty,
        "nan" | "inf" | "infinity" | "\u{221e}" | "indeterminate" | "complexinfinity"
        | "1.#inf" | "1.#ind" | "1.#qnan" => Fault::NotFinite,
        "na" | "n/a" | "<na>" | "null" | "none" => Fault::Missing,
        other if SPREADSHEET_ERRORS.contains(&other) => Fault::Missing,
        "..." | "\u{2026}" | "\u{22ef}" | "\u{22ee}" | "\u{22f1}" => Fault::Ellipsis,
        other if is_complex(other) => Fault::Complex,
        _ => Fault::Malformed,
    }
}

/// `2j`, `(1+2j)`, `1 - 2*i` or `1+2im`.
fn is_complex(text: &str) -> bool {
    let text = text.trim_matches(['(', ')']);
    let before_unit = text.strip_suffix("im").or_else(|| text.strip_suffix(['i', 'j']));
    before_unit.is_some_and(|rest| {
        rest.contains(|c: char| c.is_ascii_digit())
            && rest.chars().all(|c| c.is_ascii_digit() || "+-.e*/ ".contains(c))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_exactly() {
        for (text, value) in [
            ("0.1", "1/10"),
            ("-0", "0"),
            ("+007", "7"),
            (".5", "1/2"),
            ("5.", "5"),
            ("1.2500e2", "125"),
            ("\u{2212}1E\u{2212}3", "-1/1000"),
            ("1.5D+1", "15"),
            ("2.*^-2", "1/50"),
            ("-6/14", "-3/7"),
            ("1.5 / 2", "3/4"),
            ("999999999999999999999999999999999999999", "999999999999999999999999999999999999999"),
            ("1e-39", "1/1000000000000000000000000000000000000000"),
        ] {
            assert_eq!(parse(text).unwrap().to_string(), value, "{text}");
        }
    }

    #[test]
    fn names_the_fault() {
        let malformed = ["-", ".", "1e", "e5", "1.2.3", "1/2/3", "0x10", "1 2", "--1", "1,5"];
        let others = [
            ("", Fault::Empty),
            ("NaN", Fault::NotFinite),
            ("-inf", Fault::NotFinite),
            ("NA", Fault::Missing),
            ("(1+2j)", Fault::Complex),
            ("1/0.0", Fault::ZeroDenominator),
            ("...", Fault::Ellipsis),
            ("1e10001", Fault::Exponent(MAX_EXPONENT)),
            ("1e-99999999999999999999", Fault::Exponent(MAX_EXPONENT)),
        ];
        for (text, fault) in
            malformed.map(|text| (text, Fault::Malformed)).into_iter().chain(others)
        {
            assert_eq!(parse(text).unwrap_err().fault, fault, "{text}");
        }
    }

    #[test]
    fn the_limits_themselves_are_allowed() {
        let nines = "9".repeat(MAX_DIGITS);
        assert_eq!(parse(&nines).unwrap() + Rational::from(1), parse("1e10000").unwrap());
        assert_eq!(parse(&(nines + "9")).unwrap_err().fault, Fault::TooManyDigits(MAX_DIGITS));
    }
}
