//! An interval as it is printed, and the figures that are derived from it.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;
use malachite::base::rounding_modes::RoundingMode::{Ceiling, Floor, Nearest};

use super::decimal::{Decimal, magnitude, power_of_ten};
use crate::arith::{Enclosure, Multi};

/// Digits kept past the first digit of the width. Three widen the radius by less than 0.3%.
pub(crate) const GUARD_DIGITS: i64 = 3;
/// A terminating decimal with at most so many digits is its own endpoint.
const LONGEST_POINT: i64 = 20_000;
/// The digits of a point that has no such form, before the guard digits.
const POINT_DIGITS: i64 = 27;

/// A closed interval with decimal endpoints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub lower: Decimal,
    pub upper: Decimal,
}

impl Span {
    /// Rounds outward, keeping `guard` digits past the first digit of the width or of the endpoint,
    /// whichever is smaller.
    pub fn around(lower: &Rational, upper: &Rational, guard: i64) -> Self {
        let Some(width) = magnitude(&(upper - lower)) else {
            return Self::around_point(lower, guard);
        };
        let place = |end| magnitude(end).map_or(width, |own| own.min(width)) - guard;
        Self {
            lower: Decimal::round_at(lower, place(lower), Floor),
            upper: Decimal::round_at(upper, place(upper), Ceiling),
        }
    }

    /// Rounds outward to so many significant digits.
    pub fn with_digits(lower: &Rational, upper: &Rational, digits: i64) -> Self {
        Self {
            lower: Decimal::round(lower, digits, Floor),
            upper: Decimal::round(upper, digits, Ceiling),
        }
    }

    fn around_point(value: &Rational, guard: i64) -> Self {
        let with_digits = |digits| Self::with_digits(value, value, digits);
        Some(with_digits(LONGEST_POINT))
            .filter(Self::is_point)
            .unwrap_or_else(|| with_digits(POINT_DIGITS + guard))
    }

    pub fn is_point(&self) -> bool {
        self.lower == self.upper
    }

    pub fn ends(&self) -> (Rational, Rational) {
        (self.lower.value(), self.upper.value())
    }

    /// The endpoints over a common power of ten, and that power.
    fn reduced(&self) -> (Rational, Rational, i64) {
        let unit = if self.upper.is_zero() { &self.lower } else { &self.upper }.exponent();
        (self.lower.in_units(unit), self.upper.in_units(unit), unit)
    }

    /// An upper bound on `|ln(upper / lower)| / 2`, or `None` if the interval touches zero.
    pub fn radius(&self) -> Option<Rational> {
        if !self.lower.is_positive() && !self.upper.is_negative() {
            return None;
        }
        if self.is_point() {
            return Some(Rational::from(0));
        }
        let (lower, upper, _) = self.reduced();
        let excess = (&upper - &lower) / lower.abs().min(upper.abs());
        Some(Multi::rational(&excess, 96).log1p().endpoints()?.1 >> 1u32)
    }

    /// The radius as a plain float's logarithm, for choices and pictures. A point has the least.
    pub fn log10_radius(&self) -> f64 {
        match self.radius() {
            Some(radius) if radius > 0 => radius.approx_log() / std::f64::consts::LN_10,
            _ if self.is_point() => f64::NEG_INFINITY,
            _ => f64::INFINITY,
        }
    }

    /// Bounds on the logarithms of all points, finer than the endpoints' last digits.
    pub fn ln_ends(&self) -> Option<(Rational, Rational)> {
        let digits = self.lower.digit_count().max(self.upper.digit_count());
        let bits = 160 + if self.is_point() { 0 } else { 4 * digits.min(2000) as u32 };
        Some((ln(&self.lower, bits)?.0, ln(&self.upper, bits)?.1))
    }

    /// The logarithms as they are printed, or `None` unless the interval is positive.
    pub fn ln(&self) -> Option<Self> {
        let (lower, upper) = self.ln_ends()?;
        Some(if self.is_point() {
            Self::with_digits(&lower, &upper, POINT_DIGITS)
        } else {
            Self::around(&lower, &upper, GUARD_DIGITS)
        })
    }

