import os
import sys
from types import SimpleNamespace

import pytest

from families.jobs import ProgressBar, progress


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    return clock


def test_a_log_gets_a_plain_line_now_and_then(clock, capsys):
    with ProgressBar("scan", "n") as bar:
        for clock.now in range(40):
            bar(400_000 + 2000 * clock.now, 1_000_000)  # what was resumed is no part of the rate
    assert capsys.readouterr() == ("", "scan  46.0%  2k n/s  0:04:30 left\n")


def test_a_terminal_gets_a_bar_that_is_wiped_at_the_end(clock, monkeypatch):
    screen, device = os.openpty()
    with open(device, "w") as terminal:
        monkeypatch.setattr(sys, "stderr", terminal)
        monkeypatch.setenv("TERM", "xterm")
        with ProgressBar("hunt", "tests") as bar:
            for clock.now in 0, 1:
                bar(25 * clock.now, 100)
        shown = b""
        while not shown.endswith(b"\r\x1b[K"):
            shown += os.read(screen, 1000)
    os.close(screen)
    assert shown.decode().split("\x1b[K") == [
        "\rhunt [--------------------]   0.0%",
        "\rhunt [#####---------------]  25.0%  25 tests/s  0:00:03 left",
        "\r",
        "",
    ]


def test_a_terminal_with_no_size_is_a_log(clock, monkeypatch):
    with open(os.devnull, "w") as device:  # as NUL is on Windows
        nul = SimpleNamespace(isatty=lambda: True, fileno=device.fileno, write=pytest.fail)
        monkeypatch.setattr(sys, "stderr", nul)
        with ProgressBar("scan", "n") as bar:
            bar(0, 100)
