//! Symmetric matrices with a verified spectrum, and their resolvents.

use faer::linalg::solvers::Solve;

use super::findings::{largest, least};
use crate::arith::{Ball, Enclosure, Interval, Matrix, Wide, eigenvalues};

/// Every figure of it is unknown if its radius is.
pub(super) struct Symmetric {
    pub ball: Ball<Interval>,
    pub eigenvalues: Vec<Wide>,
}

impl Symmetric {
    pub fn new(ball: Ball<Interval>) -> Self {
        match ball.frobenius().is_below(Wide::ONE.scaled(400)).then(|| eigenvalues(&ball)).flatten()
        {
            Some(eigenvalues) => Self { ball, eigenvalues },
            None => Self::unknown(ball.order()),
        }
    }

    pub fn unknown(order: usize) -> Self {
        let mid = Matrix::from_fn(order, order, |_, _| 0.0);
        let ball = Ball { mid, radius: Wide::UNKNOWN, norm: Wide::UNKNOWN, bits: 53 };
        Self { ball, eigenvalues: vec![Wide::UNKNOWN; order] }
    }

    pub fn order(&self) -> Wide {
        Wide::from(self.ball.order())
    }

    pub fn entry(&self, i: usize, j: usize) -> Wide {
        Wide::point(self.ball.mid[(i, j)]).widened(self.ball.radius)
    }

    pub fn largest_entry(&self) -> Wide {
        let size = self.ball.mid.entries().iter().fold(0.0_f64, |most, x| most.max(x.abs()));
        Wide::point(size).widened(self.ball.radius).abs()
    }

    /// The values of a function on the spectrum.
    pub fn spectrum(&self, function: impl Fn(Wide) -> Wide) -> impl Iterator<Item = Wide> {
        self.eigenvalues.iter().copied().map(function)
    }

    pub fn norm(&self) -> Wide {
        largest(self.spectrum(|value| value.abs()))
    }

    /// `ln det(I + tM)`.
    pub fn log_determinant(&self, t: Wide) -> Wide {
        self.spectrum(|value| (t * value).log1p()).sum()
    }

    /// `K = sM (I + tM)^-1`, where `I + tM` is positive definite. For any `Y`, the error `K - Y` is
    /// `(I + tM)^-1` times the residual `sM - (I + tM) Y`.
    pub fn resolvent(&self, s: Wide, t: Wide) -> Self {
        let (n, gap) = (self.ball.order(), least(self.spectrum(|value| Wide::ONE + t * value)));
        let unknown = || Self::unknown(n);
        if !gap.is_positive() {
            return unknown();
        }
        let multiple = |factor: Wide, identity: f64| {
            let factor = factor.estimate();
            faer::Mat::from_fn(n, n, |i, j| {
                factor * self.ball.mid[(i, j)] + if i == j { identity } else { 0.0 }
            })
        };
        let solution = multiple(t, 1.0).partial_piv_lu().solve(multiple(s, 0.0));
        let guess = Ball::enclosing(n, 53, |i, j| Interval::point(solution[(i.max(j), i.min(j))]));
        let (one, matrix) = (Interval::ONE, &self.ball);
        let image = guess.combined(&one, &matrix.product(&guess), &t.to_interval());
        let residual = matrix.combined(&s.to_interval(), &image, &-one).frobenius();
        let eigenvalues: Vec<_> =
            self.spectrum(|value| s * value / (Wide::ONE + t * value)).collect();
        let radius = (guess.radius + residual / gap).upper();
        let ball = Ball { radius, norm: (guess.norm + radius).upper(), ..guess };
        if radius.is_known() { Self { ball, eigenvalues } } else { unknown() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For `M = [[0, 3], [3, 0]]`, `M (I + M/4)^-1 = (16/7) [[-9/4, 3], [3, -9/4]]`.
    #[test]
    fn a_resolvent_holds_its_exact_entries() {
        let matrix = Symmetric::new(Ball::enclosing(2, 53, |i, j| {
            Interval::integer(3 * i64::from(i != j), 53)
        }));
        let kernel = matrix.resolvent(Wide::ONE, Wide::point(0.25));
        for (j, sevenths) in [(0, -36_i64), (1, 48)] {
            let error = kernel.entry(0, j) - Wide::from(sevenths) / Wide::from(7_i64);
            assert!(!error.abs().is_positive() && error.magnitude().is_below(Wide::point(1e-12)));
        }
        assert!(!matrix.resolvent(Wide::ONE, Wide::ONE).largest_entry().is_known());
    }
}
