(* Polynomials are lists, constant term first. They act on sequences, with x as the shift, and two
   are equal if they act alike. *)
Require Export Bool Lia Setoid Morphisms Ring.
From Families Require Export Pseudoprime.

Definition poly := list Z.
Definition size (P : poly) : Z := Z.of_nat (length P).

Fixpoint act (P : poly) (u : Z -> Z) (n : Z) : Z :=
  match P with [] => 0 | a :: P' => a * u n + act P' u (n + 1) end.

Fixpoint add (P Q : poly) : poly :=
  match P, Q with
  | a :: P', b :: Q' => a + b :: add P' Q'
  | [], _ => Q
  | _, [] => P
  end.

Definition scale (a : Z) (P : poly) : poly := map (Z.mul a) P.
Definition neg (P : poly) : poly := scale (-1) P.
Definition sub (P Q : poly) : poly := add P (neg Q).

Fixpoint mul (P Q : poly) : poly :=
  match P with [] => [] | a :: P' => add (scale a Q) (0 :: mul P' Q) end.

Definition const (a : Z) : poly := [a].
Definition zero : poly := [].
Definition one : poly := [1].
Definition X : poly := [0; 1].
Definition pow (P : poly) (n : Z) : poly := Nat.iter (Z.to_nat n) (mul P) one.
Definition alike (P Q : poly) : Prop := forall u n, act P u n = act Q u n.

Infix "==" := alike (at level 70).
Infix "[+]" := add (at level 50, left associativity).
Infix "[-]" := sub (at level 50, left associativity).
Infix "[*]" := mul (at level 40, left associativity).

Lemma act_shift P : forall u v n m,
  (forall j, 0 <= j -> u (n + j) = v (m + j)) -> act P u n = act P v m.
Proof.
  induction P as [|a P IH]; intros u v n m H; cbn [act]; [easy|].
  rewrite (IH u v (n + 1) (m + 1)).
  - specialize (H 0). rewrite !Z.add_0_r in H. now rewrite H.
  - intros j Hj. rewrite <- !Z.add_assoc. apply H. lia.
Qed.

Lemma act_ext P u v n : (forall i, n <= i -> u i = v i) -> act P u n = act P v n.
Proof. intros H. apply act_shift. intros. apply H. lia. Qed.

Lemma act_linear P a b u v : forall n,
  act P (fun i => a * u i + b * v i) n = a * act P u n + b * act P v n.
Proof. induction P; intros; cbn [act]; rewrite ?IHP; ring. Qed.

Lemma act_divide P m u : forall n,
  (forall i, n <= i < n + size P -> (m | u i)) -> (m | act P u n).
Proof.
  unfold size. induction P; intros n H; cbn [act length] in *; [apply Z.divide_0_r|].
  apply Z.divide_add_r; [apply Z.divide_mul_r, H; lia|apply IHP; intros; apply H; lia].
Qed.

Lemma act_zero P u n : (forall i, n <= i -> u i = 0) -> act P u n = 0.
Proof. intros H. apply Z.divide_0_l, act_divide. intros i Hi. now rewrite H. Qed.

Lemma act_add P u : forall Q n, act (P [+] Q) u n = act P u n + act Q u n.
Proof. induction P; intros [|b Q] n; cbn [act add]; rewrite ?IHP; ring. Qed.

Lemma act_scale a P u : forall n, act (scale a P) u n = a * act P u n.
Proof. unfold scale. induction P; intros; cbn [act map]; rewrite ?IHP; ring. Qed.

Lemma act_sub P Q u n : act (P [-] Q) u n = act P u n - act Q u n.
Proof. unfold sub, neg. rewrite act_add, act_scale. ring. Qed.

Lemma act_mul P Q u : forall n, act (P [*] Q) u n = act P (act Q u) n.
Proof.
  induction P; intros; cbn [mul]; [easy|]. rewrite act_add, act_scale. cbn [act]. now rewrite IHP.
Qed.

Lemma act_const a u n : act (const a) u n = a * u n.
Proof. cbn [act const]. ring. Qed.

