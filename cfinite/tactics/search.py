"""What a tactic is given, and what it returns. Tactics are not trusted, and may use FLINT.

A tactic takes a goal and a Search. It returns a Proof or a Refutation, or None if the goal is not
of its kind. If the goal is of its kind but beyond its rules, it raises Stuck with the reason. A
classifier returns a Classification in the same way.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import lru_cache
from itertools import count
from math import inf
from typing import TypeAlias

from cfinite.factoring import factor, probably_prime
from cfinite.tactics.chains import prime_record
from cfinite.tactics.rings import FastTerms
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Context, Goal
from proofs.kernel.steps import Proof, Replay
from proofs.kernel.theorems import Refutation
from proofs.language.evaluation import Evaluator, Point
from proofs.language.formulas import And, Atom, Formula, negation
from proofs.language.terms import operation, walk
from proofs.primes import BASES, EXACT_BELOW, Primality, shows_composite
from proofs.work import DEFAULT_LIMIT, Undecided, Work

_NO_RULE = "no rule is for such a claim"
_SHARE_REACHED = "the rules reached their share of the limit; --limit raises it"
_DEEPEST = 60  # goals within goals, which Python's stack has room for
_BY_TRIAL = 1000  # the checker is left to find the prime factors below this


class Stuck(Undecided):
    """No rule settles a goal, and more work would not prove it. The message says why."""


class Meaningless(Stuck):
    """The conclusion has no value at a point that meets the hypotheses."""


class TooLong(Undecided):
    """An attempt used up its share of the limit on work."""


_probably_prime = lru_cache(maxsize=256)(probably_prime)  # tactics try the same first terms


class _ProbablePrimality(Primality):
    """Answers at once, and remembers the large numbers for which a proof needs evidence."""

    def __init__(self, work: Work) -> None:
        super().__init__(work)
        self.large: dict[int, bool] = {}
        self.hints: set[int] = set()  # prime factors that the checker would be slow to find

    def factors(self, n: int) -> dict[int, int]:
        self.work.spend(5 + n.bit_length() // 4)
        found = factor(n, self.work)
        self.large |= {p: True for p in found if p >= EXACT_BELOW}
        self.hints.update(p for p in sorted(found)[:-1] if p > _BY_TRIAL)
        return found

    def is_prime(self, n: int) -> bool:
        self.work.multiply(2 + n.bit_length() // 8, n.bit_length())
        answer = n > 1 and _probably_prime(n)
        if n >= EXACT_BELOW:
            self.large[n] = answer
        return answer


class FastEvaluator(Evaluator):
    """The evaluator with FLINT's arithmetic, and with probable primes taken for primes."""

    ring = FastTerms
    primality: _ProbablePrimality

    def __init__(self, work: Work) -> None:
        super().__init__(work, _ProbablePrimality(work))


