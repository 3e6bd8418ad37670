(* Example 1 has a run: its f meets the assumptions of `Loss`, and μ = 40 is always accepted. *)

From Hpgsrn Require Import Example1.

(** The function f *)

Lemma f_on_the_left t : t ≤ 1 → f t = 49/8 * t^2 - 67/4 * t + 85/8 ∧ f' t = 49/4 * t - 67/4.
Proof.
  unfold f, f', piecewise; intros [below | ->].
  - destruct (t <? 1); linear.
  - rewrite sqrt_1; destruct (1 <? 1), (1 <? 4); linear.
Qed.

Lemma f_on_the_right t : 4 ≤ t →
  f t = 1537/64 * t^2 - 5132/32 * t + 1085/4 ∧ f' t = 1537/32 * t - 5132/32.
Proof. unfold f, f', piecewise; destruct (t <? 1), (t <? 4); linear. Qed.

Lemma f_at_square t : 1 <= t <= 4 → ∃ w, 1 <= w <= 2 ∧ t = w^2 ∧ sqrt t = w ∧
  f t = (t - 2)^4 - w ∧ f' t = 4 * (t - 2)^3 - 1 / (2 * w).
Proof.
  intro middle.
  pose proof (pow2_sqrt t ltac:(linear)) as square.
  exists (sqrt t); split; [nonlinear using (sqrt_pos t) |].
  destruct middle as [large [small | ->]].
  - linear using (f_in_the_middle t (conj large small)).
  - replace (sqrt 4) with 2 by nonlinear using (sqrt_pos 4).
    linear using (f_on_the_right 4 (Rle_refl 4)).
Qed.

(* f lies under its tangent at a, plus c times the square of the distance. *)
Definition descends c a b := f b ≤ f a + f' a * (b - a) + c * (b - a)^2.

Lemma descends_in_the_middle c a b : 1 <= a <= 4 → 1 <= b <= 4 →
  3 * (a - 2)^2 + 2 * (a - 2) * (b - 2) + (b - 2)^2 + 1 ≤ c → descends c a b.
