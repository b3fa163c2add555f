"""Rules "orbit", "factor" and "remainder": by brute force, and with each premise broken in turn."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product

import direct
import evaluating
import pytest
from stored import CLAIMS, GONE, changed

from cfinite.tactics.orders import period_modulo
from proofs import Rejected, certificate, check
from proofs.building import COMPUTE, HYPOTHESIS, each
from proofs.kernel.claims import Shared
from proofs.kernel.goals import Context, Goal
from proofs.kernel.steps import Proof, Replay
from proofs.language.formulas import Atom, Not, at_least, divides, excess, power_sums
from proofs.language.ranges import Range
from proofs.language.recurrences import Recurrence
from proofs.language.terms import Call, Named, add, multiply, power, subtract, valuation
from proofs.pseudoprime_proofs import at_each_prime, by_orbit
from proofs.render import power_sums as wording
from proofs.rules.divisibility import has_the_power
from proofs.work import Work

PELL, CUBIC = (2, 1), (0, -2, -2)
TWOS = Named("n", power(2, "i"))
THREE_TWOS = Named("n", multiply(3, power(2, "i")))
PLACE = {"period": 1, "vanishing": [{"at": 1, "orders": [1, 1]}]}  # of PELL at 2
DOUBLING, TRIPLING = {"prime": 2, "factors": [[[4, 1], 1]]}, {"prime": 3, "factors": [[[3, 1], 2]]}
FACTOR = {"base": 8, "classes": 2, "covers": [2], "steps": [DOUBLING]}
REMAINDER = {
    "base": 4,
    "cases": 2,
    "divisor": 2,
    "remainder": Recurrence((2, 0, 4), (-4, -8, -40), 1),
    "quotient": Recurrence((0, 2, 0, 4, 0, 2), (-4, -4, -20, -24, -56, -76), 1),
}


def passing(test, p, n=TWOS, **ranges):
    return Goal(ranges or {"i": Range(3)}, (), has_the_power(p, n, excess(test, n)))


def replay(goal, proof):
    return Replay(Context(Work())).check(goal, proof)


def accepts(goal, proof):
    with suppress(Rejected):
        return bool(replay(goal, proof))
    return False


def truths(test, p, goal, n):
    """Whether the first few members pass at p."""
    values = [
        [r.low] if r.is_single else range(r.low, 99, r.modulus)[:4] for r in goal.ranges.values()
    ]
    for point in product(*values):
        member, modulus = evaluating.value(n, dict(zip(goal.ranges, point, strict=True))), 1
        while member % (modulus * p) == 0:
            modulus *= p
        yield direct.power_sum(test, member, modulus) == test[0] % modulus


def random_members(rng, multipliers=(1, 1, 2, 3, 4, 5, 6), bases=(2, 2, 3, 4, 5, 6)):
    names = "ij"[: rng.choice((1, 1, 2))]
    n = multiply(rng.choice(multipliers), *(power(rng.choice(bases), x) for x in names))
    return Named("n", n), {x: Range.of(rng.randint(0, 3), rng.choice((0, 1, 1, 2))) for x in names}


def test_an_orbit_is_accepted_only_where_it_is_true():
    """The periods and the reasons are guessed, and only those that the rule refuses are dropped."""
    rng, accepted = random.Random(1), {True: 0, False: 0, "vanishing": 0}
    for _ in range(500):
        test = tuple(rng.randint(-3, 3) for _ in range(rng.randint(1, 3)))
        p, (n, ranges) = rng.choice((2, 3, 5)), random_members(rng)
        period = rng.choice((period_modulo(test, p), period_modulo(test, p), rng.randint(1, 8)))
        guesses = [
            {"at": rng.randint(1, 4), "orders": [rng.randint(1, 4) for _ in range(count)]}
            for count in range(4)
        ] + [{"at": rng.randint(1, 4), "order": rng.randint(1, 6)}]
        at_one = passing(test, p, Named("n", 1))
        reasons = [
            r
            for r in guesses
            if accepts(at_one, by_orbit(PLACE | {"period": period, "vanishing": [r]}))
        ]
        goal, proof = (
            passing(test, p, n, **ranges),
            by_orbit({"period": period, "vanishing": reasons}),
        )
        for truth, conclusion in ((True, goal.conclusion), (False, Not(goal.conclusion))):
            if accepts(goal.showing(conclusion), proof):
                assert set(truths(test, p, goal, n)) == {truth}, (test, goal, proof)
                accepted[truth] += 1
                accepted["vanishing"] += bool(reasons)
    assert min(accepted.values()) > 40, accepted


def test_an_induction_by_factors_is_accepted_only_where_it_is_true():
    """a(2n) and a(3n) are Chebyshev's polynomials in a(n), where the roots' product is 1."""
    rng, accepted = random.Random(2), 0
    for _ in range(900):
        test = rng.choice((PELL, (2, -1), (2, 1), (-1, -1), (-1, 1), (-2, -1), (6, 1)))
        c = test[0]
        steps = [
            {"prime": 2, "factors": [[[2 * c, 1], 1]]},
            {"prime": 3, "factors": [[[3 * c * c - 3, 3 * c, 1], 1]]},
        ]
        steps = rng.choice((steps, steps[:1], steps[1:]))
        covers = [step["prime"] for step in steps] + rng.choice(([], [3], [5]))
        base, classes = rng.choice((1, 2, 3, 4, 5, 6, 8, 12, 20)), rng.choice((1, 2, 2))
        induction = {"base": base, "classes": classes, "covers": covers, "steps": steps}
        n, ranges = random_members(rng, (base, base, 2 * base, 1), (2, 2, 3, 6))
        goal = passing(test, p := rng.choice((2, 2, 3, 5)), n, **ranges)
        if accepts(goal, Proof("factor", {"induction": induction})):
            assert all(truths(test, p, goal, n)), (test, goal, induction)
            accepted += 1
    assert accepted > 40


def test_an_induction_by_remainders_is_accepted_only_where_it_is_true():
    rng, accepted = random.Random(3), 0
    for _ in range(200):
        base = rng.randint(1, 14)
        n, ranges = random_members(rng, (base, base, base, 3), (2, 2, 2, 4, 3))
        goal = passing(CUBIC, p := rng.choice((2, 2, 2, 3)), n, **ranges)
        witness = REMAINDER | {"base": base, "cases": rng.randint(1, 4)}
        if accepts(goal, Proof("remainder", witness)):
            assert all(truths(CUBIC, p, goal, n)), (goal, witness)
            accepted += 1
    assert accepted > 30


def about(value, n=TWOS, p=2, q=2):
    return Goal({"i": Range(3), "j": Range(0)}, (), at_least(valuation(p, value), valuation(q, n)))


def pell(index=TWOS, less=2, **changes):
    return subtract(Call(replace(power_sums(PELL), **changes), index), less)


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        (about(pell(), q=3), "does not compare"),
        (about(pell(TWOS.term), TWOS.term), "does not compare"),
        (about(pell(), p=4, q=4), "not at a prime"),
        (about(pell(less=6)), "not about the power sums"),
        (about(pell(add(TWOS, 1))), "not about the power sums"),
        (about(pell(initial=(0, 2))), "not about the power sums"),
        (about(pell(initial=(2, 2, 1))), "not about the power sums"),
        (about(pell(offset=1)), "not about the power sums"),
        (about(pell(coefficients=(2, Fraction(3, 2)))), "not about the power sums"),
        (about(subtract(power(3, TWOS), 1)), "not about the power sums"),
        (about(subtract(power(3, "i"), 3)), "not about the power sums"),
        (passing(PELL, 2, Named("n", multiply(8, "i"))), "linear factor"),
        (passing(PELL, 2, i=Range(-1)), "exponent is negative"),
        (passing(PELL, 2, i=Range()), "no least value"),
    ],
)
def test_goals_of_another_form(goal, message):
    assert accepts(about(pell(name="u")), by_orbit(PLACE))
    for proof in (
        by_orbit(PLACE),
        Proof("factor", {"induction": FACTOR}),
        Proof("remainder", REMAINDER),
    ):
        with pytest.raises(Rejected, match=message):
            replay(goal, proof)


@pytest.mark.parametrize(
    ("test", "p", "period", "reason"),
    [
        ((0, 1), 2, 1, {"orders": [1, 2]}),  # squaring does not permute 1 and -1
        ((2, 1), 2, 1, {"orders": [1, 1, 3]}),  # too many roots
        ((4, 1), 2, 1, {"orders": [1, 1]}),  # they do not sum to c1
        ((2, 1), 3, 8, {"orders": [1, 1]}),  # they are not f's
        ((1, -3, -2), 5, 8, {"order": 40}),  # p divides M
        ((26,), 5, 1, {"order": 1}),  # the depth is 2, and 5^2 is within the bound
        ((1, 1), 3, 8, {"order": 1}),  # L(1) is c1 modulo 9 at most, and L(2) is not
    ],
)
def test_false_reasons_for_infinite_depth(test, p, period, reason):
    goal = passing(test, p, Named("n", 1))
    assert accepts(goal, by_orbit({"period": period, "vanishing": []}))
    with pytest.raises(Rejected, match="does not show infinite depth"):
        replay(goal, by_orbit({"period": period, "vanishing": [{"at": 1, **reason}]}))


@pytest.mark.parametrize(
    ("goal", "place", "message"),
    [
        (passing(PELL, 2), PLACE | {"period": 2}, "period is not one"),
        (passing(PELL, 3), {"period": 4, "vanishing": []}, "period is not one"),
        (passing(PELL, 2), PLACE | {"vanishing": []}, "seen to pass"),
        (passing((9,), 2), PLACE | {"vanishing": []}, "seen to pass"),
        (  # the depth is infinite only while m is odd
            passing((0, 1), 3, THREE_TWOS, i=Range(0)),
            {"period": 2, "vanishing": [{"at": 1, "orders": [1, 2]}]},
            "seen to pass",
        ),
    ],
)
def test_false_orbits(goal, place, message):
    with pytest.raises(Rejected, match=message):
        replay(goal, by_orbit(place))


def test_one_passing_member_spoils_a_failing_orbit():
    proof = by_orbit({"period": 1, "vanishing": []})
    for least, is_true in (3, False), (4, True):
        goal = passing((9,), 2, i=Range(least))
        assert accepts(goal.showing(Not(goal.conclusion)), proof) == is_true


def test_a_failing_orbit_meets_each_residue_with_its_least_exponent():
    n = Named("n", multiply(8, power(18, "i"), power(3, "j")))
    goal = passing((0, 1, 1), 2, n, i=Range(0), j=Range(0))
    step = replay(goal.showing(Not(goal.conclusion)), by_orbit({"period": 7, "vanishing": []}))
    assert step.facts.residues == dict.fromkeys(range(1, 7), 3)


def test_a_place_is_checked_again_at_another_prime():
    n = Named("n", 6)
    goal = Goal({}, (), divides(n, excess(PELL, n)))
    with pytest.raises(Rejected, match="period is not one"):
        replay(goal, at_each_prime([{"prime": 2}, {"prime": 3}], [by_orbit(PLACE)] * 2))


SIXES = Named("n", multiply(power(2, "i"), power(3, "j")))


@pytest.mark.parametrize(
    ("goal", "changes", "message"),
    [
        (passing(PELL, 3), {}, "does not cover"),
        (passing(PELL, 2), {"covers": [2, 4]}, "no prime"),
        (passing(PELL, 2), {"steps": []}, "no step"),
        (passing(PELL, 2), {"steps": [DOUBLING, TRIPLING]}, "stray"),
        (passing(PELL, 2, i=Range(2)), {}, "base does not divide"),
        (passing(PELL, 2, SIXES, i=Range(3), j=Range(0)), {}, "a prime has no step"),
        (passing(PELL, 2, SIXES, i=Range(3), j=Range(1, 1)), {}, "do not lead"),
        (
            passing(PELL, 2),
            {"base": 4, "covers": [2, 3], "steps": [DOUBLING, TRIPLING]},
            "base case",
        ),
        (passing(PELL, 2), {"steps": [{"prime": 2, "factors": [[[], 1]]}]}, "empty factor"),
        (passing(PELL, 2), {"steps": [{"prime": 2, "factors": [[[3, 1], 1]]}]}, "has its prime"),
        (passing(PELL, 2), {"classes": 16}, "leaves its residue class"),
        (passing(PELL, 2), {"classes": 1}, "identity fails"),
    ],
)
def test_false_inductions_by_factors(goal, changes, message):
    assert accepts(passing(PELL, 2), Proof("factor", {"induction": FACTOR}))
    with pytest.raises(Rejected, match=message):
        replay(goal, Proof("factor", {"induction": FACTOR | changes}))


@pytest.mark.parametrize(
    ("goal", "changes", "message"),
    [
        (passing(PELL, 2), {}, "is not c1"),
        (passing((-1, 1), 2), {}, "is not c1"),
        (passing(CUBIC, 2), {"base": 16}, "base does not divide"),
        (passing(CUBIC, 2), {"base": 12}, "do not lead"),
        (passing((0, 1, 1), 2), {}, "a base case fails"),
        (passing((0, 1, 1), 2, THREE_TWOS), {"base": 3, "cases": 1}, "a base case fails"),
        (passing(CUBIC, 2), {"cases": 1}, "stop too early"),
        (passing(CUBIC, 2), {"remainder": Recurrence((2,), (-4,), 1)}, "identity fails"),
        (passing(CUBIC, 2), {"divisor": 1}, "identity fails"),
        (passing(CUBIC, 2), {"quotient": None}, "sequence is missing"),
    ],
)
def test_false_inductions_by_remainders(goal, changes, message):
    assert accepts(passing(CUBIC, 2), Proof("remainder", REMAINDER))
    with pytest.raises(Rejected, match=message):
        replay(goal, Proof("remainder", REMAINDER | changes))


@pytest.mark.parametrize(
    ("proof", "other"),
    [
        (by_orbit(PLACE), passing((4, 1), 2)),
        (by_orbit(PLACE), passing(PELL, 3, Named("n", power(3, "i")))),
        (Proof("factor", {"induction": Shared(FACTOR)}), passing((4, 1), 2)),
        (Proof("factor", {"induction": Shared(FACTOR)}), passing(PELL, 2, i=Range(2))),
    ],
)
def test_a_shared_witness_is_checked_again_for_another_goal(proof, other):
    replaying = Replay(Context(Work()))
    replaying.check(passing(PELL, 2), proof)
    with pytest.raises(Rejected):
        replaying.check(other, proof)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("factor", {"primes": [{"prime": 2}]}),
        ("factor", {"induction": GONE}),
        ("lifting", {"family.starts": [0]}),  # 37 is prime
        ("lifting", {"primes.0.prime": 111}),
        ("remainder", {"induction.steps.0.prime": 3}),
        ("number", {"witness": 271441}),
        ("number", {"family.multiplier": 521 * 523}),
        ("one", {"at": [1]}),
        ("one", {"at": [-1]}),
        ("one", {"reason": "large"}),
        ("prime", {"chain": GONE}),
        ("repair", {"at": [3, 1]}),
        ("repair", {"prime": 2}),
        ("far", {"family.powers.0.constant": 999}),
        ("classification", {"boxes.0.0": [17, 10]}),
        ("classification", {"tree.parts.1": "small"}),
        ("classification", {"tree.parts.1": 5}),
        ("classification", {"tree.parts.1": {"box": 0}}),
        ("classification", {"tree.parts.2.parts.15": 13}),
    ],
)
def test_false_claims_of_version_1(name, changes):
    assert check(certificate([CLAIMS[name]]))
    with pytest.raises(Rejected):
        check(certificate([changed(name, changes)]))


def cite(lemma):
    return "a lemma"


def test_a_step_that_is_met_alone_is_worded():
    fails = passing((9,), 2, i=Range(4))
    for goal, proof, words in (
        (passing(PELL, 2), by_orbit(PLACE), "L(1) = 2"),
        (
            fails.showing(Not(fails.conclusion)),
            by_orbit(PLACE | {"vanishing": []}),
            r"\not\equiv 9",
        ),
        (passing(PELL, 2), Proof("factor", {"induction": FACTOR}), "b(8) = 1152"),
        (passing(CUBIC, 2), Proof("remainder", REMAINDER), "a(8) = -32"),
    ):
        step = replay(goal, proof)
        assert wording.tell(step, cite, False) is None
        assert words in wording.WORDINGS[proof.rule](step, cite)


def test_a_proof_of_another_form_is_left_to_the_general_wording():
    goal = Goal.of([], Atom("pseudoprime", (TWOS,), PELL)).restricted({"i": Range(2, 5)})
    composite = Proof("composite members", {"witness": 2})
    orbit = at_each_prime([{"prime": 2}], [by_orbit(PLACE)])
    assert wording.tell(replay(goal, each([orbit, composite])), cite, False)
    for parts in [COMPUTE, composite], [orbit, COMPUTE]:
        assert wording.tell(replay(goal, each(parts)), cite, False) is None
    supposed = goal.assuming(goal.conclusion)
    assert wording.tell(replay(supposed, each([HYPOTHESIS, composite])), cite, False) is None
