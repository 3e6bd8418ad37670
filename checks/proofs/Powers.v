(* Real powers: their algebra, their monotonicity, and their tangents. *)

From Hpgsrn Require Export Tactics.

Lemma power_of_zero p : 0^^p = 0.
Proof.
  unfold power.
  destruct (0 =? 0); linear.
Qed.

Lemma power_is_Rpower a p : 0 < a → a^^p = Rpower a p.
Proof.
  intro a_positive.
  unfold power.
  destruct (a =? 0); linear.
Qed.

Lemma power_one a : 0 < a → a^^1 = a.
Proof.
  intro a_positive.
  rewrite power_is_Rpower by positive.
  now apply Rpower_1.
Qed.

Lemma power_of_one p : 1^^p = 1.
Proof.
  rewrite power_is_Rpower by linear; unfold Rpower.
  now rewrite ln_1, Rmult_0_r, exp_0.
Qed.

Lemma power_half a : 0 ≤ a → a^^(1/2) = sqrt a.
Proof.
  intros [a_positive | <-].
  - rewrite power_is_Rpower, <- Rpower_sqrt by positive.
    f_equal; linear.
  - now rewrite power_of_zero, sqrt_0.
Qed.

Lemma power_plus a p p' : 0 < a → a^^(p + p') = a^^p * a^^p'.
Proof.
  intro a_positive.
  rewrite !power_is_Rpower by positive.
  apply Rpower_plus.
Qed.

Lemma power_split a p : 0 < a → a = a^^(1 - p) * a^^p.
Proof.
  intro a_positive.
  rewrite <- power_plus by positive.
  replace (1 - p + p) with 1 by ring.
  now rewrite power_one.
Qed.

