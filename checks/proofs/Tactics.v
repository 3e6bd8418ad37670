(* The words in which the proofs justify a step. `assert (name : claim) by reason` is one step.

     linear using (a, b)      by adding up the facts at hand, with a and b
     nonlinear using (a, b)   by multiplying them in pairs too
     positive                 a product, quotient, power or minimum of positive numbers
     by_signs                 by cases on the sign of each number under ∣·∣ or `sign`
     by_limit_laws            the limit of a sum or product, from those at hand (see Sequences.v)

   `recall (a, b)` adds a and b to the facts at hand.
   The other words are Coq's own: `intros` names the hypotheses, `pose proof` names an instance of
   a lemma, and `apply` reduces the goal to a lemma's hypotheses. *)

From Coq Require Export Classical Lia Lra Psatz.
From Hpgsrn Require Export Statements.

Ltac recall facts :=
  lazymatch facts with
  | (?others, ?last) => recall others; recall last
  | _ => pose proof facts
  end.

Tactic Notation "linear" := lra.
Tactic Notation "linear" "using" constr(facts) := recall facts; lra.
Tactic Notation "nonlinear" := nra.
Tactic Notation "nonlinear" "using" constr(facts) := recall facts; nra.

Ltac by_signs := unfold sign in *; repeat destruct Rlt_dec; try split_Rabs; lra.

Lemma power_positive a p : 0 < a → 0 < a^^p.
Proof.
  intro a_positive.
  unfold power.
  destruct (a =? 0); [linear | apply exp_pos].
Qed.

Lemma power_nonnegative a p : 0 ≤ a^^p.
Proof.
  unfold power.
  destruct (a =? 0); [linear | apply Rlt_le, exp_pos].
Qed.

Create HintDb positive.
#[export] Hint Resolve λ_positive α_positive b2_positive Rabs_pos Rabs_pos_lt : positive.
#[export] Hint Resolve power_nonnegative : positive.

Ltac positive :=
  first
    [ solve [auto 2 with positive]
    | lazymatch goal with
      | |- 0 < _ * _ => apply Rmult_lt_0_compat
      | |- 0 < _ / _ => apply Rdiv_lt_0_compat
      | |- 0 < / _ => apply Rinv_0_lt_compat
      | |- 0 < _ ^^ _ => apply power_positive
      | |- 0 < _ ^ _ => apply pow_lt
      | |- 0 < sqrt _ => apply sqrt_lt_R0
      | |- 0 < Rmin _ _ => apply Rmin_pos
      | |- 0 ≤ _ * _ => apply Rmult_le_pos
      | |- 0 ≤ _ ^ 2 => apply pow2_ge_0
      | |- 0 ≤ norm _ _ => apply sqrt_pos
      end; positive
    | linear
    | linear using q_range
    | lazymatch goal with |- 0 ≤ _ => apply Rlt_le; positive end ].
Tactic Notation "positive" := positive.
Tactic Notation "positive" "using" constr(facts) := recall facts; positive.
