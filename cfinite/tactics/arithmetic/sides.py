"""Side conditions: that a term is whole, is not 0 or is positive, and that two terms are equal."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from cfinite.tactics.arithmetic.deduction import Deduction, Fact, given
from cfinite.tactics.arithmetic.solver import Model
from cfinite.tactics.goals import only_about
from cfinite.tactics.reductions import instance
from cfinite.tactics.search import Search
from cfinite.tactics.subgoals import by_conjuncts, by_rule
from proofs.building import ALGEBRA, BOUNDS, HYPOTHESIS, from_wider
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Not,
    at_least,
    atoms,
    conjuncts,
    normal,
    whole,
)
from proofs.language.lines import as_line
from proofs.language.ranges import in_ranges
from proofs.language.terms import Apply, Call, Node, Term, substitute, transform, variables
from proofs.names import free_letters
from proofs.rules.arithmetic.known import Citation

_SHARE = 100  # of the limit, for a side condition that the router is asked


class Sides:
    """Proofs that hold under a goal's hypotheses, and under any further ones.

    `ways` has what to try for a formula before the router. `primes` are the variables that will be
    supposed prime where the proofs are used.
    """

    def __init__(self, goal: Goal, search: Search) -> None:
        self.goal, self.search = goal, search
        self.ways: dict[Formula, Callable[[], Proof | None]] = {}
        self.primes: list[str] = []
        self._found: dict[Formula, Proof | None] = {}
        self._general: dict[tuple[Formula, ...], Proof | None] = {}

    def letters(self, preferred: str) -> Iterator[str]:
        return free_letters(self.goal, preferred)

    def prove(self, formula: Formula) -> Proof | None:
        if formula not in self._found:
            self._found[formula] = None  # so that no proof goes round in a circle
            self._found[formula] = self._proved(formula)
        return self._found[formula]

    def _of_goal(self, goal: Goal) -> Proof | None:
        return self.prove(goal.conclusion)

    def is_plain(self, formula: Formula) -> bool:
        """Whether bounds or linear arithmetic show it."""
        return bool(self._found.get(formula) or self._plainly(formula))

    def _plainly(self, formula: Formula) -> Proof | None:
        if self.search.accepts(self.goal.showing(formula), BOUNDS):
            return BOUNDS
        return self._linearly(formula) if self._is_linear(formula) else None

    def _proved(self, formula: Formula) -> Proof | None:
        goal = self.goal.showing(formula)
        if goal.gives(formula):
            return HYPOTHESIS
        match formula:
            case And():
                return by_conjuncts(goal, self._of_goal)
            case Atom("prime", (str(x),)) if x in self.primes:
                return HYPOTHESIS
            case Atom("|", (1, Apply("valuation", terms))):
                return self.cite(Citation("finite", terms), formula)
            case Atom("=") if self.search.accepts(goal, ALGEBRA):
                return ALGEBRA
        if not formula.variables:
            with suppress(Rejected):
                return (
                    self.search.computed(goal) if self.search.evaluator.holds(formula, {}) else None
                )
        way = self.ways.get(formula, lambda: None)
        return (
            self._plainly(formula) or way() or self._from_parts(formula) or self.by_router(formula)
        )

    def by_router(self, formula: Formula, share: int = _SHARE) -> Proof | None:
        """With the hypotheses that have no other variables than the formula."""
        goal = only_about(formula.variables, self.goal.showing(formula))
        proof = self.search.proof(goal, share, of_all=True)
        return proof and from_wider(goal, proof)

    def by_rule(self, rule: str, witness: Json, conclusion: Formula) -> Proof | None:
        """A rule whose remaining goals are all side conditions."""
        return by_rule(self.goal.showing(conclusion), rule, witness, self._of_goal, self.search)

    def cite(self, citation: Citation, conclusion: Formula) -> Proof | None:
        """Rule "known", for a conclusion that is part of what the theorem says."""
        witness: Json = {"theorem": citation.theorem, "terms": list(citation.terms)}
        if pair := citation.pair:
            witness["pair"] = [pair.x, pair.y]
            witness |= {"letters": list(pair.letters)} if pair.letters else {}
        return self.by_rule("known", witness, conclusion)

    def cited(self, citation: Citation, weight: int = 1) -> list[Fact]:
        """Each part of what a theorem says."""
        self.search.work.spend(30)
        parts = conjuncts(normal(citation.statement.claim))
        return [Fact(part, partial(self.cite, citation, part), weight) for part in parts]

    def generally(
        self, formula: Formula, indices: Sequence[Term], least: int | None = 1
    ) -> Proof | None:
        """From the same with a variable for each index, which is at least `least`."""
        letters = dict(zip(indices, self.letters("xyzwtu"), strict=False))
        if not (indices and all(map(variables, indices))):
            return None
        general = transform(formula, letters.get)
        values = {letter: index for index, letter in letters.items()}
        supposed = [] if least is None else [at_least(letter, least) for letter in values]
        return self.as_instance(general, supposed, values)

    def in_general(
        self,
        general: Formula,
        supposed: Sequence[Formula],
        letters: Iterable[str],
        tactic: Callable[[Goal], Proof | None] | None = None,
    ) -> tuple[Goal, Proof] | None:
        """The goal of a formula in new variables, and its proof by the router or by a tactic.

        The other variables are as they are here.
        """
        parameters = general.variables - {*letters}
        wider = only_about(parameters, self.goal.showing(general)).assuming(*supposed)
        if (key := (general, *supposed)) not in self._general:
            self._general[key] = (
                tactic(wider) if tactic else self.search.proof(wider, _SHARE, of_all=True)
            )
        return (wider, proof) if (proof := self._general[key]) else None

    def as_instance(
        self, general: Formula, supposed: Sequence[Formula], values: dict[str, Term]
    ) -> Proof | None:
        """A formula in new variables, with terms for those."""
        if not (found := self.in_general(general, supposed, values)):
            return None
        wider, proof = found
        conditions = substitute(normal(And((in_ranges(wider.ranges), *wider.hypotheses))), values)
        are_whole = (whole(term) for term in values.values() if not isinstance(term, int | str))
        applies = self.prove(And((*are_whole, *conditions.children)))
        return applies and instance(wider, values, proof, applies)

    def _from_parts(self, formula: Formula) -> Proof | None:
        """A term may be whole because its parts are, and a gcd positive."""
        match formula:
            case Atom("|", (1, Apply("+" | "-" | "*" | "gcd" | "lcm", parts))):
                return self.generally(formula, [x for x in parts if isinstance(x, Node)], None)
            case Atom("|", (1, Apply("^", (_, Node() as index)) | Call(_, Node() as index))):
                return self.generally(formula, [index], 0)
            case Not(Atom("=", (Apply("gcd" | "lcm", parts), 0))) | Atom(
                ">=", (Apply("gcd" | "lcm", parts), 1)
            ):
                return self.generally(formula, [x for x in parts if isinstance(x, Node)])
        return None

    def _is_linear(self, formula: Formula) -> bool:
        evaluator = self.search.evaluator
        return all(
            atom.relation in ("=", ">=") and all(as_line(x, evaluator) for x in atom.arguments)
            for atom in atoms(formula)
        )

    def _linearly(self, formula: Formula) -> Proof | None:
        known = [*self.goal.hypotheses, *conjuncts(normal(in_ranges(self.goal.ranges)))]
        facts = [given(x) for x in known if self._is_linear(x)]
        for x in known:
            if isinstance(x, Atom) and x.relation == "prime":
                facts += self.cited(Citation("own prime", x.arguments))[-1:]
        deduction = Deduction(self.search.work)
        used = deduction.used(facts, formula)
        return None if isinstance(used, Model) else deduction.proof(used, formula, self.prove)
