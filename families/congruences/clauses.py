"""From the tree of a claim to the clauses that the checker reads. Nothing is simplified."""

from collections.abc import Mapping
from dataclasses import dataclass

from cfinite import grammar
from cfinite.errors import InputError
from cfinite.expressions import Translation, as_recurrence
from cfinite.grammar import Range, tree
from cfinite.grammar.tree import Node
from cfinite.notes import understood
from cfinite.reading.radicals import radicands
from cfinite.sequence import Sequence
from cfinite.statements.asking import blaming
from cfinite.statements.domain import first_value
from cfinite.statements.fitting import beyond_closure
from cfinite.statements.terms import Terms
from families.congruences.sequences import Run, run_of
from families.primality import is_prime
from proofs.congruences.conditions import (
    Clause,
    Divides,
    Valuation,
    symbol_of,
    with_symbol,
)
from proofs.identities import Expression, Recurrence
from proofs.identities.statements import is_wide
from proofs.work import Work

SIGNS = (-1, 0, 1)
_FORMS = "a condition is M | u(n), u(n) = r (mod M) or v_p(u(n)) = a formula"


@dataclass(frozen=True)
class Sides:
    """One clause as typed: `value` is the side in n, and `other` its modulus or its formula."""

    value: Node
    other: Node
    prime: int | None = None
    exact: bool = True


def sides_of(claim: Node) -> list[Sides]:
    """A chain a = b = c (mod m) gives two clauses."""
    if not isinstance(claim, tree.Relation):
        raise claim.error(_FORMS)
    for part in tree.walk(claim):
        if isinstance(part, tree.Summation):
            _check_sum(part)
    if claim.modulus is not None and set(claim.operators) == {"="}:
        pairs = zip(claim.sides, claim.sides[1:], strict=False)
        return [Sides(_difference(left, right), claim.modulus) for left, right in pairs]
    if claim.modulus is not None or len(claim.sides) != 2:
        raise claim.error(_FORMS)
    (operator,), (left, right) = claim.operators, claim.sides
    if operator == "|":
        return [Sides(right, left)]
    match left, operator, right:
        case tree.Call("mod", (value, modulus)), "=", tree.Number(0):
            return [Sides(value, modulus)]
    if _weight(right) > _weight(left):
        left, right = right, left
        operator = operator.translate(str.maketrans("<>", "><"))
    if isinstance(left, tree.Valuation) and operator in ("=", ">=", ">"):
        if operator == ">":
            right = tree.Sum((right, tree.Number(1)), place=right.place)
        return [Sides(left.operand, right, _prime(left.prime), operator == "=")]
    if isinstance(left, tree.Valuation):
        raise claim.error("a valuation is compared by =, >= or >")
    if any(isinstance(side, tree.Call) and side.name == "mod" for side in claim.sides):
        raise claim.error("write a congruence as in 2^n = 3 (mod n)")
    raise claim.error(_FORMS)


def _check_sum(node: tree.Summation) -> None:
    """A sum's variable must not pass for the member, or for a variable of its family."""
    if node.variable == "n":
        raise node.error("n is the member: give the sum's variable another letter")
    indices = [
        part
        for part in tree.walk(node.body)
        if isinstance(part, tree.Call) and part.name not in ("floor", "ceiling", "mod")
    ]
    exponents = [part.exponent for part in tree.walk(node.body) if isinstance(part, tree.Power)]
    for part in (part for index in (*indices, *exponents) for part in tree.walk(index)):
        is_power = isinstance(part, tree.Power) and any(tree.free_names(part.exponent))
        if is_power and tree.Name(node.variable) in tree.free_names(part):
            raise part.error("inside a sum, an index or an exponent is linear")


def _weight(side: Node) -> int:
    """The valuation of a sequence is the subject of a clause, sooner than that of a polynomial."""
    if not isinstance(side, tree.Valuation):
        return 0
    parts = list(tree.walk(side.operand))
    grows = (any(tree.free_names(p.exponent)) for p in parts if isinstance(p, tree.Power))
    return 1 + (any(isinstance(part, tree.Call) for part in parts) or any(grows))


def _difference(left: Node, right: Node) -> Node:
    here = left.place.to(right.place)
    match right:
        case tree.Number(0):
            return left
        case tree.Negative(operand):
            return tree.Sum((left, operand), place=here)
    return tree.Sum((left, tree.Negative(right, place=right.place)), place=here)


def _prime(node: Node) -> int:
    p = grammar.integer(node) if not any(tree.free_names(node)) else 0
    if p.bit_length() > 64 or not is_prime(p):
        raise node.error("a valuation is taken at one prime below 2^64, as in v_3")
    return p


