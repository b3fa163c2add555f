"""The verdict on a residue class: it passes if each atom holds on it, and fails if one does not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from proofs.building import COMPUTE, HYPOTHESIS, after_lemma, each, failing, rewritten
from proofs.fileformat import Json, Rejected, require
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Not,
    at_least,
    atom,
    conjuncts,
    difference,
    divides,
    whole,
)
from proofs.language.ranges import Range
from proofs.language.terms import Named, Term, unnamed, variables
from proofs.rules import rule_named
from proofs.rules.classical.classes import AtomRule, MemberClass
from proofs.rules.classical.empty import without_prime, without_solution
from proofs.rules.classical.periods import residue_class
from proofs.rules.classical.products import factored
from proofs.rules.classical.sequences import SequenceLemmas
from proofs.rules.classical.spans import Span

OPPOSITES = {"prime": "composite", "composite": "prime"}


@dataclass(frozen=True)
class Applied:
    """A rule that was seen to prove an atom on a class, or its negation.

    `members` holds the lemmas that the rule used and the numbers that it excluded. A general rule
    has none, and comes with its whole `proof`.
    """

    holds: bool
    proof: Proof
    members: MemberClass | None = None


@dataclass(frozen=True)
class Settled:
    """The proof, on a span less its exceptions, of the conclusion or else of its negation.

    If `passes` is None the span holds no member, and the proof is of any conclusion.
    """

    span: Span
    passes: bool | None
    proof: Proof
    exceptions: tuple[int, ...] = ()


class ClassProofs:
    """For a goal whose conclusion is a conjunction of atoms about the member.

    `primes(number, least)` gives the evidence for the prime factors of a number from `least` on.
    """

    def __init__(
        self,
        goal: Goal,
        member: Named,
        lemmas: SequenceLemmas,
        primes: Callable[[int, int], list[Json]],
    ) -> None:
        self.goal, self.member, self.lemmas, self.primes = goal, member, lemmas, primes
        (self.variable,) = member.variables
        self.span = Span(*goal.range(self.variable).progression)
        self.whole, self.positive = whole(member), at_least(member, 1)
        self.atoms = [part for part in conjuncts(goal.conclusion) if isinstance(part, Atom)]
        self.natures = [part for part in self.atoms if part.relation in OPPOSITES]
        others = (self.whole, self.positive, *self.natures)
        self.clauses = [part for part in self.atoms if part not in others]
        if len(self.clauses) > 1 and self._is_congruence(self.clauses[-1]):
            self.clauses.insert(0, self.clauses.pop())  # the member's residue is quickest to see
        self.residue = next(filter(self._is_congruence, self.clauses[:-1][:1]), None)

    def _is_congruence(self, clause: Atom) -> bool:
        found = residue_class(clause, self.member)
        return bool(found and clause == divides(found[0], difference(self.member, found[1])))

    def on(self, span: Span) -> Goal:
        return self.goal.restricted({self.variable: Range.of(*span)})

    def members(self, span: Span, quotient: Term | None = None) -> MemberClass:
        return MemberClass(self.on(span), self.member, self.lemmas, quotient)

    def parts(self, clause: Atom, members: MemberClass) -> list[Atom]:
        """The clause modulo each factor of its modulus, if it has to be taken apart."""
        if clause.relation == "|" and variables(clause.arguments[0]):
            modulus, value = clause.arguments
            product = factored(modulus, members)
            if product and (members.polynomial or not product.exponents):
                return [divides(factor, value) for factor in product.factors(self.variable)]
        return [clause]

    def apply(self, rule: str, asked: Atom, like: MemberClass, witness: Json) -> Applied:
        """Raises Rejected if the rule does not decide the atom on the class."""
        members, found = self._another(like), rule_named(rule)
        assert isinstance(found, AtomRule)
        return Applied(found.decide(members, asked, witness).holds, Proof(rule, witness), members)

    def supposed(self, nature: Atom) -> Applied:
        """Whether the member is prime, or is composite, as a hypothesis says."""
        for h in self.goal.hypotheses:
            is_known = isinstance(h, Atom) and h.relation in OPPOSITES
            if is_known and unnamed(h.children[0]) == unnamed(self.member):
                assert isinstance(h, Atom)
                return Applied(h.relation == nature.relation, rewritten(h, [], HYPOTHESIS))
        raise Rejected("no hypothesis is about the member")

    def empty(self, rule: str, span: Span, witness: Json) -> Settled:
        """Raises Rejected unless the rule shows that the class holds no member."""
        members = self.members(span)
        (without_prime if rule == "no prime" else without_solution)(members, witness)
        return Settled(span, None, self.step(Applied(False, Proof(rule, witness), members), set()))

    def passing(self, members: MemberClass, shown: Mapping[Atom, Applied]) -> Settled:
        """From a rule for each atom, or for each of its `parts`."""
        exceptions: set[int] = set()

        def proved(part: Atom) -> Proof:
            require(part in shown, "a class leaves one of its goals open")
            is_open = shown[part].proof.rule == "two factors"
            return self.step(shown[part], exceptions, *[proved(self.whole)] if is_open else [])

        def joined(clause: Atom) -> Proof:
            if (parts := self.parts(clause, members)) == [clause]:
                return proved(clause)
            together = self.apply("coprime factors", clause, members, {})
            return self.step(together, exceptions, *map(proved, parts))

        proofs = [joined(part) for part in self.atoms]
        proof = each(proofs) if isinstance(self.goal.conclusion, And) else proofs[0]
        for part in (self.positive, self.whole):
            if part in shown and shown[part].holds and part not in self.atoms:
                proof = after_lemma(part, proved(part), proof)
        return Settled(members.span, True, proof, tuple(sorted(exceptions)))

    def failing(
        self, members: MemberClass, clause: Atom, part: Atom, shown: Mapping[Atom, Applied]
    ) -> Settled:
        """From the rule by which a clause, or one of its `parts`, is false."""
        exceptions: set[int] = set()
        proof = self.step(shown[part], exceptions)
        if part != clause:
            factor = self.apply("coprime factors", clause, members, {"factor": part.arguments[0]})
            proof = self.step(factor, exceptions, proof)
        elif clause in self.natures:
            proof = self._opposite(clause, proof, members.span, shown)
        elif clause not in self.atoms:
            clause, proof = self.natures[0], neither(Not(self.whole), proof)
        proof = failing(self.goal.conclusion, clause, proof)
        return Settled(members.span, False, proof, tuple(sorted(exceptions)))

    def _opposite(
        self, nature: Atom, proof: Proof, span: Span, shown: Mapping[Atom, Applied]
    ) -> Proof:
        """That the member is not prime since it is composite, or the other way round."""
        if proof.rule == "two factors":
            if self.whole not in shown and span.step:
                return proof
            is_whole = self.step(shown[self.whole], set()) if self.whole in shown else COMPUTE
            proof = Proof(proof.rule, proof.witness, (is_whole,))
        return neither(atom(OPPOSITES[nature.relation], self.member), proof)

    def _another(self, like: MemberClass) -> MemberClass:
        """The same class, with nothing used or excluded yet."""
        return MemberClass(
            like.goal, self.member, self.lemmas, like.term if like.division else None
        )

    def step(self, applied: Applied, exceptions: set[int], *premises: Proof) -> Proof:
        """The step with all its witnesses. The values that it excludes join the exceptions."""
        if (members := applied.members) is None:
            return applied.proof
        least = ((number, int(form(members.span.start))) for form, number in members.excluded)
        primes = {found["prime"]: found for pair in least for found in self.primes(*pair)}
        exceptions |= members.exceptions(primes)
        common = {
            "lemmas": [lemma.witness for lemma in self.lemmas.listed if lemma in members.used],
            "primes": [primes[p] for p in sorted(primes)],
        }
        witness = {"member": self.member, **applied.proof.witness}
        witness |= {key: value for key, value in common.items() if value}
        witness |= {"quotient": members.term} if members.division else {}
        return Proof(applied.proof.rule, witness, premises)


def neither(because: Formula, proof: Proof) -> Proof:
    return Proof("neither", {"because": because}, (proof,))
