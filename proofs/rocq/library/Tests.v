(* Families of pseudoprimes: n divides a(n) - c1, and a proper factor of the least member
   divides all. *)
From Families Require Export Newton Members.

Definition excess (c : list Z) (n : Z) : Z := power_sum_at c n - hd 0 c.

Lemma kills_excess c : kills ([-1; 1] [*] characteristic c) (excess c).
Proof.
  apply (kills_linear _ 1 (- hd 0 c) (power_sum_at c) (fun _ => 1)); [| |unfold excess; lia];
    intros n Hn; rewrite act_mul; [|rewrite act_swap]; apply act_zero; [|easy].
  intros. apply kills_power_sum. lia.
Qed.

Theorem pseudoprimes factors point d places c n :
  n = product factors point -> Forall (Z.le 0) point ->
  (1 <? d) && (d <? product factors []) && divides d (product factors [])
  && divisible ([-1; 1] [*] characteristic c) (excess c) (Family 1 0 factors) (length point)
       factors places = true ->
  pseudoprime c n.
Proof.
  intros -> Hpoint [[K [q E]%divides_spec]%andb_prop D]%andb_prop. split.
  - apply andb_prop in D as [[S _]%andb_prop _]. premises.
    pose proof (product_positive point factors Hpoint S) as P.
    rewrite (product_grow point Hpoint _ S), E in *. set (g := grow _ _) in *.
    assert (1 < q) by nia. assert (0 < g) by nia. exists (g * q), d. nia.
  - apply (divisible_sound _ _ _ _ _ 0 point (kills_excess c) (Z.le_refl 0) Hpoint) in D.
    unfold member in D. now rewrite Z.mul_1_l in D.
Qed.
