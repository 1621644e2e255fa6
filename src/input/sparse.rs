//! From a list of entries or edges to a matrix.

use malachite::Rational;
use malachite::base::num::basic::traits::Zero;

use super::Context;
use super::error::{InputError, Result, quote};
use super::limits;
use super::number::Notation;
use super::text::{count, line_of};
use crate::problem::ExactMatrix;

/// What an entry (i, j) says about the entry (j, i).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mirror {
    Nothing,
    Same,
    Negated,
}

struct Entry<'a> {
    i: usize,
    j: usize,
    value: &'a str,
    source: &'a str,
}

/// Entries whose values stay text until their total size is known.
pub(super) struct Entries<'a> {
    text: &'a str,
    pub notation: Notation,
    list: Vec<Entry<'a>>,
}

impl<'a> Entries<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, notation: Notation::POINT, list: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// `source` is the slice of the file's text that gives the entry.
    pub fn push(&mut self, (i, j): (usize, usize), value: &'a str, source: &'a str) -> Result<()> {
        self.list.push(Entry { i, j, value, source });
        limits::check_entries(self.list.len())
    }

    /// The caller has checked that the indices lie within `shape`. A pair listed twice might mean a
    /// sum or a mere repeat, so it is refused, unless it is once each way round with one value.
    pub fn matrix(
        self,
        (rows, columns): (usize, usize),
        mirror: Mirror,
        context: &mut Context,
    ) -> Result<ExactMatrix> {
        limits::check_shape(rows, columns)?;
        let copies = if mirror == Mirror::Nothing { 1 } else { 2 };
        let size = |entry: &Entry| copies * self.notation.expanded_size(entry.value);
        limits::check_total_digits(self.list.iter().map(size))?;
        let mut matrix = zeros(rows, columns);
        let mut listed = vec![false; rows * columns];
        let mut both_ways = 0;
        for &Entry { i, j, value, source } in &self.list {
            let fail = |cause: String| InputError::on_line(line_of(self.text, source), cause);
            let fail_pair = |cause: &str| fail(format!("{} {cause}", quote(source.trim())));
            let value = self.notation.entry(value).map_err(|error| fail(error.to_string()))?;
            if std::mem::replace(&mut listed[i * columns + j], true) {
                return Err(fail_pair("repeats an earlier pair; merge the two, or remove one"));
            }
            if mirror != Mirror::Nothing && i != j {
                if listed[j * columns + i] && matrix[(i, j)] != value {
                    return Err(fail_pair("disagrees with the same pair the other way round"));
                }
                both_ways += usize::from(listed[j * columns + i]);
                matrix[(j, i)] = if mirror == Mirror::Same { value.clone() } else { -&value };
            } else if mirror == Mirror::Negated && value != 0u32 {
                return Err(fail_pair("is on the diagonal of a skew-symmetric matrix"));
            }
            matrix[(i, j)] = value;
        }
        if both_ways > 0 {
            context.note(format!("pairs listed both ways round ({both_ways}) were counted once"));
        }
        Ok(matrix)
    }
}

pub(super) fn zeros(rows: usize, columns: usize) -> ExactMatrix {
    ExactMatrix::from_vec(rows, columns, vec![Rational::ZERO; rows * columns])
}

/// Reads an index of `size` things numbered from `base`, and numbers it from 0.
pub(super) fn index(field: &str, base: usize, size: usize) -> Result<usize> {
    let index = count(field)?;
    index.checked_sub(base).filter(|&index| index < size).ok_or_else(|| {
        InputError::new(format!(
            "index {index} is out of range: there are {size}, numbered from {base}"
        ))
    })
}

/// Catches a file that was cut short, or run together with another.
pub(super) fn check_count(found: usize, declared: usize, things: &str) -> Result<()> {
    if found != declared {
        let cause = format!("the header calls for {declared} {things}, but the file has {found}");
        return Err(InputError::new(cause));
    }
    Ok(())
}
