"""Checked claims laid out as one document, in which a lemma that several proofs use stands once."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import networkx as nx

from proofs.checker import Checked
from proofs.identities import IdentityProof, IdentityRefutation, Recurrence
from proofs.powersums import PowerSums
from proofs.pseudoprimes import Classification, FamilyProof, NumberProof, Refutation
from proofs.render.arguments import Paragraph, argument
from proofs.render.exponents import Grid, grid
from proofs.render.lemmas import Lemma
from proofs.render.mathematics import listing, number, polynomial, recurrence
from proofs.render.statements import sentence, shown, signature
from proofs.work import Work

_CITATION = re.compile(r"@(\d+)@")  # users' text cannot hold an @: it is numbers and names


@dataclass(frozen=True)
class Block:
    """A theorem, a test or a lemma. `label` is what other blocks call it."""

    kind: str
    label: str
    statement: str
    proof: tuple[Paragraph, ...] = ()
    title: str = ""
    grid: Grid | None = None
    checked: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.title})" if self.title else self.label

    @property
    def reference(self) -> str:
        return "the theorem" if self.label == "Theorem" else self.label


@dataclass(frozen=True)
class Section:
    """A theorem, with the test and the lemmas that no earlier section gave."""

    theorem: Block
    test: Block | None
    lemmas: tuple[Block, ...]


@dataclass(frozen=True)
class Document:
    sections: tuple[Section, ...]
    graph: "nx.DiGraph[str]"  # from the label of each lemma to those of the blocks that use it


def compose(results: Iterable[Checked], brief: bool = False) -> Document:
    """`brief` leaves out the proof of a repair or a classification, for a screen."""
    claims: list[Checked] = []
    for result in results:
        repair = result.repair if isinstance(result, Refutation) and not brief else None
        claims += [result, repair] if repair else [result]
    lemmas: dict[Lemma, int] = {}
    labels: dict[int, str] = {}
    graph: nx.DiGraph[str] = nx.DiGraph()
    sections = []
    test: tuple[int, ...] | None = None

    def cite(lemma: Lemma) -> str:
        if brief and lemma.known_as:
            return lemma.known_as
        return f"@{lemmas.setdefault(lemma, len(lemmas))}@"

    def resolve(block: Block) -> Block:
        graph.add_node(block.label)
        graph.add_edges_from((labels[n], block.label) for n in _cited(block))

        def text(words: str) -> str:
            return _CITATION.sub(lambda match: labels[int(match[1])], words)

        proof = tuple((heading, text(words)) for heading, words in block.proof)
        return replace(block, statement=text(block.statement), proof=proof)

    for position, claim in enumerate(claims, 1):
        label = f"Theorem {position}" if len(claims) > 1 else "Theorem"
        proof = [] if brief and isinstance(claim, Classification) else argument(claim, cite)
        if isinstance(claim, Refutation) and claim.repair and not brief:
            proof = [*proof, ("", f"The rest follows from Theorem {position + 1}.")]
        theorem = Block("theorem", label, sentence(claim), tuple(proof), "", *_extras(claim))
        drafts = {
            n: Block("lemma", "", lemma.statement, (("", lemma.proof),), lemma.title)
            for lemma, n in lemmas.items()
            if n not in labels
        }
        if brief:  # a general lemma is stated without its proof
            drafts = {n: replace(b, proof=()) if b.title else b for n, b in drafts.items()}
        new = []
        for n in _needed(theorem, drafts):
            labels[n] = f"Lemma {len(labels) + 1}"
            new.append(resolve(replace(drafts[n], label=labels[n])))
        previous, test = test, getattr(claim.statement, "test", None)
        definition = _definition(test) if test and test != previous else None
        sections.append(Section(resolve(theorem), definition, tuple(new)))
    return Document(tuple(sections), graph)


def _cited(block: Block) -> list[int]:
    text = " ".join([block.statement, *(words for _, words in block.proof)])
    return list(map(int, _CITATION.findall(text)))


def _needed(theorem: Block, drafts: dict[int, Block]) -> list[int]:
    """The drafts that the theorem rests on, each after those that it uses."""
    uses: nx.DiGraph[int] = nx.DiGraph()
    uses.add_node(-1)
    for n, block in {**drafts, -1: theorem}.items():
        uses.add_edges_from((used, n) for used in _cited(block) if used in drafts)
    return list(nx.lexicographical_topological_sort(uses.subgraph(nx.ancestors(uses, -1))))


def _definition(test: tuple[int, ...]) -> Block:
    sequence = recurrence("a", Recurrence(test, tuple(PowerSums(test, Work(2**63)).first())))
    text = (
        f"Let {sequence}: the sum of the $n$-th powers of the roots of $f = {polynomial(test)}$. "
        f"A pseudoprime for the test {signature(test)} is a composite $n$ with "
        rf"$a(n) \equiv {number(test[0])} \pmod{{n}}$."
    )
    return Block("test", "The test", text)


def _count(count: int, noun: str, plural: str = "") -> list[str]:
    return [f"{count} {noun if count == 1 else plural or noun + 's'}"] if count else []


def _extras(claim: Checked) -> tuple[Grid | None, str]:
    """The picture of a claim, and what the checker did for it."""
    if isinstance(claim, IdentityProof):
        return None, _checked(["the order bound", *_count(claim.classes * claim.terms, "case")])
    if isinstance(claim, IdentityRefutation):
        return None, _checked(["the counterexample", "each case before it"])
    if isinstance(claim, NumberProof):
        return None, _checked(["the congruence", "that the number is composite"])
    shape = shown(claim.statement.family)
    if isinstance(claim, Refutation):
        done = ["the counterexample"]
        done += ["that it is the smallest"] * (claim.smallest and bool(shape.variables))
        return None, _checked(done + ["the repair in both directions"] * bool(claim.repair))
    if isinstance(claim, Classification):
        done = _count(len(claim.boxes), "family that passes", "families that pass")
        done += _count(len(claim.failing), "class that does not", "classes that do not")
        return grid(shape, claim.boxes, True), _checked([*done, "that they cover all exponents"])
    return grid(shape, [shape.box], False), _checked(_family_checks(claim))


def _family_checks(claim: FamilyProof) -> list[str]:
    identities, cases = len(claim.formulas), sum(len(p.vanishing) for p, _ in claim.orbits)
    if induction := claim.induction:
        identities += len(induction.factors) + len(induction.remainder or ())
        cases += len(induction.cases)
    return [
        *_count(identities, "identity", "identities"),
        *_count(cases, "base case"),
        *_count(sum(len(tried) for _, tried in claim.orbits), "residue"),
        "each rule's conditions",
        *_count(len(claim.powers), "prime"),
        "that the members are composite",
    ]


def _checked(done: Sequence[str]) -> str:
    return f"The checker verified {listing(done)}."
