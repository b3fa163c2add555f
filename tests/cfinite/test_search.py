"""What the tactics share: their parts of the limit on work, and multiples of a term."""

from fractions import Fraction

import pytest

from cfinite.tactics.indices import affine_in
from cfinite.tactics.search import Search, TooLong
from proofs.language.evaluation import Evaluator
from proofs.language.terms import add, divide, multiply, power
from proofs.work import DEFAULT_LIMIT, Work


def test_a_share_within_a_share_is_smaller_and_ends_only_its_own_attempt():
    search = Search(Work(1_000_000))
    assert search.steps(10) == 100_000
    with search.share(10):
        assert search.steps(10) == 10_000
        with pytest.raises(TooLong), search.share(10):
            search.work.spend(10_001)
    assert search.steps(10) == 100_000


def test_a_share_of_all_the_limit_leaves_steps_for_other_tactics():
    search = Search(Work(10 * DEFAULT_LIMIT))
    with search.at_most(4_000_000):
        assert search.steps(1000, of_all=True) == DEFAULT_LIMIT // 100
        assert search.steps(10, of_all=True) == 3_000_000
    assert Search(Work(100_000)).steps(1000, of_all=True) == DEFAULT_LIMIT // 1000


QUOTIENT = divide(power(3, "n"), add("n", 1))


@pytest.mark.parametrize(
    ("term", "unit", "expected"),
    [
        (add(power(4, add("n", 1)), 5), add(power(2, multiply(2, "n")), 1), (4, 1)),
        (divide(power(6, "n"), 2), multiply(power(2, "n"), power(3, "n")), (Fraction(1, 2), 0)),
        (multiply(2, QUOTIENT), QUOTIENT, (2, 0)),
        (divide(add(power(3, "n"), 1), add("n", 1)), QUOTIENT, None),
        (power(3, "n"), QUOTIENT, None),
        (power(add("n", 1), 10**6), "n", None),
    ],
)
def test_a_term_as_a_multiple_of_another_and_a_number(term, unit, expected):
    assert affine_in(term, unit, Evaluator(Work())) == expected
