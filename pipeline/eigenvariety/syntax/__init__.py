"""The forgiving readers of users' text. Stored files are read by ``polynomials`` alone."""

from eigenvariety.syntax.parser import (
    Reading,
    parse_polynomial,
    parse_polynomials,
    read_list,
    read_polynomial,
)
from eigenvariety.syntax.source import ParseError, UnknownVariable

__all__ = [
    "ParseError",
    "Reading",
    "UnknownVariable",
    "parse_polynomial",
    "parse_polynomials",
    "read_list",
    "read_polynomial",
]
