//! Matrices in brackets, as NumPy, SymPy, Mathematica, MATLAB, Julia, PARI and Sage write them.
//!
//! Text around the brackets is accepted only if it is known to leave the matrix as it is, so
//! `2*[..]`, `[..]'` and `matrix(GF(2), [..])` are refused.

use std::borrow::Cow;

use super::Context;
use super::dense::{self, Row};
use super::error::{InputError, Result, quote};
use super::limits;
use super::number::Notation;
use super::text::{is_comment, is_one_of, line_at, line_of, offset_of, without_comment};
use crate::problem::ExactMatrix;

const CONSTRUCTORS: [&str; 9] = [
    "array",
    "asarray",
    "matrix",
    "mat",
    "tensor",
    "immutablematrix",
    "matrixform",
    "inputform",
    "numericarray",
];
const MOST_CALLS: usize = 4;
const REAL_RINGS: [&str; 7] = ["ZZ", "QQ", "RR", "RDF", "SR", "AA", "QQbar"];
const HARMLESS_KEYWORDS: [&str; 5] = ["dtype", "shape", "device", "sparse", "requires_grad"];

/// Whether a file with this first line, which is not a comment, has its matrix in brackets.
pub(super) fn starts_a_file(line: &str) -> bool {
    let rest = without_name(line);
    // R labels its columns `[,1]`.
    let bracket = rest.starts_with(['[', '{', '(']) && !rest.starts_with("[,");
    bracket || constructor(rest).is_some()
}

/// Removes prompts and assignments: `>>> A =`, `Out[3]:`, `Out[3]//InputForm=`, `sage:`, `%1 =`.
pub(super) fn without_name(text: &str) -> &str {
    let mut rest = text.trim_start().trim_start_matches(['>', '?']).trim_start();
    while let Some(end) = rest.bytes().take(40).position(|byte| matches!(byte, b'=' | b':')) {
        let name = rest[..end].trim_end();
        let is_prompt =
            name.starts_with("Out[") || name.starts_with("In[") || name.starts_with("In [");
        let is_name = name.chars().all(|c| c.is_alphanumeric() || "_%".contains(c));
        if name.is_empty() || !(is_prompt || is_name) {
            break;
        }
        rest = rest[end..].trim_start_matches([':', '=']).trim_start();
    }
    rest
}

/// What follows `np.array(` or the like.
fn constructor(text: &str) -> Option<&str> {
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '.')?;
    let known = is_one_of(text[..end].rsplit('.').next()?, &CONSTRUCTORS);
    text[end..].strip_prefix(['(', '[']).filter(|_| known).map(str::trim_start)
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    let text = &*without_comments(text);
    let source = Source(text);
    let mut rest = without_name(text).trim_end();
    let mut sizes = Vec::new();
    let mut calls = 0;
    while let Some(arguments) = constructor(rest).filter(|_| calls < MOST_CALLS) {
        calls += 1;
        let leading = arguments.find(['[', '{']).unwrap_or(0);
        (sizes, rest) = match leading {
            0 => (sizes, arguments),
            _ if constructor(arguments).is_some() => (sizes, arguments),
            _ if arguments.starts_with('(') => (sizes, arguments),
            _ => (source.sizes(&arguments[..leading])?, &arguments[leading..]),
        };
    }
    // PARI writes a 1 x 1 matrix as `Mat(5)`.
    let (rows, rest) = match rest.split_once(')') {
        Some((entry, _)) if calls == 1 && !rest.starts_with(['[', '{', '(']) => {
            (vec![entry], &rest[entry.len()..])
        }
        _ => source.rows(rest)?,
    };
    source.check_ending(rest, calls)?;
    let (mut line, mut counted) = (1, 0);
    let mut table = Vec::new();
    for row in rows {
        let start = offset_of(text, row);
        line += line_at(&text[counted..], start - counted) - 1;
        counted = start;
        table.push(Row {
            line,
            cells: cells(row, if sizes.is_empty() { 1 } else { limits::MAX_ORDER })?,
        });
    }
    let table = shaped(table, &sizes)?;
    if table
        .iter()
        .flat_map(|row| &row.cells)
        .any(|cell| cell.contains('.') && !cell.ends_with('.'))
    {
        context.note("decimals were read as printed, which may be rounded from the original");
    }
    dense::matrix(&table, Notation::POINT)
}

