"""Words for a chain of equations: one that multiplies out, telescopes, or is an induction's step.

Each function returns None unless the checked steps have its form.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from proofs.building import tidied
from proofs.fileformat import Rejected
from proofs.kernel.steps import Step
from proofs.language.formulas import And, Atom
from proofs.language.recurrences import Recurrence
from proofs.language.terms import (
    Apply,
    Call,
    ParametricCall,
    Sum,
    Term,
    substitute,
    transform,
    walk,
)
from proofs.render.computations import point_of, valued
from proofs.render.definitions import defined_in
from proofs.render.markup import plain
from proofs.render.mathematics import expression, listing, name, number, within_ranges
from proofs.render.parts import Part, Table, capital, closed, joined, opened
from proofs.render.premises import Tell
from proofs.render.solutions import evaluator
from proofs.rules.induction import advanced
from proofs.rules.polynomials import Algebra
from proofs.rules.unfolding import shifted
from proofs.work import Undecided

_WIDEST = 50  # characters in a line of a chain, past which the sides get letters


def sides(step: Step) -> tuple[Term, ...]:
    assert isinstance(step.goal.conclusion, Atom)
    return step.goal.conclusion.arguments


def relation(step: Step) -> str:
    claim = step.goal.conclusion
    return claim.relation if isinstance(claim, Atom) else ""


def written(term: Term, step: Step) -> str:
    """A term in TeX, with the values of the fixed variables put in and its indices collected."""
    return expression(tidied(substitute(term, step.goal.fixed), evaluator()))


def in_a_row(terms: Sequence[Term], step: Step) -> str:
    """Equal terms. Those that print alike stand once."""
    return " = ".join(dict.fromkeys(written(term, step) for term in terms))


def free_letters(step: Step, letters: str) -> list[str]:
    """Those of the given letters that a step's goal does not use."""
    everything = And((step.goal.conclusion, *step.goal.hypotheses))
    taken = {x.variable for x in walk(everything) if isinstance(x, Sum)} | step.goal.variables
    return [x for x in letters if x not in taken.union(s.name for s in defined_in(everything))]


def places(induction: Step) -> list[Term]:
    """n and the values that follow it, as far as the step of an induction goes."""
    n, depth = induction.witness["variable"], induction.witness["depth"]
    stride = induction.goal.range(n).modulus * (-1 if induction.witness.get("down") is True else 1)
    return [shifted(n, i * stride) for i in range(depth + 1)]


def abbreviated(root: Term, letters: dict[str, Term], induction: Step) -> Term:
    """With f(n), f(n+1), ... for the term that has the letter f, at the places of an induction."""
    n = induction.witness["variable"]
    short = {
        substitute(term, {n: at}): Call(Recurrence((), (), 0, letter), at)
        for letter, term in letters.items()
        for at in places(induction)
        if n in walk(term)
    }
    return transform(root, short.get)


def by_definitions(step: Step) -> str:
    """What a step of rule "algebra" does, as a phrase."""
    has_terms = any(isinstance(x, Call | ParametricCall) for x in walk(step.goal.conclusion))
    return "by the recurrence" if step.facts and has_terms else "by algebra"


def links_of(step: Step) -> list[Step] | None:
    """The equations of a combination, if they lead from its left side to its right."""
    if step.rule != "combination" or relation(step) != "=":
        return None
    links, (left, right) = list(step.premises[1:-1]), sides(step)
    ends = [left, *(side for link in links for side in sides(link)), right]
    return links if len(links) > 1 and ends[::2] == ends[1::2] else None


def chain(step: Step) -> list[Part] | None:
    """A step of rule "combination" that multiplies out both sides, or that telescopes a sum."""
    links = links_of(step) or []
    match [link.rule for link in links]:
        case ["algebra", "algebra"]:
            how = max(map(by_definitions, links))
            return [("", f"{capital(how)}, both sides are ${written(sides(links[0])[1], step)}$.")]
        case ["termwise", "induction", "algebra"] if links[0].premises[1].rule == "algebra":
            return _telescoped(links)
    return None


def _telescoped(links: Sequence[Step]) -> list[Part] | None:
    first, last = links[0], links[-1]
    match sides(first)[1]:
        case Sum(k, _, _, Apply("-", (a, b))) if _follows(a, b, k) or _follows(b, a, k):
            term, ends = in_a_row(sides(first.premises[1]), first), in_a_row(sides(last), last)
            closing = f"So the sum telescopes. Only the two ends are left, which give ${ends}$."
            return [("", f"Each term is a difference: $${term}.$$ {closing}")]
    return None


def _follows(later: Term, term: Term, k: str) -> bool:
    with suppress(Rejected, Undecided):
        return Algebra(evaluator().work).are_equal(later, advanced(term, k, 1))
    return False


