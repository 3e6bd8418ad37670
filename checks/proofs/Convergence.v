(* Theorem 4.7 (i), without Assumption 2: the path has finite length, and so the run converges.

   By `halves_or_pays` and the KL inequality, the budget 2B(P + Cφ(F − F(z))) falls by at least the
   length of each late step near a cluster point z. The budget tends to 0, so the run stays near. *)

From Hpgsrn Require Export ClusterPoints.

Section Convergence.
Context {penalty : Penalty} {loss : Loss} {initialization : Initialization} {run : Run}.

(** What follows if a budget E pays for every late step *)

Definition pays (E : nat → R) k := 0 ≤ E (k+1) ∧ ‖x (k+1) - x k‖ ≤ E k - E (k+1).

Lemma length_is_finite E : eventually (pays E) →
  ∃ length, ∀ j, sum j (fun k => ‖x (k+1) - x k‖) ≤ length.
Proof.
  intros [k0 paid].
  set (path j := sum j (fun k => ‖x (k+1) - x k‖)).
  assert (grows : Un_growing path).
  { intro j; unfold path; simpl.
    enough (0 ≤ ‖x (j+1) - x j‖) by linear; positive. }
  assert (within_budget : ∀ j, (k0 ≤ j)%nat → path j + E j ≤ path k0 + E k0).
  { intros j large; induction large as [| j large so_far]; [linear |].
    destruct (paid j large) as [_ step]; unfold path in *; simpl; linear. }
  exists (path k0 + E k0); intro j; fold (path j).
  linear using (growing_prop path ((j + k0)+1) j grows ltac:(lia),
                within_budget ((j + k0)+1) ltac:(lia), proj1 (paid (j + k0)%nat ltac:(lia))).
Qed.

Lemma distance_le_budget E z : is_cluster_point z → eventually (pays E) →
  eventually (fun k => ‖x k - z‖ ≤ E k).
Proof.
  intros cluster [k0 paid]; exists k0; intros k large.
  assert (within_budget : ∀ j, (k+1 ≤ j)%nat → 0 ≤ E j ∧ ‖x k - x j‖ ≤ E k - E j).
  { intros j later; induction later as [| j later so_far].
    - rewrite distance_symmetric; now apply paid.
    - destruct (paid j ltac:(lia)) as [E_nonnegative step]; rewrite distance_symmetric in step.
      linear using (triangle_inequality (x k) (x j) (x (j+1))). }
  apply le_epsilon; intros ε ε_positive.
  destruct (cluster ε (k+1) ε_positive) as (j & later%within_budget & close).
  linear using (triangle_inequality (x k) (x j) z).
Qed.

(* It is enough that E pay near a cluster point: once there with a small E, the run cannot leave. *)
Lemma run_is_trapped E z η : is_cluster_point z → 0 < η → Un_cv E 0 →
  eventually (fun k => ‖x k - z‖ < η → pays E k) → eventually (pays E).
Proof.
  intros cluster η_positive vanishes paid_nearby.
  destruct (eventually_both paid_nearby (eventually_below (η / 2) vanishes ltac:(linear)))
    as [k1 tail].
  destruct (cluster (η / 2) k1 ltac:(linear)) as (k0 & large & close).
  assert (trapped : ∀ k, (k0 ≤ k)%nat → ‖x k - z‖ < η ∧ ‖x k - z‖ + E k < η).
  { intros k later; induction later as [| k later [near within_budget]].
    - linear using (proj2 (tail k0 large)).
    - destruct (proj1 (tail k ltac:(lia)) near) as [E_nonnegative step].
      linear using (triangle_inequality (x (k+1)) (x k) z). }
  exists k0; intros k later.
  apply tail; [lia | now apply trapped].
Qed.

(** The budget *)

Lemma P_follows_r : eventually (fun k => 0 < P k <= / b2 * ‖r (x k)‖^^(1 - σ)).
Proof.
  apply (eventually_implies eventually_newton); intros k newton.
  split; [now apply P_positive |].
  rewrite Rmult_comm; apply le_quotient; linear using (b2_positive, P_le_r k newton).
Qed.

Lemma P_vanishes : Un_cv P 0.
Proof.
  apply (squeeze (fun k => / b2 * ‖r (x k)‖^^(1 - σ))).
  - assert (of_r : Un_cv (fun k => ‖r (x k)‖^^(1 - σ)) 0); [| by_limit_laws].
    apply power_vanishes; [linear using σ_range | intro; positive |].
    apply vanishes_if_small; [intro; positive | intros ε small%r_vanishes].
    apply (eventually_implies (eventually_both eventually_newton small)); tauto.
  - apply (eventually_implies P_follows_r); intros; by_signs.
