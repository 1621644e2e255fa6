//! The names and the file extensions of the formats.

use std::fmt;
use std::str::FromStr;

use super::error::{InputError, quote};
use super::text::is_one_of;

/// A way of writing a matrix or a graph in a file. Any of them may be packed with gzip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One row a line, with spaces between the entries.
    Rows,
    /// A table with commas, semicolons or bars between the entries.
    Csv,
    /// A table with tabs between the entries.
    Tsv,
    /// An Excel workbook.
    Xlsx,
    /// An array of rows, or a graph as nodes and links.
    Json,
    /// A matrix in brackets, as NumPy, Mathematica, MATLAB, PARI or Sage writes it.
    Pasted,
    /// Matrix Market, with or without its banner.
    MatrixMarket,
    /// A NumPy array.
    Npy,
    /// A NumPy archive that holds one matrix, or a SciPy sparse matrix.
    Npz,
    /// Graphs in nauty's graph6 or digraph6, one a line.
    Graph6,
    /// Graphs in nauty's sparse6, one a line.
    Sparse6,
    /// A DIMACS graph.
    Dimacs,
    /// One edge a line: two vertices and perhaps a weight.
    Edges,
    /// The numbers of vertices and edges, then one edge a line.
    Rudy,
    /// A UAI model that is a zero-field Ising model.
    Uai,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Rows,
        Self::Csv,
        Self::Tsv,
        Self::Xlsx,
        Self::Json,
        Self::Pasted,
        Self::MatrixMarket,
        Self::Npy,
        Self::Npz,
        Self::Graph6,
        Self::Sparse6,
        Self::Dimacs,
        Self::Edges,
        Self::Rudy,
        Self::Uai,
    ];

    /// The name that [`FromStr`] reads and [`fmt::Display`] writes.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// The name, then the other names and file extensions that are understood.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Rows => &["rows", "plain", "text"],
            Self::Csv => &["csv"],
            Self::Tsv => &["tsv"],
            Self::Xlsx => &["xlsx", "xlsm"],
            Self::Json => &["json"],
            Self::Pasted => &["pasted", "mathematica", "matlab", "pari", "sage"],
            Self::MatrixMarket => &["mtx", "mm", "matrix-market"],
            Self::Npy => &["npy"],
            Self::Npz => &["npz"],
            Self::Graph6 => &["graph6", "g6", "digraph6", "d6"],
            Self::Sparse6 => &["sparse6", "s6"],
            Self::Dimacs => &["dimacs", "clq", "col"],
            Self::Edges => &["edges", "edgelist", "el"],
            Self::Rudy => &["rudy", "rud"],
            Self::Uai => &["uai"],
        }
    }

    pub(super) fn from_file_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        name.trim_end_matches(".gz").rsplit_once('.')?.1.parse().ok()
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
        let found = Self::ALL.iter().find(|format| is_one_of(name, format.names()));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            let names = names.join(", ");
            InputError::new(format!("{} is not one of the formats: {names}", quote(name)))
        })
    }
}
