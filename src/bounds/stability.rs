//! How far the formula on the rounded matrix is from that on the exact one (`proofs/stability.md`).

use super::Retained;
use crate::arith::{Enclosure, Wide};
use crate::expansion::Model;

/// The three sources of perturbation: as distances going in, and as errors coming out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Perturbation {
    pub scaling: Wide,
    pub input: Wide,
    pub rounding: Wide,
}

impl Perturbation {
    pub const ZERO: Self = Self { scaling: Wide::ZERO, input: Wide::ZERO, rounding: Wide::ZERO };

    pub fn add_multiple(&mut self, weight: Wide, other: Self) {
        self.scaling += weight * other.scaling;
        self.input += weight * other.input;
        self.rounding += weight * other.rounding;
    }
}

/// The perturbation at one node.
pub(crate) struct Sensitivity {
    model: Model,
    distances: Perturbation,
    /// `lambda` for each unit of distance between the matrices.
    of_determinant: Wide,
    /// The change of an entry of `K` for each unit of that distance.
    of_entries: Wide,
}

impl Sensitivity {
    /// `scaling` and `input` add up to the Frobenius distance `delta`; `rounding` is `delta_r`.
    pub fn new(model: Model, norm: Wide, x: Wide, distances: Perturbation) -> Self {
        let gap = if (x * norm).is_below(Wide::ONE) { Wide::ONE - x * norm } else { Wide::UNKNOWN };
        let of_determinant = x * Wide::from(model.dimension()).sqrt() / gap.scaled(1);
        Self { model, distances, of_determinant, of_entries: x / gap.square() }
    }

    fn distance(&self) -> Wide {
        self.distances.scaling + self.distances.input
    }

    /// Encloses `delta_K`, which bounds the error of each entry of the computed `K`. Both ends
    /// matter: a slope may be measured by dividing by it.
    pub fn entry_error(&self) -> Wide {
        self.distances.rounding + self.of_entries * self.distance()
    }

    /// `Lambda`: bounds the change of the retained sum for each unit of `delta_K`.
    pub fn slope(&self, retained: &Retained, largest_entry: Wide) -> Wide {
        retained.closed(self.model, (largest_entry + self.entry_error()).upper()).slope
    }

    /// `|Z_R - Pi' S| <= Pi' e^lambda (lambda |S| + Lambda delta_K)`, split by source.
    pub fn errors(&self, determinant_factor: Wide, sum: Wide, slope: Wide) -> Perturbation {
        let front = determinant_factor.magnitude() * (self.of_determinant * self.distance()).exp();
        let per_distance =
            front * (self.of_determinant * sum.magnitude() + slope * self.of_entries);
        Perturbation {
            scaling: per_distance * self.distances.scaling,
            input: per_distance * self.distances.input,
            rounding: front * slope * self.distances.rounding,
        }
    }
}
