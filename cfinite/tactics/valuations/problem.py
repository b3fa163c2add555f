"""A goal about a product of powers, with its primes and the expansions of its values."""

from collections.abc import Hashable
from copy import copy
from functools import cache, cached_property, partial
from math import inf

from cfinite.factoring import factor, probably_prime, quick_factors
from cfinite.tactics.chains import prime_record
from cfinite.tactics.search import Search, Stuck
from cfinite.tactics.valuations import expansions
from cfinite.tactics.valuations.clauses import Clause, clause_of, residue_class
from cfinite.tactics.valuations.expansions import MEMBER, Centre
from cfinite.tactics.valuations.sequences import Run, runs_of
from cfinite.tactics.valuations.splits import Finding, Settled
from cfinite.tactics.valuations.tables import SearchLocal
from proofs.building import COMPUTE, failing
from proofs.fileformat import Json, Rejected, size
from proofs.kernel.claims import Shared
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kronecker import kronecker
from proofs.language import printing
from proofs.language.arithmetic import NoValue, rational, valuation_of
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import Atom, at_least, conjuncts, whole
from proofs.language.ranges import ALL, Box, Range
from proofs.language.terms import Named, Term, arguments, named_member, operation, variables, walk
from proofs.rules.powers import Members
from proofs.rules.valuations.comparison import with_expansion
from proofs.rules.valuations.expansions import Expansion
from proofs.rules.valuations.forms import OTHER, OtherPrime, Valuer
from proofs.shapes import Shape, Values, shape_of, single
from proofs.work import Undecided, Work

DIRECT_BITS = 256  # a member up to this long is simply tried,
_MODULUS_BITS = 4096  # unless a clause needs a longer modulus there
_FACTORED_BITS = 160  # a longer prime is not worth a chain, just to say where a member fails
_NEAR = 32  # up to this member, any value is computed as it was typed


