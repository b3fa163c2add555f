"""An expansion: a value in n, written with one integer recurrence.

    scale * value(n) = n^power * base^t * s(slope * n + shift)       for n = start + step * t

Rule "identity" proves this. A plain expansion has no scale and no factor. The others take out a
factor, or put a zero of the value at the index 0 of s, where a step looks. The value may hold
kronecker(D, n) for one D, and the expansion is then for one sign of that.

    {"start", "step", "shift", "coefficients": [c1..ck], "initial": [s(0)..s(k-1)]}
    with "sign", "scale", "power", "base" and "slope", unless they are 0, 1, 0, 1 and 1
"""

from dataclasses import dataclass
from dataclasses import field as attribute
from functools import cached_property
from typing import Any

from proofs.fileformat import Json, field, integer, integers, require
from proofs.kernel.goals import Context, Goal
from proofs.language.formulas import equal
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Term,
    apply,
    combination,
    divide,
    multiply,
    power,
    subtract,
    transform,
    variables,
    walk,
)
from proofs.ring import Terms
from proofs.rules.identity.rule import along, verify
from proofs.rules.powers import Members

MAX_ORDER = 512
_USUAL = {"sign": 0, "scale": 1, "power": 0, "base": 1, "slope": 1}


@dataclass(frozen=True, kw_only=True)
class Expansion:
    value: Term = attribute(hash=False)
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

    @cached_property
    def symbol(self) -> int | None:
        return symbol_of(self.value)

    @property
    def is_plain(self) -> bool:
        return (self.scale, self.power, self.base) == (1, 0, 1)

    def call(self, n: Term, letter: str = "s") -> Call:
        """s(slope * n + shift)."""
        index = combination([(self.slope, n), (self.shift, None)])
        return Call(Recurrence(self.coefficients, self.initial, 0, letter), index)

    def terms(self, context: Context) -> Terms:
        return context.evaluator.ring(self.coefficients, self.initial, context.work)

    def equation(self, letter: str = "s") -> Goal:
        """What the expansion asserts."""
        factors: list[Term] = [self.call("n", letter)]
        if self.power:
            factors.append(power("n", self.power))
        if self.base > 1:
            t = apply("floor", divide(subtract("n", self.start), self.step))
            factors.append(power(self.base, t))
        left = multiply(self.scale, with_symbol(self.value, self.sign))
        return along(equal(left, multiply(*factors)), self.start, self.step)

    def witness(self) -> Json:
        keys = ("start", "step", "shift", "coefficients", "initial", *_USUAL)
        return {key: getattr(self, key) for key in keys if _USUAL.get(key) != getattr(self, key)}


def _top(part: Expression) -> int | None:
    """The D other than 0 for which a term is kronecker(D, n) at all n >= 1."""
    match part:
        case Apply("kronecker", (int(d), "n")):
            return d or None
        case Apply("kronecker", (Apply("-", (int(d),)), "n")):
            return -d or None
        case Apply("kronecker", ("n", int(q))) if q > 0 and q % 2:  # by quadratic reciprocity
            return q if q % 4 == 1 else -q
    return None


def symbol_of(value: Term) -> int | None:
    """The D of the Kronecker symbol in a value, if it has one."""
    found = set(filter(None, map(_top, walk(value))))
    require(len(found) <= 1, "a clause has at most one Kronecker symbol")
    return found.pop() if found else None


def with_symbol(value: Term, sign: int) -> Term:
    """The value at those n where its Kronecker symbol is `sign`."""
    return transform(value, lambda part: sign if _top(part) else None)


def read_sequence(record: object, letter: str) -> Recurrence:
    """An integer sequence by its k coefficients and its k first terms, from the index 0."""
    coefficients = integers(field(record, "coefficients"))
    require(1 <= len(coefficients) <= MAX_ORDER, f"a sequence has order 1 to {MAX_ORDER}")
    initial = integers(field(record, "initial"), None, len(coefficients))
    return Recurrence(coefficients, initial, 0, letter)


def terms_of(sequence: Recurrence, context: Context) -> Terms:
    """For a sequence that `read_sequence` returned."""
    coefficients, initial = map(int, sequence.coefficients), map(int, sequence.initial)
    return context.evaluator.ring([*coefficients], [*initial], context.work)


def read_expansion(record: Any, value: Term, context: Context) -> Expansion:
    terms = terms_of(read_sequence(record, "s"), context)
    given = _USUAL | record
    expansion = Expansion(
        value=value,
        sign=integer(given["sign"]),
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
    require(variables(value) <= {"n"}, "a value is not in the member alone")
    require(expansion.index(expansion.start) >= 0, "an expansion begins before its sequence")
    verify(expansion.equation(), context)
    return expansion


def expansion_on(members: Members, record: Json, value: Term, context: Context) -> Expansion:
    """An expansion that gives the value at each of the members."""
    d = context.once(symbol_of, value, lambda: symbol_of(value))
    key = Expansion, value
    expansion = context.once(record, key, lambda: read_expansion(record, value, context))
    has_the_sign = d is None or members.sign(d) == expansion.sign
    require(has_the_sign, "a Kronecker symbol does not have the sign of its expansion")
    require(members.at_least(expansion.start), "a member comes before its expansion")
    is_on_its_class = members.in_class(expansion.start, expansion.step)
    require(is_on_its_class, "a member is not in the class of its expansion")
    return expansion
