"""A condition in Rocq: its statement as it was typed, under `let`s for its sequences and for n.

Each relation is one conjunct. One that is not listed here is refused.
"""

from dataclasses import dataclass, replace

from proofs.language.formulas import Atom, Formula, Not, conjuncts, normal
from proofs.language.printing import ATOM
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Named,
    Sum,
    Term,
    operation,
    sequences,
    transform,
    valuation,
    variables,
    walk,
)
from proofs.rocq import syntax
from proofs.rocq.limits import lacks
from proofs.rocq.syntax import OWN, atom, formula
from proofs.shapes import Shape, Values

_OPERATIONS = ("", "+", "-", "*", "/", "^", "valuation")
_NATURES = {"composite": "composite n", "prime": "(1 < n /\\ ~ composite n)"}


@dataclass(frozen=True)
class Divisibility:
    modulus: Term
    value: Term


@dataclass(frozen=True)
class Exponent:
    """The exponent of a prime in a value is `wanted`, or is at least that. OWN is the one in n."""

    prime: int
    value: Term
    wanted: Term
    exact: bool


Conjunct = Divisibility | Exponent | str  # or that n is "prime" or "composite"


class Condition:
    """A claim about the named member of a family, with names that Rocq can use."""

    def __init__(self, claim: Formula, shape: Shape) -> None:
        claim = normal(claim)
        used = sequences(claim)
        if not all(sequence.whole for sequence in used):
            raise lacks("a sequence with fractions in its definition")
        letters = syntax.names((sequence.name for sequence in used), ["n"])
        self.sequences = {s: replace(s, name=letters[s.name]) for s in used}
        self.shape = syntax.renamed(shape, letters.values())
        self.variables = dict(zip(shape.variables, self.shape.variables, strict=True))
        self.conjuncts = [_conjunct(transform(part, self._renamed)) for part in conjuncts(claim)]
        if not self.conjuncts:
            raise lacks("a claim with no relation in it")
        for part in walk(claim):
            if (name := "sum" if isinstance(part, Sum) else operation(part)) not in _OPERATIONS:
                raise lacks(f'a condition on a family with "{name}"')
        self.claim = " /\\ ".join(map(_stated, self.conjuncts))

    def _renamed(self, part: Expression) -> Term | None:
        match part:
            case Named():
                return "n"
            case str():
                return self.variables.get(part)
            case Call(sequence, index):
                return Call(self.sequences[sequence], transform(index, self._renamed))
        return None

    def text(self, point: Values | None = None) -> str:
        """That it holds for every member, or that it fails at one point."""
        lines = [f"let {s.name} := {syntax.defined(s)} in" for s in self.sequences.values()]
        before, claim = syntax.quantifier(self.shape), self.claim
        if point is not None:
            values = self.shape.point(point).items()
            before = "".join(f"let {v} := {atom(value)} in " for v, value in values)
            claim = f"~ ({claim})" if len(self.conjuncts) > 1 else f"~ {claim}"
        lines.append(f"{before}let n := {formula(self.shape.term)} in {claim}")
        return "\n  ".join(lines)


def _conjunct(part: Formula) -> Conjunct:
    match part:
        case Atom("|", (1, value)) if value != "n":
            raise lacks("a claim that a term of a family is an integer")
        case Atom("|", (modulus, value)):
            return Divisibility(modulus, value)
        case Atom("=" | ">=" as sign, (Apply("valuation", (int(p), value)), wanted)):
            return Exponent(p, value, _with_own(wanted, p), sign == "=")
        case Atom("prime" | "composite" as nature, ("n",)):
            return nature
        case Atom("="):
            raise lacks('rule "identity"')
        case Atom() | Not(Atom(">=")):
            raise lacks("a relation that is no divisibility, no valuation and not about n itself")
    raise lacks('a claim with "not", "or", "if" or "iff" in it')


def _with_own(wanted: Term, p: int) -> Term:
    """A formula for a valuation, with OWN for the exponent of its prime in n."""

    def change(part: Expression) -> Term | None:
        if operation(part) == "valuation" and part != valuation(p, "n"):
            raise lacks("a formula with another valuation than that of n at the same prime")
        return OWN if part == valuation(p, "n") else None

    return transform(wanted, change)


def about_valuation(clause: Exponent, argument: str, value: str) -> str:
    """The clause for a value, which is given both as an argument and as it stands alone."""
    p, wanted = atom(clause.prime), formula(clause.wanted, ATOM)
    return (
        f"has_valuation {p} {argument} {wanted}" if clause.exact else f"({p} ^ {wanted} | {value})"
    )


def _stated(clause: Conjunct) -> str:
    if isinstance(clause, str):
        return _NATURES[clause]
    if isinstance(clause, Divisibility):
        return f"({formula(clause.modulus)} | {formula(clause.value)})"
    text = about_valuation(clause, formula(clause.value, ATOM), formula(clause.value))
    if OWN in variables(clause.wanted):
        return f"(forall {OWN}, has_valuation {atom(clause.prime)} n {OWN} -> {text})"
    return text
