"""A test or a condition, paired with its family into the statement that is to be checked."""

from dataclasses import replace
from typing import TYPE_CHECKING

from cfinite.errors import InputError
from cfinite.grammar import Sentence, tree
from cfinite.notes import understood
from families.family import Family, FamilyLike
from families.powers import text
from families.primality import Test
from families.questions import Names, Question, refuse_unused
from proofs.printing import apart, formula, number
from proofs.shapes import Shape

if TYPE_CHECKING:
    from families.conditions import Condition


def read_family(question: Question, text: FamilyLike, let: Names, given: str | None) -> Family:
    """Under a test, a family may use the test's own sequence a."""
    own = {"a": f"powersum({question})"} if isinstance(question, Test) else {}
    uses_own = isinstance(text, str) and any(f"a{mark}" in text for mark in "([_")
    family = Family(text, {**(own if uses_own else {}), **(let or {})}, given)
    if isinstance(family.shape, Shape):
        refuse_unused(question, let)
    return family


def holds_a_family(question: Question) -> bool:
    """Whether a condition is a whole claim by itself, as 3 | 4^n-1 is and n | 2^n+1 is not."""
    if isinstance(question, Test):
        return False
    reading, statement = question.reading, question.statement
    ranged = reading.least is not None or reading.supposes or statement.nature == "prime"
    grows = any(congruence.power for congruence in question.congruences)
    return bool(question.own or (not statement.variables and (ranged or not grows)))


def paired(
    question: Question, family: FamilyLike | None, let: Names, given: str | None
) -> tuple[Question, Family]:
    if family is not None:
        members = read_family(question, family, let, given)
        if not isinstance(question, Test):
            _require_fit(question, members)
    elif isinstance(question, Test) or not holds_a_family(question):
        raise InputError('give a family too, such as "2^i*3^j, i>=3"; `discover` looks for one')
    else:
        question, members = _own_family(question, let, given)
    if isinstance(question, Test):
        return question, members
    if isinstance(members.shape, Shape):
        members = _without_n(question, members, members.shape)
        assert isinstance(members.shape, Shape)
        _require_letters(question, members.shape)
        _require_terms(question, members)
    return question.on(members), members


def _own_family(
    condition: "Condition", let: Names, given: str | None
) -> tuple["Condition", Family]:
    from families.conditions import Condition
    from families.congruences.reading import renamed

    reading, statement = condition.reading, condition.statement
    assert reading.own
    if reading.claimed:
        raise reading.claimed.error(
            "is this claimed or supposed? Put `if` before a hypothesis; a claim needs a family"
        )
    nodes = [*reading.own.claims, *reading.own.conditions]
    if not condition.own:
        if reading.least is None:
            nodes.append(tree.Relation((tree.Name("n"), tree.Number(condition.first)), (">=",)))
        if statement.nature or given is not None:  # a family of this kind has a variable of its own
            letter = reading.letter if reading.letter != "n" or given is not None else "p"
            nodes = [renamed(node, "n", letter) for node in nodes]
        condition = Condition(replace(reading, statement=replace(statement, nature="")))
        if reading.least is not None and reading.least < 1 and not statement.nature:
            raise InputError("a condition is about n >= 1; `cfinite prove` takes n = 0 and below")
    family = Family(Sentence((nodes[0],), tuple(nodes[1:])), let, given)
    read = f"this is read as {condition.statement.plain()}, for the family {family}"
    understood(f"n runs over the family {family}" if reading.stands_in else read)
    return condition, family


def _require_fit(condition: "Condition", family: Family) -> None:
    """Nothing that the condition says of its own members is to be dropped for another family."""
    reading = condition.reading
    if own := condition.own:
        held = Family(Sentence(own.claims)).shape
        typed = family.shape if set(family.typed.values()) <= {(1, 0)} else None
        same = (
            isinstance(held, Shape) and isinstance(typed, Shape) and formula(held) == formula(typed)
        )
        if own.conditions or not same:
            raise InputError(
                f"the condition holds its own family, {own.claims[0].place}: give no other, "
                "or write the condition in n"
            )
    elif reading.least is not None or (reading.supposes and reading.own and reading.own.conditions):
        raise InputError("a range or a hypothesis belongs to the family, as in 2^i, i>=1")
    elif reading.letter != "n" and reading.letter in family.starts:
        raise InputError(
            f"is {reading.letter} the member or the family's variable? Write n for the member"
        )


def _without_n(condition: "Condition", family: Family, shape: Shape) -> Family:
    """Beside n | 2^n+1, the family 3^n can mean only 3^i. Beside 3^n | 2^n+1 it is not clear."""
    statement = condition.statement
    if "n" not in shape.variables or shape.is_n:
        return family
    if len(condition.congruences) < len(statement.clauses):
        return family
    family = Family(text(apart(shape, ("n", *(name for name, _ in statement.sequences)))))
    understood(f"n is the member, so the family is written {family}")
    return family


def _require_letters(condition: "Condition", shape: Shape) -> None:
    if "n" in shape.variables and not shape.is_n:
        raise InputError(
            "in a condition n is the member: give the family's variable another letter"
        )
    if both := {name for name, _ in condition.statement.sequences} & set(shape.variables):
        raise InputError(f"{min(both)} names a sequence: give the family's variable another letter")


def _require_terms(condition: "Condition", family: Family) -> None:
    assert isinstance(family.shape, Shape)
    if family.shape.bits(family.shape.starts) <= 64 and family.member() < condition.first:
        raise InputError(
            f"the condition has whole values only from n = {number(condition.first)} on, "
            f"and the family begins at {number(family.member())}"
        )
