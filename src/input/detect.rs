//! Which format a file is in: by its marks, then by its extension, then by its shape.

use std::collections::HashSet;

use super::error::{InputError, Result};
use super::graph::{dimacs, edges, nauty};
use super::number::Notation;
use super::text::{content, content_lines, count, fields};
use super::{Context, Format, archive, json, matrix_market, npy, pasted, uai};

/// A table with at most this many rows is never taken for a list by its shape alone.
const SHORT: usize = 4;

const FOREIGN: [(&[u8], &str); 8] = [
    (b"\xD0\xCF\x11\xE0", "an .xls or encrypted workbook; save it as plain .xlsx or CSV"),
    (b"MATLAB 5.0 MAT", "a MATLAB .mat file; save the matrix with `writematrix`"),
    (b"MATLAB 7.3 MAT", "a MATLAB .mat file; save the matrix with `writematrix`"),
    (b"\x89HDF", "an HDF5 file; save the matrix as .npy or CSV"),
    (b"PAR1", "a Parquet file; save the matrix as .npy or CSV"),
    (b"BZh91AY&SY", "packed with bzip2; unpack it first"),
    (b"\xFD7zXZ", "packed with xz; unpack it first"),
    (b"\x28\xB5\x2F\xFD", "packed with zstd; unpack it first"),
];

/// The format of a file that is not text.
pub(super) fn binary(bytes: &[u8]) -> Result<Option<Format>> {
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(InputError::new(format!("the input is {what}")));
    }
    if bytes.get(257..262) == Some(b"ustar") {
        return Err(InputError::new("the input is a tar archive; unpack it first"));
    }
    if !bytes.starts_with(b"PK\x03\x04") {
        return Ok(bytes.starts_with(npy::MAGIC).then_some(Format::Npy));
    }
    let zip = archive::open_zip(bytes)?;
    let has = |test: fn(&str) -> bool| zip.file_names().flatten().any(|name| test(&name));
    if has(|name| name.ends_with("workbook.xml")) {
        Ok(Some(Format::Xlsx))
    } else if has(|name| name.ends_with(".npy")) {
        Ok(Some(Format::Npz))
    } else {
        Err(InputError::new("the zip archive is neither .xlsx nor .npz; unpack it first"))
    }
}

/// `Format::Rows` stands for any table, as the reader of tables finds the separator.
pub(super) fn text(text: &str, extension: Option<Format>, context: &mut Context) -> Result<Format> {
    use Format::*;
    if let Some(format) = marked(text) {
        return Ok(format);
    }
    match extension {
        Some(format @ (MatrixMarket | Graph6 | Sparse6 | Dimacs | Rudy | Uai)) => {
            return Ok(format);
        }
        Some(Edges) => return List::of(text).edges_or_rudy(),
        _ => {}
    }
    let mut lines = content_lines(text).map(|(_, line)| line.trim());
    let first = lines.next().unwrap_or_default();
    // The matrix may start on the line after its name.
    let opening = if pasted::without_name(first).is_empty() {
        lines.next().unwrap_or_default()
    } else {
        first
    };
    let pari_result =
        text.trim_start().starts_with('%') && first.is_empty() && text.contains(" = ");
    if nauty::recognises(text) {
        Ok(Graph6)
    } else if pasted::starts_a_file(opening) || pari_result {
        let text = content(text);
        let inside = text.strip_prefix(['[', '{']).unwrap_or_default().trim_start();
        let object = text.starts_with('{') && inside.starts_with('"');
        let rows = inside.starts_with(['[', '{']) && json::is_valid(text);
        Ok(if object || rows { Json } else { Pasted })
    } else {
        List::of(text).by_shape(context)
    }
}

/// The format of a file that says what it is.
fn marked(text: &str) -> Option<Format> {
    if matrix_market::banner_line(text).is_some() {
        return Some(Format::MatrixMarket);
    }
    let (_, first) = content_lines(text).next()?;
    let cells = edges::fields(first);
    let is_dictionary = |data: &str| data == "{}" || data.starts_with("{'");
    let networkx =
        matches!(cells[..], [u, _, data] if !u.contains(['[', '{', '=']) && is_dictionary(data));
    // `u v` and `i j` could as well label two columns of a matrix.
    let header = edges::named_header(text).is_some()
        || edges::ends(&cells).is_some() && cells.len() <= 3 && List::of(text).lines > SHORT;
    if uai::starts_a_file(first) {
        Some(Format::Uai)
    } else if dimacs::has_problem_line(text) {
        Some(Format::Dimacs)
    } else {
        (networkx || header).then_some(Format::Edges)
    }
}

