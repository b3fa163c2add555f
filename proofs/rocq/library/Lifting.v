(* Rule "lifting": if two polynomials are congruent modulo p^r, with r >= 1, then their power sums
   of index n are congruent modulo p^(r + val p n). One is turned into the other by factors
   1 - b x^d with p^r | b, each of which adds d b^(n/d) to the power sums whose index d divides. *)
From Families Require Export Newton Subsequences Orbits.

Lemma act_sparse v A : forall i, (forall j, 0 <= j -> series A (- j) = 0 \/ v (i + j) = 0) ->
  act A v i = 0.
Proof.
  induction A as [|a A IH]; intros i H; [easy|]. cbn [act]. rewrite IH.
  - specialize (H 0). rewrite series_cons, Z.add_0_r in H. cbn in H. lia.
  - intros j Hj. specialize (H (1 + j)). rewrite series_cons, Z.add_assoc in H.
    replace (- (1 + j) + 1) with (- j) in H by ring. destruct (Z.eqb_spec (- (1 + j)) 0); lia.
Qed.

Lemma newton_unique A S B T n : newton (1 :: A) S -> newton B T ->
  (forall i, - n <= i -> series (1 :: A) i = series B i) -> forall i, - n <= i -> S i = T i.
Proof.
  intros [S0 HS] [T0 HT] E.
  enough (K : forall m, 0 <= m -> forall i, - n <= i -> - m <= i -> S i = T i).
  { intros i Hi. apply (K (Z.abs i)); lia. }
  intros m Hm. count m Hm; [intros; now rewrite S0, T0|]. intros m Hm IH i Hn Hi.
  assert (D : act ((1 :: A) [-] B) T i = 0).
  { apply act_sparse. intros j Hj. destruct (Z.le_gt_cases j n); [left|right; apply T0; lia].
    unfold series in *. rewrite act_sub, E; lia. }
  rewrite act_sub, HT, <- E, <- HS in D by easy. cbn [act] in D.
  rewrite (act_ext A S T) in D by (intros; apply IH; lia). lia.
Qed.

Definition geometric (b d i : Z) : Z :=
  if (i <? 0) && (i mod d =? 0) then d * b ^ (- (i / d)) else 0.

Lemma geometric_step b d i : 0 < d ->
  geometric b d i = b * geometric b d (i + d) + b * d * unit_series (i + d).
Proof.
  intros Hd. unfold geometric, unit_series. pose proof (Z.mod_add i 1 d) as M.
  pose proof (Z.div_add i 1 d) as Q. rewrite Z.mul_1_l in M, Q. rewrite M, Q by lia. clear M Q.
  pose proof (Z.div_mod i d ltac:(lia)) as E.
  destruct (Z.eqb_spec (i + d) 0) as [K|K].
  - replace i with (-1 * d) by lia. rewrite Z.mod_mul, Z.div_mul by lia.
    destruct (Z.ltb_spec (-1 * d) 0), (Z.ltb_spec (-1 * d + d) 0); try lia.
    change (d * b ^ 1 = b * 0 + b * d * 1). ring.
  - destruct (Z.eqb_spec (i mod d) 0) as [R|]; [rewrite R in E|rewrite !andb_false_r; ring].
    revert E. generalize (i / d). intros q E.
    destruct (Z.ltb_spec i 0), (Z.ltb_spec (i + d) 0); cbn [andb]; try lia.
    + replace (- q) with (Z.succ (- (q + 1))) by ring. rewrite Z.pow_succ_r by nia. ring.
    + assert (q < 0) by nia. nia.
Qed.

Lemma newton_factor B T b d : 0 < d -> newton B T -> exists C,
  newton C (fun i => 1 * T i + 1 * geometric b d i) /\
  forall i, series C i = series B i - b * series B (i + d).
Proof.
  intros Hd [T0 HT]. exists (B [-] scale b (pow X d [*] B)). set (C := sub _ _).
  assert (E : forall v i, act C v i = act B v i - b * act B v (i + d)).
  { intros. unfold C. now rewrite act_sub, act_scale, act_mul, act_pow_X by lia. }
  split; [split|apply E]; intros i.
  - intros Hi. unfold geometric. rewrite T0, (proj2 (Z.ltb_ge i 0)); easy.
  - unfold series. rewrite !E, !act_linear, !HT.
    rewrite (act_shift B (geometric b d)
      (fun j => b * geometric b d j + b * d * unit_series j) i (i + d)).
    + rewrite act_linear. unfold series. ring.
    + intros j _. now rewrite Z.add_shuffle0, geometric_step.
