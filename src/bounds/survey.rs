//! Everything that the bounds need to know about the matrix `B` of `proofs/setting.md`.

use std::sync::{Mutex, PoisonError};

use super::entries::Entries;
use super::series::{Series, power_sums};
use crate::arith::{Ball, Enclosure, Interval, Wide, eigenvalues, singular_values};
use crate::expansion::Model;

/// The spectrum of `N = aI + B`.
#[derive(Clone)]
pub(crate) struct Spectrum {
    pub model: Model,
    pub shift: Wide,
    /// Enclosures of the eigenvalues; for a permanent, upper bounds on the singular values of `D`.
    pub values: Vec<Wide>,
}

pub(crate) struct Survey {
    pub spectrum: Spectrum,
    /// `rho`: bounds the norm of `N`, and `a`.
    pub norm: Wide,
    pub(super) entries: Entries,
    /// The longest list of [`Spectrum::half_traces`] asked for so far: planning asks many times.
    half_traces: Mutex<Vec<Wide>>,
}

impl Spectrum {
    /// Holds for every `B` whose block lies in the ball, without a shift.
    pub fn of(model: Model, block: &Ball<Interval>) -> Option<Self> {
        let values =
            if model.is_bipartite() { singular_values(block) } else { eigenvalues(block) }?;
        values.iter().all(|value| value.is_known()).then_some(Self {
            model,
            shift: Wide::ZERO,
            values,
        })
    }

    /// Makes it hold for every matrix within this distance, too.
    pub fn widen(&mut self, distance: Wide) {
        let bipartite = self.model.is_bipartite();
        for value in &mut self.values {
            *value = if bipartite { (*value + distance).upper() } else { value.widened(distance) };
        }
    }

    /// From the spectrum of the couplings `J`, that of `aI + (1 - a)J`.
    pub fn shifted(&self, shift: Wide) -> Self {
        let values = self.values.iter().map(|&value| shift + (Wide::ONE - shift) * value).collect();
        Self { model: self.model, shift, values }
    }

    pub fn sizes(&self) -> Vec<Wide> {
        self.values.iter().map(|value| value.magnitude()).collect()
    }

    pub fn norm(&self) -> Wide {
        self.sizes().into_iter().fold(self.shift.magnitude(), Wide::max)
    }

    /// A lower bound on the eigenvalues.
    pub fn least(&self) -> Wide {
        if self.model.is_bipartite() {
            return -self.norm();
        }
        self.values.iter().map(|value| value.lower()).reduce(Wide::min).unwrap_or(Wide::UNKNOWN)
    }

    /// An upper bound on the eigenvalues.
    pub fn greatest(&self) -> Wide {
        self.values.iter().map(|value| value.upper()).reduce(Wide::max).unwrap_or(Wide::UNKNOWN)
    }

    /// `Theta_k / 2 >= |tr N^k - n a^k| / 2`, for `k` up to `degree`.
    pub(super) fn half_traces(&self, degree: usize) -> Vec<Wide> {
        let count = Wide::from(self.values.len());
        let half_trace = |(k, sum): (usize, Wide)| match (k, self.model.is_bipartite()) {
            (0 | 1, _) => Wide::ZERO,
            (_, true) => {
                if k % 2 == 0 {
                    sum.upper()
                } else {
                    Wide::ZERO
                }
            }
            (_, false) => (sum - count * self.shift.powi(k as u64)).magnitude().scaled(-1),
        };
        power_sums(&self.values, degree).into_iter().enumerate().map(half_trace).collect()
    }

    /// Bounds `(sum_j |nu_j|^k + n a^k) / 2`.
    pub(super) fn half_absolute_trace(&self, k: usize) -> Wide {
        let sum: Wide = self
            .sizes()
            .iter()
            .chain(self.values.iter().map(|_| &self.shift))
            .map(|x| x.powi(k as u64))
            .sum();
        if self.model.is_bipartite() { sum } else { sum.scaled(-1) }
    }

    /// The determinant factor at 1, roughly: the size of `Q`.
    pub fn estimate_of_value(&self) -> f64 {
        let shift = self.shift.estimate();
        let ln_factor = |value: &Wide| match (self.model.reference, value.estimate()) {
            (None, nu) => (1.0 - nu) / (1.0 - shift),
            (Some(_), sigma) if self.model.is_bipartite() => 1.0 - sigma * sigma,
            (Some(_), nu) => 1.0 + nu,
        };
        (-0.5 * self.values.iter().map(|value| ln_factor(value).ln()).sum::<f64>()).exp()
    }
}

impl Survey {
    /// `block` holds that of `B`, and `powers` of it are computed. The spectrum's norm is below 1.
    pub fn new(spectrum: Spectrum, block: Ball<Interval>, powers: usize) -> Self {
        let entries = Entries::measure(&spectrum, block, powers);
        Self { norm: spectrum.norm(), spectrum, entries, half_traces: Mutex::default() }
    }

    pub fn model(&self) -> Model {
        self.spectrum.model
    }

    pub fn powers(&self) -> usize {
        self.entries.powers()
    }

    pub(super) fn half_traces(&self, degree: usize) -> Vec<Wide> {
        let mut known = self.half_traces.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() <= degree {
            *known = self.spectrum.half_traces(degree);
        }
        known[..=degree].to_vec()
    }

    /// `Delta`.
    pub(super) fn determinant_majorant(&self, degree: usize) -> Series {
        Series::from_power_sums(&self.half_traces(degree))
    }

    /// `u(x)`: bounds every entry of `K(x)`. Unknown unless `x rho < 1`.
    pub fn largest_entry(&self, x: Wide) -> Wide {
        self.entries.largest_at(x)
    }
}
