(* The function h(t) = γ(t − s)²/2 + λ∣t∣^q of one variable, its minimisers, and Lemma 3.4. *)

From Hpgsrn Require Export Powers Vectors.

Lemma flat_at_a_minimum a b radius : 0 < b → 0 < radius →
  (∀ e, ∣e∣ < radius → 0 ≤ a * e + b * e^2) → a = 0.
Proof.
  intros b_positive radius_positive never_negative.
  destruct (Req_dec a 0) as [a_zero | a_nonzero]; [exact a_zero | exfalso].
  (* Try e = −ca, for a c so small that both of its bounds hold. *)
  set (c := radius / (∣a∣ + 2 * b * radius)).
  assert (a_size : 0 < ∣a∣) by positive.
  assert (product : 0 < b * radius) by positive.
  assert (c_positive : 0 < c) by (unfold c; positive).
  assert (c_equation : c * (∣a∣ + 2 * b * radius) = radius) by (unfold c; field; linear).
  assert (c_small : c * b < 1) by nonlinear.
  assert (near : ∣- c * a∣ < radius).
  { rewrite Rabs_mult, Rabs_Ropp, (Rabs_pos_eq c) by linear.
    nonlinear. }
  assert (fall : 0 < c * a^2 * (1 - c * b)) by (rewrite <- pow2_abs; simpl; positive).
  linear using (never_negative _ near).
Qed.

Section Scalar.
Context {penalty : Penalty}.

(** The penalty ∣t∣^q *)

Lemma penalty_by_curvature t : ∣t∣^^q = t^2 * ∣t∣^^(q - 2).
Proof.
  rewrite (power_lowered _ q (q - 1)), (power_lowered _ (q - 1) (q - 2)) by positive.
  rewrite <- pow2_abs.
  ring.
Qed.

Lemma slope_by_curvature t : slope t = q * t * ∣t∣^^(q - 2).
Proof.
  unfold slope.
  rewrite (power_lowered _ (q - 1) (q - 2)) by positive.
  replace t with (sign t * ∣t∣) at 4 by by_signs.
  ring.
Qed.

Lemma penalty_below_tangent t e : ∣e∣ < ∣t∣ → ∣t + e∣^^q ≤ ∣t∣^^q + slope t * e.
Proof.
  intro short.
  assert (same_side : 0 < ∣t∣ ∧ 0 < ∣t + e∣ ∧ ∣t + e∣ - ∣t∣ = sign t * e) by by_signs.
  destruct same_side as (t_size & moved_size & growth).
  replace (slope t * e) with (q * ∣t∣^^(q - 1) * (∣t + e∣ - ∣t∣)).
  - apply power_below_tangent; linear using q_range.
  - rewrite growth; unfold slope; ring.
Qed.

(** The second derivative of h, which is `curvature γ ∣t∣` *)

Lemma curvature_rises γ a b : 0 < a → a < b → curvature γ a < curvature γ b.
Proof.
  intros a_positive a_below_b.
  assert (falls : b^^(q - 2) < a^^(q - 2)) by (apply power_falls; linear using q_range).
  assert (gain : 0 < λ * q * (1 - q) * (a^^(q - 2) - b^^(q - 2))) by positive.
  unfold curvature; linear.
Qed.

Lemma curvature_rises_weakly γ a b : 0 < a → a ≤ b → curvature γ a ≤ curvature γ b.
Proof.
  intros a_positive [a_below_b | ->].
  - now apply Rlt_le, curvature_rises.
  - linear.
Qed.

(** The first derivative of h *)

Definition h' γ s t := γ * (t - s) + λ * slope t.

Lemma h'_above_tangent γ s a b : 0 < a → 0 < b → h' γ s b ≥ h' γ s a + curvature γ a * (b - a).
Proof.
  intros a_positive b_positive.
  assert (tangent : b^^(q - 1) ≥ a^^(q - 1) + (q - 1) * a^^(q - 1 - 1) * (b - a))
    by (apply power_above_tangent; linear using q_range).
  replace (q - 1 - 1) with (q - 2) in tangent by ring.
  apply (Rmult_le_compat_l (λ * q)) in tangent; [| positive].
  unfold h', slope, curvature.
  replace (sign a) with 1 by (clear tangent; by_signs).
  replace (sign b) with 1 by (clear tangent; by_signs).
  rewrite !Rabs_pos_eq by linear.
  linear.
Qed.

Lemma h'_is_odd γ s t : h' γ (- s) (- t) = - h' γ s t.
Proof.
  unfold h'.
  rewrite !slope_by_curvature, Rabs_Ropp.
  ring.
