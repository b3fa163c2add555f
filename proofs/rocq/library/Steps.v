(* The step lemma: if y = z modulo p^s with s >= 1, then y^w = z^w + w z^(w-1) (y - z) modulo
   p^(2s - 1 + val p w). The reason built on it takes y = x^m, and a z for which the first term adds
   nothing to u(m w). *)
From Families Require Export Subsequences Orbits.

Lemma weaken f m k P Q : (m | k) -> congruent f k P Q -> congruent f m P Q.
Proof. intros [q ->] (A & B & H). exists (const q [*] A), B. rewrite H, const_mul. ring. Qed.

Definition tangent (y z : poly) (w : Z) : poly :=
  pow z w [+] const w [*] (pow z (w - 1) [*] (y [-] z)).

Lemma binomial f m y z w :
  congruent f m y z -> 0 < w -> congruent f (m * m) (pow y w) (tangent y z w).
Proof.
  intros (A & B & H) Hw. unfold tangent. set (d := y [-] z).
  assert (K : forall t, 0 <= t -> exists R,
    pow y (Z.succ t) == pow z (Z.succ t) [+] const (Z.succ t) [*] (pow z t [*] d)
      [+] d [*] d [*] R).
  { intros t Ht. count t Ht.
    - exists zero. change (Z.succ 0) with 1. change (const 1) with one. rewrite !pow_1, pow_0.
      unfold d. ring.
    - intros t Ht [R E]. exists (const (Z.succ t) [*] pow z t [+] y [*] R).
      rewrite (pow_succ y), E, !(pow_succ z), <- (Z.add_1_r (Z.succ t)), const_add by lia.
      change (const 1) with one. unfold d. ring. }
  destruct (K (w - 1)) as [R E]; [lia|]. replace (Z.succ (w - 1)) with w in E by lia.
  exists (A [*] A [*] R), (B [*] (d [+] const m [*] A) [*] R).
  rewrite E, const_mul. unfold d. rewrite H. ring.
Qed.

Lemma step_lemma f p s y z : prime p -> 0 < s -> congruent f (p ^ s) y z ->
  forall j, 0 <= j -> forall w, 0 < w -> (p ^ j | w) ->
  congruent f (p ^ (2 * s - 1 + j)) (pow y w) (tangent y z w).
Proof.
  intros Hp Hs H j Hj. pose proof (proj1 Hp). count j Hj.
  { intros w Hw _. apply (weaken _ _ (p ^ s * p ^ s)), binomial; try easy.
    rewrite <- Z.pow_add_r by lia. apply power_divide. lia. }
  intros j Hj IH w Hw [q E]. rewrite Z.pow_succ_r in E by easy. set (v := q * p ^ j).
  replace w with (v * p) in * by (unfold v; lia). assert (Hv : 0 < v) by nia.
  specialize (IH v Hv (Z.divide_factor_r _ _)). unfold tangent in IH.
  assert (N : congruent f (p ^ (s + j)) (pow y v) (pow z v)).
  { rewrite (weaken _ _ _ _ _ (power_divide p (s + j) (2 * s - 1 + j) ltac:(lia)) IH).
    destruct H as (A & B & H). unfold v at 2. set (R := pow z (v - 1)).
    exists (const q [*] R [*] A), (const q [*] const (p ^ j) [*] R [*] B).
    rewrite Z.pow_add_r, !const_mul, H by lia. ring. }
  rewrite pow_mul by lia. transitivity (tangent (pow y v) (pow z v) p).
  { apply (weaken _ _ (p ^ (s + j) * p ^ (s + j))), binomial; [|easy|lia].
    rewrite <- Z.pow_add_r by lia. apply power_divide. lia. }
  destruct IH as (A & B & IH). set (R := pow (pow z v) (p - 1)).
  exists (R [*] A), (const p [*] R [*] B). unfold tangent.
  replace (v * p - 1) with (v * (p - 1) + (v - 1)) by ring.
  rewrite IH, Z.add_succ_r, Z.pow_succ_r, (pow_add z), !(pow_mul z), !const_mul by nia. fold R.
  ring.
Qed.

(* The progression r + N t lies in the progression b + a t. *)
Definition in_class (r N b a : Z) : bool :=
  (0 <? a) && (b <=? r) && (0 <=? N) && divides a (r - b) && divides a N.