    /// A number near the middle, and a bound on its distance from every point.
    pub fn middle_and_error(&self) -> (Decimal, Decimal) {
        let (lower, upper, unit) = self.reduced();
        let Some(width) = magnitude(&(&upper - &lower)) else {
            return (self.lower.clone(), Decimal::bound(&Rational::from(0)));
        };
        let middle = Decimal::round_at(&((&lower + &upper) >> 1u32), width - 3, Nearest);
        let error = (upper - middle.value()).max(middle.value() - lower);
        (middle.shifted(unit), Decimal::bound(&error).shifted(unit))
    }

    /// The longest number that is within one unit in its last digit of every point, and how many
    /// digits it has. `None` for a point, or if not even one digit is known.
    pub fn certain_digits(&self) -> Option<(Decimal, usize)> {
        self.radius()?;
        let (lower, upper, unit) = self.reduced();
        let width = magnitude(&(&upper - &lower))?;
        let middle = (&lower + &upper) >> 1u32;
        (width..=width + 1).find_map(|place| {
            let rounded = Decimal::round_at(&middle, place, Nearest);
            let (value, step) = (rounded.value(), power_of_ten(place));
            let digits = rounded.exponent() - place + 1;
            let holds = &value - &lower <= step && &upper - &value <= step;
            (holds && value.abs() > step).then(|| (rounded.shifted(unit), digits as usize))
        })
    }

    /// The digits to which both endpoints are filled, so that close ones line up.
    pub fn shown_digits(&self) -> usize {
        self.lower.digit_count().max(self.upper.digit_count())
    }
}

/// Bounds on the logarithm, or `None` unless the value is positive.
fn ln(value: &Decimal, bits: u32) -> Option<(Rational, Rational)> {
    if !value.is_positive() {
        return None;
    }
    let exponent = value.exponent();
    let tens = Multi::integer(10, bits).ln() * Multi::integer(exponent, bits);
    (Multi::rational(&value.in_units(exponent), bits).ln() + tens).endpoints()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn span(lower: &str, upper: &str) -> Span {
        Span { lower: Decimal::parse(lower).unwrap(), upper: Decimal::parse(upper).unwrap() }
    }

    #[test]
    fn the_radius_is_half_the_logarithm_of_the_ratio() {
        let shown = |span: Span| span.radius().map(|radius| Decimal::bound(&radius).to_string());
        assert_eq!(shown(span("1.02861e577", "1.02866e577")).unwrap(), "2.44e-5");
        assert_eq!(shown(span("-4", "-1")).unwrap(), "0.694");
        assert_eq!(shown(span("1e-1000000", "1e1000000")).unwrap(), "2.31e6");
        assert_eq!(shown(span("7", "7")).unwrap(), "0");
        assert_eq!(shown(span("0", "1")), None);
        assert_eq!(shown(span("-1", "1")), None);
    }

    #[test]
    fn a_point_keeps_its_digits_if_it_terminates() {
        let around = |value: Rational| Span::around(&value, &value, GUARD_DIGITS);
        assert_eq!(around(Rational::from_signeds(-3, 8)), span("-0.375", "-0.375"));
        assert_eq!(around(power_of_ten(-1_000_000)), span("1e-1000000", "1e-1000000"));
        let third = around(Rational::from_signeds(1, 3));
        assert_eq!(third.upper.to_string(), format!("0.{}4", "3".repeat(29)));
    }

    #[test]
    fn certain_digits_survive_a_carry() {
        let certain = |span: Span| span.certain_digits().map(|(at, digits)| at.with_digits(digits));
        assert_eq!(certain(span("0.99996", "1.00003")).unwrap(), "1.0000");
        assert_eq!(certain(span("1.02861e577", "1.02866e577")).unwrap(), "1.0286e577");
        assert_eq!(certain(span("1", "9")), None);
    }
}
