"""Polynomials over Q: their rings, their names, and their canonical text."""

from eigenvariety.polynomials.canonical import names_used, read_polynomial
from eigenvariety.polynomials.names import declared_variables, name_key
from eigenvariety.polynomials.printing import format_polynomial, latex_name, latex_polynomial
from eigenvariety.polynomials.rings import Poly, Ring, convert, primitive, ring, variable_names

__all__ = [
    "Poly",
    "Ring",
    "convert",
    "declared_variables",
    "format_polynomial",
    "latex_name",
    "latex_polynomial",
    "name_key",
    "names_used",
    "primitive",
    "read_polynomial",
    "ring",
    "variable_names",
]
