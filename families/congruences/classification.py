"""Classify a family under a condition: split it until each box passes whole, or fails whole."""

from typing import Any

from families.congruences.decide import DOUBT_SHARE, holds, outcome_of, parts_of, prove_box
from families.congruences.search import Search
from families.congruences.splits import Settled, Slot, Split
from families.prover.boxes import cover
from proofs.fileformat import Json
from proofs.shapes import Box
from proofs.work import Undecided


def in_order(boxes: set[Box]) -> list[Box]:
    return sorted(boxes, key=lambda box: (sum(not step for _, step in box), box))


def classify(search: Search) -> Json:
    """The claim, without its statement."""
    while True:
        primes = list(search.primes)
        root, leaves = _tree(search)
        chosen = cover(leaves, lambda box: holds(search, box), search.shape.starts)
        boxes = in_order(set(chosen.values()))
        proofs = [prove_box(search, box) for box in boxes]
        if primes == search.primes:
            break
    position = {box: index for index, box in enumerate(boxes)}
    for leaf, node in leaves.items():
        node["box"] = position[chosen[leaf]]
    listed = [
        {"box": box, **proof}
        for box, proof in zip(boxes, proofs, strict=True)
        if isinstance(proof, dict)
    ]
    return search.claim("condition classification", {"boxes": listed, "tree": root})


def _tree(search: Search) -> tuple[Any, dict[Box, Json]]:
    root: list[Any] = [None]
    leaves: dict[Box, Json] = {}
    waiting = [(search.shape.box, Slot(root), parts_of(search))]
    patience = search.work.limit // DOUBT_SHARE  # another part may yet fail where one is in doubt
    while waiting:
        box, slot, parts = waiting.pop()
        splits, spent = {}, search.work.spent
        for part in parts:
            found = outcome_of(search, box, part)
            if isinstance(found, Split):
                splits[part] = found
            elif isinstance(found, Settled) and not found.holds:
                slot.fill(found.leaf)
                break
        else:
            if not splits:
                slot.fill(leaves.setdefault(box, {}))
                continue
            best = min(splits.values(), key=lambda how: (bool(how.doubt), how))
            if doubt := max(how.doubt for how in splits.values()):
                patience -= search.work.spent - spent + 500 * best.period
                if best.doubt or patience < 0:
                    raise Undecided(doubt)
            waiting += [(*part, list(splits)) for part in slot.split(box, best, search.work)]
    return root[0], leaves
