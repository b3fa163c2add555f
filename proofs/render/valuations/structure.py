"""The cases of a checked proof about a condition, if it has the structure that the tactic gives."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from proofs.fileformat import Rejected, integer, require
from proofs.kernel.steps import Step
from proofs.language.formulas import Atom, Formula, Iff, Not, at_least, atom, literal, whole
from proofs.language.ranges import Box, as_range
from proofs.language.terms import Named, Term, arguments, operation, unnamed, variables, walk
from proofs.render.mathematics import number
from proofs.render.solutions import evaluator
from proofs.rules.members import in_n
from proofs.rules.valuations.bounds import Bounds
from proofs.rules.valuations.comparison import Estimate, value_in
from proofs.rules.valuations.forms import OTHER, Form
from proofs.shapes import corner, shape_of, single
from proofs.work import Undecided

_OTHER_STRUCTURE = "a proof has another structure"
NEITHER = "is neither prime nor composite"


@dataclass(frozen=True)
class Case:
    """One clause on one box: by an estimate at a prime, or else `computed` at one member.

    The clause is in the variable n, and has its value on this side.
    """

    box: Box
    clause: Atom
    side: int
    prime: int
    passes: bool
    estimate: Estimate | None = None
    computed: Term = 0  # the term that was computed in the place of the value

    @property
    def value(self) -> Term:
        return value_in(self.clause, self.side)

    @property
    def other(self) -> Term:
        """The modulus, or the formula."""
        return self.clause.arguments[1 - self.side]

    @property
    def is_exact(self) -> bool:
        return self.clause.relation == "="

    @property
    def is_divisibility(self) -> bool:
        return self.clause.relation == "|"

    @property
    def bounds(self) -> Bounds:
        assert self.estimate
        return self.estimate.bounds

    @property
    def asked(self) -> Form:
        assert self.estimate
        return self.estimate.asked


class Structure:
    """Its `kind` is "proof", "refutation", "classification" or "formulas".

    `passing` has the cases of each box on which the claim holds, and `failing` those that deny it.
    `natures` and `faults` have the boxes on which the member itself passes or fails, by the reason.
    """

    def __init__(self, step: Step) -> None:
        """Raises Rejected for a proof of any other structure."""
        goal = step.goal
        members = [part for part in walk(goal.conclusion) if isinstance(part, Named)]
        require(members and not goal.hypotheses and not goal.is_vacuous, _OTHER_STRUCTURE)
        require(all(r.high is None or r.is_single for r in goal.ranges.values()), _OTHER_STRUCTURE)
        self.member, self.conclusion = members[0], goal.conclusion
        require(
            goal.variables <= self.member.variables and self.member.name == "n", _OTHER_STRUCTURE
        )
        self.shape = shape_of(self.member, goal.ranges, evaluator())
        self.passing: list[tuple[Box, list[Case]]] = []
        self.failing: list[Case] = []
        self.natures: dict[str, list[Box]] = defaultdict(list)
        self.faults: dict[str, list[Box]] = defaultdict(list)
        self.claim: dict[Formula, None] = {}
        self.has_class = False
        self.kind = self._read(step)

    @staticmethod
    def of(step: Step) -> "Structure | None":
        try:
            return Structure(step)
        except (Rejected, Undecided):
            return None

    @property
    def cases(self) -> list[Case]:
        return [*(case for _, cases in self.passing for case in cases), *self.failing]

    def _read(self, step: Step) -> str:
        if step.rule == "iff" and step.premises[0].rule == "either":
            for premise in step.premises[0].premises:
                self._holding(premise)
            for leaf in _leaves(step.premises[1]):
                if not _is_in_a_box(leaf):
                    self._fault(leaf)
                elif isinstance(self.conclusion, Iff):
                    require(integer(leaf.witness["path"][0]) == 0, _OTHER_STRUCTURE)
            return "classification"
        if step.rule == "and" and step.premises and step.premises[0].rule == "assume":
            *pieces, cover = step.premises
            require(all(piece.rule == "assume" for piece in pieces), _OTHER_STRUCTURE)
            listed = tuple(piece.goal.conclusion.children[0] for piece in pieces)
            require(cover.goal.conclusion.children == listed, _OTHER_STRUCTURE)
            require(all(map(_is_in_a_box, _leaves(cover))), _OTHER_STRUCTURE)
            for piece in pieces:
                self._holding(piece.premises[0])
            return "formulas"
        if step.rule == "or" or isinstance(self.conclusion, Not):
            self._fault(step)
            return "refutation"
        self._holding(step)
        return "proof"

    def _box(self, step: Step) -> Box:
        require(not step.goal.is_vacuous, _OTHER_STRUCTURE)
        return step.goal.box(self.shape.variables)

    def _in_n(self, stated: Atom) -> Atom:
        return stated.with_children([unnamed(in_n(x, self.member)) for x in stated.arguments])

    def _holding(self, step: Step) -> None:
        box, cases = self._box(step), list[Case]()
        require(not step.goal.hypotheses, _OTHER_STRUCTURE)
        for part in step.premises if step.rule == "and" else [step]:
            stated = part.goal.conclusion
            if not isinstance(stated, Atom):
                raise Rejected(_OTHER_STRUCTURE)
            if part.rule == "bounds" and stated in (whole(self.member), at_least(self.member, 1)):
                continue
            if part.rule == "residues" and (found := as_range(self._in_n(stated))):
                residue, modulus, self.has_class = found[1].residue, found[1].modulus, True
                stated = atom("congruent", self.member, residue, modulus)
                stated = atom(("even", "odd")[residue], self.member) if modulus == 2 else stated
            elif stated == atom("prime", self.member) and box == single(corner(box)):
                self.natures["$n$ is prime"].append(box)
            elif stated == atom("composite", self.member) and part.rule == "composite members":
                self.natures[_why_composite(part, box)].append(box)
            else:
                cases += self._clause(part, self._in_n(stated))
            self.claim[stated] = None
        self.passing.append((box, cases))

    def _clause(self, step: Step, clause: Atom) -> Iterator[Case]:
        if step.rule != "prime by prime":
            yield from (self._case(leaf, clause, None, True) for leaf in _leaves(step))
            return
        require("other" in step.witness, _OTHER_STRUCTURE)
        for p, part in zip([*step.facts, OTHER], step.premises, strict=True):
            for leaf in _leaves(part):
                if leaf.rule == "from divisibility":
                    yield self._case(leaf.premises[1], clause, None, True)
                else:
                    require(leaf.rule == "valuation", _OTHER_STRUCTURE)
                    yield self._case(leaf, clause, p, True)

    def _fault(self, step: Step) -> None:
        while step.rule == "or":
            step = step.premises[0]
        found, box = literal(step.goal.conclusion), self._box(step)
        if not found or found[1]:
            raise Rejected(_OTHER_STRUCTURE)
        if step.rule == "residues":
            self.faults["is not in the residue class"].append(box)
        elif step.rule == "neither" and found[0].arguments == (self.member,):
            if isinstance(because := step.premises[0].goal.conclusion, Atom):
                self.faults[f"is {because.relation}"].append(box)
            else:
                is_one = box == single(corner(box)) and self.shape.bits(corner(box)) <= 64
                require(is_one and self.shape.member(corner(box), evaluator().work) == 1, NEITHER)
                self.faults[NEITHER].append(box)
        elif step.rule == "at a prime":
            self.failing.append(
                self._case(step.premises[0], self._in_n(found[0]), step.facts, False)
            )
        else:
            self.failing.append(self._case(step, self._in_n(found[0]), None, False))

    def _case(self, leaf: Step, clause: Atom, p: int | None, passes: bool) -> Case:
        """With a prime, the leaf is about what a divisibility asks there."""
        box, is_divisibility = self._box(leaf), clause.relation == "|"
        require(is_divisibility or clause.relation in ("=", ">="), _OTHER_STRUCTURE)
        if leaf.rule == "valuation":
            side = integer(leaf.witness.get("side", 0))
            require(leaf.facts.member == self.member, _OTHER_STRUCTURE)
            require(not side or clause.relation == "=", _OTHER_STRUCTURE)
            return Case(box, clause, side + is_divisibility, leaf.facts.p, passes, leaf.facts)
        last = leaf.premises[0] if leaf.rule == "expansion" else leaf
        found = literal(last.goal.conclusion)
        if not found or last.rule != "compute" or "hypotheses" in last.witness:
            raise Rejected(_OTHER_STRUCTURE)
        require(box == single(corner(box)), _OTHER_STRUCTURE)
        side = int(is_divisibility or operation(clause.arguments[0]) != "valuation")
        computed = value_in(self._in_n(found[0]), 0 if p else side)
        if not is_divisibility:
            is_a_valuation = operation(clause.arguments[side]) == "valuation"
            require(is_a_valuation and (not side or clause.relation == "="), _OTHER_STRUCTURE)
            p = integer(arguments(clause.arguments[side])[0])
        else:
            require(operation(clause.arguments[1]) != "valuation", _OTHER_STRUCTURE)
        require(variables(value_in(clause, side)) <= {"n"}, _OTHER_STRUCTURE)
        return Case(box, clause, side, p or OTHER, passes, computed=computed)


def _leaves(step: Step) -> list[Step]:
    """The steps below the splits into cases, each once, unless it is about no member."""
    found, waiting, seen = [], [step], set()
    while waiting:
        if (step := waiting.pop()) in seen or step.goal.is_vacuous:
            continue
        seen.add(step)
        if step.rule == "cases":
            waiting.extend(reversed(step.premises))
        else:
            found.append(step)
    return found


def _is_in_a_box(leaf: Step) -> bool:
    return (
        leaf.rule == "or" and leaf.premises[0].rule == "hypothesis" and leaf.witness["path"] != []
    )


def _why_composite(step: Step, box: Box) -> str:
    witness = number(integer(step.witness["witness"]))
    if step.facts:
        return f"$n$ has the proper factor ${witness}$"
    subject = "$n$" if box == single(corner(box)) else "the least member divides the others, and it"
    return f"{subject} fails the strong test to the base ${witness}$, so $n$ is composite"