/// Removes comments and joins continued lines. Later lines keep their numbers.
fn without_comments(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut joined = 0;
    for line in text.lines() {
        let is_pari_result = line.starts_with('%')
            && line[1..].starts_with(|c: char| c.is_ascii_digit())
            && line.contains(" =");
        let is_mathematica_comment = line.starts_with("(*") && line.trim_end().ends_with("*)");
        let comment = (is_comment(line) && !is_pari_result) || is_mathematica_comment;
        // `//` applies a function in Mathematica.
        let line = if comment {
            ""
        } else if line.contains("//") {
            line
        } else {
            without_comment(line)
        }
        .trim_end();
        // Mathematica continues with a backslash, and MATLAB with dots. NumPy's own dots stand alone
        // or before a comma.
        let dots = line
            .strip_suffix("...")
            .filter(|start| !start.trim().is_empty() && !kept.trim_start().starts_with("[["));
        match line.strip_suffix('\\').or(dots) {
            Some(start) => {
                kept.push_str(start);
                kept.push_str(if dots.is_some() { " " } else { "" });
                joined += 1;
            }
            None => {
                kept.push_str(line);
                kept.extend(std::iter::repeat_n('\n', 1 + std::mem::take(&mut joined)));
            }
        }
    }
    kept
}

#[derive(Clone, Copy)]
struct Source<'a>(&'a str);

impl<'a> Source<'a> {
    fn unexpected(self, part: &str) -> InputError {
        let cause = if part.starts_with("...") || part.starts_with("<<") {
            "the print was cut short by `...`; print the matrix in full, or save it to a file"
                .into()
        } else if part.is_empty() {
            "expected a matrix in brackets".into()
        } else {
            format!("{} is not part of a plain matrix", quote(part))
        };
        InputError::on_line(line_of(self.0, part), cause)
    }

    /// The sizes among the leading arguments, as in Sage's `matrix(QQ, 2, 3, [..])`.
    fn sizes(self, arguments: &'a str) -> Result<Vec<usize>> {
        let arguments = arguments.split(',').map(str::trim);
        let sizes =
            arguments.filter(|argument| !argument.is_empty() && !REAL_RINGS.contains(argument));
        sizes.map(|size| size.parse().map_err(|_| self.unexpected(size))).collect()
    }

    /// The inside of the brackets that start `text`, and what follows them.
    fn group(self, text: &'a str) -> Result<(&'a str, &'a str)> {
        let (open, close) = match text.bytes().next() {
            Some(b'[') => (b'[', b']'),
            Some(b'{') => (b'{', b'}'),
            Some(b'(') => (b'(', b')'),
            _ => return Err(self.unexpected(text)),
        };
        let mut depth = 0;
        let end = text.bytes().position(|byte| {
            depth += i64::from(byte == open) - i64::from(byte == close);
            depth == 0
        });
        let unclosed = || InputError::on_line(line_of(self.0, text), "a bracket is never closed");
        end.map(|end| (&text[1..end], text[end + 1..].trim_start())).ok_or_else(unclosed)
    }

    /// The insides of a run of groups, and what follows the last.
    fn groups(self, mut rest: &'a str, separators: &[char]) -> Result<(Vec<&'a str>, &'a str)> {
        let mut rows = Vec::new();
        while rest.starts_with(['[', '{', '(']) {
            let (row, after) = self.group(rest)?;
            rows.push(row);
            limits::check_table(rows.len(), 0)?;
            rest = after.strip_prefix(separators).unwrap_or(after).trim_start();
        }
        Ok((rows, rest))
    }

