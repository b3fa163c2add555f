"""Rule "compute": a formula on finitely many points is evaluated at each."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import prod

from proofs.fileformat import Json, integers, items, require
from proofs.kernel.goals import Context, Goal, Inference
from proofs.language.evaluation import Point
from proofs.language.formulas import And, Implies
from proofs.language.ranges import ALL
from proofs.rules.intervals import tightened
from proofs.work import Work


def compute(goal: Goal, witness: Json, context: Context) -> Inference:
    """The conclusion is true at each point. With "hypotheses": true, at each that meets those.

    "primes" and "witnesses" are the evidence that large numbers are prime or composite. The fact
    is the number of points.
    """
    for record in items(witness.get("primes", ())):
        context.evaluator.primality.add_prime(record)
    for number in integers(witness.get("witnesses", ())):
        context.evaluator.primality.add_witness(number)
    formula, ranges = goal.conclusion, goal.ranges
    if witness.get("hypotheses") is True:
        ranges = tightened(goal, context.evaluator)
        finite = {x for x, allowed in ranges.items() if allowed.is_finite}
        formula = Implies(And(tuple(h for h in goal.hypotheses if h.variables <= finite)), formula)
    count = 0
    for point in points({x: ranges.get(x, ALL).values() for x in formula.variables}, context.work):
        require(context.evaluator.holds(formula, point), "the formula is not true at a point")
        count += 1
    return Inference(facts=count)


def points(values: Mapping[str, range], work: Work) -> Iterator[Point]:
    """Each choice of a value for each variable. They are paid for first."""
    names = sorted(values)
    counts = [max(0, -((r.start - r.stop) // r.step)) for r in values.values()]
    work.spend(sum(counts) + prod(counts) * (1 + len(names)))
    for chosen in product(*(values[x] for x in names)):
        yield dict(zip(names, chosen, strict=True))
