(* Primes, by trial division, and the exponent of a prime in a number. *)
From Families Require Export Polynomials.

Definition is_prime (p : Z) : bool :=
  (1 <? p) && below (Z.sqrt p - 1) (fun i => negb (divides (i + 2) p)).

Definition prime (p : Z) : Prop := 1 < p /\ ~ composite p.

Lemma is_prime_spec p : is_prime p = true -> prime p.
Proof.
  unfold is_prime. intros [L%Z.ltb_lt B]%andb_prop. split; [easy|]. intros (a & b & Ha & Hb & E).
  assert (S : Z.min a b <= Z.sqrt p) by (apply Z.sqrt_le_square; nia).
  pose proof (below_spec _ _ (Z.min a b - 2) B ltac:(lia)) as K. cbv beta in K.
  rewrite (proj2 (divides_spec _ _)) in K; [easy|]. exists (Z.max a b). nia.
Qed.

Lemma euclid p a b : prime p -> (p | a * b) -> ~ (p | a) -> (p | b).
Proof.
  intros [L N] H K. apply (Z.gauss p a b H).
  destruct (Z.gcd_divide_l p a) as [q E]. pose proof (Z.gcd_nonneg p a).
  destruct (Z.eq_dec q 1) as [->|]; [destruct K; rewrite E, Z.mul_1_l; apply Z.gcd_divide_r|].
  destruct (Z.eq_dec (Z.gcd p a) 1); [easy|]. destruct N. exists q, (Z.gcd p a). nia.
Qed.

Fixpoint divisions (fuel : nat) (p x : Z) : Z :=
  match fuel with
  | O => 0
  | S k => if divides p x then Z.succ (divisions k p (x / p)) else 0
  end.

Definition val (p x : Z) : Z := divisions (Z.to_nat (Z.succ (Z.log2 (Z.abs x)))) p x.

Lemma val_nonneg p x : 0 <= val p x.
Proof.
  unfold val. generalize (Z.to_nat (Z.succ (Z.log2 (Z.abs x)))). intros k. revert x.
  induction k as [|k IH]; intros x; cbn [divisions]; [easy|].
  specialize (IH (x / p)). destruct (divides p x); lia.
Qed.

(* The exponent of p in x is e if exact, and is at least e otherwise. *)
Definition fits (exact : bool) (p x e : Z) : Prop :=
  if exact then x <> 0 /\ e = val p x else x = 0 \/ e <= val p x.

Definition fitsb (exact : bool) (p x e : Z) : bool :=
  if x =? 0 then negb exact else if exact then e =? val p x else e <=? val p x.

Lemma fitsb_spec exact p x e : fitsb exact p x e = true <-> fits exact p x e.
Proof. unfold fitsb, fits. destruct (Z.eqb_spec x 0), exact; lia. Qed.

