//! Bounds on permanents and hafnians (`proofs/classical-matchings.md`).

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::transport::{TOTAL, bethe_point, round_to_flow};
use super::{Bound, Classical, Scaled};
use crate::arith::{Ball, Enclosure, Matrix, Wide, singular_values};
use crate::problem::ExactMatrix;
use crate::problem::graph::Graph;
use crate::problem::reduce::{binary_size, complete_matching, without_diagonal};

pub(super) fn improve(best: &mut Classical, graph: &Graph, sweeps: usize) {
    let is_signed = graph.has_negative_edge();
    if graph.is_two_sided() {
        let (lower, upper) = row_sums(graph.matrix);
        best.cut(graph, upper.ln(), "row sums");
        if !is_signed {
            best.raise(graph, lower.ln(), "row sums");
        }
    }
    if graph.is_square() {
        improve_square(best, graph, is_signed, sweeps);
    }
    if is_signed {
        best.lower = Bound { value: -best.upper.value, ..best.upper };
    }
}

fn improve_square(best: &mut Classical, graph: &Graph, is_signed: bool, sweeps: usize) {
    let one_sided = (!graph.is_two_sided()).then(|| without_diagonal(graph.matrix));
    let matrix = one_sided.as_ref().unwrap_or(graph.matrix);
    let scaled = Scaled::new(matrix, sweeps);
    // Part 5: a hafnian is at most the square root of the permanent.
    let halvings = i64::from(one_sided.is_some());
    let unscaled = vec![Rational::from(1); matrix.rows()];
    for columns in [unscaled, scaled.exact_columns(&sharpen(&scaled.entries, sweeps.isqrt()))] {
        if best.cut(graph, soules(matrix, &columns).ln().scaled(-halvings), "Bregman-Minc-Soules") {
            best.record("columns", Vec::from_iter(columns.iter().map(Rational::to_string)));
        }
    }
    if is_signed {
        if let Some(norm) = graph.is_two_sided().then(|| spectral_norm(matrix)).flatten() {
            // Part 3: |per A| <= |A|^n.
            let logarithm = Wide::rational(&norm, 53).ln() * Wide::from(matrix.rows());
            if best.cut(graph, logarithm, "spectral norm") {
                best.record("norm", norm.to_string());
            }
        }
    } else if graph.is_two_sided() {
        let sides = ((0..matrix.rows()).collect(), (matrix.rows()..graph.order()).collect());
        improve_by_transport(best, graph, sides, matrix, &scaled, sweeps);
    } else if let Some((rows, columns)) = heavy_cut(graph, &scaled.entries) {
        // Part 5: a hafnian is at least the permanent across a cut.
        let weight = |i: usize, j: usize| graph.weight(rows[i], columns[j]).clone();
        let across = ExactMatrix::from_fn(rows.len(), rows.len(), weight);
        improve_by_transport(
            best,
            graph,
            (rows, columns),
            &across,
            &Scaled::new(&across, sweeps),
            sweeps,
        );
    }
}

/// Part 1: row `i` gives between its sum and its sum without its `i - 1` largest entries.
fn row_sums(matrix: &ExactMatrix) -> (Wide, Wide) {
    let is_tall = matrix.rows() > matrix.columns();
    let (short, long) = (matrix.rows().min(matrix.columns()), matrix.rows().max(matrix.columns()));
    let line = |i: usize| {
        let mut entries: Vec<_> = (0..long)
            .map(|j| matrix[if is_tall { (j, i) } else { (i, j) }].clone().abs())
            .collect();
        entries.sort_unstable();
        let total =
            |entries: &[Rational]| entries.iter().map(|x| Wide::rational(x, 53)).sum::<Wide>();
        (total(&entries[..long - i]), total(&entries))
    };
    let lines: Vec<(Wide, Wide)> = (0..short).into_par_iter().map(line).collect();
    lines
        .into_iter()
        .fold((Wide::ONE, Wide::ONE), |(lower, upper), line| (lower * line.0, upper * line.1))
}

/// `(k!)^(1/k)`, from `k = 0`, where it is 0.
fn factorial_roots(order: usize) -> Vec<Wide> {
    let roots = (1..=order).scan(Wide::ZERO, |logarithm, k| {
        *logarithm += Wide::from(k).ln();
        Some((*logarithm / Wide::from(k)).exp())
    });
    std::iter::once(Wide::ZERO).chain(roots).collect()
}

/// Part 2: an upper bound on the permanent of the absolute values, for any positive `columns`.
pub(crate) fn soules(matrix: &ExactMatrix, columns: &[Rational]) -> Wide {
    let roots = factorial_roots(matrix.rows());
    let columns: Vec<Wide> = columns.iter().map(|c| Wide::rational(c, 53)).collect();
    let row = |i: usize| {
        let terms = matrix.row(i).iter().zip(&columns).filter(|(a, _)| **a != 0u32);
        let mut sizes: Vec<Wide> =
            terms.map(|(a, &c)| (Wide::rational(a, 53) * c).magnitude()).collect();
        sizes.sort_by_cached_key(|size| -(size.ln_estimate() * 1e9) as i64);
        // The order is only a guess, so raise each size to the largest that follows it.
        let (mut total, mut following) = (Wide::ZERO, Wide::ZERO);
        for (&size, &root) in sizes.iter().zip(&roots[1..]).rev() {
            let size = size.max(following);
            total += (size - following) * root;
            following = size;
        }
        total
    };
    let rows: Vec<Wide> = (0..matrix.rows()).into_par_iter().map(row).collect();
    rows.into_iter()
        .zip(&columns)
        .fold(Wide::ONE, |bound, (row, &column)| bound * row / column)
        .upper()
}

