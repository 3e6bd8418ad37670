(* Example 1: on F(t) = (t − 2)⁴ every step is a full Newton step, and d dwarfs x − x̄. *)

From Hpgsrn Require Export OneDimension Limits.

Lemma f_in_the_middle t : 1 <= t < 4 →
  f t = (t - 2)^4 - sqrt t ∧ f' t = 4 * (t - 2)^3 - 1 / (2 * sqrt t) ∧
  f'' t = 12 * (t - 2)^2 + 1 / (4 * sqrt t^3).
Proof. intro middle; unfold f, f', f'', piecewise; destruct (t <? 1), (t <? 4); linear. Qed.

(* The length of the Newton step from 2 + e. *)
Definition stride e := 4 * e^3 / (12 * e^2 + 4^^(1/3) * e).

Lemma stride_equation e : 0 < e → (12 * e + 4^^(1/3)) * stride e = 4 * e^2.
Proof.
  intro e_positive.
  assert (root_positive : 0 < 4^^(1/3)) by positive.
  unfold stride; field; nonlinear.
Qed.

Lemma stride_range e : 0 < e → 0 < stride e < e.
Proof.
  intro e_positive.
  assert (root_positive : 0 < 4^^(1/3)) by positive.
  split; nonlinear using (stride_equation e e_positive).
Qed.

(* What `is_example_1` says that the steps depend on. *)
Class ExampleData `{Loss} `{Initialization} := {
  loss_is_f : ∀ u, ψ u = f (u O) ∧ gradient u O = f' (u O) ∧ ∀ v, hessian u v O = f'' (u O) * v O;
  σ_is_a_third : σ = 1/3;  b2_is_one : b2 = 1;  ϱ_is_small : ϱ = 1/10000 }.

Definition is_near_two (u : Vector) := 2 < u O <= 21/10.

(** One step *)

Section Step.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization}.
Context {one_dimension : OneDimension} {data : ExampleData}.

Lemma F_is_quartic (u : Vector) : 1 <= u O < 4 →
  F u = (u O - 2)^4 ∧ r u O = 4 * (u O - 2)^3 ∧ ∀ v, H u v O = 12 * (u O - 2)^2 * v O.
Proof.
  intro middle.
  destruct (at_square u (sqrt (u O))) as (-> & -> & second);
    [positive | rewrite pow2_sqrt; linear |].
  destruct (loss_is_f u) as (-> & -> & hessian_is).
  destruct (f_in_the_middle _ middle) as (-> & -> & f''_is).
  repeat split; [ring .. | intro v].
  rewrite second, hessian_is, f''_is; ring.
Qed.

Variable u : Vector.
Hypothesis near : is_near_two u.
Let e := u O - 2.

Lemma e_range : 0 < e <= 1/10.
Proof. unfold e, is_near_two in *; linear. Qed.

Lemma quartic : F u = e^4 ∧ r u O = 4 * e^3 ∧ ∀ v, H u v O = 12 * e^2 * v O.
Proof. apply F_is_quartic; unfold is_near_two in near; linear. Qed.

Lemma r_is_cubic : ‖r u‖ = 4 * e^3.
Proof.
  destruct quartic as (_ & first & _).
  rewrite norm_is_size, first; apply Rabs_pos_eq; positive using e_range.
Qed.

Lemma gradient_is_small : -1 <= gradient u O <= 1.
Proof.
  pose proof e_range as e_range.
  destruct (has_root 1 (u O)) as (w & w_large & square); [unfold e in *; linear .. |].
  destruct (at_square u w) as (_ & first & _); [linear .. |].
  assert (below : 1 / (2 * w) ≤ 1) by (apply quotient_le; linear).
  assert (above : 0 < 1 / (2 * w)) by positive.
  assert (cube : 0 < e^3 <= (1/10)^3) by (split; [positive | apply pow_incr; linear]).
  linear using (proj1 (proj2 quartic)).
Qed.

