(* The limits in Lemmas 4.3 and 4.4: x − x̄, r and d fall to 0.

   The paper gets them from a lower bound on the step length, for which it needs Assumption 1.
   Here the step length is bounded below only while ‖r‖ ≥ ε. That is enough: each such step lowers
   F by a fixed amount, so there are finitely many. *)

From Hpgsrn Require Export Bounds Sequences.

Section Limits.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Lemma decrease_vanishes ε : 0 < ε → eventually (fun k => F (x k) - F (x (k+1)) < ε).
Proof.
  intro ε_positive.
  destruct F_converges as [limit converges].
  destruct (converges (ε / 2)) as [k0 close]; [linear |].
  exists k0; intros k late.
  pose proof (close k late) as this_close.
  pose proof (close (k+1) ltac:(lia)) as next_close.
  unfold R_dist in *; by_signs.
Qed.

(** The matrix G of (S4) is bounded, so d is not short unless r is *)

Definition penalty_hessian (u v : Vector) : Vector :=
  fun i => λ * q * (q - 1) * ∣u i∣^^(q - 2) * v i.

Lemma penalty_hessian_le_μ_bar k v : K2 k → ‖penalty_hessian (x k) v‖ ≤ μ_bar k * ‖v‖.
Proof.
  intro newton.
  rewrite <- (Rmult_1_l (‖penalty_hessian (x k) v‖)).
  apply norm_le_entrywise; [positive | positive |].
  intros i in_range; unfold penalty_hessian.
  rewrite Rmult_1_l, Rabs_mult.
  apply Rmult_le_compat_r; [positive |].
  destruct (Req_dec (x k i) 0) as [-> | entry].
  - rewrite Rabs_R0, power_of_zero, Rmult_0_r, Rabs_R0; positive.
  - destruct (curvature_at_entries k newton i in_range entry) as [curved _].
    unfold curvature in curved.
    assert (concave : 0 ≤ λ * q * (1 - q) * ∣x k i∣^^(q - 2)) by positive.
    apply Rabs_le; linear using (μ_bar_positive k).
Qed.

Lemma H_by_parts u v w : ⟨w, H u v⟩ = ⟨w, hessian u v⟩ + ⟨w, penalty_hessian u v⟩.
Proof. termwise i in_range; unfold H, penalty_hessian; ring. Qed.

Lemma H_bounded : ∃ C, 0 < C ∧ ∀ k v w, K2 k →
  - (C * ‖v‖ * ‖w‖) <= ⟨w, H (x k) v⟩ <= C * ‖v‖ * ‖w‖.
Proof.
  destruct (hessian_bounded M) as (C & C_positive & hessian_small).
  destruct μ_bar_bounded as [L_tilde bounded].
  exists (C + L_tilde); split; [linear using (bounded O, μ_bar_positive 0) |].
  intros k v w newton.
  rewrite H_by_parts.
  assert (of_loss : 0 ≤ ‖w‖ * (C * ‖v‖ - ‖hessian (x k) v‖))
    by positive using (hessian_small _ v (x_in_box k)).
  assert (of_penalty : 0 ≤ ‖w‖ * (μ_bar k * ‖v‖ - ‖penalty_hessian (x k) v‖))
    by positive using (penalty_hessian_le_μ_bar k v newton).
  assert (of_μ_bar : 0 ≤ (L_tilde - μ_bar k) * ‖v‖ * ‖w‖) by positive using (bounded k).
  linear using (cauchy_schwarz w (hessian (x k) v), cauchy_schwarz w (penalty_hessian (x k) v),
                dot_le_norms w (hessian (x k) v), dot_le_norms w (penalty_hessian (x k) v)).
Qed.

Lemma ζ_bounded : ∃ C, 0 < C ∧ ∀ k, K2 k → ζ k ≤ C.
Proof.
  destruct H_bounded as (C & C_positive & H_small).
  exists C; split; [exact C_positive | intros k newton].
  apply (S4 k newton); split; [positive |].
  intros v _; linear using (H_small k v v newton).
Qed.

