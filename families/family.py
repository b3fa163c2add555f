"""Families as people write them, and their canonical text."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, SupportsIndex

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.grammar import Sentence
from families import powers
from families.catalogue import entry_of
from families.powers import MAX_DIGITS
from families.primality import Test
from proofs.render import mathematics
from proofs.render.mathematics import number
from proofs.shapes import Shape
from proofs.work import Undecided, Work

if TYPE_CHECKING:
    import sympy

__all__ = ["MAX_DIGITS", "Family", "FamilyLike", "known_families", "known_family"]


@dataclass(frozen=True, init=False, repr=False)
class Family:
    """A multiplier times powers whose exponents are affine in variables. A number is a family.

    >>> family = Family("{2^i·3^j | i > 2}")
    >>> print(family)
    2^i*3^j, i>=3, j>=0
    >>> family.member(i=3, j=1), 72 in family, 12 in family
    (24, True, False)
    """

    shape: Shape  # what a certificate states; not part of the public interface
    # Each variable as typed, in terms of the one printed: `i odd` makes i into 2*i+1.
    typed: Mapping[str, powers.Substitute] = field(compare=False)

    def __init__(self, text: "FamilyLike | Shape | Sentence") -> None:
        if isinstance(text, SupportsIndex):
            text = number(operator.index(text))
        if isinstance(text, str):
            text = grammar.parse_sentence(text, grammar.LETTERS)
        typed: Mapping[str, powers.Substitute]
        if isinstance(text, Sentence):
            try:
                shape, typed = powers.read_powers(text)
            except powers.OtherForm as other:
                raise other.error from None
        elif isinstance(text, Family):
            shape, typed = text.shape, text.typed
        elif isinstance(text, Shape):
            shape, typed = text, {}
        else:
            raise InputError(f"a family is text or an integer, not {type(text).__name__}")
        vars(self).update(shape=shape, typed=typed)

    def __repr__(self) -> str:
        return f"Family({str(self)!r})"

    def __str__(self) -> str:
        return powers.text(self.shape)

    @property
    def starts(self) -> dict[str, int]:
        """Each variable, with its least value."""
        return dict(zip(self.shape.variables, self.shape.starts, strict=True))

    def member(self, **values: int) -> int:
        """The member at these values. A variable that is not given takes its least."""
        starts = self.starts
        if any(
            v not in starts or not isinstance(x, int) or x < starts[v] for v, x in values.items()
        ):
            raise InputError(f"these values give no member of {self}")
        try:
            return self.shape.member(tuple((starts | values).values()), Work())
        except Undecided:
            raise InputError("that member has too many digits to write out") from None

    def __contains__(self, n: int) -> bool:
        shape = self.shape
        if n < 1 or shape.bits(shape.starts) > 2 * n.bit_length() + 1:
            return False
        least = self.member() // shape.linear_factor(shape.starts)
        quotients = {n // least} if n % least == 0 else set()
        for v in range(len(shape.variables)):
            step = 1
            for power in shape.powers:
                step *= power.base ** min(power.slopes[v], n.bit_length())
            for rest in list(quotients):
                while step > 1 and rest % step == 0:
                    quotients.add(rest := rest // step)
        if line := shape.line:
            first = line.value(shape.starts)
            return any(rest >= first and (rest - first) % line.slope == 0 for rest in quotients)
        return 1 in quotients

    def _repr_latex_(self) -> str:
        ranges = (rf"{mathematics.name(v)} \ge {number(s)}" for v, s in self.starts.items())
        formula = mathematics.powers(self.shape.factors, self.shape.variables)
        separator = r",\ "
        return rf"$\{{{formula} : {separator.join(ranges)}\}}$" if self.starts else f"${formula}$"

    def to_sympy(self) -> "sympy.Expr":
        """The member as an expression in integer symbols. `starts` has their ranges."""
        import sympy

        symbols = [sympy.Symbol(variable, integer=True) for variable in self.shape.variables]
        factors = [
            sympy.Pow(
                p.base, p.constant + sympy.Add(*map(sympy.Mul, p.slopes, symbols)), evaluate=False
            )
            for p in self.shape.powers
        ]
        if line := self.shape.line:
            factors.append(line.slope * symbols[line.variable] + line.constant)
        head = [self.shape.multiplier] * (self.shape.multiplier > 1)
        return sympy.Mul(*head, *factors, evaluate=False)

    @classmethod
    def from_sympy(cls, expression: Any, **starts: int) -> "Family":
        """The family of a SymPy product of powers, with a least value for any of its symbols."""
        return cls(", ".join([str(expression), *(f"{v}>={s}" for v, s in starts.items())]))


FamilyLike = Family | str | SupportsIndex


@cache
def known_families(test: Test) -> tuple[Family, ...]:
    entry = entry_of(test)
    return tuple(map(Family, entry.families if entry else ()))


def known_family(test: Test, n: int) -> str | None:
    """The text of a family in the catalogue that has n as a member."""
    return next((str(family) for family in known_families(test) if n in family), None)
