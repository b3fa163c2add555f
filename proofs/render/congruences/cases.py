"""The cases of a proof about a condition, told clause by clause and prime by prime."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import inf

from proofs.congruences.bounds import Bounds
from proofs.congruences.cases import Case
from proofs.congruences.conditions import Divides, symbol_of, with_symbol
from proofs.congruences.forms import OTHER
from proofs.congruences.values import Value, valuation_of
from proofs.render.congruences import exactly, findings, olympiad, zeros
from proofs.render.congruences.findings import passes
from proofs.render.congruences.words import Words, short, unmetered
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, name, number
from proofs.render.parts import Part, Table
from proofs.render.places import ROWS
from proofs.shapes import corner

_IN_PROSE = 3  # more cases of one sort than this go into a table
_ONE_BY_ONE = 8  # more single members that pass are not listed with their values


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
    if found.modulus == 1:
        return "the modulus divides any integer"
    if not found.modulus:
        return f"${words.value(case.clause)} = {short(found.residue)}$"
    modulus, residue = found.modulus, found.residue
    if isinstance(clause, Divides) and case.prime and not found.holds:
        modulus = case.prime ** int(valuation_of(modulus, case.prime, unmetered()))
    p = case.prime
    congruence = rf"\equiv {short(residue % modulus, p)} \pmod{{{short(modulus, p)}}}"
    if isinstance(clause, Divides) or not residue:
        return f"${words.value(case.clause)} {congruence}$"
    e = number(int(valuation_of(residue, clause.prime, unmetered())))
    return f"${words.value(case.clause)} {congruence}$, which has the valuation ${e}$"


def _single_members(cases: list[Case], words: Words) -> list[Part]:
    passing = [case for case in cases if passes(case, words)]
    if len(passing) > _ONE_BY_ONE:
        where = words.where(list(dict.fromkeys(case.box for case in passing)))
        failing = [case for case in cases if not passes(case, words)]
        told = _single_members(failing, words) if failing else []
        return [("", f"Direct computation shows that the members with {where} pass."), *told]
    rows = [
        (words.member(corner(case.box)), value_at(case, words), _verdict(case, words))
        for case in cases
    ]
    if len(rows) > _IN_PROSE:
        return [("", "These are computed directly."), *_table(("member", "value", "verdict"), rows)]
    return [("", " ".join(f"At {n}, {value}, so it {verdict}." for n, value, verdict in rows))]


def _verdict(case: Case, words: Words) -> str:
    return "passes" if passes(case, words) else "fails"


def _table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[Part]:
    more = f"The checker computed the other ${len(rows) - ROWS}$ rows in the same way."
    return [Table(header, tuple(rows[:ROWS])), *[("", more)] * (len(rows) > ROWS)]


def _at_prime(cases: list[Case], words: Words, cite: Cite) -> Iterator[Part]:
    """Cases that one rule settles go together. Those with a proof by hand follow."""
    alike, by_hand = defaultdict(list), list[tuple[Case, exactly.Exact | olympiad.Lift]]()
    for case in cases:
        assert isinstance(case.evidence, Bounds)
        is_few = len(cases) <= _IN_PROSE
        found = exactly.find(case, words) or (olympiad.find(case, words) if is_few else None)
        if found and passes(case, words):
            by_hand.append((case, found))
        else:
            table = case.evidence.table
            alike[case.evidence.expansion, bool(table), table and table.step].append(case)
    for group in alike.values():
        yield from _by_one_rule(group, words, cite)
    for case, found in by_hand:
        scope = _scope(case, words)
        if isinstance(found, exactly.Exact):
            yield "", _joined(scope, exactly.tell(case, found, words, cite))
            continue
        (title, text), *rest = olympiad.tell(case, found, words, cite)
        if title:
            yield from [*[("", scope)] * bool(scope), (title, text), *rest]
        else:
            yield from [("", _joined(scope, text)), *rest]


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _scope(case: Case, words: Words) -> str:
    """Which members a case is about, and the value of a Kronecker symbol there."""
    assert isinstance(case.evidence, Bounds)
    whole = case.box == words.shape.box
    return _joined("" if whole else f"Take {words.where([case.box])}.", _sign(case, words))


def _sign(case: Case, words: Words) -> str:
    assert isinstance(case.evidence, Bounds)
    d = symbol_of(words.condition.clauses[case.clause].value)
    sign = case.evidence.expansion.sign
    return f"Here ${expression(('kronecker', d, 'n'))} = {sign}$." if d else ""


def _by_one_rule(cases: list[Case], words: Words, cite: Cite) -> list[Part]:
    """Cases with the same expansion, and the same step if they have one."""
    first = cases[0]
    subject, letter, opening = _subject(cases, words, cite)
    if len(cases) == 1:
        told = findings.in_prose(first, subject, letter, words, cite)
        return [("", _joined(_scope(first, words), opening, told))]
    opening = _joined(_sign(first, words), opening)
    if len(cases) > _IN_PROSE:
        return _in_a_table(cases, subject, letter, opening, words, cite)
    texts = (
        f"Take {words.where([case.box])}. {findings.in_prose(case, subject, letter, words, cite)}"
        for case in cases
    )
    return [("", _joined(opening, *texts))]


def _subject(cases: list[Case], words: Words, cite: Cite) -> tuple[str, str, str]:
    """What the tables list, the letter of their classes, and the sentences that lead to them."""
    found, p = (
        [case.evidence for case in cases if isinstance(case.evidence, Bounds)],
        cases[0].prime,
    )
    expansion, tables = found[0].expansion, [bounds.table for bounds in found if bounds.table]
    order = len(expansion.coefficients)
    if not tables:
        s, opening = words.sequence(expansion, cite)
        terms = "integers" if any(expansion.initial) else "$0$"
        return "", "", _joined(opening, f"The terms of ${name(s)}$ are {terms}.")
    if step := tables[0].step:
        s, opening = words.ring(expansion, cite)
        opening = _joined(opening, zeros.step(tables, expansion, p, s, words, cite))
        letter = zeros.cofactor(expansion, step, words)
        return zeros.quotient(expansion, step, s, words), letter, opening
    if expansion.is_plain and (expansion.slope, expansion.step) == (1, 1):
        value = words.condition.clauses[expansion.clause].value
        subject = expression(with_symbol(value, expansion.sign))
        since = f" from $n = {number(expansion.start)}$ on" * (expansion.start > 1)
        return (
            subject,
            "n",
            f"The value ${subject}$ obeys a monic recurrence of order ${order}${since}.",
        )
    s, opening = words.sequence(expansion, cite)
    letter = zeros.index_letter(expansion, words)
    put = f"Put $m = {expression(words.index(expansion))}$." * (letter == "m")
    return expression(("call", s, letter)), letter, _joined(opening, put)


def _in_a_table(
    cases: list[Case], subject: str, letter: str, opening: str, words: Words, cite: Cite
) -> list[Part]:
    columns = {"members": [words.where([case.box]) for case in cases]}
    if subject:
        columns["classes"] = [findings.classes_met(case, letter) for case in cases]
        columns[f"${subject}$"] = [findings.residues(case, letter) for case in cases]
        whys = dict.fromkeys(findings.why_constant(case, cite) for case in cases)
        opening += f" On each class below ${subject}$ is constant, {listing(whys, 'or')}."
        if columns["classes"] == columns["members"]:
            del columns["classes"]
    columns["valuation"] = [findings.bound(case, words) for case in cases]
    asked = [f"${findings.asked(case, words)}$" for case in cases]
    if not all(x.endswith(f" {y[1:]}") for x, y in zip(columns["valuation"], asked, strict=True)):
        columns["asked"] = asked
    if not all(passes(case, words) for case in cases):
        columns["verdict"] = [_verdict(case, words) for case in cases]
    return [("", opening), *_table(tuple(columns), list(zip(*columns.values(), strict=True)))]
