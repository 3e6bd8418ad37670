(* One Newton step: the gradient r is not small beside x − x̄, d descends, and short trials pass. *)

From Hpgsrn Require Export Switching.

Section NewtonStep.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.
Variable k : nat.
Hypothesis newton : K2 k.

(** Lemma 4.1 (ii) *)

Lemma curvature_at_entries i : i ∈ [n] → x k i ≠ 0 →
  μ_bar k / 4 ≤ curvature (μ_bar k) (∣x k i∣) ∧ μ_bar k / 4 ≤ curvature (μ_bar k) (∣x_bar k i∣).
Proof.
  intros in_range x_entry.
  destruct (nonzero_by_signs k (proj1 newton)) as [x_nonzero x_bar_nonzero].
  assert (x_bar_entry : x_bar k i ≠ 0) by (pose proof (proj1 newton i in_range); by_signs).
  assert (at_x : curvature (μ_bar k) (∣x k∣min) ≤ curvature (μ_bar k) (∣x k i∣))
    by auto using curvature_rises_weakly, smallest_positive, smallest_le_entry.
  assert (at_x_bar : curvature (μ_bar k) (∣x_bar k∣min) ≤ curvature (μ_bar k) (∣x_bar k i∣))
    by auto using curvature_rises_weakly, smallest_positive, smallest_le_entry.
  assert (margin : 0 < (1 - q) * μ_bar k) by positive.
  linear using (x_curvature k newton, x_bar_curvature k x_bar_nonzero, μ_bar_positive k).
Qed.

Lemma r_is_h' i : x k i ≠ 0 → r (x k) i = h' (μ_bar k) (forward k i) (x k i).
Proof.
  intro entry.
  unfold r, h', forward.
  destruct (x k i =? 0); [contradiction |].
  field; linear using (μ_bar_positive k).
Qed.

