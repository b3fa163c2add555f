"""Whether a divisibility is b*N^j | c*W(N^i), for a Lucas sequence W and a linear term N.

The modulus is read off its factors. P, Q and c are fitted to four values, and rule "identity"
then proves the fit.

>>> from proofs.language.formulas import divides
>>> from proofs.language.terms import power, subtract
>>> from proofs.work import Work
>>> found = recognised(divides("n", subtract(power(6, "n"), 1)), Search(Work()))
>>> found.lucas.factor, found.lucas.sequence.coefficients
(5, (7, -6))
"""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from cfinite.tactics.goals import exponentials
from cfinite.tactics.reductions import instance
from cfinite.tactics.search import Search
from proofs.building import BOUNDS, IDENTITY
from proofs.fileformat import Json, Number, Rejected
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.language.arithmetic import simplest
from proofs.language.formulas import Atom, Formula, difference, divides, equal
from proofs.language.lines import as_line
from proofs.language.ranges import Range
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Apply,
    Call,
    Term,
    add,
    combination,
    factors,
    sequences,
    substitute,
    transform,
    variables,
    walk,
)
from proofs.names import fresh_names
from proofs.rules.descent.conditions import MOST_POWER, LucasCondition, raised, sides, times


@dataclass(frozen=True)
class Recognised:
    """A condition, the witnesses that describe it, and the proofs of its two equations."""

    lucas: LucasCondition
    witness: Json
    equations: tuple[Proof, Proof]


def condition_in(formula: Formula) -> Formula | None:
    """A formula of which `is_self_divisibility` is true; or what X mod M = r implies, if so."""
    match formula:
        case Atom("=", (Apply("mod", (value, modulus)), int(r))):
            formula = divides(modulus, difference(value, r))
        case Atom("=", (Apply("mod", (value, modulus)), Apply("-", (top, c)))) if top == modulus:
            formula = divides(modulus, add(value, c))
    return formula if is_self_divisibility(formula) else None


def is_self_divisibility(formula: Formula) -> bool:
    """Whether it is M | X in one variable, which M has and X has in an index or an exponent."""
    pair = sides(formula)
    if not pair or len(formula.variables) != 1:
        return False
    return bool(variables(pair[0])) and not _grows(pair[0]) and _grows(pair[1])


def _grows(term: Term) -> bool:
    indices = (part.index for part in walk(term) if isinstance(part, Call))
    return bool(exponentials(term)) or any(map(variables, indices))


def recognised(formula: Formula, search: Search) -> Recognised | None:
    """The formula as b*N^j | c*W(N^i), with the proofs that it is that; or None."""
    if not is_self_divisibility(formula):
        return None

    def attempt() -> Recognised | None:
        with suppress(Rejected):
            return _recognised(formula, search)
        return None

    return search.once(recognised, formula, attempt)


def _recognised(formula: Formula, search: Search) -> Recognised | None:
    (x,), (modulus, value) = formula.variables, sides(formula) or (0, 0)
    if not (read := _power_of_a_line(modulus, search)):
        return None
    scale, slope, shift, j = read
    subject = combination([(slope, x), (shift, None)])
    degree, inner = _in_a_power(value, subject)
    points = [Fraction(n - shift, slope) if degree == 1 else n for n in range(1, 5)]
    values = [search.evaluator.rational(substitute(inner, {x: simplest(k)}), {}) for k in points]
    taken = search.once(recognised, "names", set[str])  # one proof may have several conditions
    if not (fit := _fitted(values, {x, *taken, *(s.name for s in sequences(formula))})):
        return None
    factor, w = fit
    w = next((s for s in sequences(formula) if _is_the_same(s, w)), w)
    witness: Json = {"condition": formula, "variable": x, "slope": slope, "shift": shift}
    witness |= {"scale": scale, "power": j, "factor": factor, "sequence": w, "degree": degree}
    lucas, proof = LucasCondition.read(witness), IDENTITY
    if degree > 1:
        general = Goal({x: Range(low=1)}, (), equal(inner, times(factor, Call(w, x))))
        proof = instance(general, {x: raised(subject, degree)}, IDENTITY, BOUNDS)
    taken.add(w.name)
    is_right = all(map(search.accepts, lucas.equations(), (IDENTITY, proof)))
    return Recognised(lucas, witness, (IDENTITY, proof)) if is_right else None


def _is_the_same(typed: Recurrence, w: Recurrence) -> bool:
    return (typed.coefficients, typed.initial, typed.offset) == (w.coefficients, w.initial, 0)


def _power_of_a_line(modulus: Term, search: Search) -> tuple[Number, int, int, int] | None:
    """(b, slope, shift, j) if the modulus is b*(slope*x + shift)^j, with coprime integers."""
    scale, lines, total = Fraction(1), set(), 0
    for factor in factors(modulus):
        match factor:
            case Apply("^", (base, int(j))) if 0 < j <= MOST_POWER:
                pass
            case _:
                base, j = factor, 1
        line = as_line(base, search.evaluator)
        if line is None or not all(isinstance(key, str) for key, _ in line.terms):
            return None
        content = Fraction(line.constant)
        for _, slope in line.terms:
            below = lcm(slope.denominator, line.constant.denominator)
            content = Fraction(gcd(int(slope * below), int(line.constant * below)), below)
            content *= 1 if slope > 0 else -1
            lines.add((int(slope / content), int(line.constant / content)))
            total += j
        scale *= content**j
    return (simplest(scale), *lines.pop(), total) if len(lines) == 1 and scale else None


def _in_a_power(value: Term, subject: Term) -> tuple[int, Term]:
    """If the value depends only on N^i: i, and the value with the variable in the place of N^i."""
    (x,) = variables(subject)
    for part in walk(value):
        match part:
            case Apply("^", (base, int(i))) if base == subject and 1 < i <= MOST_POWER:
                if not variables(transform(value, {part: 0}.get)):
                    return i, transform(value, {part: x}.get)
    return 1, value


def _fitted(values: list[Number], taken: set[str]) -> tuple[Number, Recurrence] | None:
    """c and W, if c*W may have these values at 1, 2, 3 and 4."""
    y1, y2, y3, y4 = map(Fraction, values)
    if determinant := y2 * y2 - y1 * y3:
        p, q = (y2 * y3 - y1 * y4) / determinant, (y3 * y3 - y2 * y4) / determinant
    else:
        p, q = y2 / (y1 or 1), Fraction(0)
    if p.denominator > 1 or q.denominator > 1 or not (p or q):
        return None
    if y2 == p * y1:
        letter, initial, factor = "U", (0, 1), y1
    else:
        letter, initial, factor = "V", (2, int(p)), y1 / p if p else -y2 / (2 * q)
    name = next(fresh_names(taken, f"{letter}W"))
    return simplest(factor), Recurrence((int(p), -int(q)), initial, 0, name)
