"""The statement of a claim of the kind "classical", whose fields `classical` lists."""

from dataclasses import dataclass
from typing import Any

from proofs.fileformat import Json, field, integer, integers, items, name, require
from proofs.kernel.goals import Context
from proofs.language import printing
from proofs.language.encoding import read_test
from proofs.language.formulas import (
    Atom,
    Formula,
    Statement,
    at_least,
    atom,
    conjunction,
    meaning,
    normal,
    power_sums,
)
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Named, Term, power, substitute, variables
from proofs.legacy.conditions import read_condition
from proofs.legacy.fields import read_expression, read_sequences
from proofs.rules.classical.polynomials import as_polynomial
from proofs.work import Work

MAX_CLAUSES = 32


@dataclass(frozen=True)
class Family:
    """A statement, with those of its parts that a claim's findings and lemmas refer to."""

    statement: Statement
    member: Named
    sequences: dict[str, Recurrence]
    forms: list[Term]
    given: list[Formula]
    clauses: list[Atom]
    congruences: list[Atom]  # the member's residue class, if one is asked for


def read_family(claim: Json, work: Work) -> Family:
    require(("test" in claim) != ("condition" in claim), "a claim has a test or a condition")
    record = field(claim, "family")
    own, given = read_sequences(field(record, "sequences")), field(record, "given")
    named = _joined(own, given)
    test = read_test(claim["test"]) if "test" in claim else None
    named = _with_power_sums(named, test) if test else _joined(named, claim["condition"])
    variable = name(field(record, "variable"))
    t = printing.letters([variable], ["n", "a", *named] if test else ["n", *named])[variable]

    def read(expression: object, n: Term = t) -> Term:
        term = read_expression(expression, own)
        require(variables(term) <= {"n"}, "an expression is not in the one variable")
        return substitute(term, {"n": n})

    base, start, step = (integer(field(record, key)) for key in ("base", "start", "step"))
    require(base != 1 and base >= 0 and step >= 1, "the base of the index, or the step, is wrong")
    member = Named("n", read(field(record, "term"), power(base, t) if base else t))
    require(member.variables, "the member does not have one variable")
    if test:
        question: list[Formula] = [Atom("pseudoprime", (member,), test)]
        clauses, congruences = list(meaning(Atom("pseudoprime", (member,), test)).children[:1]), []
    else:
        asked = read_condition(claim["condition"], member)
        asked = [substitute(part, {variable: t} if variable != "n" else {}) for part in asked]
        question = [atom("whole", member), at_least(member, 1), *asked]
        clauses = list(asked[: len(claim["condition"]["clauses"])])
        congruences = [part for part in asked if getattr(part, "relation", "") == "congruent"]
    primes, splits, composites = (
        list(map(read, _short(field(record, key)))) for key in ("primes", "splits", "composites")
    )
    f = test or (_one_law(claim["condition"]) if splits else ())
    supposed = [] if given is None else read_condition(given, t)
    hypotheses = (
        *(atom("prime", x) for x in primes),
        *(Atom("splits", (x,), f) for x in splits),
        *(atom("composite", x) for x in composites),
        *(atom("!=", t, x) for x in integers(_short(field(record, "without")))),
        *[atom("congruent", t, start % step, step)] * (step > 1),
        at_least(t, start),
        *supposed,
    )
    statement = Statement(hypotheses, conjunction(question))
    require(statement.variables == (t,), "the condition has another variable")
    lines = dict.fromkeys(as_polynomial(x, t, Context(work)) for x in primes)
    forms = [line.term(t) for line in lines if line and line.degree == 1 and line.slope > 0]
    return Family(statement, member, named, forms, supposed, _atoms(clauses), _atoms(congruences))


def _atoms(formulas: list[Any]) -> list[Atom]:
    return [part for part in map(normal, formulas) if isinstance(part, Atom)]


def _short(record: object) -> list[Any]:
    require(len(items(record)) <= MAX_CLAUSES, f"a family has at most {MAX_CLAUSES} of each clause")
    return items(record)


def _joined(named: dict[str, Recurrence], condition: object) -> dict[str, Recurrence]:
    more = {} if condition is None else read_sequences(field(condition, "sequences"))
    agree = all(named.get(key, sequence) == sequence for key, sequence in more.items())
    require(agree, "two sequences have the same name")
    return named | more


def _with_power_sums(named: dict[str, Recurrence], test: tuple[int, ...]) -> dict[str, Recurrence]:
    """A test's sequence is one that has a name already, or else takes the first of a, a1, ..."""
    if len(test) == 1:
        return named
    names = [*named, *(f"a{i or ''}" for i in range(len(named) + 1))]
    letter = next(x for x in names if named.get(x, power_sums(test, x)) == power_sums(test, x))
    return named | {letter: power_sums(test, letter)}


def _one_law(condition: object) -> tuple[int, ...]:
    """The polynomial that "splits" speaks of, under a condition."""
    laws = {s.coefficients for s in read_sequences(field(condition, "sequences")).values()}
    law = laws.pop() if len(laws) == 1 else ()
    require(law and all(c.denominator == 1 for c in law), "there is no one polynomial to split")
    return tuple(map(int, law))
