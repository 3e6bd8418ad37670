(* Finite sums, norms, signs, and the smallest nonzero entry. *)

From Hpgsrn Require Export Tactics.

(** Sums *)

Lemma sum_le j (u v : Vector) : (∀ i, (i < j)%nat → u i ≤ v i) → sum j u ≤ sum j v.
Proof.
  induction j as [| j shorter]; intro termwise; simpl.
  - linear.
  - apply Rplus_le_compat; auto.
Qed.

Lemma sum_eq j (u v : Vector) : (∀ i, (i < j)%nat → u i = v i) → sum j u = sum j v.
Proof.
  intro termwise.
  apply Rle_antisym; apply sum_le; intros i in_range; linear using (termwise i in_range).
Qed.

Lemma sum_plus j (u v : Vector) : sum j u + sum j v = sum j (fun i => u i + v i)%R.
Proof. induction j; simpl; linear. Qed.

Lemma sum_times j c (u : Vector) : c * sum j u = sum j (fun i => c * u i)%R.
Proof. induction j; simpl; linear. Qed.

Lemma sum_nonnegative j (u : Vector) : (∀ i, 0 ≤ u i) → 0 ≤ sum j u.
Proof.
  intro termwise.
  induction j; simpl; [linear | linear using (termwise j)].
Qed.

Lemma term_le_sum j (u : Vector) i : (∀ i, 0 ≤ u i) → (i < j)%nat → u i ≤ sum j u.
Proof.
  intros termwise in_range.
  induction in_range as [| j _ shorter]; simpl.
  - linear using (sum_nonnegative i u termwise).
  - linear using (termwise j).
Qed.

Lemma sum_with_one_change j (u v : Vector) i :
  (∀ l, l ≠ i → u l = v l) → (i < j)%nat → sum j u - u i = sum j v - v i.
Proof.
  intros others_agree in_range.
  induction in_range as [| j in_range shorter]; simpl.
  - rewrite (sum_eq i u v) by (intros; apply others_agree; lia).
    ring.
  - rewrite (others_agree j) by lia.
    linear.
Qed.

Lemma norm_squared j u : norm j u ^ 2 = dot j u u.
Proof.
  apply pow2_sqrt, sum_nonnegative.
  intro i; nonlinear.
Qed.

(* Reduces an equation or inequality between sums to one between their i-th terms. *)
Ltac termwise i in_range :=
  rewrite ?norm_squared; unfold g, dot;
  rewrite ?sum_times, ?sum_plus;
  first [apply sum_eq | apply sum_le];
  intros i in_range; unfold add, subtract, scale.

(** Real numbers *)

Lemma le_by_squares a b : 0 ≤ b → a^2 ≤ b^2 → a ≤ b.
Proof. nonlinear. Qed.

Lemma le_quotient a b c : 0 < c → a * c ≤ b → a ≤ b / c.
Proof. intros; apply (Rmult_le_reg_r c); [| field_simplify]; linear. Qed.

Lemma quotient_le a b c : 0 < c → a ≤ b * c → a / c ≤ b.
Proof. intros; apply (Rmult_le_reg_r c); [| field_simplify]; linear. Qed.

Lemma times_le a b c : 0 < c → a ≤ b / c → c * a ≤ b.
Proof. intros c_positive below; replace b with (c * (b / c)) by (field; linear); nonlinear. Qed.

Lemma Rabs_le_between a b : ∣a∣ ≤ b → - b <= a <= b.
Proof. intro; by_signs. Qed.

Lemma sign_when_close a b : ∣a - b∣ < ∣b∣ → sign a = sign b.
Proof. intros; by_signs. Qed.

Lemma size_when_close a b : ∣a∣ ≤ ∣b∣ + ∣a - b∣ ∧ ∣b∣ ≤ ∣a∣ + ∣a - b∣.
Proof. by_signs. Qed.

(** The smallest nonzero entry among the first j *)

Lemma smallest_cases j (u : Vector) :
  (smallest j u = 0 ∧ ∀ i, (i < j)%nat → u i = 0) ∨
  (∃ i, (i < j)%nat ∧ u i ≠ 0 ∧ smallest j u = ∣u i∣).
Proof.
  induction j as [| j [[none all_zero] | (i & in_range & entry & attained)]]; simpl.
  - left; split; [reflexivity | lia].
  - destruct (u j =? 0) as [last_zero | last_nonzero].
    + left; split; [exact none |].
      intros i in_range; inversion in_range; auto.
    + right; exists j.
      destruct (smallest j u =? 0); [auto | contradiction].
  - right.
    destruct (u j =? 0); [exists i; auto |].
    destruct (smallest j u =? 0); [exists j; auto |].
    apply Rmin_case; [exists i | exists j]; auto.
Qed.

Lemma smallest_le_entry j (u : Vector) i : (i < j)%nat → u i ≠ 0 → smallest j u ≤ ∣u i∣.
Proof.
  intros in_range entry.
  induction in_range as [| j in_range shorter]; simpl.
  - destruct (u i =? 0); [contradiction |].
    destruct (smallest i u =? 0); [linear | apply Rmin_r].
  - destruct (u j =? 0); [exact shorter |].
    destruct (smallest j u =? 0) as [none | _].
    + destruct (smallest_cases j u) as [[_ all_zero] | (l & _ & other_entry & attained)].
      * now elim entry; apply all_zero.
      * linear using (Rabs_pos_lt _ other_entry).
    + linear using (Rmin_l (smallest j u) (∣u j∣)).
