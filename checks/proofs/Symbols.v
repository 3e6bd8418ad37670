(* The usual symbols for Coq's logic and its real numbers. Nothing new is defined here. *)

From Coq Require Export Reals.
#[global] Open Scope R_scope.

Notation "∀ a .. b , P" := (forall a, .. (forall b, P) ..)
  (at level 200, a binder, b binder, right associativity) : type_scope.
Notation "∃ a .. b , P" := (exists a, .. (exists b, P) ..)
  (at level 200, a binder, b binder, right associativity) : type_scope.
Notation "P → Q" := (P -> Q) (at level 99, Q at level 200, right associativity) : type_scope.
Notation "P ∧ Q" := (P /\ Q) (at level 80, right associativity) : type_scope.
Notation "P ∨ Q" := (P \/ Q) (at level 85, right associativity) : type_scope.
Notation "¬ P" := (~ P) (at level 75, right associativity) : type_scope.
Notation "a ≠ b" := (a <> b) (at level 70) : type_scope.

Notation "a ≤ b" := (le a b) (at level 70, b at next level) : nat_scope.
Notation "k +1" := (S k) (at level 2, left associativity, format "k +1").

Notation "a ≤ b" := (a <= b) (at level 70, b at next level) : R_scope.
Notation "a ≥ b" := (b <= a) (at level 70, only parsing) : R_scope.
Notation "a =? b" := (Req_EM_T a b) (at level 70) : R_scope.
Notation "a <? b" := (Rlt_dec a b) (at level 70) : R_scope.
Notation "∣ t ∣" := (Rabs t) (at level 20, t at level 50, format "∣ t ∣") : R_scope.

Declare Scope vector_scope.
Delimit Scope vector_scope with vector.
