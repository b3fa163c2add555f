import pytest

from cfinite.errors import InputError
from cfinite.files import read_text
from cfinite.grammar import (
    LETTERS,
    affine,
    parse_clauses,
    parse_expression,
    ranges,
    rational,
    read_integer,
)
from proofs.language.ranges import Range


def family(text):
    shape, *conditions = parse_clauses(text, LETTERS)
    return shape, ranges(conditions)


@pytest.mark.parametrize(
    "text",
    [
        "{2^i·3^j | i ≥ 3, j ≥ 0}",
        r"$\left\{2^{i}\,3^{j} \mid i \geq 3,\ j \ge 0\right\}$.",
        r"2^i \times 3^j \text{ for all } i > 2 \text{ and } j \geqslant 0",
        "2**i * 3**j for i>2 and 0<=j",
        "2^i3^j : i>=3; j>−1",
        "2ⁱ × 3ʲ, i≥3, j≥0",
        "2^𝑖 3^𝑗 where i>=3, j>=0",
    ],
)
def test_spellings_of_a_family_give_one_tree(text):
    assert family(text) == family("2^i*3^j, i>=3, j>=0")
    assert family(text)[1] == {"i": Range(3), "j": Range(0)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("i,j>=1", {"i": Range(1), "j": Range(1)}),
        ("1<=i,j", {"i": Range(1), "j": Range(1)}),
        ("0<i<9", {"i": Range(1, 8)}),
        ("for all i", {}),
        ("odd i>=3", {"i": Range(3, None, 1, 2)}),
        ("i is even, i ≡ 1 (mod 3)", {"i": Range(None, None, 4, 6)}),
        (r"i \equiv -1 \pmod{4}", {"i": Range(None, None, 3, 4)}),
    ],
)
def test_conditions(text, expected):
    assert ranges(parse_clauses(text, LETTERS)) == expected


@pytest.mark.parametrize("text", ["i even, i odd", "i>3, i<2", "i>=1, j", "i<j", "i != 2", "2i>1"])
def test_unclear_or_empty_conditions_are_refused(text):
    with pytest.raises(InputError, match="column"):
        ranges(parse_clauses(text, LETTERS))


@pytest.mark.parametrize(
    ("text", "value"),
    [("-2^2", -4), ("2^3^2", 512), ("2^-1", 0.5), ("8/2/2", 2), ("2(3+4)^2", 98), ("1-2-3", -4),
     (r"\frac{3}{4}(2)", 1.5), (".5*3", 1.5), ("2³⁺¹", 16)],
)  # fmt: skip
def test_precedence(text, value):
    assert rational(parse_expression(text)) == value


def test_e_is_a_variable_unless_digits_follow_it():
    assert affine(parse_expression("2e+1", LETTERS)) == ({"e": 2}, 1)
    assert affine(parse_expression("2e1", LETTERS)) == ({}, 20)
    with pytest.raises(InputError, match="not linear"):
        affine(parse_expression("2ij", LETTERS))


@pytest.mark.parametrize(
    "text", ["1e9", "10^9", "10**9", "1_000_000_000", "1,000,000,000", "1e+09"]
)
def test_a_billion(text):
    assert read_integer(text) == 10**9


def test_integers_beyond_pythons_limit_on_digits():
    assert read_integer("1" + "0" * 9000) == 10**9000


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("9^9^9^9", "100,000 digits"),
        ("1e999999999", "100,000 digits"),
        ("(" * 5000 + "1" + ")" * 5000, "nest"),
        ("2^" * 5000 + "2", "nest"),
        ("1+" * 200_000, "characters"),
        ("1/2(3)", "above or below"),
        ("2 3", "operator"),
        ("1.5", "whole"),
        ("1/0", "zero"),
        ("__import__('os')", "expected"),
        ("", "nothing"),
        ("11", "at most 10"),
    ],
    ids=range(12),
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_integer(text, high=10)


def test_a_message_points_at_the_place():
    with pytest.raises(InputError) as caught:
        parse_expression("1 + * 2")
    assert str(caught.value).splitlines()[1:] == ["  1 + * 2", "      ^"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_files_in_any_unicode_encoding(tmp_path, encoding):
    (tmp_path / "f").write_bytes("1 −2\r\n3\r".encode(encoding))
    assert read_text(tmp_path / "f") == "1 −2\n3\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"1" * 11, "limit"), (b"\x1f\x8b1", "compressed"), (b"12\0" + b"3" * 7, "text")],
)
def test_files_that_are_refused(tmp_path, content, cause):
    (tmp_path / "f").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "f", max_bytes=10)
    with pytest.raises(InputError, match="cannot read"):
        read_text(tmp_path)
