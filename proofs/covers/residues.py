"""What a classification states: residue classes of the variable, give or take some values."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd, lcm

from proofs.language.formulas import And, Atom, Formula, Or, atom, equal
from proofs.rules.classical.spans import Span


@dataclass(frozen=True)
class PassingValues:
    """The variable is `extra`; or it has one of the residues and is not `without`."""

    variable: str
    modulus: int
    residues: tuple[int, ...]
    without: tuple[int, ...]
    extra: tuple[int, ...]

    @property
    def formula(self) -> Or:
        t = self.variable
        congruent = Or(tuple(atom("congruent", t, r, self.modulus) for r in self.residues))
        classes = And((congruent, *(atom("!=", t, x) for x in self.without)))
        return Or((*(equal(t, x) for x in self.extra), *[classes] * bool(self.residues)))

    @staticmethod
    def of(formula: Formula, variable: str) -> "PassingValues | None":
        """None unless the formula is that of some such values.

        >>> odd = PassingValues("p", 2, (1,), (7,), (2,))
        >>> PassingValues.of(odd.formula, "p") == odd
        True
        """
        listed: dict[str, list[int]] = {"=": [], "!=": [], "congruent": []}
        modulus, waiting = 1, [formula]
        for part in waiting:
            match part:
                case Atom("congruent", (_, int(r), int(m))) if 0 <= r < m:
                    listed["congruent"].append(r)
                    modulus = m
                case Atom("=" | "!=" as relation, (_, int(x))):
                    listed[relation].append(x)
                case And(parts) | Or(parts):
                    waiting += parts
        residues, without, extra = (tuple(listed[key]) for key in ("congruent", "!=", "="))
        found = PassingValues(variable, modulus, residues, without, extra)
        return found if found.formula == formula else None


def least_modulus(spans: Sequence[Span], others: Sequence[Span]) -> int:
    """The least modulus at which the spans have no residue in common with the others."""
    starts, rivals = _by_step(spans), _by_step(others)

    def separates(m: int) -> bool:
        return not any(
            {x % common for x in starts[step]} & {x % common for x in rivals[other]}
            for step in starts
            for other in rivals
            for common in [gcd(m, step, other)]
        )

    modulus = rest = lcm(*starts, *rivals)
    p = 2
    while rest > 1:
        while rest % p == 0:
            rest //= p
            modulus //= p if separates(modulus // p) else 1
        p = p + 1 if p * p < rest and p < 10**5 else rest
    return modulus


def _by_step(spans: Sequence[Span]) -> dict[int, list[int]]:
    starts: dict[int, list[int]] = {}
    for span in spans:
        starts.setdefault(span.step, []).append(span.start)
    return starts
