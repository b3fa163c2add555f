"""From a user's tree to the expression that the checker reads, node for node.

Nothing is simplified, so the statement that is checked is the statement that was typed.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from cfinite.errors import InputError
from cfinite.grammar import Range, integer, rational, tree
from cfinite.grammar.tree import Node
from cfinite.reading.formulas import in_floors, is_number
from cfinite.reading.names import named, unknown
from cfinite.sequence import MAX_ORDER, Sequence, bounded_index, require_order
from proofs import Rejected, Undecided
from proofs.identities import Evaluator, Expression, Recurrence
from proofs.work import Work

MAX_CASES = 10_000  # the order bound of an identity, over all its residue classes
PLANNING = 1_000_000  # steps for working that bound out


def as_recurrence(sequence: Sequence) -> Recurrence:
    """The form of a sequence in a certificate."""
    return Recurrence(sequence.coefficients, sequence.initial, sequence.offset)


@dataclass
class Translation:
    """Translates formulas in one variable, which becomes n, and remembers what they use."""

    variable: str
    names: Mapping[str, Sequence]
    used: dict[str, Sequence] = field(default_factory=dict)
    lines: list[tuple[Node, Expression, int | None]] = field(default_factory=list)

    @property
    def sequences(self) -> tuple[tuple[str, Recurrence], ...]:
        return tuple((name, as_recurrence(self.used[name])) for name in sorted(self.used))

    def translate(self, node: Node) -> Expression:
        if self._is_rational(node):
            rational(node)  # refuses 9^9^9^9 and 1/0
        match node:
            case tree.Number(value):
                return value
            case tree.Name(name):
                if name != self.variable:
                    raise node.error(
                        f"{self.variable} is the only variable; {name[:40]} is unknown"
                    )
                return "n"
            case tree.Negative(tree.Number(value)):
                return -value
            case tree.Negative(operand):
                return ("-", self.translate(operand))
            case tree.Sum((first, tree.Negative(second))):
                return ("-", self.translate(first), self.translate(second))
            case tree.Sum(terms):
                return ("+", *map(self.translate, terms))
            case tree.Product(factors):
                above = [f for f in factors if not isinstance(f, tree.Reciprocal)]
                below = [f.operand for f in factors if isinstance(f, tree.Reciprocal)]
                top = self._product(above)
                return ("/", top, self._product(below)) if below else top
            case tree.Power(base, exponent):
                return self._power(base, exponent)
            case tree.Call():
                return self._call(node)
        raise node.error(f"expected a formula in {self.variable}")

    def _is_rational(self, node: Node) -> bool:
        return is_number(node)

    def _product(self, factors: list[Node]) -> Expression:
        parts = [self.translate(factor) for factor in factors] or [1]
        return parts[0] if len(parts) == 1 else ("*", *parts)

    def _power(self, base: Node, exponent: Node) -> Expression:
        result = ("^", self.translate(base), self.translate(exponent))
        if not is_number(exponent):
            self.lines.append((exponent, result[2], None))
        elif not is_number(base) and not 0 <= integer(exponent) <= MAX_ORDER:
            raise exponent.error(f"a power of a sequence has an exponent from 0 to {MAX_ORDER:,}")
        return result

    def _call(self, node: tree.Call) -> Expression:
        sequence = self.names.get(node.name) or named(node.name)
        if len(node.arguments) == 1 and (sequence or node.name in ("floor", "Floor")):
            index = self.translate(node.arguments[0])
            if sequence is None:
                return ("floor", index)
            self.used[node.name] = sequence
            self.lines.append((node, index, sequence.offset))
            return ("call", node.name, index)
        if (plain := in_floors(node)) is None:
            raise node.error("expected one index") if sequence else unknown(node, self.names)
        return self.translate(plain)

    def start(self, allowed: Range) -> int:
        """The first n that is allowed; with no lower bound, the first at which all is defined."""
        start = first = bounded_index(allowed.first())
        for node, index, lowest in self.lines:
            with node.blamed():
                rise, values = self._line(index, first, allowed.modulus)
            if lowest is None or (min(values) >= lowest and rise >= 0):
                continue
            if rise <= 0:
                raise node.error(f"this goes below the first term, which has index {lowest}")
            last_bad = max(
                r + len(values) * ((lowest - 1 - v) // rise) for r, v in enumerate(values)
            )
            start = bounded_index(max(start, first + allowed.modulus * (last_bad + 1)))
            if allowed.low is not None:
                raise node.error(f"this has a value only from {self.variable} = {start} on")
        return start

    def _line(self, index: Expression, first: int, step: int) -> tuple[int, list[int]]:
        """The values of an index over one period, and its rise from one period to the next."""
        evaluator = Evaluator(dict(self.sequences), Work(PLANNING))
        try:
            evaluator.bound(("^", 2, index))
            count = require_order(math.lcm(evaluator.period, step) // step)
            values = [evaluator.value(index, first + step * t) for t in range(count + 1)]
        except (Rejected, Undecided) as error:
            raise _refusal(error) from None
        if any(value.denominator != 1 for value in values):
            raise InputError("an index or an exponent is not always a whole number")
        return int(values[-1] - values[0]), [int(value) for value in values[:-1]]


def _refusal(error: Rejected | Undecided) -> InputError:
    if isinstance(error, Rejected):
        return InputError(str(error))
    return InputError(f"the expression is too large: its order bound must be at most {MAX_CASES:,}")
