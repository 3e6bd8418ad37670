(* The run has a cluster point. At each one F takes its limit, and the point is L-type stationary.
   That completes Lemma 4.3. *)

From Hpgsrn Require Export Decrease.

(** Continuity, along a sequence u that converges to z *)

Section Continuity.
Context {penalty : Penalty} {loss : Loss}.

Lemma penalty_continuous a l : Un_cv a l → Un_cv (fun k => ∣a k∣^^q) (∣l∣^^q).
Proof.
  intro converges.
  assert (one_side : ∀ s t, ∣s∣^^q ≤ ∣t∣^^q + ∣s - t∣^^q).
  { intros s t; apply Rle_trans with ((∣t∣ + ∣s - t∣)^^q).
    - apply power_rises_weakly; [positive | positive | apply size_when_close].
    - apply power_subadditive; positive. }
  apply (squeeze (fun k => ∣a k - l∣^^q)).
  - apply power_vanishes; [positive | intro; positive |].
    rewrite <- Rabs_R0; apply (cv_cvabs (fun k => a k - l)); by_limit_laws.
  - apply eventually_always; intro k.
    pose proof (one_side l (a k)) as other_side; rewrite Rabs_minus_sym in other_side.
    apply Rabs_le; linear using (one_side (a k) l).
Qed.

Variables (u : nat → Vector) (z : Vector).
Hypothesis converges : Un_cv (fun k => ‖u k - z‖) 0.

Lemma entry_converges i : i ∈ [n] → Un_cv (fun k => u k i) (z i).
Proof.
  intro in_range.
  apply (squeeze _ _ _ converges), eventually_always.
  intro k; now apply entry_le_distance.
Qed.

Lemma common_box : ∃ B, in_box B z ∧ eventually (fun k => in_box B (u k)).
Proof.
  exists (‖z‖ + 1); split.
  - intros i in_range; linear using (entry_le_norm z i in_range).
  - apply (eventually_implies (eventually_below 1 converges Rlt_0_1)); intros k close%Rlt_le.
    exact (in_larger_box _ _ _ _ (entry_le_norm z) close).
Qed.

Lemma ψ_continuous : Un_cv (fun k => ψ (u k)) (ψ z).
Proof.
  destruct common_box as (B & z_in_box & u_in_box).
  destruct (gradient_bounded B) as (C & gradient_small).
  destruct (descent_inequality B) as (L & _ & descent).
  assert (one_side : ∀ v w, in_box B v → in_box B w → ψ w ≤ ψ v + C * ‖w - v‖ + L / 2 * ‖w - v‖^2).
  { intros v w v_in_box w_in_box.
    assert (by_C : 0 ≤ (C - ‖gradient v‖) * ‖w - v‖) by positive using (gradient_small v v_in_box).
    linear using (descent v w v_in_box w_in_box, dot_le_norms (gradient v) (w - v)). }
  apply (squeeze (fun k => C * ‖u k - z‖ + L / 2 * ‖u k - z‖^2)); [by_limit_laws |].
  apply (eventually_implies u_in_box); intros k inside.
  pose proof (one_side (u k) z inside z_in_box) as other_side.
  rewrite distance_symmetric in other_side.
  apply Rabs_le; linear using (one_side z (u k) z_in_box inside).
Qed.

Lemma F_continuous : Un_cv (fun k => F (u k)) (F z).
Proof.
  assert (of_g : Un_cv (fun k => g (u k)) (g z)).
  { apply (limit_of_sum n (fun k i => ∣u k i∣^^q)); intros i in_range.
    now apply penalty_continuous, entry_converges. }
  pose proof ψ_continuous as of_ψ.
  unfold F; by_limit_laws.
Qed.

Lemma gradient_continuous i : Assumption_1 → i ∈ [n] →
  Un_cv (fun k => gradient (u k) i) (gradient z i).
Proof.
  intros [_ lipschitz] in_range.
  destruct common_box as (B & z_in_box & u_in_box).
  destruct (hessian_bounded B) as (C & _ & hessian_small), (lipschitz B) as (L & _ & taylor).
  apply (squeeze (fun k => C * ‖u k - z‖ + L / 2 * ‖u k - z‖^2)); [by_limit_laws |].
  apply (eventually_implies u_in_box); intros k inside.
  destruct (taylor z (u k) z z_in_box inside) as (_ & remainder & _).
  pose proof (hessian_small z (u k - z)%vector z_in_box) as linear_part.
  set (v := hessian z (u k - z)) in *; set (change := (gradient (u k) - gradient z)%vector) in *.
  replace (gradient (u k) i - gradient z i) with (change i) by reflexivity.
  linear using (entry_le_norm v i in_range, entry_le_distance change v i in_range,
                size_when_close (change i) (v i)).
Qed.

End Continuity.

