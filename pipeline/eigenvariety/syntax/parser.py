"""Reads users' polynomials. It never evaluates text; docs/formats.md gives the syntax."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from eigenvariety.polynomials import limits
from eigenvariety.polynomials.canonical import canonical_polynomial
from eigenvariety.polynomials.names import Vocabulary
from eigenvariety.polynomials.rings import Poly, convert, renamed, ring
from eigenvariety.syntax.declarations import MSOLVE_HEAD
from eigenvariety.syntax.expression import Evaluator
from eigenvariety.syntax.functions import refuse_elementary_functions
from eigenvariety.syntax.lists import split_list
from eigenvariety.syntax.nets import flatten_net, unclear_wrap
from eigenvariety.syntax.pastes import Dialect, Paste, strip_paste
from eigenvariety.syntax.products import check_products, has_unwritten_product
from eigenvariety.syntax.short import in_long_notation, refuse_powers_of_monomials
from eigenvariety.syntax.source import ParseError, Source, UnknownVariable
from eigenvariety.syntax.statements import Names, Statement
from eigenvariety.syntax.tokens import Token, tokenize
from eigenvariety.syntax.words import (
    infer_variables,
    refuse_commands,
    refuse_line_of_variables,
    refuse_title,
    resolve_words,
)

_LONG_LIST = 50_000
_WRAPPED = r"(?s)\Aideal\(\[(.*)\]\)\Z|\A(?:ideal *)?\((.*)\)\Z|\A\[(.*)\]\Z"
_LABEL = re.compile(r"[fghpqFG]_?[0-9]*")


class Reading(NamedTuple):
    """What a text was read as. ``inferred`` has the places of the polynomials that left out a *."""

    variables: tuple[str, ...]
    polynomials: list[Poly]
    inferred: tuple[int, ...] = ()


def _source(text: str, where: str, line: int, column: int) -> Source:
    # A lone CR ends a line; the CR of CRLF is only a space.
    source = Source(re.sub("\r(?!\n)", "\n", text) if "\r" in text else text, where, line, column)
    if len(text) > limits.MAX_CHARACTERS:
        raise source.error(0, f"the text is past the limit of {limits.MAX_CHARACTERS:,} characters")
    return source


def _read_expanded_list(
    text: str, variables: Sequence[str] | None, source: Source
) -> Reading | None:
    """A long list in which all is expanded and every word is a variable, without tokenizing."""
    body = re.sub(_WRAPPED, r"\1\2\3", text.strip().rstrip(";"))
    items = [item.strip() for item in body.replace("**", "^").split("," if "," in body else "\n")]
    # An indented line may continue the one before.
    if "*" not in body or ("," not in body and re.search(r"\n  +-", body)):
        return None
    if " " in body and re.search("[0-9],[0-9]", body):  # perhaps a decimal comma
        return None
    if variables is None:
        distinct = "*".join(set(re.findall(r"[A-Za-z]\w*", body)))
        try:
            variables = infer_variables(tokenize(f"1*{distinct}", source), source)
        except ParseError:
            return None
    polys = []
    for item in filter(None, items):
        if (poly := canonical_polynomial(item, ring(variables))) is None:
            return None
        polys.append(poly)
    return Reading(tuple(variables), polys)


def _evaluated(tokens: list[Token], variables: Sequence[str], source: Source) -> Reading:
    """From the resolved tokens of polynomials, each closed by one of kind ``end``."""
    evaluator = Evaluator(ring(variables), source)
    ends = [index + 1 for index, token in enumerate(tokens) if token.kind == "end"]
    items = [tokens[start:end] for start, end in pairwise([0, *ends])]
    inferred = tuple(place for place, item in enumerate(items) if has_unwritten_product(item))
    return Reading(tuple(variables), list(map(evaluator.evaluate, items)), inferred)


def read_polynomial(
    text: str, variables: Sequence[str], *, where: str = "", line: int = 1, column: int = 1
) -> Reading:
    """One polynomial in the given variables; ``p = q`` is read as p - q.

    If the text is part of a larger one, ``where``, ``line`` and ``column`` say where it starts.
    """
    context = ring(variables)
    source = _source(text, where, line, column)
    if (poly := canonical_polynomial(text, context)) is not None:
        return Reading(tuple(variables), [poly])
    tokens = [token for token in tokenize(source.text, source) if token.kind != "newline"]
    statement = Statement(tokens, source.text, source, Names(variables, [tokens]))
    refuse_commands(tokens, variables, source)
    refuse_elementary_functions(statement)
    resolved = resolve_words(tokens, variables, source)
    check_products([statement])
    return _evaluated(resolved, variables, source)


def parse_polynomial(
    text: str, variables: Sequence[str], *, where: str = "", line: int = 1, column: int = 1
) -> Poly:
    return read_polynomial(text, variables, where=where, line=line, column=column).polynomials[0]


def _drop_labels(
    items: list[list[Token]], variables: Sequence[str] | None, source: Source
) -> list[list[Token]]:
    """Take ``f1 =`` off the front of a polynomial where f1 cannot be a variable."""
    uses = Counter(token.text for item in items for token in item)
    vocabulary = Vocabulary(variables or ())
    unlabelled = []
    for item in items:
        name = item[0].text
        is_label = item[1].text == "=" and _LABEL.fullmatch(name) and uses[name] == 1
        if is_label and variables is None:
            reason = f"is {name} a label or a variable? Remove '{name} =', or declare the variables"
            raise source.error(item[0].offset, reason)
        unlabelled.append(item[2:] if is_label and not vocabulary.find(name) else item)
    return unlabelled


def parse_polynomials(
    text: str,
    variables: Sequence[str] | None = None,
    *,
    where: str = "",
    likely: Sequence[str] | None = None,
) -> tuple[tuple[str, ...], list[Poly]]:
    return read_list(text, variables, where=where, likely=likely)[:2]


def read_list(
    text: str,
    variables: Sequence[str] | None = None,
    *,
    where: str = "",
    likely: Sequence[str] | None = None,
) -> Reading:
    """A list of polynomials, typed or pasted from another system, and its variables.

    The variables are those given, else those that the text declares, else those that it uses.
    The ``likely`` ones never change a reading: they settle a text that has none without them, and
    they replace the variables used if they include them all.
    """
    source = _source(text, where, 1, 1)
    if (wrap := unclear_wrap(source.text)) is not None:
        raise source.error(wrap, "an entry may be wrapped here: paste toString's output")
    plain = source.text.replace("\r", " ").replace("\ufeff", " ")
    # An indented characteristic is no subscript.
    flat, origins = (plain, None) if re.match(MSOLVE_HEAD, plain) else flatten_net(plain)
    source = replace(source, origins=origins)
    paste = strip_paste(flat, source)
    if variables is None:
        variables = paste.variables
    if variables is not None or not likely:
        return _read_paste(paste, variables, source)
    try:
        reading = _read_paste(paste, None, source)
    except ParseError:
        with suppress(UnknownVariable):
            return _read_paste(paste, likely, source)
        raise
    vocabulary, target = Vocabulary(likely), ring(likely)
    names = [name for name in map(vocabulary.find, reading.variables) if name]
    if len(set(names)) < len(reading.variables):
        return reading
    polys = [convert(renamed(poly, names), target) for poly in reading.polynomials]
    return Reading(tuple(likely), polys, reading.inferred)


def _read_paste(paste: Paste, variables: Sequence[str] | None, source: Source) -> Reading:
    # The quick reader would take each line of msolve's only polynomial for one of its own.
    wrapped = paste.dialect is Dialect.MSOLVE and re.fullmatch(
        r"[^,\n]*+\n[^,]*+", paste.text.strip()
    )
    is_long = len(paste.text) > _LONG_LIST and not wrapped
    if is_long and (read := _read_expanded_list(paste.text, variables, source)):
        return read
    if variables is None and paste.dialect is Dialect.MATRIX:
        reason = "a matrix leaves out * and ^: declare the variables, or paste toString's output"
        raise source.error(paste.text.index(";"), reason)
    tokens = tokenize(paste.text, source)
    if paste.variables is None:
        refuse_line_of_variables(tokens, source)
    items, parting = split_list(tokens, paste.dialect, source)
    items = _drop_labels(items, variables, source)
    tokens = [token for item in items for token in item]
    if variables is None and len(items) > 1:
        refuse_title(items[0], tokens, source)
    refuse_commands(tokens, variables or (), source)
    names = Names(variables or (), items)
    statements = [Statement(item, paste.text, source, names, parting) for item in items]
    # To Singular, ln is a product of its variables.
    if variables is None or paste.dialect is not Dialect.SINGULAR:
        for statement in statements:
            refuse_elementary_functions(statement)
    check_products(statements)
    long_tokens = in_long_notation(tokens, variables, paste.dialect, source)
    if variables is None:
        variables = infer_variables(long_tokens, source)
    resolved = resolve_words(long_tokens, variables, source)
    if paste.dialect is Dialect.SINGULAR and long_tokens is tokens:
        refuse_powers_of_monomials(resolved, source)
    return _evaluated(resolved, variables, source)
