"""The field of a system's coefficients, its extensions, and polynomials and fractions over them."""

from eigenvariety.arithmetic.fields.extension import (
    adjoin,
    all_roots,
    cheap_roots,
    quadratic_roots,
    square_root,
)
from eigenvariety.arithmetic.fields.factoring import irreducible_factors
from eigenvariety.arithmetic.fields.field import SCRATCH, Field, rational_functions
from eigenvariety.arithmetic.fields.fraction import Fraction, cleared
from eigenvariety.arithmetic.fields.gcd import gcd, gcd_of, repeated_part, without_content

__all__ = [
    "SCRATCH",
    "Field",
    "Fraction",
    "adjoin",
    "all_roots",
    "cheap_roots",
    "cleared",
    "gcd",
    "gcd_of",
    "irreducible_factors",
    "quadratic_roots",
    "rational_functions",
    "repeated_part",
    "square_root",
    "without_content",
]
