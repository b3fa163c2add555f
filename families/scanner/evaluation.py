"""The evaluator as a scan uses it: with FLINT's arithmetic, and with each prime proved."""

from fractions import Fraction
from math import gcd

from cfinite.errors import InputError
from cfinite.factoring import factor
from cfinite.tactics.rings import FastTerms
from families.primality import is_prime
from families.scanner.shifts import is_far
from proofs import Rejected, Undecided
from proofs.language import printing
from proofs.language.arithmetic import Value
from proofs.language.evaluation import Evaluator, Point
from proofs.language.formulas import Formula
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
            if isinstance(m := self.value(small, point), int) and m > 0:
                rest = self.remainder(large, point, m)
                if isinstance(rest, int) or (isinstance(rest, Fraction) and not is_a_gcd):
                    return gcd(int(rest), m) if is_a_gcd else rest
        return super().value(term, point)


class _Primality(Primality):
    def is_prime(self, n: int) -> bool:
        return is_prime(n)

    def factors(self, n: int) -> dict[int, int]:
        found = factor(n, self.work)
        if not all(map(is_prime, found)):
            raise Rejected("a probable prime is composite")
        return found
