//! What is wrong with an input, and where.

use std::fmt;

/// An input that is malformed, ambiguous or past a limit. Its text names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    place: Option<String>,
    cause: String,
}

pub(crate) type Result<T, E = InputError> = std::result::Result<T, E>;

impl InputError {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { place: None, cause: cause.to_string() }
    }

    pub(crate) fn on_line(line: usize, cause: impl fmt::Display) -> Self {
        Self::new(cause).at(format_args!("line {line}"))
    }

    pub(crate) fn complex() -> Self {
        Self::new("the entries are complex, and only real entries are supported")
    }

    /// Names the entry with indices `i` and `j`, which count from 0.
    pub(crate) fn at_entry(self, i: usize, j: usize) -> Self {
        self.at(format_args!("row {}, column {}", i + 1, j + 1))
    }

    /// Puts a wider place before the one already known.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        let place = match self.place {
            Some(inner) => format!("{place}, {inner}"),
            None => place.to_string(),
        };
        Self { place: Some(place), cause: self.cause }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(f, "{place}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for InputError {}

pub(crate) trait OnLine<T> {
    /// Adds the line to the place of an error.
    fn on_line(self, line: usize) -> Result<T>;
}

impl<T> OnLine<T> for Result<T> {
    fn on_line(self, line: usize) -> Result<T> {
        self.map_err(|error| error.at(format_args!("line {line}")))
    }
}

/// A piece of the input for a message: in backticks, short, and without control characters.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(SHOWN).map(printable).collect();
    let cut = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("`{start}{cut}`")
}
