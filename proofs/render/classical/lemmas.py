"""The general lemmas behind the classical rules, and the identities that a proof uses."""

from collections.abc import Sequence
from itertools import count
from math import lcm

from proofs.classical.lemmas import Lemma as Checked
from proofs.classical.results import Established
from proofs.classical.spans import Span
from proofs.congruences.conditions import parts
from proofs.fileformat import size
from proofs.identities import Expression
from proofs.printing import letters
from proofs.render.classical.classes import congruent
from proofs.render.classical.statements import tidy, written
from proofs.render.identities.lemmas import closure
from proofs.render.lemmas import Cite, Lemma
from proofs.render.mathematics import listing, name, number, recurrence

_SHORT = 160  # bits in all the numbers of a recurrence that is written out


def progression(cite: Cite) -> str:
    statement = (
        r"Let $u$ obey a recurrence of order $d$ with integer coefficients. If $M$ divides "
        r"$u(r + jm)$ for $j = 0, \dots, d-1$, then it does so for all $j \ge 0$."
    )
    proof = (
        r"Let $A$ be the companion matrix of the recurrence. Then $u(r + jm)$ is a fixed linear "
        r"function of the $j$-th power of $A^m$. By the theorem of Cayley and Hamilton it obeys "
        r"the characteristic polynomial of $A^m$, which is monic of degree $d$ with integer "
        r"coefficients."
    )
    return cite(Lemma(statement, proof, "progression"))


def scalar(cite: Cite) -> str:
    statement = (
        r"Let the integer sequences $u$ and $U$ obey $u(j) = c_1 u(j-1) + c_2 u(j-2)$, with "
        r"$U(0) = 0$ and $U(1) = 1$. If $M$ divides $U(m)$ and is prime to $c_2$, then "
        r"$u(r + jm) \equiv s^j u(r) \pmod{M}$ for a unit $s$."
    )
    proof = (
        r"The companion matrix $A$ is invertible modulo $M$, and $A^m$ is $U(m)\,A$ plus an "
        r"integer $s$ times the identity."
    )
    return cite(Lemma(statement, proof, "scalar"))


def growth(cite: Cite) -> str:
    statement = (
        r"Let $z(j) = c_1 z(j-1) + \dots + c_d z(j-d)$, and let $\rho \ge 1$ be at most $c_1$ plus "
        r"the sum of $c_i / \rho^{i-1}$ over the negative $c_i$ with $i \ge 2$. If $z(0)$ is "
        r"positive and $z(j+1) \ge \rho\,z(j)$ for $j = 0, \dots, d-1$, then this holds for all "
        r"$j$. The same is true with strict inequalities."
    )
    proof = (
        r"By induction $z(j-i)$ is positive and at most $z(j-1) / \rho^{i-1}$. Put these bounds "
        r"into the recurrence. If the inequalities are strict, so is the bound on each term with "
        r"$i \ge 2$ and $c_i \ne 0$; and if there is none, every ratio is $c_1$."
    )
    return cite(Lemma(statement, proof, "growth", known_as="induction along the recurrence"))


def quadratic(cite: Cite) -> str:
    statement = (
        r"Let $x^2 = Tx - Q$ and $D = T^2 - 4Q$, and let $P$ be a prime that does not divide "
        r"$2QD$. Put $e = \left(\frac{D}{P}\right)$. Modulo $P$, $x^{P-1} \equiv 1$ if $e = 1$, "
        r"and $x^{P+1} \equiv Q$ if $e = -1$."
    )
    proof = (
        r"Since $(2x - T)^2 = D$, Euler's criterion gives $(2x - T)^P \equiv e\,(2x - T)$. The "
        r"left side is $2x^P - T$. So $x^P$ is $x$ if $e = 1$, and is $T - x = Q/x$ if $e = -1$."
    )
    return cite(Lemma(statement, proof, "Fermat's theorem for quadratic roots"))


