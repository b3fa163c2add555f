"""A checked statement as plain text, with each convention that it rests on. This is trusted."""

import sys
from collections.abc import Iterator, Sequence

from proofs import printing
from proofs.fileformat import Rejected
from proofs.identities.lines import Region, as_line
from proofs.identities.statements import Clause, Statement, Variable
from proofs.identities.trees import Expression, children, operation, varies, walk
from proofs.identities.values import Values
from proofs.printing import expression
from proofs.work import Undecided, Work

CONVENTIONS = {
    "backwards": "terms before the first come from the recurrence, run backwards",
    "sum": "a sum is 0 if its upper end is below its lower end",
    "binomial": "binomial(a, b) is a*(a-1)*...*(a-b+1)/b! for b >= 0, also if a < 0, "
    "and is 0 for b < 0",
    "mod": "mod(x, m) is x - m*floor(x/m)",
    "0^0": "0^0 is 1",
}


def clause(relation: Clause) -> str:
    return f"{expression(relation.left)} {relation.relation} {expression(relation.right)}"


def chains(claims: Sequence[Clause]) -> list[list[Clause]]:
    """The claims in runs, in which each equation begins with the side that ended the last."""
    runs: list[list[Clause]] = []
    for claim in claims:
        last = runs[-1][-1] if runs else None
        if last and last.relation == claim.relation == "=" and last.right == claim.left:
            runs[-1].append(claim)
        else:
            runs.append([claim])
    return runs


def claims(statement: Statement) -> str:
    return " and ".join(
        " = ".join([clause(first), *(expression(claim.right) for claim in rest)])
        for first, *rest in chains(statement.claims)
    )


def residue(variable: Variable) -> Expression:
    """What a variable is modulo its step."""
    start = variable.start
    return (start or 0) % variable.step if isinstance(start, int | None) else start


def _ranges(variable: Variable) -> Iterator[str]:
    name, start, step = variable
    if start is not None:
        yield f"{name} >= {expression(start)}"
    if step > 1:
        yield f"{name} = {expression(residue(variable))} (mod {printing.number(step)})"


def conventions(statement: Statement) -> list[str]:
    """The keys of those CONVENTIONS that give the statement its meaning."""
    work = Work(sys.maxsize)  # the checker has paid for as much
    clauses = (*statement.conditions, *statement.claims)
    sides = [side for c in clauses for side in (c.left, c.right)]
    nodes = [node for side in sides for node in walk(side, work)]
    used = set(map(operation, nodes))
    powers = (node for node in nodes if operation(node) == "^" and varies(node[2], work))
    if any(base == 0 or varies(base, work) for _, base, _ in powers):
        used.add("0^0")
    if _may_run_backwards(statement, sides):
        used.add("backwards")
    return [key for key in CONVENTIONS if key in used]


def _may_run_backwards(statement: Statement, sides: list[Expression]) -> bool:
    values = Values(dict(statement.sequences), Work(), wide=True)

    def below(node: Expression, region: Region) -> bool:
        if operation(node) == "call" and values.two_sided(node[1]):
            index = as_line(node[2], values)
            if index is None or not region.at_least(index, values.sequences[node[1]].offset):
                return True
        if operation(node) == "sum":
            region = region.within((node[1], as_line(node[2], values), as_line(node[3], values)))
        return any(below(child, region) for child in children(node))

    starts = [
        (n, None if s is None else as_line(s, values), None) for n, s, _ in statement.variables
    ]
    try:
        return any(below(side, Region(tuple(starts), values.work)) for side in sides)
    except (Rejected, Undecided):
        return True


def _claim(statement: Statement) -> str:
    names = ", ".join(variable.name for variable in statement.variables)
    given = [text for variable in statement.variables for text in _ranges(variable)]
    given += map(clause, statement.conditions)
    where = f" with {' and '.join(given)}" if given else ""
    return f"for all integers {names}{where}: {claims(statement)}."


def _framed(statement: Statement, text: str, wide: bool) -> str:
    given = printing.definitions(statement.sequences)
    meanings = [CONVENTIONS[key] for key in conventions(statement)] if wide else []
    sentence = f"{given}Then {text}" if given else text[0].upper() + text[1:]
    return f"{sentence} Here {'; '.join(meanings)}." if meanings else sentence


def theorem(statement: Statement, wide: bool = True) -> str:
    return _framed(statement, _claim(statement), wide)


def failure(statement: Statement, point: tuple[int, ...], wide: bool = True) -> str:
    where = printing.point([variable.name for variable in statement.variables], point)
    return _framed(
        statement, f"it is false that {_claim(statement)} It first fails at {where}.", wide
    )
