(* The prox acts on each entry alone, which gives Lemma 2.2. *)

From Hpgsrn Require Export Scalar.

Section Prox.
Context {penalty : Penalty}.

Lemma prox_objective_by_entries w (v z : Vector) : 0 < w →
  λ * (‖z - v‖^2 / (2 * w) + g z) = ∑ i, h (λ / w) (v i) (z i).
Proof.
  intro w_positive.
  replace (‖z - v‖^2 / (2 * w)) with (/ (2 * w) * ‖z - v‖^2) by (field; linear).
  rewrite Rmult_plus_distr_l.
  termwise i in_range.
  unfold h; field; linear.
Qed.

Lemma prox_minimises_entries w v p i : 0 < w → in_prox w v p → i ∈ [n] →
  minimises (λ / w) (v i) (p i).
Proof.
  intros w_positive optimal in_range t.
  set (z := fun j => if Nat.eq_dec j i then t else p j).
  assert (changed : z i = t) by (unfold z; now destruct Nat.eq_dec).
  assert (kept : ∀ j, j ≠ i → h (λ / w) (v j) (p j) = h (λ / w) (v j) (z j))
    by (intros; unfold z; now destruct Nat.eq_dec).
  pose proof (Rmult_le_compat_l λ _ _ ltac:(positive) (optimal z)) as no_better.
  rewrite !prox_objective_by_entries in no_better by positive.
  rewrite <- changed.
  linear using (sum_with_one_change n _ _ i kept in_range).
Qed.

Lemma prox_from_entries w (v p : Vector) : 0 < w →
  (∀ i, i ∈ [n] → minimises (λ / w) (v i) (p i)) → in_prox w v p.
Proof.
  intros w_positive minimal z.
  apply (Rmult_le_reg_l λ); [positive |].
  rewrite !prox_objective_by_entries by positive.
  apply sum_le; intros i in_range.
  now apply minimal.
Qed.

Lemma ν_by_weight w : 0 < w → ν (λ / w) = (2 * w * (1 - q))^^(1 / (2 - q)).
Proof.
  intro w_positive.
  unfold ν; f_equal.
  field; linear using λ_positive.
Qed.

Lemma prox_floor : Lemma_2_2.
Proof.
  intros w v p w_positive optimal (i & in_range & entry & ->)%smallest_attained.
  rewrite <- ν_by_weight by positive.
  apply (minimiser_floor _ (v i)); [positive | | exact entry].
  now apply prox_minimises_entries.
Qed.

Lemma prox_floor_attained : Lemma_2_2_attained.
Proof.
  intros w w_positive has_entries.
  rewrite <- ν_by_weight by positive.
  set (t := ν (λ / w)).
  assert (t_positive : 0 < t) by (apply ν_positive; positive).
  exists (fun _ => t * (2 - q) / (2 - 2 * q)), (fun _ => t); split.
  - apply prox_from_entries; [positive | intros _ _].
    apply floor_is_a_minimiser; positive.
  - destruct (smallest_attained (fun _ => t)) as (_ & _ & _ & ->).
    + exists O; split; [exact has_entries | linear].
    + apply Rabs_pos_eq; linear.
Qed.

(** The trial points of Algorithm 3.1 *)

Context {loss : Loss}.

Lemma trial_minimises_entries u μ p i : 0 < μ → is_trial u μ p → i ∈ [n] →
  minimises μ (u i - 1 / μ * gradient u i) (p i).
Proof.
  intros μ_positive trial in_range.
  replace μ with (λ / (λ / μ)) at 1 by (field; linear using λ_positive).
  apply (prox_minimises_entries _ (u - (1 / μ) * gradient u)); [positive | assumption ..].
Qed.

Lemma trial_from_entries u μ (p : Vector) : 0 < μ →
  (∀ i, i ∈ [n] → minimises μ (u i - 1 / μ * gradient u i) (p i)) → is_trial u μ p.
Proof.
  intros μ_positive minimal.
  apply prox_from_entries; [positive |].
  now replace (λ / (λ / μ)) with μ by (field; linear using λ_positive).
Qed.

(* Inequality (3.1): for the model of F at u, a trial point is no worse than u. *)
Lemma trial_lowers_model u μ p : 0 < μ → is_trial u μ p →
  ⟨gradient u, p - u⟩ + μ / 2 * ‖p - u‖^2 + λ * g p ≤ λ * g u.
Proof.
  intros μ_positive trial.
  termwise i in_range.
  pose proof (trial_minimises_entries u μ p i μ_positive trial in_range (u i)) as no_better.
  apply Rle_minus in no_better; apply Rminus_le.
  refine (Rle_trans _ _ _ (Req_le _ _ _) no_better).
  unfold h; field; linear.
Qed.

End Prox.
