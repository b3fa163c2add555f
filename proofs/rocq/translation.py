"""From the language to Rocq's integers, by tables that have no default case.

Rocq's operations are total: 7 / 2 is 3, 2 ^ (-1) and x / 0 are 0, and `term` has its first value at
each lower index. So a translated term comes with requirements, under which it has the value that it
has in the language. After translation, "/" rounds down, and a sum or a product has two parts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

from proofs.language import printing
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Iff,
    Implies,
    Junction,
    Not,
    atom,
    divides,
    equal,
    meaning,
)
from proofs.language.terms import (
    Apply,
    Call,
    Expression,
    Named,
    ParametricCall,
    Sum,
    Term,
    apply,
    divide,
    negate,
    operation,
    power,
    transform,
)
from proofs.rocq.limits import NotFormalised, lacks
from proofs.rocq.syntax import TwoSided, binary

_AS_THEY_ARE = ("+", "-", "*", "/", "^", "mod", "gcd", "lcm", "factorial", "binomial")
_DEFINED = ("whole", "even", "odd", "congruent", "pseudoprime", "pseudoprime to base", "euler")


def integral(term: Term) -> Term:
    """The term in Rocq's operations."""
    match term:
        case int() | str():
            return term
        case Apply("floor", (inner,)):
            return integral(inner)
        case Apply("ceiling", (Apply("/", (top, bottom)),)):
            return negate(divide(negate(integral(top)), integral(bottom)))
        case Apply("ceiling", (inner,)):
            return integral(inner)
        case Apply("valuation"):
            raise lacks("a valuation, unless a rule for products of powers gives it,")
        case Apply(name) if name not in _AS_THEY_ARE:
            raise lacks(f'a claim with "{name}"')
        case Call(sequence) if not sequence.whole:
            raise lacks("a sequence with fractions in its definition")
        case Apply() | Call() | Sum() | Named():
            return binary(term.with_children([*map(integral, term.children)]))
        case ParametricCall():
            raise lacks("a sequence with parameters")
    raise lacks("a claim with a fractional coefficient")


def stated(formula: Formula) -> Formula:
    """The formula with translated terms, and only the relations |, =, <=, < and "composite"."""
    match formula:
        case Atom(">=" | ">" as sign, (x, y)):
            return stated(atom(sign.replace(">", "<"), y, x))
        case Atom("!=", (x, y)):
            return Not(stated(equal(x, y)))
        case Atom("prime", (x,)):
            return stated(And((atom("<", 1, x), Not(atom("composite", x)))))
        case Atom("|", (1, Apply("/", (top, bottom)))):
            return stated(divides(bottom, top))
        case Atom("|", (1, x)) if _may_be_a_fraction(x):
            raise lacks(f"the claim that {printing.expression(x)} is an integer")
        case Atom("|" | "=" | "<=" | "<" | "composite", terms):
            return formula.with_children([*map(integral, terms)])
        case Atom(relation) if relation in _DEFINED:
            return stated(meaning(formula))
        case Atom(relation):
            raise lacks(f'a claim with "{relation}"')
        case Junction(parts) if len(parts) < 2:
            if not parts:
                raise lacks("a claim with no relation in it")
            return stated(parts[0])
        case Junction(parts):
            kind = type(formula)
            return reduce(lambda right, left: kind((left, right)), map(stated, reversed(parts)))
        case Not() | Implies() | Iff():
            return formula.with_children([*map(stated, formula.children)])
    raise lacks("a formula of this kind")


def _may_be_a_fraction(term: Term) -> bool:
    """Every term is an integer in Rocq, so a theorem that 1 divides this one would say nothing."""
    match term:
        case Apply("^", (base, exponent)):
            return not (isinstance(exponent, int) and exponent >= 0) or _may_be_a_fraction(base)
        case Apply("floor" | "ceiling") | Named():
            return False
    return operation(term) == "/" or (
        isinstance(term, Apply | Sum) and any(map(_may_be_a_fraction, term.children))
    )


@dataclass(frozen=True)
class Requirement:
    """A translated formula, which excludes a fault in one part of a claim."""

    formula: Formula
    part: Term
    fault: str

    def refusal(self) -> NotFormalised:
        said = f"{printing.expression(self.part)} may have {self.fault}"
        return NotFormalised(f"{said}, and would then mean something else in Rocq's integers")


def mended(formula: Formula, part: Term) -> Formula:
    """The formula with another translation of a part, that holds at negative numbers too.

    It is returned as it is if there is none.
    """
    match part:
        case Apply("^", (-1, exponent)):
            parity = power(-1, apply("mod", exponent, 2))
            return transform(formula, lambda x: parity if x == part else None)
        case Call(old) if old.whole_backwards and old.coefficients:
            sequence = TwoSided(old.coefficients, old.initial, old.offset, old.name)

            def new(x: Expression) -> Term | None:
                if isinstance(x, Call) and x.sequence == old:
                    return Call(sequence, transform(x.index, new))
                return None

            return transform(formula, new)
    return formula


def requirements(root: Term | Formula) -> Iterator[Requirement]:
    """What makes the translation faithful. Each comes after those that its own terms need."""
    if isinstance(root, Atom) and root.relation in _DEFINED:
        yield from requirements(meaning(root))
    elif isinstance(root, Sum):
        k, low, high = root.variable, integral(root.low), integral(root.high)
        yield from (*requirements(root.low), *requirements(root.high))
        for needed in requirements(root.body):
            is_within = And((atom("<=", low, k), atom("<=", k, high)))
            yield replace(needed, formula=Implies(is_within, needed.formula))
    elif isinstance(root, Apply | Call | Named | Formula):
        says_whole = isinstance(root, Atom) and (root.relation, root.arguments[0]) == ("|", 1)
        may_round = says_whole or operation(root) in ("floor", "ceiling")
        is_rounded = may_round and operation(root.children[-1]) == "/"
        inner = root.children[-1] if is_rounded else root
        assert isinstance(inner, Apply | Call | Named | Formula)
        for part in inner.children:
            yield from requirements(part)
        if isinstance(inner, Apply | Call):
            for asked, fault in _asked(inner, is_rounded):
                yield Requirement(stated(asked), inner, fault)


def _asked(term: Term, is_rounded: bool) -> Iterator[tuple[Formula, str]]:
    match term:
        case Apply("^", (_, exponent)):
            yield atom("<=", 0, exponent), "a negative exponent"
        case Apply("factorial", (x,)):
            yield atom("<=", 0, x), "a factorial of a negative number"
        case Call(sequence, index) if not isinstance(sequence, TwoSided):
            yield atom("<=", sequence.offset, index), "an index below the first"
        case Apply("/" | "mod" as sign, (top, bottom)):
            yield atom("!=", bottom, 0), "the divisor 0"
            if sign == "/" and not is_rounded:
                yield divides(bottom, top), "a division that is not exact"
