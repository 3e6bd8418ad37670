(* The five inequalities that replace Assumption 2, and their consequence `halves_or_pays`.

   Let ξ be what (S4) adds to the diagonal of H, and P = ‖r‖/ξ. The direction d is at most a
   multiple of P long. If it is much shorter, the step is nearly a pure Newton step, and P halves.
   If not, the step lowers F by a multiple of ‖r‖P. *)

From Hpgsrn Require Export Support Taylor.

Section LateStep.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

Definition ξ k := b1 * ζ k + damping (x k).
Definition P k := ‖r (x k)‖ / ξ k.
Definition B := b1 / (b1 - 1).

Lemma B_positive : 0 < B.
Proof. unfold B; positive using b1_range. Qed.
#[local] Hint Resolve B_positive : positive.

(** Any Newton step *)

Section Newton.
Variable k : nat.
Hypothesis newton : K2 k.

Lemma shift_nonnegative : 0 ≤ b1 * ζ k.
Proof. destruct (S4 k newton) as [[[ζ_nonnegative _] _] _]; positive using b1_range. Qed.

Lemma ξ_positive : 0 < ξ k.
Proof. unfold ξ; linear using (shift_nonnegative, damping_positive k newton). Qed.

Lemma P_positive : 0 < P k.
Proof. unfold P; positive using (ξ_positive, r_positive k newton). Qed.

Lemma r_by_P : ‖r (x k)‖ = ξ k * P k.
Proof. unfold P; field; linear using ξ_positive. Qed.

Lemma P_le_r : b2 * P k ≤ ‖r (x k)‖^^(1 - σ).
Proof.
  pose proof (r_positive k newton) as r_size.
  assert (of_shift : 0 ≤ b1 * ζ k * P k) by positive using (shift_nonnegative, P_positive).
  apply (Rmult_le_reg_r (‖r (x k)‖^^σ)); [positive |].
  rewrite <- power_split by exact r_size.
  pose proof r_by_P as equation; unfold ξ, damping in equation; linear.
Qed.

(* Inequality 1: the eigenvalues of G are at least ξ/B. *)
Lemma d_descends_by_ξ : ξ k * ‖d k‖^2 ≤ B * - ⟨r (x k), d k⟩.
Proof.
  destruct (S4 k newton) as [[[_ semidefinite] _] _].
  specialize (semidefinite _ (d_on_support k newton)).
  pose proof (newton_equation k newton _ (d_on_support k newton)) as equation.
  rewrite <- norm_squared in equation.
  assert (spare : 0 ≤ damping (x k) * ‖d k‖^2) by positive using (damping_positive k newton).
  assert (room : 0 ≤ b1 * (- ⟨r (x k), d k⟩ - ((b1 - 1) * ζ k + damping (x k)) * ‖d k‖^2))
    by positive using b1_range.
  replace (B * _) with (b1 * - ⟨r (x k), d k⟩ / (b1 - 1))
    by (unfold B; field; linear using b1_range).
  apply le_quotient; unfold ξ; linear using b1_range.
Qed.

Lemma d_le_P : ‖d k‖ ≤ B * P k.
Proof.
  pose proof (cauchy_schwarz (r (x k)) (d k)) as slope_small.
  apply (Rmult_le_compat_l B) in slope_small; [| positive].
  rewrite r_by_P in slope_small.
  apply Rnot_lt_le; intro long.
  assert (bound_positive : 0 < B * P k) by positive using P_positive.
  assert (excess : 0 < ξ k * ‖d k‖ * (‖d k‖ - B * P k)) by positive using ξ_positive.
  linear using d_descends_by_ξ.
Qed.

Lemma step_le_P : ‖x (k+1) - x k‖ ≤ B * P k.
Proof.
  pose proof (step_length_range (m k)) as length_range.
  assert (shorter : 0 ≤ (1 - β^(m k)) * ‖d k‖) by positive.
  rewrite (S6 k newton), trial_distance by linear.
  linear using d_le_P.
Qed.

