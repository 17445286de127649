"""Polynomials over Q: their rings, the one parser, and printing."""

from eigenvariety.polynomials.names import declared_variables, name_key
from eigenvariety.polynomials.parser import names_in, parse_polynomial, parse_polynomials
from eigenvariety.polynomials.printing import format_polynomial, latex_name, latex_polynomial
from eigenvariety.polynomials.rings import Poly, Ring, convert, primitive, ring, variable_names
from eigenvariety.polynomials.source import ParseError, UnknownVariable

__all__ = [
    "ParseError",
    "Poly",
    "Ring",
    "UnknownVariable",
    "convert",
    "declared_variables",
    "format_polynomial",
    "latex_name",
    "latex_polynomial",
    "name_key",
    "names_in",
    "parse_polynomial",
    "parse_polynomials",
    "primitive",
    "ring",
    "variable_names",
]
