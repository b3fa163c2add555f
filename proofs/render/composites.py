"""Composite terms in words: the table of a cover, and two factors."""

from collections.abc import Sequence
from math import lcm

from proofs.fileformat import integer
from proofs.kernel.goals import given_term
from proofs.kernel.steps import Step
from proofs.language.formulas import Atom, Formula, atoms, disjuncts
from proofs.language.ranges import Range, as_range
from proofs.language.terms import Apply, Term, multiply
from proofs.render.forms import Say
from proofs.render.mathematics import expression, listing, name, number, within_ranges
from proofs.render.parts import Part, Table, aimed, closed, concluded, opened
from proofs.render.premises import Premises
from proofs.render.tables import by_sizes


def tell(step: Step, below: Premises, say: Say) -> list[Part] | None:
    """The argument for a step, if it is a cover or has two factors."""
    if _has_two_factors(step):
        return _two_factors(step, below, say)
    if step.rule != "lemma" or (split := step.premises[1]).rule != "either":
        return None
    classes = _classes(step.premises[0].goal.conclusion)
    have_factors = all(x.rule == "proper factor" or _has_two_factors(x) for x in split.premises)
    return _cover(step, *classes, below) if classes and have_factors else None


def _has_two_factors(step: Step) -> bool:
    return step.rule == "two factors" and "member" not in step.witness


def _subject(step: Step) -> Term:
    return atoms(step.goal.conclusion)[0].arguments[0]


def _classes(lemma: Formula) -> tuple[str, list[Range]] | None:
    """The variable and the classes, if a formula only says that it lies in one of them."""
    found = [x for x in map(as_range, disjuncts(lemma)) if x and x[1].modulus > 1]
    if len(found) != len(disjuncts(lemma)) or len({x for x, _ in found}) != 1:
        return None
    return found[0][0], [allowed for _, allowed in found]


def _cover(step: Step, x: str, classes: list[Range], below: Premises) -> list[Part]:
    covers, cases = step.premises[0], step.premises[1].premises
    labels = [rf"${name(x)} \equiv {c.residue} \pmod{{{number(c.modulus)}}}$" for c in classes]
    periods = [_period(case, x) for case in cases]
    columns = {"class": labels, _heading(cases): list(map(_entry, cases))}
    are_longer = any(m and m != c.modulus for m, c in zip(periods, classes, strict=True))
    if are_longer:
        columns["period"] = [f"${number(m)}$" if m else "" for m in periods]
    table = Table(tuple(columns), tuple(zip(*columns.values(), strict=True)))

    if covers.rule == "table" and not covers.witness:
        modulus = number(lcm(*(c.modulus for c in classes)))
        first: list[Part] = [("", f"The classes below cover all residues modulo ${modulus}$.")]
    else:
        first = opened(
            f"We show that ${name(x)}$ lies in one of the classes below.", below.tell(covers)
        )
    others = [
        (f"The class {y}", case) for y, case, m in zip(labels, cases, periods, strict=True) if not m
    ]
    primes = [("", _about_primes(_subject(step), are_longer))] * any(periods)
    first = closed(first, " ".join(filter(None, map(below.definitions, cases))))
    parts = [*first, table, *primes, *below.in_turn(others, "classes")]
    return closed(parts, f"So ${expression(_subject(step))}$ is composite." * (not others))


def _period(case: Step, x: str) -> int:
    """That of the terms modulo the factor of a class, if a table and their size say it all."""
    if case.rule != "proper factor" or [y.rule for y in case.premises] != ["table", "bounds"]:
        return 0
    divides = case.premises[0]
    is_endless = case.goal.range(x).high is None
    if divides.witness or not is_endless or x not in divides.facts:
        return 0
    tried = divides.facts[x]
    others = (len(values) for y, values in divides.facts.items() if y != x)
    return len(tried) * case.goal.range(x).modulus if all(count == 1 for count in others) else 0


def _heading(cases: Sequence[Step]) -> str:
    kinds = ("factorisation" if _has_two_factors(case) else "divisor" for case in cases)
    return " or ".join(sorted(set(kinds)))


def _entry(case: Step) -> str:
    if not _has_two_factors(case):
        return f"${expression(given_term(case.witness['factor']))}$"
    product, multiplier = _product(case), integer(case.witness["multiplier"])
    return f"${product}/{number(multiplier)}$" if multiplier > 1 else f"${product}$"


def _product(step: Step) -> str:
    return expression(multiply(*map(given_term, step.witness["factors"])))


def _about_primes(term: Term, are_longer: bool) -> str:
    if are_longer:
        repeat = "with the period shown, and in one period those of the class are $0$"
    else:
        repeat = "with the modulus of the class, and the first in the class is $0$"
    return (
        f"Modulo the divisor of a class, the values of ${expression(term)}$ repeat {repeat}. So "
        "the divisor divides every value in its class, and each is greater than it."
    )


def _two_factors(step: Step, below: Premises, say: Say) -> list[Part]:
    equation, *conditions = step.premises
    multiplier = integer(step.witness["multiplier"])
    if equation.rule == "algebra":
        parts: list[Part] = [("", f"Multiplying out shows that {say(equation.goal.conclusion)}.")]
    else:
        parts = aimed(say(equation.goal.conclusion), below.tell(equation))
    plain = [x for x in conditions[:2] if x.rule == "bounds"]
    if plain:
        ranges = {x: step.goal.range(x) for x in sorted(step.goal.conclusion.variables)}
        sizes = listing(say(x.goal.conclusion) for x in plain)
        parts = closed(parts, by_sizes(sizes, within_ranges(ranges)))
    for condition in (x for x in conditions if x not in plain):
        if residues := _by_residues(condition):
            parts = closed(parts, residues)
        elif told := below.tell(condition):
            parts += aimed(say(condition.goal.conclusion), told)
    term, bound = expression(_subject(step)), number(multiplier)
    closing = f"So both factors are integers above ${bound}$"
    if multiplier > 1:
        closing += (
            f". If ${term}$ were prime, it would divide one, and the other would divide ${bound}$. "
            "So it is composite."
        )
    else:
        closing += f", and ${term}$ is composite."
    return concluded(parts, closing)


def _by_residues(condition: Step) -> str:
    """That a quotient by a number is whole, if a table shows it."""
    match condition.goal.conclusion:
        case Atom("|", (1, Apply("/", (top, int(bottom))))) if condition.rule == "table":
            if len(condition.facts) == 1 and not condition.witness:
                ((x, tried),) = condition.facts.items()
                where = rf"{name(x)} = {number(tried[0])}" + (
                    rf", \ldots, {number(tried[-1])}" * (len(tried) > 1)
                )
                return (
                    f"The number ${number(bottom)}$ divides ${expression(top)}$ at ${where}$, and "
                    "from there the residues repeat."
                )
    return ""
