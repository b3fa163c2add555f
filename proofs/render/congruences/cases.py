"""The cases of a proof about a condition, told clause by clause and prime by prime."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import inf

from proofs import printing
from proofs.congruences.bounds import Bounds
from proofs.congruences.bounds import Table as Values
from proofs.congruences.cases import Case, is_exact, meets
from proofs.congruences.conditions import Divides, symbol_of
from proofs.congruences.forms import OTHER
from proofs.congruences.values import Value, valuation_of
from proofs.render.congruences import lemmas, olympiad, zeros
from proofs.render.congruences.words import Words, classes, power, short, unmetered
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, number
from proofs.render.parts import Part, Table
from proofs.render.places import ROWS
from proofs.shapes import corner

_IN_PROSE = 3  # more cases of one sort than this go into a table


def needed(cases: Iterable[Case]) -> list[Case]:
    """Without repeats, and without those in which nothing is asked."""
    kept: dict[object, Case] = {}
    for case in cases:
        found = case.evidence
        if isinstance(found, Value):
            kept.setdefault((case.box, case.clause), case)
        elif found.table or not found.expansion.is_plain or found.lower.constant == inf:
            kept.setdefault((case.box, case.clause, case.prime), case)
    return list(kept.values())


def passes(case: Case, words: Words) -> bool:
    if isinstance(case.evidence, Value):
        return case.evidence.holds
    assert case.wanted
    return meets(words.condition.clauses[case.clause], case.evidence, case.wanted)


def by_prime(cases: Iterable[Case], words: Words) -> dict[tuple[int, int], list[Case]]:
    """By the value and the prime. Single members go first, under -1, and other primes last."""
    groups, values = defaultdict(list), [clause.value for clause in words.condition.clauses]
    for case in needed(cases):
        p = -1 if isinstance(case.evidence, Value) else case.prime
        groups[values.index(values[case.clause]), p].append(case)
    return dict(sorted(groups.items(), key=lambda item: (item[0][0], item[0][1] or inf)))


def heading(p: int) -> str:
    return {-1: "Single members", OTHER: "The other primes"}.get(p) or f"The prime {number(p)}"


def tell(cases: Iterable[Case], words: Words, cite: Cite) -> list[Part]:
    groups, parts = by_prime(cases, words), list[Part]()
    for (_, p), group in groups.items():
        told = _single_members(group, words) if p < 0 else list(_at_prime(group, words, cite))
        first = told[0]
        assert isinstance(first, tuple)
        if len(groups) > 1:
            told[0] = heading(p), f"{first[0]}: {first[1]}" if first[0] else first[1]
        parts += told
    return parts


def value_at(case: Case, words: Words) -> str:
    """What was computed at one member."""
    found, clause = case.evidence, words.condition.clauses[case.clause]
    assert isinstance(found, Value)
    if not found.modulus:
        return f"${words.value(case.clause)} = {short(found.residue)}$"
    modulus, residue = found.modulus, found.residue
    if isinstance(clause, Divides) and case.prime and not found.holds:
        modulus = case.prime ** int(valuation_of(modulus, case.prime, unmetered()))
    congruence = rf"\equiv {short(residue % modulus)} \pmod{{{short(modulus)}}}"
    if isinstance(clause, Divides) or not residue:
        return f"${words.value(case.clause)} {congruence}$"
    e = number(int(valuation_of(residue, clause.prime, unmetered())))
    return f"${words.value(case.clause)} {congruence}$, which has the valuation ${e}$"


def _single_members(cases: list[Case], words: Words) -> list[Part]:
    rows = [
        (words.member(corner(case.box)), value_at(case, words), _verdict(case, words))
        for case in cases
    ]
    if len(rows) > _IN_PROSE:
        return [("", "These are computed directly."), *_table(("member", "value", "verdict"), rows)]
    return [("", " ".join(f"At {n}, {value}, so it {verdict}." for n, value, verdict in rows))]


def _verdict(case: Case, words: Words) -> str:
    return "passes" if passes(case, words) else "fails"


def _table(
    header: tuple[str, ...], rows: list[tuple[str, ...]] | list[tuple[str, str, str]]
) -> list[Part]:
    more = f"The checker computed the other ${len(rows) - ROWS}$ rows in the same way."
    return [Table(header, tuple(rows[:ROWS])), *[("", more)] * (len(rows) > ROWS)]


def _at_prime(cases: list[Case], words: Words, cite: Cite) -> Iterator[Part]:
    alike = defaultdict(list)
    for case in cases:
        assert isinstance(case.evidence, Bounds)
        if len(cases) <= _IN_PROSE and passes(case, words) and (lift := olympiad.find(case, words)):
            (title, text), *rest = olympiad.tell(case, lift, words, cite)
            if scope := _scope(case, words):
                yield "", f"{scope} {'' if title else text}".strip()
            yield from [(title, text)] * bool(title or not scope) + rest
            continue
        table = case.evidence.table
        alike[case.evidence.expansion, bool(table), table and table.step].append(case)
    for group in alike.values():
        yield from _by_one_rule(group, words, cite)


def _scope(case: Case, words: Words) -> str:
    """Which members a case is about, and the value of a Kronecker symbol there."""
    assert isinstance(case.evidence, Bounds)
    sentences = [f"Take {words.where([case.box])}."] * (case.box != words.shape.box)
    if d := symbol_of(words.condition.clauses[case.clause].value):
        symbol = expression(("kronecker", d, "n"))
        sentences.append(f"Here ${symbol} = {case.evidence.expansion.sign}$.")
    return " ".join(sentences)


def _by_one_rule(cases: list[Case], words: Words, cite: Cite) -> list[Part]:
    """Cases with the same expansion, and the same step if they have one."""
    first, p = cases[0].evidence, cases[0].prime
    assert isinstance(first, Bounds)
    expansion, table = first.expansion, first.table
    direct = bool(table and not table.step and expansion.is_plain and expansion.slope == 1)
    s, opening = ("", "") if direct else words.sequence(expansion, cite)
    subject = words.value(cases[0].clause) if direct else f"{s}(m)"
    if not table:
        opening += f" Its terms are {'integers' if any(expansion.initial) else '$0$'}."
    elif table.step:
        tables = [case.evidence.table for case in cases if isinstance(case.evidence, Bounds)]
        opening += f" {zeros.step(list(filter(None, tables)), expansion, p, s, words, cite)}"
        subject = expression(("/", ("call", s, "m"), ("^", "w", table.step.order)))
    elif not direct:
        opening += f" Put $m = {expression(words.index(expansion))}$."
    if len(cases) <= _IN_PROSE:
        told = (_in_prose(case, subject, direct, words, cite) for case in cases)
        return [("", " ".join([opening, *told]).strip())]
    rows = [
        (
            words.where([case.box]),
            *_cells(case, direct),
            _valuation(case, words),
            _verdict(case, words),
        )
        for case in cases
    ]
    header = ("members", *["classes", f"${subject}$"] * bool(table), "valuation", "verdict")
    if table and not table.step:
        opening += (
            f" On each class below, ${len(expansion.coefficients) + 1}$ values in a row are "
            f"congruent, and so all are by {lemmas.period(cite)}."
        )
    return [("", f"{opening} {_scope_of_sign(cases[0], words)}".strip()), *_table(header, rows)]


def _scope_of_sign(case: Case, words: Words) -> str:
    return _scope(Case(words.shape.box, case.clause, case.prime, case.evidence), words)


def _cells(case: Case, direct: bool) -> tuple[str, ...]:
    """The classes that a box meets, and the values on them."""
    assert isinstance(case.evidence, Bounds)
    table, shift, p = case.evidence.table, case.evidence.expansion.shift, case.prime
    if not table:
        return ()
    scale = p**table.step.level if table.step else 1
    letter, modulus = "w" if table.step else "n" if direct else "m", table.modulus // scale
    rows = {(m - shift * direct) // scale % modulus: x for m, x in table.rows.items()}
    values = (
        [rows[r] for r in sorted(rows)] if len(set(rows.values())) > 1 else [*set(rows.values())]
    )
    residue = rf"\pmod{{{power(p, table.precision)}}}"
    shown = listing([*(f"${short(x)}$" for x in values[:-1]), f"${short(values[-1])} {residue}$"])
    if len(values) > 6:
        shown = (
            f"never $0 {residue}$"
            if all(values)
            else f"as computed modulo ${power(p, table.precision)}$"
        )
    return classes(letter, list(rows), modulus) if modulus > 1 else f"any ${letter}$", shown


def _in_prose(case: Case, subject: str, direct: bool, words: Words, cite: Cite) -> str:
    assert isinstance(case.evidence, Bounds)
    sentences, table = [_scope(case, words)], case.evidence.table
    if table:
        where, values = _cells(case, direct)
        count = len(case.evidence.expansion.coefficients) + 1
        why = f"at ${count}$ values in a row, and so at all by {lemmas.period(cite)}"
        if table.step and table.modulus % table.step.period == 0:
            why = "by its first value"
        if where.startswith("any"):
            sentences.append(f"Now ${subject}$ is {values}, {why}.")
        else:
            if len(table.rows) > 1 and why.endswith("value"):
                why = "by the first value of each class"
            sentences.append(f"The members have {where}, and there ${subject}$ is {values}, {why}.")
    return " ".join([*filter(None, sentences), _comparison(case, words)])


def _valuation(case: Case, words: Words) -> str:
    """The bound that settles a case."""
    found, p = case.evidence, case.prime
    assert isinstance(found, Bounds) and case.wanted
    expansion, table, work = found.expansion, found.table, unmetered()
    if found.lower.constant == inf:
        return r"$= \infty$"
    upper = not passes(case, words) and case.wanted.above(found.upper)
    sign = "=" if found.lower == found.upper else r"\le" if upper else r"\ge"
    if text := words.form(found.upper if upper else found.lower, case.box):
        return f"${sign} {text}$"
    constant = _row_valuation(table, p, upper) - Fraction(valuation_of(expansion.scale, p, work))
    terms: list[tuple[Fraction | int, object]] = [(expansion.power, ("v", p, "n"))]
    if table and table.step:
        terms.append((table.step.order, ("v", p, words.index(expansion))))
        constant -= table.step.order * table.step.level
    rate = Fraction(valuation_of(expansion.base, p, work)) / expansion.step
    terms += [(rate, "n"), (constant - rate * expansion.start, None)]
    return f"${sign} {expression(printing.linear(terms))}$"


def _row_valuation(table: Values | None, p: int, upper: bool) -> int:
    if not table:
        return 0
    found = [min(table.precision, valuation_of(x, p, unmetered())) for x in table.rows.values()]
    return int(max(found) if upper else min(found))


def _comparison(case: Case, words: Words) -> str:
    clause, p = words.condition.clauses[case.clause], case.prime
    assert case.wanted
    if p == OTHER:
        return "So at each other prime the modulus divides the value."
    found = f"${expression(('v', p, clause.value))} {_valuation(case, words)[1:]}"
    asked = ("v", p, clause.modulus) if isinstance(clause, Divides) else clause.equals
    formula = words.form(case.wanted, case.box) or words.of(asked)
    if passes(case, words) and (is_exact(clause) or found.endswith(f" {formula}$")):
        return f"So {found}, as asked."
    needs = f"${formula}$" if is_exact(clause) else f"at least ${formula}$"
    return f"So {found}, {'and' if passes(case, words) else 'but'} {needs} is asked."
