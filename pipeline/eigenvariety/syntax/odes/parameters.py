"""Which words of a system are its parameters, where nobody has listed them."""

import re
from collections.abc import Collection, Sequence

from eigenvariety.polynomials.names import GREEK, Vocabulary, greek_name, natural_order
from eigenvariety.syntax.functions import ELEMENTARY
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.tokens import Token
from eigenvariety.syntax.words import PIECE, is_greek

_LIST_THEM = "or list the parameters"


def infer_parameters(
    tokens: Sequence[Token], state: Sequence[str], source: Source, time: str = "t"
) -> tuple[str, ...]:
    """Every symbol that is no variable, in natural order. A doubtful word gets a message."""
    variables = Vocabulary(state)
    used = {token.text for token in tokens if token.kind == "name"}
    starred = any(token.kind == "*" for token in tokens)
    has_powers = any(token.kind == "^" for token in tokens)
    held = {
        index: _parameter_in(token, variables, starred, source)
        for index, token in enumerate(tokens)
        if token.kind == "name"
    }
    glues = any(
        name != tokens[k].text and not variables.find(tokens[k].text) for k, name in held.items()
    )
    found = set()
    for index, name in held.items():
        token = tokens[index]
        if not name:
            continue
        if name == time == "t":
            reason = "t appears, but the system must not depend on the time: add s' = 1 and use s"
            raise source.error(token.offset, reason)
        if name == "dt" and tokens[index - 1].kind == "/":
            raise source.error(token.offset, "cannot read this derivative: write it as dx/dt")
        # r beside R is common; X beside x, or r where R itself is never used, is likely a slip.
        if (twin := name.swapcase()) in state and (twin.islower() or twin not in used):
            reason = f"{name} differs from the variable {twin} only in case: mend it, {_LIST_THEM}"
            raise source.error(token.offset, reason)
        # Pasted from a page, x² loses its superscript, and such a text has neither * nor ^.
        power = re.fullmatch(r"(\D+)([2-9])", name)
        if power and power[1] in state and not (starred or has_powers):
            reason = (
                f"{name} may be a parameter, or {power[1]}^{power[2]}: put ^ here, {_LIST_THEM}"
            )
            raise source.error(token.offset, reason)
        if pieces := _doubtful_pieces(name, used, variables, starred, glues):
            reason = f"{name} may be one parameter, or {'*'.join(pieces)}: put * here, {_LIST_THEM}"
            raise source.error(token.offset, reason)
        found.add(name)
    return natural_order(found)


def _doubtful_pieces(
    word: str, used: Collection[str], variables: Vocabulary, starred: bool, glues: bool
) -> list[str]:
    """The symbols of a word such as ``ζω``, ``at`` or ``k1k2``, which may be their product.

    ``glues`` says that the text runs names together elsewhere, as in ``xy``.
    """
    pieces = PIECE.findall(word)
    is_run = 1 < len(pieces) < 4 and "".join(pieces) == word
    # Δ before a symbol makes one name of the two.
    if not is_run or word[0] == "Δ" or is_greek(word):
        return []
    greek = [piece for piece in pieces if piece[0] in GREEK.values()]
    with_time = len(pieces) == 2 and pieces[1] == "t"
    if starred:
        return pieces if len(greek) > 1 or (greek and with_time) else []
    are_names = all(p in used or variables.find(p) or not p.isalpha() for p in pieces)
    starts_with_variable = len(pieces) == 2 and word.islower() and variables.find(pieces[0])
    # Rate constants have names such as kd and km1.
    is_glued = glues and pieces[0] not in ("k", "K")
    return pieces if is_glued or greek or with_time or are_names or starts_with_variable else []


def _parameter_in(token: Token, variables: Vocabulary, starred: bool, source: Source) -> str:
    """The parameter that a word holds: none in ``xy``, and ``a3`` in ``a3xy``."""
    word = token.text
    cuts = (i for i in range(len(word)) if variables.find(word[i:]) or variables.splits(word[i:]))
    cut = next(cuts, None)
    if cut == 0:
        return ""
    if cut is None or greek_name(word) in GREEK or word[cut - 1] == "_":
        return word
    stem = word[:cut]
    if stem[-1].isdigit() or stem in GREEK.values():
        return stem
    if (
        starred
        and len(stem) > 2
        and greek_name(stem) not in GREEK
        and not ELEMENTARY.fullmatch(stem)
    ):
        return word  # Vmax and decay only happen to end in a variable's name
    reason = f"{word} may be one parameter, or {stem} times {word[cut:]}: put * here, {_LIST_THEM}"
    raise source.error(token.offset, reason)
