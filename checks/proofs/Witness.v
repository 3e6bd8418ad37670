(* The assumptions of Statements.v can all hold at once.

   Take n = 1 and F(t) = (t − 17/4)²/2 + √∣t∣, whose minimiser is 4. With μ = 1, every x̄ is 4. From
   x = 5, every step is a full Newton step that stays above 4, so the run never stops. *)

From Hpgsrn Require Import Scalar Prox.

#[local] Instance example_penalty : Penalty.
Proof. refine {| n := 1; q := 1/2; λ := 1 |}; linear. Defined.

#[local] Instance example_initialization : Initialization.
Proof.
  refine {| τ := 2; α := 1/2; μ_min := 1; μ_max := 2; σ := 1/2; ϱ := 1/4; β := 1/2;
            b1 := 2; b2 := 1 |}; linear.
Defined.

Lemma norm_in_one_dimension u : ‖u‖ = ∣u O∣.
Proof.
  rewrite <- sqrt_Rsqr_abs.
  unfold norm, dot, Rsqr; simpl.
  f_equal; ring.
Qed.

Lemma only_entry (P : nat → Prop) : P O → ∀ i, i ∈ [n] → P i.
Proof. intros at_zero [| i] in_range; [exact at_zero | simpl in in_range; lia]. Qed.

#[local] Instance example_loss : Loss.
Proof.
  refine {| ψ u := (u O - 17/4)^2 / 2; gradient u _ := u O - 17/4; hessian _ v := v; c_f := 0 |}.
  - intro u; linear using (pow2_ge_0 (u O - 17/4)).
  - intro B; exists (B + 5); intros u in_the_box.
    rewrite norm_in_one_dimension.
    specialize (in_the_box O (le_n _)); by_signs.
  - intro B; exists 1; split; intros; linear.
  - intro B; exists 1; split; [linear | intros u z _ _].
    rewrite norm_squared; unfold dot, subtract; simpl; linear.
Defined.

(** The prox step goes to 4 *)

Lemma penalty_is_sqrt t : ∣t∣^^(1/2) = sqrt (∣t∣).
Proof.
  destruct (Rabs_pos t) as [t_size | <-].
  - rewrite power_is_Rpower, <- Rpower_sqrt by positive.
    f_equal; linear.
  - now rewrite power_of_zero, sqrt_0.
Qed.

Lemma penalty_at_four : ∣4∣^^(1/2) = 2.
Proof.
  rewrite penalty_is_sqrt, Rabs_pos_eq by linear.
  apply sqrt_lem_1; linear.
Qed.

Lemma curvature_at_four : curvature 1 4 = 31/32.
Proof.
  pose proof (penalty_by_curvature 4) as equation; simpl in equation.
  rewrite penalty_at_four, Rabs_pos_eq in equation by linear.
  unfold curvature; simpl; linear.
Qed.

Lemma quadratic_growth t : h 1 (17/4) 4 + (t - 4)^2 / 4 ≤ h 1 (17/4) t.
Proof.
  unfold h; simpl.
  rewrite penalty_at_four, penalty_is_sqrt.
  pose proof (sqrt_pos (∣t∣)) as root_size.
  destruct (Rle_or_lt t 0) as [t_nonpositive | t_positive]; [nonlinear |].
  rewrite Rabs_pos_eq in * by linear.
  rewrite <- (sqrt_sqrt t) at 1 2 3 4 by linear.
  assert (factored : 0 ≤ (sqrt t - 2)^2 * ((sqrt t + 1) * (sqrt t + 3))) by positive.
  linear.
Qed.

Lemma four_is_the_minimiser : minimises 1 (17/4) 4.
Proof. intro t; linear using (quadratic_growth t, pow2_ge_0 (t - 4)). Qed.

Lemma F_is_h u : F u = h 1 (17/4) (u O).
Proof. unfold F, g, h; simpl; linear. Qed.

Definition four : Vector := fun _ => 4.

Lemma prox_step_gives_four u : algorithm_3_1 u 1 four 1.
Proof.
  exists O; repeat split; [simpl; linear | | | lia].
  - intro z.
    rewrite !norm_squared; unfold dot, g, subtract, scale, four; simpl.
    pose proof (four_is_the_minimiser (z O)) as minimal; unfold h in minimal; simpl in minimal.
    linear.
  - unfold is_accepted.
    rewrite !F_is_h, norm_squared; unfold dot, subtract, four; simpl.
    linear using (quadratic_growth (u O)).
Qed.

(** The Newton step from a point above 4 *)

Definition direction u : Vector := fun _ => - r u O / (curvature 1 (u O) + damping u).

