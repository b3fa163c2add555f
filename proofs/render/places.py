"""The part of a proof that deals with one prime, in words."""

from math import gcd, prod

from proofs.depth import FixedPoint, NormBound, Place
from proofs.powersums import PowerSums, cyclotomic_sum, from_sums
from proofs.render import lemmas
from proofs.render.lemmas import Cite
from proofs.render.mathematics import (
    affine,
    expression,
    listing,
    number,
    numbers,
    polynomial,
    powers,
)
from proofs.shapes import Box, Power
from proofs.work import Work

_LISTED = 16  # longer lists of residues are described by their generators
_SHORT = 160  # bits in a value that is worth printing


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
    value = _signed(PowerSums(test, Work()).term(n, 2**bits), 2**bits)
    return value if value.bit_length() <= _SHORT // 2 else None


def congruence(test: tuple[int, ...], n: int, value: int, modulus: int) -> str:
    """a(n) = value modulo the modulus, with a(n) itself where that is short."""
    exact, start = exact_term(test, n), f"a({number(n)})"
    start += "" if exact in (None, value) else f" = {number(exact or 0)}"
    return rf"${start} \equiv {number(value)} \pmod{{{number(modulus)}}}$"


def _exact_powers(test: tuple[int, ...], m: int) -> str:
    """ " = F_m", if that is short."""
    bits = len(test) * (m * _growth(test) + 2)
    if bits > 8 * _SHORT or len(test) > 8:
        return ""
    c = [_signed(x, 2**bits) for x in PowerSums(test, Work()).of_powers(m, 2**bits)]
    return f" = {polynomial(c)}" if sum(map(int.bit_length, c)) <= _SHORT else ""


def _cyclotomic(orders: tuple[int, ...], k: int) -> str:
    factors = [("x", k - sum(cyclotomic_sum(d, 0) for d in orders))]
    for d in sorted(set(orders)):
        sums = [cyclotomic_sum(d, j + 1) for j in range(cyclotomic_sum(d, 0))]
        text = polynomial([_signed(c, 4**k) for c in from_sums(sums, 4**k)])
        factors.append((text if len(sums) == k else f"({text})", orders.count(d)))
    return "".join(text if e == 1 else f"{text}^{{{e}}}" for text, e in factors if e)


def _fixed_point(place: Place, reason: FixedPoint) -> str:
    test, p, m = place.sums.test, number(place.p), reason.at
    return (
        rf"$F_{{{number(m)}}}{_exact_powers(test, m)} \equiv "
        rf"{_cyclotomic(reason.orders, len(test))} \pmod{{{p}}}$. The roots on the right sum to "
        rf"${number(test[0])}$, and raising them to the power ${p}$ only permutes them"
    )


def _norm_bound(place: Place, reason: NormBound, cite: Cite) -> str:
    test, p, k = place.sums.test, number(place.p), place.sums.order
    residues = {reason.at * (1 + reason.order * j) % place.period for j in range(k + 1)}
    indices = (
        ("*", r or place.period, ("^", place.p, reason.precision - 1)) for r in sorted(residues)
    )
    terms = r" \equiv ".join(f"a({expression(index)})" for index in indices)
    return (
        rf"${terms} \equiv {number(test[0])} \pmod{{{p}^{{{reason.precision}}}}}$. So "
        f"{lemmas.depth(cite)} applies, with $M = {reason.order}$, $D = {reason.degree}$ and "
        f"$R = {reason.precision}$"
    )


def period(place: Place) -> str:
    return (
        f"Modulo ${number(place.p)}$, every root of $f$ satisfies "
        f"$x^{{{number(place.period + 1)}}} = x$, so take $N = {number(place.period)}$."
    )


def _on_box(power: Power, box: Box) -> Power:
    """With the variables that have a single value put in."""
    fixed = [0 if step else start for start, step in box]
    slopes = (slope if step else 0 for slope, (_, step) in zip(power.slopes, box, strict=True))
    return Power(power.base, power.exponent(fixed), tuple(slopes))


