(* Proposition 4.6 and Theorem 4.7 (ii): at KL exponent 1/2, F and x converge linearly. *)

From Hpgsrn Require Export Convergence.

Lemma sqrt_is_desingularising η c : 0 < c →
  is_desingularising η (fun s => c * sqrt s) (fun s => c / (2 * sqrt s)).
Proof.
  intro c_positive.
  split; [rewrite sqrt_0; ring | split].
  - apply (continuity_pt_scal sqrt), continuity_pt_sqrt; linear.
  - intros s t s_range t_range; split; [positive |].
    assert (root_positive : 0 < sqrt s) by positive.
    assert (gap : 0 ≤ c / (2 * sqrt s) * (sqrt t - sqrt s)^2) by positive.
    replace (t - s) with (sqrt t^2 - sqrt s^2) by (rewrite !pow2_sqrt; linear).
    replace (c * sqrt s + _) with (c * sqrt t + c / (2 * sqrt s) * (sqrt t - sqrt s)^2)
      by (field; linear).
    linear.
Qed.

Lemma KL_from_half `{Loss} z : has_KL_half z → has_KL z.
Proof.
  intros (η & c & η_positive & c_positive & inequality).
  exists η, (fun s => c * sqrt s), (fun s => c / (2 * sqrt s)).
  auto using sqrt_is_desingularising.
Qed.

Section Rates.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Section Half.
Variable z : Vector.
Hypothesis smooth : Assumption_1.
Hypothesis cluster : is_cluster_point z.
Hypothesis KL : has_KL_half z.

Lemma Δ_le_r : ∃ κ, 0 < κ ∧ eventually (fun k => κ * Δ z k ≤ ‖r (x k)‖^2).
Proof.
  destruct KL as (η & c & η_positive & c_positive & inequality).
  pose proof (sqrt_is_desingularising η c c_positive) as desingularising.
  assert (near : eventually (fun k => ‖x k - z‖ < η))
    by (eapply eventually_below; eauto using converges_to_cluster_point).
  pose proof (eventually_below η (Δ_vanishes z cluster) η_positive) as low.
  exists ((2 / c)^2); split; [positive |].
  apply (eventually_implies (eventually_both near low)); intros k [near_k low_k].
  pose proof (Δ_positive z cluster k) as above.
  assert (steep : c / (2 * sqrt (Δ z k)) * ‖r (x k)‖ ≥ 1)
    by (apply inequality; unfold Δ in *; linear).
  assert (root_positive : 0 < sqrt (Δ z k)) by positive.
  rewrite <- (pow2_sqrt (Δ z k)), <- Rpow_mult_distr by linear.
  apply pow_incr; split; [positive |].
  apply (Rmult_le_reg_l (c / (2 * sqrt (Δ z k)))); [positive |].
  apply Rle_trans with (2 := steep), Req_le; field; linear.
Qed.

Lemma Δ_contracts : ∃ ρ, 0 < ρ < 1 ∧ eventually (fun k => Δ z (k+1) ≤ ρ * Δ z k).
Proof.
  destruct (decrease_by_r smooth) as (c & c_positive & decrease).
  destruct Δ_le_r as (κ & κ_positive & steep).
  assert (share : 0 < c * κ) by positive.
  exists (Rmax (1/2) (1 - c * κ)); split; [unfold Rmax; destruct Rle_dec; linear |].
  apply (eventually_implies (eventually_both decrease steep)); intros k [falls steep_k].
  apply (Rmult_le_compat_l c) in steep_k; [| positive].
  assert (by_ρ : 0 ≤ (Rmax (1/2) (1 - c * κ) - (1 - c * κ)) * Δ z k)
    by positive using (Rmax_r (1/2) (1 - c * κ), Δ_positive z cluster k).
  unfold Δ in *; linear.
Qed.

Lemma Δ_falls_R_linearly : falls_R_linearly (Δ z).
Proof.
  destruct Δ_contracts as (ρ & ρ_range & contracts).
  exact (R_linear_from_ratio _ ρ ρ_range (Δ_positive z cluster) contracts).
Qed.

Lemma root_of_Δ_falls_R_linearly : falls_R_linearly (fun k => sqrt (Δ z k)).
Proof.
  assert (Δ_nonnegative : ∀ k, 0 ≤ Δ z k) by (intro; now apply Rlt_le, Δ_positive).
  apply (R_linear_below (fun k => Δ z k^^(1/2)) 1); [| linear |].
  - apply R_linear_power; [linear | exact Δ_nonnegative | exact Δ_falls_R_linearly].
  - apply eventually_always; intro k; rewrite power_half by auto; linear.
Qed.

Lemma r_falls_R_linearly : falls_R_linearly (fun k => ‖r (x k)‖).
Proof.
  destruct (decrease_by_r smooth) as (c & c_positive & decrease).
  apply (R_linear_below _ (/ sqrt c) _ root_of_Δ_falls_R_linearly); [positive |].
  apply (eventually_implies decrease); intros k falls.
  recall (Δ_positive z cluster k, Δ_positive z cluster (k+1)).
  rewrite Rmult_comm.
  apply le_quotient, le_by_squares; [positive | positive |].
  rewrite Rpow_mult_distr, !pow2_sqrt; unfold Δ in *; linear.
Qed.

Lemma P_falls_R_linearly : falls_R_linearly P.
Proof.
  apply (R_linear_below (fun k => ‖r (x k)‖^^(1 - σ)) (/ b2)); [| positive |].
  - apply R_linear_power; [linear using σ_range | intro; positive | exact r_falls_R_linearly].
  - apply (eventually_implies P_follows_r); tauto.
Qed.

Lemma distance_falls_R_linearly : falls_R_linearly (fun k => ‖x k - z‖).
Proof.
  destruct KL as (η & c & η_positive & c_positive & inequality).
  destruct (budget_pays z η _ _ smooth cluster η_positive
              (sqrt_is_desingularising η c c_positive) inequality) as (C & C_positive & paid).
  apply (R_linear_below (fun k => P k + C * (c * sqrt (Δ z k))) (2 * B)).
  - apply (R_linear_sum _ _ P_falls_R_linearly).
    apply (R_linear_below _ (C * c) _ root_of_Δ_falls_R_linearly); [positive |].
    apply eventually_always; intro; linear.
  - positive.
  - exact (distance_le_budget _ z cluster paid).
Qed.

End Half.

Lemma F_converges_Q_linearly : Proposition_4_6.
Proof.
  intros smooth KL.
  destruct cluster_point_exists as [z cluster].
  destruct (Δ_contracts z smooth cluster (KL z cluster)) as (ρ & ρ_range & contracts).
  exists (F z), ρ; split; [now apply F_at_cluster_point | split; [exact ρ_range |]].
  apply (eventually_implies contracts); intros k contracts_k.
  exact (conj (Δ_positive z cluster (k+1)) contracts_k).
Qed.

Lemma x_converges_R_linearly : Theorem_4_7_ii.
Proof. intros smooth z; exact (distance_falls_R_linearly z smooth). Qed.

End Rates.
