(* Lemma 3.3: F never rises, and the iterates and μ̄ are bounded. *)

From Hpgsrn Require Export NewtonStep.

Lemma below_larger_root a b c t : 0 < a → a / 2 * t^2 ≤ b * t + c →
  t ≤ (b + sqrt (b^2 + 2 * c * a)) / a.
Proof.
  intros a_positive quadratic.
  assert (square : (a * t - b)^2 ≤ b^2 + 2 * c * a) by nonlinear.
  assert (root : a * t - b ≤ sqrt (b^2 + 2 * c * a)).
  { apply le_by_squares; [apply sqrt_pos |].
    rewrite pow2_sqrt; linear using (pow2_ge_0 (a * t - b)). }
  apply (Rmult_le_reg_l a); [positive |].
  field_simplify; linear.
Qed.

Section Bounds.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

(** Part (i) *)

Lemma x_bar_decrease k : α / 2 * ‖x k - x_bar k‖^2 ≤ F (x k) - F (x_bar k).
Proof.
  destruct (S1 k) as (_ & l & _ & _ & accepted & _); unfold is_accepted in accepted.
  rewrite distance_symmetric; linear.
Qed.

Lemma x_bar_no_higher k : F (x_bar k) ≤ F (x k).
Proof.
  assert (decrease : 0 ≤ α / 2 * ‖x k - x_bar k‖^2) by positive.
  linear using (x_bar_decrease k).
Qed.

Lemma F_never_rises k : F (x (k+1)) ≤ F (x k).
Proof.
  destruct (classic (K2 k)) as [newton | proximal].
  - assert (decrease : 0 ≤ ϱ * β^(m k) * (damping (x k) * ‖d k‖^2))
      by positive using (ϱ_range, step_length_range (m k), damping_positive k newton).
    linear using (newton_decrease k newton).
  - rewrite (S3 k proximal).
    apply x_bar_no_higher.
Qed.

Lemma in_level_set k : F (x k) ≤ F (x 0).
Proof. induction k; [linear | linear using (F_never_rises k)]. Qed.

Lemma penalty_nonnegative u : 0 ≤ λ * g u.
Proof.
  apply Rmult_le_pos; [positive |].
  apply sum_nonnegative; intro; positive.
Qed.

Lemma F_converges : ∃ limit, Un_cv (fun k => F (x k)) limit.
Proof.
  destruct (decreasing_cv (fun k => F (x k)) F_never_rises) as [limit converges].
  - exists (- c_f); intros value [k ->].
    unfold opp_seq, F.
    linear using (ψ_bounded_below (x k), penalty_nonnegative (x k)).
  - now exists limit.
Qed.

(** Part (ii) *)

Lemma level_set_in_box u : F u ≤ F (x 0) → in_box M u.
Proof.
  intros below_start i in_range.
  apply below_root; [positive |].
  apply Rle_trans with (g u).
  - apply (term_le_sum n (fun i => ∣u i∣^^q)); [intro; positive | exact in_range].
  - apply (Rmult_le_reg_l λ); [positive |].
    replace (λ * ((F (x 0) - c_f) / λ)) with (F (x 0) - c_f) by (field; linear using λ_positive).
    unfold F in below_start at 1.
    linear using (ψ_bounded_below u).
Qed.

Lemma x_in_box k : in_box M (x k).
Proof. apply level_set_in_box, in_level_set. Qed.

Lemma x_bar_in_box k : in_box M (x_bar k).
Proof. apply level_set_in_box; linear using (x_bar_no_higher k, in_level_set k). Qed.

Lemma descends_near_iterates radius :
  ∃ L, 0 < L ∧ ∀ k, descends_within radius L (x k).
Proof.
  destruct (descent_inequality (M + radius)) as (L & L_positive & descent).
  exists L; split; [exact L_positive |].
  intros k z close.
  assert (radius_nonnegative : 0 ≤ radius) by (apply Rle_trans with (2 := close); positive).
  apply descent.
  - intros i in_range; linear using (x_in_box k i in_range).
  - exact (in_larger_box _ _ _ _ (x_in_box k) close).
Qed.

(** Part (iii) *)

Lemma trial_is_near k γ z τ0 : μ_min ≤ γ → is_trial (x k) γ z → ‖gradient (x k)‖ ≤ τ0 →
  ‖z - x k‖ ≤ τ_bar τ0.
