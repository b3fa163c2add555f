(* Rule "orbit". Each step of a variable multiplies n by a constant, and adds a constant to the
   exponent e of a prime p that is asked of u(n). If finitely many cells of pairs (n, e) hold the
   first pair, are closed under the steps and each have a reason, then
   u(n) is as asked for all n. *)
From Families Require Export Valuations.

(* The n = first + step * t with t >= 0, and the exponent slope * val p n + level. *)
Record cell := Cell { first : Z; step : Z; slope : Z; level : Z }.

Definition among (C : cell) (n : Z) : Prop := exists t, 0 <= t /\ n = first C + step C * t.
Definition proper (C : cell) : Prop := 0 < first C /\ 0 <= step C.

(* The numbers of the cell are m times those of another progression. *)
Definition multiples (C : cell) (m : Z) : bool :=
  (0 <? m) && divides m (first C) && divides m (step C).

Lemma multiples_spec C m t : proper C -> multiples C m = true -> 0 <= t ->
  let w := first C / m + step C / m * t in
  0 < m /\ 0 < first C / m /\ 0 <= step C / m * t /\ 0 <= step C / m /\ 0 < w /\
  first C + step C * t = m * w.
Proof.
  unfold proper.
  intros H [[Hm%Z.ltb_lt [r R]%divides_spec]%andb_prop [N E]%divides_spec]%andb_prop Ht.
  rewrite R, E, !Z.div_mul in * by lia. assert (0 < r /\ 0 <= N) by nia. nia.
Qed.

(* A reason is a test of cells, with the proof that u(n) has the exponent of a cell that passes. *)
Record reason := Reason {
  passes : poly -> (Z -> Z) -> bool -> Z -> cell -> bool;
  sound : forall f u exact p C n, kills f u -> prime p -> proper C -> passes f u exact p C = true ->
    among C n -> fits exact p (u n) (slope C * val p n + level C)
}.

(* The cells of a prime. The first cell is cut into `singles` numbers and `classes` progressions. *)
Record place := Place { base : Z; singles : Z; classes : Z; cells : list (cell * reason) }.

Fixpoint grow (ratios point : list Z) : Z :=
  match ratios, point with
  | g :: ratios', t :: point' => g ^ t * grow ratios' point'
  | _, _ => 1
  end.

