"""Blanks what other systems print around a list: prompts, labels, comments and rings.

Blanking keeps every character in its place, so that errors point into the text as it was pasted.
"""

import re
from dataclasses import dataclass
from enum import Enum, auto

from eigenvariety.syntax.declarations import MSOLVE_HEAD, find_declarations
from eigenvariety.syntax.source import Source

_COMMENTS = (
    r"(?m)#.*|^[ \t]*+(?:--|//|%).*|(?<=[,;])[ \t]*+(?:--|//|%).*|^```.*"
    r"|(?s:\(\*.*?(?:\*\)|(?P<open>\Z))|/\*.*?(?:\*/|(?P<also_open>\Z)))"
)
_PROMPTS = r"(?m)^[ \t]*+(?:i+[0-9]+ :|In ?\[[0-9]+\]:=?|sage:|>>>|>(?= ))"
_OUTPUTS = r"(?m)^[ \t]*+(?:o+[0-9]+ =|Out\[[0-9]+\](?://\w+)?[=:])"
_SINGULAR_LABELS = r"(?m)^[ \t]*+(\w+)\[[0-9]+(?:,[0-9]+)?\]=(?!=)"
_SINGULAR_RING = r"(?m)^[ \t]*+// +number of vars"
_LATEX = (
    r"\\(?:begin|end|label|tag)\{[^{}]*\}(?:\{[lcr|]+\})?|\\no(?:number|tag)|\$"
    r"|\\(?:displaystyle|small|normalsize|footnotesize|allowbreak)(?![A-Za-z])"
    r"|\\(?:begingroup|endgroup|allowdisplaybreaks)(?![A-Za-z])"
    r"|\\[\]()]|\\\[(?![A-Z][a-z]+\])|\\texttt\{ideal\}(?:\{\})?"
)
_MATRIX_ROW = r"(?m)^([ \t]*+(?:\{[-0-9, ]+\})?[ \t]*+\|)( [^|]*)\|[ \t]*+$"
# toExternalString writes a row of generators as map(R^1,R^{2:{-2}, {-3}},{{f, g, h}}).
_MAP_HEAD = r"\bmap\([\w ]+\^1,[\w ]+\^(?:[0-9]+|\{[-0-9{}:, ]+?\}), ?(?=\{\{[^{]*+\Z|0\))"
_REFUSALS = (
    (
        r"(?m)^[ \t]*+(?:\[2\]:|# component 2: dimension)",
        "a second ideal starts here: give one ideal, with its generators in full",
    ),
    (
        r"(?m)^o+[0-9]+ : Ideal of (?:\S*--|GF|RR|CC)",
        "coefficients must be rational, and the ring must not be a quotient",
    ),
)
_DECORATIONS = (
    r"(?m)^(?: +[0-9][0-9 ]*\n)?[ \t]*+o+[0-9]+ : .*",
    # Macaulay2's 1_R is the number 1 in the ring R.
    r"(?<=[0-9])_[A-Z][0-9]*\b(?<![A-Za-z_][0-9]_[A-Z])(?=\s*[,)/])",
    # msolve ends a basis with a colon.
    r"(?<=\]):\s*+\Z",
    # Singular's list of one ideal.
    r"(?m)^[ \t]*+\[1\]:",
    r"\bPrincipal(?= ideal)",
    r"(?m)^[ \t]*+(?:from \w+ )?import .*",
    r"(?im)^[ \t]*+(?:generators|polynomials|equations)[ \t]*+:(?!=)",
    # The name that a whole list is given.
    r"\A\s*(?:ideal +\w+ *=|[\w\\{}]+ *:?=(?=\s*(?:(?:\w+\.)?(?i:ideal|matrix)\b|[\[{<⟨]"
    r"|(?:\\left)?\\(?:langle|\{))))",
    r"\b\w+\.(?=ideal\b)",
    r"\"|“|”|(?<![\w)'])'(?=[^'\n]*')|(?<=[\w)])'(?=\s*[,\]])",
    # Sentences in LaTeX end with a full stop.
    r"(?<!\.)(?<!\\right)\.\s*+\Z",
)


class Dialect(Enum):
    """Where a text comes from, as far as that changes its meaning."""

    OTHER = auto()
    SINGULAR = auto()
    MACAULAY2 = auto()
    MATRIX = auto()
    MSOLVE = auto()