/// A file seen as a first line above lines of two or three fields.
#[derive(Default)]
struct List {
    /// The first line, if it holds only counts.
    header: Vec<usize>,
    header_width: usize,
    /// How many lines follow it; 0 unless they all have `width` fields.
    lines: usize,
    width: usize,
    /// The largest of the first and of the second fields, if they are all counts.
    largest: Option<[usize; 2]>,
    has_zero: bool,
    has_loop: bool,
    has_repeat: bool,
    /// The first two fields are words throughout.
    named: bool,
    spaced: bool,
}

impl List {
    fn of(text: &str) -> Self {
        /// Enough pairs to tell a list from a matrix.
        const REMEMBERED: usize = 10_000;
        let mut lines = content_lines(text).map(|(_, line)| line);
        let first = lines.next().unwrap_or_default();
        let header: Result<_> = fields(first).into_iter().map(count).collect();
        let mut list = Self {
            header: header.unwrap_or_default(),
            header_width: edges::fields(first).len(),
            largest: Some([0, 0]),
            named: true,
            spaced: true,
            ..Self::default()
        };
        let mut seen = HashSet::new();
        for line in lines {
            let cells = edges::fields(line);
            if !(2..=3).contains(&cells.len()) || (list.lines > 0 && cells.len() != list.width) {
                return Self::default();
            }
            let ends = [cells[0], cells[1]];
            let numbers = ends[0].parse().ok().zip(ends[1].parse().ok());
            list.largest = list.largest.zip(numbers).map(|([m, n], (i, j))| [m.max(i), n.max(j)]);
            list.lines += 1;
            list.width = cells.len();
            list.has_zero |= ends.contains(&"0");
            list.has_loop |= ends[0] == ends[1];
            list.has_repeat |= seen.len() < REMEMBERED && !seen.insert(ends);
            list.named = list.named
                && ends.iter().all(|end| {
                    end.starts_with(char::is_alphabetic)
                        && Notation::POINT.misspelling(end).is_some()
                });
            list.spaced &= !line.contains([',', ';']);
        }
        list
    }

    /// Whether the lines could be the edges of a graph of this order.
    fn has_edges_within(&self, order: usize) -> bool {
        let within = |[i, j]: [usize; 2]| i.max(j).saturating_add(self.has_zero.into()) <= order;
        self.lines > 0 && self.spaced && !self.has_repeat && self.largest.is_some_and(within)
    }

    /// For a list of edges: whether its first line gives the sizes.
    fn edges_or_rudy(&self) -> Result<Format> {
        match self.header[..] {
            [n, m]
                if self.has_edges_within(n) && self.width == 3
                    || m == self.lines && m > n && self.has_edges_within(n) =>
            {
                Ok(Format::Rudy)
            }
            [n, m] if m == self.lines && self.has_edges_within(n) => Err(InputError::new(
                "the first line could be an edge, or the numbers of vertices and edges; \
                 choose with `--format edges` or `--format rudy`",
            )),
            _ => Ok(Format::Edges),
        }
    }

    fn by_shape(&self, context: &mut Context) -> Result<Format> {
        let long = self.lines >= SHORT;
        match self.header[..] {
            [m, n, entries] if self.is_coordinates(m, n, entries) => {
                return Ok(Format::MatrixMarket);
            }
            [n, m] if self.width == 3 && self.has_edges_within(n) && !self.has_loop => {
                if (n, m, self.lines) == (3, 3, 3) && !context.needs_square() {
                    return Err(InputError::new(
                        "this could be a 3 x 3 matrix under its shape, or a weighted triangle; \
                         choose with `--format rows` or `--format rudy`",
                    ));
                }
                if m == self.lines || (n, m) != (self.lines, 3) {
                    return Ok(Format::Rudy);
                }
            }
            [n, m] if self.width == 3 && m == self.lines && long && self.has_edges_within(n) => {
                return Ok(Format::Rudy);
            }
            _ => {}
        }
        let uniform = self.header_width == self.width && self.lines > self.width;
        let numbered = self.largest.is_some() && !self.has_repeat;
        if uniform && (self.named || numbered && context.needs_square()) {
            return self.edges_or_rudy();
        }
        if uniform && long && numbered && !self.has_loop {
            context.note("the lines were read as rows; for a list of edges, use `--format edges`");
        }
        Ok(Format::Rows)
    }

    /// Whether the lines are the entries of an m x n matrix. A long list counts even if it is not
    /// as long as `entries` says, so that a file cut short is refused.
    fn is_coordinates(&self, m: usize, n: usize, entries: usize) -> bool {
        let within = self.largest.is_some_and(|[i, j]| i <= m && j <= n) && !self.has_zero;
        let whole = entries == self.lines
            && (self.lines >= SHORT - 1 || self.width == 2)
            && !self.has_repeat;
        let cut = m == n && self.lines > 2 * SHORT && entries > self.lines && !self.has_repeat;
        self.lines > 0 && self.spaced && within && (whole || cut)
    }
}
