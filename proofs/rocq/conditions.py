"""The theorems about a condition: it holds on a family or at a number, or fails at a member."""

from collections.abc import Iterator, Sequence
from math import gcd

from proofs.congruences.conditions import Clause, Condition, Divides, Valuation, parts
from proofs.identities import Expression
from proofs.rocq import members, syntax
from proofs.rocq.algebra import divisors_by_trial, dot
from proofs.rocq.expressions import reflect
from proofs.rocq.limits import Budget, NotFormalised, lacks
from proofs.rocq.moduli import affine, as_powers, short_divisors, whole
from proofs.rocq.orbits import Demand, place
from proofs.rocq.reasons import Cell, Subject
from proofs.rocq.statements import Statement, about_valuation, own_valuation
from proofs.rocq.syntax import ATOM, OWN, Code, Theorem, applied, atom, formula
from proofs.shapes import Point, Shape, valuation

Script = list[str]


def family(condition: Condition, shape: Shape, budget: Budget) -> Theorem:
    proof = _Proof(condition, shape, shape.starts, budget)
    scripts = [proof.always(position) for position in range(len(proof.clauses))]
    scripts += [proof.nature()] if condition.nature else []
    lines = [proof.introduction("?" * len(shape.variables)), *_conjunction(scripts)]
    return proof.theorem("", proof.statement.text(), lines)


def number(condition: Condition, shape: Shape, budget: Budget) -> Theorem:
    """One number, modulo each whole modulus: this needs no factors."""
    proof = _Proof(condition, shape, (), budget)
    scripts = [proof.once(position) for position in range(len(proof.clauses))]
    scripts += [proof.nature()] if condition.nature else []
    lines = [proof.introduction(), *_conjunction(scripts)]
    return proof.theorem("", proof.statement.text(), lines)


def counterexample(condition: Condition, shape: Shape, point: Point, budget: Budget) -> Theorem:
    proof = _Proof(condition, shape, point, budget)
    count = len(proof.clauses) + bool(condition.nature)
    proof.require_faithful()
    for position in range(count):
        proof.data, proof.parts = {}, {"Conditions"}
        script = proof.fails(position) if position < len(proof.clauses) else proof.other_nature()
        if script:
            pattern = " & ".join("C'" if other == position else "_" for other in range(count))
            opening = proof.introduction([f"({pattern})" if count > 1 else pattern], after=True)
            statement = proof.statement.text(point, negated=True)
            return proof.theorem(syntax.among(shape), statement, [opening, *script])
    raise NotFormalised("no clause was found that fails at the counterexample")


def _conjunction(scripts: list[Script]) -> Iterator[str]:
    if len(scripts) == 1:
        yield from scripts[0]
        return
    yield f"refine {'(conj _ ' * (len(scripts) - 1)}_{')' * (len(scripts) - 1)}."
    for first, *others in scripts:
        yield from (f"- {first}", *(f"  {line}" for line in others))