Section Prime.
  Variable p : Z.
  Hypothesis Hp : prime p.

  Lemma power_positive e : 0 <= e -> 0 < p ^ e.
  Proof. destruct Hp. apply Z.pow_pos_nonneg. lia. Qed.

  Lemma power_divide d e : 0 <= d <= e -> (p ^ d | p ^ e).
  Proof. exists (p ^ (e - d)). rewrite <- Z.pow_add_r by lia. f_equal. lia. Qed.

  Lemma val_spec x : x <> 0 -> exists y, x = y * p ^ val p x /\ ~ (p | y).
  Proof.
    intros Hx. destruct Hp as [L _]. unfold val.
    destruct (Z.log2_spec (Z.abs x)) as [_ B]; [lia|]. pose proof (Z.log2_nonneg (Z.abs x)) as N.
    rewrite <- (Z2Nat.id (Z.succ _)) in B by lia. clear N. revert B.
    generalize (Z.to_nat (Z.succ (Z.log2 (Z.abs x)))). intros k. revert x Hx.
    induction k as [|k IH]; intros x Hx B; [lia|]. cbn [divisions].
    rewrite Nat2Z.inj_succ, Z.pow_succ_r in B by lia. destruct (divides p x) eqn:D.
    - apply divides_spec in D as [q ->]. rewrite Z.div_mul by lia.
      destruct (IH q) as (y & E & N); [lia|nia|]. exists y. split; [|easy].
      rewrite Z.pow_succ_r; [rewrite E at 1; ring|].
      apply Z.nlt_ge. intros K. rewrite Z.pow_neg_r in E; lia.
    - exists x. rewrite <- divides_spec, D. split; [ring|easy].
  Qed.

  Lemma val_divide x e : 0 <= e -> (p ^ e | x) <-> fits false p x e.
  Proof.
    intros He. cbn [fits]. destruct (Z.eq_dec x 0) as [->|Hx]; [intuition apply Z.divide_0_r|].
    destruct (val_spec x Hx) as (y & E & N). pose proof (val_nonneg p x) as V. split.
    - intros D. right. apply Z.nlt_ge. intros K. apply N.
      apply (Z.mul_divide_cancel_r _ _ (p ^ val p x)); [pose proof (power_positive _ V); lia|].
      rewrite <- E, <- Z.pow_succ_r by easy. apply (Z.divide_trans _ (p ^ e)); [|easy].
      apply power_divide. lia.
    - intros [|K]; [easy|]. rewrite E. now apply Z.divide_mul_r, power_divide.
  Qed.

  Lemma val_divides x : (p ^ val p x | x).
  Proof. apply val_divide; [apply val_nonneg|now right]. Qed.

  Lemma val_unique y e : 0 <= e -> ~ (p | y) -> val p (y * p ^ e) = e.
  Proof.
    intros He N. pose proof (power_positive e He).
    assert (y <> 0) by (intros ->; apply N, Z.divide_0_r).
    pose proof (proj1 (val_divide (y * p ^ e) e He) (Z.divide_factor_r _ _)) as [|L]; [nia|].
    apply Z.le_antisymm; [|easy]. apply Z.nlt_ge. intros K.
    apply N, (Z.mul_divide_cancel_r _ _ (p ^ e)); [lia|].
    rewrite <- Z.pow_succ_r by easy. apply val_divide; [|right]; lia.
  Qed.

  Lemma val_mul x y : x <> 0 -> y <> 0 -> val p (x * y) = val p x + val p y.
  Proof.
    intros (a & Ea & Na)%val_spec (b & Eb & Nb)%val_spec.
    pose proof (val_nonneg p x). pose proof (val_nonneg p y).
    rewrite <- (val_unique (a * b) (val p x + val p y)); [|lia|eauto using euclid].
    f_equal. rewrite Z.pow_add_r by easy. rewrite Ea, Eb at 1. ring.
  Qed.

  Lemma val_pow x t : 0 < x -> 0 <= t -> val p (x ^ t) = val p x * t.
  Proof.
    intros Hx Ht. count t Ht.
    - rewrite Z.mul_0_r. apply (val_unique 1 0); [easy|]. destruct Hp.
      intros D%Z.divide_pos_le; lia.
    - intros t Ht IH. rewrite Z.pow_succ_r, val_mul, IH; try apply Z.pow_nonzero; lia.
  Qed.

  Lemma fits_mul exact w x e : w <> 0 -> fits exact p x e -> fits exact p (w * x) (val p w + e).
  Proof.
    intros Hw. unfold fits. destruct (Z.eq_dec x 0); [destruct exact; lia|].
    rewrite val_mul by easy. destruct exact; lia.
  Qed.

  (* How many digits in base p show that an exponent is e. *)
  Definition digits (exact : bool) (e : Z) : Z := if exact then e + 1 else e.

  Lemma fits_near exact x y e d :
    fits exact p x e -> (p ^ d | y - x) -> 0 <= d -> digits exact e <= d -> fits exact p y e.
  Proof.
    intros F D Hd L.
    assert (E : forall k, 0 <= k <= d -> fits false p y k <-> fits false p x k).
    { intros k Hk. rewrite <- !val_divide by easy.
      destruct (Z.divide_trans _ _ _ (power_divide k d Hk) D) as [q Q].
      split; intros [r R]; [exists (r - q)|exists (r + q)]; lia. }
    pose proof (E e). pose proof (E (e + 1)). pose proof (val_nonneg p x).
    pose proof (val_nonneg p y). clear E D. destruct exact; cbn [fits digits] in *; lia.
  Qed.
End Prime.