def _arithmetic(node: Node, valuations: bool) -> Expression:
    """A modulus, or with `valuations` the formula for one."""

    def part(child: Node) -> Expression:
        return _arithmetic(child, valuations)

    if not any(isinstance(p, tree.Name | tree.Call | tree.Valuation) for p in tree.walk(node)):
        grammar.rational(node)  # refuses 9^9^9^9 and 1/0
    match node:
        case tree.Number(value) | tree.Name(value):
            return value
        case tree.Negative(operand):
            return ("-", part(operand))
        case tree.Sum((first, tree.Negative(second))):
            return ("-", part(first), part(second))
        case tree.Sum(terms):
            return ("+", *map(part, terms))
        case tree.Product(factors):
            above = [part(f) for f in factors if not isinstance(f, tree.Reciprocal)] or [1]
            result = above[0] if len(above) == 1 else ("*", *above)
            for divisor in (f.operand for f in factors if isinstance(f, tree.Reciprocal)):
                result = ("/", result, _arithmetic(divisor, False))
            return result
        case tree.Power(base, exponent):
            return ("^", _arithmetic(base, False), _arithmetic(exponent, False))
        case tree.Valuation(prime, operand) if valuations:
            return ("v", _prime(prime), _arithmetic(operand, False))
    if valuations:
        raise node.error("a valuation's formula is linear in the variables and in v_p(n + c)")
    raise node.error(
        "a modulus is made of numbers, n and a family's variables; "
        "`cfinite prove` decides whether one sequence divides another"
    )


class _WithSymbol(Translation):
    """Keeps a Kronecker symbol in the tree, or puts its `sign` in its place."""

    sign: int | None = None

    def translate(self, node: Node) -> Expression:
        if not (isinstance(node, tree.Call) and node.name == "kronecker"):
            return super().translate(node)
        return ("kronecker", _top(node), "n") if self.sign is None else self.sign


class _WithSums(_WithSymbol, Terms):
    """The same, for a value that has sums or other operations beyond version 1."""


def _top(symbol: tree.Call) -> int:
    """The D with kronecker(D, n) equal to the symbol."""
    match symbol.arguments:
        case top, tree.Name("n") if not any(tree.free_names(top)):
            return grammar.integer(top)
        case tree.Name("n"), bottom if not any(tree.free_names(bottom)):
            if (q := grammar.integer(bottom)) > 0 and q % 2:
                d = q if q % 4 == 1 else -q
                understood(f"kronecker(n, {q}) is kronecker({d}, n), by quadratic reciprocity")
                return d
    raise symbol.error("expected kronecker(D, n) with a number D")


class ClauseReader:
    """Reads the clauses of one condition, and remembers the sequences that they name."""

    def __init__(self, names: Mapping[str, Sequence], allowed: Range) -> None:
        self.names, self.allowed = names, allowed
        self.used: dict[str, Sequence] = {}

    @property
    def sequences(self) -> tuple[tuple[str, Recurrence], ...]:
        return tuple((name, as_recurrence(self.used[name])) for name in sorted(self.used))

    def clause(self, sides: Sides) -> tuple[Clause, dict[int, Run]]:
        """The clause, and its value for each sign of its symbol; with no symbol, for sign 0."""
        translation, value = self._translated(sides.value, None)
        self.used |= translation.used
        calls = (part for part in tree.walk(sides.value) if isinstance(part, tree.Call))
        symbols = {_top(call) for call in calls if call.name == "kronecker"}
        if len(symbols) > 1:
            raise sides.value.error("a clause has at most one Kronecker symbol")
        signs = (0,) if symbol_of(value) is None else SIGNS
        runs = {sign: self._run(sides.value, value, sign) for sign in signs}
        other = _arithmetic(sides.other, valuations=sides.prime is not None)
        if sides.prime is not None:
            return Valuation(sides.prime, value, other, sides.exact), runs
        if not any(tree.free_names(sides.other)) and grammar.integer(sides.other) < 1:
            raise sides.other.error("a modulus is a positive integer")
        return Divides(other, value), runs

    def _translated(self, node: Node, sign: int | None) -> tuple[Translation, Expression]:
        """With the operations of version 1, where those are enough."""
        narrow = _WithSymbol("n", self.names)
        narrow.sign = sign
        try:
            if not is_wide(value := narrow.translate(node), Work()):
                return narrow, value
        except InputError:
            if not (beyond_closure(node) or radicands(node)):
                raise
        wide = _WithSums.of([node], self.names, narrow=False, halves=False)
        wide.sign = sign
        with blaming(node):
            return wide, wide.translate(node)

    def _run(self, node: Node, value: Expression, sign: int) -> Run:
        """For all n if the value is whole there, and otherwise on the class that is allowed."""
        try:
            return self._run_on(Range(), node, value, sign)
        except InputError:
            if self.allowed.modulus == 1:
                raise
            return self._run_on(self.allowed, node, value, sign)

    def _run_on(self, allowed: Range, node: Node, value: Expression, sign: int) -> Run:
        translation, signed = self._translated(node, sign)
        on_class = Range(residue=allowed.residue, modulus=allowed.modulus)
        if isinstance(translation, Terms):
            with blaming(node):
                start = first_value(translation, signed, on_class)
        else:
            start = translation.start(on_class)
        start = start if start >= 1 else Range(1, None, start, allowed.modulus).first()
        with node.blamed():
            return run_of(with_symbol(value, sign), dict(self.sequences), start, allowed.modulus)
