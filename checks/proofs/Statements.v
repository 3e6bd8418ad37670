(* What is proved about Wu, Pan and Yang, "A regularized Newton method for ℓq-norm composite
   optimization problems". This is the one file to hold against the paper. Theorems.v proves
   each statement, for every choice of the data in the four classes.

   To read it: `f a b` is f(a, b), `u i` is an entry of u, and `fun i => …` is i ↦ …. `P → Q → C`
   says that P and Q imply C. R is the real numbers, and `%nat` marks a formula in natural numbers.
   A `Class` lists data and what is assumed of them, and `Context` says "let such data be given". *)

From Hpgsrn Require Export Symbols.

Class Penalty := { n : nat;  q : R;  λ : R;  q_range : 0 < q < 1;  λ_positive : 0 < λ }.

(** Section 1.3: notation. The entries of a vector are numbered from 0 to n − 1, and any later
    ones are ignored. `=?` and `<?` are the tests = and <, and `t^l` is for a natural number l. *)

Definition power t p := if t =? 0 then 0 else Rpower t p.  (* t^^p, for t ≥ 0 and real p. *)
Definition sign t := if 0 <? t then 1 else if t <? 0 then -1 else 0.
Definition Vector := nat → R.
Bind Scope vector_scope with Vector.
Definition add (u v : Vector) : Vector := fun i => u i + v i.
Definition subtract (u v : Vector) : Vector := fun i => u i - v i.
Definition scale t (u : Vector) : Vector := fun i => t * u i.
Fixpoint sum m (u : Vector) := match m with O => 0 | i+1 => sum i u + u i end.
Definition dot m (u v : Vector) := sum m (fun i => u i * v i).
Definition norm m u := sqrt (dot m u u).
Fixpoint smallest m (u : Vector) :=  (* The smallest nonzero ∣u i∣, or 0 if there is none. *)
  match m with
  | O => 0
  | i+1 => if u i =? 0 then smallest i u
           else if smallest i u =? 0 then ∣u i∣ else Rmin (smallest i u) (∣u i∣)
  end.

Infix "^^" := power (at level 30).
Infix "+" := add : vector_scope.
Infix "-" := subtract : vector_scope.
Infix "*" := scale : vector_scope.
Notation "i ∈ [n]" := (i < n)%nat (at level 70).
Notation "∑ i , term" := (sum n (fun i => term%R)) (at level 45, i name).
Notation "⟨ u , v ⟩" := (dot n u v).
Notation "‖ u ‖" := (norm n u) (at level 20, u at level 50).
Notation "∣ u ∣min" := (smallest n u) (at level 20, u at level 50).

Section Paper.
Context {penalty : Penalty}.

Definition nonzero (u : Vector) := ∃ i, i ∈ [n] ∧ u i ≠ 0.
Definition same_signs (u v : Vector) := ∀ i, i ∈ [n] → sign (u i) = sign (v i).
Definition in_box B (u : Vector) := ∀ i, i ∈ [n] → ∣u i∣ ≤ B.

