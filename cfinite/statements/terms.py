"""Formulas in several variables, with sums, binomials and square roots, for the checker."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from typing import Self

from cfinite.grammar import integer, rational, tree
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from cfinite.rationals import Rational
from cfinite.reading.formulas import MAX_BINOMIAL, is_number
from cfinite.reading.names import named, unknown
from cfinite.sequence import Sequence
from cfinite.statements import dots, parities, reach, roots, waves
from cfinite.statements.linear import written
from cfinite.translation import PLANNING, Translation
from proofs import printing
from proofs.identities import Clause, Expression
from proofs.identities.lines import Line, as_line
from proofs.identities.trees import operation, substituted, variables, varies, walk
from proofs.identities.values import Values
from proofs.work import Work

CONSTANTS = {"I": ("sqrt", -1), "phi": ("/", ("+", 1, ("sqrt", 5)), 2)}
MAX_WRITTEN = 1000  # the terms of a sum that is written out
_MIRRORED = {"<": ">", "<=": ">="}


def _one_fraction(node: tree.Product) -> tree.Product:
    """(a/b)*c is a*c/b, which is also how the text of either reads back."""
    parts = (
        _one_fraction(x).factors if isinstance(x, tree.Product) else (x,) for x in node.factors
    )
    return replace(node, factors=tuple(factor for part in parts for factor in part))


@dataclass
class Terms(Translation):
    """Variables keep their letters. A sum's own variable gets another if its letter is in use.

    Version 1 of the format writes a ceiling and a remainder with floors, as is done if `narrow`.
    With `halves`, c^(n/2) is a power of sqrt(c).
    """

    narrow: bool = False
    halves: bool = False
    taken: set[str] = field(default_factory=set)  # the letters of free variables and sequences
    free: dict[str, Node] = field(default_factory=dict)  # each variable, with its first place
    bound: dict[str, str] = field(default_factory=dict)  # the letters of the enclosing sums
    in_run: bool = False
    runs: list[Expression] = field(default_factory=list)  # for a + ... + z, the terms after a
    work: Work = field(default_factory=lambda: Work(PLANNING))

    @classmethod
    def of(
        cls, nodes: Iterable[Node], names: Mapping[str, Sequence], narrow: bool, halves: bool
    ) -> Self:
        taken = {"n", *names}
        for node in nodes:
            taken |= {name.name for name in tree.free_names(node)}
            taken |= {part.name for part in tree.walk(node) if isinstance(part, tree.Call)}
        return cls("n", names, narrow=narrow, halves=halves, taken=taken)

    @property
    def values(self) -> Values:
        return Values(dict(self.sequences), self.work, wide=True)

    def line(self, node: Expression) -> Line | None:
        return as_line(node, self.values)

    def clauses(self, node: tree.Relation) -> list[Clause]:
        """Each link of a chain, with only the relations = != >= and |."""
        sides, found = list(map(self.translate, node.sides)), []
        for operator, left, right in zip(node.operators, sides, sides[1:], strict=False):
            if node.modulus:
                if operator != "=":
                    raise node.modulus.error("only an equation has a modulus")
                operator, left, right = "|", self.translate(node.modulus), ("-", left, right)
            if operator in _MIRRORED:
                operator, left, right = _MIRRORED[operator], right, left
            if operator == ">":
                operator, right = ">=", self._above(left, right, node)
            found.append(Clause(left, operator, right))
        return found

    def _above(self, left: Expression, right: Expression, node: Node) -> Expression:
        gap = self.line(("-", left, right))
        if gap is None:
            raise reach.outside(node, "a strict inequality is read only between linear terms")
        least = 1 if gap.grain == 1 else Fraction(1, gap.grain)
        return right + least if isinstance(right, int) else ("+", right, least)

    def translate(self, node: Node) -> Expression:
        match node:
            case tree.Name():
                return self._name(node)
            case tree.Summation():
                return self._summation(node)
            case tree.Sum(terms) if any(map(dots.is_dots, terms)):
                return self._run(node)
            case tree.Product() if not self.narrow:
                return self._guarded(super().translate(_one_fraction(node)))
        return super().translate(node)

    def _is_rational(self, node: Node) -> bool:
        if not is_number(node):
            return False
        parts = list(tree.walk(node))
        if any(isinstance(part, tree.Summation | tree.Dots) for part in parts):
            return False
        exponents = (part.exponent for part in parts if isinstance(part, tree.Power))
        return all(rational(exponent).denominator != 2 for exponent in exponents)

    def _power(self, base: Node, exponent: Node) -> Expression:
        if self._is_rational(exponent):
            power = rational(exponent)
            if power.denominator == 2:
                root = ("sqrt", self.translate(base))
                return root if power.numerator == 1 else ("^", root, power.numerator)
            if not any(tree.free_names(base)):
                return ("^", self.translate(base), self.translate(exponent))
            if power < 0:
                positive = tree.Number(-integer(exponent), place=exponent.place)
                return ("/", 1, self._power(base, positive))
        elif self.halves and not any(tree.free_names(base)):
            found, ratio = self.line(self.translate(exponent)), self.translate(base)
            constant = self.values.at(ratio, {})
            if found and found.grain == 2 and isinstance(constant, Rational) and constant > 0:
                return ("^", ("sqrt", ratio), written(found * 2))
        return super()._power(base, exponent)

    def _guarded(self, product: Expression) -> Expression:
        """Inside a sum, a factor such as 1 + (-1)^k may make up for an index such as k/2."""
        if not self.bound or (whole := parities.floored(product, self.values)) == product:
            return product
        understood(
            "where an index is not whole its term has a factor 0, so it is read with a floor"
        )
        return whole

    def _name(self, node: tree.Name) -> Expression:
        name = node.name
        if name in self.bound:
            return self.bound[name]
        if name in self.names:
            raise node.error(f"{name} is a sequence: give it an index, as in {name}(n)")
        if name in CONSTANTS:
            understood(f"{name} is {printing.expression(CONSTANTS[name])}")
            return CONSTANTS[name]
        if not re.fullmatch("[A-Za-z][0-9]{0,3}", name):
            raise reach.unknown_word(node) or unknown(node, self.names)
        self.free.setdefault(name, node)
        return name

    def fresh(self, wanted: str = "k") -> str:
        """A letter for a sum's variable."""
        letters = (f"{letter}{i or ''}" for i in count() for letter in (wanted[0], *"kjilrstuv"))
        return next(x for x in letters if x not in self.taken and x not in self.bound.values())

    def _summation(self, node: tree.Summation) -> Expression:
        low, high = self.translate(node.low), self.translate(node.high)
        if not self._is_whole(low):
            low = ("ceiling", low)
        if not self._is_whole(high):
            high = ("floor", high)
        outer, index = self.bound, self.fresh(node.variable)
        self.bound = {**outer, f"'{index}": index, node.variable: index}
        body = self.translate(node.body)
        self.bound = outer
        return self._written_out(("sum", index, low, high, body))

    def _written_out(self, node: Expression) -> Expression:
        """A sum such as that of k^n over k = 1..10 is C-finite only term by term."""
        _, index, *ends, body = node
        powers = (part for part in walk(body, self.work) if operation(part) == "^")
        if not any(index in variables(b, self.work) and varies(e, self.work) for _, b, e in powers):
            return node
        low, high = (None if varies(end, self.work) else self.values.at(end, {}) for end in ends)
        if not (isinstance(low, int) and isinstance(high, int) and 0 < high - low < MAX_WRITTEN):
            return node
        return ("+", *(substituted(body, index, k) for k in range(low, high + 1)))

    def _is_whole(self, end: Expression) -> bool:
        found = self.line(end)
        if found is None:
            return isinstance(end, tuple) and end[0] in ("floor", "ceiling", "call")
        return found.grain == 1

    def _run(self, node: tree.Sum) -> Expression:
        index = self.fresh()
        self.taken.add(index)
        outer, self.in_run = self.in_run, True
        terms = [None if dots.is_dots(term) else self.translate(term) for term in node.terms]
        self.in_run = outer
        self.taken.remove(index)
        with node.blamed():
            terms, sums = dots.summed(terms, index, self.values)
        for found in sums:
            understood(f"the dots stand for {printing.expression(found)}")
            self.runs.append(("-", found[3], found[2]))
            self.lines.append((node, found[3], None))
        terms = [self._written_out(term) if term in sums else term for term in terms]
        return terms[0] if len(terms) == 1 else ("+", *terms)

    def _call(self, node: tree.Call) -> Expression:
        if node.name in self.names or named(node.name):
            return super()._call(node)
        match node.name, node.arguments:
            case "binomial", (_, k) if is_number(k) and not self.in_run:
                if 0 <= integer(k) <= MAX_BINOMIAL:
                    return super()._call(node)
            case "mod" | "ceiling", (x, *m) if self.narrow and all(map(is_number, m)):
                if self.line(self.translate(x)) is not None:
                    return super()._call(node)
        match node.name, node.arguments:
            case "binomial" | "factorial", arguments:
                parts = list(map(self.translate, arguments))
                self.lines += [(x, part, None) for x, part in zip(arguments, parts, strict=True)]
                return (node.name, *parts)
            case "ceiling" | "mod" | "sqrt", arguments:
                return (node.name, *map(self.translate, arguments))
            case "cos" | "sin", (x,):
                return waves.translated(node, self.translate(waves.in_half_turns(x)), self.values)
            case "round", (x,):
                understood("round(x) is floor(x + 1/2)")
                return ("floor", ("+", self.translate(x), ("/", 1, 2)))
            case "KroneckerDelta", (x, y):
                understood("KroneckerDelta(i, j) is binomial(0, j - i), which is 1 only if i = j")
                first, second = self.translate(x), self.translate(y)
                return ("binomial", 0, ("-", second, first) if first != 0 else second)
            case "RootSum", (polynomial, tree.Call("Lambda", (tree.Name(root), body))):
                return self._root_sum(polynomial, root, body)
        if error := reach.unknown_word(node):
            raise error
        return super()._call(node)

    def _root_sum(self, polynomial: Node, root: str, body: Node) -> Expression:
        sums = roots.power_sums(polynomial, root)
        spare = ("S" * i for i in count(1) if "S" * i not in self.taken)
        name = next(x for x in spare if self.used.get(x, sums) == sums)
        self.used[name] = sums
        understood(f"{name}(n) is the sum of the n-th powers of the roots of {polynomial.place}")
        powers = roots.expanded(body, root, self.translate)
        return ("+", *(roots.times(scale, ("call", name, power)) for scale, power in powers))
