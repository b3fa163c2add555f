"""A damaged certificate is rejected, or what it then states is still true; and it always ends."""

import json

import direct
import printed
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stored import CLAIMS, GONE, PATH, changed, nodes

from proofs import Rejected, Undecided, certificate, check
from proofs.__main__ import main
from proofs.identities import Relation

PLACES = [(name, path, value) for name, claim in CLAIMS.items() for path, value in nodes(claim)]
NUMBERS = [place for place in PLACES if isinstance(place[2], int)]
LIMIT = 200_000


def holds(relation, n):
    x, y = (
        direct.evaluate(e, dict(relation.sequences), n) for e in (relation.left, relation.right)
    )
    return y % x == 0 if relation.relation == "|" and x else x == y


def assert_true(result):
    statement = result.statement
    if isinstance(statement, Relation):
        cases = range(statement.start, statement.start + 40 * statement.step, statement.step)
        if result.verdict == "refuted":
            assert result.n == next(n for n in cases if not holds(statement, n))
        elif max(cases) < 1000:
            assert all(holds(statement, n) for n in cases)
        return
    test, shape = statement.test, statement.family
    exact = result.repair if result.verdict == "refuted" else result
    if result.verdict == "refuted" and shape.bits(result.point) < 3000:
        assert not direct.is_pseudoprime(test, direct.member(shape, result.point))
    if exact:
        boxes = exact.boxes if exact.verdict == "classified" else [shape.box]
        for point, n in direct.members(shape, 24 if len(shape.starts) == 1 else 4):
            assert direct.is_pseudoprime(test, n) == direct.in_boxes(point, boxes)


def replay(claim):
    try:
        (result,) = check(certificate([claim]), limit=LIMIT)
    except (Rejected, Undecided):
        return False
    printed.assert_true(f"{result.verdict}: {result.plain()}")
    assert_true(result)
    return True


def test_every_number_off_by_one():
    accepted = [
        replay(changed(name, {path: value + offset}))
        for name, path, value in NUMBERS
        for offset in (-1, 1)
    ]
    assert 10 < sum(accepted) < len(accepted) / 4


@settings(max_examples=400)
@given(st.sampled_from(NUMBERS), st.integers(-40, 40) | st.integers(), st.booleans())
def test_any_one_number_changed(place, number, scale):
    name, path, value = place
    replay(changed(name, {path: value * number if scale else number}))


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers(-3, 9) | st.floats() | st.text("na1/-+^", max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("a", max_size=1), inner),
    max_leaves=4,
)


@settings(max_examples=600)
@given(st.sampled_from(PLACES), ANYTHING | st.just(GONE) | st.sampled_from([p[2] for p in PLACES]))
def test_any_one_part_replaced(place, value):
    replay(changed(place[0], {place[1]: value}))


@pytest.mark.parametrize("huge", [10**6, 10**18, 10**3000])
def test_huge_numbers_meet_the_limit(huge):
    """If some loop were not paid for, this would not end."""
    for name, path, _ in NUMBERS:
        if "parts" not in path:
            try:
                check(certificate([changed(name, {path: huge})]), limit=20_000)
            except (Rejected, Undecided) as error:
                assert str(error)


@given(st.integers(0, PATH.stat().st_size - 3))
def test_a_truncated_file_is_unreadable(tmp_path_factory, length):
    path = tmp_path_factory.getbasetemp() / "cut.json"
    path.write_bytes(PATH.read_bytes()[:length])
    assert main([str(path)]) == 2


def nested(depth):
    claim = json.dumps(certificate([changed("identity", {"left": "HERE"})]))
    return claim.replace('"HERE"', '["-",' * depth + "1" + "]" * depth)


@pytest.mark.parametrize(
    ("content", "code", "message"),
    [
        ("[" * 100_000, 2, "nested too deeply"),
        (nested(500), 1, "nested too deeply"),
        ("[]", 2, "not a certificate"),
        (json.dumps(certificate([]) | {"version": 3}), 2, "up to version 2"),
        (json.dumps(certificate([])), 1, "no claims"),
        (json.dumps(certificate([CLAIMS["number"]])).replace("521", "9" * 10**6), 1, "a number"),
        (" " * 16_000_001, 2, "larger than"),
        (json.dumps(certificate([changed("identity", {"right.1.2": 10**9})])), 3, "--limit"),
    ],
    ids=range(8),
)
def test_hostile_files(tmp_path, capsys, content, code, message):
    (path := tmp_path / "hostile.json").write_text(content)
    assert main([str(path)]) == code
    out, err = capsys.readouterr()
    assert not out and message in err
