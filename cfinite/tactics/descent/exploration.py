"""The walk down a tree of solutions, smallest number first, until the claim holds on each subtree.

A subtree on which the router proves the claim without the condition is left alone. Of any other
the top is checked, and its children take its place.
"""

import heapq
from collections.abc import Iterator
from contextlib import suppress

from cfinite.factoring import quick_factors
from cfinite.tactics import tables
from cfinite.tactics.counterexamples import fails_at
from cfinite.tactics.descent.trees import Tree
from cfinite.tactics.goals import everything
from cfinite.tactics.search import Search, Stuck, TooLong
from proofs.building import HYPOTHESIS, after_lemma, alternative, from_wider, rewritten
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language import printing
from proofs.language.formulas import Formula, Not, Or, atoms, disjunction, disjuncts
from proofs.language.terms import apply, transform, walk
from proofs.render.descent.words import source_of
from proofs.rules.descent.splitting import Subtree, expanded, on_subtree

_SAMPLE = 24  # first multiples of m at which the claim is tried, before a proof is looked for
_LEAF_SHARE = 200  # of the limit, for the claim on one subtree
_FACTOR_SHARE = 60  # of the limit, for one factorisation
_MOST_UNFACTORED = 12  # nodes after which only the solutions at hand are checked
_FARTHEST = 10**40  # of those
_SHORT_TRIAL = 2000  # so many numbers are tried as factors rather than factoring


