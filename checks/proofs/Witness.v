(* One run meets every hypothesis of Statements.v, and takes every branch of the two algorithms.

   Take n = 1 and F(t) = (t − 17/4)²/2 + √∣t∣, whose minimiser is 4.

     k      x       μ      μ̄      x̄
     0      0       1      13     1/4    Algorithm 3.1 refuses 4. A proximal-gradient step.
     1      1/4     14/3   14/3   1      A Newton step with ζ = 1 and d = 12. (S5) halves it.
     2      25/4    1      1      4      From here on, full Newton steps that stay above 4. *)

From Hpgsrn Require Import OneDimension Rates.

#[local] Existing Instance square_root_penalty.
#[local] Instance one_dimension : OneDimension.
Proof. now split. Qed.

#[local] Instance parameters : Initialization.
Proof.
  refine {| τ := 13; α := 15/16; μ_min := 1; μ_max := 5; σ := 1/2; ϱ := 1/5; β := 1/2;
            b1 := 9/8; b2 := sqrt 3 / 24 |}; positive.
Defined.

#[local] Instance parabola : Loss.
Proof.
  refine {| ψ u := (u O - 17/4)^2 / 2; gradient u _ := u O - 17/4; hessian _ v := v; c_f := 0 |}.
  - intro u; linear using (pow2_ge_0 (u O - 17/4)).
  - intro B; exists (B + 5); intros u in_the_box.
    rewrite norm_is_size.
    specialize (in_the_box O first_in_range); by_signs.
  - intro B; exists 1; split; intros; linear.
  - intro B; exists 1; split; [linear | intros u z _ _].
    rewrite square_is_square, dot_is_product; unfold subtract; linear.
Defined.

Lemma F_at_square w (u : Vector) : 0 ≤ w → u O = w^2 → F u = (w^2 - 17/4)^2 / 2 + w.
Proof.
  intros w_nonnegative square.
  unfold F; rewrite g_is_sqrt; cbn [ψ parabola].
  now rewrite square, root_of_square.
Qed.

Lemma derivatives_at_square w (u : Vector) : 0 < w → u O = w^2 →
  r u O = w^2 - 17/4 + 1 / (2 * w) ∧ ∀ v, H u v O = (1 - 1 / (4 * w^3)) * v O.
Proof.
  intros w_positive square.
  destruct (at_square u w w_positive square) as (_ & -> & second).
  split; [| intro v; rewrite second]; simpl; linear.
Qed.

Lemma trial_at_square w (u : Vector) γ t : t = w^2 → 0 < w → 1 ≤ γ * w^3 →
  γ * (t - u O) + (u O - 17/4) + 1 / (2 * w) = 0 → is_trial u γ (point t).
Proof. intros ->; exact (square_is_trial u γ w). Qed.

(** Step 0 *)

Lemma first_step_backtracks : algorithm_3_1 (point 0) 1 (point (1/4)) 13.
Proof.
  exists 1%nat; unfold is_accepted.
  rewrite (F_at_square 0 (point 0)) by (unfold point; linear).
  repeat split.
  - simpl; linear.
  - apply (trial_at_square (1/2)); unfold point; linear.
  - rewrite (F_at_square (1/2)), square_is_square; unfold subtract, point; simpl; linear.
  - intros [| j] earlier; [| lia].
    exists (point 4); split.
    + apply (trial_at_square 2); unfold point; simpl; linear.
    + rewrite (F_at_square 2), square_is_square; unfold subtract, point; simpl; linear.
Qed.

Lemma first_step_is_proximal : ¬ switches (point 0) (point (1/4)) 13.
Proof. intros [signs _]; specialize (signs O first_in_range); unfold point in signs; by_signs. Qed.

(** Step 1 *)

