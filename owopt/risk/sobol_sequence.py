"""Sobol points with a linear scramble and a digital shift, from SciPy's table of Joe and Kuo's direction numbers.

They are the points of scipy.stats.qmc.Sobol, whose package takes a second to import: as long as 80,000 scenarios.
"""

from functools import lru_cache
from importlib import resources

import numpy as np

from owopt.numeric import Array, Indices

_BITS = 30
_PLACE_VALUES = 2 ** np.arange(_BITS - 1, -1, -1)


def scrambled(count: int, dimensions: int, source: np.random.Generator) -> Array:
    """As (dimension, point), each at the middle of its cell."""
    random = source.spawn(1)[0]
    shift = random.integers(2, size=(dimensions, _BITS), dtype=np.uint32) @ _PLACE_VALUES[::-1]
    scramble = np.tril(random.integers(2, size=(dimensions, _BITS, _BITS), dtype=np.uint32), -1)
    digits = _directions(dimensions)[:, None, :] // _PLACE_VALUES[:, None] % 2
    directions = (_PLACE_VALUES @ ((scramble @ digits + digits) % 2)).astype(np.uint32)
    points = np.empty((dimensions, count), np.uint32)
    points[:, 0] = shift
    for bit in range((count - 1).bit_length()):  # in Gray code's order, the next points mirror those so far
        done = 2**bit
        points[:, done : 2 * done] = points[:, done - 1 :: -1][:, : count - done] ^ directions[:, bit, None]
    return (points + 0.5) * 2.0**-_BITS


@lru_cache(maxsize=8)
def _directions(dimensions: int) -> Indices:
    """As (dimension, bit)."""
    with (resources.files("scipy") / "stats" / "_sobol_direction_numbers.npz").open("rb") as file:
        table = np.load(file)
        polynomials, starts = table["poly"][1:dimensions].tolist(), table["vinit"][1:dimensions].tolist()
    rows = [[1] * _BITS]
    for polynomial, start in zip(polynomials, starts, strict=True):
        degree = polynomial.bit_length() - 1
        row = start[:degree]
        while len(row) < _BITS:
            number = row[-degree]
            for back in range(1, degree + 1):
                number ^= (polynomial >> (degree - back) & 1) * (row[-back] << back)
            row.append(number)
        rows.append(row)
    return np.array(rows) * _PLACE_VALUES
