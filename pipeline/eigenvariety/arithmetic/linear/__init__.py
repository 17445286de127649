"""Exact linear algebra.

``matrices`` has FLINT's, over Q and modulo a prime. ``fraction_free`` and ``determinants`` work
on rows of polynomials, and ``modular`` on large sparse arrays of residues.
"""

from eigenvariety.arithmetic.linear.matrices import echelon, kernel, matrix, rank

__all__ = ["echelon", "kernel", "matrix", "rank"]
