"""What Python and the kernels agree on: sizes, and records of 64-bit integers.

A field is a number, or else the address of elements of the type that its comment names.
"""

from dataclasses import dataclass
from typing import NamedTuple

ENTRIES, EXACT_ENTRIES = "families.scanner.kernels.entries", "families.scanner.kernels.exact"
NUMBER_ENTRIES = "families.scanner.kernels.numbers"

LANES = 16  # of a vector: the moduli that are worked on at once, or the sums in a row of a tile
ROWS = 4  # of a tile
SWEEP, GIANTS = 256, 512  # the baby and the giant steps that meet at a time
RECENT = 64  # baby steps that are made before they are dealt out
QUEUE = 1024  # hits that are screened at a time
PACKED = 65_000  # up to this modulus, two residues fit in a word
TRIAL = 2 * LANES  # the primes, 2 to 131, by which a hit's cofactor is tried
SEGMENT = 1 << 15  # odd numbers that the sieve of Eratosthenes takes at a time
LIMB_BITS = 24  # of the limbs in which coefficients are handed over
BATCH = 32  # numbers that the exact test takes at a time

PRIMES, PRODUCTS, COFACTORS = range(3)  # the kinds of witness
SIFTED = 3  # no witness: the number itself is to be prime
OVERFLOW = -1


@dataclass
class Call:
    """One call of `walk`, or of `sift`, whose witnesses are the primes that it sieves by."""

    low: int
    high: int
    root: int  # the integer square root of `high`
    kind: int
    witnesses: int  # int32, ascending
    witness_count: int
    part: int  # the call takes this group of LANES witnesses, and each `parts`-th after it
    parts: int
    dividends: int  # uint64: the limbs of the gap of each s of kind COFACTORS, or of 1; low first
    dividend_starts: int  # int64: where each begins, and where the last ends
    wheels: int  # Wheel: the first has modulus 1
    wheel_count: int
    residue: int  # only numbers in this class are wanted
    step: int
    order: int  # of the first form
    forms: int  # Form: the one that is walked, and then others that a number has to pass
    form_count: int
    first_check: int  # 1 if each number is known to pass the first form, and else 0
    longest_span: int  # that `rows` and `babies` have room for
    capacity: int  # of `found`
    found: int  # int64: the output
    trial: int  # float64: the first TRIAL primes, and then their reciprocals
    steps: int  # from here to `queue`: working memory, with the sizes given in `memory.Memory`
    screen: int
    tracks: int
    exponents: int
    recent: int
    rows: int
    babies: int
    giants: int
    hits: int
    marks: int
    queue: int
    queued: int = 0
    found_count: int = 0
    terms: int = 0  # the work done, which the benchmark reports
    screened: int = 0


@dataclass
class Track:
    """The walk of one witness, in one lane of a batch."""

    index_in_call: int
    witness: int
    least: int  # the place of its least prime among the first TRIAL, or TRIAL
    constant: int  # modulo the witness
    start: int  # the cofactor at the first baby step and the first of the present giant steps
    last: int  # the last cofactor
    span: int  # the cofactors from one giant step to the next
    packed: int  # whether each word holds two residues
    depth: int  # the words of a step
    rows: int  # int32: the baby steps that the wheel leaves
    row_count: int
    filled: int  # the rows that are made so far
    babies: int  # int32, by [row][word]
    giants: int  # int32, by [tile][word][lane]
    offset: int  # a sum S is flagged if (S + offset) * multiplier <= tolerance, modulo 2^32
    multiplier: int
    tolerance: int


TRACK_BYTES = 8 * len(Track.__annotations__)


@dataclass
class ExactCall:
    """One call of the exact test."""

    numbers: int  # uint64: those that pass are moved to the front
    count: int
    shift: int  # the form is taken at n - shift, which is not negative
    order: int
    limbs: int  # as in a Form
    limb_count: int
    squared: int
    period: int  # x^(k e) recurs modulo 2^e after 2^e times so many steps; or 0, if that is long
    rows: int  # working memory, all zero: 6k + 11 times BATCH pairs of uint64
    ring: int = 0
    width: int = 0  # of the batch at hand


@dataclass
class Lane:
    """One power modulo an odd number. Its last three fields are in Montgomery's form."""

    modulus: int
    inverse: int  # of the modulus, modulo 2^64
    exponent: int
    one: int
    square: int  # the base, squared for each bit of the exponent so far
    power: int


LANE_BYTES = 8 * len(Lane.__annotations__)


class Form(NamedTuple):
    order: int
    limbs: int  # float64, signed and high first: of the coefficients, the numerator, the constant
    limb_count: int  # for each of those 2k + 1 numbers
    invariant: int  # whether v(p j) = v(j) modulo each prime p
    squared: int  # whether n^2 has to divide it
    largest_modulus: int  # that the ring can take


class Wheel(NamedTuple):
    modulus: int
    density: int  # the share of cofactors that it leaves, in 1024ths
    passable: int  # uint8 for each n mod modulus: 0 if no such n is a solution, and else 1
    roughness: int  # uint8 for each j mod modulus: the last i with the i-th prime in j, or 0