def half(cite: Cite) -> str:
    statement = (
        rf"With the notation of {quadratic(cite)}, let $y = x^{{(P-e)/2}}$. Modulo $P$, $y$ is an "
        r"integer if $\left(\frac{Q}{P}\right) = 1$, and otherwise an integer times $2x - T$. If "
        r"$Q = s^2$, then $y$ is $\left(\frac{T+2s}{P}\right)$ for $e = 1$, and $s$ times that for "
        r"$e = -1$."
    )
    proof = (
        r"The product of $y$ and its conjugate is $Q^{(P-e)/2}$, which is "
        r"$\left(\frac{Q}{P}\right) y^2$. So conjugation multiplies $y$ by that symbol. If $Q = "
        r"s^2$, then $x = (x+s)^2/(T+2s)$, and $(x+s)^{P-e}$ is $1$, or is the norm $s\,(T+2s)$."
    )
    return cite(Lemma(statement, proof, "Euler's criterion for quadratic roots"))


def on(span: Span, letter: str) -> str:
    bound = rf"${name(letter)} \ge {number(span.start)}$"
    if span.step <= 2:
        return f"{'all' if span.step == 1 else ('even', 'odd')[span.start % 2]} {bound}"
    return f"{bound} with {congruent(letter, [span.start % span.step], span.step)}"


def definitions(result: Established, *trees: Expression) -> str:
    """Of the sequences in these trees that only the proof uses."""
    calls = {p[1] for p in parts(("+", *trees)) if isinstance(p, tuple) and p[0] == "call"}
    own = calls - dict(result.statement.sequences).keys()
    return "".join(f"Let {recurrence(k, s)}. " for k, s in result.sequences if k in own)


def equation(lemma: Checked, letter: str, result: Established, cite: Cite) -> str:
    """The name of a lemma that two sequences are equal."""
    left, right = (written(tidy(side), letter) for side in (lemma.left, lemma.right))
    opening = definitions(result, lemma.left, lemma.right)
    statement = f"{opening}For {on(lemma.span, letter)}, ${left} = {right}$."
    return cite(Lemma(statement, f"The difference {_zeros([lemma], cite)}", test=result.sequences))


def divisibility(lemmas: Sequence[Checked], letter: str, result: Established, cite: Cite) -> str:
    """The name of a lemma that one sequence divides some others."""
    several, first = len(lemmas) > 1, lemmas[0]
    step = lcm(*(lemma.span.step for lemma in lemmas))
    start = max(lemma.span.start for lemma in lemmas)
    start = next(t for t in count(start) if all(t in lemma.span for lemma in lemmas))
    multiples = listing(f"${written(tidy(lemma.right), letter)}$" for lemma in lemmas)
    statement = definitions(result, first.left, *(lemma.right for lemma in lemmas)) + (
        f"For {on(Span(start, step), letter)}, ${written(tidy(first.left), letter)}$ divides "
        f"{multiples}."
    )
    if not several and first.recurrence.coefficients == (1,):
        return cite(Lemma(statement, f"The quotient is ${first.recurrence.initial[0]}$."))
    numbers = [
        x for lemma in lemmas for x in lemma.recurrence.coefficients + lemma.recurrence.initial
    ]
    orders = listing(f"${lemma.order}$" for lemma in lemmas)
    quotients = f"of order{'s' * several} {orders} that the certificate gives"
    if sum(map(size, numbers)) <= _SHORT:
        taken = [letter, *dict(result.sequences)]
        z = letters(["z"], taken)["z"]
        quotients = "; and ".join(
            recurrence(z, x.recurrence)
            + f" (for {on(x.span, letter)})" * (x.span != Span(start, step))
            for x in lemmas
        )
    proof = (
        f"The quotients, in order, are the terms of the integer sequence{'s' * several} "
        f"{quotients}. Indeed, multiply back: {'each' if several else 'the'} difference "
        f"{_zeros(lemmas, cite)}"
    )
    return cite(Lemma(statement, proof, test=result.sequences))


def _zeros(lemmas: Sequence[Checked], cite: Cite) -> str:
    bounds = listing((f"${lemma.cases}$" for lemma in lemmas), "or")
    return (
        f"of the two sides obeys a recurrence of order at most {bounds}, by {closure(cite)}, and "
        "begins with that many zeros."
    )
