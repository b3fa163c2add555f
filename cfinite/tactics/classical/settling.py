"""Settle one class of the variable: try the rules on each atom of the conclusion."""

from collections.abc import Iterator
from contextlib import suppress
from math import gcd, prod

from cfinite.factoring import factor, quick_factors
from cfinite.sequence import Sequence
from cfinite.tactics.chains import prime_record
from cfinite.tactics.classical.factors import factorisation
from cfinite.tactics.classical.progressions import ProgressionSearch
from cfinite.tactics.classical.sequences import Finer, LemmaSearch, wider
from cfinite.tactics.search import Search, TooLong
from proofs.covers.classes import Applied, ClassProofs, Settled
from proofs.fileformat import Json, Rejected
from proofs.kernel.goals import Goal
from proofs.language.formulas import Atom, atom
from proofs.language.terms import Named, Term, arguments, operation
from proofs.rules.classical.classes import MemberClass
from proofs.rules.classical.hypotheses import given_divisibility
from proofs.rules.classical.periods import residue_class
from proofs.rules.classical.spans import Span, TooEarly, Varies
from proofs.rules.identity.quotients import geometric

NARROWER = (Varies, Finer, TooEarly)  # the ways in which a rule asks for a smaller class
GAVE_UP = (Rejected, TooLong)
_SHARE = 8  # one atom on one class may take an eighth of the limit
_SMALL_DIVISOR = 4  # a class is cut to see whether such a number rules out a hypothesis
_LATE = 64  # an n by which the value of a clause has settled into its recurrence

Candidate = tuple[str, Json]  # a rule and its own witnesses


