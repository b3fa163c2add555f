"""Find the formulas for a valuation on a family: guess one on each box, and examine the guess."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from math import gcd
from typing import Any

from families.congruences.classification import in_order
from families.congruences.decide import holds, outcome_of, prove_box
from families.congruences.expansions import MEMBER, Line
from families.congruences.limits import fraction_of
from families.congruences.search import Search
from families.congruences.splits import Settled, Slot, Split, peel
from families.congruences.tables import SearchLocal
from families.congruences.views import View, lines_in, view_of
from families.prover.boxes import cover
from proofs import Rejected, printing
from proofs.congruences.conditions import MAX_CLAUSES, Valuation
from proofs.congruences.expansions import Expansion
from proofs.congruences.forms import Valuer
from proofs.congruences.members import Members
from proofs.fileformat import Json
from proofs.identities import Expression
from proofs.shapes import Box, prime_power, valuation, within
from proofs.work import Undecided

_BITS = 96  # the p-adic precision of a guess
_ZERO_BITS = 2048  # a single value that is 0 this far is guessed to be 0
_SMALL = 200  # the valuation at a single smaller member is given as a number
_ORDERS = 12  # the greatest slope that is guessed


def find_formulas(search: Search) -> tuple[tuple[Valuation, ...], Json]:
    """The clauses that give the valuation, and the claim without its statement."""
    finder = _Finder(search)
    root, leaves = finder.tree()
    pieces: list[tuple[Expression, Box]] = []
    # A formula that grows may take in boxes on which the valuation is constant.
    for formula in sorted(leaves, key=lambda formula: not isinstance(formula, tuple | str)):
        about, taken = finder.about(formula), [box for _, box in pieces]
        left = [leaf for leaf in leaves[formula] if not any(within(leaf, box) for box in taken)]
        chosen = cover(left, partial(holds, about), search.shape.starts)
        pieces += [(formula, box) for box in in_order(set(chosen.values()))]
    pieces.sort(key=lambda piece: (sum(step > 0 for _, step in piece[1]) > 0, piece[1]))
    formulas = list(dict.fromkeys(formula for formula, _ in pieces))
    if len(formulas) > MAX_CLAUSES:
        raise Undecided(f"the valuation needs more than {MAX_CLAUSES} formulas")
    for nodes in leaves.values():
        for leaf, node in nodes.items():
            node["box"] = next(i for i, (_, box) in enumerate(pieces) if within(leaf, box))
    listed = []
    for formula, box in pieces:
        proof, c = prove_box(finder.about(formula), box), formulas.index(formula)
        assert isinstance(proof, dict)
        listed.append(
            {"clause": c, "box": box, "parts": [[c, *part[1:]] for part in proof["parts"]]}
        )
    claim = search.claim("valuations", {"boxes": listed, "tree": root})
    return tuple(map(finder.clause, formulas)), claim


def _power_in(n: int, p: int) -> int:
    return gcd(n, p ** n.bit_length())


class _Finder:
    def __init__(self, search: Search) -> None:
        (asked,) = search.statement.clauses
        assert isinstance(asked, Valuation)
        self.search, self.p, self.value = search, asked.prime, asked.value
        whole = Valuer(search.members(search.shape.box), self.p, [])
        self.lines = list(dict.fromkeys(lines_in(self.value, whole)))
        self.about = cache(lambda formula: search.with_clause(self.clause(formula)))

    def clause(self, formula: Expression) -> Valuation:
        return Valuation(self.p, self.value, formula)

    def tree(self) -> tuple[Any, dict[Expression, dict[Box, Json]]]:
        root: list[Any] = [None]
        leaves: dict[Expression, dict[Box, Json]] = {}
        waiting = [(self.search.shape.box, Slot(root))]
        while waiting:
            box, slot = waiting.pop()
            found = self._examine(self.search.members(box))
            if not isinstance(found, Split):
                slot.fill(leaves.setdefault(found, {}).setdefault(box, {}))
            elif found.doubt:
                raise Undecided(found.doubt)
            else:
                waiting += slot.split(box, found, self.search.work)
        return root[0], leaves

    def _examine(self, members: Members) -> Expression | Split:
        """The formula on a box, or a split."""
        view = view_of(self.search, members, 0, self.p)
        if isinstance(view, View) and (members.moving or not self._is_small(members)):
            view = view.without_geometric_factor(members)
        if not isinstance(view, View):
            assert isinstance(view, Split)  # the members are in the class of the expression
            return view
        for guess in self._guesses(members, view):
            if isinstance(guess, Split):
                return guess
            found = outcome_of(self.about(guess), members.box, (0, self.p))
            if not isinstance(found, Settled):
                return self._examine(members) if self._new_line(members, view.local()) else found
            if found.holds:
                return guess
        return peel(members)

    def _is_small(self, members: Members) -> bool:
        return not members.at_least(_SMALL)

    def _guesses(self, members: Members, view: View) -> Iterator[Expression | Split]:
        local, infinite = view.local(), ("v", self.p, 0)
        if any(local.expansion.initial):
            for line in self.lines if members.moving else ():
                if guess := self._about_a_zero(members, view, line):
                    yield guess
            most = local.limits.digits(_ZERO_BITS)
            if (at_corner := local.at_corner(members, most)) < most:
                yield self._formula(local.expansion, [], at_corner)
        yield infinite

    def _formula(
        self, expansion: Expansion, terms: list[tuple[int, Expression]], constant: int
    ) -> Expression:
        """The valuation of the value, if these terms and this constant give that of s."""
        work = self.search.work
        constant -= valuation(expansion.scale, self.p, work)[0]
        slope = Fraction(valuation(expansion.base, self.p, work)[0], expansion.step)
        shift = constant - slope * expansion.start
        if slope.denominator == 1:
            return printing.linear([(slope.numerator, "n"), *terms, (int(shift), None)])
        top = printing.linear([(slope.numerator, "n"), (int(shift * slope.denominator), None)])
        return printing.linear([(1, ("/", top, slope.denominator)), *terms])

    def _about_a_zero(self, members: Members, view: View, line: Line) -> Expression | Split | None:
        """order * v_p(line) + constant, if the line's valuation grows and the limit there is 0."""
        search, p = self.search, self.p
        try:
            form = Valuer(members, p, []).of_line(*line)
        except Rejected:  # the line is 0 at one of the first members
            return peel(members)
        if not form.slopes:
            return None
        local = view.local(line)
        limits = local.limits
        m = local.expansion.index(members.first(limits.period))
        if not view.vanishes(line, m, limits.period):
            return None
        orders = (d for d in range(1, _ORDERS) if not limits.seems_of_order(m, d + 1, _BITS))
        order, level = next(orders, 1), limits.digits(_BITS)
        far = local.terms.term(limits.index(m, level), p ** (level * (order + 1)))
        constant = valuation(far or 1, p, search.work)[0] - order * level
        if line == MEMBER and all(isinstance(unknown, int) for unknown in form.slopes):
            own = prime_power(search.shape, p, search.work)[0]
            constant += order * (int(form.constant) - own.exponent(members.corner) + own.constant)
            slopes = zip((order * s for s in own.slopes), search.shape.variables, strict=True)
            return self._formula(local.expansion, list(slopes), constant)
        operand = printing.linear([(line[0], "n"), (line[1], None)])
        return self._formula(local.expansion, [(order, ("v", p, operand))], constant)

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
        steep, unit = valuation(abs(slope) or modulus, p, self.search.work)
        for _ in range(2 * precision):
            if not (error := value(n)) % modulus:
                break
            if error * p**precision % p**steep:
                return False
            change = error * p**precision // p**steep * pow(unit, -1, modulus) * (-1) ** (slope < 0)
            n += stride * (-change % modulus)
            slope = value(n + stride * p**precision) - value(n)
            steep, unit = valuation(abs(slope) or modulus, p, self.search.work)
        else:
            return False
        root = fraction_of(n, p ** (precision // 2))
        if root is None and self._is_dense(members, stride):
            raise Undecided(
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
