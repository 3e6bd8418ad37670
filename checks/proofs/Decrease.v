(* Lemma 4.2 and Lemma 4.3 (i): the step length is bounded below, so F falls by enough. *)

From Hpgsrn Require Export LateStep.

Section Decrease.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Lemma step_lengths_have_floor : Lemma_4_2.
Proof.
  intro smooth.
  destruct (eventually_late smooth) as (L & L_positive & is_late).
  destruct (floor_from_late_floor (fun k => β^(m k)) (α_floor L)) as (c & c_positive & floor).
  - intro k; apply step_length_range.
  - now apply α_floor_positive.
  - apply (eventually_implies is_late); now apply step_length_floor.
  - now exists c.
Qed.

Hypothesis smooth : Assumption_1.

(** The matrix G of (S4) is symmetric, semidefinite and bounded, so −⟨r, d⟩ ≥ ‖r‖²/Λ *)

Definition G_form k v := ⟨v, H (x k) v⟩ + ξ k * ‖v‖^2.

Lemma G_semidefinite k v : K2 k → on_support (x k) v → 0 ≤ G_form k v.
Proof.
  intros newton supported.
  destruct (S4 k newton) as [[[ζ_nonnegative semidefinite] _] _].
  assert (by_b1 : 0 ≤ (b1 - 1) * ζ k * ‖v‖^2) by positive using b1_range.
  assert (by_damping : 0 ≤ damping (x k) * ‖v‖^2) by positive using (damping_positive k newton).
  unfold G_form, ξ; linear using (semidefinite v supported).
Qed.

