"""The scan of a condition: by the sieve if it is plain, and else by a clause that it implies."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from cfinite.errors import InputError
from cfinite.notes import listening, understood
from cfinite.tactics.search import Stuck
from families.conditions import Condition
from families.scanner.filters import Filter
from families.scanner.implied import Cover, cover_of, problem_of_test, walked
from families.scanner.problems import Problem, problem_of
from families.scanner.shifts import range_of
from families.scanner.unions import QUICK_SECONDS, Search, Union
from families.scanner.units import Engine
from proofs import Rejected
from proofs.language.encoding import Writer
from proofs.language.formulas import And, Formula, at_least, atom, conjuncts, normal
from proofs.language.ranges import EMPTY, Range

_IN_TURN = "this implies no clause n | u(n) that the sieve can take, so each n is tested in turn"


def union_of(condition: Condition, engine: Engine) -> Union:
    if condition.own is not None:
        raise InputError("a scan runs over every n, and this condition is about a family of powers")
    if condition.variables:
        names = ", ".join(sorted(condition.variables))
        raise InputError(f"a scan runs over n alone, and nothing gives a value to {names:.40}")
    if condition.named_test:
        problem, text = problem_of_test(*condition.named_test)
        if engine == "sieve":
            understood(_searching([text], False) if text else _IN_TURN)
        return Union.of(problem, engine if text else "reference")
    if plain := _plain(condition, engine == "sieve"):
        if plain.targets and len(condition.parts.clauses) > 1:
            understood(_searching([str(Condition(walked(condition.parts, plain)))], False))
        return Union.of(plain, engine)
    if plain := _plain(condition, False):
        return _of_formula(And((at_least("n", plain.first), condition.formula)), engine)
    if condition.source and condition.source.sentence.supposes:
        understood(f"the scan lists each n that meets all of: {condition}")
    return _of_formula(And((at_least("n", condition.least or 1), condition.formula)), engine)


def _plain(condition: Condition, sieved: bool) -> Problem | None:
    """If each clause is M | u(n) or a valuation; and if `sieved`, the sieve can take one."""
    notes = list[str]()
    with suppress(InputError, Stuck, Rejected):
        with listening(notes.append):
            problem = problem_of(condition, sieved)
        for note in notes:
            understood(note)
        return problem
    return None


def _of_formula(formula: Formula, engine: Engine) -> Union:
    cover = cover_of(formula) if engine == "sieve" else None
    allowed = range_of(conjuncts(normal(formula))) & Range(low=1)
    searches, writer = cover.searches if cover else (Search(allowed),), Writer()
    description = {
        "formula": writer.write(formula),
        "sequences": writer.listed(),
        "searches": [[x.step, x.shift, x.problem and x.problem.description] for x in searches],
    }
    test = Filter.of(formula)
    if engine == "reference":
        return Union(searches, engine, description, among=test.in_turn)
    if cover is None or (test.is_quick and cover.is_slower_than(QUICK_SECONDS)):
        cover, searches = None, _in_turn(formula, allowed)  # the description stays, for checkpoints
    understood(_method(cover))
    searches = tuple(replace(x, is_quick=test.is_quick and not x.problem) for x in searches)
    return Union(searches, engine, description, among=test.among)


def _in_turn(formula: Formula, allowed: Range) -> tuple[Search, ...]:
    """Searches that list the whole range; or, where n has to be prime, 2 and the odd numbers."""
    ranges = [allowed]
    if atom("prime", "n") in conjuncts(normal(formula)):
        ranges = [allowed & Range(2, 2), allowed & Range(low=3, residue=1, modulus=2)]
    return tuple(Search(x) for x in ranges if x != EMPTY)


def _method(cover: Cover | None) -> str:
    if cover is None:
        return _IN_TURN
    if not cover.searches:
        return "no n meets these conditions on its size and its residues"
    if not any(search.problem for search in cover.searches):
        return "each n within its bounds is tested in turn"
    return _searching(cover.texts, all(x.is_exact for x in cover.searches if x.problem))


def _searching(texts: Iterable[str], is_exact: bool) -> str:
    rest = "" if is_exact else "; it tests the rest on what that finds"
    return f"the scan searches for {'; and for '.join(dict.fromkeys(texts))}{rest}"
