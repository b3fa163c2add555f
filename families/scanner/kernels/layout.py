"""What Python and the kernels agree on: sizes, and the record that describes one call."""

from typing import NamedTuple

LANES = 16  # the moduli that are worked on at once, and the 32-bit words in a vector
ROWS, COLUMNS = 4, 2 * LANES  # a tile of the walk: baby steps by giant steps
GIANTS = 512  # giant steps made at a time
QUEUE = 1024  # hits that are screened at a time
SEGMENT = 1 << 15  # odd numbers that the sieve of Eratosthenes takes at a time
LIMB_BITS = 24  # of the limbs in which coefficients are handed over
SMALL_PRIMES = (2, 3, 5, 7, 11, 13)  # those that a wheel may keep out of a cofactor
PRIMES, PRODUCTS, COFACTORS = range(3)  # the kinds of witness
OVERFLOW = -1
ENTRIES = "families.scanner.kernels.entries"


class Call(NamedTuple):
    """One call of `walk`. Every field is a 64-bit integer: a number, or else an address."""

    low: int
    high: int
    kind: int
    witnesses: int  # ascending int32; this call takes batch `part`, and each `parts`-th after it
    witness_count: int
    part: int
    parts: int
    dividends: int  # |a(s) - c1| for each witness s of kind COFACTORS, in uint64 limbs, low first
    dividend_starts: int  # int64: where each begins, and where the last ends
    wheels: int  # records of type Wheel
    wheel_count: int
    order: int
    coefficients: int  # float64: `limb_count` signed limbs for each, high first
    limb_count: int
    largest_modulus: int  # that the ring can take at this order
    longest_span: int  # that `babies` has room for
    found: int  # int64: the output
    capacity: int
    steps: int  # the rest is working memory, with the sizes given in `sieve.Memory`
    screen: int
    batch: int
    babies: int
    giants: int
    columns: int
    rows: int
    flags: int
    queue: int


class Wheel(NamedTuple):
    modulus: int
    density: int  # the share of cofactors that it leaves, in 1024ths
    passable: int  # uint8 for each n mod modulus: 0 if no such n is a pseudoprime
    roughness: int  # uint8 for each j mod modulus: its largest factor in SMALL_PRIMES, or 1
