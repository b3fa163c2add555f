"""Proofs put together from the kernel's general rules, for tactics and for `proofs.legacy`.

Nothing here is trusted, and nothing is checked: a proof that is built wrongly is rejected later.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from proofs.kernel.goals import Goal
from proofs.kernel.steps import Proof
from proofs.kernel.theorems import Classification, Refutation, classifying_goal
from proofs.language.evaluation import Evaluator, Point
from proofs.language.formulas import (
    And,
    Formula,
    Implies,
    Or,
    at_least,
    conjunction,
    disjuncts,
    normal,
)
from proofs.language.lines import as_line
from proofs.language.printing import letters
from proofs.language.ranges import Box, in_ranges, ranges_of, split
from proofs.language.terms import (
    Apply,
    Call,
    E,
    Expression,
    Named,
    ParametricCall,
    Sum,
    Term,
    power,
    substitute,
    transform,
    unnamed,
    walk,
)
from proofs.shapes import Shape, Values, corner
from proofs.work import Work

HYPOTHESIS, BOUNDS, COMPUTE = Proof("hypothesis"), Proof("bounds"), Proof("compute")
ALGEBRA, IDENTITY, TABLE = Proof("algebra"), Proof("identity"), Proof("table")


def each(proofs: Sequence[Proof]) -> Proof:
    """A conjunction, from a proof for each of its `conjuncts`."""
    return Proof("and", {}, tuple(proofs))


def alternative(path: Sequence[int], proof: Proof) -> Proof:
    """A disjunction, from the part at a position, and so on into brackets."""
    if proof.rule == "or":
        path, proof = [*path, *proof.witness["path"]], proof.premises[0]
    return Proof("or", {"path": list(path)}, (proof,)) if path else proof


def assumed(proof: Proof) -> Proof:
    """An implication, from the proof of its conclusion under its hypothesis."""
    return Proof("assume", {}, (proof,))


def whether(formula: Formula, if_true: Proof, if_false: Proof) -> Proof:
    return Proof("whether", {"formula": formula}, (if_true, if_false))


def contradiction(formula: Formula, denial: Proof, proof: Proof = HYPOTHESIS) -> Proof:
    """Any conclusion, from the proofs that a formula is false and that it is true."""
    return Proof("contradiction", {"formula": formula}, (proof, denial))


def modus_ponens(given: Sequence[Formula], proof: Proof, reason: Proof = HYPOTHESIS) -> Proof:
    """A conclusion, from the proof of `if_given`. `reason` shows that the formulas are true."""
    if not given:
        return proof
    return Proof("modus ponens", {"formula": conjunction(given)}, (proof, reason))


def if_given(given: Sequence[Formula], conclusion: Formula) -> Formula:
    """That some formulas imply a conclusion; or that alone, if there are none."""
    return Implies(conjunction(given), conclusion) if given else conclusion


def by_supposing(supposed: Formula, proof: Proof) -> Proof:
    """The disjunction "B or not A", from a proof of B in which A is supposed."""
    return whether(supposed, alternative([0], proof), alternative([1], HYPOTHESIS))


def failing(conjunction: Formula, part: Formula, proof: Proof) -> Proof:
    """The negation of a conjunction in normal form, from that of one of its conjuncts."""

    def path_in(formula: Formula) -> list[int] | None:
        if formula == part:
            return []
        for position, inner in enumerate(formula.parts if isinstance(formula, And) else ()):
            if (rest := path_in(inner)) is not None:
                return [position, *rest]
        return None

    return alternative(path_in(conjunction) or [], proof)


def after_lemma(formula: Formula, its_proof: Proof, proof: Proof) -> Proof:
    """A formula is proved, and is then the last hypothesis of the proof."""
    return Proof("lemma", {"formula": formula}, (its_proof, proof))


def from_wider(wider: Goal, proof: Proof) -> Proof:
    """A goal, from the proof of one with the same conclusion and weaker hypotheses."""
    hypotheses = [in_ranges(wider.ranges), *wider.hypotheses]
    return Proof("instance", {"hypotheses": hypotheses}, (proof, HYPOTHESIS))


def rewritten(
    conclusion: Formula, changes: Sequence[tuple[Any, Any, Proof]], proof: Proof
) -> Proof:
    """From the proof of another conclusion. Each change is old, new and why they are the same."""
    witness = {"conclusion": conclusion, "changes": [change[:2] for change in changes]}
    return Proof("rewrite", witness, (*(change[2] for change in changes), proof))


def cases(variable: str, head: int, parts: Sequence[Proof]) -> Proof:
    """The first `head` proofs are for single values, and the others for residue classes."""
    witness = {"variable": variable, "head": head, "classes": len(parts) - head}
    return Proof("cases", witness, tuple(parts))


@dataclass
class Branch:
    """A use of rule "cases" on the variable at a position. Each part is a Branch or a leaf."""

    variable: int
    head: int
    parts: list[Any]

    def boxes(self, box: Box) -> list[Box]:
        return split_box(box, self.variable, self.head, len(self.parts) - self.head)


def split_box(box: Box, variable: int, head: int, classes: int) -> list[Box]:
    """The parts that rule "cases" makes of a box."""
    parts = split(box[variable], head, classes)
    return [(*box[:variable], part, *box[variable + 1 :]) for part in parts]


def by_cases(
    tree: object, variables: Sequence[str], box: Box, leaf: Callable[[Box, Any], Proof]
) -> Proof:
    """The proof that follows a tree, and has what `leaf` returns for each leaf and its box."""
    if not isinstance(tree, Branch):
        return leaf(box, tree)
    parts = zip(tree.parts, tree.boxes(box), strict=True)
    proofs = [by_cases(part, variables, smaller, leaf) for part, smaller in parts]
    return cases(variables[tree.variable], tree.head, proofs)


def in_boxes(variables: Sequence[str], boxes: Sequence[Box]) -> Or:
    """That the variables lie in one of some boxes."""
    return Or(tuple(in_ranges(ranges_of(variables, box)) for box in boxes))


def classified(
    variables: Sequence[str],
    box: Box,
    passing: Sequence[tuple[Box, Proof]],
    tree: object,
    leaf: Callable[[Box, Any], int | Proof],
) -> Classification:
    """The claim holds exactly on some boxes, each of which comes with its proof.

    For each leaf of the tree, `leaf` returns the position of a box that holds it, or the proof
    that the claim is false there.
    """

    def settled(part: Box, node: object) -> Proof:
        found = leaf(part, node)
        if isinstance(found, int):
            return alternative([0, found], HYPOTHESIS)
        return alternative([1], found)

    sufficient = Proof("either", {}, tuple(proof for _, proof in passing))
    necessary = by_cases(tree, variables, box, settled)
    formula = in_boxes(variables, [part for part, _ in passing])
    return Classification(formula, Proof("iff", {}, (sufficient, necessary)))


def by_classification(goal: Goal, found: Classification, proof: Proof) -> Proof:
    """The conclusion of a goal, or of a narrower one, from a proof of what it is equivalent to."""
    equivalence = from_wider(classifying_goal(goal, found.formula), found.proof)
    return rewritten(found.formula, [(goal.conclusion, found.formula, equivalence)], proof)


def with_least_member(
    refutation: Refutation,
    goal: Goal,
    member: Named,
    shape: Shape,
    repair: Classification | None,
    work: Work,
) -> Refutation:
    """The refutation with the proof that no smaller member fails, where that is at hand.

    It is for the first member of a product of powers, and for any that comes with a repair which
    `classified` made.
    """
    values: Values = tuple(refutation.point[x] for x in shape.variables)
    is_later = alternative([0], Proof("least member", {"at": dict(refutation.point)}))

    def follow(proof: Proof, box: Box) -> Proof | None:
        if shape.compare(corner(box), values, work) >= 0:
            return is_later
        if proof.rule == "cases":
            variable, head = proof.witness["variable"], proof.witness["head"]
            boxes = Branch(shape.variables.index(variable), head, [*proof.premises]).boxes(box)
            parts = list(map(follow, proof.premises, boxes))
            return cases(variable, head, [*filter(None, parts)]) if all(parts) else None
        if repair and proof.rule == "or" and proof.witness["path"][0] == 0:
            position = proof.witness["path"][1]
            its_goal = goal.assuming(normal(disjuncts(repair.formula)[position]))
            return alternative(
                [1], from_wider(its_goal, repair.proof.premises[0].premises[position])
            )
        return None

    smallest = follow(repair.proof.premises[1] if repair else HYPOTHESIS, shape.box)
    return replace(refutation, size=member, smallest=smallest) if smallest else refutation


def computed_below(size: Term, point: Point, computation: Proof) -> Proof:
    """That no counterexample has a smaller size, from a computation at the points that have."""
    is_later = at_least(size, substitute(unnamed(size), point))
    return whether(is_later, alternative([0], HYPOTHESIS), alternative([1], computation))


def with_fresh_sums(root: E, taken: set[str]) -> E:
    """The same expression, in which no sum has one of these letters, or that of a sum around it."""

    def change(part: Expression) -> Sum | None:
        if not isinstance(part, Sum):
            return None
        k = part.variable
        if k in taken:
            inside = (x.variable if isinstance(x, Sum) else x for x in walk(part))
            k = letters([k], [*taken, *(x for x in inside if isinstance(x, str))])[k]
        body = with_fresh_sums(substitute(part.body, {part.variable: k}), {*taken, k})
        return Sum(k, with_fresh_sums(part.low, taken), with_fresh_sums(part.high, taken), body)

    return transform(root, change)


def _is_shifted(term: Term) -> bool:
    """Whether it is a variable with some integers added or subtracted."""
    match term:
        case Apply("+" | "-", (inner, int())):
            return _is_shifted(inner)
    return isinstance(term, str)


def tidied(root: E, evaluator: Evaluator) -> E:
    """An expression in which a substitution left (n + 1) + 1 or F(2*(n + 1)), with those collected.

    A line with no floor is collected if it is an index, an exponent or a sum of several numbers.
    """

    def collected(term: Term) -> Term:
        line = as_line(term, evaluator)
        is_plain = line is not None and all(isinstance(x, str) for x, _ in line.terms)
        return line.term if line and is_plain else tidied(term, evaluator)

    def change(part: Expression) -> Expression | None:
        match part:
            case Call(_, index) | ParametricCall(_, index):
                return part.with_children([collected(index), *part.children[1:]])
            case Apply("^", (base, exponent)):
                return power(tidied(base, evaluator), collected(exponent))
            case Apply("factorial" | "binomial", parts):
                return part.with_children([*map(collected, parts)])
            case Apply("floor" | "ceiling", (inner,)):
                return part.with_children([collected(inner)])
            case Sum(_, _, high):
                return replace(part, high=collected(high))
            case Apply("+" | "-", (Apply("+" | "-") as inner, int())) if _is_shifted(inner):
                return collected(part)
        return None

    return transform(root, change)
