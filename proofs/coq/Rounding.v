(** Outward rounding: statements 1 to 5 of ../outward-rounding.md, for src/arith/rounding.rs. *)

From Coq Require Import Reals Lra Lia.
From Flocq Require Import Core Plus_error Pff2Flocq.
Require Import Constants.
Open Scope R_scope.

(** Binary64 with gradual underflow and no largest exponent. *)
Notation binary64 := (FLT_exp (-1074) 53).
Notation double := (generic_format radix2 binary64).
Notation fl := (round radix2 binary64 ZnearestE).
Notation two := (bpow radix2).
Notation next := (succ radix2 binary64).
Notation spacing := (ulp radix2 binary64).

#[export] Instance precision_is_positive : Prec_gt_0 53 := eq_refl.

Definition step_up x := fl (x + fl (STEP * Rabs x)).

Definition add_up a b :=
  let sum := fl (a + b) in
  let rounded_down := orb (Rlt_bool (fl (sum - a)) b) (Rlt_bool (fl (sum - b)) a) in
  fl (sum + if rounded_down then fl (STEP * Rabs sum) else 0).

Definition mul_up a b := step_up (fl (fl (a * b) + Rmin (Rabs b) (Rmin (Rabs a) TINY))).

Definition div_up a b := step_up (fl (fl (a / b) + Rmin (Rabs a) TINY)).

Lemma fl_double x : double (fl x).
Proof. apply generic_format_round; typeclasses eauto. Qed.

Lemma fl_exact x : double x -> fl x = x.
Proof. apply round_generic; typeclasses eauto. Qed.

Lemma fl_monotone x y : x <= y -> fl x <= fl y.
Proof. apply round_le; typeclasses eauto. Qed.

Lemma fl_above x y : double x -> x <= y -> x <= fl y.
Proof. apply round_ge_generic; typeclasses eauto. Qed.

Lemma below_next z : z <= next (fl z).
Proof. apply succ_round_ge_id; typeclasses eauto. Qed.

Lemma power_double e : (-1074 <= e)%Z -> double (two e).
Proof. apply generic_format_FLT_bpow; typeclasses eauto. Qed.

Lemma tiny_power : TINY = two (-1022).
Proof. apply Rmult_1_l. Qed.

Lemma step_value : STEP = 3 / 4 * two (-52).
Proof. unfold STEP, dyadic; simpl; lra. Qed.

Lemma power_succ e : two (e + 1) = 2 * two e.
Proof. apply bpow_plus_1. Qed.

Lemma small_sum_exact a b : double a -> double b -> Rabs (a + b) <= two (-1021) -> double (a + b).
Proof. apply FLT_format_plus_small; typeclasses eauto. Qed.

Lemma rounds_past_midpoint x y : double x -> x + spacing x / 2 < y -> next x <= fl y.
Proof.
  intros Dx beyond. apply round_N_ge_midp; try typeclasses eauto.
  - apply generic_format_succ; [typeclasses eauto | exact Dx].
  - rewrite pred_succ by (typeclasses eauto || exact Dx).
    pose proof (succ_le_plus_ulp radix2 binary64 x). lra.
Qed.

Lemma three_quarters_past_half e : (-1074 <= e)%Z -> two e / 2 < fl (3 / 4 * two e).
Proof.
  intros range. pose proof (bpow_gt_0 radix2 e).
  destruct (Z.eq_dec e (-1074)) as [-> | ?]; [| destruct (Z.eq_dec e (-1073)) as [-> | ?]].
  - pose proof (rounds_past_midpoint 0 (3 / 4 * two (-1074)) (generic_format_0 _ _)) as past.
    rewrite succ_0, ulp_FLT_0 in past by typeclasses eauto. lra.
  - (* A tie, which goes to the even neighbour. *)
    pose proof (power_succ (-1074) : two (-1073) = _) as twice. pose proof (bpow_gt_0 radix2 (-1074)).
    replace (3 / 4 * two (-1073)) with (3 / 2 * two (-1074)) by lra.
    unfold round, scaled_mantissa.
    replace (cexp radix2 binary64 (3 / 2 * two (-1074))) with (-1074)%Z.
    2: { unfold cexp, FLT_exp. rewrite (mag_unique_pos _ _ (-1073)); [reflexivity |].
         change (-1073 - 1)%Z with (-1074)%Z. lra. }
    rewrite Rmult_assoc, <- bpow_plus. change (two (-1074 + - -1074)) with 1.
    unfold Znearest. rewrite (Zfloor_imp 1), (Zceil_imp 2), Rcompare_Eq by (simpl; lra).
    change (two (-1073) / 2 < 2 * two (-1074)). lra.
  - rewrite fl_exact; [lra |]. apply generic_format_FLT.
    exists (Float radix2 3 (e + -2)); [| reflexivity | simpl; lia].
    unfold F2R, Fnum, Fexp. rewrite bpow_plus. simpl (two (-2)). lra.
