"""check, prove and classify: search for a claim, then let the checker judge it."""

from collections.abc import Callable
from dataclasses import replace

from cfinite.errors import InputError
from families.family import Family, FamilyLike
from families.notation import TestLike, as_test
from families.primality import Test
from families.prover import classification
from families.prover.decide import decide
from families.prover.places import FastSums
from families.results import Result, certified
from proofs.fileformat import Json
from proofs.work import DEFAULT_LIMIT, Undecided, Work

_REPAIR_SHARE = 10  # a refutation spends at most a tenth of the limit on its repair


def _answer(test: Test, family: Family, limit: int, find: Callable[[FastSums], Json]) -> Result:
    if not isinstance(limit, int) or limit < 1:
        raise InputError("the limit is a positive integer")
    try:
        return certified(test, family, find(FastSums(test, Work(limit))), limit)
    except Undecided as error:
        return Result(test, family, "undecided", str(error))


def check(test: TestLike, family: FamilyLike, *, limit: int = DEFAULT_LIMIT) -> Result:
    """Whether every member is a pseudoprime, by the quickest certificate.

    >>> print(check("db_kauers", 2260550373))
    refuted: 2260550373; it fails at the prime 103
    """
    asked = Family(family)
    return _answer(as_test(test), asked, limit, lambda sums: decide(sums, asked.shape, False))


def prove(test: TestLike, family: FamilyLike, *, limit: int = DEFAULT_LIMIT) -> Result:
    """As `check`, with the most elementary proof found, or with the repair of a false family.

    >>> print(prove("theorem2", "2^i, i>=1"))
    refuted: 2^i, i>=1; at i=1, 2 is prime; it holds exactly for i >= 2
    """
    test, asked = as_test(test), Family(family)
    result = _answer(test, asked, limit, lambda sums: decide(sums, asked.shape, True))
    if result.verdict != "refuted" or not asked.starts:
        return result
    try:
        sums = FastSums(test, Work(limit // _REPAIR_SHARE))
        repair = classification.classify(sums, asked.shape)
        del repair["kind"]
        return certified(test, asked, {**(result._claim or {}), "repair": repair}, limit)
    except Undecided:
        message = f"no repair was found in {limit // _REPAIR_SHARE:,} steps; --limit raises that"
        return replace(result, message=message)


def classify(test: TestLike, shape: FamilyLike, *, limit: int = DEFAULT_LIMIT) -> Result:
    """Exactly the exponents at which a shape gives pseudoprimes, proved in both directions.

    >>> classify("theorem4", "13*2^e").holds_for
    [{'e': {'start': 17, 'step': 20}}, {'e': {'start': 20, 'step': 20}}]
    """
    asked = Family(shape)
    if not asked.starts:
        raise InputError(f"{asked} has no variable to classify; check decides a single number")
    return _answer(
        as_test(test), asked, limit, lambda sums: classification.classify(sums, asked.shape)
    )
