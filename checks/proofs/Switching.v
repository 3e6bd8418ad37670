(* Lemma 3.5: the entries stay away from 0, and a short step switches to Newton's method. *)

From Hpgsrn Require Export Prox.

Section Switching.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Lemma μ_min_le_trials k j : μ_min ≤ τ^j * μ k.
Proof.
  destruct (S1 k) as [in_range _].
  assert (grown : 1 ≤ τ^j) by (apply pow_R1_Rle; linear using τ_range).
  nonlinear using μ_range.
Qed.

Lemma μ_min_le_μ_bar k : μ_min ≤ μ_bar k.
Proof.
  destruct (S1 k) as (_ & l & -> & _).
  apply μ_min_le_trials.
Qed.

Lemma μ_bar_positive k : 0 < μ_bar k.
Proof. linear using (μ_min_le_μ_bar k, μ_range). Qed.
#[local] Hint Resolve μ_bar_positive : positive.

(* The point whose prox is x̄. *)
Definition forward k i := x k i - 1 / μ_bar k * gradient (x k) i.

Lemma x_bar_minimises k i : i ∈ [n] → minimises (μ_bar k) (forward k i) (x_bar k i).
Proof.
  destruct (S1 k) as (_ & l & _ & trial & _).
  apply trial_minimises_entries; [positive | exact trial].
Qed.

Lemma x_bar_floor k : nonzero (x_bar k) → ν (μ_bar k) ≤ ∣x_bar k∣min.
Proof.
  intros (i & in_range & entry & ->)%smallest_attained.
  apply (minimiser_floor _ (forward k i)); [positive | now apply x_bar_minimises | exact entry].
Qed.

Lemma x_bar_curvature : Lemma_3_5_ii.
Proof.
  intros k floor%x_bar_floor.
  rewrite <- curvature_at_ν by positive.
  apply curvature_rises_weakly; positive.
Qed.

(* Equal signs and (S2) leave no room for a zero vector. *)
Lemma nonzero_by_signs k : same_signs (x k) (x_bar k) → nonzero (x k) ∧ nonzero (x_bar k).
Proof.
  intro signs.
  destruct (S2 k) as (i & in_range & moves); unfold subtract in moves.
  specialize (signs i in_range).
  split; exists i; (split; [exact in_range | by_signs]).
Qed.

Lemma x_curvature k : K2 k → curvature (μ_bar k) (∣x k∣min) ≥ (1 - q / 2) * μ_bar k / 2.
Proof.
  intros [[_ x_bar_nonzero]%nonzero_by_signs half_as_curved].
  linear using (x_bar_curvature k x_bar_nonzero).
Qed.

Lemma x_floor k : K2 k → χ * ν (μ_bar k) ≤ ∣x k∣min.
Proof.
  intro newton.
  destruct (nonzero_by_signs k (proj1 newton)) as [x_nonzero _].
  assert (at_floor : curvature (μ_bar k) (χ * ν (μ_bar k)) = (1 - q / 2) * μ_bar k / 2).
  { rewrite curvature_after_shrinking, curvature_at_ν, ν_equation by positive.
    linear. }
  apply Rnot_lt_le; intro below_floor.
  apply (curvature_rises (μ_bar k)) in below_floor; [| now apply smallest_positive].
  linear using (x_curvature k newton).
Qed.

Lemma floors : Lemma_3_5_i.
Proof. split; [apply x_bar_floor | apply x_floor]. Qed.

(** Part (iii) *)

Lemma signs_agree_when_close (u v : Vector) :
  ‖u - v‖ < ∣u∣min → ‖u - v‖ < ∣v∣min → same_signs u v.
Proof.
  intros below_u below_v i in_range.
  pose proof (entry_le_distance u v i in_range) as close.
  destruct (Req_dec (v i) 0) as [v_zero | v_nonzero].
  - destruct (Req_dec (u i) 0) as [u_zero | u_nonzero]; [congruence |].
    symmetry; apply sign_when_close; rewrite Rabs_minus_sym.
    linear using (smallest_le_entry n u i in_range u_nonzero).
  - apply sign_when_close.
    linear using (smallest_le_entry n v i in_range v_nonzero).
Qed.

Lemma smallest_when_close u v : nonzero u → same_signs u v → ∣v∣min - ‖u - v‖ ≤ ∣u∣min.
Proof.
  intros (i & in_range & u_entry & ->)%smallest_attained signs.
  assert (v_entry : v i ≠ 0) by (specialize (signs i in_range); by_signs).
  pose proof (smallest_le_entry n v i in_range v_entry) as v_large.
  linear using (entry_le_distance u v i in_range, size_when_close (u i) (v i)).
Qed.

Lemma shrunk_x_bar_curvature k : nonzero (x_bar k) →
  curvature (μ_bar k) (χ * ∣x_bar k∣min) ≥ curvature (μ_bar k) (∣x_bar k∣min) / 2.
Proof.
  intros (i & in_range & entry & ->)%smallest_attained.
  rewrite curvature_after_shrinking by positive.
  linear using (minimiser_beats_zero _ _ _ (μ_bar_positive k) (x_bar_minimises k i in_range) entry).
Qed.

Lemma short_steps_switch : Lemma_3_5_iii.
Proof.
  split; [exact χ_below_two_thirds |].
  intros k below_x_bar below_x.
  assert (moves : 0 < ‖x k - x_bar k‖) by apply norm_positive, S2.
  assert (x_bar_size : 0 < ∣x_bar k∣min) by nonlinear using χ_below_two_thirds.
  assert (shrunk : 0 < χ * ∣x_bar k∣min) by positive.
  assert (signs : same_signs (x k) (x_bar k)) by (apply signs_agree_when_close; linear).
  destruct (nonzero_by_signs k signs) as [x_nonzero x_bar_nonzero].
  assert (x_large : χ * ∣x_bar k∣min ≤ ∣x k∣min)
    by linear using (smallest_when_close _ _ x_nonzero signs).
  apply (curvature_rises_weakly (μ_bar k)) in x_large; [| exact shrunk].
  split; [exact signs | linear using (shrunk_x_bar_curvature k x_bar_nonzero)].
Qed.

End Switching.

#[export] Hint Resolve μ_bar_positive : positive.
