(* Families of products of powers, and what the orbits of primes say about their members. *)
From Families Require Export Orbits.

(* radix ^ (constant + slopes . point), where the point has each variable less its least value. *)
Record factor := Power { radix : Z; constant : Z; slopes : list Z }.

Definition raised (F : factor) (point : list Z) : Z :=
  radix F ^ (constant F + dot (slopes F) point).

Fixpoint product (factors : list factor) (point : list Z) : Z :=
  match factors with [] => 1 | F :: others => raised F point * product others point end.

Definition sensible (F : factor) : bool :=
  (0 <? radix F) && (0 <=? constant F) && forallb (Z.leb 0) (slopes F).

Definition ratio (factors : list factor) : Z :=
  fold_right (fun F g => radix F ^ hd 0 (slopes F) * g) 1 factors.

Definition later (F : factor) : factor := Power (radix F) (constant F) (tl (slopes F)).

(* What a step of each variable multiplies the product by. *)
Fixpoint ratios (variables : nat) (factors : list factor) : list Z :=
  match variables with
  | O => []
  | S k => ratio factors :: ratios k (map later factors)
  end.

Lemma dot_nonneg point : Forall (Z.le 0) point ->
  forall c, forallb (Z.leb 0) c = true -> 0 <= dot c point.
Proof.
  induction 1 as [|t point Ht _ IH]; intros [|a c]; try easy.
  cbn [dot forallb]. intros [A%Z.leb_le B%IH]%andb_prop. nia.
Qed.

Lemma product_positive point factors : Forall (Z.le 0) point -> forallb sensible factors = true ->
  0 < product factors point.
Proof.
  intros Hpoint. induction factors as [|F others IH]; [easy|]. cbn [forallb product].
  intros [[S D%(dot_nonneg point Hpoint)]%andb_prop P%IH]%andb_prop. premises.
  apply Z.mul_pos_pos; [apply Z.pow_pos_nonneg; lia|easy].
Qed.

Lemma product_step t point factors : 0 <= t -> Forall (Z.le 0) point ->
  forallb sensible factors = true -> forallb sensible (map later factors) = true /\
  product factors (t :: point) = ratio factors ^ t * product (map later factors) point /\
  product (map later factors) [] = product factors [].
Proof.
  intros Ht Hpoint. induction factors as [|[b c s] others IH]; cbn [forallb map product].
  - cbn [ratio fold_right]. now rewrite Z.pow_1_l.
  - intros [S (-> & -> & ->)%IH]%andb_prop.
    change (ratio (_ :: _)) with (b ^ hd 0 s * ratio others).
    unfold sensible, raised in *. cbn [later radix constant slopes] in *.
    rewrite Z.pow_mul_l. destruct s as [|a s]; cbn [hd tl dot forallb] in *.
    + rewrite S, Z.pow_0_r, Z.pow_1_l by easy. repeat split. ring.
    + apply andb_prop in S as [B [A S]%andb_prop]. rewrite B, S. premises.
      apply (dot_nonneg point Hpoint) in S. repeat split; [|now destruct s].
      rewrite !Z.pow_add_r, Z.pow_mul_r by nia. ring.
Qed.

Lemma product_grow point :
  Forall (Z.le 0) point -> forall factors, forallb sensible factors = true ->
  product factors point = grow (ratios (length point) factors) point * product factors [].
Proof.
  induction 1 as [|t point Ht Hpoint IH]; intros factors S; cbn [length ratios grow]; [ring|].
  destruct (product_step t point factors Ht Hpoint S) as (L & -> & <-). rewrite (IH _ L). ring.
Qed.

(* The numbers (offset + stride * t) * product factors point, for t >= 0 and point >= 0. *)
Record family := Family { offset : Z; stride : Z; factors : list factor }.

Definition member (A : family) (t : Z) (point : list Z) : Z :=
  (offset A + stride A * t) * product (factors A) point.

Definition along_family (f : poly) (u : Z -> Z) (exact : bool) (A : family) (variables : nat)
    (d e : Z) (rises : list Z) (P : place) : bool :=
  let n := product (factors A) [] in
  forallb sensible (factors A)
  && orbit f u exact P (Cell (offset A * n) (stride A * n) d e)
    (ratios variables (factors A)) rises.

Lemma along_family_spec f u exact A d e rises P t point : kills f u -> 0 <= t ->
  Forall (Z.le 0) point -> along_family f u exact A (length point) d e rises P = true ->
  let n := member A t point in
  prime (base P) /\ fits exact (base P) (u n) (d * val (base P) n + (e + dot rises point)).
Proof.
  intros Hu Ht Hpoint [S O]%andb_prop. unfold member.
  rewrite (product_grow point Hpoint _ S), Z.mul_shuffle3.
  apply (orbit_sound _ _ _ _ _ _ _ _ _ Hu O); [|easy]. exists t. cbn [first step]. lia.
Qed.

