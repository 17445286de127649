"""The module of cofactors, whole or as the sum of its parts at each cofactor.

The part at a known cofactor K grows from the kernel of M(K) by integration, as in B. Mourrain,
Isolated points, duality and residues (1997). A new solution is a polynomial u with earlier
solutions v_s for its derivatives by the z_s, such that M(K)·u = Σ B_s·v_s and the derivatives of
the v_s commute.
"""

from itertools import combinations

import numpy as np

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields.reductions import Reduction
from eigenvariety.arithmetic.linear.modular import Array, kernel, times, zeros
from eigenvariety.solver.darboux.faces import cheap_size, cofactor_points, over_extension
from eigenvariety.solver.darboux.module import Module
from eigenvariety.solver.darboux.pencil import MatrixPencil, in_blocks
from eigenvariety.solver.darboux.prolongation import Prolongation


def cofactor_module(pencil: MatrixPencil, reduction: Reduction) -> Module:
    """The module of a pencil at a reduction."""
    prime, budget, table = reduction.prime, pencil.budget, pencil.table(reduction)
    if module := Prolongation(table, prime, budget).finish(cheap_size(table)):
        return module
    del table  # The faces make their own.
    points, table = cofactor_points(pencil, reduction), pencil.table(reduction)
    parts = [_part_at(pencil, table, point, prime) for point in points]
    length = sum(part.length for part in parts)
    budget.check(len(pencil.products) * length**2)
    actions, coordinates = (
        zeros(len(pencil.products), length, length),
        zeros(table.shape[2], length),
    )
    start = 0
    for part in parts:
        block = slice(start, start := start + part.length)
        actions[:, block, block], coordinates[:, block] = part.actions, part.coordinates
    return Module(prime, actions, coordinates, budget)


def _part_at(pencil: MatrixPencil, table: Array, point: Array, prime: int) -> Module:
    unknowns, size, _ = point.shape
    pencil.budget.check(table[0].size * size**2)
    (matrix,) = over_extension(table, size, dict(enumerate(point)), prime)
    products = in_blocks(pencil.products, size)
    width = matrix.shape[1]
    solutions, derivatives, scalars = zeros(width, 0), zeros(unknowns, 0, 0), zeros(unknowns, 0, 0)
    while True:
        known = solutions.shape[1]
        equations = _equations(matrix, products, solutions, derivatives, pencil.budget)
        basis, free = kernel(equations % prime, prime, pencil.budget)
        if len(free) == known:
            actions = (derivatives + scalars) % prime
            return Module(prime, actions, solutions[::size], pencil.budget)
        inclusion = np.vstack([solutions, *derivatives])[free]
        solutions, lower = basis[:width], basis[width:].reshape(unknowns, known, len(free))
        derivatives = times(inclusion, lower, prime)
        # K's coefficients multiply u and each v_s.
        top = times(point[:, None], solutions.reshape(-1, size, len(free)), prime)
        rest = times(scalars[:, None], lower, prime)
        moved = (part.reshape(unknowns, -1, len(free)) for part in (top, rest))
        scalars = np.hstack(list(moved))[:, free]


def _equations(
    matrix: Array, products: Array, solutions: Array, derivatives: Array, budget: Budget
) -> Array:
    """Those for u and each v_s, which is written in the known solutions."""
    (height, width), known = matrix.shape, solutions.shape[1]
    pairs = list(combinations(range(len(products)), 2))
    budget.check((height + len(pairs) * known) * (width + len(products) * known))
    equations = zeros(height + len(pairs) * known, width + len(products) * known)
    equations[:height, :width] = matrix
    columns = [slice(width + s * known, width + (s + 1) * known) for s in range(len(products))]
    for rows, block in zip(products, columns, strict=True):
        equations[rows, block] = -solutions
    for k, (s, t) in enumerate(pairs):
        commutator = equations[height + k * known : height + (k + 1) * known]
        commutator[:, columns[t]], commutator[:, columns[s]] = derivatives[s], -derivatives[t]
    return equations
