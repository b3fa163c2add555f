"""Seeded random terms, formulas, ranges and goals, for the tests of the language and its rules."""

from fractions import Fraction
from random import Random

from proofs.kernel.goals import Goal
from proofs.language.formulas import And, Atom, Iff, Implies, Not, Or, normal
from proofs.language.ranges import ALL, Range
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Apply, Call, Named, Sum

HALF = Fraction(1, 2)
FIBONACCI = Recurrence((1, 1), (0, 1), name="F")
SEQUENCES = (
    FIBONACCI,
    Recurrence((0, 1, 1), (3, 0, 2), name="P"),
    Recurrence((3, -2), (0, 1), name="M"),  # its terms before the first are fractions
    Recurrence((2,), (7, -1, 3), -1, "G"),  # with a pre-period, and so with no earlier terms
    Recurrence((2, 0), (5, 1), 1, "Z"),
    Recurrence((HALF, 1), (1, 3), name="H"),
    Recurrence((1, 1), (5, -3), name="D"),  # it changes its sign at first
    Recurrence((HALF,), (64,), name="Q"),
    Recurrence((-1, -1), (1, 0), 2, "W"),
    Recurrence((), (4, 1), name="E"),
)
COMMON = ("+", "+", "-", "*", "*", "/", "^", "^", "call", "call", "floor", "mod", "negate")
RARE = ("ceiling", "binomial", "gcd", "lcm", "kronecker", "factorial", "sum", "named", "valuation")
RELATIONS = ("=", ">=", ">=", "|", "|", "!=", ">", "<", "<=", "congruent")
PROPERTIES = ("prime", "composite", "whole", "even", "odd")


class Draw(Random):
    """Terms are small, and their arguments are often of the kind that a rule accepts."""

    def __init__(self, seed, letters="nm"):
        super().__init__(seed)
        self.letters = letters

    def chance(self, probability):
        return self.random() < probability

    def number(self):
        if self.chance(0.1):
            return self.choice((HALF, -HALF, Fraction(3, 2), Fraction(2, 3)))
        return self.choice((-3, -2, -1, -1, 0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 8))

    def variable(self, bound=""):
        return self.choice(self.letters[0] + self.letters + 2 * bound)

    def term(self, depth=2, bound=""):
        if depth <= 0 or self.chance(0.12):
            return self.variable(bound) if self.chance(0.7) else self.number()

        def part():
            return self.term(depth - 1, bound)

        def mostly(constant):
            return constant if self.chance(0.75) else part()

        match kind := self.choice(RARE if self.chance(0.25) else COMMON):
            case "+" | "*":
                parts = [part() for _ in range(self.choice((1, 2, 2, 2, 3)))]
                return Apply(kind, (*parts, self.number()) if self.chance(0.3) else tuple(parts))
            case "-" | "lcm":
                return Apply(kind, (part(), part()))
            case "negate":
                return Apply("-", (part(),))
            case "/" | "mod" | "gcd" | "binomial":
                return Apply(kind, (part(), mostly(self.number())))
            case "^" if self.chance(0.5):
                return Apply(kind, (part(), mostly(self.choice((-1, 0, 1, 2, 2, 3)))))
            case "^":
                return Apply(kind, (mostly(self.number()), part()))
            case "kronecker":
                return Apply(kind, (mostly(self.randint(-8, 8)), part()))
            case "valuation":
                return Apply(kind, (mostly(self.choice((2, 2, 3, 4))), part()))
            case "call":
                return Call(self.choice(SEQUENCES), part())
            case "named":
                return Named("x", part())
            case "sum":
                k = "kjlr"[len(bound)]
                return Sum(k, mostly(self.randint(-1, 2)), part(), self.term(depth - 1, bound + k))
        return Apply(kind, (part(),))

    def atom(self, depth=2):
        term = self.term(depth)
        if self.chance(0.15):
            return Atom(self.choice(PROPERTIES), (term,))
        other = self.number() if self.chance(0.6) else self.term(depth - 1)
        relation = self.choice(RELATIONS)
        if relation == "congruent":
            return Atom(relation, (term, other, self.number()))
        return Atom(
            relation, (other, term) if relation == "|" or self.chance(0.3) else (term, other)
        )

    def formula(self, depth=2, terms=1):
        if depth <= 0 or self.chance(0.2):
            return self.atom(terms)
        kind = self.choice((Not, And, Or, Implies, Iff))
        count = {Not: 1, Implies: 2, Iff: 2}.get(kind, self.choice((0, 1, 2, 2, 2, 2, 3)))
        parts = tuple(self.formula(depth - 1, terms) for _ in range(count))
        return kind(parts) if kind in (And, Or) else kind(*parts)

    def range(self):
        low = self.randint(-3, 4) if self.chance(0.8) else None
        high = (low or 0) + self.randint(0, 6) if self.chance(0.3) else None
        modulus = self.choice((1, 1, 1, 2, 3, 4))
        return ALL & Range(low, high, self.randrange(modulus), modulus)

    def ranges(self):
        return {x: self.range() for x in self.letters}

    def goal(self, conclusion, hypotheses=None):
        """A conclusion under random ranges, and under these hypotheses or random ones."""
        if hypotheses is None:
            hypotheses = [self.formula(1) for _ in range(self.choice((0, 0, 1, 2)))]
        return Goal(self.ranges(), (), normal(conclusion)).assuming(*map(normal, hypotheses))