Qed.

Theorem step_up_keeps x : double x -> x <= step_up x.
Proof.
  intros Dx. apply fl_above; [exact Dx |].
  enough (0 <= fl (STEP * Rabs x)) by lra.
  apply fl_above; [apply generic_format_0 |].
  rewrite step_value. pose proof (Rabs_pos x). pose proof (bpow_gt_0 radix2 (-52)). nra.
Qed.

Theorem step_up_passes x : double x -> TINY <= Rabs x -> next x <= step_up x.
Proof.
  rewrite tiny_power. intros Dx normal. apply rounds_past_midpoint; [exact Dx |].
  assert (x <> 0) by (intros ->; rewrite Rabs_R0 in normal; pose proof (bpow_gt_0 radix2 (-1022)); lra).
  assert (small : spacing x <= Rabs x * two (-52)) by (apply (ulp_FLT_le radix2 (-1074) 53), normal).
  assert (fl (3 / 4 * spacing x) <= fl (STEP * Rabs x)) by (apply fl_monotone; rewrite step_value; lra).
  enough (spacing x / 2 < fl (3 / 4 * spacing x)) by lra.
  rewrite ulp_neq_0 by assumption. apply three_quarters_past_half, Z.le_max_r.
Qed.

Lemma inexact_sum_normal a b : double a -> double b -> fl (a + b) <> a + b -> TINY <= Rabs (fl (a + b)).
Proof.
  intros Da Db inexact. rewrite tiny_power.
  destruct (Rle_or_lt (Rabs (a + b)) (two (-1021))) as [small | large].
  - now elim inexact; apply fl_exact, small_sum_exact.
  - apply abs_round_ge_generic; try typeclasses eauto; [now apply power_double |].
    pose proof (bpow_le radix2 (-1022) (-1021) ltac:(lia)). lra.
Qed.

Lemma shortfall_detected a b :
  double a -> double b -> Rabs b <= Rabs a -> fl (a + b) < a + b -> fl (fl (a + b) - a) < b.
Proof.
  intros Da Db order short.
  assert (dekker : fl (a + b) + fl (b + fl (a - fl (a + b))) = a + b).
  { apply Fast2Sum_correct; try assumption; try lia.
    intros k. rewrite Z.even_opp, Z.even_add. now destruct (Z.even k). }
  replace (a - fl (a + b)) with (- (fl (a + b) - a)) in dekker by ring.
  rewrite round_NE_opp in dekker. apply Rnot_le_lt. intros hidden.
  pose proof (fl_monotone (b + - fl (fl (a + b) - a)) 0 ltac:(lra)) as nonpositive.
  rewrite (fl_exact 0) in nonpositive by apply generic_format_0. lra.
Qed.

Theorem add_up_sound a b : double a -> double b -> a + b <= add_up a b.
Proof.
  intros Da Db. unfold add_up. cbv zeta.
  destruct (Rle_or_lt (a + b) (fl (a + b))) as [enough | short].
  - destruct (orb _ _).
    + apply Rle_trans with (1 := enough), step_up_keeps, fl_double.
    + now rewrite Rplus_0_r, (fl_exact (fl _)) by apply fl_double.
  - replace (orb _ _) with true.
    + apply Rle_trans with (1 := below_next _), step_up_passes; [apply fl_double |].
      apply inexact_sum_normal; (assumption || lra).
    + symmetry. apply Bool.orb_true_iff.
      destruct (Rle_or_lt (Rabs b) (Rabs a)); [left | right; rewrite (Rplus_comm a b) in *];
        apply Rlt_bool_true, shortfall_detected; (assumption || lra).
Qed.

(** Any double [m] at or above the padded result will do: an interval product takes a maximum first. *)
Theorem padded_step_sound z t m :
  0 <= t -> (z <> 0 -> two (-1074) <= t) -> double m -> fl (fl z + t) <= m -> z <= step_up m.
