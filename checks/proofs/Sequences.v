(* Sequences: what holds eventually, limits, subsequences, and R-linear rates. *)

From Coq Require Import ConstructiveEpsilon.
From Hpgsrn Require Export Powers Vectors.

(** What holds eventually *)

Lemma eventually_both {P Q} : eventually P → eventually Q → eventually (fun k => P k ∧ Q k).
Proof.
  intros [k1 P_holds] [k2 Q_holds].
  exists (k1 + k2)%nat; intros k late.
  split; [apply P_holds | apply Q_holds]; lia.
Qed.

Lemma eventually_implies {P Q : nat → Prop} : eventually P → (∀ k, P k → Q k) → eventually Q.
Proof.
  intros [k0 P_holds] implication.
  exists k0; auto.
Qed.

Lemma eventually_always {P : nat → Prop} : (∀ k, P k) → eventually P.
Proof. now exists O. Qed.

Lemma eventually_next {P} : eventually P → eventually (fun k => P (k+1)).
Proof.
  intros [k0 P_holds].
  exists k0; auto.
Qed.

(* Finitely many early terms cannot spoil a positive lower bound. *)
Lemma floor_from_late_floor (a : nat → R) c : (∀ k, 0 < a k) → 0 < c →
  eventually (fun k => c ≤ a k) → ∃ c', 0 < c' ∧ ∀ k, c' ≤ a k.
Proof.
  intros a_positive c_positive [k0 floor]; revert c c_positive floor.
  induction k0 as [| k0 earlier]; intros c c_positive floor.
  - exists c; auto with arith.
  - apply (earlier (Rmin c (a k0))); [positive |].
    intros k [| j late]; [apply Rmin_r |].
    linear using (Rmin_l c (a k0), floor (j+1) ltac:(lia)).
Qed.

(** Limits *)

Lemma limit_of_constant c : Un_cv (fun _ => c) c.
Proof. intros ε ε_positive; exists O; intros; unfold R_dist; by_signs. Qed.

Lemma limit_of_square a l : Un_cv a l → Un_cv (fun k => a k^2) (l^2).
Proof. apply (continuity_seq (fun t => t^2)); reg. Qed.

Lemma limit_rewritten a l l' : Un_cv a l → l = l' → Un_cv a l'.
Proof. now intros converges <-. Qed.

(* Finds the limit of a sum, difference, product or square from the limits at hand. *)
Ltac limit_laws :=
  first
    [ eassumption
    | lazymatch goal with
      | |- Un_cv (fun _ => ?c) _ => apply (limit_of_constant c)
      | |- Un_cv (fun k => @?a k + @?b k) _ => apply (CV_plus a b)
      | |- Un_cv (fun k => @?a k - @?b k) _ => apply (CV_minus a b)
      | |- Un_cv (fun k => @?a k * @?b k) _ => apply (CV_mult a b)
      | |- Un_cv (fun k => @?a k ^ 2) _ => apply (limit_of_square a)
      end; limit_laws ].
Ltac by_limit_laws := eapply limit_rewritten; [limit_laws | linear].

Lemma eventually_below {a l} c : Un_cv a l → l < c → eventually (fun k => a k < c).
Proof.
  intros converges below.
  apply (eventually_implies (converges (c - l) ltac:(linear))).
  unfold R_dist; intros; by_signs.
Qed.

Lemma squeeze e a l : Un_cv e 0 → eventually (fun k => ∣a k - l∣ ≤ e k) → Un_cv a l.
Proof.
  intros vanishes close ε ε_positive.
  apply (eventually_implies (eventually_both close (eventually_below ε vanishes ε_positive))).
  unfold R_dist; intros; linear.
Qed.

Lemma vanishes_if_small a : (∀ k, 0 ≤ a k) →
  (∀ ε, 0 < ε → eventually (fun k => a k < ε)) → Un_cv a 0.
Proof.
  intros a_nonnegative small ε ε_positive.
  apply (eventually_implies (small ε ε_positive)); intro k.
  unfold R_dist; specialize (a_nonnegative k); by_signs.
Qed.

Lemma power_vanishes a p : 0 < p → (∀ k, 0 ≤ a k) → Un_cv a 0 → Un_cv (fun k => a k^^p) 0.
Proof.
  intros p_positive a_nonnegative vanishes.
  apply vanishes_if_small; [intro; positive | intros ε ε_positive].
  apply (eventually_implies (eventually_below (ε^^(1 / p)) vanishes ltac:(positive))).
  intros k small.
  rewrite <- (power_of_root ε p) by linear.
  now apply power_rises.
Qed.

Lemma limit_of_sum j (u : nat → Vector) (z : Vector) :
  (∀ i, (i < j)%nat → Un_cv (fun k => u k i) (z i)) → Un_cv (fun k => sum j (u k)) (sum j z).
Proof.
  induction j as [| j shorter]; intro termwise; simpl.
  - apply limit_of_constant.
  - apply CV_plus; auto.
Qed.

(** Subsequences. It is enough that the indices s j tend to infinity. *)

Definition is_subsequence (s : nat → nat) := ∀ j, (j ≤ s j)%nat.