Lemma power_lowered a p p' : 0 ≤ a → p' = p - 1 → a^^p = a * a^^p'.
Proof.
  intros [a_positive | <-] lowered.
  - replace p with (1 + p') by linear.
    now rewrite power_plus, power_one.
  - rewrite !power_of_zero.
    ring.
Qed.

Lemma power_of_product a b p : 0 < a → 0 < b → (a * b)^^p = a^^p * b^^p.
Proof.
  intros a_positive b_positive.
  rewrite !power_is_Rpower by positive.
  now rewrite Rpower_mult_distr.
Qed.

Lemma power_of_pow a j p : 0 < a → (a^j)^^p = (a^^p)^j.
Proof.
  intro a_positive.
  induction j as [| j shorter]; simpl; [apply power_of_one |].
  now rewrite power_of_product, shorter by positive.
Qed.

Lemma power_opposite a p : 0 < a → a^^(- p) = / a^^p.
Proof.
  intro a_positive.
  rewrite !power_is_Rpower by positive.
  apply Rpower_Ropp.
Qed.

Lemma power_of_root a p : 0 ≤ a → 0 < p → (a^^(1 / p))^^p = a.
Proof.
  intros [a_positive | <-] p_positive.
  - rewrite !power_is_Rpower, Rpower_mult by positive.
    replace (1 / p * p) with 1 by (field; linear).
    now apply Rpower_1.
  - now rewrite !power_of_zero.
Qed.

Lemma power_rises a b p : 0 < p → 0 ≤ a → a < b → a^^p < b^^p.
Proof.
  intros p_positive [a_positive | <-] a_below_b.
  - rewrite !power_is_Rpower by positive.
    now apply Rlt_Rpower_l.
  - rewrite power_of_zero.
    positive.
Qed.

Lemma power_rises_weakly a b p : 0 < p → 0 ≤ a → a ≤ b → a^^p ≤ b^^p.
Proof.
  intros p_positive a_nonnegative [a_below_b | ->].
  - now apply Rlt_le, power_rises.
  - linear.
Qed.

Lemma below_root a c p : 0 < p → a^^p ≤ c → a ≤ c^^(1 / p).
Proof.
  intros p_positive power_below.
  apply Rnot_lt_le; intro above_root.
  assert (power_above : (c^^(1 / p))^^p < a^^p) by (apply power_rises; positive).
  rewrite power_of_root in power_above by linear using (power_nonnegative a p).
  linear.
Qed.

Lemma power_falls a b p : p < 0 → 0 < a → a < b → b^^p < a^^p.
Proof.
  intros p_negative a_positive a_below_b.
  replace p with (- - p) by ring.
  rewrite !(power_opposite _ (- p)) by positive.
  apply Rinv_lt_contravar; [positive |].
  apply power_rises; linear.
Qed.

Lemma power_falls_weakly a b p : p < 0 → 0 < a → a ≤ b → b^^p ≤ a^^p.
Proof.
  intros p_negative a_positive [a_below_b | ->].
  - now apply Rlt_le, power_falls.
  - linear.
Qed.

Lemma power_subadditive a b p : 0 ≤ a → 0 ≤ b → p < 1 → (a + b)^^p ≤ a^^p + b^^p.
Proof.
  intros a_nonnegative b_nonnegative p_small.
  assert (share : ∀ c, 0 <= c <= a + b → c * (a + b)^^(p - 1) ≤ c * c^^(p - 1)).
  { intros c [[c_positive | <-] c_small]; [| linear].
    apply Rmult_le_compat_l, power_falls_weakly; linear. }
  rewrite !(power_lowered _ p (p - 1)) by linear.
  linear using (share a ltac:(linear), share b ltac:(linear)).
Qed.

(** Bernoulli's inequalities, from the convexity of exp. *)

Lemma exp_above_tangent s t : exp s * (1 + (t - s)) ≤ exp t.
Proof.
  replace (exp t) with (exp s * exp (t - s)) by (rewrite <- exp_plus; f_equal; ring).
  nonlinear using (exp_ineq1_le (t - s), exp_pos s).
Qed.

Lemma bernoulli_concave a p : 0 < a → 0 <= p <= 1 → a^^p ≤ 1 + p * (a - 1).
Proof.
  intros a_positive p_range.
  rewrite power_is_Rpower by positive; unfold Rpower.
  pose proof (exp_above_tangent (p * ln a) 0) as at_zero.
  pose proof (exp_above_tangent (p * ln a) (ln a)) as at_log.
  rewrite exp_0 in at_zero.
  rewrite exp_ln in at_log by positive.
  apply (Rmult_le_compat_l (1 - p)) in at_zero; [| linear].
  apply (Rmult_le_compat_l p) in at_log; linear.
Qed.

Lemma bernoulli_convex a p : 0 < a → p ≤ 0 → a^^p ≥ 1 + p * (a - 1).
Proof.
  intros a_positive p_nonpositive.
  rewrite power_is_Rpower by positive; unfold Rpower.
  pose proof (exp_ineq1_le (ln a)) as log_below.
  rewrite exp_ln in log_below by positive.
  nonlinear using (exp_ineq1_le (p * ln a)).
Qed.

Lemma tangent_rescaled a b p : 0 < a → 0 < b →
  b^^p - (a^^p + p * a^^(p - 1) * (b - a)) = a^^p * ((b / a)^^p - (1 + p * (b / a - 1))).
Proof.
  intros a_positive b_positive.
  replace b with (b / a * a) at 1 by (field; linear).
  rewrite power_of_product by positive.
  rewrite (power_lowered a p (p - 1)) by linear.
  field; linear.
Qed.

Lemma power_below_tangent a b p : 0 < a → 0 < b → 0 <= p <= 1 →
  b^^p ≤ a^^p + p * a^^(p - 1) * (b - a).
Proof.
  intros a_positive b_positive p_range.
  assert (at_ratio : (b / a)^^p ≤ 1 + p * (b / a - 1)) by (apply bernoulli_concave; positive).
  nonlinear using (tangent_rescaled a b p a_positive b_positive, power_nonnegative a p).
Qed.

Lemma power_above_tangent a b p : 0 < a → 0 < b → p ≤ 0 →
  b^^p ≥ a^^p + p * a^^(p - 1) * (b - a).
Proof.
  intros a_positive b_positive p_nonpositive.
  assert (at_ratio : (b / a)^^p ≥ 1 + p * (b / a - 1)) by (apply bernoulli_convex; positive).
  nonlinear using (tangent_rescaled a b p a_positive b_positive, power_nonnegative a p).
Qed.
