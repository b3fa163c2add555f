"""Factoring with bounded effort, and the least exponents that it gives.

FLINT's quadratic sieve aborts the interpreter if it cannot write its temporary file, and each of
its other methods may call the sieve on a number beyond 64 bits. So FLINT gets such a number only
where it has room, and only for a whole factorisation. That is unique, and a sieve in memory finds
it elsewhere for the same number of steps. Partial factorisations come from `curves` alone. So the
answers do not depend on the machine.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count

from flint import fmpz

from cfinite import curves
from proofs.work import Undecided, Work

_SHORT_BITS = 64  # such a number is always factored whole, whatever the size of FLINT's word
_TRIAL_BITS = 15  # up to this reach, FLINT's `factor_smooth` only divides and takes roots
_QUICK_BITS = 128  # up to here a whole factorisation takes milliseconds
_CURVE_BITS = 1000  # beyond this, even the first curves are not quick
_SIEVE_BYTES = 2**28


def probably_prime(n: int) -> bool:
    return bool(fmpz(n).is_probable_prime())


@lru_cache(maxsize=4096)
def quick_factors(n: int) -> tuple[tuple[int, int], ...]:
    """(factor, exponent), ascending. A factor of more than 128 bits may be composite."""
    bits = n.bit_length()
    if bits <= _QUICK_BITS:
        return tuple(sorted(whole_factorisation(n).items()))
    parts = _by_trial(n)
    if n in parts and bits <= _CURVE_BITS and not probably_prime(n):
        parts = _by_curves(n, curves.FIRST_REACH)
    if n in parts:
        return ((n, 1),)
    return tuple(sorted(_refined(parts, lambda part: dict(quick_factors(part))).items()))


def factor(n: int, work: Work) -> Counter[int]:
    """The probable primes of n, by curves of growing reach and then by the quadratic sieve."""
    primes: Counter[int] = Counter()
    first = curves.FIRST_REACH + curves.REACH_STEP
    waiting = [(part, times, first) for part, times in quick_factors(n)]
    for part, times, reach in waiting:
        bits = part.bit_length()
        work.multiply(bits // 8, bits)
        if probably_prime(part):
            primes[part] += times
            continue
        # Both prices are rough fits to the times, in microseconds.
        by_curves = 2 ** (reach // 4) * (60 + bits * bits // 10_000)
        by_sieve = 5 * 2 ** (min(bits, 1000) // 10)
        work.spend(min(by_sieve, by_curves))
        found = whole_factorisation(part) if by_sieve < by_curves else _by_curves(part, reach)
        waiting += [(piece, e * times, reach + curves.REACH_STEP) for piece, e in found.items()]
    return primes


def easy_primes(n: int, steps: int) -> list[int] | None:
    """The probable primes of n >= 1, ascending, or None if they take more than so many steps."""
    try:
        return sorted(factor(n, Work(steps)))
    except Undecided:
        return None


def _tally(pairs: Iterable[tuple[fmpz | int, int]]) -> Counter[int]:
    found: Counter[int] = Counter()  # FLINT may list a factor twice
    for part, times in pairs:
        found[int(part)] += int(times)
    return found


def _refined(parts: Counter[int], split: Callable[[int], dict[int, int]]) -> Counter[int]:
    return _tally((p, e * times) for part, times in parts.items() for p, e in split(part).items())


def _by_trial(n: int) -> Counter[int]:
    """The small primes, and what is left as a power of a number that is no power itself.

    FLINT goes on to factor a rest that fits its word. With a word of 32 bits, that is done here.
    """
    parts = _tally(fmpz(n).factor_smooth(_TRIAL_BITS, 0))
    return _refined(
        parts, lambda q: whole_factorisation(q) if 32 < q.bit_length() <= _SHORT_BITS else {q: 1}
    )


def _by_curves(n: int, reach: int) -> Counter[int]:
    """The parts into which the curves of this reach split a number with no small prime."""
    if (found := curves.divisor(n, reach)) is None:
        return Counter([n])
    parts = _refined(Counter([found, n // found]), _by_trial)
    return _refined(
        parts, lambda part: {part: 1} if probably_prime(part) else _by_curves(part, reach)
    )


def whole_factorisation(n: int) -> Counter[int]:
    """All the primes of n, however long that takes."""
    if n.bit_length() <= _SHORT_BITS:
        return _tally(fmpz(n).factor())
    if n not in (parts := _by_trial(n)):
        return _refined(parts, whole_factorisation)
    if probably_prime(n):
        return parts
    if _flint_can_sieve():
        # Left to itself, FLINT sieves too soon, and proves its primes.
        parts = _tally(fmpz(n).factor_smooth(max(26, n.bit_length() // 4), 0))
        return _refined(parts, lambda q: {q: 1} if probably_prime(q) else _tally(fmpz(q).factor()))
    found = _divisor_in_memory(n)
    return _refined(Counter([found, n // found]), whole_factorisation)


def _divisor_in_memory(n: int) -> int:
    from cfinite import squares

    for reach in count(curves.FIRST_REACH, curves.REACH_STEP):
        if n.bit_length() >= squares.MIN_BITS and reach > n.bit_length() // 3:
            break
        if found := curves.divisor(n, reach):
            return found
    return squares.divisor(n)


def _flint_can_sieve() -> bool:
    """Found by writing there: permissions say nothing of quotas, mounts or Windows's own rules."""
    import shutil
    import tempfile

    try:
        with tempfile.TemporaryFile(dir=(folder := _sieve_folder()), buffering=0) as file:
            file.write(b"0")
        return shutil.disk_usage(folder).free > _SIEVE_BYTES
    except OSError:
        return False


def _sieve_folder() -> str:
    """FLINT's own choice, which TMPDIR does not move."""
    if sys.platform != "win32":
        return "/tmp"
    import ctypes

    room = 260 - 14  # MAX_PATH, less what Windows adds for the name of the file
    path = ctypes.create_string_buffer(room)
    if not 0 < ctypes.windll.kernel32.GetTempPathA(room, path) < room:
        raise OSError("Windows names no temporary folder")
    return path.value.decode("mbcs")


def least_exponent(multiple: int, factors: Iterable[int], works: Callable[[int], bool]) -> int:
    """Divide these factors out of an exponent that works, for as long as it still does."""
    for part in factors:
        while multiple % part == 0 and works(multiple // part):
            multiple //= part
    return multiple
