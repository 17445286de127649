"""The forgiving readers of users' text. Stored files are read by ``polynomials`` alone."""

from eigenvariety.syntax.parser import parse_polynomial, parse_polynomials
from eigenvariety.syntax.source import ParseError, UnknownVariable

__all__ = ["ParseError", "UnknownVariable", "parse_polynomial", "parse_polynomials"]
