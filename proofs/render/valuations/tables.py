"""What one case found: the classes that it meets, the values there, and the bound they give."""

from fractions import Fraction
from math import inf

from proofs.language.arithmetic import valuation_of
from proofs.language.terms import Call, Term, valuation
from proofs.render.computations import valued
from proofs.render.mathematics import listing, number
from proofs.render.parts import Cite
from proofs.render.solutions import unmetered
from proofs.render.valuations import p_adic
from proofs.render.valuations.structure import Case
from proofs.render.valuations.words import Words, classes, linear, power, short
from proofs.rules.valuations.bounds import Table
from proofs.rules.valuations.forms import OTHER

_LISTED = 6  # more values than this are described
_EARLY, _WIDEST = 100, 40  # the last index of a value that is written out; characters in them all


def _rows(case: Case, letter: str) -> tuple[dict[int, int], int, Table]:
    """A table's values by the least value of the letter in each class, and the modulus of those."""
    assert case.bounds.table
    table = case.bounds.table
    scale = case.prime**table.step.level if table.step else 1
    shift = case.bounds.expansion.shift * (letter == "n")
    return {(m - shift) // scale: x for m, x in table.rows.items()}, table.modulus // scale, table


def classes_met(case: Case, letter: str) -> str:
    rows, modulus, table = _rows(case, letter)
    text = classes(letter, list(rows), modulus, p=case.prime)
    # A sequence with a root that p divides is periodic only in the end.
    is_late = max(rows) - modulus >= (0 if letter == "m" and not table.step else 1)
    return text + f", from ${letter} = {number(min(rows))}$ on" * is_late


def residues(case: Case, letter: str) -> str:
    """In the order of the classes."""
    rows, modulus, table = _rows(case, letter)
    values = [rows[m] for m in sorted(rows, key=lambda m: m % modulus)]
    values = values if len(set(values)) > 1 else values[:1]
    q = power(case.prime, table.precision)
    if len(values) > _LISTED:
        found = sorted({_row_valuation(x, case.prime, table) for x in values})
        if all(values) and len(found) == 1:
            return f"of the valuation ${found[0]}$"
        return rf"never $0 \pmod{{{q}}}$" if all(values) else f"as computed modulo ${q}$"
    texts = [f"${short(x, case.prime)}$" for x in values[:-1]]
    texts.append(rf"${short(values[-1], case.prime)} \pmod{{{q}}}$")
    return listing(texts) + " respectively" * (len(values) > 1)


def why_constant(case: Case, cite: Cite, each: str = "") -> str:
    """Why a table's value holds on a whole class."""
    assert case.bounds.table
    table, count = case.bounds.table, len(case.bounds.expansion.coefficients) + 1
    if table.step and table.modulus % table.step.period == 0:
        return f"as one value{each} shows"
    rule = p_adic.step(cite) if table.step else p_adic.period(cite)
    return f"as ${count}$ values in a row{each} show, by {rule}"


def _values_tried(case: Case, letter: str, cite: Cite) -> str | None:
    """As `why_constant`, with the indices and the values, if a period has few of them."""
    rows, modulus, table = _rows(case, letter)
    expansion = case.bounds.expansion
    steps = [j * modulus for j in range(len(expansion.coefficients) + 1)]
    if table.step or len(rows) * len(steps) > _LISTED:
        return None
    indices = [m + step for m in sorted(rows) for step in steps]
    where = f"${letter} = {', '.join(short(m, case.prime) for m in indices)}$"
    shown = f"as its values at {where} show"
    if max(table.rows) + steps[-1] <= _EARLY:
        s = expansion.call("n").sequence
        values = [valued(Call(s, m + step), {}) for m in sorted(table.rows) for step in steps]
        if all(values) and len(listed := ", ".join(map(str, values))) <= _WIDEST:
            shown = f"as its values ${listed}$ at {where} show"
    return f"{shown}, by {p_adic.period(cite)}"


def in_prose(case: Case, subject: str, letter: str, words: Words, cite: Cite) -> str:
    if not subject:
        return _comparison(case, words)
    where, values = classes_met(case, letter), residues(case, letter)
    rows, modulus, _ = _rows(case, letter)
    each = " of each class" * (len(rows) > 1)
    why = _values_tried(case, letter, cite) or why_constant(case, cite, each)
    if where == f"any ${letter}$":
        where = (
            f"On the classes of ${letter}$ modulo ${short(modulus, case.prime)}$," * (modulus > 1)
            or "Now"
        )
    elif where.startswith("any"):
        where = f"For {where},"
    elif where == words.where([case.box]):
        where = "There"
    else:
        where = f"These members have {where}, and there"
    return f"{where} ${subject}$ is {values}, {why}. {_comparison(case, words)}"


def bound(case: Case, words: Words) -> str:
    """The bound that settles a case."""
    found, p = case.bounds, case.prime
    expansion, table, work = found.expansion, found.table, unmetered()
    if found.lower.constant == inf:
        return r"$= \infty$"
    upper = not case.passes and case.asked.above(found.upper)
    sign = "=" if found.lower == found.upper else r"\le" if upper else r"\ge"
    if text := words.form(found.upper if upper else found.lower, case.box):
        return f"${sign} {text}$"
    if p == OTHER:
        return "enough"
    rows = [_row_valuation(x, p, table) for x in table.rows.values()] if table else [0]
    constant = (max(rows) if upper else min(rows)) - Fraction(
        valuation_of(expansion.scale, p, work)
    )
    terms: list[tuple[Fraction | int, Term | None]] = [(expansion.power, valuation(p, "n"))]
    if table and table.step:
        terms.append((table.step.order, valuation(p, words.index(expansion))))
        constant -= table.step.order * table.step.level
    rate = Fraction(valuation_of(expansion.base, p, work)) / expansion.step
    terms += [(rate, "n"), (constant - rate * expansion.start, None)]
    return f"${sign} {linear(terms)}$"


def _row_valuation(value: int, p: int, table: Table) -> int:
    return int(min(table.precision, valuation_of(value, p, unmetered())))


def asked(case: Case, words: Words) -> str:
    if case.prime == OTHER:
        return words.of(case.other)
    return words.form(case.asked, case.box) or words.asked(case)


def _comparison(case: Case, words: Words) -> str:
    if case.prime == OTHER:
        return "So at each other prime the modulus divides the value."
    found = f"${words.of(valuation(case.prime, case.value))} {bound(case, words)[1:]}"
    formula = asked(case, words)
    if not case.passes:
        return f"So {found}, but {'' if case.is_exact else 'at least '}${formula}$ is asked."
    if found.endswith((f"= {formula}$", rf"\ge {formula}$")):
        return f"So {found}, as asked."
    return f"So {found}, which is {'' if case.is_exact else 'at least '}${formula}$, as asked."
