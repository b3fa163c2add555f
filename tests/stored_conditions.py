"""The stored claims about conditions, by name."""

import json
from functools import partial
from pathlib import Path

import stored

PATH = Path(__file__).parent / "fixtures" / "certificate-2-conditions.json"
NAMES = (
    *("olympiad", "norm", "product", "period", "nilpotent", "exact", "geometric", "cancelled"),
    *("line", "symbol", "prime", "number", "repair", "far", "classes", "primes", "valuations"),
)
CLAIMS = dict(zip(NAMES, json.loads(PATH.read_text())["claims"], strict=True))
changed = partial(stored.changed, claims=CLAIMS)