Qed.

Section Vectors.
Context {penalty : Penalty}.

Lemma smallest_attained u : nonzero u → ∃ i, i ∈ [n] ∧ u i ≠ 0 ∧ ∣u∣min = ∣u i∣.
Proof.
  intros (i & in_range & entry).
  destruct (smallest_cases n u) as [[_ all_zero] | attained].
  - now elim entry; apply all_zero.
  - exact attained.
Qed.

Lemma smallest_positive u : nonzero u → 0 < ∣u∣min.
Proof.
  intros (i & _ & entry & ->)%smallest_attained.
  positive.
Qed.

(* Every nonzero entry of u has size c or more. *)
Definition has_floor c (u : Vector) := ∀ i, i ∈ [n] → u i ≠ 0 → c ≤ ∣u i∣.

Lemma floor_le_smallest c u : nonzero u → has_floor c u → c ≤ ∣u∣min.
Proof.
  intros (i & in_range & entry & ->)%smallest_attained floor.
  now apply floor.
Qed.

Lemma floor_from_smallest c u : (nonzero u → c ≤ ∣u∣min) → has_floor c u.
Proof.
  intros below_smallest i in_range entry.
  apply Rle_trans with (∣u∣min).
  - apply below_smallest; now exists i.
  - now apply smallest_le_entry.
Qed.

(** Norms *)

Lemma entry_le_norm u : in_box (‖u‖) u.
Proof.
  intros i in_range.
  apply le_by_squares; [positive |].
  rewrite pow2_abs, norm_squared.
  replace (u i ^ 2) with (u i * u i) by ring.
  apply (term_le_sum n (fun i => u i * u i)%R); [intro; nonlinear | exact in_range].
Qed.

Lemma entry_le_distance (u v : Vector) i : i ∈ [n] → ∣u i - v i∣ ≤ ‖u - v‖.
Proof. apply (entry_le_norm (u - v)). Qed.

Lemma norm_positive u : nonzero u → 0 < ‖u‖.
Proof.
  intros (i & in_range & entry).
  linear using (entry_le_norm u i in_range, Rabs_pos_lt _ entry).
Qed.

Lemma distance_symmetric u v : ‖u - v‖ = ‖v - u‖.
Proof.
  unfold norm; f_equal.
  termwise i in_range; ring.
Qed.

Lemma norm_le_entrywise a b (u v : Vector) : 0 ≤ a → 0 ≤ b →
  (∀ i, i ∈ [n] → a * ∣u i∣ ≤ b * ∣v i∣) → a * ‖u‖ ≤ b * ‖v‖.
Proof.
  intros a_nonnegative b_nonnegative entrywise.
  apply le_by_squares; [positive |].
  rewrite !Rpow_mult_distr.
  termwise i in_range.
  assert (squares : (a * ∣u i∣)^2 ≤ (b * ∣v i∣)^2) by (apply pow_incr; split; [positive | auto]).
  rewrite !Rpow_mult_distr, !pow2_abs in squares.
  linear.
Qed.

(* The two sides of the Cauchy–Schwarz inequality. *)
Lemma cauchy_schwarz u v : - ⟨u, v⟩ ≤ ‖u‖ * ‖v‖.
Proof.
  assert (square : ∀ a b, -2 * a * b * ⟨u, v⟩ ≤ a^2 * ‖u‖^2 + b^2 * ‖v‖^2).
  { intros a b.
    termwise i in_range.
    linear using (pow2_ge_0 (a * u i + b * v i)). }
  assert (u_size : 0 ≤ ‖u‖) by positive.
  assert (v_size : 0 ≤ ‖v‖) by positive.
  destruct u_size as [u_positive | u_zero].
  - apply le_by_squares; [positive |].
    apply (Rmult_le_reg_l (‖u‖ * ‖u‖)); [positive |].
    linear using (square (- ⟨u, v⟩) (‖u‖^2)).
  - replace ⟨u, v⟩ with (0 * ⟨u, v⟩); [rewrite <- u_zero; linear |].
    termwise i in_range.
    assert (entry_zero : u i = 0) by (pose proof (entry_le_norm u i in_range); by_signs).
    rewrite entry_zero; ring.
Qed.

Lemma dot_le_norms u v : ⟨u, v⟩ ≤ ‖u‖ * ‖v‖.
Proof.
  replace ⟨u, v⟩ with (-1 * ⟨u, -1 * v⟩) by (termwise i in_range; ring).
  replace (‖v‖) with (‖-1 * v‖) by (unfold norm; f_equal; termwise i in_range; ring).
  linear using (cauchy_schwarz u (-1 * v)).
Qed.

Lemma triangle_inequality (u v w : Vector) : ‖u - w‖ ≤ ‖u - v‖ + ‖v - w‖.
Proof.
  apply le_by_squares; [apply Rplus_le_le_0_compat; positive |].
  assert (expanded : ‖u - w‖^2 = ‖u - v‖^2 + 2 * ⟨u - v, v - w⟩ + ‖v - w‖^2)
    by (termwise i in_range; ring).
  linear using (dot_le_norms (u - v) (v - w)).
Qed.

(** Boxes *)

Lemma in_larger_box B radius u z : in_box B u → ‖z - u‖ ≤ radius → in_box (B + radius) z.
Proof.
  intros u_in_box close i in_range.
  linear using (u_in_box i in_range, entry_le_distance z u i in_range, size_when_close (z i) (u i)).
Qed.

End Vectors.