Lemma second_prox : algorithm_3_1 (point (1/4)) (14/3) (point 1) (14/3).
Proof.
  exists O; repeat split; [simpl; linear | | | lia].
  - apply (trial_at_square 1); unfold point; linear.
  - unfold is_accepted.
    rewrite (F_at_square 1 (point 1)), (F_at_square (1/2)), square_is_square.
    all: unfold subtract, point; simpl; linear.
Qed.

Lemma second_step_switches : switches (point (1/4)) (point 1) (14/3).
Proof.
  apply positive_points_switch; unfold point; [linear .. |].
  replace (1/4) with ((1/2)^2) by linear; rewrite <- (pow1 2) at 1.
  rewrite !curvature_at_square; linear.
Qed.

Lemma second_derivatives : r (point (1/4)) O = -3 ∧ ∀ v, H (point (1/4)) v O = -1 * v O.
Proof.
  destruct (derivatives_at_square (1/2) (point (1/4))) as [-> second]; [unfold point; linear .. |].
  split; [| intro v; rewrite second]; field.
Qed.

Lemma second_step_shifts : is_ζ (point (1/4)) 1 ∧ is_direction (point (1/4)) 1 (point 12).
Proof.
  destruct second_derivatives as [first second].
  assert (entry : point (1/4) O ≠ 0) by (unfold point; linear).
  split.
  - replace 1 with (Rmax 0 (- -1)) at 2 by (rewrite Rmax_right; linear).
    now apply ζ_in_one_dimension.
  - apply (direction_in_one_dimension _ _ entry second).
    unfold damping; rewrite norm_is_size, first.
    replace (∣-3∣) with 3 by (clear; by_signs).
    simpl; rewrite power_half by linear.
    unfold point; linear using (sqrt_sqrt 3 ltac:(linear)).
Qed.

Lemma second_step_backtracks :
  armijo (point (1/4)) (point 12) (β^1) ∧ ¬ armijo (point (1/4)) (point 12) (β^0).
Proof.
  unfold armijo; rewrite dot_is_product, (proj1 second_derivatives).
  rewrite (F_at_square (1/2) (point (1/4))), (F_at_square (5/2)), (F_at_square (7/2)).
  all: unfold add, scale, point; simpl; linear.
Qed.

(** A step from a point above 4 *)

Definition direction u := point (- r u O / (curvature 1 (u O) + damping u)).

Section Step.
Variable u : Vector.
Hypothesis above_four : 4 < u O.

Lemma prox_gives_four : algorithm_3_1 u 1 (point 4) 1.
Proof.
  destruct (has_root 2 (u O)) as (w & w_large & square); [linear .. |].
  exists O; repeat split; [simpl; linear | | | lia].
  - apply (trial_at_square 2); linear.
  - assert (room : 0 ≤ (w - 2)^2 * ((w - 2) * (w + 6) + 8)) by (apply Rmult_le_pos; nonlinear).
    unfold is_accepted.
    rewrite (F_at_square 2), (F_at_square w u), square_is_square by (unfold point; linear).
    unfold subtract, point; rewrite square; simpl; linear.
Qed.

Lemma curved : 3/4 <= curvature 1 (u O) <= 1.
Proof. linear using (curvature_beyond_one 1 (u O) ltac:(linear)). Qed.

Lemma H_is_curvature v : H u v O = curvature 1 (u O) * v O.
Proof. unfold H, curvature; rewrite Rabs_pos_eq by linear; simpl; ring. Qed.

