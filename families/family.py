"""Families as people write them: products of powers, terms of a sequence, products of primes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, Any, SupportsIndex

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.grammar import Sentence
from cfinite.rationals import whole_number
from families import powers
from families.catalogue import entry_of
from families.powers import MAX_DIGITS
from families.primality import Test
from proofs import printing
from proofs.render import mathematics
from proofs.shapes import Shape
from proofs.work import Undecided, Work

if TYPE_CHECKING:
    import sympy

    from families.questions import Names
    from proofs.classical.members import Members

__all__ = ["MAX_DIGITS", "Family", "FamilyLike", "known_families", "known_family"]


def _classical() -> ModuleType:
    """It needs the whole sequence engine, which a product of powers does not."""
    from families import classical

    return classical


@dataclass(frozen=True, init=False, repr=False)
class Family:
    """A set of numbers n, given by a formula and its clauses. A number is a family of one.

    `let` names the sequences in the formula, and `given` is a hypothesis about its variable.

    >>> family = Family("{2^i·3^j | i > 2}")
    >>> print(family)
    2^i*3^j, i>=3, j>=0
    >>> family.member(i=3, j=1), 72 in family, 12 in family
    (24, True, False)
    >>> Family("(4^p - 1)/3 for prime p >= 5").member()
    341
    """

    shape: "Shape | Members"  # what a certificate states; not part of the public interface
    # Each variable as typed, in terms of the one printed: `i odd` makes i into 2*i+1.
    typed: Mapping[str, powers.Substitute] = field(compare=False)

    def __init__(
        self,
        text: "FamilyLike | Sentence | Shape | Members",
        let: "Names" = None,
        given: str | None = None,
    ) -> None:
        if isinstance(text, SupportsIndex):
            text = printing.number(whole_number(text, "a family"))
        if isinstance(text, str):
            text = grammar.parse_sentence(text, grammar.LETTERS, sequences=let or ())
        if isinstance(text, Sentence):
            vars(self).update(_read(text, let, given))
        elif given is not None:
            raise InputError("a hypothesis goes with the text of a family")
        elif isinstance(text, Family):
            vars(self).update(vars(text))
        elif type(text).__module__.startswith("proofs."):
            vars(self).update(shape=text, typed={})
        else:
            raise InputError(f"a family is text or an integer, not {type(text).__name__}")

    def __repr__(self) -> str:
        return f"Family({str(self)!r}{f', given={self.given!r}' if self.given else ''})"

    def __str__(self) -> str:
        shape = self.shape
        return powers.text(shape) if isinstance(shape, Shape) else str(_classical().text(shape))

    @property
    def starts(self) -> dict[str, int]:
        """Each variable, with its least value."""
        return dict(zip(self.shape.variables, self.shape.starts, strict=True))

    @property
    def given(self) -> str | None:
        """The hypothesis about the variable, if there is one."""
        return None if isinstance(self.shape, Shape) else _classical().given_text(self.shape)

    def member(self, **values: int) -> int:
        """The member at these values. A variable that is not given takes its least."""
        starts, shape = self.starts, self.shape
        if any(
            v not in starts or not isinstance(x, int) or x < starts[v] for v, x in values.items()
        ):
            raise InputError(f"these values give no member of {self}")
        if not isinstance(shape, Shape):
            return int(_classical().member(shape, *values.values()))
        try:
            return shape.member(tuple((starts | values).values()), Work())
        except Undecided:
            raise InputError("that member has too many digits to write out") from None

    def __contains__(self, n: int) -> bool:
        contains = powers.contains if isinstance(self.shape, Shape) else _classical().contains
        return bool(contains(self.shape, n))  # type: ignore[arg-type]

    def _repr_latex_(self) -> str:
        shape = self.shape
        if not isinstance(shape, Shape):
            return str(_classical().latex(shape))
        ranges = (
            rf"{mathematics.name(v)} \ge {printing.number(s)}" for v, s in self.starts.items()
        )
        formula = mathematics.powers(shape.factors, shape.variables, printing.line(shape))
        separator = r",\ "
        return rf"$\{{{formula} : {separator.join(ranges)}\}}$" if self.starts else f"${formula}$"

    def to_sympy(self) -> "sympy.Expr":
        """The member as an expression in integer symbols. `starts` has their ranges."""
        shape = self.shape
        return powers.to_sympy(shape) if isinstance(shape, Shape) else _classical().to_sympy(shape)

    @classmethod
    def from_sympy(cls, expression: Any, **starts: int) -> "Family":
        """The family of a SymPy expression, with a least value for any of its symbols."""
        return cls(", ".join([str(expression), *(f"{v}>={s}" for v, s in starts.items())]))


FamilyLike = Family | str | SupportsIndex


def _read(sentence: Sentence, let: "Names", given: str | None) -> dict[str, object]:
    if given is not None:  # it stands for further clauses
        supposed = grammar.parse_sentence(given, grammar.LETTERS, True, let or ())
        clauses = (*sentence.conditions, *supposed.claims, *supposed.conditions)
        sentence = Sentence(sentence.claims, clauses)
    try:
        shape, typed = powers.read_powers(sentence)
    except powers.OtherForm:
        return {"shape": _classical().read_family(sentence, let), "typed": {}}
    return {"shape": shape, "typed": typed}


@cache
def known_families(test: Test) -> tuple[Family, ...]:
    entry = entry_of(test)
    return tuple(map(Family, entry.families if entry else ()))


def known_family(test: Test, n: int) -> str | None:
    """The text of a family in the catalogue that has n as a member."""
    return next((str(family) for family in known_families(test) if n in family), None)
