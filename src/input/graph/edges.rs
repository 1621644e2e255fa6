//! Edge lists: two vertex names a line and perhaps a weight, under an optional header.

use super::Vertices;
use crate::input::Context;
use crate::input::error::{InputError, OnLine, Result, quote};
use crate::input::number::{Fault, Notation};
use crate::input::sparse::Entries;
use crate::input::table::split;
use crate::input::text::{content_lines, is_one_of, without_comment};
use crate::problem::ExactMatrix;

const ENDS: [[&str; 2]; 8] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["node_1", "node_2"],
    ["vertex1", "vertex2"],
    ["u", "v"],
    ["i", "j"],
];
const WEIGHTS: [&str; 5] = ["weight", "value", "coupling", "w", "j"];

/// The fields of a line. NetworkX ends a line with a dictionary, which stays in one piece.
pub(in crate::input) fn fields(line: &str) -> Vec<&str> {
    const MOST: usize = 64;
    let line = without_comment(line).trim();
    let (line, data) =
        line.split_at(line.find('{').filter(|_| line.ends_with('}')).unwrap_or(line.len()));
    let separator = ['\t', ';', ','].into_iter().find(|&separator| line.contains(separator));
    let mut fields: Vec<_> = split(line, separator).take(MOST).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields.extend((!data.is_empty()).then_some(data));
    fields
}

/// Whether the fields name the two ends of an edge, as `source,target` does.
pub(in crate::input) fn is_header(fields: &[&str]) -> bool {
    matches!(fields, [u, v, ..] if ENDS.iter().any(|[x, y]| is_one_of(u, &[x]) && is_one_of(v, &[y])))
}

/// Which fields hold what.
struct Columns {
    weight: Option<usize>,
    /// Gephi's `Type`, which is `Directed` or `Undirected`.
    kind: Option<usize>,
    count: usize,
}

impl Columns {
    fn named(header: &[&str]) -> Self {
        let find = |names: &[&str]| (2..header.len()).find(|&k| is_one_of(header[k], names));
        let kind = find(&["type"]);
        let weight = find(&WEIGHTS).or((header.len() == 3 && kind.is_none()).then_some(2));
        Self { weight, kind, count: header.len() }
    }
}

pub(in crate::input) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    let lines = content_lines(text).map(|(line, source)| (line, source, fields(source)));
    let mut lines = lines.filter(|(.., fields)| !fields.is_empty()).peekable();
    let second = lines.clone().nth(1).map(|(.., fields)| fields).unwrap_or_default();
    let mut columns = Columns { weight: Some(2), kind: None, count: 3 };
    if let Some((line, _, header)) = lines.next_if(|(.., first)| heads(first, &second)) {
        columns = Columns::named(&header);
        let weights = columns.weight.map_or("every weight is 1".into(), |k| {
            format!("the weights are those under {}", quote(header[k]))
        });
        context.note(format!("line {line} was read as a header; {weights}"));
    }
    let mut vertices = Vertices::default();
    let mut edges = Entries::new(text);
    let (mut arcs, mut width) = (0, None);
    for (line, source, fields) in lines {
        let u = vertices.number(fields[0].into()).on_line(line)?;
        if fields.len() == 1 {
            if fields[0].contains(' ') {
                return Err(InputError::on_line(line, "expected two vertices"));
            }
            context.note(format!("line {line} was read as a vertex on its own"));
            continue;
        }
        let weighted = columns.weight.is_some_and(|k| k < fields.len());
        if fields.len() > columns.count || fields[..2].contains(&"") {
            return Err(InputError::on_line(line, "expected two vertices, and perhaps a weight"));
        }
        if *width.get_or_insert(weighted) != weighted {
            return Err(InputError::on_line(line, "some edges have a weight and some have none"));
        }
        let v = vertices.number(fields[1].into()).on_line(line)?;
        let cell = |k: Option<usize>| fields.get(k?).copied();
        edges.push((u, v), cell(columns.weight).map_or("1", weight), source)?;
        arcs += usize::from(cell(columns.kind).is_some_and(|kind| is_one_of(kind, &["directed"])));
    }
    if vertices.len() == 0 {
        return Err(InputError::new("the input holds no edges"));
    }
    if arcs != 0 && arcs != edges.len() {
        return Err(InputError::new("the file mixes directed and undirected edges"));
    }
    vertices.note_gaps(context);
    super::adjacency(edges, vertices.len(), arcs > 0, context)
}

/// Whether `first` is a header: it has known names, or only words above numbers.
fn heads(first: &[&str], second: &[&str]) -> bool {
    let is_word = |field: &&str| {
        !field.starts_with('{') && Notation::POINT.misspelling(field) == Some(Fault::Malformed)
    };
    let words = first.len() >= 2 && first.iter().all(is_word);
    // Without weights, `u v` above other letters is an edge.
    let known = is_header(first) && first[0].len() > 1;
    known || (words && second.len() >= 2 && !second.iter().all(is_word))
}

/// A number, or the `weight` in a dictionary such as `{'weight': 2}`.
fn weight(field: &str) -> &str {
    if !field.starts_with('{') {
        return field;
    }
    let after_key = field.split_once("'weight':").or_else(|| field.split_once("\"weight\":"));
    after_key.and_then(|(_, rest)| rest.split([',', '}']).next()).map_or("1", str::trim)
}

#[cfg(test)]
mod tests {
    use crate::input::Format;
    use crate::input::tests::{forced, refused, show, shown};

    const PATH: &str = "0 2 0; 2 0 1; 0 1 0";

    #[test]
    fn marked_lists_need_no_format() {
        assert_eq!(shown("0 1 {'weight': 2, 'colour': 3}\n1 2 {}"), PATH);
        assert_eq!(shown("source,target,weight\n\"Lee, A\",b,2\nb,c,1"), PATH);
        assert_eq!(shown("Source;Target;Type;Id;Weight\na;b;Directed;7;3"), "0 3; 0 0");
    }

    #[test]
    fn names_may_be_anything() {
        for text in ["x y 2\nz y 1", "10 20 2\n20 10 2\n20 30 1", "one two size\n0 1 2\n1 2 1"] {
            assert_eq!(show(&forced(text, Format::Edges).unwrap()), PATH, "{text}");
        }
        assert_eq!(show(&forced("a b\nc", Format::Edges).unwrap()), "0 1 0; 1 0 0; 0 0 0");
        assert!(forced("1 2\n5 6", Format::Edges).unwrap().notes[0].contains("gaps"));
    }

    #[test]
    fn refuses_what_has_two_readings() {
        refused("from,to\na,b\na,b", "line 3: `a,b` repeats");
        refused("from,to,w\na,b,1\nb,a,2", "disagrees");
        refused("from,to,w\na,b,1\nb,c", "line 3: some edges have a weight");
    }
}
