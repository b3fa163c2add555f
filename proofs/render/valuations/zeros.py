"""The premises of a step in words, with the reasons why a sequence vanishes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from proofs.language.formulas import Atom
from proofs.language.terms import (
    Term,
    add,
    apply,
    arguments,
    divide,
    multiply,
    sequences,
    subtract,
    valuation,
)
from proofs.language.terms import polynomial as polynomial_in
from proofs.render.mathematics import (
    expression,
    listing,
    name,
    number,
    polynomial,
    recurrence,
    values_of_n,
)
from proofs.render.parts import Cite, Lemma
from proofs.render.valuations import p_adic
from proofs.render.valuations.words import (
    Words,
    call,
    classes,
    identity,
    in_ring,
    power,
    short,
    with_names,
)
from proofs.rules.valuations.bounds import Table
from proofs.rules.valuations.expansions import Expansion
from proofs.rules.valuations.limit import Limit
from proofs.rules.valuations.norm import Norm
from proofs.rules.valuations.product import Product, Zero
from proofs.rules.valuations.step import Step


def index_letter(expansion: Expansion, words: Words) -> str:
    return "n" if words.index(expansion) == "n" else "m"


def cofactor(expansion: Expansion, used: Step, words: Words) -> str:
    """The letter for what is left of the index, without the step's power of p."""
    return "w" if used.level else index_letter(expansion, words)


def quotient(expansion: Expansion, used: Step, s: str, words: Words) -> str:
    term = call(s, index_letter(expansion, words))
    return expression(divide(term, apply("^", cofactor(expansion, used, words), used.order)))


def step(
    tables: list[Table], expansion: Expansion, p: int, s: str, words: Words, cite: Cite
) -> str:
    """All the tables have the same step."""
    used = tables[0].step
    assert used
    reasons = list({id(zero): zero for table in tables for zero in table.zeros}.values())
    m, w = index_letter(expansion, words), cofactor(expansion, used, words)
    scale = p**used.level if used.level < 4 else apply("^", p, used.level)
    y = "y" if used.level else "x"
    repeats = rf"{y}^{{{number(used.period + 1)}}} \equiv {y} \pmod{{{power(p, used.depth)}}}"
    if used.level:
        written = f"Write ${m} = {expression(multiply(scale, 'w'))}$. "
        repeats = f"{written}With $y = {expression(apply('^', 'x', scale))}$, ${repeats}$."
    else:
        repeats = f"Here ${repeats}$."
    depends = f"depends only on ${w}$ modulo ${number(used.period)}$"
    sentences = [
        f"Put $m = {expression(words.index(expansion))}$." * (m == "m"),
        repeats,
        _reasons(reasons, p, s, words, cite),
        f"Where it so vanishes, ${quotient(expansion, used, s, words)}$ modulo "
        f"${power(p, used.precision)}$ {depends if used.period > 1 else 'is constant'}, by "
        f"{p_adic.step(cite)}.",
    ]
    return " ".join(filter(None, sentences))


def _vanishes(s: str, order: int, p: int, where: str, words: Words) -> str:
    """The first time, with what that means."""
    text = f"${name(s)}$ vanishes to order ${order}${where}"
    if words.has_said_vanishing:
        return text
    words.has_said_vanishing = True
    gap = expression(subtract(valuation(p, call(s, "m")), multiply(order, valuation(p, "m"))))
    return f"{text}, which means that ${gap}$ is bounded below{' there' * bool(where)}"


def _reasons(zeros: Sequence[Zero], p: int, s: str, words: Words, cite: Cite) -> str:
    """Norm bounds that differ only in their residue are told as one."""
    sentences, residues = [], defaultdict(list)
    for zero in zeros:
        if isinstance(zero, Norm):
            residues[replace(zero, residue=0)].append(zero.residue)
        elif isinstance(zero, Limit):
            sentences.append(_limit(zero, p, s, words, cite))
    sentences += [_norm(zero, some, p, s, words, cite) for zero, some in residues.items()]
    # Products go last, since their factors have rings of their own.
    sentences += [_product(zero, p, s, words, cite) for zero in zeros if isinstance(zero, Product)]
    return " ".join(sentences)


