//! Inputs to try.

use super::Matrix;
use crate::certificate::{GUARD_DIGITS, Span};
use crate::error::Error;
use crate::generate::{Kind, Member};
use crate::problem::Quantity;

/// A member of one of the families of `permacert generate`.
///
/// ```
/// use permacert::{Quantity, Sample};
///
/// let sample = Sample::new("menage", 7, 0)?;
/// assert_eq!(sample.matrix().rows(), 7);
/// assert_eq!(sample.value(Quantity::Permanent), Some(("579".into(), "579".into())));
/// # Ok::<(), permacert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sample(Member);

impl Sample {
    /// Each family's name, with a line about it. A capital letter stands for a number.
    pub fn families() -> &'static [(&'static str, &'static str)] {
        Kind::catalogue()
    }

    /// The member of a family, such as `"bernoulli-0.75"`, that has this order and seed.
    ///
    /// # Errors
    ///
    /// If there is no such family, or the order is above 5000.
    pub fn new(family: &str, order: usize, seed: u64) -> Result<Self, Error> {
        Member::new(family.parse()?, order, seed).map(Self)
    }

    /// Builds the matrix.
    pub fn matrix(&self) -> Matrix {
        Matrix::new(self.0.matrix())
    }

    /// Lower and upper bounds from a closed formula, if the family has one for this quantity.
    ///
    /// For a count, both are the integer itself.
    pub fn value(&self, quantity: Quantity) -> Option<(String, String)> {
        let (lower, upper) = self.0.value(quantity)?;
        if lower == upper {
            return Some((lower.to_string(), upper.to_string()));
        }
        let span = Span::around(&lower, &upper, GUARD_DIGITS);
        Some((span.lower.to_string(), span.upper.to_string()))
    }
}
