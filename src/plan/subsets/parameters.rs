//! The choice of the spectral bounds' parameters: comparisons for a permanent, circles for an Ising model.

use malachite::Rational;

use super::heuristics::{last_where, rank, short, winners, witness_norm};
use crate::arith::{Enclosure, Wide};
use crate::bounds::{
    Circle, Comparison, Comparisons, Spectral, Spectrum, Survey, spectral_coefficients,
};
use crate::expansion::Gamma;

/// The most comparisons or circles that a witness may hold.
const MOST: usize = 32;
/// The highest split degree that a witness may hold.
pub(super) const HIGHEST_SPLIT: usize = 600;

/// What the planner knows of the matrix.
pub(super) struct Analysis {
    pub survey: Survey,
    pub spectral: Spectral,
    pub shift: Rational,
    pub comparisons: Vec<Comparison>,
    pub circles: Vec<Circle>,
}

impl Analysis {
    pub fn matching(survey: Survey, gamma: Gamma) -> Self {
        let moments: Vec<Wide> = gamma.negative_moments(53);
        let mut bounds = spectral_coefficients(&survey.spectrum, &moments);
        let mut comparisons = Vec::new();
        if survey.model().is_bipartite() {
            for (comparison, mut total) in useful_comparisons(&survey.spectrum, &bounds, &moments) {
                let point = Wide::rational(&comparison.point, 53);
                for (bound, &moment) in bounds.iter_mut().zip(&moments) {
                    *bound = bound.tighter((total / moment).upper());
                    total = total / point;
                }
                comparisons.push(comparison);
            }
        }
        Self {
            survey,
            spectral: Spectral::Polynomial(bounds),
            shift: Rational::from(0),
            comparisons,
            circles: Vec::new(),
        }
    }

    /// `couplings` encloses the eigenvalues of `J`.
    pub fn ising(survey: Survey, shift: Rational, couplings: &[Wide]) -> Self {
        let (a, reach) = (survey.spectrum.shift, 1.0 / witness_norm(survey.norm) - 1.0);
        let values: Vec<f64> = couplings.iter().map(Enclosure::estimate).collect();
        let circle = |fraction: f64| {
            let radius = Rational::from(1) + short(fraction * reach, 4);
            let ends = Circle::ends(Wide::rational(&radius, 53), a);
            let circle =
                Circle { radius, offsets: ends.map(|x| best_offset(&values, x.estimate())) };
            circle.bound(couplings, a).map(|bound| (circle, bound))
        };
        let fractions =
            [0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98, 0.995, 1.05, 1.2, 1.5, 2.0, 3.0];
        let candidates = fractions.into_iter().filter_map(circle).collect();
        let chosen = winners(candidates, 4..=HIGHEST_SPLIT, MOST, |candidate, k| {
            candidate.map_or(f64::INFINITY, |(_, bound)| rank(bound.coefficient(k)))
        });
        let (circles, bounds) = chosen.into_iter().unzip();
        Self {
            survey,
            spectral: Spectral::Circles(bounds),
            shift,
            comparisons: Vec::new(),
            circles,
        }
    }
}

/// The comparisons on a grid that beat `bounds` at some degree, each with its bound `B(z)`.
fn useful_comparisons(
    spectrum: &Spectrum,
    bounds: &[Wide],
    moments: &[Wide],
) -> Vec<(Comparison, Wide)> {
    let norm = witness_norm(spectrum.norm());
    let mut candidates = Vec::new();
    for fraction in [0.1, 0.25, 0.4, 0.55, 0.7, 0.85] {
        let level = short(fraction * norm, 2);
        let at_level = Comparisons::new(spectrum, level.clone());
        let points = (0..12).map(|step| 0.98 / (fraction * norm) / 1.4_f64.powi(step));
        for (point, ln_point) in points.map(|z| (short(z, 3), z.ln())) {
            let total = at_level.at(&point);
            candidates.push((
                Comparison { level: level.clone(), point },
                total,
                rank(total),
                ln_point,
            ));
        }
    }
    let chosen =
        winners(
            candidates,
            4..bounds.len().min(HIGHEST_SPLIT),
            MOST,
            |candidate, k| match candidate {
                Some((_, _, ln_total, ln_point)) => ln_total - k as f64 * ln_point,
                None => rank(bounds[k] * moments[k]),
            },
        );
    chosen.into_iter().map(|(comparison, total, ..)| (comparison, total)).collect()
}

/// The offset `c` that minimises the bound on `Z(xJ)`, which is convex in it.
fn best_offset(couplings: &[f64], x: f64) -> Rational {
    let top = couplings.iter().map(|value| x * value).fold(0.0, f64::max);
    let falling = |c: f64| {
        let positive = couplings.iter().map(|value| x * value + c).filter(|&shifted| shifted > 0.0);
        positive.map(|shifted| 1.0 / (1.0 - shifted)).sum::<f64>() < couplings.len() as f64
    };
    short(last_where(-top, 0.9999 - top, falling), 6)
}