Lemma limit_along {s a l} : is_subsequence s → Un_cv a l → Un_cv (fun j => a (s j)) l.
Proof.
  intros later converges ε ε_positive.
  destruct (converges ε ε_positive) as [k0 close].
  exists k0; intros j late.
  apply close; specialize (later j); lia.
Qed.

(* The indices are found by search, so no axiom of choice is needed. *)
Lemma subsequence_towards (a : nat → R) l : (∀ ε k0, 0 < ε → ∃ k, (k0 ≤ k)%nat ∧ ∣a k - l∣ < ε) →
  ∃ s, is_subsequence s ∧ Un_cv (fun j => a (s j)) l.
Proof.
  intro returns.
  assert (search : ∀ j, {k | (j ≤ k)%nat ∧ ∣a k - l∣ < 1 / 2^j}).
  { intro j; apply constructive_indefinite_ground_description_nat.
    - intro k; destruct (le_dec j k), (∣a k - l∣ <? 1 / 2^j); tauto.
    - apply returns; positive. }
  exists (fun j => proj1_sig (search j)); split.
  - intro j; now destruct (search j).
  - apply (squeeze _ _ _ (cv_pow_half 1)), eventually_always.
    intro j; destruct (search j); simpl; linear.
Qed.

(* The Bolzano–Weierstrass theorem, for one entry and then for the first j. *)
Lemma bounded_has_subsequence (a : nat → R) B : (∀ k, ∣a k∣ ≤ B) →
  ∃ l s, is_subsequence s ∧ Un_cv (fun j => a (s j)) l.
Proof.
  intro bounded.
  destruct (Bolzano_Weierstrass a _ (compact_P3 (- B) B)) as [l adherent].
  { intro k; specialize (bounded k); by_signs. }
  exists l; apply subsequence_towards; intros ε k0 ε_positive.
  apply (adherent (fun t => ∣t - l∣ < ε)).
  now exists (mkposreal ε ε_positive).
Qed.

Lemma bounded_entries_have_subsequence (u : nat → Vector) B j :
  (∀ k i, (i < j)%nat → ∣u k i∣ ≤ B) →
  ∃ (z : Vector) s, is_subsequence s ∧ ∀ i, (i < j)%nat → Un_cv (fun k => u (s k) i) (z i).
Proof.
  induction j as [| j shorter]; intro bounded.
  - exists (fun _ => 0), (fun k => k); split; [intro k |]; lia.
  - destruct shorter as (z & s & s_later & others); [auto |].
    destruct (bounded_has_subsequence (fun k => u (s k) j) B) as (l & s' & s'_later & last).
    { auto. }
    exists (fun i => if Nat.eq_dec i j then l else z i), (fun k => s (s' k)); split.
    + intro k; now apply Nat.le_trans with (s' k).
    + intros i in_range; destruct (Nat.eq_dec i j) as [-> | other]; [exact last |].
      exact (limit_along s'_later (others i ltac:(lia))).
Qed.

(** R-linear rates *)

Lemma R_linear_from_ratio a ρ : 0 < ρ < 1 → (∀ k, 0 < a k) →
  eventually (fun k => a (k+1) ≤ ρ * a k) → falls_R_linearly a.
Proof.
  intros ρ_range a_positive [k0 contracts].
  assert (ρ_power : 0 < ρ^k0) by positive.
  exists (a k0 / ρ^k0), ρ; split; [positive | split; [exact ρ_range |]].
  exists k0; intros k late.
  induction late as [| k late so_far]; simpl.
  - apply Req_le; field; linear.
  - nonlinear using (contracts k late).
Qed.

Lemma R_linear_below b c a : falls_R_linearly b → 0 < c → eventually (fun k => a k ≤ c * b k) →
  falls_R_linearly a.
Proof.
  intros (C & ρ & C_positive & ρ_range & b_small) c_positive below.
  exists (c * C), ρ; split; [positive | split; [exact ρ_range |]].
  apply (eventually_implies (eventually_both b_small below)); intros; nonlinear.
Qed.

Lemma R_linear_sum a b : falls_R_linearly a → falls_R_linearly b →
  falls_R_linearly (fun k => a k + b k).
Proof.
  intros (C & ρ & C_positive & ρ_range & a_small) (C' & ρ' & C'_positive & ρ'_range & b_small).
  exists (C + C'), (Rmax ρ ρ'); split; [linear | split; [now apply Rmax_case |]].
  apply (eventually_implies (eventually_both a_small b_small)); intros k both_small.
  assert (first : ρ^k ≤ Rmax ρ ρ'^k) by (apply pow_incr; linear using (Rmax_l ρ ρ')).
  assert (second : ρ'^k ≤ Rmax ρ ρ'^k) by (apply pow_incr; linear using (Rmax_r ρ ρ')).
  nonlinear.
Qed.

Lemma R_linear_power a p : 0 < p → (∀ k, 0 ≤ a k) → falls_R_linearly a →
  falls_R_linearly (fun k => a k^^p).
Proof.
  intros p_positive a_nonnegative (C & ρ & C_positive & ρ_range & small).
  exists (C^^p), (ρ^^p); split; [positive | split].
  - split; [positive |].
    rewrite <- (power_of_one p); apply power_rises; linear.
  - apply (eventually_implies small); intros k below.
    rewrite <- power_of_pow, <- power_of_product by positive.
    now apply power_rises_weakly.
Qed.