Lemma G_bounded : ∃ Λ, 0 < Λ ∧ ∀ k v, K2 k → ‖r (x k)‖ ≤ 1 → G_form k v ≤ Λ * ‖v‖^2.
Proof.
  destruct H_bounded as (C & C_positive & H_small).
  destruct ζ_bounded as (C' & C'_positive & ζ_small).
  exists (C + b1 * C' + 2 * b2); split; [nonlinear using (b1_range, b2_positive) |].
  intros k v newton r_small.
  specialize (ζ_small k newton).
  assert (ξ_small : ξ k ≤ b1 * C' + 2 * b2)
    by (unfold ξ; nonlinear using (damping_le_r k newton, b1_range, b2_positive)).
  apply (Rmult_le_compat_r (‖v‖^2)) in ξ_small; [| positive].
  unfold G_form; linear using (H_small k v v newton).
Qed.

Lemma G_along_r k t : K2 k →
  G_form k (d k + t * r (x k)) = - ⟨r (x k), d k⟩ - 2 * t * ‖r (x k)‖^2 + t^2 * G_form k (r (x k)).
Proof.
  intro newton.
  set (v := (d k + t * r (x k))%vector).
  assert (by_parts : ∀ w, ⟨v, w⟩ = ⟨d k, w⟩ + t * ⟨r (x k), w⟩)
    by (intro w; unfold v; termwise i in_range; ring).
  assert (of_norm : ‖v‖^2 = ‖d k‖^2 + 2 * t * ⟨r (x k), d k⟩ + t^2 * ‖r (x k)‖^2)
    by (unfold v; termwise i in_range; ring).
  pose proof (newton_equation k newton _ (d_on_support k newton)) as at_d.
  pose proof (newton_equation k newton _ (r_on_support k)) as at_r.
  rewrite <- norm_squared in at_d, at_r.
  unfold G_form, ξ.
  rewrite of_norm, by_parts, !(H_symmetric _ _ v smooth), !by_parts.
  rewrite (H_symmetric _ (d k) (r (x k)) smooth).
  linear using (f_equal (Rmult t) at_r).
Qed.

Lemma r_le_slope : ∃ t, 0 < t ∧ ∀ k, K2 k → ‖r (x k)‖ ≤ 1 → t * ‖r (x k)‖^2 ≤ - ⟨r (x k), d k⟩.
Proof.
  destruct G_bounded as (Λ & Λ_positive & G_small).
  exists (1 / Λ); split; [positive | intros k newton r_small].
  assert (supported : on_support (x k) (d k + (1 / Λ) * r (x k))).
  { intros i in_range entry_zero; unfold add, scale.
    rewrite (d_on_support k newton), (r_on_support k) by assumption; ring. }
  pose proof (G_semidefinite k _ newton supported) as semidefinite.
  rewrite G_along_r in semidefinite by exact newton.
  pose proof (G_small k (r (x k)) newton r_small) as bounded.
  apply (Rmult_le_compat_l ((1 / Λ)^2)) in bounded; [| positive].
  replace ((1 / Λ)^2 * (Λ * _)) with (1 / Λ * ‖r (x k)‖^2) in bounded by (field; linear).
  linear.
Qed.

(** The decrease of F *)

Lemma decrease_by_r : ∃ c, 0 < c ∧ eventually (fun k => c * ‖r (x k)‖^2 ≤ F (x k) - F (x (k+1))).
Proof.
  destruct (step_lengths_have_floor smooth) as (α_min & α_min_positive & floor).
  destruct r_le_slope as (t & t_positive & steep).
  exists (ϱ * α_min * t); split; [positive using ϱ_range |].
  apply (eventually_implies (eventually_both eventually_newton (r_vanishes 1 Rlt_0_1))).
  intros k [newton r_small]; specialize (floor k newton).
  assert (by_slope : 0 ≤ ϱ * β^(m k) * (- ⟨r (x k), d k⟩ - t * ‖r (x k)‖^2))
    by positive using (ϱ_range, steep k newton (Rlt_le _ _ (r_small newton))).
  assert (by_floor : 0 ≤ ϱ * (β^(m k) - α_min) * t * ‖r (x k)‖^2) by positive using ϱ_range.
  linear using (decrease_by_slope k newton).
Qed.

Lemma F_falls k : F (x (k+1)) < F (x k).
Proof.
  destruct (classic (K2 k)) as [newton | proximal].
  - assert (d_positive : 0 < ‖d k‖).
    { destruct r_le_G_times_d as (C & _ & r_small).
      assert (d_size : 0 ≤ ‖d k‖) by positive.
      destruct d_size as [d_positive | d_zero]; [exact d_positive |].
      specialize (r_small k newton); rewrite <- d_zero in r_small.
      linear using (r_positive k newton). }
    assert (decrease : 0 < ϱ * β^(m k) * (damping (x k) * ‖d k‖^2))
      by positive using (ϱ_range, β_range, damping_positive k newton).
    linear using (newton_decrease k newton).
  - assert (decrease : 0 < α / 2 * ‖x k - x_bar k‖^2) by positive using (norm_positive _ (S2 k)).
    rewrite (S3 k proximal); linear using (x_bar_decrease k).
Qed.

Lemma decrease_by_gap : ∃ γ, 0 < γ ∧ ∀ k, F (x (k+1)) ≤ F (x k) - γ / 2 * ‖x k - x_bar k‖^2.
Proof.
  destruct decrease_by_r as (c & c_positive & decrease).
  assert (gap_positive : ∀ k, 0 < ‖x k - x_bar k‖) by (intro; apply norm_positive, S2).
  set (ratio k := (F (x k) - F (x (k+1))) / ‖x k - x_bar k‖^2).
  destruct (floor_from_late_floor ratio (c * (μ_min / 4)^2)) as (γ & γ_positive & floor).
  - intro k; unfold ratio; positive using (F_falls k).
  - positive using μ_range.
  - apply (eventually_implies (eventually_both eventually_newton decrease)).
    intros k [newton falls]; apply le_quotient; [positive |].
    assert (squares : (μ_min / 4 * ‖x k - x_bar k‖)^2 ≤ ‖r (x k)‖^2).
    { apply pow_incr; split; [positive using μ_range |].
      nonlinear using (gap_le_r k newton, μ_min_le_μ_bar k, gap_positive k). }
    apply (Rmult_le_compat_l c) in squares; linear.
  - exists (2 * γ); split; [linear | intro k].
    replace (F (x (k+1))) with (F (x k) - ratio k * ‖x k - x_bar k‖^2)
      by (unfold ratio; field; linear using (gap_positive k)).
    linear using (Rmult_le_compat_r _ _ _ (pow2_ge_0 (‖x k - x_bar k‖)) (floor k)).
Qed.

End Decrease.
