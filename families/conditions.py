"""Conditions on n, such as n | 2^n + 1. A test is the condition n | a(n) - c1, n composite."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from cfinite.errors import InputError
from cfinite.expressions import definitions
from cfinite.grammar import Sentence
from cfinite.rationals import whole_number
from cfinite.reading import SequenceLike
from cfinite.sequence import Sequence
from families.congruences.reading import Reading, read_condition, read_valuation
from families.congruences.rings import FastValues
from families.congruences.sequences import run_of
from families.primality import Test, is_prime
from proofs import Rejected, Undecided, printing
from proofs.congruences import conditions
from proofs.congruences.conditions import Divides, symbol_of
from proofs.congruences.expansions import Expansion
from proofs.identities import Expression, Recurrence
from proofs.shapes import Shape
from proofs.work import DEFAULT_LIMIT, Work

if TYPE_CHECKING:
    import sympy

    from families.family import Family

Names = Mapping[str, SequenceLike]


@dataclass(frozen=True)
class Congruence:
    """factor * n^power divides u(n), where u is `sequences[kronecker(symbol, n)]`.

    With no symbol it is `sequences[0]`. Where the condition keeps n to a residue class, u may be
    right on that class only.
    """

    factor: int
    power: int
    symbol: int | None
    sequences: Mapping[int, Sequence]


@dataclass(frozen=True, init=False, repr=False)
class Condition:
    """What a number n has to meet. `let` names the sequences in its text; F and L need none.

    >>> condition = Condition("2^n = -1 (mod n)")
    >>> print(condition)
    n | 2^n+1
    >>> [n for n in range(1, 200) if condition.holds(n)]
    [1, 3, 9, 27, 81, 171]
    """

    statement: conditions.Condition  # what a certificate states; not part of the public interface
    reading: Reading = field(compare=False)

    def __init__(self, text: "str | Condition | Reading", let: Names | None = None) -> None:
        if not isinstance(let, Mapping | None):
            raise InputError("let maps names to sequences")
        if isinstance(text, str):
            reading = read_condition(text, definitions(let or {}))
        elif isinstance(text, Condition | Reading):
            reading = text.reading if isinstance(text, Condition) else text
        else:
            raise InputError("a condition is text, such as n | 2^n+1")
        vars(self).update(statement=reading.statement, reading=reading)

    def __repr__(self) -> str:
        return f"Condition({str(self)!r})"

    def __str__(self) -> str:
        least = self.reading.least
        bound = "" if least is None else f", n>={printing.number(least)}"
        return self.statement.plain() + bound

    @cached_property
    def first(self) -> int:
        """The least n >= 1 from which every term exists and is whole, and that is allowed."""
        starts = (run.start - run.step + 1 for runs in self.reading.runs for run in runs.values())
        return max(1, self.reading.least or 1, *starts)

    @property
    def own(self) -> Sentence | None:
        """The family that the text holds, if its indices are powers, as in 9 | 2^(3^i)+1."""
        return None if self.reading.letter else self.reading.own

    @cached_property
    def expansions(self) -> tuple[Expansion, ...]:
        """The recurrence of each clause's value, as a certificate gives it."""
        listed = enumerate(self.reading.runs)
        return tuple(run.expansion(c, sign) for c, runs in listed for sign, run in runs.items())

    @cached_property
    def congruences(self) -> tuple[Congruence, ...]:
        """The clauses whose modulus is a constant times a power of n."""
        found = []
        for clause, runs in zip(self.statement.clauses, self.reading.runs, strict=True):
            if isinstance(clause, Divides) and (modulus := _monomial(clause.modulus)):
                factor, power = modulus
                sequences = {sign: run.by_n() * factor.denominator for sign, run in runs.items()}
                symbol = symbol_of(clause.value)
                found.append(Congruence(abs(factor.numerator), power, symbol, sequences))
        return tuple(found)

    def holds(self, n: int) -> bool:
        """Whether n meets the condition, by exact arithmetic. No n below `first` does."""
        n, statement = whole_number(n, "n"), self.statement
        if statement.variables:
            raise InputError(f"{min(statement.variables)} has no value without a family")
        if n < self.first or n % statement.step != statement.residue:
            return False
        values = FastValues(statement, self.expansions, Work(1000 * DEFAULT_LIMIT))
        try:
            if not all(values.at(c, {"n": n}).holds for c in range(len(statement.clauses))):
                return False
        except (Rejected, Undecided) as error:
            raise InputError(f"the condition has no value at this n: {error}") from None
        return not statement.nature or (n > 1 and is_prime(n) == (statement.nature == "prime"))

    def on(self, family: "Family") -> "Condition":
        """The condition in the variables of a family as it is printed."""
        values = {
            v: printing.affine(shift, [step], [v]) for v, (step, shift) in family.typed.items()
        }
        values.pop("n", None)

        def substituted(clause: conditions.Clause) -> conditions.Clause:
            if isinstance(clause, Divides):
                return replace(clause, modulus=printing.renamed(clause.modulus, values))
            return replace(clause, equals=printing.renamed(clause.equals, values))

        statement = replace(self.statement, clauses=tuple(map(substituted, self.statement.clauses)))
        if missing := statement.variables - family.starts.keys():
            raise InputError(f"the condition has {min(missing)[:40]}, which {family} does not")
        return Condition(self.reading.restated(statement))

    def to_sympy(self, n: "sympy.Expr | None" = None) -> "sympy.Basic":
        """The clauses, at the symbol n or at any expression. A sequence, v_p and kronecker are
        undefined functions."""
        import sympy

        from cfinite.statements.symbols import expression

        def built(node: Expression) -> "sympy.Expr":
            found = expression(node)
            symbols = {s: sympy.Symbol(str(s), integer=True) for s in found.free_symbols}
            member = {s: n for s in symbols if str(s) == "n" and n is not None}
            return found.xreplace(symbols | member)

        clauses = []
        for clause in self.statement.clauses:
            if isinstance(clause, Divides):
                rest = sympy.Mod(built(clause.value), built(clause.modulus), evaluate=False)
                clauses.append(sympy.Eq(rest, 0, evaluate=False))
            else:
                sides = built(("v", clause.prime, clause.value)), built(clause.equals)
                clauses.append((sympy.Eq if clause.exact else sympy.Ge)(*sides, evaluate=False))
        return sympy.And(*clauses)

    def __reduce__(self) -> tuple[Any, ...]:
        return Condition, (self.reading,)


