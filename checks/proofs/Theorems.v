(* Each statement of Statements.v is proved. `{Run} reads "for every run", and so for every
   problem and every choice of the parameters too. *)

From Hpgsrn Require Import Statements.
From Hpgsrn Require Scalar Prox Switching Bounds Support Witness.

Theorem lemma_2_2 `{Penalty} : Lemma_2_2.
Proof. exact Prox.prox_floor. Qed.

Theorem lemma_2_2_attained `{Penalty} : Lemma_2_2_attained.
Proof. exact Prox.prox_floor_attained. Qed.

Theorem lemma_3_3 `{Run} : Lemma_3_3.
Proof. exact Bounds.descent_and_bounds. Qed.

Theorem lemma_3_4 `{Penalty} : Lemma_3_4.
Proof. exact Scalar.curvature_at_a_minimiser. Qed.

Theorem lemma_3_5_i `{Run} : Lemma_3_5_i.
Proof. exact Switching.floors. Qed.

Theorem lemma_3_5_ii `{Run} : Lemma_3_5_ii.
Proof. exact Switching.x_bar_curvature. Qed.

Theorem lemma_3_5_iii `{Run} : Lemma_3_5_iii.
Proof. exact Switching.short_steps_switch. Qed.

Theorem lemma_4_5 `{Run} : Lemma_4_5.
Proof. exact Support.support_is_identified. Qed.

Theorem a_run_exists : A_run_exists.
Proof. exact Witness.assumptions_can_hold. Qed.

(* The Makefile reads this list of axioms. *)
Definition theorems :=
  (@lemma_2_2, @lemma_2_2_attained, @lemma_3_3, @lemma_3_4,
   @lemma_3_5_i, @lemma_3_5_ii, @lemma_3_5_iii, @lemma_4_5, a_run_exists).
Redirect "axioms" Print Assumptions theorems.
