//! The whole method against the subset recurrence, on seeded inputs.

use fastrand::Rng;
use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use super::enclose;
use crate::arith::{Matrix, Multi};
use crate::exact::recurrence::{hafnian, matching_numbers, permanent};
use crate::expansion::Reference;
use crate::plan::{Finding, NotApplicable, Term};
use crate::problem::{ExactMatrix, Problem, Quantity};
use crate::testing::{Field, Instance, float, fraction, random_symmetric, upper};
use crate::{Arithmetic, Options};

struct Case {
    quantity: Quantity,
    matrix: ExactMatrix,
    /// Exact, or for an Ising model right to a hundred digits.
    value: Rational,
}

impl Case {
    fn new(quantity: Quantity, matrix: ExactMatrix) -> Self {
        let value = match quantity {
            Quantity::Permanent => permanent(&matrix),
            Quantity::Hafnian => hafnian(&matrix),
            Quantity::NearPerfect => matching_numbers(&matrix).pop().unwrap(),
            Quantity::Ising => {
                let mean = Instance::new(None, matrix.clone()).whole(&Multi::whole(1));
                upper(&mean) << matrix.rows()
            }
        };
        Self { quantity, matrix, value }
    }

    /// Asserts that any enclosure is true.
    fn enclosed(&self, options: &Options) -> Result<Finding, NotApplicable> {
        let (_, request) = options.resolve(&crate::Matrix::new(self.matrix.clone())).unwrap();
        let problem = Problem::new(self.quantity, &self.matrix).unwrap();
        let finding = enclose(problem.quantity, &problem.matrix, &request, &())?;
        let is_true = finding.lower <= self.value && self.value <= finding.upper;
        assert!(is_true, "{} of {:?}: {finding:?}", self.quantity, self.matrix);
        Ok(finding)
    }

    /// Half the width, relative to the value. Infinite for a refusal.
    fn radius(&self, options: &Options) -> f64 {
        self.enclosed(options).map_or(f64::INFINITY, |finding| {
            float(&((finding.upper - finding.lower) / (&self.value).abs())) / 2.0
        })
    }
}

fn assert_contained(quantity: Quantity, draw: impl Fn(&mut Rng) -> ExactMatrix) {
    assert_cases_contained(|rng| Case::new(quantity, draw(rng)));
}

/// Forces the expansion on drawn cases. Most enclosures must be narrow, or they would test nothing.
fn assert_cases_contained(draw: impl Fn(&mut Rng) -> Case) {
    let mut radii = Vec::new();
    for seed in 0..8 {
        let rng = &mut Rng::with_seed(seed);
        let case = draw(rng);
        let forced = |cutoff| Options::new().cutoff(cutoff);
        radii.push(case.radius(&forced(1 + seed as usize % 4).eps(1e-4)));
        // Few nodes and few bits, so that the other terms of the ledger lead.
        let starved = forced(rng.usize(1..4)).nodes(rng.usize(1..7)).eps(0.1);
        case.radius(&if rng.bool() { starved.precision(rng.u32(12..28)) } else { starved });
    }
    assert!(radii.iter().filter(|&&radius| radius < 0.1).count() >= 5, "{radii:?}");
}

/// A weight from 1 to 2, or with the chance `1 / rarity` a zero.
fn weight(rng: &mut Rng, rarity: u32) -> Rational {
    if rng.u32(..rarity) == 0 { 0.into() } else { fraction(rng.i64(6..=12), 6) }
}

/// Multiplies row and column `i` by a factor far outside the range of doubles.
fn badly_scaled(rng: &mut Rng, matrix: ExactMatrix) -> ExactMatrix {
    let order = matrix.rows();
    let factors: Vec<_> =
        (0..order).map(|_| fraction(rng.i64(1..9), 1) << rng.i64(-600..600)).collect();
    Matrix::from_fn(order, order, |i, j| &matrix[(i, j)] * &factors[i] * &factors[j])
}

/// `mean` times the sum of the all-ones matrix and a centred corner, whose least entry is `-reach`.
/// The recurrence counts the matchings in the corner, and the ones complete them.
fn equal_sums(rng: &mut Rng, quantity: Quantity, reach: Rational, mean: Rational) -> Case {
    let (reference, order, pairs) = match quantity {
        Quantity::Permanent => (Reference::CompleteBipartite, 24, 24),
        _ => (Reference::Complete, 32, 16),
    };
    let mut corner = Instance::matching(reference, 6, rng.u64(..));
    let scale = reach / corner.block.entries().iter().min().unwrap().abs();
    corner.block = corner.block.map(|b| b * &scale);
    let entry = |i: usize, j: usize| match i.max(j) {
        0..6 => &corner.block[(i, j)] * &mean + &mean,
        _ => mean.clone(),
    };
    let completions = |left: usize| -> Rational {
        (0..left).map(|i| Rational::from(i * order / pairs + 1)).product()
    };
    let numbers = matching_numbers(&corner.dilation()).into_iter().enumerate();
    let count: Rational = numbers.map(|(k, number)| number * completions(pairs - k)).sum();
    Case {
        quantity,
        matrix: Matrix::from_fn(order, order, entry),
        value: count * mean.to_the(pairs),
    }
}

#[test]
fn permanents_with_zeros_are_enclosed() {
    assert_contained(Quantity::Permanent, |rng| Matrix::from_fn(14, 14, |_, _| weight(rng, 25)));
}

