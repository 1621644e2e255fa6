//! The input times its scaling factors, in intervals, and the refinement of those factors.

use std::f64::consts::LN_2;

use malachite::Rational;
use malachite::base::num::arithmetic::traits::RoundToMultipleOfPowerOf2;
use malachite::base::rounding_modes::RoundingMode;
use rayon::prelude::*;

use super::descent::Descent;
use crate::arith::{Enclosure, Matrix, Wide, sum_of};
use crate::expansion::Model;
use crate::problem::ExactMatrix;

/// The matrix `X`. Each factor is a mantissa near 1 times a power of two. The powers go into the
/// entries before those are rounded, so an input of any range fits.
pub(super) struct Scaled<T> {
    model: Model,
    entries: Matrix<T>,
    exponents: Vec<i64>,
    mantissas: Vec<Rational>,
    enclosed_mantissas: Vec<T>,
    bits: u32,
}

impl<T: Enclosure> Scaled<T> {
    pub fn new(model: Model, matrix: &ExactMatrix, point: &[f64], bits: u32) -> Self {
        let exponents: Vec<i64> = point.iter().map(|z| (z / LN_2).round() as i64).collect();
        let mantissa = |(z, &k): (&f64, &i64)| exactly((z - k as f64 * LN_2).exp());
        let first_column = model.dimension() - model.order;
        let entries = Matrix::par_from_fn(model.order, model.order, |i, j| {
            let (entry, exponent) = (&matrix[(i, j)], exponents[i] + exponents[first_column + j]);
            if *entry == 0 || (i == j && !model.is_bipartite()) {
                T::integer(0, bits)
            } else if exponent.abs() < 200 {
                T::rational(entry, bits).scaled(exponent)
            } else {
                T::rational(&(entry << exponent), bits)
            }
        });
        let mantissas = point.iter().zip(&exponents).map(mantissa).collect();
        let mut scaled =
            Self { model, entries, exponents, mantissas, enclosed_mantissas: Vec::new(), bits };
        scaled.enclose_mantissas();
        scaled
    }

    fn enclose_mantissas(&mut self) {
        self.enclosed_mantissas =
            self.mantissas.iter().map(|r| T::rational(r, self.bits)).collect();
    }

    pub fn factors(&self) -> Vec<Rational> {
        self.mantissas.iter().zip(&self.exponents).map(|(r, &k)| r << k).collect()
    }

    /// An entry of the `order` by `order` block.
    pub fn entry(&self, i: usize, j: usize) -> T {
        let first_column = self.model.dimension() - self.model.order;
        let (i, j) = if self.model.is_bipartite() { (i, j) } else { (i.min(j), i.max(j)) };
        self.entries[(i, j)].clone()
            * &self.enclosed_mantissas[i]
            * &self.enclosed_mantissas[first_column + j]
    }

    /// The sum of `term(entry)` along each row of the dilation.
    fn row_sums(&self, term: impl Fn(T) -> T + Sync) -> Vec<T> {
        let order = self.model.order;
        let row_sum = |u: usize| {
            sum_of(order, self.bits, |v| {
                term(if u < order { self.entry(u, v) } else { self.entry(v, u - order) })
            })
        };
        (0..self.model.dimension()).into_par_iter().with_min_len(16).map(row_sum).collect()
    }

    pub fn gradient(&self) -> Vec<T> {
        self.row_sums(|x| x).into_iter().map(|sum| sum - T::integer(1, self.bits)).collect()
    }

    pub fn largest_row_norm(&self) -> Wide {
        self.row_sums(|x| x.square())
            .iter()
            .map(|sum| sum.to_wide().magnitude())
            .fold(Wide::ZERO, Wide::max)
            .sqrt()
    }

    /// Corrects the factors until the gradient is lost in its own rounding, and returns the gradient.
    pub fn refine(&mut self, descent: &Descent) -> Vec<T> {
        let mut gradient = self.gradient();
        for _ in 0..2 + self.bits / 30 {
            let centres: Vec<Wide> =
                gradient.iter().map(|g| T::from_point(&g.split().0, self.bits).to_wide()).collect();
            let size = centres.iter().map(|g| g.magnitude()).fold(Wide::ZERO, Wide::max);
            let noise = gradient.iter().map(|g| g.split().1).fold(Wide::ZERO, Wide::max);
            if !(noise.is_below(size) && size.is_below(Wide::ONE.scaled(-8))) {
                break;
            }
            let exponent = (size.ln_estimate() / LN_2) as i64;
            let step = descent.correction(
                &centres.iter().map(|g| g.scaled(-exponent).estimate()).collect::<Vec<_>>(),
            );
            for (mantissa, step) in self.mantissas.iter_mut().zip(step) {
                // Clamped, so that the factor stays positive whatever the step.
                let moved =
                    &*mantissa + &*mantissa * (exactly(step.clamp(-64.0, 64.0)) << exponent);
                let last_place = 1 - i64::from(self.bits.max(53));
                *mantissa =
                    moved.round_to_multiple_of_power_of_2(last_place, RoundingMode::Nearest).0;
            }
            self.enclose_mantissas();
            gradient = self.gradient();
        }
        gradient
    }
}

/// A proposal that is not a number is dropped.
fn exactly(value: f64) -> Rational {
    Rational::try_from(value).unwrap_or_default()
}
