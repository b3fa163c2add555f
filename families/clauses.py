"""The clauses of a condition, each as M | u or as a valuation that is compared with a formula."""

from contextlib import suppress
from fractions import Fraction

from proofs import Rejected, Undecided
from proofs.language import printing
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import And, Atom, Formula, at_least, divides, equal, literal, meaning
from proofs.language.lines import as_line
from proofs.language.terms import (
    Apply,
    Call,
    Term,
    add,
    arguments,
    operation,
    valuation,
    variables,
    walk,
)
from proofs.work import Work

_MIRRORED = {"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_SMALL, _STEPS = 16, 100_000


def as_clause(formula: Formula) -> Formula:
    """A congruence as a divisibility, and a valuation on the left. Any other formula stays."""
    match formula:
        case Atom("congruent" | "even" | "odd"):
            return meaning(formula)
        case Atom("=", (Apply("mod", (value, modulus)), 0)) if not _may_be_0_by_0(value, modulus):
            return divides(modulus, value)
        case Atom("whole", (Apply("/", (value, modulus)),)) if not _may_be_0_by_0(value, modulus):
            return divides(modulus, value)
        case Atom(relation, (left, right)) if relation in _MIRRORED:
            if _weight(right) > _weight(left):
                relation, left, right = _MIRRORED[relation], right, left
            if _weight(left) and relation == ">" and _is_an_integer(right):
                return at_least(left, add(right, 1))
            if _weight(left):
                return Atom(relation, (left, right))
    return formula


def _may_be_0_by_0(value: Term, modulus: Term) -> bool:
    """0 divides 0, but 0/0 has no value. Small n are tried, and the zeros of the linear parts."""
    if monomial(modulus) or variables(add(value, modulus)) != {"n"}:
        return False
    evaluator, tried = Evaluator(Work(_STEPS)), list(range(1, _SMALL))
    with suppress(Rejected, Undecided):
        parts = (x for x in walk(modulus) if isinstance(x, Apply))
        lines = filter(None, (as_line(x, evaluator) for x in parts))
        tried += (-x.constant // slope for x in lines for name, slope in x.terms if name == "n")
        both = And((equal(modulus, 0), equal(value, 0)))
        return any(evaluator.holds(both, {"n": n}) for n in tried if n >= 1)
    return False


def _is_an_integer(term: Term) -> bool:
    """Whether it is plainly one for every member: no fraction, and no valuation of 0."""
    match term:
        case Apply("+" | "-" | "*", parts):
            return all(map(_is_an_integer, parts))
        case Apply("valuation", (_, operand)):
            return operand == "n" or (isinstance(operand, int) and operand != 0)
    return isinstance(term, int | str)


def _weight(side: Term) -> int:
    """The valuation of a sequence is the subject of a clause, sooner than that of a polynomial."""
    if operation(side) != "valuation":
        return 0
    exponents = (x.arguments[1] for x in walk(side) if isinstance(x, Apply) and x.operation == "^")
    return 1 + (any(isinstance(x, Call) for x in walk(side)) or any(map(variables, exponents)))


def value_of(clause: Formula) -> Term | None:
    """The u of M | u or of v_p(u) = a formula, where M and the formula are plain arithmetic."""
    match clause:
        case Atom("|", (other, value)):
            pass
        case Atom("=" | ">=", (Apply("valuation", (int(), value)), other)):
            pass
        case _:
            return None
    allowed = ("+", "-", "*", "/", "^", *["valuation"] * (clause.relation != "|"))
    varying = (x for x in walk(other) if variables(x) and not isinstance(x, str))
    return value if all(operation(part) in allowed for part in varying) else None


def with_value(clause: Formula, value: Term) -> Formula:
    """A clause that has a value, with another one."""
    assert isinstance(clause, Atom)
    first, second = clause.arguments
    if clause.relation == "|":
        return divides(first, value)
    return clause.with_children([valuation(arguments(first)[0], value), second])


def text(clause: Formula, bracketed: bool = False) -> str:
    """Without spaces in its terms, if it is a relation between two. `bracketed` is for `or`."""
    if isinstance(clause, Atom) and clause.relation in ("|", "=", ">="):
        return f" {clause.relation} ".join(map(printing.tight, clause.arguments))
    is_compound = bracketed and not literal(clause)
    return f"({printing.formula(clause)})" if is_compound else printing.formula(clause)


def monomial(modulus: Term) -> tuple[Fraction, int] | None:
    """(c, e) if the modulus is c * n^e."""
    if isinstance(modulus, int | Fraction | str):
        if isinstance(modulus, str):
            return (Fraction(1), 1) if modulus == "n" else None
        return Fraction(modulus), 0
    op, found = operation(modulus), [monomial(part) for part in arguments(modulus)]
    if not op or not all(found):
        return None
    (c, e), *others = filter(None, found)
    if not others:
        return (-c, e) if op == "-" else None
    for d, f in others:
        if op == "*":
            c, e = c * d, e + f
        elif op == "/" and d and f <= e:
            c, e = c / d, e - f
        elif op == "^" and not f and d.denominator == 1 and (0 <= d <= 64 or not e):
            c, e = c ** int(d), e * int(d)
        elif op in ("+", "-") and e == f:
            c += d if op == "+" else -d
        else:
            return None
    return (c, e) if c else None
