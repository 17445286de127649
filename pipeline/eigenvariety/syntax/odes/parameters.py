"""Which words of a system are its parameters, where nobody has listed them."""

import re
from collections.abc import Sequence

from eigenvariety.polynomials.names import GREEK, Vocabulary, greek_name, natural_order
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.tokens import Token

_LIST_THEM = "or list the parameters"


def infer_parameters(
    tokens: Sequence[Token], state: Sequence[str], source: Source
) -> tuple[str, ...]:
    """Every symbol that is no variable, in natural order. A doubtful word gets a message."""
    variables = Vocabulary(state)
    used = {token.text for token in tokens if token.kind == "name"}
    starred = any(token.kind == "*" for token in tokens)
    has_powers = any(token.kind == "^" for token in tokens)
    found = set()
    for index, token in enumerate(tokens):
        if token.kind != "name" or not (name := _parameter_in(token, variables, starred, source)):
            continue
        if name == "t":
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
        call = tokens[index + 1 : index + 4]
        is_call = "".join(t.kind for t in call) in ("(name)", "[name]", "(name,")
        if is_call and name == token.text and token.end == call[0].offset:
            reason = f"{name}(...) looks like a function, which no polynomial holds; or put * here"
            raise source.error(token.offset, reason)
        found.add(name)
    return natural_order(found)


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
    if starred and len(stem) > 2 and greek_name(stem) not in GREEK:
        return word  # Vmax and decay only happen to end in a variable's name
    reason = f"{word} may be one parameter, or {stem} times {word[cut:]}: put * here, {_LIST_THEM}"
    raise source.error(token.offset, reason)
