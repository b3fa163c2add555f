(* An expression in n, as it was typed, obeys a recurrence that can be checked piece by piece. *)
From Families Require Export Term Subsequences.

(* A sequence with a recurrence that it obeys from 0 on. *)
Record sequence := Sequence { at_index : Z -> Z; law : poly; obeys : kills law at_index }.

Lemma kills_identity : kills [1; -2; 1] (fun n => n).
Proof. intros n _. cbn [act]. ring. Qed.

Lemma kills_delay u f (k : nat) :
  (forall n, Z.of_nat k <= n -> act f u n = 0) -> kills (pow X (Z.of_nat k) [*] f) u.
Proof. intros H n Hn. rewrite act_mul, act_pow_X by lia. apply H. lia. Qed.

Lemma dot_terms c initial : forall d m, (length d <= m)%nat ->
  dot d (terms c initial m) = act d (fun i => term c initial (- i)) (1 - Z.of_nat m).
Proof.
  induction d as [|a d IH]; intros [|m] L; try easy. cbn [act length] in *.
  replace (- (1 - Z.of_nat (S m))) with (Z.of_nat m) by lia. unfold term at 1. rewrite Nat2Z.id.
  cbn [terms dot hd]. rewrite (IH m) by lia. do 2 f_equal. lia.
Qed.

Lemma kills_term c initial :
  kills (pow X (Z.of_nat (length initial - length c)) [*] characteristic c) (term c initial).
Proof.
  apply kills_delay. intros n Hn. rewrite act_characteristic. unfold term at 1, size.
  cbn [terms hd]. rewrite nth_overflow, dot_terms by lia. apply Z.sub_move_0_r. f_equal. lia.
Qed.

Definition exponential (b : Z) : sequence := Sequence _ _ (kills_exponential b).
Definition recurrent (c initial : list Z) : sequence := Sequence _ _ (kills_term c initial).

(* A product carries a recurrence for each factor, and a power for its base and each lower power. *)
Inductive expression :=
  | Number (a : Z)
  | Index
  | Plus (x y : expression)
  | Minus (x y : expression)
  | Opposite (x : expression)
  | Times (F G : poly) (x y : expression)
  | Raise (F : poly) (laws : list poly) (x : expression)
  | Quotient (x : expression) (d : Z)
  | Call (s : sequence) (index : expression).

Fixpoint value (e : expression) (n : Z) : Z :=
  match e with
  | Number a => a
  | Index => n
  | Plus x y => value x n + value y n
  | Minus x y => value x n - value y n
  | Opposite x => - value x n
  | Times _ _ x y => value x n * value y n
  | Raise _ laws x => value x n ^ Z.of_nat (length laws)
  | Quotient x d => value x n / d
  | Call s index => at_index s (value index n)
  end.

(* The slope of an expression that is plainly linear in n. *)
Fixpoint gradient (e : expression) : option Z :=
  let both x y (join : Z -> Z -> option Z) :=
    match x, y with Some a, Some b => join a b | _, _ => None end in
  match e with
  | Number _ => Some 0
  | Index => Some 1
  | Plus x y => both (gradient x) (gradient y) (fun a b => Some (a + b))
  | Minus x y => both (gradient x) (gradient y) (fun a b => Some (a - b))
  | Opposite x => option_map Z.opp (gradient x)
  | Times _ _ x y => both (gradient x) (gradient y) (fun a b =>
      if a * b =? 0 then Some (a * value y 0 + b * value x 0) else None)
  | _ => None
  end.

Lemma gradient_spec e : forall a, gradient e = Some a -> forall i, value e i = value e 0 + a * i.
Proof.
  induction e as [| |x Hx y Hy|x Hx y Hy|x Hx|F G x Hx y Hy| | |]; cbn [gradient value]; try easy;
    try destruct (gradient x) as [b|]; try destruct (gradient y) as [c|]; try easy;
    try destruct (Z.eqb_spec (b * c) 0) as [K|]; try easy; intros ? [= <-] i;
    rewrite ?(Hx b eq_refl i), ?(Hy c eq_refl i); try ring.
  apply Z.mul_eq_0 in K as [-> | ->]; ring.
Qed.

(* Products. Row t is H(t) x^t modulo F, and G has to divide each column. *)
Fixpoint rows (F P H : poly) : list poly :=
  match H with [] => [] | h :: H' => scale h P :: rows F (times F 0 X P) H' end.

Fixpoint columns (count : poly) (G : poly) (R : list poly) : bool :=
  match count with
  | [] => forallb (fun P : poly => if P then true else false) R
  | _ :: fewer => agree G 0 (map (hd 0) R) zero && columns fewer G (map (@tl Z) R)
  end.

Definition multiplies (F G H : poly) : bool := columns F G (rows F one H).

Fixpoint mixed (R : list poly) (u v : Z -> Z) (m n : Z) : Z :=
  match R with [] => 0 | P :: R' => act P u m * v n + mixed R' u v m (n + 1) end.

Lemma columns_spec G u v : kills G v -> forall count R m n, 0 <= n ->
  columns count G R = true -> mixed R u v m n = 0.
Proof.
  intros Hv. induction count as [|x fewer IH]; intros R m n Hn; cbn [columns].
  - clear Hn. revert n. induction R as [|[|a P] R IH]; intros n H; try easy. now apply IH.
  - intros [A%agree_spec C]%andb_prop.
    assert (E : forall n, mixed R u v m n
      = u m * act (map (hd 0) R) v n + mixed (map (@tl Z) R) u v (m + 1) n).
    { clear. induction R as [|[|a P] R IH]; intros; cbn [mixed map hd tl act]; rewrite ?IH; ring. }
    rewrite E, (exact_act _ _ _ v n Hv Hn A), IH by easy. cbn [act zero]. ring.
