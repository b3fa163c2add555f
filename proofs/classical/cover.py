"""The values of the variable, cut into classes and single values, each with its verdict.

    TREE = {"head": h, "parts": [TREE...]}     h values singly, and the rest in so many classes
         | {"findings": [FINDING...]}          with "quotient": EXPR if the term's divisor varies
         | null                                a class about which nothing is claimed
    FINDING = {"rule": one of RULES, and that rule's fields}

A class fails if one finding does not hold. It passes if all its goals hold. The values that its
findings exclude are judged singly: by computing the member, or by the findings in "singles".
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from proofs.classical import composite, empty, hypotheses, periods, products, progression
from proofs.classical.cases import Case, Finding
from proofs.classical.lemmas import Lemma
from proofs.classical.members import read_expression
from proofs.classical.spans import Span
from proofs.classical.trials import Trial, Trials
from proofs.fileformat import Json, field, integer, items, require
from proofs.identities import Expression

RULES: dict[str, Callable[[Case, Json], Finding]] = {
    "no prime": empty.check_no_prime,
    "no solution": empty.check_no_solution,
    "whole": periods.check_whole,
    "residue": periods.check_residue,
    "period": periods.check_period,
    "prime factor": products.check_prime_factor,
    "progression": progression.check_progression,
    "consequence": hypotheses.check_consequence,
    "product": composite.check_product,
    "supposed": composite.check_supposed,
    "factors": composite.check_factors,
    "index": composite.check_index,
}


@dataclass(frozen=True)
class Leaf:
    """All members of the span pass, or all fail, but for those that are judged singly."""

    span: Span
    passes: bool
    findings: tuple[Finding, ...]
    term: Expression
    lemmas: tuple[Lemma, ...] = ()  # for the quotient

    @property
    def at(self) -> int:
        return self.span.start

    @property
    def empty(self) -> bool:
        return any(finding.goal == ("member",) for finding in self.findings)


Single = Trial | Leaf


@dataclass(frozen=True)
class Cover:
    """Each member is one of the singles, or lies in one leaf or one open class."""

    leaves: tuple[Leaf, ...]
    singles: tuple[Single, ...]  # ascending
    open: tuple[Span, ...]


def find(case: Case, record: Json) -> Finding:
    rule = field(record, "rule")
    require(isinstance(rule, str) and rule in RULES, "the rule of a finding is unknown")
    case.work.spend(case.statement.weight)
    before = len(case.lemmas.used)
    finding = RULES[rule](case, record)
    return replace(finding, lemmas=tuple(dict.fromkeys(case.lemmas.used[before:])))


def check_leaf(span: Span, record: Json, trials: Trials) -> Leaf:
    case, before = Case(trials.statement, span, trials.lemmas), len(trials.lemmas.used)
    listed = items(field(record, "findings"))
    if "quotient" in record:
        case.simplify(read_expression(record["quotient"], case.lemmas.sequences))
    lemmas = tuple(case.lemmas.used[before:])
    findings = tuple(find(case, finding) for finding in listed)
    passes = all(finding.holds for finding in findings)
    met = {finding.goal for finding in findings}
    require(met <= {("member",), *case.goals()}, "a finding is about none of the goals")
    require(not passes or met >= set(case.goals()), "a class leaves one of its goals open")
    return Leaf(span, passes, findings, case.term, lemmas)


def exceptions(leaf: Leaf, trials: Trials) -> set[int]:
    """The values in a class of which its findings say nothing."""
    values = set()
    for form, number in {pair for finding in leaf.findings for pair in finding.excluded}:
        for p in trials.primes.factors(number, form(leaf.span.start)):
            t = (form - p).root
            if t.denominator == 1 and int(t) in leaf.span:
                values.add(int(t))
    return values


def judge(t: int, singles: dict[int, Json], trials: Trials) -> Single:
    """The verdict on one member."""
    if t not in singles:
        return trials.trial(t)
    leaf = check_leaf(Span(t, 0), singles[t], trials)
    require(not leaf.empty and not exceptions(leaf, trials), "findings say nothing of their value")
    return leaf


def check_cover(tree: Any, singles: dict[int, Json], trials: Trials) -> Cover:
    leaves, open_classes, values = [], [], set[int]()
    waiting = [(trials.family.span, tree)]
    for span, node in waiting:
        if node is None:
            open_classes.append(span)
        elif isinstance(node, dict) and "parts" in node:
            head, parts = integer(field(node, "head"), 0), items(node["parts"])
            require(parts, "a split has no parts")
            trials.work.spend(5 * (head + len(parts)))
            values.update(map(span.at, range(head)))
            step = span.step * len(parts)
            waiting += [(Span(span.at(head + j), step), part) for j, part in enumerate(parts)]
        else:
            leaves.append(check_leaf(span, node, trials))
            values |= exceptions(leaves[-1], trials)
    judged = tuple(judge(t, singles, trials) for t in sorted(values) if trials.is_member(t))
    return Cover(tuple(leaves), judged, tuple(open_classes))
