"""The evaluator as a scan uses it: with FLINT's arithmetic, and with each prime proved."""

from fractions import Fraction
from math import gcd, isqrt, prod

from cfinite.errors import InputError
from cfinite.factoring import factor
from cfinite.tactics.rings import FastTerms
from families.primality import is_prime
from families.scanner.shifts import is_far
from proofs import Rejected, Undecided
from proofs.fileformat import Number
from proofs.language import printing
from proofs.language.arithmetic import NoValue, Value, applied
from proofs.language.evaluation import Evaluator, Point
from proofs.language.formulas import Formula
from proofs.language.surds import Surd
from proofs.language.terms import Apply, Term
from proofs.primes import Primality
from proofs.work import DEFAULT_LIMIT, Work

_STEPS = 100 * DEFAULT_LIMIT  # for one number


class ScanEvaluator(Evaluator):
    """It takes a remainder or a gcd without writing out a far term."""

    ring = FastTerms

    def __init__(self) -> None:
        super().__init__(work := Work(_STEPS), _Primality(work))

    def at(self, formula: Formula, n: int) -> bool | None:
        """The truth of a formula in n. Where that cannot be told, the scan has to stop."""
        self.work.spent = 0
        try:
            return self.holds(formula, {"n": n})
        except (Rejected, Undecided) as error:
            why = "that takes too much work" if isinstance(error, Undecided) else error
            at = printing.number(n)
            raise InputError(f"the formula cannot be tested at n = {at}: {why}") from None

    def value(self, term: Term, point: Point) -> Value:
        if isinstance(term, Apply) and term.operation in ("mod", "gcd"):
            is_a_gcd = term.operation == "gcd"
            large, small = sorted(term.arguments, key=lambda x: is_a_gcd and not is_far(x))
            if (m := self.value(small, point)) == 0 and not is_a_gcd:
                raise NoValue("an expression divides by zero")
            if isinstance(m, int) and m:
                rest = self.remainder(large, point, abs(m))
                if isinstance(rest, int) or (isinstance(rest, Fraction) and not is_a_gcd):
                    return gcd(int(rest), m) if is_a_gcd else rest % m
        if isinstance(term, Apply) and term.operation == "sqrt":
            return self._square_root(self.rational(term.arguments[0], point))
        return super().value(term, point)

    def _square_root(self, x: Number) -> Value:
        """The evaluator finds the square factors by trial division, and this by FLINT."""
        whole = abs(x.numerator) * x.denominator
        if isqrt(whole) ** 2 == whole:
            return applied("sqrt", [x], self.work)
        factors = self.primality.factors(whole)
        root = frozenset([p for p, e in factors.items() if e % 2] + [-1] * (x < 0))
        outside = Fraction(prod(p ** (e // 2) for p, e in factors.items()), x.denominator)
        return Surd(frozenset([(root, outside)]))


class _Primality(Primality):
    def is_prime(self, n: int) -> bool:
        return is_prime(n)

    def factors(self, n: int) -> dict[int, int]:
        found = factor(n, self.work)
        if not all(map(is_prime, found)):
            raise Rejected("a probable prime is composite")
        return found
