"""Infinite families of pseudoprimes for Perrin-style tests: prove, refute, classify, find, scan.

A test is a name, coefficients or a formula, and a family is text as a paper would print it. Only
the checker in `proofs` can make a verdict "proved".

>>> import families
>>> families.prove("companion_pell", "2^i*3^j, i>=3").verdict
'proved'
>>> wrong = families.prove("companion_pell", "2^i*3^j, i>=2")
>>> wrong.counterexample
Counterexample(variables={'i': 2, 'j': 1}, reason='fails', prime=3)
>>> print(families.classify("theorem4", "13*2^e"))
classified: 13*2^e, e>=0; it holds exactly for e == 0 or 17 (mod 20), e > 0
>>> print(families.discover("perrin")[0].family)
37*223^(18*i), i>=1
>>> list(families.scan([0, 1, 1], 10**6))
[271441, 904631]

A condition may stand wherever a test does.

>>> print(families.prove("n | 2^n + 1", "3^i"))
proved: 3^i, i>=0
>>> print(families.valuation("F(n)", "n, n>=1", prime=5))
proved: n, n>=1; v_5(n) for all members
"""

from typing import TYPE_CHECKING

from cfinite.lazy import importer as _importer

if TYPE_CHECKING:
    from cfinite.errors import InputError
    from families.circular import words
    from families.conditions import Condition
    from families.discovery import Discovery, discover
    from families.family import Family
    from families.hunting import hunt
    from families.notation import as_test
    from families.primality import Test
    from families.results import Counterexample, Result
    from families.scanner import scan
    from families.verbs import check, classify, prove, valuation

__all__ = [
    "Condition",
    "Counterexample",
    "Discovery",
    "Family",
    "InputError",
    "Result",
    "Test",
    "as_test",
    "check",
    "classify",
    "discover",
    "hunt",
    "prove",
    "scan",
    "valuation",
    "words",
]

_MODULES = {
    "cfinite.errors": ("InputError",),
    "families.circular": ("words",),
    "families.conditions": ("Condition",),
    "families.discovery": ("Discovery", "discover"),
    "families.family": ("Family",),
    "families.hunting": ("hunt",),
    "families.notation": ("as_test",),
    "families.primality": ("Test",),
    "families.results": ("Counterexample", "Result"),
    "families.scanner": ("scan",),
    "families.verbs": ("check", "classify", "prove", "valuation"),
}

if not TYPE_CHECKING:
    __getattr__ = _importer(__name__, _MODULES)


def __dir__() -> list[str]:
    return __all__
