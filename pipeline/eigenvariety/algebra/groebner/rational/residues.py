"""Many long integers and their residues modulo many primes below 2^31, in both directions."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from operator import mul

import numpy as np

from eigenvariety.algebra.arrays import Array
from eigenvariety.arithmetic.modular import common_denominator

# A sum of this many products of a 16-bit digit and a residue stays within 63 bits.
_MOST_DIGITS = 2**16
# A reconstruction is believed once it leaves this many bits of the modulus unused.
SPARE_BITS = 31
# In the search for a denominator: the columns of the first sample, and of each later part.
_SAMPLE = 256
_COLUMNS = 2048


class Integers:
    """An array of integers that keeps its residues."""

    def __init__(self, values: Array) -> None:
        self._values = values
        self._residues: dict[int, Array] = {}

    @cached_property
    def bits(self) -> Array:
        """For each, a number of bits that holds its absolute value."""
        if self._values.dtype != object:
            return np.frexp(self._values)[1]
        return np.array([value.bit_length() for value in self._values.tolist()], np.int32)

    @cached_property
    def _digits(self) -> Array:
        """Each in two's complement, as a row of 16-bit digits from the lowest."""
        size = 2 * (int(self.bits.max()) // 16 + 1)
        rows = (int(value).to_bytes(size, "little", signed=True) for value in self._values.tolist())
        return np.frombuffer(b"".join(rows), "<u2").reshape(-1, size // 2)

    def modulo(self, prime: int) -> Array:
        """The residues, as unsigned 32-bit integers."""
        if prime not in self._residues:
            self._residues[prime] = self._reduce(prime).astype(np.uint32)
        return self._residues[prime]

    def _reduce(self, prime: int) -> Array:
        is_long = self._values.dtype == object and len(self._values)
        if not (is_long and self.bits.max() < 16 * (_MOST_DIGITS - 1)):
            return self._values % prime
        powers = [1]
        for _ in range(self._digits.shape[1]):
            powers.append((powers[-1] << 16) % prime)
        unsigned = np.einsum("ij,j->i", self._digits, np.array(powers[:-1]), dtype=np.int64)
        return (unsigned - (self._digits[:, -1] >> 15) * np.int64(powers[-1])) % prime


def _combination(factors: Array, numbers: Sequence[int], width: int) -> Array:
    """For each column of factors, the lowest 16-bit digits of the sum of factor times number.

    The factors are below 2^31, so that doubles hold a sum of 64 products exactly.
    """
    assert len(numbers) < _MOST_DIGITS, "the sums would overflow"
    packed = b"".join(number.to_bytes(2 * width, "little") for number in numbers)
    weights = np.frombuffer(packed, "<u2").reshape(-1, width).T.astype(float)
    sums = np.zeros((width, factors.shape[1]), np.int64)
    for first in range(0, len(numbers), 64):
        part = slice(first, first + 64)
        sums += (weights[:, part] @ factors[part].astype(float)).astype(np.int64)
    for lower, higher in pairwise(sums):
        higher += lower >> 16
    return sums.astype("<u2")


class Moduli:
    """Some primes, with product M. The methods take images: residues of rationals, a row a prime.

    They rest on the explicit Chinese remainder theorem: if x has the residues r, then x / M is
    the sum of the r * c / p modulo 1, where c is the inverse of M / p modulo p.
    """

    def __init__(self, primes: Sequence[int]) -> None:
        self.primes = list(primes)
        self.product = math.prod(primes)
        self._cofactors = [self.product // prime for prime in primes]
        self._inverses = [pow(c, -1, p) for c, p in zip(self._cofactors, primes, strict=True)]

    def _weights(self, scale: int) -> list[int]:
        return [scale * c % p for c, p in zip(self._inverses, self.primes, strict=True)]

    def large(self, images: Array, scale: int, slacks: Array) -> Array:
        """A mask outside which a column times the scale is congruent to some |y| < M / 2^slack."""
        # The sum is taken in fixed point, and its top digits must be all zeros or all ones. The
        # rounding errors stay within three more digits.
        width = int(slacks.max()) // 16 + 4
        weights = zip(self._weights(scale), self.primes, strict=True)
        fractions = [(weight << 16 * width) // prime for weight, prime in weights]
        digits = _combination(images, fractions, width)[:2:-1]
        is_top = np.arange(len(digits))[:, None] <= slacks // 16
        signs = (digits[0].view("<i2") >> 15).view("<u2")
        return np.logical_or.reduce((digits != signs) & is_top)

    def integers(self, images: Array, scale: int) -> list[int]:
        """The columns times the scale, as the nearest congruent integers. None may be large."""
        primes = np.array(self.primes)[:, None]
        factors = images * np.array(self._weights(scale))[:, None] % primes
        wraps = np.rint((factors / primes).sum(axis=0))
        width = self.product.bit_length() // 16 + 1
        numbers = [*self._cofactors, (1 << 16 * width) - self.product]
        digits = _combination(np.vstack([factors, wraps]), numbers, width).T.tobytes()
        places = pairwise(range(0, len(digits) + 1, 2 * width))
        return [int.from_bytes(digits[a:b], "little", signed=True) for a, b in places]

    def denominator(self, images: Array, slacks: Array, guess: int = 1) -> int | None:
        """A multiple of the guess, between 0 and M, that leaves no column large.

        None if there seem to be too few primes. Each slack should be at least SPARE_BITS.
        """
        count, scale = images.shape[1], guess
        # A sample as a rule finds all of the denominator, or that more primes are needed.
        parts = [slice(0, count, count // _SAMPLE)] if count > 2 * _SAMPLE else []
        parts += [slice(first, first + _COLUMNS) for first in range(0, count, _COLUMNS)]
        # With n probes the modulus needs 1 + 1/n times the bits of the result, but on a long
        # modulus the lattice costs more than the primes.
        probe_count = 5 if len(self.primes) < 40 else 2
        while scale << SPARE_BITS < self.product:
            for part in parts:
                if (large := self.large(images[:, part], scale, slacks[part])).any():
                    break
            else:
                return scale
            failed = np.arange(count)[part][large]
            probes = failed[:: len(failed) // probe_count + 1]
            scale *= self._missing_factor(images[:, probes], scale)
            if self.large(images[:, probes], scale, slacks[probes]).any():
                return None
        return None

    def _missing_factor(self, probes: Array, scale: int) -> int:
        """The last prime is left out, so that it shows up a denominator that fits by chance."""
        modulus = self.product // self.primes[-1]
        factors = [w * c for w, c in zip(self._weights(scale), self._cofactors, strict=True)]
        residues = [sum(map(mul, column, factors)) % modulus for column in probes.T.tolist()]
        return common_denominator(residues, modulus)
