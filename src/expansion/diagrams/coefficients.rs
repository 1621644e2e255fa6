//! The first coefficients of a matching polynomial, exactly and by order (`proofs/diagram-expansion.md`, part 2).

use super::catalogue::Family;
use super::contraction::Contraction;
use crate::arith::{Matrix, Wide};
use crate::expansion::Model;

/// Past this degree some diagram needs two fixed indices.
pub(crate) fn highest_exact_degree(model: Model) -> usize {
    match model.reference {
        None => 1,
        Some(_) if model.is_bipartite() => 11.min(model.order),
        Some(_) => 9.min(model.order / 2),
    }
}

/// About the nanoseconds that [`exact_coefficients`] needs, from the growth of the number of diagrams.
pub(crate) fn exact_coefficients_cost(model: Model, degree: usize) -> f64 {
    let (n, first_sliced) = (model.order as f64, if model.is_bipartite() { 8.0 } else { 6.0 });
    let diagrams = if model.is_bipartite() { 0.02 } else { 0.05 } * 3.2_f64.powi(degree as i32);
    let sliced = (3.8_f64.powf(degree as f64 - first_sliced) - 0.3).max(0.0) * 2.0;
    let product = 500.0 + n * n * (0.04 * n + 4.0);
    if degree < 2 { 0.0 } else { diagrams * (1e5 + 0.4 * product) + sliced * n * product }
}

/// `m_(k,j)` at `[k][j]`, up to `degree`, for every matrix with entries within `error` of `block`.
pub(crate) fn exact_coefficients(
    model: Model,
    block: &Matrix<f64>,
    error: Wide,
    degree: usize,
) -> Vec<Vec<Wide>> {
    let (factor, marked) = (model.factor(), model.is_bipartite());
    let family = Family {
        factor,
        least_degree: 2,
        most_edges: degree,
        highest_order: degree,
        loops: false,
        marked,
    };
    let diagrams = family.diagrams();
    let values = Contraction::new(diagrams.iter().map(|diagram| &diagram.graph), !marked)
        .values(block, error);
    let mut connected = vec![vec![Wide::ZERO; degree + 1]; degree + 1];
    for (diagram, value) in diagrams.iter().zip(values) {
        connected[diagram.edges][diagram.order] += diagram.weight * value;
    }

    // The exponential, by `k m_k = sum_e e c_e m_(k-e)` with polynomials in the order as coefficients.
    let mut all = vec![vec![Wide::ZERO; degree + 1]; degree + 1];
    all[0][0] = Wide::ONE;
    for k in 1..=degree {
        for j in 0..=degree {
            let terms = (1..=k).flat_map(|e| (0..=j).map(move |i| (e, i)));
            let sum: Wide =
                terms.map(|(e, i)| Wide::from(e) * connected[e][i] * all[k - e][j - i]).sum();
            all[k][j] = sum / Wide::from(k);
        }
    }
    all
}
