"""The sequence of a formula in n, built by the closure operations.

An index or an exponent is itself a sequence. It may be any whose differences repeat, such as
2n + 1 or floor(n/3), for then it is linear on each residue class.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from cfinite.errors import InputError
from cfinite.grammar import integer, rational, tree
from cfinite.grammar.tree import Node
from cfinite.grammar.values import power
from cfinite.rationals import all_to_flint, from_flint
from cfinite.reading.names import named, unknown
from cfinite.reading.radicals import radicands, sequence_with_radicals
from cfinite.sequence import MAX_ORDER, Sequence, require_order
from proofs.fileformat import size
from proofs.work import Undecided, Work

MAX_BINOMIAL = 50
MAX_FORMULA_STEPS = 2_500_000


def in_floors(call: tree.Call) -> Node | None:
    """ceiling(x), (x mod m) and binomial(x, k) written with floors and arithmetic alone."""
    here = call.place

    def floor(x: Node) -> Node:
        return tree.Call("floor", (x,), place=here)

    doubled = [n for n in tree.walk(call) if isinstance(n, tree.Call) and len(n.arguments) > 1]
    if len(doubled) > 2:  # each repeats its argument, so the tree would grow exponentially
        raise doubled[2].error("binomial and mod nest only once")
    match call.name.lower(), call.arguments:
        case "ceiling" | "ceil", (x,):
            return tree.Negative(floor(tree.Negative(x, place=here)), place=here)
        case "mod", (x, m):
            quotient = floor(tree.Product((x, tree.Reciprocal(m, place=here)), place=here))
            multiple = tree.Product((m, quotient), place=here)
            return tree.Sum((x, tree.Negative(multiple, place=here)), place=here)
        case "binomial", (x, k):
            if not 0 <= (count := integer(k)) <= MAX_BINOMIAL:
                raise k.error(f"expected a number from 0 to {MAX_BINOMIAL}")
            falling = (tree.Sum((x, tree.Number(-i)), place=here) if i else x for i in range(count))
            scale = tree.Reciprocal(tree.Number(math.factorial(count)))
            return tree.Product((*falling, scale), place=here)
    return None


def is_number(node: Node) -> bool:
    return not any(isinstance(part, tree.Name | tree.Call) for part in tree.walk(node))


def sequence_of(node: Node, variable: str, start: int, names: Mapping[str, Sequence]) -> Sequence:
    """The values at start, start + 1, ... of a formula that defines a sequence."""
    try:
        return evaluate(node, variable, start, names, Work(MAX_FORMULA_STEPS))
    except Undecided:
        raise node.error("this formula is too long to expand: give its recurrence") from None


def evaluate(
    node: Node, variable: str, start: int, names: Mapping[str, Sequence], work: Work
) -> Sequence:
    """The values at start, start + 1, ... of a formula, within a given limit on work."""
    if radicands(node):
        return sequence_with_radicals(node, variable, start)
    value = _Builder(variable, start, names, work).build(node)
    return Sequence(value.coefficients, value.initial, start)


@dataclass(frozen=True)
class _Builder:
    """Every sequence here has offset 0, and its term t belongs to n = start + t."""

    variable: str
    start: int
    names: Mapping[str, Sequence]
    work: Work

    def build(self, node: Node) -> Sequence:
        """Each operation is bounded by itself; the work bounds how many there are."""
        with node.blamed():
            result = self._build(node)
        length, bits = len(result.initial), sum(map(size, result.initial))
        self.work.spend(200 + 50 * length + bits // 100)
        return result

    def recover(self, bound: int) -> None:
        """Pay beforehand for finding a recurrence from its order bound."""
        self.work.spend(require_order(bound) ** 2 // 2)

    def halves(
        self, kind: type[tree.Sum | tree.Product], parts: tuple[Node, ...]
    ) -> list[Sequence]:
        """Halving keeps most of the operands short."""
        middle = len(parts) // 2
        return [
            self.build(half[0] if len(half) == 1 else kind(half, place=half[0].place))
            for half in (parts[:middle], parts[middle:])
        ]

    def _build(self, node: Node) -> Sequence:
        if is_number(node):
            return Sequence([1], [rational(node)])
        match node:
            case tree.Name(name) if name == self.variable:
                return Sequence.polynomial([self.start, 1])
            case tree.Name():
                raise unknown(node, self.names)
            case tree.Negative(operand):
                return -self.build(operand)
            case tree.Reciprocal(operand):
                return _reciprocal(self.build(operand))
            case tree.Sum((only,)) | tree.Product((only,)):
                return self.build(only)
            case tree.Sum(terms):
                left, right = self.halves(tree.Sum, terms)
                return left + right
            case tree.Product(factors):
                left, right = self.halves(tree.Product, factors)
                scale = _constant(left)
                if scale is not None:
                    return right * scale
                self.recover(left.order * right.order)
                return left * right
            case tree.Power(base, exponent):
                a, e = self.build(base), self.build(exponent)
                if a.order > 1 and (count := abs(int(_constant(e) or 0))) <= MAX_ORDER:
                    self.recover(math.comb(a.order + count - 1, count))
                return _power(a, e)
            case tree.Call(name, (argument,)) if sequence := self.names.get(name) or named(name):
                return _compose(sequence, self.build(argument))
            case tree.Call("floor" | "Floor", (argument,)):
                return _floor(self.build(argument))
            case tree.Call():
                if (plain := in_floors(node)) is None:
                    raise unknown(node, self.names)
                return self.build(plain)
        raise InputError(f"expected a formula in {self.variable}")


def _constant(sequence: Sequence) -> Fraction | None:
    first = Fraction(sequence[0])
    return first if sequence == Sequence([1], [first]) else None


def _residues(sequence: Sequence, m: int) -> Sequence:
    """An integer sequence modulo m, which is periodic in the end."""
    length = len(sequence.initial)
    for count in (64, MAX_ORDER):
        terms, seen = sequence.terms(count + length + 1, modulus=m), dict[object, int]()
        for i in range(count + 1):
            if (first := seen.setdefault(tuple(terms[i : i + length]), i)) < i:
                return Sequence([0] * (i - first - 1) + [1], terms[:i])
    raise InputError(f"this repeats only after more than {MAX_ORDER:,} terms")


def _floor(sequence: Sequence) -> Sequence:
    d = math.lcm(*(value.denominator for value in sequence.initial))
    if not (sequence * d).is_integral:
        raise InputError("this floor need not be C-finite: its denominators grow")
    return sequence - _residues(sequence * d, d) / d


def _classes(index: Sequence) -> tuple[int, list[int]]:
    """(u, [v0, v1, ...]): with P values of v, index(Pt + r) = ut + v_r."""
    if not index.is_integral:
        raise InputError("an index or an exponent is not always a whole number")
    steps = index.shift(1) - index
    if index.order <= 2 and _constant(steps) is not None:
        return int(steps[0]), [int(index[0])]
    length = len(steps.initial)
    terms = steps.terms(MAX_ORDER + length, modulus=2**61 - 1)
    period = next((p for p in range(1, MAX_ORDER) if terms[p : p + length] == terms[:length]), 0)
    if not period or steps.shift(period) != steps:
        raise InputError("an index or an exponent is not linear in the variable")
    return int(index[period] - index[0]), [int(v) for v in index.terms(period)]


def _compose(sequence: Sequence, index: Sequence) -> Sequence:
    u, firsts = _classes(index)
    if u < 0:
        raise InputError("an index falls as the variable grows")
    if min(firsts) < sequence.offset:
        raise InputError(
            f"this reaches below the first index, {sequence.offset}: add a condition such as n >= 1"
        )
    require_order(len(firsts) * sequence.order)
    first, *rest = (
        sequence.subsequence(u, v).starting_at(0) if u else Sequence([1], [sequence[v]])
        for v in firsts
    )
    return first.interlace(*rest)


def _power(base: Sequence, exponent: Sequence) -> Sequence:
    c, e = _constant(base), _constant(exponent)
    if e is not None:
        if e.denominator != 1:
            raise InputError("an exponent is not a whole number")
        return (base if e >= 0 else _reciprocal(base)) ** abs(e.numerator)
    if c is None:
        raise InputError("a base and its exponent both vary, so this need not be C-finite")
    if c == -1 and exponent.is_integral:
        return 1 - 2 * _residues(exponent, 2)
    if c == 0:
        return _compose(Sequence.geometric(0), exponent)
    u, firsts = _classes(exponent)
    return Sequence([0] * (len(firsts) - 1) + [power(c, u)], (power(c, v) for v in firsts))


def _reciprocal(sequence: Sequence) -> Sequence:
    """1/a(n), where a is geometric on each residue class: its recurrence divides x^P - c."""
    length = len(sequence.initial)
    if length == 0 or 0 in sequence.initial:
        raise InputError("division by zero")
    values = all_to_flint(sequence.terms(5 * length))
    for period in range(length, 4 * length + 1) if all(values) else ():
        pairs = zip(values, values[period:], strict=False)
        if all(b * values[0] == a * values[period] for a, b in pairs):
            c = [0] * (period - 1) + [from_flint(values[0] / values[period])]
            return Sequence(c, (from_flint(1 / value) for value in values[:period]))
    raise InputError("only a constant or a power such as 2^n can divide")
