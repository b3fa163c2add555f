"""Why a claim about a family fails at its counterexample: a reason, and a prime if one is found."""

from contextlib import suppress

from cfinite.factoring import probably_prime, quick_factors
from cfinite.tactics.search import FastEvaluator
from proofs import Rejected, Undecided
from proofs.kernel.theorems import Theorem
from proofs.language.formulas import Atom, conjuncts, normal
from proofs.language.terms import Apply
from proofs.render import answers
from proofs.rules.divisibility import has_the_power
from proofs.work import Work

_STEPS = 1_000_000


def fault_of(theorem: Theorem, has_a_family: bool) -> tuple[str, int | None]:
    """The proof says so if the statement names its member. Otherwise the clauses are evaluated."""
    if theorem.statement.member or not has_a_family:
        return answers.fault_of(theorem)
    if named := next((step for step in theorem.proof.steps() if step.rule == "at a prime"), None):
        return "fails", named.facts
    evaluator, point = FastEvaluator(Work(_STEPS)), theorem.point or {}
    with suppress(Rejected, Undecided):
        clauses = conjuncts(normal(theorem.statement.claim))
        match next((x for x in clauses if evaluator.holds(x, point) is False), None):
            case Atom("|", (modulus, value)):
                factors = quick_factors(abs(evaluator.rational(modulus, point).numerator) or 1)
                for p in sorted(p for p, _ in factors if probably_prime(p)):
                    if not evaluator.holds(has_the_power(p, modulus, value), point):
                        return "fails", p
            case Atom(_, sides):
                primes = (
                    x.arguments[0]
                    for x in sides
                    if isinstance(x, Apply) and x.operation == "valuation"
                )
                return "fails", next((p for p in primes if isinstance(p, int)), None)
    return "fails", None
