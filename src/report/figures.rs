//! The pictures of a result. They illustrate, and prove nothing: all is in plain floats.

use std::f64::consts::LN_10;

use malachite::base::num::arithmetic::traits::Abs;

use super::html::Figure;
use super::svg::{self, Bar, Ticks};
use crate::arith::Matrix;
use crate::audit::Judgement;
use crate::certificate::{Decimal, Statement};
use crate::problem::{ExactMatrix, Quantity};

/// The most cells along a side of the heat map.
const MOST_CELLS: usize = 100;
/// The largest order whose singular values are worth the wait.
const LARGEST_SPECTRUM: usize = 2000;
const SINKHORN_ROUNDS: usize = 100;

/// The expansion at one cutoff.
pub(crate) struct CutoffPoint {
    pub cutoff: usize,
    pub log10_bound: f64,
    /// The relative error of the enclosure's middle, where something tighter shows it.
    pub log10_error: Option<f64>,
}

pub(crate) fn claim(judgement: &Judgement) -> Option<Figure> {
    let [claimed, ours] = judgement.deviations?;
    let bar =
        |label: &str, ends, series| Bar { label: label.into(), ends, figure: "".into(), series };
    let kind = if judgement.is_logarithmic() { "difference" } else { "relative difference" };
    let label = format!("{kind} from the middle of the enclosure");
    Some(Figure {
        heading: "the claim beside the enclosure",
        svg: svg::bars(
            &label,
            Ticks::Linear,
            &[bar("claimed", claimed, 1), bar("proven", ours, 0)],
        ),
        caption: "The true value lies in the proven range. The claim is confirmed if that lies \
                  inside the claimed range, and refuted if the two are apart."
            .into(),
    })
}

pub(crate) fn ledger(statement: &Statement) -> Option<Figure> {
    let bar = |(term, share): &(_, Option<Decimal>)| {
        let (log10, figure) = match share {
            None => (f64::INFINITY, "unbounded".into()),
            Some(share) if share.is_positive() => {
                (share.value().approx_log() / LN_10, share.to_string())
            }
            Some(share) => (f64::NEG_INFINITY, share.to_string()),
        };
        Bar { label: format!("{term}"), ends: [f64::NEG_INFINITY, log10], figure, series: 0 }
    };
    let bars: Vec<_> = statement.ledger.iter().map(bar).collect();
    bars.iter().any(|bar| bar.ends[1].is_finite()).then(|| Figure {
        heading: "where the width comes from",
        svg: svg::bars("error", Ticks::Log10, &bars),
        caption: "The ledger: a proven bound on each source of error, on a logarithmic scale."
            .into(),
    })
}

pub(crate) fn cutoffs(points: &[CutoffPoint]) -> Option<Figure> {
    let series = |value: fn(&CutoffPoint) -> Option<f64>| {
        points.iter().filter_map(|point| Some((point.cutoff as f64, value(point)?))).collect()
    };
    let series = [
        ("proven radius", series(|point| Some(point.log10_bound))),
        ("actual error", series(|point| point.log10_error)),
    ];
    (!points.is_empty()).then(|| Figure {
        heading: "error and bound against the cutoff",
        svg: svg::lines(("cutoff", Ticks::Integer), Ticks::Log10, &series),
        caption: "The subset expansion, run at each cutoff that the budget allows. The error of \
                  each enclosure's middle is shown where a tighter result reveals it."
            .into(),
    })
}

/// The singular values and a heat map: of the couplings, or of the matrix after scaling.
pub(crate) fn of_matrix(quantity: Quantity, exact: &ExactMatrix) -> Vec<Figure> {
    if exact.entries().is_empty() {
        return Vec::new();
    }
    let is_ising = quantity == Quantity::Ising;
    let matrix = floats(quantity, exact);
    let (heading, subject) = if is_ising {
        ("the couplings", "the coupling matrix")
    } else {
        ("the scaled matrix", "the matrix with its rows and columns scaled to equal absolute sums")
    };
    let spectrum = singular_values(&matrix).map(|values| {
        let ranked = values.iter().enumerate().map(|(k, &value)| (k as f64 + 1.0, value));
        let is_trivial = !is_ising && values.len() > 1 && (values[0] - 1.0).abs() < 1e-6;
        let hint = if is_trivial {
            " The first is 1, and is left out. The smaller the rest, the faster the expansion \
             converges."
        } else {
            ""
        };
        let points = ranked.skip(usize::from(is_trivial)).collect();
        Figure {
            heading: "singular values",
            svg: svg::lines(("rank", Ticks::Integer), Ticks::Linear, &[("singular value", points)]),
            caption: format!("An illustration in floating point, for {subject}.{hint}"),
        }
    });
    let block = matrix.rows().max(matrix.columns()).div_ceil(MOST_CELLS);
    let cells = match block {
        1 => String::new(),
        _ => format!(" Each cell is the mean of up to {block} x {block} entries."),
    };
    let heat_map = Figure {
        heading,
        svg: svg::heat_map(heading, &block_means(&matrix, block)),
        caption: format!("An illustration in floating point of {subject}.{cells}"),
    };
    spectrum.into_iter().chain([heat_map]).collect()
}

