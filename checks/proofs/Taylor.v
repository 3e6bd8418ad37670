(* Taylor's theorem for F and its first two derivatives, on the support and away from 0.
   Assumption 1 gives it for ψ. For the penalty it is proved here. *)

From Hpgsrn Require Export Limits.

(** Powers of numbers that are at least c *)

Lemma power_lipschitz p c a b : p ≤ 0 → 0 < c → c ≤ a → c ≤ b →
  ∣b^^p - a^^p∣ ≤ - p * c^^(p - 1) * ∣b - a∣.
Proof.
  intros p_nonpositive c_positive.
  assert (one_side : ∀ a b, c ≤ a → c ≤ b → a^^p - b^^p ≤ - p * c^^(p - 1) * ∣b - a∣).
  { clear a b; intros a b a_large b_large.
    assert (flatter : a^^(p - 1) ≤ c^^(p - 1)) by (apply power_falls_weakly; linear).
    assert (by_slope : 0 ≤ - p * (c^^(p - 1) - a^^(p - 1)) * ∣b - a∣) by positive.
    assert (by_sign : 0 ≤ - p * a^^(p - 1) * (∣b - a∣ - (b - a)))
      by positive using (Rle_abs (b - a)).
    linear using (power_above_tangent a b p ltac:(linear) ltac:(linear) p_nonpositive). }
  intros a_large b_large.
  pose proof (one_side b a b_large a_large) as other_side; rewrite Rabs_minus_sym in other_side.
  apply Rabs_le; linear using (one_side a b a_large b_large).
Qed.

(* For the mean value theorem in `value_expands`. *)
Lemma parabola_derivative a b c t :
  derivable_pt_lim (fun t => b * (t - a) + c / 2 * (t - a)^2) t (b + c * (t - a)).
Proof.
  intros ε ε_positive.
  assert (radius : 0 < ε / (∣c∣ + 1)) by positive using (Rabs_pos c).
  exists (mkposreal _ radius); intros e e_nonzero short; simpl in short.
  replace (_ / e - _) with (c * e / 2) by (field; exact e_nonzero).
  assert (at_radius : ε / (∣c∣ + 1) * (∣c∣ + 1) = ε) by (field; linear using (Rabs_pos c)).
  assert (product : ∣c * e∣ < ε) by (rewrite Rabs_mult; nonlinear using (Rabs_pos c, Rabs_pos e)).
  clear - product; by_signs.
Qed.

Section Penalty.
Context {penalty : Penalty}.
Variable c : R.
Hypothesis c_positive : 0 < c.

(* For t ≥ c, the third derivative of t^q is smaller than this. *)
Definition third_derivative_bound := (2 - q) * c^^(q - 2 - 1).
Notation K := third_derivative_bound.

Lemma third_derivative_bound_positive : 0 < K.
Proof. unfold K; positive. Qed.

Lemma second_derivative_expands a b : c ≤ a → c ≤ b →
  ∣q * (q - 1) * (b^^(q - 2) - a^^(q - 2))∣ ≤ K * ∣b - a∣.
Proof.
  intros a_large b_large.
  assert (close : ∣b^^(q - 2) - a^^(q - 2)∣ ≤ - (q - 2) * c^^(q - 2 - 1) * ∣b - a∣)
    by (apply power_lipschitz; positive).
  assert (factor : ∣q * (q - 1)∣ ≤ 1) by (apply Rabs_le; nonlinear using q_range).
  rewrite Rabs_mult; unfold K.
  nonlinear using (Rabs_pos (b^^(q - 2) - a^^(q - 2))).
Qed.

(* t^(q−1) is convex, so it lies over its tangents at a and at b. *)
Lemma first_derivative_expands a b : c ≤ a → c ≤ b →
  ∣q * b^^(q - 1) - q * a^^(q - 1) - q * (q - 1) * a^^(q - 2) * (b - a)∣ ≤ K * (b - a)^2.
