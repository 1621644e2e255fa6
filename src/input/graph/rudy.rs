//! The output of the generator rudy: `n m`, then `u v w` for each edge.

use crate::input::Context;
use crate::input::error::{InputError, OnLine, Result};
use crate::input::limits;
use crate::input::sparse::{Entries, check_count, index};
use crate::input::text::{content_lines, count, fields};
use crate::problem::ExactMatrix;

pub(in crate::input) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    let mut lines = content_lines(text);
    let (line, header) = lines.next().unwrap_or((1, ""));
    let [n, m] = fields(header)[..] else {
        return Err(InputError::on_line(line, "expected the numbers of vertices and of edges"));
    };
    let (order, declared) = (count(n).on_line(line)?, count(m).on_line(line)?);
    limits::check_shape(order, order).on_line(line)?;
    let mut ends = lines.clone().flat_map(|(_, line)| line.split_whitespace().take(2));
    let base = usize::from(!ends.any(|end| end == "0"));
    if base == 0 {
        context.note("the vertices are numbered from 0");
    }
    let mut edges = Entries::new(text);
    let mut width = None;
    for (line, source) in lines {
        let fields = fields(source);
        if !(2..=3).contains(&fields.len()) || *width.get_or_insert(fields.len()) != fields.len() {
            let wanted = if width == Some(2) { "u v" } else { "u v weight" };
            return Err(InputError::on_line(line, format!("expected `{wanted}`")));
        }
        let end = |k: usize| index(fields[k], base, order).on_line(line);
        edges.push((end(0)?, end(1)?), fields.get(2).unwrap_or(&"1"), source)?;
    }
    check_count(edges.len(), declared, "edges")?;
    super::adjacency(edges, order, false, context)
}

#[cfg(test)]
mod tests {
    use crate::input::tests::{refused, shown};

    #[test]
    fn reads_either_numbering() {
        assert_eq!(shown("3 2 \n1 2 -5\n3 2 0.5"), "0 -5 0; -5 0 1/2; 0 1/2 0");
        assert_eq!(shown("3 1\n0 2 7"), "0 0 7; 0 0 0; 7 0 0");
    }

    #[test]
    fn refuses_a_file_cut_short() {
        refused("4 5\n1 2 1\n1 3 1", "calls for 5 edges, but the file has 2");
    }
}
