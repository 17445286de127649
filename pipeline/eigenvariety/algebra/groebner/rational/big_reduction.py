"""Reduces one block of a matrix whose coefficients are too large for machine integers.

A column of all targets is packed into one long integer, so that a step of the elimination costs
one GMP product a column, however many targets there are.
"""

import math

import numpy as np
from flint import fmpz

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.groebner.f4.matrix import Matrix


class _Packing:
    """Vectors of signed integers as digits of one integer. Packing is linear, hence exact."""

    def __init__(self, length: int, bound: int) -> None:
        # Room to grow by a third saves most repackings, and costs little.
        self._size = bound.bit_length() // 6 + 8
        self.capacity = 1 << (8 * self._size - 1)
        self._places = range(0, length * self._size, self._size)
        self._bias = int.from_bytes(self.capacity.to_bytes(self._size, "little") * length, "little")

    def pack(self, vector: list[int]) -> fmpz:
        digits = b"".join((x + self.capacity).to_bytes(self._size, "little") for x in vector)
        return fmpz(int.from_bytes(digits, "little") - self._bias)

    def unpack(self, packed: fmpz) -> list[int]:
        size, capacity = self._size, self.capacity
        digits = (int(packed) + self._bias).to_bytes(self._places.stop, "little")
        return [int.from_bytes(digits[at : at + size], "little") - capacity for at in self._places]


def reduce_block(matrix: Matrix, targets: Array, reducers: Array) -> tuple[Array, Array, int]:
    """Reduce the targets by the reducers, each of which touches only the leads of later ones.

    Returns the columns that are left, the remainders on them, and the factor they are too large by.
    """

    def entries(row: int) -> tuple[list[int], list[fmpz]]:
        span = slice(matrix.starts[row], matrix.starts[row + 1])
        return matrix.columns[span].tolist(), matrix.values[span].tolist()

    vectors: dict[int, list[int]] = {}
    for place, row in enumerate(targets.tolist()):
        for column, value in zip(*entries(row), strict=True):
            vectors.setdefault(column, [0] * len(targets))[place] = int(value)
    # No entry ever exceeds the bound, and the bound stays within the packing's capacity.
    bound = max(max(map(abs, vector)) for vector in vectors.values())
    packing, scale = _Packing(len(targets), bound), 1
    packed = {column: packing.pack(vector) for column, vector in vectors.items()}
    for reducer, lead in zip(
        reducers.tolist(), matrix.lead_columns[reducers].tolist(), strict=True
    ):
        if not packed.get(lead):
            packed.pop(lead, None)
            continue
        columns, values = entries(reducer)
        pivot, vector = int(values[0]), packing.unpack(packed[lead])
        missing = abs(pivot) // math.gcd(pivot, *vector)
        largest_multiple = max(map(abs, vector)) * missing // abs(pivot)
        bound = bound * missing + largest_multiple * int(max(map(abs, values)))
        if bound >= packing.capacity:
            narrow, packing = packing, _Packing(len(targets), bound)
            packed = {column: packing.pack(narrow.unpack(old)) for column, old in packed.items()}
        if missing > 1:
            scale *= missing
            packed = {column: old * missing for column, old in packed.items()}
        multiple = packed.pop(lead) // pivot
        for column, value in zip(columns[1:], values[1:], strict=True):
            packed[column] = packed.get(column, 0) - multiple * value
    left = {column: packing.unpack(vector) for column, vector in packed.items() if vector}
    table = np.array(list(left.values()), object).reshape(len(left), len(targets))
    return np.fromiter(left, np.int64), table.T, scale
