(* Newton's identities say that A(x) S(x) = -x A'(x), where A = 1 - c1 x - ... - ck x^k and
   S = a(1) x + a(2) x^2 + .... A series is kept as the sequence with the coefficient of x^n at -n,
   so that a polynomial acts on it by multiplication. *)
From Families Require Export Polynomials.

Definition unit_series (i : Z) : Z := if i =? 0 then 1 else 0.
Definition series (A : poly) : Z -> Z := act A unit_series.

Definition newton (A : poly) (S : Z -> Z) : Prop :=
  (forall i, 0 <= i -> S i = 0) /\ forall i, act A S i = i * series A i.

Definition sums (c : list Z) (i : Z) : Z := if i <? 0 then power_sum c (Z.to_nat (- i)) else 0.

Lemma series_positive A i : 0 < i -> series A i = 0.
Proof. intros. apply act_zero. intros j Hj. unfold unit_series. destruct (Z.eqb_spec j 0); lia. Qed.

Lemma series_cons a A i : series (a :: A) i = if i =? 0 then a else series A (i + 1).
Proof.
  change (a * unit_series i + series A (i + 1) = if i =? 0 then a else series A (i + 1)).
  unfold unit_series. destruct (Z.eqb_spec i 0); [rewrite series_positive|]; lia.
Qed.

Lemma series_nth A : forall m, series A (- Z.of_nat m) = nth m A 0.
Proof.
  induction A as [|a A IH]; intros [|m]; try easy; rewrite series_cons; [easy|].
  cbn [nth]. rewrite <- IH. destruct (Z.eqb_spec (- Z.of_nat (S m)) 0); [|f_equal]; lia.
Qed.

Lemma sums_zero c i : 0 <= i -> sums c i = 0.
Proof. unfold sums. destruct (Z.ltb_spec i 0); lia. Qed.

Lemma sums_succ c m : sums c (- Z.of_nat (S m)) = power_sum c (S m).
Proof. unfold sums. now rewrite Z.opp_involutive, Nat2Z.id. Qed.

Lemma dot_sums c m : forall d, dot d (power_sums c m) = act d (sums c) (- Z.of_nat m).
Proof.
  induction m as [|m IH]; intros d.
  - rewrite act_zero by apply sums_zero. now destruct d.
  - destruct d as [|a d]; [easy|]. cbn [act]. rewrite sums_succ.
    replace (- Z.of_nat (S m) + 1) with (- Z.of_nat m) by lia. now rewrite <- IH.
Qed.

Lemma newton_sums c : newton (1 :: neg c) (sums c).
Proof.
  split; [apply sums_zero|]. intros i. destruct (Z.lt_ge_cases i 0).
  - rewrite series_cons. destruct (Z.eqb_spec i 0); [lia|].
    unfold series, neg. cbn [act]. rewrite !act_scale. fold (series c).
    set (m := Z.to_nat (- i - 1)). replace (i + 1) with (- Z.of_nat m) by lia.
    replace i with (- Z.of_nat (S m)) by lia. rewrite sums_succ, <- dot_sums, series_nth.
    unfold power_sum. cbn [power_sums hd]. ring.
  - rewrite act_zero by (intros; apply sums_zero; lia).
    destruct (Z.eq_dec i 0); [|rewrite series_positive]; lia.
Qed.

Definition power_sum_at (c : list Z) (n : Z) : Z := power_sum c (Z.to_nat n).

Lemma kills_power_sum c : kills (characteristic c) (power_sum_at c).
Proof.
  intros n Hn. unfold characteristic. rewrite act_rev. set (A := 1 :: neg c).
  assert (E : size A = size c + 1).
  { unfold size, A, neg, scale. clear. induction c; cbn [length map] in *; lia. }
  set (i := 1 - n - size A).
  assert (D : (0 | act A (fun j =>
    1 * power_sum_at c (- j) + -1 * (1 * sums c j + size c * unit_series j)) i)).
  { apply act_divide. intros j Hj. exists 0. unfold sums, unit_series, power_sum_at.
    destruct (Z.ltb_spec j 0), (Z.eqb_spec j 0) as [->|]; try lia.
    change (power_sum c (Z.to_nat (- 0))) with (size c). lia. }
  apply Z.divide_0_l in D. rewrite act_linear, act_linear in D.
  unfold A in D at 2. rewrite (proj2 (newton_sums c)) in D. fold A (series A) in D.
  destruct (Z.eq_dec n 0); [replace (size c) with (- i) in D; lia|].
  replace (series A i) with 0 in D; [lia|].
  replace i with (- Z.of_nat (Z.to_nat (- i))) by (unfold size in *; lia).
  rewrite series_nth, nth_overflow; unfold size in *; lia.
Qed.
