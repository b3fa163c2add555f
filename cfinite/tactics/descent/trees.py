"""The roots of a condition's tree of solutions, and the prime factors that give a node's children.

W(n) has a divisor in common with U(d) for many divisors d of 2n, so it is split by those first.
"""

from contextlib import suppress
from itertools import product
from math import gcd, prod

from cfinite.factoring import factor, probably_prime, quick_factors
from cfinite.tactics import members
from cfinite.tactics.chains import prime_record
from cfinite.tactics.descent.recognition import Recognised
from cfinite.tactics.search import Search, Stuck, TooLong
from proofs.fileformat import Json
from proofs.kernel.steps import Proof
from proofs.language.formulas import disjuncts, normal
from proofs.language.ranges import Box
from proofs.language.recurrences import Recurrence
from proofs.rules.descent.conditions import EXACT_BITS, EXPONENTS
from proofs.rules.descent.splitting import Subtree

_LONGEST = 6000  # bits of a term that is split into its factors at all
_LONGEST_PRIME = 400  # bits; the evidence for a longer prime takes seconds
_SMALL = 20  # first odd numbers that are tried as factors of a term that is not factored


class Tree:
    """What is known of the solutions of one condition. Use `tree_of`, which remembers it."""

    def __init__(self, found: Recognised, search: Search) -> None:
        self.lucas, self.search = found.lucas, search
        self.roots, classified = self._roots()
        self.witness: Json = found.witness | {"roots": self.roots}
        self.premises = (*found.equations, classified)
        self._primes: dict[tuple[int, int], list[int] | None] = {}
        self._records: dict[int, Json] = {}
        self.was_too_deep = False  # for some goal; the parts of that goal get shorter walks
        self._seen: set[int] = set()  # each prime that has turned up

    def _roots(self) -> tuple[list[Box], Proof]:
        asked = self.lucas.at_the_roots(self.search.work)
        if not (found := members.classify(asked, self.search)):
            raise Stuck("the solutions of the form 2^a*3^b could not be classified")
        parts = disjuncts(normal(found.formula))
        return [asked.assuming(part).box(EXPONENTS) for part in parts], found.proof

    def record(self, primes: list[int]) -> Json:
        """A factorisation as the rules take it."""
        for p in primes:
            if p not in self._records:
                self._records[p] = prime_record(p, self.search.work)
        return {"primes": [self._records[p] for p in primes]}

    def primes(self, subtree: Subtree, steps: int) -> list[int] | None:
        """All the primes of the term that gives the children, if so many steps find them."""
        known = (found for (m, _), found in self._primes.items() if m == subtree.m and found)
        if (subtree.m, steps) not in self._primes:
            self._primes[subtree.m, steps] = next(known, None) or self._factored(subtree, steps)
        return self._primes[subtree.m, steps]

    def _factored(self, subtree: Subtree, steps: int) -> list[int] | None:
        if self.lucas.bits(subtree.m) > _LONGEST or not (pieces := self._pieces(subtree)):
            return None
        found = set[int]()
        with suppress(TooLong), self.search.at_most(steps):
            for piece in sorted(pieces):
                found.update(self._primes_of(piece))
            if max(found, default=1).bit_length() <= _LONGEST_PRIME * max(1, steps // 10**6):
                return sorted(found)
        return None

    def _primes_of(self, piece: int) -> set[int]:
        """Those that were found stay known, even if the others are not."""
        work, found = self.search.work, {p for p in self._seen if piece % p == 0}
        for p in found:
            while piece % p == 0:
                piece //= p
        work.spend(len(self._seen) + min(piece.bit_length(), 1000) ** 2 // 4)
        self._seen.update(p for p, _ in quick_factors(piece) if probably_prime(p))
        found.update(factor(piece, work))
        self._seen |= found
        return found

    def _pieces(self, subtree: Subtree) -> list[int]:
        """Numbers whose product is the term. There are none if it is 0."""
        lucas, evaluator = self.lucas, self.search.evaluator
        rest = abs(evaluator.integer(lucas.source(subtree.m, evaluator.work), {}))
        u, pieces = Recurrence(lucas.sequence.coefficients, (0, 1)), []
        for d in _divisors((2, *subtree.primes * lucas.degree)) if rest else ():
            evaluator.work.multiply(4, rest.bit_length())
            pieces.append(gcd(rest, int(evaluator.term(u, d))))
            rest //= pieces[-1]
        return [*pieces, rest] if rest else []

    def some_primes(self, subtree: Subtree, steps: int) -> list[int]:
        """Primes of a term that is not factored: known ones, small ones, and those next to a
        multiple of m, which is where the new ones lie."""
        price = 4 if self.lucas.bits(subtree.m) <= EXACT_BITS else 2000
        small = range(subtree.least, subtree.least + 2 * _SMALL, 2)
        period = subtree.m * (1 + subtree.m % 2)
        near = (k * period + sign for k in range(1, 2 + steps // price) for sign in (-1, 1))
        tried = sorted(p for p in {*self._seen, *small, *near} if p >= subtree.least)
        found = self.lucas.dividing(subtree.m, tried, self.search)
        self._seen.update(found)
        return found


def tree_of(found: Recognised, search: Search) -> Tree:
    return search.once(found, "tree", lambda: Tree(found, search))


def _divisors(primes: tuple[int, ...]) -> list[int]:
    """Those of the product, ascending."""
    powers = ([p**e for e in range(primes.count(p) + 1)] for p in set(primes))
    return sorted(map(prod, product(*powers)))
