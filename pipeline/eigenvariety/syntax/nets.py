"""Flattens Macaulay2's two-dimensional output, where exponents stand on the line above::

             2   1
o3 = ideal (x  + -y , x y )
             1   2 1   1 2
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_SCRIPT_ROW = re.compile(r" +[0-9][0-9 ,]*")
_WRAP_ROW = re.compile(r" *-{10,} *")
_BOX_RULE = re.compile(r"(?m)^ *+\+-++\+ *+$")
_OPEN_MATRIX = re.compile(r"(?m)^(?:o[0-9]+ =)? *+(?:\{[-0-9, ]+\} *+)?\|[^|\n]*+$")
_WRAPPED_ROW = re.compile(r"(?m)^(.*+)\n( *+-{10,}+)")
_SCRIPT = re.compile(r"[0-9]+(?:,[0-9]+)*")


@dataclass(frozen=True)
class _Row:
    text: str
    offset: int


def _scripts(row: _Row | None, main: _Row) -> dict[int, str] | None:
    """The numbers of the row by column, if each one hangs on a symbol or bar of the main row."""
    if row is None or not _SCRIPT_ROW.fullmatch(row.text):
        return None
    scripts = {match.start(): match[0] for match in _SCRIPT.finditer(row.text)}
    line = main.text.ljust(len(row.text))
    for column, digits in scripts.items():
        under = line[column : column + len(digits)]
        after_symbol = under.isspace() and (line[column - 1].isalnum() or line[column - 1] == ")")
        if not after_symbol and under.strip("-"):
            return None
    return scripts


def _pieces(main: _Row, above: dict[int, str], below: dict[int, str]) -> Iterator[tuple[str, int]]:
    line = main.text.ljust(max([*above, *below], default=0) + 1)
    for match in re.finditer(r"-+|.", line):
        columns = range(*match.span())
        top = "".join(above.get(column, "") for column in columns)
        bottom = "".join(below.get(column, "") for column in columns)
        piece = match[0]
        if piece[0] == "-" and top and bottom:
            piece = f"({top}/{bottom})"
        elif top or bottom:
            piece = (f"_({bottom})" if bottom else "") + (f"^{top}" if top else "") + piece
        yield piece, main.offset + min(match.start(), len(main.text))


def _join_wrapped_string(text: str) -> tuple[str, list[int] | None]:
    """A string, as from toString, is broken anywhere, even inside a number."""
    output = re.search(r"(?m)^(o[0-9]+ = ).*(?:\n ++(?!(?:\{[-0-9, ]+\} *)?\|)\S.*)+$", text)
    if not output:
        return text, None
    breaks = re.compile(rf"\n {{{len(output[1])}}}(?! )").finditer(text, *output.span())
    dropped = {index for match in breaks for index in range(*match.span())}
    origins = [index for index in range(len(text)) if index not in dropped]
    return "".join(text[index] for index in origins), origins


def unclear_wrap(text: str) -> int | None:
    """Where a matrix is wrapped, perhaps inside an entry. Spaces alone separate its entries.

    Macaulay2 breaks at a space, else after an operator, else at the margin.
    """
    if matrix := _OPEN_MATRIX.search(text):
        for wrap in _WRAPPED_ROW.finditer(text, matrix.start()):
            row = wrap[1].rstrip()
            if len(row) >= len(wrap[2]) or not row[-1:].isalnum():
                return wrap.start() + len(row)
    return None


def _without_box(text: str) -> str:
    """The frame that netList draws, with a semicolon for each rule, and every place kept."""
    text, rules = _BOX_RULE.subn(lambda rule: ";".rjust(len(rule[0])), text)
    return text.replace("|", " ") if rules else text


def flatten_net(text: str) -> tuple[str, list[int] | None]:
    """The text on single lines with the origin of each character, or as it is with None."""
    text = _without_box(text)
    if not re.search(r"(?m)^ +[0-9][0-9 ,]*$|^ *-{10,} *$", text):
        return _join_wrapped_string(text)
    rows = [_Row(match[0], match.start()) for match in re.finditer(r"(?m)^.*$", text)]
    padded = [None, *rows, None]
    scripts: dict[int, tuple[dict[int, str], dict[int, str]]] = {}
    consumed: set[int] = set()
    for index, row in enumerate(rows):
        if _SCRIPT_ROW.fullmatch(row.text) or _WRAP_ROW.fullmatch(row.text):
            continue
        above, below = _scripts(padded[index], row), _scripts(padded[index + 2], row)
        scripts[index] = above or {}, below or {}
        consumed.update([index - 1] if above else [], [index + 1] if below else [])
    pieces: list[tuple[str, int]] = []
    for index, row in enumerate(rows):
        if _WRAP_ROW.fullmatch(row.text) and pieces:
            pieces[-1] = " ", pieces[-1][1]
        elif index not in consumed:
            pieces += _pieces(row, *scripts.get(index, ({}, {})))
            pieces.append(("\n", row.offset + len(row.text)))
    flat = "".join(piece for piece, _ in pieces)
    return flat, [origin for piece, origin in pieces for _ in piece]
