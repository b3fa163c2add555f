"""The contract with users' scripts: JSON and exit codes."""

import json
import os
import subprocess
import sys

import pytest
from stored import PATH


def test_prove_json_and_its_certificate(run, tmp_path):
    path = tmp_path / "proof.json"
    done = run("families", "prove", "theorem1", "--json", "--certificate", path)
    result = {"test": [2, 1], "family": "2^i*3^j, i>=3, j>=0", "verdict": "proved"}
    assert (done.code, done.json) == (0, {"results": [result]})
    assert run("families", "verify", path, "--json").json["results"] == [result]
    assert run("families", "verify", path, "--format", "latex").out.startswith(r"\documentclass")
    path.write_text(path.read_text().replace('"base": 8', '"base": 4'))
    done = run("families", "verify", path)
    assert (done.code, done.out) == (1, "") and "base case fails" in done.err


def test_a_refutation(run):
    done = run("families", "prove", "--json", "2,1", "2^i*3^j, i>=2", "2^i, i>=2")
    refuted, proved = done.json["results"]
    assert (done.code, refuted["verdict"], proved["verdict"]) == (1, "refuted", "proved")
    assert refuted["counterexample"] == {
        "variables": {"i": 2, "j": 1},
        "reason": "fails",
        "prime": 3,
    }
    text = " ".join(run("families", "prove", "2,1", "2^i*3^j, i>=2").out.split())
    assert "12 fails at the prime 3. It holds exactly for i ≥ 3, or i = 2 and j = 0." in text


def test_prove_falls_back_on_discovery(run):
    assert "F_37 = x^3 - 33004x^2 - 223x - 1" in run("families", "prove", "perrin").out
    many = run("families", "prove", "1,-3,-2")
    assert many.out.count("Checked.") == 3 and "\nproved: " in many.out
    assert "(4^p - 1)/3" in run("families", "prove", "fermat2").out
    none = run("families", "prove", "5,0,1", "--json")
    assert (none.code, none.json) == (0, {"results": []}) and "no infinite family" in none.err


def test_negative_coefficients_need_no_dashes(run):
    done = run("families", "check", "-1,1,-1,0,1", "4", "--json")
    assert done.json["results"][0]["test"] == [-1, 1, -1, 0, 1]


def test_classify(run, tmp_path):
    boxes = run("families", "classify", "theorem4", "13*2^e", "--json").json["holds_for"]
    assert boxes == [{"e": {"start": 17, "step": 20}}, {"e": {"start": 20, "step": 20}}]
    done = run("families", "classify", "2,1", "2^i*3^j", "--plot", tmp_path / "grid.png")
    assert "      1  ·  ·  ·  ●  ●" in done.out
    assert (tmp_path / "grid.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", ["prove", "check", "classify"])
def test_undecided(run, command):
    done = run("families", command, "theorem4", "13*2^(17+20i)", "--limit", "1e2")
    assert done.code == 3 and "100 steps" in done.out + done.err and "proved" not in done.out


def test_discover(run, tmp_path):
    (scanned := tmp_path / "scan.csv").write_text(
        run("families", "scan", "theorem3", "--to", 1000, "--format", "csv").out
    )
    for source in (("--bases", scanned), ("--scan-to", "1e3")):
        done = run("families", "discover", "theorem3", "--max-multiplier", 1, *source, "--json")
        assert "11*3^(4*i), i>=1" in [result["family"] for result in done.json["results"]]


def test_info_and_list(run):
    facts = run("families", "info", "A001608", "--json").json
    assert (facts["test"], facts["first_pseudoprime"]) == ([0, 1, 1], 271441)
    for form in ("recurrence", "polynomial", "generating_function"):
        assert run("families", "info", facts[form], "--json").json["test"] == [0, 1, 1]
    assert "no infinite family" in run("families", "info", "3,1").out
    assert {"names": ["lucas"], "test": [1, 1], "oeis": "A000032", "families": []} in run(
        "families", "list", "--json"
    ).json["tests"]
    assert max(map(len, run("families", "list").out.splitlines())) <= 80


def test_verify_reads_every_kind_of_claim(run):
    results = run("families", "verify", PATH, "--json").json["results"]
    assert len(results) == len(json.loads(PATH.read_text())["claims"])
    assert run("families", "verify", PATH).out == PATH.with_suffix(".txt").read_text()


CONJECTURES = ["2^i*3^j, i>=3, j>=0", "12", "2^i, i>=2"]


@pytest.mark.parametrize(
    ("content", "families"),
    [
        (b"# mine\n2^i*3^j, i>=3\n\n12  # a number\n2^i for i>1\n", CONJECTURES),
        ("My conjectures\r\n{2^i·3^j | i ≥ 3}\r\n12\r\n2^i, i>1".encode("utf-16"), CONJECTURES),
        (b'\xef\xbb\xbfwho,family\nme,"2^i*3^j, i>=3"\n,\nyou,12\nme,"2^i, i>=2"\n', CONJECTURES),
        (b"# A270345\n1 4\n2 8\n3 16\n", ["4", "8", "16"]),
        (b"4, 8, 16\n", ["4", "8", "16"]),
        (b"4\n8\n16\n", ["4", "8", "16"]),
        (b"index,pseudoprime,factors,family\n1,4,2^2,\n2,24,2^3*3,x\n", ["4", "24"]),
    ],
)
def test_check_file(run, tmp_path, content, families):
    (path := tmp_path / "many").write_bytes(content)
    results = run("families", "check", "2,1", "--file", path, "--json").json["results"]
    assert [result["family"] for result in results] == families


@pytest.mark.parametrize(
    ("content", "message"),
    [("2^i\n3^i +\n", "line 2"), ("sqrt(2)*4\n2^i\n", "line 1"), ("1/2\n", "fraction"), ("", "no")],
)
def test_check_a_bad_file(run, tmp_path, content, message):
    (path := tmp_path / "many").write_text(content)
    done = run("families", "check", "2,1", "--file", path)
    assert (done.code, done.out) == (2, "") and message in done.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["prove"], "TEST"),
        (["proof", "perrin"], "invalid choice"),
        (["check", "perrin"], "give a family"),
        (["check", "perrin", "4", "--limit", "0"], "at least 1"),
        (["check", "perrin", "4", "--certificate", "/no/such/folder/c.json"], "cannot write"),
        (["verify", "/no/such/file"], "cannot read"),
        (["classify", "perrin", "2^i*3^j*5^k", "--plot", "x.png"], "one or two variables"),
        (["prove", "perrin", "__import__('os')"], "column"),
    ],
)
def test_bad_input(run, words, message):
    done = run("families", *words)
    assert done.code == 2 and message in done.err and done.err.startswith("error: ")


def test_output_that_is_cut_off_is_no_verdict():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "families", "prove", "2,1", "2^i, i>=1"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
