(** Lists the axioms under the final theorems. .ci/coq accepts only those of the standard library. *)

Require Rounding Kernels.

Definition theorems := (
  Rounding.step_up_keeps, Rounding.step_up_passes, Rounding.add_up_sound, Rounding.padded_step_sound,
  Rounding.mul_up_sound, Rounding.div_up_sound, Rounding.sqrt_sound,
  Kernels.expm1_short_sound, Kernels.expm1_long_sound, Kernels.log1p_short_sound, Kernels.log1p_long_sound,
  Kernels.ln2_enclosed).

Print Assumptions theorems.
