"""Rule "fermat" in words: the powers of the roots modulo a prime."""

from collections.abc import Sequence
from math import lcm

from proofs.classical.fermat import Outcome, Reduction
from proofs.classical.polynomials import Polynomial, characteristic
from proofs.render.classical import lemmas
from proofs.render.classical.statements import written
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, number


def form(polynomial: Polynomial, letter: str) -> str:
    """With its denominator taken out, as in (p + 1)/2."""
    scale = lcm(*(c.denominator for c in polynomial.coefficients))
    tree = (polynomial * scale).tree
    return written(("/", tree, scale) if scale > 1 else tree, letter)


class Powers:
    """`exponent` is the index whose terms are reduced, and `called` its name in the text."""

    def __init__(
        self, prime: Polynomial, exponent: Polynomial, called: str, letter: str, cite: Cite
    ) -> None:
        self.prime, self.exponent, self.called = prime, exponent, called
        self.letter, self.cite = letter, cite
        self.x = "y" if letter == "x" else "x"

    def told(self, outcomes: Sequence[Outcome], subject: str) -> str:
        """How the roots behave, and so what the subject is modulo the prime."""
        if len(outcomes) == 1:
            symbols = self._symbols(outcomes[0])
            opening = f"By quadratic reciprocity {symbols}. " if symbols else ""
            return f"{opening}{self._steps(outcomes[0])}Hence {self._result(outcomes[0], subject)}."
        cases = (f"Suppose that {self._symbols(o)}. {self._steps(o)}" for o in outcomes)
        results = [self._result(outcome, subject) for outcome in outcomes]
        if len(set(results)) == 1:
            return f"{''.join(cases)}In each case {results[0]}."
        return " ".join(f"{case}Hence {end}." for case, end in zip(cases, results, strict=True))

    def _symbol(self, d: int) -> str:
        return rf"\left(\frac{{{number(d)}}}{{{form(self.prime, self.letter)}}}\right)"

    def _symbols(self, outcome: Outcome) -> str:
        known = [f"${self._symbol(d)} = {sign}$" for d, sign in outcome.symbols]
        return listing(known) if known else ""

    def _result(self, outcome: Outcome, subject: str) -> str:
        residue, modulo = outcome.residue, rf"\pmod{{{form(self.prime, self.letter)}}}"
        assert residue
        if not residue.unknown:
            return rf"${subject} \equiv {expression(residue.known)} {modulo}$"
        value = expression(("+", ("*", residue.unknown, "z"), residue.known))
        power = rf"z^{{{residue.degree}}} \equiv {expression(residue.power)}"
        norm = number(abs(residue.norm.numerator))
        return (
            rf"${subject} \equiv {value} {modulo}$ for some $z$ with ${power}$, and that is $0$ "
            f"only if the prime divides ${norm}$"
        )

    def _steps(self, outcome: Outcome) -> str:
        return "".join(dict.fromkeys(map(self._step, outcome.reductions)))

    def _named(self, exponent: Polynomial) -> str:
        times, rest = divmod(exponent, self.exponent)
        if times.degree or rest.coefficients:
            return form(exponent, self.letter)
        return expression(("*", times.constant, self.called))

    def _step(self, step: Reduction) -> str:
        e = self._named(step.exponent)
        if step.root == (-1,):
            parity, sign = ("odd", -1) if step.r else ("even", 1)
            return f"As ${e}$ is {parity}, $(-1)^{{{e}}} = {sign}$. " * bool(step.exponent.degree)
        if (times := lcm(step.quotient.denominator, step.r.denominator)) > 1:
            multiple, r = self._named(step.exponent * times), expression(step.r * times)
            return (
                rf"As ${multiple} \equiv {r} \pmod{{{form(step.h, self.letter)}}}$, Euler's "
                f"criterion gives ${number(step.root[0])}^{{{multiple}}}$. "
            )
        tell = self._integer_root if len(step.root) == 1 else self._other_roots
        return f"As {self._reason(step)}, {tell(step, e)}. "

    def _reason(self, step: Reduction) -> str:
        e = self._named(step.exponent)
        if step.quotient:
            less = e + (
                f" {'-' if step.r > 0 else '+'} {number(max(step.r, -step.r))}" if step.r else ""
            )
            return f"${less}$ is an odd multiple of ${form(step.h, self.letter)}$"
        period = form(step.h * 2 if len(step.root) <= 2 else step.h, self.letter)
        return rf"${e} \equiv {number(step.r)} \pmod{{{period}}}$"

    def _integer_root(self, step: Reduction, e: str) -> str:
        g = int(step.root[0])
        left, right = f"{number(g)}^{{{e}}}", expression(("^", g, step.r))
        if step.quotient:
            return rf"Euler's criterion gives ${left} \equiv {self._symbol(g)} \cdot {right}$"
        return rf"Fermat's theorem gives ${left} \equiv {right}$"

    def _other_roots(self, step: Reduction, e: str) -> str:
        x, trace, norm = self.x, int(step.root[0]), -int(step.root[1])
        power, same = f"{x}^{{{e}}}", expression(("^", x, step.r))
        roots = f"for the roots of ${written(characteristic(step.root).tree, x)}$"
        if len(step.root) > 2:
            return rf"Fermat's theorem gives ${power} \equiv {same}$ {roots}, which splits"
        if step.quotient and norm == 1:
            same = rf"{self._symbol(trace + 2)} \cdot {same}"
            return rf"{lemmas.half(self.cite)} gives ${power} \equiv {same}$ {roots}"
        if step.quotient:
            return f"{lemmas.half(self.cite)} gives the ratio of ${power}$ to ${same}$ {roots}"
        laps = divmod(step.exponent, self.prime + 1)[0]
        if step.h * 2 == self.prime + 1 and norm != 1:
            factor = written(("^", norm, laps.tree), self.letter)
            same = factor if same == "1" else rf"{factor} \cdot {same}"
        return rf"{lemmas.quadratic(self.cite)} gives ${power} \equiv {same}$ {roots}"
