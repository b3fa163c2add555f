"""The search by residue classes misses nothing: against direct arithmetic and published lists."""

import random
from math import prod

import pytest
from flint import fmpz, nmod_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from families.scanner import residues
from families.scanner.residues import cofactors, pieces, rows, search
from families.scanner.residues.cases import cases_of
from families.scanner.targets import Form, Target

FERMAT, LUCAS = Target(Form.power_sums([2])), Target(Form.power_sums([1, 1]))


def term(form, n, modulus):
    if form.order == 1:
        return form.initial[0] * pow(form.coefficients[0], n, modulus) % modulus
    (c1, c2), (v0, v1) = form.coefficients, form.initial
    power = nmod_mat([[0, 1], [c2 % modulus, c1 % modulus]], modulus) ** n
    return (int(power[0, 0]) * v0 + int(power[0, 1]) * v1) % modulus


def solves(target, n):
    wanted = n % target.step == target.residue
    return wanted and term(target.form, n, n) == target.form.constant % n and not fmpz(n).is_prime()


def found(target, low, high, parts=1):
    lists = [residues.candidates(target, low, high, part, parts) for part in range(parts)]
    return sorted(n for n in set().union(*lists) if low <= n <= high and solves(target, n))


def power(base, coefficient, constant, *hints):
    return Target(Form.of([base], [coefficient], constant), *hints)


small = st.integers(-6, 6)
nonzero = st.one_of(small, small.map(lambda c: 30 * c), st.integers(-(10**30), 10**30)).filter(bool)
constants = st.one_of(small, nonzero, st.sampled_from([101, 1031, 101 * 103]))
forms = st.one_of(
    st.builds(lambda b, a, c: Form.of([b], [a], c), nonzero, nonzero, constants),
    st.builds(lambda b, k, sign: Form.of([b], [1], sign * b**k), small, st.integers(0, 4), small),
    st.builds(
        Form.of, st.tuples(small, st.sampled_from([1, -1])), st.tuples(small, constants), small
    ),
    st.builds(Form.power_sums, st.tuples(st.integers(-12, 12), st.sampled_from([1, -1]))),
)
classes = st.sampled_from([(0, 1), (0, 1), (1, 2), (0, 2), (5, 12), (0, 1031)])
targets = st.builds(lambda form, wanted: Target(form, *wanted), forms, classes).filter(cases_of)


@settings(max_examples=40)
@given(targets, st.sampled_from([4, 4, 10**6, 2**32 - 2000]), st.sampled_from([1, 3]))
def test_random_windows_agree_with_direct_arithmetic(target, low, parts):
    expected = [n for n in range(low, low + 4001) if solves(target, n)]
    assert found(target, low, low + 4000, parts) == expected


def prime_near(n):
    return next(p for p in range(n, 2 * n + 2) if fmpz(p).is_prime())


