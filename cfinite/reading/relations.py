"""From the tree of a clause to a formula of the language."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from cfinite.grammar import tree
from cfinite.grammar.roles import is_adjective
from cfinite.grammar.tree import Node
from cfinite.reading.terms import TermReader
from proofs.language.formulas import (
    And,
    Atom,
    Formula,
    Iff,
    Implies,
    Not,
    Or,
    atom,
    conjunction,
)
from proofs.language.terms import Term, variables

FRACTION = (
    "a fraction in a congruence can be read in two ways: for the inverse of 2 write "
    "2*A = 1 (mod m), and for the number 1/2 write m | A - 1/2"
)
_LONGEST_BOUND = 400  # bits of a bound on a variable that is written out
TestReader = Callable[[str], tuple[int, ...]]  # from a test's name or text to its coefficients


@dataclass
class FormulaReader:
    """`tests` is None where no test can be named. `splitting` is the f of `p splits`, if any."""

    terms: TermReader
    tests: TestReader | None = None
    splitting: tuple[int, ...] | None = None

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
                return [self._pseudoprime(node)]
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

    def _pseudoprime(self, node: tree.Pseudoprime) -> Atom:
        subject = self.terms.term(node.subject)
        if node.base:
            return atom("pseudoprime to base", subject, self.terms.term(node.base))
        if not self.tests:
            raise node.error("a claim about a test is for `families prove`")
        with node.blamed():
            return Atom("pseudoprime", (subject,), self.tests(node.test))


def _connected(word: str, parts: list[Formula]) -> Formula:
    match word, parts:
        case "not", [inner]:
            return Not(inner)
        case "iff", [left, right]:
            return Iff(left, right)
        case "implies", [hypothesis, conclusion]:
            return Implies(hypothesis, conclusion)
    return Or(tuple(parts)) if word == "or" else And(tuple(parts))
