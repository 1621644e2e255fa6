//! DIMACS graphs: `c` comments, `p edge n m`, then `e u v` or `a u v`, perhaps with a weight.

use crate::input::Context;
use crate::input::error::{InputError, OnLine, Result, quote};
use crate::input::limits;
use crate::input::sparse::{Entries, check_count, index};
use crate::input::text::{Line, content_lines, count, fields, is_one_of};
use crate::problem::ExactMatrix;

fn statements(text: &str) -> impl Iterator<Item = Line<'_>> {
    content_lines(text).filter(|(_, line)| !line.trim_start().starts_with(['c', 'C']))
}

pub(in crate::input) fn has_problem_line(text: &str) -> bool {
    statements(text).next().is_some_and(|(_, line)| {
        matches!(fields(line)[..], ["p" | "P", kind, n, _]
            if kind.starts_with(char::is_alphabetic) && count(n).is_ok())
    })
}

pub(in crate::input) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    let mut lines = statements(text);
    let (line, problem) = lines.next().unwrap_or((1, ""));
    let (order, declared) = sizes(problem).on_line(line)?;
    let mut edges = Entries::new(text);
    let (mut arcs, mut vertex_lines) = (0, 0);
    for (line, source) in lines {
        match fields(source)[..] {
            [kind @ ("e" | "E" | "a"), u, v, ref weight @ ..] if weight.len() <= 1 => {
                let ends = (index(u, 1, order).on_line(line)?, index(v, 1, order).on_line(line)?);
                edges.push(ends, weight.first().unwrap_or(&"1"), source)?;
                arcs += usize::from(kind == "a");
            }
            ["n" | "v" | "d" | "x", ..] => vertex_lines += 1,
            _ => return Err(InputError::on_line(line, "expected `e u v`, perhaps with a weight")),
        }
    }
    if vertex_lines > 0 {
        context.note(format!("lines of vertex data ({vertex_lines}) were ignored"));
    }
    let listed = edges.len();
    if arcs != 0 && arcs != listed {
        return Err(InputError::new("the file mixes edges (`e`) and arcs (`a`)"));
    }
    let matrix = super::adjacency(edges, order, arcs > 0, context)?;
    // A file that lists each edge both ways round may count it once.
    let upper = (0..order).flat_map(|i| &matrix.row(i)[i..]);
    if upper.filter(|&weight| *weight != 0u32).count() != declared {
        check_count(listed, declared, "edges")?;
    }
    Ok(matrix)
}

fn sizes(problem: &str) -> Result<(usize, usize)> {
    let ["p" | "P", kind, n, m] = fields(problem)[..] else {
        return Err(InputError::new("expected `p edge VERTICES EDGES`"));
    };
    if !is_one_of(kind, &["edge", "edges", "col", "clq", "mat", "sp"]) {
        return Err(InputError::new(format!("a {} problem is not a plain graph", quote(kind))));
    }
    let order = count(n)?;
    limits::check_shape(order, order)?;
    Ok((order, count(m)?))
}

#[cfg(test)]
mod tests {
    use crate::input::tests::{refused, shown};

    #[test]
    fn reads_edges_and_arcs() {
        assert_eq!(
            shown("c a path\np edge 3 2\nn 1 7\ne 1 2\ne 3 2 .5"),
            "0 1 0; 1 0 1/2; 0 1/2 0"
        );
        assert_eq!(shown("p sp 2 1\na 1 2 5"), "0 5; 0 0");
        for declared in [1, 2] {
            assert_eq!(shown(format!("p col 2 {declared}\ne 1 2\ne 2 1")), "0 1; 1 0");
        }
    }

    #[test]
    fn refuses_damage() {
        refused("p edge 3 2\ne 1 2", "calls for 2 edges");
        refused("p edge 3 1\ne 1 4", "line 2: index 4");
        refused("p cnf 3 1\n1 2 0", "not a plain graph");
        refused("p edge 3 2\ne 1 2\na 1 3", "mixes");
    }
}