class Exploration:
    """The walk for a goal in one variable, with N >= 1 and the condition among its hypotheses."""

    def __init__(self, goal: Goal, tree: Tree, search: Search) -> None:
        self.goal, self.tree, self.lucas, self.search = goal, tree, tree.lucas, search
        self.x = tree.lucas.variable
        high = goal.range(self.x).high
        self.largest = None if high is None else self.lucas.slope * high + self.lucas.shift
        self.unfactored: int | None = None  # the first node whose children are not all known
        self._patience = _MOST_UNFACTORED
        self.reached = 0  # each smaller solution has been dealt with, unless it is below that node
        self._records: dict[Subtree, Json] = {}
        self._below: dict[Subtree, list[Subtree]] = {}
        self._proofs: dict[Subtree, Proof] = {}
        others = everything(goal)
        moduli = (a.arguments[0] for a in atoms(others) if a.relation == "|")
        constants = [m for m in (*moduli, goal.range(self.x).modulus) if isinstance(m, int) and m]
        self._small = sorted({2, 3, *(p for m in constants for p, _ in quick_factors(abs(m)))})
        self._lpf = apply("lpf", self.lucas.subject)

    def failures(self) -> Iterator[int]:
        """The values of the variable at which the goal fails, ascending. It may never end."""
        waiting = sorted((s.m, s.growing, s.primes) for s in map(Subtree.of, self.tree.roots))
        while waiting and (self._patience or waiting[0][0] < _FARTHEST):
            self.reached, growing, primes = heapq.heappop(waiting)
            subtree = Subtree(primes, growing)
            if subtree in self._below:
                continue
            self.search.work.spend(200)
            self._below[subtree] = []
            if self._is_settled(subtree):
                continue
            if growing:
                q = min(growing, key=primes.count)
                self._records[subtree], self._below[subtree] = {"split": q}, subtree.halves(q)
            else:
                there = self.goal.restricted({self.x: self.lucas.exactly(subtree.m)})
                if not there.is_vacuous and fails_at(there, there.fixed, self.search):
                    yield there.fixed[self.x]
                self._below[subtree] = list(map(subtree.times, self._children(subtree)))
            for part in self._below[subtree]:
                heapq.heappush(waiting, (part.m, part.growing, part.primes))

    def proof(self) -> Proof:
        """Once `failures` has ended with none, and each node was factored."""
        queue, records, proofs = list(map(Subtree.of, self.tree.roots)), [], []
        for subtree in queue:
            record = self._records[subtree]
            queue += self._below[subtree]
            records.append(self.tree.record(record["primes"]) if "primes" in record else record)
            if "split" not in record:
                proofs.append(self._proofs.get(subtree) or self._at_the_top(subtree))
        witness = self.tree.witness | {"subtrees": records}
        return Proof("descent", witness, (HYPOTHESIS, *self.tree.premises, *proofs))

    def obstacle(self) -> str:
        """Why the walk has not ended."""
        if self.unfactored is None:
            return (
                f"the descent does not end: no solution below {printing.number(self.reached)} "
                "is a counterexample, but no argument covers all that grow from them"
            )
        m, lucas = self.unfactored, self.lucas
        term = source_of(lucas, m)
        if lucas.bits(m) < 1000 and not self.search.evaluator.value(term, {}):
            return f"the descent does not end: each large prime leads on from the solution {m}"
        text = printing.expression(term)
        return f"the descent needs the prime factors of {text}, which are out of reach"

    def _at_the_top(self, subtree: Subtree) -> Proof:
        there = self.goal.restricted({self.x: self.lucas.exactly(subtree.m)})
        is_true = there.is_vacuous or self.search.evaluator.holds(there.conclusion, there.fixed)
        return self.search.computed(there, hypotheses=not is_true)

    def _children(self, subtree: Subtree) -> list[int]:
        if not self._patience:
            return []
        room = None if self.largest is None else self.largest // subtree.m
        steps = self.search.limit // _FACTOR_SHARE // (1 if self.unfactored is None else 20)
        is_short = room is not None and room <= _SHORT_TRIAL
        primes = None if is_short else self.tree.primes(subtree, steps)
        if primes is not None:
            self._records[subtree] = {"primes": primes}
        elif is_short or (room is not None and room <= steps):
            record = self._records[subtree] = {"trial": True}
            return expanded(subtree, record, self.largest, self.lucas, self.search).children
        else:
            self.unfactored, self._patience = self.unfactored or subtree.m, self._patience - 1
            primes = self.tree.some_primes(subtree, steps // 10)
        return subtree.children(primes, self.lucas, self.search)

    def _is_settled(self, subtree: Subtree) -> bool:
        """Whether the claim is proved for the whole subtree, from as few facts as will do."""
        record: Json = {"without": []}
        if self.unfactored:  # there will be no proof, so only what is evident is worth skipping
            goal = self._goal(subtree, record)
            return goal.is_vacuous or goal.gives(goal.conclusion)
        if subtree.has_least_prime and self._lpf in walk(self.goal.conclusion):
            record["lpf"] = True
        lacking = [q for q in self._small if subtree.lacks(q)]
        if not self._seems_true(subtree, record | {"without": lacking}):
            return False
        needed = list(lacking)
        for q in reversed(lacking):
            fewer = [other for other in needed if other != q]
            needed = fewer if self._seems_true(subtree, record | {"without": fewer}) else needed
        for without in dict.fromkeys(map(tuple, (needed, lacking))):
            record["without"] = list(without)
            if proof := self._proved(self._goal(subtree, record), subtree):
                self._records[subtree], self._proofs[subtree] = record, proof
                return True
        return False

    def _goal(self, subtree: Subtree, record: Json) -> Goal:
        return on_subtree(self.goal, self.lucas, subtree, record, self.search)

    def _unconditional(self, goal: Goal) -> Goal:
        """The goal without the condition, and without the alternative that denies it."""
        atom = self.lucas.atom
        kept = [part for part in disjuncts(goal.conclusion) if part != Not(atom)]
        return Goal(goal.ranges, tuple(x for x in goal.hypotheses if x != atom), disjunction(kept))

    def _seems_true(self, subtree: Subtree, record: Json) -> bool:
        goal = self._unconditional(self._goal(subtree, record))
        allowed = goal.range(self.x)
        first = (allowed.first() + t * allowed.modulus for t in range(_SAMPLE))
        tried = (value for value in first if value in allowed)
        return not any(fails_at(goal, {self.x: value}, self.search) for value in tried)

    def _proved(self, goal: Goal, subtree: Subtree) -> Proof | None:
        if goal.is_vacuous or goal.gives(goal.conclusion):
            return HYPOTHESIS
        wider = self._unconditional(goal)
        claim, changes = wider.conclusion, []
        if subtree.has_least_prime and self._lpf in walk(claim):
            changes = [(self._lpf, subtree.primes[0], HYPOTHESIS)]
            claim = transform(claim, {self._lpf: subtree.primes[0]}.get)
        if not (proof := self._by_other_rules(wider.showing(claim))):
            return None
        proof = from_wider(wider, rewritten(claim, changes, proof) if changes else proof)
        return _among_alternatives(wider.conclusion, proof, goal.conclusion)

    def _by_other_rules(self, goal: Goal) -> Proof | None:
        """A table of residues is the plainest proof, where there is one."""

        with suppress(Stuck, TooLong, Rejected), self.search.share(_LEAF_SHARE, of_all=True):
            if found := None if goal.gives(goal.conclusion) else tables.decide(goal, self.search):
                return found if isinstance(found, Proof) else None
        return self.search.proof(goal, _LEAF_SHARE, of_all=True)


def _among_alternatives(some: Formula, proof: Proof, conclusion: Formula) -> Proof:
    """A disjunction, from the proof of one with some of its parts."""
    if some == conclusion:
        return proof
    parts = disjuncts(conclusion)
    if some in parts:
        return alternative([parts.index(some)], proof)
    assert isinstance(some, Or)
    return after_lemma(some, proof, Proof("either", {}, (HYPOTHESIS,) * len(some.parts)))