def _limit(zero: Limit, p: int, s: str, words: Words, cite: Cite) -> str:
    tau, period = expression(polynomial_in(zero.tau, "x")), len(zero.values)
    text = rf"Now ${expression(apply('^', 'x', zero.at))} \equiv {tau} \pmod{{{number(p)}}}$"
    which = [t for t, value in enumerate(zero.values) if not value]
    if any(zero.tau[1:]):
        text += (
            rf". Call the right side $\tau$. Then $\tau^{{{period + 1}}}$ is a multiple of $\tau$, "
            rf"and $\lambda(\tau^t) = 0$ for {classes('t', which, period)} from $1$ on"
        )
    elif zero.tau[0]:
        text += f", and ${expression(call(s, 0))} = 0$"
    # Far out, the class of t decides that of m modulo a number prime to p.
    modulus = zero.unit * period
    where = _on(classes("m", [zero.at * t % modulus for t in which], modulus), modulus)
    return f"{text}. So by {p_adic.limit(cite)}, {_vanishes(s, 1, p, where, words)}."


def _on(where: str, modulus: int) -> str:
    return f" for {where}" if modulus > 1 and not where.startswith("any") else ""


def _norm(zero: Norm, residues: list[int], p: int, s: str, words: Words, cite: Cite) -> str:
    sums = [
        f"$A = {expression(polynomial_in(trace.weights, 'z'))}$ at the roots $z$ of "
        f"${polynomial(trace.coefficients)}$"
        for trace in zero.traces
    ]
    left = expression(multiply(zero.scale, call(s, "m")))
    if not sums:
        vanishes = _vanishes(s, 1, p, "", words)
        return f"For large $m$, ${left}$ is $m$ times an integer. So {vanishes}."
    modulus = expression(apply("^", p, zero.precision))
    rest = ", plus $m$ times an integer" * zero.has_rest
    where = _on(classes("m", residues, zero.modulus), zero.modulus)
    return (
        f"For large $m$, ${left}$ is the sum of $A(z)z^m$, with {listing(sums)}{rest}. Its "
        f"${number(p)}$-adic limits{where} are $0$ modulo ${modulus}$, "
        f"which exceeds the size ${short(zero.size)}$ to the power of the degree "
        f"${number(zero.degree)}$. So by {p_adic.norm(cite)}, "
        f"{_vanishes(s, 1, p, ' there' * bool(where), words)}."
    )


def _product(zero: Product, p: int, s: str, words: Words, cite: Cite) -> str:
    used = sorted({position for term in zero.terms for position in term})
    names = {f"g{i}": words.factor(zero.factors[i]) for i in used} | {"s": s}
    law = with_names(zero.identity.conclusion, names)
    assert isinstance(law, Atom)
    (left, right), step = law.arguments, zero.identity.range("n").modulus
    defined = dict.fromkeys([*sequences(right), *sequences(left)])
    given = "".join(f"Let {recurrence(sequence)}. " for sequence in defined)
    sides = f"{expression(left)} = {expression(_gathered(right))}"
    statement = f"{given}Then for {values_of_n(zero.start, step)}, $${sides}.$$"
    proof = identity(zero.identity.showing(law), cite)
    sentences = [f"By {cite(Lemma(statement, proof))}, ${name(s)}$ is made of products."]
    for i in filter(zero.zeros.__getitem__, used):
        g, coefficients = names[f"g{i}"], list(map(int, zero.factors[i].coefficients))
        sentences += [in_ring(g, coefficients), _reasons(zero.zeros[i], p, g, words, cite)]
    words.in_ring = None
    order = min(sum(bool(zero.zeros[i]) for i in term) for term in zero.terms)
    on_class = _on(classes("m", [zero.start], zero.unit), zero.unit)
    where = f"{on_class}{',' * bool(on_class)} where these factors all vanish"
    return f"{' '.join(sentences)} So {_vanishes(s, order, p, where, words)}."


def _gathered(total: Term) -> Term:
    """Equal factors of each product, as a power."""
    products = map(arguments, arguments(total))
    return add(
        *(
            multiply(c, *(apply("^", f, fs.count(f)) for f in dict.fromkeys(fs)))
            for c, *fs in products
        )
    )
