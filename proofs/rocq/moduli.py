"""The other side of a clause: its modulus, or the formula for its valuation."""

from collections.abc import Iterator, Mapping, Sequence
from math import gcd

from proofs.language.evaluation import Evaluator
from proofs.language.terms import Apply, Call, Term, arguments, operation, walk
from proofs.rocq.algebra import divisors_by_trial
from proofs.rocq.limits import Budget, lacks
from proofs.rocq.syntax import binary
from proofs.shapes import Power, Shape


def affine(term: Term, variables: Sequence[str]) -> list[int]:
    """The constant, and the slope of each variable, of sums and products of those and integers."""
    match binary(term):
        case int(constant):
            return [constant, *[0] * len(variables)]
        case str(letter) if letter in variables:
            return [0, *(int(v == letter) for v in variables)]
        case Apply("+" | "-" | "*" as sign, parts):
            *before, y = (affine(part, variables) for part in parts)
            x = before[0] if before else [0] * len(y)
            if sign != "*":
                return [a + b if sign == "+" else a - b for a, b in zip(x, y, strict=True)]
            if not any(x[1:]) or not any(y[1:]):
                slopes = (a * y[0] + b * x[0] for a, b in zip(x[1:], y[1:], strict=True))
                return [x[0] * y[0], *slopes]
    raise lacks("an exponent that is not linear in the family's variables")


def as_powers(modulus: Term, shape: Shape) -> list[Power]:
    """A modulus as a product of powers."""
    match modulus:
        case int() if modulus > 0:
            return [Power(modulus, 1, (0,) * len(shape.variables))]
        case "n" if not shape.line:
            return list(shape.factors)
        case Apply("*", parts):
            return [power for part in parts for power in as_powers(part, shape)]
        case Apply("^", ("n", int(times))) if 0 <= times <= 64:
            return as_powers("n", shape) * times
        case Apply("^", (int(base), exponent)) if base > 1:
            constant, *slopes = affine(exponent, shape.variables)
            power = Power(base, constant, tuple(slopes))
            if min([power.exponent(shape.starts), *slopes]) >= 0:
                return [power]
    raise lacks("a modulus that is not a product of powers of fixed numbers")


def whole(term: Term, values: Mapping[str, int], budget: Budget) -> int:
    """The value of a term, if Rocq's integer arithmetic gives the same."""
    evaluator, longest = Evaluator(budget.work), 0
    for part in walk(term):
        if isinstance(part, Call):
            raise lacks("a modulus or a formula with a sequence in it")
        assert isinstance(part, Term)
        value = evaluator.value(part, values)
        exponent = evaluator.rational(arguments(part)[1], values) if operation(part) == "^" else 0
        if not isinstance(value, int) or exponent < 0:
            raise lacks("a modulus or a formula with a fraction or a negative exponent in it")
        longest = max(longest, value.bit_length())
    budget.spend(longest**2 // 20)
    return evaluator.integer(term, values)


def prime_powers(modulus: int, primes: Sequence[int]) -> Iterator[int]:
    """Ever higher powers of some primes that divide a modulus, up to those that it holds."""
    e = 1
    while any(modulus % p ** (e // 2 + 1) == 0 for p in primes):
        yield from (gcd(modulus, p**e) for p in primes)
        e *= 2


def short_divisors(modulus: int) -> Iterator[int]:
    """Divisors of a modulus, short ones first, and last the modulus itself."""
    yield from prime_powers(modulus, divisors_by_trial(modulus))
    yield modulus