Lemma trial_stays_in_the_middle γ (p : Vector) : 40 ≤ γ → is_trial u γ p → 1 < p O < 4.
Proof.
  intros γ_large trial%trial_lowers_model; [| linear].
  rewrite dot_is_product, square_is_square, !g_is_sqrt in trial; unfold subtract in trial.
  destruct near as [u_large u_small].
  assert (root : sqrt (∣u O∣) ≤ 2)
    by (apply le_by_squares; [linear | rewrite pow2_sqrt, Rabs_pos_eq; positive]).
  assert (by_γ : 0 ≤ (γ - 40) * (p O - u O)^2) by positive.
  assert (model : gradient u O * (p O - u O) + 20 * (p O - u O)^2 ≤ 2)
    by linear using (sqrt_pos (∣p O∣)).
  clear trial by_γ; split; nonlinear using gradient_is_small.
Qed.

Lemma trial_switches γ p : 40 ≤ γ → is_trial u γ p → switches u p γ.
Proof.
  intros γ_large middle%trial_stays_in_the_middle; [| exact γ_large].
  destruct near as [u_large _].
  apply positive_points_switch; [linear .. |].
  linear using (curvature_beyond_one γ (u O) ltac:(linear),
                curvature_beyond_one γ (p O) ltac:(linear)).
Qed.

Let entry : u O ≠ 0.
Proof. destruct near; linear. Qed.

Lemma no_shift : is_ζ u 0.
Proof.
  rewrite <- (Rmax_left 0 (- (12 * e^2))) by nonlinear.
  apply (ζ_in_one_dimension _ _ entry), quartic.
Qed.

Lemma direction_is_stride (v : Vector) : is_direction u 0 v <-> v O = - stride e.
Proof.
  pose proof e_range as e_range.
  destruct quartic as (_ & first & second).
  assert (cube_root : (e^3)^^(1/3) = e).
  { rewrite power_of_pow, <- Rpower_pow, <- power_is_Rpower by positive.
    replace (INR 3) with 3 by (simpl; ring); apply power_of_root; linear. }
  rewrite (direction_in_one_dimension _ _ entry second); unfold damping.
  rewrite r_is_cubic, first, σ_is_a_third, b2_is_one, power_of_product, cube_root by positive.
  assert (factor : 0 < e * (12 * e + 4^^(1/3))) by positive using (power_nonnegative 4 (1/3)).
  pose proof (f_equal (Rmult e) (stride_equation e ltac:(linear))) as equation.
  split; [intro solves | intros ->; linear].
  apply (Rmult_eq_reg_l (e * (12 * e + 4^^(1/3)))); linear.
Qed.

Lemma full_step_passes (v : Vector) : v O = - stride e → armijo u v 1.
Proof.
  intro direction.
  pose proof e_range as e_range; pose proof (stride_range e ltac:(linear)) as stride_range.
  assert (lands : (u + 1 * v)%vector O = 2 + (e - stride e)) by (unfold add, scale, e in *; linear).
  unfold armijo; rewrite dot_is_product, ϱ_is_small, direction.
  destruct quartic as (-> & -> & _), (F_is_quartic (u + 1 * v)) as (-> & _); [linear |].
  assert (cubes : (e - stride e)^3 ≤ e^3) by (apply pow_incr; linear).
  apply (Rmult_le_compat_l (e - stride e)) in cubes; [| linear].
  assert (spare : 0 < e^3 * stride e) by positive.
  rewrite lands; linear.
Qed.

End Step.

(** Every run *)

Section Run.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Section Data.
Context {one_dimension : OneDimension} {data : ExampleData}.
Hypothesis μ_min_is_forty : μ_min = 40.
Hypothesis start : x 0 O = 21/10.
Let e k := x k O - 2.

Lemma μ_bar_large k : 40 ≤ μ_bar k.
Proof. linear using (μ_min_le_μ_bar k). Qed.

Lemma step_is_determined k : is_near_two (x k) →
  K2 k ∧ d k O = - stride (e k) ∧ e (k+1) = e k - stride (e k).
Proof.
  intro near.
  assert (newton : K2 k).
  { destruct (S1 k) as (_ & l & _ & trial & _).
    exact (trial_switches _ near _ _ (μ_bar_large k) trial). }
  destruct (S4 k newton) as [[[ζ_nonnegative _] ζ_least] direction].
  replace (ζ k) with 0 in direction by linear using (ζ_least 0 (proj1 (no_shift _ near))).
  apply (direction_is_stride _ near) in direction.
  split; [exact newton | split; [exact direction |]].
  unfold e; rewrite (S6 k newton); unfold add, scale.
  destruct (S5 k newton) as [_ refused], (m k) as [| j]; [simpl; linear |].
  destruct (refused O ltac:(lia)); now apply full_step_passes.
