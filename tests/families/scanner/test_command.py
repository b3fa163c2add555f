import sys

import pytest


@pytest.fixture
def scan(run):
    return lambda words: run("families", "scan", *words.split())


@pytest.mark.parametrize(
    ("options", "lines"),
    [
        ("", ["705", "2465", "2737"]),
        ("--engine reference --jobs 1", ["705", "2465", "2737"]),
        ("--from 2_465 --format plain", ["2465", "2737"]),
        ("--format bfile", ["1 705", "2 2465", "3 2737"]),
        ("--from 2500 --format csv", ["index,pseudoprime,factors,family", "1,2737,7 * 17 * 23,"]),
        ("--from 2800 --format csv", ["index,pseudoprime,factors,family"]),
        ("--from 2800 --format table", ["no pseudoprimes from 2,800 to 3,000"]),
        ("--count", ["3"]),
    ],
)
def test_formats(scan, options, lines):
    done = scan(f"lucas --to 3e3 {options}")
    assert (done.code, done.out.splitlines(), done.err) == (0, lines, "")


def test_json(scan):
    head = {"test": [0, 1, 1], "from": 1, "to": 10**6, "count": 2}
    assert scan("perrin --to 10^6 --json").json == head | {"pseudoprimes": [271441, 904631]}
    assert scan("perrin --to 10^6 --json --count").json == head
    assert scan("-1,1,-1,0,1 --to 3 --json").json["pseudoprimes"] == []


def test_a_terminal_gets_the_table_with_factors_and_families(scan, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert scan("companion_pell --from 140 --to 170").out.splitlines() == [
        "     #  pseudoprime  factors",
        "     1          144  2^4 * 3^2         in the family 2^i*3^j, i>=3, j>=0",
        "     2          168  2^3 * 3 * 7",
        "     3          169  13^2",
        "3 pseudoprimes from 140 to 170",
    ]


def test_csv_quotes_a_family(scan):
    assert scan("theorem2 --to 4 --format csv").out.splitlines()[1] == '1,4,2^2,"2^i, i>=2"'


def test_a_factor_that_is_too_hard_to_split_is_marked(scan):
    n = (2**127 - 1) * (2**107 - 1)
    assert f"2 * ({n})" in scan(f"1 --from {2 * n} --to {2 * n} --format table").out


def test_plot(scan, tmp_path):
    pytest.importorskip("matplotlib")
    done = scan(f"lucas --to 1e6 --count --plot {tmp_path}/counts.png")
    assert (done.code, done.out) == (0, "86\n")  # as Math::Prime::Util counts them
    assert (tmp_path / "counts.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("perrin", "--to"),
        ("perrin --to many", "--to"),
        ("perrin --to 1.5", "--to"),
        ("perrin --to -5", "--to"),
        ("perrin --to 10^2000", "10^100"),
        ("perrin --to 10 --from 20", "past its end"),
        ("perrin --to 10 --jobs 0", "jobs"),
        ("perrin --to 10 --json --format csv", "--json"),
        ("perrin --to 10 --count --format csv", "--count"),
        ("perrin --to 1e15 --plot counts.gif", ".png"),
        ("perrin --to 10 --plot a.png --checkpoint a.png", "overwrite"),
        ("perrin --to 10 --format csv --checkpoint .", "not a checkpoint"),
        ("perrin --to 10 --json --checkpoint .", "not a checkpoint"),
        ("perin --to 10", "perrin"),
    ],
)
def test_bad_input(scan, words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = scan(words)
    assert (done.code, done.out) == (2, "") and message in done.err
    assert not list(tmp_path.iterdir())


def test_a_condition_has_solutions_in_every_format(run):
    def scan(*words):
        return run("families", "scan", "u(n) = -1 (mod n)", "--let", "u=2^n", "--to", 10, *words)

    head = {"condition": "n | u(n)+1", "from": 1, "to": 10, "count": 3}
    assert scan("--json").json == head | {"solutions": [1, 3, 9]}
    assert scan("--json", "--count").json == head
    assert scan("--format", "bfile").out == "1 1\n2 3\n3 9\n"
    assert scan("--format", "csv").out.startswith("index,solution,factors,family\n1,1,1,\n2,3,3,")
    assert scan("--format", "table").out.splitlines() == [
        "     #  solution  factors",
        "     1         1  1",
        "     2         3  3",
        "     3         9  3^2",
        "3 solutions up to 10",
    ]