def _monomial(modulus: Expression) -> tuple[Fraction, int] | None:
    """(c, e) if the modulus is c * n^e."""
    if isinstance(modulus, str):
        return (Fraction(1), 1) if modulus == "n" else None
    if not isinstance(modulus, tuple):
        return Fraction(modulus), 0
    op, *parts = modulus
    found = [_monomial(part) for part in parts]
    if not all(found):
        return None
    (c, e), *others = filter(None, found)
    if op == "-" and not others:
        return -c, e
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


@lru_cache(maxsize=64)
def of_test(test: Test) -> Condition:
    """The condition that the pseudoprimes of a test meet."""
    sums = Recurrence(test.coefficients, tuple(test.terms(test.order)))
    value = ("-", ("call", "a", "n"), test.coefficients[0])
    statement = conditions.Condition((("a", sums),), (Divides("n", value),), "composite")
    return Condition(Reading(statement, ({0: run_of(value, {"a": sums}, 1, 1)},)))


def as_condition(question: Test | Condition, shape: Shape) -> tuple[Condition, Shape]:
    """A test's condition needs the letters n and a, so its family gives them up."""
    if isinstance(question, Test):
        return of_test(question), shape if shape.is_n else printing.apart(shape, ("n", "a"))
    return question, shape


def of_statement(statement: conditions.Condition) -> Condition:
    """A condition as a certificate states it: to be printed, and not to be computed with."""
    return Condition(Reading(statement, ()))


def of_valuation(expression: str, p: int, let: Names | None) -> Condition:
    """That the valuation is 0: a stand-in for the formulas that are to be found."""
    return Condition(read_valuation(expression, p, definitions(let or {})))
