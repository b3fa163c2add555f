"""C-finite sequences: those that obey a linear recurrence with constant coefficients.

A sequence is one immutable value, however it was written, and operators act term by term.

>>> from cfinite import *
>>> fib = as_sequence("F(n) = F(n-1) + F(n-2), F(0) = 0, F(1) = 1")
>>> fib == as_sequence("x/(1 - x - x^2)") == Sequence([1, 1], [0, 1])
True
>>> (fib * fib).terms(7), fib[100], fib.period(10).period
([0, 1, 1, 4, 9, 25, 64], 354224848179261915075, 60)
>>> fib.partial_sums() == fib.shift(2) - 1
True

`guess` works from terms alone, so it counts the terms that confirm it.

>>> print(guess([0, 1, 1, 4, 9, 25, 64, 169]).sequence)
a(n) = 2*a(n-1) + 2*a(n-2) - a(n-3) for n >= 3, a(0) = 0, a(1) = 1, a(2) = 1

`derive`, `prove` and the two finders return only what the checker in `proofs` accepted.

>>> prove("F(n+1) F(n-1) - F(n)^2 = (-1)^n", {"F": fib}).verdict
'proved'
>>> prove("F(2n) = F(n)^2", {"F": fib}).counterexample
2
>>> multiplication_formula(fib, 3)
<proved: a(3*n) = 5*a(n)^3 + 3*(-1)^n*a(n), n >= 0>
>>> divisors("F(6n)", {"F": fib})
[<proved: 8 | F(6*n), n >= 0>]
"""

from typing import TYPE_CHECKING

from cfinite.lazy import importer as _importer

if TYPE_CHECKING:
    from cfinite.divisibility import divisors
    from cfinite.errors import InputError
    from cfinite.guessing import Guess, guess
    from cfinite.multiplication import express, multiplication_formula
    from cfinite.proving import Derivation, derive, prove
    from cfinite.reading import as_sequence
    from cfinite.sequence import Sequence
    from cfinite.verdicts import Verdict

__all__ = [
    "Derivation",
    "Guess",
    "InputError",
    "Sequence",
    "Verdict",
    "as_sequence",
    "derive",
    "divisors",
    "express",
    "guess",
    "multiplication_formula",
    "prove",
]

_MODULES = {
    "cfinite.divisibility": ("divisors",),
    "cfinite.errors": ("InputError",),
    "cfinite.guessing": ("Guess", "guess"),
    "cfinite.multiplication": ("express", "multiplication_formula"),
    "cfinite.proving": ("Derivation", "derive", "prove"),
    "cfinite.reading": ("as_sequence",),
    "cfinite.sequence": ("Sequence",),
    "cfinite.verdicts": ("Verdict",),
}

if not TYPE_CHECKING:
    __getattr__ = _importer(__name__, _MODULES)


def __dir__() -> list[str]:
    return __all__
