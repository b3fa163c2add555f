(* Fermat's little theorem, as a way to show a number composite without a factor. *)
Require Import Permutation.
From Families Require Export Remainders Valuations.

Fixpoint down_from (k : nat) : list Z :=
  match k with O => [] | S j => Z.of_nat k :: down_from j end.

Lemma in_down_from k x : In x (down_from k) <-> 0 < x <= Z.of_nat k.
Proof. induction k as [|k IH]; cbn [down_from In]; rewrite ?IH; lia. Qed.

Theorem fermat p b : prime p -> 0 < b < p -> (p | b ^ (p - 1) - 1).
Proof.
  intros Hp Hb. set (g := fun x => (b * x) mod p). set (all := fold_right Z.mul 1).
  assert (U : forall x, 0 < x < p -> ~ (p | x)) by (intros x Hx D%Z.divide_pos_le; lia).
  assert (G : forall x, exists q, g x = b * x - p * q) by (eexists; apply Z.mod_eq; lia).
  assert (K : forall k, Z.of_nat k < p -> let l := down_from k in NoDup (map g l) /\
    length (map g l) = length l /\ ~ (p | all l) /\ (p | b ^ Z.of_nat k * all l - all (map g l))).
  { induction k as [|k IH]; intros L.
    - repeat split; [constructor|apply U; cbn; lia|apply Z.divide_0_r].
    - destruct IH as (N & E & D & [r R]); [lia|]. cbn [down_from map length all fold_right].
      fold all. set (x := Z.of_nat (S k)) in *. destruct (G x) as [q Q]. repeat split.
      + constructor; [|easy]. intros (y & Y & I%in_down_from)%in_map_iff. destruct (G y) as [q' Q'].
        apply (U (x - y)); [lia|]. apply (euclid p b); [easy|exists (q - q'); lia|now apply U].
      + now rewrite E.
      + intros M. apply D, (euclid p x); [easy..|apply U; lia].
      + exists (b * x * r + q * all (map g (down_from k))). rewrite Q. unfold x at 1.
        rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia.
        transitivity (b * x * (r * p) + q * all (map g (down_from k)) * p); [rewrite <- R|]; ring. }
  destruct (K (Z.to_nat (p - 1))) as (N & E & D & [r R]); [lia|]. set (l := down_from _) in *.
  assert (P : Permutation (map g l) l).
  { apply NoDup_Permutation_bis; [easy|lia|]. intros y (x & <- & I%in_down_from)%in_map_iff.
    apply in_down_from. pose proof (Z.mod_pos_bound (b * x) p ltac:(lia)) as B. fold (g x) in B.
    enough (g x <> 0) by lia. intros M%Z.mod_divide; [|lia].
    apply (U x); [lia|]. apply (euclid p b); auto. }
  assert (A : forall l l', Permutation l l' -> all l = all l').
  { clear. induction 1; cbn [all fold_right]; fold all; congruence || ring. }
  rewrite (A _ _ P), Z2Nat.id in R by lia. apply (euclid p (all l)); [easy|exists r; lia|easy].
Qed.

Lemma composite_or_not n : 1 < n -> composite n \/ prime n.
Proof.
  intros Hn.
  enough (K : forall k, 0 <= k -> composite n \/ forall a b, 1 < a < k -> 1 < b -> n <> a * b).
  { destruct (K n) as [|N]; [lia|now left|right]. split; [easy|]. intros (a & b & C).
    apply (N a b); nia. }
  intros k Hk. count k Hk; [right; lia|]. intros k Hk [|N]; [now left|].
  destruct (Z.eq_dec n (k * (n / k))), (Z.lt_ge_cases 1 k), (Z.lt_ge_cases 1 (n / k));
    try (now left; exists k, (n / k)); right; intros a b Ha Hb E;
    (destruct (Z.eq_dec a k) as [->|]; [|apply (N a b); lia]);
    assert (n / k = b) by (rewrite E, Z.mul_comm; apply Z.div_mul; lia); subst b; lia.
Qed.

Theorem by_fermat b n :
  (0 <? b) && (b <? n) && negb (divides n (residue [- b; 1] n (Z.pow b) (n - 1) - 1)) = true ->
  composite n.
Proof.
  intros [K H]%andb_prop. premises. destruct (composite_or_not n) as [|P]; [lia|easy|].
  destruct (fermat n b P) as [r R]; [easy|].
  destruct (residue_spec [- b; 1] n (Z.pow b) (n - 1)) as [q Q]; [apply kills_exponential|lia|].
  rewrite (proj2 (divides_spec _ _)) in H; [easy|]. exists (q + r). lia.
Qed.
