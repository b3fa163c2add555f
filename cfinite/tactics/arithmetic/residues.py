"""Congruences to constant moduli in one variable, which a table shows cannot hold together."""

from collections import defaultdict
from math import lcm

from cfinite.tactics.arithmetic.deduction import proved
from cfinite.tactics.arithmetic.facts import Facts
from cfinite.tactics.arithmetic.solver import Model
from cfinite.tactics.search import TooLong
from proofs.building import TABLE
from proofs.fileformat import Rejected
from proofs.language.formulas import (
    Atom,
    Formula,
    Implies,
    Not,
    conjunction,
    divides,
    equal,
    negation,
)
from proofs.language.terms import operation, valuation, variables
from proofs.rules.periodicity import one_period

_HIGHEST = 32  # power of a prime, beyond its first, that is taken as a modulus
_LONGEST = 2000  # values of a variable in a table
_STEPS = 20_000  # for the period of one congruence


class Residues:
    """Remembers each congruence's truth over one period of its variable."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self.search, self.goal = facts, facts.sides.search, facts.sides.goal
        self._truths: dict[Atom, list[bool] | None] = {}

    def truths(self, atom: Atom) -> list[bool] | None:
        """From the variable's first value on. None if it is not seen to repeat from there."""
        if atom not in self._truths:
            self._truths[atom] = None
            try:
                with self.search.at_most(_STEPS):
                    ((x, values),) = one_period(atom, self.goal, self.search).items()
                    holds = self.search.evaluator.holds
                    self._truths[atom] = [bool(holds(atom, {x: value})) for value in values]
            except (Rejected, TooLong, ValueError):
                return None
        return self._truths[atom]

    def rule_out(self, model: Model) -> bool:
        """Adds a fact that the model breaks, for each variable that has one."""
        count = len(self.facts.general)
        for supposed in self._congruences(model).values():
            if conflict := self._conflict(supposed):
                *others, last = (x if supposed[x] else Not(x) for x in conflict)
                lemma: Formula = negation(last)
                lemma = Implies(conjunction(others), lemma) if others else lemma
                self.facts.add(proved(lemma, TABLE, len(conflict)))
        return len(self.facts.general) > count

    def _congruences(self, model: Model) -> dict[str, dict[Atom, bool]]:
        """What a model says of each variable."""
        found = {x: truth for x, truth in model.truths.items() if x.relation == "|"}
        for term, value in model.values.items():
            if operation(term) == "kronecker":
                found[equal(term, round(value))] = True
        for p in self.facts.primes:
            for term in self.facts.numbers.spelled:
                if len(variables(term)) == 1 and isinstance(
                    e := model.values.get(valuation(p, term)), int
                ):
                    for k in range(1, min(e + 1, _HIGHEST.bit_length()) + 1):
                        if k == 1 or p**k <= _HIGHEST:
                            found.setdefault(divides(p**k, term), k <= e)
        by_variable = defaultdict[str, dict[Atom, bool]](dict)
        for atom, truth in found.items():
            is_constant = atom.relation == "=" or isinstance(atom.arguments[0], int)
            if len(atom.variables) == 1 and is_constant and self.truths(atom):
                by_variable[min(atom.variables)][atom] = truth
        return by_variable

    def _conflict(self, supposed: dict[Atom, bool]) -> list[Atom]:
        """A few of the congruences that no value meets together, or none."""
        length, allowed = 1, dict[Atom, list[bool]]()
        for atom in sorted(supposed, key=lambda atom: len(self.truths(atom) or ())):
            truths = self.truths(atom) or []
            if lcm(length, len(truths)) <= _LONGEST:
                length, allowed[atom] = (
                    lcm(length, len(truths)),
                    [x == supposed[atom] for x in truths],
                )
        self.search.work.spend(len(allowed) * (5 + length // 50))
        masks = {
            atom: int("".join("01"[x] for x in truths) * (length // len(truths)), 2)
            for atom, truths in allowed.items()
        }

        def is_met(atoms: list[Atom]) -> bool:
            left = -1
            for atom in atoms:
                left &= masks[atom]
            return bool(left)

        kept = list(masks)
        if is_met(kept):
            return []
        for atom in sorted(masks, key=lambda atom: (masks[atom] == 0, -atom.size)):
            if not is_met(others := [x for x in kept if x != atom]):
                kept = others
        return sorted(kept, key=lambda atom: atom.size)
