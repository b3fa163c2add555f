"""Families with one parameter: terms of a sequence, and products of primes in linear forms."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from cfinite.errors import InputError
from cfinite.tactics import indices
from cfinite.tactics.search import FastEvaluator
from families import clauses
from proofs import Rejected, Undecided
from proofs.language import printing
from proofs.language.evaluation import Evaluator
from proofs.language.formulas import And, Atom, Formula, at_least, atom, normal
from proofs.language.lines import as_line
from proofs.language.ranges import ALL, Range, as_range
from proofs.language.terms import Apply, Expression, Term, power, transform, variables, walk
from proofs.work import Work

MAX_CLAUSES = 32
_UNDEFINED = 64  # values at the start of a family at which its term may not exist yet
_READING = 200_000  # steps for evaluating the term there


@dataclass(frozen=True)
class Restrictions:
    """A family's hypotheses by their kind. `given` are those that are of none of the others."""

    primes: tuple[Term, ...]
    splits: tuple[Atom, ...]
    composites: tuple[Term, ...]
    without: tuple[int, ...]
    allowed: Range
    given: tuple[Formula, ...]

    @staticmethod
    def of(hypotheses: Iterable[Formula]) -> "Restrictions":
        subjects: dict[str, list[Term]] = {"prime": [], "composite": []}
        splits, without, given, allowed = [], set(), [], ALL
        for hypothesis in hypotheses:
            match hypothesis:
                case Atom("prime" | "composite" as word, (subject,)):
                    subjects[word].append(subject)
                case Atom("splits", (subject,)):
                    subjects["prime"].append(subject)
                    splits.append(hypothesis)
                case Atom("!=", (str(), int(value))):
                    without.add(value)
                case Atom(relation) if relation != "|" and (found := as_range(normal(hypothesis))):
                    allowed &= found[1]
                case _:
                    given.append(hypothesis)
        primes, composites = (tuple(dict.fromkeys(subjects[word])) for word in subjects)
        return Restrictions(
            primes,
            tuple(dict.fromkeys(splits)),
            composites,
            tuple(sorted(without)),
            allowed,
            tuple(given),
        )

    def formulas(self, t: str) -> tuple[Formula, ...]:
        allowed = self.allowed
        return (
            *(atom("prime", x) for x in self.primes),
            *self.splits,
            *(atom("composite", x) for x in self.composites),
            *(atom("!=", t, x) for x in self.without),
            *Range(None, None, allowed.residue, allowed.modulus).formulas(t),
            at_least(t, allowed.first()),
            *self.given,
        )

    def text(self, t: str) -> str:
        """Without those that are given."""
        allowed, number = self.allowed, printing.number
        texts = [f"{printing.tight(x)} prime" for x in self.primes]
        texts += [f"{printing.tight(x.arguments[0])} splits" for x in self.splits]
        texts += [f"{printing.tight(x)} composite" for x in self.composites]
        texts += [f"{t} != {number(x)}" for x in self.without]
        if allowed.modulus > 1:
            texts.append(f"{t} = {number(allowed.residue)} mod {number(allowed.modulus)}")
        return ", ".join([*texts, f"{t}>={number(allowed.first())}"])


def canonical(term: Term, hypotheses: Iterable[Formula]) -> tuple[Term, tuple[Formula, ...]]:
    """The member with each power in an index as a multiple of b^t, and the hypotheses in order,
    with the least value of the variable among them."""
    (t,), member = variables(term), _in_one_power(term)
    found = Restrictions.of(
        transform(x, {term: member}.get) if term != t else x for x in hypotheses
    )
    if set(found.primes) & set(found.composites):
        raise InputError("no number is both prime and composite; `n composite` is the member")
    if found.allowed.high is not None:
        raise InputError(
            f"a family is infinite, so {t} can have no upper bound; "
            "classify says exactly which values pass"
        )
    if max(map(len, (found.primes, found.composites, found.without, found.given))) > MAX_CLAUSES:
        raise InputError(f"a family has at most {MAX_CLAUSES} clauses of a kind")
    _require_positive(found, t)
    allowed = found.allowed & Range(low=_start(member, found, t))
    return member, replace(found, allowed=allowed).formulas(t)


def _in_one_power(term: Term) -> Term:
    """2^(3^(i+1)) + 2^(3^i) as 2^(3*3^i) + 2^(3^i)."""
    evaluator, (t,) = Evaluator(Work(_READING)), variables(term)
    pieces, changes = indices.pieces(term, evaluator), {}
    for part in (part for piece in pieces for part in walk(piece)):
        match part:
            case Apply("^", (int(base), exponent)) if base > 1 and (
                line := as_line(exponent, evaluator)
            ):
                slope = dict(line.terms).get(t, 0)
                if line.grain == 1 and 0 < slope <= 64 and -64 <= line.constant <= 64:
                    changes[part] = base ** int(slope), Fraction(base) ** int(line.constant)
    if len({base for base, _ in changes.values()}) != 1:
        return term

    def change(part: Expression) -> Term | None:
        found = changes.get(part) if isinstance(part, Apply) else None
        return indices.times(found[1], power(found[0], t)) if found else None

    return transform(term, change)


def _require_positive(found: Restrictions, t: str) -> None:
    """A hypothesis is for values from 1 on, so a stated bound may add none that could meet it."""
    allowed = found.allowed
    if (
        not found.given
        or allowed.low is None
        or allowed.low >= 1
        or t in found.primes + found.composites
    ):
        return
    holds = FastEvaluator(Work(_READING)).holds
    with suppress(Rejected, Undecided):
        early = range(allowed.low, 1, allowed.modulus)
        if all(holds(And(found.given), {t: value}) is False for value in early):
            return
    raise InputError(f"a hypothesis speaks only of {t} >= 1, so give {t} that bound")


def _start(member: Term, found: Restrictions, t: str) -> int:
    """The least value that the clauses allow. Without a bound, also the first with a term."""
    evaluator, allowed = Evaluator(Work(_READING)), found.allowed
    lows = [allowed.low or 0, *[1] * bool(found.given), *[4] * (t in found.composites)]
    for line in filter(None, (as_line(x, evaluator) for x in found.primes)):
        if (slope := dict(line.terms).get(t, 0)) > 0 and len(line.terms) == 1:
            lows.append(ceil(Fraction(2 - line.constant) / slope))
    start = (allowed & Range(low=max(lows))).first()
    for value in range(start, start + _UNDEFINED * allowed.modulus, allowed.modulus):
        try:
            evaluator.value(member, {t: value})
        except Rejected as error:
            reason = f"this has no value at {t} = {printing.number(start)}: {error}"
            if allowed.low is None or found.primes:
                continue
            break
        except Undecided:
            pass
        return start if allowed.low is not None else value
    raise InputError(reason)


def given_text(hypotheses: Iterable[Formula]) -> str | None:
    given = Restrictions.of(hypotheses).given
    texts = (clauses.text(x) for x in given)
    return (
        " and ".join(
            f"({x})" if len(given) > 1 and not isinstance(y, Atom) else x
            for x, y in zip(texts, given, strict=True)
        )
        or None
    )
