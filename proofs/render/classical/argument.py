"""The proof of a result: each goal in turn, with the classes that share an argument told once."""

from collections.abc import Iterator
from functools import cache

from proofs.classical.cases import Goal
from proofs.classical.cover import Leaf, Single
from proofs.classical.empty import Empty
from proofs.classical.polynomials import Polynomial
from proofs.classical.products import AtPrime
from proofs.classical.results import FAULTS, Classification, Established, Proof, Refutation
from proofs.classical.spans import Span
from proofs.classical.trials import Trial
from proofs.fileformat import size
from proofs.render.classical.classes import among
from proofs.render.classical.fermat import form
from proofs.render.classical.findings import Findings
from proofs.render.classical.infinitude import infinitude
from proofs.render.classical.statements import SHOWN_BITS, member, written
from proofs.render.lemmas import Cite
from proofs.render.mathematics import expression, listing, name, number, numbers
from proofs.render.parts import Paragraph, Part, Table

_LISTED = 12  # numbers that a prime must not divide
_TRIAL = 3000


def argument(result: Established, cite: Cite) -> list[Part]:
    words = Findings(result, cite)
    if isinstance(result, Refutation):
        return _refutation(result, words)
    leaves = [leaf for leaf in result.cover.leaves if not leaf.empty]
    passing = [leaf for leaf in leaves if leaf.passes]
    parts: list[Part] = [*_opening(result, leaves), *_paragraphs(passing, leaves, words)]
    if any(isinstance(f, AtPrime) for leaf in passing for f in leaf.findings):
        parts += _product(passing[0])
    parts += _paragraphs([leaf for leaf in leaves if not leaf.passes], leaves, words)
    return [*parts, *_singles(result, leaves, words), ("How many", _closing(result))]


def _opening(result: Established, leaves: list[Leaf]) -> Iterator[Paragraph]:
    t, texts = result.statement.letter, []
    if result.cover.singles and leaves:
        texts.append(f"A few values of ${name(t)}$ are left to the end.")
    empty = [
        (f, leaf) for leaf in result.cover.leaves for f in leaf.findings if isinstance(f, Empty)
    ]
    if forms := dict.fromkeys(f"${form(f.form, t)}$" for f, _ in empty if not f.lemmas):
        fault = "has a fixed divisor" + " or is not whole" * any(not f.divisor for f, _ in empty)
        texts.append(
            f"We leave out the classes of ${name(t)}$ in which {listing(forms, 'or')} {fault}."
        )
    reasons: dict[str, list[Span]] = {}
    for finding, leaf in empty:
        if finding.lemmas:
            divisor, value = number(finding.divisor), written(finding.lemmas[0].left, t)
            reason = f"${divisor}$ divides ${form(finding.form, t)}$ but not ${value}$"
            reasons.setdefault(reason, []).append(leaf.span)
    for reason, spans in reasons.items():
        others = [leaf.span for leaf in result.cover.leaves if leaf.span not in spans]
        where = among(t, spans, others) or f"large ${name(t)}$"
        texts.append(f"The hypothesis fails for {where}, as {reason}.")
    if texts:
        yield "", " ".join(texts)


def _paragraphs(chosen: list[Leaf], leaves: list[Leaf], words: Findings) -> list[Paragraph]:
    """Goal by goal. A paragraph names its classes unless it holds for all that are chosen."""
    groups: dict[Goal, dict[Paragraph, list[Leaf]]] = {}
    for leaf in chosen:
        for finding in leaf.findings:
            if finding.holds == leaf.passes and (text := words.told(finding, leaf)):
                paragraph = words.heading(finding), text + " So $n$ fails." * (not leaf.passes)
                groups.setdefault(finding.goal, {}).setdefault(paragraph, []).append(leaf)
    paragraphs = []
    for group in groups.values():
        for (heading, text), sharing in group.items():
            spans = {leaf.span for leaf in sharing}
            where = among(
                words.letter, sorted(spans), [x.span for x in leaves if x.span not in spans]
            )
            paragraphs.append((f"{heading}, for {where}" if where else heading, text))
    return paragraphs


def _product(leaf: Leaf) -> Iterator[Paragraph]:
    if len({f.goal[::2] for f in leaf.findings if f.goal[0] in ("prime", "constant")}) > 1:
        yield "Together", "These moduli are coprime, so the congruence holds modulo their product."


