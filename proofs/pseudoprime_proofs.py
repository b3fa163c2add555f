"""Proofs that a member is a pseudoprime for a test, or is none, for a tactic and `proofs.legacy`.

Like `proofs.building`, this is not trusted and checks nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from proofs.building import BOUNDS, COMPUTE, each, failing
from proofs.fileformat import Json
from proofs.kernel.claims import Shared
from proofs.kernel.steps import Proof
from proofs.language.formulas import And, Atom, Formula, Not, at_least, atom, excess
from proofs.language.terms import Named
from proofs.rules.power_sums.goals import sums_in
from proofs.work import Work


@dataclass(frozen=True)
class PseudoprimeProofs:
    """The proofs of a conclusion "n passes and n is composite", and of its negation.

    A prime is given by its record: {"prime": p}, with a "chain" if it is large.
    """

    conclusion: And
    member: Named
    test: tuple[int, ...]
    passes: Atom
    is_composite: Atom

    @staticmethod
    def of(conclusion: Formula, work: Work) -> "PseudoprimeProofs | None":
        """None unless the conclusion has those two parts, in either order."""
        parts = conclusion.parts if isinstance(conclusion, And) else ()
        for order in (parts, parts[::-1]):
            match order:
                case Atom("|", (Named() as n, value)) as passes, Atom("composite", (m,)) as other:
                    sums = sums_in(value, n, work) if m == n else None
                    if sums and value == excess(sums.test, n):
                        return PseudoprimeProofs(And(parts), n, sums.test, passes, other)
        return None

    def holds(self, passing: Proof, witness: int) -> Proof:
        """The witness is a proper factor, or a base to which the least member fails."""
        parts = [passing, Proof("composite members", {"witness": witness})]
        return each(parts if self.conclusion.parts[0] is self.passes else parts[::-1])

    def fails(self, prime: Json | None = None, proof: Proof = COMPUTE) -> Proof:
        """From the proof that n fails at a prime; with no prime, by a computation modulo n."""
        proof = Proof("at a prime", prime, (proof,)) if prime else proof
        return failing(self.conclusion, self.passes, proof)

    def not_composite(self, prime: Json | None) -> Proof:
        """The one member is this prime; with no prime, it is 1."""
        because = atom("prime", self.member) if prime else Not(at_least(self.member, 4))
        computed = Proof("compute", {"primes": [prime]}) if prime and "chain" in prime else COMPUTE
        proof = Proof("neither", {"because": because}, (computed,))
        return failing(self.conclusion, self.is_composite, proof)


def at_each_prime(primes: Sequence[Json], proofs: Sequence[Proof]) -> Proof:
    """That n passes, from a proof for each of its primes."""
    return Proof("prime by prime", {"primes": list(primes)}, (*proofs, BOUNDS))


def by_orbit(place: Json) -> Proof:
    """That n passes at a prime, or that it fails there."""
    return Proof("orbit", {"place": Shared(place)})