class Search(Context):
    """A Context in which a tactic can run the rules themselves, quickly.

    `readable` asks for the proof that is best to read, and otherwise the quickest will do.
    `tactics` are those that `decide` tries, in their order. `theories` are the names of the modules
    whose `decide` and `classify` take the members of a family.
    """

    evaluator: FastEvaluator

    def __init__(
        self,
        work: Work,
        readable: bool = False,
        tactics: "Sequence[Tactic]" = (),
        theories: Sequence[str] = (),
    ) -> None:
        super().__init__(work, FastEvaluator(work))
        self.readable, self.tactics, self.theories = readable, tactics, theories
        self._proofs: dict[Hashable, Proof] = {}
        self._failures: dict[Hashable, tuple[float, Undecided]] = {}  # with the steps that they had
        self.limit = work.limit  # the whole of it, while `work.limit` may be a share
        self.depth = 0  # 1 while the statement's own goal is decided, and more for its parts

    def decide(self, goal: Goal) -> "Outcome":
        """The answer of the first tactic that has one.

        If none has, the reason is that one ran out of work; or else the first reason given. A
        goal that was left open is only tried again with more than twice the steps.
        """
        key = frozenset(goal.ranges.items()), goal.hypotheses, goal.conclusion
        steps = self.work.limit - self.work.spent
        if key in self._proofs:
            return self._proofs[key]
        if (failure := self._failures.get(key)) and steps <= 2 * failure[0]:
            raise failure[1]
        self._failures[key] = inf, Stuck(_NO_RULE)  # so that no search goes in a circle
        try:
            found = self._decide(goal)
        except Undecided as reason:
            is_final = isinstance(reason, Stuck | TooLong)
            self._failures[key] = steps, reason if is_final else TooLong(_SHARE_REACHED)
            raise
        del self._failures[key]
        if isinstance(found, Proof):
            self._proofs[key] = found
        return found

    def _decide(self, goal: Goal) -> "Outcome":
        if self.depth >= _DEEPEST:
            raise Stuck(_NO_RULE)
        reasons: list[Undecided] = []
        for tactic in self.tactics:
            try:
                with self.deeper():
                    if found := tactic(goal, self):
                        return found
            except Meaningless:
                raise
            except (Stuck, TooLong) as reason:
                reasons.append(reason)
            except Rejected as reason:
                reasons.append(Stuck(str(reason)))
        unfinished = (reason for reason in reasons if isinstance(reason, TooLong))
        raise next(unfinished, None) or next(iter(reasons), Stuck(_NO_RULE))

    def notes(self, goal: Goal) -> set[str]:
        """What one tactic has to tell a later one about this very goal."""
        return self.once(goal, "notes", set[str])

    def proof(self, goal: Goal, share: int = 1, of_all: bool = False) -> Proof | None:
        """A proof, if `decide` finds one with this share of the work."""
        with suppress(Stuck, TooLong), self.share(share, of_all):
            found = self.decide(goal)
            return found if isinstance(found, Proof) else None
        return None

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1

    def steps(self, share: int, of_all: bool = False) -> int:
        """A share of 30 is a thirtieth of the limit in force, which another share lowers. So
        guesses within guesses get less and less, and leave their turn to the other tactics.

        A theory needs its steps however deep its goal lies. So it takes its share `of_all` the
        limit, or of the default if that is higher, up to three quarters of what is left.
        """
        if not of_all:
            return self.work.limit // share
        left = self.work.limit - self.work.spent
        return min(max(self.limit, DEFAULT_LIMIT) // share, 3 * left // 4)

    def share(self, share: int, of_all: bool = False) -> AbstractContextManager[None]:
        """For an attempt that may be hopeless, and that gets more steps under a higher limit."""
        return self.at_most(self.steps(share, of_all))

    @contextmanager
    def at_most(self, steps: int) -> Iterator[None]:
        """Raises TooLong past so many steps. It is for a job that is either quick or of no use."""
        work = self.work
        limit, work.limit = work.limit, min(work.limit, work.spent + steps)
        try:
            yield
        except Undecided as error:
            if work.limit == limit or isinstance(error, Stuck | TooLong):
                raise
            work.spent = min(work.spent, work.limit)  # steps that were refused are not counted
            raise TooLong(_SHARE_REACHED) from None
        finally:
            work.limit = limit

    def accepts(self, goal: Goal, proof: Proof) -> bool:
        """Whether a proof is right, to this search's arithmetic."""
        try:
            Replay(self).check(goal, proof)
        except Rejected:
            return False
        return True

    def accepted(self, goal: Goal, *proofs: Proof) -> Proof | None:
        """The first of these proofs that is right."""
        return next((proof for proof in proofs if self.accepts(goal, proof)), None)

    def computed(self, goal: Goal, hypotheses: bool = False) -> Proof:
        """Rule "compute" for a goal that it proves, with the evidence for its large numbers."""
        if goal.is_vacuous:
            return Proof("hypothesis")
        witness: Json = {"hypotheses": True} if hypotheses else {}
        if not _asks_for_primes(And((goal.conclusion, *goal.hypotheses * hypotheses))):
            return Proof("compute", witness)
        large, hints = self.evaluator.primality.large, self.evaluator.primality.hints
        large.clear()
        hints.clear()
        Replay(self).check(goal, Proof("compute", witness))
        primes = [prime_record(n, self.work) for n, is_prime in large.items() if is_prime]
        bases = {self.witness(n) for n, is_prime in large.items() if not is_prime} - set(BASES)
        bases |= hints
        witness |= {"primes": primes} if primes else {}
        return Proof("compute", witness | ({"witnesses": sorted(bases)} if bases else {}))

    def witness(self, n: int) -> int:
        """A small factor of a composite number, or a base to which it fails the strong test."""
        small = (p for p in BASES if n % p == 0)
        return next(small, 0) or next(b for b in count(2) if shows_composite(b, n, self.work))

    def refutation(self, goal: Goal, point: Point, proof: Proof | None = None) -> Refutation:
        """From the proof that the conclusion is false at a point; by default, a computation.

        The point has a value for each variable of the goal, and meets its hypotheses.
        """
        there = goal.at(point)
        admissible = self.computed(there.showing(And(goal.hypotheses)))
        proof = proof or self.computed(there.showing(negation(goal.conclusion)))
        return Refutation(point, admissible, proof)


def _asks_for_primes(formula: Formula) -> bool:
    return any(
        operation(part) in ("lpf", "gpf")
        or (isinstance(part, Atom) and part.relation not in ("=", ">=", "|"))
        for part in walk(formula)
    )


Outcome = Proof | Refutation
Tactic: TypeAlias = Callable[[Goal, Search], Outcome | None]