Lemma decrease_by_slope : ϱ * β^(m k) * - ⟨r (x k), d k⟩ ≤ F (x k) - F (x (k+1)).
Proof.
  destruct (S5 k newton) as [passes _]; unfold armijo in passes.
  rewrite (S6 k newton); linear.
Qed.

(* This is where σ ≤ 1/2 is needed. *)
Lemma P_le_damping : ‖r (x k)‖ ≤ 1 → b2^2 * P k ≤ damping (x k).
Proof.
  intro r_small.
  pose proof (r_positive k newton) as r_size.
  assert (lower_power : ‖r (x k)‖^^(1 - σ) ≤ ‖r (x k)‖^^σ).
  { replace (1 - σ) with (1 - 2 * σ + σ) by ring; rewrite power_plus by exact r_size.
    assert (at_most_one : ‖r (x k)‖^^(1 - 2 * σ) ≤ 1).
    { eapply Rle_trans; [apply bernoulli_concave; linear using σ_range | nonlinear using σ_range]. }
    nonlinear using (power_nonnegative (‖r (x k)‖) σ). }
  unfold damping; nonlinear using (P_le_r, b2_positive).
Qed.

End Newton.

(** A late step: the signs have settled, r is small, and Taylor's theorem holds along d *)

Hypothesis smooth : Assumption_1.

Record late L k := {
  newton : K2 k;
  next_is_newton : K2 (k+1);
  keeps_signs : same_signs (x (k+1)) (x k);
  r_small : ‖r (x k)‖ ≤ 1;
  expansion : ∀ t, 0 < t <= 1 → expands L (x k) (x k + t * d k) }.

Lemma eventually_newton : eventually K2.
Proof. destruct support_is_identified as (k0 & settled & _); exists k0; apply settled. Qed.

Lemma eventually_late : ∃ L, 0 < L ∧ eventually (late L).
Proof.
  destruct uniform_floor as (c & c_positive & _ & floor).
  destruct (F_expands M (c / 2) smooth ltac:(linear)) as (L & L_positive & taylor).
  destruct support_is_identified as (k1 & settled & _).
  destruct (eventually_both (r_vanishes 1 Rlt_0_1) (d_vanishes (c / 2) ltac:(linear)))
    as [k2 small].
  exists L; split; [exact L_positive |].
  exists (k1 + k2)%nat; intros k large.
  destruct (settled k ltac:(lia)) as (this_step & signs & _).
  destruct (settled (k+1) ltac:(lia)) as (next_step & next_signs & _).
  destruct (small k ltac:(lia)) as [r_short d_short].
  split; [exact this_step | exact next_step | | linear using (r_short this_step) |].
  - intros i in_range; now rewrite signs, next_signs.
  - intros t t_range; apply taylor.
    + apply x_in_box.
    + replace (2 * (c / 2)) with c by field; now apply floor.
    + intros i in_range entry_zero; unfold subtract, add, scale.
      rewrite (d_on_support k this_step i in_range entry_zero); ring.
    + rewrite trial_distance by linear; nonlinear using (d_short this_step).
Qed.

Section Constants.
Variable L : R.
Hypothesis L_positive : 0 < L.

(* L‖d‖ is at most NB times the damping. The two factors are those of `next_r` and `next_ξ`. *)
Definition N := L / b2^2.
Definition r_factor := 1 + N * B / 2.
Definition ξ_factor := 1 + b1 * (N * B).
Definition α_floor := Rmin 1 (β * (3 / (N * B))).

Lemma N_positive : 0 < N.
Proof. unfold N; positive. Qed.
#[local] Hint Resolve N_positive : positive.

Lemma factors_above_one : 1 < r_factor ∧ 1 < ξ_factor.
Proof.
  assert (product : 0 < N * B) by positive.
  unfold r_factor, ξ_factor; nonlinear using b1_range.
Qed.

Lemma α_floor_positive : 0 < α_floor.
Proof. unfold α_floor; positive using β_range. Qed.

Section Late.
Variable k : nat.
Hypothesis is_late : late L k.
Let this_step := newton L k is_late.
Let next_step := next_is_newton L k is_late.

Lemma d_le_damping ε : 0 < ε → ‖d k‖ ≤ ε * P k → L * ‖d k‖ ≤ N * ε * damping (x k).
Proof.
  intros ε_positive short.
  assert (by_P : 0 ≤ N * ε * (damping (x k) - b2^2 * P k))
    by positive using (P_le_damping k this_step (r_small L k is_late)).
  assert (by_d : 0 ≤ N * b2^2 * (ε * P k - ‖d k‖)) by positive.
  replace L with (N * b2^2) by (unfold N; field; linear using b2_positive).
  linear.
Qed.

Let d_small := d_le_damping B B_positive (d_le_P k this_step).

(* Inequality 2: the step length is bounded below, and is 1 if d is short. *)
Lemma trial_passes t : 0 < t <= 1 → t * (L * ‖d k‖) ≤ 3 * damping (x k) → armijo (x k) (d k) t.
Proof.
  intros t_range short.
  destruct (expansion L k is_late t t_range) as (_ & _ & cubic).
  rewrite trial_distance, H_along_step, H_symmetric, H_along_step in cubic
    by (assumption || linear).
  replace ⟨r (x k), x k + t * d k - x k⟩ with (t * ⟨r (x k), d k⟩) in cubic
    by (termwise i in_range; ring).
  pose proof (newton_equation k this_step _ (d_on_support k this_step)) as equation.
  rewrite <- norm_squared in equation.
  pose proof (damping_positive k this_step) as damped.
  assert (by_descent : 0 ≤ t * (1 - ϱ - t / 2) * (- ⟨r (x k), d k⟩ - damping (x k) * ‖d k‖^2))
    by positive using (ϱ_range, d_descends k this_step).
  assert (by_ϱ : 0 ≤ t * (1/2 - ϱ) * damping (x k) * ‖d k‖^2) by positive using ϱ_range.
  assert (by_shift : 0 ≤ t^2 * (b1 * ζ k) * ‖d k‖^2)
    by positive using (shift_nonnegative k this_step).
  assert (by_length : 0 ≤ t^2 * ‖d k‖^2 * (3 * damping (x k) - t * (L * ‖d k‖))) by positive.
  assert (by_t : 0 ≤ t * (1 - t) * damping (x k) * ‖d k‖^2) by positive.
  unfold armijo; linear using (f_equal (Rmult (t^2)) equation).
Qed.

Lemma step_length_floor : α_floor ≤ β^(m k).
Proof.
  destruct (S5 k this_step) as [_ refused].
  destruct (m k) as [| j]; simpl; [apply Rmin_l |].
  apply Rle_trans with (1 := Rmin_r _ _), Rmult_le_compat_l; [linear using β_range |].
  apply quotient_le; [positive |].
  apply Rnot_lt_le; intro short.
  apply (refused j (le_n _)), trial_passes; [apply step_length_range |].
  nonlinear using (d_small, step_length_range j, damping_positive k this_step).
Qed.

Lemma short_step_is_whole ε : 0 < ε → N * ε ≤ 3 → ‖d k‖ ≤ ε * P k → β^(m k) = 1.
Proof.
  intros ε_positive ε_small short.
  destruct (S5 k this_step) as [_ refused].
  destruct (m k) as [| j]; [reflexivity |].
  destruct (refused O ltac:(lia)); apply trial_passes; simpl; [linear |].
  nonlinear using (d_le_damping ε ε_positive short, damping_positive k this_step).
Qed.

Lemma same_support v : on_support (x (k+1)) v <-> on_support (x k) v.
Proof.
  split; intros supported i in_range entry_zero; apply supported; try exact in_range.
  all: pose proof (keeps_signs L k is_late i in_range) as signs; clear - signs entry_zero; by_signs.
Qed.

(* Inequality 3: for the step length a, the next r is (1 − a)r − aξd, up to Taylor's remainder. *)
Lemma next_r ε : ‖d k‖ ≤ ε * P k → ‖r (x (k+1))‖ ≤ (1 - β^(m k) + r_factor * ε) * ‖r (x k)‖.
Proof.
  intro short.
  pose proof (proj1 (same_support _) (r_on_support (k+1))) as supported.
  pose proof (step_length_range (m k)) as a_range.
  destruct (expansion L k is_late _ a_range) as (_ & quadratic & _).
  specialize (quadratic _ supported).
  rewrite trial_distance, H_along_step in quadratic by (assumption || linear).
  rewrite <- (S6 k this_step), <- norm_squared in quadratic.
  pose proof (newton_equation k this_step _ supported) as equation.
  pose proof (ξ_positive k this_step) as ξ_size.
  apply (Rmult_le_reg_l _ _ _ (r_positive _ next_step)).
  set (v := r (x (k+1))) in *; set (a := β^(m k)) in *.
  assert (along_r : 0 ≤ (1 - a) * (‖r (x k)‖ * ‖v‖ - ⟨r (x k), v⟩))
    by positive using (dot_le_norms (r (x k)) v).
  assert (along_d : 0 ≤ a * ξ k * (‖v‖ * ‖d k‖ + ⟨v, d k⟩))
    by positive using (cauchy_schwarz v (d k)).
  assert (by_a : 0 ≤ (1 - a) * ξ k * ‖v‖ * ‖d k‖) by positive.
  assert (by_a_squared : 0 ≤ (1 - a) * (1 + a) * L * ‖d k‖^2 * ‖v‖) by positive.
  assert (remainder : 0 ≤ (N * B * damping (x k) - L * ‖d k‖) * ‖d k‖ * ‖v‖) by positive.
  assert (by_shift : 0 ≤ N * B * (b1 * ζ k) * ‖d k‖ * ‖v‖)
    by positive using (shift_nonnegative k this_step).
  assert (by_ε : 0 ≤ r_factor * ξ k * (ε * P k - ‖d k‖) * ‖v‖) by positive using factors_above_one.
  rewrite (r_by_P k this_step) in *; unfold ξ, r_factor in *.
  linear using (f_equal (Rmult a) equation).
Qed.

(* Inequality 4: an eigenvalue moves no further than its matrix, so P follows r. *)
Lemma next_ξ : ξ k ≤ b1 * ζ (k+1) + ξ_factor * damping (x k).
Proof.
  destruct (S4 k this_step) as [[_ least] _].
  destruct (S4 _ next_step) as [[[ζ_nonnegative semidefinite] _] _].
  pose proof (step_length_range (m k)) as length_range.
  assert (moved : 0 ≤ L * ‖d k‖) by positive.
  assert (ζ_close : ζ k ≤ ζ (k+1) + L * ‖d k‖).
  { apply least; split; [linear | intros v supported].
    destruct (expansion L k is_late _ length_range) as (lipschitz & _).
    rewrite trial_distance, <- (S6 k this_step) in lipschitz by linear.
    assert (shorter : 0 ≤ L * ‖d k‖ * (1 - β^(m k)) * ‖v‖^2) by positive.
    linear using (lipschitz v supported, semidefinite v (proj2 (same_support v) supported)). }
  unfold ξ, ξ_factor; nonlinear using b1_range.
Qed.

Lemma next_damping T : 0 < T → ‖r (x (k+1))‖ ≤ T * ‖r (x k)‖ →
  ‖r (x (k+1))‖ * damping (x k) ≤ T^^(1 - σ) * ‖r (x k)‖ * damping (x (k+1)).
Proof.
  intros T_positive growth.
  pose proof (r_positive _ this_step) as r_size; pose proof (r_positive _ next_step) as next_size.
  apply (power_rises_weakly _ _ (1 - σ)) in growth; [| linear using σ_range | linear].
  rewrite power_of_product in growth by assumption.
  apply (Rmult_le_compat_l (b2 * ‖r (x k)‖^^σ * ‖r (x (k+1))‖^^σ)) in growth; [| positive].
  rewrite (power_split _ σ r_size), (power_split _ σ next_size) at 1.
  unfold damping; linear.
Qed.

Lemma next_P T : 0 < T → ‖r (x (k+1))‖ ≤ T * ‖r (x k)‖ →
  P (k+1) ≤ ξ_factor * (T + T^^(1 - σ)) * P k.
Proof.
  intros T_positive growth.
  destruct factors_above_one as [_ factor_large].
  pose proof (next_damping T T_positive growth) as of_damping.
  apply (Rmult_le_compat_l ξ_factor) in of_damping; [| linear].
  pose proof (shift_nonnegative _ next_step) as shift.
  assert (of_ξ : 0 ≤ ‖r (x (k+1))‖ * (b1 * ζ (k+1) + ξ_factor * damping (x k) - ξ k))
    by positive using next_ξ.
  assert (of_shift : 0 ≤ (T * ‖r (x k)‖ - ‖r (x (k+1))‖) * (b1 * ζ (k+1))) by positive.
  assert (by_factor : 0 ≤ (ξ_factor - 1) * T * ‖r (x k)‖ * (b1 * ζ (k+1))) by positive.
  assert (spare_shift : 0 ≤ ξ_factor * T^^(1 - σ) * ‖r (x k)‖ * (b1 * ζ (k+1))) by positive.
  assert (spare_damping : 0 ≤ ξ_factor * T * ‖r (x k)‖ * damping (x (k+1)))
    by positive using (damping_positive _ next_step).
  assert (crossed : ‖r (x (k+1))‖ * ξ k ≤ ξ_factor * (T + T^^(1 - σ)) * ‖r (x k)‖ * ξ (k+1))
    by (unfold ξ at 2; linear).
  rewrite (r_by_P _ this_step), (r_by_P _ next_step) in crossed.
  apply (Rmult_le_reg_l (ξ k * ξ (k+1))); [| linear].
  positive using (ξ_positive _ this_step, ξ_positive _ next_step).
Qed.

(* Inequality 5: a long step lowers F by a multiple of ‖r‖P. *)
Lemma long_step_pays ε : 0 < ε → ε * P k ≤ ‖d k‖ →
  ϱ * α_floor * ε^2 * (‖r (x k)‖ * P k) ≤ B * (F (x k) - F (x (k+1))).
Proof.
  intros ε_positive long.
  recall (ξ_positive k this_step, α_floor_positive, step_length_floor, ϱ_range).
  assert (bound_positive : 0 < ε * P k) by positive using (P_positive k this_step).
  assert (by_d : 0 ≤ ϱ * α_floor * ξ k * (‖d k‖ - ε * P k) * (‖d k‖ + ε * P k)) by positive.
  assert (by_floor : 0 ≤ ϱ * (β^(m k) - α_floor) * ξ k * ‖d k‖^2) by positive.
  assert (by_slope : 0 ≤ ϱ * β^(m k) * (B * - ⟨r (x k), d k⟩ - ξ k * ‖d k‖^2))
    by positive using (d_descends_by_ξ k this_step).
  rewrite (r_by_P k this_step).
  linear using (Rmult_le_compat_l B _ _ (Rlt_le _ _ B_positive) (decrease_by_slope k this_step)).
Qed.

End Late.

(** Each late step halves P, or lowers F enough to pay for the next P *)

Lemma ratio_that_halves : ∃ T, 0 < T ∧ ξ_factor * (T + T^^(1 - σ)) ≤ 1/2.
Proof.
  destruct factors_above_one as [_ factor_large].
  set (w := 1 / (4 * ξ_factor)).
  assert (w_positive : 0 < w) by (unfold w; positive).
  assert (quarter : ξ_factor * w = 1/4) by (unfold w; field; linear).
  set (T := Rmin w (w^^(1 / (1 - σ)))).
  assert (T_positive : 0 < T) by (unfold T; positive).
  assert (root : T^^(1 - σ) ≤ (w^^(1 / (1 - σ)))^^(1 - σ))
    by (apply power_rises_weakly; [linear using σ_range | linear | apply Rmin_r]).
  rewrite power_of_root in root by positive using σ_range.
  exists T; nonlinear using (Rmin_l _ _ : T ≤ w).
Qed.

Lemma short_step_halves : ∃ ε, 0 < ε ∧ ∀ k, late L k → ‖d k‖ ≤ ε * P k → P (k+1) ≤ P k / 2.
Proof.
  destruct factors_above_one as [factor_large _], ratio_that_halves as (T & T_positive & halves).
  set (ε := Rmin (T / r_factor) (3 / N)).
  assert (ε_positive : 0 < ε) by (unfold ε; positive).
  assert (by_T : r_factor * ε ≤ T) by (apply times_le; [linear | apply Rmin_l]).
  assert (by_N : N * ε ≤ 3) by (apply times_le; [positive | apply Rmin_r]).
  exists ε; split; [exact ε_positive | intros k is_late short].
  pose proof (next_r k is_late ε short) as shrinks.
  rewrite (short_step_is_whole k is_late ε) in shrinks by assumption.
  assert (ratio : ‖r (x (k+1))‖ ≤ T * ‖r (x k)‖)
    by nonlinear using (r_positive k (newton L k is_late)).
  nonlinear using (next_P k is_late T T_positive ratio, P_positive k (newton L k is_late)).
Qed.

Lemma P_grows_boundedly : ∃ growth, 0 < growth ∧ ∀ k, late L k → P (k+1) ≤ growth * P k.
Proof.
  pose proof factors_above_one as factors_large.
  set (T := 1 + r_factor * B).
  assert (T_positive : 0 < T) by (unfold T; nonlinear using B_positive).
  exists (ξ_factor * (T + T^^(1 - σ))); split; [positive using (power_nonnegative T (1 - σ)) |].
  intros k is_late; apply (next_P k is_late T T_positive).
  pose proof (next_r k is_late B (d_le_P k (newton L k is_late))) as ratio.
  assert (spare : 0 ≤ β^(m k) * ‖r (x k)‖) by positive using β_range.
  unfold T; linear.
Qed.

End Constants.

Lemma halves_or_pays : ∃ C, 0 < C ∧
  eventually (fun k => ‖r (x k)‖ * (P (k+1) - P k / 2) ≤ C * (F (x k) - F (x (k+1)))).
Proof.
  destruct eventually_late as (L & L_positive & is_late).
  destruct (short_step_halves L L_positive) as (ε & ε_positive & halves).
  destruct (P_grows_boundedly L L_positive) as (growth & growth_positive & grows).
  set (share := ϱ * α_floor L * ε^2).
  assert (share_positive : 0 < share)
    by (unfold share; positive using (ϱ_range, α_floor_positive L L_positive)).
  exists (growth / share * B); split; [positive |].
  apply (eventually_implies is_late); intros k late_k.
  destruct (Rle_or_lt (‖d k‖) (ε * P k)) as [short | long%Rlt_le].
  - assert (halved : 0 ≤ ‖r (x k)‖ * (P k / 2 - P (k+1))) by positive using (halves k late_k short).
    assert (decrease : 0 ≤ growth / share * B * (F (x k) - F (x (k+1))))
      by positive using (F_never_rises k).
    linear.
  - pose proof (long_step_pays L L_positive k late_k ε ε_positive long) as pays; fold share in pays.
    apply (Rmult_le_compat_l (growth / share)) in pays; [| positive].
    replace (growth / share * (share * _)) with (growth * (‖r (x k)‖ * P k)) in pays
      by (field; linear).
    assert (next : 0 ≤ ‖r (x k)‖ * (growth * P k + P k / 2 - P (k+1)))
      by positive using (grows k late_k, P_positive k (newton L k late_k)).
    linear.
Qed.

End LateStep.

#[export] Hint Resolve B_positive : positive.
