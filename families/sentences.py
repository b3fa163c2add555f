"""Sentences in `families`: the one reader, with tests; and the family that a statement is about."""

from contextlib import suppress
from dataclasses import replace

from cfinite.errors import InputError
from cfinite.grammar import Sentence, tree
from cfinite.grammar.roles import defined_name
from cfinite.notes import listening, understood
from cfinite.reading.claims import Reading
from cfinite.reading.definitions import Let
from cfinite.reading.statements import parsed, read_sentences
from cfinite.reading.terms import Names
from cfinite.summaries import in_floors
from cfinite.tactics.naming import is_product_of_powers, letter_for_n, naming_of
from cfinite.tactics.points import first_point
from families.clauses import as_clause, value_of
from families.condition_reading import Parts, Source, condition_of, is_about_n
from families.conditions import Condition
from families.family import Family
from families.family_reading import given_clauses
from families.notation import as_test
from families.pairing import Asked, paired
from families.primality import Test
from proofs import Rejected, Undecided
from proofs.kernel.theorems import goal_of
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Statement,
    at_least,
    atom,
    conjuncts,
    normal,
)
from proofs.language.ranges import ALL, Range, as_range
from proofs.language.terms import Named, Term, substitute, transform
from proofs.shapes import affine
from proofs.work import Work

_FIRST_MEMBER = 10_000  # steps, to see that it is positive


def read_sentence(text: str, let: Let, given: str | None) -> Asked:
    """A variable starts at 1 by default, or at 0 in the exponent of a member."""
    sentences, names = parsed(text, let)
    if len(sentences) == 1 and (asked := _with_defined_member(sentences[0], names, given)):
        return asked if given else _as_typed(asked, sentences, names)
    if given is not None:
        further = given_clauses(given, tuple(names))
        sentences = [replace(x, conditions=(*x.conditions, *further)) for x in sentences]
    reading = read_sentences(sentences, names, 1, _test)
    asked = about_a_family(reading.statement, given is not None)
    if reading.open and asked.family and asked.family.term not in asked.family.starts:
        with suppress(InputError):
            from_0 = read_sentences(sentences, names, 0, _test)
            earlier = about_a_family(from_0.statement, given is not None)
            if earlier.family and not _is_a_variable(from_0.statement):
                reading, asked = from_0, earlier
    if _is_open(reading, asked, sentences) or _has_logic(sentences):
        asked = Asked(reading.statement)
    return replace(asked, reading=reading, is_a_sentence=True)


def _test(text: str) -> tuple[int, ...]:
    return as_test(text).coefficients


def _with_defined_member(sentence: Sentence, names: Names, given: str | None) -> Asked | None:
    """n | 2^n+1 for n = 3^i is that condition on that family, if the two say all of it."""
    if not any(map(defined_name, sentence.conditions)):
        return None
    notes = list[str]()
    try:
        with listening(notes.append):
            parts, source = condition_of(sentence, names)
            if not _defines_a_family(source) or None in map(value_of, parts.clauses):
                return None
            asked = paired(Condition.read(parts, source), None, None, given)
    except InputError:
        return None
    if _begins_below_one(asked.statement):
        return None
    for note in notes:
        understood(note)
    return replace(asked, is_a_sentence=True)


def _as_typed(asked: Asked, sentences: list[Sentence], names: Names) -> Asked:
    """A family prints `3^k, k odd` as 3^(2k+1). A sentence keeps its own k."""
    family = asked.family
    if not family or not family.shape or family.shape.line:
        return asked
    if all(x[1:] == (1, 0) for x in family.typed.values()):
        return asked
    with listening(None):
        statement = read_sentences(sentences, names, 0, _test).statement
    letters = tuple((y, x, step, shift) for x, (y, step, shift) in family.typed.items() if step)
    return replace(asked, statement=statement, letters=letters)


def _defines_a_family(source: Source) -> bool:
    """Of the member itself, a family says only that it is prime or composite."""
    if source.member is None or not defined_name(source.family.claims[0]):
        return False
    others = (x for x in source.family.conditions if not isinstance(x, tree.Property))
    names = {name.name for node in others for name in tree.free_names(node)}
    return source.claimed not in source.sentence.claims and source.letter not in names


def _begins_below_one(statement: Statement) -> bool:
    goal, member = goal_of(statement), statement.member
    point = first_point(goal)
    with suppress(Rejected, Undecided):
        evaluator = Evaluator(Work(_FIRST_MEMBER))
        return bool(member and evaluator.holds(at_least(0, member), point))
    return False


