"""Functions of number theory on arrays: by a kernel where the numbers are words, and else by FLINT.

Each is given only arguments at which it has a value.
"""

from functools import lru_cache
from itertools import pairwise
from math import isqrt

import numpy as np
from flint import fmpz, fmpz_mat

from cfinite.factoring import quick_factors
from cfinite.tactics.rings import FastTerms
from families.primality import is_prime
from families.scanner import exact, native
from families.scanner.arrays.integers import (
    LONG,
    WORD,
    Integers,
    Mask,
    are_words,
    array,
    constant,
    largest,
    make_room,
    mapped,
    narrowed,
    reduced,
    require,
    times,
    wide,
)
from families.scanner.kernels.layout import BATCH, LANE_BYTES
from families.scanner.kernels.layout import NUMBER_ENTRIES as ENTRIES
from families.scanner.targets import Form
from proofs.primes import passes_strong
from proofs.work import Work

_FLINT_SECONDS = 1e-6  # roughly, for one number
_WIDEST_SIEVE = 40  # numbers sieved for each one that is asked about


def _suits_kernel(*arrays: Integers) -> bool:
    return are_words(*arrays) and native.repays(ENTRIES, len(arrays[0]) * _FLINT_SECONDS)


def _kernel(name: str, *arguments: Integers | int, gives: type = np.int64) -> Integers:
    held = [x if isinstance(x, int) else np.ascontiguousarray(x) for x in arguments]
    output: Integers = np.empty(np.size(held[0]), gives)
    lanes = np.empty(BATCH * LANE_BYTES, np.uint8)
    words = [
        x if isinstance(x, int) else x.ctypes.data for x in (len(output), lanes, output, *held)
    ]
    native.load(ENTRIES, name, len(words))(*words)
    return output


def powers(bases: Integers, exponents: Integers) -> Integers:
    if (base := largest(bases)) <= 1:  # only the parity counts, and whether the exponent is 0
        return narrowed(bases) ** np.where(exponents == 0, 0, 2 - reduced(exponents, array([2])))
    make_room(exponents, base.bit_length())
    exponents, most = narrowed(exponents), largest(exponents)
    if most * base.bit_length() > LONG:
        return mapped(lambda b, e: fmpz(b) ** e, bases, exponents)
    return (bases if base**most < WORD else wide(bases)) ** exponents


def modular_powers(bases: Integers, exponents: Integers, moduli: Integers) -> Integers:
    """For bases that are reduced."""
    if _suits_kernel(bases, exponents, moduli):
        return _kernel("powers", bases, exponents, moduli)
    return mapped(lambda b, e, m: pow(fmpz(b), e, m), bases, exponents, moduli)


def terms(form: Form, indices: Integers) -> Integers:
    """The exact terms. A power of the companion matrix leads from each index to the next."""
    k, c = form.order, form.coefficients
    make_room(indices, sum(map(abs, c)).bit_length() + 1)
    step = fmpz_mat([*([int(j == i + 1) for j in range(k)] for i in range(k - 1)), c[::-1]])
    jump, state = lru_cache(maxsize=16)(step.__pow__), fmpz_mat(k, 1, form.initial)
    wanted, places = np.unique(narrowed(indices), return_inverse=True)
    found = []
    for before, index in pairwise([0, *wanted.tolist()]):
        state = jump(index - before) * state
        found.append(state[0, 0])
    return array(found)[places]


def modular_terms(form: Form, indices: Integers, moduli: Integers) -> Integers:
    if (
        are_words(indices, moduli)
        and form.order <= exact.HIGHEST_ORDER
        and exact.repays(len(indices))
    ):
        return np.frombuffer(exact.remainders(form, indices.tobytes(), moduli.tobytes()), np.int64)
    sequence = FastTerms(form.coefficients, form.initial, Work(WORD))
    return mapped(lambda index, m: sequence.term(int(index), int(m)), indices, moduli)


def factorials(x: Integers) -> Integers:
    make_room(x, largest(x).bit_length() + 1)
    return mapped(fmpz.fac_ui, x)


def binomials(tops: Integers, bottoms: Integers) -> Integers:
    """For 0 <= bottom <= top. FLINT takes only a top that is a word."""
    require(tops < WORD)
    bottoms = narrowed(np.minimum(bottoms, tops - bottoms))
    make_room(bottoms, largest(tops).bit_length() + 1)
    return mapped(fmpz.bin_uiui, narrowed(tops), bottoms)