Qed.

Lemma h'_separates_positive γ s c a b : 0 < a → 0 < b →
  c ≤ curvature γ a → c ≤ curvature γ b → c * ∣a - b∣ ≤ ∣h' γ s a - h' γ s b∣.
Proof.
  intros a_positive b_positive curved_at_a curved_at_b.
  pose proof (h'_above_tangent γ s a b a_positive b_positive) as from_a.
  pose proof (h'_above_tangent γ s b a b_positive a_positive) as from_b.
  split_Rabs; nonlinear.
Qed.

Lemma h'_separates γ s c a b : a ≠ 0 → sign a = sign b →
  c ≤ curvature γ (∣a∣) → c ≤ curvature γ (∣b∣) → c * ∣a - b∣ ≤ ∣h' γ s a - h' γ s b∣.
Proof.
  intros a_nonzero signs.
  assert (sides : (0 < a ∧ 0 < b) ∨ (a < 0 ∧ b < 0)) by by_signs.
  destruct sides as [[a_positive b_positive] | [a_negative b_negative]].
  - rewrite (Rabs_pos_eq a), (Rabs_pos_eq b) by linear.
    now apply h'_separates_positive.
  - rewrite (Rabs_left a), (Rabs_left b) by linear.
    replace (a - b) with (- b - - a) by ring.
    replace (h' γ s a - h' γ s b) with (h' γ (- s) (- b) - h' γ (- s) (- a))
      by (rewrite !h'_is_odd; ring).
    intros; apply h'_separates_positive; linear.
Qed.

(** The constants ν and χ *)

Lemma root_inverted c : 0 < c → (c^^(1 / (2 - q)))^^(q - 2) = / c.
Proof.
  intro c_positive.
  replace (q - 2) with (- (2 - q)) by ring.
  now rewrite power_opposite, power_of_root by positive.
Qed.

Lemma ν_positive γ : 0 < γ → 0 < ν γ.
Proof. intro; unfold ν; positive. Qed.

Lemma ν_equation γ : 0 < γ → 2 * λ * (1 - q) * ν γ^^(q - 2) = γ.
Proof.
  intro γ_positive.
  unfold ν; rewrite root_inverted by positive.
  field; linear using (q_range, λ_positive).
Qed.

Lemma ν_falls γ γ' : 0 < γ → γ ≤ γ' → ν γ' ≤ ν γ.
Proof.
  intros γ_positive larger.
  apply power_rises_weakly; [positive | positive |].
  apply Rmult_le_compat_l; [positive |].
  now apply Rinv_le_contravar.
Qed.

Lemma curvature_at_ν γ : 0 < γ → curvature γ (ν γ) = (1 - q / 2) * γ.
Proof.
  intros equation%ν_equation.
  apply (f_equal (Rmult q)) in equation.
  unfold curvature; linear.
Qed.

Lemma χ_positive : 0 < χ.
Proof. unfold χ; positive. Qed.

Lemma χ_equation : χ^^(q - 2) = (2 + q) / (2 * q).
Proof.
  unfold χ; rewrite root_inverted by positive.
  field; linear using q_range.
Qed.

Lemma χ_below_two_thirds : χ < 2/3.
Proof.
  pose proof q_range as q_range.
  apply Rnot_le_lt; intro y_large.
  assert (falls : χ^^(q - 2) ≤ (2/3)^^(q - 2)) by (apply power_falls_weakly; linear).
  assert (inverted : (2/3)^^(q - 2) = (3/2)^^(2 - q)).
  { rewrite !power_is_Rpower by linear; unfold Rpower.
    replace (2/3) with (/ (3/2)) by field.
    rewrite ln_Rinv by linear.
    f_equal; ring. }
  rewrite inverted, (power_lowered (3/2) (2 - q) (1 - q)) in falls by linear.
  assert (tangent : (3/2)^^(1 - q) ≤ 1 + (1 - q) * (3/2 - 1)) by (apply bernoulli_concave; linear).
  assert (equation : 2 * q * χ^^(q - 2) = 2 + q) by (rewrite χ_equation; field; linear).
  assert (bound : χ^^(q - 2) ≤ 3/4 * (3 - q)) by linear.
  assert (impossible : (1 - q) * (4 - 3 * q) ≤ 0) by nonlinear.
  nonlinear.
Qed.

(* Shrinking a by the factor χ halves the curvature at a = ν, and does less to a larger a. *)
Lemma curvature_after_shrinking γ a : 0 < a →
  curvature γ (χ * a) = curvature γ a / 2 + (γ - 2 * λ * (1 - q) * a^^(q - 2)) / 2.
Proof.
  intro a_positive.
  unfold curvature.
  rewrite power_of_product, χ_equation by positive using χ_positive.
  field; linear using q_range.
Qed.

(** A nonzero minimiser t of h *)

Section Minimiser.
Variables γ s t : R.
Hypothesis γ_positive : 0 < γ.
Hypothesis minimal : minimises γ s t.
Hypothesis t_nonzero : t ≠ 0.

Lemma minimiser_is_stationary : h' γ s t = 0.
Proof.
  apply (flat_at_a_minimum _ (γ / 2) (∣t∣)); [positive | positive |].
  intros e short.
  pose proof (minimal (t + e)) as no_better.
  pose proof (penalty_below_tangent t e short) as tangent.
  apply (Rmult_le_compat_l λ) in tangent; [| positive].
  unfold h, h' in *; linear.
Qed.

(* The inequality behind every sharp constant. It says that h(t) ≤ h(0). *)
Lemma minimiser_beats_zero : 2 * λ * (1 - q) * ∣t∣^^(q - 2) ≤ γ.
Proof.
  pose proof (minimal 0) as no_better.
  unfold h in no_better.
  rewrite Rabs_R0, power_of_zero, penalty_by_curvature in no_better.
  assert (stationary : t * h' γ s t = 0) by (rewrite minimiser_is_stationary; ring).
  unfold h' in stationary; rewrite slope_by_curvature in stationary.
  apply (Rmult_le_reg_l (t * t)); [now apply Rsqr_pos_lt | linear].
Qed.

Lemma minimiser_floor : ν γ ≤ ∣t∣.
Proof.
  apply Rnot_lt_le; intro below_floor.
  assert (falls : ν γ^^(q - 2) < ∣t∣^^(q - 2)) by (apply power_falls; positive).
  apply (Rmult_lt_compat_l (2 * λ * (1 - q))) in falls; [| positive].
  linear using (ν_equation γ γ_positive, minimiser_beats_zero).
Qed.

End Minimiser.

Lemma curvature_at_a_minimiser : Lemma_3_4.
Proof.
  intros M γ s t γ_positive minimal t_nonzero t_below_M.
  assert (falls : M^^(q - 2) ≤ ∣t∣^^(q - 2)) by (apply power_falls_weakly; positive).
  apply (Rmult_le_compat_l (λ * (1 - q) * (2 - q))) in falls; [| positive].
  unfold curvature.
  linear using (minimiser_beats_zero γ s t γ_positive minimal t_nonzero).
Qed.

(** The floor ν is itself a minimiser, tied with 0, for one value of s *)

Lemma floor_is_a_minimiser γ : 0 < γ → minimises γ (ν γ * (2 - q) / (2 - 2 * q)) (ν γ).
Proof.
  intros γ_positive z.
  pose proof (ν_positive γ γ_positive) as t_positive.
  pose proof (ν_equation γ γ_positive) as equation.
  set (t := ν γ) in *; set (s := t * (2 - q) / (2 - 2 * q)).
  assert (excess : h γ s z - h γ s t = λ * (∣z∣^^q - z * t^^(q - 2) * ((2 - q) * t - (1 - q) * z))).
  { unfold h, s.
    rewrite (penalty_by_curvature t), (Rabs_pos_eq t), <- equation by linear.
    field; linear using q_range. }
  enough (above : z * t^^(q - 2) * ((2 - q) * t - (1 - q) * z) ≤ ∣z∣^^q)
    by (apply (Rmult_le_compat_l λ) in above; [linear | positive]).
  destruct (Rle_or_lt z 0) as [z_nonpositive | z_positive].
  - assert (left_side : 0 ≤ - z * t^^(q - 2) * ((2 - q) * t + (1 - q) * - z)).
    { apply Rmult_le_pos; [positive | apply Rplus_le_le_0_compat; positive]. }
    linear using (power_nonnegative (∣z∣) q).
  - assert (tangent : z^^(q - 1) ≥ t^^(q - 1) + (q - 1) * t^^(q - 1 - 1) * (z - t))
      by (apply power_above_tangent; linear using q_range).
    replace (q - 1 - 1) with (q - 2) in tangent by ring.
    rewrite (power_lowered t (q - 1) (q - 2)) in tangent by linear.
    rewrite Rabs_pos_eq, (power_lowered z q (q - 1)) by linear.
    apply (Rmult_le_compat_l z) in tangent; linear.
Qed.

End Scalar.

#[export] Hint Resolve χ_positive ν_positive : positive.
