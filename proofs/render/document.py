"""Checked claims laid out as one document, in which a lemma that several proofs use stands once.

Each room of the checker has a module that puts its results into words, named in `_TELLERS`:

    sentence(result) -> str                 the statement
    argument(result, cite) -> list[Part]    the proof; cite(Lemma(...)) gives a lemma's name
    checked(result) -> list[str]            what follows "The checker verified"

and, where it has them:

    setting(result) -> Setting | None       the definitions
    outline(result, cite) -> list[Part]     what a screen shows in place of the proof
    picture(result) -> Grid | None          the exponents
    sequel(result) -> Checked | None        a result inside this one, to be the next theorem
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from proofs.checker import Checked
from proofs.render.exponents import Grid
from proofs.render.lemmas import Lemma
from proofs.render.mathematics import listing
from proofs.render.parts import Part, Setting, rewritten, texts

if TYPE_CHECKING:
    import networkx as nx

_TELLERS = {  # the module or package that defines a result's class, and the one that tells it
    "proofs.conjectures": "proofs.render.pseudoprimes",
    "proofs.identities": "proofs.render.identities",
    "proofs.congruences": "proofs.render.congruences",
    "proofs.classical": "proofs.render.classical",
}
_CITATION = re.compile(r"@(\d+)@")  # users' text cannot hold an @: it is numbers and names


@dataclass(frozen=True)
class Block:
    """A theorem, a test or a lemma. `label` is what other blocks call it."""

    kind: str
    label: str
    statement: str
    proof: tuple[Part, ...] = ()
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
    uses: dict[str, list[str]]  # by each block's label, those of the lemmas that it cites

    @property
    def graph(self) -> "nx.DiGraph[str]":
        """An arrow leads from each lemma to its uses. networkx is slow to load, so only here."""
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.uses)
        graph.add_edges_from((used, user) for user, cited in self.uses.items() for used in cited)
        return graph


def teller(result: Checked) -> ModuleType:
    """The module that puts this result into words. It is imported on first use."""
    home = type(result).__module__
    return import_module(next(told for room, told in _TELLERS.items() if home.startswith(room)))


def _optional(function: str, result: Checked) -> Any:
    found = getattr(teller(result), function, None)
    return found(result) if found else None


def compose(results: Iterable[Checked], brief: bool = False) -> Document:
    """`brief` is for a screen: it gives outlines, and general lemmas without their proofs."""
    claims: list[tuple[Checked, bool]] = []  # each with whether the next one completes it
    for result in results:
        sequel = None if brief else _optional("sequel", result)
        claims += [(result, True), (sequel, False)] if sequel else [(result, False)]
    lemmas: dict[Lemma, int] = {}
    labels: dict[int, str] = {}
    uses: dict[str, list[str]] = {}
    sections = []
    setting: Setting | None = None

    def cite(lemma: Lemma) -> str:
        if brief and lemma.known_as:
            return lemma.known_as
        return f"@{lemmas.setdefault(lemma, len(lemmas))}@"

    def resolve(block: Block) -> Block:
        uses[block.label] = [labels[n] for n in _cited(block)]

        def text(words: str) -> str:
            return _CITATION.sub(lambda match: labels[int(match[1])], words)

        proof = tuple(rewritten(part, text) for part in block.proof)
        return replace(block, statement=text(block.statement), proof=proof)

    for position, (claim, continued) in enumerate(claims, 1):
        told = teller(claim)
        argument = getattr(told, "outline", told.argument) if brief else told.argument
        proof = argument(claim, cite)
        if continued:
            proof = [*proof, ("", f"The rest follows from Theorem {position + 1}.")]
        theorem = Block(
            kind="theorem",
            label=f"Theorem {position}" if len(claims) > 1 else "Theorem",
            statement=told.sentence(claim),
            proof=tuple(proof),
            grid=_optional("picture", claim),
            checked=f"The checker verified {listing(told.checked(claim))}.",
        )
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
        previous, setting = setting, _optional("setting", claim)
        definition = None
        if setting and setting != previous:
            definition = Block("test", setting.title, setting.text)
        sections.append(Section(resolve(theorem), definition, tuple(new)))
    return Document(tuple(sections), uses)


def _cited(block: Block) -> list[int]:
    text = " ".join([block.statement, *(words for part in block.proof for words in texts(part))])
    return list(map(int, _CITATION.findall(text)))


def _needed(theorem: Block, drafts: dict[int, Block]) -> list[int]:
    """The drafts that the theorem rests on. A lemma is numbered after all that it cites."""
    needed = set(_cited(theorem))
    for n in sorted(drafts, reverse=True):
        if n in needed:
            needed.update(_cited(drafts[n]))
    return sorted(needed & drafts.keys())
