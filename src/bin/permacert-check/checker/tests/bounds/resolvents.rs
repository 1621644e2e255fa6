//! The resolvent and the determinant against elimination in exact rationals.

use super::*;
use crate::checker::resolvent::Resolvents;
use crate::checker::storage::{Doubles, Fixed};
use num_traits::Signed;

/// The inverse and the determinant of a positive definite matrix.
fn invert(mut a: Square) -> (Square, Rational) {
    let mut determinant = ratio(1, 1);
    for p in 0..a.len() {
        determinant *= &a[p][p];
        a = square(a.len(), |i, j| match (i == p, j == p) {
            (true, true) => a[p][p].recip(),
            (true, false) => &a[p][j] / &a[p][p],
            (false, true) => -&a[i][p] / &a[p][p],
            (false, false) => &a[i][j] - &a[i][p] * &a[p][j] / &a[p][p],
        });
    }
    (a, determinant)
}

fn assert_resolvents<S: Storage<Kind: Readable>>(case: &Case, storage: S, figures: &mut Figures) {
    let (centred, b) = (case.centred(storage), case.exact_centred());
    let largest = if case.model == Model::Ising { ratio(2, 1) } else { ratio(6, 1) };
    let resolvents = Resolvents::new(&centred, &big(&largest), [2, 2], &mut audit()).unwrap();
    for x in [&largest / ratio(3, 1), largest] {
        // K = ε((I − zB)⁻¹ − I) and Π² = 1/det(I − zB), with z = εx/(1 − ax).
        let sign = ratio(if case.model == Model::Ising { 1 } else { -1 }, 1);
        let (z, unit) = (&sign * &x / (ratio(1, 1) - case.shift() * &x), |i, j| i64::from(i == j));
        let (inverse, determinant) =
            invert(square(b.len(), |i, j| ratio(unit(i, j), 1) - &z * &b[i][j]));
        let ((lambda, moved), k) = (centred.perturbations(&big(&x)), resolvents.at(&big(&x)));
        for (i, j) in (0..b.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let miss = (&inverse[i][j] - ratio(unit(i, j), 1)) * &sign - k.entry(i, j).0.parts().0;
            assert_bounds(k.error + moved, &miss.abs(), f64::INFINITY);
        }
        let logarithm = resolvents.log_determinant_factor(&big(&x));
        assert_holds(&logarithm.widen(lambda).shift(1).exp(), &determinant.recip());
        let label = format!("{} at {x} with {} bits", case.name(), storage.bits());
        figures.add(label, [k.error, k.largest_entry(), logarithm.split().1, lambda, moved]);
    }
}

#[test]
fn resolvents_and_determinants_are_enclosed_at_every_precision() {
    let mut figures = Figures::default();
    for (model, order) in MODELS.into_iter().zip([4, 6, 5]) {
        let case = Case::new(model, order);
        assert_resolvents(&case, Fixed(12), &mut figures);
        assert_resolvents(&case, Doubles, &mut figures);
    }
    figures.assert_pinned("resolvents");
}