def induction(step: Step, tell: Tell) -> list[Part] | None:
    """A step of rule "induction" for an equation, where a chain leads to the next case."""
    if not (links := _links_in(step)):
        return None
    n, at = step.witness["variable"], [f"${expression(x)}$" for x in places(step)]
    terms, letters = _terms(links), _letters(step)
    way = "downwards " * (step.witness.get("down") is True)
    opening = f"We use induction {way}on ${name(n)}$."
    supposing = f"Suppose that they are equal at {listing(at[:-1])}."
    if len(at) > 2 and letters and max(len(plain(written(x, step), True)) for x in terms) > _WIDEST:
        terms = [abbreviated(term, letters, step) for term in terms]
        supposing = f"{_calling(letters, n)}. {supposing}"
    texts = _texts(terms, step)
    rows = [
        (f"$= {text}$", _reason(link, step))
        for (before, text), link in zip(pairwise(texts), links, strict=True)
        if text != before
    ]
    parts = closed(opened(opening, _first_cases(step, tell)), f"{supposing} Then:")
    parts.append(Table((f"${texts[0]}$", "reason"), tuple(rows)))
    closing: list[Part] = [("", f"So they are equal at {at[-1]}.")]
    for lemma in (x for link in links for x in _lemmas(link)):
        aim = f"It remains to show that ${in_a_row(sides(lemma), lemma)}$."
        closing = joined(closing, opened(aim, _in_short(lemma, tell)))
    return parts + closing


def _in_short(step: Step, tell: Tell) -> list[Part]:
    """An induction within another has its chain on one line."""
    links = _links_in(step)
    if not links or any(map(_lemmas, links)):
        return tell(step)
    at = [f"${expression(x)}$" for x in places(step)]
    row = " = ".join(dict.fromkeys(_texts(_terms(links), step)))
    following = f"If they are equal at {listing(at[:-1])}, then ${row}$."
    return closed(opened("That is another induction.", _first_cases(step, tell)), following)


def _texts(terms: Sequence[Term], step: Step) -> list[str]:
    first, *between, last = terms
    return [written(first, step), *(_grouped(x, step) for x in between), written(last, step)]


def _grouped(term: Term, step: Step) -> str:
    """With brackets around what a sum gains, if that has several terms."""
    match term:
        case Apply("+", (before, Apply("+" | "-", (_, _, *_)) as gain)) if before in sides(step):
            return f"{written(before, step)} + ({written(gain, step)})"
    return written(term, step)


def _terms(links: Sequence[Step]) -> list[Term]:
    return [sides(links[0])[0], *(sides(link)[1] for link in links)]


def both_ways(step: Step, tell: Tell) -> list[Part] | None:
    """A split into two inductions, of which the second runs downwards and is told in short."""
    up, down = step.premises
    links = _links_in(down)
    if not (_links_in(up) and links and (letters := _letters(down))) or any(map(_lemmas, links)):
        return None
    n = down.witness["variable"]
    if down.witness.get("down") is not True or up.witness["variable"] != n:
        return None
    middle = [side for link in links if link.rule != "algebra" for side in sides(link)]
    terms = [
        abbreviated(x, letters, down) for x in (sides(links[0])[0], *middle, sides(links[-1])[1])
    ]
    above, below = (within_ranges({n: x.goal.range(n)}) for x in (up, down))
    first = opened(f"For {below} it runs downwards.", _first_cases(down, tell))
    closing = f"{_calling(letters, n)}. In the same way, ${in_a_row(terms, down)}$."
    return opened(f"First let {above}.", tell(up)) + closed(first, closing)


def _links_in(step: Step) -> list[Step] | None:
    if step.rule != "induction" or "start" in step.witness:
        return None
    return links_of(step.premises[-1])


def _letters(step: Step) -> dict[str, Term]:
    """One for each side, if two are free."""
    free = free_letters(step, "ABUVXY")[:2]
    is_possible = len(free) == 2 and relation(step) == "="
    return dict(zip(free, sides(step), strict=True)) if is_possible else {}


def _calling(letters: dict[str, Term], n: str) -> str:
    return f"Call the two sides {listing(f'${x}({name(n)})$' for x in letters)}"


def _lemmas(link: Step) -> list[Step]:
    """What a link rests on, beside algebra and hypotheses."""
    if link.rule == "combination" and link.premises[0].rule == "algebra":
        return [fact for fact in link.premises[1:-1] if fact.rule != "hypothesis"]
    return [] if link.rule in ("algebra", "hypothesis") else [link]


def _reason(link: Step, induction: Step) -> str:
    if _lemmas(link):
        return "see below"
    if link.rule != "algebra":
        return "by hypothesis"
    if link.facts and any(isinstance(side, Sum) for side in sides(link)):
        is_one = len(places(induction)) == 2 and link is induction.premises[-1].premises[1]
        return "what the sum gains" if is_one else "by the meaning of a sum"
    return by_definitions(link)


def _first_cases(step: Step, tell: Tell) -> list[Part]:
    n, firsts = step.witness["variable"], step.premises[:-1]
    at = [number(first.goal.range(n).first()) for first in firsts]
    values = list(map(_common_value, firsts))
    if all(values):
        listed = listing(f"${value}$" for value in values) + " respectively"
        listed = f"${values[0]}$" if len(set(values)) == 1 else listed
        return [("", f"At ${name(n)} = {', '.join(at)}$ both sides are {listed}.")]
    return in_turn(step, tell)


def in_turn(step: Step, tell: Tell) -> list[Part]:
    """The first cases of an induction, each with its own argument."""
    n, firsts = step.witness["variable"], step.premises[:-1]
    told = (
        opened(f"Let ${name(n)} = {number(x.goal.range(n).first())}$.", tell(x)) for x in firsts
    )
    return [part for parts in told for part in parts]


def _common_value(step: Step) -> str | None:
    if step.goal.is_vacuous:
        return None
    if (at := point_of(step)) is not None:
        return valued(sides(step)[0], at)
    links = links_of(step) or []
    is_plain = [link.rule for link in links] == ["algebra", "algebra"]
    return written(sides(links[0])[1], step) if is_plain else None