def square_roots(x: Integers) -> Integers:
    """Rounded down. That of a double is right to within 1."""
    if largest(x) >= WORD // 2:
        return mapped(isqrt, x)
    x = narrowed(x)
    roots = np.sqrt(x).astype(np.int64) + 1
    for _ in range(2):
        roots -= roots * roots > x
    return roots


def gcds(x: Integers, y: Integers) -> Integers:
    return np.gcd(x, y) if are_words(x, y) else mapped(lambda a, b: fmpz(a).gcd(b), x, y)


def valuations(x: Integers, primes: Integers) -> Integers:
    found, places = np.zeros(len(x), np.int64), np.arange(len(x))
    while len(places):
        divides = x % primes == 0
        places, primes = places[divides], primes[divides]
        x = x[divides] // primes
        found[places] += 1
    return found


def kronecker_symbols(d: Integers, n: Integers) -> Integers:
    """For n >= 1. The symbol (d/2) depends on d modulo 8."""
    twos = n & -n
    odd, at_two = n // twos, np.array([0, 1, 0, -1, 0, -1, 0, 1])[reduced(d, array([8]))]
    of_twos = np.where(twos == 1, 1, np.where(twos % 3 == 2, at_two, at_two**2))
    tops = reduced(d, odd)
    if _suits_kernel(tops, odd):
        return times(of_twos, _kernel("jacobi_symbols", tops, odd))
    return times(of_twos, mapped(lambda a, m: fmpz(a).jacobi(m), tops, odd))


def are_prime(x: Integers) -> Mask:
    """Each prime is proved to be one. Numbers that lie close together are sieved."""
    if not _suits_kernel(x := narrowed(x)):
        return mapped(is_prime, x).astype(np.bool_)
    high = int(x.max(initial=3))
    low = max(3, int(x.min(initial=high))) - 1 | 1
    if high >= WORD // 2 or high - low + isqrt(high) > _WIDEST_SIEVE * len(x):
        return _kernel("primality", x, gives=np.bool_)
    marks, primes = np.ones((high - low) // 2 + 1, np.bool_), _odd_primes(isqrt(high).bit_length())
    used = int(np.searchsorted(primes, isqrt(high), "right"))
    return _kernel("primality_by_sieve", x, low, marks, len(marks), primes, used, gives=np.bool_)


@lru_cache(maxsize=4)
def _odd_primes(bits: int) -> Integers:
    odd = np.arange(3, 1 << bits, 2)
    return odd[_kernel("primality", odd, gives=np.bool_)]


def are_strong(x: Integers, bases: Integers) -> Mask:
    """Whether each is a strong probable prime to its base."""
    usual = (x > 2) & (x % 2 == 1)
    x = narrowed(np.where(usual, x, 3))
    if _suits_kernel(x):
        passes = _kernel("strong_tests", x, reduced(bases, x), gives=np.bool_)
    else:
        passes = mapped(lambda n, b: passes_strong(int(n), int(b), Work(WORD)), x, bases)
    return np.where(usual, passes, False).astype(np.bool_)


def extreme_primes(x: Integers, is_greatest: bool) -> Integers:
    """The greatest prime of each, or the least. That of 1 is 1."""
    require((x >= 1) & (x < WORD))
    if _suits_kernel(x := narrowed(x)):
        return _kernel("extreme_primes", x, int(is_greatest))
    return mapped(lambda n: quick_factors(n)[-is_greatest][0] if n > 1 else 1, x)


def partial_sums(summands: Integers) -> Integers:
    """From that of no summand to that of all."""
    fits = are_words(summands) and largest(summands) * len(summands) < WORD
    return np.concatenate([[0], summands if fits else wide(summands)]).cumsum()


def sums(summands: Integers, counts: Integers) -> Integers:
    """Of each of the runs, whose lengths are given."""
    partial, ends = partial_sums(summands), counts.cumsum()
    return narrowed(partial[ends] - partial[ends - counts])


def prime_powers(primes: Integers) -> Integers:
    """A high power of each: within a word, or else the cube."""
    bits = largest(primes).bit_length()
    return powers(primes, constant(max(3, 62 // bits), len(primes)))