Section Orbit.
  Variables (f : poly) (u : Z -> Z) (exact : bool) (P : place).
  Let p := base P.

  Definition meets (e e' : Z) : bool := if exact then e =? e' else e <=? e'.

  Definition inside (C : cell) (n e : Z) : Prop :=
    proper C /\ among C n /\ meets e (slope C * val p n + level C) = true.

  Definition within (C D : cell) : bool :=
    if divides (step D) (first C - first D) then
      let v := val p (Z.gcd (first C) (step C)) in
      (0 <? first D) && (first D <=? first C) && (0 <=? step D) && divides (step D) (step C)
      && meets (slope C * v + level C) (slope D * v + level D)
      && (meets (slope C) (slope D) || fitsb false p (step C) (val p (first C) + 1))
    else false.

  Lemma within_spec C D n e : prime p -> within C D = true -> inside C n e -> inside D n e.
  Proof.
    unfold within. destruct (divides _ _) eqn:A; [|easy]. apply divides_spec in A as [a A].
    set (g := Z.gcd _ _). intros Hp [[[W [b B]%divides_spec]%andb_prop M]%andb_prop S]%andb_prop.
    intros ([Hf Hs] & (t & Ht & E) & K). premises. split; [easy|]. split.
    { destruct (Z.eq_dec (step D) 0); [exists 0|exists (a + b * t)]; nia. }
    assert (G : g <> 0) by (intros G%Z.gcd_eq_0_l; lia).
    assert (V : forall x, 0 < x -> (g | x) -> val p g <= val p x).
    { intros x Hx [q ->]. rewrite val_mul by (easy || lia). pose proof (val_nonneg p q). lia. }
    assert (Vn : val p g <= val p n).
    { apply V; [nia|]. rewrite E.
      apply Z.divide_add_r; [apply Z.gcd_divide_l|apply Z.divide_mul_l, Z.gcd_divide_r]. }
    apply orb_prop in S as [S|S%fitsb_spec].
    - clear - S M K Vn. unfold meets in *. destruct exact; premises; nia.
    - pose proof (val_nonneg p (first C)). apply val_divide in S; [|easy|lia].
      assert (F : fits true p n (val p (first C))).
      { apply (fits_near p Hp true (first C) n _ (val p (first C) + 1)); cbn; try lia.
        rewrite E, Z.add_simpl_l. now apply Z.divide_mul_l. }
      assert (L : fits false p g (val p (first C))).
      { apply val_divide, Z.gcd_greatest; try easy; [now apply val_divides|].
        refine (Z.divide_trans _ _ _ (power_divide p _ _ _) S). lia. }
      replace (val p n) with (val p g) in * by (cbn [fits] in *; lia).
      clear - M K. unfold meets in *. destruct exact; lia.
  Qed.

  Definition covered (C : cell) : bool := existsb (fun D => within C (fst D)) (cells P).
  Definition reached (n e : Z) : Prop := exists D, In D (cells P) /\ inside (fst D) n e.

  Lemma covered_spec C n e : prime p -> covered C = true -> inside C n e -> reached n e.
  Proof.
    intros Hp (D & I & W)%existsb_exists K. exists D. split; [easy|]. now apply (within_spec C).
  Qed.

  Definition begins (C : cell) : bool :=
    (0 <? first C) && (0 <=? step C) && (0 <=? singles P) && (0 <? classes P)
    && below (singles P + classes P) (fun i =>
      let stride := if i <? singles P then 0 else step C * classes P in
      covered (Cell (first C + step C * i) stride (slope C) (level C))).

  Lemma begins_spec C n : prime p -> begins C = true -> among C n ->
    reached n (slope C * val p n + level C).
  Proof.
    intros Hp [W B]%andb_prop (t & Ht & E). premises.
    assert (M : forall e, meets e e = true) by (unfold meets; destruct exact; lia).
    pose proof (Z.div_mod (t - singles P) (classes P) ltac:(lia)) as Q.
    pose proof (Z.mod_pos_bound (t - singles P) (classes P) ltac:(lia)) as R.
    destruct (Z.ltb_spec t (singles P)) as [L|L].
    - apply (covered_spec _ _ _ Hp (below_spec _ _ t B ltac:(lia))).
      rewrite (proj2 (Z.ltb_lt _ _) L). repeat split; cbn [first step]; [nia|easy| |apply M].
      exists 0. cbn [first step]. lia.
    - set (i := singles P + (t - singles P) mod classes P).
      apply (covered_spec _ _ _ Hp (below_spec _ _ i B ltac:(lia))).
      rewrite (proj2 (Z.ltb_ge _ _)) by lia.
      repeat split; cbn [first step]; [nia|nia| |apply M].
      exists ((t - singles P) / classes P). cbn [first step]. split; [apply Z.div_pos; lia|nia].
  Qed.

  (* The step that multiplies n by g and adds rise to e - d * val p n leads from cells to cells. *)
  Definition closed (d g rise : Z) : bool :=
    (0 <? g) && forallb (fun '(Cell a T s l, _) =>
      covered (Cell (a * g) (T * g) s (l + rise + (d - s) * val p g))) (cells P).

  Lemma closed_spec d g rise n e : prime p -> closed d g rise = true ->
    reached n (d * val p n + e) -> reached (g * n) (d * val p (g * n) + (e + rise)).
  Proof.
    intros Hp [Hg%Z.ltb_lt K]%andb_prop ([[a T s l] r] & I & [Ha HT] & (t & Ht & E) & M).
    rewrite forallb_forall in K. apply (covered_spec _ _ _ Hp (K _ I)). clear K I.
    unfold inside, proper, among. cbn [fst first step slope level] in *.
    split; [nia|]. split; [exists t; lia|]. rewrite val_mul by (easy || nia).
    unfold meets in *. destruct exact; lia.
  Qed.

  Fixpoint all_closed (d : Z) (ratios rises : list Z) : bool :=
    match ratios, rises with
    | g :: ratios', rise :: rises' => closed d g rise && all_closed d ratios' rises'
    | [], [] => true
    | _, _ => false
    end.

  Lemma all_closed_spec d n e point : prime p -> reached n (d * val p n + e) ->
    Forall (Z.le 0) point -> forall ratios rises, all_closed d ratios rises = true ->
    let m := grow ratios point * n in reached m (d * val p m + (e + dot rises point)).
  Proof.
    intros Hp R. induction 1 as [|t point Ht _ IH]; intros [|g ratios] [|rise rises]; try easy;
      cbn [grow dot all_closed]; rewrite ?Z.mul_1_l, ?Z.add_0_r; try easy.
    intros [K A%IH]%andb_prop. count t Ht.
    - now rewrite Z.pow_0_r, Z.mul_1_l, Z.mul_0_r.
    - intros t Ht S%(closed_spec d g rise _ _ Hp K). rewrite Z.pow_succ_r by easy.
      rewrite !Z.mul_assoc in S. refine (eq_ind _ (reached _) S _ _). ring.
  Qed.

  Definition orbit (C : cell) (ratios rises : list Z) : bool :=
    is_prime p && begins C && all_closed (slope C) ratios rises
    && forallb (fun D => passes (snd D) f u exact p (fst D)) (cells P).

  Theorem orbit_sound C ratios rises n point : kills f u -> orbit C ratios rises = true ->
    among C n -> Forall (Z.le 0) point -> let m := grow ratios point * n in
    prime p /\ fits exact p (u m) (slope C * val p m + (level C + dot rises point)).
  Proof.
    intros Hu [[[Hp%is_prime_spec B]%andb_prop A]%andb_prop R]%andb_prop Hn Hpoint m.
    destruct (all_closed_spec _ _ _ _ Hp (begins_spec C n Hp B Hn) Hpoint _ _ A)
      as (D & I & HD & Hm & M).
    rewrite forallb_forall in R. pose proof (sound _ _ _ _ _ _ _ Hu Hp HD (R D I) Hm) as F.
    split; [easy|]. fold m in M, F. clear - M F. unfold meets, fits in *. destruct exact; lia.
  Qed.
End Orbit.
