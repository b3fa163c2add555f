"""Which theorem a checked claim becomes, or which rule it would need."""

from collections.abc import Sequence
from dataclasses import replace

from proofs import printing
from proofs.checker import Checked
from proofs.classical import results as classical
from proofs.classical.trials import Trial
from proofs.congruences.claims import ConditionProof, ConditionRefutation, Valuations
from proofs.pseudoprimes import Conjecture, FamilyProof, NumberProof, Refutation
from proofs.rocq import conditions, pseudoprimes
from proofs.rocq.limits import Budget, NotFormalised, lacks
from proofs.rocq.syntax import Theorem
from proofs.shapes import Shape
from proofs.work import Undecided

_RULES = {  # by the room of the checker that a result comes from
    "identities": 'rule "identity"',
    "classical": "the rule for terms of a sequence and products of primes",
}


def of_all(results: Sequence[Checked]) -> list[Theorem]:
    if not results:
        raise NotFormalised("there is no theorem to export to Rocq")
    theorems = []
    for position, checked in enumerate(results, 1):
        which = f"claim {position}" if len(results) > 1 else "this claim"
        try:
            theorems.append(theorem(checked))
        except NotFormalised as error:
            raise NotFormalised(f"{which} cannot be exported: {error}") from None
        except Undecided:
            reason = "the search for witnesses that Rocq can check reached its limit on work"
            raise NotFormalised(f"{which} cannot be exported: {reason}") from None
    return theorems


def theorem(checked: Checked) -> Theorem:
    if isinstance(checked, FamilyProof | ConditionProof):
        return _on_members(checked)
    if isinstance(checked, NumberProof):
        return pseudoprimes.number(checked.statement, [checked.witness], Budget())
    if isinstance(checked, Refutation):
        modulus = checked.modulus if checked.reason == "fails" else None
        return pseudoprimes.counterexample(checked.statement, checked.point, modulus, Budget())
    if isinstance(checked, ConditionRefutation):
        condition, shape = checked.statement.condition, checked.statement.family
        return conditions.counterexample(condition, shape, checked.point, Budget())
    if isinstance(checked, Valuations):
        raise lacks("the rule that pieces with their own valuations cover a family")
    if isinstance(checked, classical.Refutation):
        return _at_member(checked)
    room = type(checked).__module__.split(".")[1]
    raise lacks(_RULES.get(room, "the rule that a classification lists all the members that pass"))


def _on_members(checked: FamilyProof | ConditionProof) -> Theorem:
    """Prime by prime. A single number that cannot be shown so may still be computed with whole."""
    shape = checked.statement.family
    try:
        if isinstance(checked, FamilyProof):
            return pseudoprimes.family(checked, Budget())
        return conditions.family(checked.statement.condition, shape, Budget())
    except (NotFormalised, Undecided):
        if shape.variables:
            raise
    if isinstance(checked, FamilyProof):
        return pseudoprimes.number(checked.statement, [f.base for f in checked.powers], Budget())
    return conditions.number(checked.statement.condition, shape, Budget())


def _at_member(checked: classical.Refutation) -> Theorem:
    """A counterexample in a family that the library cannot state is exported as a plain number."""
    trial, statement = checked.failure, checked.statement
    if not isinstance(trial, Trial) or trial.reason in ("fraction", "negative"):
        raise lacks(_RULES["classical"])
    n = int(trial.n)
    number = Shape(n, (), (), ())
    if statement.test:
        modulus = n if trial.reason == "fails" else None
        claim = Conjecture(statement.test, number)
        found = pseudoprimes.counterexample(claim, (), modulus, Budget())
    else:
        found = conditions.counterexample(statement.question, number, (), Budget())
    where = f"{statement.letter} = {printing.number(trial.at)}"
    return replace(found, remark=f"A counterexample: n is the member at {where}.")
