"""The finest grading of an ideal, which cuts each F4 matrix into independent blocks."""

import random

import numpy as np
from flint import fmpz_mat

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.batch import Batch


def block_weights(polynomials: Batch) -> Array:
    """Weights modulo 2^64 under which each polynomial is homogeneous.

    They mix a basis of all gradings, so different multidegrees get different weights. A chance
    coincidence would only merge two blocks, which costs time and changes no result.
    """
    count = polynomials.variable_count
    differences = (polynomials.exponents - polynomials.leads[polynomials.owners]).astype(np.int64)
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
    return exponents.astype(np.uint64) @ weights