/// Goes through logarithms, as entries may lie beyond the range of doubles.
fn floats(quantity: Quantity, exact: &ExactMatrix) -> Matrix<f64> {
    let (rows, columns) = (exact.rows(), exact.columns());
    let has_diagonal = matches!(quantity, Quantity::Permanent | Quantity::Ising);
    let mut sizes = Matrix::par_from_fn(rows, columns, |i, j| match &exact[(i, j)] {
        entry if *entry != 0 && (has_diagonal || i != j) => entry.abs().approx_log(),
        _ => f64::NEG_INFINITY,
    });
    if quantity != Quantity::Ising {
        for _ in 0..2 {
            let tops: Vec<_> = (0..sizes.rows())
                .map(|i| sizes.row(i).iter().copied().fold(f64::MIN, f64::max))
                .collect();
            sizes = Matrix::from_fn(sizes.columns(), sizes.rows(), |j, i| sizes[(i, j)] - tops[i]);
        }
    }
    let mut matrix = Matrix::from_fn(rows, columns, |i, j| {
        sizes[(i, j)].exp().min(1e150) * if exact[(i, j)] < 0 { -1.0 } else { 1.0 }
    });
    if quantity != Quantity::Ising {
        balance(&mut matrix);
    }
    matrix
}

/// Sinkhorn's iteration on the absolute values, ending with rows that sum to 1.
fn balance(matrix: &mut Matrix<f64>) {
    let mut column_sums = vec![1.0; matrix.columns()];
    for _ in 0..SINKHORN_ROUNDS {
        let divisors = std::mem::replace(&mut column_sums, vec![1e-300; matrix.columns()]);
        for i in 0..matrix.rows() {
            let sum: f64 = matrix.row(i).iter().zip(&divisors).map(|(x, by)| x.abs() / by).sum();
            for (j, divisor) in divisors.iter().enumerate() {
                matrix[(i, j)] = matrix[(i, j)] / divisor / sum.max(1e-300);
                column_sums[j] += matrix[(i, j)].abs();
            }
        }
    }
}

fn singular_values(matrix: &Matrix<f64>) -> Option<Vec<f64>> {
    if matrix.rows().max(matrix.columns()) > LARGEST_SPECTRUM {
        return None;
    }
    faer::MatRef::from_row_major_slice(matrix.entries(), matrix.rows(), matrix.columns())
        .singular_values()
        .ok()
}

fn block_means(matrix: &Matrix<f64>, block: usize) -> Matrix<f64> {
    let part = |index: usize, length: usize| index * block..length.min((index + 1) * block);
    Matrix::from_fn(matrix.rows().div_ceil(block), matrix.columns().div_ceil(block), |i, j| {
        let (rows, columns) = (part(i, matrix.rows()), part(j, matrix.columns()));
        let count = rows.len() * columns.len();
        rows.flat_map(|i| &matrix.row(i)[columns.clone()]).sum::<f64>() / count as f64
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::power_of_ten;

    #[test]
    fn scaling_copes_with_entries_beyond_doubles() {
        let exact =
            ExactMatrix::from_fn(3, 3, |i, j| power_of_ten(900 * i as i64 - 700 * j as i64));
        let scaled = floats(Quantity::Permanent, &exact);
        assert!(scaled.entries().iter().all(|entry| (entry - 1.0 / 3.0).abs() < 1e-9));
        let values = singular_values(&scaled).unwrap();
        assert!((values[0] - 1.0).abs() < 1e-9 && values[1] < 1e-9);
    }
}
