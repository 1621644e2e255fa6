//! Schoolbook linear algebra over rationals, power series and very narrow intervals.

use std::ops::{Add, Div, Mul, Sub};

use malachite::Rational;

use crate::arith::{Ball, Enclosure, Matrix, Multi};
use crate::problem::ExactMatrix;

pub(crate) trait Field:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn of(value: &Rational) -> Self;

    fn whole(value: i64) -> Self {
        Self::of(&value.into())
    }

    fn total(terms: impl IntoIterator<Item = Self>) -> Self {
        terms.into_iter().fold(Self::whole(0), Add::add)
    }

    fn to_the(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::whole(1), |power, _| power * self.clone())
    }
}

pub(crate) trait Analytic: Field {
    fn exponential(&self) -> Self;
    fn logarithm(&self) -> Self;

    fn inverse_root(&self) -> Self {
        (self.logarithm() / Self::whole(-2)).exponential()
    }
}

impl Field for Rational {
    fn of(value: &Rational) -> Self {
        value.clone()
    }
}

/// With far more bits than any result under test.
impl Field for Multi {
    fn of(value: &Rational) -> Self {
        Self::rational(value, 400)
    }
}

impl Analytic for Multi {
    fn exponential(&self) -> Self {
        self.exp()
    }

    fn logarithm(&self) -> Self {
        self.ln()
    }
}

pub(crate) fn identity<F: Field>(order: usize) -> Matrix<F> {
    Matrix::from_fn(order, order, |i, j| F::whole((i == j).into()))
}

/// `x a + y b`.
pub(crate) fn combine<F: Field>(x: &F, a: &Matrix<F>, y: &F, b: &Matrix<F>) -> Matrix<F> {
    let entry = |at| x.clone() * a[at].clone() + y.clone() * b[at].clone();
    Matrix::from_fn(a.rows(), a.columns(), |i, j| entry((i, j)))
}

pub(crate) fn product<F: Field>(a: &Matrix<F>, b: &Matrix<F>) -> Matrix<F> {
    Matrix::from_fn(a.rows(), b.columns(), |i, j| {
        F::total((0..a.columns()).map(|k| a[(i, k)].clone() * b[(k, j)].clone()))
    })
}

/// The inverse and the determinant of `I + y a`, whose leading minors must be invertible.
pub(super) fn invert_shifted<F: Field>(y: &F, a: &Matrix<F>) -> (Matrix<F>, F) {
    let (order, one) = (a.rows(), F::whole(1));
    let (mut swept, mut determinant) = (combine(&one, &identity(order), y, a), one.clone());
    for k in 0..order {
        let inverse = one.clone() / swept[(k, k)].clone();
        determinant = determinant * swept[(k, k)].clone();
        swept = Matrix::from_fn(order, order, |i, j| {
            let (down, across) = (swept[(i, k)].clone(), swept[(k, j)].clone() * inverse.clone());
            match (i == k, j == k) {
                (true, true) => inverse.clone(),
                (true, false) => across,
                (false, true) => F::whole(0) - down * inverse.clone(),
                (false, false) => swept[(i, j)].clone() - down * across,
            }
        });
    }
    (swept, determinant)
}

/// The square of the Frobenius distance from the midpoint of a ball to a matrix.
pub(crate) fn squared_distance<T: Enclosure>(ball: &Ball<T>, truth: &ExactMatrix) -> Rational {
    let gap = |i, j| super::upper(&ball.centre(i, j)) - &truth[(i, j)];
    let gaps = Matrix::from_fn(truth.rows(), truth.columns(), gap);
    gaps.entries().iter().map(|gap| gap * gap).sum()
}
