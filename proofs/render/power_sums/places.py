"""The part of a proof that deals with one prime, in words."""

from copy import copy
from math import gcd, prod

from proofs.language.ranges import Box
from proofs.language.terms import add, multiply, power
from proofs.powersums import PowerSums, cyclotomic_sum, from_sums
from proofs.render.mathematics import (
    affine,
    expression,
    listing,
    number,
    numbers,
    polynomial,
    powers,
)
from proofs.render.parts import Cite, Part, Table
from proofs.render.power_sums import lemmas
from proofs.render.solutions import unmetered
from proofs.rules.power_sums.depth import FixedPoint, NormBound, Orbit, Place
from proofs.shapes import Power

ROWS = 240  # a table stops here
_LISTED = 6  # more residues than this go into a table
_SHORT = 160  # bits in a value that is worth printing


def reopened(place: Place) -> Place:
    """The place, with no charge to the checker's limit."""
    free = copy(place)
    free.sums = PowerSums(place.sums.test, unmetered())
    free.work = free.sums.work
    return free


def _signed(value: int, modulus: int) -> int:
    return value - modulus if 2 * value > modulus else value


def _growth(test: tuple[int, ...]) -> int:
    """Roots are below 2 to this power, by Cauchy's bound."""
    return max(c.bit_length() for c in test) + 1


def exact_term(test: tuple[int, ...], n: int) -> int | None:
    """a(n), if it is short enough to print."""
    bits = n * _growth(test) + len(test) + 1
    if bits > 8 * _SHORT:
        return None
    value = _signed(PowerSums(test, unmetered()).term(n, 2**bits), 2**bits)
    return value if value.bit_length() <= _SHORT // 2 else None


def congruence(test: tuple[int, ...], n: int, value: int, modulus: int) -> str:
    """a(n) = value modulo the modulus, with a(n) itself where that is short."""
    exact, start = exact_term(test, n), f"a({number(n)})"
    if exact == value:
        return f"${start} = {number(value)}$"
    start += "" if exact is None else f" = {number(exact)}"
    return rf"${start} \equiv {number(value)} \pmod{{{number(modulus)}}}$"


def positive(place: Place, m: int) -> int:
    """Residues modulo N are shown from 1 to N, since they serve as indices of a."""
    return m % place.period or place.period


def witness(place: Place, m: int, e: int) -> str:
    """a(m p^(e-1)) modulo p^e, which decides whether p^e m passes at p. It is computed here."""
    p, c1, m = place.p, place.sums.test[0], positive(place, m)
    if m == e == 1:
        return f"$a(1) = {number(c1)}$"
    excess = place.excess(m, e)
    index, modulus = number(m * p ** (e - 1)), number(p**e)
    if e > 1 and len(index) > 6:
        index, modulus = expression(multiply(m, power(p, e - 1))), expression(power(p, e))
    if excess and (p**e).bit_length() > _SHORT // 2:
        return rf"$a({index}) \not\equiv {number(c1)} \pmod{{{modulus}}}$"
    value = (excess + c1) % p**e if excess else c1
    return rf"$a({index}) \equiv {number(value)} \pmod{{{modulus}}}$"


def _exact_powers(test: tuple[int, ...], m: int) -> str:
    """F_m, if that is short."""
    bits = len(test) * (m * _growth(test) + 2)
    if bits > 8 * _SHORT or len(test) > 8:
        return ""
    c = [_signed(x, 2**bits) for x in PowerSums(test, unmetered()).of_powers(m, 2**bits)]
    return polynomial(c) if sum(map(int.bit_length, c)) <= _SHORT else ""


def _cyclotomic(orders: tuple[int, ...], k: int) -> str:
    factors = [("x", k - sum(cyclotomic_sum(d, 0) for d in orders))]
    for d in sorted(set(orders)):
        sums = [cyclotomic_sum(d, j + 1) for j in range(cyclotomic_sum(d, 0))]
        text = polynomial([_signed(c, 4**k) for c in from_sums(sums, 4**k)])
        factors.append((text if len(sums) == k else f"({text})", orders.count(d)))
    return "".join(text if e == 1 else f"{text}^{{{e}}}" for text, e in factors if e)


