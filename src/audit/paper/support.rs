//! The support of a matching model: its degrees, codegrees, Laplacians and weights.

use malachite::{Integer, Rational};

use super::findings::{Hypothesis, whole};
use crate::arith::{Ball, Enclosure, Interval, Matrix, Wide, eigenvalues};
use crate::exact::recurrence::hafnian;
use crate::expansion::Model;
use crate::problem::ExactMatrix;

/// The largest orders for elimination in integers, and for the recurrence at every edge.
const LARGEST_ELIMINATED: usize = 200;
const LARGEST_SEARCHED: usize = 16;

pub(super) struct Support {
    /// The order of the input: `m` for a permanent.
    pub order: usize,
    /// The neighbours of each index. For a permanent, those of the rows and then of the columns.
    adjacent: Vec<Vec<bool>>,
    pub least_degree: usize,
    pub largest_degree: usize,
    /// The fewest common neighbours of two indices on one side.
    pub codegree: usize,
    /// The paper divides by the largest weight, after which `theta` is the least that is not zero.
    pub largest_weight: Rational,
    pub theta: Rational,
    pub nonnegative: Hypothesis,
}

impl Support {
    pub fn new(model: Model, matrix: &ExactMatrix) -> Self {
        let order = model.order;
        let weight = |u: usize, v: usize| {
            let entry = if u < order { &matrix[(u, v)] } else { &matrix[(v, u - order)] };
            (*entry != 0 && (u != v || model.is_bipartite())).then_some(entry)
        };
        let neighbours = |u| (0..order).map(|v| weight(u, v).is_some()).collect();
        let adjacent: Vec<Vec<bool>> = (0..model.dimension()).map(neighbours).collect();
        let common = |u: usize, v: usize| {
            adjacent[u].iter().zip(&adjacent[v]).map(|(&a, &b)| usize::from(a & b)).sum::<usize>()
        };
        let degrees: Vec<_> = (0..adjacent.len()).map(|u| common(u, u)).collect();
        let pairs = (0..adjacent.len()).flat_map(|u| (u - u % order..u).map(move |v| (u, v)));
        let weights = || (0..order * order).filter_map(|at| weight(at / order, at % order));
        let (least, largest) = (weights().min(), weights().max());
        let positive = least.zip(largest).filter(|(least, _)| **least > 0);
        Self {
            order,
            least_degree: degrees.iter().copied().min().unwrap_or(0),
            largest_degree: degrees.iter().copied().max().unwrap_or(0),
            codegree: pairs.map(|(u, v)| common(u, v)).min().unwrap_or(degrees[0]),
            largest_weight: largest.cloned().unwrap_or_default(),
            theta: positive.map(|(least, largest)| least / largest).unwrap_or_default(),
            nonnegative: Hypothesis::given(
                positive.is_some(),
                "an entry is negative, or all are zero",
            ),
            adjacent,
        }
    }

    pub fn has_edge(&self, i: usize, j: usize) -> bool {
        self.adjacent[i][j]
    }

    /// The least degree is `(1/2 + gamma)` times the order. The paper needs `gamma < 1/2`, so a
    /// full permanent counts as half an entry short.
    pub fn gamma(&self) -> Rational {
        let twice_degree = (2 * self.least_degree).min(2 * self.order - 1);
        Rational::from_signeds(twice_degree as i64 - self.order as i64, 2 * self.order as i64)
    }

    /// The hypothesis of Theorem 1.1.
    pub fn has_margin(&self) -> Hypothesis {
        let (degree, order) = (self.least_degree, self.order);
        let reason = format!("the least degree, {degree}, is not above half of {order}");
        self.nonnegative.clone().and(&Hypothesis::given(self.gamma() > 0, reason))
    }

    pub fn is_unweighted(&self) -> Hypothesis {
        self.nonnegative.clone().and(&Hypothesis::given(self.theta == 1, "the weights differ"))
    }

    /// A count as a fraction of the order.
    pub fn density(&self, count: usize) -> Rational {
        Rational::from_unsigneds(count, self.order)
    }

    /// An entry of `D + sign A`, for a graph.
    fn laplacian(&self, sign: i64, i: usize, j: usize) -> i64 {
        let degree = || self.adjacent[i].iter().filter(|&&edge| edge).count() as i64;
        if i == j { degree() } else { sign * i64::from(self.adjacent[i][j]) }
    }

    /// `lambda_2` of the Laplacian, and `lambda_min` of the signless one, for a graph.
    pub fn laplacian_gaps(&self) -> [Wide; 2] {
        [(-1, 1), (1, 0)].map(|(sign, rank)| {
            let entry = |i, j| Interval::integer(self.laplacian(sign, i, j), 53);
            ranked(eigenvalues(&Ball::enclosing(self.order, 53, entry)), rank).max(whole(0))
        })
    }

