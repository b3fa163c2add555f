"""What the words for a rule may ask of the walk about the steps below."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from proofs.kernel.steps import Step
from proofs.render.evident import IsSilent
from proofs.render.parts import Part

Tell = Callable[[Step], list[Part]]  # the argument for a step
Labelled = tuple[str, Step]  # a premise, and the words that tell it from its siblings


@dataclass(frozen=True)
class Premises:
    """Methods of `Walk`, under their names there."""

    tell: Tell
    with_its_aim: Tell
    in_turn: Callable[[Sequence[Labelled], str], list[Part]]
    definitions: Callable[[Step], str]
    by_a_theory: Callable[[Step], list[Part] | None]
    is_silent: IsSilent
