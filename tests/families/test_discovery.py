import direct
import pytest

from families import Family, InputError, discover, scan
from families.catalogue import CATALOGUE

MISSED = {"theorem4": ["13*2^(20*i), i>=1"], "theorem5": ["5*3^(10*i), i>=1"]}


def inside(small, large):
    """For progressions of exponents, three values of each variable settle it."""
    return all(n in large for _, n in direct.members(small.shape, 3, bits=10**6))


@pytest.mark.parametrize("entry", [e for e in CATALOGUE if e.families], ids=lambda e: e.names[0])
def test_the_papers_families_or_larger_ones(entry):
    found = discover(entry.test, max_multiplier=40, max_prime=50)
    assert {result.verdict for result in found} == {"proved"}
    families = [result.family for result in found if "prime" not in str(result.family)]
    for text in (*entry.families, *MISSED.get(entry.names[0], ())):
        assert any(inside(Family(text), family) for family in families), text
    assert not any(inside(a, b) for a in families for b in families if a != b)
    least = [family.member() for family in families]
    assert least == sorted(least)
    assert all(direct.is_pseudoprime(entry.test.coefficients, n) for n in least if n < 2**200)


def test_perrin_with_the_default_bounds():
    calls = []
    found = discover("perrin", progress=lambda *call: calls.append(call))
    assert str(found[0].family) == "37*223^(18*i), i>=1" and calls
    assert "m <= 100, primes p <= 500" in found.searched
    assert not discover("perrin", max_prime=222)


def test_families_are_as_large_as_they_can_be():
    found = [str(result.family) for result in discover("companion_pell", max_multiplier=24)]
    assert found[:2] == ["2^i, i>=2", "2^i*3^j, i>=3, j>=0"]
    assert "2^i*3^j*5^k, i>=3, j>=1, k>=0" in found


def test_base_cases_from_a_scan():
    alone = discover("theorem3", max_multiplier=1)
    seeded = discover("theorem3", max_multiplier=1, bases=scan("theorem3", 1000))
    assert [str(result.family) for result in alone] == ["3^i, i>=2"]
    assert "11*3^(4*i), i>=1" in [str(result.family) for result in seeded]


def test_a_test_that_can_have_none():
    found = discover("5,0,1")
    assert not found and "no infinite family" in found.searched


def test_quotients_come_after_the_powers():
    assert [str(result.family) for result in discover("fermat2")] == ["(4^p-1)/3, p prime, p>=5"]
    texts = [str(result.family) for result in discover("companion_pell", max_multiplier=3)]
    assert texts[0] == "2^i, i>=2" and "p prime" in texts[-1]
    assert len(discover("companion_pell", max_multiplier=3, top=1)) == 1


def test_pairs_left_at_the_limit_are_counted():
    assert "left at the limit" in discover("theorem4", limit=30_000).searched


@pytest.mark.parametrize("bad", [{"max_prime": 0}, {"top": 0}, {"bases": [0]}, {"max_prime": 1e3}])
def test_bad_bounds(bad):
    with pytest.raises(InputError):
        discover("perrin", **bad)


def test_a_base_with_more_primes_than_a_family_has_variables():
    base = 304250263527210  # the product of the 13 primes up to 41
    found = discover([1], max_multiplier=1, max_prime=2, bases=[base])
    assert {result.verdict for result in found} == {"proved"}
    assert max(len(result.family.starts) for result in found) == 12
    assert any(base in result.family for result in found)
