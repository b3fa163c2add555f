"""The statement: every member of a family with one parameter passes a test, or meets a condition.

    {"test": [c1..ck] or "condition": CONDITION, "family": FAMILY}
    FAMILY = {"sequences": {NAME: SEQUENCE}, "term": EXPR, "variable": NAME, "base": 0 or b,
              "start": s, "step": d, "primes": [EXPR], "splits": [EXPR], "composites": [EXPR],
              "without": [integer], "given": null or CONDITION}

Within FAMILY, "n" stands for the variable. That runs through those of s, s + d, ... at which each
of `primes` is prime, f splits modulo each of `splits`, each of `composites` is composite, and
`given` holds; and it skips those in `without`. The member is `term` at the variable, or at b to
the power of the variable.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from proofs import printing
from proofs.classical.polynomials import Polynomial, as_polynomial
from proofs.classical.spans import Span, substitute
from proofs.congruences.conditions import Condition, Divides, parts, read_condition
from proofs.congruences.conditions import read_expression as read_tree
from proofs.fileformat import Json, field, integer, integers, items, name, require
from proofs.identities import Expression, Recurrence, read_recurrence
from proofs.powersums import PowerSums
from proofs.pseudoprimes import MAX_ORDER
from proofs.work import Work

MAX_CLAUSES = 32
_OPERATIONS = {"n", "+", "-", "*", "/", "^", "floor", "call"}

Sequences = tuple[tuple[str, Recurrence], ...]


@dataclass(frozen=True)
class Members:
    sequences: Sequences
    term: Expression
    variable: str
    base: int = 0
    start: int = 0
    step: int = 1
    primes: tuple[Expression, ...] = ()
    splits: tuple[Expression, ...] = ()
    composites: tuple[Expression, ...] = ()
    without: tuple[int, ...] = ()
    given: Condition | None = None

    @property
    def variables(self) -> tuple[str]:
        return (self.variable,)

    @property
    def starts(self) -> tuple[int]:
        return (self.start,)

    @property
    def span(self) -> Span:
        return Span(self.start, self.step)

    @property
    def formula(self) -> Expression:
        """The member, with "n" for the variable."""
        return substitute(self.term, {"n": ("^", self.base, "n")}) if self.base else self.term

    @cached_property
    def forms(self) -> tuple[Polynomial, ...]:
        """The primes that are growing linear forms in the variable."""
        return linear_forms(self.primes)

    def indices(self, span: Span, work: Work) -> Span:
        """A progression that holds the argument of `term` at each of these values."""
        if not self.base:
            return span
        work.multiply(2, self.base.bit_length() * span.at(1))
        first = self.base**span.start
        return Span(first, first * (self.base**span.step - 1))

    def as_json(self) -> Json:
        fields = {key: getattr(self, key) for key in self.__dataclass_fields__}
        sequences = {key: value.as_json() for key, value in self.sequences}
        return {**fields, "sequences": sequences, "given": self.given and self.given.as_json()}


def linear_forms(trees: tuple[Expression, ...]) -> tuple[Polynomial, ...]:
    found = (as_polynomial(tree) for tree in trees)
    return tuple(dict.fromkeys(p for p in found if p and p.degree == 1 and p.slope > 0))


@dataclass(frozen=True)
class Statement:
    """It has a test or a condition, and None for the other."""

    family: Members
    test: tuple[int, ...] | None
    condition: Condition | None

    @cached_property
    def question(self) -> Condition:
        """The condition. For a test that is n | a(n) - c1 with n composite."""
        if self.condition:
            return self.condition
        assert self.test
        if len(self.test) == 1:
            value: Expression = ("-", ("^", self.test[0], "n"), self.test[0])
            return Condition((), (Divides("n", value),), "composite")
        sums = Recurrence(self.test, tuple(PowerSums(self.test, Work()).first()))
        named = dict(self._of_family)
        names = [*named, *(f"a{i or ''}" for i in range(len(named) + 1))]
        letter = next(key for key in names if named.get(key, sums) == sums)
        value = ("-", ("call", letter, "n"), self.test[0])
        return Condition(((letter, sums),), (Divides("n", value),), "composite")

    @property
    def _of_family(self) -> Sequences:
        given = self.family.given
        return self.family.sequences + (given.sequences if given else ())

    @property
    def sequences(self) -> Sequences:
        """All that the statement names. `read_statement` allows no name two meanings."""
        distinct = dict.fromkeys(self._of_family + self.question.sequences)
        return tuple(sorted(distinct, key=lambda pair: pair[0]))

    @property
    def f(self) -> tuple[int, ...] | None:
        """c1..ck of the polynomial that "splits" speaks of: the test's, or the one sequence's."""
        if self.test:
            return self.test
        laws = {sequence.coefficients for _, sequence in self.question.sequences}
        law = laws.pop() if len(laws) == 1 else ()
        return tuple(map(int, law)) if law and all(c.denominator == 1 for c in law) else None

    @cached_property
    def weight(self) -> int:
        """For the price of a class: the nodes of the clauses, with the member in place of n."""
        family, clauses = self.family, self.question.clauses
        clauses += family.given.clauses if family.given else ()
        trees = [x for c in clauses for x in vars(c).values()] + list(family.primes)
        return len(list(parts(("+", *trees)))) * len(list(parts(family.formula)))

    @property
    def letter(self) -> str:
        """The variable's name in a sentence, where n is the member."""
        variable = self.family.variable
        return printing.letters([variable], ["n", *dict(self.sequences)])[variable]

    def as_json(self) -> Json:
        asked = {"condition": self.condition.as_json()} if self.condition else {"test": self.test}
        return {**asked, "family": self.family.as_json()}


