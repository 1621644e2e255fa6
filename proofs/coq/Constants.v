(** The constants of src/arith, exactly. A Rust test compares this file with the compiled values. *)

From Coq Require Import Reals List.
From Flocq Require Import Core.
Import ListNotations.

Definition dyadic (m e : Z) : R := (IZR m * bpow radix2 e)%R.

Definition STEP := dyadic (3) (-54).
Definition TINY := dyadic (1) (-1022).
Definition KERNEL_ERROR := dyadic (1) (-51).
Definition LN2_HEAD := dyadic (2977044471) (-32).
Definition LN2_TAIL_LOWER := dyadic (3691024475790907) (-84).
Definition LN2_TAIL_UPPER := dyadic (7382048951581815) (-85).

Definition EXPM1_SHORT_RADIUS := dyadic (1) (-7).
Definition EXPM1_SHORT := [
  dyadic (1) (-1);
  dyadic (6004799503160661) (-55);
  dyadic (6004799503160661) (-57);
  dyadic (4803839602528529) (-59);
  dyadic (6405119470038039) (-62);
  dyadic (3660068268593165) (-64)
].

Definition EXPM1_LONG_RADIUS := dyadic (23) (-6).
Definition EXPM1_LONG := [
  dyadic (1) (-1);
  dyadic (6004799503160661) (-55);
  dyadic (6004799503160661) (-57);
  dyadic (4803839602528529) (-59);
  dyadic (6405119470038039) (-62);
  dyadic (3660068268593165) (-64);
  dyadic (3660068268593165) (-67);
  dyadic (1626697008263629) (-69);
  dyadic (1301357606610903) (-72);
  dyadic (1892883791434041) (-76);
  dyadic (630961263811347) (-78);
  dyadic (6212541674450185) (-85);
  dyadic (7100047627943069) (-89);
  dyadic (7573384136472607) (-93)
].

Definition LOG1P_SHORT_RADIUS := dyadic (1) (-7).
Definition LOG1P_SHORT := [
  dyadic (1) (-1);
  dyadic (-6004799503160661) (-54);
  dyadic (1) (-2);
  dyadic (-3602879701896397) (-54);
  dyadic (6004799503160661) (-55);
  dyadic (-2573485501354569) (-54);
  dyadic (1) (-3);
  dyadic (-2001599834386887) (-54)
].

Definition LOG1P_LONG_RADIUS := dyadic (11) (-5).
Definition LOG1P_LONG := [
  dyadic (1) (-1);
  dyadic (-6004799503160661) (-54);
  dyadic (1) (-2);
  dyadic (-3602879701896397) (-54);
  dyadic (6004799503160661) (-55);
  dyadic (-2573485501354569) (-54);
  dyadic (1) (-3);
  dyadic (-2001599834386887) (-54);
  dyadic (3602879701896397) (-55);
  dyadic (-3275345183542179) (-55);
  dyadic (6004799503160661) (-56);
  dyadic (-1385722962267845) (-54);
  dyadic (2573485501354569) (-55);
  dyadic (-4803839602528529) (-56);
  dyadic (1) (-4);
  dyadic (-4238682002231055) (-56);
  dyadic (2001599834386887) (-55);
  dyadic (-948126237341157) (-54);
  dyadic (3602879701896397) (-56);
  dyadic (-857828500451523) (-54);
  dyadic (3275345183542179) (-56);
  dyadic (-1566469435607129) (-55);
  dyadic (6004799503160661) (-57);
  dyadic (-5764607523034235) (-57);
  dyadic (1385722962267845) (-55);
  dyadic (-667199944795629) (-54);
  dyadic (2573485501354569) (-56);
  dyadic (-2484744621997515) (-56);
  dyadic (4803839602528529) (-57);
  dyadic (-1162219258676257) (-55);
  dyadic (1) (-5);
  dyadic (-1091781727847393) (-55);
  dyadic (4238682002231055) (-57);
  dyadic (-8235153604334621) (-58);
  dyadic (2001599834386887) (-56);
  dyadic (-486875635391405) (-54);
  dyadic (948126237341157) (-55);
  dyadic (-3695261232714253) (-57)
].
