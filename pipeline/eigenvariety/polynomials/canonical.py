"""The strict reader: expanded text, as we and Macaulay2 write it. Nothing in it can grow."""

import re
from collections.abc import Sequence

from eigenvariety.errors import InputError, shorten
from eigenvariety.polynomials.limits import MAX_EXPONENT
from eigenvariety.polynomials.rings import Poly, Ring, encode_name, ring

_NAME = r"[^\W\d_]\w*+"
_NUMBER = r"[0-9]++(?:/[1-9][0-9]*+)?+"
_FACTOR = rf"(?:{_NAME}(?:\^[0-9]{{1,7}}+)?+|{_NUMBER}|\({_NUMBER}\))"
_TERM = rf"{_FACTOR}(?:\*{_FACTOR}){{0,1000}}+"
_CANONICAL = re.compile(rf"-?{_TERM}(?: ?[-+] ?{_TERM})*+")


def canonical_polynomial(text: str, context: Ring) -> Poly | None:
    """The polynomial, or None unless the text is a sum of terms in the ring's variables."""
    if not _CANONICAL.fullmatch(text):
        return None
    if not text.isascii():
        text = re.sub(_NAME, lambda name: encode_name(name[0]), text)
    try:
        poly = Poly(text, context)
    except ValueError:
        return None
    return poly if max(poly.degrees(), default=0) <= MAX_EXPONENT else None


def read_polynomial(text: str, variables: Sequence[str], *, where: str = "") -> Poly:
    """The inverse of ``format_polynomial``. For users' text there is ``syntax``."""
    if (poly := canonical_polynomial(text, ring(variables))) is None:
        known = shorten(", ".join(variables), 120) or "no variables"
        reason = f"'{shorten(text)}' is not an expanded polynomial in {known}"
        raise InputError(f"{where}: {reason}" if where else reason)
    return poly


def names_used(text: str) -> tuple[str, ...]:
    """The variables of a canonical text, in order of appearance."""
    return tuple(dict.fromkeys(re.findall(_NAME, text)))