Lemma gap_le_r : μ_bar k / 4 * ‖x k - x_bar k‖ ≤ ‖r (x k)‖.
Proof.
  rewrite <- (Rmult_1_l (‖r (x k)‖)).
  apply norm_le_entrywise; [positive | positive |].
  intros i in_range; unfold subtract.
  pose proof (proj1 newton i in_range) as signs.
  destruct (Req_dec (x k i) 0) as [x_zero | x_entry].
  - replace (∣x k i - x_bar k i∣) with 0 by by_signs.
    linear using (Rabs_pos (r (x k) i)).
  - assert (x_bar_entry : x_bar k i ≠ 0) by by_signs.
    assert (stationary : h' (μ_bar k) (forward k i) (x_bar k i) = 0)
      by auto using minimiser_is_stationary, μ_bar_positive, x_bar_minimises.
    destruct (curvature_at_entries i in_range x_entry) as [at_x at_x_bar].
    pose proof (h'_separates _ (forward k i) _ _ _ x_entry signs at_x at_x_bar) as separated.
    rewrite stationary, Rminus_0_r, <- r_is_h' in separated by exact x_entry.
    linear.
Qed.

Lemma r_positive : 0 < ‖r (x k)‖.
Proof.
  apply Rlt_le_trans with (2 := gap_le_r).
  positive using (norm_positive _ (S2 k)).
Qed.

Lemma damping_positive : 0 < damping (x k).
Proof. unfold damping; positive using r_positive. Qed.

(** The direction d *)

Lemma d_on_support : on_support (x k) (d k).
Proof. apply (S4 k newton). Qed.

Lemma r_on_support : on_support (x k) (r (x k)).
Proof.
  intros i _ entry_zero.
  unfold r; now destruct (x k i =? 0).
Qed.

Lemma newton_equation v : on_support (x k) v →
  ⟨v, H (x k) (d k)⟩ + (b1 * ζ k + damping (x k)) * ⟨v, d k⟩ = -1 * ⟨r (x k), v⟩.
Proof.
  intro v_on_support.
  destruct (S4 k newton) as (_ & _ & equation).
  termwise i in_range.
  destruct (Req_dec (x k i) 0) as [entry_zero | entry].
  - rewrite (v_on_support i in_range entry_zero); ring.
  - linear using (f_equal (Rmult (v i)) (equation i in_range entry)).
Qed.

Lemma d_descends : ⟨r (x k), d k⟩ ≤ - damping (x k) * ‖d k‖^2.
Proof.
  destruct (S4 k newton) as [[[ζ_nonnegative semidefinite] _] _].
  pose proof (newton_equation (d k) d_on_support) as equation.
  rewrite <- norm_squared in equation.
  assert (surplus : 0 ≤ (b1 - 1) * ζ k * ‖d k‖^2) by positive using b1_range.
  linear using (semidefinite (d k) d_on_support).
Qed.

(* Lemma 4.1 (i). *)
Lemma d_le_r : b2 * ‖d k‖ ≤ ‖r (x k)‖^^(1 - σ).
Proof.
  assert (d_size : 0 ≤ ‖d k‖) by positive.
  assert (squared : damping (x k) * ‖d k‖^2 ≤ ‖r (x k)‖ * ‖d k‖)
    by linear using (d_descends, cauchy_schwarz (r (x k)) (d k)).
  assert (cancelled : damping (x k) * ‖d k‖ ≤ ‖r (x k)‖).
  { destruct d_size as [d_positive | <-]; [nonlinear | linear using r_positive]. }
  apply (Rmult_le_reg_l (‖r (x k)‖^^σ)); [positive using r_positive |].
  rewrite <- power_plus, Rplus_minus, power_one by exact r_positive.
  unfold damping in cancelled; linear.
Qed.

(** The line search *)

Lemma step_length_range j : 0 < β^j <= 1.
Proof. induction j; simpl; nonlinear using β_range. Qed.

Lemma newton_decrease : ϱ * β^(m k) * (damping (x k) * ‖d k‖^2) ≤ F (x k) - F (x (k+1)).
Proof.
  destruct (S5 k newton) as [passes _]; unfold armijo in passes.
  rewrite (S6 k newton).
  assert (share : 0 ≤ ϱ * β^(m k)) by positive using (ϱ_range, step_length_range (m k)).
  linear using (Rmult_le_compat_l _ _ _ share d_descends).
Qed.

Lemma trial_distance t : 0 ≤ t → ‖x k + t * d k - x k‖ = t * ‖d k‖.
Proof.
  intro t_nonnegative.
  apply Rle_antisym; (apply le_by_squares; [positive |]).
  all: rewrite Rpow_mult_distr; termwise i in_range; linear.
Qed.

(* While no entry reaches 0 the penalty is concave, so it lies under its tangent. *)
Lemma penalty_along_d t : 0 ≤ t → t * ‖d k‖ < ∣x k∣min →
  ⟨gradient (x k), x k + t * d k - x k⟩ + λ * g (x k + t * d k) ≤ λ * g (x k) + t * ⟨r (x k), d k⟩.
Proof.
  intros t_nonnegative short.
  termwise i in_range; unfold r.
  destruct (x k i =? 0) as [entry_zero | entry].
  - rewrite (d_on_support i in_range entry_zero), Rmult_0_r, Rplus_0_r.
    linear.
  - assert (entry_short : ∣t * d k i∣ < ∣x k i∣).
    { rewrite Rabs_mult, (Rabs_pos_eq t) by linear.
      nonlinear using (entry_le_norm (d k) i in_range, smallest_le_entry n _ i in_range entry). }
    apply penalty_below_tangent, (Rmult_le_compat_l λ) in entry_short; [linear | positive].
Qed.

(* This stands in for Lemma 4.2. It uses the descent inequality and no Lipschitz Hessian. *)
Lemma short_trial_passes radius L t : descends_within radius L (x k) → 0 < t →
  t * ‖d k‖ ≤ radius → t * ‖d k‖ < ∣x k∣min → L * t ≤ damping (x k) → armijo (x k) (d k) t.
Proof.
  intros descent t_positive within_radius keeps_signs damped.
  specialize (descent (x k + t * d k)%vector).
  rewrite trial_distance in descent by linear.
  assert (model : F (x k + t * d k) ≤ F (x k) + t * ⟨r (x k), d k⟩ + L / 2 * (t * ‖d k‖)^2).
  { unfold F.
    linear using (descent within_radius, penalty_along_d t ltac:(linear) keeps_signs). }
  assert (room : 0 ≤ t * (damping (x k) - L * t) * ‖d k‖^2) by positive.
  assert (spare : 0 ≤ t * (1/2 - ϱ) * damping (x k) * ‖d k‖^2)
    by positive using (ϱ_range, damping_positive).
  assert (share : 0 ≤ t * (1 - ϱ)) by positive using ϱ_range.
  unfold armijo.
  linear using (Rmult_le_compat_l _ _ _ share d_descends).
Qed.

End NewtonStep.
