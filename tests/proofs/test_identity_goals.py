"""Rule "identity" on goals: the ranges and the hypotheses that it uses, and brute force."""

from random import Random

import evaluating
import pytest
from drawing import FIBONACCI, SEQUENCES

from proofs import Rejected, Undecided
from proofs.kernel.goals import Context, Goal
from proofs.language.formulas import TRUE, Not, Or, at_least, atom, divides, equal
from proofs.language.terms import (
    Call,
    Named,
    Sum,
    add,
    apply,
    divide,
    multiply,
    negate,
    power,
    subtract,
)
from proofs.rules.identity.rule import Fails, along, order_bounds, verify
from proofs.work import Work

N_FROM_0, M_FROM_0 = at_least("n", 0), at_least("m", 0)
F_N = Call(FIBONACCI, "n")
COUNT = equal(Sum("k", "m", "n", 1), add(subtract("n", "m"), 1))  # true from n = m - 1 on


def verified(hypotheses, conclusion, limit=300_000):
    return verify(Goal.of(hypotheses, conclusion), Context(Work(limit)))


@pytest.mark.parametrize(
    ("hypotheses", "conclusion"),
    [
        ([], equal(Call(FIBONACCI, 12), 144)),
        ([], divides(0, 0)),
        ([equal("n", 5)], equal(F_N, "n")),
        ([equal("m", 3), N_FROM_0], divides(2, Call(FIBONACCI, multiply("m", "n")))),
        ([N_FROM_0], equal(Named("n", add("n", "n")), multiply(2, "n"))),
        ([divides(3, "n")], divides(2, F_N)),
        ([Not(divides(3, "n"))], divides(2, add(F_N, 1))),
        ([Or((divides(3, "n"), equal("n", 4))), N_FROM_0], divides(6, multiply("n", F_N))),
        ([N_FROM_0, at_least(1, "n")], equal(F_N, "n")),
        ([M_FROM_0, at_least("n", "m")], COUNT),
        ([M_FROM_0, N_FROM_0, atom("<", subtract("m", 2), "n")], COUNT),
        ([at_least(apply("floor", divide("n", 2)), "m"), M_FROM_0], COUNT),
        ([at_least("n", "m")], COUNT),
        (
            [N_FROM_0, atom("!=", "n", 1)],
            equal(divide(subtract(power("n", 2), 1), subtract("n", 1)), add("n", 1)),
        ),
        ([N_FROM_0, atom("prime", "n"), atom("!=", apply("gcd", "n", 6), 2)], equal(F_N, F_N)),
        ([N_FROM_0, at_least(-1, "n")], equal("n", 7)),
        ([N_FROM_0], equal(multiply(apply("gcd", 4, 6), "n"), add("n", "n"))),
    ],
)
def test_accepted(hypotheses, conclusion):
    goal = verified(hypotheses, conclusion).goal
    assert evaluating.failure(goal, range(-6, 12)) is None


@pytest.mark.parametrize(
    ("hypotheses", "conclusion"),
    [
        ([], equal(1, 2)),
        ([N_FROM_0, atom("!=", multiply("n", subtract("n", 1)), 0)], equal(1, 2)),
        ([N_FROM_0, at_least(2, "n")], equal(F_N, "n")),
        ([divides(3, subtract("n", 1))], divides(2, F_N)),
        ([M_FROM_0, at_least("n", subtract("m", 2))], COUNT),
        ([M_FROM_0, N_FROM_0, atom("<", subtract("m", 3), "n")], COUNT),
        ([M_FROM_0, atom("odd", "n"), at_least("n", "m")], equal(power(-1, "n"), 1)),
        ([M_FROM_0, at_least(multiply(2, "n"), "m")], equal(multiply("n", subtract("n", "m")), 0)),
        ([atom("prime", "n"), at_least("n", 3)], equal(power(-1, "n"), -1)),  # the first is ignored
        ([at_least("n", "m"), at_least("m", "n"), N_FROM_0], equal("m", 0)),
    ],
)
def test_a_false_case(hypotheses, conclusion):
    with pytest.raises(Fails):
        verified(hypotheses, conclusion)


@pytest.mark.parametrize(
    ("conclusion", "reason"),
    [
        (at_least("n", "n"), "no equation"),
        (Not(equal("n", -1)), "no equation"),
        (equal(Sum("n", 0, "n", 1), add("n", 1)), "in use outside"),
        (TRUE, "no equation"),
        (equal(add(*"abcdefghijklm"), 0), "more than 12 variables"),
    ],
)
def test_another_kind_of_goal(conclusion, reason):
    with pytest.raises(Rejected, match=reason):
        verified([N_FROM_0], conclusion)


def test_the_bound_of_a_term():
    term = multiply(F_N, apply("floor", divide("n", 3)))
    (bound,) = order_bounds(term, along(TRUE, 1, 2), Context(Work()))
    assert (bound.classes, bound.delay, bound.order, bound.side) == (3, 0, 4, 12)


def random_goal(seed):
    """Its conclusion says that a term is 0 which often is so at first, or under some conditions."""
    random = Random(seed)
    pick = random.choice

    def line():
        found = add(*(multiply(pick((-1, 0, 0, 1, 1, 2)), x) for x in "mn"), random.randint(-4, 4))
        return apply("floor", divide(found, pick((2, 3)))) if random.random() < 0.2 else found

    def hypothesis():
        x, y = pick(("mn", "nm"))
        return pick(
            [
                at_least(x, random.randint(-2, 3)),
                at_least(x, pick((y, negate(y), line()))),
                at_least(random.randint(0, 5), x),
                atom(pick((">=", "<", "=", "!=")), line(), pick((0, x))),
                divides(pick((2, 3)), pick((add(x, 1), line(), Call(FIBONACCI, line())))),
                Not(divides(2, line())),
            ]
        )

    zero = pick(
        [
            line(),
            multiply(line(), line()),
            apply("mod", Call(FIBONACCI, line()), 2),
            Sum("k", line(), line(), 1),
            subtract(Sum("k", "m", "n", 1), add(subtract("n", "m"), 1)),
            Call(SEQUENCES[-1], line()),
            power(0, line()),
            subtract(divide(multiply(divisor := line(), "n"), divisor), "n"),
        ]
    )
    hypotheses = [at_least(x, random.randint(-1, 2)) for x in "mn" if random.random() < 0.7]
    hypotheses += [hypothesis() for _ in range(random.randint(1, 3))]
    return Goal.of(hypotheses, equal(zero, 0))


def test_what_is_accepted_is_true():
    accepted = 0
    for goal in map(random_goal, range(300)):
        try:
            verify(goal, Context(Work(40_000)))
        except (Rejected, Undecided):
            continue
        accepted += 1
        assert evaluating.failure(goal, range(-5, 12)) is None, goal
    assert accepted > 25
