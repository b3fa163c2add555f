(* Single numbers, by computing a(n) modulo n or a divisor of n. *)
From Families Require Export Newton Remainders.

Definition passes_at (c : list Z) (n m : Z) : bool :=
  divides m (residue (characteristic c) m (power_sum_at c) n - hd 0 c).

Lemma passes_at_spec c n m : 0 <= n ->
  passes_at c n m = true <-> (m | power_sum c (Z.to_nat n) - hd 0 c).
Proof.
  intros Hn. destruct (residue_spec _ m _ n (kills_power_sum c) Hn) as [q E].
  unfold passes_at. rewrite divides_spec. fold (power_sum_at c n).
  split; intros [r H]; [exists (r - q)|exists (r + q)]; lia.
Qed.

Theorem number_passes c n : composite n -> passes_at c n n = true -> pseudoprime c n.
Proof.
  intros C H. split; [easy|]. apply passes_at_spec; [|easy]. destruct C as (a & b & C). nia.
Qed.

Theorem number_fails m c n : divides m n && negb (passes_at c n m) = true -> ~ pseudoprime c n.
Proof.
  intros [D%divides_spec H]%andb_prop [(a & b & C) P].
  rewrite (proj2 (passes_at_spec c n m ltac:(nia))) in H; [easy|]. now apply (Z.divide_trans m n).
Qed.
