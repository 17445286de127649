"""What each word of a text means: a variable, a product such as ``xy``, or Singular's ``x2y``."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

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

_FUNCTION = re.compile(r"(?i)(?:arc|a)?(?:sin|cos|tan|cot|sec|csc)h?|exp|log|ln|sqrt|abs")
_COMMANDS = frozenset(["ideal", "Ideal", "matrix", "poly", "ring"])
_SHORT = re.compile(r"(?:[A-Za-z](?:[2-9]|[1-9][0-9]+)?)+")
_PIECE = re.compile(r"[^\W\d_](?:_?[0-9]+)?")
_DECLARE = "declare the variables (a first line such as 'variables: x, y')"
# Run together, these letters are a product even if one of them never stands alone.
_COORDINATES = frozenset("xyz")


def _first_uses(tokens: Sequence[Token]) -> dict[str, Token]:
    uses: dict[str, Token] = {}
    for token in tokens:
        if token.kind == "name":
            uses.setdefault(token.text, token)
    return uses


def _could_be_short(tokens: Sequence[Token], words: Collection[str]) -> bool:
    return not any(token.kind in ("*", "^") for token in tokens) and all(
        _SHORT.fullmatch(word) and greek_name(word) not in GREEK for word in words
    )


def refuse_functions(tokens: Sequence[Token], declared: Collection[str], source: Source) -> None:
    """Refuse ``sin(x)`` and the like by name, before they can pass for products."""
    vocabulary = Vocabulary(declared)
    bare = {a.text for a, b in pairwise(tokens) if a.kind == "name" and b.kind not in "(["}
    for index, (token, following) in enumerate(pairwise(tokens)):
        if token.kind != "name" or vocabulary.find(token.text):
            continue
        word = token.text
        stem = word.split("_")[0]
        if _FUNCTION.fullmatch(stem):
            reason = f"the function {stem} cannot stand in a polynomial"
            raise source.error(token.offset, reason, unknown=stem)
        if word in _COMMANDS:
            reason = f"'{word}' stands inside the list: give one ideal, with its generators in full"
            raise source.error(token.offset, reason)
        if declared or word in bare or following.kind not in "([" or token.end < following.offset:
            continue
        one_argument = [other.kind for other in tokens[index + 2 : index + 4]] == ["name", ")"]
        if one_argument or (len(word) > 2 and word.isalpha() and greek_name(word) not in GREEK):
            reason = f"{word}{following.text}...) looks like a function; for a product, put * here"
            raise source.error(token.offset, reason)


def refuse_title(first: Sequence[Token], tokens: Sequence[Token], source: Source) -> None:
    """A heading would pass for a product of variables that occur nowhere else."""
    words = [token.text for token in first[:-1]]
    long_words = {w for w in words if len(w) > 3 and w.isalpha() and greek_name(w) not in GREEK}
    only_names = all(token.kind == "name" for token in first[:-1])
    # A line that lists the variables would make every other generator redundant.
    line = source.text[first[0].offset :].partition("\n")[0]
    listed = {name.strip() for name in line.split(",")}
    later = _first_uses([token for token in tokens if token.offset > first[0].offset + len(line)])
    if len(listed) > 1 and later.keys() == listed:
        reason = "does this line list the variables? Then start it with 'variables:'"
        raise source.error(first[0].offset, reason)
    if only_names and long_words - _first_uses(tokens[len(first) :]).keys():
        reason = f"is this line a title? Start it with #, or {_DECLARE}"
        raise source.error(first[0].offset, reason)


def is_short_notation(
    tokens: Sequence[Token], declared: Collection[str] | None, from_singular: bool, source: Source
) -> bool:
    """Whether ``x2y`` stands for x^2*y, as Singular prints it when every name is one letter."""
    words = _first_uses(tokens)
    numbered = [word for word in words if not word.isalpha()]
    if not _could_be_short(tokens, words):
        return False
    if declared is not None:
        return all(len(name) == 1 for name in declared)
    if any(re.search(r"[0-9][A-Za-z]$|[A-Za-z]{2}", word) for word in numbered):
        return from_singular or all(len(re.findall("[A-Za-z]{3}", w)) == 0 for w in numbered)
    # Singular's long form would have put * in 2x.
    glued = any(a.kind == "number" and b.kind == "name" for a, b in pairwise(tokens))
    if from_singular and (glued or any(word.isalpha() or len(word) > 3 for word in words)):
        return True
    for word in numbered:
        if from_singular or word[0] in words or len(_PIECE.findall(word)) > 1:
            power = re.sub("[0-9]+", r"^\g<0>", word)
            reason = f"{word} is ambiguous: write {power} for a power, or {_DECLARE}"
            raise source.error(words[word].offset, reason)
    return False


def expand_short_notation(tokens: Sequence[Token]) -> list[Token]:
    expanded = []
    for token in tokens:
        if token.kind != "name":
            expanded.append(token)
            continue
        for match in re.finditer(r"([A-Za-z])([0-9]*)", token.text):
            span = token.offset + match.start(), token.offset + match.end()
            expanded.append(Token("name", match[1], *span))
            if match[2]:
                expanded += [Token("^", "^", *span), Token("number", match[2], *span)]
    return expanded


def _reads_like_product(pieces: list[str], known: list[bool]) -> bool:
    """True of ``ad``, ``abc`` and ``uxw``, but not of ``rate`` or ``prey``."""
    return len(pieces) == 2 or pieces == sorted(pieces) or (len(pieces) == 3 and any(known))


def infer_variables(tokens: Sequence[Token], source: Source) -> tuple[str, ...]:
    """The variables of a text that declares none, in natural order."""
    words = _first_uses(tokens)
    if len(words) > limits.MAX_VARIABLES:
        token = list(words.values())[limits.MAX_VARIABLES]
        raise source.error(token.offset, f"past the limit of {limits.MAX_VARIABLES} variables")
    starred = any(token.kind == "*" for token in tokens)
    vocabulary = Vocabulary(words)
    variables: set[str] = set()
    for word, token in words.items():
        pieces = _PIECE.findall(word)
        if greek_name(word.rstrip("0123456789_")) in GREEK or "".join(pieces) != word:
            pieces = [word]
        known = [p in words or p in _COORDINATES or not p.isalpha() for p in pieces]
        splits = vocabulary.splits(word) if len(pieces) > 1 else []
        # Where * is in use, only a word that is wholly made of other names is in doubt.
        if len(pieces) == 1 or (starred and not splits):
            variables.add(word)
        elif not starred and (splits or all(known)):
            variables.update(() if splits else pieces)
        elif splits or _reads_like_product(pieces, known):
            product = "*".join(splits[0] if splits else pieces)
            reason = f"{word} is ambiguous: write {product} for a product, or {_DECLARE}"
            raise source.error(token.offset, reason)
        else:
            variables.add(word)
    ordered = natural_order(variables)
    spellings: dict[str, str] = {}
    for name in ordered:
        if (other := spellings.setdefault(name_key(name), name)) != name:
            token = words.get(name) or words.get(other) or tokens[0]
            reason = f"{other} and {name} may be one variable: use one spelling, or {_DECLARE}"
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
    for word, token in _first_uses(tokens).items():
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
        scale = re.search(r"([eE][0-9]*)", token.text) if token.kind == "number" else None
        if scale and vocabulary.find(scale[1]):
            reason = (
                f"{shorten(token.text)} is ambiguous, as {scale[1]} is a variable: use * or 10^"
            )
            raise source.error(token.offset, reason)
        resolved.append(token)
    return resolved
