"""Elementary functions in an equation. A call becomes a bracket that bears its name."""

import re
from collections.abc import Collection

from eigenvariety.syntax.source import Source
from eigenvariety.syntax.tokens import CLOSERS, Token

_NAME = r"(?:(?:arc|a)?(?:sin|cos|tan|cot|sec|csc)h?|exp|log|ln)"
_LOGARITHM = re.compile(r"(?i)log_?(?P<base>[0-9]+)")
_FUNCTION = re.compile(f"(?i){_NAME}")


def without_commands(text: str) -> str:
    """With a space for the backslash of LaTeX's functions."""
    return re.sub(rf"\\(?={_NAME}(?![A-Za-z]))", " ", text)


def function_name(word: str) -> str | None:
    """In sympy's spelling."""
    if not _FUNCTION.fullmatch(word):
        return None
    return word.lower().replace("arc", "a").replace("ln", "log")


def _closer(tokens: list[Token], opener: int, source: Source) -> int:
    depth = 0
    for index, token in enumerate(tokens[opener:], opener):
        depth += (token.kind in CLOSERS) - (token.kind in CLOSERS.values())
        if not depth:
            return index
    raise source.error(tokens[opener].offset, f"this '{tokens[opener].text}' is never closed")


def refuse_arguments(
    tokens: list[Token], state: Collection[str], time: str, source: Source
) -> None:
    """``x(t - 1)`` and ``a(t)`` would pass for products."""
    for index, token in enumerate(tokens[:-1]):
        after = tokens[index + 1]
        if token.kind != "name" or after.kind not in "([" or after.offset > token.end:
            continue
        last = _closer(tokens, index + 1, source)
        inside = [t.text for t in tokens[index + 2 : last]]
        typed, is_variable = source.text[token.offset : tokens[last].end], token.text in state
        if is_variable and time in inside and token.text != time:
            cause = "a delay"
        elif inside == [time] and not function_name(token.text) and len(token.text) < 3:
            cause = "an unknown function"
        else:
            continue
        reason = f"{typed} looks like {cause}, which is not supported"
        raise source.error(token.offset, f"{reason}; for a product, write {token.text}*(...)")


def _without_index(token: Token, source: Source) -> list[Token]:
    """The tokenizer takes log(2) for one name with an index, as it does x(2)."""
    call = re.fullmatch(r"(\w+)([(\[])([0-9]+)([)\]])", source.text[token.offset : token.end])
    if (
        token.kind != "name"
        or not call
        or not (function_name(call[1]) or _LOGARITHM.fullmatch(call[1]))
    ):
        return [token]
    kinds = enumerate(("name", call[2], "number", call[4]), 1)
    return [Token(kind, call[k], *(token.offset + i for i in call.span(k))) for k, kind in kinds]


def _with_natural_logarithms(
    tokens: list[Token], declared: Collection[str], source: Source
) -> list[Token]:
    """``log10(x)`` and ``log(x, b)`` as quotients. Without a bracket, log10 is a name."""
    for index in reversed(range(len(tokens) - 1)):
        word, indexed = tokens[index], _LOGARITHM.fullmatch(tokens[index].text)
        if not (indexed or word.text == "log") or word.text in declared:
            continue
        if tokens[index + 1].kind not in CLOSERS:
            continue
        last = _closer(tokens, index + 1, source)
        inside = tokens[index + 2 : last]
        commas = [k for k, token in enumerate(inside) if token.kind == ","]
        if indexed:
            base = [word._replace(kind="number", text=indexed["base"])]
        elif len(commas) == 1:
            inside, base = inside[: commas[0]], inside[commas[0] + 1 :]
        else:
            continue
        log = word._replace(text="log")
        opener, slash = (word._replace(kind=sign, text=sign) for sign in "(/")
        closer = tokens[last]._replace(kind=")", text=")")
        above, below = ([log, opener, *part, closer] for part in (inside, base))
        tokens[index : last + 1] = [opener, *above, slash, *below, closer]
    return tokens


def as_brackets(tokens: list[Token], declared: Collection[str], source: Source) -> list[Token]:
    """``sin(x)``, ``sin x`` and ``sin^2(x)``, with the name on an opening bracket."""
    tokens = [piece for token in tokens for piece in _without_index(token, source)]
    tokens = _with_natural_logarithms(tokens, declared, source)
    for index in reversed(range(len(tokens))):
        word = tokens[index]
        if word.kind != "name" or word.text in declared or not function_name(word.text):
            continue
        kinds, power = [token.kind for token in tokens[index + 1 : index + 5]], []
        length = 4 if kinds == ["^", "{", "number", "}"] else 2 * (kinds[:2] == ["^", "number"])
        if length and all(t.text.isdigit() for t in tokens[index:][:5] if t.kind == "number"):
            power, tokens[index + 1 : index + 1 + length] = tokens[index + 1 :][:length], []
        first = tokens[index + 1]
        if first.kind in CLOSERS:
            last = _closer(tokens, index + 1, source)
        elif first.kind == "name" and tokens[index + 2].kind in ("+", "-", "=", ")", "}", "end"):
            last = index + 1
        else:
            reason = f"the reach of {word.text} is unclear: write {word.text}(...)"
            raise source.error(word.offset, reason)
        end = tokens[last].end
        closing = [t._replace(offset=end, end=end) for t in (Token(")", ")", 0, 0), *power)]
        opener = Token("(", word.text, word.offset, first.offset)
        tokens[index : last + 1] = [opener, *tokens[index + 1 : last + 1], *closing]
    return tokens
