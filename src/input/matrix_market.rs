//! Matrix Market, after NIST's "The Matrix Market Exchange Formats: Initial Design".

use super::Context;
use super::error::{InputError, OnLine, Result, quote};
use super::limits;
use super::sparse::{Entries, Mirror, check_count, index};
use super::text::{Line, content_lines, count, fields, starts_with};
use crate::problem::ExactMatrix;

struct Banner {
    coordinate: bool,
    pattern: bool,
    mirror: Mirror,
}

/// The banner, if it is among the comments that open the file. Some writers put a single `%`.
pub(super) fn banner_line(text: &str) -> Option<Line<'_>> {
    let lines = (1..).zip(text.lines().map(str::trim));
    let mut opening = lines.take_while(|(_, line)| line.is_empty() || line.starts_with(['%', '#']));
    opening.find(|(_, line)| starts_with(line.trim_start_matches('%'), "MatrixMarket"))
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    let mut lines = content_lines(text);
    let (line, sizes) =
        lines.next().ok_or_else(|| InputError::new("the line of sizes is missing"))?;
    let sizes = fields(sizes).into_iter().map(count).collect::<Result<Vec<_>>>().on_line(line)?;
    let banner = match banner_line(text) {
        Some((line, banner)) => parse_banner(banner).on_line(line)?,
        None => {
            context.note("with no banner, the matrix was read as general: no entry was mirrored");
            let pattern = lines.clone().next().is_some_and(|(_, entry)| fields(entry).len() == 2);
            Banner { coordinate: sizes.len() != 2, pattern, mirror: Mirror::Nothing }
        }
    };
    if sizes.len() != 2 + usize::from(banner.coordinate) {
        let wanted = if banner.coordinate { "rows columns entries" } else { "rows columns" };
        return Err(InputError::on_line(line, format!("expected `{wanted}`")));
    }
    let shape = (sizes[0], sizes[1]);
    limits::check_shape(shape.0, shape.1).on_line(line)?;
    if banner.mirror != Mirror::Nothing && shape.0 != shape.1 {
        return Err(InputError::on_line(line, "a matrix with a symmetry must be square"));
    }
    let mut entries = Entries::new(text);
    if banner.coordinate {
        for (line, source) in lines {
            let (at, value) = coordinate(source, shape, banner.pattern).on_line(line)?;
            entries.push(at, value, source)?;
        }
        check_count(entries.len(), sizes[2], "entries")?;
    } else {
        let places = array_places(shape, banner.mirror);
        let values = lines.flat_map(|(_, line)| line.split_whitespace());
        check_count(values.clone().count(), places.clone().count(), "entries")?;
        places.zip(values).try_for_each(|(at, value)| entries.push(at, value, value))?;
    }
    entries.matrix(shape, banner.mirror, context)
}

fn parse_banner(banner: &str) -> Result<Banner> {
    let lower = banner.to_ascii_lowercase();
    let unknown =
        |word| Err(InputError::new(format!("the banner's {} is not supported", quote(word))));
    let [_, object, layout, field, ref symmetry @ ..] = fields(&lower)[..] else {
        return Err(InputError::new("expected `%%MatrixMarket matrix LAYOUT FIELD SYMMETRY`"));
    };
    let coordinate = match (object, layout) {
        ("matrix", "coordinate") => true,
        ("matrix", "array") => false,
        ("matrix", other) | (other, _) => return unknown(other),
    };
    let pattern = match field {
        "real" | "double" | "integer" | "unsigned-integer" | "rational" => false,
        "pattern" if coordinate => true,
        "complex" => return Err(InputError::complex()),
        other => return unknown(other),
    };
    let mirror = match symmetry {
        [] | ["general"] => Mirror::Nothing,
        ["symmetric" | "hermitian"] => Mirror::Same,
        ["skew-symmetric"] => Mirror::Negated,
        [.., other] => return unknown(other),
    };
    Ok(Banner { coordinate, pattern, mirror })
}

fn coordinate(line: &str, shape: (usize, usize), pattern: bool) -> Result<((usize, usize), &str)> {
    let (i, j, value) = match (&fields(line)[..], pattern) {
        (&[i, j], true) => (i, j, "1"),
        (&[i, j, value], false) => (i, j, value),
        (_, true) => return Err(InputError::new("expected `row column`")),
        (_, false) => return Err(InputError::new("expected `row column value`")),
    };
    Ok(((index(i, 1, shape.0)?, index(j, 1, shape.1)?), value))
}

/// An array goes down the columns, and holds only the lower triangle when there is a symmetry.
fn array_places(
    (rows, columns): (usize, usize),
    mirror: Mirror,
) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..columns).flat_map(move |j| {
        let first = match mirror {
            Mirror::Nothing => 0,
            Mirror::Same => j,
            Mirror::Negated => j + 1,
        };
        (first..rows).map(move |i| (i, j))
    })
}

#[cfg(test)]
mod tests {
    use crate::input::tests::{refused, shown};

    fn file(kind: &str, body: &str) -> String {
        format!("%%MatrixMarket matrix {kind}\n% a comment\n\n{body}")
    }

    #[test]
    fn reads_each_layout_and_symmetry() {
        for (kind, body, rows) in [
            ("array real general", "2 3\n1\n2\n3\n4\n5\n.1", "1 3 5; 2 4 1/10"),
            ("array integer symmetric", "2 2\n1\n2\n3", "1 2; 2 3"),
            ("array real skew-symmetric", "3 3\n1\n2\n3", "0 -1 -2; 1 0 -3; 2 3 0"),
            ("coordinate real general", "2 2 2\n1 2 1e-1\n2 2 -3", "0 1/10; 0 -3"),
            ("Coordinate Pattern Symmetric", "2 2 2\n2 1\n1 1", "1 1; 1 0"),
            ("coordinate integer general", "1 1 0", "0"),
        ] {
            assert_eq!(shown(file(kind, body)), rows, "{kind}");
        }
    }

    #[test]
    fn refuses_what_breaks_the_specification() {
        for (kind, body, cause) in [
            ("coordinate complex general", "1 1 1\n1 1 1 1", "complex"),
            ("coordinate real general", "2 2 2\n1 1 1", "calls for 2 entries, but the file has 1"),
            ("coordinate real general", "2 2 1\n0 1 1", "line 5: index 0"),
            ("coordinate real general", "2 2 2\n1 1 1\n1 1 1", "line 6: `1 1 1` repeats"),
            ("coordinate real symmetric", "2 2 2\n1 2 1\n2 1 3", "disagrees"),
            ("coordinate real symmetric", "2 3 0", "square"),
            ("coordinate real skew-symmetric", "2 2 1\n1 1 1", "diagonal"),
            ("coordinate real general", "5001 5001 0", "limit of order 5000"),
            ("array real general", "2 2\n1\n2\n3", "calls for 4"),
            ("array real general", "1 1\nnan", "line 5: `nan` is not a finite"),
        ] {
            refused(file(kind, body), cause);
        }
    }
}
