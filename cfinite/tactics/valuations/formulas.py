"""Find the formulas for a valuation on a family: guess one on each box, and examine the guess."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache, partial
from math import gcd
from typing import Any

from cfinite.tactics.boxes import cover
from cfinite.tactics.search import Search, Stuck
from cfinite.tactics.splitting import Slot, Split
from cfinite.tactics.valuations.classification import in_order
from cfinite.tactics.valuations.deciding import finding, holds, prove_box
from cfinite.tactics.valuations.expansions import MEMBER, Centre
from cfinite.tactics.valuations.limits import fraction_of
from cfinite.tactics.valuations.pieces import Linear, Piece, joined
from cfinite.tactics.valuations.problem import Problem
from cfinite.tactics.valuations.splits import Settled, peel
from cfinite.tactics.valuations.tables import SearchLocal
from cfinite.tactics.valuations.values import Value, lines_in, value_on
from proofs.building import HYPOTHESIS, alternative, by_cases, cases, each
from proofs.fileformat import Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language import printing, terms
from proofs.language.formulas import And, Atom, Formula, Implies, Or, equal
from proofs.language.ranges import Box, Range, in_ranges
from proofs.language.terms import Named, Term, combination, substitute, walk
from proofs.primes import valuation
from proofs.rules.powers import Members
from proofs.rules.valuations.expansions import Expansion
from proofs.shapes import prime_power, shape_of, within

MAX_FORMULAS = 64
_BITS = 96  # the p-adic precision of a guess
_ZERO_BITS = 2048  # a single value that is 0 this far is guessed to be 0
_SMALL = 200  # the valuation at a single smaller member is given as a number
_ORDERS = 12  # the greatest slope that is guessed


def formulas(
    ranges: Mapping[str, Range], value: Term, p: int, search: Search, member: Named | None = None
) -> tuple[Formula, Proof]:
    """A claim that gives v_p(value) on each of some pieces, and says that they cover the ranges.

    The `member` is needed only for a value that does not name it.
    """
    try:
        member = member or next(part for part in walk(value) if isinstance(part, Named))
        goal = Goal(ranges, (), equal(terms.valuation(p, value), 0))
        finder = _Finder(
            Problem(goal, member, shape_of(member, ranges, search.evaluator), search), p
        )
        return _claim(finder)
    except Rejected as error:
        raise Stuck(str(error)) from None


def _claim(finder: "_Finder") -> tuple[Formula, Proof]:
    shape, (tree, leaves) = finder.problem.shape, finder.tree()
    pieces: list[Piece] = []
    # A formula that grows may take in boxes on which the valuation is constant.
    for formula in sorted(leaves, key=lambda formula: formula.is_constant):
        left = [x for x in leaves[formula] if not any(within(x, piece.box) for piece in pieces)]
        chosen = cover(left, partial(holds, finder.about(formula)), shape.starts)
        pieces += [Piece(formula, box) for box in in_order(set(chosen.values()))]
    pieces = joined(pieces, shape)
    pieces.sort(key=lambda x: (any(step for _, step in x.boxes()[0]), x.box))
    if len({piece.formula for piece in pieces}) > MAX_FORMULAS:
        raise Stuck(f"the valuation needs more than {MAX_FORMULAS} formulas")

    def proved(piece: Piece) -> Proof:
        proofs = [prove_box(finder.about(piece.formula), box) for box in piece.boxes()]
        if piece.count:  # no value is left after these
            proofs = [cases(shape.variables[piece.variable], piece.count, [*proofs, HYPOTHESIS])]
        return Proof("assume", {}, tuple(proofs))

    def covered(box: Box, _: object) -> Proof:
        return alternative([next(k for k, x in enumerate(pieces) if x.holds_all(box))], HYPOTHESIS)

    where = tuple(in_ranges(piece.ranges(shape)) for piece in pieces)
    claim = And((*map(Implies, where, (finder.clause(x.formula) for x in pieces)), Or(where)))
    return claim, each([*map(proved, pieces), by_cases(tree, shape.variables, shape.box, covered)])


def _power_in(n: int, p: int) -> int:
    return gcd(n, p ** n.bit_length())


class _Finder:
    def __init__(self, problem: Problem, p: int) -> None:
        self.problem, self.p = problem, p
        valuer = problem.valuer(problem.members(problem.shape.box), p)
        self.lines = list(dict.fromkeys(lines_in(problem.clauses[0].value, valuer)))
        self.about = cache(lambda formula: problem.showing(self.clause(formula)))

    def clause(self, formula: Linear) -> Atom:
        left = self.problem.clauses[0].stated.arguments[0]
        return equal(left, substitute(formula.term, {"n": self.problem.member}))

    def tree(self) -> tuple[Any, dict[Linear, list[Box]]]:
        """A tree, and the boxes of its leaves by their formula."""
        root: list[Any] = [None]
        leaves: dict[Linear, list[Box]] = defaultdict(list)
        waiting = [(self.problem.shape.box, Slot(root))]
        while waiting:
            box, slot = waiting.pop()
            found = self._examine(self.problem.members(box))
            if not isinstance(found, Split):
                leaves[found].append(box)
            elif found.doubt:
                raise Stuck(found.doubt)
            else:
                waiting += slot.split(box, found, self.problem.work)
        return root[0], leaves

    def _examine(self, members: Members) -> Linear | Split:
        """The formula on a box, or a split."""
        value = value_on(self.problem, members, 0, self.p)
        if isinstance(value, Value) and (members.moving or not self._is_small(members)):
            value = value.without_geometric_factor(members)
        if not isinstance(value, Value):
            assert isinstance(value, Split)  # the members are in the class of the expression
            return value
        if not members.at_least(value.local().expansion.start):
            return peel(members) if members.moving else self._computed(members)
        for guess in self._guesses(members, value):
            if isinstance(guess, Split):
                return guess
            found = finding(self.about(guess), members.box, (0, self.p))
            if not isinstance(found, Settled):
                return self._examine(members) if self._new_line(members, value.local()) else found
            if found.holds:
                return guess
        return peel(members)

    def _computed(self, members: Members) -> Linear:
        """At a member that comes before the value's recurrence holds."""
        left = self.problem.clauses[0].in_n.arguments[0]
        found = self.problem.search.evaluator.value(left, members.values())
        return Linear(constant=found) if isinstance(found, int) else self._infinite()

    def _infinite(self) -> Linear:
        return Linear(((1, terms.valuation(self.p, 0)),))

    def _is_small(self, members: Members) -> bool:
        return not members.at_least(_SMALL)

    def _guesses(self, members: Members, value: Value) -> Iterator[Linear | Split]:
        local = value.local()
        if any(local.expansion.initial):
            for line in self.lines if members.moving else ():
                if guess := self._about_a_zero(members, value, line):
                    yield guess
            most = local.limits.digits(_ZERO_BITS)
            if (at_corner := local.at_corner(members, most)) < most:
                yield self._formula(local.expansion, [], at_corner)
        yield self._infinite()

    def _formula(
        self, expansion: Expansion, multiples: list[tuple[int, Term]], constant: int
    ) -> Linear:
        """The valuation of the value, if these multiples and this constant give that of s."""
        work = self.problem.work
        constant -= valuation(expansion.scale, self.p, work)[0]
        slope = Fraction(valuation(expansion.base, self.p, work)[0], expansion.step)
        kept = tuple(multiple for multiple in multiples if multiple[0])
        return Linear(kept, constant - slope * expansion.start, slope)

    def _about_a_zero(self, members: Members, value: Value, line: Centre) -> Linear | Split | None:
        """order * v_p(line) + constant, if the line's valuation grows and the limit there is 0."""
        problem, p = self.problem, self.p
        try:
            form = problem.valuer(members, p).of_line(*line)
        except Rejected:  # the line is 0 at one of the first members
            return peel(members)
        if not form.slopes:
            return None
        local = value.local(line)
        limits = local.limits
        m = local.expansion.index(members.first(limits.period))
        if not value.vanishes(line, m, limits.period):
            return None
        orders = (d for d in range(1, _ORDERS) if not limits.seems_of_order(m, d + 1, _BITS))
        order, level = next(orders, 1), limits.digits(_BITS)
        far = local.terms.term(limits.index(m, level), p ** (level * (order + 1)))
        constant = valuation(far or 1, p, problem.work)[0] - order * level
        if line == MEMBER and all(isinstance(unknown, int) for unknown in form.slopes):
            own = prime_power(problem.shape, p, problem.work)[0]
            constant += order * (int(form.constant) - own.exponent(members.corner) + own.constant)
            slopes = zip((order * s for s in own.slopes), problem.shape.variables, strict=True)
            return self._formula(local.expansion, list(slopes), constant)
        operand = combination([(line[0], "n"), (line[1], None)])
        return self._formula(local.expansion, [(order, terms.valuation(p, operand))], constant)

    def _new_line(self, members: Members, local: SearchLocal) -> bool:
        """Look for a simple p-adic zero in a box that is one class. Keep it if it is rational."""
        period, p = local.limits.period, self.p
        if not members.moving or members.spread(period) < period:
            return False
        precision = local.limits.digits(_BITS)
        stride = members.spread(period * p**precision)
        if stride % p ** (precision // 2) == 0:
            return False
        modulus = p ** (2 * precision)
        n = members.first(stride) + stride * modulus
        value = partial(self._value, local, modulus * modulus)
        slope = value(n + stride * p**precision) - value(n)
        steep, unit = valuation(abs(slope) or modulus, p, self.problem.work)
        for _ in range(2 * precision):
            if not (error := value(n)) % modulus:
                break
            if error * p**precision % p**steep:
                return False
            change = error * p**precision // p**steep * pow(unit, -1, modulus) * (-1) ** (slope < 0)
            n += stride * (-change % modulus)
            slope = value(n + stride * p**precision) - value(n)
            steep, unit = valuation(abs(slope) or modulus, p, self.problem.work)
        else:
            return False
        root = fraction_of(n, p ** (precision // 2))
        if root is None and self._is_dense(members, stride):
            raise Stuck(
                f"the valuation follows a {p}-adic zero of the sequence near n = "
                f"{printing.number(n % stride)} mod {printing.number(stride)} that is no small "
                "fraction, so no formula of this kind gives it"
            )
        if root is None or (line := (root.denominator, -root.numerator)) in self.lines:
            return False
        self.lines.append(line)
        return True

    def _is_dense(self, members: Members, stride: int) -> bool:
        """Whether the members come p-adically as near as one likes to each number of their class.

        A unit that is 1 modulo p, and modulo 4 for p = 2, generates all that are as near to 1.
        """
        p = self.p
        keeps_level = all(members.factor(v, p) for v in members.raising)
        is_fine = members.first(stride) * (2 if p == 2 else 1) % _power_in(stride, p) != 0
        return bool(members.linear_step) or (keeps_level and is_fine)

    def _value(self, local: SearchLocal, modulus: int, n: int) -> int:
        return local.terms.term(local.expansion.index(n), modulus)
