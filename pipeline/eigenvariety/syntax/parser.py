"""Reads users' polynomials. It never evaluates text; docs/formats.md gives the syntax."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from eigenvariety.polynomials import limits
from eigenvariety.polynomials.canonical import canonical_polynomial
from eigenvariety.polynomials.names import Vocabulary
from eigenvariety.polynomials.rings import Poly, ring
from eigenvariety.syntax.expression import Evaluator
from eigenvariety.syntax.lists import split_list
from eigenvariety.syntax.nets import flatten_net, unclear_wrap
from eigenvariety.syntax.pastes import Paste, strip_paste
from eigenvariety.syntax.source import ParseError, Source, UnknownVariable
from eigenvariety.syntax.tokens import Token, tokenize
from eigenvariety.syntax.words import (
    expand_short_notation,
    infer_variables,
    is_short_notation,
    refuse_functions,
    refuse_title,
    resolve_words,
)

_LONG_LIST = 50_000
_LABEL = re.compile(r"[fghpqFG]_?[0-9]*")


def _source(text: str, where: str, line: int, column: int) -> Source:
    # A lone CR ends a line; the CR of CRLF is only a space.
    source = Source(re.sub("\r(?!\n)", "\n", text) if "\r" in text else text, where, line, column)
    if len(text) > limits.MAX_CHARACTERS:
        raise source.error(0, f"the text is past the limit of {limits.MAX_CHARACTERS:,} characters")
    return source


def _read_expanded_list(
    text: str, variables: Sequence[str] | None, source: Source
) -> tuple[tuple[str, ...], list[Poly]] | None:
    """A long list in which all is expanded and every word is a variable, without tokenizing."""
    body = re.sub(r"(?s)\A(?:ideal *)?\((.*)\)\Z|\A\[(.*)\]\Z", r"\1\2", text.strip().rstrip(";"))
    items = [item.strip() for item in body.replace("**", "^").split("," if "," in body else "\n")]
    # An indented line may continue the one before.
    if "*" not in body or ("," not in body and re.search(r"\n  +-", body)):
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
    return tuple(variables), polys


def parse_polynomial(
    text: str, variables: Sequence[str], *, where: str = "", line: int = 1, column: int = 1
) -> Poly:
    """One polynomial in the given variables; ``p = q`` is read as p - q.

    If the text is part of a larger one, ``where``, ``line`` and ``column`` say where it starts.
    """
    context = ring(variables)
    source = _source(text, where, line, column)
    if (poly := canonical_polynomial(text, context)) is not None:
        return poly
    tokens = [token for token in tokenize(source.text, source) if token.kind != "newline"]
    refuse_functions(tokens, variables, source)
    return Evaluator(context, source).evaluate(resolve_words(tokens, variables, source))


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
    """A list of polynomials, typed or pasted from another system, and its variables.

    The variables are those given, else those that the text declares, else the ``likely`` ones if
    they account for every word, else those that it uses.
    """
    source = _source(text, where, 1, 1)
    if (wrap := unclear_wrap(source.text)) is not None:
        raise source.error(wrap, "an entry may be wrapped here: paste toString's output")
    flat, origins = flatten_net(source.text.replace("\r", " ").replace("\ufeff", " "))
    source = replace(source, origins=origins)
    paste = strip_paste(flat, source)
    if variables is None:
        variables = paste.variables
    is_long = len(text) > _LONG_LIST
    if is_long and (read := _read_expanded_list(paste.text, variables or likely, source)):
        return read
    items = split_list(tokenize(paste.text, source), source)
    if variables is None and likely:
        with suppress(UnknownVariable):
            return _evaluate_list(items, likely, paste, source)
    return _evaluate_list(items, variables, paste, source)


def _evaluate_list(
    items: list[list[Token]], variables: Sequence[str] | None, paste: Paste, source: Source
) -> tuple[tuple[str, ...], list[Poly]]:
    if variables is None and paste.from_matrix:
        reason = "a matrix leaves out * and ^: declare the variables, or paste toString's output"
        raise source.error(paste.text.index(";"), reason)
    items = _drop_labels(items, variables, source)
    tokens = [token for item in items for token in item]
    if variables is None and len(items) > 1:
        refuse_title(items[0], tokens, source)
    refuse_functions(tokens, variables or (), source)
    if is_short_notation(tokens, variables, paste.from_singular, source):
        tokens = expand_short_notation(tokens)
    if variables is None:
        variables = infer_variables(tokens, source)
    evaluator = Evaluator(ring(variables), source)
    polys, item = [], []
    for token in resolve_words(tokens, variables, source):
        item.append(token)
        if token.kind == "end":
            polys.append(evaluator.evaluate(item))
            item = []
    return tuple(variables), polys
