"""That an expression has a value wherever the statement speaks, and not only inside the box."""

from dataclasses import dataclass, field

from proofs.fileformat import require
from proofs.identities.lines import Line, Region, as_line, line
from proofs.identities.periods import require_whole
from proofs.identities.quotients import never_zero
from proofs.identities.trees import Expression, children, operation, varies
from proofs.identities.values import Values, whole


@dataclass
class Domain:
    """Where a statement speaks: in `region`, with each of `known` >= 0 and none of `nonzero` 0.

    `fractional` collects lines such as n/2, which must be whole and may be so by a congruence.
    """

    values: Values
    region: Region
    known: list[Line]
    nonzero: list[Expression]
    fractional: set[Line] = field(default_factory=set)

    def require_defined(self, node: Expression, region: Region) -> None:
        op, parts = operation(node), children(node)
        if not varies(node, self.values.work):
            self.values.at(node, {})
        elif op == "sum":
            low, high = map(self._whole, parts[:2])
            self.require_defined(parts[2], region.within((node[1], low, high)))
        elif op == "call":
            index, first = self._whole(parts[0]), self.values.sequences[node[1]].offset
            exists = self.values.two_sided(node[1]) or self._at_least(index, first, region)
            require(exists, f"{node[1]} is used below its first index")
        elif op == "factorial":
            exists = self._at_least(self._whole(parts[0]), 0, region)
            require(exists, "a factorial is of a negative number")
        elif op == "binomial":
            for part in parts:
                self._whole(part)
        elif op == "^":
            self._power(parts[0], parts[1], region)
        else:
            for part in parts:
                self.require_defined(part, region)
            if op in ("/", "mod"):
                self._divisor(parts[1], region)

    def _power(self, base: Expression, exponent: Expression, region: Region) -> None:
        self.require_defined(base, region)
        if not varies(exponent, self.values.work):
            if whole(self.values.at(exponent, {})) < 0:
                self._divisor(base, region)
            return
        require(not varies(base, self.values.work), "a base and its exponent both vary, as in x^n")
        constant = self.values.at(base, {})
        if constant == -1 and as_line(exponent, self.values) is None:
            self.require_defined(exponent, region)
            require_whole(exponent, region, self.values)
            return
        index = self._whole(exponent)
        require(constant != 0 or self._at_least(index, 0, region), "an expression divides by zero")

    def _divisor(self, node: Expression, region: Region) -> None:
        safe = node in self.nonzero or never_zero(node, region, self.values)
        require(safe, "a divisor is not shown to be other than 0, and no condition says so")

    def _whole(self, node: Expression) -> Line:
        found = line(node, self.values)
        if found.grain != 1:
            outer = found.variables() <= {name for name, _, _ in self.region.ranges}
            require(outer, "an index in a sum is not always a whole number")
            self.fractional.add(found)
        return found

    def _at_least(self, start: Line, bound: int, region: Region) -> bool:
        return any(region.at_least(start - spare, bound) for spare in [Line(), *self.known])
