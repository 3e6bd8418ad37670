(* The two algorithms for n = 1, q = 1/2 and λ = 1, where both examples live. At a positive point
   t = w², every quantity of the penalty is rational in w. *)

From Hpgsrn Require Export Prox.

Definition point t : Vector := fun _ => t.

Definition square_root_penalty : Penalty.
Proof. refine {| n := 1; q := 1/2; λ := 1 |}; linear. Defined.

Class OneDimension `{Penalty} := { n_is_one : n = 1%nat;  q_is_half : q = 1/2;  λ_is_one : λ = 1 }.

Lemma has_root a t : 0 ≤ a → a^2 < t → ∃ w, a < w ∧ t = w^2.
Proof.
  intros a_nonnegative large.
  assert (square : sqrt t^2 = t) by (apply pow2_sqrt; nonlinear).
  exists (sqrt t); nonlinear using (sqrt_pos t).
Qed.

Section OneDimension.
Context {penalty : Penalty} {one_dimension : OneDimension}.

(** Vectors *)

Lemma only_entry (P : nat → Prop) : P O → ∀ i, i ∈ [n] → P i.
Proof. rewrite n_is_one; intros at_zero [| i] in_range; [exact at_zero | lia]. Qed.

Lemma first_in_range : O ∈ [n].
Proof. rewrite n_is_one; lia. Qed.

Lemma points_differ (u v : Vector) : u O ≠ v O → nonzero (u - v).
Proof. intro differ; exists O; split; [exact first_in_range | unfold subtract; linear]. Qed.

Lemma dot_is_product u v : ⟨u, v⟩ = u O * v O.
Proof. unfold dot; rewrite n_is_one; simpl; ring. Qed.

Lemma norm_is_size u : ‖u‖ = ∣u O∣.
Proof. unfold norm; rewrite dot_is_product; apply sqrt_Rsqr_abs. Qed.

Lemma square_is_square u : ‖u‖^2 = u O^2.
Proof. now rewrite norm_is_size, pow2_abs. Qed.

Lemma smallest_is_entry (u : Vector) : 0 < u O → ∣u∣min = u O.
Proof.
  intro entry; rewrite n_is_one; simpl.
  destruct (u O =? 0), (0 =? 0); by_signs.
Qed.

(** The penalty *)

Lemma penalty_is_sqrt t : ∣t∣^^q = sqrt (∣t∣).
Proof. rewrite q_is_half; apply power_half; positive. Qed.

Lemma g_is_sqrt u : λ * g u = sqrt (∣u O∣).
Proof. unfold g; rewrite n_is_one, λ_is_one; simpl; rewrite penalty_is_sqrt; ring. Qed.

Lemma root_of_square w : 0 ≤ w → sqrt (∣w^2∣) = w.
Proof. intro; rewrite Rabs_pos_eq by positive; now apply sqrt_pow2. Qed.

Lemma second_power_at_square w : 0 < w → ∣w^2∣^^(q - 2) = 1 / w^3.
Proof.
  intro w_positive.
  pose proof (penalty_by_curvature (w^2)) as equation.
  rewrite penalty_is_sqrt, root_of_square in equation by linear.
  apply (Rmult_eq_reg_l ((w^2)^2)); [rewrite <- equation; field; linear |].
  apply Rgt_not_eq, Rlt_gt; positive.
Qed.

Lemma curvature_at_square γ w : 0 < w → curvature γ (w^2) = γ - 1 / (4 * w^3).
Proof.
  intro w_positive.
  unfold curvature; rewrite <- (Rabs_pos_eq (w^2)), second_power_at_square by positive.
  rewrite q_is_half, λ_is_one; field; linear.
Qed.

Lemma curvature_beyond_one γ t : 1 < t → γ - 1/4 <= curvature γ t <= γ.
Proof.
  intro large.
  destruct (has_root 1 t) as (w & w_large & ->); [linear .. |].
  assert (cube : 1 ≤ w^3) by (apply pow_R1_Rle; linear).
  assert (below : 1 / (4 * w^3) ≤ 1/4) by (apply quotient_le; linear).
  assert (above : 0 < 1 / (4 * w^3)) by positive.
  rewrite curvature_at_square; linear.
Qed.

Context {loss : Loss}.

Lemma at_square (u : Vector) w : 0 < w → u O = w^2 →
  F u = ψ u + w ∧ r u O = gradient u O + 1 / (2 * w) ∧
  ∀ v, H u v O = hessian u v O - 1 / (4 * w^3) * v O.
Proof.
  intros w_positive square.
  unfold F, r, H; rewrite g_is_sqrt, slope_by_curvature, square.
  rewrite root_of_square, second_power_at_square, q_is_half, λ_is_one by linear.
  destruct (w^2 =? 0); [nonlinear |].
  repeat split; intros; field; linear.
Qed.

(** Algorithm 3.1: a stationary point w² of h minimises h if it is above the floor ν *)

Lemma square_is_trial (u : Vector) γ w : 0 < w → 1 ≤ γ * w^3 →
  γ * (w^2 - u O) + gradient u O + 1 / (2 * w) = 0 → is_trial u γ (point (w^2)).
Proof.
  intros w_positive above_floor stationary.
  assert (γ_positive : 0 < γ) by nonlinear using (pow_lt w 3 w_positive).
  apply trial_from_entries; [exact γ_positive |].
  refine (only_entry _ _); intro t; unfold point, h.
  replace (gradient u O) with (- γ * (w^2 - u O) - 1 / (2 * w)) by linear.
  rewrite !penalty_is_sqrt, root_of_square, λ_is_one by linear.
  pose proof (pow2_sqrt (∣t∣) (Rabs_pos t)) as square; pose proof (sqrt_pos (∣t∣)) as v_size.
  set (v := sqrt (∣t∣)) in *.
  assert (growth : 0 ≤ γ * w * v * (v + 2 * w)) by positive.
  assert (excess : 0 ≤ (v - w)^2 * ((γ * w * (v + w)^2 - 1) * (1 / (2 * w)))) by positive.
  assert (by_sign : 0 ≤ (v^2 - t) * ((2 * γ * w^3 + 1) * (1 / (2 * w))))
    by positive using (Rle_abs t).
  assert (same_square : t^2 = (v^2)^2) by now rewrite square, pow2_abs.
  apply Rminus_le.
  replace (_ - _) with (γ / 2 * ((v^2)^2 - t^2)
    - (v - w)^2 * ((γ * w * (v + w)^2 - 1) * (1 / (2 * w)))
    - (v^2 - t) * ((2 * γ * w^3 + 1) * (1 / (2 * w)))) by (field; linear).
  rewrite same_square; linear.
Qed.

(** (S3) and (S4), where the Hessian of F at u is the number κ *)

Lemma positive_points_switch (u v : Vector) γ : 0 < u O → 0 < v O →
  curvature γ (u O) ≥ curvature γ (v O) / 2 → switches u v γ.
Proof.
  intros u_positive v_positive curved; split.
  - refine (only_entry _ _); clear curved; by_signs.
  - now rewrite !smallest_is_entry.
Qed.

Context {initialization : Initialization}.
Variables (u : Vector) (κ : R).
Hypothesis entry : u O ≠ 0.
Hypothesis second_derivative : ∀ v, H u v O = κ * v O.

Lemma everything_is_on_support v : on_support u v.
Proof. refine (only_entry _ _); contradiction. Qed.

Lemma ζ_in_one_dimension : is_ζ u (Rmax 0 (- κ)).
Proof.
  split.
  - split; [apply Rmax_l | intros v _].
    rewrite dot_is_product, square_is_square, second_derivative.
    assert (room : 0 ≤ (Rmax 0 (- κ) + κ) * v O^2) by positive using (Rmax_r 0 (- κ)).
    linear.
  - intros z [z_nonnegative semidefinite].
    specialize (semidefinite (point 1) (everything_is_on_support _)).
    rewrite dot_is_product, square_is_square, second_derivative in semidefinite.
    unfold point in semidefinite; apply Rmax_lub; linear.
Qed.

Lemma direction_in_one_dimension ζ (v : Vector) :
  is_direction u ζ v <-> (κ + b1 * ζ + damping u) * v O = - r u O.
Proof.
  split.
  - intros [_ equation]; specialize (equation O first_in_range entry).
    rewrite second_derivative in equation; linear.
  - intro equation; split; [apply everything_is_on_support |].
    refine (only_entry _ _); intros _.
    rewrite second_derivative; linear.
Qed.

End OneDimension.