class Settler:
    def __init__(self, goal: Goal, member: Named, search: Search) -> None:
        self.search, self.steps = search, search.steps(_SHARE)
        self.lemmas = LemmaSearch(goal, search)
        self.classes = ClassProofs(goal, member, self.lemmas, self._primes)
        self.progressions = ProgressionSearch(self.lemmas)
        self._factorisations: dict[object, Json | None] = {}
        self._records: dict[int, list[Json]] = {}

    def settle(self, span: Span) -> Settled:
        """Raises one of NARROWER, or else one of GAVE_UP with what is unsettled."""
        classes = self.classes
        if span.step and (empty := self._empty(span)):
            return empty
        members, shown = self._divided(span), dict[Atom, Applied]()
        basics, errors = (classes.whole, classes.positive), list[Exception]()
        for clause in (*basics, *classes.clauses, *classes.natures):
            is_needed = clause in classes.atoms or (clause in basics and bool(classes.natures))
            for part in classes.parts(clause, members):
                try:
                    with self.search.at_most(self.steps):
                        shown[part] = self._apply(part, members)
                except GAVE_UP as error:
                    if clause in basics and isinstance(error, NARROWER):
                        raise
                    errors += [error] * is_needed
                    continue
                if not shown[part].holds and is_needed:
                    with self.search.at_most(self.steps):
                        return classes.failing(members, clause, part, shown)
        if errors:
            raise next((error for error in errors if isinstance(error, NARROWER)), errors[0])
        with self.search.at_most(self.steps):
            return classes.passing(members, shown)

    def stays_above(self, span: Span, bound: int) -> bool:
        """Whether the members in the span are seen to exceed the bound."""
        try:
            for part in (Span(span.at(j), 4 * span.step) for j in range(4)):
                if not self._empty(part):
                    self._divided(part).require_above(bound)
        except NARROWER:
            return False
        return True

    def _primes(self, number: int, least: int) -> list[Json]:
        if number < max(2, least):
            return []
        if number not in self._records:
            primes = sorted(factor(number, self.search.work))
            self._records[number] = [prime_record(p, self.search.work) for p in primes]
        return self._records[number]

    def _apply(self, part: Atom, members: MemberClass) -> Applied:
        classes, narrower = self.classes, None
        try:
            for rule, witness in self._candidates(part, members):
                try:
                    if rule == "supposed":
                        return classes.supposed(part)
                    return classes.apply(rule, part, members, witness)
                except Varies:
                    raise
                except NARROWER as error:
                    narrower = narrower or error
                except Rejected:
                    pass
        except NARROWER:
            raise
        except (Rejected, ZeroDivisionError):
            pass
        unsettled = dict.fromkeys(classes.natures, "whether the members are composite") | {
            classes.whole: "that the members are whole and positive",
            classes.positive: "that the members are whole and positive",
            classes.residue: "the residue of the members",
        }
        raise narrower or Rejected(f"no rule settles {unsettled.get(part, 'the congruence')}")

    def _candidates(self, part: Atom, members: MemberClass) -> Iterator[Candidate]:
        modulus = members.expanded(part.arguments[0])
        if part in self.classes.natures:
            yield from self._natures(members)
        elif part.relation != "|":
            yield "growth", {}
        elif residue_class(part, members.member):
            yield "member residue", {}
        elif modulus and not modulus.degree and isinstance(modulus.constant, int):
            if modulus.constant > 0:
                yield "member period", self._period(members, modulus.constant, part.arguments[1])
        elif not members.polynomial:
            witnesses = self.progressions.candidates(members, part)
            yield from (("progression", witness) for witness in witnesses)
        elif modulus in members.forms:
            yield "fermat", {}
        else:
            positions = range(len(members.goal.hypotheses))
            yield from (("consequence", {"hypothesis": i}) for i in positions)

    def _natures(self, members: MemberClass) -> Iterator[Candidate]:
        if members.polynomial:
            yield from (("product of primes", {}), ("supposed", {}))
            return
        yield "supposed", {}
        if atom("composite", members.variable) in members.goal.hypotheses:
            yield from (("composite index", {"start": start}) for start in range(2, 6))
        for wide in wider(members.indices, (1, 2, 4)):
            if (key := (members.term, wide)) not in self._factorisations:
                self._factorisations[key] = factorisation(members.term, wide, self.lemmas)
            if witness := self._factorisations[key]:
                yield "two factors", witness

    def _period(self, members: MemberClass, modulus: int, value: Term) -> Json:
        u = members.integer_recurrence(members.value(value)[0], _LATE)
        sequence = Sequence(u.recurrence.coefficients, u.recurrence.initial)
        before, period = sequence.period(modulus, limit=self.steps)
        return {"start": max(1, u.span.start + before), "period": period}

    def _empty(self, span: Span) -> Settled | None:
        """A class in which some form or other always has a small prime is cut by that prime."""
        members = self.classes.members(span)
        forms, t = members.forms, members.variable
        candidates: list[Candidate] = [("no prime", {"form": form.term(t)}) for form in forms]
        for i in range(len(members.goal.hypotheses)):
            with suppress(Rejected):
                modulus = given_divisibility(members, {"hypothesis": i})[0]
                common = gcd(*(modulus(span.at(j)).numerator for j in (0, 1))) or 1
                powers = [p**e for p, most in quick_factors(common) for e in range(1, most + 1)]
                candidates += [("no solution", {"hypothesis": i, "divisor": d}) for d in powers]
        for rule, witness in candidates:
            try:
                return self.classes.empty(rule, span, witness)
            except Rejected as error:
                if isinstance(error, NARROWER) and witness.get("divisor", 0) <= _SMALL_DIVISOR:
                    raise
        rows = ([form(span.at(j)) for form in forms] for j in range(len(forms) + 1))
        if (common := gcd(*(prod(x.numerator for x in row) for row in rows))) > 1:
            raise Finer(span.step * quick_factors(common)[0][0], span)
        return None

    def _divided(self, span: Span) -> MemberClass:
        """The class, with a division by a sequence carried out, as in L(3p)/L(p)."""
        members = self.classes.members(span)
        term = members.term
        if operation(term) != "/" or geometric(arguments(term)[1], self.search.evaluator):
            return members
        for wide in wider(members.indices, (1, 2, 4)):
            if (quotient := self.lemmas.express(self.lemmas.values(term), wide)) is not None:
                try:
                    return self.classes.members(span, quotient)
                except NARROWER:
                    raise
                except Rejected:
                    pass
        raise Rejected("the quotient is not seen to obey a recurrence")
