//! A long exponential sum, in pieces that can run on different machines.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::{Matrix, Options, Outcome};
use crate::error::Error;
use crate::plan::exact::shard::{self, Record};
use crate::problem::Quantity;

/// One piece of the full sum over a matrix of order up to 64.
///
/// It prints as one line of JSON, which holds the matrix too, and parses back from that.
///
/// ```
/// use permacert::{Matrix, Options, Quantity, Shard};
///
/// let matrix = Matrix::from_integers([[1; 20]; 20])?;
/// let piece = |index| Shard::compute(Quantity::Permanent, &matrix, &Options::new(), index, 2);
/// let sent = piece(2)?.to_string();
/// let outcome = Shard::merge(&[piece(1)?, sent.parse()?])?;
/// assert_eq!(outcome.exact().unwrap(), "2432902008176640000");
/// # Ok::<(), permacert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shard(Record);

impl Shard {
    /// Computes piece `index` of `count`, counting from 1. The budget does not limit it.
    ///
    /// The sum is exact, except for an Ising model and for a permanent with the method `sum`.
    ///
    /// # Errors
    ///
    /// If the matrix does not suit the quantity, is empty or too large, or has no perfect matching;
    /// if there is no such piece; or if the method is not `auto`, `exact` or `sum`.
    pub fn compute(
        quantity: Quantity,
        matrix: &Matrix,
        options: &Options,
        index: u64,
        count: u64,
    ) -> Result<Self, Error> {
        let (method, _) = options.resolve(matrix)?;
        Record::compute(quantity, &matrix.entries, method, (index, count), options.listener())
            .map(Self)
    }

    /// Adds up all pieces of one sum, given in any order. The outcome does not depend on their number.
    ///
    /// # Errors
    ///
    /// If a piece is missing, given twice, or belongs to another sum.
    pub fn merge(shards: &[Self]) -> Result<Outcome, Error> {
        let records: Vec<&Record> = shards.iter().map(|shard| &shard.0).collect();
        let (quantity, entries, finding, notes) = shard::merge(&records)?;
        Ok(Outcome::new(quantity, &Matrix::new(entries), finding, None, notes))
    }
}

impl Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&serde_json::to_string(&self.0).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Record::parse(text).map(Self)
    }
}
