"""Claims of version 3 with one part changed at random."""

import json
from contextlib import suppress
from random import Random

from proofs import Rejected, Undecided, certificate, check

STRANGE = [None, True, 0.5, "", "1/0", "1/2", [], {}, [[]], 10**6, -(10**18), 10**3000]


def places(node):
    """Each list or dictionary of a record, with each of its keys."""
    if isinstance(node, dict | list):
        for key in list(node) if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


def changed(records, seed, count):
    """A number is moved a little, or a part is deleted, or another takes its place."""
    draw, texts = Random(seed), list(map(json.dumps, records))
    parts = [node[key] for record in records for node, key in places(record)]
    for _ in range(count):
        record = json.loads(draw.choice(texts))
        node, key = draw.choice(list(places(record))[1:])
        if isinstance(node[key], int) and draw.random() < 0.7:
            node[key] += draw.choice((-2, -1, 1, 2))
        elif draw.random() < 0.15:
            del node[key]
        else:
            node[key] = draw.choice(draw.choice((parts, parts, STRANGE)))
        yield record


def damaged(records, seed, count, limit):
    """The theorems of those that are accepted. Any error but Rejected and Undecided passes on."""
    for record in changed(records, seed, count):
        with suppress(Rejected, Undecided):
            yield from check(certificate([record]), limit=limit)
