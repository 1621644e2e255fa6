//! Section 2: the bounds on small supports and on envelopes, for one moment matrix.

use rayon::prelude::*;

use super::constants::{SmallSupports, log_slope};
use super::findings::{Findings, Hypothesis, above, below, largest, least};
use super::resolvent::Symmetric;
use super::scalar::Admissible;
use crate::arith::{Ball, Enclosure, Interval, Matrix, Wide};
use crate::expansion::{Factor, Kernel, retained_sum};

/// Uses the entries and the margin that `K` has, which is a sharper test than the proven ones.
pub(super) fn audit(
    kernel: &Symmetric,
    g: Admissible,
    exists: &Hypothesis,
    findings: &mut Findings,
) {
    let (order, n) = (kernel.ball.order(), kernel.order());
    let (beta, d) =
        (n * kernel.largest_entry(), least(kernel.spectrum(|k| Wide::ONE - g.twice_envelope(k))));
    findings.parameter("beta_K", "n max |K|, at t = 1", beta);
    findings.parameter("d_K", "lambda_min(I - 2 K_env), at t = 1", d);
    let admissible = exists.clone().and(&Hypothesis::positive("d_K", d));
    findings.cover("Theorem 2.3", "Gaussian truncation, from n_0 on", &admissible);
    let (beta, d) = (above(beta), below(d));

    let constants = SmallSupports::new(g, beta);
    let is_small = |size: usize| {
        let fits = Hypothesis::given(size <= order, format!("n is below {size}"));
        let room = Hypothesis::positive(
            &format!("c_loc n - {size}"),
            constants.c_loc * n - Wide::from(size),
        );
        exists.clone().and(&fits).and(&room)
    };
    let bound = |size: usize| {
        Admissible::half_power(constants.big_c_loc * Wide::from(size) / n, g.order() * size)
    };
    let size_of = |set: &[usize]| weight(kernel, g.factor, set).abs();

    let singleton = largest((0..order).map(|i| size_of(&[i])));
    findings
        .at("Lemma 2.6", &is_small(1))
        .at_most("|W({i})| <= B (16 a beta_K/n)^2", singleton, constants.singleton / n.square())
        .at_most("|W({i})| <= (C_loc/n)^(l/2)", singleton, bound(1));

    let of_row = |i: usize| {
        let sizes: Vec<_> = (0..i).map(|j| size_of(&[j, i])).collect();
        let heaviest = (0..i).max_by(|&a, &b| sizes[a].estimate().total_cmp(&sizes[b].estimate()));
        (sizes.iter().copied().sum::<Wide>(), largest(sizes), [heaviest.unwrap_or(0), i])
    };
    let rows: Vec<_> = (1..order).into_par_iter().map(of_row).collect();
    let layer = constants.c_2.square() * (Wide::from(2_i64) / n).powi(g.order() as u64 - 2);
    findings
        .at("Lemma 2.6", &is_small(2))
        .at_most("|W(pair)| <= (2 C_loc/n)^l", largest(rows.iter().map(|row| row.1)), bound(2))
        .at_most("sum of |W(pair)| <= Lambda_2", rows.iter().map(|row| row.0).sum(), layer);

    let heaviest = rows.iter().max_by(|a, b| a.1.estimate().total_cmp(&b.1.estimate()));
    let triples = heaviest.into_iter().flat_map(|&(.., [i, j])| {
        (0..order).filter(move |&k| k != i && k != j).map(move |k| size_of(&[i, j, k]))
    });
    findings.at("Lemma 2.6", &is_small(3)).at_most(
        "|W(heaviest pair + 1)| <= (3 C_loc/n)^(3l/2)",
        largest(triples),
        bound(3),
    );

    // `|K|_ii` lies between the size of `K_ii` and the length of row `i`.
    let diagonal = (0..order).map(|i| {
        let squares: Wide = (0..order).map(|j| kernel.entry(i, j).square()).sum();
        Wide::spanning(kernel.entry(i, i).abs(), squares.magnitude().sqrt())
    });
    let integral = -kernel.spectrum(|k| (-g.twice_envelope(k)).log1p()).sum::<Wide>().scaled(-1);
    findings
        .at("Lemma 2.7", &admissible)
        .at_most("max |K|_ii <= beta_K/sqrt(n)", largest(diagonal), beta / n.sqrt())
        .at_most("tr |K| <= beta_K sqrt(n)", kernel.spectrum(|k| k.abs()).sum(), beta * n.sqrt())
        .at_most(
            "-ln det(I - 2K_env)/2 <= C sqrt(n)",
            integral,
            log_slope(d) * g.a_max * beta * n.sqrt(),
        );
}

/// `W_K(S)`: the sum over all subsets of `S`, less that over the proper ones.
fn weight(kernel: &Symmetric, factor: Factor, set: &[usize]) -> Wide {
    let (size, radius) = (set.len(), kernel.ball.radius);
    if !radius.is_known() {
        return Wide::UNKNOWN;
    }
    let mid = Matrix::from_fn(size, size, |i, j| kernel.ball.mid[(set[i], set[j])]);
    let mut part = Kernel::<Interval>::one_sided(Ball { mid, ..kernel.ball });
    part.blur = Some(radius);
    (retained_sum(factor, &part, size + 1, &()) - retained_sum(factor, &part, size, &())).to_wide()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For the Ising factor, `E g(sqrt(k) x) = (1 + k)^(-1/2) exp(k / (2 + 2k))`, and the weights of
    /// uncoupled indices multiply.
    #[test]
    fn weights_of_a_diagonal_matrix_are_products() {
        let kernel = Symmetric::new(Ball::enclosing(3, 53, |i, j| {
            Interval::point(if i == j { 0.25 } else { 0.0 })
        }));
        let single = 0.1_f64.exp() / 1.25_f64.sqrt() - 1.0;
        for size in 1..=3 {
            let found = weight(&kernel, Factor::Ising, &[0, 1, 2][..size]);
            assert!(
                (found - Wide::point(single).powi(size as u64))
                    .magnitude()
                    .is_below(Wide::point(1e-13))
            );
        }
    }
}
