"""Cut the variable's values into classes, as finely as the rules ask, and judge the rest."""

from contextlib import suppress
from dataclasses import dataclass, field
from math import gcd
from typing import Any

from cfinite.factoring import quick_factors
from families.classical.effort import TooLong, share
from families.classical.findings import NARROWER, Findings
from families.classical.lemmas import Finer
from families.classical.trials import quick_trials
from proofs import Rejected
from proofs.classical.cover import Leaf, Single, check_leaf, exceptions, judge
from proofs.classical.members import Statement
from proofs.classical.polynomials import as_polynomial
from proofs.classical.spans import Span, Varies
from proofs.fileformat import Json
from proofs.render.classical.classes import least_modulus
from proofs.work import Work

_DIRECT_BITS = 700  # a member up to this long is simply computed
_MAX_HEAD = 400
_MAX_PERIOD = 250_000
_MAX_DEPTH = 24
_PROBES = (
    (1, 1),
    (2, 1),
    (4, 1),
    (4, 2),
    (4, 3),
    (4, 4),
)  # (head, parts) for an index that is a power


@dataclass
class Partition:
    """A tree for the claim, with what the checker will make of it."""

    tree: Any = None
    leaves: list[Leaf] = field(default_factory=list)
    singles: dict[int, Single] = field(default_factory=dict)
    open: list[tuple[Span, str]] = field(default_factory=list)  # each with the reason

    @property
    def modulus(self) -> int:
        """The least on which the verdict of a class depends."""
        leaves = [leaf for leaf in self.leaves if not leaf.empty]
        passing = [leaf.span for leaf in leaves if leaf.passes]
        return least_modulus(passing, [leaf.span for leaf in leaves if not leaf.passes])


class Covering:
    def __init__(self, statement: Statement, work: Work) -> None:
        self.statement, self.family, self.work = statement, statement.family, work
        self.trials, self.lemmas = quick_trials(statement, work)
        self.findings = Findings(statement, self.lemmas)
        self.records: dict[int, Json] = {}  # of the single values that are not simply computed
        self._judged: dict[int, Single] = {}

    def partition(self, modulus: int = 1) -> Partition:
        """Each class that holds members has a step that the modulus divides."""
        return self._grow(self.family.span, modulus, 0)

    def is_short(self, t: int, bits: int = _DIRECT_BITS) -> bool:
        """Whether the member is expected to have at most so many bits."""
        if as_polynomial(self.family.formula):
            return True
        if self.family.base:
            t = self.family.base ** min(t, 64)
        sizes = []
        for sample in (24, 25):
            with suppress(Rejected):
                sizes.append(self.trials.value(self.family.term, sample).numerator.bit_length())
        return abs(t) * max(sizes, default=24) <= 24 * bits

    def judge(self, t: int) -> Single:
        """A long member is judged by the rules where they apply."""
        if t not in self._judged:
            if not self.is_short(t):
                with suppress(Rejected):
                    record = {"at": t, **self.findings.leaf(Span(t, 0))}
                    self._judged[t] = judge(t, {t: record}, self.trials)
                    self.records[t] = record
            if t not in self._judged:
                self._judged[t] = self.trials.trial(t)
        return self._judged[t]

    def _singles(self, values: set[int]) -> dict[int, Single]:
        with share(self.work, 2 * self.findings.steps):
            return {t: self.judge(t) for t in sorted(values) if self.trials.is_member(t)}

    def _grow(self, span: Span, modulus: int, depth: int) -> Partition:
        try:
            head, parts, record = self._attempt(span, modulus)
            if depth > _MAX_DEPTH:
                raise Rejected("the classes grow too fine")
            later = Span(span.at(head), span.step)
            whole = Partition(singles=self._singles(set(map(span.at, range(head)))))
            if record:
                leaf = check_leaf(later, record, self.trials)
                with share(self.work, self.findings.steps):
                    excluded = exceptions(leaf, self.trials)
                pieces = [Partition(record, [leaf], self._singles(excluded))]
            else:
                classes = (Span(later.at(j), span.step * parts) for j in range(parts))
                pieces = [self._grow(part, modulus, depth + 1) for part in classes]
        except Rejected as error:
            return Partition(open=[(span, str(error))])
        if len(pieces) > 1 and all(piece.tree is None for piece in pieces):
            return Partition(open=[(span, pieces[0].open[0][1])])
        for piece in pieces:
            whole.leaves += piece.leaves
            whole.singles |= piece.singles
            whole.open += piece.open
        trees = [piece.tree for piece in pieces]
        whole.tree = {"head": head, "parts": trees} if head or len(trees) > 1 else trees[0]
        return whole

    def _attempt(self, span: Span, modulus: int) -> tuple[int, int, Json | None]:
        """How many values to set aside; then into how many classes to cut, or the record of all."""
        head = 0
        while head <= _MAX_HEAD:
            later = Span(span.at(head), span.step)
            try:
                record = self.findings.leaf(later)
            except NARROWER as error:
                more, parts = self._narrower(error, later)
            except TooLong:
                raise
            except Rejected:
                more, parts = self._probe(later)
                if (more, parts) == (0, 1):
                    raise
            else:
                empty = record["findings"][0]["rule"].startswith("no ")
                if empty or span.step % modulus == 0:
                    return head, 1, record
                more, parts = 0, modulus // gcd(modulus, span.step)
            head += more
            if parts > 1:
                return head, quick_factors(parts)[0][0], None
        raise Rejected("a rule starts to apply too late")

    def _narrower(self, error: Rejected, span: Span) -> tuple[int, int]:
        if isinstance(error, Varies):
            before, period = self._cycle(error)
            if before or error.span == span:
                return (1, 1) if before else (0, period)
            modulus = period * error.span.step
        elif isinstance(error, Finer):
            modulus = error.modulus
        else:
            return 1, 1
        if not self.family.base or error.span == span:
            return 0, modulus // gcd(modulus, span.step)
        seen: dict[int, int] = {}
        for j in range(_MAX_PERIOD):
            self.work.spend(5)
            if (t := pow(self.family.base, span.at(j), modulus)) in seen:
                return (1, 1) if seen[t] else (0, j)
            seen[t] = j
        raise Rejected("the classes are too many")

    def _cycle(self, varies: Varies) -> tuple[int, int]:
        """The pre-period and period of what varies, along the class."""
        values = [varies.value(varies.span.at(j)) for j in range(varies.order - 1)]
        seen: dict[object, int] = {}
        for j in range(_MAX_PERIOD):
            self.work.spend(10)
            values.append(varies.value(varies.span.at(j + varies.order - 1)))
            if (window := tuple(values[j:])) in seen:
                return seen[window], j - seen[window]
            seen[window] = j
        raise Rejected("the classes are too many")

    def _probe(self, span: Span) -> tuple[int, int]:
        """Lemmas may hold on one half of a class only. An induction may need a later start too."""
        if not self.family.base:
            return 0, 2 if span.step % 4 and not as_polynomial(self.family.formula) else 1
        for head, parts in _PROBES:
            try:
                self.findings.leaf(Span(span.at(head), span.step * parts))
            except Rejected as error:
                if not isinstance(error, NARROWER) or span.start > 16 or span.step > 12:
                    continue
            return (head, 1) if parts == 1 else (0, parts)
        return 0, 1
