"""A progress bar on standard error, with the rate and the time left.

It is one line of ASCII that is redrawn only when called, so results can stream past it, and a
killed run leaves the terminal as it was. In a log it is a plain line now and then.
"""

import os
import sys
import time
from collections import deque
from collections.abc import Callable
from typing import Self

Progress = Callable[[int, int], None]
"""Called with the work done and the work in all, first with what was done before this run."""

REDRAW_SECONDS = 0.2
LOG_SECONDS = 30.0
RATE_SECONDS = 15.0  # the rate is of the recent past, so it follows a change of pace


class ProgressBar:
    """A `Progress` that draws itself. Call `clear` before printing anything else."""

    def __init__(self, label: str, unit: str) -> None:
        self._label, self._unit = label, unit
        self._terminal = _width() is not None and os.environ.get("TERM") != "dumb"
        self._samples: deque[tuple[float, float]] = deque()
        self._total = 0
        self._line = ""
        self._shown = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def __call__(self, done: float, total: int) -> None:
        now = time.monotonic()
        if not self._samples or total != self._total or done < self._samples[-1][1]:
            self._samples.clear()  # a new stage, with a pace of its own
            self._samples.append((now, done))
            self._total = total
            self._line = self._describe()
        elif now - self._samples[-1][0] >= (REDRAW_SECONDS if self._terminal else LOG_SECONDS):
            self._samples.append((now, done))
            while now - self._samples[1][0] > RATE_SECONDS:
                self._samples.popleft()
            self._line = self._describe()
            if not self._terminal:
                print(self._line, file=sys.stderr, flush=True)
        if self._terminal and (not self._shown or self._samples[-1][0] == now):
            sys.stdout.flush()
            width = _width() or 80
            print(f"\r{self._line[: width - 1]}\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = True

    def clear(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = False

    def _describe(self) -> str:
        (then, before), (now, done) = self._samples[0], self._samples[-1]
        share = min(0.999, done / self._total) if done < self._total else 1.0
        bar = f" [{'#' * int(20 * share):-<20}]" if self._terminal else ""
        line = f"{self._label}{bar} {share:6.1%}"
        if done == before:
            return line
        rate = (done - before) / (now - then)
        left = _duration(max(0, self._total - done) / rate)
        return f"{line}  {_rounded(rate)} {self._unit}/s  {left} left"


def _width() -> int | None:
    """Of the terminal on standard error. Windows's NUL claims to be one, but has no size."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns if sys.stderr.isatty() else None
    except (OSError, ValueError):
        return None


def _rounded(value: float) -> str:
    """
    >>> _rounded(12.34), _rounded(999.9), _rounded(2.5e9)
    ('12.3', '1k', '2.5G')
    """
    for prefix in ("", "k", "M", "G"):
        if value < 999.5:
            return f"{value:.3g}{prefix}"
        value /= 1000
    return f"{value:.3g}T"


def _duration(seconds: float) -> str:
    """
    >>> _duration(3725), _duration(1e6), _duration(1e10)
    ('1:02:05', '12 days', '317 years')
    """
    days = seconds / 86400
    if days >= 2:
        return f"{days:.0f} days" if days < 730 else f"{days / 365.25:,.0f} years"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
