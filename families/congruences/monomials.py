"""Products of powers inside a condition, which are to be written as multiples of the member."""

from dataclasses import dataclass
from fractions import Fraction
from math import gcd, prod

from cfinite.errors import InputError
from cfinite.factoring import quick_factors
from cfinite.grammar import tree
from cfinite.grammar.tree import Node
from families.powers import OtherForm, read_product

_RATIO = 64  # the greatest exponent of a prime in the ratio of two indices

Exponents = dict[tuple[int, str], int]  # of a prime: its slope in a variable, or its constant


@dataclass(frozen=True)
class Monomial:
    """A product with a growing power in it. `line` is the variable, slope and constant of its
    linear factor, in lowest terms."""

    node: Node
    exponents: Exponents
    line: tuple[str, int, int] | None

    def over(self, other: "Monomial", degree: int = 1) -> Fraction | None:
        """The constant self / other^degree, if it is one of moderate size."""
        keys = self.exponents.keys() | other.exponents.keys()
        rest = {k: self.exponents.get(k, 0) - degree * other.exponents.get(k, 0) for k in keys}
        constant = all(not e if name else abs(e) < _RATIO for (_, name), e in rest.items())
        if not constant or self.line != other.line or (self.line and degree > 1):
            return None
        return Fraction(prod(Fraction(p) ** e for (p, _), e in rest.items()))

    def times(self, ratio: Fraction) -> "Monomial":
        exponents = dict(self.exponents)
        for n, sign in ((ratio.numerator, 1), (ratio.denominator, -1)):
            for p, e in quick_factors(n):
                exponents[p, ""] = exponents.get((p, ""), 0) + sign * e
        factors: list[Node] = []
        for p in sorted({p for p, _ in exponents}):
            terms = (_term(e, name) for (q, name), e in exponents.items() if q == p)
            factors.append(tree.Power(tree.Number(p), tree.Sum(tuple(terms))))
        if self.line:
            letter, slope, constant = self.line
            factors.append(tree.Sum((_term(slope, letter), _term(constant, ""))))
        return Monomial(tree.Product(tuple(factors), place=self.node.place), exponents, self.line)


def _term(size: int, name: str) -> Node:
    return tree.Product((tree.Number(size), tree.Name(name))) if name else tree.Number(size)


def monomial(node: Node) -> Monomial | None:
    """None unless the node is such a product."""
    if not isinstance(node, tree.Product | tree.Power) or not any(tree.free_names(node)):
        return None
    line = None
    try:
        product = read_product(node)
        if product.line:
            letter = max(product.line)
            slope, constant = int(product.line[letter]), int(product.line[""])
            content = gcd(slope, constant)
            line = letter, slope // content, constant // content
            product.multiply(tree.Number(content), {"": Fraction(1)})
    except (OtherForm, InputError):
        return None
    exponents: Exponents = {}
    for base, form in product.exponents.items():
        if any(value.denominator != 1 for value in form.values()):
            return None
        for p, times in quick_factors(base):
            for name, value in form.items():
                exponents[p, name] = exponents.get((p, name), 0) + times * int(value)
    grows = any(name and value for (_, name), value in exponents.items())
    return Monomial(node, exponents, line) if grows else None
