"""Formulas for a parameter, an initial value or a time, and equations in the parameters."""

import re
from collections.abc import Sequence

from eigenvariety.errors import InputError, shorten
from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials.names import Vocabulary
from eigenvariety.syntax.expression import QuotientEvaluator
from eigenvariety.syntax.functions import ELEMENTARY, refuse_elementary_functions
from eigenvariety.syntax.odes.parameters import infer_parameters
from eigenvariety.syntax.products import check_products
from eigenvariety.syntax.radicals import Roots, as_powers
from eigenvariety.syntax.source import ParseError, Source, UnknownVariable
from eigenvariety.syntax.statements import Names, Statement
from eigenvariety.syntax.tokens import Token, tokenize
from eigenvariety.syntax.words import resolve_words

MAX_CHARACTERS = 10_000
_NO_NUMBER = re.compile(r"(?i)nan|inf(?:inity)?|z?oo|none|true|false")


def read_formula(
    text: str,
    what: str,
    parameters: Sequence[str],
    roots: Roots,
    *,
    is_equation: bool = False,
    takes_symbols: bool = False,
) -> Formula:
    """A quotient in numbers, radicals, π and the parameters; of an equation p = q, p - q.

    With ``takes_symbols``, any other word is a new symbol.
    """
    lead = f"cannot read {what}, '{shorten(text.strip())}'"
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{what} is past the limit of {MAX_CHARACTERS:,} characters")
    if "=" in text and not is_equation:
        raise InputError(f"{lead}: unexpected '='")
    source = Source(text)
    try:
        tokens = as_powers(
            [t for t in tokenize(text, source) if t.kind != "newline"], source, parameters
        )
        statement = Statement(tokens, text, source, Names(parameters, [tokens]))
        refuse_elementary_functions(statement)
        check_products([statement])
        known = [*parameters, *_new_symbols(tokens, parameters, source, takes_symbols)]
        evaluator = QuotientEvaluator((), known, source, roots)
        return roots.formula(*evaluator.quotient(resolve_words(tokens, known, source)))
    except UnknownVariable as error:
        if ELEMENTARY.fullmatch(error.name):
            raise InputError(f"{lead}: of the functions, only sqrt can stand here") from None
        if is_equation:
            others = (
                f"the parameters are {', '.join(parameters)}" if parameters else "there is none"
            )
            raise InputError(f"{lead}: {shorten(error.name)} is no parameter; {others}") from None
        others = f" or a formula in {', '.join(parameters)}" * bool(parameters)
        raise InputError(
            f"{what} must be a number{others}, but holds {shorten(error.name)}"
        ) from None
    except ParseError as error:
        reason = error.reason.replace("a polynomial", "a coefficient")
        raise InputError(f"{lead}: {reason}") from None


def _new_symbols(
    tokens: Sequence[Token], parameters: Sequence[str], source: Source, takes_any: bool
) -> Sequence[str]:
    vocabulary = Vocabulary(parameters)
    words = [token for token in tokens if token.kind == "name"]
    if not takes_any:
        spellings = (token.text for token in words if token.text in ("pi", "π"))
        return [name for name in spellings if not vocabulary.find(name)][:1]
    for token in words:
        if token.text == "t" or _NO_NUMBER.fullmatch(token.text):
            raise source.error(token.offset, f"{token.text} is neither a number nor a free symbol")
    others = [t for t in tokens if not (t.kind == "name" and vocabulary.find(t.text))]
    return infer_parameters(others, (), source)
