//! Ties proofs/coq to the compiled code: the file of constants there is exactly what this prints.

use malachite::base::num::conversion::traits::IntegerMantissaAndExponent;

use crate::arith::kernels::{EXPM1_LONG, EXPM1_SHORT, Kernel, LOG1P_LONG, LOG1P_SHORT};
use crate::arith::kernels::{KERNEL_ERROR, LN2_HEAD, LN2_TAIL};
use crate::arith::rounding::{STEP, TINY};

const HEADER: &str = "\
(** The constants of src/arith, exactly. A Rust test compares this file with the compiled values. *)

From Coq Require Import Reals List.
From Flocq Require Import Core.
Import ListNotations.

Definition dyadic (m e : Z) : R := (IZR m * bpow radix2 e)%R.

";

fn dyadic(value: f64) -> String {
    let (mantissa, exponent): (u64, i64) = value.abs().integer_mantissa_and_exponent();
    format!("dyadic ({}{mantissa}) ({exponent})", if value < 0.0 { "-" } else { "" })
}

fn scalar(name: &str, value: f64) -> String {
    format!("Definition {name} := {}.\n", dyadic(value))
}

fn kernel<const TERMS: usize>(name: &str, kernel: &Kernel<TERMS>) -> String {
    let radius = scalar(&format!("{name}_RADIUS"), kernel.radius);
    let coefficients = kernel.coefficients.map(dyadic).join(";\n  ");
    format!("\n{radius}Definition {name} := [\n  {coefficients}\n].\n")
}

#[test]
fn the_constants_proved_are_those_compiled() {
    let compiled = [
        HEADER.to_owned(),
        scalar("STEP", STEP),
        scalar("TINY", TINY),
        scalar("KERNEL_ERROR", KERNEL_ERROR),
        scalar("LN2_HEAD", LN2_HEAD),
        scalar("LN2_TAIL_LOWER", LN2_TAIL[0]),
        scalar("LN2_TAIL_UPPER", LN2_TAIL[1]),
        kernel("EXPM1_SHORT", &EXPM1_SHORT),
        kernel("EXPM1_LONG", &EXPM1_LONG),
        kernel("LOG1P_SHORT", &LOG1P_SHORT),
        kernel("LOG1P_LONG", &LOG1P_LONG),
    ]
    .concat();
    let proved = include_str!("../../../proofs/coq/Constants.v").replace('\r', "");
    assert!(proved == compiled, "proofs/coq/Constants.v should read:\n{compiled}");
}
