Require Export ZArith List.
Export ListNotations.
Open Scope Z_scope.

(* c1 a1 + c2 a2 + ..., as far as both lists go. *)
Fixpoint dot (c a : list Z) : Z :=
  match c, a with
  | x :: c', y :: a' => x * y + dot c' a'
  | _, _ => 0
  end.

(* Let c = [c1; ...; ck], and let a(n) be the sum of the n-th powers of the roots of
   x^k - c1 x^(k-1) - ... - ck. This is the list [a(n); ...; a(1)], by Newton's identities
   a(n) = c1 a(n-1) + ... + c(n-1) a(1) + n cn, in which cn = 0 for n > k. *)
Fixpoint power_sums (c : list Z) (n : nat) : list Z :=
  match n with
  | O => []
  | S m => let a := power_sums c m in dot c a + Z.of_nat n * nth m c 0 :: a
  end.

(* a(n), with a(0) = k. *)
Definition power_sum (c : list Z) (n : nat) : Z := hd (Z.of_nat (length c)) (power_sums c n).

Definition composite (n : Z) : Prop := exists a b, 1 < a /\ 1 < b /\ n = a * b.

(* n is composite and divides a(n) - c1. *)
Definition pseudoprime (c : list Z) (n : Z) : Prop :=
  composite n /\ (n | power_sum c (Z.to_nat n) - hd 0 c).
