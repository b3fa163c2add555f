"""The product of powers that a statement is about. The library's theorems need one, called n.

A statement that names no member gets one here, as 3^i in 3^(i+1) | 2^(3^i) + 1, or the variable
itself in 3 | 4^n - 1. Naming a term changes no meaning.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from proofs.fileformat import Rejected
from proofs.language import printing
from proofs.language.formulas import Atom, Formula, Statement, atoms, divides, normal
from proofs.language.ranges import Range, as_range
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Named,
    Term,
    operation,
    substitute,
    transform,
    variables,
    walk,
)
from proofs.render.faults import value_of
from proofs.render.solutions import evaluator, given_ranges, powers_of
from proofs.rocq.limits import lacks
from proofs.shapes import LinearFactor, Shape, Values, shape_of


@dataclass(frozen=True)
class Family:
    """A claim about the named member of a shape. `letters` are the statement's own for the shape's
    variables. If `is_the_member`, the statement's one variable is the member itself."""

    claim: Formula
    shape: Shape
    letters: tuple[str, ...]
    is_the_member: bool = False

    def values(self, point: Mapping[str, int]) -> Values:
        """A point of the statement, in the shape's variables."""
        values, line = tuple(point[x] for x in self.letters), self.shape.line
        return (
            ((values[0] - line.constant) // line.slope,) if self.is_the_member and line else values
        )


def family_of(statement: Statement) -> Family | None:
    """None if the member is no product of powers, or the hypotheses are more than its ranges."""
    if statement.member:
        shape = powers_of(statement)
        return Family(statement.claim, shape, shape.variables) if shape else None
    equations = (a.arguments for a in atoms(statement.claim) if a.relation == "=")
    if any(operation(left) != "valuation" for left, _ in equations):
        raise lacks('rule "identity"')
    ranges = given_ranges(statement)
    are_ranges = all(as_range(normal(hypothesis)) for hypothesis in statement.hypotheses)
    if not are_ranges or any(r.low is None or r.high is not None for r in ranges.values()):
        raise lacks("a hypothesis other than a least value for each variable")
    for term in _candidates(statement):
        with suppress(Rejected):
            if family := _named(statement, term, ranges):
                return family
    raise lacks("a claim that is not about one product of powers with positive members")


def _candidates(statement: Statement) -> Iterator[Term]:
    """What is tested; a product of powers in an index or an exponent; or the variable.

    In a statement about numbers it is the largest index, so that Rocq never writes that term out.
    """
    match statement.claim:
        case Atom("pseudoprime", (n,)):
            yield n
    indices = [index for part in walk(statement.claim) if (index := _index(part)) is not None]
    if not statement.variables:
        yield from sorted(indices, key=lambda index: -(value_of(index, {}) or 0))
    for index in indices:
        inner = (x for x in walk(index) if isinstance(x, Apply) and x.operation in "*^")
        yield from (x for x in inner if any(map(_grows, walk(x))))
    yield from statement.variables[:1] or [1]


def _index(part: Expression) -> Term | None:
    match part:
        case Call(_, index) | Apply("^", (_, index)):
            return index
    return None


def _grows(part: object) -> bool:
    return isinstance(part, Apply) and part.operation == "^" and bool(variables(part.arguments[1]))


def _named(statement: Statement, term: Term, ranges: Mapping[str, Range]) -> Family | None:
    """The statement with a name for a term, unless a value has a variable outside that term."""
    if variables(term) != set(ranges):
        return None
    member = Named("n", term)

    def name(part: Expression) -> Expression | None:
        match part:
            case Atom("|", (modulus, value)) if not isinstance(term, str):
                return divides(modulus, transform(value, name))
            case Atom("pseudoprime", (n,)) if n == term:
                return part.with_children([member])
            case Call() | Apply("^") if _index(part) == term:
                return part.with_children(
                    [*(transform(x, name) for x in part.children[:-1]), member]
                )
        return member if ranges and part == term else None

    claim = transform(statement.claim, name)
    if isinstance(term, str):
        low, step = ranges[term].progression
        line = LinearFactor(0, step, low % step)
        shape = Shape(1, (), ("j" if step > 1 else "n",), ((low // step, 1),), line)
        return Family(claim, shape.checked(), (term,), is_the_member=True)
    if any(allowed.modulus > 1 for allowed in ranges.values()):
        return None
    shape = shape_of(term, ranges, evaluator())
    for asked in atoms(normal(transform(claim, lambda part: 0 if part == member else None))):
        if variables(asked.arguments[asked.relation == "|"]):
            return None
    letters = printing.letters(shape.variables, ["n", *(s.name for s in statement.sequences)])
    renamed = replace(shape, variables=tuple(letters.values()))
    return Family(substitute(claim, letters), renamed, shape.variables)
