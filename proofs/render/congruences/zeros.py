"""The premises of rule "step" in words, with the reasons why a sequence vanishes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from proofs.congruences.bounds import Table
from proofs.congruences.expansions import Expansion
from proofs.congruences.limit import Limit
from proofs.congruences.norm import Norm
from proofs.congruences.product import Product, Zero
from proofs.identities import Expression
from proofs.induction import polynomial as polynomial_in
from proofs.render.congruences import lemmas
from proofs.render.congruences.words import Words, classes, power, short
from proofs.render.identities.bounds import ansatz
from proofs.render.lemmas import Cite, Lemma
from proofs.render.mathematics import (
    expression,
    listing,
    number,
    polynomial,
    recurrence,
    values_of_n,
)


def step(
    tables: list[Table], expansion: Expansion, p: int, s: str, words: Words, cite: Cite
) -> str:
    """All the tables have the same step."""
    used = tables[0].step
    assert used
    reasons = list({id(zero): zero for table in tables for zero in table.zeros}.values())
    index, m = expression(words.index(expansion)), expression(("*", ("^", p, used.level), "w"))
    y = expression(("^", "x", p**used.level if used.level < 4 else ("^", p, used.level)))
    repeats = rf"y^{{{number(used.period + 1)}}} \equiv y \pmod{{{power(p, used.depth)}}}"
    return (
        f"Put $m = {index}$, and write $m = {m}$. {_reasons(reasons, p, s, cite)} With $y = {y}$, "
        f"${repeats}$. So {lemmas.step(cite)} applies, with $d = {used.order}$ and "
        f"$B = {used.precision}$."
    )


def _reasons(zeros: Sequence[Zero], p: int, s: str, cite: Cite) -> str:
    """Norm bounds that differ only in their residue are told as one."""
    sentences, residues = [], defaultdict(list)
    for zero in zeros:
        if isinstance(zero, Norm):
            residues[replace(zero, residue=0)].append(zero.residue)
        else:
            sentences.append(
                _limit(zero, p, s, cite) if isinstance(zero, Limit) else _product(zero, p, s, cite)
            )
    sentences += [_norm(zero, some, p, s, cite) for zero, some in residues.items()]
    return " ".join(sentences)


def _limit(zero: Limit, p: int, s: str, cite: Cite) -> str:
    tau = expression(polynomial_in(zero.tau, "x"))
    period, at = len(zero.values), expression(("*", zero.at, "t"))
    opening = rf"Here ${expression(('^', 'x', zero.at))} \equiv {tau} \pmod{{{number(p)}}}$"
    if not any(zero.tau[1:]):
        why = f", and ${s}(0) = 0$" * bool(zero.tau[0])
        return f"{opening}{why}. So ${s}({at})$ vanishes to order $1$, by {lemmas.limit(cite)}."
    which = [t for t, value in enumerate(zero.values) if not value]
    where = f" for {classes('t', which, period)}" * (len(which) < period)
    return (
        rf"{opening}. Call this $\tau$. Then $\tau^{{{period + 1}}}$ is a multiple of $\tau$, and "
        rf"$\lambda(\tau^t) = 0${where}. So ${s}({at})$ vanishes to order $1$ there, by "
        f"{lemmas.limit(cite)}."
    )


def _norm(zero: Norm, residues: list[int], p: int, s: str, cite: Cite) -> str:
    sums = [
        f"$A = {expression(polynomial_in(trace.weights, 'z'))}$ at the roots of "
        f"${polynomial(trace.coefficients)}$"
        for trace in zero.traces
    ]
    left = expression(("*", zero.scale, ("call", s, "m")))
    if not sums:
        return f"Now ${left}$ is $m$ times an integer sequence, so it vanishes to order $1$."
    rest = ", plus $m$ times an integer sequence" * zero.has_rest
    where = f"for {classes('m', residues, zero.modulus)}" if zero.modulus > 1 else "for all $m$"
    return (
        f"Now ${left}$ is the sum of $A(z)z^m$, with {listing(sums)}{rest}. Take "
        f"$H = {short(zero.size)}$ and $D = {number(zero.degree)}$. The limits $U(m)$ {where} are "
        rf"$0$ modulo ${number(p)}^{{{number(zero.precision)}}} > H^D$. So ${s}$ vanishes to order "
        f"$1$ there, by {lemmas.norm(cite)}."
    )


def _product(zero: Product, p: int, s: str, cite: Cite) -> str:
    law = zero.identity.statement
    used = sorted({position for term in zero.terms for position in term})
    sequences = dict(law.sequences)
    given = "".join(f"Let {recurrence(f'g{i}', sequences[f'g{i}'])}. " for i in used)
    sides = f"{expression(_named(law.left, s))} = {expression(_gathered(law.right))}"
    statement = f"{given}Then for {values_of_n(law.start, law.step)}, $${sides}.$$"
    lemma = cite(Lemma(statement, ansatz(zero.identity, cite), test=law.sequences))
    factors = []
    for i in used:
        f = polynomial(list(map(int, sequences[f"g{i}"].coefficients)))
        why = _reasons(zero.zeros[i], p, f"g{i}", cite)
        factors.append(f"For ${expression(f'g{i}')}$, work modulo ${f}$. {why}")
    order = min(map(len, zero.terms))
    return (
        f"By {lemma}, ${s}$ is made of products of at least ${order}$ factors. {' '.join(factors)} "
        f"So ${s}$ vanishes to order ${order}$ where they all vanish."
    )


def _named(node: Expression, s: str) -> Expression:
    return (*node[:-1], ("call", s, "n"))


def _gathered(total: Expression) -> Expression:
    """Equal factors of each product, as a power."""
    products = ((c, factors) for _, c, *factors in total[1:])
    return (
        "+",
        *(("*", c, *(("^", f, fs.count(f)) for f in dict.fromkeys(fs))) for c, fs in products),
    )
