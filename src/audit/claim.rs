//! Somebody's number, and the set of values that would make it true.

use std::fmt;

use malachite::Rational;

use crate::arith::{Enclosure, Multi};
use crate::certificate::{Decimal, power_of_ten};
use crate::error::Error;
use crate::names::named;

/// The largest radius of an estimate.
const MAX_EPS: u32 = 1_000_000;
/// The largest power of ten in a claim.
const MAX_EXPONENT: i64 = 2_000_000;

/// What the numbers of a claim stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// The quantity itself.
    #[default]
    Linear,
    /// Its natural logarithm.
    Ln,
    /// Its logarithm to base 10.
    Log10,
}

named!(Scale, "scale", { Linear => "linear", Ln => "ln", Log10 => "log10" });

/// A statement about a quantity, for [`crate::audit()`]. Its numbers are read exactly.
///
/// Every constructor fails if a number is not an integer, a decimal or a fraction, if an error is
/// negative, or if bounds are out of order.
#[derive(Clone, Debug)]
pub struct Claim {
    pub(super) scale: Scale,
    form: Form,
}

#[derive(Clone, Debug)]
enum Form {
    Digits(Number),
    Estimate { value: Number, eps: Number },
    Within { value: Number, error: Number },
    Bounds { lower: Option<Number>, upper: Option<Number> },
}

#[derive(Clone, Debug)]
struct Number {
    text: String,
    value: Rational,
    /// Half a unit in the last digit written. Zero for a fraction.
    half_unit: Rational,
}

impl Number {
    fn read(name: &str, text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let decimal = Decimal::parse_with_place(text)
            .filter(|(_, place)| place.abs() <= MAX_EXPONENT)
            .map(|(value, place)| (value.value(), power_of_ten(place) >> 1u32));
        let fraction = || Some((text.parse().ok()?, Rational::from(0)));
        let Some((value, half_unit)) = decimal.or_else(fraction) else {
            return Err(Error::Usage(format!(
                "the {name} {text:?} is not an integer, a fraction, or a decimal with an exponent \
                 of at most {MAX_EXPONENT}"
            )));
        };
        Ok(Self { text: text.into(), value, half_unit })
    }

    fn read_error(name: &str, text: &str) -> Result<Self, Error> {
        let number = Self::read(name, text)?;
        if number.value < 0 {
            return Err(Error::Usage(format!("the {name} {} is negative", number.text)));
        }
        Ok(number)
    }
}

/// A point of the extended real line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    MinusInfinity,
    At(Rational),
    PlusInfinity,
}

/// A closed interval.
pub(super) type Range = [End; 2];

/// The values that make a claim true include all of `inner`, and none outside `outer`.
pub(super) struct Allowed {
    pub inner: Range,
    pub outer: Range,
}

impl Claim {
    fn new(form: Form) -> Self {
        Self { scale: Scale::Linear, form }
    }

    /// The truth is within half a unit in the last digit of `value`. A fraction claims to be exact.
    pub fn digits(value: &str) -> Result<Self, Error> {
        Ok(Self::new(Form::Digits(Number::read("value", value)?)))
    }

    /// The truth is within a factor `e^±eps` of `value`, for `eps` up to a million. On a
    /// logarithmic scale, within `±eps`.
    pub fn estimate(value: &str, eps: &str) -> Result<Self, Error> {
        let (value, eps) = (Number::read("value", value)?, Number::read_error("eps", eps)?);
        if eps.value > MAX_EPS {
            return Err(Error::Usage(format!("the eps {} is above {MAX_EPS}", eps.text)));
        }
        Ok(Self::new(Form::Estimate { value, eps }))
    }

    /// The truth is within `±error` of `value`.
    pub fn within(value: &str, error: &str) -> Result<Self, Error> {
        let (value, error) = (Number::read("value", value)?, Number::read_error("error", error)?);
        Ok(Self::new(Form::Within { value, error }))
    }

    /// The truth is at least `lower` and at most `upper`. One of them may be missing.
    pub fn bounds(lower: Option<&str>, upper: Option<&str>) -> Result<Self, Error> {
        let lower = lower.map(|text| Number::read("lower bound", text)).transpose()?;
        let upper = upper.map(|text| Number::read("upper bound", text)).transpose()?;
        match (&lower, &upper) {
            (None, None) => Err(Error::Usage("a claim needs a value or a bound".into())),
            (Some(lower), Some(upper)) if lower.value > upper.value => Err(Error::Usage(format!(
                "the lower bound {} is above the upper bound {}",
                lower.text, upper.text
            ))),
            _ => Ok(Self::new(Form::Bounds { lower, upper })),
        }
    }

    /// Takes the numbers as logarithms.
    #[must_use]
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// The claimed value, unless the claim is a pair of bounds.
    pub(super) fn value(&self) -> Option<&Rational> {
        match &self.form {
            Form::Digits(value) | Form::Estimate { value, .. } | Form::Within { value, .. } => {
                Some(&value.value)
            }
            Form::Bounds { .. } => None,
        }
    }

    /// Enough bits to tell the claim's last digits apart.
    pub(super) fn bits(&self) -> u32 {
        1200 + 4 * self.to_string().len().min(2000) as u32
    }

    /// The values that make the claim true, on its own scale.
    pub(super) fn allowed(&self) -> Allowed {
        let around = |value: &Number, by| [&value.value - by, &value.value + by].map(End::At);
        let range = match &self.form {
            Form::Estimate { value, eps } if self.scale == Scale::Linear && eps.value != 0 => {
                return within_factor(&value.value, Multi::rational(&eps.value, self.bits()).exp());
            }
            Form::Digits(value) => around(value, &value.half_unit),
            Form::Estimate { value, eps: error } | Form::Within { value, error } => {
                around(value, &error.value)
            }
            Form::Bounds { lower, upper } => {
                [(lower, End::MinusInfinity), (upper, End::PlusInfinity)]
                    .map(|(end, open)| end.as_ref().map_or(open, |end| End::At(end.value.clone())))
            }
        };
        Allowed { inner: range.clone(), outer: range }
    }
}

fn within_factor(value: &Rational, factor: Multi) -> Allowed {
    let range = |factor: Rational| {
        let mut ends = [value / &factor, value * factor].map(End::At);
        ends.sort();
        ends
    };
    let one = Rational::from(1);
    match factor.endpoints() {
        // The factor is at least 1, and the range grows with it from there.
        Some((least, most)) => Allowed { inner: range(least.max(one)), outer: range(most) },
        None => Allowed { inner: range(one), outer: [End::MinusInfinity, End::PlusInfinity] },
    }
}

/// The claim in words.
impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.scale {
            Scale::Linear => write!(out, "the value is ")?,
            Scale::Ln => write!(out, "the natural logarithm is ")?,
            Scale::Log10 => write!(out, "the logarithm to base 10 is ")?,
        }
        match &self.form {
            Form::Digits(value) if value.half_unit == 0 => write!(out, "exactly {}", value.text),
            Form::Digits(value) => write!(out, "{}, rounded to the digits shown", value.text),
            Form::Estimate { value, eps } if self.scale == Scale::Linear => {
                write!(out, "{}, to within a factor exp({})", value.text, eps.text)
            }
            Form::Estimate { value, eps: error } | Form::Within { value, error } => {
                write!(out, "{}, to within {}", value.text, error.text)
            }
            Form::Bounds { lower, upper } => {
                let parts = [("at least", lower), ("at most", upper)]
                    .map(|(words, end)| end.as_ref().map(|end| format!("{words} {}", end.text)));
                out.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(" and "))
            }
        }
    }
}