    /// Whether a gap of [`Self::laplacian_gaps`] is at least a positive `level`, in integers.
    pub fn gap_reaches(&self, signless: bool, level: i64) -> Option<bool> {
        // Adding `level J` lifts the Laplacian's constant vector out of the way.
        let (sign, lift) = if signless { (1, 0) } else { (-1, level) };
        let entry =
            |i, j| Integer::from(self.laplacian(sign, i, j) + lift - level * i64::from(i == j));
        (self.order <= LARGEST_ELIMINATED)
            .then(|| is_semidefinite(Matrix::from_fn(self.order, self.order, entry)))
    }

    /// Whether every edge of a graph lies in a perfect matching. `scaled` is the largest entry of
    /// its doubly stochastic scaling `X`, and `1 - lambda_2(X)`.
    pub fn edges_extend(&self, scaled: (Wide, Wide)) -> Hypothesis {
        let (n, (entry, gap)) = (self.order, scaled);
        // If more than 1 leaves every larger odd set, Edmonds' theorem makes `X` a mean of perfect
        // matchings. Each of the two terms is at most what leaves a set of this size.
        let leaves = |size: usize| {
            let sparse = Wide::from(size) * (Wide::ONE - Wide::from(size - 1) * entry);
            let expanding = gap * Wide::from(size * (n - size)) / Wide::from(n);
            Wide::ONE.is_below(sparse) || Wide::ONE.is_below(expanding)
        };
        if entry.is_known() && (3..=n / 2).step_by(2).all(leaves) {
            return Hypothesis::Met;
        }
        if n > LARGEST_SEARCHED {
            return Hypothesis::Undecided(
                "not every edge is shown to be in a perfect matching".into(),
            );
        }
        let extends = |(u, v): (usize, usize)| {
            let rest: Vec<_> = (0..n).filter(|&w| w != u && w != v).collect();
            let edge = |i: usize, j: usize| Rational::from(self.adjacent[rest[i]][rest[j]]);
            !self.adjacent[u][v] || hafnian(&ExactMatrix::from_fn(n - 2, n - 2, edge)) > 0
        };
        let mut pairs = (0..n).flat_map(|u| (0..u).map(move |v| (u, v)));
        Hypothesis::given(pairs.all(extends), "an edge is in no perfect matching")
    }
}

/// The value of this rank, from 0 for the least, among numbers with these enclosures.
fn ranked(values: Option<Vec<Wide>>, rank: usize) -> Wide {
    let end = |end: fn(Wide) -> Wide| {
        let mut ends: Vec<_> = values.iter().flatten().map(|&value| end(value)).collect();
        ends.sort_by_cached_key(|end| end.endpoints());
        ends.get(rank).copied().unwrap_or(Wide::UNKNOWN)
    };
    Wide::spanning(end(Wide::lower), end(Wide::upper))
}

/// Fraction-free elimination on the lower triangle. A zero pivot needs a zero column.
fn is_semidefinite(mut matrix: Matrix<Integer>) -> bool {
    let (order, mut previous) = (matrix.rows(), Integer::from(1));
    for k in 0..order {
        let pivot = matrix[(k, k)].clone();
        if pivot < 0 || pivot == 0 && (k..order).any(|i| matrix[(i, k)] != 0) {
            return false;
        }
        if pivot == 0 {
            continue;
        }
        for (i, j) in (k + 1..order).flat_map(|i| (k + 1..=i).map(move |j| (i, j))) {
            matrix[(i, j)] =
                (&pivot * &matrix[(i, j)] - &matrix[(i, k)] * &matrix[(j, k)]) / &previous;
        }
        previous = pivot;
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expansion::Reference;

    fn graph(order: usize, edge: impl Fn(usize, usize) -> bool) -> Support {
        let matrix =
            ExactMatrix::from_fn(order, order, |i, j| Rational::from(edge(i.min(j), i.max(j))));
        Support::new(Model { order, reference: Some(Reference::Complete) }, &matrix)
    }

    #[test]
    fn the_octahedron_has_its_known_figures() {
        let octahedron = graph(6, |i, j| i + 3 != j);
        assert_eq!((octahedron.least_degree, octahedron.codegree), (4, 2));
        for (signless, (gap, exact)) in
            [false, true].into_iter().zip(octahedron.laplacian_gaps().into_iter().zip([4, 2]))
        {
            assert!((gap - whole(exact)).magnitude().is_below(Wide::point(1e-9)));
            assert_eq!(octahedron.gap_reaches(signless, exact), Some(true));
            assert_eq!(octahedron.gap_reaches(signless, exact + 1), Some(false));
        }
    }

    #[test]
    fn the_middle_of_a_path_is_in_no_perfect_matching() {
        let unscaled = (Wide::UNKNOWN, Wide::UNKNOWN);
        assert!(matches!(
            graph(4, |i, j| i + 1 == j).edges_extend(unscaled),
            Hypothesis::NotMet(_)
        ));
        assert_eq!(graph(4, |i, j| (i + j) % 2 == 1).edges_extend(unscaled), Hypothesis::Met);
    }
}
