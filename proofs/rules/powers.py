"""The members of a product of powers, seen modulo any number without being written out."""

from collections.abc import Iterator
from math import gcd, prod

from proofs.fileformat import Json, Rejected, field, integer, require
from proofs.kernel.goals import Context, Goal, Inference
from proofs.kronecker import paid_kronecker
from proofs.language.formulas import Atom, literal
from proofs.language.ranges import Box, as_range
from proofs.language.terms import Named, substitute, unnamed
from proofs.primes import shows_composite
from proofs.rules.members import in_n, member_of, shape_in
from proofs.shapes import Shape, Values, corner
from proofs.work import Work


class Members:
    """A step of a variable in the exponents multiplies n by a constant. One of the linear factor's
    variable adds a constant to that factor."""

    def __init__(self, shape: Shape, box: Box, work: Work) -> None:
        self.shape, self.box, self.work, self.corner = shape, box, work, corner(box)
        self.moving = [v for v, (_, step) in enumerate(box) if step]
        line = shape.line
        self.raising = [v for v in self.moving if not line or v != line.variable]
        self.factors = shape.factors
        work.multiply(8 * len(self.factors) * (1 + len(box)), _longest(shape, box))
        self.exponents = [factor.exponent(self.corner) for factor in self.factors]
        self.linear = shape.linear_factor(self.corner)
        self.linear_step = line.slope * box[line.variable][1] if line else 0

    def rises(self, v: int) -> list[int]:
        """What a step of a variable adds to each exponent."""
        return [factor.slopes[v] * self.box[v][1] for factor in self.factors]

    def after(self, v: int) -> Values:
        """The corner, one step on in a variable."""
        return tuple(x + self.box[v][1] * (u == v) for u, x in enumerate(self.corner))

    def values(self) -> dict[str, int]:
        """n and the variables, at the corner."""
        named = dict(zip(self.shape.variables, self.corner, strict=True))
        return named | {"n": self.shape.member(self.corner, self.work)}

    def at_least(self, bound: int) -> bool:
        """Whether every member is."""
        pairs = zip(self.factors, self.exponents, strict=True)
        doublings = sum(e * (factor.base.bit_length() - 1) for factor, e in pairs)
        return doublings >= bound.bit_length() or self.shape.member(self.corner, self.work) >= bound

    def _powers(self, exponents: list[int], modulus: int) -> int:
        lengths = sum(2 * e.bit_length() + 4 for e in exponents)
        self.work.multiply(lengths, modulus.bit_length())
        result = 1
        for factor, e in zip(self.factors, exponents, strict=True):
            result = result * pow(factor.base, e, modulus) % modulus
        return result

    def factor(self, v: int, modulus: int) -> int:
        """What a step of a variable in the exponents multiplies n by."""
        return self._powers(self.rises(v), modulus)

    def first(self, modulus: int) -> int:
        return self._powers(self.exponents, modulus) * self.linear % modulus

    def _added(self, modulus: int) -> int:
        """What a step of the linear factor adds to the least member."""
        return self._powers(self.exponents, modulus) * self.linear_step % modulus

    def rise(self, v: int, modulus: int) -> int:
        """What the first step of a variable adds to n."""
        if v in self.raising:
            return self.first(modulus) * (self.factor(v, modulus) - 1) % modulus
        return self._added(modulus)

    def spread(self, modulus: int) -> int:
        """The greatest divisor of the modulus modulo which all members agree."""
        return gcd(modulus, *(self.rise(v, modulus) for v in self.moving))

    def in_class(self, residue: int, modulus: int) -> bool:
        return self.spread(modulus) == modulus and self.first(modulus) == residue % modulus

    def residues(self, modulus: int) -> Iterator[int]:
        """Each residue that the members have, once."""
        factors = [self.factor(v, modulus) for v in self.raising]
        # A state is n and what a step of the linear factor adds to it.
        states = [(self.first(modulus), self._added(modulus))]
        seen, given = set(states), set()
        for n, added in states:
            self.work.multiply(12 * (1 + len(factors)), modulus.bit_length())
            self.work.spend(8 + modulus.bit_length() // 64)  # each state is kept
            if n not in given:
                given.add(n)
                yield n
            later = [(n * factor % modulus, added * factor % modulus) for factor in factors]
            for state in (*later, ((n + added) % modulus, added)):
                if state not in seen:
                    seen.add(state)
                    states.append(state)

    def sign(self, d: int) -> int | None:
        """kronecker(d, n), if it is seen to be the same at all members. It is multiplicative."""
        signs = [paid_kronecker(d, factor.base, self.work) for factor in self.factors]

        def of_powers(exponents: list[int]) -> int:
            pairs = zip(signs, exponents, strict=True)
            return prod(sign if e % 2 else sign * sign for sign, e in pairs if e)

        if of_powers(self.exponents) == 0:
            return 0
        the_line_keeps_it = self.linear_step % symbol_period(d, self.linear) == 0
        the_powers_keep_it = all(of_powers(self.rises(v)) == 1 for v in self.raising)
        at_corner = of_powers(self.exponents) * paid_kronecker(d, self.linear, self.work)
        is_constant = the_line_keeps_it and (at_corner == 0 or the_powers_keep_it)
        return at_corner if is_constant else None


def _longest(shape: Shape, box: Box) -> int:
    """The bits of the longest number in a family or a box."""
    numbers = [shape.multiplier, *(x for pair in box for x in pair)]
    for power in shape.powers:
        numbers += power.base, power.constant, *power.slopes
    if shape.line:
        numbers += shape.line.slope, shape.line.constant
    return max(map(int.bit_length, numbers))


def symbol_period(d: int, n: int) -> int:
    """A modulus on whose class of n the symbol kronecker(d, .) is constant."""
    if d % 4 in (0, 1):
        return abs(d)
    return 4 * abs(d) * (n & -n if d % 4 == 3 else 1)


def members_in(goal: Goal, member: Named, context: Context) -> Members:
    shape = shape_in(goal, member, context)
    return Members(shape, shape.box, context.work)


def residues(goal: Goal, witness: Json, context: Context) -> Inference:
    """Every member is in a residue class, or none is."""
    member, found = member_of(goal.conclusion), literal(goal.conclusion)
    if not found or found[0].relation != "|":
        raise Rejected("the conclusion is no congruence")
    atom, is_true = found
    asked = as_range(atom.with_children([in_n(term, member) for term in atom.arguments]))
    if not asked or asked[0] != "n":
        raise Rejected("the conclusion does not give the residue of the member")
    members, residue, modulus = (
        members_in(goal, member, context),
        asked[1].residue,
        asked[1].modulus,
    )
    if is_true:
        require(members.in_class(residue, modulus), "a member is not in the residue class")
    else:
        require(residue not in members.residues(modulus), "a member is in the residue class")
    return Inference()


def composite_members(goal: Goal, witness: Json, context: Context) -> Inference:
    """The "witness" is a proper factor of every member. Or the least member divides the others,
    and fails the strong test to that base. The fact is whether it is a factor."""
    match goal.conclusion:
        case Atom("composite", (Named() as member,)):
            members, number = (
                members_in(goal, member, context),
                integer(field(witness, "witness"), 2),
            )
        case _:
            raise Rejected("the conclusion does not say that the member is composite")
    is_a_proper_factor = members.in_class(0, number) and members.at_least(number + 1)
    if not is_a_proper_factor:
        require(not members.linear_step, "a witness does not divide the members")
        least = members.shape.member(members.corner, context.work)
        is_composite = shows_composite(number, least, context.work)
        require(is_composite, "a witness does not show the members composite")
    return Inference(facts=is_a_proper_factor)


def least_member(goal: Goal, witness: Json, context: Context) -> Inference:
    """Every member is at least the one "at" some values, as the least member is."""
    match goal.conclusion:
        case Atom(">=", (Named() as member, bound)):
            shape = shape_in(goal, member, context)
        case _:
            raise Rejected("the conclusion does not bound the member from below")
    values = tuple(integer(field(field(witness, "at"), x)) for x in shape.variables)
    require(bound == substitute(unnamed(member), shape.point(values)), "the bound is another")
    require(shape.linear_factor(values) >= 1, "the linear factor is not positive")
    require(shape.compare(shape.starts, values, context.work) >= 0, "a member is smaller")
    return Inference()