Qed.

Lemma kills_product F G H u v : kills F u -> kills G v -> multiplies F G H = true ->
  kills H (fun n => u n * v n).
Proof.
  intros Hu Hv M n Hn. rewrite <- (columns_spec G u v Hv _ _ n n Hn M). clear M.
  enough (K : forall P t, 0 <= t -> congruent F 0 P (pow X t) ->
    act H (fun n => u n * v n) (n + t) = mixed (rows F P H) u v n (n + t)).
  { specialize (K one 0). rewrite Z.add_0_r in K. now apply K. }
  induction H as [|h H IH]; intros P t Ht E; [easy|]. cbn [act rows mixed].
  rewrite act_scale, (exact_act _ _ _ u n Hu Hn E), act_pow_X, <- Z.add_assoc by easy.
  rewrite (IH (times F 0 X P)); [ring|lia|]. now rewrite times_spec, Z.add_1_r, pow_succ, E.
Qed.

Definition kills_constants (H : poly) : bool := act H (fun _ => 1) 0 =? 0.

Lemma kills_constant H a : kills_constants H = true -> kills H (fun _ => a).
Proof.
  intros K%Z.eqb_eq.
  assert (N : kills H (fun _ => 1)) by (intros n _; rewrite <- K at 1; now apply act_shift).
  apply (kills_linear H a 0 _ _ _ N N). lia.
Qed.

Fixpoint raises (F : poly) (laws : list poly) (H : poly) : bool :=
  match laws with
  | [] => kills_constants H
  | G :: others => multiplies F G H && raises F others G
  end.

Lemma kills_power F u : kills F u -> forall laws H, raises F laws H = true ->
  kills H (fun n => u n ^ Z.of_nat (length laws)).
Proof.
  intros Hu. induction laws as [|G others IH]; intros H; [apply (kills_constant H 1)|].
  intros [M R%IH]%andb_prop. apply (kills_product _ _ _ _ _ Hu R) in M.
  apply (kills_linear H 1 0 _ _ _ M M). intros. cbn [length].
  rewrite Nat2Z.inj_succ, Z.pow_succ_r; lia.
Qed.

(* From n = start on, H is a recurrence of the expression. *)
Fixpoint recurs (start : Z) (H : poly) (e : expression) : bool :=
  match e with
  | Number _ => kills_constants H
  | Index => along [1; -2; 1] H X start 1
  | Plus x y | Minus x y => recurs start H x && recurs start H y
  | Opposite x => recurs start H x
  | Times F G x y => recurs start F x && recurs start G y && multiplies F G H
  | Raise F laws x => recurs start F x && raises F laws H
  | Quotient x d =>
      recurs start H x && (0 <? d) && starts_with d H (fun t => value x (start + 1 * t))
  | Call s index =>
      match gradient index with Some a => along (law s) H X (value index start) a
        | None => false end
  end.

Lemma recurs_spec start e : forall H, recurs start H e = true ->
  kills H (fun t => value e (start + 1 * t)).
Proof.
  induction e as [a| |x Hx y Hy|x Hx y Hy|x Hx|F G x Hx y Hy|F laws x Hx|x Hx d|s index _];
    intros H; cbn [recurs value].
  - apply kills_constant.
  - apply (along_spec _ _ _ _ _ kills_identity).
  - intros [A%Hx B%Hy]%andb_prop. apply (kills_linear H 1 1 _ _ _ A B). lia.
  - intros [A%Hx B%Hy]%andb_prop. apply (kills_linear H 1 (-1) _ _ _ A B). lia.
  - intros A%Hx. apply (kills_linear H (-1) 0 _ _ _ A A). lia.
  - intros [[A%Hx B%Hy]%andb_prop M]%andb_prop. apply (kills_product _ _ _ _ _ A B M).
  - intros [A%Hx R]%andb_prop. apply (kills_power _ _ A _ _ R).
  - intros [[A%Hx D%Z.ltb_lt]%andb_prop S]%andb_prop n Hn.
    set (q := fun t => value x (start + 1 * t) / d).
    enough (d * act H q n + 0 * act H q n = 0) by nia.
    rewrite <- act_linear. etransitivity; [|apply (A n Hn)]. apply act_ext. intros t Ht. unfold q.
    destruct (starts_with_spec d H _ _ S (fun _ _ => eq_refl) A t) as [k ->]; [lia|].
    rewrite Z.div_mul; lia.
  - destruct (gradient index) as [a|] eqn:G; [|easy]. intros A%(along_spec _ _ _ _ _ (obeys s)).
    apply (kills_linear H 1 0 _ _ _ A A). intros t _. rewrite Z.mul_0_l, Z.add_0_r, !Z.mul_1_l.
    f_equal. rewrite (gradient_spec _ _ G (start + t)), (gradient_spec _ _ G start). ring.
Qed.

Definition delayed (start : nat) (H : poly) : poly := pow X (Z.of_nat start) [*] H.

Theorem kills_value start H e :
  recurs (Z.of_nat start) H e = true -> kills (delayed start H) (value e).
Proof.
  intros K%recurs_spec. apply kills_delay. intros n Hn.
  etransitivity; [|apply (K (n - Z.of_nat start)); lia]. apply act_shift. intros. f_equal. lia.
Qed.
