(* Arithmetic modulo a polynomial f and an integer m, where m = 0 means exact arithmetic. If f kills
   u, then u(n) modulo m is read off x^n modulo f and m. *)
From Families Require Export Polynomials.

Definition congruent (f : poly) (m : Z) (P Q : poly) : Prop :=
  exists A B, P == Q [+] const m [*] A [+] f [*] B.

#[export] Instance alike_congruent f m : subrelation alike (congruent f m).
Proof. intros P Q H. exists zero, zero. rewrite H. ring. Qed.

#[export] Instance congruent_equivalence f m : Equivalence (congruent f m).
Proof.
  split.
  - intros P. now apply alike_congruent.
  - intros P Q (A & B & H). exists (neg A), (neg B). rewrite H. ring.
  - intros P Q R (A & B & H) (C & D & K). exists (A [+] C), (B [+] D). rewrite H, K. ring.
Qed.

#[export] Instance add_congruent f m :
  Proper (congruent f m ==> congruent f m ==> congruent f m) add.
Proof.
  intros P P' (A & B & H) Q Q' (C & D & K). exists (A [+] C), (B [+] D). rewrite H, K. ring.
Qed.

#[export] Instance mul_congruent f m :
  Proper (congruent f m ==> congruent f m ==> congruent f m) mul.
Proof.
  intros P P' (A & B & H) Q Q' (C & D & K).
  exists (A [*] Q [+] P' [*] C), (B [*] Q [+] P' [*] D). rewrite H, K. ring.
Qed.

Lemma congruent_act f m P Q u n :
  kills f u -> 0 <= n -> congruent f m P Q -> (m | act P u n - act Q u n).
Proof.
  intros Hu Hn (A & B & H). exists (act A u n).
  rewrite H, !act_add, !act_mul, act_const, act_swap, (act_zero B) by (intros; apply Hu; lia). ring.
Qed.

Lemma exact_act f P Q u n : kills f u -> 0 <= n -> congruent f 0 P Q -> act P u n = act Q u n.
Proof. intros Hu Hn H. now apply Z.sub_move_0_r, Z.divide_0_l, (congruent_act f). Qed.

#[export] Instance sub_congruent f m :
  Proper (congruent f m ==> congruent f m ==> congruent f m) sub.
Proof. intros P P' H Q Q' K. unfold sub, neg. now rewrite !scale_const, H, K. Qed.

#[export] Instance pow_congruent f m : Proper (congruent f m ==> eq ==> congruent f m) pow.
Proof. intros P Q H n _ <-. unfold pow. induction (Z.to_nat n); [easy|now apply mul_congruent]. Qed.

Fixpoint trim (P : poly) : poly :=
  match P with
  | [] => []
  | a :: P' => match a, trim P' with 0, [] => [] | _, Q => a :: Q end
  end.

Lemma trim_alike P : trim P == P.
Proof.
  intros u. induction P as [|a P IH]; intros n; [easy|]. cbn [trim act]. rewrite <- IH.
  now destruct a, (trim P).
Qed.

Section Arithmetic.
  Variables (f : poly) (m : Z).
  Local Infix "~=" := (congruent f m) (at level 70).

  Definition lower (P : poly) : poly := trim (P [-] scale (nth (length f - 1) P 0) f).

  Lemma lower_spec P : lower P ~= P.
  Proof.
    exists zero, (neg (const (nth (length f - 1) P 0))). unfold lower.
    rewrite trim_alike, scale_const. ring.
  Qed.

  Definition reduce (P : poly) : poly := if m =? 0 then P else map (fun a => a mod m) P.

  Lemma reduce_spec P : reduce P ~= P.
  Proof.
    unfold reduce. destruct (Z.eqb_spec m 0); [easy|].
    induction P as [|a P IH]; [easy|]. cbn [map].
    rewrite (cons_horner a), (cons_horner (a mod m)), IH. exists (const (- (a / m))), zero.
    replace (a mod m) with (a + m * - (a / m)) by (rewrite Z.mod_eq by easy; ring).
    rewrite const_add, const_mul. ring.
  Qed.

  Definition times (P Q : poly) : poly :=
    reduce (fold_right (fun a R => lower (scale a Q [+] (0 :: R))) [] P).

  Lemma times_spec P Q : times P Q ~= P [*] Q.
  Proof.
    unfold times. rewrite reduce_spec. induction P as [|a P IH]; [easy|]. cbn [fold_right mul].
    now rewrite lower_spec, (cons_horner 0 (P [*] Q)), (cons_horner 0), IH.
  Qed.

  Fixpoint squares (P : poly) (n : positive) : poly :=
    match n with
    | xH => times P one
    | xO h => let Q := squares P h in times Q Q
    | xI h => let Q := squares P h in times P (times Q Q)
    end.

  Definition power (P : poly) (n : Z) : poly :=
    match n with Z.pos n => squares P n | _ => one end.

  Lemma power_spec P n : power P n ~= pow P n.
  Proof.
    destruct n as [|n|]; try easy. cbn [power].
    induction n as [n IH|n IH|]; cbn [squares]; rewrite !times_spec, ?IH; apply alike_congruent.
    - replace (Z.pos n~1) with (Z.succ (Z.pos n + Z.pos n)) by lia.
      now rewrite pow_succ, pow_add.
    - replace (Z.pos n~0) with (Z.pos n + Z.pos n) by lia. now rewrite pow_add.
    - easy.
  Qed.

  Definition agree (P Q : poly) : bool := forallb (divides m) (times (P [-] Q) one).

  Lemma agree_spec P Q : agree P Q = true -> P ~= Q.
  Proof.
    assert (N : forall R, forallb (divides m) R = true -> R ~= zero).
    { induction R as [|a R IH]; [easy|]. cbn [forallb]. intros [[b ->]%divides_spec H]%andb_prop.
      rewrite cons_horner, (IH H). exists (const b), zero. rewrite const_mul. ring. }
    intros H%N. rewrite times_spec in H. destruct H as (A & B & H). exists A, B.
    transitivity (Q [+] (P [-] Q) [*] one); [|rewrite H]; ring.
  Qed.

  (* A number congruent to u(n), from the first terms of u. *)
  Definition residue (u : Z -> Z) (n : Z) : Z := act (power X n) u 0.

  Lemma residue_spec u n : kills f u -> 0 <= n -> (m | residue u n - u n).
  Proof.
    intros Hu Hn. change (u n) with (u (0 + n)). rewrite <- act_pow_X by easy.
    now apply (congruent_act f), power_spec.
  Qed.

  Lemma residue_divides u n : kills f u -> 0 <= n -> divides m (residue u n) = true <-> (m | u n).
  Proof.
    intros Hu Hn. destruct (residue_spec u n Hu Hn) as [q E]. rewrite divides_spec.
    split; intros [r H]; [exists (r - q)|exists (r + q)]; lia.
  Qed.

  Lemma absorb A B t : A [*] B ~= A -> 0 <= t -> A [*] pow B t ~= A.
  Proof.
    intros H Ht. count t Ht; [apply alike_congruent; rewrite pow_0; ring|]. intros t Ht IH.
    rewrite pow_succ by easy. rewrite <- IH at 2. rewrite <- H at 2. apply alike_congruent. ring.
  Qed.
End Arithmetic.
