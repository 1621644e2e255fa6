//! Matrices as a midpoint and a radius in the Frobenius norm (`proofs/resolvent-series.md`, part 1).

use rayon::prelude::*;

use super::{Enclosure, Interval, Matrix, Wide, sum_of};

/// Holds a true matrix `A` with `|A - mid|_F <= radius` and spectral norm at most `norm`.
#[derive(Clone, Debug)]
pub(crate) struct Ball<T: Enclosure> {
    pub mid: Matrix<T::Point>,
    pub radius: Wide,
    pub norm: Wide,
    pub bits: u32,
}

/// Holds `scalar * I + rest`, of spectral norm at most `norm`. Keeping the identity apart keeps it
/// out of the rounding errors, which grow with the Frobenius norm.
#[derive(Clone, Debug)]
pub(crate) struct Shifted<T: Enclosure> {
    pub scalar: Option<T>,
    pub rest: Ball<T>,
    pub norm: Wide,
}

impl<T: Enclosure> Ball<T> {
    /// The ball around the given enclosures of the entries.
    pub fn enclosing(order: usize, bits: u32, entry: impl Fn(usize, usize) -> T + Sync) -> Self {
        let split_row = |i| {
            let mut squares = Wide::ZERO;
            let mut midpoint = |j| {
                let (point, radius) = entry(i, j).split();
                squares += radius.square();
                point
            };
            ((0..order).map(&mut midpoint).collect::<Vec<_>>(), squares)
        };
        let (rows, squares): (Vec<_>, Vec<_>) = (0..order).into_par_iter().map(split_row).unzip();
        let mid = Matrix::from_vec(order, order, rows.into_iter().flatten().collect());
        let radius = squares.into_iter().sum::<Wide>().upper().sqrt().upper();
        Self { norm: (T::frobenius(&mid) + radius).upper(), mid, radius, bits }
    }

    pub fn order(&self) -> usize {
        self.mid.rows()
    }

    /// An entry of the midpoint.
    #[inline]
    pub fn centre(&self, i: usize, j: usize) -> T {
        T::from_point(&self.mid[(i, j)], self.bits)
    }

    /// An upper bound on the Frobenius norm.
    pub fn frobenius(&self) -> Wide {
        (T::frobenius(&self.mid) + self.radius).upper()
    }

    /// A ball that holds the midpoint.
    pub fn midpoint_in_doubles(&self) -> Ball<Interval> {
        Ball::enclosing(self.order(), 53, |i, j| self.centre(i, j).to_wide().to_interval())
    }

    pub fn transposed(&self) -> Self {
        Self { mid: self.mid.transposed(), ..*self }
    }

    /// `x * self + y * other`.
    pub fn combined(&self, x: &T, other: &Self, y: &T) -> Self {
        let (mid, rounding) = T::combination(x, &self.mid, y, &other.mid, self.bits);
        let (x, y) = (x.to_wide().magnitude(), y.to_wide().magnitude());
        let radius = (x * self.radius + y * other.radius + rounding).upper();
        Self { mid, radius, norm: (x * self.norm + y * other.norm).upper(), bits: self.bits }
    }

    pub fn multiple(&self, x: &T) -> Self {
        self.combined(x, self, &T::integer(0, self.bits))
    }

    pub fn product(&self, other: &Self) -> Self {
        let (mid, rounding) = T::product(&self.mid, &other.mid, self.bits);
        let radius = (self.spread(other.radius, other.norm) + rounding).upper();
        Self { mid, radius, norm: (self.norm * other.norm).upper(), bits: self.bits }
    }

    /// The product, where the true one is symmetric.
    pub fn symmetric_product(&self, other: &Self) -> Self {
        self.mirrored_product(None, other, other.norm)
    }

    /// The product of a symmetric ball with a symmetric matrix that commutes with it.
    pub fn times_shifted(&self, other: &Shifted<T>) -> Self {
        self.mirrored_product(other.scalar.as_ref(), &other.rest, other.norm)
    }

    /// `self * (scalar * I + rest)` from one triangle, which costs a factor `sqrt 2` in the radius.
    fn mirrored_product(&self, scalar: Option<&T>, rest: &Self, norm: Wide) -> Self {
        let (mut mid, mut rounding) = T::symmetric_product(&self.mid, &rest.mid, self.bits);
        if let Some(scalar) = scalar {
            let (sum, more) =
                T::combination(&T::integer(1, self.bits), &mid, scalar, &self.mid, self.bits);
            (mid, rounding) = (sum, rounding + more);
        }
        let radius = (self.spread(rest.radius, norm) + rounding) * Wide::from(2_i64).sqrt();
        Self { mid, radius: radius.upper(), norm: (self.norm * norm).upper(), bits: self.bits }
    }

    /// `|AC - A'C'|_F <= |A| s + |C| r + r s`, for a right factor of this radius `s` and norm.
    fn spread(&self, radius: Wide, norm: Wide) -> Wide {
        self.norm * radius + norm * self.radius + self.radius * radius
    }

    pub fn trace(&self) -> T {
        let sum = sum_of(self.order(), self.bits, |i| self.centre(i, i));
        sum.widened(Wide::from(self.order()).sqrt() * self.radius)
    }

    /// The sum of the products of corresponding entries.
    pub fn inner(&self, other: &Self) -> T {
        let spread = self.frobenius() * other.radius + other.frobenius() * self.radius;
        T::inner(&self.mid, &other.mid, self.bits).widened(spread)
    }
}

impl<T: Enclosure> Shifted<T> {
    /// The product of two powers of one symmetric matrix (`proofs/resolvent-series.md`, part 2).
    pub fn times(&self, other: &Self) -> Self {
        let mut rest = self.rest.times_shifted(other);
        if let Some(scalar) = &self.scalar {
            rest = rest.combined(&T::integer(1, rest.bits), &other.rest, scalar);
        }
        self.with_rest(other, rest)
    }

    /// As [`Self::times`], without the factor `sqrt 2`, which would pile up along a long chain.
    pub fn times_unmirrored(&self, other: &Self) -> Self {
        let one = T::integer(1, self.rest.bits);
        let exact = |ball: &Ball<T>| Ball { radius: Wide::ZERO, ..ball.clone() };
        let (left, right) = (exact(&self.rest), exact(&other.rest));
        let mut rest = left.product(&right);
        if let (Some(x), Some(y)) = (&self.scalar, &other.scalar) {
            rest = rest.combined(&one, &left.combined(y, &right, x), &one);
        }
        let (r, s) = (self.rest.radius, other.rest.radius);
        rest.radius = (rest.radius + self.norm * s + other.norm * r + r * s).upper();
        self.with_rest(other, rest)
    }

    fn with_rest(&self, other: &Self, mut rest: Ball<T>) -> Self {
        let scalar = self.scalar.clone().zip(other.scalar.as_ref()).map(|(x, y)| x * y);
        let norm = (self.norm * other.norm).upper();
        rest.norm =
            (norm + scalar.as_ref().map_or(Wide::ZERO, |x| x.to_wide().magnitude())).upper();
        Self { scalar, rest, norm }
    }
}
