//! Entropy scaling, with a proven distance to the true minimiser (`proofs/scaling.md`).

mod descent;
mod scaled;
#[cfg(test)]
mod tests;

use malachite::Rational;

use crate::arith::{Ball, Enclosure, Multi, Wide, convert, padded, sum_of};
use crate::expansion::Model;
use crate::problem::ExactMatrix;
use descent::Descent;
use scaled::Scaled;

/// A matching model, scaled approximately and centred.
pub(crate) struct Centred<T: Enclosure> {
    /// Encloses the block of `X - P`.
    pub block: Ball<T>,
    pub normalisation: Normalisation,
}

pub(crate) enum Normalisation {
    /// All row and column sums equal this number, so dividing by it is an exact scaling.
    EqualSums(Rational),
    Factors(Proposal),
}

/// Scaling factors, and what the lemma needs to know about them.
pub(crate) struct Proposal {
    pub factors: Vec<Rational>,
    /// `G`: bounds the Euclidean norm of the gradient, and so each of its entries.
    gradient_norm: Wide,
    gradient_sum: Multi,
    largest_row_norm: Wide,
}

/// What is proven about the exact scaling `X*`.
pub(crate) struct Verified {
    /// Bounds `|X* - X|_F`.
    pub distance: Wide,
    /// Bounds the change in the logarithm of each factor.
    pub step: Wide,
    /// The entropy. Unknown where equal sums are negative.
    pub entropy: Multi,
    /// The quantity is this times the hafnian of `X*`.
    pub multiplier: Multi,
}

/// Why an input has no verified scaling.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ScalingError {
    #[error(
        "the entry in row {0}, column {1} is negative, which needs all row and column sums equal and not zero"
    )]
    Negative(usize, usize),
    #[error("a row or a column has no positive entry, so the matrix cannot be scaled")]
    EmptyLine,
    #[error(
        "the scaled matrix has no spectral gap (the convexity of the scaling is at best {0:.3}, and must be positive): \
         its support splits, or nearly so, or is too sparse"
    )]
    NoGap(f64),
    #[error(
        "the scaling is not close enough to be verified (gradient {0:.1e}, convexity {1:.1e}): \
         some entry lies in no perfect matching, or nearly so, or the precision is too low"
    )]
    NotConverged(f64, f64),
}

pub(crate) fn centre<T: Enclosure>(
    model: Model,
    matrix: &ExactMatrix,
    bits: u32,
) -> Result<Centred<T>, ScalingError> {
    let reference = T::integer(1, bits) / T::integer(model.degree() as i64, bits);
    let centred = |entry: &(dyn Fn(usize, usize) -> T + Sync)| {
        Ball::enclosing(model.order, bits, |i, j| {
            if counts(model, i, j) { entry(i, j) - &reference } else { T::integer(0, bits) }
        })
    };
    if let Some(sum) = equal_sums(model, matrix) {
        let block = centred(&|i, j| T::rational(&(&matrix[(i, j)] / &sum), bits));
        return Ok(Centred { block, normalisation: Normalisation::EqualSums(sum) });
    }
    if let Some((i, j)) = negative_entry(model, matrix) {
        return Err(ScalingError::Negative(i + 1, j + 1));
    }
    let descent = Descent::new(model, matrix).ok_or(ScalingError::EmptyLine)?;
    let mut scaled = Scaled::<T>::new(model, matrix, &descent.point, bits);
    let gradient = scaled.refine(&descent);
    let squares: Wide = gradient.iter().map(|g| g.to_wide().magnitude().square()).sum();
    let sum = sum_of(gradient.len(), bits, |u| gradient[u].clone());
    // The floor keeps `G` positive, and leaves room where our own arithmetic happens to be exact.
    let floor = T::unit_roundoff(bits) * Wide::from(gradient.len());
    let proposal = Proposal {
        factors: scaled.factors(),
        gradient_norm: padded(squares.upper().sqrt() + T::unit_roundoff(bits)),
        gradient_sum: convert::<_, Multi>(&sum, bits + 64).widened(padded(sum.split().1 + floor)),
        largest_row_norm: scaled.largest_row_norm(),
    };
    Ok(Centred {
        block: centred(&|i, j| scaled.entry(i, j)),
        normalisation: Normalisation::Factors(proposal),
    })
}

impl Normalisation {
    /// `least_eigenvalue` encloses that of `X - P`, or lies below it.
    pub fn verify(
        &self,
        model: Model,
        least_eigenvalue: Wide,
        bits: u32,
    ) -> Result<Verified, ScalingError> {
        let half = model.dimension() as u64 / 2;
        let proposal = match self {
            Self::Factors(proposal) => proposal,
            Self::EqualSums(sum) => {
                let sum = Multi::rational(sum, bits);
                let entropy = sum.ln() * Multi::integer(half as i64, bits);
                let (distance, step) = (Wide::ZERO, Wide::ZERO);
                return Ok(Verified { distance, step, entropy, multiplier: sum.powi(half) });
            }
        };
        let norm = proposal.gradient_norm;
        let reference =
            if model.is_bipartite() { Wide::ZERO } else { Wide::ONE / Wide::from(model.degree()) };
        let at_best = (Wide::ONE + least_eigenvalue - reference).lower();
        if !at_best.is_positive() {
            return Err(ScalingError::NoGap(at_best.estimate()));
        }
        // With `eta = 2G/mu` and `e^(2 eta) < 2`, the minimiser is within `e^(2 eta) G/mu`.
        let convexity = (at_best - norm).lower();
        let growth = (norm / convexity).scaled(2).exp();
        if !(convexity.is_positive() && growth.is_below(Wide::from(2_i64))) {
            return Err(ScalingError::NotConverged(norm.estimate(), at_best.estimate()));
        }
        let step = growth * norm / convexity;
        let half_gap = (step * norm).scaled(-2).upper();
        let excess = (proposal.gradient_sum.scaled(-1) - convert::<_, Multi>(&half_gap, bits))
            .widened(half_gap);
        let product = proposal
            .factors
            .iter()
            .fold(Multi::integer(1, bits), |all, r| all * Multi::rational(r, bits));
        Ok(Verified {
            distance: (growth * step * proposal.largest_row_norm).scaled(1).upper(),
            step: step.upper(),
            entropy: excess.clone() - product.ln(),
            multiplier: excess.exp() / product,
        })
    }
}

/// Whether an entry takes part: a hafnian ignores its diagonal.
fn counts(model: Model, i: usize, j: usize) -> bool {
    i != j || model.is_bipartite()
}

pub(crate) fn negative_entry(model: Model, matrix: &ExactMatrix) -> Option<(usize, usize)> {
    let mut positions = (0..model.order).flat_map(|i| (0..model.order).map(move |j| (i, j)));
    positions.find(|&(i, j)| matrix[(i, j)] < 0 && counts(model, i, j))
}

/// The common sum of all rows and columns, unless it is zero or there is none.
fn equal_sums(model: Model, matrix: &ExactMatrix) -> Option<Rational> {
    let line = |u: usize| -> Rational {
        let order = model.order;
        let positions = (0..order).map(|v| if u < order { (u, v) } else { (v, u - order) });
        positions.filter(|&(i, j)| counts(model, i, j)).map(|at| &matrix[at]).sum()
    };
    let sum = line(0);
    (sum != 0 && (1..model.dimension()).all(|u| line(u) == sum)).then_some(sum)
}
