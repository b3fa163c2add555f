"""Each bound is tried on random expressions: the values must obey a recurrence that short."""

import random
from fractions import Fraction

import evaluating
import pytest
from flint import fmpz_mod_poly_ctx

from proofs import Rejected
from proofs.identities import Recurrence, Variable
from proofs.identities.scope import Scope
from proofs.identities.values import Values
from proofs.work import Work

PRIME = 2**61 - 1
POLYNOMIALS = fmpz_mod_poly_ctx(PRIME)
SEQUENCES = {
    "F": Recurrence((1, 1), (0, 1)),
    "J": Recurrence((1, 2), (0, 1)),
    "u": Recurrence((2, -1), (3, 5), 1),  # the double root 1, which a sum makes triple
    "late": Recurrence((3,), (7, -2, 5, 1), -2),
    "short": Recurrence((), (4, 0, 9)),
}


class Expressions:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def line(self, names, slopes=(-1, 0, 1, 1, 2)):
        terms = [("*", self.pick(slopes), name) for name in names]
        line = ("+", *terms, self.random.randint(-3, 3))
        return ("floor", ("/", line, self.pick((2, 3)))) if self.random.random() < 0.2 else line

    def factor(self, names):
        kind = self.pick(("call", "call", "call", "power", "line", "zero"))
        if kind == "call":
            return ("call", self.pick(list(SEQUENCES)), self.line(names))
        if kind == "line":
            return self.line(names)
        base = 0 if kind == "zero" else self.pick((-1, 1, 2, Fraction(1, 2)))
        return ("^", base, self.line(names))

    def weight(self, names, most=2):
        return ("*", 1, *(self.factor(names) for _ in range(self.random.randint(0, most))))

    def summed(self, index, names, body):
        low = self.pick((0, 0, 1, 3, self.line(names, (-1, 0, 0, 1))))
        return ("sum", index, low, self.pick((names[-1], self.line(names, (0, 1, 1, 2)))), body)

    def binomial(self, names):
        return ("binomial", self.line(names, (-1, 0, 1, 1)), self.line(names, (-1, 0, 0, 1, 2)))

    def sums(self, names):
        return self.summed("k", names, self.weight([*names, "k"]))

    def nested(self, names):
        inner = self.sums([*names, "j"])
        return self.summed("j", names, ("*", self.weight([*names, "j"], 1), inner))

    def binomials(self, names):
        inside = [*names, "k"]
        return self.summed("k", names, ("*", self.binomial(inside), self.weight(inside, 1)))

    def quotients(self, names):
        _, a, b = binomial = self.binomial([*names, "k"])
        under, over = self.pick([(a, b), (("+", b, 1), ("+", a, 1)), (a, ("+", b, 1))])
        above = ("+", ("*", self.pick((0, 1, 2)), under), ("*", self.pick((-1, 1, 2)), over))
        return self.summed("k", names, ("/", ("*", above, binomial), under))

    def double(self, names):
        n, shift = names[0], lambda x: ("+", x, self.pick((-1, 0, 0, 0, 1, 2)))
        tops = [n, "j", "k", ("-", n, "j"), ("-", n, "k"), ("-", n, ("*", 2, "j"))]
        bottoms = ["j", "k", ("*", 2, "k"), ("-", "j", "k"), ("-", ("-", n, "j"), "k")]
        pair = [("binomial", shift(self.pick(tops)), shift(self.pick(bottoms))) for _ in range(2)]
        body = ("*", *pair, ("^", self.pick((-1, 1, 2)), "j"), ("^", self.pick((1, 3)), "k"))
        high = shift(self.pick((n, "j", ("-", n, "j"))))
        return (
            "sum",
            "j",
            self.pick((0, 1)),
            shift(n),
            ("sum", "k", self.pick((0, 1)), high, body),
        )

    def remainders(self, names):
        inner = ("/", ("+", self.weight(names), self.factor(names)), self.pick((1, 2, 3, 4)))
        modulus = self.pick((2, 3, 4))
        return self.pick([("floor", inner), ("mod", inner, modulus), ("ceiling", inner)])


def complexity(values):
    """The least order of a monic recurrence that holds from the first value on."""
    residues = [x.numerator * pow(x.denominator, -1, PRIME) for x in values]
    return POLYNOMIALS.minpoly(residues).degree()


def try_bound(kind, seed, longest):
    """Whether the checker gave a bound short enough to be tried."""
    made = Expressions(f"{kind} {seed}")
    variables = [Variable("n", made.pick((-1, 0, 0, 2)), made.pick((1, 1, 2)))]
    if kind != "double" and seed % 2:
        variables.append(Variable("m", made.pick((0, 1, "n")) if seed % 8 > 1 else None))
    node = getattr(made, kind)([variable.name for variable in variables])
    scope = Scope(variables, (), Values(SEQUENCES, Work(), wide=True))
    try:
        bounds = scope.bounds(node)
    except Rejected:
        return False
    position = made.random.randrange(len(variables))
    bound, steps = bounds[position], [made.pick((0, 1, 7)) for _ in variables]
    if bound.side > longest:
        return False
    first, values = made.random.randrange(bound.classes), []
    for t in range(bound.delay, bound.delay + 2 * bound.order + 4):
        steps[position] = first + t * bound.classes
        values.append(evaluating.value(node, scope.point(steps), SEQUENCES))
    assert complexity(values) <= bound.order, (node, variables, position, bound)
    return True


@pytest.mark.parametrize(
    ("kind", "count", "longest"),
    [
        ("sums", 200, 30),
        ("nested", 20, 10),
        ("binomials", 70, 20),
        ("quotients", 60, 20),
        ("remainders", 100, 60),
    ],
)
def test_a_bound_is_an_order(kind, count, longest):
    assert sum(try_bound(kind, seed, longest) for seed in range(count)) > count // 20


@pytest.mark.parametrize("seed", [15, 30, 32, 62, 79, 102])
def test_a_bound_of_a_double_sum_is_an_order(seed):
    """Most random double sums are not C-finite, or have a long bound. These are neither."""
    assert try_bound("double", seed, 16)