Proof.
  intros nonnegative margin Dm padded. pose proof (step_up_keeps m Dm).
  assert (fl z <= fl (fl z + t)) by (apply fl_above; [apply fl_double | lra]).
  destruct (Req_dec z 0) as [-> | nonzero].
  { rewrite (fl_exact 0) in * by apply generic_format_0. lra. }
  apply Rle_trans with (1 := below_next z).
  destruct (Rle_lt_or_eq_dec (fl z) m ltac:(lra)) as [above | <-].
  - enough (next (fl z) <= m) by lra.
    apply succ_le_lt; [typeclasses eauto | apply fl_double | exact Dm | exact above].
  - apply step_up_passes; [exact Dm |]. rewrite tiny_power. apply Rnot_lt_le. intros subnormal.
    pose proof (bpow_gt_0 radix2 (-1074)). specialize (margin nonzero).
    enough (fl z + two (-1074) <= fl (fl z + t)) by lra.
    apply fl_above; [| lra]. apply small_sum_exact; [exact Dm | now apply power_double |].
    apply Rle_trans with (1 := Rabs_triang _ _). rewrite (Rabs_pos_eq (two _)) by lra.
    pose proof (power_succ (-1022) : two (-1021) = _).
    pose proof (bpow_le radix2 (-1074) (-1022) ltac:(lia)). lra.
Qed.

Lemma least_double x : double x -> x <> 0 -> two (-1074) <= Rabs x.
Proof.
  intros Dx nonzero. apply (generic_format_ge_bpow radix2 binary64).
  - intros e. apply Z.le_max_r.
  - now apply Rabs_pos_lt.
  - now apply generic_format_abs.
Qed.

Lemma margin_nonnegative a : 0 <= Rmin (Rabs a) TINY.
Proof. rewrite tiny_power. apply Rmin_glb; [apply Rabs_pos | apply bpow_ge_0]. Qed.

Lemma margin_positive a : double a -> a <> 0 -> two (-1074) <= Rmin (Rabs a) TINY.
Proof. intros. rewrite tiny_power. apply Rmin_glb; [now apply least_double | now apply bpow_le]. Qed.

Theorem mul_up_sound a b : double a -> double b -> a * b <= mul_up a b.
Proof.
  intros Da Db. eapply padded_step_sound; [| | apply fl_double | apply Rle_refl].
  - apply Rmin_glb; [apply Rabs_pos | apply margin_nonnegative].
  - intros [? ?]%Rmult_neq_0_reg. apply Rmin_glb; [now apply least_double | now apply margin_positive].
Qed.

Theorem div_up_sound a b : double a -> a / b <= div_up a b.
Proof.
  intros Da. eapply padded_step_sound; [| | apply fl_double | apply Rle_refl].
  - apply margin_nonnegative.
  - intros [? _]%Rmult_neq_0_reg. now apply margin_positive.
Qed.

Lemma plain_step_sound z : z = 0 \/ TINY <= Rabs z -> z <= step_up (fl z).
Proof.
  intros [-> | normal].
  - rewrite fl_exact by apply generic_format_0. apply step_up_keeps, generic_format_0.
  - apply Rle_trans with (1 := below_next z), step_up_passes; [apply fl_double |].
    apply abs_round_ge_generic; try typeclasses eauto; [| exact normal].
    rewrite tiny_power. now apply power_double.
Qed.

Theorem sqrt_sound x :
  double x -> 0 <= x -> - step_up (- fl (sqrt x)) <= sqrt x <= step_up (fl (sqrt x)).
Proof.
  intros Dx nonnegative.
  assert (size : sqrt x = 0 \/ TINY <= Rabs (sqrt x)).
  { destruct (Req_dec x 0) as [-> | nonzero]; [left; apply sqrt_0 | right].
    rewrite tiny_power, Rabs_pos_eq by apply sqrt_pos.
    apply Rle_trans with (two (-537)); [now apply bpow_le |].
    rewrite <- sqrt_bpow. apply sqrt_le_1_alt. rewrite <- (Rabs_pos_eq x) by assumption.
    now apply least_double. }
  split; [| now apply plain_step_sound].
  rewrite <- round_NE_opp. enough (- sqrt x <= step_up (fl (- sqrt x))) by lra.
  apply plain_step_sound. rewrite Rabs_Ropp. lra.
Qed.