def _fixed_point(place: Place, reason: FixedPoint) -> str:
    test, p, m = place.sums.test, number(place.p), reason.at
    exact, fixed = _exact_powers(test, m), _cyclotomic(reason.orders, len(test))
    left = f"F_{{{number(m)}}}" + (f" = {exact}" if exact not in ("", fixed) else "")
    return (
        rf"${left} \equiv {fixed} \pmod{{{p}}}$. The roots on the right sum to "
        rf"${number(test[0])}$, and raising them to the power ${p}$ only permutes them"
    )


def _norm_bound(place: Place, reason: NormBound, cite: Cite) -> str:
    test, p, k = place.sums.test, place.p, place.sums.order
    residues = {positive(place, reason.at * (1 + reason.order * j)) for j in range(k + 1)}
    indices = (multiply(r, power(p, reason.precision - 1)) for r in sorted(residues))
    terms = r" \equiv ".join(f"a({expression(index)})" for index in indices)
    modulus = expression(power(p, reason.precision))
    bound = expression(power(add(k, abs(test[0])), reason.degree))
    where = f"residue{'s' * (len(residues) > 1)} {numbers(sorted(residues))}"
    return (
        f"Apply {lemmas.depth(cite)} to $L({number(reason.at)})$, with $M = {reason.order}$, "
        f"$D = {reason.degree}$ and $R = {reason.precision}$. Its inequality reads "
        f"${modulus} > {bound}$. It needs $L$ only at the {where} modulo $N$, where "
        rf"{lemmas.limit(cite)} gives it: ${terms} \equiv {number(test[0])} \pmod{{{modulus}}}$. So"
    )


def limits(place: Place, reasons: list[FixedPoint | NormBound], cite: Cite) -> str:
    """Why L = c1 at each of these points."""
    sentences = []
    for reason in reasons:
        if isinstance(reason, FixedPoint):
            why = f"We have {_fixed_point(place, reason)}. So {lemmas.lifting(cite)} gives"
        else:
            why = _norm_bound(place, reason, cite)
        sentences.append(f"{why} $L({number(reason.at)}) = {number(place.sums.test[0])}$.")
    return " ".join(sentences)


def reasons_on(place: Place, box: Box) -> list[FixedPoint | NormBound]:
    """The reasons for infinite depth that members in the box meet."""
    divisors = place.divisors(place.start(box)[0], place.moves(box))
    return [place.vanishing[d] for d in divisors if place.vanishes(d)]


def period(place: Place) -> str:
    return (
        f"Modulo ${number(place.p)}$, every root of $f$ satisfies "
        f"$x^{{{number(place.period + 1)}}} = x$, so take $N = {number(place.period)}$."
    )


def splitting(place: Place, variables: tuple[str, ...]) -> str:
    """n = p^e m."""
    part, cofactor = powers([place.own], variables), powers(place.rest, variables)
    if cofactor == "1":
        return f"Here $n = {part}$, so put $m = 1$."
    return rf"Write $n = {part}\cdot m$, where $m = {cofactor}$."


def orbit(
    place: Place, tried: dict[int, int], box: Box, variables: tuple[str, ...], cite: Cite
) -> list[Part]:
    """Why p^e divides a(n) - c1 for all n in a family, whose box this is."""
    c1, p, part = number(place.sums.test[0]), number(place.p), powers([place.own], variables)
    heading, goal = f"The prime {p}", rf"$a(n) \equiv {c1} \pmod{{{part}}}$"
    if part == "1":
        return []
    reasons = reasons_on(place, box)
    first = reasons[0] if reasons and not tried else None
    if isinstance(first, FixedPoint) and _equals(place.rest, first.at):
        text = (
            f"The base case is {_fixed_point(place, first)}. So {lemmas.lifting(cite)}, with "
            f"$m = {number(first.at)}$, makes each step from $n$ to ${p}n$, and {goal}."
        )
        return [(heading, text)]
    sentences = [splitting(place, variables), period(place)]
    if reasons:
        lemma = lemmas.limit(cite)
        if place.period > 1 and place.rest:
            values = numbers(sorted(gcd(r.at, place.period) for r in reasons), "or")
            opening = "Suppose first that" if tried else "Then"
            sentences.append(rf"{opening} $\gcd(m, N)$ is {values}.")
        sentences += [limits(place, reasons, cite), f"By {lemma}, $L(m) = {c1}$ and {goal}."]
    if not tried:
        return [(heading, " ".join(sentences))]
    lemma = (lemmas.limit if reasons or max(tried.values()) > 1 else lemmas.period)(cite)
    ending = f"By {lemma}, {goal}" + (" in these cases too." if reasons else ".")
    walk = "Otherwise $m$ is, modulo $N$," if reasons else _walk(place, box)
    exponent = expression(affine(place.own.constant, place.own.slopes, variables))
    if len(tried) <= _LISTED:
        sentences += [*_few(place, tried, walk, exponent), ending]
        return [(heading, " ".join(sentences))]
    sentences.append(f"{walk} one of the ${len(tried)}$ residues in the table.")
    if len(tried) > ROWS:
        ending = f"The checker computed the other ${len(tried) - ROWS}$ rows too. {ending}"
    return [(heading, " ".join(sentences)), _many(place, tried, exponent), ("", ending)]