Section Modulus.
  Variable primes : list Z.
  Hypothesis Hprimes : forall p, In p primes -> prime p.

  (* M divides each number that has as many of each of the primes. *)
  Definition smooth (M : Z) : Prop :=
    0 < M /\ forall x, (forall p, In p primes -> fits false p x (val p M)) -> (M | x).

  Lemma smooth_1 : smooth 1.
  Proof. split; [easy|]. intros. apply Z.divide_1_l. Qed.

  Lemma smooth_mul M N : smooth M -> smooth N -> smooth (M * N).
  Proof.
    intros [HM DM] [HN DN]. split; [nia|]. intros x H.
    assert (K : forall p, In p primes -> x = 0 \/ val p M + val p N <= val p x).
    { intros p I. rewrite <- val_mul by (auto; lia). now apply H. }
    destruct (DM x) as [y ->]; [intros p I%K; pose proof (val_nonneg p N); cbn [fits]; lia|].
    rewrite (Z.mul_comm y). apply Z.mul_divide_mono_l, DN. intros p I. specialize (K p I).
    destruct (Z.eq_dec y 0); [now left|right]. rewrite val_mul in K by (auto; lia). lia.
  Qed.

  Lemma smooth_pow M t : smooth M -> 0 <= t -> smooth (M ^ t).
  Proof.
    intros H Ht. count t Ht; [apply smooth_1|]. intros. rewrite Z.pow_succ_r by easy.
    now apply smooth_mul.
  Qed.

  Definition is_smooth (M : Z) : bool := M =? fold_right (fun p N => p ^ val p M * N) 1 primes.

  Lemma is_smooth_spec M : is_smooth M = true -> smooth M.
  Proof.
    intros ->%Z.eqb_eq. generalize (incl_refl primes). generalize primes at 1 3.
    intros l. induction l as [|p l IH]; intros I; [apply smooth_1|].
    apply incl_cons_inv in I as [I J].
    apply smooth_mul; [|now apply IH]. apply smooth_pow; [|apply val_nonneg].
    pose proof (Hprimes p I) as Hp. split; [destruct Hp; lia|]. intros x H.
    rewrite <- (Z.pow_1_r p). apply val_divide; [easy..|]. specialize (H p I).
    pose proof (proj1 (val_divide p Hp p 1 ltac:(lia))) as L. rewrite Z.pow_1_r in L.
    specialize (L (Z.divide_refl p)). destruct Hp. cbn [fits] in *. lia.
  Qed.

  Lemma smooth_grow M point : smooth M -> Forall (Z.le 0) point ->
    forall gs, forallb is_smooth gs = true -> smooth (grow gs point * M) /\
    forall p, prime p -> val p (grow gs point * M) = val p M + dot (map (val p) gs) point.
  Proof.
    intros HM. induction 1 as [|t point Ht _ IH]; intros [|g gs]; cbn [grow map dot forallb];
      try (rewrite Z.mul_1_l; split; [easy|lia]).
    intros [G%is_smooth_spec [S V]%IH]%andb_prop. rewrite <- Z.mul_assoc.
    pose proof (smooth_pow g t G Ht) as T. split; [now apply smooth_mul|]. intros p Hp.
    destruct G, S, T. rewrite val_mul, val_pow, V by (easy || lia). ring.
  Qed.
End Modulus.

Definition divisible (f : poly) (u : Z -> Z) (A : family) (variables : nat) (modulus : list factor)
    (places : list place) : bool :=
  let M := product modulus [] in
  let gs := ratios variables modulus in
  forallb sensible modulus && forallb (is_smooth (map base places)) (M :: gs)
  && forallb (fun P =>
    along_family f u false A variables 0 (val (base P) M) (map (val (base P)) gs) P) places.

Theorem divisible_sound f u A modulus places t point : kills f u -> 0 <= t ->
  Forall (Z.le 0) point -> divisible f u A (length point) modulus places = true ->
  (product modulus point | u (member A t point)).
Proof.
  intros Hu Ht Hpoint [[S [HM G]%andb_prop]%andb_prop O]%andb_prop. rewrite forallb_forall in O.
  pose proof (fun P I => along_family_spec _ _ _ _ _ _ _ _ t point Hu Ht Hpoint (O P I)) as K.
  assert (Hprimes : forall p, In p (map base places) -> prime p).
  { intros p (P & <- & I)%in_map_iff. now apply K. }
  rewrite (product_grow point Hpoint _ S).
  destruct (smooth_grow _ Hprimes _ point (is_smooth_spec _ Hprimes _ HM) Hpoint _ G) as [[_ D] V].
  apply D. intros p (P & <- & I%K)%in_map_iff. rewrite V; apply I.
Qed.

(* Shows that a number, as it was typed, is a member or a product. *)
Ltac same_powers :=
  unfold member; cbn [product offset stride factors];
  repeat match goal with |- context [raised (Power ?b ?c ?s) ?point] =>
    match goal with |- context [b ^ ?e] =>
      replace (b ^ e) with (raised (Power b c s) point)
        by (unfold raised; cbn [dot radix constant slopes]; f_equal; lia)
    end
  end;
  repeat match goal with |- context [raised (Power ?b 1 []) ?point] =>
    replace (raised (Power b 1 []) point) with b by (symmetry; apply Z.pow_1_r)
  end;
  ring.

Ltac in_range := repeat (apply Forall_cons || apply Forall_nil); lia.
