//! File formats, all read exactly.

mod archive;
mod dense;
mod detect;
mod error;
mod format;
mod graph;
mod json;
mod limits;
mod matrix_market;
mod npy;
mod npz;
pub(crate) mod number;
mod pasted;
mod sparse;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod uai;

pub use error::InputError;
pub use format::Format;
pub(crate) use limits::{MAX_BYTES, MAX_ORDER};

use crate::problem::{ExactMatrix, Quantity};
use error::Result;

/// One matrix of a file.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub matrix: ExactMatrix,
    pub format: Format,
    /// What was dropped or assumed.
    pub notes: Vec<String>,
}

/// What a reader knows beside the bytes, and what it has to tell.
struct Context {
    quantity: Option<Quantity>,
    /// The format that the caller insists on.
    forced: Option<Format>,
    notes: Vec<String>,
}

impl Context {
    fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Only the permanent is defined for a rectangle, so other quantities leave fewer readings.
    fn needs_square(&self) -> bool {
        self.quantity.is_some_and(|quantity| quantity != Quantity::Permanent)
    }

    fn loaded(&self, matrix: ExactMatrix, format: Format) -> Loaded {
        Loaded { matrix, format, notes: self.notes.clone() }
    }
}

/// Reads the matrices of a file: at least one, and several only from a file of graphs.
pub(crate) fn read(
    bytes: &[u8],
    file_name: Option<&str>,
    format: Option<Format>,
    quantity: Option<Quantity>,
) -> Result<Vec<Loaded>> {
    limits::check_bytes(bytes.len())?;
    let bytes = archive::gunzip(bytes)?;
    let mut context = Context { quantity, forced: format, notes: Vec::new() };
    let format = format.map_or_else(|| detect::binary(&bytes), |format| Ok(Some(format)))?;
    let (matrix, format) = match format {
        Some(Format::Npy) => (npy::read(&bytes)?, Format::Npy),
        Some(Format::Npz) => (npz::read(&bytes, &mut context)?, Format::Npz),
        Some(Format::Xlsx) => (table::xlsx::read(&bytes, &mut context)?, Format::Xlsx),
        _ => return read_text(&bytes, file_name, context),
    };
    Ok(vec![context.loaded(matrix, format)])
}

fn read_text(bytes: &[u8], file_name: Option<&str>, mut context: Context) -> Result<Vec<Loaded>> {
    let text = text::decode(bytes, &mut context.notes)?;
    let context = &mut context;
    let format = match context.forced {
        Some(format) => format,
        None => detect::text(&text, file_name.and_then(Format::from_file_name), context)?,
    };
    let matrix = match format {
        Format::Graph6 | Format::Sparse6 => return graph::nauty::read(&text, context),
        Format::Rows | Format::Csv | Format::Tsv => {
            let (matrix, format) = table::delimited::read(&text, context)?;
            return Ok(vec![context.loaded(matrix, format)]);
        }
        Format::Json => json::read(&text, context)?,
        Format::Pasted => pasted::read(&text, context)?,
        Format::MatrixMarket => matrix_market::read(&text, context)?,
        Format::Dimacs => graph::dimacs::read(&text, context)?,
        Format::Edges => graph::edges::read(&text, context)?,
        Format::Rudy => graph::rudy::read(&text, context)?,
        Format::Uai => uai::read(&text, context)?,
        Format::Npy | Format::Npz | Format::Xlsx => unreachable!("{format} is not text"),
    };
    Ok(vec![context.loaded(matrix, format)])
}
