"""Users' text with its place, so that every error can give a line and a column."""

from collections.abc import Sequence
from dataclasses import dataclass

from eigenvariety.errors import InputError


class ParseError(InputError):
    """Text that is not a polynomial. ``reason`` is the message without its place."""

    reason: str
    line: int
    column: int


class UnknownVariable(ParseError):
    """A name that is neither a declared variable nor a product of them."""

    name: str


@dataclass(frozen=True)
class Source:
    """Text that starts at ``line`` and ``column`` of whatever ``where`` names."""

    text: str
    where: str = ""
    line: int = 1
    column: int = 1
    # If what is parsed is a rewriting of the text: the offset that each character came from.
    origins: Sequence[int] | None = None

    def error(self, offset: int, reason: str, unknown: str | None = None) -> ParseError:
        if self.origins:
            offset = self.origins[min(offset, len(self.origins) - 1)]
        line = self.line + self.text.count("\n", 0, offset)
        line_start = self.text.rfind("\n", 0, offset) + 1
        column = offset - line_start + (1 if line_start else self.column)
        prefix = f"{self.where}, " if self.where else ""
        message = f"{prefix}line {line}, column {column}: {reason}"
        error = ParseError(message)
        if unknown is not None:
            error = UnknownVariable(message)
            error.name = unknown
        error.reason, error.line, error.column = reason, line, column
        return error
