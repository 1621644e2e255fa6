//! The exact input.

use std::io::{self, Write};
use std::str::FromStr;
use std::sync::Arc;

use malachite::Rational;

use crate::certificate;
use crate::error::Error;
use crate::input::{self, Format, MAX_ORDER};
use crate::problem::{ExactMatrix, Quantity};

/// A matrix of exact rational numbers. Cloning it is cheap.
///
/// Text is read exactly, so `0.1` is 1/10. A binary float is the dyadic number that it is.
///
/// ```
/// use permacert::Matrix;
///
/// let parsed: Matrix = "1 0.5\n3/4 2".parse()?;
/// let built = Matrix::from_floats([[1.0, 0.5], [0.75, 2.0]])?;
/// assert_eq!(parsed.sha256(), built.sha256());
/// # Ok::<(), permacert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) entries: Arc<ExactMatrix>,
    format: Option<Format>,
    notes: Vec<String>,
}

impl Matrix {
    /// The longest input that [`Matrix::read`] takes.
    pub const MAX_BYTES: u64 = input::MAX_BYTES as u64;

    pub(crate) fn new(entries: impl Into<Arc<ExactMatrix>>) -> Self {
        Self { entries: entries.into(), format: None, notes: Vec::new() }
    }

    /// Reads the contents of a file: one matrix, or one for each graph in it.
    ///
    /// Without `format`, the contents and the extension of `file_name` decide. Giving the
    /// `quantity` that will be computed settles some files that would be ambiguous.
    ///
    /// # Errors
    ///
    /// If the file is malformed, ambiguous or past a limit.
    pub fn read(
        bytes: &[u8],
        file_name: Option<&str>,
        format: Option<Format>,
        quantity: Option<Quantity>,
    ) -> Result<Vec<Self>, Error> {
        let loaded = input::read(bytes, file_name, format, quantity)
            .map_err(|error| Error::Input(error.to_string()))?;
        let matrices = loaded.into_iter().map(|loaded| Self {
            entries: Arc::new(loaded.matrix),
            format: Some(loaded.format),
            notes: loaded.notes,
        });
        Ok(matrices.collect())
    }

    /// From rows of integers, decimals or fractions, such as `"-2"`, `"1e-9"` and `"3/7"`.
    ///
    /// # Errors
    ///
    /// If an entry is not such a number, or the rows differ in length.
    pub fn from_strings<S: AsRef<str>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = S>>,
    ) -> Result<Self, Error> {
        Self::from_rows(rows, |text| {
            input::number::parse(text.as_ref()).map_err(|error| error.to_string())
        })
    }

    /// From rows of integers.
    ///
    /// # Errors
    ///
    /// If the rows differ in length.
    pub fn from_integers<I: Into<i128>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = I>>,
    ) -> Result<Self, Error> {
        Self::from_rows(rows, |entry| Ok(Rational::from(entry.into())))
    }

    /// From rows of floats.
    ///
    /// # Errors
    ///
    /// If an entry is NaN or infinite, or the rows differ in length.
    pub fn from_floats(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = f64>>,
    ) -> Result<Self, Error> {
        Self::from_rows(rows, |entry| {
            Rational::try_from(entry).map_err(|_| format!("{entry} is not a finite number"))
        })
    }

    pub(crate) fn from_rows<T>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
        convert: impl Fn(T) -> Result<Rational, String>,
    ) -> Result<Self, Error> {
        let (mut entries, mut count, mut columns) = (Vec::new(), 0, None);
        for row in rows {
            count += 1;
            let start = entries.len();
            for (j, entry) in row.into_iter().enumerate() {
                if count.max(j + 1) > MAX_ORDER {
                    let limit = format!("the matrix is past the limit of order {MAX_ORDER}");
                    return Err(Error::Input(limit));
                }
                let place = |cause| Error::Input(format!("row {count}, column {}: {cause}", j + 1));
                entries.push(convert(entry).map_err(place)?);
            }
            let length = entries.len() - start;
            let first = *columns.get_or_insert(length);
            if length != first {
                return Err(Error::Input(format!(
                    "row {count} has {length} entries, but row 1 has {first}"
                )));
            }
        }
        Ok(Self::new(ExactMatrix::from_vec(count, columns.unwrap_or(0), entries)))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.entries.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.entries.columns()
    }

    /// The format in which it was read, if it was.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// What was done on the way in, such as dropping labels.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The matrix times an exact number, such as an inverse temperature.
    ///
    /// # Errors
    ///
    /// If `factor` is not an integer, a decimal or a fraction.
    pub fn scaled(&self, factor: &str) -> Result<Self, Error> {
        let value = input::number::parse(factor)
            .map_err(|error| Error::Usage(format!("the factor {factor:?}: {error}")))?;
        let entries = self.entries.map(|entry| entry * &value);
        Ok(self.changed(entries, format!("every entry was multiplied by {factor}")))
    }

    /// The average of the matrix and its transpose.
    ///
    /// # Errors
    ///
    /// If the matrix is not square.
    pub fn symmetrized(&self) -> Result<Self, Error> {
        let (old, rows, columns) = (&*self.entries, self.rows(), self.columns());
        if rows != columns {
            return Err(Error::Input(format!("a {rows} x {columns} matrix cannot be symmetrized")));
        }
        let new =
            ExactMatrix::par_from_fn(rows, rows, |i, j| (&old[(i, j)] + &old[(j, i)]) >> 1u32);
        if new == *old {
            return Ok(self.clone());
        }
        Ok(self.changed(new, "the matrix was averaged with its transpose".into()))
    }

    fn changed(&self, entries: ExactMatrix, note: String) -> Self {
        let notes = [self.notes(), &[note]].concat();
        Self { entries: Arc::new(entries), format: self.format, notes }
    }

    /// Writes plain rows of exact numbers, with one space between entries.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        certificate::write_plain(&mut out, &self.entries)
    }

    /// The SHA-256 of the text of [`Matrix::write`], in hexadecimal. It depends only on the entries.
    pub fn sha256(&self) -> String {
        certificate::sha256(&self.entries)
    }
}

/// Reads text that holds one matrix, in any format that can be detected.
impl FromStr for Matrix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match <[Self; 1]>::try_from(Self::read(text.as_bytes(), None, None, None)?) {
            Ok([matrix]) => Ok(matrix),
            Err(all) => Err(Error::Input(format!("the text holds {} matrices", all.len()))),
        }
    }
}
