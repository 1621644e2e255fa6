//! One exponential sum, split into shards that run anywhere and merge to the same finding.

use malachite::Rational;
use serde::{Deserialize, Serialize};

use super::exponential::{Exponential, Prepared, too_large};
use super::tree::unpadded;
use crate::certificate::sha256;
use crate::error::Error;
use crate::exact::sums::{LARGEST_ORDER, add_tallies, parse_tally, print_tally, seal};
use crate::plan::{Finding, Method};
use crate::problem::graph::Graph;
use crate::problem::reduce::{complete_matching, padded_square};
use crate::problem::{ExactMatrix, Problem, Quantity};
use crate::progress::Progress;

const FORMAT: &str = "permacert-shard/1";
const MOST_SHARDS: u64 = 1_000_000;

/// A shard as it is saved. It holds the input, so that merging needs nothing else.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    format: String,
    quantity: String,
    method: String,
    /// From 1 to `count`.
    index: u64,
    count: u64,
    /// The SHA-256 of the input.
    input: String,
    /// The name of the sum: its input, and the way in which it is summed.
    sum: String,
    tally: String,
    checksum: String,
    matrix: Vec<Vec<String>>,
}

/// The sum over the whole matrix, without reductions, and the lines that made it square.
fn prepare(
    quantity: Quantity,
    matrix: &ExactMatrix,
    method: Method,
) -> Result<(Prepared, usize), Error> {
    let Problem { quantity, matrix, .. } = Problem::new(quantity, matrix)?;
    let (rows, columns) = (matrix.rows(), matrix.columns());
    if !(1..=LARGEST_ORDER).contains(&rows.max(columns)) {
        return Err(Error::NotApplicable(format!(
            "a sum in shards needs an order from 1 to {LARGEST_ORDER}, and this matrix is {rows} x {columns}"
        )));
    }
    let square = padded_square(&matrix);
    if quantity != Quantity::Ising && complete_matching(&Graph::new(quantity, &square)).is_err() {
        return Err(Error::NotApplicable(
            "there is nothing to split: without a perfect matching, the value is 0".into(),
        ));
    }
    let sum = match quantity {
        Quantity::Ising => Exponential::rounded(quantity, &square),
        Quantity::Permanent if method == Method::Sum => Exponential::rounded(quantity, &square),
        _ => Exponential::exact(quantity, &square),
    };
    Ok((sum.ok_or_else(too_large)?.prepare(&square)?, rows.abs_diff(columns)))
}

impl Record {
    pub fn compute(
        quantity: Quantity,
        matrix: &ExactMatrix,
        method: Method,
        (index, count): (u64, u64),
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        if !(1..=MOST_SHARDS).contains(&count) || !(1..=count).contains(&index) {
            return Err(Error::Usage(format!(
                "--shard K/N needs 1 <= K <= N <= {MOST_SHARDS}, not {index}/{count}"
            )));
        }
        let method = match method {
            Method::Auto | Method::Exact => Method::Exact,
            Method::Sum => Method::Sum,
            _ => {
                return Err(Error::Usage(format!(
                    "--shard splits the methods exact and sum, not {method}"
                )));
            }
        };
        let (prepared, _) = prepare(quantity, matrix, method)?;
        let boundary = |index: u64| {
            (u128::from(prepared.sum.chunks()) * u128::from(index) / u128::from(count)) as u64
        };
        let tally = prepared.tally(boundary(index - 1)..boundary(index), progress);
        let mut record = Self {
            format: FORMAT.into(),
            quantity: quantity.to_string(),
            method: method.to_string(),
            index,
            count,
            input: sha256(matrix),
            sum: prepared.name,
            tally: print_tally(&tally),
            checksum: String::new(),
            matrix: (0..matrix.rows())
                .map(|i| matrix.row(i).iter().map(Rational::to_string).collect())
                .collect(),
        };
        record.checksum = record.seal();
        Ok(record)
    }

    fn seal(&self) -> String {
        let (place, matrix) = (self.place(), format!("{:?}", self.matrix));
        seal(&[&self.quantity, &self.method, &place, &self.input, &self.sum, &self.tally, &matrix])
    }

