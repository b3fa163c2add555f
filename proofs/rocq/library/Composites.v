(* Whether one number is composite, by a factor or by trial division. *)
From Families Require Export Valuations.

Lemma by_factor d n : (1 <? d) && (d <? n) && divides d n = true -> composite n.
Proof. intros [K [q ->]%divides_spec]%andb_prop. premises. exists q, d. nia. Qed.

Lemma not_composite n : (n =? 1) || is_prime n = true -> ~ composite n.
Proof. intros [->%Z.eqb_eq|[_ N]%is_prime_spec]%orb_prop; [|easy]. intros (a & b & C). nia. Qed.