Proof.
  intros (w & w_range & a_square & _ & f_a & f'_a)%f_at_square.
  intros (v & v_range & b_square & _ & f_b & _)%f_at_square c_large.
  apply (Rmult_le_compat_r ((b - a)^2)) in c_large; [| positive].
  assert (of_root : w - v + 1 / (2 * w) * (b - a) ≤ (b - a)^2).
  { assert (small : 1 / (2 * w) ≤ 1) by (apply quotient_le; linear).
    assert (large : 1 ≤ (v + w)^2) by (apply pow_R1_Rle; linear).
    assert (room : 0 ≤ (v - w)^2 * ((v + w)^2 - 1 / (2 * w))) by positive.
    assert (inverse : 1 / (2 * w) * (2 * w) = 1) by (field; linear).
    rewrite a_square, b_square; linear using (f_equal (Rmult (v - w)) inverse). }
  unfold descends; rewrite f_a, f'_a, f_b; linear.
Qed.

Definition both_descend a b := descends 25 a b ∧ descends 25 b a.

Lemma descent_joins a t b : a <= t <= b → both_descend a t → both_descend t b → both_descend a b.
Proof.
  assert (slopes : ∀ a b, a ≤ b → both_descend a b → f' b - f' a ≤ 50 * (b - a)).
  { unfold both_descend, descends; intros a' b' [below | ->] both; [| linear].
    apply (Rmult_le_reg_r (b' - a')); linear. }
  intros [a_below b_above] left right.
  assert (of_left : 0 ≤ (50 * (t - a) - (f' t - f' a)) * (b - t))
    by positive using (slopes a t a_below left).
  assert (of_right : 0 ≤ (50 * (b - t) - (f' b - f' t)) * (t - a))
    by positive using (slopes t b b_above right).
  unfold both_descend, descends in *; linear.
Qed.

Lemma descent_on_a_piece a b : a ≤ b → b ≤ 1 ∨ (1 ≤ a ∧ b ≤ 4) ∨ 4 ≤ a → both_descend a b.
Proof.
  pose proof (pow2_ge_0 (b - a)) as square.
  intros ordered [left | [middle | right]].
  - unfold both_descend, descends.
    destruct (f_on_the_left a ltac:(linear)) as [-> ->], (f_on_the_left b left) as [-> ->]; linear.
  - split; apply descends_in_the_middle; nonlinear.
  - unfold both_descend, descends.
    destruct (f_on_the_right a right) as [-> ->], (f_on_the_right b ltac:(linear)) as [-> ->].
    linear.
Qed.

Lemma f_descends a b : descends 25 a b.
Proof.
  assert (up_to_four : ∀ a b, a <= b <= 4 → both_descend a b).
  { clear; intros a b ordered.
    destruct (classic (a < 1 < b)); [apply (descent_joins a 1 b); [linear | ..] |].
    all: apply descent_on_a_piece; linear. }
  assert (everywhere : ∀ a b, a ≤ b → both_descend a b).
  { clear a b; intros a b ordered.
    destruct (Rle_or_lt b 4); [apply up_to_four; linear |].
    destruct (Rle_or_lt a 4); [apply (descent_joins a 4 b); [| apply up_to_four |]; try linear |].
    all: apply descent_on_a_piece; linear. }
  destruct (Rle_or_lt a b); [apply (everywhere a b) | apply (everywhere b a)]; linear.
Qed.

Lemma f_is_bounded t : -2 ≤ f t ∧ ∣f' t∣ ≤ 49 * ∣t∣ + 200 ∧ 0 <= f'' t <= 49.
Proof.
  unfold f, f', f'', piecewise.
  destruct (t <? 1); [| destruct (t <? 4)].
  1, 3: split; [nonlinear using (pow2_ge_0 (t - 4/3)) | by_signs].
  assert (square : 0 <= (t - 2)^2 <= 4) by (split; [positive | nonlinear]).
  assert (third_power : -8 <= (t - 2)^3 <= 8) by (split; nonlinear).
  destruct (f_at_square t) as (w & w_range & _ & -> & _); [linear |].
  assert (cube : 1 ≤ w^3) by (apply pow_R1_Rle; linear).
  assert (first : 0 < 1 / (2 * w) <= 1) by (split; [positive | apply quotient_le; linear]).
  assert (second : 0 < 1 / (4 * w^3) <= 1) by (split; [positive | apply quotient_le; linear]).
  split; [linear using (pow2_ge_0 ((t - 2)^2)) | by_signs].
Qed.

(** The problem *)

#[local] Existing Instance square_root_penalty.
#[local] Instance one_dimension : OneDimension.
Proof. now split. Qed.

#[local] Instance parameters : Initialization.
Proof.
  refine {| τ := 2; α := 1; μ_min := 40; μ_max := 48; σ := 1/3; ϱ := 1/10000; β := 1/2;
            b1 := 2; b2 := 1 |}; linear.
Defined.

#[local] Instance loss : Loss.
Proof.
  refine {| ψ u := f (u O); gradient u _ := f' (u O); hessian u v _ := f'' (u O) * v O;
            c_f := -2 |}.
  - intro u; apply f_is_bounded.
  - intro B; exists (49 * B + 200); intros u in_the_box.
    rewrite norm_is_size; linear using (f_is_bounded (u O), in_the_box O first_in_range).
  - intro B; exists 49; split; [linear | intros u v _].
    destruct (f_is_bounded (u O)) as (_ & _ & curved).
    rewrite !norm_is_size, Rabs_mult, (Rabs_pos_eq (f'' _)) by linear.
    nonlinear using (Rabs_pos (v O)).
  - intro B; exists 50; split; [linear | intros u z _ _].
    rewrite square_is_square, dot_is_product.
    pose proof (f_descends (u O) (z O)) as descent; unfold descends, subtract in *; linear.
Defined.

#[local] Instance data : ExampleData.
Proof. now split. Qed.

(** Algorithm 3.1 *)

(* The prox has no handy formula, so the intermediate value theorem finds it. *)
Lemma trial_exists u : is_near_two u → {p | is_trial u 40 p ∧ p O ≠ u O}.
Proof.
  intro near; pose proof (gradient_is_small u near) as gradient_small.
  set (G := gradient u O) in *.
  destruct (IVT (fun w => 2 * w * (40 * (w^2 - u O) + G) + 1) 1 2) as (w & w_range & root).
  1: reg.
  1-3: destruct near; linear.
  assert (stationary : 40 * (w^2 - u O) + G + 1 / (2 * w) = 0)
    by (apply (Rmult_eq_reg_l (2 * w)); [field_simplify |]; linear).
  exists (point (w^2)); split.
  - assert (cube : 1 ≤ w^3) by (apply pow_R1_Rle; linear).
    apply square_is_trial; [linear | linear | exact stationary].
  - unfold point; intro square.
    destruct (at_square u w) as (_ & first & _); [linear .. |]; fold G in first.
    assert (cube : 0 < (u O - 2)^3) by positive using (e_range u near).
    linear using (proj1 (proj2 (quartic u near))).
Qed.

Lemma trial_is_accepted u p : is_near_two u → is_trial u 40 p → is_accepted u p.
Proof.
  intros near trial.
  pose proof (trial_stays_in_the_middle u near 40 p (Rle_refl _) trial) as middle.
  apply trial_lowers_model in trial; [| linear].
  assert (descent : descends 10 (u O) (p O))
    by (destruct near; apply descends_in_the_middle; nonlinear).
  unfold is_accepted, F, descends in *.
  rewrite dot_is_product, square_is_square in *; unfold subtract in *.
  cbn [ψ gradient loss α parameters] in *; linear using (pow2_ge_0 (p O - u O)).
Qed.

(** The run *)

Definition direction (u : Vector) := point (- stride (u O - 2)).

Fixpoint iterate k : Vector :=
  match k with
  | O => point (21/10)
  | j+1 => (iterate j + 1 * direction (iterate j))%vector
  end.

Lemma iterate_is_near_two k : is_near_two (iterate k).
Proof.
  unfold is_near_two; induction k as [| k so_far]; simpl; unfold add, scale, direction, point.
  - linear.
  - linear using (stride_range (iterate k O - 2) ltac:(linear)).
Qed.

#[local] Instance run : Run.
Proof.
  refine {| x := iterate; x_bar k := proj1_sig (trial_exists _ (iterate_is_near_two k));
            μ _ := 40; μ_bar _ := 40; ζ _ := 0; d k := direction (iterate k); m _ := O |}.
  all: intro k; pose proof (iterate_is_near_two k) as near.
  all: destruct trial_exists as (p & trial & moves); cbn [proj1_sig].
  - split; [simpl; linear |].
    exists O; repeat split; [simpl; linear | exact trial | now apply trial_is_accepted | lia].
  - apply points_differ; linear.
  - intros []; apply (trial_switches _ near); [linear | exact trial].
  - split; [exact (no_shift _ near) | now apply (direction_is_stride _ near)].
  - split; [now apply (full_step_passes _ near) | lia].
  - reflexivity.
Defined.

Lemma example_has_a_run : Example_1_has_a_run.
Proof. now exists square_root_penalty, loss, parameters, run. Qed.