Lemma r_le_G_times_d : ∃ C, 0 < C ∧ ∀ k, K2 k → ‖r (x k)‖ ≤ (C + damping (x k)) * ‖d k‖.
Proof.
  destruct H_bounded as (C & C_positive & H_small).
  destruct ζ_bounded as (C' & C'_positive & ζ_small).
  exists (C + b1 * C'); split; [nonlinear using b1_range |].
  intros k newton.
  destruct (S4 k newton) as [[[ζ_nonnegative _] _] _].
  pose proof (newton_equation k newton _ (r_on_support k)) as equation.
  rewrite <- norm_squared in equation.
  assert (shift : 0 ≤ b1 * ζ k + damping (x k)).
  { apply Rplus_le_le_0_compat; positive using (b1_range, damping_positive k newton). }
  pose proof (Rmult_le_compat_l _ _ _ shift (cauchy_schwarz (r (x k)) (d k))) as of_shift.
  assert (of_ζ : 0 ≤ b1 * (C' - ζ k) * ‖r (x k)‖ * ‖d k‖)
    by positive using (b1_range, ζ_small k newton).
  apply (Rmult_le_reg_l (‖r (x k)‖)); [now apply r_positive |].
  linear using (H_small k (d k) (r (x k)) newton).
Qed.

Lemma damping_le_r k : K2 k → damping (x k) ≤ b2 * (1 + ‖r (x k)‖).
Proof.
  intros r_size%r_positive.
  apply Rmult_le_compat_l; [positive |].
  assert (tangent : ‖r (x k)‖^^σ ≤ 1 + σ * (‖r (x k)‖ - 1))
    by (apply bernoulli_concave; linear using σ_range).
  nonlinear using σ_range.
Qed.

Lemma d_stays_long ε : 0 < ε → ∃ d0, 0 < d0 ∧ ∀ k, K2 k → ε ≤ ‖r (x k)‖ → d0 ≤ ‖d k‖.
Proof.
  intro ε_positive.
  destruct r_le_G_times_d as (C & C_positive & r_small).
  (* For ‖r‖ ≥ ε, the factor C + damping is at most ratio·‖r‖. *)
  set (ratio := (C + b2) / ε + b2).
  assert (quotient : 0 < (C + b2) / ε) by positive using b2_positive.
  assert (ratio_positive : 0 < ratio) by (unfold ratio; linear using b2_positive).
  exists (1 / ratio); split; [positive |].
  intros k newton r_large.
  assert (factor : C + damping (x k) ≤ ratio * ‖r (x k)‖).
  { assert (at_ε : (C + b2) / ε * ε = C + b2) by (field; linear).
    assert (growth : 0 ≤ (C + b2) / ε * (‖r (x k)‖ - ε)) by positive.
    unfold ratio; linear using (damping_le_r k newton). }
  apply (Rmult_le_compat_r (‖d k‖)) in factor; [| positive].
  apply (Rmult_le_reg_l (ratio * ‖r (x k)‖)); [positive |].
  replace (ratio * ‖r (x k)‖ * (1 / ratio)) with (‖r (x k)‖) by (field; linear).
  linear using (r_small k newton).
Qed.

(** A Newton step with ‖r‖ ≥ ε lowers F by a fixed amount *)

Lemma refused_trials_are_long δ0 d0 : 0 < δ0 → 0 < d0 → ∃ s, 0 < s ∧ ∀ k t, K2 k →
  δ0 ≤ damping (x k) → d0 ≤ ‖d k‖ → 0 < t → ¬ armijo (x k) (d k) t → s ≤ t * ‖d k‖.
Proof.
  intros δ0_positive d0_positive.
  destruct uniform_floor as (c & c_positive & _ & floor).
  destruct (descends_near_iterates c) as (L & L_positive & descent).
  exists (Rmin c (δ0 / L * d0)); split; [positive |].
  intros k t newton damped d_long t_positive refused.
  apply Rnot_lt_le; intros [below_floor below_damping]%Rmin_Rgt_l; apply refused.
  destruct (nonzero_by_signs k (proj1 newton)) as [x_nonzero _].
  apply (short_trial_passes k newton c L t (descent k) t_positive).
  - linear.
  - linear using (floor_le_smallest c _ x_nonzero (floor k newton)).
  - assert (longer : 0 ≤ t * (‖d k‖ - d0)) by positive.
    assert (t_small : t ≤ δ0 / L) by (apply (Rmult_le_reg_r d0); linear).
    apply (Rmult_le_compat_l L) in t_small; [| positive].
    replace (L * (δ0 / L)) with δ0 in t_small by (field; linear).
    linear.
Qed.

Lemma step_stays_long δ0 d0 : 0 < δ0 → 0 < d0 → ∃ s, 0 < s ∧ ∀ k, K2 k →
  δ0 ≤ damping (x k) → d0 ≤ ‖d k‖ → s ≤ β^(m k) * ‖d k‖.
Proof.
  intros δ0_positive d0_positive.
  destruct (refused_trials_are_long δ0 d0 δ0_positive d0_positive) as (s & s_positive & long).
  exists (Rmin d0 (β * s)); split; [positive using β_range |].
  intros k newton damped d_long.
  destruct (S5 k newton) as [_ earlier_refused].
  destruct (m k) as [| j]; simpl.
  - linear using (Rmin_l d0 (β * s)).
  - assert (last_refused : s ≤ β^j * ‖d k‖) by (apply long; auto; apply step_length_range).
    apply (Rmult_le_compat_l β) in last_refused; [| linear using β_range].
    linear using (Rmin_r d0 (β * s)).
Qed.

Lemma large_r_lowers_F ε : 0 < ε →
  ∃ c, 0 < c ∧ ∀ k, K2 k → ε ≤ ‖r (x k)‖ → c ≤ F (x k) - F (x (k+1)).
Proof.
  intro ε_positive.
  assert (δ0_positive : 0 < b2 * ε^^σ) by positive.
  destruct (d_stays_long ε ε_positive) as (d0 & d0_positive & d_long).
  destruct (step_stays_long _ d0 δ0_positive d0_positive) as (s & s_positive & step_long).
  exists (ϱ * (s * (b2 * ε^^σ * d0))); split; [positive using ϱ_range |].
  intros k newton r_large.
  assert (damped : b2 * ε^^σ ≤ damping (x k)).
  { apply Rmult_le_compat_l; [positive |].
    apply power_rises_weakly; linear using σ_range. }
  apply Rle_trans with (ϱ * (β^(m k) * ‖d k‖ * (damping (x k) * ‖d k‖))).
  - apply Rmult_le_compat_l; [linear using ϱ_range |].
    apply Rmult_le_compat; [positive | positive | auto |].
    apply Rmult_le_compat; [positive | positive | auto | auto].
  - linear using (newton_decrease k newton).
Qed.

(** The three limits *)

Lemma r_vanishes ε : 0 < ε → eventually (fun k => K2 k → ‖r (x k)‖ < ε).
Proof.
  intros (c & c_positive & lowers)%large_r_lowers_F.
  apply (eventually_implies (decrease_vanishes c c_positive)).
  intros k small_decrease newton.
  apply Rnot_le_lt; intro r_large.
  linear using (lowers k newton r_large).
Qed.

Lemma d_vanishes ε : 0 < ε → eventually (fun k => K2 k → ‖d k‖ < ε).
Proof.
  intro ε_positive.
  apply (eventually_implies (r_vanishes ((b2 * ε)^^(1 / (1 - σ))) ltac:(positive))).
  intros k r_small newton; specialize (r_small newton).
  apply (power_rises _ _ (1 - σ)) in r_small; [| linear using σ_range | positive].
  rewrite power_of_root in r_small by positive using σ_range.
  apply (Rmult_lt_reg_l b2); [positive |].
  linear using (d_le_r k newton).
Qed.

Lemma gap_vanishes ε : 0 < ε → eventually (fun k => ‖x k - x_bar k‖ < ε).
Proof.
  intro ε_positive.
  pose proof (r_vanishes (μ_min / 4 * ε) ltac:(positive using μ_range)) as r_limit.
  pose proof (decrease_vanishes (α / 2 * (ε * ε)) ltac:(positive)) as F_limit.
  apply (eventually_implies (eventually_both r_limit F_limit)).
  intros k [r_small small_decrease].
  apply Rnot_le_lt; intro gap_large.
  destruct (classic (K2 k)) as [newton | proximal].
  - assert (product : μ_min * ε ≤ μ_bar k * ‖x k - x_bar k‖)
      by (apply Rmult_le_compat; linear using (μ_range, μ_min_le_μ_bar k)).
    linear using (gap_le_r k newton, r_small newton).
  - rewrite (S3 k proximal) in small_decrease.
    assert (excess : 0 ≤ α * (‖x k - x_bar k‖ - ε) * (‖x k - x_bar k‖ + ε)) by positive.
    linear using (x_bar_decrease k).
Qed.

End Limits.
