//! proofs/matrix-product.md, against exact rationals.

use fastrand::Rng;
use malachite::Rational;
use malachite::base::num::arithmetic::traits::Square;

use super::{assert_contains, double, ends, exact};
use crate::arith::{Enclosure, Interval, Matrix, Multi, Wide};

const UNIT: f64 = f64::EPSILON / 2.0;

fn points<T: Enclosure>(a: &Matrix<f64>, bits: u32) -> Matrix<T::Point> {
    a.map(|x| T::dyadic(*x, bits).split().0)
}

fn exact_product(a: &Matrix<f64>, b: &Matrix<f64>) -> Matrix<Rational> {
    Matrix::from_fn(a.rows(), b.columns(), |i, j| {
        (0..a.columns()).map(|k| exact(a[(i, k)]) * exact(b[(k, j)])).sum()
    })
}

fn squared_norm(a: &Matrix<Rational>) -> Rational {
    a.entries().iter().map(Square::square).sum()
}

/// Asserts the bound over the entries that `counts`, and returns the share of it that was used.
#[track_caller]
fn share_used<T: Enclosure>(
    (computed, bound): &(Matrix<T::Point>, Wide),
    truth: &Matrix<Rational>,
    counts: fn(usize, usize) -> bool,
) -> f64 {
    let error = squared_norm(&Matrix::from_fn(truth.rows(), truth.columns(), |i, j| {
        let point = ends(&T::from_point(&computed[(i, j)], 53)).0;
        if counts(i, j) { point - &truth[(i, j)] } else { exact(0.0) }
    }));
    assert!(error <= ends(bound).1.square(), "{bound:?} is too small");
    (Wide::rational(&error, 53).sqrt() / bound).estimate()
}

pub(super) fn kernels_contain_exact_results<T: Enclosure>(bits: u32, cases: usize) {
    let mut rng = Rng::with_seed(9);
    for case in 0..cases {
        let exponents = [-1..=1, -40..=40, -545..=-530, 400..=480][case % 4].clone();
        let [rows, depth, columns] = [(); 3].map(|()| rng.usize(..7));
        let mut random = |m, n| Matrix::from_fn(m, n, |_, _| double(&mut rng, exponents.clone()));
        let (a, b, c) = (random(rows, depth), random(depth, columns), random(rows, depth));
        let [pa, pb, pc, pt] = [&a, &b, &c, &a.transposed()].map(|m| points::<T>(m, bits));
        let norm = T::frobenius(&pa);
        let squares = squared_norm(&a.map(|x| exact(*x)));
        assert!(squares <= ends(&norm).1.square());
        assert!(ends(&norm).1.square() <= squares * exact(1.0 + 1e-13));

        let product = T::product(&pa, &pb, bits);
        share_used::<T>(&product, &exact_product(&a, &b), |_, _| true);
        let expected = T::unit_roundoff(bits) * norm * T::frobenius(&pb) + Wide::point(1e-323);
        assert!(bits < 8 || product.1.is_below(expected * Wide::point(30.0)));

        let gram = T::symmetric_product(&pa, &pt, bits);
        share_used::<T>(&gram, &exact_product(&a, &a.transposed()), |i, j| j <= i);
        assert_eq!(format!("{:?}", gram.0), format!("{:?}", gram.0.transposed()));

        let (x, y) = (Rational::from_signeds(1, 3), [exact(-2.0), exact(-2.0 + 1e-14)]);
        let weights = (T::rational(&x, bits), T::between(&y[0], &y[1], bits));
        let mixed = T::combination(&weights.0, &pa, &weights.1, &pc, bits);
        for y in &y {
            let entry = |i, j| &x * exact(a[(i, j)]) + y * exact(c[(i, j)]);
            share_used::<T>(&mixed, &Matrix::from_fn(rows, depth, entry), |_, _| true);
        }
        let terms = a.entries().iter().zip(c.entries());
        assert_contains(
            &T::inner(&pa, &pc, bits),
            &terms.map(|(p, q)| exact(*p) * exact(*q)).sum(),
        );
    }
}

#[test]
fn every_arithmetic_bounds_its_kernels() {
    kernels_contain_exact_results::<Interval>(53, 300);
    kernels_contain_exact_results::<Wide>(53, 100);
    for bits in [2, 9, 53, 130] {
        kernels_contain_exact_results::<Multi>(bits, 100);
    }
}

#[test]
fn a_bad_entry_anywhere_makes_every_kernel_unknown() {
    fn check<T: Enclosure>(bad: T::Point) {
        let (zeros, one) = (points::<T>(&Matrix::from_fn(3, 3, |_, _| 0.0), 53), T::integer(1, 53));
        for at in 0..9 {
            let mut a = zeros.clone();
            a[(at / 3, at % 3)] = bad.clone();
            assert!(!T::frobenius(&a).is_known());
            for (a, b) in [(&a, &zeros), (&zeros, &a)] {
                assert!(!T::product(a, b, 53).1.is_known());
                assert!(!T::symmetric_product(a, b, 53).1.is_known());
                assert!(!T::combination(&one, a, &one, b, 53).1.is_known());
                assert!(T::inner(a, b, 53).endpoints().is_none());
            }
        }
        assert!(!T::combination(&T::dyadic(f64::NAN, 53), &zeros, &one, &zeros, 53).1.is_known());
        assert!(T::product(&zeros, &zeros, 53).1.is_zero());
    }
    for bad in [f64::NAN, f64::INFINITY] {
        check::<Interval>(bad);
        check::<Wide>(Wide::point(bad));
        check::<Multi>(bad.into());
    }
}

