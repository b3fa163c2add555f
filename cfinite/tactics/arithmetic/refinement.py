"""A conclusion from the facts at some primes. Each model that the solver finds is met with more.

A model may deny a divisibility though no prime at hand shows why. A lemma then proves it from what
the model holds true, by the same search at one more prime.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, product

from cfinite.tactics.arithmetic import lucas
from cfinite.tactics.arithmetic.deduction import Deduction, Fact, given
from cfinite.tactics.arithmetic.facts import Facts
from cfinite.tactics.arithmetic.residues import Residues
from cfinite.tactics.arithmetic.solver import Model
from cfinite.tactics.chains import prime_record
from proofs.building import HYPOTHESIS, assumed
from proofs.fileformat import Json
from proofs.kernel.steps import Proof
from proofs.language.formulas import Atom, Formula, Implies, Not, conjunction, equal
from proofs.language.terms import Term, valuation, variables
from proofs.rules.arithmetic.known import Citation
from proofs.rules.divisibility import has_the_power

_EXCLUSION = 9  # the weight of "the prime is not 2", which is the first thing to do without
_SUPPOSED = 8  # that of what a lemma supposes


@dataclass
class Attempt:
    """A search under the `supposed` facts. `variables` are the terms that are known to be prime.

    `stages` add further facts, one after another, when nothing else rules a model out. An attempt
    that is `local` looks at its last prime alone, and knows nothing of Lucas sequences.
    """

    facts: Facts
    deduction: Deduction
    residues: Residues
    supposed: list[Fact]
    variables: list[Term]
    stages: list[Callable[[], None]]
    letters: Sequence[str]  # for further primes
    local: bool = False
    lemmas: list[Fact] = field(default_factory=list)
    _tried: set[object] = field(default_factory=set)

    @property
    def primes(self) -> list[Term]:
        return self.variables[-1:] if self.local else [*self.facts.primes, *self.variables]

    def used(self, conclusion: Formula) -> list[Fact] | None:
        """Facts from which the conclusion follows."""
        while isinstance(found := self.deduction.used(self._all(), conclusion), Model):
            if self.local or not (self._rule_out(found) or self._next_stage()):
                return None
        return found

    def proof(self, used: list[Fact], conclusion: Formula) -> Proof | None:
        fewest = self.deduction.fewest(used, conclusion)
        return self.deduction.proof(fewest, conclusion, self.facts.sides.prove)

    def _all(self) -> list[Fact]:
        local = (fact for p in self.primes for fact in self.facts.at(p, not self.local))
        general = () if self.local else self.facts.general.values()
        numbers = [q for q in self.variables if q in self.facts.numbers.spelled]
        apart = (
            fact
            for p, q in product(self.primes, numbers)
            for fact in self.facts.sides.cited(Citation("other prime", (p, q)), 0) * (p != q)
        )
        return [*self.supposed, *self.lemmas, *general, *local, *apart]

    def _next_stage(self) -> bool:
        """False if no stage is left that adds anything."""
        before = self.facts.state
        while self.stages and self.facts.state == before:
            self.stages.pop(0)()
        return self.facts.state != before

    def _rule_out(self, model: Model) -> bool:
        if self.residues.rule_out(model) | self._same_primes(model):
            return True
        if self._divisibilities(model, local=True):
            return True
        if self.facts.is_deep and lucas.common_divisors(self.facts, self.primes, model):
            return True
        return (
            self.facts.is_deep
            and len(self.letters) > 1
            and self._divisibilities(model, local=False)
        )

    def _same_primes(self, model: Model) -> bool:
        """A model may give two primes one value, and yet different valuations."""
        count, sides = len(self.lemmas), self.facts.sides
        numbers = list(self.facts.numbers.spelled)
        for p in self.variables:
            constants = (
                c for c in self.facts.numbers.constant_primes if c not in self.facts.primes
            )
            if met := [c for c in constants if model.values.get(valuation(p, c))]:
                self.facts.primes |= dict.fromkeys(met)
                return True
        for p, q in combinations(self.primes, 2):
            if variables(q) and self._value(p, model) == self._value(q, model):
                for number in (x for x in numbers if self._is_new(p, q, x)):
                    self.lemmas += sides.cited(Citation("same prime", (q, p, number)), 4)
        return len(self.lemmas) > count

    def _value(self, term: Term, model: Model) -> object:
        form = self.deduction.table.form(term)
        return sum(c * (1 if x == 1 else model.values.get(x, 0)) for x, c in form.items())

    def _is_new(self, *key: object) -> bool:
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new

    def _divisibilities(self, model: Model, local: bool) -> bool:
        """Lemmas for the divisibilities that a model denies and no prime at hand explains."""
        count = len(self.lemmas)
        true = [x for x, truth in model.truths.items() if truth and x in self.facts.divisibilities]
        true += [
            x
            for x in self.facts.equations
            if len({self._value(t, model) for t in x.arguments}) == 1
        ]
        for atom in [x for x, truth in model.truths.items() if not truth]:
            if (
                atom in self.facts.divisibilities
                and self.letters
                and (local or atom in self.facts.asked)
            ):
                a, b = (
                    [model.values.get(valuation(p, x), 0) for p in self.primes]
                    for x in atom.arguments
                )
                is_explained = any(x > y for x, y in zip(a, b, strict=True))
                key = atom, local, frozenset(true), len(self.facts.numbers.local)
                if not is_explained and self._is_new(*key):
                    self.lemmas += self._lemma(atom, true, local)
        return len(self.lemmas) > count

    def _lemma(self, atom: Atom, true: list[Atom], local: bool) -> list[Fact]:
        known = {fact.formula for fact in self.supposed}
        supposed = [given(x, _SUPPOSED) for x in true if x not in known]
        inner = self.at_another_prime(supposed, local)
        inner.stages = []
        if not (found := inner.at_other_primes(atom)):
            return []
        used, primes = found
        q = inner.variables[-1]
        conditions = [
            x.formula for x in used if x.weight >= _SUPPOSED and q not in x.formula.variables
        ]
        conditions += [has_the_power(p, *atom.arguments) for p in primes]

        @cache
        def proof() -> Proof | None:
            whole = inner.prime_by_prime(atom, used, dict.fromkeys(primes, HYPOTHESIS))
            return whole and (assumed(whole) if conditions else whole)

        return [Fact(Implies(conjunction(conditions), atom) if conditions else atom, proof, 5)]

    def at_another_prime(self, supposed: list[Fact], local: bool = False) -> "Attempt":
        """The attempt with a new variable for a prime other than those at hand."""
        q, *letters = self.letters
        others = [given(Not(equal(q, p)), _EXCLUSION) for p in self.primes]
        return Attempt(
            self.facts,
            self.deduction,
            self.residues,
            [*self.supposed, *supposed, *others],
            [*self.variables, q],
            self.stages,
            letters,
            local,
        )

    def at_other_primes(self, atom: Atom) -> tuple[list[Fact], list[Term]] | None:
        """The facts that show a divisibility at the last prime, and the primes that it is not."""
        q, conclusion = self.variables[-1], has_the_power(self.variables[-1], *atom.arguments)
        if (used := self.used(conclusion)) is None:
            return None
        used = self.deduction.fewest(used, conclusion, _SUPPOSED)
        excluded = [
            p for p in (*self.facts.primes, *self.variables) if given(Not(equal(q, p))) in used
        ]
        return used, excluded

    def prime_by_prime(
        self, atom: Atom, used: list[Fact], listed: dict[Term, Proof]
    ) -> Proof | None:
        q, work = self.variables[-1], self.deduction.work
        if not (other := self.proof(used, has_the_power(q, *atom.arguments))):
            return None
        witness: Json = {
            "primes": [prime_record(p, work) for p in listed if isinstance(p, int)],
            "other": q,
        }
        if terms := [p for p in listed if not isinstance(p, int)]:
            witness["terms"] = terms
        return Proof("prime by prime", witness, (*listed.values(), other))