    /// The text of each row, and what follows the matrix.
    fn rows(self, text: &'a str) -> Result<(Vec<&'a str>, &'a str)> {
        let (inside, rest) = self.group(text)?;
        let inside = inside.trim();
        if inside.starts_with(['[', '{']) || (inside.starts_with('(') && !inside.contains('j')) {
            let (rows, left) = self.groups(inside, &[',', ';'])?;
            return if left.is_empty() { Ok((rows, rest)) } else { Err(self.unexpected(left)) };
        }
        // Sage and PARI print one bracket a row, and none around them.
        if rest.trim_start_matches(',').trim_start().starts_with(['[', '{', '(']) {
            return self.groups(text, &[',']);
        }
        // A line end closes a row, as in MATLAB, unless a comma carries the row on.
        let carried = inside.contains(",\n") || text.starts_with(['{', '(']);
        let ends: &[char] = if carried { &[';'] } else { &[';', '\n'] };
        let rows = inside.split(ends).map(str::trim).filter(|row| !row.is_empty());
        let rows: Vec<_> = rows.take(limits::MAX_ORDER + 1).collect();
        if text.starts_with('[')
            && carried
            && !inside.contains(';')
            && self.0[..offset_of(self.0, text)].find(',').is_none()
        {
            let cause = "a line ends with a comma, so the rows are unclear; end each row with `;`";
            return Err(InputError::on_line(line_of(self.0, inside), cause));
        }
        Ok((rows, rest))
    }

    /// After the matrix come only harmless arguments, the brackets of `calls` constructors, and `;`.
    fn check_ending(self, mut rest: &'a str, calls: usize) -> Result<()> {
        for _ in 0..calls {
            let (arguments, after) =
                split_top_level(rest, b")]").next().map_or((rest, ""), |arguments| {
                    (arguments, rest.get(arguments.len() + 1..).unwrap_or(&rest[rest.len()..]))
                });
            for argument in split_top_level(arguments, b",").map(str::trim) {
                let key = argument.split('=').next().unwrap_or_default().trim();
                if !argument.is_empty() && !HARMLESS_KEYWORDS.contains(&key) {
                    return Err(self.unexpected(argument));
                }
            }
            rest = after.trim_start();
        }
        let form = rest.strip_prefix("//").map(str::trim);
        match rest.trim_end_matches([';', ' ']) {
            "" => Ok(()),
            _ if form
                .is_some_and(|form| form.ends_with("Form") && is_one_of(form, &CONSTRUCTORS)) =>
            {
                Ok(())
            }
            _ => Err(self.unexpected(rest)),
        }
    }
}

/// Splits at the ASCII `separators` that are outside all brackets.
fn split_top_level<'a>(text: &'a str, separators: &[u8]) -> impl Iterator<Item = &'a str> {
    let mut depth = 0usize;
    text.split(move |c: char| {
        if depth == 0 && c.is_ascii() && separators.contains(&(c as u8)) {
            return true;
        }
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        false
    })
}

/// The cells of a text that holds at most `rows` rows.
fn cells(row: &str, rows: usize) -> Result<Vec<Cow<'_, str>>> {
    let row = row.trim();
    let commas = split_top_level(row, b",").nth(1).is_some();
    let (row, separators): (_, &[u8]) =
        if commas { (row.strip_suffix(',').unwrap_or(row), b",") } else { (row, b" \t\n") };
    let cells =
        split_top_level(row, separators).map(str::trim).filter(|cell| commas || !cell.is_empty());
    let cells: Vec<_> = cells.take(rows * limits::MAX_ORDER + 1).map(plain_number).collect();
    limits::check_shape(rows, cells.len().div_ceil(rows))?;
    Ok(cells)
}

/// Unwraps `'1/3'`, `Fraction(1, 3)`, `np.float64(0.5)` and Mathematica's marks of precision.
fn plain_number(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim_matches(['\'', '"']);
    if let Some((digits, mark)) = cell.split_once('`') {
        let exponent = mark.trim_start_matches(|c: char| c.is_ascii_digit() || "`.".contains(c));
        return format!("{digits}{exponent}").into();
    }
    let Some((name, inside)) =
        cell.strip_suffix([')', ']']).and_then(|call| call.split_once(['(', '[']))
    else {
        return cell.into();
    };
    match (name.rsplit('.').next().unwrap_or(name), inside.split_once(',')) {
        ("Fraction" | "Rational", Some((above, below))) => format!("{above}/{below}").into(),
        (
            "Fraction" | "Rational" | "Decimal" | "Integer" | "float64" | "float32" | "int64"
            | "int32",
            None,
        ) => inside.trim_matches(['\'', '"']).into(),
        _ => cell.into(),
    }
}