def orbit(
    place: Place, tried: dict[int, int], box: Box, variables: tuple[str, ...], cite: Cite
) -> str:
    """Why p^e divides a(n) - c1 for all n in the box."""
    own, rest = _on_box(place.own, box), [_on_box(f, box) for f in place.rest]
    c1, p, moves = number(place.sums.test[0]), number(place.p), place.moves(box)
    part, cofactor = powers([own], variables), powers(rest, variables)
    goal = rf"$a(n) \equiv {c1} \pmod{{{part}}}$"
    if part == "1":
        return "It does not divide $n$."
    reasons = [
        place.vanishing[d] for d in place.divisors(place.start(box)[0], moves) if place.vanishes(d)
    ]
    if reasons and not tried and not any(any(f.slopes) for f in rest):
        reason = reasons[0]
        if isinstance(reason, FixedPoint) and _equals(rest, reason.at):
            return (
                f"The base case is {_fixed_point(place, reason)}. So {lemmas.lifting(cite)} makes "
                f"each step from $n$ to ${p}n$, and {goal}."
            )
    opening = rf"Write $n = {part}\cdot m$, where" if cofactor != "1" else "Put"
    text = [f"{opening} $m = {cofactor}$.", period(place)]
    if reasons:
        values = numbers((gcd(reason.at, place.period) for reason in reasons), "or")
        lemma = lemmas.limit(cite)
        text.append(
            rf"Suppose first that $\gcd(m, N)$ is {values}."
            if tried
            else rf"Then $\gcd(m, N)$ is {values}."
        )
        for reason in reasons:
            why = (
                f"{_fixed_point(place, reason)}. So {lemmas.lifting(cite)} applies"
                if isinstance(reason, FixedPoint)
                else _norm_bound(place, reason, cite)
            )
            text.append(f"We have {why}, and $L({number(reason.at)}) = {c1}$.")
        text.append(f"By {lemma}, $L(m) = {c1}$" + ("." if tried else f" and {goal}."))
    if tried:
        text.append(_residues(place, tried, box, own, variables, bool(reasons)))
        lemma = (lemmas.limit if reasons or max(tried.values()) > 1 else lemmas.period)(cite)
        text.append(f"By {lemma}, {goal}.")
    return " ".join(text)


def _equals(rest: list[Power], value: int) -> bool:
    small = sum(f.base.bit_length() * f.constant for f in rest) <= 2 * value.bit_length()
    return small and value == prod(f.base**f.constant for f in rest)


def _residues(
    place: Place,
    tried: dict[int, int],
    box: Box,
    own: Power,
    variables: tuple[str, ...],
    others: bool,
) -> str:
    test, p, modulus = place.sums.test, place.p, place.period
    origin = f"${number(place.start(box)[0] or modulus)}$"
    steps = [
        rf"${factor} \equiv {number(place.move(v, step)[0])}$"
        for v, (_, step) in enumerate(box)
        if (factor := powers((Power(f.base, f.slopes[v] * step, ()) for f in place.rest), ()))
        != "1"
    ]
    walk = "Otherwise $m$ is congruent modulo $N$ to" if others else "Modulo $N$, $m$ is"
    if steps and not others:
        walk = (
            f"Modulo $N$, $m$ starts at {origin} and is multiplied at each step by "
            f"{listing(steps, 'or')}, so it is always"
        )
    exponent = expression(affine(own.constant, own.slopes, variables))
    if len(tried) > _LISTED:
        bound = (
            f"$v$ the greatest value of ${exponent}$ there"
            if any(own.slopes)
            else f"$v = {exponent}$"
        )
        return (
            f"{walk} one of ${len(tried)}$ residues $r$. With {bound}, each has "
            rf"$a(r\cdot {number(p)}^{{v-1}}) \equiv {number(test[0])} \pmod{{{number(p)}^v}}$."
        )
    cases = [(r or modulus, e) for r, e in tried.items()]
    shown = (
        f"${number(r)}$" + (rf" (with ${exponent} \le {e}$)" if any(own.slopes) else "")
        for r, e in cases
    )
    checks = [congruence(test, r * p ** (e - 1), test[0], p**e) for r, e in cases if e]
    return f"{walk} {listing(shown, 'or')}." + (f" We have {listing(checks)}." if checks else "")


def failure(place: Place, shallow: dict[int, int], variables: tuple[str, ...], cite: Cite) -> str:
    """Why members fail whose cofactors have these residues."""
    test, p, c1 = place.sums.test, place.p, number(place.sums.test[0])
    opening = rf"Write $n = {powers([place.own], variables)}\cdot m$. {period(place)}"
    depths = {m or place.period: place.depth(m, e) for m, e in shallow.items()}
    if len(depths) > _LISTED or max(depths.values()) * p.bit_length() > _SHORT:
        cases = (
            f"Modulo $N$, $m$ takes ${len(depths)}$ values $r > 0$. For each there is a $d$ with "
            rf"$a(r\cdot {number(p)}^{{d-1}}) \not\equiv {c1} \pmod{{{number(p)}^d}}$ such that "
            f"${number(p)}^d$ divides $n$"
        )
    else:
        wrong = (
            congruence(
                test,
                m * p**d,
                PowerSums(test, Work(2**63)).term(m * p**d, p ** (d + 1)),
                p ** (d + 1),
            )
            for m, d in depths.items()
        )
        cases = (
            f"Modulo $N$, $m$ is {numbers(depths, 'or')}. We have {listing(wrong)}. In each case "
            f"the modulus divides $n$, and the value is not congruent to ${c1}$"
        )
    return f"{opening} {cases}. By {lemmas.limit(cite)}, these $n$ fail."