Lemma in_class_spec r N b a t : in_class r N b a = true -> 0 <= t ->
  exists i, 0 <= i /\ r + N * t = b + a * i.
Proof.
  intros [[K [i I]%divides_spec]%andb_prop [j ->]%divides_spec]%andb_prop Ht. premises.
  exists (i + j * t). nia.
Qed.

(* The terms z^(b + a t) add nothing to u, and H is a recurrence for them. *)
Section Reason.
  Variables (m s : Z) (z : poly) (b a : Z) (H : poly).

  Definition steps (f : poly) (u : Z -> Z) (exact : bool) (p : Z) (C : cell) : bool :=
    let Q := p ^ (2 * s - 1) in
    let y := power f Q X m in
    let r := first C / m in
    let N := step C / m in
    let A := times f Q (power f Q z (r - 1)) (y [-] z) in
    (slope C =? 1) && (0 <? s) && (digits exact (level C + val p m) <=? 2 * s - 1)
    && multiples C m && in_class r N b a
    && fitsb exact p (act A u 0) (level C + val p m)
    && agree f (p ^ s) y z && agree f Q (A [*] power f Q z N) A
    && along f H z b a && starts_with 0 H (fun t => act (power f 0 z (b + a * t)) u 0).

  Lemma steps_sound f u exact p C n : kills f u -> prime p -> proper C ->
    steps f u exact p C = true -> among C n -> fits exact p (u n) (slope C * val p n + level C).
  Proof.
    intros Hu Hp [Ha HT] K (t & Ht & E). unfold steps in K.
    set (Q := p ^ (2 * s - 1)) in *. set (r := first C / m) in *. set (N := step C / m) in *.
    set (A := times _ _ _ _) in *.
    apply andb_prop in K as [[[[[K F%fitsb_spec]%andb_prop Y%agree_spec]%andb_prop
      P%agree_spec]%andb_prop V]%andb_prop S].
    apply andb_prop in K as [[K R]%andb_prop B]. set (w := r + N * t).
    assert (Z0 : act (pow z w) u 0 = 0).
    { destruct (in_class_spec _ _ _ _ t B Ht) as (i & Hi & I). unfold w. rewrite I.
      apply Z.divide_0_l, (starts_with_spec 0 H (fun t => act (pow z (b + a * t)) u 0) _ S);
        [|now apply (along_powers f)|easy].
      intros. now apply (exact_act f), power_spec. }
    destruct (multiples_spec C m t (conj Ha HT) R Ht) as (Hm & Hr & HNt & HN & Hw & W).
    fold r N in Hr, HNt, HN, Hw, W. fold w in Hw, W. rewrite <- E in W. clear E B R S V.
    clearbody r N. premises.
    assert (Y' : congruent f (p ^ s) (pow X m) z).
    { rewrite <- Y. apply (weaken _ _ Q); [apply power_divide; lia|now rewrite power_spec]. }
    pose proof (val_nonneg p w) as Hv.
    pose proof (step_lemma f p s _ z Hp ltac:(easy) Y' _ Hv w Hw (val_divides p Hp w)) as L.
    apply (congruent_act _ _ _ _ u 0 Hu (Z.le_refl 0)) in L. unfold tangent in L.
    rewrite <- (pow_mul X m w ltac:(lia) ltac:(lia) u), act_pow_X, <- W in L by lia.
    rewrite act_add, Z0, (act_mul (const w)), act_const, !Z.add_0_l in L.
    replace (slope C * val p n + level C) with (val p w + (level C + val p m))
      by (replace (slope C) with 1; rewrite W, val_mul; easy || lia).
    refine (fits_near p Hp exact _ _ _ _ (fits_mul p Hp _ _ _ _ _ _) L _ _);
      [lia| |lia|destruct exact; cbn [digits] in *; lia].
    apply (fits_near p Hp exact _ _ _ (2 * s - 1) F); [|lia|easy].
    apply (congruent_act f); [easy..|]. rewrite <- (absorb _ _ _ _ t P Ht).
    unfold A. rewrite times_spec, !power_spec. apply alike_congruent.
    replace (w - 1) with (r - 1 + N * t) by (unfold w; ring).
    rewrite pow_add, pow_mul by lia. ring.
  Qed.

  Definition step_from : reason := Reason steps steps_sound.
End Reason.
