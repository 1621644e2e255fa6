//! The default arithmetics against inari and MPFR, one operation at a time.

use fastrand::Rng;

use super::matrices::kernels_contain_exact_results;
use super::scalars::{contains_exact_results, unknown_spreads_and_passes_nothing};
use super::{assert_encloses, elementary_functions, hull, span};
use crate::arith::{Enclosure, Inari, Interval, Mpfr, Multi, Wide};

/// Every operation on one seeded pair of arguments, by name.
fn operations<T: Enclosure>(seed: u64, bits: u32) -> Vec<(&'static str, T)> {
    let mut rng = Rng::with_seed(seed);
    let exponents = [-12..=1, -60..=8, -540..=-500][rng.usize(..3)].clone();
    let [a, b]: [T; 2] = [(); 2].map(|()| hull(span(&mut rng, exponents.clone()), bits));
    let mut results = vec![
        ("rational", T::rational(&malachite::Rational::from_signeds(rng.i64(..), 777), bits)),
        ("integer", T::integer(rng.i64(..), bits)),
        ("+", a.clone() + &b),
        ("-", a.clone() - &b),
        ("*", a.clone() * &b),
        ("/", a.clone() / &b),
        ("abs", a.abs()),
        ("square", a.square()),
        ("powi", a.abs().powi(rng.u64(..9))),
        ("scaled", a.scaled(rng.i64(-700..700))),
    ];
    results.extend(elementary_functions::<T>().map(|(name, function)| (name, function(&a))));
    results
}

/// The reference rounds optimally, so our result must hold it, and exceed it by very little.
fn agree<Ours: Enclosure, Reference: Enclosure>() {
    let mut compared = 0;
    for seed in 0..1500 {
        let references = operations::<Reference>(seed, 53);
        for ((name, ours), (_, theirs)) in operations::<Ours>(seed, 53).into_iter().zip(references)
        {
            let (ours_wide, theirs_wide) = (ours.to_wide(), theirs.to_wide());
            assert_eq!(ours_wide.is_known(), theirs_wide.is_known(), "{name}, seed {seed}");
            if ours_wide.is_known() {
                assert_encloses(&ours, &theirs);
                let slack = theirs_wide.magnitude().scaled(-48) + Wide::point(1e-306);
                assert_encloses(&theirs.widened(slack), &ours);
                compared += 1;
            }
        }
    }
    assert!(compared > 19_000);
}

#[test]
fn doubles_agree_with_inari() {
    agree::<Interval, Inari>();
}

#[test]
fn doubles_and_wide_agree_with_mpfr() {
    agree::<Interval, Mpfr>();
    agree::<Wide, Mpfr>();
}

#[test]
fn multi_and_mpfr_give_the_same_ends() {
    for (seed, bits) in (0..1400).zip([2, 5, 24, 53, 64, 113, 300].into_iter().cycle()) {
        let references = operations::<Mpfr>(seed, bits);
        for ((name, ours), (_, theirs)) in
            operations::<Multi>(seed, bits).into_iter().zip(references)
        {
            assert_eq!(ours.endpoints(), theirs.endpoints(), "{name}, seed {seed}");
        }
    }
}

#[test]
fn both_keep_the_promises_of_the_trait() {
    fn check<T: Enclosure>(bits: u32) {
        contains_exact_results::<T>(bits, 200);
        unknown_spreads_and_passes_nothing::<T>(bits);
        kernels_contain_exact_results::<T>(bits, 40);
    }
    check::<Inari>(53);
    check::<Mpfr>(3);
    check::<Mpfr>(100);
}
