//! A matching model at its exact scaling.

use crate::arith::{Ball, Enclosure, Interval, Wide};
use crate::bounds::Spectrum;
use crate::expansion::Model;
use crate::plan::NotApplicable;
use crate::problem::ExactMatrix;
use crate::scaling::{self, Centred, Normalisation};

pub(crate) struct Normalised<T: Enclosure> {
    pub model: Model,
    /// Holds the block of `B = X* - P` (`proofs/setting.md`).
    pub block: Ball<T>,
    /// The factors `r*` of `proofs/scaling.md`. Unknown where equal sums are negative.
    pub factors: Vec<Wide>,
}

impl<T: Enclosure> Normalised<T> {
    pub fn new(model: Model, matrix: &ExactMatrix, bits: u32) -> Result<Self, NotApplicable> {
        let Centred { mut block, normalisation } = scaling::centre::<T>(model, matrix, bits)?;
        let spectrum = Spectrum::of(model, &in_doubles(&block))
            .ok_or_else(|| NotApplicable("the spectrum cannot be verified".into()))?;
        let verified = normalisation.verify(model, spectrum.least(), bits + 64)?;
        block.radius = (block.radius + verified.distance).upper();
        block.norm = (spectrum.norm() + verified.distance).upper();
        let correction = Wide::ZERO.widened(verified.step).exp();
        let factors = match normalisation {
            Normalisation::EqualSums(sum) => {
                vec![Wide::ONE / Wide::rational(&sum, 53).sqrt(); model.dimension()]
            }
            Normalisation::Factors(proposal) => {
                proposal.factors.iter().map(|r| Wide::rational(r, 53) * correction).collect()
            }
        };
        Ok(Self { model, block, factors })
    }

    pub fn entry(&self, i: usize, j: usize) -> T {
        self.block.centre(i, j).widened(self.block.radius)
    }
}

/// A ball of doubles that holds all that `ball` does.
fn in_doubles<T: Enclosure>(ball: &Ball<T>) -> Ball<Interval> {
    let rough = ball.midpoint_in_doubles();
    let norm = (rough.norm + ball.radius).tighter(ball.norm);
    Ball { radius: Wide::upper(rough.radius + ball.radius), norm: norm.upper(), ..rough }
}
