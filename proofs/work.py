"""The limit on work. Every loop whose length a certificate controls pays here before it runs.

A step is about a microsecond of Python. Steps are counted, not timed, so a verdict is the same on
every machine.
"""

DEFAULT_LIMIT = 30_000_000


class Undecided(Exception):
    """The limit on work was reached before the answer."""


class Work:
    """An allowance of steps."""

    def __init__(self, limit: int = DEFAULT_LIMIT) -> None:
        self.limit = limit
        self.spent = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.limit:
            raise Undecided(f"the limit of {self.limit:,} steps was reached; --limit raises it")

    def multiply(self, count: int, bits: int) -> None:
        """Pay for `count` products or divisions of numbers of this size, at schoolbook prices."""
        self.spend(1 + count * (150_000 + bits * (bits + 500)) // 1_000_000)