Lemma act_swap P Q u : forall n, act P (act Q u) n = act Q (act P u) n.
Proof.
  induction P as [|a P IH]; intros n.
  - symmetry. now apply act_zero.
  - rewrite (act_ext Q _ (fun i => a * u i + 1 * act P u (i + 1))) by (intros; cbn [act]; ring).
    cbn [act]. rewrite act_linear, IH, Z.mul_1_l. f_equal.
    apply act_shift. intros. f_equal. ring.
Qed.

Lemma act_app P Q u : forall n, act (P ++ Q) u n = act P u n + act Q u (n + size P).
Proof.
  unfold size. induction P; intros n; cbn [act app length]; [now rewrite Z.add_0_r|].
  rewrite IHP, Z.add_assoc. do 2 f_equal. lia.
Qed.

#[export] Instance alike_equivalence : Equivalence alike.
Proof. split; unfold alike; red; intros; congruence. Qed.

#[export] Instance add_alike : Proper (alike ==> alike ==> alike) add.
Proof. intros P P' H Q Q' K u n. now rewrite !act_add, H, K. Qed.

#[export] Instance neg_alike : Proper (alike ==> alike) neg.
Proof. intros P P' H u n. unfold neg. now rewrite !act_scale, H. Qed.

#[export] Instance sub_alike : Proper (alike ==> alike ==> alike) sub.
Proof. intros P P' H Q Q' K u n. now rewrite !act_sub, H, K. Qed.

#[export] Instance mul_alike : Proper (alike ==> alike ==> alike) mul.
Proof. intros P P' H Q Q' K u n. rewrite !act_mul, H. now apply act_ext. Qed.

Lemma poly_ring : ring_theory zero one add mul sub neg alike.
Proof.
  split; repeat intro; rewrite ?act_add, ?act_mul, ?act_add; try easy; try ring.
  - cbn [act one]. ring.
  - apply act_swap.
  - apply act_ext. intros. apply act_mul.
  - apply act_add.
  - unfold neg. rewrite act_scale. cbn [act zero]. ring.
Qed.

Add Ring poly_ring : poly_ring.

Lemma scale_const a P : scale a P == const a [*] P.
Proof. intros u n. now rewrite act_scale, act_mul, act_const. Qed.

Lemma const_add a b : const (a + b) == const a [+] const b.
Proof. easy. Qed.

Lemma const_mul a b : const (a * b) == const a [*] const b.
Proof. apply (scale_const a (const b)). Qed.

Lemma cons_horner a P : a :: P == const a [+] X [*] P.
Proof. intros u n. rewrite act_add, act_mul. cbn [act const X]. ring. Qed.

Lemma const_0 : const 0 == zero.
Proof. easy. Qed.

Lemma pow_0 P : pow P 0 = one.
Proof. easy. Qed.

Lemma pow_succ P n : 0 <= n -> pow P (Z.succ n) = P [*] pow P n.
Proof. intros. unfold pow. now rewrite Z2Nat.inj_succ. Qed.

#[export] Instance pow_alike : Proper (alike ==> eq ==> alike) pow.
Proof. intros P Q H n _ <-. unfold pow. induction (Z.to_nat n); [easy|now apply mul_alike]. Qed.

(* Induction on an integer n for which 0 <= n is the hypothesis H. *)
Ltac count n H := pattern n; apply natlike_ind; [| |exact H]; clear n H.

Lemma pow_add P a b : 0 <= a -> 0 <= b -> pow P (a + b) == pow P a [*] pow P b.
Proof.
  intros Ha Hb. count a Ha; [rewrite pow_0, Z.add_0_l; ring|]. intros a Ha IH.
  rewrite Z.add_succ_l, !pow_succ, IH by lia. ring.
Qed.

Lemma pow_mul P a b : 0 <= a -> 0 <= b -> pow P (a * b) == pow (pow P a) b.
Proof.
  intros Ha Hb. count b Hb; [now rewrite Z.mul_0_r|]. intros b Hb IH.
  rewrite Z.mul_succ_r, pow_add, pow_succ, IH by nia. ring.
Qed.

Lemma pow_1 P : pow P 1 == P.
Proof. change (P [*] one == P). ring. Qed.

