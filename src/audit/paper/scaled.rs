//! The exact entropy scaling `X = P + E` of a matching model, measured.

use super::findings::{Hypothesis, largest, least};
use super::resolvent::Symmetric;
use super::support::Support;
use crate::arith::{Ball, Enclosure, Interval, Wide};
use crate::audit::normalised::Normalised;
use crate::expansion::Model;
use crate::plan::NotApplicable;
use crate::problem::ExactMatrix;

#[derive(Clone, Copy)]
pub(super) struct Extremes {
    pub least: Wide,
    pub largest: Wide,
}

impl Extremes {
    fn of(values: &[Wide]) -> Self {
        Self { least: least(values.iter().copied()), largest: largest(values.iter().copied()) }
    }

    pub fn ratio(self) -> Wide {
        self.largest / self.least
    }
}

/// Every figure is unknown if the scaling is not verified.
pub(super) struct Scaled {
    pub exists: Hypothesis,
    /// For the matrix divided by its largest weight. A permanent's two sides have equal products.
    pub factors: Extremes,
    pub row_factors: Extremes,
    pub column_factors: Extremes,
    /// Of `X`, on the support.
    pub entries: Extremes,
    /// `E`, which for a permanent is the dilation.
    pub centred: Symmetric,
    /// One less the largest eigenvalue of `X` orthogonal to the constants, and one plus the least.
    pub gaps: [Wide; 2],
}

impl Scaled {
    pub fn new(model: Model, matrix: &ExactMatrix, support: &Support) -> Self {
        let (order, dimension) = (model.order, model.dimension());
        let (exists, centred, factors) = match Normalised::<Interval>::new(model, matrix, 53) {
            Ok(scaled) => {
                (Hypothesis::Met, Symmetric::new(dilation(model, &scaled.block)), scaled.factors)
            }
            Err(NotApplicable(reason)) => {
                let undecided = Hypothesis::Undecided(format!("no scaling is verified: {reason}"));
                let exists =
                    Hypothesis::given(support.least_degree > 0, "a row or a column is zero");
                (
                    exists.and(&undecided),
                    Symmetric::unknown(dimension),
                    vec![Wide::UNKNOWN; dimension],
                )
            }
        };
        let first_column = dimension - order;
        let weight = |i, j| Wide::rational(&matrix[(i, j)], 53);
        let edges = (0..order * order).map(|at| (at / order, at % order));
        let edges = edges.filter(|&(i, j)| support.has_edge(i, j));
        let entries: Vec<_> =
            edges.map(|(i, j)| weight(i, j) * factors[i] * factors[first_column + j]).collect();

        let logarithm = |side: &[Wide]| side.iter().map(Enclosure::ln).sum::<Wide>();
        let (rows, columns) = (&factors[..order], &factors[first_column..]);
        let gauge = match model.is_bipartite() {
            true => ((logarithm(columns) - logarithm(rows)) / Wide::from(dimension)).exp(),
            false => Wide::ONE,
        };
        let root = Wide::rational(&support.largest_weight, 53).sqrt();
        let rows: Vec<_> = rows.iter().map(|&r| r * root * gauge).collect();
        let columns: Vec<_> = columns.iter().map(|&c| c * root / gauge).collect();

        // `E` has trace zero, so its eigenvalue 0 on the constants is never the only extreme one.
        let spectrum = Extremes::of(&centred.eigenvalues);
        let reference =
            if model.is_bipartite() { Wide::ZERO } else { Wide::ONE / Wide::from(model.degree()) };
        Self {
            exists,
            row_factors: Extremes::of(&rows),
            column_factors: Extremes::of(&columns),
            factors: Extremes::of(&[rows, columns].concat()),
            entries: Extremes::of(&entries),
            gaps: [
                Wide::ONE - spectrum.largest + reference,
                Wide::ONE + spectrum.least - reference,
            ],
            centred,
        }
    }
}

fn dilation(model: Model, block: &Ball<Interval>) -> Ball<Interval> {
    if !model.is_bipartite() {
        return block.clone();
    }
    let side = model.order;
    let exact = Ball::enclosing(2 * side, 53, |u, v| match (u.min(v), u.max(v)) {
        (i, j) if i < side && j >= side => block.centre(i, j - side),
        _ => Interval::ZERO,
    });
    Ball { radius: (exact.radius + block.radius.scaled(1)).upper(), norm: block.norm, ..exact }
}
