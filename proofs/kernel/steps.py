"""A proof is a rule, its witnesses, and a proof for each goal that the rule leaves."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from proofs.cached import cached_property
from proofs.fileformat import Json, Rejected, require
from proofs.kernel.goals import Context, Goal
from proofs.rules import rule_named

MAX_DEPTH = 300
_PRICE = 5  # of a step, beside what its rule pays


@dataclass(frozen=True, eq=False)
class Proof:
    """As a tactic or a certificate offers it. One object may stand in several places."""

    rule: str
    witness: Json = field(default_factory=dict)
    premises: tuple["Proof", ...] = ()

    @cached_property
    def size(self) -> int:
        """The length of the lists and tables among its witnesses, which each use pays for."""
        return sum(len(x) for x in self.witness.values() if isinstance(x, list | tuple | dict))


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """A goal that was proved, with the facts that its rule computed. Only `Replay` makes one."""

    rule: str
    goal: Goal
    witness: Json
    facts: Any
    premises: tuple["Step", ...]

    def steps(self) -> Iterator["Step"]:
        """This step and those below it, each once, in the order in which they were checked."""
        waiting, seen = [self], {id(self)}
        while waiting:
            step = waiting.pop()
            yield step
            for premise in reversed(step.premises):
                if id(premise) not in seen:
                    seen.add(id(premise))
                    waiting.append(premise)


class Replay:
    """Checks proofs. One that is used again for the same goal is a lemma, and is checked once."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._checked: dict[Proof, Step] = {}

    def check(self, goal: Goal, proof: Proof, depth: int = 0) -> Step:
        self.context.work.spend(_PRICE + len(goal.ranges) + len(goal.hypotheses) + proof.size)
        if (earlier := self._checked.get(proof)) and earlier.goal == goal:
            return earlier
        require(depth < MAX_DEPTH, "a proof is nested too deeply")
        rule = rule_named(proof.rule)
        try:
            goals, facts = rule(goal, proof.witness, self.context)
            require(len(goals) == len(proof.premises), "each goal that remains needs one proof")
        except Rejected as error:
            raise Rejected(f'rule "{proof.rule}": {error}') from None
        premises = []
        for premise, its_proof in zip(goals, proof.premises, strict=True):
            premises.append(self.check(premise, its_proof, depth + 1))
        step = self._checked[proof] = Step(proof.rule, goal, proof.witness, facts, tuple(premises))
        return step
