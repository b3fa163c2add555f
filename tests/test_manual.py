"""The manual's examples run, and print what it shows. A line "..." stands for any lines."""

import doctest
import os
import re
import sys
from pathlib import Path

import pytest
from shell import in_a_shell, in_this_process

import cfinite
import families
from cfinite.cli import COMMANDS as CFINITE
from families.cli import COMMANDS as FAMILIES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pages_with("console")
def test_commands(page, tmp_path, monkeypatch):
    """Those of the README start a Python of their own, as they do for a user."""
    output_of = in_a_shell if page.name == "README.md" else in_this_process
    search = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = {"PATH": search, "PYTHONPATH": str(ROOT), "COLUMNS": "80", "PYTHONUTF8": "1"}
    settings |= {"PYTHONUNBUFFERED": "1", "NO_COLOR": "1", "FORCE_COLOR": ""}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        # The first is said only once, and the second only on a slow machine.
        printed = re.sub(r"(?m)^(compiling |scan +[\d.]+% ).*\n", "", output_of(command))
        lines = (
            r"(.*\n)*" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines()
        )
        assert re.fullmatch("".join(lines), printed), f"$ {command}\n{printed}"
        assert "Traceback" not in printed


@pages_with("pycon")
def test_python(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted and not outcome.failed


def examples(page):
    """Under each heading, the sentences that fill the last cell of a row."""
    sections = (ROOT / "docs" / page).read_text("utf-8").split("\n## ")[1:]
    return {
        section.partition("\n")[0]: [
            cell.replace(r"\|", "|") for cell in re.findall(r"\| `([^`]*)` \|$", section, re.M)
        ]
        for section in sections
    }


@pytest.mark.parametrize("heading", examples("decided.md"))
def test_what_is_decided(heading):
    sentences = examples("decided.md")[heading]
    assert sentences
    for sentence in sentences:
        if heading == "What stays undecided":
            assert families.check(sentence, limit=200_000).verdict == "undecided", sentence
        else:
            assert families.check(sentence).verdict == "proved", sentence


@pytest.mark.parametrize("heading", ["Identities", "Parameters"])
def test_further_identities(heading):
    lucas = {"U": "U(n) = P*U(n-1) - Q*U(n-2), U(0) = 0, U(1) = 1", "V": "powersum(P, -Q)"}
    sentences = examples("search.md")[heading]
    assert len(sentences) >= 5
    for sentence in sentences:
        assert cfinite.prove(sentence, lucas if heading == "Parameters" else {}), sentence


def test_every_page_is_listed():
    linked = set()
    for page in PAGES:
        for target in re.findall(r"\]\(([\w./-]+\.md)[#)]", page.read_text("utf-8")):
            is_index = page.name in ("README.md", "method.md")
            linked |= {(page.parent / target).resolve()} if is_index else set()
    assert set(PAGES[1:]) <= linked


@pytest.mark.parametrize(("package", "commands"), [("families", FAMILIES), ("cfinite", CFINITE)])
def test_every_option_is_in_the_manual(run, capsys, package, commands):
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    for command in commands:
        with pytest.raises(SystemExit):
            run(package, command, "--help")
        for option in set(re.findall(r"--[a-z-]*[a-z]", capsys.readouterr().out)) - {"--help"}:
            assert option in manual, (command, option)