def _is_a_variable(statement: Statement) -> bool:
    naming = naming_of(normal(statement.claim), Evaluator(Work()))
    return bool(naming and isinstance(naming.member.term, str))


def _has_logic(sentences: list[Sentence]) -> bool:
    """Whether the text is more than a condition with its family, and so keeps its own letters."""
    first, *others = sentences
    has_connectives = any(
        isinstance(x, tree.Connective) for x in (*first.claims, *first.conditions)
    )
    return bool(others) or has_connectives or any(map(is_about_n, first.claims))


def _is_open(reading: Reading, asked: Asked, sentences: list[Sentence]) -> bool:
    """Whether it is a condition such as k | 2^k+1 that says nothing of where k ranges."""
    if not isinstance(asked.question, Condition) or not reading.open or sentences[0].supposes:
        return False
    grows = any(congruence.power for congruence in asked.question.congruences)
    is_prime = any(
        isinstance(x, Atom) and x.relation == "prime" for x in asked.statement.hypotheses
    )
    return grows and not is_prime and _is_a_variable(asked.statement)


def about_a_family(statement: Statement, has_given: bool = False) -> Asked:
    """The statement, with the test or the condition and the family if it can be put so."""
    with suppress(InputError, Rejected, Undecided), listening(None):
        if statement.member:
            return _with_member(statement, statement.member)
        return _with_found_member(statement, has_given)
    return Asked(statement)


def _with_member(statement: Statement, member: Named) -> Asked:
    family = Family.of(member.term, statement.hypotheses)
    if any(x[1:] != (1, 0) for x in family.typed.values()):
        return Asked(statement)
    letters = tuple((x, x, 1, 0) for x in family.starts)
    match statement.claim:
        case Atom("pseudoprime", (Named(),), test):
            return Asked(statement, Test(test), family, letters)
    parts = [transform(x, {member: "n"}.get) for x in conjuncts(statement.claim)]
    if parts[:2] == [atom("whole", "n"), atom(">=", "n", 1)]:
        del parts[:2]
    nature, allowed = "", ALL
    match parts:
        case [_, *_, Atom("prime" | "composite" as nature, ("n",))]:
            parts.pop()
    match parts:
        case [_, *_, Atom("congruent", ("n", int(residue), int(modulus)))] if modulus > 1:
            allowed = Range(residue=residue % modulus, modulus=modulus)
            parts.pop()
    return Asked(statement, Condition(Parts(tuple(parts), allowed, nature)), family, letters)


def _with_found_member(statement: Statement, has_given: bool) -> Asked:
    """The member is the one variable, or a product of powers in the indices."""
    goal, clauses = goal_of(statement), list(map(as_clause, conjuncts(statement.claim)))
    naming = naming_of(And(tuple(clauses)), Evaluator(Work()))
    if not naming or any(value_of(clause) is None for clause in clauses):
        return Asked(statement)
    member, allowed, renamed = naming.member.term, ALL, {"n": letter_for_n(goal)}
    if isinstance(member, str):
        natures = [atom("prime", member), atom("composite", member)]
        is_plain = has_given or all(x in natures for x in goal.hypotheses)
        if not is_plain or ((goal.range(member).low or 0) < 1 and not goal.hypotheses):
            return Asked(statement)
        allowed = replace(goal.range(member), low=None)
        own = "n" if not goal.hypotheses else "p" if member == "n" and not has_given else member
        renamed = {member: own}
    elif not is_product_of_powers(member):
        return Asked(statement)
    hypotheses = [substitute(_as_hypothesis(x), renamed) for x in statement.hypotheses]
    family = Family.of(substitute(member, renamed), hypotheses)
    typed = {
        x: family.typed.get(renamed.get(x, x), (renamed.get(x, x), 1, 0)) for x in goal.variables
    }
    values: dict[str, Term] = {
        x: affine(shift, [step], [y]) for x, (y, step, shift) in typed.items()
    }
    if isinstance(member, str):
        in_n = [substitute(clause, {member: "n"}) for clause in clauses]
    else:
        named = (transform(naming.formula(clause), {naming.member: "@"}.get) for clause in clauses)
        in_n = [substitute(clause, values | {"@": "n"}) for clause in named]
    condition = Condition(Parts(tuple(map(in_floors, in_n)), allowed))
    condition.require_values()
    letters = tuple((y, x, step, shift) for x, (y, step, shift) in sorted(typed.items()) if step)
    return Asked(statement, condition, family, letters)


def _as_hypothesis(formula: Formula) -> Formula:
    return formula if as_range(normal(formula)) else as_clause(formula)
