"""A form modulo many numbers below 2^64, by a kernel that works in integers alone."""

from array import array
from collections.abc import Iterable

from families.scanner import native
from families.scanner.calls import limb_count, limbs_of
from families.scanner.kernels.layout import BATCH, EXACT_ENTRIES, ExactCall
from families.scanner.native import address
from families.scanner.targets import Check, Form

ENTRIES, LIMIT = EXACT_ENTRIES, 2**64 - 1
# At order k, a unit modulo 2 has an order that divides 2^ceil(log2 k) times the lcm of the 2^i - 1
# for i <= k. Each further factor 2 of the modulus doubles that.
_PERIODS = {1: 1, 2: 3, 3: 2 * 21, 4: 2 * 105}
HIGHEST_ORDER = 8  # at which the kernel is still faster than FLINT
_FLINT_SECONDS = 1e-5  # roughly, for one number


def repays(count: int) -> bool:
    """Whether to use the kernel in FLINT's place for so many numbers."""
    return native.repays(ENTRIES, count * _FLINT_SECONDS)


def passing(check: Check, numbers: Iterable[int], shift: int = 0) -> list[int]:
    """Those n >= max(1, shift) at which n, or n^2, divides the form at n - shift.

    Of n^2, at most 64 factors 2 are tested, so the answer is exact unless 2^33 divides n.

    >>> passing(Check(Form.of([2], [1], 2), squared=True), range(1, 4000))  # n^2 | 2^n - 2
    [1, 1093, 3511]
    """
    kept = array("Q", numbers)
    return kept[: _call("keep_multiples", check, kept, shift)].tolist() if kept else []


def remainders(form: Form, indices: bytes, moduli: bytes) -> "array[int]":
    """The form at each index, modulo its own modulus. Both are given as 64-bit words."""
    rests, spare = array("Q", moduli), array("Q", indices)
    _call("remainders", Check(form), rests, 0, address(spare))
    return rests


def _call(name: str, check: Check, numbers: "array[int]", shift: int, *addresses: int) -> int:
    form = check.form
    limbs, rows = limbs_of(form), array("Q", [0]) * (2 * BATCH * (6 * form.order + 11))
    call = ExactCall(
        numbers=address(numbers),
        count=len(numbers),
        shift=shift,
        order=form.order,
        limbs=address(limbs),
        limb_count=limb_count(form),
        squared=check.squared,
        period=_PERIODS.get(form.order, 0),
        rows=address(rows),
    )
    fields = array("Q", vars(call).values())
    return native.load(ENTRIES, name, 1 + len(addresses))(address(fields), *addresses)


def seconds(check: Check, n: int) -> float:
    """Roughly the CPU time for one number."""
    return (
        1e-9 * (n.bit_length() + 10) * (1 + 3 * check.form.order**2) * (3 if check.squared else 1)
    )
