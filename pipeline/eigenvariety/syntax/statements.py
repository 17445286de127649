"""One polynomial or equation as it was typed: its tokens, their spacing, and its names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise

from eigenvariety.errors import shorten
from eigenvariety.polynomials.names import Vocabulary
from eigenvariety.syntax.source import ParseError, Source
from eigenvariety.syntax.tokens import Token
from eigenvariety.syntax.words import is_greek

OPENERS = ("(", "[", "{")
ENDS_FACTOR = ("name", "number", ")", "]", "}")
STARTS_FACTOR = ("name", "frac", *OPENERS)
SIGNS = ("+", "-")
_WITHOUT_WIDTH = re.compile(r"\\(?:left|right|[bB]igg?[lr]?) *|[\ufeff\u200b-\u200f\u2060\u2062]")
_THIN_SPACE = re.compile(r" *(?:(?:\\[,;:! ]|~) *)+")


class Parting(Enum):
    """Which spaces of a text might part two polynomials."""

    NONE = auto()  # It is one polynomial or equation.
    PROGRAM = auto()  # None either, and a program's spelling is no slip.
    TABS = auto()  # A list with commas.
    WIDE = auto()  # A list without.
    ALL = auto()  # A row in square brackets without commas, as in MATLAB.


class Names:
    """What a text shows of its names, before its variables are inferred."""

    def __init__(self, declared: Iterable[str], rows: Iterable[Sequence[Token]]) -> None:
        self._declared = Vocabulary(declared)
        self._rows = rows

    def is_declared(self, word: str) -> bool:
        return word.endswith("'") or self._declared.find(word) is not None

    def is_known(self, word: str) -> bool:
        """Declared, or run together from declared names."""
        return self.is_declared(word) or bool(self._declared.splits(word))

    def is_symbol(self, word: str) -> bool:
        """Known, or spelled as a symbol is: ``s``, ``k1``, ``k_on``, ``Da``, ``gNa``, ``beta``."""
        stem = re.split("[0-9_]", word)[0]
        is_short = len(stem) < 3 or re.fullmatch("[a-z][A-Z][a-z]", stem) is not None
        return is_short or not stem.isascii() or is_greek(stem) or self.is_known(word)

    def has_value(self, word: str) -> bool:
        """Declared, or somewhere in the text an operand beside no other factor."""
        return word in self._operands or self.is_declared(word)

    def stands_without_bracket(self, word: str) -> bool:
        return word in self._without_bracket or self.is_declared(word)

    @cached_property
    def _operands(self) -> set[str]:
        return {
            token.text
            for row in self._rows
            for before, token, after in zip([row[-1], *row], row, row[1:], strict=False)
            if before.kind not in ENDS_FACTOR and after.kind not in STARTS_FACTOR
        }

    @cached_property
    def _without_bracket(self) -> set[str]:
        return {a.text for row in self._rows for a, b in pairwise(row) if b.kind not in ("(", "[")}


@dataclass(frozen=True)
class Statement:
    """The tokens are closed by one of kind ``end``, and their offsets point into ``text``."""

    tokens: Sequence[Token]
    text: str
    source: Source
    names: Names
    parting: Parting = Parting.NONE

    def error(self, index: int, reason: str) -> ParseError:
        return self.source.error(self.tokens[index].offset, reason)

    def typed(self, first: int, last: int) -> str:
        return self.text[self.tokens[first].offset : self.tokens[last].end]

    def quoted(self, first: int, last: int) -> str:
        return shorten(" ".join(self.typed(first, last).split()))

    def gap(self, index: int) -> str:
        """The space before a token, as it would be printed."""
        between = self.text[self.tokens[index - 1].end : self.tokens[index].offset]
        return _THIN_SPACE.sub(" ", _WITHOUT_WIDTH.sub("", between)) if between.strip() else between

    def closer(self, opener: int) -> int:
        """Where a bracket closes, or the last token if it never does."""
        depth = 0
        for index in range(opener, len(self.tokens)):
            kind = self.tokens[index].kind
            depth += (kind in OPENERS) - (kind in (")", "]", "}"))
            if not depth:
                break
        return index

    @cached_property
    def is_starred(self) -> bool:
        return any(token.kind == "*" for token in self.tokens)

    @cached_property
    def space_round_signs(self) -> int:
        """The least space that precedes a + or - between two terms; 1 if there is no such sign."""
        return min(
            (
                len(self.gap(index))
                for index, (before, token) in enumerate(pairwise(self.tokens), start=1)
                if token.kind in SIGNS and before.kind in ENDS_FACTOR
            ),
            default=1,
        )
