//! JSON: an array of rows, alone or in an object, or a graph as nodes and links. Numbers are read
//! from their text, never through a float.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::Context;
use super::dense::{self, Row};
use super::error::{InputError, Result, quote};
use super::graph::{self, Vertices};
use super::limits;
use super::number::Notation;
use super::sparse::{Entries, index};
use super::text::{content, line_at, line_of, offset_of};
use crate::problem::ExactMatrix;

type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn is_valid(text: &str) -> bool {
    serde_json::from_str::<&RawValue>(text).is_ok()
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    let root: &RawValue = serde_json::from_str(content(text))
        .map_err(|error| InputError::new(format!("the JSON is malformed: {error}")))?;
    let document = Document(text);
    if !root.get().starts_with('{') {
        return document.rows(root);
    }
    let object: Object = document.expect(root, "an object")?;
    if let Some(matrix) = object.get("matrix") {
        return document.rows(matrix);
    }
    if let Some(links) = object.get("links").or(object.get("edges")) {
        return document.graph(&object, links, context);
    }
    let mut tables = object.iter().filter(|(_, value)| is_nested_array(value));
    match (tables.next(), tables.next()) {
        (Some((key, rows)), None) => {
            context.note(format!("the matrix is the member {}", quote(key)));
            document.rows(rows)
        }
        (Some((first, _)), Some((second, _))) => Err(InputError::new(format!(
            "both {} and {} could be the matrix; name one `matrix`",
            quote(first),
            quote(second)
        ))),
        _ => Err(InputError::new("the object holds no array of rows, and no `links` or `edges`")),
    }
}

fn is_nested_array(value: &RawValue) -> bool {
    value.get().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('['))
}

/// The text of a number, which may be in a string.
fn number(value: &RawValue) -> &str {
    value.get().trim_matches('"')
}

/// A string without its escapes, or the text of any other value.
fn name(value: &RawValue) -> Cow<'_, str> {
    serde_json::from_str::<String>(value.get()).map_or(value.get().into(), Cow::Owned)
}

#[derive(Clone, Copy)]
struct Document<'a>(&'a str);

impl<'a> Document<'a> {
    fn fail(self, value: &RawValue, cause: impl std::fmt::Display) -> InputError {
        InputError::on_line(line_of(self.0, value.get()), cause)
    }

