//! proofs/outward-rounding.md, against exact rationals.

use fastrand::Rng;

use super::{double, exact};
use crate::arith::floating_point_is_sound;
use crate::arith::pair::Pair;
use crate::arith::rounding::{self, TINY, binary_exponent};

/// One lane at a time.
macro_rules! scalar {
    ($($name:ident($($argument:ident),*);)*) => {$(
        fn $name($($argument: f64),*) -> f64 {
            rounding::$name($(Pair::both($argument)),*).second()
        }
    )*};
}
scalar! { step_up(x); add_up(a, b); mul_up(a, b); div_up(a, b); }

fn scale_up(x: f64, factor: f64) -> f64 {
    rounding::scale_up(Pair::both(x), factor).first()
}

#[test]
fn this_machine_is_sound() {
    assert_eq!(floating_point_is_sound(), Ok(()));
}

#[test]
#[cfg(target_arch = "x86_64")]
fn each_altered_mode_is_named() {
    const DEFAULT: u32 = 0x1f80;
    // SAFETY: a valid control word, for this thread alone. Only the check runs under an altered one.
    let set = |word: u32| unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &word) };
    for (flags, fault) in [
        (0x2000, "rounding mode"),
        (0x4000, "rounding mode"),
        (0x6000, "rounding mode"),
        (0x8000, "flushed to zero"),
        (0x0040, "read as zero"),
    ] {
        set(DEFAULT | flags);
        let verdict = std::hint::black_box(floating_point_is_sound as fn() -> Result<(), String>)();
        set(DEFAULT);
        assert!(verdict.unwrap_err().contains(fault), "{flags:x}");
    }
}

#[test]
fn a_step_passes_the_successor_in_every_binade() {
    for exponent in 1..2046u64 {
        for fraction in [0, 1, 2, 1 << 51, (1 << 52) - 2, (1 << 52) - 1] {
            let size = f64::from_bits(exponent << 52 | fraction);
            for x in [size, -size] {
                assert!((x.next_up()..=x.next_up().next_up()).contains(&step_up(x)), "{x:e}");
            }
        }
    }
    assert_eq!(step_up(0.0), 0.0);
}

#[test]
fn sums_round_up_only_when_they_must() {
    let mut rng = Rng::with_seed(1);
    for exponents in [-60..=0, -1074..=-1010, -1074..=1020] {
        for _ in 0..5000 {
            let [a, b] = [(); 2].map(|()| double(&mut rng, exponents.clone()));
            let truth = exact(a) + exact(b);
            assert!(exact(add_up(a, b)) >= truth, "{a:e} + {b:e}");
            assert_eq!(add_up(a, b) == a + b, exact(a + b) >= truth, "{a:e} + {b:e}");
        }
    }
}

#[test]
fn products_and_quotients_cover_underflow() {
    let mut rng = Rng::with_seed(2);
    for (left, right) in [(-5..=5, -5..=5), (-560..=-490, -560..=-490), (-1074..=-1000, -60..=60)] {
        for _ in 0..5000 {
            let (a, b) = (double(&mut rng, left.clone()), double(&mut rng, right.clone()));
            assert!(exact(mul_up(a, b)) >= exact(a) * exact(b), "{a:e} * {b:e}");
            assert!(exact(div_up(a, b)) >= exact(a) / exact(b), "{a:e} / {b:e}");
            let factor = 2f64.powi(binary_exponent(b) as i32);
            assert!((factor..2.0 * factor).contains(&b.abs()));
            assert!(exact(scale_up(a, factor)) >= exact(a) * exact(factor), "{a:e} * {factor:e}");
        }
    }
}

#[test]
fn a_scaling_that_rounds_to_the_least_normal_is_not_taken_as_exact() {
    let x = -(2.0 * TINY).next_down();
    assert_eq!(x * 0.5, -TINY);
    assert_eq!(scale_up(x, 0.5), 0.0);
}