Qed.

Lemma geometric_divide p r b d n : prime p -> 0 < r -> 0 < d -> 0 < n -> (p ^ r | b) ->
  (p ^ (r + val p n) | geometric b d (- n)).
Proof.
  intros Hp Hr Hd Hn [c ->]. unfold geometric.
  destruct (_ && _) eqn:K; [premises|apply Z.divide_0_r].
  pose proof (Z.div_mod (- n) d ltac:(lia)) as E. set (t := - (- n / d)).
  assert (N : n = d * t) by lia. clearbody t. clear E. assert (Ht : 0 < t) by nia.
  assert (L : val p t < t).
  { pose proof (Z.divide_pos_le _ _ Ht (val_divides p Hp t)).
    pose proof (Z.pow_gt_lin_r p (val p t) (proj1 Hp) (val_nonneg p t)). lia. }
  pose proof (val_nonneg p d). pose proof (val_nonneg p t).
  rewrite N, val_mul, Z.pow_mul_l, <- Z.pow_mul_r, Z.add_shuffle3, Z.pow_add_r by (easy || lia).
  apply (Z.divide_trans _ (d * p ^ (r + val p t))).
  - now apply Z.mul_divide_mono_r, val_divides.
  - apply Z.mul_divide_mono_l, Z.divide_mul_r, power_divide. nia.
Qed.

Theorem lifting p r F G n : prime p -> 0 < r -> 0 < n -> Forall (Z.divide (p ^ r)) (G [-] F) ->
  (p ^ (r + val p n) | power_sum_at F n - power_sum_at G n).