    fn expect<T: Deserialize<'a>>(self, value: &'a RawValue, wanted: &str) -> Result<T> {
        serde_json::from_str(value.get())
            .map_err(|_| self.fail(value, format!("expected {wanted}, not {}", quote(value.get()))))
    }

    /// The items of an array. `check` judges their number before they take any memory.
    fn items(
        self,
        array: &'a RawValue,
        check: impl Fn(usize) -> Result<()>,
    ) -> Result<Vec<&'a RawValue>> {
        let counted: Vec<serde::de::IgnoredAny> = self.expect(array, "an array")?;
        check(counted.len())?;
        self.expect(array, "an array")
    }

    fn rows(self, array: &'a RawValue) -> Result<ExactMatrix> {
        let sources = self.items(array, |rows| limits::check_table(rows, 0))?;
        let mut rows = Vec::new();
        let (mut line, mut counted) = (1, 0);
        for source in sources {
            let start = offset_of(self.0, source.get());
            line += line_at(&self.0[counted..], start - counted) - 1;
            counted = start;
            let cells = self.items(source, |columns| limits::check_table(0, columns))?;
            // Some writers escape the bar of a fraction.
            let cell = |value: &'a RawValue| {
                if value.get().contains('\\') { name(value) } else { number(value).into() }
            };
            rows.push(Row { line, cells: cells.into_iter().map(cell).collect() });
        }
        dense::matrix(&rows, Notation::POINT)
    }

    /// The vertices by `id`, or else by `name`, and whether a link may give a position instead.
    fn nodes(self, nodes: &'a RawValue) -> Result<(Vertices<'a>, bool)> {
        let mut vertices = Vertices::default();
        let mut positional = true;
        for (at, node) in self.items(nodes, |n| limits::check_shape(n, n))?.into_iter().enumerate()
        {
            let fields: Option<Object> = serde_json::from_str(node.get()).ok();
            let id = fields.as_ref().map_or(Some(node), |fields| fields.get("id").copied());
            positional &= id.is_none();
            let id = id.or_else(|| fields?.get("name").copied());
            let key = id.map_or_else(|| at.to_string().into(), name);
            if vertices.number(key)? != at {
                return Err(
                    self.fail(node, format!("the node {} repeats a name", quote(node.get())))
                );
            }
        }
        Ok((vertices, positional))
    }

    /// The two ends of a link, and its weight if it has one.
    fn link(self, link: &'a RawValue) -> Result<([&'a RawValue; 2], Option<&'a RawValue>)> {
        const WANTED: &str =
            "a link with a `source` and a `target`, or `[u, v]` or `[u, v, weight]`";
        let found = if link.get().starts_with('[') {
            match self.items(link, limits::check_entries)?[..] {
                [u, v] => Some(([u, v], None)),
                [u, v, weight] => Some(([u, v], Some(weight))),
                _ => None,
            }
        } else {
            let fields: Object = self.expect(link, WANTED)?;
            let either = |key, other| fields.get(key).or(fields.get(other)).copied();
            let ends = either("source", "from").zip(either("target", "to"));
            ends.map(|(u, v)| ([u, v], either("weight", "value")))
        };
        found.ok_or_else(|| self.fail(link, format!("expected {WANTED}")))
    }

    fn graph(
        self,
        object: &Object<'a>,
        links: &'a RawValue,
        context: &mut Context,
    ) -> Result<ExactMatrix> {
        let nodes = object.get("nodes").or(object.get("vertices"));
        let (mut vertices, positional) =
            nodes.map(|nodes| self.nodes(nodes)).transpose()?.unwrap_or_default();
        let mut edges = Entries::new(self.0);
        let mut weighted = 0;
        for link in self.items(links, limits::check_entries)? {
            let ([u, v], weight) = self.link(link)?;
            let mut vertex = |end: &'a RawValue| {
                let found = match nodes {
                    None => vertices.number(name(end)),
                    Some(_) if positional && !end.get().starts_with('"') => {
                        index(end.get(), 0, vertices.len())
                    }
                    Some(_) => vertices.find(&name(end)).ok_or_else(|| {
                        InputError::new(format!("{} is not among the nodes", quote(end.get())))
                    }),
                };
                found.map_err(|error| self.fail(end, error))
            };
            edges.push((vertex(u)?, vertex(v)?), weight.map_or("1", number), link.get())?;
            weighted += usize::from(weight.is_some());
        }
        if weighted < edges.len() {
            let count = edges.len() - weighted;
            context
                .note(format!("links with no `weight` or `value` ({count}) were given weight 1"));
        }
        if nodes.is_none() {
            context.note("with no `nodes`, the vertices are those that the links name");
        }
        let directed = object.get("directed").map(|flag| self.expect(flag, "true or false"));
        graph::adjacency(edges, vertices.len(), directed.transpose()?.unwrap_or(false), context)
    }
}

#[cfg(test)]
mod tests {
    use crate::input::tests::{refused, shown};

    #[test]
    fn numbers_keep_every_digit() {
        assert_eq!(
            shown(r#"[[0.1, 18446744073709551617], ["1\/3", true]]"#),
            "1/10 18446744073709551617; 1/3 1"
        );
        assert_eq!(shown("[[1e400]]").len(), 401);
    }

    #[test]
    fn finds_the_matrix_in_an_object() {
        assert_eq!(shown(r#"{"witness": [[9]], "matrix": [["2"]]}"#), "2");
        assert_eq!(shown(r#"{"columns": ["a"], "index": [0], "data": [[2]]}"#), "2");
        refused(r#"{"a": [[1]], "b": [[2]]}"#, "both `a` and `b`");
    }

    #[test]
    fn links_give_positions_or_names() {
        for graph in [
            r#"{"nodes": [{"name": "a"}, {}, {}], "links": [{"source": 0, "target": 2, "value": 3}]}"#,
            r#"{"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "edges": [{"source": 2, "target": 1, "weight": 3}]}"#,
            r#"{"nodes": ["x", "y", "z"], "edges": [["z", "x", 3]]}"#,
        ] {
            assert_eq!(shown(graph), "0 0 3; 0 0 0; 3 0 0");
        }
        assert_eq!(shown(r#"{"directed": true, "edges": [[1, 2]]}"#), "0 1; 0 0");
    }

    #[test]
    fn names_the_place() {
        refused("[[1, 2],\n [3, null]]", "line 2, row 2, column 2: `null` marks a missing value");
        refused("{\"nodes\": [1],\n\"edges\": [[1, 2]]}", "line 2: `2` is not among the nodes");
        refused("{\"matrix\": [[1]", "malformed");
    }
}
