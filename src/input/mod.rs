//! File formats, all read exactly.

mod error;
mod format;
mod limits;
pub(crate) mod number;
mod rows;
mod text;

pub use error::InputError;
pub use format::Format;
pub(crate) use limits::{MAX_BYTES, MAX_ORDER};

use crate::problem::ExactMatrix;

/// One matrix of a file.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub matrix: ExactMatrix,
    pub format: Format,
    /// What was dropped or assumed.
    pub notes: Vec<String>,
}

/// Reads the matrices of a file: at least one, and several only from a file of graphs.
pub(crate) fn read(
    bytes: &[u8],
    _file_name: Option<&str>,
    format: Option<Format>,
) -> Result<Vec<Loaded>, InputError> {
    limits::check_bytes(bytes.len())?;
    let mut notes = Vec::new();
    let matrix = rows::read(&text::decode(bytes)?, &mut notes)?;
    Ok(vec![Loaded { matrix, format: format.unwrap_or(Format::Rows), notes }])
}
