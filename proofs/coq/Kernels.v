(** The kernels: statements 1 to 4 of ../elementary-functions.md, for src/arith/kernels.rs. *)

From Coq Require Import Reals List Lra Lia.
From Coquelicot Require Import Coquelicot.
From Flocq Require Import Core.
From Interval Require Import Tactic.
Require Import Constants Rounding.
Open Scope R_scope.

(** * The code *)

(** Starting from zero changes nothing, because the last coefficient is a double. *)
Definition horner coefficients x := fold_right (fun c value => fl (c + fl (x * value))) 0 coefficients.

Definition excess_up coefficients sign x :=
  mul_up (Rabs x) (mul_up (Rabs x) (add_up (sign * horner coefficients x) KERNEL_ERROR)).

(** Within [radius], the two ends that [near_zero] computes enclose [f], which is [x + sign x^2 q(x)]. *)
Definition encloses coefficients radius sign f := forall x, double x -> Rabs x <= radius ->
  - add_up (- x) (excess_up coefficients (- sign) x) <= f x <= add_up x (excess_up coefficients sign x).

(** * Rounding errors of Horner's rule *)

Definition polynomial coefficients x := fold_right (fun c value => c + x * value) 0 coefficients.

Lemma small_rounding y : Rabs y <= 1 -> Rabs (fl y - y) <= two (-54).
Proof.
  intros [inside | edge].
  - destruct (Req_dec y 0) as [-> | nonzero].
    { rewrite fl_exact, Rminus_0_r, Rabs_R0 by apply generic_format_0. apply bpow_ge_0. }
    eapply Rle_trans; [apply error_le_half_ulp; typeclasses eauto |].
    pose proof (power_succ (-54) : two (-53) = _). enough (spacing y <= two (-53)) by lra.
    rewrite ulp_neq_0 by assumption. apply bpow_le.
    pose proof (mag_le_bpow radix2 y 0 nonzero inside). unfold cexp, FLT_exp. lia.
  - rewrite fl_exact, Rminus_eq_0, Rabs_R0; [apply bpow_ge_0 |].
    apply generic_format_abs_inv. rewrite edge. now apply (power_double 0).
Qed.

Lemma rounding_keeps_bound y e : (-1074 <= e)%Z -> Rabs y <= two e -> Rabs (fl y) <= two e.
Proof. intros range. apply abs_round_le_generic; try typeclasses eauto. now apply power_double. Qed.

Lemma halving x y bound : Rabs x <= / 2 -> Rabs y <= bound -> Rabs (x * y) <= bound / 2.
Proof. rewrite Rabs_mult. pose proof (Rabs_pos x). pose proof (Rabs_pos y). nra. Qed.

Theorem horner_error coefficients x :
  List.Forall (fun c => Rabs c <= / 2) coefficients -> Rabs x <= / 2 ->
  Rabs (horner coefficients x) <= 1 /\
  Rabs (horner coefficients x - polynomial coefficients x) <= two (-52).
Proof.
  intros small near. induction small as [| c rest Hc _ [size error]].
  { cbn [horner polynomial fold_right]. rewrite Rminus_0_r, Rabs_R0. split; [lra | apply bpow_ge_0]. }
  change (horner (c :: rest) x) with (fl (c + fl (x * horner rest x))).
  change (polynomial (c :: rest) x) with (c + x * polynomial rest x).
  set (h := horner rest x) in *.
  pose proof (halving x h 1 near size) as product.
  assert (rounded : Rabs (fl (x * h)) <= / 2) by (apply (rounding_keeps_bound _ (-1)); [lia | simpl; lra]).
  assert (sum : Rabs (c + fl (x * h)) <= 1) by (pose proof (Rabs_triang c (fl (x * h))); lra).
  split; [now apply (rounding_keeps_bound _ 0) |].
  pose proof (Rabs_le_inv _ _ (small_rounding _ sum)).
  pose proof (Rabs_le_inv _ _ (small_rounding (x * h) ltac:(lra))).
  pose proof (Rabs_le_inv _ _ (halving _ _ _ near error)).
  pose proof (power_succ (-54) : two (-53) = _). pose proof (power_succ (-53) : two (-52) = _).
  apply Rabs_le. lra.
Qed.

(** * From a bound on the second derivative to a bound on the function *)

(** Taylor's theorem at a double zero, by Rolle's theorem twice. *)
Lemma double_zero (g g' g'' : R -> R) radius bound :
  (forall y, Rabs y <= radius -> is_derive g y (g' y) /\ is_derive g' y (g'' y)) ->
  (forall y, Rabs y <= radius -> Rabs (g'' y) <= 2 * bound) ->
  g 0 = 0 -> g' 0 = 0 -> forall x, Rabs x <= radius -> Rabs (g x) <= bound * (x * x).
Proof.
  intros smooth curvature value slope x inside.
  destruct (Req_dec x 0) as [-> | nonzero]. { rewrite value, Rabs_R0. lra. }
  assert (rolle : forall (h h' : R -> R) b, b <> 0 -> Rabs b <= radius ->
    (forall y, Rabs y <= radius -> is_derive h y (h' y)) -> h 0 = h b ->
    exists c : R, c <> 0 /\ Rabs c <= radius /\ h' c = 0).
  { intros h h' b ? ?%Rabs_le_inv derivative level.
    destruct (Rlt_or_le 0 b); [destruct (MVT_cor2 h h' 0 b) as [c [? ?]] | destruct (MVT_cor2 h h' b 0) as [c [? ?]]];
      try lra; try (intros; apply is_derive_Reals, derivative, Rabs_le; lra);
      exists c; repeat split; try apply Rabs_le; nra. }
  set (k := g x / (x * x)).
  assert (factor : g x = k * (x * x)) by (unfold k; now field).
  destruct (rolle (fun y => g y - k * (y * y)) (fun y => g' y - 2 * k * y) x) as [c [? [? ?]]]; try lra.
  { intros y [? _]%smooth. apply (is_derive_minus g); [assumption |]. auto_derive; [easy | ring]. }
  destruct (rolle (fun y => g' y - 2 * k * y) (fun y => g'' y - 2 * k) c) as [d [_ [near ?]]]; try lra.
  { intros y [_ ?]%smooth. apply (is_derive_minus g'); [assumption |]. auto_derive; [easy | ring]. }
  apply curvature, Rabs_le_inv in near. rewrite factor. apply Rabs_le. nra.
Qed.

(** [series k (c0 :: c1 :: ...) x] is [c0 x^k + c1 x^(k + 1) + ...]. *)
Definition series k coefficients x := x ^ k * polynomial coefficients x.

(** The coefficients of the derivative of [series k]. *)
Fixpoint derived (k : Z) coefficients :=
  match coefficients with nil => nil | c :: rest => IZR k * c :: derived (k + 1) rest end.

Lemma series_derivative coefficients : forall k x,
  is_derive (series (S k) coefficients) x (series k (derived (Z.of_nat (S k)) coefficients) x).
Proof.
  induction coefficients as [| c rest IH]; intros k x.
  { unfold series. cbn [derived polynomial fold_right]. auto_derive; [easy | ring]. }
  apply is_derive_ext with (fun y => c * y ^ S k + series (S (S k)) rest y).
  { intros y. change (@eq R (c * y ^ S k + series (S (S k)) rest y) (series (S k) (c :: rest) y)).
    unfold series, polynomial. simpl. ring. }
  replace (series k _ x)
    with (c * (INR (S k) * x ^ k) + series (S k) (derived (Z.of_nat (S (S k))) rest) x).
  - apply (is_derive_plus (fun y => c * y ^ S k)); [| apply IH].
    apply is_derive_scal, is_derive_Reals, derivable_pt_lim_pow.
  - rewrite INR_IZR_INZ, (Nat2Z.inj_succ (S k)). unfold series, polynomial, Z.succ.
    cbn [derived fold_right pow]. ring.
Qed.

(** [x^2 P(x)] is within [2^-52 x^2] of [excess], which is [x^2 q(x)]. *)
Definition approximates coefficients radius excess := forall x, Rabs x <= radius ->
  Rabs (excess x - series 2 coefficients x) <= two (-52) * (x * x).

Lemma approximates_by_curvature coefficients radius (e e' e'' : R -> R) :
  (forall y, Rabs y <= radius -> is_derive e y (e' y) /\ is_derive e' y (e'' y)) ->
  e 0 = 0 -> e' 0 = 0 ->
  (forall y, - radius <= y <= radius ->
    Rabs (e'' y - polynomial (derived 1 (derived 2 coefficients)) y) <= 2 * two (-52)) ->
  approximates coefficients radius e.
Proof.
  intros smooth value slope curvature. unfold approximates.
  apply double_zero with
    (g' := fun y => e' y - series 1 (derived 2 coefficients) y)
    (g'' := fun y => e'' y - series 0 (derived 1 (derived 2 coefficients)) y).
  - intros y [? ?]%smooth.
    split; [apply (is_derive_minus e) | apply (is_derive_minus e')]; (assumption || apply series_derivative).
  - intros y ?%Rabs_le_inv. unfold series. rewrite pow_O, Rmult_1_l. now apply curvature.
  - unfold series. rewrite value. ring.
  - unfold series. rewrite slope. ring.
Qed.

(** * The approximation errors *)

Ltac bound_curvature degree :=
  intros y range;
  cbv [polynomial fold_right derived dyadic Z.add Pos.add Pos.succ
       EXPM1_SHORT EXPM1_LONG LOG1P_SHORT LOG1P_LONG
       EXPM1_SHORT_RADIUS EXPM1_LONG_RADIUS LOG1P_SHORT_RADIUS LOG1P_LONG_RADIUS] in *;
  interval with (i_bisect y, i_taylor y, i_degree degree, i_prec 80).

Ltac approximate_expm1 :=
  apply approximates_by_curvature with (e' := fun x => exp x - 1) (e'' := exp);
  [intros; split; auto_derive; (easy || ring) | rewrite exp_0; ring | rewrite exp_0; ring |].

Ltac approximate_log1p :=
  apply approximates_by_curvature with (e' := fun x => 1 - / (1 + x)) (e'' := fun x => / ((1 + x) * (1 + x)));
  [ intros y range%Rabs_le_inv; unfold LOG1P_SHORT_RADIUS, LOG1P_LONG_RADIUS, dyadic in range; simpl in range;
    split; auto_derive; try field; lra
  | rewrite Rplus_0_r, ln_1; ring | field |].

Theorem expm1_short_error : approximates EXPM1_SHORT EXPM1_SHORT_RADIUS (fun x => exp x - 1 - x).
Proof. approximate_expm1. bound_curvature 10%nat. Qed.

Theorem expm1_long_error : approximates EXPM1_LONG EXPM1_LONG_RADIUS (fun x => exp x - 1 - x).
Proof. approximate_expm1. bound_curvature 14%nat. Qed.

Theorem log1p_short_error : approximates LOG1P_SHORT LOG1P_SHORT_RADIUS (fun x => x - ln (1 + x)).
Proof. approximate_log1p. bound_curvature 10%nat. Qed.

Theorem log1p_long_error : approximates LOG1P_LONG LOG1P_LONG_RADIUS (fun x => x - ln (1 + x)).
Proof. approximate_log1p. bound_curvature 14%nat. Qed.

Theorem ln2_enclosed : LN2_HEAD + LN2_TAIL_LOWER <= ln 2 <= LN2_HEAD + LN2_TAIL_UPPER.
Proof. unfold LN2_HEAD, LN2_TAIL_LOWER, LN2_TAIL_UPPER, dyadic. split; interval with (i_prec 120). Qed.

(** * The kernels as they are computed *)

Lemma excess_up_sound coefficients excess sign x :
  List.Forall (fun c => Rabs c <= / 2) coefficients -> Rabs x <= / 2 -> double x -> sign = 1 \/ sign = -1 ->
  Rabs (excess - series 2 coefficients x) <= two (-52) * (x * x) ->
  sign * excess <= excess_up coefficients sign x.
Proof.
  intros small near Dx unit approximation%Rabs_le_inv.
  destruct (horner_error coefficients x small near) as [_ rounding%Rabs_le_inv].
  assert (Dh : double (horner coefficients x)) by (destruct coefficients; [apply generic_format_0 | apply fl_double]).
  unfold excess_up, series in *. set (h := horner coefficients x) in *.
  assert (Ds : double (sign * h)).
  { destruct unit as [-> | ->]; [now rewrite Rmult_1_l |].
    replace (-1 * h) with (- h) by ring. now apply generic_format_opp. }
  replace KERNEL_ERROR with (two (-51)) by (symmetry; apply Rmult_1_l).
  pose proof (add_up_sound _ _ Ds (power_double (-51) ltac:(lia))) as sum.
  set (q := add_up _ _) in *. apply generic_format_abs in Dx.
  pose proof (mul_up_sound _ q Dx (fl_double _)) as once.
  apply Rle_trans with (2 := mul_up_sound _ (mul_up _ q) Dx (fl_double _)).
  apply Rle_trans with (2 := Rmult_le_compat_l _ _ _ (Rabs_pos x) once).
  rewrite <- Rmult_assoc, <- Rabs_mult, Rabs_pos_eq by nra.
  pose proof (power_succ (-52) : two (-51) = _).
  assert (gap : sign * polynomial coefficients x + two (-52) <= q) by (destruct unit as [-> | ->]; lra).
  apply (Rmult_le_compat_l (x * x)) in gap; [| apply Rle_0_sqr].
  destruct unit as [-> | ->]; lra.
Qed.

Lemma kernel_sound coefficients radius sign f excess :
  approximates coefficients radius excess -> (forall x, f x = x + sign * excess x) ->
  sign = 1 \/ sign = -1 -> radius <= / 2 -> List.Forall (fun c => Rabs c <= / 2) coefficients ->
  encloses coefficients radius sign f.
Proof.
  intros error shape unit near small x Dx inside. rewrite shape.
  assert (bound : forall s, s = 1 \/ s = -1 -> s * excess x <= excess_up coefficients s x)
    by (intros; apply excess_up_sound; auto; lra).
  pose proof (bound sign unit). pose proof (bound (- sign) ltac:(lra)).
  pose proof (add_up_sound x (excess_up coefficients sign x) Dx (fl_double _)).
  pose proof (add_up_sound (- x) (excess_up coefficients (- sign) x) (generic_format_opp _ _ _ Dx) (fl_double _)).
  lra.
Qed.

Ltac from_error error :=
  apply kernel_sound with (1 := error);
  [ intros; ring | lra
  | unfold EXPM1_SHORT_RADIUS, EXPM1_LONG_RADIUS, LOG1P_SHORT_RADIUS, LOG1P_LONG_RADIUS, dyadic; simpl; lra
  | repeat (apply Forall_cons; [apply Rabs_le; unfold dyadic; simpl; lra |]); apply Forall_nil ].

Theorem expm1_short_sound : encloses EXPM1_SHORT EXPM1_SHORT_RADIUS 1 (fun x => exp x - 1).
Proof. from_error expm1_short_error. Qed.

Theorem expm1_long_sound : encloses EXPM1_LONG EXPM1_LONG_RADIUS 1 (fun x => exp x - 1).
Proof. from_error expm1_long_error. Qed.

Theorem log1p_short_sound : encloses LOG1P_SHORT LOG1P_SHORT_RADIUS (-1) (fun x => ln (1 + x)).
Proof. from_error log1p_short_error. Qed.

Theorem log1p_long_sound : encloses LOG1P_LONG LOG1P_LONG_RADIUS (-1) (fun x => ln (1 + x)).
Proof. from_error log1p_long_error. Qed.
