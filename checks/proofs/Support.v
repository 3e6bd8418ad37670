(* Lemma 4.5: from some step on, every step is a Newton step and no sign changes. *)

From Hpgsrn Require Export Limits.

Section Support.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Section Settled.

(* c is the floor of Lemma 3.5 (i). From step k0 on, x − x̄ and d are shorter than c/3. *)
Variables (c : R) (k0 : nat).
Hypothesis c_positive : 0 < c.
Hypothesis floor_of_x_bar : ∀ k, has_floor c (x_bar k).
Hypothesis floor_of_x : ∀ k, K2 k → has_floor c (x k).
Hypothesis gap_short : ∀ k, (k0 ≤ k)%nat → ‖x k - x_bar k‖ < c / 3.
Hypothesis d_short : ∀ k, (k0 ≤ k)%nat → K2 k → ‖d k‖ < c / 3.

Lemma newton_step_on_entry k i : (k0 ≤ k)%nat → K2 k → i ∈ [n] →
  (x k i = 0 ∧ x (k+1) i = 0) ∨ (c ≤ ∣x k i∣ ∧ ∣x (k+1) i - x k i∣ < c / 3).
Proof.
  intros late newton in_range.
  rewrite (S6 k newton).
  destruct (Req_dec (x k i) 0) as [entry_zero | entry].
  - left; unfold add, scale.
    rewrite (d_on_support k newton i in_range entry_zero); linear.
  - right; split; [now apply floor_of_x |].
    apply Rle_lt_trans with (1 := entry_le_distance _ _ i in_range).
    rewrite trial_distance by linear using (step_length_range (m k)).
    nonlinear using (step_length_range (m k), d_short k late newton).
Qed.

Lemma newton_step_keeps_signs k : (k0 ≤ k)%nat → K2 k → same_signs (x (k+1)) (x k).
Proof.
  intros late newton i in_range.
  destruct (newton_step_on_entry k i late newton in_range) as [[-> ->] | [large close]].
  - reflexivity.
  - apply sign_when_close; linear.
Qed.

(* A Newton step could land near 0, but not one as short as these. *)
Lemma next_has_half_floor k : (k0 ≤ k)%nat → has_floor (c / 2) (x (k+1)).
Proof.
  intros late i in_range entry.
  destruct (classic (K2 k)) as [newton | proximal].
  - destruct (newton_step_on_entry k i late newton in_range) as [[_ zero] | [large close]].
    + contradiction.
    + linear using (size_when_close (x (k+1) i) (x k i)).
  - rewrite (S3 k proximal) in *.
    linear using (floor_of_x_bar k i in_range entry).
Qed.

Lemma half_floor_switches k : (k0 ≤ k)%nat → has_floor (c / 2) (x k) → K2 k.
Proof.
  intros short%gap_short half_floor.
  destruct (S2 k) as (i & in_range & moves); unfold subtract in moves.
  assert (entries : x k i ≠ 0 ∧ x_bar k i ≠ 0).
  { pose proof (entry_le_distance (x k) (x_bar k) i in_range) as close.
    pose proof (half_floor i in_range) as x_large.
    pose proof (floor_of_x_bar k i in_range) as x_bar_large.
    by_signs. }
  assert (x_large : c / 2 ≤ ∣x k∣min) by (apply floor_le_smallest; [now exists i | auto]).
  assert (x_bar_large : c ≤ ∣x_bar k∣min) by (apply floor_le_smallest; [now exists i | auto]).
  apply short_steps_switch; [nonlinear using χ_below_two_thirds | linear].
Qed.

Lemma late_steps_are_newton k : (k0+1 ≤ k)%nat → K2 k.
Proof.
  destruct k as [| j]; intro late; [lia |].
  apply half_floor_switches; [lia |].
  apply next_has_half_floor; lia.
Qed.

Lemma late_signs_are_fixed k : (k0+1 ≤ k)%nat → same_signs (x k) (x (k0+1)).
Proof.
  intros late i in_range.
  induction late as [| k late so_far]; [reflexivity |].
  rewrite <- so_far.
  apply newton_step_keeps_signs; [lia | now apply late_steps_are_newton | exact in_range].
Qed.

Lemma cluster_points_share_signs z : is_cluster_point z → same_signs z (x (k0+1)).
Proof.
  intros cluster i in_range.
  (* Take a late iterate within c of z if the entry is 0, and within ∣z i∣ if it is not. *)
  destruct (Req_dec (z i) 0) as [z_zero | z_entry].
  - destruct (cluster c (k0+1) c_positive) as (k & late & close).
    rewrite <- (late_signs_are_fixed k late i in_range).
    pose proof (entry_le_distance (x k) z i in_range) as entry_close.
    pose proof (floor_of_x k (late_steps_are_newton k late) i in_range) as large.
    by_signs.
  - destruct (cluster (∣z i∣) (k0+1) ltac:(positive)) as (k & late & close).
    rewrite <- (late_signs_are_fixed k late i in_range).
    symmetry; apply sign_when_close.
    linear using (entry_le_distance (x k) z i in_range).
Qed.

Lemma settled_run_identifies_support : Lemma_4_5.
Proof.
  exists (k0+1); split; [| exact cluster_points_share_signs].
  intros k late.
  pose proof (late_steps_are_newton k late) as newton.
  split; [exact newton |].
  split; [now apply late_signs_are_fixed |].
  intros i in_range.
  rewrite <- (proj1 newton i in_range).
  now apply late_signs_are_fixed.
Qed.

End Settled.

Lemma support_is_identified : Lemma_4_5.
Proof.
  destruct uniform_floor as (c & c_positive & floor_of_x_bar & floor_of_x).
  assert (third : 0 < c / 3) by positive.
  destruct (eventually_both (gap_vanishes _ third) (d_vanishes _ third)) as [k0 short].
  apply (settled_run_identifies_support c k0); auto; apply short.
Qed.

End Support.