_MARKS = (
    (Dialect.MSOLVE, MSOLVE_HEAD),
    (Dialect.MACAULAY2, r"(?m)^[ \t]*+o+[0-9]+ ="),
    (Dialect.SINGULAR, r"(?m)^[ \t>]*+(?:ring|ideal) +\w+ *="),
)


@dataclass(frozen=True)
class Paste:
    text: str
    variables: tuple[str, ...] | None
    dialect: Dialect


def _spaces(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _blank(pattern: str, text: str) -> str:
    return re.sub(pattern, lambda match: _spaces(match[0]), text)


def _strip_transcript(text: str, source: Source) -> str:
    """Of a transcript, keep the output if there is one, and else the input."""
    text = _blank(r"(?m)^o+[0-9]+ = \w+\s+o+[0-9]+ : PolynomialRing", text)
    outputs = list(re.finditer(_OUTPUTS, text))
    if len(outputs) > 1:
        raise source.error(outputs[1].start(), "this is a second output: keep only one")
    if outputs:
        text = _spaces(text[: outputs[0].start()]) + text[outputs[0].start() :]
    without_input = _blank(_PROMPTS + ".*", text)
    return _blank(_OUTPUTS, without_input if without_input.strip() else _blank(_PROMPTS, text))


def _strip_sympy(text: str) -> str:
    """``Poly(p, x, domain='QQ')`` becomes ``(p)``, and ``Eq(p, q)`` becomes ``(p)-(q)``."""
    text = re.sub(
        r"\bPoly(\([^,]*+)(?:, \w+)+, domain='(?:ZZ|QQ|RR)'\)",
        lambda match: f"    {match[1]})".ljust(len(match[0])),
        text,
    )
    return re.sub(r"(?m)\bEq\(([^,\n]*+),([^,\n]*)\)(?=[,\]]| *$)", r"(\1)-(\2)", text)


def _strip_latex(text: str) -> str:
    text = re.sub(r"(\^(?:[0-9]|\{[0-9]+\}))(_(?:[0-9]|\{[0-9,]+\}))", r"\2\1", text)
    text = re.sub(r"\\text\{ *and *\}", lambda match: ";".ljust(len(match[0])), text)
    if "\\\\" in text:
        # Only \\ breaks a line in LaTeX, and an indented sign continues the line before.
        text = _blank(r"\\\\(?=[\s&]*+\\q?quad\s*+[-+])", text)
        rows = re.split(r"(\\\\(?:\[[0-9.]+[a-z]+\])?)", text.replace("\n", " "))
        text = "".join("\n".ljust(len(row)) if i % 2 else row for i, row in enumerate(rows))
        text = re.sub(r"\n\s+", lambda match: match[0][1:] + "\n", _blank(_LATEX, text))
    return _blank(_LATEX, text)


def strip_paste(text: str, source: Source) -> Paste:
    for pattern, reason in _REFUSALS:
        if found := re.search(pattern, text):
            raise source.error(found.end() - len(found[0].lstrip()), reason)
    for comment in re.finditer(_COMMENTS, text):
        if comment.lastgroup:
            raise source.error(comment.start(), "this comment is never closed")
    commented, text = text, _blank(_COMMENTS, text)
    dialect = next((name for name, mark in _MARKS if re.search(mark, text)), Dialect.OTHER)
    if re.search(_SINGULAR_RING, commented):
        dialect = Dialect.SINGULAR
    variables = None
    for declaration in find_declarations(text, commented, source):
        variables = variables or declaration.variables
        start, end = declaration.span
        text = text[:start] + _spaces(text[start:end]) + text[end:]
    text = _strip_latex(_strip_sympy(_strip_transcript(text, source)))
    # x[1]=x[2] is an equation, but I[1]=x2 is Singular's label.
    labels = set(re.findall(_SINGULAR_LABELS, text))
    unlabelled = re.sub(_SINGULAR_LABELS, lambda match: ";".ljust(len(match[0])), text)
    if len(labels) == 1 and not re.search(rf"\b{min(labels)}\[", unlabelled):
        text, dialect = unlabelled, Dialect.SINGULAR
    text = re.sub(_MAP_HEAD, lambda head: "(".rjust(len(head[0])), text)
    for pattern in _DECORATIONS:
        text = _blank(pattern, text)
    text, rows = re.subn(
        _MATRIX_ROW, lambda row: f"{_spaces(row[1])}{row[2].replace(' ', ';')};", text
    )
    return Paste(text, variables, Dialect.MATRIX if rows else dialect)