Qed.

Lemma stays_near_two k : is_near_two (x k).
Proof.
  induction k as [| k so_far]; [unfold is_near_two; linear |].
  destruct (step_is_determined k so_far) as (_ & _ & next), so_far as [large small].
  pose proof (stride_range (e k) ltac:(unfold e; linear)) as shorter.
  unfold is_near_two, e in *; linear.
Qed.

Lemma e_positive k : 0 < e k.
Proof. apply e_range, stays_near_two. Qed.

Lemma d_is_stride k : ‖d k‖ = stride (e k).
Proof.
  destruct (step_is_determined k (stays_near_two k)) as (_ & direction & _).
  rewrite norm_is_size, direction, Rabs_Ropp; apply Rabs_pos_eq.
  linear using (stride_range _ (e_positive k)).
Qed.

Lemma cosine_is_one k : - ⟨r (x k), d k⟩ / (‖r (x k)‖ * ‖d k‖) = 1.
Proof.
  pose proof (stays_near_two k) as near.
  rewrite dot_is_product, d_is_stride, (r_is_cubic _ near).
  destruct (step_is_determined k near) as (_ & -> & _), (quartic _ near) as (_ & -> & _).
  fold (e k); field; linear using (e_positive k, stride_range _ (e_positive k)).
Qed.

(* The errors fall to some limit, which the recursion forces to be 0. *)
Lemma e_vanishes : Un_cv e 0.
Proof.
  assert (next : ∀ k, e (k+1) = e k - stride (e k))
    by (intro; apply step_is_determined, stays_near_two).
  destruct (decreasing_cv e) as [l converges].
  - intro k; linear using (next k, stride_range _ (e_positive k)).
  - exists 0; intros value [k ->]; unfold opp_seq; linear using (e_positive k).
  - pose proof (limit_along Nat.le_succ_diag_r converges) as next_converges.
    assert (in_the_limit : 4 * l^2 ≤ (12 * l + 4^^(1/3)) * (l - l)).
    { apply (@Rle_cv_lim (fun k => 4 * e k^2) (fun k => (12 * e k + 4^^(1/3)) * (e k - e (k+1)))).
      - intro k; rewrite next; linear using (stride_equation _ (e_positive k)).
      - by_limit_laws.
      - by_limit_laws. }
    now replace 0 with l by nonlinear.
Qed.

Lemma gap_is_negligible : Un_cv (fun k => ‖x k - x_bar k‖ / ‖d k‖) 0.
Proof.
  pose proof e_vanishes as of_e.
  apply (squeeze (fun k => e k * (12 * e k + 4^^(1/3)))); [by_limit_laws |].
  apply eventually_always; intro k.
  pose proof (stays_near_two k) as near; pose proof (stride_range _ (e_positive k)) as stride_range.
  pose proof (norm_positive _ (S2 k)) as gap_positive.
  rewrite d_is_stride, Rminus_0_r, Rabs_pos_eq by positive.
  apply quotient_le; [linear |].
  rewrite Rmult_assoc, stride_equation by apply e_positive.
  pose proof (gap_le_r k (proj1 (step_is_determined k near))) as gap_small.
  rewrite (r_is_cubic _ near) in gap_small; fold (e k) in gap_small.
  nonlinear using (μ_bar_large k).
Qed.

End Data.

Lemma d_dwarfs_the_gap : Example_1.
Proof.
  intros (one & half & unit & loss_is_f & _ & _ & forty & third & b2_is & ϱ_is & _ & start).
  assert (one_dimension : OneDimension) by now split.
  assert (data : ExampleData) by now split.
  split; [intros k e | split].
  - split; [now apply step_is_determined, stays_near_two |].
    split; [now apply d_is_stride | now apply cosine_is_one].
  - apply (squeeze _ _ _ (e_vanishes forty start)), eventually_always; intro k.
    rewrite Rabs_pos_eq; linear using (e_positive forty start k).
  - now apply gap_is_negligible.
Qed.

End Run.
