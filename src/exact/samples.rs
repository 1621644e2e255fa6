//! Small seeded problems for the unit tests.

use fastrand::Rng;
use malachite::Rational;

use super::recurrence;
use crate::arith::{Enclosure, Multi};
use crate::problem::{ExactMatrix, Quantity};

pub(crate) fn reference(quantity: Quantity, matrix: &ExactMatrix) -> Rational {
    match quantity {
        Quantity::Permanent => recurrence::permanent(matrix),
        _ => recurrence::hafnian(matrix),
    }
}

/// Mirrors the upper triangle.
pub(crate) fn symmetric(matrix: &ExactMatrix) -> ExactMatrix {
    ExactMatrix::from_fn(matrix.rows(), matrix.rows(), |i, j| matrix[(i.min(j), i.max(j))].clone())
}

/// Signed fractions of so many bits, and zeros with the probability `1 - density`.
pub(crate) fn random(rng: &mut Rng, shape: (usize, usize), density: f64, bits: u32) -> ExactMatrix {
    ExactMatrix::from_fn(shape.0, shape.1, |_, _| {
        let size = if rng.f64() < density { rng.i64(1..=1 << bits) } else { 0 };
        Rational::from_signeds(if rng.u8(..4) == 0 { -size } else { size }, rng.i64(1..=2))
    })
}

/// Square and rectangular permanents, and hafnians, of every density.
pub(crate) fn sparse_problems(count: u64) -> impl Iterator<Item = (Quantity, ExactMatrix)> {
    (0..count).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let (order, other, density) = (rng.usize(..9), rng.usize(..9), 0.15 + 0.7 * rng.f64());
        match seed % 4 {
            0 => (Quantity::Permanent, random(&mut rng, (order, order), density, 1)),
            1 => (Quantity::Permanent, random(&mut rng, (order, other), density, 1)),
            _ => {
                let order = order / 2 * 2 + 4 + usize::from(other == 0);
                let matrix = random(&mut rng, (order, order), density * 0.7, 1);
                (Quantity::Hafnian, symmetric(&matrix))
            }
        }
    })
}

/// Asserts that `found` holds `truth`, and that its relative width is below `width`.
pub(crate) fn assert_holds_tightly(found: &impl Enclosure, truth: &Multi, width: f64) {
    let ((lower, upper), (least, most)) = (found.endpoints().unwrap(), truth.endpoints().unwrap());
    assert!(lower <= least && most <= upper, "{found:?} misses {truth:?}");
    assert!((upper - lower) / least < width, "{found:?} is wide");
}
