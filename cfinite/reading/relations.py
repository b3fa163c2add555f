"""From the tree of a clause to a formula of the language."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from cfinite import known
from cfinite.errors import InputError
from cfinite.grammar import tree
from cfinite.grammar.roles import is_adjective
from cfinite.grammar.tree import Node
from cfinite.named_tests import named_test
from cfinite.notes import understood
from cfinite.reading.terms import TermReader
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Iff,
    Implies,
    Not,
    Or,
    at_least,
    atom,
    conjunction,
)
from proofs.language.terms import Term, power, subtract, variables

FRACTION = (
    "a fraction in a congruence can be read in two ways: for the inverse of 2 write "
    "2*A = 1 (mod m), and for the number 1/2 write m | A - 1/2"
)
_LUCAS = (
    "a Lucas pseudoprime is read as a composite n with L(n) = 1 (mod n); for the test of Baillie "
    "and Wagstaff write Lucas-Selfridge"
)
_LONGEST_BOUND = 400  # bits of a bound on a variable that is written out
TestReader = Callable[[str], tuple[int, ...]]  # from a test's name or text to its coefficients


@dataclass
class FormulaReader:
    """With no `tests`, a test needs a name. `splitting` is the f of `p splits`, if any.
    `conditions` are what the sentence supposes."""

    terms: TermReader
    tests: TestReader | None = None
    splitting: tuple[int, ...] | None = None
    conditions: tuple[Node, ...] = ()

    def formulas(self, node: Node) -> list[Formula]:
        """One formula, or one for each link of a chain."""
        match node:
            case tree.Relation(sides, operators, modulus):
                terms = list(map(self.terms.term, sides))
                if modulus is None:
                    if any(isinstance(term, str) for term in terms):  # as in n >= 10^6
                        terms = list(map(self._computed, terms))
                    return [
                        atom(x, *pair) for x, pair in zip(operators, pairwise(terms), strict=True)
                    ]
                return self._congruences(node, terms, modulus)
            case tree.Property(subject, word):
                return [self._property(node, self.terms.term(subject), word)]
            case tree.Pseudoprime():
                with node.blamed():
                    return [*self._pseudoprime(node)]
            case tree.Connective("and", parts):
                return [formula for part in parts for formula in self.formulas(part)]
            case tree.Connective(word, parts):
                return [_connected(word, [conjunction(self.formulas(part)) for part in parts])]
        raise node.error("expected a claim, such as an identity A = B or a divisibility A | B")

    def _computed(self, term: Term) -> Term:
        value = None if variables(term) else self.terms.evaluator.value(term, {})
        return value if isinstance(value, int) and value.bit_length() < _LONGEST_BOUND else term

    def _congruences(self, node: tree.Relation, terms: list[Term], modulus: Node) -> list[Formula]:
        if is_adjective(node):
            return [atom("odd" if terms[1] else "even", terms[0])]
        for side, term in zip(node.sides, terms, strict=True):
            if not variables(term) and isinstance(self.terms.evaluator.value(term, {}), Fraction):
                raise side.error(FRACTION)
        m = self.terms.term(modulus)
        links = zip(
            node.operators, (atom("congruent", *x, m) for x in pairwise(terms)), strict=True
        )
        return [link if sign == "=" else Not(link) for sign, link in links]

    def _property(self, node: Node, subject: Term, word: str) -> Atom:
        if word != "splits":
            return atom("whole" if word == "integer" else word, subject)
        if not self.splitting:
            raise node.error('"splits" needs a test, or a condition with one integer recurrence')
        return Atom("splits", (subject,), self.splitting)

    def _pseudoprime(self, node: tree.Pseudoprime) -> list[Atom]:
        """One atom for each base."""
        subject = self.terms.term(node.subject)
        parameters = [self._computed(self.terms.term(x)) for x in node.parameters]
        is_fermats = node.test.lower() in ("", "fermat")
        if node.may_be_prime and not (parameters and (is_fermats or node.test.lower() == "strong")):
            raise InputError(
                "a probable prime, or a strong one, is to a base; "
                "for another test write `X is prime or X is a ... pseudoprime`"
            )
        if node.may_be_prime and is_fermats:
            exponent = subtract(subject, 1)
            passes = [atom("congruent", power(b, exponent), 1, subject) for b in parameters]
            return passes if self._is_above_one(node.subject) else [at_least(subject, 2), *passes]
        if node.may_be_prime:
            return [atom("strong probable prime", subject, b) for b in parameters]
        if is_fermats and parameters:
            return [atom("pseudoprime to base", subject, b) for b in parameters]
        if is_fermats:
            raise InputError("give the base, as in `a Fermat pseudoprime to base 2`")
        if named := named_test(node.test):
            return named.atoms(subject, parameters)
        test = (self.tests or _known_test)(node.test)
        if parameters:
            raise InputError(f"the test {node.test} takes no base and no parameters")
        if node.test.lower() == "lucas":
            understood(_LUCAS)
        return [Atom("pseudoprime", (subject,), test)]

    def _is_above_one(self, subject: Node) -> bool:
        """Whether it is such a number, or is supposed to be prime or to pass another test."""
        for condition in self.conditions:
            match condition:
                case tree.Pseudoprime(_, _, test, True) if test.lower() != "strong":
                    continue
                case tree.Pseudoprime(x) | tree.Property(x, "prime" | "composite" | "carmichael"):
                    if x == subject:
                        return True
        return isinstance(subject, tree.Number) and subject.value > 1


def _known_test(name: str) -> tuple[int, ...]:
    entry = known.look_up(name)
    if entry is None or entry.initial is not None:
        raise InputError(
            f"no test is called {name[:60]!r} here; `families list` shows the names, and "
            "`families prove` takes coefficients too"
        )
    return entry.coefficients


def _connected(word: str, parts: list[Formula]) -> Formula:
    match word, parts:
        case "not", [inner]:
            return Not(inner)
        case "iff", [left, right]:
            return Iff(left, right)
        case "implies", [hypothesis, conclusion]:
            return Implies(hypothesis, conclusion)
    return Or(tuple(parts)) if word == "or" else And(tuple(parts))
