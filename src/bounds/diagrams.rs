//! Weighted counts of Wick diagrams, which do not depend on the matrix (`proofs/majorant.md`).

use super::series::{factorials, pairings};
use crate::arith::{Enclosure, Wide};
use crate::expansion::Model;

/// Coefficients by total degree `D`, then by the number `j` of marked loops: of `y^(D-2j) lambda^j`.
#[derive(Clone)]
struct Graded(Vec<Vec<Wide>>);

/// The powers of one side's vertex polynomial `A`.
struct Layers {
    /// `A^s / s!` for `s < R`.
    exactly: Vec<Graded>,
    /// The sum of those over `s >= r`, for `r <= R`.
    at_least: Vec<Graded>,
}

/// The weights of `(d - c)^j b^i c^(e-j-i)`, at `[j][i][e - j - i]`.
#[derive(Clone)]
pub(super) struct Detailed(pub Vec<Vec<Vec<Wide>>>);

/// The weights of `u^e`, by `e`.
pub(super) struct Coarse {
    pub omitted: Vec<Wide>,
    pub retained: Vec<Wide>,
}

impl Graded {
    /// `F_cap` times the indices on a side, for vertices that weigh `sizes` by their degree.
    fn vertex(model: Model, sizes: Vec<Wide>, cap: usize) -> Self {
        let factorials = factorials(sizes.len());
        let of_degree = |(degree, size): (usize, Wide)| {
            let weight = if degree <= cap { size * Wide::from(model.order) } else { Wide::ZERO };
            (0..=degree / 2)
                .map(|j| weight * partial_pairings(degree, 2 * j, &factorials))
                .collect()
        };
        Self(sizes.into_iter().enumerate().map(of_degree).collect())
    }

    /// A vertex on either side, with no loop marked.
    fn coarse_vertex(model: Model, sizes: Vec<Wide>) -> Self {
        Self(sizes.into_iter().map(|size| vec![size * Wide::from(model.dimension())]).collect())
    }

    fn zero_like(&self) -> Self {
        Self(self.0.iter().map(|row| vec![Wide::ZERO; row.len()]).collect())
    }

    fn terms(&self) -> Vec<(usize, usize, Wide)> {
        let rows = self.0.iter().enumerate();
        let all = rows
            .flat_map(|(degree, row)| row.iter().enumerate().map(move |(j, &x)| (degree, j, x)));
        all.filter(|term| !term.2.is_zero()).collect()
    }

    /// The part of degree `k` of the series whose derivative is `A' * self`.
    fn integrated(&self, k: usize, derivative: &[(usize, usize, Wide)]) -> Vec<Wide> {
        let mut row = vec![Wide::ZERO; self.0[k].len()];
        for &(degree, loops, x) in derivative.iter().take_while(|term| term.0 <= k) {
            for (sum, &y) in
                row[loops..].iter_mut().zip(&self.0[k - degree]).filter(|(_, y)| !y.is_zero())
            {
                *sum += x * y;
            }
        }
        row.into_iter().map(|sum| if sum.is_zero() { sum } else { sum / Wide::from(k) }).collect()
    }
}

impl Layers {
    /// `k [k]H_r = sum_j j [j]A [k-j]H_(r-1)`, in which nothing cancels.
    fn new(vertex: &Graded, cutoff: usize) -> Self {
        let derivative: Vec<_> =
            vertex.terms().into_iter().map(|(d, j, x)| (d, j, x * Wide::from(d))).collect();
        let mut one = vertex.zero_like();
        one.0[0][0] = Wide::ONE;
        let mut exponential = one.clone();
        for k in 1..vertex.0.len() {
            exponential.0[k] = exponential.integrated(k, &derivative);
        }
        let next = |previous: &Graded| {
            Some(Graded((0..vertex.0.len()).map(|k| previous.integrated(k, &derivative)).collect()))
        };
        Self {
            exactly: std::iter::successors(Some(one), next).take(cutoff).collect(),
            at_least: std::iter::successors(Some(exponential), next).take(cutoff + 1).collect(),
        }
    }
}

impl Coarse {
    /// `(2e-1)!! [z^2e] sum_s (n f(z))^s / s!`, over `s >= R` and over `s < R`.
    pub fn new(model: Model, cutoff: usize, edges: usize) -> Self {
        let vertex = Graded::coarse_vertex(model, model.factor().coefficient_sizes(2 * edges));
        let (layers, factorials) = (Layers::new(&vertex, cutoff), factorials(2 * edges));
        let paired = |parts: &[Graded]| {
            let weight = |e: usize| {
                parts.iter().map(|part| part.0[2 * e][0]).sum::<Wide>()
                    * pairings(2 * e, &factorials)
            };
            (0..=edges).map(weight).collect()
        };
        Self { omitted: paired(&layers.at_least[cutoff..]), retained: paired(&layers.exactly) }
    }
}

impl Detailed {
    pub fn zero(edges: usize) -> Self {
        Self(
            (0..=edges)
                .map(|j| (0..=edges - j).map(|i| vec![Wide::ZERO; edges - j - i + 1]).collect())
                .collect(),
        )
    }

