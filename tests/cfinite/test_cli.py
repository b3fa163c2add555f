import io
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import proofs
from cfinite import as_sequence

PELL = ("--let", "a=powersum(2,1)")
THEOREM_4 = ("--let", "a=powersum(0,-2,-2)")


def test_terms(run):
    assert run("cfinite", "terms", "-x/(2-x)", "--count", 3, "--json").json == {
        "offset": 0,
        "terms": [0, "-1/2", "-1/4"],
    }
    assert run("cfinite", "terms", "2^n", "--from", "10^100", "--mod", 7).out == "2\n"
    assert run("cfinite", "terms", "n, n>=4", "--count", 2, "--format", "bfile").out == "4 4\n5 5\n"
    assert run("cfinite", "terms", "10^n", "--from", 5000).out == "1" + "0" * 5000 + "\n"


def test_info_and_period(run):
    record = run("cfinite", "info", "a(n) = 2a(n-1) + 3n^2, a(0) = 1", "--json").json
    assert record["closed_form"] == "19*2^n - 3*n^2 - 12*n - 18"
    assert run("cfinite", "terms", record["generating_function"], "--count", 3).out == "1, 5, 22\n"
    assert run("cfinite", "period", "2^n", "--mod", 100).out == "period 20, from n = 2\n"


def test_guess_from_words_a_file_and_standard_input(run, tmp_path, monkeypatch):
    data = "# powers\r\n1 5\r\n2 1\r\n3 2\r\n4 4\r\n5 8\r\n6 16\r\n".encode("utf-16")
    (tmp_path / "b.txt").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    expected = {"found": True, "coefficients": [2], "valid_from": 3, "spare_terms": 2}
    for words in ([tmp_path / "b.txt"], ["-"], [5, 1, 2, 4, 8, 16, "--offset", 1]):
        assert run("cfinite", "guess", *words, "--json").json.items() >= expected.items()
    assert "not a proof" in run("cfinite", "guess", "-1,1,-1,1").out


@pytest.mark.parametrize(
    ("terms", "reason"), [("1,2,4,8,9", "no recurrence"), ("0,1", "too short")]
)
def test_guess_says_none(run, terms, reason):
    result = run("cfinite", "guess", terms, "--json")
    assert (result.code, result.json["found"]) == (1, False)
    assert reason in run("cfinite", "guess", terms).out


def test_derive(run):
    record = run("cfinite", "derive", "a(2n)-a(n)^2", *THEOREM_4, "--json").json
    assert (record["coefficients"], record["valid_from"]) == ([2, 0, 4], 3)


def test_prove_has_three_verdicts(run):
    identity = "a(2n) = a(n)^2 - 2"
    proved = run("cfinite", "prove", f"{identity}, n even", *PELL, "--json")
    refuted = run("cfinite", "prove", identity, *PELL, "--json")
    undecided = run("cfinite", "prove", identity, *PELL, "--json", "--limit", 5)
    assert (proved.code, proved.json["verdict"]) == (0, "proved")
    assert (refuted.code, refuted.json["counterexample"]) == (1, {"n": 1})
    assert (undecided.code, undecided.json["verdict"]) == (3, "undecided")


@pytest.mark.parametrize(
    ("words", "claims"),
    [
        (["derive", "u(n)^2", "--let", "u(n) = 3u(n-1), u(0) = 1"], 1),
        (["prove", "a(2n) = a(n)^2 - 2*(-1)^n", *PELL], 1),
        (["formulas", "perrin"], 2),
        (["divisors", "a(2n)-a(n)^2", *THEOREM_4], 2),
        (["divisors", "6^n"], 2),
    ],
)
def test_certificates_replay(run, tmp_path, words, claims):
    result = run("cfinite", *words, "--certificate", tmp_path / "c.json", "--format", "latex")
    assert result.out.count(r"\begin{theorem}") == claims
    checked = proofs.check(proofs.load(tmp_path / "c.json"))
    assert [claim.verdict for claim in checked] == ["proved"] * claims


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["terms", "lucas", "--count", "-1"], "at least 0"),
        (["guess", "missing.txt"], "cannot read missing.txt"),
        (["derive", "a(n)", "--let", "fibonacci"], "NAME=SEQUENCE"),
        (["derive", "a(n)", *PELL, *PELL], "twice"),
        (["derive", "n", "--let", "n=lucas"], "cannot name"),
        (["derive", "a(n) = 1", *PELL], "expected an expression"),
    ],
)
def test_bad_input(run, words, cause):
    result = run("cfinite", *words)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


def test_proving_loads_no_slow_library():
    script = (
        "import sys, cfinite; cfinite.multiplication_formula('perrin', 2); cfinite.divisors('4^n');"
        "print({'sympy', 'numpy', 'networkx', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("words", "out", "note"),
    [
        (["period", "x^2-x-1", "--mod", 10], "period 1,", "read as a generating function"),
        (["terms", "tribonacci"], "0, 0, 1, 1, 2,", "A000073"),
        (["terms", "2^n+1"], "2, 3, 5,", "a(n) = 3*a(n-1) - 2*a(n-2)"),
        (["terms", "F(2n)"], "0, 1, 3, 8,", "F is the Fibonacci"),
        (["terms", "1/(1-x). [Checked in 1999.]"], "1, 1,", "skipped the remark"),
        (["guess", "note,a(n),n\nx,1,1\nx,2,2\ny,4,3"], "a(n) = 2*a(n-1)", "3 rows from column 2"),
        (["guess", "a(1) = 1\na(2) = 2\na(3) = 4"], "a(n) = 2*a(n-1)", "the first index is 1"),
    ],
)
def test_what_was_understood_is_said_on_standard_error(run, words, out, note):
    done = run("cfinite", *words)
    assert done.out.startswith(out) and done.err.count(note) == 1


def test_an_echo_gets_no_note_and_the_library_is_silent(run, capsys):
    assert run("cfinite", "terms", "a(n) = 2a(n-1), a(0) = 1").err == ""
    as_sequence("F(2n)")
    assert capsys.readouterr() == ("", "")


def test_a_factorial_as_an_index(run):
    words = "fibonacci", "--from", "2000!", "--mod", 1234512312312312892374278
    assert run("cfinite", "terms", *words).out == "920495232984376455295890\n"


def test_a_first_row_with_a_remark_is_no_title(run):
    done = run("cfinite", "guess", "0 5 exceptional\n1 1\n2 3\n3 4\n4 7\n5 11\n6 18\n")
    assert done.code == 2 and "line 1" in done.err


@pytest.mark.parametrize("package", ["cfinite", "families"])
def test_version(run, package):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert run(package, "--version").out == f"{package} ({project['name']}) {project['version']}\n"