    fn place(&self) -> String {
        format!("{}/{}", self.index, self.count)
    }

    pub fn parse(text: &str) -> Result<Self, Error> {
        let refuse = |cause: &dyn std::fmt::Display| Error::Input(format!("not a shard: {cause}"));
        let record: Self = serde_json::from_str(text).map_err(|error| refuse(&error))?;
        if record.format != FORMAT {
            return Err(refuse(&format_args!("its format is not {FORMAT}")));
        }
        let is_in_range = record.count <= MOST_SHARDS && (1..=record.count).contains(&record.index);
        if record.checksum != record.seal() || !is_in_range {
            return Err(Error::Input(format!(
                "shard {} is damaged: its checksum does not match",
                record.place()
            )));
        }
        Ok(record)
    }

    fn problem(&self) -> Option<(Quantity, ExactMatrix, Method)> {
        let columns = self.matrix.first().map_or(0, Vec::len);
        self.matrix.iter().all(|row| row.len() == columns).then_some(())?;
        let entries =
            self.matrix.iter().flatten().map(|entry| entry.parse().ok()).collect::<Option<_>>()?;
        let matrix = ExactMatrix::from_vec(self.matrix.len(), columns, entries);
        (sha256(&matrix) == self.input).then_some((
            self.quantity.parse().ok()?,
            matrix,
            self.method.parse().ok()?,
        ))
    }

    /// Why this shard does not belong with `first`.
    fn mismatch(&self, first: &Self) -> Option<String> {
        let differences = [
            (self.input != first.input, "another matrix"),
            (self.quantity != first.quantity, "another quantity"),
            (self.method != first.method, "another method"),
            (self.count != first.count, "a split into another number of shards"),
            (self.sum != first.sum, "another way of summing"),
        ];
        let (_, source) = differences.into_iter().find(|&(differs, _)| differs)?;
        Some(format!(
            "shard {} is foreign: it comes from {source} than shard {}",
            self.place(),
            first.place()
        ))
    }
}

/// The input of a complete set of shards, the finding that they add up to, and notes on the input.
pub(crate) fn merge(
    records: &[&Record],
) -> Result<(Quantity, ExactMatrix, Finding, Vec<String>), Error> {
    let first =
        records.first().ok_or_else(|| Error::Input("there are no shards to merge".into()))?;
    let mut is_present = vec![false; first.count as usize];
    for record in records {
        if let Some(reason) = record.mismatch(first) {
            return Err(Error::Input(reason));
        }
        if std::mem::replace(&mut is_present[record.index as usize - 1], true) {
            return Err(Error::Input(format!("shard {} is given twice", record.place())));
        }
    }
    let missing: Vec<u64> =
        (1..=first.count).filter(|&index| !is_present[index as usize - 1]).collect();
    if !missing.is_empty() {
        let mut listed: Vec<String> =
            missing.iter().take(10).map(|index| format!("{index}/{}", first.count)).collect();
        listed.extend((missing.len() > 10).then(|| format!("and {} more", missing.len() - 10)));
        return Err(Error::Input(format!("missing shards: {}", listed.join(", "))));
    }

    let damaged = |record: &Record| Error::Input(format!("shard {} is damaged", record.place()));
    let (quantity, matrix, method) = first.problem().ok_or_else(|| damaged(first))?;
    let (prepared, added) = prepare(quantity, &matrix, method)?;
    if prepared.name != first.sum {
        return Err(Error::Input("the shards come from another way of summing".into()));
    }
    let mut total = vec![Rational::from(0); prepared.sum.width()];
    for record in records {
        let tally = parse_tally(&record.tally, total.len()).ok_or_else(|| damaged(record))?;
        total = add_tallies(total, tally);
    }
    let finding = prepared.conclude(&total)?;
    let finding = if added > 0 { unpadded(finding, added, None) } else { finding };
    let notes = Problem::new(quantity, &matrix)?.notes;
    Ok((quantity, matrix, finding, notes))
}
