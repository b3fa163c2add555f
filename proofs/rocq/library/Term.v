From Families Require Export Pseudoprime.

(* [u(n-1); ...; u(0)]: first the initial terms, and then u(n) = c1 u(n-1) + ... + ck u(n-k). *)
Fixpoint terms (c initial : list Z) (n : nat) : list Z :=
  match n with
  | O => []
  | S m => let u := terms c initial m in nth m initial (dot c u) :: u
  end.

(* u(n), for n >= 0. *)
Definition term (c initial : list Z) (n : Z) : Z := hd 0 (terms c initial (S (Z.to_nat n))).

(* p^e divides x, and no higher power of p does. *)
Definition has_valuation (p x e : Z) : Prop := 0 <= e /\ (p ^ e | x) /\ ~ (p ^ (e + 1) | x).
