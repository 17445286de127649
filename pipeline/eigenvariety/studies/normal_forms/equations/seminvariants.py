"""Polynomials in a system's coefficients, split by the action of the linear group.

A planar system amounts to some binary forms: x*g - y*f and the divergence of each homogeneous
part. A space of polynomials that the linear group preserves is spanned by the chains that descend
from its seminvariants (highest-weight vectors), and those are about a tenth of all polynomials.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain, combinations_with_replacement

import flint
import numpy as np
from numpy.typing import NDArray

from eigenvariety.arithmetic import linear
from eigenvariety.polynomials import Poly, convert, ring
from eigenvariety.studies.normal_forms.equations.values import Monomials, Residues, codes
from eigenvariety.studies.normal_forms.space import Space

# The weights under scaling the plane, and under the torus of SL2.
Weight = tuple[int, int]


class Raising:
    """The raising operator on some monomials. Its kernel holds their seminvariants."""

    def __init__(self, monomials: Monomials, steps: Sequence[tuple[int, int]]) -> None:
        """Each step is a coordinate, and the multiple of the one before to which it is raised."""
        self._monomials, self._steps = monomials, steps
        self.modular_kernel = cache(self._modular_kernel)

    def _filled(self, kind: type, *modulus: int) -> flint.fmpz_mat | flint.nmod_mat:
        places, factors = np.array(self._steps).T
        columns, steps = self._monomials[:, places].nonzero()
        raised, moved = self._monomials[columns], places[steps]
        entries = raised[range(len(raised)), moved] * factors[steps]
        raised[range(len(raised)), moved] -= 1
        raised[range(len(raised)), moved - 1] += 1
        images, rows = np.unique(codes(raised), return_inverse=True)
        matrix = kind(len(images) or 1, len(self._monomials), *modulus)
        for row, column, entry in zip(*(a.tolist() for a in (rows, columns, entries)), strict=True):
            matrix[row, column] = entry
        return matrix

    @cached_property
    def kernel(self) -> NDArray[np.object_]:
        """A row for each free column of the echelon form, with coprime integer entries."""
        kernel, nullity = self._filled(flint.fmpz_mat).nullspace()
        places = range(len(self._monomials))
        rows = [[int(kernel[i, j]) for i in places] for j in range(nullity)]
        basis = np.array(rows, dtype=object).reshape(nullity, len(places))
        return basis // np.gcd.reduce(basis, axis=1)[:, None]

    def _modular_kernel(self, prime: int) -> Residues:
        """The same modulo a prime, up to scale. It is far cheaper, and never smaller."""
        rows = linear.kernel(self._filled(flint.nmod_mat, prime))
        residues = np.fromiter(map(int, chain.from_iterable(rows)), np.int64)
        return residues.reshape(len(rows), len(self._monomials))


@dataclass(frozen=True)
class Block:
    """The monomials of one weight and one degree in each form."""

    monomials: Monomials
    raising: Raising


class Forms:
    """The coefficients of the binary forms, as coordinates on the space of systems."""

    def __init__(self, space: Space) -> None:
        system, coordinates = space.generic, ring(space.coordinates)
        x, y = system.coordinates
        self.linear: list[Poly] = []
        # For each coordinate: its form, that form's order, and its place in it.
        self._places: list[tuple[int, int, int]] = []
        self._weights: list[Weight] = []
        for degree in range(space.degree + 1):
            f, g = (
                sum((c * system.monomial(e) for e, c in rate.items() if sum(e) == degree), 0 * x)
                for rate in map(system.coefficients_of, system.rates)
            )
            for form in filter(None, (f.derivative(0) + g.derivative(1), x * g - y * f)):
                order, start = system.degree_of(form), len(self.linear)
                found = system.coefficients_of(form)
                for k in range(order + 1):
                    self.linear.append(convert(found[order - k, k], coordinates))
                    self._places.append((start, order, k))
                    self._weights.append((degree - 1, order - 2 * k))
        self.ring = ring([f"z{i}" for i in range(len(self.linear))])
        self.monomials = cache(self._monomials)
        self._raisings: dict[bytes, Raising] = {}

    def _monomials(self, degree: int) -> dict[Weight, Monomials]:
        size = len(self.linear)
        factors = chain.from_iterable(combinations_with_replacement(range(size), degree))
        places = np.fromiter(factors, np.int8).reshape(-1 if degree else 1, degree)
        monomials = np.stack([(places == i).sum(axis=1, dtype=np.int8) for i in range(size)], 1)
        weights = monomials @ np.array(self._weights, np.int8)
        return dict(_grouped(monomials, weights))

    def blocks(self, degree: int, weight: Weight) -> list[Block]:
        starts, orders, places = np.array(self._places).T
        steps = [(i, order - k + 1) for i, (_, order, k) in enumerate(self._places) if k]
        monomials, found = self.monomials(degree)[weight], []
        for _, group in _grouped(monomials, np.add.reduceat(monomials, starts[places == 0], 1)):
            # A form of order 0 is invariant, so its powers change no kernel.
            key = (group * (orders > 0)).tobytes()
            found.append(Block(group, self._raisings.setdefault(key, Raising(group, steps))))
        return found

    def polynomial(self, blocks: Sequence[Block], combination: Sequence[flint.fmpq]) -> Poly:
        """A multiple of the combination of the rows of the blocks' kernels."""
        numbers = np.array(list(map(int, flint.fmpq_mat([combination]).numer_denom()[0])), object)
        terms: dict[tuple[int, ...], int] = {}
        for block in blocks:
            part, numbers = np.split(numbers, [len(block.raising.kernel)])
            if part.any():
                exponents = map(tuple, block.monomials.tolist())
                terms.update(zip(exponents, part @ block.raising.kernel, strict=True))
        return self.ring.from_dict(terms)

    def chain(self, seminvariant: Poly) -> list[Poly]:
        """A basis of the span of its images under the linear group, by descending weight."""
        gens, chain = self.ring.gens(), []
        steps = [(i, k + 1) for i, (_, order, k) in enumerate(self._places) if k < order]
        while seminvariant:
            chain.append(seminvariant)
            seminvariant = sum(c * gens[i + 1] * seminvariant.derivative(i) for i, c in steps)
        return chain


@cache
def forms(space: Space) -> Forms:
    return Forms(space)


def _grouped(monomials: Monomials, keys: Monomials) -> Iterator[tuple[Weight, Monomials]]:
    """The monomials of each key, which is a row. Both keep the order in which they first occur."""
    packed = keys @ 256 ** np.arange(keys.shape[1])
    for first in sorted(np.unique(packed, return_index=True)[1]):
        yield tuple(keys[first].tolist()), monomials[packed == packed[first]]