#[test]
fn overflow_is_unknown_and_norms_survive_it() {
    for size in [1e200, f64::MAX, 1e-200, 5e-324] {
        let a = Matrix::from_fn(40, 40, |_, _| size);
        let ratio = Interval::frobenius(&a) / Wide::point(size) / Wide::point(40.0);
        assert!((1.0..1.0 + 1e-13).contains(&ratio.to_interval().upper()), "{size:e}");
        assert_eq!(Interval::product(&a, &a, 53).1.is_known(), size < 1.0);
        assert_eq!(Interval::inner(&a, &a, 53).is_known(), size < 1.0);
    }
}

/// Bands, tiles and their ragged ends, on integers so that the exact product is cheap.
#[test]
fn large_products_are_right_and_the_same_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(10);
    let (order, depth) = (513, 70);
    let whole = Matrix::from_fn(order, depth, |_, _| rng.i64(-1 << 40..1 << 40));
    let a = whole.map(|x| *x as f64);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let kernels = [Interval::product, Interval::symmetric_product];
        pool.install(|| kernels.map(|kernel| kernel(&a, &a.transposed(), 53)))
    };
    let truth = Matrix::from_fn(order, order, |i, j| {
        let terms = whole.row(i).iter().zip(whole.row(j));
        terms.map(|(x, y)| i128::from(*x) * i128::from(*y)).sum::<i128>()
    });
    for ((computed, bound), again) in run(1).into_iter().zip(run(3)) {
        assert!(computed == again.0 && ends(&bound) == ends(&again.1));
        let errors = computed.entries().iter().zip(truth.entries()).map(|(c, t)| *c as i128 - t);
        assert!(errors.map(|error| error * error).sum::<i128>() <= ends(&bound).1.square());
    }
}

fn row(entries: &[f64]) -> Matrix<f64> {
    Matrix::from_vec(1, entries.len(), entries.to_vec())
}

#[test]
fn one_rounding_nearly_reaches_the_bound() {
    // The product is 1 + 3 * 2^-27 + 2^-53: a tie, which loses half a unit.
    let (a, b) = (row(&[1.0 + 2f64.powi(-26)]), row(&[1.0 + 2f64.powi(-27)]));
    let truth = exact_product(&a, &b);
    assert!(share_used::<Interval>(&Interval::product(&a, &b, 53), &truth, |_, _| true) > 0.99);
    let fixed = Multi::product(&points::<Multi>(&a, 53), &points::<Multi>(&b, 53), 53);
    assert!(share_used::<Multi>(&fixed, &truth, |_, _| true) > 0.99);

    // The product and then the sum each lose half a unit.
    let (x, small) = (Interval::point(b[(0, 0)]), row(&[UNIT]));
    let mixed = Interval::combination(&x, &a, &Interval::ONE, &small, 53);
    assert!(share_used::<Interval>(&mixed, &truth.map(|t| t + exact(UNIT)), |_, _| true) > 0.99);
}

#[test]
fn rounding_the_factors_nearly_reaches_the_fixed_point_bound() {
    // At 10 bits the unit is 2^-12, so the small entry is lost, and it alone meets the other factor.
    let (a, b) = (row(&[1.0, 0.499 / 4096.0]), row(&[0.0, 1.0]));
    for (a, b) in [(&a, b.transposed()), (&b, a.transposed())] {
        let fixed = Multi::product(&points::<Multi>(a, 10), &points::<Multi>(&b, 10), 10);
        assert!(share_used::<Multi>(&fixed, &exact_product(a, &b), |_, _| true) > 0.99);
    }
}

#[test]
fn underflow_uses_half_of_its_allowance() {
    // Each product is just under half of the least subnormal, and is lost whole.
    let size = 0.707 * 2f64.powi(-537);
    let a = Matrix::from_fn(20, 20, |_, _| size);
    let truth = exact_product(&a, &a);
    assert!(share_used::<Interval>(&Interval::product(&a, &a, 53), &truth, |_, _| true) > 0.49);
    let x = Interval::point(size);
    let twice = a.map(|entry| exact(*entry).square() << 1u32);
    let mixed = Interval::combination(&x, &a, &x, &a, 53);
    assert!(share_used::<Interval>(&mixed, &twice, |_, _| true) > 0.49);
    assert_contains(&Interval::inner(&a, &a, 53), &(exact(size).square() * exact(400.0)));
}

#[test]
fn a_run_that_loses_every_small_term_nearly_reaches_the_bound() {
    // The first accumulator starts at one, and each later square is just under half a unit.
    let small = (0.999 * UNIT).sqrt();
    let entry = |k| if k % 8 == 0 || [1, 2, 4].contains(&k) { small } else { 0.0 };
    let a = Matrix::from_fn(1, 256, |_, k| if k == 0 { 1.0 } else { entry(k) });
    let truth = squared_norm(&a.map(|x| exact(*x)));
    let inner = Interval::inner(&a, &a, 53);
    assert_contains(&inner, &truth);
    assert!(&truth - exact(1.0) > exact(0.85 * (inner.upper() - 1.0)));
    assert!(truth <= ends(&Interval::frobenius(&a)).1.square());
}
