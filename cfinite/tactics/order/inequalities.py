"""The proof of one inequality: at sight, by induction, by its factors, or by cases.

>>> from proofs.language.formulas import atom
>>> from proofs.language.terms import add, multiply, power
>>> from proofs.work import Work
>>> claim = atom("<=", add(1, multiply("n", "x")), power(add(1, "x"), "n"))
>>> goal = Goal.of([at_least("n", 0), at_least("x", -1)], claim)
>>> Prover(Search(Work())).proof(goal).rule
'induction'
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, combinations

from cfinite.tactics.goals import moving
from cfinite.tactics.order import laws, products
from cfinite.tactics.order.charts import Chart, NoDominantRoot, chart_of
from cfinite.tactics.order.expansions import evident_sum, starts_of
from cfinite.tactics.order.inductions import Induction
from cfinite.tactics.order.products import by_signs
from cfinite.tactics.order.roots import Law
from cfinite.tactics.order.samples import (
    NEAR,
    early_failures,
    in_indices,
    is_short,
    length,
    looks_true,
)
from cfinite.tactics.search import Search, Stuck, TooLong
from cfinite.tactics.subgoals import Prove, by_rule
from proofs.building import BOUNDS, COMPUTE, HYPOTHESIS, after_lemma, from_wider, whether
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import Not, at_least
from proofs.language.ranges import Range
from proofs.language.terms import Term, substitute, subtract
from proofs.rules.intervals import tightened
from proofs.rules.polynomials import Algebra
from proofs.rules.signs import gap

_DEEPEST = 24  # inductions and splits within each other
_MOST_TENTATIVE = 3  # splits in several variables, and inductions that may take out no root
_GUESSWORK_SHARE = 75  # of the limit, for such an induction
_PLAIN = 3  # the cost of an induction that is taken without a look at the others
_FEW = 8  # values of a variable beside others that are taken one by one


class Prover:
    """Proves inequalities, and remembers each goal. `reasons` has the obstacles that it met."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.reasons: list[Stuck] = []
        self._depth = self._tentative = 0

    def proof(self, goal: Goal) -> Proof | None:
        """For a goal whose conclusion is an inequality with no named term."""
        key = frozenset(goal.ranges.items()), goal.hypotheses, goal.conclusion, self._tentative
        if self._depth >= _DEEPEST:
            return None
        self._depth += 1
        try:
            return self.search.once(self, key, lambda: self._proof(goal))
        except Rejected:
            return None
        finally:
            self._depth -= 1

    def _proof(self, goal: Goal) -> Proof | None:
        search, names = self.search, moving(goal.conclusion, goal)
        search.work.spend(100)
        if goal.is_vacuous or goal.gives(goal.conclusion):
            return HYPOTHESIS
        if not names:
            return COMPUTE if search.evaluator.holds(goal.conclusion, goal.fixed) else None
        if search.accepts(goal, BOUNDS):
            return BOUNDS
        if len(names) == 1:
            return self._in_one(goal, names[0])
        if not looks_true(goal, search):
            return None
        return (
            self._directly(goal)
            or self._by_induction(goal, self._inductions(goal))
            or products.by_factors(goal, self.proof, search)
            or self._tentatively(lambda: self._by_cases(goal, names))
        )

    def _directly(self, goal: Goal) -> Proof | None:
        found = products.at_sight(goal, self.proof, self.search)
        return found or products.without_divisor(goal, self.proof, self.search)

    def _split(self, goal: Goal, rule: str, witness: Json) -> Proof | None:
        return by_rule(goal, rule, witness, self.proof, self.search)

    def _tentatively(self, attempt: Callable[[], Proof | None]) -> Proof | None:
        """An attempt that may lead to goals no simpler than its own. Only a few of those nest."""
        if self._tentative >= _MOST_TENTATIVE:
            return None
        self._tentative += 1
        try:
            return attempt()
        finally:
            self._tentative -= 1

    def _in_one(self, goal: Goal, n: str) -> Proof | None:
        allowed, search = goal.range(n), self.search
        if is_short(allowed):
            return search.accepted(goal, COMPUTE)
        if found := self._directly(goal):
            return found
        low = tightened(goal, search.evaluator).get(n, allowed).low
        if low is None:
            cut = 0 if allowed.high is None or allowed.high >= 0 else -NEAR
            is_new = allowed.high is None or cut <= allowed.high
            return self._split(goal, "whether", {"formula": at_least(n, cut)}) if is_new else None
        if low != allowed.low:
            found = self.proof(goal.assuming(at_least(n, low)))
            return found and after_lemma(at_least(n, low), BOUNDS, found)
        if n in starts_of(goal, search):
            wider = replace(goal, hypotheses=())
            return (found := self.proof(wider)) and from_wider(wider, found)
        try:
            chart = chart_of(substitute(gap(goal.conclusion).term, goal.fixed), n, allowed, search)
        except NoDominantRoot as reason:
            if reason.classes:
                witness = {"variable": n, "head": 0, "classes": reason.classes}
                return self._tentatively(lambda: self._split(goal, "cases", witness))
            self.reasons.append(reason)
            return products.by_factors(goal, self.proof, search)
        return self._by_chart(goal, n, chart)

    def _by_chart(self, goal: Goal, n: str, chart: Chart) -> Proof | None:
        allowed, is_strict, found = goal.range(n), gap(goal.conclusion).is_strict, None
        signs = {sign for _, sign in chart.parts(allowed)}
        if min(signs) < is_strict:
            return None
        if signs == {0}:
            return by_signs(goal, {"products": []}, self.proof, self.search)
        if chart.holds_from(replace(allowed, high=None), is_strict) == allowed.low:
            own = laws.of_polynomial(chart.polynomial) if chart.polynomial else ()
            found = self._by_induction(goal, (Induction(goal, n, x, self.search) for x in own))
            if not found and not chart.is_exact:
                found = self._tentatively(lambda: self._by_guesswork(goal, n, chart))
        if found or allowed.high is None:
            return found or products.by_factors(goal, self.proof, self.search)
        return self._between(goal, n, chart)

    def _by_guesswork(self, goal: Goal, n: str, chart: Chart) -> Proof | None:
        """For a term that is irrational or has no recurrence, or whose roots are close."""
        with suppress(TooLong), self.search.share(_GUESSWORK_SHARE, of_all=True):
            if chart.polynomial and (found := self._by_summands(goal, n)):
                return found
            single = laws.of_single_roots(chart.polynomial) if chart.polynomial else ()
            candidates = (Induction(goal, n, law, self.search) for law in single)
            return self._by_induction(goal, chain(candidates, self._inductions(goal)))
        return None

    def _by_summands(self, goal: Goal, n: str) -> Proof | None:
        if len(parts := products.by_sequences(goal, self.search)) < 2:
            return None
        heads = [early_failures(goal.showing(part), n, self.search) for part in parts]
        if None in heads or (head := max(x or 0 for x in heads)) >= length(goal.range(n)):
            return None
        witness = {"products": [[part] for part in parts]}
        return self._after(head, goal, n, lambda x: by_signs(x, witness, self.proof, self.search))

    def _between(self, goal: Goal, n: str, chart: Chart) -> Proof | None:
        """On a finite range: up where f(n)/r^n rises, and down where it falls."""
        allowed = goal.range(n)
        for ratio in laws.dividing_ratios(chart):
            upwards = Induction(goal, n, Law[Term]((ratio,), 0), self.search)
            below_top = allowed & Range(high=(allowed.high or 0) - 1)
            parts = chart_of(upwards.surplus, n, allowed, self.search).parts(below_top)
            signs = {sign for _, sign in parts}
            if {-1, 1} <= signs:
                cut = at_least(n, parts[len(parts) // 2][0].first())
                return self._split(goal, "whether", {"formula": cut})
            downwards = replace(upwards, law=Law[Term]((1 / Fraction(ratio),), 0, -1))
            if found := (downwards if -1 in signs else upwards).proof(self.proof):
                return found
        return self.search.accepted(goal, COMPUTE)

    def _inductions(self, goal: Goal) -> Iterator[Induction]:
        """Variables from which no other starts come first."""
        term = substitute(gap(goal.conclusion).term, goal.fixed)
        names, lines = in_indices(term), starts_of(goal, self.search)
        bounding = {x for line in lines.values() for x in line.variables()}
        for n in [x for x in names if x not in bounding] or names:
            if n in lines or goal.range(n).low is not None:
                for law in laws.of_monomials(term, n, goal, self.search):
                    yield Induction(goal, n, law, self.search)

    def _by_induction(self, goal: Goal, candidates: Iterable[Induction]) -> Proof | None:
        """The plainest to read comes first: few first cases, and a step that holds at sight."""
        waiting, longer = list[Induction](), list[Induction]()
        for candidate in candidates:
            if any(x.cost <= candidate.size + 1 for x in waiting):
                longer.append(candidate)  # it is worked out only if the others fail
            elif candidate.head is None:
                continue
            elif candidate.head or not candidate.is_at_sight or candidate.cost > _PLAIN:
                waiting.append(candidate)
            elif found := candidate.proof(self.proof):
                return found
        for x in (*sorted(waiting, key=lambda x: (x.cost, x.head)), *longer):
            along = partial(self._along, x.n, x.law)
            if x.head is not None and (found := self._after(x.head, goal, x.n, along)):
                return found
        return None

    def _along(self, n: str, law: Law[Term], goal: Goal) -> Proof | None:
        return Induction(goal, n, law, self.search).proof(self.proof)

    def _after(self, head: int, goal: Goal, n: str, prove: Prove) -> Proof | None:
        """The first values by themselves, and the others in the given way."""
        if not head:
            return prove(goal)
        cut = at_least(n, goal.range(n).first() + head * goal.range(n).modulus)
        later = prove(goal.assuming(cut))
        earlier = later and self.proof(goal.assuming(Not(cut)))
        return later and earlier and whether(Not(cut), earlier, later)

    def _by_cases(self, goal: Goal, names: list[str]) -> Proof | None:
        return next(filter(None, (self._split(goal, *x) for x in self._cases(goal, names))), None)

    def _cases(self, goal: Goal, names: list[str]) -> Iterator[tuple[str, Json]]:
        """Few values; the order of two variables, or the sign of one; a parity; a first value."""
        for x in (x for x in names if length(goal.range(x)) <= _FEW):
            yield "cases", {"variable": x, "head": int(length(goal.range(x))) - 1, "classes": 1}
            return
        indices = [x for x in in_indices(goal.conclusion) if x in names]
        pairs: list[tuple[Term, Term]] = [
            (x, y) for x, y in combinations(names, 2) if (x in indices) == (y in indices)
        ]
        for larger, smaller in pairs + [(x, 0) for x in names]:
            if not (
                self._are_ordered(larger, smaller, goal) or self._are_ordered(smaller, larger, goal)
            ):
                yield "whether", {"formula": at_least(larger, smaller)}
                break
        for x in (x for x in indices if goal.range(x).modulus == 1 and self._tentative == 1):
            yield "cases", {"variable": x, "head": 0, "classes": 2}
        for x in names if self._tentative < _MOST_TENTATIVE else ():
            if goal.range(x).low is not None:
                yield "cases", {"variable": x, "head": 1, "classes": 1}

    def _are_ordered(self, larger: Term, smaller: Term, goal: Goal) -> bool:
        difference = Algebra(self.search.work).polynomial(subtract(larger, smaller))
        return evident_sum(difference, False, goal, self.search) is not None