/// Applies the sizes given to a constructor: they cut a flat list into rows, or must match.
fn shaped<'a>(mut table: Vec<Row<'a>>, sizes: &[usize]) -> Result<Vec<Row<'a>>> {
    let total: usize = table.iter().map(|row| row.cells.len()).sum();
    let (rows, columns) = match *sizes {
        [] => return Ok(table),
        [rows] => (rows, total / rows.max(1)),
        [rows, columns] => (rows, columns),
        _ => return Err(InputError::new("a matrix has at most two sizes")),
    };
    limits::check_shape(rows, columns)?;
    if rows * columns != total || (table.len() > 1 && table.len() != rows) {
        return Err(InputError::new(format!(
            "the entries do not make a {rows} x {columns} matrix"
        )));
    }
    if let [Row { line, cells }] = &mut table[..] {
        let mut cells = cells.drain(..);
        return Ok((0..rows)
            .map(|_| Row { line: *line, cells: cells.by_ref().take(columns).collect() })
            .collect());
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use crate::input::tests::{refused, shown};

    #[test]
    fn reads_what_each_system_writes() {
        for text in [
            "[[ 1.  -2. ]\n [ 0.5  4. ]]",
            "[[1.e+00\n  -2.e+00]\n [5.e-01\n  4.e+00]]",
            "Out[3]: \narray([[ 1. , -2. ],\n       [ 0.5,  4. ]], shape=(2, 2), dtype=float32)",
            ">>> A = np.array([[1, -2],  # first\n [Fraction(1, 2), np.int64(4)],])",
            "Matrix([\n[  1, -2],\n[1/2,  4]])",
            "((1, -2), (0.5, 4))",
            "Out[1]= {{1, -2}, {5.`20.*^-1, 4}} // MatrixForm",
            "(* saved *)\nm = MatrixForm[{{1, -2}, {0.\\\n5, 4}}];",
            "% saved\nA = [1 -2; .5 4];",
            "A = [1, ...\n -2 % first\n .5, 4]",
            "[1 -2\n 1//2 4]",
            "[1,-2;1/2,4]",
            "%1 = \n[  1 -2]\n\n[1/2  4]\n",
            "sage: matrix(QQ, [[1, -2], [1/2, 4]])",
            "matrix(QQ, 2, 2, [1, -2,\n 1/2, 4])",
            "[1, -2],\n[0.5, 4]",
        ] {
            assert_eq!(shown(text), "1 -2; 1/2 4", "{text}");
        }
    }

    #[test]
    fn reads_the_smallest_matrices() {
        for text in ["[]", "[;]", "{}", "array([], shape=(0, 0), dtype=float64)"] {
            assert_eq!(shown(text), "", "{text}");
        }
        assert_eq!(shown("Mat(5)"), "5");
        assert_eq!(shown("[1, 2, 3]"), "1 2 3");
    }

    #[test]
    fn refuses_a_print_cut_short() {
        refused("[[1 2 ... 3]\n ...\n [1 2 ... 3]]", "line 2: the print was cut short by `...`");
        refused("array([[1, ..., 3],\n [1, ..., 3]])", "left out");
    }

    #[test]
    fn refuses_what_would_change_the_matrix() {
        for text in [
            "[1 2; 3 4]'",
            "np.array([[1, 2]]).T",
            "[[1, 2]] / 2",
            "matrix(GF(2), [[3]])",
            "[[1]]\n[[2]]",
        ] {
            refused(text, "is not part of a plain matrix");
        }
        refused("[1 - 2]", "`-` is not a number");
        refused("[1, 2,\n 3, 4]", "rows are unclear");
        refused("[[1.+0.j 2.+1.j]]", "complex");
        refused("{{1, 2 + 3*I}}", "complex");
        refused("[[1, 2], [3, 4]", "never closed");
        refused("matrix(2, 2, [1, 2, 3])", "2 x 2");
    }
}
