"""Rule "identity": a relation between C-finite sequences follows from finitely many of its cases.

In each variable, left - right obeys a linear recurrence whose order the checker works out from
the expression. So it is zero everywhere if it is zero on a box with those sides. Each bound is
proved in docs/rules/identity.md.

    statements  what is claimed, and how a certificate writes it
    trees       expressions, taken apart
    values      their exact values, with `surds` for square roots
    lines       linear expressions, and how small they get where the variables range
    defined     that each part of an expression has a value
    quotients   clearing the divisors that may vanish
    orders      the bound, with `periods` for remainders and `binomials` for binomial sums
    scope       the points of a statement, and the sides of its box
    rule        the check of that box, and of a first counterexample
    wording     the checked statement as plain text
"""

from proofs.identities.rule import (
    Evaluator,
    IdentityProof,
    IdentityRefutation,
    StatementProof,
    StatementRefutation,
    check_identity,
    check_statement,
    prove,
)
from proofs.identities.statements import (
    MAX_DEPTH,
    Clause,
    Recurrence,
    Relation,
    Statement,
    Variable,
    read_recurrence,
    read_relation,
)
from proofs.identities.trees import Expression

__all__ = [
    "MAX_DEPTH",
    "Clause",
    "Evaluator",
    "Expression",
    "IdentityProof",
    "IdentityRefutation",
    "Recurrence",
    "Relation",
    "Statement",
    "StatementProof",
    "StatementRefutation",
    "Variable",
    "check_identity",
    "check_statement",
    "prove",
    "read_recurrence",
    "read_relation",
]
