"""Small pseudoprimes of a table of tests: lays out the kernel's memory, and calls it."""

from math import isqrt, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from families.scanner import native
from families.scanner.kernels.layout import LANES

LIMIT = 1 << 20
WORK = 384  # vectors, as the kernel asks
SIEVE = "families.hunting.kernel", "sieve"


def small_pseudoprimes(table: NDArray[Any], bound: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each column of coefficients, its first pseudoprime or 0, and their count up to bound."""
    assert 4 <= bound <= LIMIT
    composite = np.zeros(bound + 1, np.int32)
    for d in range(2, isqrt(bound) + 1):
        composite[d * d :: d] = -1
    k, count = table.shape
    blocks = -(-count // LANES)
    tests, results = _vectors(blocks, k), _vectors(blocks, 2)
    padded = np.pad(table, ((0, 0), (0, -count % LANES)), mode="edge")
    tests[:] = padded.reshape(k, blocks, LANES).swapaxes(0, 1)
    memory = composite, np.empty_like(composite), _vectors(WORK), results
    addresses = [array.ctypes.data for array in memory]
    native.load(*SIEVE, 8)(tests.ctypes.data, blocks, k, bound, *addresses)
    firsts, counts = results.swapaxes(0, 1).reshape(2, -1)[:, :count].astype(np.int64)
    return firsts, counts


def _vectors(*shape: int) -> NDArray[Any]:
    """An array of vectors of doubles, each aligned to its size."""
    spare = np.empty((prod(shape) + 1) * LANES)
    skip = -spare.ctypes.data // 8 % LANES
    return spare[skip : skip - LANES].reshape(*shape, LANES)
