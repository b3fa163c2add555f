"""The conjuncts of a goal that this tactic takes, with the variable n in place of the member."""

from dataclasses import dataclass
from functools import cached_property

from proofs.language.formulas import Atom
from proofs.language.ranges import Range, as_range
from proofs.language.terms import (
    Apply,
    Call,
    Named,
    Node,
    Term,
    arguments,
    operation,
    unnamed,
    valuation,
    variables,
    walk,
)
from proofs.rules.members import in_n
from proofs.rules.valuations.comparison import Comparison, comparison_of, value_in
from proofs.rules.valuations.expansions import symbol_of

_ARITHMETIC = ("+", "-", "*", "/", "^")


@dataclass(frozen=True)
class Clause:
    """M | U, or a comparison of v_p(U) with a formula. U is in the argument at `side`.

    `stated` is the atom as the goal has it, and `in_n` is the same in the variable n.
    """

    stated: Atom
    in_n: Atom
    side: int

    @cached_property
    def value(self) -> Term:
        return value_in(self.in_n, self.side)

    @property
    def other(self) -> Term:
        """The modulus, or the formula."""
        return self.in_n.arguments[1 - self.side]

    @cached_property
    def prime(self) -> int | None:
        """That of the valuation. A divisibility has none."""
        p = arguments(self.in_n.arguments[self.side])[0] if self.in_n.relation != "|" else None
        return p if isinstance(p, int) else None

    @cached_property
    def symbol(self) -> int | None:
        return symbol_of(self.value)

    @cached_property
    def is_modular(self) -> bool:
        """Whether the evaluator finds a remainder of the value without writing the value out."""
        return all(
            part.sequence.whole
            if isinstance(part, Call)
            else isinstance(part, int | str) or operation(part) in ("+", "-", "*", "^", "kronecker")
            for part in walk(self.value)
        )

    def at(self, p: int) -> Comparison:
        """What the clause asks at one prime."""
        if self.prime:
            return comparison_of(self.in_n, self.side, Named("n", "n"))
        return Comparison(p, self.value, valuation(p, self.other))


def clause_of(stated: Atom, member: Named) -> Clause | None:
    """None unless the value is in the member alone, and the other side is arithmetic."""
    if stated.relation not in ("|", "=", ">="):
        return None
    plain = stated.with_children([unnamed(in_n(term, member)) for term in stated.arguments])
    left, right = map(_weight, plain.arguments)
    clause = Clause(stated, plain, int(stated.relation == "|" or right > left))
    if stated.relation == "|":
        has_its_form = operation(plain.arguments[1]) != "valuation"
    else:
        has_its_form = bool(left or right)
    allowed = _ARITHMETIC if stated.relation == "|" else (*_ARITHMETIC, "valuation")
    varying = (x for x in walk(clause.other) if isinstance(x, Node) and x.variables)
    is_arithmetic = all(operation(part) in allowed for part in varying)
    return clause if has_its_form and is_arithmetic and variables(clause.value) <= {"n"} else None


def _weight(side: Term) -> int:
    """The valuation of a sequence is the subject of a clause, sooner than that of a polynomial."""
    match side:
        case Apply("valuation", (int(), operand)) if variables(operand) <= {"n"}:
            parts = list(walk(operand))
            exponents = (
                x.arguments[1] for x in parts if isinstance(x, Apply) and x.operation == "^"
            )
            return 1 + (any(isinstance(x, Call) for x in parts) or any(map(variables, exponents)))
    return 0


def residue_class(clause: Clause) -> Range | None:
    """The class of a clause that reads n = r (mod d), with 0 <= r < d and d > 1."""
    found = as_range(clause.in_n)
    if found and found[0] == "n" and found[1].modulus > 1:
        reduced = Apply("-", ("n", found[1].residue)) if found[1].residue else "n"
        return found[1] if clause.value == reduced else None
    return None
