"""Claims that mean "for some k" without saying so, as `n^2 = 8k + 1 for odd n` does.

A sentence is about all values of its variables, so such a claim would be refuted at once.
"""

from cfinite.reading.terms import TermReader
from proofs.kernel.theorems import goal_of
from proofs.language.formulas import And, Atom, Formula, Iff, Implies, Or, Statement
from proofs.language.terms import Term, variables


def refuse_existence(statement: Statement, reader: TermReader) -> None:
    linked = {x for h in statement.hypotheses if len(h.variables) > 1 for x in h.variables}
    for k in reversed(reader.free):
        is_free = k in statement.claim.variables and k not in linked
        is_for_some = is_free and _is_a_quotient(k, statement.claim, reader)
        if is_for_some and not goal_of(statement).range(k).is_finite:
            advice = f"for X = 8{k} + 1 write X = 1 (mod 8)"
            raise reader.free[k].error(f"is this for some {k}? A claim is for all values: {advice}")


def _is_a_quotient(k: str, formula: Formula, reader: TermReader) -> bool:
    """Whether k stands only in equations X = mk + r that are claimed, or on one side of `iff`."""
    having = [part for part in formula.children if k in variables(part)]
    match formula:
        case Atom("=", (left, right)):
            is_alone = len(having) == 1 and bool(variables(left) and variables(right))
            return is_alone and _is_a_progression(left if k in variables(left) else right, reader)
        case And(parts) | Or(parts):
            return all(_is_a_quotient(k, x, reader) for x in parts if k in x.variables)
        case Iff(first, second):
            side = first if k in first.variables else second
            return len(having) == 1 and _is_a_quotient(k, side, reader)
        case Implies(hypothesis, conclusion):
            return k not in hypothesis.variables and _is_a_quotient(k, conclusion, reader)
    return False


def _is_a_progression(term: Term, reader: TermReader) -> bool:
    """Whether it is mk + r, for numbers m >= 2 and r."""
    line = reader.line(term)
    if line is None or line.grain != 1 or len(line.terms) != 1:
        return False
    return all(isinstance(key, str) and slope >= 2 for key, slope in line.terms)