def shapes(size, generator):
    """Numbers of about this size, one for each way in which the proof reaches a solution."""
    root = int(size**0.5)
    heads = [(2,), (3,), (5, 5), (2, 2, 2, 19), (251,), (257,), (17, 19), (1009, 3), (103, 103)]
    heads += [(2,) * 12, (3,) * 7, (3, 5, 7, 11, 13), (127, 113, 109), (prime_near(root // 3),)]
    for head in heads:
        yield prod(head) * prime_near(size // prod(head) + generator.randrange(100))
    yield prime_near(root) ** 2
    yield prime_near(round(size ** (1 / 3))) ** 3
    smooth = 1
    while smooth < size // 8:
        smooth *= generator.choice([2, 3, 5, 7, 11, 13, 101, 107])
    yield smooth


def is_dense(target):
    return any(0 in case.values(s) for case in cases_of(target) for s in range(case.parity, 30, 2))


def planted(n, generator):
    """A random target of which n is a solution."""
    while True:
        c1, v0, v1 = (generator.randint(-7, 7) for _ in range(3))
        coefficients = generator.choice([[c1], [c1, 1], [c1, -1]])
        form = Form.of(coefficients, [v0, v1][: len(coefficients)], 0)
        target = Target(Form.of(coefficients, form.initial, term(form, n, n)), n % 2, 2)
        if search.can_take(target, 2 * n) and not is_dense(target):
            return target


@pytest.mark.parametrize(("size", "width"), [(10**7, 9 * 10**6), (2**32, 10**8)])
def test_a_planted_solution_of_each_shape_is_found(size, width):
    generator = random.Random(size)
    for n in shapes(size, generator):
        low = max(4, n - generator.randrange(width))
        assert n in found(planted(n, generator), low, low + width, 3), n


def test_planted_solutions_far_out():
    generator = random.Random(15)
    for n in [*generator.sample(list(shapes(10**15, generator)), 4), 3 * prime_near(2**50)]:
        target = planted(n, generator)
        for low, high in (n, n + 10**5), (n - 10**5, n):
            assert n in found(target, low, high), n


@pytest.mark.parametrize("s", [173, 181])
def test_a_large_prime_on_either_side_of_the_range_of_the_kernels(s):
    n = s * prime_near(99 * 10**15 // s)
    assert (n // s > 2**49) == (s == 173)
    assert n in found(power(2, 1, pow(2, n, n), 1, 2), n - 10**5, n + 10**5)


# OEIS A050259, A296370, A015973, A276740, A327840, A128360 and A006935.
PUBLISHED = [
    (power(2, 1, 3), [4700063497]),
    (power(2, 2, 3), [111481, 465793, 79036177]),
    (power(3, 1, -2), [77, 278377, 3697489]),
    (power(3, 1, 5), [4, 76, 418, 1102, 4687, 7637, 139183, 2543923, 1614895738, 9083990938]),
    (power(4, 1, -3), [16387, 4509253, 24265177, 42673920001]),
    (power(20, 1, 1), [361, 6859, 130321, 2476099, 47045881, 148305659, 893871739, 2817807521]),
    (power(2, 1, 2, 0, 2), [161038, 215326, 2568226, 3020626, 7866046, 9115426, 49699666]),
]


@pytest.mark.parametrize(("target", "terms"), PUBLISHED)
def test_published_lists(target, terms):
    assert found(target, 4, terms[-1], 2) == terms


def test_a_published_solution_past_10_to_the_15():
    n = 3468371109448915  # OEIS A050259
    assert found(power(2, 1, 3), n - 10**6, n + 10**6) == [n]


def test_published_counts():
    """Dana Jacobsen's, at ntheory.org/pseudoprimes.html."""
    assert len(found(LUCAS, 4, 10**10, 4)) == 6285
    assert len(found(power(2, 1, 2, 1, 2), 4, 10**10, 4)) == 14884


def test_a_kronecker_symbol_keeps_its_classes():
    """n | F(n + 1) where kronecker(5, n) = -1: the first terms of OEIS A081264 of that kind."""
    target = Target(Form.of([1, 1], [1, 1], 0), 1, 2, 5, -1)
    assert found(target, 4, 7000) == [323, 377, 3827, 5777]


@settings(max_examples=25)
@given(targets, st.sampled_from([2, 3, 5, 7, 13, 101, 103, 211]))
def test_the_rows_of_a_prime_hold_every_multiple_that_passes(target, p):
    for case in cases_of(target):
        mine = [row for row in rows.rows_to(case, 256) if row.prime == p]
        for e in (1, 2, 3):
            for n in range(p**e, p**e * 2 * (p + 2), p**e):
                if (
                    n % 2 == case.parity
                    and (term(target.form, n, p**e) - case.constant) % p**e == 0
                ):
                    assert any(n % r.period == r.residue and e <= r.depth for r in mine)


@pytest.mark.parametrize(
    "target", [FERMAT, LUCAS, power(-3, 9, -1), Target(Form.of([4, -1], [0, 1], 0))]
)
def test_pieces_have_all_the_large_primes_with_their_orders(target):
    for case in cases_of(target):
        for s in range(40 + case.parity, 64, 2):
            primes = {p for value in case.values(s) for p, _ in fmpz(value).factor() if p > 1024}
            for value, order in pieces.pieces(case, s):
                for p, _ in fmpz(value).factor():
                    primes.discard(p)
                    assert order and p % order in (1 % order, order - 1)[: case.order]
            assert not primes


@pytest.mark.parametrize("steps", [0, 1 << 10])
@pytest.mark.parametrize(
    "target", [FERMAT, LUCAS, power(2, 2, -1), Target(Form.power_sums([4, -1]))]
)
def test_pieces_leave_the_same_solutions_as_whole_runs(target, steps, monkeypatch):
    """In so short a window, values are cut into pieces only if runs are made to look dear."""
    monkeypatch.setattr(cofactors, "_cover", cofactors._cover.__wrapped__)
    monkeypatch.setattr(cofactors, "LEAST_STEPS", 10**9)
    expected = found(target, 4, 3 * 10**7)
    for name, value in ("LEAST_STEPS", 0), ("PRODUCTS_A_STEP", 1), ("MOST_STEPS", steps):
        monkeypatch.setattr(cofactors, name, value)
    assert len(expected) > 40 and found(target, 4, 3 * 10**7, 3) == expected


def test_a_solution_with_many_primes_is_reported_by_one_part():
    target = Target(Form.power_sums([2, 1]))
    parts = [residues.candidates(target, 10**6, 10**7, part, 8) for part in range(8)]
    assert 5000 < sum(map(len, parts)) < 1.05 * len(set().union(*parts))


def test_too_many_solutions_are_not_held():
    assert residues.candidates(power(2, 1, 4), 4, 10**7, 0, 1) is None  # twice any prime


@pytest.mark.parametrize(
    "form",
    [Form.power_sums(c) for c in ([0], [1], [-1], [0, 1], [1, -1], [2, -1], [1, 2], [0, 1, 1])]
    + [Form.of([2], [0], 1), Form.of([2], [1], 2**2000), Form.power_sums([10**6, 1])],
)
def test_other_sequences_are_declined(form):
    assert not residues.suits(Target(form), 10**11, 10**12)


def test_it_suits_wide_windows_whose_large_primes_are_in_range():
    assert residues.suits(FERMAT, 10**11, 10**12) and residues.suits(LUCAS, 10**16, 10**17)
    assert not residues.suits(FERMAT, 10**15, 10**15 + 10**6)
    assert not residues.suits(FERMAT, 10**16, 10**17 + 1)
    assert not residues.suits(power(2, 1, 4), 10**15, 10**16)  # P in 2 P is not among any factors