#[test]
fn badly_scaled_permanents_are_enclosed() {
    assert_contained(Quantity::Permanent, |rng| {
        let matrix = Matrix::from_fn(9, 9, |_, _| weight(rng, u32::MAX));
        badly_scaled(rng, matrix)
    });
}

#[test]
fn doubly_stochastic_permanents_are_enclosed() {
    assert_cases_contained(|rng| equal_sums(rng, Quantity::Permanent, 1.into(), fraction(1, 24)));
}

#[test]
fn signed_matrices_with_equal_sums_are_enclosed() {
    for quantity in [Quantity::Permanent, Quantity::Hafnian] {
        assert_cases_contained(|rng| equal_sums(rng, quantity, fraction(6, 5), fraction(-5, 3)));
    }
}

#[test]
fn hafnians_are_enclosed_whatever_the_diagonal() {
    assert_contained(Quantity::Hafnian, |rng| {
        let mut matrix = random_symmetric(18, || weight(rng, 40));
        matrix[(3, 3)] = fraction(-1000, 1);
        matrix
    });
    assert_contained(Quantity::Hafnian, |rng| {
        let matrix = random_symmetric(12, || weight(rng, u32::MAX));
        badly_scaled(rng, matrix)
    });
}

#[test]
fn near_perfect_matchings_are_enclosed() {
    assert_contained(Quantity::NearPerfect, |rng| random_symmetric(15, || weight(rng, 80)));
}

#[test]
fn ising_models_with_a_diagonal_are_enclosed() {
    assert_contained(Quantity::Ising, |rng| random_symmetric(8, || fraction(rng.i64(-3..=4), 64)));
}

#[test]
fn ising_models_with_an_eigenvalue_below_minus_one_are_enclosed() {
    // Each row adds up to less than -1, and so does the quadratic form at the all-ones vector.
    assert_contained(Quantity::Ising, |rng| {
        random_symmetric(9, || fraction(rng.i64(-19..=-17), 128))
    });
}

/// One small input of each model, with the cutoff that leaves nothing out.
fn small_cases() -> [(Case, usize); 3] {
    let rng = &mut Rng::with_seed(1);
    let mut positive = || weight(rng, u32::MAX);
    [
        (Case::new(Quantity::Permanent, Matrix::from_fn(4, 4, |_, _| positive())), 9),
        (Case::new(Quantity::Hafnian, random_symmetric(8, &mut positive)), 9),
        (Case::new(Quantity::Ising, random_symmetric(6, || -positive() / Rational::from(5))), 7),
    ]
}

#[test]
fn a_cutoff_above_the_dimension_truncates_nothing() {
    for (case, cutoff) in small_cases() {
        for options in [Options::new(), Options::new().precision(30)] {
            let options = options.cutoff(cutoff).eps(0.01);
            let ledger = case.enclosed(&options).unwrap().ledger;
            assert!(ledger.contains(&(Term::Truncation, Some(0.into()))));
            assert!(case.radius(&options) < 0.1);
        }
    }
}

#[test]
fn enclosures_converge_as_the_precision_grows() {
    let (ising, cutoff) = &small_cases()[2];
    // So near a constant matrix, a permanent is limited by rounding at cutoff 2.
    let entry = |i, j| Rational::from(i + 1) + (Rational::from(i * j % 5) >> 40u32);
    let flat = Case::new(Quantity::Permanent, Matrix::from_fn(12, 12, entry));
    for (case, cutoff, precisions) in [(ising, *cutoff, [32, 128, 300]), (&flat, 2, [32, 48, 64])] {
        for bits in precisions {
            let radius = case.radius(&Options::new().cutoff(cutoff).precision(bits));
            assert!(radius.log2() < 24.0 - f64::from(bits), "{radius:e} at {bits} bits");
        }
    }
}

#[test]
fn the_precision_rises_by_itself_only_when_rounding_limits_the_result() {
    let (case, cutoff) = &small_cases()[2];
    let asking = |eps| Options::new().cutoff(*cutoff).eps(eps);
    assert!(case.enclosed(&asking(1e-6)).unwrap().witness["precision"].is_null());
    assert!(case.radius(&asking(1e-40)) < 1e-40);
    let doubles = case.enclosed(&asking(1e-40).arithmetic(Arithmetic::Double)).unwrap();
    assert!(doubles.limit.unwrap().contains("rounding"));
}

#[test]
fn the_smallest_and_the_emptiest_inputs_are_enclosed_or_refused() {
    let quantities = [Quantity::Permanent, Quantity::Hafnian, Quantity::Ising];
    let mut enclosed = 0;
    for (quantity, order) in quantities.into_iter().flat_map(|q| [(q, 1), (q, 2), (q, 4)]) {
        for entry in [fraction(0, 1), fraction(-1, 7), Rational::from(1) >> 3000u32] {
            let case = Case::new(quantity, Matrix::from_fn(order, order, |_, _| entry.clone()));
            for (cutoff, bits) in [(1, None), (2, Some(2)), (3, Some(16)), (9, None)] {
                let options = Options::new().cutoff(cutoff).eps(0.01);
                let options = bits.map_or(options.clone(), |bits| options.precision(bits));
                enclosed += usize::from(case.enclosed(&options).is_ok());
            }
        }
    }
    assert!(enclosed >= 50, "{enclosed}");
}