def _excluded(leaves: list[Leaf], letter: str) -> str:
    """What the paragraphs assumed of each prime, unless the prime is too large to need it."""
    assumed: dict[Polynomial, set[int]] = {}
    for finding in (finding for leaf in leaves for finding in leaf.findings):
        for prime, x in finding.excluded:
            assumed.setdefault(prime, set()).update(_factors(x))
    said = []
    for prime in sorted(assumed, key=lambda p: (p.slope, p.constant)):
        found, subject = sorted(assumed[prime]), f"${form(prime, letter)}$"
        if len(found) > _LISTED or sum(map(size, found)) > 2 * SHOWN_BITS:
            said.append(f"{subject} is none of the primes that the certificate lists")
        elif found:
            verb = "is not" if found[-1] < _TRIAL**2 else "does not divide"
            said.append(f"{subject} {verb} {numbers(found, 'or')}")
    return f"The steps above assume that {listing(said)}. " if said else ""


@cache
def _factors(x: int) -> frozenset[int]:
    """The small primes of a number, and what is left of it."""
    found = set()
    for p in range(2, min(x, _TRIAL)):
        while x % p == 0:
            found.add(p)
            x //= p
    return frozenset((found | {x}) - {1})


def _singles(result: Established, leaves: list[Leaf], words: Findings) -> list[Part]:
    t, singles = name(words.letter), result.cover.singles
    text = _excluded(leaves, words.letter)
    if not singles:
        return [("Exceptions", f"{text}That leaves out no member.")] if text else []
    trials = [single for single in singles if isinstance(single, Trial)]
    listed = ", ".join(number(single.at) for single in singles)
    text += f"The members that are left have ${t} = {listed}$."
    parts: list[Part] = [("Exceptions", text)]
    if trials and all(trial.passes for trial in trials):
        which = (
            ""
            if len(trials) == len(singles)
            else f" but for the {len(singles) - len(trials)} below"
        )
        parts = [
            (
                "Exceptions",
                f"{text} Computation shows that {'each' if len(singles) > 1 else 'it'} "
                f"passes{which}.",
            )
        ]
    elif trials:
        rows = tuple(
            (f"${number(x.at)}$", _shown(x), FAULTS.get(x.reason, "passes")) for x in trials
        )
        parts = [
            ("Exceptions", f"{text} Computation gives:"),
            Table((f"${t}$", "$n$", "verdict"), rows),
        ]
    return parts + [p for x in singles if isinstance(x, Leaf) for p in _one_value(x, words)]


def _shown(trial: Trial) -> str:
    short = size(trial.n) <= SHOWN_BITS // 2
    return f"${expression(trial.n)}$" if short else f"{trial.n.numerator.bit_length():,} bits"


def _one_value(leaf: Leaf, words: Findings) -> list[Paragraph]:
    """A member that is too long to compute."""
    texts = (text for _, text in _paragraphs([leaf], [leaf], words))
    return [(f"The value ${name(words.letter)} = {number(leaf.at)}$", " ".join(texts))]


def _closing(result: Established) -> str:
    text = infinitude(result)
    if isinstance(result, Classification):
        return text.replace("The family is", "The part that passes is")
    if isinstance(result, Proof) and result.example:
        trial, first = result.example
        at = f"${name(result.statement.letter)} = {number(trial.at)}$"
        shown = member(trial)
        found = f"has {at}" if shown == "$n$" else f"is {shown}, at {at}"
        text += f" {'Its first' if first else 'One'} member {found}."
    return text


def _refutation(result: Refutation, words: Findings) -> list[Part]:
    failure: Single = result.failure
    t = name(words.letter)
    closing = f" No smaller value of ${t}$ gives a member that fails." * result.smallest
    if isinstance(failure, Leaf):
        ((_, text),) = _one_value(failure, words)
        return [("", f"Take ${t} = {number(failure.at)}$. {text}{closing}")]
    text = f"At ${t} = {number(failure.at)}$, {member(failure)} {result.fault}."
    if (value := failure.value) and size(value.modulus) <= SHOWN_BITS:
        clause = expression(result.statement.question.clauses[failure.clause].value)
        modulo = rf"\equiv {number(value.residue)} \pmod{{{number(value.modulus)}}}"
        text = f"At ${t} = {number(failure.at)}$ we have {member(failure)}, and "
        text += f"${clause} {modulo if value.modulus else '= ' + number(value.residue)}$, "
        text += f"so $n$ {result.fault}."
    return [("", text + closing)]