Proof.
  intros Hp Hr Hn C. set (A := 1 :: neg F).
  assert (K : forall d, 0 <= d -> exists B T, newton B T /\
    (forall i, - d <= i -> series A i = series B i) /\
    (forall i, (p ^ r | series A i - series B i)) /\ (p ^ (r + val p n) | T (- n) - sums G (- n))).
  { intros d Hd. count d Hd.
    - exists (1 :: neg G), (sums G). split; [apply newton_sums|]. unfold A. repeat split.
      + intros i Hi. rewrite !series_cons, !series_positive by lia. easy.
      + intros i. rewrite !series_cons. destruct (i =? 0); [apply Z.divide_0_r|].
        replace (_ - _) with (series (G [-] F) (i + 1))
          by (unfold series, neg; rewrite act_sub, !act_scale; ring).
        generalize (i + 1). induction C as [|a R Ha _ IH]; intros j; [apply Z.divide_0_r|].
        rewrite series_cons. now destruct (j =? 0).
      + rewrite Z.sub_diag. apply Z.divide_0_r.
    - intros d Hd (B & T & N & E & D & L). set (b := series B (- Z.succ d) - series A (- Z.succ d)).
      assert (Hb : (p ^ r | b)) by (destruct (D (- Z.succ d)) as [q Q]; exists (- q); lia).
      destruct (newton_factor B T b (Z.succ d) ltac:(lia) N) as (B' & N' & E').
      eexists _, _. split; [exact N'|]. repeat split; intros; rewrite ?E'.
      + destruct (Z.eq_dec i (- Z.succ d)) as [->|].
        * rewrite Z.add_opp_diag_l, <- (E 0) by lia. unfold A at 2. rewrite series_cons.
          cbn [Z.eqb]. lia.
        * rewrite (series_positive B (i + _)), E; lia.
      + rewrite Z.sub_sub_distr. now apply Z.divide_add_r, Z.divide_mul_l.
      + rewrite !Z.mul_1_l, Z.add_sub_swap. apply Z.divide_add_r, geometric_divide; easy || lia. }
  destruct (K n) as (B & T & N & E & _ & L); [lia|].
  rewrite <- (newton_unique _ _ _ _ n (newton_sums F) N E) in L by easy.
  unfold sums in L. now rewrite Z.opp_involutive, (proj2 (Z.ltb_lt _ _)) in L by lia.
Qed.

(* The reason: u(m w) is the difference of the power sums of F and G at w, plus a periodic sequence
   that is listed in the table and is zero on the cell. H is a recurrence of all four. *)
Section Reason.
  Variables (m r : Z) (F G table H : list Z).

  Definition listed (w : Z) : Z := nth (Z.to_nat (w mod size table)) table 0.

  Definition gap (u : Z -> Z) (t : Z) : Z :=
    u (m + m * t) - power_sum_at F (1 + 1 * t) + power_sum_at G (1 + 1 * t) - listed (1 + t).

  Definition lifts (f : poly) (u : Z -> Z) (exact : bool) (p : Z) (C : cell) : bool :=
    negb exact && (slope C =? 1) && (0 <? r) && (0 <? size table) && (level C + val p m <=? r)
    && (listed (first C / m) =? 0) && multiples C m && divides (size table) (step C / m)
    && forallb (divides (p ^ r)) (G [-] F)
    && along f H X m m && along (characteristic F) H X 1 1 && along (characteristic G) H X 1 1
    && below (size table) (fun t => act H (fun t => listed (1 + t)) t =? 0)
    && starts_with 0 H (gap (residue f 0 u)).

  Lemma listed_period w t : 0 < size table -> listed (w + t * size table) = listed w.
  Proof. intros. unfold listed. now rewrite Z.mod_add by lia. Qed.

  Lemma lifts_sound f u exact p C n : kills f u -> prime p -> proper C ->
    lifts f u exact p C = true -> among C n -> fits exact p (u n) (slope C * val p n + level C).
  Proof.
    intros Hu Hp [Ha HT] K (t & Ht & E). unfold lifts in K.
    apply andb_prop in K as [[[K AG]%andb_prop AT]%andb_prop S].
    apply andb_prop in K as [[[K D]%andb_prop Au]%andb_prop AF].
    apply andb_prop in K as [[K M]%andb_prop [k Ek]%divides_spec].
    destruct (multiples_spec C m t (conj Ha HT) M Ht) as (Hm & _ & _ & _ & Hw & W).
    rewrite <- E, Ek, Z.mul_shuffle0 in *. clear E Ek M. premises. destruct exact; [easy|].
    assert (N : kills H (gap u)).
    { apply (along_spec _ _ _ _ u Hu) in Au.
      apply (along_spec _ _ _ _ _ (kills_power_sum _)) in AF, AG.
      intros i Hi. unfold gap.
      rewrite (act_ext H _ (fun t => 1 * (1 * u (m + m * t) + -1 * power_sum_at F (1 + 1 * t))
        + 1 * (1 * power_sum_at G (1 + 1 * t) + -1 * listed (1 + t)))) by (intros; ring).
      rewrite act_linear, 2 act_linear, Au, AF, AG by easy.
      pose proof (below_spec _ _ (i mod size table) AT ltac:(now apply Z.mod_pos_bound)) as Q.
      apply Z.eqb_eq in Q.
      rewrite (act_shift H _ (fun t => listed (1 + t)) i (i mod size table)), Q; [easy|].
      intros j _. rewrite <- (listed_period (1 + (_ mod _ + j)) (i / size table)) by easy.
      f_equal. pose proof (Z.div_mod i (size table)). lia. }
    set (w := first C / m + k * t * size table) in *.
    assert (Z0 : gap u (w - 1) = 0).
    { apply Z.divide_0_l, (starts_with_spec 0 H _ _ S); [|easy|lia]. intros i Hi. unfold gap.
      destruct (residue_spec f 0 u (m + m * i) Hu) as [q Q]; [clear - Hm Hi; nia|lia]. }
    unfold gap in Z0. replace (m + m * (w - 1)) with n in Z0 by lia.
    rewrite Z.mul_1_l, Z.add_sub_assoc, Z.add_simpl_l in Z0.
    unfold w in Z0 at 3. rewrite listed_period in Z0 by easy.
    assert (L : fits false p (power_sum_at F w - power_sum_at G w) (r + val p w)).
    { pose proof (val_nonneg p w). apply val_divide, lifting; try easy; [lia|].
      apply Forall_forall. intros a I. rewrite forallb_forall in D. now apply divides_spec, D. }
    replace (_ - _) with (u n) in L by lia. replace (slope C) with 1.
    replace (val p n) with (val p m + val p w) by (rewrite W, val_mul; easy || lia).
    cbn [fits] in *. lia.
  Qed.

  Definition lift : reason := Reason lifts lifts_sound.
End Reason.