Lemma act_pow_X u a : 0 <= a -> forall n, act (pow X a) u n = u (n + a).
Proof.
  intros Ha. count a Ha.
  - intros. rewrite pow_0, Z.add_0_r. cbn [act one]. ring.
  - intros a Ha IH n. rewrite pow_succ, act_mul by easy. cbn [act X]. rewrite !IH.
    replace (n + 1 + a) with (n + Z.succ a) by lia. ring.
Qed.

(* The sequence u obeys, from 0 on, the recurrence whose characteristic polynomial is f. *)
Definition kills (f : poly) (u : Z -> Z) : Prop := forall n, 0 <= n -> act f u n = 0.

Lemma kills_linear f a b u v w :
  kills f u -> kills f v -> (forall n, 0 <= n -> w n = a * u n + b * v n) -> kills f w.
Proof.
  intros Hu Hv H n Hn. rewrite (act_ext f w (fun i => a * u i + b * v i)) by (intros; apply H; lia).
  rewrite act_linear, Hu, Hv by easy. ring.
Qed.

Lemma kills_exponential b : kills [- b; 1] (Z.pow b).
Proof. intros n Hn. cbn [act]. rewrite Z.pow_add_r by easy. ring. Qed.

(* The characteristic polynomial x^k - c1 x^(k-1) - ... - ck. *)
Definition characteristic (c : list Z) : poly := rev (1 :: neg c).

Lemma size_rev P : size (rev P) = size P.
Proof.
  unfold size. f_equal. induction P; cbn [rev length]; [easy|]. now rewrite last_length, IHP.
Qed.

Lemma act_rev P u n : act (rev P) u n = act P (fun i => u (- i)) (1 - n - size P).
Proof.
  induction P as [|a P IH]; [easy|]. cbn [rev]. rewrite act_app, IH, size_rev. cbn [act].
  replace (size (a :: P)) with (size P + 1) by (unfold size; cbn [length]; lia).
  replace (- (1 - n - (size P + 1))) with (n + size P) by ring.
  replace (1 - n - (size P + 1) + 1) with (1 - n - size P) by ring. ring.
Qed.

Lemma act_characteristic c u n :
  act (characteristic c) u n = u (n + size c) - act c (fun i => u (- i)) (1 - n - size c).
Proof.
  assert (E : size (1 :: neg c) = size c + 1).
  { unfold size, neg, scale. induction c; cbn [length map] in *; lia. }
  unfold characteristic. rewrite act_rev, E. cbn [act]. unfold neg. rewrite act_scale.
  replace (- (1 - n - (size c + 1))) with (n + size c) by ring.
  replace (1 - n - (size c + 1) + 1) with (1 - n - size c) by ring. ring.
Qed.

(* Takes a conjunction of Boolean comparisons apart. *)
Ltac premises := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : (_ =? _) = true |- _ => apply Z.eqb_eq in H
  | H : (_ <=? _) = true |- _ => apply Z.leb_le in H
  | H : (_ <? _) = true |- _ => apply Z.ltb_lt in H
  end.

(* Leaves a closed Boolean check to the kernel, which computes it at Qed. *)
Ltac computed := vm_cast_no_check (eq_refl true).

Definition divides (m x : Z) : bool := if m =? 0 then x =? 0 else x mod m =? 0.

Lemma divides_spec m x : divides m x = true <-> (m | x).
Proof.
  unfold divides. destruct (Z.eqb_spec m 0) as [->|]; rewrite Z.eqb_eq; [|now apply Z.mod_divide].
  split; [now intros ->|apply Z.divide_0_l].
Qed.

(* The test holds at 0, ..., n - 1. *)
Definition below (n : Z) (test : Z -> bool) : bool :=
  N.peano_rect (fun _ => bool) true (fun i rest => test (Z.of_N i) && rest) (Z.to_N n).

Lemma below_spec n test i : below n test = true -> 0 <= i < n -> test i = true.
Proof.
  unfold below. intros H Hi. assert (L : i < Z.of_N (Z.to_N n)) by lia.
  induction (Z.to_N n) as [|k IH] using N.peano_ind; [lia|].
  rewrite N.peano_rect_succ in H. apply andb_prop in H as [H K].
  destruct (Z.eq_dec i (Z.of_N k)) as [->|]; [easy|apply IH; [easy|lia]].
Qed.
