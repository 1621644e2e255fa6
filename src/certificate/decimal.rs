//! Decimal numbers, and directed rounding to them. Every printed bound passes through here.

use std::fmt;

use malachite::base::num::arithmetic::traits::{DivRound, Pow};
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Integer, Natural, Rational};

/// The largest power of ten, and the most digits, that [`Decimal::parse`] takes.
const MAX_EXPONENT: i64 = 20_000_000;

/// The number `digits * 10^place`, in its shortest form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    negative: bool,
    /// Without zeros at either end, so empty for zero.
    digits: String,
    place: i64,
}

pub(crate) fn power_of_ten(exponent: i64) -> Rational {
    Rational::from(10).pow(exponent)
}

impl Decimal {
    fn new(negative: bool, digits: &str, place: i64) -> Self {
        let digits = digits.trim_start_matches('0');
        let kept = digits.trim_end_matches('0');
        let place = if kept.is_empty() { 0 } else { place + (digits.len() - kept.len()) as i64 };
        Self { negative: negative && !kept.is_empty(), digits: kept.into(), place }
    }

    /// Rounds to a multiple of `10^place`.
    pub fn round_at(value: &Rational, place: i64, mode: RoundingMode) -> Self {
        let scale = Natural::from(10u32).pow(place.unsigned_abs());
        let (mut numerator, mut denominator) = value.to_numerator_and_denominator();
        *(if place < 0 { &mut numerator } else { &mut denominator }) *= scale;
        let numerator = Integer::from_sign_and_abs(*value >= 0, numerator);
        let units = numerator.div_round(Integer::from(denominator), mode).0;
        Self::new(units < 0, &units.unsigned_abs_ref().to_string(), place)
    }

    /// Rounds to so many significant digits.
    pub fn round(value: &Rational, digits: i64, mode: RoundingMode) -> Self {
        Self::round_at(value, magnitude(value).map_or(0, |top| top + 1 - digits), mode)
    }

    /// An error bound as it is shown: three digits, rounded up.
    pub fn bound(value: &Rational) -> Self {
        Self::round(value, 3, RoundingMode::Ceiling)
    }

    /// Reads `-12.50e3`, and gives with it the power of ten of the last digit written.
    pub fn parse_with_place(text: &str) -> Option<(Self, i64)> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = i64::from(exponent.parse::<i32>().ok()?);
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        let place = exponent - fraction.len() as i64;
        let well_formed = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        (well_formed && place.abs().max(digits.len() as i64) <= MAX_EXPONENT)
            .then(|| (Self::new(mantissa.starts_with('-'), &digits, place), place))
    }

    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_with_place(text).map(|(value, _)| value)
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn is_positive(&self) -> bool {
        !self.negative && !self.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.negative
    }

    pub fn digit_count(&self) -> usize {
        self.digits.len()
    }

    /// The power of ten of the first digit.
    pub fn exponent(&self) -> i64 {
        self.place + self.digits.len().max(1) as i64 - 1
    }

    pub fn value(&self) -> Rational {
        self.in_units(0)
    }

    /// The value over `10^exponent`, which spares the work on a huge common power of ten.
    pub fn in_units(&self, exponent: i64) -> Rational {
        let Ok(digits) = self.digits.parse::<Natural>() else { return Rational::from(0) };
        Rational::from(Integer::from_sign_and_abs(!self.negative, digits))
            * power_of_ten(self.place - exponent)
    }

    /// The value times `10^exponent`.
    pub fn shifted(&self, exponent: i64) -> Self {
        Self::new(self.negative, &self.digits, self.place + exponent)
    }

    /// The mantissa, filled with zeros to `digits` digits, and the power of ten if one is needed.
    pub fn parts(&self, digits: usize) -> (String, Option<i64>) {
        if self.is_zero() {
            return ("0".into(), None);
        }
        let sign = if self.negative { "-" } else { "" };
        let (exponent, count) = (self.exponent(), digits.max(self.digits.len()));
        let mut text = self.digits.clone() + &"0".repeat(count - self.digits.len());
        if (-2..0).contains(&exponent) {
            return (format!("{sign}0.{}{text}", "0".repeat((-exponent - 1) as usize)), None);
        }
        let plain = (0..21).contains(&exponent) && exponent < count as i64 + 3;
        let whole = if plain { exponent as usize + 1 } else { 1 };
        if whole < count {
            text.insert(whole, '.');
        } else {
            text += &"0".repeat(whole - count);
        }
        (format!("{sign}{text}"), (!plain).then_some(exponent))
    }

    /// The text, filled with zeros to `digits` digits.
    pub fn with_digits(&self, digits: usize) -> String {
        match self.parts(digits) {
            (mantissa, Some(exponent)) => format!("{mantissa}e{exponent}"),
            (mantissa, None) => mantissa,
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.with_digits(0))
    }
}

/// The power of ten of the first digit, or `None` for zero.
pub(crate) fn magnitude(value: &Rational) -> Option<i64> {
    (*value != 0).then(|| {
        let below = (value.floor_log_base_2_abs() as f64 * std::f64::consts::LOG10_2) as i64 - 2;
        Decimal::round_at(value, below, RoundingMode::Down).exponent()
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn prints_the_usual_forms() {
        for text in ["0", "58", "-4", "15000090", "1000", "1e9", "0.5", "0.025", "2.5e-5", "1e577"]
        {
            assert_eq!(Decimal::parse(text).unwrap().to_string(), text);
        }
        assert_eq!(Decimal::parse("-1.5e30").unwrap().with_digits(4), "-1.500e30");
        assert_eq!(Decimal::parse_with_place("1.250e3").unwrap().1, 0);
    }

    #[test]
    fn refuses_what_is_not_a_decimal() {
        for text in ["", ".", "e5", "1e", "--1", "1.2.3", "nan", "1/2", "1e99999999999", "1 "] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn rounding_is_directed_and_within_one_unit(
            numerator in any::<i64>(),
            denominator in 1..i64::MAX,
            exponent in prop_oneof![-25..25i64, -4000..4000i64],
            digits in 1..30i64,
        ) {
            let value = Rational::from_signeds(numerator, denominator) * power_of_ten(exponent);
            let [down, up] = [RoundingMode::Floor, RoundingMode::Ceiling].map(|mode| {
                let text = Decimal::round(&value, digits, mode).to_string();
                malachite::base::num::conversion::traits::FromSciString::from_sci_string(&text)
                    .unwrap_or_else(|| -> Rational { panic!("{text}") })
            });
            prop_assert!(down <= value && value <= up);
            prop_assert!(up - down <= power_of_ten(magnitude(&value).unwrap_or(0) + 1 - digits));
        }
    }
}