Section Step.
Variable u : Vector.
Hypothesis above_four : 4 < u O.

Lemma curved : 31/32 < curvature 1 (u O).
Proof. rewrite <- curvature_at_four; apply curvature_rises; linear. Qed.

Lemma r_is_h' : r u O = h' 1 (17/4) (u O).
Proof. unfold r, h'; destruct (u O =? 0); simpl; linear. Qed.

Lemma H_is_curvature v : H u v O = curvature 1 (u O) * v O.
Proof. unfold H, curvature; rewrite Rabs_pos_eq by linear; simpl; ring. Qed.

(* F′ is convex and vanishes at 4, so it lies between its two tangents. *)
Lemma r_range : 0 < r u O <= curvature 1 (u O) * (u O - 4).
Proof.
  assert (stationary : h' 1 (17/4) 4 = 0)
    by (apply minimiser_is_stationary; [linear | apply four_is_the_minimiser | linear]).
  pose proof (h'_above_tangent 1 (17/4) 4 (u O) ltac:(linear) ltac:(linear)) as at_four.
  pose proof (h'_above_tangent 1 (17/4) (u O) 4 ltac:(linear) ltac:(linear)) as at_u.
  rewrite curvature_at_four in at_four.
  rewrite r_is_h'; linear.
Qed.

Lemma damped : 0 < damping u.
Proof.
  unfold damping; rewrite norm_in_one_dimension, Rabs_pos_eq by linear using r_range.
  positive using r_range.
Qed.

Lemma direction_equation : (curvature 1 (u O) + damping u) * direction u O = - r u O.
Proof. unfold direction; field; linear using (curved, damped). Qed.

Lemma direction_range : 4 - u O < direction u O < 0.
Proof. split; nonlinear using (direction_equation, r_range, curved, damped). Qed.

Lemma step_switches : switches u four 1.
Proof.
  assert (smallest_is_entry : ∀ v : Vector, 0 < v O → ∣v∣min = v O).
  { intros v entry; simpl.
    destruct (v O =? 0), (0 =? 0); by_signs. }
  split.
  - unfold same_signs, four; apply only_entry; by_signs.
  - rewrite !smallest_is_entry by (unfold four; linear).
    unfold four; linear using (curvature_at_four, curved).
Qed.

Lemma step_needs_no_shift : is_ζ u 0.
Proof.
  split; [split; [linear |] | now intros z []].
  intros v _; unfold dot; simpl sum.
  rewrite H_is_curvature.
  nonlinear using curved.
Qed.

Lemma step_has_direction : is_direction u 0 (direction u).
Proof.
  split.
  - refine (only_entry _ _); linear.
  - refine (only_entry _ _); intros _.
    rewrite H_is_curvature; linear using direction_equation.
Qed.

Lemma full_step_passes : armijo u (direction u) 1.
Proof.
  unfold armijo, dot; rewrite !F_is_h; unfold add, scale; simpl sum.
  pose proof direction_range as d_range.
  pose proof (f_equal (Rmult (direction u O)) direction_equation) as equation.
  set (e := direction u O) in *.
  assert (tangent : ∣u O + e∣^^q ≤ ∣u O∣^^q + slope (u O) * e)
    by (apply penalty_below_tangent; clear equation; by_signs).
  assert (room : 0 ≤ e^2 * (curvature 1 (u O) + damping u - 2/3))
    by positive using (curved, damped).
  rewrite r_is_h', !Rmult_1_l in *.
  unfold h, h' in *; simpl in *; linear.
Qed.

End Step.

(** The run *)

Fixpoint iterate k : Vector :=
  match k with
  | O => fun _ => 5
  | j+1 => (iterate j + 1 * direction (iterate j))%vector
  end.

Lemma iterates_stay_above_four k : 4 < iterate k O.
Proof.
  induction k as [| k so_far]; simpl; [linear |].
  unfold add, scale; linear using (direction_range _ so_far).
Qed.

Lemma example_run : Run.
Proof.
  refine {| x := iterate; x_bar _ := four; μ _ := 1; μ_bar _ := 1;
            ζ _ := 0; d k := direction (iterate k); m _ := O |}.
  all: intro k; pose proof (iterates_stay_above_four k) as above_four.
  - split; [simpl; linear | apply prox_step_gives_four].
  - exists O; split; [apply le_n | unfold subtract, four; linear].
  - intros []; now apply step_switches.
  - split; [now apply step_needs_no_shift | now apply step_has_direction].
  - split; [now apply full_step_passes | lia].
  - reflexivity.
Qed.

Lemma assumptions_can_hold : A_run_exists.
Proof. now exists example_penalty, example_loss, example_initialization, example_run. Qed.
