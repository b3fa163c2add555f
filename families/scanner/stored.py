"""A condition as a checkpoint of format 1 holds it, so that a scan resumes only its own.

    {"sequences": {NAME: SEQUENCE}, "clauses": [CLAUSE], "nature", "residue", "step"}
    CLAUSE = {"modulus", "value"} | {"prime", "value", "equals", "exact"}

Its terms are those of a certificate of version 2, which `proofs/legacy/fields.py` describes.
"""

from typing import Any

from families.condition_reading import Parts
from proofs.fileformat import Json
from proofs.language.formulas import And, Atom
from proofs.language.terms import Apply, Call, Sum, Term, arguments, sequences


def stored(parts: Parts) -> Json:
    fields = ("coefficients", "initial", "offset")
    named = sequences(And(parts.clauses))
    return {
        "sequences": {s.name: {key: getattr(s, key) for key in fields} for s in named},
        "clauses": [_clause(clause) for clause in parts.clauses if isinstance(clause, Atom)],
        "nature": parts.nature,
        "residue": parts.allowed.residue,
        "step": parts.allowed.modulus,
    }


def _clause(clause: Atom) -> Json:
    left, right = clause.arguments
    if clause.relation == "|":
        return {"modulus": _term(left), "value": _term(right)}
    p, value = map(_term, arguments(left))
    return {"prime": p, "value": value, "equals": _term(right), "exact": clause.relation == "="}


def _term(term: Term) -> Any:
    match term:
        case Apply(operation):
            head = ["v" if operation == "valuation" else operation]
        case Call(sequence):
            head = ["call", sequence.name]
        case Sum(variable):
            head = ["sum", variable]
        case _:
            return term
    return (*head, *map(_term, arguments(term)))
