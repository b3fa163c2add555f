"""The induction that shows f >= 0, where f(n+d) = c1 f(n+d-1) + ... + cd f(n) + g(n) and g >= 0.

If some c is negative, it shows f(n+1) >= r f(n) as well. `roots` says why that is enough.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cfinite.tactics.goals import moving
from cfinite.tactics.order.charts import chart_of
from cfinite.tactics.order.expansions import evident_sum, expanded, simplified, starts_of
from cfinite.tactics.order.products import Factor, by_signs, positive
from cfinite.tactics.order.roots import Law
from cfinite.tactics.order.samples import early_failures, length, looks_true
from cfinite.tactics.search import Search, Stuck
from cfinite.tactics.subgoals import Prove, all_proved, by_conjuncts
from proofs.building import BOUNDS, HYPOTHESIS, after_lemma, each, tidied
from proofs.cached import cached_property
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import And, Formula, at_least, conjuncts
from proofs.language.terms import (
    E,
    Node,
    Term,
    add,
    multiply,
    operation,
    substitute,
    subtract,
    walk,
)
from proofs.rules.induction import advanced, induction
from proofs.rules.signs import gap


@dataclass
class Induction:
    """An induction on n. A law with a negative stride leads down from the top of the range."""

    goal: Goal
    n: str
    law: Law[Term]
    search: Search

    @cached_property
    def witness(self) -> Json:
        depth = abs(self.law.stride) * (len(self.law.coefficients) - bool(self.law.ratio))
        start = starts_of(self.goal, self.search).get(self.n)
        witness: Json = {"variable": self.n, "depth": depth}
        witness |= {"down": True} if self.law.stride < 0 else {}
        return witness | ({"start": start.term} if start else {})

    def _at(self, root: E, strides: int) -> E:
        step = 1 if "start" in self.witness else self.goal.range(self.n).modulus
        return advanced(root, self.n, strides * self.law.stride * step)

    @cached_property
    def context(self) -> Goal:
        """The goal with no hypothesis on n but its start, as the step of the induction has it."""
        kept = tuple(x for x in self.goal.hypotheses if self.n not in x.variables)
        if "start" not in self.witness:
            return Goal(self.goal.ranges, kept, self.goal.conclusion)
        ranges = {x: allowed for x, allowed in self.goal.ranges.items() if x != self.n}
        return Goal(ranges, (*kept, at_least(self.n, self.witness["start"])), self.goal.conclusion)

    @cached_property
    def rise(self) -> Formula:
        """f(n+1) >= r f(n)."""
        f, ratio = gap(self.goal.conclusion).term, self.law.ratio
        rise = at_least(self._at(f, 1), f if ratio == 1 else multiply(ratio, f))
        return tidied(rise, self.search.evaluator)

    @cached_property
    def surplus(self) -> Term:
        """g(n), by which f exceeds what the law would give."""
        f, c = gap(self.goal.conclusion).term, self.law.coefficients
        earlier = (multiply(x, self._at(f, len(c) - i)) for i, x in enumerate(c, 1))
        g = simplified(subtract(self._at(f, len(c)), add(*earlier)), self.context, self.search)
        allowed = self.context.range(self.n)
        parts = (x for x in walk(g) if isinstance(x, Node))
        is_polynomial = all(operation(x) in ("+", "-", "*", "^") for x in parts)
        if moving(g, self.goal) == [self.n] and allowed.low is not None and not is_polynomial:
            with suppress(Stuck, Rejected):  # terms such as F(2n) and F(n)L(n) may cancel unseen
                chart = chart_of(substitute(g, self.goal.fixed), self.n, allowed, self.search)
                return g if any(sign for _, sign in chart.parts(allowed)) else 0
        return g

    @cached_property
    def is_at_sight(self) -> bool:
        """Whether g >= 0 needs no more than a shift."""
        fraction = zip(
            expanded(self.surplus, self.context, self.search), (False, True), strict=True
        )
        return None not in (evident_sum(*part, self.context, self.search) for part in fraction)

    @cached_property
    def head(self) -> int | None:
        """How many first values to set aside before the induction can begin, if it ever can."""
        context, heads = self.context, [0]
        for factor in (self.law.ratio, *self.weights):
            if not looks_true(context.showing(positive(factor, False)), self.search):
                return None
        needed = [positive(self.surplus, False)] * (not self.is_at_sight)
        for inequality in needed + [self.rise] * bool(self.law.ratio):
            if (head := early_failures(context.showing(inequality), self.n, self.search)) is None:
                return None
            heads.append(head)
        is_possible = max(heads) < length(context.range(self.n)) and "start" not in self.witness
        return max(heads) if is_possible or not max(heads) else None

    @property
    def size(self) -> int:
        """The earlier values that the step uses, and one more if it shows two things."""
        return self.law.stride * len(self.law.coefficients) + bool(self.law.ratio)

    @property
    def cost(self) -> int:
        """How much there is to read, roughly."""
        head = self.head or 0
        return self.size + 2 * (not self.is_at_sight) + (head > 0) + head.bit_length() // 2

    @cached_property
    def weights(self) -> list[Term]:
        found: list[Term] = [-1]
        for c in self.law.coefficients:
            weight = add(multiply(self.law.ratio, found[-1]), c)
            found.append(simplified(weight, self.context, self.search))
        return found[1:]

    def proof(self, prove: Prove) -> Proof | None:
        """`prove` takes the inequalities that remain: the first cases, and that g >= 0."""
        claim = And((self.goal.conclusion, self.rise)) if self.law.ratio else self.goal.conclusion
        premises = induction(self.goal.showing(claim), self.witness, self.search).premises
        depth = self.witness["depth"]
        step = self._step(premises[depth], prove)
        if not (step and (firsts := all_proved(by_conjuncts(x, prove) for x in premises[:depth]))):
            return None
        start = [BOUNDS] * ("start" in self.witness)
        found = Proof("induction", self.witness, (*firsts, step, *start))
        return after_lemma(claim, found, HYPOTHESIS) if self.law.ratio else found

    def _step(self, following: Goal, prove: Prove) -> Proof | None:
        claim, order = self.goal.conclusion, len(self.law.coefficients)
        plain = Goal(following.ranges, self.context.hypotheses, claim)

        def derived(goal: Goal, terms: Sequence[tuple[Term, Formula]], g: Term) -> Proof | None:
            """From multiples of earlier cases, and g."""
            products, needs_strict = list[list[Factor]](), gap(goal.conclusion).is_strict
            for c, earlier in [*terms, (g, None)]:
                could_be_strict = needs_strict and (earlier is None or gap(earlier).is_strict)
                if c == 0:
                    continue
                is_strict = could_be_strict and bool(prove(plain.showing(positive(c, True))))
                needs_strict &= not is_strict
                sign = positive(c, is_strict)
                factor: Factor = c if self.search.accepts(plain.showing(sign), BOUNDS) else sign
                products.append([x for x in (factor, earlier) if x not in (1, None)] or [1])
            witness = {"products": products}
            return by_signs(
                goal, witness, lambda x: prove(plain.showing(x.conclusion)), self.search
            )

        if not self.law.ratio:
            cases = (self._at(claim, i) for i in reversed(range(order)))
            return derived(
                following, [*zip(self.law.coefficients, cases, strict=True)], self.surplus
            )
        last, rises = self._at(claim, order - 2), [self._at(self.rise, i) for i in range(order - 1)]
        first, second = map(following.showing, conjuncts(following.conclusion))
        weighted = [*zip(self.weights, [*rises[::-1], claim], strict=True)]
        rising = derived(second, weighted, self.surplus)
        staying = rising and derived(first, [(self.law.ratio, last), (1, rises[-1])], 0)
        return each([staying, rising]) if staying and rising else None