/// Further factors for the columns, which even out their shares of Soules' bound.
fn sharpen(entries: &Matrix<f64>, steps: usize) -> Vec<f64> {
    let order = entries.rows();
    let roots = factorial_roots(order);
    let gaps: Vec<f64> = roots.windows(2).map(|pair| (pair[1] - pair[0]).estimate()).collect();
    let mut factors = vec![1.0; order];
    let mut best = (f64::INFINITY, factors.clone());
    for _ in 0..steps.min(40) {
        let mut shares = vec![0.0; order];
        let mut logarithm = -factors.iter().map(|factor: &f64| factor.ln()).sum::<f64>();
        for i in 0..order {
            let terms = entries.row(i).iter().zip(&factors).map(|(a, c)| a * c).zip(0..);
            let mut row: Vec<(f64, usize)> = terms.filter(|&(size, _)| size > 0.0).collect();
            row.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let total: f64 = row.iter().zip(&gaps).map(|((size, _), gap)| size * gap).sum();
            row.iter().zip(&gaps).for_each(|(&(size, j), gap)| shares[j] += size * gap / total);
            logarithm += total.ln();
        }
        if logarithm < best.0 {
            best = (logarithm, factors.clone());
        }
        factors
            .iter_mut()
            .zip(shares)
            .for_each(|(factor, share)| *factor /= share.clamp(0.1, 10.0).sqrt());
    }
    best.1
}

/// A number above the largest singular value, with room for the checker.
fn spectral_norm(matrix: &ExactMatrix) -> Option<Rational> {
    let size = matrix.entries().iter().filter_map(binary_size).max()?;
    let entry = |i, j| Wide::rational(&matrix[(i, j)], 53).scaled(-size).to_interval();
    let largest = singular_values(&Ball::enclosing(matrix.rows(), 53, entry))?
        .into_iter()
        .reduce(Wide::max)?;
    Some((largest + largest.scaled(-20)).scaled(size).endpoints()?.1)
}

/// Two halves with a perfect matching between them, and locally the most weight.
fn heavy_cut(graph: &Graph, weights: &Matrix<f64>) -> Option<(Vec<usize>, Vec<usize>)> {
    let mate: Vec<usize> = complete_matching(graph).ok()?.into_iter().flatten().collect();
    let mut sides: Vec<f64> =
        (0..mate.len()).map(|v| if v < mate[v] { 1.0 } else { -1.0 }).collect();
    for v in (0..mate.len()).cycle().take(8 * mate.len()) {
        let uncut = |u: usize| {
            let others = graph.neighbours[u].iter().filter(|&&w| w != mate[u]);
            others.map(|&w| weights[(u, w)] * sides[u] * sides[w]).sum::<f64>()
        };
        if uncut(v) + uncut(mate[v]) > 0.0 {
            sides.swap(v, mate[v]);
        }
    }
    Some((0..mate.len()).partition(|&v| sides[v] > 0.0))
}

fn improve_by_transport(
    best: &mut Classical,
    graph: &Graph,
    (rows, columns): (Vec<usize>, Vec<usize>),
    matrix: &ExactMatrix,
    scaled: &Scaled,
    sweeps: usize,
) {
    let mut chosen = None;
    let points = [&scaled.entries, &bethe_point(&scaled.entries, sweeps)];
    for flow in points.into_iter().filter_map(round_to_flow) {
        let (waerden, schrijver) = transport_bounds(matrix, &flow);
        if best.raise(graph, waerden, "van der Waerden")
            | best.raise(graph, schrijver, "Schrijver-Gurvits")
        {
            chosen = Some(flow);
        }
    }
    if let Some(flow) = chosen {
        let mut transport = json!({"rows": rows, "columns": columns, "total": TOTAL});
        transport["flow"] = (0..flow.rows()).map(|i| Value::from(flow.row(i))).collect();
        best.record("transport", transport);
    }
}

/// Part 4: the logarithms of `C n!/n^n` and of `C prod (1-p)^(1-p)`, with `C = prod (a/p)^p`.
pub(super) fn transport_bounds(matrix: &ExactMatrix, flow: &Matrix<u64>) -> (Wide, Wide) {
    let order = matrix.rows();
    let share = |amount: u64| Wide::from(amount as usize) / Wide::from(TOTAL as usize);
    let row = |i: usize| {
        let (mut capacity, mut gain) = (Wide::ZERO, Wide::ZERO);
        for (entry, &amount) in
            matrix.row(i).iter().zip(flow.row(i)).filter(|(_, amount)| **amount > 0)
        {
            capacity += share(amount) * (Wide::rational(entry, 53) / share(amount)).ln();
            if amount < TOTAL {
                gain += share(TOTAL - amount) * (-share(amount)).log1p();
            }
        }
        (capacity, gain)
    };
    let (capacities, gains): (Vec<Wide>, Vec<Wide>) = (0..order).into_par_iter().map(row).unzip();
    let capacity: Wide = capacities.into_iter().sum();
    let uniform: Wide = (1..=order).map(|k| (Wide::from(k) / Wide::from(order)).ln()).sum();
    (capacity + uniform, capacity + gains.into_iter().sum::<Wide>())
}
