"""The first prime among the values of a term. Only those with no small factor are tested."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count

from flint import fmpz

from cfinite.factoring import probably_prime, quick_factors
from cfinite.tactics.chains import prime_record
from cfinite.tactics.composites.values import Values
from cfinite.tactics.search import Stuck, TooLong
from proofs.building import computed_below
from proofs.fileformat import Json
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Refutation
from proofs.language.formulas import Atom
from proofs.primes import BASES, EXACT_BELOW
from proofs.work import Undecided, Work

_SIEVES = (50, 1000, 30_000, 500_000)  # the primes up to each of these are tried in turn
_CERTIFYING_SHARE = 5  # of the limit, for the proof that a term is prime
_EARLIER_SHARE = 12  # and for the checker to see that no earlier one is


@cache
def _primorial(bound: int) -> fmpz:
    return fmpz.primorial_ui(bound)  # type: ignore[arg-type]  # the stub takes it for a method


@dataclass
class _Passed:
    """What shows that the terms so far are composite, and the checker's price for that."""

    factors: set[int] = field(default_factory=set)
    price: Work = field(default_factory=lambda: Work(1 << 100))

    def is_composite(self, n: int, work: Work) -> bool:
        bits = n.bit_length()
        if n < EXACT_BELOW:
            self.price.spend(50 + len(self.factors))
            work.spend(20)
            return n > 1 and not probably_prime(n)
        self.price.spend(10 + len(self.factors) * (1 + bits // 2048))
        for bound in (bound for bound in _SIEVES if bound < bits * bits // 16):
            work.spend(2 + bound * bits // 1_000_000)
            if (shared := int(_primorial(bound).gcd(n))) > 1:
                self.factors.add(quick_factors(shared)[0][0])
                return True
        self.price.multiply(3 * bits, bits)
        work.multiply(bits // 3, bits)
        return not probably_prime(n)


def first_prime(values: Values, share: int) -> Refutation | None:
    """The first counterexample, or None if a finite range has none.

    Raises TooLong with how far its share reaches, and Undecided at a prime that is too large.
    """
    goal, search, x = values.goal, values.search, values.variable
    passed, position, is_found = _Passed(), 0, False
    with suppress(TooLong), search.share(share):
        for position in count():
            if values.index(position) not in goal.range(x):
                return None
            if is_found := values.counts(position) and _fails(values, position, passed):
                break
    if is_found:
        return _refutation(values, position, passed)
    if not position:
        raise Stuck("the terms are too large to test")
    reached = f"no term with {x} <= {values.index(position - 1)} is prime"
    raise TooLong(f"{reached}, and --limit searches further")


def _fails(values: Values, position: int, passed: _Passed) -> bool:
    n = values.search.evaluator.rational(values.term, values.point(position))
    if isinstance(n, int) and n > 1:
        return not passed.is_composite(n, values.search.work)
    return isinstance(values.goal.conclusion, Atom)  # it is not composite, and not prime either


def _refutation(values: Values, position: int, passed: _Passed) -> Refutation:
    goal, search, x = values.goal, values.search, values.variable
    point, n = values.point(position), values[position]
    evidence: Json = {}
    if isinstance(n, int) and n >= EXACT_BELOW:
        try:
            with search.share(_CERTIFYING_SHARE):
                evidence["primes"] = [prime_record(n, search.work)]
        except TooLong:
            raise Undecided(
                f"it is almost surely false: the first term that is not seen to be composite, at "
                f"{x} = {point[x]}, is a probable prime of {len(fmpz(n).str()):,} digits. That is "
                "too large to certify within the limit; --limit raises it"
            ) from None
    found = search.refutation(goal, point, Proof("compute", evidence))
    if passed.price.spent > search.limit // _EARLIER_SHARE or goal.hypotheses:
        return found
    earlier = Proof("compute", {"witnesses": sorted(passed.factors - set(BASES))})
    return replace(found, size=x, smallest=computed_below(x, point, earlier))
