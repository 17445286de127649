"""The finest grading of an ideal, which cuts each F4 matrix into independent blocks."""

import random

import numpy as np
from flint import fmpz_mat

from eigenvariety.algebra.arrays import Array, distinct
from eigenvariety.algebra.batch import Batch

# The kernel costs the cube of the number of variables. Past this, tied ones are merged first.
_FEW_VARIABLES = 50


def block_weights(polynomials: Batch) -> Array:
    """Weights modulo 2^64 under which each polynomial is homogeneous.

    They mix a basis of all gradings, so different multidegrees get different weights. A chance
    coincidence would only merge two blocks, which costs time and changes no result.
    """
    differences = polynomials.exponents - polynomials.leads[polynomials.owners]
    if polynomials.variable_count <= _FEW_VARIABLES:
        return _kernel_weights(differences)
    classes = _tied_variables(differences)
    merged = np.zeros((len(differences), classes.max() + 1), np.int64)
    rows, variables = differences.nonzero()
    np.add.at(merged, (rows, classes[variables]), differences[rows, variables])
    return _kernel_weights(merged)[classes]


def _tied_variables(differences: Array) -> Array:
    """Numbers the classes of variables that must weigh the same, as x and y do in x*z - y*z."""
    ties = differences[
        (np.count_nonzero(differences, axis=1) == 2) & (differences.sum(axis=1) == 0)
    ]
    classes = np.arange(differences.shape[1])
    for first, second in set(map(tuple, ties.nonzero()[1].reshape(-1, 2).tolist())):
        classes[classes == classes[first]] = classes[second]
    return distinct(classes)[2]


def _kernel_weights(differences: Array) -> Array:
    count, differences = differences.shape[1], differences.astype(np.int64)
    if differences.size * int(np.abs(differences).max(initial=0)) ** 2 < 2**53:
        differences = differences.astype(float)
    # The Gram matrix has the same kernel as the differences, and is small.
    gram = (differences.T @ differences).astype(np.int64)
    kernel, nullity = fmpz_mat(count, count, gram.ravel().tolist()).nullspace()
    mixer = random.Random(0)
    weights = [0] * count
    for grading in kernel.transpose().tolist()[:nullity]:
        factor = mixer.getrandbits(64) | 1
        content = int(np.gcd.reduce(np.array([int(entry) for entry in grading], object)))
        weights = [w + factor * (int(g) // content) for w, g in zip(weights, grading, strict=True)]
    return np.array([weight % 2**64 for weight in weights], np.uint64)


def weigh(exponents: Array, weights: Array) -> Array:
    """The weight of each monomial, modulo 2^64."""
    return np.einsum("ij,j->i", exponents, weights.view(np.int64)).view(np.uint64)
