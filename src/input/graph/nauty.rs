//! graph6, digraph6 and sparse6, after Brendan McKay's `formats.txt`. Each character holds six bits,
//! as its code less 63.

use malachite::Rational;
use malachite::base::num::basic::traits::One;

use crate::input::error::{InputError, OnLine, Result, quote};
use crate::input::limits::{self, MAX_GRAPHS};
use crate::input::sparse::zeros;
use crate::input::text::content_lines;
use crate::input::{Context, Format, Loaded};
use crate::problem::ExactMatrix;

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Dense,
    Directed,
    Sparse,
}

struct Encoded<'a> {
    kind: Kind,
    order: usize,
    data: &'a [u8],
}

/// Whether the text is in one of these formats. A title such as `Flows` is also a valid graph, but
/// digits follow it.
pub(in crate::input) fn recognises(text: &str) -> bool {
    let mut lines = content_lines(text).map(|(_, line)| line.trim());
    let first = lines.next().unwrap_or_default();
    HEADERS.iter().any(|header| first.starts_with(header))
        || Encoded::parse(first).is_ok() && !lines.any(|line| line.contains(char::is_numeric))
}

pub(in crate::input) fn read(text: &str, context: &Context) -> Result<Vec<Loaded>> {
    let mut graphs = Vec::new();
    let mut entries = 0;
    for (line, source) in content_lines(text) {
        let source =
            HEADERS.iter().fold(source.trim(), |rest, header| rest.trim_start_matches(header));
        if source.is_empty() {
            continue;
        }
        let graph = Encoded::parse(source).on_line(line)?;
        entries += graph.order * graph.order;
        limits::check_entries(entries).on_line(line)?;
        if graphs.len() == MAX_GRAPHS {
            return Err(InputError::on_line(
                line,
                format!("more than the limit of {MAX_GRAPHS} graphs"),
            ));
        }
        graphs.push(graph);
    }
    if graphs.is_empty() {
        return Err(InputError::new("the input holds no graph"));
    }
    let load = |graph: &Encoded| {
        let format = if graph.kind == Kind::Sparse { Format::Sparse6 } else { Format::Graph6 };
        let mut loaded = context.loaded(graph.matrix(), format);
        loaded.notes.extend(super::meaning(graph.kind == Kind::Directed, context.quantity));
        loaded
    };
    Ok(graphs.iter().map(load).collect())
}

impl<'a> Encoded<'a> {
    fn parse(line: &'a str) -> Result<Self> {
        let (kind, body) = match line.as_bytes() {
            [b':', ..] => (Kind::Sparse, &line[1..]),
            [b'&', ..] => (Kind::Directed, &line[1..]),
            [b';', ..] => {
                return Err(InputError::new(
                    "incremental sparse6 is not supported; use `copyg -s`",
                ));
            }
            _ => (Kind::Dense, line),
        };
        if let Some(at) = body.find(|c| !('?'..='~').contains(&c)) {
            let cause =
                format!("{} starts with a character outside `?` to `~`", quote(&body[at..]));
            return Err(InputError::new(cause));
        }
        let (size, data) = match body.as_bytes() {
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
            [b'~', rest @ ..] => rest.split_at_checked(3),
            rest => rest.split_at_checked(1),
        }
        .ok_or_else(|| InputError::new("the line ends within the number of vertices"))?;
        let order = number(bits(size));
        limits::check_shape(order, order)?;
        let length = match kind {
            Kind::Dense => (order * order.saturating_sub(1) / 2).div_ceil(6),
            Kind::Directed => (order * order).div_ceil(6),
            Kind::Sparse => data.len(),
        };
        if data.len() != length {
            return Err(InputError::new(format!(
                "a graph of order {order} takes {length} characters of edges, but there are {}",
                data.len()
            )));
        }
        Ok(Self { kind, order, data })
    }

    fn matrix(&self) -> ExactMatrix {
        let n = self.order;
        let mut matrix = zeros(n, n);
        let mut join = |(i, j): (usize, usize)| {
            matrix[(i, j)] += Rational::ONE;
            if i != j && self.kind != Kind::Directed {
                matrix[(j, i)] += Rational::ONE;
            }
        };
        match self.kind {
            Kind::Dense => {
                self.marked((0..n).flat_map(|j| (0..j).map(move |i| (i, j)))).for_each(join)
            }
            Kind::Directed => self.marked((0..n * n).map(|at| (at / n, at % n))).for_each(join),
            Kind::Sparse => self.sparse_edges(&mut join),
        }
        matrix
    }

    fn marked<T>(&self, places: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        places.zip(bits(self.data)).filter_map(|(place, bit)| bit.then_some(place))
    }

    /// The data is pairs (b, x) of one bit and `width` bits; an incomplete last pair is padding.
    fn sparse_edges(&self, mut join: impl FnMut((usize, usize))) {
        let width = (usize::BITS - self.order.saturating_sub(1).leading_zeros()) as usize;
        let mut bits = bits(self.data);
        let mut v = 0;
        for _ in 0..6 * self.data.len() / (width + 1) {
            v += number(bits.by_ref().take(1));
            let x = number(bits.by_ref().take(width));
            if x > v {
                v = x;
            } else if v < self.order {
                join((x, v));
            }
        }
    }
}

fn bits(data: &[u8]) -> impl Iterator<Item = bool> {
    data.iter().flat_map(|byte| (0..6).rev().map(move |place| (byte - 63) >> place & 1 == 1))
}

fn number(bits: impl Iterator<Item = bool>) -> usize {
    bits.fold(0, |sum: usize, bit| sum.saturating_mul(2).saturating_add(bit.into()))
}

#[cfg(test)]
mod tests {
    use crate::input::tests::{forced, shown};
    use crate::input::{Format, read};

    /// The three examples are those of the specification.
    #[test]
    fn reads_the_published_examples() {
        assert_eq!(shown("DQc"), "0 0 1 0 1; 0 0 0 1 0; 1 0 0 0 0; 0 1 0 0 1; 1 0 0 1 0");
        assert_eq!(shown("&DI?AO?"), "0 0 1 0 1; 0 0 0 0 0; 0 0 0 0 0; 0 1 0 0 1; 0 0 0 0 0");
        assert_eq!(
            shown(">>sparse6<<:Fa@x^"),
            "0 1 1 0 0 0 0; 1 0 1 0 0 0 0; 1 1 0 0 0 0 0; 0 0 0 0 0 0 0; 0 0 0 0 0 0 0; \
             0 0 0 0 0 0 1; 0 0 0 0 0 1 0"
        );
    }

    #[test]
    fn parallel_edges_add_up() {
        assert_eq!(shown(":Ab"), "0 2; 2 0");
    }

    #[test]
    fn gives_each_graph_of_a_file() {
        let large = format!("~??~{}", "?".repeat(326));
        let graphs =
            read(format!(">>graph6<<?\nA_\n\n{large}\n").as_bytes(), None, None, None).unwrap();
        let orders: Vec<_> = graphs.iter().map(|graph| graph.matrix.rows()).collect();
        assert_eq!(orders, [0, 2, 63]);
    }

    #[test]
    fn refuses_short_and_oversized_input() {
        let many = ":~@??\n".repeat(2);
        for (text, cause) in [
            ("A_\nDQ", "line 2: a graph of order 5 takes 2"),
            ("~?", "ends within"),
            (":", "ends within"),
            ("D Q", "outside"),
            (":~~~~~~~~", "limit of order"),
            (&many, "entries in all"),
        ] {
            let error = forced(text, Format::Graph6).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
