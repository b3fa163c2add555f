"""The proofs of rule "identity" in words. `bounds` has the argument, and `closure` its lemmas."""

from collections.abc import Callable

from proofs.kernel.steps import Step
from proofs.render.identities.bounds import ansatz, argument
from proofs.render.identities.closed_forms import by_closed_forms
from proofs.render.parts import Cite, Part, counted

__all__ = ["WORDINGS", "ansatz", "checked", "tell"]

WORDINGS: dict[str, Callable[[Step, Cite], str]] = {
    "identity": lambda step, cite: ansatz(step.facts, cite)
}


def tell(step: Step, cite: Cite, brief: bool) -> list[Part] | None:
    """The argument for an identity, for a conjunction of them, or for one by closed forms."""
    claims = step.premises if step.rule == "and" else (step,)
    if not claims or any(claim.rule != "identity" for claim in claims):
        return by_closed_forms(step, cite)
    parts = []
    for position, claim in enumerate(claims, 1):
        parts += argument(claim.facts, cite, f"Claim {position}" * (len(claims) > 1))
    return parts


def checked(step: Step) -> list[str]:
    verified = [claim.facts for claim in step.steps() if claim.rule == "identity"]
    bounds = sum(len(each.bounds) for each in verified)
    cases = counted(sum(each.cases for each in verified), "case")
    return ["the order bound" + "s" * (bounds > 1)] * (bounds > 0) + cases
