"""The claims of the stored certificate, by name, and ways to damage them."""

import copy
import json
from pathlib import Path

PATH = Path(__file__).parent / "fixtures" / "certificate-1.json"
NAMES = (
    *("factor", "remainder", "mixed", "formula", "lifting", "depth", "two_primes", "number"),
    *("repair", "far", "prime", "one", "classification", "identity", "divisibility", "false"),
)
CLAIMS = dict(zip(NAMES, json.loads(PATH.read_text())["claims"], strict=True))
GONE = object()


def changed(name, changes, claims=CLAIMS):
    """A claim with new values at paths such as "primes.0.period"."""
    claim = copy.deepcopy(claims[name])
    for path, value in changes.items():
        *route, last = (int(key) if key.isdigit() else key for key in path.split("."))
        node = claim
        for key in route:
            node = node[key]
        if value is GONE:
            del node[last]
        else:
            node[last] = copy.deepcopy(value)
    return claim


def nodes(value, path=""):
    """(path, value) for everything inside a claim."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield f"{path}{key}", item
            yield from nodes(item, f"{path}{key}.")
