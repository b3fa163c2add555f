"""Identities and divisibilities in words: the statement here, and its bound in `bounds`."""

from math import prod

from proofs.identities import (
    Clause,
    IdentityProof,
    IdentityRefutation,
    Relation,
    Statement,
    StatementProof,
    StatementRefutation,
    Variable,
    surds,
    wording,
)
from proofs.render.identities.bounds import ansatz, in_boxes
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, name, number, recurrence, values_of_n
from proofs.render.parts import Part, counted

__all__ = ["ansatz", "argument", "checked", "sentence"]

Result = IdentityProof | IdentityRefutation | StatementProof | StatementRefutation
_SIGNS = {"=": "=", "!=": r"\ne", ">=": r"\ge", "|": r"\mid"}
CONVENTIONS = {
    "backwards": "terms before the first come from the recurrence, run backwards",
    "sum": "a sum is $0$ if its upper end is below its lower end",
    "binomial": r"$\binom{a}{b}$ is $a(a-1)\cdots(a-b+1)/b!$ for $b \ge 0$, also if $a < 0$, "
    "and is $0$ for $b < 0$",
    "mod": r"$x \bmod m$ is $x - m\cdot \lfloor x/m\rfloor $",
    "0^0": "$0^{0}$ is $1$",
}


def sentence(result: Result) -> str:
    statement = result.statement
    claim = _narrow(statement) if isinstance(statement, Relation) else _wide(statement)
    if isinstance(result, IdentityRefutation | StatementRefutation):
        claim = f"it is false that {claim} It first fails at {_point(result)}."
    given = "".join(f"Let {recurrence(key, value)}. " for key, value in statement.sequences)
    text = f"{given}Then {claim}" if given else claim[0].upper() + claim[1:]
    meanings = wording.conventions(statement) if isinstance(statement, Statement) else []
    return f"{text} Here {'; '.join(CONVENTIONS[key] for key in meanings)}." if meanings else text


def argument(result: Result, cite: Cite) -> list[Part]:
    if isinstance(result, IdentityProof):
        return [("", ansatz(result, cite))]
    if isinstance(result, StatementProof):
        return in_boxes(result, cite)
    claim = result.claim if isinstance(result, StatementRefutation) else result.statement
    left = f"${expression(claim.left)}$ is ${_value(result.left)}$"
    right = f"${expression(claim.right)}$ is ${_value(result.right)}$"
    return [("", f"At {_point(result)}, {left} and {right}.")]


def checked(result: Result) -> list[str]:
    if isinstance(result, IdentityProof):
        return ["the order bound", *counted(result.classes * result.terms, "case")]
    if isinstance(result, StatementProof):
        several = sum(map(len, result.bounds)) > 1
        return ["the order bound" + "s" * several, *counted(result.cases, "case")]
    return ["the counterexample", "each case before it"]


def _narrow(statement: Relation) -> str:
    claim = Clause(statement.left, statement.relation, statement.right)
    return f"for {values_of_n(statement.start, statement.step)}, {_run([claim], '.')}"


def _wide(statement: Statement) -> str:
    names = listing(f"${name(variable.name)}$" for variable in statement.variables)
    given = [text for variable in statement.variables for text in _ranges(variable)]
    given += map(_condition, statement.conditions)
    where = f" with {listing(given)}" if given else ""
    *runs, last = wording.chains(statement.claims)
    claims = " and ".join([*(_run(run, "") for run in runs), _run(last, ".")])
    first, *others = statement.variables
    if not others and isinstance(first.start, int) and not statement.conditions and first.step == 1:
        return f"for all integers {given[0]}, {claims}"
    return f"for all integers {names}{where}, {claims}"


def _run(claims: list[Clause], stop: str) -> str:
    sides = [expression(side) for side in (claims[0].left, *(claim.right for claim in claims))]
    if claims[0].relation == "|":
        return f"${sides[0]}$ divides ${sides[1]}${stop}"
    return f"$${' = '.join(sides)}{stop}$$"


def _ranges(variable: Variable) -> list[str]:
    letter, start, step = name(variable.name), variable.start, variable.step
    found = [] if start is None else [rf"${letter} \ge {expression(start)}$"]
    if step > 1:
        residue = expression(wording.residue(variable))
        found.append(rf"${letter} \equiv {residue} \pmod{{{number(step)}}}$")
    return found


def _condition(clause: Clause) -> str:
    return f"${expression(clause.left)} {_SIGNS[clause.relation]} {expression(clause.right)}$"


def _point(result: IdentityRefutation | StatementRefutation) -> str:
    if isinstance(result, IdentityRefutation):
        return f"$n = {number(result.n)}$"
    pairs = zip(result.statement.variables, result.point, strict=True)
    return listing(f"${name(variable.name)} = {number(value)}$" for variable, value in pairs)


def _value(x: surds.Value) -> str:
    if not isinstance(x, surds.Surd):
        return number(x)
    parts = sorted((abs(prod(root)), prod(root), c) for root, c in x.parts)
    return expression(("+", *(("*", c, ("sqrt", d)) if d != 1 else c for _, d, c in parts)))