Qed.

Definition Δ z k := F (x k) - F z.
Definition budget z (φ : R → R) C k := 2 * B * (P k + C * φ (Δ z k)).

Section KL.
Variables (z : Vector) (η : R) (φ φ' : R → R).
Hypothesis smooth : Assumption_1.
Hypothesis cluster : is_cluster_point z.
Hypothesis η_positive : 0 < η.
Hypothesis desingularising : is_desingularising η φ φ'.
Hypothesis inequality : KL_inequality z η φ'.

Lemma Δ_positive k : 0 < Δ z k.
Proof. unfold Δ; linear using (above_cluster_point z k cluster). Qed.

Lemma Δ_vanishes : Un_cv (Δ z) 0.
Proof. pose proof (F_at_cluster_point z cluster) as of_F; unfold Δ; by_limit_laws. Qed.

Lemma budget_vanishes C : Un_cv (budget z φ C) 0.
Proof.
  destruct desingularising as (at_zero & continuous & _).
  pose proof (continuity_seq φ _ 0 continuous Δ_vanishes) as of_φ; rewrite at_zero in of_φ.
  pose proof P_vanishes as of_P.
  unfold budget; by_limit_laws.
Qed.

Lemma decrease_le_φ k : ‖x k - z‖ < η → Δ z k < η →
  0 ≤ φ (Δ z (k+1)) ∧ F (x k) - F (x (k+1)) ≤ ‖r (x k)‖ * (φ (Δ z k) - φ (Δ z (k+1))).
Proof.
  intros near low.
  recall (Δ_positive k, Δ_positive (k+1), F_never_rises k).
  destruct desingularising as (_ & _ & concave).
  destruct (concave (Δ z k) (Δ z (k+1))) as [φ_nonnegative tangent]; [unfold Δ in *; linear .. |].
  split; [exact φ_nonnegative |].
  assert (steep : φ' (Δ z k) * ‖r (x k)‖ ≥ 1) by (apply inequality; unfold Δ in *; linear).
  apply (Rmult_le_compat_l (‖r (x k)‖)) in tangent; [| positive].
  apply (Rmult_le_compat_l (F (x k) - F (x (k+1)))) in steep; unfold Δ in *; linear.
Qed.

Lemma budget_pays : ∃ C, 0 < C ∧ eventually (pays (budget z φ C)).
Proof.
  destruct (halves_or_pays smooth) as (C & C_positive & recursion).
  exists C; split; [exact C_positive |].
  apply (run_is_trapped _ z η cluster η_positive (budget_vanishes C)).
  pose proof (eventually_both eventually_newton (eventually_next eventually_newton)) as both_newton.
  pose proof (eventually_below η Δ_vanishes η_positive) as low.
  apply (eventually_implies (eventually_both both_newton (eventually_both recursion low))).
  intros k ([newton next_newton] & recursion_k & low_k) near.
  destruct (decrease_le_φ k near low_k) as [φ_nonnegative decrease].
  unfold pays, budget; split.
  - assert (of_φ : 0 ≤ C * φ (Δ z (k+1))) by positive.
    positive using (P_positive _ next_newton).
  - assert (next_P : P (k+1) - P k / 2 ≤ C * (φ (Δ z k) - φ (Δ z (k+1)))).
    { apply (Rmult_le_reg_l _ _ _ (r_positive k newton)).
      apply (Rmult_le_compat_l C) in decrease; linear. }
    apply (Rmult_le_compat_l B) in next_P; [| positive].
    linear using (step_le_P k newton).
Qed.

Lemma converges_to_cluster_point : Un_cv (fun k => ‖x k - z‖) 0.
Proof.
  destruct budget_pays as (C & _ & close%(distance_le_budget _ z cluster)).
  apply (squeeze _ _ _ (budget_vanishes C)), (eventually_implies close); intro k.
  now rewrite Rminus_0_r, Rabs_pos_eq by positive.
Qed.

End KL.

Lemma run_converges : Theorem_4_7_i.
Proof.
  intros smooth KL.
  destruct cluster_point_exists as [z cluster].
  destruct (KL z cluster) as (η & φ & φ' & η_positive & desingularising & inequality).
  split.
  - destruct (budget_pays z η φ φ') as (C & _ & paid%length_is_finite); assumption.
  - exists z; split; [now apply (converges_to_cluster_point z η φ φ') |].
    now apply cluster_point_is_stationary.
Qed.

End Convergence.
