"""Rule "expansion": the value of a clause, written with one integer recurrence.

    scale * value(n) = n^power * base^t * s(slope * n + shift)       for n = start + step * t

Rule "identity" proves this. A plain expansion is just value(n) = s(n - start). The others take out
a factor, or put a zero of the value at the index 0 of s, where rule "step" looks.

    {"clause": its position, "sign": the Kronecker symbol's value or 0, "start", "step", "shift",
     "coefficients": [c1..ck], "initial": [s(0)..s(k-1)]}
    with "scale", "power", "base" and "slope", unless they are 1, 0, 1 and 1
"""

from dataclasses import dataclass
from typing import Any

from proofs import identities
from proofs.congruences.conditions import Condition, with_symbol
from proofs.fileformat import Json, field, integer, integers, require
from proofs.identities import Expression, Recurrence, Relation
from proofs.ring import Terms
from proofs.work import Work

MAX_ORDER = 512
_USUAL = {"scale": 1, "power": 0, "base": 1, "slope": 1}


@dataclass(frozen=True, kw_only=True)
class Expansion:
    clause: int
    sign: int
    start: int
    step: int
    shift: int
    coefficients: tuple[int, ...]
    initial: tuple[int, ...]
    scale: int = 1
    power: int = 0
    base: int = 1
    slope: int = 1

    def index(self, n: int) -> int:
        return self.slope * n + self.shift

    def covers(self, n: int) -> bool:
        return n >= self.start and (n - self.start) % self.step == 0

    @property
    def is_plain(self) -> bool:
        return (self.scale, self.power, self.base) == (1, 0, 1)

    @property
    def recurrence(self) -> Recurrence:
        return Recurrence(self.coefficients, self.initial)

    def terms(self, work: Work) -> Terms:
        return Terms(self.coefficients, self.initial, work)

    def as_json(self) -> Json:
        return {key: value for key, value in vars(self).items() if _USUAL.get(key) != value}


def read_terms(record: object, work: Work) -> Terms:
    """A sequence by its k coefficients and its k first terms, from the index 0."""
    coefficients = integers(field(record, "coefficients"))
    require(1 <= len(coefficients) <= MAX_ORDER, f"a sequence has order 1 to {MAX_ORDER}")
    return Terms(coefficients, integers(field(record, "initial"), None, len(coefficients)), work)


def read_expansion(record: Any, condition: Condition, work: Work) -> Expansion:
    terms = read_terms(record, work)
    given = _USUAL | record
    expansion = Expansion(
        clause=integer(field(given, "clause"), 0),
        sign=integer(field(given, "sign")),
        start=integer(field(given, "start"), 1),
        step=integer(field(given, "step"), 1),
        shift=integer(field(given, "shift")),
        coefficients=terms.coefficients,
        initial=terms.initial,
        scale=integer(given["scale"], 1),
        power=integer(given["power"], 0),
        base=integer(given["base"], 1),
        slope=integer(given["slope"], 1),
    )
    require(expansion.clause < len(condition.clauses), "an expansion is of no clause")
    require(expansion.index(expansion.start) >= 0, "an expansion begins before its sequence")
    identities.prove(equation(expansion, condition), None, work)
    return expansion


def equation(expansion: Expansion, condition: Condition, letter: str = "_s") -> Relation:
    """What the expansion asserts. No name in a certificate begins with _."""
    value = with_symbol(condition.clauses[expansion.clause].value, expansion.sign)
    factors: list[Expression] = [
        ("call", letter, ("+", ("*", expansion.slope, "n"), expansion.shift))
    ]
    if expansion.power:
        factors.append(("^", "n", expansion.power))
    if expansion.base > 1:
        t = ("floor", ("/", ("-", "n", expansion.start), expansion.step))
        factors.append(("^", expansion.base, t))
    return Relation(
        sequences=(*condition.sequences, (letter, expansion.recurrence)),
        left=("*", expansion.scale, value),
        relation="=",
        right=("*", *factors),
        start=expansion.start,
        step=expansion.step,
    )
