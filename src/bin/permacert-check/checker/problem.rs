//! The matrix of a certificate, and what is counted on it.

use super::json::Json;
use super::number::{Exact, Numeral};
use super::threads;
use super::verdict::{Result, malformed, require};

pub const MAX_ORDER: usize = 10_000;

/// The work of making an entry that is not in the file.
const PLAIN_ENTRY: f64 = 200.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Model {
    Permanent,
    Hafnian,
    Ising,
}

/// The entries of `matrix`, as four-byte places in the text of the certificate.
pub struct Table<'a> {
    text: &'a str,
    places: Vec<Vec<u32>>,
    pub cost: Cost,
}

/// The work of reading an entry.
#[derive(Clone, Copy)]
pub struct Cost {
    pub mean: f64,
    pub worst: f64,
}

impl<'a> Table<'a> {
    /// `matrix` must be a part of `text`.
    pub fn read(text: &'a str, matrix: Json<'a>) -> Result<Self> {
        let (mut total, mut worst) = (0.0, PLAIN_ENTRY);
        let mut place = |entry: Json| {
            let numeral = entry.numeral()?;
            (total, worst) = (total + numeral.cost(), worst.max(numeral.cost()));
            let place = numeral.text.as_ptr().addr() - text.as_ptr().addr();
            u32::try_from(place).or(malformed("the file is larger than 4 GiB"))
        };
        let places = matrix.list(0..=MAX_ORDER, |row| row.list(0..=MAX_ORDER, &mut place))?;
        let mean =
            PLAIN_ENTRY.max(total / places.iter().map(Vec::len).sum::<usize>().max(1) as f64);
        match places.iter().position(|row| row.len() != places[0].len()) {
            Some(row) => malformed(format!("rows 0 and {row} of `matrix` differ in length")),
            None => Ok(Self { text, places, cost: Cost { mean, worst } }),
        }
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.places.len(), self.places.first().map_or(0, Vec::len))
    }

    pub fn text(&self, i: usize, j: usize) -> &'a str {
        self.text[self.places[i][j] as usize..].split('"').next().unwrap_or_default()
    }

    pub fn value(&self, i: usize, j: usize) -> Exact {
        Numeral::parse(self.text(i, j)).expect("every entry has been read once").value()
    }

    pub fn require_symmetric(&self) -> Result<()> {
        let (rows, columns) = self.shape();
        require(rows == columns, "matrix", "it is not square")?;
        let differ =
            |i, j| self.text(i, j) != self.text(j, i) && self.value(i, j) != self.value(j, i);
        let fault = (0..rows).find_map(|i| Some((i, (0..i).find(|&j| differ(i, j))?)));
        fault
            .map_or(Ok(()), |at| require(false, "matrix", format!("it is not symmetric at {at:?}")))
    }
}

/// A model on a matrix, which is symmetric unless the model is a permanent.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub model: Model,
    pub rows: usize,
    pub columns: usize,
    pub entries: &'a (dyn Fn(usize, usize) -> Exact + Sync),
    pub cost: Cost,
}

impl Problem<'_> {
    /// The entry, with zeros on the diagonal unless this is a permanent.
    pub fn entry(&self, i: usize, j: usize) -> Exact {
        match self.model {
            Model::Permanent => (self.entries)(i, j),
            _ if i == j => Exact::int(0),
            _ => (self.entries)(i.min(j), i.max(j)),
        }
    }

    /// The `n` of proofs/setting.md: for a permanent, the rows and then the columns.
    pub fn vertices(&self) -> usize {
        self.rows + if self.model == Model::Permanent { self.columns } else { 0 }
    }

    /// Whether a vertex is on the longer side of a rectangular permanent.
    pub fn is_optional(&self, vertex: usize) -> bool {
        if vertex < self.rows { self.rows > self.columns } else { self.columns > self.rows }
    }

    /// A list of vertices, which may repeat.
    pub fn read_vertices(&self, list: Json) -> Result<Vec<usize>> {
        let n = self.vertices();
        list.list(0..=n, |vertex| vertex.integer(0..=n.saturating_sub(1)))
    }

    /// A list of all vertices, each once.
    pub fn read_order(&self, list: Json) -> Result<Vec<usize>> {
        let order = self.read_vertices(list)?;
        self.require_each_once(order.iter().copied(), "order").map(|()| order)
    }

    pub fn require_each_once(
        &self,
        list: impl Iterator<Item = usize>,
        step: &'static str,
    ) -> Result<()> {
        let mut sorted: Vec<_> = list.collect();
        sorted.sort_unstable();
        require(sorted.into_iter().eq(0..self.vertices()), step, "it must hold every vertex once")
    }

    /// The work of reading every entry.
    pub fn pass_cost(&self) -> f64 {
        (self.rows * self.columns) as f64 * self.cost.mean
    }

    /// The cost in a square part, which may hold all the dear entries, with `more` work on each.
    pub fn part_cost(&self, order: usize, more: f64) -> Cost {
        let mean = self.cost.worst.min(self.pass_cost() / (order * order).max(1) as f64);
        Cost { mean: mean + more, worst: self.cost.worst + more }
    }

    pub fn has_negative_entry(&self) -> bool {
        let row = |i| (0..self.columns).any(|j| self.entry(i, j).is_negative());
        threads::map(self.rows, self.pass_cost(), row).contains(&true)
    }

    pub fn require_square(&self, least_order: usize) -> Result<()> {
        let fits = self.rows == self.columns && self.rows >= least_order;
        require(fits, "matrix", format!("it must be square, of order {least_order} or more"))
    }
}
