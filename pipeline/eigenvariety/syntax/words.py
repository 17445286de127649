"""What each word of a text means: a variable, or a product such as ``xy``."""

import re
from collections.abc import Collection, Sequence
from itertools import dropwhile, takewhile

from eigenvariety.errors import shorten
from eigenvariety.polynomials import limits
from eigenvariety.polynomials.names import (
    GREEK,
    Vocabulary,
    greek_name,
    name_key,
    natural_order,
)
from eigenvariety.syntax.source import ParseError, Source
from eigenvariety.syntax.tokens import Token

_COMMANDS = frozenset(["ideal", "Ideal", "matrix", "poly", "ring"])
PIECE = re.compile(r"[^\W\d_](?:_?[0-9]+)?")
DECLARE = "declare the variables (a first line such as 'variables: x, y')"
# Run together, these letters are a product even if one of them never stands alone.
COORDINATES = frozenset("xyz")


def is_greek(word: str) -> bool:
    """Whether a word is one Greek letter, in any spelling and with any index."""
    stem = word.rstrip("0123456789_")
    return greek_name(stem) in GREEK or stem == "eps"


def first_uses(tokens: Sequence[Token]) -> dict[str, Token]:
    uses: dict[str, Token] = {}
    for token in tokens:
        if token.kind == "name":
            uses.setdefault(token.text, token)
    return uses


def refuse_commands(tokens: Sequence[Token], declared: Collection[str], source: Source) -> None:
    for word, token in first_uses(tokens).items():
        if word in _COMMANDS and word not in declared:
            reason = f"'{word}' stands inside the list: give one ideal, with its generators in full"
            raise source.error(token.offset, reason)


def refuse_line_of_variables(tokens: Sequence[Token], source: Source) -> None:
    """As generators, the variables would make every later line redundant."""
    line = list(takewhile(lambda t: t.kind in ("name", ","), dropwhile(_is_newline, tokens)))
    rest = [token for token in tokens if line and token.offset >= line[-1].end]
    listed, later = first_uses(line).keys(), first_uses(rest)
    if len(listed) < 2 or not later or line[-1].kind != "name" or not _is_newline(rest[0]):
        return
    # Without commas the line is a product, unless a characteristic or a product with * follows.
    kinds = [token.kind for token in rest]
    is_list = line[1].kind == "," or "*" in kinds or kinds[1:3] == ["number", "newline"]
    if is_list and all(word in listed or set(re.findall(r"\D", word)) <= listed for word in later):
        reason = "does this line list the variables? Then start it with 'variables:'"
        raise source.error(line[0].offset, reason)


def _is_newline(token: Token) -> bool:
    return token.kind == "newline"


def refuse_title(first: Sequence[Token], tokens: Sequence[Token], source: Source) -> None:
    """A heading would pass for a product of variables that occur nowhere else."""
    words = [token.text for token in first[:-1]]
    long_words = {w for w in words if len(w) > 3 and w.isalpha() and greek_name(w) not in GREEK}
    only_names = all(token.kind == "name" for token in first[:-1])
    if only_names and long_words - first_uses(tokens[len(first) :]).keys():
        reason = f"is this line a title? Start it with #, or {DECLARE}"
        raise source.error(first[0].offset, reason)


def _reads_like_product(pieces: list[str], known: list[bool]) -> bool:
    """True of ``ad``, ``abc`` and ``uxw``, but not of ``rate`` or ``prey``."""
    return len(pieces) == 2 or pieces == sorted(pieces) or (len(pieces) == 3 and any(known))


def infer_variables(tokens: Sequence[Token], source: Source) -> tuple[str, ...]:
    """The variables of a text that declares none, in natural order."""
    words = first_uses(tokens)
    if len(words) > limits.MAX_VARIABLES:
        token = list(words.values())[limits.MAX_VARIABLES]
        raise source.error(token.offset, f"past the limit of {limits.MAX_VARIABLES} variables")
    starred = any(token.kind == "*" for token in tokens)
    vocabulary = Vocabulary(words)
    variables: set[str] = set()
    for word, token in words.items():
        pieces = PIECE.findall(word)
        if is_greek(word) or "".join(pieces) != word:
            pieces = [word]
        known = [p in words or p in COORDINATES or not p.isalpha() for p in pieces]
        splits = vocabulary.splits(word) if len(pieces) > 1 else []
        # Where * is in use, only a word that is wholly made of other names is in doubt.
        if len(pieces) == 1 or (starred and not splits):
            variables.add(word)
        elif not starred and (splits or all(known)):
            variables.update(() if splits else pieces)
        elif splits or _reads_like_product(pieces, known):
            product = "*".join(splits[0] if splits else pieces)
            reason = f"{word} is ambiguous: write {product} for a product, or {DECLARE}"
            raise source.error(token.offset, reason)
        else:
            variables.add(word)
    ordered = natural_order(variables)
    spellings: dict[str, str] = {}
    for name in ordered:
        if (other := spellings.setdefault(name_key(name), name)) != name:
            token = words.get(name) or words.get(other) or tokens[0]
            reason = f"{other} and {name} may be one variable: use one spelling, or {DECLARE}"
            raise source.error(token.offset, reason)
    return ordered


def _unknown(token: Token, variables: Sequence[str], source: Source) -> ParseError:
    word = token.text
    stem = word.rstrip("0123456789")
    hint = f"the variables are {shorten(', '.join(variables), 120) or 'none'}"
    if stem in variables:
        hint += f"; for a power, write {stem}^{word[len(stem) :]}"
    elif similar := [name for name in variables if name.lower() == word.lower()]:
        hint = f"did you mean {similar[0]}? Case matters"
    return source.error(token.offset, f"unknown variable {word} ({hint})", unknown=word)


def resolve_words(tokens: Sequence[Token], variables: Sequence[str], source: Source) -> list[Token]:
    """The same tokens, with every name replaced by the declared variables that it stands for."""
    vocabulary = Vocabulary(variables)
    meanings: dict[str, tuple[str, ...]] = {}
    for word, token in first_uses(tokens).items():
        name = vocabulary.find(word)
        readings = [(name,)] if name else vocabulary.splits(word)
        if not readings:
            raise _unknown(token, variables, source)
        if len(readings) > 1:
            first, second = ("*".join(reading) for reading in readings)
            raise source.error(token.offset, f"{word} is ambiguous: write {first} or {second}")
        meanings[word] = readings[0]
    resolved = []
    for token in tokens:
        if token.kind == "name":
            resolved += [Token("name", n, token.offset, token.end) for n in meanings[token.text]]
            continue
        if token.kind == "number":
            _refuse_unclear_scale(token, vocabulary, source)
        resolved.append(token)
    return resolved


def _refuse_unclear_scale(number: Token, vocabulary: Vocabulary, source: Source) -> None:
    """``2e-3`` may be 2e - 3, and ``2e2`` may hold the variable e2, or Singular's e^2."""
    if scale := re.search(r"[eE][0-9]*", number.text):
        words = [scale[0]] if "." in number.text else [scale[0], scale[0][0]]
        if name := next(filter(vocabulary.find, words), None):
            reason = f"{shorten(number.text)} is ambiguous, as {name} is a variable: use * or 10^"
            raise source.error(number.offset, reason)
