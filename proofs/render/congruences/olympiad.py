"""A divisibility at one prime, proved as by hand: a base case, and a step by the binomial theorem.

This is rule "limit" begun at a high enough power of p. Each congruence is computed again here, and
where that is not enough the proof by rule "step" is told.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from proofs.congruences.bounds import Bounds
from proofs.congruences.cases import Case, is_exact
from proofs.congruences.conditions import parts, with_symbol
from proofs.congruences.forms import Form, Valuer
from proofs.congruences.limit import Limit
from proofs.congruences.members import Members
from proofs.congruences.values import evaluate
from proofs.identities import Expression
from proofs.induction import polynomial
from proofs.render.congruences import lemmas
from proofs.render.congruences.words import Words, classes, power, unmetered
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, number
from proofs.render.parts import Paragraph
from proofs.ring import Terms, X
from proofs.shapes import valuation

_LEVELS, _DEPTH, _PERIOD = 8, 40, 24  # beyond these, the numbers are not for a pencil


@dataclass(frozen=True)
class Lift:
    """x^at = tau (mod p^depth), so x^(at w) = tau^w modulo p^reached on the box."""

    at: int
    tau: tuple[Fraction, ...]
    depth: int
    reached: Form
    period: int
    residues: tuple[int, ...]  # of w, modulo the period


def find(case: Case, words: Words) -> Lift | None:
    found, p = case.evidence, case.prime
    if not isinstance(found, Bounds) or not found.table or not found.table.step or not case.wanted:
        return None
    (zero, *others), expansion = found.table.zeros, found.expansion
    plain = expansion.is_plain and not is_exact(words.condition.clauses[case.clause])
    if others or not isinstance(zero, Limit) or len(zero.values) > _PERIOD or not plain:
        return None
    members, terms = Members(words.shape, case.box, unmetered()), expansion.terms(unmetered())
    of_index = Valuer(members, p, []).of_line(expansion.slope, expansion.shift)
    first = valuation(zero.at, p, terms.work)[0]
    for level in range(first, min(int(of_index.constant), first + _LEVELS) + 1):
        depth = max(1, int(case.wanted.constant - of_index.constant) + level)
        reached, at = of_index + Form(depth - level), zero.unit * p**level
        if depth <= _DEPTH and reached.at_least(case.wanted):
            period = len(zero.values)
            if (tau := _congruent_multiple(terms, zero, at, p**depth)) is not None:
                residues = {
                    expansion.index(n) // at % period for n in members.residues(at * period)
                }
                return Lift(at, tau, depth, reached, period, tuple(sorted(residues)))
    return None


def _congruent_multiple(
    terms: Terms, zero: Limit, at: int, modulus: int
) -> tuple[Fraction, ...] | None:
    """A multiple of the limit's polynomial to the power at / zero.at, that x^at is congruent to."""
    below = lcm(*(c.denominator for c in zero.tau))
    top = exact = [int(c * below) for c in zero.tau]
    raised = (at // zero.at - 1) % len(zero.values)
    for _ in range(raised):
        exact = terms.times(exact, top, 0)
    actual = terms.power(X, at, modulus)
    below **= raised + 1
    if terms.congruent([below * c for c in actual], exact, modulus) and at // zero.at == raised + 1:
        return tuple(Fraction(c, below) for c in exact)
    common = gcd(*exact) or 1
    direction = [c // common for c in exact]
    pairs = zip(actual, direction, strict=False)
    factor = next((x * pow(y, -1, modulus) for x, y in pairs if y % zero.p), 0)
    factor = (factor + modulus // 2) % modulus - modulus // 2 if modulus > 2 else factor % 2
    for multiple in (Fraction(common, below), Fraction(factor)):
        scaled = [multiple.denominator * c for c in actual]
        if terms.congruent(scaled, [multiple.numerator * c for c in direction], modulus):
            return tuple(multiple * c for c in direction)
    return None


def tell(case: Case, lift: Lift, words: Words, cite: Cite) -> list[Paragraph]:
    assert isinstance(case.evidence, Bounds)
    expansion, p = case.evidence.expansion, number(case.prime)
    index, value = words.index(expansion), words.value(case.clause)
    start = power(case.prime, lift.depth)
    level = valuation(lift.at, case.prime, unmetered())[0]
    general = expression(("+", ("v", case.prime, index), lift.depth - level))
    modulus = power(case.prime, words.form(lift.reached, case.box) or general)
    w = expression(index) if lift.at == 1 and index == "n" else "w"
    opening = (
        "" if w == "n" else f"Write ${expression(index)} = {expression(('*', lift.at, 'w'))}$. "
    )
    which = f", since {classes(w, lift.residues, lift.period, 'is ')}"
    which *= len(lift.residues) < lift.period
    step = (
        rf"If $y \equiv c \pmod{{{p}^e}}$ with $e \ge 1$, write $y = c + {p}^e\,t$ and expand: "
        rf"$y^{{{p}}} \equiv c^{{{p}}} \pmod{{{p}^{{e+1}}}}$. So each factor ${p}$ of an exponent "
        f"gains one in the modulus."
    )
    tree = with_symbol(words.condition.clauses[case.clause].value, expansion.sign)
    bases = _bases(tree, expansion.coefficients) if index == "n" else []
    limits = {b: Fraction(sum(c * b**j for j, c in enumerate(lift.tau))) for b in bases}
    if limits and _is_zero(tree, limits, lift):
        base = (rf"{_raised(b, lift.at)} \equiv {expression(c)}" for b, c in limits.items())
        far = (rf"{_raised(b, 'n')} \equiv {_raised(c, w)}" for b, c in limits.items())
        conclusion = (
            f"{opening}By induction {_modulo(far, modulus)}. So modulo ${modulus}$, "
            rf"${value} \equiv {expression(_substituted(tree, limits, w))}$, which is $0${which}."
        )
        return [("Base case", f"{_modulo(base, start)}."), ("Step", step), ("", conclusion)]
    s, setting = words.ring(expansion, cite)
    tau = polynomial(lift.tau, "x")
    call = r"Call the right side $\tau$. " * any(lift.tau[1:])
    if call:
        repeats = rf"$\tau^{{{lift.period + 1}}}$ is a multiple of $\tau$"
        zero = rf"Now {repeats}, and $\lambda(\tau^{{{w}}}) = 0${which}"
        raised = rf"\tau^{{{w}}}"
    else:
        raised = _raised(lift.tau[0], w) if lift.tau[0] not in (0, 1) else number(lift.tau[0])
        at_0 = expression(("call", s, 0))
        zero = rf"Now $\lambda(1) = {at_0} = 0$" if lift.tau[0] else r"Now $\lambda(0) = 0$"
    base_case = rf"${_raised('x', lift.at)} \equiv {expression(tau)} \pmod{{{start}}}$."
    conclusion = (
        rf"{call}{opening}Then ${_raised('x', index)} \equiv {raised} \pmod{{{modulus}}}$, by "
        f"{lemmas.limit(cite)}. {zero}. So ${modulus}$ divides ${value}$."
    )
    return [*[("", setting)] * bool(setting), ("Base case", base_case), ("Step", conclusion)]


def _is_zero(tree: Expression, limits: dict[int, Fraction], lift: Lift) -> bool:
    """On each class of w this has no greater order than its number of powers, with 1."""
    limit, count = _substituted(tree, limits, "w"), len(limits) + 1
    values = (r + lift.period * (t + 1) for r in lift.residues for t in range(count))
    return not any(evaluate(limit, {"w": w}, unmetered()) for w in values)


def _raised(base: Expression, exponent: Expression) -> str:
    return expression(("^", base, exponent))


def _modulo(congruences: Iterable[str], modulus: str) -> str:
    *others, last = congruences
    return listing([*(f"${text}$" for text in others), rf"${last} \pmod{{{modulus}}}$"])


def _bases(tree: Expression, coefficients: tuple[int, ...]) -> list[int]:
    """The b of a value that is an integer combination of powers b^n and 1; otherwise none."""

    def is_linear(node: Expression) -> bool:
        if not isinstance(node, tuple):
            return isinstance(node, int)
        if node[0] == "*":
            has_one_power = sum(isinstance(x, tuple) for x in node[1:]) <= 1
            return has_one_power and all(map(is_linear, node[1:]))
        if node[0] == "^":
            return isinstance(node[1], int) and node[2] == "n"
        return node[0] in ("+", "-") and all(map(is_linear, node[1:]))

    if not is_linear(tree):
        return []
    bases = [part[1] for part in parts(tree) if isinstance(part, tuple) and part[0] == "^"]
    k = len(coefficients)
    are_roots = all(
        b**k == sum(c * b ** (k - j) for j, c in enumerate(coefficients, 1)) for b in bases
    )
    return list(dict.fromkeys(bases)) if are_roots else []


def _substituted(node: Expression, limits: dict[int, Fraction], w: str) -> Expression:
    if not isinstance(node, tuple):
        return node
    if node[0] == "^":
        return limits[node[1]] if limits[node[1]] in (0, 1) else ("^", limits[node[1]], w)
    return (node[0], *(_substituted(part, limits, w) for part in node[1:]))
