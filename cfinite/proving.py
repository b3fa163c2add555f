"""Derive recurrences, and prove or refute sentences.

`cfinite.reading` makes the statement, `cfinite.tactics` searches, and the checker decides.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cfinite import summaries
from cfinite.advice import require_a_case
from cfinite.deriving import derivation
from cfinite.errors import InputError
from cfinite.grammar import tree
from cfinite.rationals import whole_number
from cfinite.reading import scope
from cfinite.reading.claims import Reading, without_starts
from cfinite.reading.definitions import Let
from cfinite.reading.statements import parsed, read_sentences
from cfinite.sequence import Sequence
from cfinite.tactics import router
from cfinite.tactics.search import Meaningless, Stuck
from cfinite.verdicts import Verdict, certify
from proofs import Rejected, Undecided
from proofs.building import IDENTITY, each
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Claim, goal_of
from proofs.language.formulas import And, Atom, Statement, atoms, normal
from proofs.language.terms import Parametric, Sum, operation, variables, walk
from proofs.rules.identity.parameters import has_parameters, in_indices
from proofs.work import DEFAULT_LIMIT

if TYPE_CHECKING:
    import sympy

_WIDER_SHARE = 5  # of the limit, for a proof in which a base is any integer


@dataclass(frozen=True)
class Derivation:
    """The sequence of an expression, and the proof that the two are equal.

    With parameters it is a Parametric, whose coefficients and initial values are terms.
    """

    sequence: Sequence | Parametric
    proof: Verdict

    def _repr_markdown_(self) -> str:
        return self.proof._repr_markdown_()


def derive(expression: str, let: Let = None, *, limit: int = DEFAULT_LIMIT) -> Derivation:
    """The shortest recurrence of an expression in n and the sequences that `let` names.

    >>> derive("a(2n) - a(n)^2", {"a": "powersum(0,-2,-2)"}).sequence.coefficients
    (2, 0, 4)
    >>> derive("Sum_{k=0..n} F(k) L(n-k)").sequence
    Sequence([2, 1, -2, -1], [0, 2, 3, 8])
    """
    whole_number(limit, "the limit", 1)
    sentences, names = parsed(expression, let)
    node, *others = (claim for sentence in sentences for claim in sentence.claims)
    if others or isinstance(node, tree.FORMULAS):
        raise (others or [node])[0].error("expected an expression; `prove` takes identities")
    return Derivation(*derivation(node, sentences[0].conditions, names, limit))


def prove(statement: "str | sympy.Eq", let: Let = None, *, limit: int = DEFAULT_LIMIT) -> Verdict:
    """Settle a sentence: identities, divisibilities, congruences, and logic between them.

    >>> prove("a(2n) = a(n)^2 - 2", {"a": "lucas"})
    <refuted at n = 1: a(2*n) = a(n)^2 - 2, n >= 0>
    >>> prove("7 | 2^n - 1 iff 3 | n")
    <proved: 7 | 2^n - 1 iff 3 | n, n >= 0>
    >>> prove("F(m+n) = F(m) F(n+1) + F(m) F(n)").counterexample
    {'m': 0, 'n': 1}
    """
    return settle(read(statement, let), limit)


def read(statement: "str | sympy.Eq", let: Let) -> Reading:
    if not isinstance(statement, str) and getattr(statement, "is_Equality", False):
        statement = " = ".join(map(str, statement.args))  # SymPy's, which is read as it prints
    return read_sentences(*parsed(statement, let), start=0)


def settle(reading: Reading, limit: int) -> Verdict:
    """Raises OutOfScope where more work would not help, and Undecided where it may."""
    whole_number(limit, "the limit", 1)
    require_a_case(reading)
    if everywhere := _for_all_integers(reading):
        is_one = isinstance(everywhere.claim, Atom)
        proof = IDENTITY if is_one else each([IDENTITY] * len(everywhere.claim.children))
        with suppress(Rejected, Undecided):
            verdict = certify(Claim(everywhere, proof), limit)
            plainer = router.by_textbook(goal_of(everywhere), router.new_search(limit, True))
            return (
                certify(Claim(everywhere, plainer), limit)
                if isinstance(plainer, Proof)
                else verdict
            )
    if wider := _for_all_bases(reading):
        search = router.new_search(limit // _WIDER_SHARE, True)
        with suppress(Undecided):
            if found := search.proof(goal_of(wider)):
                return certify(Claim(wider, found), limit)
    try:
        return certify(router.decide(reading.statement, router.new_search(limit, True)), limit)
    except Meaningless as error:
        raise reading.node.error(str(error)) from None
    except Stuck as reason:
        if "too large" in str(reason):
            raise InputError(str(reason)) from None
        raise scope.outside(None, str(reason)) from None


def _for_all_integers(reading: Reading) -> Statement | None:
    """An identity with several variables, a chain, a square root or the like is first tried with
    no start for each variable that was given none."""
    statement = reading.statement
    if not reading.open or not summaries.is_about_sequences(statement):
        return None
    if summaries.is_narrow(statement) or _has_a_quotient(statement):
        return None
    return without_starts(statement, reading.open)


def _for_all_bases(reading: Reading) -> Statement | None:
    """An identity or a divisibility with parameters is next tried with no start for those.

    A congruence modulo a number keeps its starts, as it does without parameters.
    """
    statement = reading.statement
    if not summaries.is_about_sequences(statement) or not has_parameters(statement.claim):
        return None
    if any(
        x.relation == "|" and not variables(x.arguments[0]) for x in atoms(normal(statement.claim))
    ):
        return None
    return without_starts(statement, reading.open - in_indices(statement.formula))


def _has_a_quotient(statement: Statement) -> bool:
    """Whether it is a divisibility in one variable that takes a quotient, and so needs a start."""
    claim = normal(statement.claim)
    if isinstance(claim, And) or len(statement.variables) != 1 or goal_of(statement).hypotheses:
        return False
    match claim:
        case Atom("|", (divisor, multiple)):
            parts = walk(multiple)
            has_no_remainders = any(
                isinstance(x, Sum) or operation(x) in ("binomial", "sqrt", "/") for x in parts
            )
            return bool(variables(divisor)) or has_no_remainders
    return False