class Problem:
    """The conclusion's conjuncts are `clauses`, `natures` (that the member is prime or composite),
    at most one residue class, and those that hold of any member of a product of powers."""

    def __init__(self, goal: Goal, member: Named, shape: Shape, search: Search) -> None:
        """Raises Rejected if the conclusion has a conjunct of another kind."""
        self.member, self.shape, self.search, self.work = member, shape, search, search.work
        self.local, self.expansion = cache(self._local), cache(self._expansion)
        self.cancelled = cache(partial(expansions.cancelled, work=self.work))
        self.shared = cache(lambda expansion: Shared(expansion.witness()))
        self.prime_record = cache(partial(prime_record, work=self.work))
        self._ask(goal)

    @staticmethod
    def of(goal: Goal, search: Search) -> "Problem | None":
        """None unless the goal is of this tactic's kind."""
        member = named_member(goal.conclusion)
        if not member or not goal.conclusion.variables <= member.variables:
            return None
        if any(r.high is not None and not r.is_single for r in goal.ranges.values()):
            return None
        try:
            return Problem(goal, member, shape_of(member, goal.ranges, search.evaluator), search)
        except Rejected:
            return None

    def _ask(self, goal: Goal) -> None:
        self.goal, self.clauses, self.natures = goal, list[Clause](), list[Atom]()
        for part in dict.fromkeys(conjuncts(goal.conclusion)):
            if part in (whole(self.member), at_least(self.member, 1)):
                continue
            if not isinstance(part, Atom):
                raise Rejected("a conjunct is no atom")
            if part.relation in ("prime", "composite") and part.arguments == (self.member,):
                self.natures.append(part)
            elif clause := clause_of(part, self.member):
                self.clauses.append(clause)
            else:
                raise Rejected("a conjunct is no clause")
        classes = [clause for clause in self.clauses if residue_class(clause)]
        self.residue = classes[-1] if classes and len(self.clauses) > 1 else None
        self.clauses = [clause for clause in self.clauses if clause is not self.residue]
        self.direct, self.is_short = cache(self._direct), cache(self._is_short)
        self.findings: dict[Hashable, Finding] = {}
        self.failing: list[Values] = []  # members that a wider box is known to fail at

    def showing(self, conclusion: Atom) -> "Problem":
        """With another clause about the same valuation. What is known of its value is shared."""
        other = copy(self)
        other._ask(self.goal.showing(conclusion))
        return other

    def afresh(self) -> "Problem":
        """With an allowance of its own."""
        return Problem(self.goal, self.member, self.shape, Search(Work(self.work.limit)))

    @cached_property
    def allowed(self) -> Range:
        """A residue class outside which no value has to be whole."""
        if self.residue:
            return residue_class(self.residue) or ALL
        members = self.members(self.shape.box)
        if not members.linear_step or members.raising or not self.is_short(members.corner):
            return ALL
        first, second = (
            self.shape.member(x, self.work)
            for x in (members.corner, members.after(*members.moving))
        )
        return Range(residue=first % (second - first), modulus=second - first)

    @property
    def is_easy(self) -> bool:
        """Whether the family's primes are at hand."""
        bases = (f.base for f in self.shape.factors)
        return all(p.bit_length() <= 64 for base in bases for p, _ in quick_factors(base))

    def members(self, box: Box) -> Members:
        return Members(self.shape, box, self.work)

    def valuer(self, members: Members, p: int) -> Valuer:
        """OTHER is each prime but those that are listed."""
        other = OtherPrime(excluded=self.primes if p == OTHER else ())
        return Valuer(members, self.search.evaluator, other, p)

    def _local(self, expansion: Expansion, p: int) -> SearchLocal:
        return SearchLocal(expansion, p, self.search)

    def run(self, c: int, sign: int) -> Run:
        """The value of the clause at position c, where its Kronecker symbol has this sign."""
        return runs_of(self.clauses[c].value, self.allowed)[sign]

    def _expansion(
        self, c: int, sign: int, centre: Centre | None = None, run: Run | None = None, base: int = 1
    ) -> Expansion:
        value = self.clauses[c].value
        if not centre and not run:
            return self.run(c, sign).expansion(value, sign)
        self.work.spend(1000)
        if run:
            return expansions.geometric(run, value, sign, base, centre)
        return expansions.centred(self.run(c, sign), value, sign, centre or MEMBER)

    @cached_property
    def primes(self) -> list[int]:
        """Those of the valuations and the moduli, with the members' if n is in a modulus."""
        moduli = [clause.other for clause in self.clauses if not clause.prime]
        numbers = {number for modulus in moduli for number in self._numbers(modulus)}
        if any("n" in variables(modulus) for modulus in moduli):
            numbers |= {power.base for power in self.shape.factors}
        found = set[int]().union(*(factor(number, self.work) for number in numbers if number > 1))
        return sorted(found | {clause.prime for clause in self.clauses if clause.prime})

    def _numbers(self, modulus: Term) -> list[int]:
        """The constant factors and the bases of a modulus."""
        op, parts = operation(modulus), arguments(modulus)
        if op in ("*", "^", "/") or (op == "-" and len(parts) == 1):
            return [x for part in (parts if op == "*" else parts[:1]) for x in self._numbers(part)]
        if variables(modulus):
            return []
        return [abs(self.search.evaluator.rational(modulus, {}).numerator)]

    def list_primes(self, number: int) -> None:
        self.primes[:] = sorted({*self.primes, *factor(number, self.work)})

    def _is_short(self, values: Values) -> bool:
        """Whether a member is cheap to try: it is short, and so is each modulus there."""
        if self.shape.bits(values) > DIRECT_BITS:
            return False
        named = self.shape.point(values) | {"n": self.shape.member(values, self.work)}
        self.work.spend(20)
        try:
            return all(_precision(clause, named) <= _MODULUS_BITS for clause in self.clauses)
        except Undecided:
            return False
        except NoValue as error:
            raise self._no_value(values, str(error)) from None

    def _no_value(self, values: Values, why: str) -> Stuck:
        where = printing.point(self.shape.point(values)) or "this number"
        return Stuck(f"the condition has no value for {where}: {why}")

    def _direct(self, values: Values, c: int) -> Settled:
        """A whole clause at one member, by computing its two sides."""
        clause, named = self.clauses[c], self.members(single(values)).values()
        self.work.spend(100)
        expansion = self._plain_at(c, named["n"])
        stated = (
            with_expansion(clause.in_n, clause.side, expansion, "n") if expansion else clause.in_n
        )
        truth = self.search.evaluator.holds(stated, named)
        if truth is None:
            raise self._no_value(values, "a term of it has none")

        def proof() -> Proof:
            p = None if truth or clause.prime else self._failing_prime(stated, values, named)
            computed = COMPUTE
            if expansion:
                witness = self.witness(c, expansion) | {"side": 0 if p else clause.side}
                computed = Proof("expansion", witness, (COMPUTE,))
            return computed if truth else self.denied(c, p, computed)

        return Settled(truth, cache(proof))

    def _plain_at(self, c: int, n: int) -> Expansion | None:
        """The expansion by which a value is computed at n, if it needs one."""
        clause = self.clauses[c]
        if clause.is_modular or n <= _NEAR:
            return None
        found = self.expansion(c, kronecker(clause.symbol, n) if clause.symbol else 0)
        return found if n in Range.of(found.start, found.step) else None

    def _failing_prime(self, stated: Atom, values: Values, named: dict[str, int]) -> int | None:
        """The least prime that is quickly found at which a divisibility fails."""
        evaluator, (modulus, value) = self.search.evaluator, stated.arguments
        m = abs(evaluator.rational(modulus, named).numerator) or 1
        rest = rational(evaluator.remainder(value, named, m))
        known = [f.base for f in self.shape.factors] + self._numbers(modulus)
        known.append(self.shape.linear_factor(values))
        for p in sorted({p for number in known if number > 1 for p, _ in quick_factors(number)}):
            fails = m % p == 0 and valuation_of(rest, p, self.work) < valuation_of(m, p, self.work)
            if fails and p.bit_length() <= _FACTORED_BITS and probably_prime(p):
                return p
        return None

    def witness(self, c: int, expansion: Expansion) -> Json:
        """The witnesses that give the value of a clause."""
        is_named = self.member in walk(self.clauses[c].stated)
        return {"expansion": self.shared(expansion)} | ({} if is_named else {"member": self.member})

    def denied(self, c: int, p: int | None, proof: Proof) -> Proof:
        """The negation of the conclusion, from that of a clause or of what it asks at a prime."""
        if p and not self.clauses[c].prime:
            proof = Proof("at a prime", self.prime_record(p), (proof,))
        return failing(self.goal.conclusion, self.clauses[c].stated, proof)


def _precision(clause: Clause, named: dict[str, int]) -> float:
    """The bits with which a clause is computed at one member."""
    other = Evaluator(Work(_MODULUS_BITS)).value(clause.other, named)
    if other == (inf if clause.prime else 0):
        return min(8 * named["n"], inf)
    if not clause.prime:
        return size(rational(other))
    return int(rational(other) * clause.prime.bit_length())
