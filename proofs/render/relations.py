"""Identities and divisibilities in words."""

from proofs.identities import IdentityProof, IdentityRefutation
from proofs.render.lemmas import Cite, ansatz
from proofs.render.mathematics import expression, number
from proofs.render.parts import Part, counted
from proofs.render.statements import definitions, relation

Result = IdentityProof | IdentityRefutation


def sentence(result: Result) -> str:
    claim = relation(result.statement)
    if isinstance(result, IdentityRefutation):
        claim = f"it is false that {claim} It first fails at $n = {number(result.n)}$."
    given = definitions(result.statement)
    return f"{given}Then {claim}" if given else claim[0].upper() + claim[1:]


def argument(result: Result, cite: Cite) -> list[Part]:
    if isinstance(result, IdentityProof):
        return [("", ansatz(result, cite))]
    left, right = expression(result.statement.left), expression(result.statement.right)
    sides = f"${left}$ is ${number(result.left)}$ and ${right}$ is ${number(result.right)}$"
    return [("", f"At $n = {number(result.n)}$, {sides}.")]


def checked(result: Result) -> list[str]:
    if isinstance(result, IdentityProof):
        return ["the order bound", *counted(result.classes * result.terms, "case")]
    return ["the counterexample", "each case before it"]
