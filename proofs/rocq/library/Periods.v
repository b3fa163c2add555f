(* The reason "period": if x^(a + T) = x^a modulo f and p^e, then u(a + T t) = u(a) modulo p^e. *)
From Families Require Export Remainders Orbits.

Definition periodic (f : poly) (u : Z -> Z) (exact : bool) (p : Z) (C : cell) : bool :=
  let m := p ^ Z.max 0 (digits exact (level C)) in
  let A := power f m X (first C) in
  (slope C =? 0) && agree f m (A [*] power f m X (step C)) A
  && fitsb exact p (act A u 0) (level C).

Lemma periodic_sound f u exact p C n : kills f u -> prime p -> proper C ->
  periodic f u exact p C = true -> among C n -> fits exact p (u n) (slope C * val p n + level C).
Proof.
  intros Hu Hp [Ha HT] [[->%Z.eqb_eq A%agree_spec]%andb_prop F%fitsb_spec]%andb_prop (t & Ht & ->).
  apply (fits_near p Hp exact _ _ _ (Z.max 0 (digits exact (level C))) F); [|lia..].
  rewrite <- (Z.add_0_l (first C + _)), <- act_pow_X by nia. apply (congruent_act f); [easy..|].
  rewrite <- (absorb _ _ _ _ t A Ht), !power_spec. apply alike_congruent.
  now rewrite pow_add, pow_mul by nia.
Qed.

Definition period : reason := Reason periodic periodic_sound.