Proof.
  intros γ_large trial gradient_small.
  pose proof (trial_lowers_model (x k) γ z ltac:(linear using μ_range) trial) as model.
  assert (penalty_small : λ * g (x k) ≤ F (x 0) - c_f).
  { pose proof (in_level_set k) as below_start; unfold F in below_start at 1.
    linear using (ψ_bounded_below (x k)). }
  assert (by_γ : 0 ≤ (γ - μ_min) * ‖z - x k‖^2) by positive.
  assert (by_τ0 : 0 ≤ (τ0 - ‖gradient (x k)‖) * ‖z - x k‖) by positive.
  apply below_larger_root; [apply μ_range |].
  linear using (cauchy_schwarz (gradient (x k)) (z - x k), penalty_nonnegative z).
Qed.

Lemma refused_trial_has_small_μ k γ z τ0 L :
  ‖gradient (x k)‖ ≤ τ0 → descends_within (τ_bar τ0) L (x k) →
  μ_min ≤ γ → is_trial (x k) γ z → ¬ is_accepted (x k) z → γ < L + α.
Proof.
  intros gradient_small descent γ_large trial refused.
  apply Rnot_le_lt; intro γ_too_large; apply refused.
  pose proof (trial_lowers_model (x k) γ z ltac:(linear using μ_range) trial) as model.
  specialize (descent z (trial_is_near k γ z τ0 γ_large trial gradient_small)).
  assert (room : 0 ≤ (γ - L - α) * ‖z - x k‖^2) by positive.
  unfold is_accepted, F; linear.
Qed.

Lemma μ_bar_bound k τ0 L : ‖gradient (x k)‖ ≤ τ0 → descends_within (τ_bar τ0) L (x k) →
  μ_bar k = μ k ∨ μ_bar k < τ * (L + α).
Proof.
  intros gradient_small descent.
  destruct (S1 k) as (_ & [| l] & -> & _ & _ & earlier_trials); simpl.
  - left; ring.
  - right; rewrite Rmult_assoc.
    destruct (earlier_trials l ltac:(lia)) as (z & trial & refused).
    apply Rmult_lt_compat_l; [linear using τ_range |].
    apply (refused_trial_has_small_μ k _ z τ0); auto using μ_min_le_trials.
Qed.

Lemma μ_bar_bounded : ∃ L_tilde, ∀ k, μ_bar k < L_tilde.
Proof.
  destruct (gradient_bounded M) as (τ0 & gradient_small).
  destruct (descends_near_iterates (τ_bar τ0)) as (L & L_positive & descent).
  assert (second_bound : 0 < τ * (L + α)) by positive using (τ_range, α_positive).
  exists (μ_max + τ * (L + α)); intro k.
  pose proof (μ_bar_bound k τ0 L (gradient_small _ (x_in_box k)) (descent k)) as either_bound.
  linear using (proj1 (S1 k), μ_range).
Qed.

Lemma descent_and_bounds : Lemma_3_3.
Proof.
  split; [auto using F_never_rises, x_bar_no_higher, in_level_set |].
  split; [exact F_converges |].
  split; [auto using x_in_box, x_bar_in_box |].
  split; [exact μ_bar_bound | exact μ_bar_bounded].
Qed.

(* Lemma 3.5 (i), with one floor for the whole run. *)
Lemma uniform_floor :
  ∃ c, 0 < c ∧ (∀ k, has_floor c (x_bar k)) ∧ (∀ k, K2 k → has_floor c (x k)).
Proof.
  destruct μ_bar_bounded as [L_tilde bounded].
  assert (ν_size : 0 < ν L_tilde) by (apply ν_positive; linear using (bounded O, μ_bar_positive 0)).
  assert (ν_least : ∀ k, ν L_tilde ≤ ν (μ_bar k)) by auto using ν_falls, μ_bar_positive, Rlt_le.
  exists (χ * ν L_tilde); split; [positive | split].
  - intro k; apply floor_from_smallest; intros floor%x_bar_floor.
    nonlinear using (ν_least k, χ_below_two_thirds).
  - intros k floor%x_floor; apply floor_from_smallest; intros _.
    nonlinear using (ν_least k, χ_positive).
Qed.

End Bounds.
