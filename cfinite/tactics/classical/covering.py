"""Cut the variable's range into classes, as finely as the rules ask, and judge the other values."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from math import gcd

from cfinite.factoring import quick_factors
from cfinite.tactics.classical.sequences import Finer
from cfinite.tactics.classical.settling import GAVE_UP, NARROWER, Settler
from cfinite.tactics.search import Search
from proofs.building import COMPUTE, Branch
from proofs.covers.classes import Settled
from proofs.covers.residues import least_modulus
from proofs.covers.trees import Tree
from proofs.covers.values import ValueProofs
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.terms import Named
from proofs.rules.classical.classes import member_in_index
from proofs.rules.classical.polynomials import as_polynomial
from proofs.rules.classical.spans import Span, Varies
from proofs.work import Work

_DIRECT_BITS = 700  # a member up to this long is simply computed
_MAX_HEAD = 400
_MAX_PERIOD = 250_000
_MAX_DEPTH = 24
_PROBES = ((1, 1), (2, 1), (4, 1), (4, 2), (4, 3), (4, 4))  # (head, parts), if the index is a power


@dataclass
class Partition:
    """A tree of cases, with its classes and with the verdict on each of its single members."""

    tree: Tree = None
    settled: list[Settled] = field(default_factory=list)
    singles: dict[int, bool] = field(default_factory=dict)
    open: list[tuple[Span, Exception]] = field(default_factory=list)  # each with the obstacle

    def spans(self, passes: bool) -> list[Span]:
        return [leaf.span for leaf in self.settled if leaf.passes is passes]

    @property
    def modulus(self) -> int:
        """The least on which the verdict of a class depends."""
        return least_modulus(self.spans(True), self.spans(False))


class Covering:
    def __init__(self, goal: Goal, member: Named, search: Search) -> None:
        depth = search.depth
        search = Search(search.work, search.readable)  # its own, to see the large numbers it meets
        search.depth = depth
        self.goal, self.search, self.work = goal, search, search.work
        self.settler = Settler(goal, member, search)
        self.values, self.span = ValueProofs(self.settler.classes), self.settler.classes.span
        self.variable = self.values.variable
        self.base, self.term = member_in_index(member, search)
        self.is_polynomial = as_polynomial(member, self.variable, search) is not None
        self._partitions: dict[int, Partition] = {}

    def partition(self, modulus: int = 1) -> Partition:
        """Each class that holds members has a step that the modulus divides."""
        if modulus not in self._partitions:
            self._partitions[modulus] = self._grow(self.span, modulus, 0)
        return self._partitions[modulus]

    def is_short(self, t: int) -> bool:
        """Whether the member is expected to have few enough bits to be computed."""
        if self.is_polynomial:
            return True
        sizes = []
        for sample in (24, 25):
            with suppress(Rejected):
                sizes.append(self.settler.lemmas.values(self.term)(sample).numerator.bit_length())
        index = self.base ** min(max(t, 0), 64) if self.base else abs(t)
        return bool(index * max(sizes, default=24) <= 24 * _DIRECT_BITS)

    def passes(self, t: int) -> bool:
        """The verdict on a member. A long one is judged by the rules where they apply."""
        if not self.values.is_known(t) and not self.is_short(t):
            with suppress(*GAVE_UP):
                self.values.rule(self.settler.settle(Span(t, 0)))
        return self.values.passes(t)

    def computed(self, goal: Goal, hypotheses: bool) -> Proof:
        """Rule "compute" for values that were tried. Only a large number needs evidence."""
        if self.search.evaluator.primality.large:
            return Search(Work(self.work.limit)).computed(goal, hypotheses)
        return Proof("compute", {"hypotheses": True}) if hypotheses else COMPUTE

    def _singles(self, values: Iterable[int]) -> dict[int, bool]:
        with self.search.at_most(2 * self.settler.steps):
            return {t: self.passes(t) for t in sorted(values) if self.values.is_member(t)}

    def _grow(self, span: Span, modulus: int, depth: int) -> Partition:
        try:
            head, found = self._attempt(span, modulus)
            if depth > _MAX_DEPTH:
                raise Rejected("the classes grow too fine")
            later = Span(span.at(head), span.step)
            whole = Partition(singles=self._singles(map(span.at, range(head))))
            if isinstance(found, Settled):
                pieces = [Partition(found, [found], self._singles(found.exceptions))]
            else:
                classes = (Span(later.at(j), span.step * found) for j in range(found))
                pieces = [self._grow(part, modulus, depth + 1) for part in classes]
        except GAVE_UP as error:
            return Partition(open=[(span, error)])
        if len(pieces) > 1 and all(piece.tree is None for piece in pieces):
            return Partition(open=[(span, pieces[0].open[0][1])])
        for piece in pieces:
            whole.settled += piece.settled
            whole.singles |= piece.singles
            whole.open += piece.open
        trees = [*[None] * head, *(piece.tree for piece in pieces)]
        whole.tree = Branch(0, head, trees) if len(trees) > 1 else trees[0]
        return whole

    def _attempt(self, span: Span, modulus: int) -> tuple[int, Settled | int]:
        """How many values to set aside; then the verdict on the rest, or a number of classes."""
        head = 0
        while head <= _MAX_HEAD:
            later = Span(span.at(head), span.step)
            try:
                settled = self.settler.settle(later)
            except NARROWER as error:
                more, parts = self._narrower(error, later)
            except Rejected:
                more, parts = self._probe(later)
                if (more, parts) == (0, 1):
                    raise
            else:
                if settled.passes is None or span.step % modulus == 0:
                    return head, settled
                more, parts = 0, modulus // gcd(modulus, span.step)
            head += more
            if parts > 1:
                return head, quick_factors(parts)[0][0]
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
        if not self.base or error.span == span:
            return 0, modulus // gcd(modulus, span.step)
        seen: dict[int, int] = {}
        for j in range(_MAX_PERIOD):
            self.work.spend(5)
            if (t := pow(self.base, span.at(j), modulus)) in seen:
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
        if not self.base:
            return 0, 2 if span.step % 4 and not self.is_polynomial else 1
        for head, parts in _PROBES:
            try:
                self.settler.settle(Span(span.at(head), span.step * parts))
            except GAVE_UP as error:
                if not isinstance(error, NARROWER) or span.start > 16 or span.step > 12:
                    continue
            return (head, 1) if parts == 1 else (0, parts)
        return 0, 1
