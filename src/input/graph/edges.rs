//! Edge lists: two vertex names a line and perhaps a weight, under an optional header.

use std::borrow::Cow;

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

/// Which fields name the two ends of an edge, as `source` and `target` do.
pub(in crate::input) fn ends(header: &[&str]) -> Option<[usize; 2]> {
    let find = |name| header.iter().position(|field| field.eq_ignore_ascii_case(name));
    ENDS.iter().find_map(|[u, v]| Some([find(u)?, find(v)?]))
}

/// The number of a line near the top that names the ends by whole words.
pub(in crate::input) fn named_header(text: &str) -> Option<usize> {
    const SEARCHED_LINES: usize = 5;
    let is_header = |line: &str| {
        let fields = fields(line);
        // A title such as `Flows from A to B` is no header.
        let is_prose = !line.contains(['\t', ';', ',']) && fields.len() > 3;
        !is_prose
            && !line.contains(['{', '['])
            && ends(&fields).is_some_and(|[u, v]| fields[u].len() > 1 && u.abs_diff(v) == 1)
    };
    content_lines(text).take(SEARCHED_LINES).find(|(_, line)| is_header(line)).map(|(line, _)| line)
}

/// Which fields hold what.
struct Columns {
    ends: [usize; 2],
    weight: Option<usize>,
    /// Gephi's `Type`, which is `Directed` or `Undirected`.
    kind: Option<usize>,
    count: usize,
}

impl Columns {
    const PLAIN: Self = Self { ends: [0, 1], weight: Some(2), kind: None, count: 3 };

    fn named(line: usize, header: &[&str], context: &mut Context) -> Self {
        let ends = ends(header).unwrap_or([0, 1]);
        let mut others = (0..header.len()).filter(|k| !ends.contains(k));
        let find = |names: &[&str]| others.clone().find(|&k| is_one_of(header[k], names));
        let kind = find(&["type"]);
        // A lone further column holds the weights whatever its name, unless it comes first, as an index does.
        let weight = find(&WEIGHTS)
            .or_else(|| others.next().filter(|&k| k == 2 && header.len() == 3 && kind.is_none()));
        let weights = weight.map_or("every weight is 1".into(), |k| {
            format!("the weights are those under {}", quote(header[k]))
        });
        context.note(format!("line {line} was read as a header; {weights}"));
        Self { ends, weight, kind, count: header.len() }
    }
}

pub(in crate::input) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    let lines = content_lines(text).map(|(line, source)| (line, source, fields(source)));
    let mut lines = lines.filter(|(.., fields)| !fields.is_empty()).peekable();
    let named = named_header(text);
    while let Some((line, ..)) = lines.next_if(|(line, ..)| Some(*line) < named) {
        context.note(format!("line {line} was skipped as a title"));
    }
    let second = lines.clone().nth(1).map(|(.., fields)| fields).unwrap_or_default();
    let header = lines.next_if(|(.., first)| named.is_some() || heads(first, &second));
    let columns =
        header.map_or(Columns::PLAIN, |(line, _, header)| Columns::named(line, &header, context));
    let mut vertices = Vertices::default();
    let mut edges = Entries::new(text);
    let (mut arcs, mut lone, mut weighted) = (0, 0, None);
    for (line, source, fields) in lines {
        let cell = |k: Option<usize>| fields.get(k?).copied();
        let mut vertex = |name| vertices.number(Cow::Borrowed(name)).on_line(line);
        let fail = |cause| Err(InputError::on_line(line, cause));
        let ends = match columns.ends.map(|k| cell(Some(k)).filter(|name| !name.is_empty())) {
            [Some(u), Some(v)] if fields.len() <= columns.count => (vertex(u)?, vertex(v)?),
            [Some(u), None] if fields.len() == 1 && !u.contains(' ') => {
                vertex(u)?;
                lone += 1;
                continue;
            }
            _ => return fail("expected two vertices, and perhaps a weight"),
        };
        let value = cell(columns.weight).map(weight);
        if *weighted.get_or_insert(value.is_some()) != value.is_some() {
            return fail("some edges have a weight and some have none");
        }
        if source.contains(';') && value.is_some_and(|value| value.contains(',')) {
            edges.notation = Notation::COMMA;
        }
        edges.push(ends, value.unwrap_or("1"), source)?;
        arcs += usize::from(cell(columns.kind).is_some_and(|kind| is_one_of(kind, &["directed"])));
    }
    if edges.len() == 0 {
        return Err(InputError::new("the input holds no edges"));
    }
    if arcs != 0 && arcs != edges.len() {
        return Err(InputError::new("the file mixes directed and undirected edges"));
    }
    if lone > 0 {
        context.note(format!("lines with one name ({lone}) were read as vertices"));
    }
    if edges.notation == Notation::COMMA {
        context.note("the commas were read as decimal commas");
    }
    vertices.note_gaps(context);
    super::adjacency(edges, vertices.len(), arcs > 0, context)
}

/// Whether `first` is a header with unknown or one-letter names: only words, above some number.
fn heads(first: &[&str], second: &[&str]) -> bool {
    let is_word = |field: &&str| Notation::POINT.misspelling(field) == Some(Fault::Malformed);
    let words =
        first.len() >= 2 && first.iter().all(|field| is_word(field) && !field.starts_with('{'));
    words && second.len() >= 2 && !second.iter().all(is_word)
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
        assert_eq!(shown("Roads\nweight;from;to\n2,0;a;b\n1;b;c"), PATH);
        assert_eq!(shown(",source,target,weight\n0,a,b,2\n1,b,c,1"), PATH);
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
