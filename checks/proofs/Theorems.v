(* Each statement of Statements.v is proved. `{Run} reads "for every run", and so for every
   problem and every choice of the parameters too. Each proof names the file that does the work. *)

From Hpgsrn Require Import Statements.
From Hpgsrn Require Scalar Prox Switching Bounds Support Decrease ClusterPoints.
From Hpgsrn Require Convergence Rates Example1 Example1Run Witness.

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

Theorem lemma_4_2 `{Run} : Lemma_4_2.
Proof. exact Decrease.step_lengths_have_floor. Qed.

Theorem lemma_4_3 `{Run} : Lemma_4_3.
Proof. exact ClusterPoints.decrease_and_stationarity. Qed.

Theorem proposition_4_6 `{Run} : Proposition_4_6.
Proof. exact Rates.F_converges_Q_linearly. Qed.

Theorem theorem_4_7_i `{Run} : Theorem_4_7_i.
Proof. exact Convergence.run_converges. Qed.

Theorem theorem_4_7_ii `{Run} : Theorem_4_7_ii.
Proof. exact Rates.x_converges_R_linearly. Qed.

Theorem example_1 `{Run} : Example_1.
Proof. exact Example1.d_dwarfs_the_gap. Qed.

Theorem example_1_has_a_run : Example_1_has_a_run.
Proof. exact Example1Run.example_has_a_run. Qed.

Theorem a_run_exists : A_run_exists.
Proof. exact Witness.assumptions_can_hold. Qed.

(* The Makefile reads this list of axioms. *)
Definition theorems :=
  (@lemma_2_2, @lemma_2_2_attained, @lemma_3_3, @lemma_3_4,
   @lemma_3_5_i, @lemma_3_5_ii, @lemma_3_5_iii, @lemma_4_5,
   @lemma_4_2, @lemma_4_3, @proposition_4_6, @theorem_4_7_i, @theorem_4_7_ii,
   @example_1, example_1_has_a_run, a_run_exists).
Redirect "axioms" Print Assumptions theorems.