def residues(fact: Orbit, is_denied: bool, cite: Cite) -> str:
    """An orbit in a few sentences, with no table and none of the family's variables."""
    place = reopened(fact.place)
    p, reasons = number(place.p), [] if is_denied else reasons_on(place, fact.box)
    sentences = [
        period(place),
        f"Write $n = {p}^v m$, where ${p}$ does not divide $m$. By {lemmas.limit(cite)}, "
        rf"$a(n) \equiv L(m) \pmod{{{p}^{{v+1}}}}$.",
        *[limits(place, reasons, cite)] * bool(reasons),
    ]
    if fact.residues:
        count, sign = len(fact.residues), r"\not\equiv" if is_denied else r"\equiv"
        sentences.append(
            f"Modulo $N$, $m$ takes ${count}${' other' * bool(reasons)} value{'s' * (count > 1)}, "
            rf"and a computation for each shows that $L(m) {sign} {number(place.sums.test[0])} "
            rf"\pmod{{{p}^v}}$."
        )
    return " ".join(sentences)


def _equals(rest: list[Power], value: int) -> bool:
    """Whether m is this constant."""
    if any(any(f.slopes) for f in rest):
        return False
    small = sum(f.base.bit_length() * f.constant for f in rest) <= 2 * value.bit_length()
    return small and value == prod(f.base**f.constant for f in rest)


def _walk(place: Place, box: Box) -> str:
    """How m moves modulo N: a sentence up to the list of its residues."""
    steps = []
    for v, (_, step) in enumerate(box):
        factor = powers((Power(f.base, f.slopes[v] * step, ()) for f in place.rest), ())
        residue = number(place.move(v, step)[0])
        if factor != "1":
            steps.append(f"${factor}$" if factor == residue else rf"${factor} \equiv {residue}$")
    if not steps:
        return "Modulo $N$, $m$ is"
    return (
        f"Modulo $N$, $m$ starts at ${number(positive(place, place.start(box)[0]))}$ and is "
        f"multiplied at each step by {listing(dict.fromkeys(steps), 'or')}, so it is always"
    )


def _few(place: Place, tried: dict[int, int], walk: str, exponent: str) -> list[str]:
    test, p = place.sums.test, place.p
    cases = [(positive(place, r), e) for r, e in tried.items()]
    checks = [
        congruence(test, r * p ** (e - 1), test[0], p**e)
        if e * p.bit_length() <= 20 or e == 1
        else witness(place, r, e)
        for r, e in cases
        if e
    ]
    values = [f"We have {listing(checks)}."] if checks else []
    if place.period == 1:
        return values
    rising = any(place.own.slopes)
    shown = (f"${number(r)}$" + rf" (with ${exponent} \le {e}$)" * rising for r, e in cases)
    return [f"{walk} {listing(shown, 'or')}.", *values]


def _many(place: Place, tried: dict[int, int], exponent: str) -> Table:
    rising = any(place.own.slopes)
    rows = (
        (
            f"${number(positive(place, r))}$",
            *[f"${number(e)}$"] * rising,
            witness(place, r, e) if e else "none is needed",
        )
        for r, e in list(tried.items())[:ROWS]
    )
    return Table(("$m$ modulo $N$", *[f"greatest ${exponent}$"] * rising, "value"), tuple(rows))
