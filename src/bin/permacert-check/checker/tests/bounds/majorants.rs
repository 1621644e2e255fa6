//! The entry series, and the majorants that are built on it.

use super::*;
use crate::checker::entries::{EXPONENTS, EntrySeries, MAXIMUM};
use crate::checker::majorant::{Expansion, Graphs, determinant_majorant};
use crate::checker::retained;
use crate::checker::series::product;
use crate::checker::storage::{Doubles, Fixed};

#[test]
fn the_entry_series_covers_the_powers_that_it_never_computes() {
    let mut figures = Figures::default();
    for model in MODELS {
        let case = Case::new(model, 6);
        let entries = EntrySeries::new(&case.centred(Fixed(16)), 4);
        let (exact, a) = (case.exact_centred(), case.shift().to_f64().unwrap());
        let n = exact.len();
        let b = square(n, |i, j| exact[i][j].to_f64().unwrap());
        let (mut t, mut at_two) = (b.clone(), 0.0);
        for l in 1..10 {
            let diagonal = (0..6).map(|i| t[i][i]).collect();
            let same = square(6, |i, j| if i == j { 0.0 } else { t[i][j] }).concat();
            let between = square(6, |i, j| t[i].get(6 + j).map_or(0.0, |x| *x)).concat();
            for (y, block) in [between, same, diagonal].iter().enumerate() {
                for (mean, p) in EXPONENTS.into_iter().enumerate() {
                    let sum: f64 = block.iter().map(|x| x.abs().powi(p as i32)).sum();
                    let truth = (sum / block.len() as f64).powf(1.0 / p as f64);
                    assert_covers(entries.series(mean, 10)[y][l], truth);
                }
                block.iter().for_each(|&x| assert_covers(entries.maxima(10)[l], x));
            }
            at_two += double(entries.maxima(10)[l].shift(l as i64));
            t = square(n, |i, j| a * t[i][j] + (0..n).map(|k| t[i][k] * b[k][j]).sum::<f64>());
        }
        assert_bounds(entries.closed(near(2.0)), &rational(at_two), 1.1);
        (0..=MAXIMUM).for_each(|mean| figures.add(case.name(), entries.series(mean, 8).concat()));
        figures.add(case.name(), [entries.closed(near(2.0))]);
    }
    figures.assert_pinned("entries");
}

#[test]
fn the_majorants_cover_the_coefficients_and_reach_the_second() {
    let mut figures = Figures::default();
    for (model, order) in MODELS.into_iter().zip([6, 10, 7]) {
        let case = Case::new(model, order);
        let (centred, truth) = (case.centred(Doubles), case.coefficients(10));
        let (entries, n) = (EntrySeries::new(&centred, 4), centred.n);
        let (determinant, closed) = determinant_majorant(&centred, 9, near(2.0));
        let at_two = determinant.iter().rev().fold(0.0, |sum, x| 2.0 * sum + double(*x));
        assert_bounds(closed, &rational(at_two), 1.01);
        figures.add(case.name(), [closed - 1, determinant_majorant(&centred, 2, near(2.0)).1 - 1]);
        for cutoff in 1..=3 {
            let series = Expansion { model, n, cutoff }.majorants(&entries, [0, 7], 10);
            let [omitted, kept] = series.map(|series| product(&determinant, &series));
            (0..10).for_each(|k| assert_covers(omitted[k] + kept[k], truth[k]));
            // Once sets are kept, their coarse table adds to the second coefficient.
            if cutoff == 1 {
                assert_bounds(
                    omitted[2] + kept[2],
                    &rational(truth[2] * (1.0 - 1e-13)),
                    1.0 + 1e-9,
                );
            }
            figures.add(case.name(), [omitted, kept].concat());
        }
        let orders = Expansion { model, n, cutoff: 1 };
        figures.add(case.name(), orders.detailed(Graphs::Orders(2, 6), &entries, [0, 8], 16));
    }
    figures.assert_pinned("majorants");
}

#[test]
fn the_closed_majorant_covers_the_retained_sum_and_its_slope() {
    let mut figures = Figures::default();
    for (model, cutoff) in MODELS.into_iter().zip([2, 3, 4]) {
        let expansion = Expansion { model, n: 6, cutoff };
        let (most, slope) = expansion.closed(near(0.05)).unwrap();
        for c in [-0.05, 0.05] {
            let sum = |c| double(retained::sum(expansion, 53, &|_, _| near(c)));
            assert_covers(most - 1, sum(c) - 1.0);
            assert_covers(slope, (sum(c) - sum(0.99 * c)) / (0.01 * c));
        }
        assert!(expansion.closed(near(1.001) / (cutoff - 1)).is_none());
        let (value, derivative) = expansion.polynomial(cutoff - 1, near(0.05));
        figures.add(cutoff, [most, slope, value, derivative]);
    }
    figures.assert_pinned("closed");
}

#[test]
fn the_determinant_majorant_takes_the_worst_end_of_each_eigenvalue() {
    for sign in [1.0, -1.0] {
        let mut centred = Case::new(Model::Hafnian, 4).centred(Doubles);
        centred.spectrum = [0.375, -0.125, -0.125, -0.125].map(|x| near(sign * x)).to_vec();
        centred.spectrum[0] = centred.spectrum[0].widen(near(0.125));
        // The third coefficient is Θ₃/6, and the largest |θ₃| is 1/8 − 3/512.
        let series = determinant_majorant(&centred, 3, near(1.0)).0;
        assert_bounds(series[3], &ratio(61, 512 * 6), 1.0 + 1e-12);
    }
}
