"""check, prove, classify and valuation: search for a claim, then let the checker judge it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.rationals import whole_number
from families.family import Family, FamilyLike
from families.pairing import paired
from families.primality import Test, is_prime
from families.questions import Names, Question, QuestionLike, as_question
from families.results import Result, certified, undecided
from proofs.fileformat import Json
from proofs.printing import number, renamed, tight
from proofs.shapes import Shape
from proofs.work import DEFAULT_LIMIT, Undecided, Work

if TYPE_CHECKING:
    from families.congruences.search import Search

_REPAIR_SHARE = 10  # a refutation spends at most a tenth of the limit on its repair


def check(
    test: QuestionLike,
    family: FamilyLike | None = None,
    *,
    let: Names = None,
    given: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Result:
    """Whether every member is a pseudoprime, or meets a condition, by the quickest certificate.

    >>> print(check("db_kauers", 2260550373))
    refuted: 2260550373; it fails at the prime 103
    >>> print(check("n | F(n)", "12^i"))
    proved: 12^i, i>=0
    """
    question, asked = paired(as_question(test, let), family, let, given)
    return _answer(question, asked, limit, lambda work: _decide(question, asked, work, False))


def prove(
    test: QuestionLike,
    family: FamilyLike | None = None,
    *,
    let: Names = None,
    given: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Result:
    """As `check`, with the most elementary proof found, or with the repair of a false family.

    >>> print(prove("theorem2", "2^i, i>=1"))
    refuted: 2^i, i>=1; at i=1, 2 is prime; it holds exactly for i >= 2
    """
    question, asked = paired(as_question(test, let), family, let, given)
    result = _answer(question, asked, limit, lambda work: _decide(question, asked, work, True))
    if result.verdict != "refuted" or not asked.starts or not isinstance(asked.shape, Shape):
        return result
    work = Work(limit // _REPAIR_SHARE)
    try:
        repair = _classify(question, asked, work)
        del repair["kind"]
        return certified(question, asked, {**(result._claim or {}), "repair": repair}, limit)
    except Undecided as error:
        message = f"no repair was found in {work.limit:,} steps; --limit raises that"
        if not str(error).startswith("the limit"):
            message = f"no repair was found: {error}"
        return replace(result, message=message)


def classify(
    test: QuestionLike,
    shape: FamilyLike | None = None,
    *,
    let: Names = None,
    given: str | None = None,
    limit: int = DEFAULT_LIMIT,
) -> Result:
    """Exactly the values of the variables whose members pass, proved in both directions.

    >>> classify("theorem4", "13*2^e").holds_for
    [{'e': {'start': 17, 'step': 20}}, {'e': {'start': 20, 'step': 20}}]
    """
    question, asked = paired(as_question(test, let), shape, let, given)
    if not asked.starts:
        raise InputError(f"{asked} has no variable to classify; check decides a single number")
    return _answer(question, asked, limit, lambda work: _classify(question, asked, work))


def valuation(
    expression: str,
    family: FamilyLike | None = None,
    *,
    prime: int,
    let: Names = None,
    limit: int = DEFAULT_LIMIT,
) -> Result:
    """The exponent of a prime in an expression in n, as a proved formula on each of a few boxes.

    >>> valuation("3^n - 1", "2^i, i>=1", prime=2).pieces
    [{'box': {'i': {'start': 1, 'step': 1}}, 'valuation': 'i+2'}]
    """
    from families.conditions import Condition, of_valuation
    from families.congruences.valuations import find_formulas

    if not is_prime(whole_number(prime, "the prime", 2, 2**64)):
        raise InputError(f"{prime} is not prime")
    question, asked = paired(of_valuation(expression, prime, let), family, let, None)
    if not isinstance(asked.shape, Shape):
        raise InputError("`valuation` takes a product of powers, with at most one linear factor")
    assert isinstance(question, Condition)
    try:
        clauses, claim = find_formulas(_search(question, asked.shape, Work(_limit(limit))))
        statement = replace(question.statement, clauses=clauses)
        found = Condition(replace(question.reading, statement=statement))
        return certified(found, asked, claim, limit, formulas=True)
    except Undecided as error:
        return replace(undecided(question, asked, str(error)), _formulas=True)


def _limit(limit: int) -> int:
    return whole_number(limit, "the limit", 1)


def _answer(question: Question, family: Family, limit: int, find: Callable[[Work], Json]) -> Result:
    try:
        return certified(question, family, find(Work(_limit(limit))), limit)
    except Undecided as error:
        if wider := _proved_powers(question, family, limit):
            hint = f"its members all lie in the family {wider}, which is proved"
            return undecided(question, family, hint)
        return undecided(question, family, str(error))


def _proved_powers(question: Question, family: Family, limit: int) -> Family | None:
    """For 3^p with p prime: all the powers 3^p, if they pass. The rules for primes miss that."""
    if isinstance(family.shape, Shape):
        return None
    ((variable, start),) = family.starts.items()
    formula = renamed(family.shape.formula, {"n": variable})
    with suppress(InputError):
        wider = Family(f"{tight(formula)}, {variable}>={number(start)}")
        if isinstance(wider.shape, Shape) and check(question, wider, limit=limit):
            return wider
    return None


def _decide(question: Question, family: Family, work: Work, readable: bool) -> Json:
    shape = family.shape
    if not isinstance(shape, Shape):
        from families import classical

        return classical.decide(question, shape, work, readable)
    if isinstance(question, Test) and not shape.line:
        from families.prover.decide import decide
        from families.prover.places import FastSums

        return decide(FastSums(question, work), shape, readable)
    from families.congruences import decide as conditions

    return conditions.decide(_search(question, shape, work))


def _classify(question: Question, family: Family, work: Work) -> Json:
    shape = family.shape
    if not isinstance(shape, Shape):
        from families import classical

        return classical.classify(question, shape, work)
    if isinstance(question, Test) and not shape.line:
        from families.prover import classification
        from families.prover.places import FastSums

        return classification.classify(FastSums(question, work), shape)
    from families.congruences import classification as conditions

    return conditions.classify(_search(question, shape, work))


def _search(question: Question, shape: Shape, work: Work) -> "Search":
    from families.conditions import as_condition
    from families.congruences.search import Search

    return Search(*as_condition(question, shape), work)
