//! The whole pipeline on each back end, against the default one.

use crate::support::{certified, encloses, field, generate, number, overlap};

fn assert_agrees(arithmetic: &str) {
    for (quantity, member) in
        [("per", "menage 16"), ("haf", "blocks 16"), ("ising", "ferro-0.5 12")]
    {
        let (matrix, value) = (generate(member), generate(&format!("{member} --value {quantity}")));
        let command = format!("{quantity} - --cutoff 3 --budget 0.1");
        let ours = certified(&command, &matrix);
        let theirs = certified(&format!("{command} --arithmetic {arithmetic}"), &matrix);
        assert!(overlap(&ours, &theirs), "{ours} {theirs}");
        assert!(value.lines().all(|end| encloses(&theirs, &number(end))), "{theirs}");
        let ratio = field(&theirs, "radius") / field(&ours, "radius");
        assert!(ratio > 0.9 && ratio < 1.1, "{ours} {theirs}");
    }
}

#[test]
fn malachite_agrees() {
    assert_agrees("malachite");
}

#[test]
#[cfg(feature = "gmp")]
fn inari_and_mpfr_agree() {
    assert_agrees("inari");
    assert_agrees("mpfr");
}

#[test]
#[cfg(not(feature = "gmp"))]
fn a_default_build_says_how_to_get_the_others() {
    for arithmetic in ["inari", "mpfr"] {
        let run = crate::support::permacert(&format!("per - --arithmetic {arithmetic}"), "1");
        assert!(run.exits(2).stderr.contains("--features gmp"));
    }
}
