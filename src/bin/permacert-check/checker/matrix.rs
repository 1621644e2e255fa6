//! Square matrices known to within a Frobenius distance (proofs/resolvent-series.md, part 1).

use super::ball::Ball;
use super::big::{Big, operation_cost};
use super::storage::{Rows, Storage};
use super::threads;
use super::wide::{ONE, Wide, ZERO, largest};

pub type Entry<S> = Ball<<S as Storage>::Kind>;

#[derive(Clone)]
pub struct Matrix<S: Storage> {
    pub storage: S,
    pub points: Rows<S::Point>,
    /// Bounds the Frobenius distance from the points to the true matrix.
    pub error: Wide,
    /// Bounds the Frobenius norm of the points.
    pub size: Wide,
    /// Bounds the spectral norm of the true matrix.
    pub norm: Wide,
}

/// The matrix `shift · I + rest`, whose spectral norm is at most `norm`.
#[derive(Clone)]
pub struct Shifted<S: Storage> {
    pub shift: Big,
    pub rest: Matrix<S>,
    pub norm: Wide,
}

impl<S: Storage> Matrix<S> {
    pub fn from_fn(storage: S, n: usize, entry: impl Fn(usize, usize) -> Entry<S> + Sync) -> Self {
        let rows = threads::map(n, Self::pass_cost(storage, n), |i| {
            let mut squares = ZERO;
            let round = |j| {
                let (point, error) = storage.round(&entry(i, j));
                squares = squares + error * error;
                point
            };
            ((0..n).map(round).collect(), squares)
        });
        let (points, squares): (_, Vec<_>) = rows.into_iter().unzip();
        Self::new(storage, points, Wide::total(&squares).root(2))
    }

    pub fn new(storage: S, points: Rows<S::Point>, error: Wide) -> Self {
        let n = points.len();
        let squares = threads::map(n, Self::pass_cost(storage, n), |i| {
            let entries = points[i].iter().map(|point| storage.ball(point).wide());
            entries.fold(ZERO, |sum, entry| sum + entry * entry)
        });
        let size = Wide::total(&squares).root(2);
        // No bound on a rounding error covers a point that has overflowed.
        let error = if size.is_defined() { error } else { Wide::undefined() };
        Self { storage, points, error, size, norm: size + error }
    }

    fn pass_cost(storage: S, n: usize) -> f64 {
        (n * n) as f64 * 5.0 * operation_cost(storage.bits())
    }

    pub fn order(&self) -> usize {
        self.points.len()
    }

    #[inline]
    pub fn point(&self, i: usize, j: usize) -> Entry<S> {
        self.storage.ball(&self.points[i][j])
    }

    pub fn largest_point(&self) -> Wide {
        let n = self.order();
        let row = |i| largest((0..n).map(|j| self.point(i, j).wide().size()));
        largest(threads::map(n, Self::pass_cost(self.storage, n), row))
    }

    /// Moves the true matrix by up to `distance`.
    pub fn widen(self, distance: Wide) -> Self {
        Self { error: self.error + distance, norm: self.norm + distance, ..self }
    }

    /// Records another bound on the spectral norm.
    pub fn with_norm(self, norm: Wide) -> Self {
        Self { norm: self.norm.min(norm), ..self }
    }

    pub fn transpose(&self) -> Self {
        let column = |j| self.points.iter().map(|row| S::Point::clone(&row[j])).collect();
        Self { points: (0..self.order()).map(column).collect(), ..*self }
    }

    /// `Σ factor · matrix`, over one term or more.
    pub fn combine(terms: &[(&Big, &Self)]) -> Self {
        let (first, count) = (terms[0].1, terms.len());
        let factors: Vec<_> = terms.iter().map(|term| first.storage.narrow(term.0)).collect();
        let term = |t: usize, i, j| &factors[t] * terms[t].1.point(i, j);
        let entry = |i, j| (1..count).fold(term(0, i, j), |sum, t| sum + term(t, i, j));
        let bound = |of: fn(&Self) -> Wide| {
            Wide::sum(0..count, &|t| terms[t].0.wide().size() * of(terms[t].1))
        };
        let sum = Self::from_fn(first.storage, first.order(), entry);
        sum.widen(bound(|term| term.error)).with_norm(bound(|term| term.norm))
    }

    /// `ACᵀ`, with the error `αs + γr + rs` and that of rounding. If the caller knows that the true
    /// product is `symmetric`, one triangle is mirrored, which multiplies the error by `√2`.
    pub fn times_transpose(&self, other: &Self, symmetric: bool) -> Self {
        let (n, storage) = (self.order(), self.storage);
        let points = storage.product(&self.points, &other.points, symmetric);
        let error = (self.norm + self.error) * other.error
            + other.norm * self.error
            + storage.product_error(n, self.size * other.size);
        let mirroring = if symmetric { Wide::of(2).root(2) } else { ONE };
        Self::new(storage, points, error * mirroring).with_norm(self.norm * other.norm)
    }

    /// `AN` for a symmetric `N`. The error of `A` passes through `N` as a whole.
    pub fn times(&self, other: &Shifted<S>, symmetric: bool) -> Self {
        if other.shift.wide().0.is_zero() {
            return self.times_transpose(&other.rest, symmetric);
        }
        let points = Self { error: ZERO, norm: self.norm + self.error, ..self.clone() };
        let product = points.times_transpose(&other.rest, false);
        let sum = Self::combine(&[(&other.shift, &points), (&Big::of(1), &product)]);
        sum.widen(self.error * other.norm).with_norm(self.norm * other.norm)
    }

    /// `tr ACᵀ`, by Cauchy-Schwarz for the errors.
    pub fn inner(&self, other: &Self) -> Entry<S> {
        let n = self.order();
        let row = |i| Ball::sum(0..n, &|j| self.point(i, j) * other.point(i, j));
        let error = self.error * (other.size + other.error) + self.size * other.error;
        Ball::total(&threads::map(n, Self::pass_cost(self.storage, n), row)).widen(error)
    }
}
