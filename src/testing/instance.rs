//! Small models in the notation of `proofs/setting.md`, with exact entries.

use fastrand::Rng;
use malachite::Rational;

use super::algebra::invert_shifted;
use super::subsets::{sign, spin_mean};
use super::{Analytic, Field, ball, combine, fraction, identity, product, retained, wide};
use crate::arith::{Enclosure, Matrix, Wide, singular_values};
use crate::bounds::{Spectrum, Survey};
use crate::exact::recurrence::matching_numbers;
use crate::expansion::{Model, Reference};
use crate::problem::ExactMatrix;

#[derive(Clone)]
pub(crate) struct Instance {
    pub model: Model,
    /// `B`, or a permanent's `D`.
    pub block: ExactMatrix,
    pub shift: Rational,
}

pub(crate) fn random_symmetric(order: usize, mut entry: impl FnMut() -> Rational) -> ExactMatrix {
    let square = Matrix::from_fn(order, order, |_, _| entry());
    Matrix::from_fn(order, order, |i, j| square[(i.min(j), i.max(j))].clone())
}

impl Instance {
    pub fn new(reference: Option<Reference>, block: ExactMatrix) -> Self {
        Self { model: Model { order: block.rows(), reference }, block, shift: 0.into() }
    }

    /// The diagonal of `couplings` is dropped.
    pub fn ising(
        order: usize,
        shift: Rational,
        coupling: impl Fn(usize, usize) -> Rational,
    ) -> Self {
        let scale = Rational::from(1) - &shift;
        let entry = |i, j| if i == j { 0.into() } else { &scale * coupling(i, j) };
        Self { shift, ..Self::new(None, Matrix::from_fn(order, order, entry)) }
    }

    /// A matching model of norm about 0.7, as a sum of alternating cycles of length four.
    pub fn matching(reference: Reference, order: usize, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut sum = Matrix::from_fn(order, order, |_, _| 0_i64);
        for _ in 0..order {
            let mut indices: Vec<_> = (0..order).collect();
            rng.shuffle(&mut indices);
            let (rows, size) = ([indices[0], indices[1]], rng.i64(1..4));
            if reference == Reference::CompleteBipartite {
                rng.shuffle(&mut indices);
            }
            for (r, c) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let (i, j) = (rows[r], indices[order - 1 - c]);
                sum[(i, j)] += if r == c { size } else { -size };
                if reference == Reference::Complete {
                    sum[(j, i)] = sum[(i, j)];
                }
            }
        }
        let values = singular_values(&ball(&sum.map(|&x| x.into()), 53)).unwrap();
        let divisor = (values.into_iter().fold(Wide::ONE, Wide::max).estimate() / 0.7).ceil();
        Self::new(Some(reference), sum.map(|&x| fraction(x, divisor as i64)))
    }

    /// A permanent, a hafnian, an Ising model, and one with an eigenvalue below -1 and a shift.
    pub fn samples() -> [Self; 4] {
        let mut rng = Rng::with_seed(5);
        let noise = random_symmetric(5, || fraction(rng.i64(-4..=4), 16));
        [
            Self::matching(Reference::CompleteBipartite, 3, 1),
            Self::matching(Reference::Complete, 6, 2),
            Self::ising(5, 0.into(), |i, j| noise[(i, j)].clone()),
            Self::ising(5, fraction(1, 3), |i, j| (&noise[(i, j)] - Rational::from(1)) >> 2u32),
        ]
    }

    /// The symmetric matrix `B`.
    pub fn dilation(&self) -> ExactMatrix {
        let (order, n) = (self.model.order, self.model.dimension());
        Matrix::from_fn(n, n, |i, j| match (i < order, j < order) {
            _ if n == order => self.block[(i, j)].clone(),
            (true, false) => self.block[(i, j - order)].clone(),
            (false, true) => self.block[(j, i - order)].clone(),
            _ => 0.into(),
        })
    }

    /// `N`.
    pub fn base(&self) -> ExactMatrix {
        combine(&self.shift, &identity(self.model.dimension()), &1.into(), &self.dilation())
    }

    /// `K(x)`, and `Pi(x)^-2`.
    pub fn resolvent<F: Field>(&self, x: &F) -> (Matrix<F>, F) {
        let minus_y = F::whole(0) - sign::<F>(self.model.factor()) * x.clone();
        let (inverse, determinant) = invert_shifted(&minus_y, &self.base().map(F::of));
        let scalar = F::whole(1) + minus_y * F::of(&self.shift);
        let kernel = product(&self.dilation().map(|b| F::of(b) * x.clone()), &inverse);
        (kernel, determinant / scalar.to_the(self.model.dimension()))
    }

    /// `Z(x)`.
    pub fn whole<F: Analytic>(&self, x: &F) -> F {
        if self.model.reference.is_none() {
            let scale = x.clone() / (F::whole(1) - x.clone() * F::of(&self.shift));
            return spin_mean(&self.block.map(|b| F::of(b) * scale.clone()));
        }
        let numbers = matching_numbers(&self.dilation());
        F::total(numbers.iter().enumerate().map(|(k, m)| F::of(m) * x.to_the(k)))
    }

    /// `Z_R(x)` for each cutoff `R` from 0 to `last`.
    pub fn truncations<F: Analytic>(&self, x: &F, last: usize) -> Vec<F> {
        let (kernel, determinant) = self.resolvent(x);
        let sums = retained(self.model.factor(), &kernel, last);
        sums.into_iter().map(|sum| sum * determinant.inverse_root()).collect()
    }

    /// The spectrum of `B / (1 - a)`: of an Ising model's couplings.
    pub fn unshifted_spectrum(&self) -> Spectrum {
        let scale = Rational::from(1) - &self.shift;
        Spectrum::of(self.model, &ball(&self.block.map(|b| b / &scale), 53)).unwrap()
    }

    pub fn survey(&self, powers: usize) -> Survey {
        let spectrum = self.unshifted_spectrum().shifted(wide(&self.shift));
        assert!(spectrum.norm().is_below(Wide::ONE));
        Survey::new(spectrum, ball(&self.block, 53), powers)
    }
}
