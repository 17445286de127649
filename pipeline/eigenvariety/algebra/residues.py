"""Many long integers and their residues modulo many primes below 2^31, in both directions."""

from functools import cached_property

import numpy as np

from eigenvariety.algebra.arrays import Array

# A sum of this many products of a 16-bit digit and a residue stays within 63 bits.
_MOST_DIGITS = 2**16


class Integers:
    """An array of integers that keeps its residues."""

    def __init__(self, values: Array) -> None:
        self._values = values
        self._residues: dict[int, Array] = {}

    @cached_property
    def height(self) -> int:
        """The bits of the largest."""
        if self._values.dtype != object:
            return int(np.abs(self._values).max(initial=0)).bit_length()
        return max((int(value.bit_length()) for value in self._values.tolist()), default=0)

    @cached_property
    def _digits(self) -> Array:
        """Each in two's complement, as a row of 16-bit digits from the lowest."""
        size = 2 * (self.height // 16 + 1)
        rows = (int(value).to_bytes(size, "little", signed=True) for value in self._values.tolist())
        return np.frombuffer(b"".join(rows), "<u2").reshape(-1, size // 2)

    def modulo(self, prime: int) -> Array:
        """The residues, as unsigned 32-bit integers."""
        if self._values.dtype != object:
            return (self._values % prime).astype(np.uint32)
        if prime not in self._residues:
            self._residues[prime] = self._reduce(prime).astype(np.uint32)
        return self._residues[prime]

    def _reduce(self, prime: int) -> Array:
        # The digits repay their conversion only from the second prime on.
        if not self._residues or self.height >= 16 * (_MOST_DIGITS - 1):
            return self._values % prime
        powers = [1]
        for _ in range(self._digits.shape[1]):
            powers.append((powers[-1] << 16) % prime)
        unsigned = np.einsum("ij,j->i", self._digits, np.array(powers[:-1]), dtype=np.int64)
        return (unsigned - (self._digits[:, -1] >> 15) * np.int64(powers[-1])) % prime
