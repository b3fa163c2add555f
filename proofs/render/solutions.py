"""Where a claim holds: the formula of a classification, or of a valuation, as ranges and in words.

A formula that has none of the expected forms is printed as it stands.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from proofs.fileformat import Rejected
from proofs.kernel.theorems import Theorem
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import And, Atom, Formula, Implies, Not, Or, Statement, normal, whole
from proofs.language.ranges import ALL, EMPTY, Box, Range, as_range, ranges_of
from proofs.language.terms import Apply, Term
from proofs.render.exponents import describe
from proofs.render.mathematics import formula, name, number, numbers
from proofs.shapes import Shape, shape_of
from proofs.work import Undecided, Work

Ranges = dict[str, Range]
_STEPS = 1_000_000  # for any one value that a text shows
_LISTED = 64  # values before the last exception of a class, up to which its boxes name each member
_MOST = 4096  # boxes that one bracket of a formula, or one finite range, may be expanded into


class Alternative(NamedTuple):
    """The variables lie in their ranges, and have none of the values in `without`."""

    ranges: Ranges
    without: tuple[tuple[str, int], ...] = ()


def evaluator() -> Evaluator:
    """One that gives up soon, since a text can do without any value."""
    return Evaluator(Work(_STEPS))


def unmetered() -> Work:
    """For arithmetic that a proof shows again, and that the checker has paid for."""
    return Work(2**63)


def truth(claim: Formula, point: Mapping[str, int]) -> bool | None:
    """None if that is not quickly seen."""
    try:
        return evaluator().holds(claim, point)
    except (Rejected, Undecided):
        return None


def powers_of(statement: Statement) -> Shape | None:
    """The family, if the statement is about a product of powers from some least exponents on."""
    member, starts = statement.member, Ranges()
    for hypothesis in statement.hypotheses:
        match hypothesis:
            case Atom(">=", (str(x), int(start))) if x not in starts:
                starts[x] = Range(low=start)
            case _:
                return None
    if not member or member.name != "n" or set(statement.variables) != member.variables:
        return None
    claim = statement.claim
    if isinstance(claim, And) and whole(member) in map(normal, claim.parts[:1]):
        return None  # only a classical family has to be shown whole
    try:
        return shape_of(member, starts, evaluator())
    except (Rejected, Undecided):
        return None


def given_ranges(statement: Statement) -> Ranges:
    """What those hypotheses that are ranges leave to each variable."""
    ranges = dict.fromkeys(sorted(statement.variables), ALL)
    for x, allowed in filter(None, (as_range(normal(h)) for h in statement.hypotheses)):
        ranges[x] &= allowed
    return ranges


def alternatives(condition: Formula) -> list[Alternative] | None:
    """A formula in normal form that is made of ranges and exceptions, with `or` outermost."""
    if found := as_range(condition):
        return [Alternative({found[0]: found[1]})]
    if isinstance(condition, Not) and (found := as_range(condition.formula)):
        return [Alternative({}, ((found[0], found[1].first()),))] if found[1].is_single else None
    if not isinstance(condition, And | Or):
        return None
    result = [] if isinstance(condition, Or) else [Alternative({})]
    for part in map(alternatives, condition.parts):
        if part is None:
            return None
        if isinstance(condition, Or):
            result += part
        elif min(len(part), len(result)) > 1 and len(part) * len(result) > _MOST:
            return None
        else:
            pairs = product(result, part)
            result = [
                Alternative(_meet(a.ranges, b.ranges), a.without + b.without) for a, b in pairs
            ]
    return result


def _meet(first: Ranges, second: Ranges) -> Ranges:
    return {x: first.get(x, ALL) & second.get(x, ALL) for x in first | second}


def boxes_of(theorem: Theorem) -> list[Ranges] | None:
    """Ranges that hold the points at which a classified or repaired claim is true, and no others
    that meet the hypotheses. None if there is no classification, or if it is not of that kind."""
    statement = theorem.statement
    found = None if theorem.exactly is None else alternatives(normal(theorem.exactly))
    if found is None:
        return None
    boxes, given = list[Ranges](), given_ranges(statement)
    for ranges, without in found:
        box = _meet(given, ranges)
        if EMPTY in box.values():
            continue
        if not without:
            boxes.append(box)
            continue
        (t, allowed), *others = box.items()
        if others or allowed.low is None:
            return None
        holes = sorted({value for _, value in without if value in allowed})
        boxes += [{t: part} for part in _avoiding(statement, t, allowed, holes)]
    if statement.member and len(given) == 1 and not powers_of(statement):
        boxes.sort(key=lambda box: [(r.first(), r.high is None, r.modulus) for r in box.values()])
    return boxes


def _avoiding(statement: Statement, t: str, allowed: Range, holes: list[int]) -> list[Range]:
    """Ranges that hold the values of t which give members, but for the holes, which ascend."""
    found, waiting = [], [(allowed, holes)]
    for part, missing in waiting:
        start, step = part.first(), part.modulus
        if not missing:
            found.append(part)
        elif missing[-1] <= start + _LISTED * step:
            for value in range(start, missing[-1], step):
                is_member = truth(And(statement.hypotheses), {t: value}) is not False
                found += [Range(value, value)] * (is_member and value not in missing)
            found.append(part & Range(low=missing[-1] + 1))
        else:
            halves = (part & Range.of(start + k * step, 2 * step) for k in (0, 1))
            waiting += [(half, [x for x in missing if x in half]) for half in halves]
    return [part for part in found if part != EMPTY]


def pieces_of(theorem: Theorem) -> list[tuple[Ranges, Term]] | None:
    """For the formulas of one valuation on a product of powers: each box with its formula."""
    found = equations_of(theorem)
    return [(box, equation.arguments[1]) for box, equation in found] if found else None


def equations_of(theorem: Theorem) -> list[tuple[Ranges, Atom]] | None:
    """Boxes that cover a product of powers, each with the equation that a valuation has on it."""
    statement, claim = theorem.statement, theorem.statement.claim
    if theorem.verdict != "proved" or not isinstance(claim, And) or len(claim.parts) < 2:
        return None
    pieces, conditions, given = [], [], given_ranges(statement)
    for part in claim.parts[:-1]:
        match part:
            case Implies(condition, Atom("=", (Apply("valuation"), _)) as equation):
                found = alternatives(normal(condition))
                if not found or len(found) > 1 or found[0].without:
                    return None
                pieces.append((_meet(given, found[0].ranges), equation))
                conditions.append(condition)
            case _:
                return None
    is_one_valuation = len({equation.arguments[0] for _, equation in pieces}) == 1
    if is_one_valuation and claim.parts[-1] == Or(tuple(conditions)) and powers_of(statement):
        return [piece for piece in pieces if EMPTY not in piece[0].values()]
    return None


def progressions(shape: Shape, boxes: Sequence[Ranges]) -> list[Box] | None:
    """The same points of a family, with each finite range taken apart into its values."""
    found: list[Box] = []
    for box in boxes:
        ranges = _meet(ranges_of(shape.variables, shape.box), box).values()
        lengths = [len(r.values()[: _MOST + 1]) if r.is_finite else 1 for r in ranges]
        if sum(length > 1 for length in lengths) > 1 or max(lengths, default=1) > _MOST:
            return None
        found += product(
            *([(x, 0) for x in r.values()] if r.is_finite else [r.progression] for r in ranges)
        )
    return found


def where(shape: Shape, boxes: Sequence[Ranges]) -> str:
    """Some members of a product of powers, such as "i >= 3, or i = 2 and j = 0"."""
    if (found := progressions(shape, boxes)) is not None:
        return describe(shape, found)
    parts = (And(tuple(f for x, r in box.items() for f in r.formulas(x))) for box in boxes)
    return formula(Or(tuple(parts)))


def classes_of(theorem: Theorem) -> tuple[list[int], list[Range], list[int]] | None:
    """A classification in one variable: single values, classes to one modulus, and exceptions."""
    found = None if theorem.exactly is None else alternatives(normal(theorem.exactly))
    if found is None or len(theorem.statement.variables) != 1:
        return None
    (t,), extra, classes, exceptions = theorem.statement.variables, [], [], set()
    for ranges, without in found:
        allowed = ranges.get(t, ALL)
        if allowed.is_single and not without:
            extra.append(allowed.first())
        elif allowed.low is None and allowed.high is None:
            classes.append(allowed)
            exceptions.add(tuple(value for _, value in without))
        else:
            return None
    if len(exceptions) > 1 or len({allowed.modulus for allowed in classes}) > 1:
        return None
    return extra, classes, list(exceptions.pop()) if exceptions else []


def congruent(letter: str, residues: Sequence[int], modulus: int) -> str:
    """Such as "q = 1, 7, 19 (mod 20)", or "odd p"."""
    if modulus == 2 and len(residues) == 1:
        return f"{('even', 'odd')[residues[0]]} ${name(letter)}$"
    listed = ", ".join(map(number, residues))
    return rf"${name(letter)} \equiv {listed} \pmod{{{number(modulus)}}}$"


def exactly(theorem: Theorem) -> str:
    """What follows "It holds" for a classification, such as "exactly for i >= 3"."""
    assert theorem.exactly is not None
    statement = theorem.statement
    if theorem.proof.rule == "generation":
        from proofs.render.descent.words import rule_in_words  # other theorems start without it

        return f"if and only if {rule_in_words(theorem.proof.facts)}"
    if (shape := powers_of(statement)) and (boxes := boxes_of(theorem)) is not None:
        return f"exactly for {where(shape, boxes)}" if boxes else "for no member"
    if not (found := classes_of(theorem)):
        return f"if and only if {formula(theorem.exactly)}"
    (t,), (extra, classes, without) = statement.variables, found
    cases = [f"${name(t)} = {', '.join(map(number, extra))}$"] if extra else []
    if classes:
        text = congruent(t, [allowed.residue for allowed in classes], classes[0].modulus)
        if any(given_ranges(statement)[t].within(allowed) for allowed in classes):
            text = f"every such ${name(t)}$"
        cases.append(f"{text} other than {numbers(without)}" if without else text)
    return f"exactly for {' and for '.join(cases)}" if cases else f"for no such ${name(t)}$"
