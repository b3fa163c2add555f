"""Claims of version 2 about terms of a sequence and products of primes.

    {"kind": "classical", "verdict": "proved", "classified" or "refuted", "family": FAMILY,
     "test": [c1..ck] or "condition": CONDITION, "sequences": {NAME: SEQUENCE}, "lemmas": [LEMMA],
     "primes": [...], "witnesses": [...], "tree": TREE, "singles": [{"at": t, "findings": [...]}]}
    with "modulus": M   to classify: the verdict on a class depends on its residue modulo M
    with "at": t        to refute; "smallest": true if no smaller value fails; "prime" if known
    with "example": t   a member that a proof shows

    FAMILY = {"sequences", "term": EXPR, "variable": NAME, "base": 0 or b, "start", "step",
              "primes": [EXPR], "splits": [EXPR], "composites": [EXPR], "without": [integer],
              "given": null or CONDITION}
    TREE   = {"head": h, "parts": [TREE]} | {"findings": [FINDING], perhaps "quotient": EXPR} | null

In a FAMILY n stands for the variable; in its term, if there is a base, for that to this power. A
LEMMA has a "rule" where version 3 has a "kind". A FINDING has a "rule" and its witnesses, and names
a clause, a prime form or a hypothesis by its position.
"""

from typing import Any

from proofs.building import BOUNDS, HYPOTHESIS, Branch, each, rewritten, split_box
from proofs.covers.classes import Applied, ClassProofs, Settled
from proofs.covers.trees import Tree, TreeProofs
from proofs.covers.values import ValueProofs
from proofs.fileformat import Json, Rejected, field, integer, integers, items, name, require
from proofs.kernel.claims import Shared
from proofs.kernel.goals import Context, Goal
from proofs.kernel.steps import MAX_DEPTH, Proof, Replay
from proofs.kernel.theorems import Claim, Classification, Refutation, goal_of
from proofs.language.encoding import read_recurrence
from proofs.language.formulas import And, Atom, Formula, at_least, conjuncts, divides, normal
from proofs.language.ranges import as_range, in_ranges
from proofs.language.terms import Named, Term
from proofs.legacy.classical_families import Family, read_family
from proofs.legacy.fields import read_expression, read_sequences
from proofs.rules.classical.classes import MemberClass
from proofs.rules.classical.sequences import SequenceLemmas
from proofs.rules.classical.spans import Span
from proofs.rules.members import in_n
from proofs.work import Work

# The rules that have another name in version 3.
_RENAMED = {
    "residue": "member residue",
    "period": "member period",
    "prime factor": "fermat",
    "product": "product of primes",
    "factors": "two factors",
    "index": "composite index",
}
_OF_A_CLAUSE = ("period", "prime factor", "progression", "consequence")


def classical(record: Json, work: Work) -> Claim:
    family, verdict = read_family(record, work), field(record, "verdict")
    require(verdict in ("proved", "classified", "refuted"), "the verdict is unknown")
    translation = _Translation(record, family, Context(work))
    if verdict == "proved":
        return Claim(family.statement, translation.proof())
    classification = None
    if verdict == "classified" or "modulus" in record:
        classification = translation.classification()
    refutation = translation.refutation() if verdict == "refuted" else None
    return Claim(family.statement, None, refutation, classification)