(** Problem (1.1), with ψ(x) = f(Ax). The paper has f ∈ C² and bounded below. That implies the four
    assumptions here, for ψ's own gradient and Hessian, but the implication is not formalised. *)

Class Loss := {
  ψ : Vector → R;
  gradient : Vector → Vector;
  hessian : Vector → Vector → Vector;  (* `hessian x v` is the product ∇²ψ(x)v. *)
  c_f : R;
  ψ_bounded_below : ∀ x, c_f ≤ ψ x;
  gradient_bounded : ∀ B, ∃ C, ∀ x, in_box B x → ‖gradient x‖ ≤ C;
  hessian_bounded : ∀ B, ∃ C, 0 < C ∧ ∀ x v, in_box B x → ‖hessian x v‖ ≤ C * ‖v‖;
  descent_inequality : ∀ B, ∃ L, 0 < L ∧ ∀ x z, in_box B x → in_box B z →
    ψ z ≤ ψ x + ⟨gradient x, z - x⟩ + L / 2 * ‖z - x‖^2 }.
Context {loss : Loss}.

Definition g (x : Vector) := ∑ i, ∣x i∣^^q.
Definition F x := ψ x + λ * g x.

(* ȳ ∈ prox_{μg}(y). *)
Definition in_prox μ (y y_bar : Vector) := ∀ z : Vector,
  ‖y_bar - y‖^2 / (2 * μ) + g y_bar ≤ ‖z - y‖^2 / (2 * μ) + g z.

(** Algorithms 3.1 and 3.2, with ε = 0. Here τ and α are the paper's τ̃ and α̃. *)

Class Initialization := {
  τ : R;  α : R;  μ_min : R;  μ_max : R;  σ : R;  ϱ : R;  β : R;  b1 : R;  b2 : R;
  τ_range : 1 < τ;  α_positive : 0 < α;  μ_range : 0 < μ_min < μ_max;  σ_range : 0 < σ <= 1/2;
  ϱ_range : 0 < ϱ < 1/2;  β_range : 0 < β < 1;  b1_range : 1 < b1;  b2_positive : 0 < b2 }.
Context {initialization : Initialization}.

(* Algorithm 3.1 can return (x̄, μ̄) from (x, μ). It may take any element of the prox. *)
Definition is_trial x μ x_bar := in_prox (λ / μ) (x - (1 / μ) * gradient x) x_bar.
Definition is_accepted x x_bar := F x_bar ≤ F x - α / 2 * ‖x_bar - x‖^2.
Definition algorithm_3_1 x μ x_bar μ_bar := ∃ l,
  μ_bar = τ^l * μ ∧ is_trial x μ_bar x_bar ∧ is_accepted x x_bar ∧
  ∀ j, (j < l)%nat → ∃ z, is_trial x (τ^j * μ) z ∧ ¬ is_accepted x z.

(* Condition (3.3), whose right side is ω̄/2. `curvature γ ∣t∣` is also h″(t) in Lemma 3.4. *)
Definition curvature γ a := γ + λ * q * (q - 1) * a^^(q - 2).
Definition switches x x_bar μ_bar :=
  same_signs x x_bar ∧ curvature μ_bar (∣x∣min) ≥ curvature μ_bar (∣x_bar∣min) / 2.

(* For S = supp(x), `r x` is ∇F_S padded with zeros, and `H x v` on S is the product ∇²F_S·v. *)
Definition slope t := q * sign t * ∣t∣^^(q - 1).
Definition r x : Vector := fun i => if x i =? 0 then 0 else gradient x i + λ * slope (x i).
Definition H x v : Vector := fun i => hessian x v i + λ * q * (q - 1) * ∣x i∣^^(q - 2) * v i.
Definition on_support (x v : Vector) := ∀ i, i ∈ [n] → x i = 0 → v i = 0.

(* ζ = [−λmin(∇²F_S)]₊ is the least z ≥ 0 that makes ∇²F_S + zI semidefinite. *)
Definition convexifies x z := z ≥ 0 ∧ ∀ v, on_support x v → ⟨v, H x v⟩ + z * ‖v‖^2 ≥ 0.
Definition is_ζ x ζ := convexifies x ζ ∧ ∀ z, convexifies x z → ζ ≤ z.
Definition damping x := b2 * ‖r x‖^^σ.
Definition is_direction x ζ d := on_support x d ∧
  ∀ i, i ∈ [n] → x i ≠ 0 → H x d i + (b1 * ζ + damping x) * d i = - r x i.

(* Condition (3.4), for the step length t. *)
Definition armijo x d t := F (x + t * d) ≤ F x + ϱ * t * ⟨r x, d⟩.

(* A run that never stops at (S2), as the paper assumes from Lemma 3.3 on. *)
Class Run := {
  x : nat → Vector;  x_bar : nat → Vector;  μ : nat → R;  μ_bar : nat → R;
  ζ : nat → R;  d : nat → Vector;  m : nat → nat;
  K2 k := switches (x k) (x_bar k) (μ_bar k);  (* k ∈ K₂: step k is a Newton step. *)
  S1 : ∀ k, μ_min <= μ k <= μ_max ∧ algorithm_3_1 (x k) (μ k) (x_bar k) (μ_bar k);
  S2 : ∀ k, nonzero (x k - x_bar k);
  S3 : ∀ k, ¬ K2 k → x (k+1) = x_bar k;
  S4 : ∀ k, K2 k → is_ζ (x k) (ζ k) ∧ is_direction (x k) (ζ k) (d k);
  S5 : ∀ k, K2 k → armijo (x k) (d k) (β^(m k)) ∧ ∀ j, (j < m k)%nat → ¬ armijo (x k) (d k) (β^j);
  S6 : ∀ k, K2 k → x (k+1) = (x k + β^(m k) * d k)%vector }.
Context {run : Run}.

(** The statements. Each constant is at least as strong as the printed one. *)

(* The paper has q in place of the first 2. With 2, the bound cannot be raised. *)
Definition Lemma_2_2 := ∀ μ y y_bar, 0 < μ → in_prox μ y y_bar → nonzero y_bar →
  ∣y_bar∣min ≥ (2 * μ * (1 - q))^^(1 / (2 - q)).
Definition Lemma_2_2_attained := ∀ μ, 0 < μ → (0 < n)%nat →
  ∃ y y_bar, in_prox μ y y_bar ∧ ∣y_bar∣min = (2 * μ * (1 - q))^^(1 / (2 - q)).

(* What the paper's part (ii) says of cluster points is left out. In part (iii), its τ₀ and L̂ can
   serve as τ0 and L, and its bound has 2L̂ where this one has L. *)
Definition M := ((F (x 0) - c_f) / λ)^^(1 / q).
Definition τ_bar τ0 := (τ0 + sqrt (τ0^2 + 2 * (F (x 0) - c_f) * μ_min)) / μ_min.
Definition descends_within radius L x := ∀ z : Vector, ‖z - x‖ ≤ radius →
  ψ z ≤ ψ x + ⟨gradient x, z - x⟩ + L / 2 * ‖z - x‖^2.
Definition Lemma_3_3 :=
  (* i *)   (∀ k, F (x (k+1)) ≤ F (x k) ∧ F (x_bar k) ≤ F (x k) ∧ F (x k) ≤ F (x 0)) ∧
            (∃ limit, Un_cv (fun k => F (x k)) limit) ∧  (* Un_cv is "converges to". *)
  (* ii *)  (∀ k, in_box M (x k) ∧ in_box M (x_bar k)) ∧
  (* iii *) (∀ k τ0 L, ‖gradient (x k)‖ ≤ τ0 → descends_within (τ_bar τ0) L (x k) →
               μ_bar k = μ k ∨ μ_bar k < τ * (L + α)) ∧
            (∃ L_tilde, ∀ k, μ_bar k < L_tilde).

(* The paper has some ϖ > 0, which depends on a lower bound υ for ∣t∣ too. *)
Definition h γ s t := γ / 2 * (t - s)^2 + λ * ∣t∣^^q.
Definition minimises γ s t := ∀ z, h γ s t ≤ h γ s z.
Definition Lemma_3_4 := ∀ M γ s t, 0 < γ → minimises γ s t → t ≠ 0 → ∣t∣ ≤ M →
  curvature γ (∣t∣) ≥ λ * (1 - q) * (2 - q) * M^^(q - 2).

(* The paper's ν is under `χ * ν (μ_bar k)` for every k. It omits that x̄ must be nonzero. *)
Definition ν γ := (2 * λ * (1 - q) / γ)^^(1 / (2 - q)).
Definition χ := (2 * q / (2 + q))^^(1 / (2 - q)).
Definition Lemma_3_5_i := ∀ k,
  (nonzero (x_bar k) → ∣x_bar k∣min ≥ ν (μ_bar k)) ∧ (K2 k → ∣x k∣min ≥ χ * ν (μ_bar k)).
Definition Lemma_3_5_ii := ∀ k, nonzero (x_bar k) →
  curvature (μ_bar k) (∣x_bar k∣min) ≥ (1 - q / 2) * μ_bar k.
Definition Lemma_3_5_iii := χ < 2/3 ∧ ∀ k,
  ‖x k - x_bar k‖ ≤ (1 - χ) * ∣x_bar k∣min → ‖x k - x_bar k‖ < ∣x k∣min → K2 k.

(* The paper has equal supports in place of equal signs, and makes its Assumption 1. *)
Definition is_cluster_point (z : Vector) := ∀ ε k0, 0 < ε → ∃ k, (k0 ≤ k)%nat ∧ ‖x k - z‖ < ε.
Definition Lemma_4_5 := ∃ k_hat,
  (∀ k, (k_hat ≤ k)%nat → K2 k ∧ same_signs (x k) (x k_hat) ∧ same_signs (x_bar k) (x k_hat)) ∧
  (∀ z, is_cluster_point z → same_signs z (x k_hat)).

(** The statements that use Assumption 1. None of them uses Assumption 2. *)

(* On each box ∇²ψ is symmetric and Lipschitz. The last two lines follow for ψ's own derivatives,
   by Taylor's theorem, but as in `Loss` the implication is not formalised. *)
Definition Assumption_1 := (∀ x v w, ⟨v, hessian x w⟩ = ⟨w, hessian x v⟩) ∧
  ∀ B, ∃ L, 0 < L ∧ ∀ x z v, in_box B x → in_box B z →
    ‖hessian z v - hessian x v‖ ≤ L * ‖z - x‖ * ‖v‖ ∧
    ‖gradient z - gradient x - hessian x (z - x)‖ ≤ L / 2 * ‖z - x‖^2 ∧
    ψ z ≤ ψ x + ⟨gradient x, z - x⟩ + ⟨z - x, hessian x (z - x)⟩ / 2 + L / 6 * ‖z - x‖^3.

Definition Lemma_4_2 := Assumption_1 → ∃ α_min, 0 < α_min ∧ ∀ k, K2 k → β^(m k) ≥ α_min.

Definition is_L_stationary z := ∃ μ, 0 < μ ∧ is_trial z μ z.
Definition Lemma_4_3 := Assumption_1 →
  (* i *)   (∃ γ, 0 < γ ∧ ∀ k, F (x (k+1)) ≤ F (x k) - γ / 2 * ‖x k - x_bar k‖^2) ∧
  (* ii *)  Un_cv (fun k => ‖x k - x_bar k‖) 0 ∧
  (* iii *) (∀ z, is_cluster_point z → is_L_stationary z).

(* The KL property at z. Here ‖r u‖ stands for dist(0, ∂F(u)), which it equals by Lemma 2.6, and
   one η bounds both the distance and the level. φ is extended by 0 to the left. Of its concavity
   and its derivative φ′ we ask only that it lie under its tangents. *)
Definition KL_inequality (z : Vector) η (φ' : R → R) := ∀ u : Vector,
  ‖u - z‖ < η → F z < F u < F z + η → φ' (F u - F z) * ‖r u‖ ≥ 1.
Definition is_desingularising η (φ φ' : R → R) := φ 0 = 0 ∧ continuity_pt φ 0 ∧
  ∀ s t, 0 < s < η → 0 < t < η → 0 ≤ φ t ∧ φ t ≤ φ s + φ' s * (t - s).
Definition has_KL z := ∃ η φ φ', 0 < η ∧ is_desingularising η φ φ' ∧ KL_inequality z η φ'.
Definition has_KL_half z :=  (* Exponent 1/2: φ(s) = c√s. *)
  ∃ η c, 0 < η ∧ 0 < c ∧ KL_inequality z η (fun s => c / (2 * sqrt s)).

Definition eventually (P : nat → Prop) := ∃ k0, ∀ k, (k0 ≤ k)%nat → P k.

(* In the next two, the paper asks for the KL property everywhere, not only at cluster points. *)
Definition Proposition_4_6 := Assumption_1 → (∀ z, is_cluster_point z → has_KL_half z) →
  ∃ F_star ρ, Un_cv (fun k => F (x k)) F_star ∧ 0 < ρ < 1 ∧
    eventually (fun k => 0 < F (x (k+1)) - F_star <= ρ * (F (x k) - F_star)).

Definition Theorem_4_7_i := Assumption_1 → (∀ z, is_cluster_point z → has_KL z) →
  (∃ length, ∀ j, sum j (fun k => ‖x (k+1) - x k‖) ≤ length) ∧
  (∃ x_star, Un_cv (fun k => ‖x k - x_star‖) 0 ∧ is_L_stationary x_star).

(* The paper's x* is the limit. Here it is any cluster point, and is shown to be the limit. *)
Definition falls_R_linearly (e : nat → R) :=
  ∃ C ρ, 0 < C ∧ 0 < ρ < 1 ∧ eventually (fun k => e k ≤ C * ρ^k).
Definition Theorem_4_7_ii := Assumption_1 → ∀ x_star, is_cluster_point x_star →
  has_KL_half x_star → falls_R_linearly (fun k => ‖x k - x_star‖).

(** Example 1: its f, with the first and second derivatives *)

Definition piecewise t (left middle right : R) :=
  if t <? 1 then left else if t <? 4 then middle else right.
Definition f t := piecewise t
  (49/8 * t^2 - 67/4 * t + 85/8)  ((t - 2)^4 - sqrt t)  (1537/64 * t^2 - 5132/32 * t + 1085/4).
Definition f' t := piecewise t
  (49/4 * t - 67/4)  (4 * (t - 2)^3 - 1 / (2 * sqrt t))  (1537/32 * t - 5132/32).
Definition f'' t := piecewise t  (49/4)  (12 * (t - 2)^2 + 1 / (4 * sqrt t^3))  (1537/32).

(* The paper gives no μ_max, μ_k or b₁, so they are free. `u O` is the first and only entry. *)
Definition is_example_1 := n = 1%nat ∧ q = 1/2 ∧ λ = 1 ∧
  (∀ u, ψ u = f (u O) ∧ gradient u O = f' (u O) ∧ ∀ v, hessian u v O = f'' (u O) * v O) ∧
  τ = 2 ∧ α = 1 ∧ μ_min = 40 ∧ σ = 1/3 ∧ b2 = 1 ∧ ϱ = 1/10000 ∧ β = 1/2 ∧ x 0 O = 21/10.

(* The cosine is 1, so Assumption 2 holds, and yet ‖x − x̄‖ = o(‖d‖). The paper's cosine has f′
   where F′ is meant, and it says only that late steps are Newton steps. *)
Definition Example_1 := is_example_1 →
  (∀ k, let e := x k O - 2 in
     K2 k ∧ ‖d k‖ = 4 * e^3 / (12 * e^2 + 4^^(1/3) * e) ∧
     - ⟨r (x k), d k⟩ / (‖r (x k)‖ * ‖d k‖) = 1) ∧
  Un_cv (fun k => x k O) 2 ∧
  Un_cv (fun k => ‖x k - x_bar k‖ / ‖d k‖) 0.

End Paper.

(** The assumptions do not contradict each other. *)

Definition Example_1_has_a_run :=
  ∃ (_ : Penalty) (_ : Loss) (_ : Initialization) (_ : Run), is_example_1.

(* One run meets every hypothesis of Section 4, and takes every branch of the two algorithms. *)
Definition A_run_exists := ∃ (_ : Penalty) (_ : Loss) (_ : Initialization) (_ : Run),
  Assumption_1 ∧
  (∃ z, is_cluster_point z) ∧ (∀ z, is_cluster_point z → has_KL_half z ∧ has_KL z) ∧
  (∃ k, ¬ K2 k) ∧                (* A proximal-gradient step. *)
  (∃ k, μ k < μ_bar k) ∧         (* Algorithm 3.1 backtracks. *)
  (∃ k, K2 k ∧ (0 < m k)%nat) ∧  (* (S5) backtracks. *)
  (∃ k, K2 k ∧ 0 < ζ k).