    /// The graphs on `cutoff` or more vertices, with at most `edges` edges and degrees at most `cap`.
    pub fn new(model: Model, cutoff: usize, edges: usize, cap: usize) -> Self {
        let vertex = Graded::vertex(model, model.factor().coefficient_sizes(2 * edges), cap);
        let Layers { exactly, at_least } = Layers::new(&vertex, cutoff);
        let mut sides = vec![(
            &at_least[cutoff],
            if model.is_bipartite() { &at_least[0] } else { &exactly[0] },
        )];
        if model.is_bipartite() {
            sides.extend((0..cutoff).map(|s| (&exactly[s], &at_least[cutoff - s])));
        }
        Self::paired(model, edges, &sides)
    }

    /// The diagrams of `proofs/diagram-majorant.md`, by their number of vertices.
    pub fn by_vertices(model: Model, edges: usize, cap: usize) -> Vec<Self> {
        let vertex = Graded::vertex(model, logarithm_sizes(model, 2 * edges), cap);
        let exactly =
            Layers::new(&vertex, 2 * edges / model.factor().vanishing_order() + 1).exactly;
        let with_vertices = |s: usize| {
            let columns = 0..=if model.is_bipartite() { s } else { 0 };
            Self::paired(
                model,
                edges,
                &columns.map(|t| (&exactly[s - t], &exactly[t])).collect::<Vec<_>>(),
            )
        };
        (0..exactly.len()).map(with_vertices).collect()
    }

    /// Pairs the free legs in a sum of products of a rows' polynomial and a columns'.
    fn paired(model: Model, edges: usize, sides: &[(&Graded, &Graded)]) -> Self {
        let (legs, factorials) = (2 * edges, factorials(2 * edges));

        // By marked loops, then by the free legs on each of the two sides.
        let by_legs = |left: usize| {
            let columns = |r: usize| if model.is_bipartite() { left - r + 1 } else { 1 };
            (0..=left).map(|r| vec![Wide::ZERO; columns(r)]).collect::<Vec<_>>()
        };
        let mut free: Vec<_> = (0..=edges).map(|j| by_legs(legs - 2 * j)).collect();
        for (left, right) in sides {
            let right = right.terms();
            for (degree, loops, x) in left.terms() {
                let fitting = right.iter().take_while(|term| degree + term.0 <= legs);
                for &(other, more, y) in fitting.filter(|term| (degree + term.0) % 2 == 0) {
                    free[loops + more][degree - 2 * loops][other - 2 * more] += x * y;
                }
            }
        }

        // `C(r, i) (r-i-1)!!`: the ways for one side to send `i` legs across and pair the rest.
        let sending: Vec<Vec<Wide>> = (0..=legs)
            .map(|r| (0..=r).map(|i| partial_pairings(r, r - i, &factorials)).collect())
            .collect();
        let mut table = Self::zero(edges);
        for (j, by_legs) in free.iter().enumerate() {
            for (r, row) in by_legs.iter().enumerate() {
                for (t, &weight) in row.iter().enumerate().filter(|(_, weight)| !weight.is_zero()) {
                    for i in (r % 2..=r.min(t)).step_by(2) {
                        table.0[j][i][(r + t) / 2 - i] +=
                            weight * sending[r][i] * sending[t][i] * factorials[i];
                    }
                }
            }
        }
        table
    }

    /// Adds the entries of `other`, each times the factor for its number of edges.
    pub fn add(&mut self, other: &Self, factor: impl Fn(usize) -> Wide) {
        for (j, (rows, others)) in self.0.iter_mut().zip(&other.0).enumerate() {
            for (i, (row, other)) in rows.iter_mut().zip(others).enumerate() {
                row.iter_mut()
                    .zip(other)
                    .enumerate()
                    .for_each(|(rest, (x, &y))| *x += factor(j + i + rest) * y);
            }
        }
    }
}

/// The ways to choose `paired` of the legs and to pair those.
fn partial_pairings(legs: usize, paired: usize, factorials: &[Wide]) -> Wide {
    factorials[legs] / (factorials[paired] * factorials[legs - paired])
        * pairings(paired, factorials)
}

/// The sizes of the Taylor coefficients of `ln g`.
fn logarithm_sizes(model: Model, degree: usize) -> Vec<Wide> {
    let terms = model.factor().cumulants(degree).into_iter().zip(factorials(degree)).enumerate();
    terms
        .map(
            |(d, (cumulant, factorial))| {
                if d < 3 { Wide::ZERO } else { cumulant.abs() / factorial }
            },
        )
        .collect()
}

/// The coefficients of `M_j`: the total weight of the diagrams of this order, by their edges.
pub(super) fn order_weights(model: Model, order: usize) -> Vec<Wide> {
    let edges = model.factor().most_edges(order);
    let exactly = Layers::new(
        &Graded::coarse_vertex(model, logarithm_sizes(model, 2 * edges)),
        edges - order + 1,
    )
    .exactly;
    let factorials = factorials(2 * edges);
    let weight = |e: usize| {
        if e < order {
            Wide::ZERO
        } else {
            exactly[e - order].0[2 * e][0] * pairings(2 * e, &factorials)
        }
    };
    (0..=edges).map(weight).collect()
}
