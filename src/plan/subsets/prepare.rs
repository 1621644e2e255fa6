//! From the exact input to the matrix `B`, with its hypotheses verified and its bounds measured.

use malachite::Rational;

use super::Precision;
use super::degrees::Goal;
use super::heuristics::{rank, short};
use super::parameters::Analysis;
use super::split;
use crate::arith::{Ball, Enclosure, Interval, Multi, Shifted, Wide, padded};
use crate::bounds::{Perturbation, Sensitivity, Spectrum, Survey};
use crate::expansion::{Gamma, Model};
use crate::plan::NotApplicable;
use crate::plan::Request;
use crate::problem::ExactMatrix;
use crate::progress::Progress;
use crate::scaling::{self, Centred, Normalisation, Verified};

/// The largest size of an Ising model's trace, so that `exp(trace / 2)` can be written down.
const LARGEST_TRACE: u32 = 20_000_000;

pub(super) struct Prepared<T: Enclosure> {
    /// The rounded `N' = aI + B'` that the evaluators see, taken as exact.
    pub base: Shifted<T>,
    /// The two parts of the Frobenius distance from `B'` to `B`.
    pub scaling_distance: Wide,
    pub input_distance: Wide,
    pub analysis: Analysis,
    /// The scaling factors, unless the model needs none.
    pub factors: Option<Vec<Rational>>,
    /// The quantity is this times `Q`.
    pub multiplier: Multi,
    pub is_nonnegative: bool,
}

/// A matching model with its scaling verified.
pub(super) struct Balanced<T: Enclosure> {
    block: Ball<T>,
    /// Holds both the exact block and the rounded one, as does `spectrum`.
    rough: Ball<Interval>,
    spectrum: Spectrum,
    input_distance: Wide,
    pub verified: Verified,
    pub factors: Option<Vec<Rational>>,
}

impl From<scaling::ScalingError> for NotApplicable {
    fn from(error: scaling::ScalingError) -> Self {
        Self(error.to_string())
    }
}

impl<T: Enclosure> Balanced<T> {
    pub fn new(model: Model, matrix: &ExactMatrix, bits: u32) -> Result<Self, NotApplicable> {
        let Centred { block, normalisation } = scaling::centre::<T>(model, matrix, bits)?;
        // A permanent's dilation holds the block twice.
        let copies = Wide::from(model.dimension() / model.order).sqrt();
        let input_distance = padded(copies * block.radius + T::unit_roundoff(bits));
        let mut rough = rough(&block, input_distance);
        let mut spectrum = spectrum(model, &rough)?;
        let verified = normalisation.verify(model, spectrum.least(), bits + 64)?;
        spectrum.widen(verified.distance);
        rough.radius = (rough.radius + verified.distance).upper();
        let factors = match normalisation {
            Normalisation::Factors(proposal) => Some(proposal.factors),
            Normalisation::EqualSums(_) => None,
        };
        Ok(Self { block, rough, spectrum, input_distance, verified, factors })
    }
}

impl<T: Enclosure> Prepared<T> {
    pub fn new(
        model: Model,
        matrix: &ExactMatrix,
        request: &Request,
        precision: Precision,
        progress: &dyn Progress,
    ) -> Result<Self, NotApplicable> {
        progress.begin("Measuring the matrix", 1);
        match model.gamma() {
            Some(gamma) => Self::matching(model, gamma, matrix, precision.bits),
            None => Self::ising(model, matrix, request, precision),
        }
    }

    /// The perturbation at the argument `x`, where the entries of `K` are computed within `rounding`.
    pub fn sensitivity(&self, x: &T, rounding: Wide) -> Sensitivity {
        let distances =
            Perturbation { scaling: self.scaling_distance, input: self.input_distance, rounding };
        Sensitivity::new(
            self.analysis.survey.model(),
            self.analysis.survey.norm,
            x.to_wide().upper(),
            distances,
        )
    }

    fn matching(
        model: Model,
        gamma: Gamma,
        matrix: &ExactMatrix,
        bits: u32,
    ) -> Result<Self, NotApplicable> {
        let Balanced { block, rough, spectrum, input_distance, verified, factors } =
            Balanced::new(model, matrix, bits)?;
        let norm = spectrum.norm();
        if !norm.is_below(Wide::ONE) {
            return Err(NotApplicable(format!(
                "the scaled matrix less its mean has norm up to {:.4}, and the expansion needs less than 1",
                norm.estimate()
            )));
        }
        let survey = Survey::new(spectrum, rough, powers(norm, 12));
        Ok(Self {
            base: Shifted { scalar: None, rest: Ball { radius: Wide::ZERO, norm, ..block }, norm },
            scaling_distance: verified.distance,
            input_distance,
            analysis: Analysis::matching(survey, gamma),
            is_nonnegative: factors.is_some() || scaling::negative_entry(model, matrix).is_none(),
            factors,
            multiplier: verified.multiplier * model.reference_value::<Multi>(bits + 64),
        })
    }