Proof.
  intros a_large b_large.
  assert (concave : q - 1 ≤ 0) by linear using q_range.
  pose proof (power_above_tangent a b (q - 1) ltac:(linear) ltac:(linear) concave) as at_a.
  pose proof (power_above_tangent b a (q - 1) ltac:(linear) ltac:(linear) concave) as at_b.
  replace (q - 1 - 1) with (q - 2) in * by ring.
  apply (Rmult_le_compat_l q) in at_a, at_b; [| positive ..].
  assert (between : q * (q - 1) * (b^^(q - 2) - a^^(q - 2)) * (b - a) ≤ K * (b - a)^2).
  { apply Rle_trans with (1 := Rle_abs _).
    rewrite Rabs_mult, <- pow2_abs.
    nonlinear using (second_derivative_expands a b a_large b_large, Rabs_pos (b - a)). }
  apply Rabs_le; linear.
Qed.

(* By the mean value theorem, for the difference of the two sides. *)
Lemma value_expands a b : c ≤ a → c ≤ b →
  b^^q ≤ a^^q + q * a^^(q - 1) * (b - a) + q * (q - 1) * a^^(q - 2) * (b - a)^2 / 2 + K * ∣b - a∣^3.
Proof.
  intros a_large b_large.
  set (parabola t := q * a^^(q - 1) * (t - a) + q * (q - 1) * a^^(q - 2) / 2 * (t - a)^2).
  set (error' t := q * t^^(q - 1) - (q * a^^(q - 1) + q * (q - 1) * a^^(q - 2) * (t - a))).
  assert (inside : ∀ t, Rmin a b <= t <= Rmax a b → c ≤ t ∧ ∣t - a∣ ≤ ∣b - a∣)
    by (unfold Rmin, Rmax; destruct Rle_dec; intros; by_signs).
  destruct (MVT_abs (fun t => Rpower t q - parabola t) error' a b) as (t & mean & between%inside).
  { intros t [t_large _]%inside; unfold error'.
    rewrite (power_is_Rpower t) by linear.
    apply derivable_pt_lim_minus; [apply derivable_pt_lim_power; linear |].
    apply parabola_derivative. }
  destruct between as [t_large closer].
  assert (at_t : ∣error' t∣ ≤ K * ∣b - a∣^2).
  { apply Rle_trans with (K * ∣t - a∣^2).
    - rewrite pow2_abs; apply Rle_trans with (2 := first_derivative_expands a t a_large t_large).
      apply Req_le; f_equal; unfold error'; ring.
    - apply Rmult_le_compat_l; [linear using third_derivative_bound_positive |].
      apply pow_incr; split; positive. }
  apply (Rmult_le_compat_r (∣b - a∣)) in at_t; [| positive].
  rewrite <- mean, <- !power_is_Rpower in at_t by linear.
  apply (Rle_trans _ _ _ (Rle_abs _)) in at_t.
  unfold parabola in at_t; linear.
Qed.

(* The same for ∣t∣^q, on either side of 0. *)
Lemma penalty_expands t e : 2 * c ≤ ∣t∣ → ∣e∣ ≤ c →
  let second t := q * (q - 1) * ∣t∣^^(q - 2) in
  ∣second (t + e) - second t∣ ≤ K * ∣e∣ ∧
  ∣slope (t + e) - slope t - second t * e∣ ≤ K * e^2 ∧
  ∣t + e∣^^q ≤ ∣t∣^^q + slope t * e + second t * e^2 / 2 + K * ∣e∣^3.
Proof.
  intros t_large e_small second; unfold second, slope.
  assert (sizes : c ≤ ∣t∣ ∧ c ≤ ∣t + e∣ ∧ ∣∣t + e∣ - ∣t∣∣ = ∣e∣) by by_signs.
  assert (side : sign (t + e) = sign t ∧ ∣t + e∣ - ∣t∣ = sign t * e ∧ (sign t = 1 ∨ sign t = -1))
    by by_signs.
  destruct sizes as (a_large & b_large & distance), side as (-> & growth & unit).
  pose proof (second_derivative_expands _ _ a_large b_large) as of_second.
  pose proof (first_derivative_expands _ _ a_large b_large) as of_first.
  pose proof (value_expands _ _ a_large b_large) as of_value.
  rewrite distance, ?growth in *; rewrite Rmult_minus_distr_l in of_second.
  split; [exact of_second | split].
  - apply Rabs_le; apply Rabs_le_between in of_first.
    destruct unit as [side | side]; rewrite side in *; linear.
  - destruct unit as [side | side]; rewrite side in *; linear.
Qed.

End Penalty.

(** The objective F *)

Section Taylor.
Context {penalty : Penalty} {loss : Loss}.

Lemma H_symmetric u v w : Assumption_1 → ⟨v, H u w⟩ = ⟨w, H u v⟩.
Proof.
  intros [symmetric _].
  rewrite !H_by_parts, symmetric; f_equal.
  termwise i in_range; unfold penalty_hessian; ring.
Qed.

(* Symmetry makes H linear too. *)
Lemma H_along_step u t (e w : Vector) : Assumption_1 → ⟨w, H u (u + t * e - u)⟩ = t * ⟨w, H u e⟩.
Proof.
  intro smooth.
  rewrite !(H_symmetric u w) by exact smooth.
  termwise i in_range; ring.
Qed.

(* What an L-Lipschitz ∇²F_S gives between u and z. *)
Definition expands L (u z : Vector) :=
  (∀ v, on_support u v → ⟨v, H z v⟩ ≤ ⟨v, H u v⟩ + L * ‖z - u‖ * ‖v‖^2) ∧
  (∀ v, on_support u v → ⟨v, r z⟩ ≤ ⟨r u, v⟩ + ⟨v, H u (z - u)⟩ + L / 2 * ‖z - u‖^2 * ‖v‖) ∧
  F z ≤ F u + ⟨r u, z - u⟩ + ⟨z - u, H u (z - u)⟩ / 2 + L / 6 * ‖z - u‖^3.

Section Segment.
Variables (c : R) (u z : Vector).
Hypothesis c_positive : 0 < c.
Hypothesis floor : has_floor (2 * c) u.
Hypothesis supported : on_support u (z - u).
Hypothesis short : ‖z - u‖ ≤ c.
Let K := λ * third_derivative_bound c.

Lemma entry_expands i : i ∈ [n] → u i ≠ 0 →
  let second t := λ * q * (q - 1) * ∣t∣^^(q - 2) in let e := z i - u i in
  z i ≠ 0 ∧ second (z i) ≤ second (u i) + K * ‖z - u‖ ∧
  ∣λ * (slope (z i) - slope (u i)) - second (u i) * e∣ ≤ K * e^2 ∧
  λ * ∣z i∣^^q ≤ λ * ∣u i∣^^q + λ * slope (u i) * e + second (u i) * e^2 / 2 + K * ‖z - u‖ * e^2.
Proof.
  intros in_range entry second e; unfold second, K.
  pose proof (floor i in_range entry) as large.
  pose proof (entry_le_distance z u i in_range : ∣e∣ ≤ _) as e_small.
  split; [unfold e in *; by_signs |].
  destruct (penalty_expands c c_positive (u i) e large ltac:(linear))
    as (of_second%Rabs_le_between & of_first%Rabs_le_between & of_value).
  replace (u i + e) with (z i) in * by (unfold e; ring).
  replace (∣e∣^3) with (∣e∣ * e^2) in of_value by (rewrite <- pow2_abs; ring).
  assert (room : 0 ≤ third_derivative_bound c * (‖z - u‖ - ∣e∣))
    by positive using (third_derivative_bound_positive c c_positive).
  pose proof (Rmult_le_pos _ _ room (pow2_ge_0 e)) as room_squared.
  pose proof (fun a b => Rmult_le_compat_l λ a b (Rlt_le _ _ λ_positive)) as times_λ.
  split; [| split; [apply Rabs_le |]].
  - linear using (times_λ _ _ (proj2 of_second), times_λ _ _ room).
  - linear using (times_λ _ _ (proj1 of_first), times_λ _ _ (proj2 of_first)).
  - linear using (times_λ _ _ of_value, times_λ _ _ room_squared).
Qed.

Lemma penalty_hessian_expands v : on_support u v →
  ⟨v, penalty_hessian z v⟩ ≤ ⟨v, penalty_hessian u v⟩ + K * ‖z - u‖ * ‖v‖^2.
Proof.
  intro v_supported.
  set (distance := ‖z - u‖); termwise i in_range; unfold penalty_hessian, distance.
  destruct (Req_dec (u i) 0) as [entry_zero | entry].
  - rewrite (v_supported i in_range entry_zero); linear.
  - destruct (entry_expands i in_range entry) as (_ & close & _).
    linear using (Rmult_le_compat_l _ _ _ (pow2_ge_0 (v i)) close).
Qed.

Lemma r_expands v : on_support u v →
  ⟨v, r z⟩ ≤ ⟨r u, v⟩ + ⟨v, H u (z - u)⟩ + ⟨v, gradient z - gradient u - hessian u (z - u)⟩
             + K * ‖v‖ * ‖z - u‖^2.
Proof.
  intro v_supported.
  assert (K_positive : 0 < K)
    by (unfold K; positive using (third_derivative_bound_positive c c_positive)).
  termwise i in_range; unfold r, H.
  destruct (u i =? 0) as [entry_zero | entry].
  - rewrite (v_supported i in_range entry_zero).
    enough (0 ≤ K * ‖v‖ * (z i - u i)^2) by linear; positive.
  - destruct (entry_expands i in_range entry) as (z_entry & _ & close & _).
    destruct (z i =? 0); [contradiction |].
    pose proof (entry_le_norm v i in_range) as v_small.
    pose proof (Rmult_le_compat _ _ _ _ (Rabs_pos _) (Rabs_pos _) v_small close) as product.
    rewrite <- Rabs_mult in product; apply Rabs_le_between in product; linear.
Qed.

Lemma g_expands : ⟨gradient u, z - u⟩ + λ * g z ≤
  λ * g u + ⟨r u, z - u⟩ + 1/2 * ⟨z - u, penalty_hessian u (z - u)⟩ + K * ‖z - u‖ * ‖z - u‖^2.
Proof.
  termwise i in_range; unfold r, penalty_hessian; fold (z - u)%vector.
  destruct (u i =? 0) as [entry_zero | entry].
  - replace (z i) with (u i) by (symmetry; apply Rminus_diag_uniq, supported; assumption).
    linear.
  - destruct (entry_expands i in_range entry) as (_ & _ & _ & close).
    linear.
Qed.

End Segment.

Lemma F_expands B c : Assumption_1 → 0 < c → ∃ L, 0 < L ∧ ∀ u z : Vector,
  in_box B u → has_floor (2 * c) u → on_support u (z - u) → ‖z - u‖ ≤ c → expands L u z.
Proof.
  intros [_ lipschitz] c_positive.
  destruct (lipschitz (B + c)) as (L & L_positive & of_ψ).
  assert (K_positive : 0 < λ * third_derivative_bound c)
    by positive using (third_derivative_bound_positive c c_positive).
  exists (L + 6 * (λ * third_derivative_bound c)); split; [linear |].
  intros u z u_in_box floor supported short.
  assert (u_inside : in_box (B + c) u) by (intros i in_range; linear using (u_in_box i in_range)).
  pose proof (fun v => of_ψ u z v u_inside (in_larger_box _ _ _ _ u_in_box short)) as of_loss.
  split; [intros v v_supported | split; [intros v v_supported |]].
  - destruct (of_loss v) as (close & _).
    apply (Rmult_le_compat_l (‖v‖)) in close; [| positive].
    assert (change : ⟨v, hessian z v⟩ = ⟨v, hessian u v⟩ + ⟨v, hessian z v - hessian u v⟩)
      by (termwise i in_range; ring).
    assert (spare : 0 ≤ λ * third_derivative_bound c * ‖z - u‖ * ‖v‖^2) by positive.
    rewrite !H_by_parts.
    linear using (dot_le_norms v (hessian z v - hessian u v),
                  penalty_hessian_expands c u z c_positive floor short v v_supported).
  - destruct (of_loss v) as (_ & close & _).
    apply (Rmult_le_compat_l (‖v‖)) in close; [| positive].
    assert (spare : 0 ≤ λ * third_derivative_bound c * ‖v‖ * ‖z - u‖^2) by positive.
    linear using (dot_le_norms v (gradient z - gradient u - hessian u (z - u)),
                  r_expands c u z c_positive floor short v v_supported).
  - destruct (of_loss u) as (_ & _ & close).
    rewrite H_by_parts; unfold F.
    linear using (g_expands c u z c_positive floor supported short).
Qed.

End Taylor.
