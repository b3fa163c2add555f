"""What may help beside a counterexample: a statement often lacks only a condition."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from cfinite.verdicts import Verdict, certify
from proofs import Rejected, Undecided, printing
from proofs.identities import StatementRefutation
from proofs.identities.trees import operation, variables, walk
from proofs.identities.values import Values, whole
from proofs.work import Work

_LATER_STARTS = 3
_STEPS = 200_000  # for each of them


def hints(refuted: Verdict) -> Iterator[str]:
    checked, point = refuted.checked, refuted.point or {}
    if not isinstance(checked, StatementRefutation):
        return
    statement, work = checked.statement, Work()
    values = Values(dict(statement.sequences), work, wide=True)
    for node in walk(("-", checked.claim.left, checked.claim.right), work):
        if operation(node) == "sum" and variables(("+", *node[2:4]), work) <= set(point):
            low, high = (whole(values.at(end, point)) for end in node[2:4])
            if high < low - 1:
                condition = " >= ".join(map(printing.expression, (node[3], node[2])))
                yield (
                    f"at the counterexample a sum runs from {low} to {high}, so it is 0; "
                    f"the condition {condition} excludes that"
                )
    if len(statement.variables) > 1 or statement.variables[0].start is None:
        return
    (variable,) = statement.variables
    for steps in range(1, _LATER_STARTS + 1):
        later = variable._replace(start=point[variable.name] + steps * variable.step)
        with suppress(Rejected, Undecided):
            certify(replace(statement, variables=(later,)), _STEPS)
            yield f"with {later.name} >= {printing.number(later.start)} the statement can be proved"
            return
