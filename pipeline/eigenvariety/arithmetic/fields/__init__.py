"""Algebraic extensions of Q and of Q(parameters), and polynomials and fractions over them."""

from eigenvariety.arithmetic.fields.extension import (
    adjoin_root,
    all_roots,
    irreducible_factors,
    is_square,
    square_root,
)
from eigenvariety.arithmetic.fields.field import SCRATCH, Field
from eigenvariety.arithmetic.fields.fraction import Fraction, cleared
from eigenvariety.arithmetic.fields.gcd import gcd, gcd_of, repeated_part, without_content
from eigenvariety.arithmetic.fields.tower import Tower

__all__ = [
    "SCRATCH",
    "Field",
    "Fraction",
    "Tower",
    "adjoin_root",
    "all_roots",
    "cleared",
    "gcd",
    "gcd_of",
    "irreducible_factors",
    "is_square",
    "repeated_part",
    "square_root",
    "without_content",
]
