"""Settle one class of the variable: try the checker's rules on each of its goals."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import gcd, prod

from cfinite.factoring import quick_factors
from cfinite.sequence import Sequence
from families.classical.effort import share
from families.classical.factors import factorisation
from families.classical.lemmas import Finer, SearchLemmas, wider
from families.classical.progressions import Progressions
from proofs import Rejected
from proofs.classical.cases import Case, Goal, recurrence_of
from proofs.classical.cover import find
from proofs.classical.hypotheses import hypothesis
from proofs.classical.members import Statement
from proofs.classical.spans import Span, TooEarly, Varies
from proofs.congruences.conditions import Divides, parts
from proofs.fileformat import Json
from proofs.identities import Evaluator, Expression

NARROWER = (Varies, Finer, TooEarly)  # the ways in which a rule asks for a smaller class
_SHARE = 8  # one goal of one class may take an eighth of the limit
_SMALL_DIVISOR = 4  # a class is cut to see whether such a number rules out a hypothesis
_UNSETTLED = {
    "whole": "that the members are whole and positive",
    "residue": "the residue of the members",
    "nature": "whether the members are composite",
}


class Findings:
    def __init__(self, statement: Statement, lemmas: SearchLemmas) -> None:
        self.statement, self.lemmas, self.work = statement, lemmas, lemmas.work
        self.progressions, self.steps = Progressions(lemmas), lemmas.work.limit // _SHARE
        self._factors: dict[object, Json | None] = {}

    def leaf(self, span: Span) -> Json:
        """The record of a class. Raises one of NARROWER, or Rejected with what is unsettled."""
        case = Case(self.statement, span, self.lemmas)
        if span.step and (empty := self._empty(case)):
            return {"findings": [empty]}
        record, findings, errors = self._simplify(case), [], list[Rejected]()
        for goal in case.goals():
            try:
                with share(self.work, self.steps):
                    finding, holds = self._settle(case, goal)
            except Rejected as error:
                errors.append(error)
                if goal == ("whole",) and isinstance(error, NARROWER):
                    break
                continue
            if not holds:
                return record | {"findings": [finding]}
            findings.append(finding)
        if errors:
            raise next((error for error in errors if isinstance(error, NARROWER)), errors[0])
        return record | {"findings": findings}

    def stays_above(self, span: Span, bound: int) -> bool:
        """Whether the members in the span are seen to exceed the bound."""
        try:
            for j in range(4):
                case = Case(self.statement, Span(span.at(j), 4 * span.step), self.lemmas)
                if not self._empty(case):
                    self._simplify(case)
                    case.require_above(bound)
        except NARROWER:
            return False
        return True

    def _settle(self, case: Case, goal: Goal) -> tuple[Json, bool]:
        narrower = None
        try:
            for record in self._candidates(case, goal):
                try:
                    return record, find(case, record).holds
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
        what = _UNSETTLED.get(str(goal[0]), "the congruence")
        raise narrower or Rejected(f"no rule settles {what}")

    def _candidates(self, case: Case, goal: Goal) -> Iterator[Json]:
        match goal:
            case ("whole" | "residue" as rule,):
                yield {"rule": rule}
            case ("prime", i, j):
                yield {"rule": "prime factor", "clause": i, "form": j}
            case ("constant", int(i)):
                yield self._period(case, i)
            case ("clause", int(i)) if isinstance(case.question.clauses[i], Divides):
                if not case.polynomial:
                    yield from self.progressions.candidates(case, i)
                elif case.family.given:
                    for j in range(len(case.family.given.clauses)):
                        yield {"rule": "consequence", "clause": i, "hypothesis": j}
            case ("nature",) if case.polynomial:
                yield from ({"rule": "product"}, {"rule": "supposed"})
            case ("nature",):
                yield {"rule": "supposed"}
                if "n" in case.family.composites:
                    yield from ({"rule": "index", "start": start} for start in range(2, 6))
                for wide in wider(case.indices, (1, 2, 4)):
                    if (key := (case.term, wide)) not in self._factors:
                        self._factors[key] = factorisation(case.term, wide, self.lemmas)
                    if found := self._factors[key]:
                        yield found

    def _period(self, case: Case, i: int) -> Json:
        product, u = case.factors_of_modulus(i), recurrence_of(case.value(i)[0], 64, case)
        assert product
        sequence = Sequence(u.recurrence.coefficients, u.recurrence.initial)
        before, period = sequence.period(product.multiplier, limit=self.steps)
        return {
            "rule": "period",
            "clause": i,
            "start": max(1, u.span.start + before),
            "period": period,
        }

    def _empty(self, case: Case) -> Json | None:
        """A class in which some form or other always has a small prime is cut by that prime."""
        forms = case.family.forms
        records: list[Json] = [{"rule": "no prime", "form": j} for j in range(len(forms))]
        for i in range(len(case.family.given.clauses) if case.family.given else 0):
            with suppress(Rejected):
                modulus = hypothesis(case, {"hypothesis": i})[0]
                values = [Fraction(modulus(case.span.at(j))).numerator for j in (0, 1)]
                powers = [
                    p**e for p, most in quick_factors(gcd(*values) or 1) for e in range(1, most + 1)
                ]
                records += [{"rule": "no solution", "hypothesis": i, "divisor": d} for d in powers]
        for record in records:
            try:
                find(case, record)
                return record
            except Rejected as error:
                if isinstance(error, NARROWER) and record.get("divisor", 0) <= _SMALL_DIVISOR:
                    raise
        rows = ([form(case.span.at(j)) for form in forms] for j in range(len(forms) + 1))
        if (common := gcd(*(prod(x.numerator for x in row) for row in rows))) > 1:
            raise Finer(case.span.step * quick_factors(common)[0][0], case.span)
        return None

    def _simplify(self, case: Case) -> Json:
        """Carry out a division by a sequence, as in L(3p)/L(p)."""
        if not _has_varying_divisor(case.term, self.lemmas):
            return {}
        for wide in wider(case.indices, (1, 2, 4)):
            if (quotient := self.lemmas.express(self.lemmas.values(case.term), wide)) is not None:
                try:
                    case.simplify(quotient)
                    return {"quotient": quotient}
                except NARROWER:
                    raise
                except Rejected:
                    pass
        raise Rejected("the quotient is not seen to obey a recurrence")


def _has_varying_divisor(term: Expression, lemmas: SearchLemmas) -> bool:
    if not (isinstance(term, tuple) and term[0] == "/" and "n" in parts(term[2])):
        return False
    try:
        Evaluator(lemmas.stated, lemmas.work).bound(term)
    except Rejected:
        return True
    return False
