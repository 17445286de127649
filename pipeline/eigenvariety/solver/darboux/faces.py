"""The cofactors modulo a prime, one face of the Newton polytope at a time.

For any weights, the leading parts obey F(P) = K·P too. So the coefficients of K on a face are a
cofactor of the part of F on that face, and there are finitely many. Fixing them leaves a pencil
with fewer unknowns, which nearly always collapses at once.

A cofactor that lies in an extension of the prime field stands for all its conjugates. It is held
as the matrices by which its coefficients multiply the basis 1, θ, θ², ..., where θ is the value of
the pencil's random form.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from operator import mul

import numpy as np

from eigenvariety.arithmetic.fields.reductions import Reduction, Unlucky
from eigenvariety.arithmetic.linear.modular import Array, echelon, identity, times, zeros
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.darboux.module import Module
from eigenvariety.solver.darboux.pencil import MatrixPencil
from eigenvariety.solver.darboux.polytope import shifted, shifts_of
from eigenvariety.solver.darboux.prolongation import Prolongation


def cheap_size(table: Array) -> int:
    """The size of matrix up to which prolongation beats branching."""
    return max(100_000, 4 * table.size)


def over_extension(table: Array, size: int, fixed: Mapping[int, Array], prime: int) -> Array:
    """A pencil over an extension of this degree, as one over the prime field.

    The fixed unknowns, given as matrices, are substituted and leave the table.
    """
    left = [0, *(s + 1 for s in range(len(table) - 1) if s not in fixed)]
    smaller = table[left] if size == 1 else np.kron(table[left], identity(size))
    for s, value in fixed.items():
        smaller[0] = (smaller[0] - np.kron(table[s + 1], value)) % prime
    return smaller


def cofactor_points(pencil: MatrixPencil, reduction: Reduction) -> list[Array]:
    """Each cofactor once, without its multiplicity."""
    dimension = pencil.system.dimension
    weights = [(1,) * dimension, *map(tuple, identity(dimension).tolist()), (-1,) * dimension]
    shifts = shifts_of(pencil.system)
    gradings = [w for w in weights if len({_weight(w, shift) for shift in shifts}) == 1]
    blocks = defaultdict(list)
    for monomial in pencil.monomials:
        blocks[tuple(_weight(w, monomial) for w in gradings)].append(monomial)
    points: dict[bytes, Array] = {}
    for monomials in blocks.values():
        block = pencil.part(pencil.system, monomials, pencil.cofactor_monomials)
        faces = (_Face(block, reduction, w) for w in weights if shifts and w not in gradings)
        usable = sorted((face for face in faces if face.monomials), key=lambda f: len(f.unknowns))
        found = _Branching(block, reduction).points(block.table(reduction), {}, usable)
        points.update((point.tobytes(), point) for point in found)
    return list(points.values())


def _weight(weights: Exponents, exponents: Exponents) -> int:
    return sum(map(mul, weights, exponents))


class _Face:
    """The terms of F and K whose shifts have the greatest weight."""

    def __init__(self, pencil: MatrixPencil, reduction: Reduction, weights: Exponents) -> None:
        self.pencil, self.reduction, self.weights = pencil, reduction, weights
        self.top = max(_weight(weights, shift) for shift in shifts_of(pencil.system))
        numbered = enumerate(pencil.cofactor_monomials)
        on_face = {
            s: monomial for s, monomial in numbered if _weight(weights, monomial) == self.top
        }
        self.monomials = list(on_face.values())
        # The generators of a restricted base are unknowns of every face.
        self.unknowns = [*on_face, *range(len(pencil.cofactor_monomials), len(pencil.products))]

    @cached_property
    def leading(self) -> MatrixPencil:
        pencil, system = self.pencil, self.pencil.system
        rates = tuple(
            sum(
                (
                    coefficient * system.monomial(exponents)
                    for exponents, coefficient in system.terms[variable].items()
                    if _weight(self.weights, shifted(exponents, variable)) == self.top
                ),
                0 * rate,
            )
            for variable, rate in enumerate(system.rates)
        )
        return pencil.part(replace(system, rates=rates), pencil.monomials, self.monomials)

    @cached_property
    def points(self) -> list[Array]:
        return cofactor_points(self.leading, self.reduction)


class _SparseTable:
    """A table while its branches are searched. Most of its entries are zero."""

    def __init__(self, table: Array) -> None:
        self._shape, self._places = table.shape, np.flatnonzero(table)
        self._entries = table.take(self._places)
        self.size = 2 * len(self._places)

    def dense(self) -> Array:
        table = zeros(*self._shape)
        table.put(self._places, self._entries)
        return table


class _Branching:
    """The search of one pencil. ``fixed`` has the matrices of the unknowns that are chosen."""

    def __init__(self, pencil: MatrixPencil, reduction: Reduction) -> None:
        self.reduction, self.prime, self.budget = reduction, reduction.prime, pencil.budget
        self.form = pencil.random_form(reduction)

    def points(
        self, table: Array, fixed: Mapping[int, Array], faces: Sequence[_Face]
    ) -> Iterator[Array]:
        faces = [face for face in faces if not fixed.keys() >= set(face.unknowns)]
        growing = Prolongation(table, self.prime, self.budget)
        if module := growing.finish(cheap_size(table) if faces else inf):
            yield from self._points_of(module, fixed)
            return
        # Keep what the attempt has learnt: a smaller space for P.
        space = echelon(growing.coordinates.T, self.prime, self.budget)[0].T
        del growing
        if space.shape[1] < len(space):
            table = times(table, space, self.prime)
        waiting = _SparseTable(table[:, table.any(axis=(0, 2))])
        del table
        with self.budget.holding(waiting.size):
            yield from self._branches(waiting, fixed, faces)

    def _branches(
        self, waiting: _SparseTable, fixed: Mapping[int, Array], faces: Sequence[_Face]
    ) -> Iterator[Array]:
        """One for each point of the first face that agrees with what is fixed."""
        face, left = faces[0], [s for s in range(len(self.form)) if s not in fixed]
        for point in face.points:
            size, chosen = point.shape[1], dict(zip(face.unknowns, point, strict=True))
            earlier = {s: value * identity(size) for s, value in fixed.items()}
            if any((chosen[s] != earlier[s]).any() for s in chosen if s in fixed):
                continue
            new = {left.index(s): value for s, value in chosen.items() if s not in fixed}
            later = faces[1:] if size == 1 else []
            # No name here holds the branch's table, so that the branch can free it.
            yield from self.points(
                self._at(waiting.dense(), face, point, new), earlier | chosen, later
            )

    def _at(self, table: Array, face: _Face, point: Array, new: Mapping[int, Array]) -> Array:
        """The pencil that is left at a point of a face, which fixes these unknowns."""
        size = point.shape[1]
        (parts, height, width), added = table.shape, int(size > 1)  # θ, and its rows
        self.budget.check((parts - len(new) + added) * (height + added * width) * width * size**2)
        smaller = over_extension(table, size, new, self.prime)
        if size == 1:
            return smaller
        theta = Module(self.prime, point, identity(size), self.budget)
        return _with_unknown(smaller, theta.action(face.leading.random_form(self.reduction)))

    def _points_of(self, module: Module, fixed: Mapping[int, Array]) -> Iterator[Array]:
        """Those of a finished branch. Over an extension its last unknown is the θ of ``fixed``."""
        if not module.length:
            return
        prime, free = self.prime, iter(module.actions)
        actions = zeros(len(self.form), module.length, module.length)
        for s, action in enumerate(actions):
            if s not in fixed:
                action[:] = next(free)
                continue
            for k, coefficient in enumerate(fixed[s][::-1, 0]):  # Horner's rule in θ
                higher = times(action, module.actions[-1], prime) if k else 0
                action[:] = (higher + coefficient * identity(module.length)) % prime
        module = replace(module, actions=actions)
        factors = module.characteristic(self.form).factor()[1]
        for (factor, _), part in zip(factors, module.parts(self.form, factors), strict=True):
            yield self._in_powers_of_theta(part.eigenvectors(), factor.degree())

    def _in_powers_of_theta(self, part: Module, size: int) -> Array:
        """The actions on v, θv, θ²v, ..., which must be the same for every eigenvector v."""
        theta, powers = part.action(self.form), [identity(part.length)]
        for _ in range(size - 1):
            powers.append(times(theta, powers[-1], self.prime))
        products = (times(action, power, self.prime) for action in part.actions for power in powers)
        columns = np.array([matrix.ravel() for matrix in (*powers, *products)]).T
        reduced, pivots = echelon(columns, self.prime, self.budget)
        if pivots != list(range(size)):
            raise Unlucky
        return reduced[:, size:].reshape(size, len(part.actions), size).transpose(1, 0, 2)


def _with_unknown(table: Array, value: Array) -> Array:
    """One more unknown, with rows which say that it is this element of the extension."""
    parts, height, width = table.shape
    larger = zeros(parts + 1, height + width, width)
    larger[:parts, :height] = table
    larger[0, height:] = np.kron(identity(width // len(value)), value)
    larger[parts, height:] = identity(width)
    return larger