Section ClusterPoints.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Lemma cluster_point_exists : ∃ z, is_cluster_point z.
Proof.
  destruct (bounded_entries_have_subsequence x M n x_in_box) as (z & s & later & entrywise).
  assert (squares : Un_cv (fun j => ⟨x (s j) - z, x (s j) - z⟩) (∑ i, 0 * 0)).
  { apply (limit_of_sum n (fun j i => (x (s j) i - z i) * (x (s j) i - z i))%R).
    intros i converges%entrywise; by_limit_laws. }
  rewrite <- (sum_times n 0 (fun _ => 0)), Rmult_0_l in squares.
  exists z; intros ε k0 ε_positive.
  destruct (eventually_below (ε^2) squares ltac:(positive)) as [j0 close].
  exists (s (k0 + j0)%nat); split; [specialize (later (k0 + j0)%nat); lia |].
  specialize (close (k0 + j0)%nat ltac:(lia)); rewrite <- norm_squared in close.
  nonlinear.
Qed.

Lemma subsequence_to_cluster_point z : is_cluster_point z →
  ∃ s, is_subsequence s ∧ Un_cv (fun j => ‖x (s j) - z‖) 0.
Proof.
  intro cluster.
  apply (subsequence_towards (fun k => ‖x k - z‖)); intros ε k0 ε_positive.
  destruct (cluster ε k0 ε_positive) as (k & large & close).
  exists k; now rewrite Rminus_0_r, Rabs_pos_eq by positive.
Qed.

Lemma F_at_cluster_point z : is_cluster_point z → Un_cv (fun k => F (x k)) (F z).
Proof.
  intros (s & later & close%F_continuous)%subsequence_to_cluster_point.
  destruct F_converges as [limit converges].
  now rewrite (UL_sequence _ _ _ close (limit_along later converges)).
Qed.

Lemma above_cluster_point z k : is_cluster_point z → F z < F (x k).
Proof.
  intros converges%F_at_cluster_point.
  linear using (decreasing_ineq _ _ F_never_rises converges (k+1), F_falls k).
Qed.

Lemma gap_converges : Un_cv (fun k => ‖x k - x_bar k‖) 0.
Proof. apply vanishes_if_small; [intro; positive | exact gap_vanishes]. Qed.

(* That x̄ minimises the model of F at x, in a form with one μ for the whole run. *)
Lemma x_bar_beats L_tilde k i t : μ_bar k < L_tilde → i ∈ [n] →
  gradient (x k) i * (x_bar k i - t) + λ * ∣x_bar k i∣^^q ≤
  L_tilde / 2 * (t - x k i)^2 + λ * ∣t∣^^q.
Proof.
  intros bounded in_range.
  pose proof (x_bar_minimises k i in_range t) as no_better; unfold h, forward in no_better.
  assert (at_x_bar : 0 ≤ μ_bar k * (x_bar k i - x k i)^2) by positive.
  assert (at_t : 0 ≤ (L_tilde - μ_bar k) * (t - x k i)^2) by positive.
  set (step := 1 / μ_bar k * gradient (x k) i) in no_better.
  replace (gradient (x k) i) with (μ_bar k * step)
    by (unfold step; field; linear using (μ_bar_positive k)).
  linear.
Qed.

Lemma cluster_point_is_stationary z : Assumption_1 → is_cluster_point z → is_L_stationary z.
Proof.
  intros smooth (s & later & close)%subsequence_to_cluster_point.
  destruct μ_bar_bounded as [L_tilde bounded].
  assert (L_positive : 0 < L_tilde) by linear using (bounded O, μ_bar_positive 0).
  exists L_tilde; split; [exact L_positive |].
  apply trial_from_entries; [exact L_positive | intros i in_range t].
  pose proof (entry_converges _ _ close i in_range) as of_x.
  pose proof (gradient_continuous _ _ close i smooth in_range) as of_gradient.
  assert (of_x_bar : Un_cv (fun j => x_bar (s j) i) (z i)).
  { pose proof (limit_along later gap_converges) as of_gap.
    apply (squeeze (fun j => ‖x (s j) - x_bar (s j)‖ + ‖x (s j) - z‖)); [by_limit_laws |].
    apply eventually_always; intro j; rewrite (distance_symmetric _ (x_bar _)).
    linear using (entry_le_distance (x_bar (s j)) z i in_range,
                  triangle_inequality (x_bar (s j)) (x (s j)) z). }
  pose proof (penalty_continuous _ _ of_x_bar) as of_penalty.
  assert (in_the_limit :
    gradient z i * (z i - t) + λ * ∣z i∣^^q ≤ L_tilde / 2 * (t - z i)^2 + λ * ∣t∣^^q).
  { eapply Rle_cv_lim; [intro j; apply (x_bar_beats _ (s j) i t (bounded _) in_range) | ..].
    all: cbv beta; by_limit_laws. }
  unfold h; set (step := 1 / L_tilde * gradient z i).
  replace (gradient z i) with (L_tilde * step) in in_the_limit by (unfold step; field; linear).
  linear.
Qed.

Lemma decrease_and_stationarity : Lemma_4_3.
Proof.
  intro smooth.
  split; [exact (decrease_by_gap smooth) |].
  split; [exact gap_converges |].
  intro z; exact (cluster_point_is_stationary z smooth).
Qed.

End ClusterPoints.