class _Translation:
    def __init__(self, record: Json, family: Family, context: Context) -> None:
        self.record, self.family, self.context = record, family, context
        own = read_sequences(field(record, "sequences"))
        is_new = own.keys().isdisjoint(family.sequences)
        require(is_new, "a lemma's sequence has a name of the statement")
        self.sequences = family.sequences | own
        self.evidence = {
            "primes": items(field(record, "primes")),
            "witnesses": integers(field(record, "witnesses")),
        }
        self.primes = {context.evaluator.primality.add_prime(x): x for x in self.evidence["primes"]}
        for witness in self.evidence["witnesses"]:
            context.evaluator.primality.add_witness(witness)
        self.given = [_as_hypothesis(normal(clause)) for clause in family.given]
        others = family.statement.hypotheses[: -len(self.given) or None]
        self.goal = Goal.of([*others, *self.given], family.statement.claim)
        lemmas = SequenceLemmas(map(self._lemma, items(field(record, "lemmas"))), context)
        self.classes = ClassProofs(self.goal, family.member, lemmas, self._factors)
        self.values = ValueProofs(self.classes)
        for single in items(field(record, "singles")):
            self._single(single)
        tree = self._tree(field(record, "tree"), self.classes.span, 0)
        self.trees = TreeProofs(tree, self.values, self._computed)

    def proof(self) -> Proof:
        proof = self.trees.proof()
        if "example" in self.record:
            t, span = integer(self.record["example"]), self.classes.span
            require(self.values.is_member(t), "the example is not a member")
            self.context.work.spend((t - span.start) // span.step)
            is_first = not any(map(self.values.is_member, range(span.start, t, span.step)))
            proof = self.trees.with_example(proof, t, is_first)
        return self._as_stated(proof)

    def classification(self) -> Classification:
        found = self.trees.classification(integer(field(self.record, "modulus"), 1))
        return Classification(found.formula, self._as_stated(found.proof))

    def refutation(self) -> Refutation:
        t, variable = integer(field(self.record, "at")), self.classes.variable
        require(self.values.is_member(t), "the counterexample is not a member")
        require(not self.values.passes(t), "the counterexample passes")
        prime = None
        if "prime" in self.record:
            p = integer(self.record["prime"])
            prime = self.primes.get(p, {"prime": p})
        proof = self._as_stated(self.values.proof(t, self._computed, prime), t)
        admissible = self._computed(self.goal, False)
        if field(self.record, "smallest") is not True:
            return Refutation({variable: t}, admissible, proof)
        smallest = self._as_stated(self.trees.smallest(t))
        return Refutation({variable: t}, admissible, proof, variable, smallest)

    def _as_stated(self, proof: Proof, t: int | None = None) -> Proof:
        """From the goal in which no given clause narrows the range that the tree splits."""
        is_computed = t is not None and t not in self.values.ruled
        if is_computed or self.goal == goal_of(self.family.statement):
            return proof
        goal = self.goal if t is None else self.goal.at({self.classes.variable: t})
        supposed = And((in_ranges(goal.ranges), *goal.hypotheses))
        stated = dict(zip(self.given, map(normal, self.family.given), strict=True))
        proofs = [rewritten(stated.get(h, h), [], HYPOTHESIS) for h in conjuncts(normal(supposed))]
        return Proof("instance", {"hypotheses": [supposed]}, (proof, each(proofs)))

    def _computed(self, goal: Goal, hypotheses: bool) -> Proof:
        return Proof("compute", {"hypotheses": hypotheses, **self.evidence})

    def _factors(self, number: int, least: int) -> list[Json]:
        self.context.work.multiply(len(self.primes), number.bit_length())
        return [record for p, record in self.primes.items() if number % p == 0]

    def _term(self, record: object) -> Term:
        return read_expression(record, self.sequences)

    def _lemma(self, record: Any) -> Json:
        lemma = Shared(kind=field(record, "rule"))
        lemma |= {key: record[key] for key in ("start", "step", "ratio") if key in record}
        lemma |= {key: self._term(record[key]) for key in ("left", "right") if key in record}
        if "sequence" in record:
            lemma["sequence"] = read_recurrence(record["sequence"], "z")
        if "parts" in record:
            lemma["parts"] = [read_recurrence(part, "z") for part in items(record["parts"])]
        return lemma

    def _single(self, record: Json) -> None:
        """A claim may list values that it does not use, and lack their lemmas."""
        try:
            self.values.rule(self._class(record, Span(integer(field(record, "at")), 0)))
        except Rejected:
            if self.record.get("at") == field(record, "at"):
                raise

    def _tree(self, record: Any, span: Span, depth: int) -> Tree:
        if not (isinstance(record, dict) and "parts" in record):
            return None if record is None else self._class(record, span)
        head, parts = integer(field(record, "head"), 0), items(record["parts"])
        require(parts and depth < MAX_DEPTH, "a split has no parts, or is nested too deeply")
        self.context.work.spend(20 * (head + len(parts)))
        boxes = split_box((span,), 0, head, len(parts))[head:]
        pairs = zip(parts, boxes, strict=True)
        trees = [self._tree(part, Span(*box[0]), depth + 1) for part, box in pairs]
        return Branch(0, head, [*[None] * head, *trees])

    def _class(self, record: Json, span: Span) -> Settled:
        classes, findings = self.classes, items(field(record, "findings"))
        members = classes.members(
            span, self._term(record["quotient"]) if "quotient" in record else None
        )
        shown: dict[Atom, Applied] = {}
        for finding in findings:
            rule, witness = field(finding, "rule"), self._witness(finding)
            if rule in ("no prime", "no solution"):
                return classes.empty(rule, span, witness)
            clause, part = self._subject(rule, finding, members)
            if rule == "supposed":
                shown[part] = classes.supposed(part)
            else:
                rule = "member residue" if rule == "whole" else _RENAMED.get(rule, rule)
                shown[part] = classes.apply(rule, part, members, witness)
            if not shown[part].holds:
                return classes.failing(members, clause, part, shown)
            if finding["rule"] == "whole":
                shown[classes.positive] = classes.apply("growth", classes.positive, members, {})
        for part in (part for clause in classes.clauses for part in classes.parts(clause, members)):
            if part not in shown and members.expanded(part.arguments[0]) == members.expanded(1):
                shown[part] = self._whole_value(part, members)
        return classes.passing(members, shown)

    def _witness(self, finding: Json) -> Json:
        witness = {key: value for key, value in finding.items() if key not in ("rule", "clause")}
        if "form" in finding:
            witness["form"] = _item(self.family.forms, finding["form"], "prime")
        if "hypothesis" in finding:
            clause = _item(self.given, finding["hypothesis"], "hypothesis")
            require(clause in self.goal.hypotheses, "there is no such hypothesis")
            witness["hypothesis"] = self.goal.hypotheses.index(clause)
        if "remainder" in finding:
            witness["remainder"] = self._term(finding["remainder"])
        if "factors" in finding:
            witness["factors"] = list(map(self._term, items(finding["factors"])))
        if "lucas" in finding:
            witness["lucas"] = self.sequences.get(name(finding["lucas"]))
        return witness

    def _subject(self, rule: object, finding: Json, members: MemberClass) -> tuple[Atom, Atom]:
        """The conjunct that a finding is about, and that one of its parts."""
        classes, clauses = self.classes, self.family.clauses
        if rule in _OF_A_CLAUSE:
            clause = _item(clauses, field(finding, "clause"), "clause")
            parts = classes.parts(clause, members)
            if rule != "prime factor":
                return clause, parts[0]
            form = _item(self.family.forms, field(finding, "form"), "prime")
            part = divides(form, clause.arguments[1])
            require(part in parts, "a prime is not a factor of the modulus")
            return clause, part
        if rule in ("product", "supposed", "factors", "index"):
            asked = classes.natures
        else:
            require(rule in ("whole", "residue"), "the rule of a finding is unknown")
            asked = [classes.whole] if rule == "whole" else self.family.congruences
        require(asked, "a finding is about none of the goals")
        return asked[0], asked[0]

    def _whole_value(self, clause: Atom, members: MemberClass) -> Applied:
        """1 | u(n), for which version 2 has no finding: u is whole at every positive integer."""
        classes = self.classes
        general = divides(*(in_n(side, classes.member) for side in clause.arguments))
        supposed, proof = [at_least("n", 1)], BOUNDS
        try:
            Replay(self.context).check(Goal.of(supposed, general), proof)
        except Rejected:
            proof = Proof("table")
        rules = ("member residue", classes.whole), ("growth", classes.positive)
        applies = [classes.step(classes.apply(*pair, members, {}), set()) for pair in rules]
        witness = {"hypotheses": supposed, "conclusion": general, "values": {"n": classes.member}}
        return Applied(True, Proof("instance", witness, (proof, each(applies))))


def _as_hypothesis(clause: Formula) -> Formula:
    """A clause such as 3 | k + 1, with its value named, so that a goal takes it for no range."""
    if isinstance(clause, Atom) and clause.relation == "|" and as_range(clause):
        return divides(clause.arguments[0], Named("g", clause.arguments[1]))
    return clause


def _item(listed: list[Any], position: object, what: str) -> Any:
    require(integer(position, 0) < len(listed), f"there is no such {what}")
    return listed[integer(position)]