class _Proof:
    """The scripts for the conjuncts. `point` is the counterexample, or else the least member."""

    def __init__(self, condition: Condition, shape: Shape, point: Point, budget: Budget) -> None:
        self.statement, self.budget = Statement(condition, shape), budget
        self.shape, self.clauses = self.statement.shape, self.statement.clauses
        self.n = members.member(shape, point, budget)
        self.values = {"n": self.n, **dict(zip(self.shape.variables, point, strict=True))}
        self.data: dict[str, str] = {}
        self.parts = {"Conditions"}

    def theorem(self, remark: str, statement: str, lines: Script) -> Theorem:
        return Theorem(remark, f"\n  {statement}", lines, self.data, frozenset(self.parts))

    def introduction(self, others: Sequence[str] = (), after: bool = False) -> str:
        rest = ["n", *others] if after else [*others, "n"]
        return f"intros {' '.join([*self.statement.sequences, *self.shape.variables, *rest])}."

    def _define(self, name: str, text: str) -> str:
        self.data[name] = text
        return f"data.{name}"

    def _use(self, code: Code) -> str:
        self.parts |= code.parts
        return code.text

    def _value(self, position: int) -> tuple[Subject, str]:
        """The value of a clause, and the three arguments that stand for it in a proof."""
        value = self.clauses[position].value
        found = reflect(value, self.statement.sequences, self.n, self.budget)
        text = self._define(f"value_{position + 1}", found.text)
        law = self._define(f"law_{position + 1}", atom(found.law))
        return found.subject, f"{text} {found.start}%nat {law}"

    def _family(self) -> str:
        """The family, and where in it the variables are."""
        shape, line = self.shape, self.shape.line
        linear = (line.value(shape.starts), line.slope) if line else (1, 0)
        text = applied("Family", *linear, syntax.factors(shape.factors, shape.starts))
        t = syntax.distance(shape, line.variable) if line else "0"
        return f"{self._define('members', text)} {atom(t)} {syntax.distances(shape)}"

    def _restated(self, position: int, template: str) -> Script:
        """For a single number, the goal with the library's value in place of the typed one."""
        goal, proof = template.format(f"Rules.value data.value_{position + 1} n"), _alike("K'")
        return [] if self.shape.variables else [f"enough (K' : {goal}) by ({proof})."]

    def always(self, position: int) -> Script:
        clause, (subject, value) = self.clauses[position], self._value(position)
        if isinstance(clause, Valuation):
            return self._always_valuation(position, clause, subject, value)
        powers = as_powers(clause.modulus, self.shape)
        places = self._use(members.places(subject, self.shape, powers, self.budget))
        modulus = self._define(f"modulus_{position + 1}", syntax.factors(powers, self.shape.starts))
        listed = self._define(f"places_{position + 1}", places)
        return [
            *self._restated(position, f"({formula(clause.modulus)} | {{}})"),
            f"refine (Rules.always_divides {value} {self._family()}",
            f"  {modulus} {listed} n _ _ _ _ _);",
            f"  [unfold n, data.members, {modulus}; Rules.same_powers ..",
            "  | Rules.in_range | Rules.computed].",
        ]

    def _always_valuation(self, position: int, clause: Valuation, u: Subject, value: str) -> Script:
        shape, equals = self.shape, own_valuation(clause)
        constant, *rises, slope = affine(equals, [*shape.variables, OWN])
        level = constant + dot(rises, shape.starts)
        if slope < 0 or (not clause.exact and min([level, *rises]) < 0):
            raise lacks("a formula for a valuation that may be negative")
        start = Cell(*members.progression(shape, self.budget), slope, level)
        moves = tuple(zip(members.ratios(shape, self.budget), rises, strict=True))
        found = place(u, Demand(clause.prime, clause.exact, start, moves), self.budget)
        name, own = self._define(f"place_{position + 1}", self._use(found)), OWN in parts(equals)
        exact = str(clause.exact).lower()
        return [
            *[f"intros {OWN} V'. pose proof (proj1 V')."] * own,
            *self._restated(position, about_valuation(clause, "({})", "{}")),
            f"refine (Rules.always_valuation {value} {exact} {self._family()}",
            f"  {slope} {atom(level)} {atom(rises)} {name} {OWN if own else 0} n _ _ _ _ _ _ _);",
            f"  [unfold n, data.members; Rules.same_powers | now {'right' if own else 'left'}",
            f"  | cbn [dot]; lia | {'now left' if clause.exact else 'right; lia'}"
            " | Rules.in_range | Rules.computed].",
        ]

    def _residue(self, subject: Subject, modulus: int) -> int:
        if modulus == 0:
            raise lacks("the modulus 0")
        self.budget.power(len(subject.initial), self.n.bit_length(), modulus.bit_length())
        return subject.terms(self.budget.work).term(self.n, abs(modulus))

    def once(self, position: int) -> Script:
        clause = self.clauses[position]
        if isinstance(clause, Valuation):
            return self.always(position)
        subject, value = self._value(position)
        self._residue(subject, self._wanted(clause))
        return _computing(f"once_divides {value} n {formula(clause.modulus, ATOM)}")

    def require_faithful(self) -> None:
        """Each clause has to mean in Rocq what was typed, even one that the proof does not use."""
        for clause in self.clauses:
            reflect(clause.value, self.statement.sequences, self.n, self.budget)
            self._wanted(clause)

    def _wanted(self, clause: Clause) -> int:
        """The modulus at the point, or the exponent if that is to be exact."""
        if isinstance(clause, Divides):
            return whole(clause.modulus, self.values, self.budget)
        own, equals = valuation(self.n, clause.prime, self.budget.work)[0], own_valuation(clause)
        tree = equals if clause.exact else ("^", clause.prime, equals)
        return whole(tree, self.values | {OWN: own}, self.budget)

    def fails(self, position: int) -> Script | None:
        """None if the clause holds at the point."""
        clause, (subject, value) = self.clauses[position], self._value(position)
        wanted = self._wanted(clause)
        if isinstance(clause, Divides):
            return self._fails_to_divide(subject, value, clause.modulus, wanted)
        p, equals, before = clause.prime, own_valuation(clause), []
        if OWN in parts(equals):
            before = [
                f"pose ({OWN} := {valuation(self.n, p, self.budget.work)[0]}).",
                f"specialize (C' {OWN} (Rules.valuation_of {p} n {OWN} ltac:(Rules.computed))).",
            ]
        if not clause.exact:
            script = self._fails_to_divide(subject, value, ("^", p, equals), wanted)
            return script and [*before, *script]
        if wanted < 0:
            return [*before, "apply proj1 in C'. now vm_compute in C'."]
        residue = self._residue(subject, members.raised([(p, wanted + 1)], self.budget))
        if residue and residue % p**wanted == 0:
            return None
        lemma = f"fails_valuation {value} {p} n {formula(equals, ATOM)}"
        return [*before, *_computing(lemma, "K' C'")]

    def _fails_to_divide(self, u: Subject, value: str, tree: Expression, M: int) -> Script | None:
        """A small power of a prime is tried before the whole modulus M."""
        for m in short_divisors(abs(M)):
            spent = self.budget.microseconds
            if self._residue(u, m):
                lemma = f"fails_to_divide {value} {atom(m)} n {formula(tree, ATOM)}"
                return _computing(lemma, "K' C'")
            self.budget.microseconds = spent
        return None

    def nature(self) -> Script:
        shape, hints = self.shape, [power.base for power in self.shape.factors]
        if self.statement.nature == "prime":
            if shape.variables:
                raise lacks("a family of primes")
            lemma = self._use(members.not_composite(self.n, self.budget))
            return [f"split; [reflexivity | apply {lemma}; Rules.computed]."]
        if not shape.variables:
            lemma = self._use(members.require_composite(self.n, hints, self.budget))
            return [f"apply ({lemma}). Rules.computed."]
        shared = gcd(*members.progression(shape, self.budget))
        factor = next((d for d in divisors_by_trial(shared) if d < self.n), None)
        if factor is None:
            raise lacks("a family of composites with no common proper factor")
        return [
            f"apply (Rules.always_composite {self._family()} {atom(factor)});",
            "  [unfold n, data.members; Rules.same_powers | Rules.in_range | Rules.computed].",
        ]

    def other_nature(self) -> Script:
        if self.statement.nature == "composite":
            lemma = self._use(members.not_composite(self.n, self.budget))
            return [f"revert C'. apply {lemma}. Rules.computed."]
        if self.n == 1:
            return ["apply proj1 in C'. now vm_compute in C'."]
        hints = [power.base for power in self.shape.factors]
        lemma = self._use(members.require_composite(self.n, hints, self.budget))
        return [f"apply C', ({lemma}). Rules.computed."]


def _computing(lemma: str, hypotheses: str = "K'") -> Script:
    return [f"pose proof (Rules.{lemma} ltac:(Rules.computed)) as K'.", f"{_alike(hypotheses)}."]


def _alike(hypotheses: str) -> str:
    """Compares the typed value with the library's for any n, so that Rocq does not compute it."""
    return f"revert {hypotheses}; generalize n; abstract exact (fun _ H => H)"