    fn ising(
        model: Model,
        matrix: &ExactMatrix,
        request: &Request,
        precision: Precision,
    ) -> Result<Self, NotApplicable> {
        let (order, bits) = (model.order, precision.bits);
        let trace: Rational = (0..order).map(|i| &matrix[(i, i)]).sum();
        if trace > LARGEST_TRACE || -&trace > LARGEST_TRACE {
            return Err(NotApplicable(format!(
                "the diagonal adds up to more than {LARGEST_TRACE} in size"
            )));
        }
        let couplings = Ball::enclosing(order, bits, |i, j| {
            if i == j { T::integer(0, bits) } else { T::rational(&matrix[(i, j)], bits) }
        });
        // A checker in fixed point errs by as much on tiny couplings as on large ones.
        let floor = Wide::from(order).scaled(-20);
        let distance = |block: &Ball<T>| {
            padded(block.radius + T::unit_roundoff(bits) * (block.frobenius() + floor))
        };
        let unshifted = spectrum(model, &rough(&couplings, distance(&couplings)))?;
        if !unshifted.greatest().is_below(Wide::ONE) {
            return Err(NotApplicable(format!(
                "the couplings have an eigenvalue of up to {:.4}, and the expansion needs all below 1 (high temperature)",
                unshifted.greatest().estimate()
            )));
        }

        let with_shift = |shift: Rational| {
            let block = couplings.multiple(&T::rational(&(Rational::from(1) - &shift), bits));
            let input_distance = distance(&block);
            let mut spectrum =
                unshifted.shifted(if shift == 0 { Wide::ZERO } else { Wide::rational(&shift, 53) });
            spectrum.widen(input_distance);
            let (norm, scalar) = (spectrum.norm(), (shift != 0).then(|| T::rational(&shift, bits)));
            norm.is_below(Wide::ONE).then(|| {
                let rest_norm = (norm + spectrum.shift).upper();
                let most_powers = if shift == 0 { 12 } else { 20 };
                let survey =
                    Survey::new(spectrum, rough(&block, input_distance), powers(norm, most_powers));
                Self {
                    base: Shifted {
                        scalar,
                        rest: Ball { radius: Wide::ZERO, norm: rest_norm, ..block },
                        norm,
                    },
                    scaling_distance: Wide::ZERO,
                    input_distance,
                    analysis: Analysis::ising(survey, shift, &unshifted.values),
                    factors: None,
                    multiplier: Multi::rational(&(&trace >> 1), bits + 64)
                        .exp()
                        .scaled(order as i64),
                    is_nonnegative: true,
                }
            })
        };
        let shifts = shifts(unshifted.least().estimate(), unshifted.greatest().estimate());
        let contested = shifts.len() > 1;
        let mut best: Option<(f64, Self)> = None;
        for prepared in shifts.into_iter().filter_map(with_shift) {
            let goal = Goal::new(&prepared.analysis, None, precision);
            let plan = contested
                .then(|| split::choose(&prepared.analysis, request.cutoff.unwrap_or(3), &goal))
                .flatten();
            let error = plan.map_or(f64::INFINITY, |plan| rank(plan.error));
            match &best {
                Some((least, _)) if *least <= error && least.is_finite() => break,
                Some((least, _)) if *least <= error => {}
                _ => best = Some((error, prepared)),
            }
        }
        let extreme = unshifted.least().estimate();
        let too_wide = || {
            NotApplicable(format!(
                "the couplings' eigenvalue {extreme:.3e} is too far below -1 to shift"
            ))
        };
        best.map(|(_, prepared)| prepared).ok_or_else(too_wide)
    }
}

/// The midpoint of a block in doubles, within `distance` and the room that the checker needs.
fn rough<T: Enclosure>(block: &Ball<T>, distance: Wide) -> Ball<Interval> {
    let rough = block.midpoint_in_doubles();
    // Squares of entries under 2^-480 underflow, for us and for the checker.
    let conversion =
        rough.radius + Interval::unit_roundoff(53) * rough.frobenius() + Wide::ONE.scaled(-480);
    Ball { radius: (padded(conversion) + distance).upper(), ..rough }
}

fn spectrum(model: Model, rough: &Ball<Interval>) -> Result<Spectrum, NotApplicable> {
    let failed =
        || NotApplicable("the entries are too large for the spectrum to be verified".into());
    rough
        .frobenius()
        .is_below(Wide::ONE.scaled(400))
        .then(|| Spectrum::of(model, rough))
        .flatten()
        .ok_or_else(failed)
}

/// How many powers to compute before the bound by the norm takes over.
fn powers(norm: Wide, most: usize) -> usize {
    let ratio = (1.3 * norm.estimate()).min(0.9);
    ((1e-3_f64.ln() / ratio.ln()).ceil() as usize).next_multiple_of(2).clamp(4, most)
}

/// Shifts to try for couplings with these extreme eigenvalues, upward from the one that minimises the norm.
fn shifts(least: f64, greatest: f64) -> Vec<Rational> {
    let balanced = -(least + greatest) / (2.0 - least - greatest);
    if least > -0.3 || balanced < 0.02 {
        return vec![Rational::from(0)];
    }
    let steps = [1.0, 0.9, 0.8, 0.7, 0.6, 0.45]
        .map(|part| Rational::from(1) - short(part * (1.0 - balanced), 3));
    steps.into_iter().collect()
}
