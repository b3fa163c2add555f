"""A divisibility at one prime, proved as by hand: a base case, and a step by the binomial theorem.

This is a limit, begun at a high enough power of p. Each congruence is computed again here, and
where that is not enough the proof by a step is told.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, inf, lcm

from proofs.language.arithmetic import simplest
from proofs.language.evaluation import Evaluator
from proofs.language.terms import Apply, Term, add, apply, multiply, polynomial, transform, walk
from proofs.primes import valuation
from proofs.render.mathematics import expression, listing, number
from proofs.render.parts import Cite, Paragraph
from proofs.render.solutions import evaluator, unmetered
from proofs.render.valuations import p_adic
from proofs.render.valuations.structure import Case
from proofs.render.valuations.words import Words, call, classes, power
from proofs.ring import Terms, X
from proofs.rules.powers import Members
from proofs.rules.valuations.expansions import with_symbol
from proofs.rules.valuations.forms import Form, Valuer
from proofs.rules.valuations.limit import Limit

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
    found, p = case.bounds, case.prime
    if not found.table or not found.table.step or case.asked.constant == inf:
        return None
    (zero, *others), expansion = found.table.zeros, found.expansion
    plain = expansion.is_plain and not case.is_exact
    if others or not isinstance(zero, Limit) or len(zero.values) > _PERIOD or not plain:
        return None
    members = Members(words.family, case.box, unmetered())
    terms = Terms(expansion.coefficients, expansion.initial, members.work)
    of_index = Valuer(members, evaluator(), p=p).of_line(expansion.slope, expansion.shift)
    first = valuation(zero.at, p, terms.work)[0]
    for level in range(first, min(int(of_index.constant), first + _LEVELS) + 1):
        depth = max(1, int(case.asked.constant - of_index.constant) + level)
        reached, at = of_index + Form(depth - level), zero.unit * p**level
        if depth <= _DEPTH and reached.at_least(case.asked):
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
    expansion, p = case.bounds.expansion, number(case.prime)
    index, value = words.index(expansion), words.of(case.value)
    start = power(case.prime, lift.depth)
    level = valuation(lift.at, case.prime, unmetered())[0]
    general = expression(add(apply("valuation", case.prime, index), lift.depth - level))
    modulus = power(case.prime, words.form(lift.reached, case.box) or general)
    w = expression(index) if lift.at == 1 and index == "n" else "w"
    opening = (
        "" if w == "n" else f"Write ${expression(index)} = {expression(multiply(lift.at, 'w'))}$. "
    )
    which = f", since {classes(w, lift.residues, lift.period, 'is ')}"
    which *= len(lift.residues) < lift.period
    step = (
        rf"If $y \equiv c \pmod{{{p}^e}}$ with $e \ge 1$, write $y = c + {p}^e\,t$ and expand: "
        rf"$y^{{{p}}} \equiv c^{{{p}}} \pmod{{{p}^{{e+1}}}}$. So each factor ${p}$ of an exponent "
        f"gains one in the modulus."
    )
    tree = with_symbol(case.value, expansion.sign)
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
    naming = r"Call the right side $\tau$. " * any(lift.tau[1:])
    if naming:
        repeats = rf"$\tau^{{{lift.period + 1}}}$ is a multiple of $\tau$"
        zero = rf"Now {repeats}, and $\lambda(\tau^{{{w}}}) = 0${which}"
        raised = rf"\tau^{{{w}}}"
    else:
        raised = _raised(lift.tau[0], w) if lift.tau[0] not in (0, 1) else number(lift.tau[0])
        at_0 = expression(call(s, 0))
        zero = rf"Now $\lambda(1) = {at_0} = 0$" if lift.tau[0] else r"Now $\lambda(0) = 0$"
    base_case = rf"${_raised('x', lift.at)} \equiv {expression(tau)} \pmod{{{start}}}$."
    conclusion = (
        rf"{naming}{opening}Then ${_raised('x', index)} \equiv {raised} \pmod{{{modulus}}}$, by "
        f"{p_adic.limit(cite)}. {zero}. So ${modulus}$ divides ${value}$."
    )
    return [*[("", setting)] * bool(setting), ("Base case", base_case), ("Step", conclusion)]


def _is_zero(tree: Term, limits: dict[int, Fraction], lift: Lift) -> bool:
    """On each class of w this has no greater order than its number of powers, with 1."""
    limit, count = _substituted(tree, limits, "w"), len(limits) + 1
    values = (r + lift.period * (t + 1) for r in lift.residues for t in range(count))
    return not any(Evaluator(unmetered()).value(limit, {"w": w}) for w in values)


def _raised(base: Term, exponent: Term) -> str:
    return expression(apply("^", base, exponent))


def _modulo(congruences: Iterable[str], modulus: str) -> str:
    *others, last = congruences
    return listing([*(f"${text}$" for text in others), rf"${last} \pmod{{{modulus}}}$"])


def _bases(tree: Term, coefficients: tuple[int, ...]) -> list[int]:
    """The b of a value that is an integer combination of powers b^n and 1; otherwise none."""

    def is_linear(node: Term) -> bool:
        match node:
            case Apply("*", parts):
                has_one_power = sum(not isinstance(part, int) for part in parts) <= 1
                return has_one_power and all(map(is_linear, parts))
            case Apply("+" | "-", parts):
                return all(map(is_linear, parts))
        return isinstance(node, int) or _base(node) is not None

    if not is_linear(tree):
        return []
    bases = [b for b in map(_base, walk(tree)) if b is not None]
    k = len(coefficients)
    are_roots = all(
        b**k == sum(c * b ** (k - j) for j, c in enumerate(coefficients, 1)) for b in bases
    )
    return list(dict.fromkeys(bases)) if are_roots else []


def _base(node: object) -> int | None:
    """The b of a power b^n."""
    match node:
        case Apply("^", (int(b), "n")):
            return b
    return None


def _substituted(tree: Term, limits: dict[int, Fraction], w: str) -> Term:
    def change(node: Term) -> Term | None:
        if (b := _base(node)) is None:
            return None
        return simplest(limits[b]) if limits[b] in (0, 1) else apply("^", simplest(limits[b]), w)

    return transform(tree, change)
