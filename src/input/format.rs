//! The names of the formats.

use std::fmt;
use std::str::FromStr;

use super::error::{InputError, quote};

/// A way of writing a matrix or a graph in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One row a line, with spaces between the entries.
    Rows,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[Self::Rows];

    /// The name that [`FromStr`] reads and [`fmt::Display`] writes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rows => "rows",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            InputError::new(format!(
                "{} is not one of the formats: {}",
                quote(name),
                names.join(", ")
            ))
        })
    }
}
