"""What the wording takes from checked steps. Each reader gives None for a proof of another form."""

from dataclasses import dataclass

from proofs.fileformat import Rejected, integer
from proofs.kernel.goals import Goal
from proofs.kernel.steps import Step
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import Formula, Iff, Not, negation
from proofs.language.ranges import Box
from proofs.powersums import PowerSums
from proofs.primes import valuation
from proofs.pseudoprime_proofs import PseudoprimeProofs
from proofs.render.power_sums.places import reopened
from proofs.rules.power_sums.depth import Orbit, Place
from proofs.shapes import Shape, shape_of
from proofs.work import Undecided, Work

_AT_A_PRIME = ("orbit", "factor", "remainder")


@dataclass(frozen=True)
class Passing:
    """Every member is a pseudoprime, by a step for each prime; with none, by a computation.

    The witness shows that the members are composite, and may be a factor.
    """

    test: tuple[int, ...]
    shape: Shape
    at_primes: dict[int, Step]
    witness: int
    is_factor: bool


@dataclass(frozen=True)
class Failing:
    """The one member has a(n) - c1 = excess, which is not 0, modulo a divisor of n.

    That was seen at the `place`, or by a computation. With the modulus 0, it is not composite.
    """

    test: tuple[int, ...]
    shape: Shape
    modulus: int = 0
    excess: int = 0
    place: Place | None = None


@dataclass(frozen=True)
class Classified:
    """The orbits on the boxes of pseudoprimes and on those that fail, and the other members."""

    shape: Shape
    boxes: int  # of pseudoprimes
    places: dict[int, Place]
    passing: list[Orbit]
    failing: list[Orbit]
    not_composite: list[Box]


def read(step: Step) -> Passing | Failing | Classified | None:
    """The proof of a family, of a counterexample or of a classification."""
    reader = {"and": _passing, "or": _failing, "iff": _classified}.get(step.rule)
    try:
        return reader(step) if reader else None
    except (Rejected, Undecided):  # the member is no product of powers, or is too long to discuss
        return None


def _subject(goal: Goal, formula: Formula) -> tuple[PseudoprimeProofs, Shape]:
    """The formula that n is a pseudoprime, in its parts, and the members on the goal's ranges."""
    parts = PseudoprimeProofs.of(formula, Work())
    if not parts or goal.hypotheses or goal.is_vacuous:
        raise Rejected("the goal is not about a test on a box")
    shape = shape_of(parts.member, goal.ranges, Evaluator(Work()))
    if shape.line:
        raise Rejected("the member has a linear factor")
    return parts, shape


def _is_one_member(box: Box) -> bool:
    return not any(step for _, step in box)


def _passing(step: Step) -> Passing | None:
    parts, shape = _subject(step.goal, step.goal.conclusion)
    proofs = {premise.goal.conclusion: premise for premise in step.premises}
    passes, composite = proofs[parts.passes], proofs[parts.is_composite]
    if composite.rule != "composite members":
        return None
    at_primes = {}
    if passes.rule == "prime by prime" and "other" not in passes.witness and passes.facts:
        at_primes = dict(zip(passes.facts, passes.premises, strict=False))
        if any(premise.rule not in _AT_A_PRIME for premise in at_primes.values()):
            return None
    elif passes.rule != "compute" or not _is_one_member(shape.box):
        return None
    witness = integer(composite.witness["witness"])
    return Passing(parts.test, shape, at_primes, witness, composite.facts)


def _failing(step: Step) -> Failing | None:
    parts, shape = _subject(step.goal, negation(step.goal.conclusion))
    (reason,), sums = step.premises, PowerSums(parts.test, Work())
    if not _is_one_member(shape.box):
        return None
    if reason.goal.conclusion == Not(parts.is_composite):
        return Failing(parts.test, shape) if reason.rule == "neither" else None
    p, last = (reason.facts, reason.premises[0]) if reason.rule == "at a prime" else (0, reason)
    if reason.goal.conclusion != Not(parts.passes) or last.rule not in ("orbit", "compute"):
        return None
    if last.rule == "orbit":
        place = reopened(last.facts.place)
        m, e = place.start(shape.box)
        precision = place.depth(m, e) + 1
        return Failing(parts.test, shape, p**precision, place.excess(m, precision), place)
    n = shape.member(shape.starts, sums.work)
    modulus = p ** valuation(n, p, sums.work)[0] if p else n
    return Failing(parts.test, shape, modulus, sums.excess(n, modulus))


def _classified(step: Step) -> Classified | None:
    assert isinstance(step.goal.conclusion, Iff)
    parts, shape = _subject(step.goal, step.goal.conclusion.left)
    sufficient, necessary = step.premises
    if sufficient.rule != "either":
        return None
    passing, failing, not_composite = list[Orbit](), list[Orbit](), list[Box]()
    for premise in sufficient.premises:
        found = _passing(premise) if premise.rule == "and" else None
        if not found or {at_prime.rule for at_prime in found.at_primes.values()} != {"orbit"}:
            return None
        passing += (at_prime.facts for at_prime in found.at_primes.values())
    for leaf in _leaves(necessary):
        box, conclusion = leaf.goal.box(shape.variables), leaf.goal.conclusion
        if leaf.rule == "hypothesis" or leaf.goal.is_vacuous:
            continue
        if conclusion == Not(parts.is_composite) and _is_one_member(box):
            not_composite.append(box)
        elif conclusion == Not(parts.passes) and leaf.rule == "at a prime":
            if leaf.premises[0].rule != "orbit":
                return None
            failing.append(leaf.premises[0].facts)
        else:
            return None
    places = {orbit.place.p: orbit.place for orbit in passing + failing}
    if any(orbit.place is not places[orbit.place.p] for orbit in passing + failing):
        return None
    reopened_places = {p: reopened(places[p]) for p in sorted(places)}
    boxes = len(sufficient.premises)
    return Classified(shape, boxes, reopened_places, passing, failing, not_composite)


def _leaves(root: Step) -> list[Step]:
    """The steps in which the cases and the choices of an alternative end, each once."""
    waiting, seen, leaves = [root], {root}, []
    while waiting:
        step = waiting.pop()
        if step.rule in ("cases", "or"):
            waiting += [x for x in dict.fromkeys(reversed(step.premises)) if x not in seen]
            seen.update(step.premises)
        else:
            leaves.append(step)
    return leaves
