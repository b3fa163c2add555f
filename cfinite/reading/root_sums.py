"""RootSum(g, Lambda(r, body)), as `info` prints a closed form: a combination of power sums."""

from collections.abc import Callable
from fractions import Fraction

from cfinite.grammar import tree
from cfinite.grammar.tree import Node
from cfinite.grammar.values import integer, rational
from cfinite.sequence import MAX_ORDER, Sequence, require_order
from proofs.language.terms import Term, add, divide, multiply

Powers = list[tuple[Term, Term]]  # each is a coefficient, and an exponent of the root


def times(x: Term, y: Term) -> Term:
    return y if x == 1 else x if y == 1 else multiply(x, y)


def _plus(x: Term, y: Term) -> Term:
    if isinstance(x, int) and isinstance(y, int):
        return x + y
    return y if x == 0 else x if y == 0 else add(y, x)


def expanded(node: Node, root: str, translate: Callable[[Node], Term]) -> Powers:
    """A node as a sum of multiples of powers of the root."""
    if all(name.name != root for name in tree.free_names(node)):
        inverse = isinstance(node, tree.Reciprocal)
        return [(divide(1, translate(*tree.children(node))) if inverse else translate(node), 0)]
    match node:
        case tree.Name():
            return [(1, 1)]
        case tree.Power(tree.Name(name), exponent) if name == root:
            if all(part.name != root for part in tree.free_names(exponent)):
                return [(1, translate(exponent))]
        case tree.Negative(operand):
            return [(times(-1, c), e) for c, e in expanded(operand, root, translate)]
        case tree.Sum(terms):
            return [power for term in terms for power in expanded(term, root, translate)]
        case tree.Product(factors):
            total: Powers = [(1, 0)]
            for factor in factors:
                powers = expanded(factor, root, translate)
                require_order(len(total) * len(powers))
                total = [(times(c, d), _plus(e, f)) for c, e in total for d, f in powers]
            return total
    raise node.error(f"expected a sum of multiples of powers of {root}")


def power_sums(polynomial: Node, root: str) -> Sequence:
    """The sums of the n-th powers of the roots of a polynomial that is written term by term."""
    c: dict[int, Fraction] = {}
    for term in polynomial.terms if isinstance(polynomial, tree.Sum) else (polynomial,):
        scale, degree = _monomial(term, root)
        c[degree] = c.get(degree, 0) + scale
    degree = max((power for power, scale in c.items() if scale), default=0)
    if not 1 <= degree <= MAX_ORDER or min(c) < 0:
        raise polynomial.error(f"expected a polynomial in {root}, of degree 1 to {MAX_ORDER:,}")
    return Sequence.power_sums(-c.get(i, 0) / c[degree] for i in reversed(range(degree)))


def _monomial(node: Node, root: str) -> tuple[Fraction, int]:
    match node:
        case tree.Name(name) if name == root:
            return Fraction(1), 1
        case tree.Power(tree.Name(name), exponent) if name == root:
            return Fraction(1), integer(exponent)
        case tree.Negative(operand):
            scale, degree = _monomial(operand, root)
            return -scale, degree
        case tree.Product(factors):
            scale, degree = Fraction(1), 0
            for c, power in (_monomial(factor, root) for factor in factors):
                scale, degree = scale * c, degree + power
            return scale, degree
    return rational(node), 0