def read_statement(claim: Json) -> Statement:
    require(("test" in claim) != ("condition" in claim), "a claim has a test or a condition")
    test = integers(claim["test"]) if "test" in claim else None
    require(
        test is None or 1 <= len(test) <= MAX_ORDER, f"a test has 1 to {MAX_ORDER} coefficients"
    )
    condition = None if test else _read_condition(claim["condition"])
    family = read_members(field(claim, "family"))
    statement = Statement(family, test, condition)
    named = statement.sequences
    require(len(dict(named)) == len(named), "two sequences have the same name")
    require(statement.question.variables <= {family.variable}, "the condition has another variable")
    require(statement.f or not family.splits, "there is no one polynomial to split")
    return statement


def read_members(record: Any) -> Members:
    sequences = read_sequences(field(record, "sequences"))

    def listed(key: str) -> tuple[Expression, ...]:
        trees = items(field(record, key))
        require(len(trees) <= MAX_CLAUSES, f"a family has at most {MAX_CLAUSES} clauses of a kind")
        return tuple(read_expression(tree, dict(sequences)) for tree in trees)

    given = field(record, "given")
    family = Members(
        sequences=sequences,
        term=read_expression(field(record, "term"), dict(sequences)),
        variable=name(field(record, "variable")),
        base=integer(field(record, "base"), 0),
        start=integer(field(record, "start")),
        step=integer(field(record, "step"), 1),
        primes=listed("primes"),
        splits=listed("splits"),
        composites=listed("composites"),
        without=integers(field(record, "without")),
        given=None if given is None else _read_condition(given),
    )
    require(len(family.without) <= MAX_CLAUSES, f"a family skips at most {MAX_CLAUSES} values")
    require(family.base != 1, "the base of the index is 1")
    require(not family.base or family.start >= 0, "the index is not a whole number")
    require(set(family.splits) <= set(family.primes), "f splits modulo what is not prime")
    if family.given:
        bare = not (family.given.nature or family.given.variables) and family.given.step == 1
        require(bare and family.start >= 1, "a hypothesis is a list of clauses, for values from 1")
    return family


def read_sequences(named: Any) -> Sequences:
    require(isinstance(named, dict), "the sequences are malformed")
    return tuple((name(key), read_recurrence(named[key])) for key in sorted(named))


def read_expression(node: object, named: Json) -> Expression:
    """An expression of rule "identity" in the one variable n."""
    tree = read_tree(node, named)
    variables = {part for part in parts(tree) if isinstance(part, str)}
    in_n_alone = variables <= {"n"} and _uses(tree) <= _OPERATIONS
    require(in_n_alone, "an expression is not in the one variable")
    return tree


def _read_condition(record: object) -> Condition:
    condition = read_condition(record)
    plain = all(_uses(clause.value) <= {"kronecker", *_OPERATIONS} for clause in condition.clauses)
    require(plain, "only a product of powers goes with a condition that has sums, binomials or mod")
    return condition


def _uses(tree: Expression) -> set[str]:
    """Its variables and operations."""
    return {p if isinstance(p, str) else p[0] for p in parts(tree) if isinstance(p, str | tuple)}