(* F′ is convex and vanishes at 4, so it lies between its two tangents. *)
Lemma r_range : 0 < r u O <= curvature 1 (u O) * (u O - 4).
Proof.
  assert (r_is_h' : ∀ v : Vector, 0 < v O → r v O = h' 1 (17/4) (v O))
    by (intros v entry; unfold r, h'; destruct (v O =? 0); simpl; linear).
  destruct (derivatives_at_square 2 (point 4)) as [stationary _]; [unfold point; linear .. |].
  rewrite r_is_h' in * by (unfold point; linear); unfold point in stationary.
  pose proof (h'_above_tangent 1 (17/4) 4 (u O) ltac:(linear) ltac:(linear)) as at_four.
  pose proof (h'_above_tangent 1 (17/4) (u O) 4 ltac:(linear) ltac:(linear)) as at_u.
  nonlinear using (curvature_beyond_one 1 4 ltac:(linear)).
Qed.

Lemma damped : 0 < damping u.
Proof.
  unfold damping; rewrite norm_is_size, Rabs_pos_eq by linear using r_range.
  positive using r_range.
Qed.

Lemma direction_equation : (curvature 1 (u O) + damping u) * direction u O = - r u O.
Proof. unfold direction, point; field; linear using (curved, damped). Qed.

Lemma direction_range : 4 - u O < direction u O < 0.
Proof. split; nonlinear using (direction_equation, r_range, curved, damped). Qed.

Lemma step_switches : switches u (point 4) 1.
Proof.
  apply positive_points_switch; unfold point; [linear .. |].
  linear using (curved, curvature_beyond_one 1 4 ltac:(linear)).
Qed.

Lemma step_needs_no_shift : is_ζ u 0 ∧ is_direction u 0 (direction u).
Proof.
  assert (entry : u O ≠ 0) by linear.
  split.
  - rewrite <- (Rmax_left 0 (- curvature 1 (u O))) by linear using curved.
    exact (ζ_in_one_dimension _ _ entry H_is_curvature).
  - apply (direction_in_one_dimension _ _ entry H_is_curvature); linear using direction_equation.
Qed.

Lemma full_step_passes : armijo u (direction u) 1.
Proof.
  pose proof direction_range as d_range.
  pose proof (f_equal (Rmult (direction u O)) direction_equation) as equation.
  unfold armijo, F, g; rewrite dot_is_product; unfold add, scale; simpl sum.
  assert (tangent : ∣u O + direction u O∣^^q ≤ ∣u O∣^^q + slope (u O) * direction u O)
    by (apply penalty_below_tangent; clear equation; by_signs).
  assert (room : 0 ≤ direction u O^2 * (curvature 1 (u O) + damping u - 5/8))
    by positive using (curved, damped).
  assert (r_is : r u O = u O - 17/4 + slope (u O))
    by (unfold r; destruct (u O =? 0); simpl; linear).
  rewrite r_is, !Rmult_1_l in *.
  simpl in *; linear.
Qed.

End Step.

(** The run *)

Fixpoint tail j : Vector :=
  match j with
  | O => point (1/4) + β^1 * point 12
  | i+1 => tail i + 1 * direction (tail i)
  end%vector.

Lemma tail_stays_above_four j : 4 < tail j O.
Proof.
  induction j as [| j so_far]; simpl; unfold add, scale.
  - unfold point; linear.
  - linear using (direction_range _ so_far).
Qed.

Definition by_step {T} (first second : T) (later : nat → T) k :=
  match k with O => first | O+1 => second | j+1+1 => later j end.

#[local] Instance run : Run.
Proof.
  refine {| x     := by_step (point 0)     (point (1/4)) tail;
            x_bar := by_step (point (1/4)) (point 1)     (fun _ => point 4);
            μ     := by_step 1             (14/3)        (fun _ => 1);
            μ_bar := by_step 13            (14/3)        (fun _ => 1);
            ζ     := by_step 0             1             (fun _ => 0);
            d     := by_step (point 0)     (point 12)    (fun j => direction (tail j));
            m     := by_step O             1%nat         (fun _ => O) |}.
  all: intros [| [| j]]; cbn [by_step]; try pose proof (tail_stays_above_four j) as above_four.
  (* Three goals each for S1 to S6. Step 0 is no Newton step, which settles its S4, S5 and S6. *)
  10, 13, 16: intros []%first_step_is_proximal.
  (* S1 *)
  - split; [simpl; linear | exact first_step_backtracks].
  - split; [simpl; linear | exact second_prox].
  - split; [simpl; linear | now apply prox_gives_four].
  (* S2 *)
  - apply points_differ; unfold point; linear.
  - apply points_differ; unfold point; linear.
  - apply points_differ; unfold point; linear.
  (* S3 *)
  - reflexivity.
  - intros []; exact second_step_switches.
  - intros []; now apply step_switches.
  (* S4 *)
  - intros _; exact second_step_shifts.
  - intros _; now apply step_needs_no_shift.
  (* S5 *)
  - split; [| intros [| i] earlier; [| lia]]; apply second_step_backtracks.
  - split; [now apply full_step_passes | lia].
  (* S6 *)
  - reflexivity.
  - reflexivity.
Defined.

(** The hypotheses of Section 4 *)

Lemma smooth : Assumption_1.
Proof.
  split; [intros; rewrite !dot_is_product; simpl; ring |].
  intro B; exists 1; split; [linear | intros u z v _ _].
  rewrite !dot_is_product, !norm_is_size; unfold subtract; cbn [ψ gradient hessian parabola].
  replace (v O - v O) with 0 by ring.
  replace (z O - 17/4 - _ - _) with 0 by ring.
  assert (cube : 0 ≤ ∣z O - u O∣^3) by (apply pow_le; positive).
  rewrite Rabs_R0; repeat split; positive.
Qed.

Lemma above_minimum (u : Vector) : 1 < u O → 0 <= F u - 65/32 <= ‖r u‖^2.
Proof.
  intro large.
  destruct (has_root 1 (u O)) as (w & w_large & square); [linear .. |].
  destruct (derivatives_at_square w u) as [first _]; [linear .. |].
  rewrite square_is_square, first, (F_at_square w) by linear.
  replace (w^2 - 17/4 + _) with ((w - 2) * (w + 2 - 1 / (4 * w))) by (field; linear).
  assert (small : 1 / (4 * w) ≤ 1/4) by (apply quotient_le; linear).
  assert (lower : 0 ≤ (w - 2)^2 * ((w + 2)^2 / 2 - 1/4))
    by (apply Rmult_le_pos; [positive | nonlinear]).
  assert (upper : 0 ≤ (w - 2)^2 * ((w + 2 - 1 / (4 * w))^2 - ((w + 2)^2 / 2 - 1/4)))
    by (apply Rmult_le_pos; [positive | nonlinear]).
  linear.
Qed.

Lemma exponent_is_half z : is_cluster_point z → has_KL_half z.
Proof.
  intro cluster.
  assert (z_large : 3 < z O).
  { destruct (cluster 1 2%nat Rlt_0_1) as ([| [| j]] & large & close); [lia .. |].
    rewrite norm_is_size in close; change (∣tail j O - z O∣ < 1) in close.
    pose proof (tail_stays_above_four j) as above_four; by_signs. }
  exists 1, 2; split; [linear | split; [linear | intros u close level]].
  rewrite norm_is_size in close; unfold subtract in close.
  assert (root_positive : 0 < sqrt (F u - F z)) by positive.
  replace (2 / _ * _) with (‖r u‖ / sqrt (F u - F z)) by (field; linear).
  apply le_quotient, le_by_squares; [exact root_positive | positive |].
  rewrite Rmult_1_l, pow2_sqrt by linear.
  linear using (above_minimum u ltac:(by_signs), above_minimum z ltac:(linear)).
Qed.

Lemma assumptions_can_hold : A_run_exists.
Proof.
  exists square_root_penalty, parabola, parameters, run.
  split; [exact smooth |].
  split; [exact cluster_point_exists |].
  split; [auto using exponent_is_half, KL_from_half |].
  split; [exists O; exact first_step_is_proximal |].
  split; [exists O; simpl; linear |].
  split; exists 1%nat; (split; [exact second_step_switches | simpl]); [lia | linear].
Qed.
