"""Rule "expansion": the value of a clause, written with one integer recurrence.

    scale * value(n) = n^power * s(slope * n + shift)        for n = start, start + step, ...

Rule "identity" proves this. Mostly it is just value(n) = s(n - start). Other lines put a zero of
the value at the index 0 of s, where rule "step" looks.

    {"clause": its position, "sign": the Kronecker symbol's value or 0, "start", "step",
     "scale", "power", "slope", "shift", "coefficients": [c1..ck], "initial": [s(0)..s(k-1)]}
"""

from dataclasses import dataclass

from proofs import identities
from proofs.congruences.conditions import Condition, with_symbol
from proofs.fileformat import Json, field, integer, integers, require
from proofs.identities import Expression, Recurrence, Relation
from proofs.ring import Terms
from proofs.work import Work

MAX_ORDER = 512
MAX_POWER = 64


@dataclass(frozen=True)
class Expansion:
    clause: int
    sign: int
    start: int
    step: int
    scale: int
    power: int
    slope: int
    shift: int
    coefficients: tuple[int, ...]
    initial: tuple[int, ...]

    def index(self, n: int) -> int:
        return self.slope * n + self.shift

    def covers(self, n: int) -> bool:
        return n >= self.start and (n - self.start) % self.step == 0

    @property
    def recurrence(self) -> Recurrence:
        return Recurrence(self.coefficients, self.initial)

    def terms(self, work: Work) -> Terms:
        return Terms(self.coefficients, self.initial, work)

    def as_json(self) -> Json:
        return dict(vars(self))


def read_expansion(record: object, condition: Condition, work: Work) -> Expansion:
    coefficients = integers(field(record, "coefficients"))
    expansion = Expansion(
        clause=integer(field(record, "clause"), 0),
        sign=integer(field(record, "sign")),
        start=integer(field(record, "start"), 1),
        step=integer(field(record, "step"), 1),
        scale=integer(field(record, "scale"), 1),
        power=integer(field(record, "power"), 0),
        slope=integer(field(record, "slope"), 1),
        shift=integer(field(record, "shift")),
        coefficients=coefficients,
        initial=integers(field(record, "initial"), None, len(coefficients)),
    )
    require(expansion.clause < len(condition.clauses), "an expansion is of no clause")
    require(1 <= len(coefficients) <= MAX_ORDER, f"an expansion has order 1 to {MAX_ORDER}")
    require(expansion.power <= MAX_POWER, f"an expansion has at most n^{MAX_POWER}")
    value = with_symbol(condition.clauses[expansion.clause].value, expansion.sign)
    index = ("+", ("*", expansion.slope, "n"), expansion.shift)
    right: Expression = ("*", ("^", "n", expansion.power), ("call", "_s", index))
    equation = Relation(
        sequences=(*condition.sequences, ("_s", expansion.recurrence)),  # no name begins with _
        left=("*", expansion.scale, value),
        relation="=",
        right=right,
        start=expansion.start,
        step=expansion.step,
    )
    identities.prove(equation, None, work)
    return expansion
