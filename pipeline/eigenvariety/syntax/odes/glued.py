"""Whether ``mx'`` is the derivative of a variable mx, or m times that of x."""

import re
from collections.abc import Collection, Iterator, Sequence

from eigenvariety.polynomials.names import GREEK, LETTER, NAME, Vocabulary, plain_name
from eigenvariety.syntax.odes.derivatives import Derivative
from eigenvariety.syntax.odes.equations import Equation
from eigenvariety.syntax.odes.layout import blank
from eigenvariety.syntax.source import Source
from eigenvariety.syntax.words import COORDINATES, PIECE, is_greek

_SYMBOL = re.compile(rf"{PIECE.pattern}|{LETTER}_{LETTER}")
_WORD = re.compile("[A-Za-z][a-z]+")


def _plain_words(equations: Sequence[Equation]) -> set[str]:
    """The names that occur outside derivatives."""
    words = set()
    for (_, text), derivatives in equations:
        for found in derivatives:
            text = blank(text, found.start, found.end)
        words |= {plain_name(word[0]) for word in re.finditer(NAME, text)}
    return words


def _is_symbol(word: str) -> bool:
    return bool(_SYMBOL.fullmatch(word)) or is_greek(word)


def _cuts(name: str) -> Iterator[tuple[str, str]]:
    """Each way to part a name into a coefficient of one or two symbols, and a variable."""
    for cut in () if is_greek(name) else range(1, len(name)):
        factor, ending = name[:cut], name[cut:]
        # RCv may be a product, which a word such as out hardly is.
        is_pair = re.fullmatch(f"(?:{PIECE.pattern}){{2}}", factor) and not _WORD.fullmatch(name)
        if _is_symbol(ending) and (is_pair or _is_symbol(factor)):
            yield factor, ending


def _may_be_product(
    factor: str, ending: str, order: int, words: Collection[str], starred: bool
) -> bool:
    """Whether the text gives the parts of a name a life of their own."""
    if ending in words or (factor[0] in GREEK.values() and factor not in "δΔ"):
        return True
    others = [cut for word in words for cut in _cuts(word) if len(cut[0]) == 1 and not starred]
    shares_a_part = any(factor == first or ending == last for first, last in others)
    is_newtons_law = order > 1 and ending[0] in COORDINATES
    return _is_symbol(factor) and (shares_a_part or is_newtons_law)


def with_factors_split(
    equations: Sequence[Equation], parameters: Sequence[str] | None, source: Source
) -> list[Equation]:
    """The equations, with each derivative cut down to its variable. A doubt gets a message."""
    names = {found.variable for equation in equations for found in equation.derivatives}
    words, listed = _plain_words(equations), Vocabulary(parameters or ())
    starred = any("*" in part.text.replace("**", "") for part, _ in equations)

    def variable(found: Derivative, offset: int) -> str:
        name = found.variable
        # xx' is x times x', if otherwise there would be more variables than equations.
        shortest = min((other for other in names if name.endswith(other)), key=len)
        if shortest != name:
            return shortest if len(names) > len(equations) else name
        recurs = any(name in word for word in words)
        for factor, ending in _cuts(name):
            # Without *, a name that recurs may still be a product each time.
            if recurs and (starred or ending not in words):
                continue
            if (listed.find(factor) or listed.splits(factor)) and not listed.find(ending):
                return ending
            if parameters is None and _may_be_product(factor, ending, found.order, words, starred):
                primes = "'" * found.order
                reason = (
                    f"{name} may be one variable, or {factor} times {ending}: "
                    f"write {factor}*{ending}{primes}, or list the parameters"
                )
                raise source.error(offset + found.start, reason)
        return name

    def split(found: Derivative, offset: int, text: str) -> Derivative:
        # In d(mx)/dt and \dot{mx}, the spelling itself encloses the name.
        if not text.startswith(found.variable, found.start):
            return found
        name = variable(found, offset)
        return found._replace(variable=name, start=found.start + len(found.variable) - len(name))

    return [Equation(part, [split(d, *part) for d in found]) for part, found in equations]
