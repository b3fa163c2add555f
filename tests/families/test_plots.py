import sys

import pytest

from cfinite.errors import InputError
from families import plots

pytest.importorskip("matplotlib")


@pytest.fixture
def drawn(monkeypatch):
    """The axes of each plot, in place of its file."""
    found = []
    monkeypatch.setattr(plots, "_save", lambda axes, path: found.append(axes))
    return found


@pytest.mark.parametrize(
    ("kind", "mark"), [("PNG", b"\x89PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")]
)
def test_each_file_type(tmp_path, kind, mark):
    plots.plot_grid(tmp_path / f"a.{kind}", r"$\not mathematics$", {"e": range(9)}, bool)
    assert mark in (tmp_path / f"a.{kind}").read_bytes()[:400]


def test_counts_step_at_each_pseudoprime(tmp_path, drawn):
    plots.plot_counts(tmp_path / "a.png", "", [341, 561, 645], 1, 1000)
    plots.plot_counts(tmp_path / "a.png", "", range(4, 10**6), 1, 10**6)
    few, many = (axes.lines[0].get_xydata().tolist() for axes in drawn)
    assert few == [[341, 1], [561, 2], [645, 3], [1000, 3]]
    assert len(many) <= plots.MAX_STEPS + 2
    assert all(count == bound - 3 for bound, count in many[:-1])
    assert drawn[0].get_xscale() == drawn[0].get_yscale() == "log"


def test_an_empty_scan_of_one_number(tmp_path):
    plots.plot_counts(tmp_path / "a.svg", "", [], 10**16, 10**16)
    assert "none" in (tmp_path / "a.svg").read_text()


def test_the_first_variable_runs_across(tmp_path, drawn):
    plots.plot_grid(tmp_path / "a.png", "", {"i": range(3), "j": range(2)}, lambda i, j: i > j)
    assert drawn[0].collections[0].get_array().tolist() == [[0, 1, 1], [0, 0, 1]]
    assert (drawn[0].get_xlabel(), drawn[0].get_ylabel()) == ("i", "j")


def test_a_box_marks_the_tests_with_no_pseudoprime(tmp_path, drawn):
    plots.plot_box(tmp_path / "a.png", {(0, -1): 4, (1, -1): 25, (0, 1): 9, (1, 1): None}, 100)
    assert drawn[0].collections[0].get_array().tolist() == [[4, 25], [None, None], [9, None]]
    assert [patch.get_xy() for patch in drawn[0].patches] == [(1, 2)]


def test_refusals(tmp_path, monkeypatch):
    (tmp_path / "folder.png").mkdir()
    for name, message in ("a.gif", "ends in"), ("no/a.png", "missing"), ("folder.png", "directory"):
        with pytest.raises(InputError, match=message):
            plots.check_plot(tmp_path / name)
    with pytest.raises(InputError, match="one or two variables"):
        plots.plot_grid(tmp_path / "a.png", "", dict.fromkeys("ijk", range(2)), max)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="pip install matplotlib"):
        plots.check_plot(tmp_path / "a.png")
