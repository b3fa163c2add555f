"""The claims about a family with one parameter: a proof, a classification, a counterexample.

{"kind": "classical", "verdict": "proved", "classified" or "refuted", the STATEMENT,
 "sequences": {NAME: SEQUENCE}, "lemmas": [LEMMA], "primes": [...], "witnesses": [...],
 "tree": TREE, "singles": [{"at": t, "findings": [...]}]}
with "modulus": M       to classify: the verdict of a class depends on its residue modulo M
with "at": t            to refute; "smallest": true if no smaller value fails; "prime" if known
with "example": t       a member that a proof shows
"""

from itertools import takewhile
from math import gcd

from proofs.classical.cover import Cover, Single, check_cover, judge
from proofs.classical.lemmas import Lemmas
from proofs.classical.members import Statement, read_sequences, read_statement
from proofs.classical.results import Classification, Established, Proof, Refutation
from proofs.classical.spans import Span
from proofs.classical.trials import Primes, Trial, Trials
from proofs.fileformat import Json, field, integer, integers, items, require
from proofs.work import Work

_LISTED = 64  # values before the last exception of a class, up to which its boxes name each member


def check(claim: Json, work: Work) -> Established:
    statement = read_statement(claim)
    own, named = dict(read_sequences(field(claim, "sequences"))), dict(statement.sequences)
    require(not own.keys() & named.keys(), "a lemma's sequence has a name of the statement")
    lemmas = Lemmas(named | own, work)
    for record in items(field(claim, "lemmas")):
        lemmas.add(record)
    primes = Primes(items(field(claim, "primes")), integers(field(claim, "witnesses")), work)
    return conclude(statement, claim, Trials(statement, lemmas, primes))


def conclude(statement: Statement, claim: Json, trials: Trials) -> Established:
    """The claim's verdict, from lemmas and primes that have been checked."""
    singles = {integer(field(record, "at")): record for record in items(field(claim, "singles"))}
    cover, verdict = check_cover(field(claim, "tree"), singles, trials), field(claim, "verdict")
    named = tuple(trials.lemmas.sequences.items())
    if verdict == "proved":
        require(not cover.open, "a class is left open")
        require(all(leaf.passes or leaf.empty for leaf in cover.leaves), "a class fails")
        require(all(single.passes for single in cover.singles), "a member fails")
        return Proof(statement, named, cover, _example(claim, trials))
    classification = None
    if verdict == "classified" or "modulus" in claim:
        classification = _classify(cover, integer(field(claim, "modulus"), 1), trials)
        if verdict == "classified":
            return classification
    require(verdict == "refuted", "the verdict is unknown")
    t, smallest = integer(field(claim, "at")), field(claim, "smallest") is True
    require(trials.is_member(t), "the counterexample is not a member")
    failure = judge(t, singles, trials)
    require(not failure.passes, "the counterexample passes")
    if smallest:
        require(_none_before(t, cover, singles, trials), "a smaller value fails")
    prime = _failing_prime(claim, failure, trials)
    return Refutation(statement, named, cover, failure, smallest, prime, classification)


def _example(claim: Json, trials: Trials) -> tuple[Trial, bool] | None:
    """A member, and whether it is the first."""
    if "example" not in claim:
        return None
    t, span = integer(claim["example"]), trials.family.span
    require(trials.is_member(t), "the example is not a member")
    first = not any(map(trials.is_member, _below(t, span, trials.work)))
    return Trial(t, trials.value(trials.family.formula, t)), first


def _below(t: int, span: Span, work: Work) -> range:
    work.spend(max(0, t - span.start) // span.step)
    return range(span.start, t, span.step)


def _none_before(t: int, cover: Cover, singles: dict[int, Json], trials: Trials) -> bool:
    if not all(single.passes for single in takewhile(lambda s: s.at < t, cover.singles)):
        return False
    judged = {single.at for single in cover.singles}

    def members(span: Span) -> list[int]:
        return [x for x in _below(t, span, trials.work) if x not in judged and trials.is_member(x)]

    if any(members(leaf.span) for leaf in cover.leaves if not leaf.passes and not leaf.empty):
        return False
    return all(judge(x, singles, trials).passes for span in cover.open for x in members(span))


def _failing_prime(claim: Json, failure: Single, trials: Trials) -> int | None:
    if "prime" not in claim:
        return None
    p, value = integer(claim["prime"], 2), failure.value if isinstance(failure, Trial) else None
    unmatched = value.modulus // gcd(value.modulus, value.residue) if value and value.residue else 1
    at_fault = unmatched and unmatched % p == 0 and trials.primes.is_prime(p)
    require(at_fault, "the counterexample does not fail at its prime")
    return p


def _classify(cover: Cover, modulus: int, trials: Trials) -> Classification:
    family, leaves = trials.family, [leaf for leaf in cover.leaves if not leaf.empty]
    require(not cover.open, "a class is left open")
    require(modulus % family.step == 0, "the modulus is not a multiple of the family's")
    require(all(leaf.span.step % modulus == 0 for leaf in leaves), "a class has several residues")
    residues = {leaf.at % modulus for leaf in leaves if leaf.passes}
    mixed = any(leaf.at % modulus in residues for leaf in leaves if not leaf.passes)
    require(not mixed, "a residue has classes that pass and classes that fail")
    without = [s.at for s in cover.singles if not s.passes and s.at % modulus in residues]
    extra = [s.at for s in cover.singles if s.passes and s.at % modulus not in residues]
    spans = [Span(t, 0) for t in extra]
    for residue in residues:
        whole = Span(family.start + (residue - family.start) % modulus, modulus)
        spans += _avoiding(whole, [t for t in without if t in whole], trials)
    return Classification(
        statement=trials.statement,
        sequences=tuple(trials.lemmas.sequences.items()),
        cover=cover,
        modulus=modulus,
        residues=tuple(sorted(residues)),
        without=tuple(without),
        extra=tuple(extra),
        boxes=tuple(((span.start, span.step),) for span in sorted(spans)),
    )


def _avoiding(span: Span, holes: list[int], trials: Trials) -> list[Span]:
    """Progressions whose members are those of the span, but for the holes, which ascend."""
    found, waiting = [], [(span, holes)]
    for part, missing in waiting:
        trials.work.spend(10 + len(missing))
        if not missing:
            found.append(part)
        elif missing[-1] <= part.at(_LISTED):
            before = range(part.start, missing[-1], part.step)
            found += [Span(t, 0) for t in before if t not in missing and trials.is_member(t)]
            found.append(Span(missing[-1] + part.step, part.step))
        else:
            halves = Span(part.start, 2 * part.step), Span(part.at(1), 2 * part.step)
            waiting += [(half, [t for t in missing if t in half]) for half in halves]
    return found
