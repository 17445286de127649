"""Rings with any variable names, on FLINT's contexts, which take ASCII names only."""

import copyreg
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import flint

from eigenvariety.errors import InputError

Poly: TypeAlias = flint.fmpq_mpoly
Ring: TypeAlias = flint.fmpq_mpoly_ctx

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_ENCODED = re.compile(r"\b_([0-9a-f]*)_")


def encode_name(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else f"_{name.encode().hex()}_"


def decode_names(text: str) -> str:
    """Put the real names back into text that FLINT printed."""
    if "_" not in text:
        return text
    return _ENCODED.sub(lambda match: bytes.fromhex(match[1]).decode(), text)


@lru_cache(maxsize=1024)
def _ring(names: tuple[str, ...]) -> Ring:
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise InputError(f"the variable {repeated} is listed twice")
    return Ring.get(tuple(map(encode_name, names)), "degrevlex")


def ring(names: Sequence[str]) -> Ring:
    """The polynomials over Q in these variables, in graded reverse lexicographic order."""
    return _ring(tuple(names))


@lru_cache(maxsize=1024)
def variable_names(context: Ring) -> tuple[str, ...]:
    return tuple(map(decode_names, context.names()))


@lru_cache(maxsize=1024)
def generators_of(context: Ring) -> tuple[Poly, ...]:
    return tuple(context.gens())


@lru_cache(maxsize=1024)
def _moves(source: Ring, target: Ring) -> dict[int, int]:
    """For each variable that two rings share, its place in the second by that in the first."""
    places = {name: place for place, name in enumerate(variable_names(target))}
    return {k: places[name] for k, name in enumerate(variable_names(source)) if name in places}


def is_constant(poly: Poly) -> bool:
    """For the innermost loops: FLINT's own test finds the total degree, and takes far longer."""
    return not poly or (len(poly) == 1 and poly == poly.coefficient(0))


def convert(poly: Poly, target: Ring) -> Poly:
    """The same polynomial in another ring, matching variables by name."""
    source = poly.context()
    if source is target:
        return poly
    if is_constant(poly):
        return target.constant(poly.leading_coefficient())
    # FLINT would silently set a variable that the target lacks to zero.
    if len(moves := _moves(source, target)) < source.nvars():
        for place, degree in enumerate(poly.degrees()):
            if place not in moves and degree > 0:
                name = variable_names(source)[place]
                known = ", ".join(variable_names(target)) or "none"
                raise InputError(f"{name} is not one of the variables ({known})")
    return poly.project_to_context(target, moves)


def renamed(poly: Poly, names: Sequence[str]) -> Poly:
    """The polynomial with its variables renamed by position."""
    if not names:
        return poly
    return poly.project_to_context(ring(names), mapping={i: i for i in range(len(names))})


def primitive(poly: Poly) -> Poly:
    """The multiple with coprime integer coefficients and a positive leading one."""
    if poly.is_zero():
        return poly
    monic = poly / poly.leading_coefficient()
    # Clearing the denominators of a monic polynomial leaves no common factor.
    return monic * flint.fmpq_poly(monic.coeffs()).denom()


def _unpickled(names: tuple[str, ...], ordering: str, terms: dict) -> Poly:
    return Ring.get(names, ordering).from_dict(terms)


def _pickled(poly: Poly) -> tuple:
    context = poly.context()
    return _unpickled, (context.names(), context.ordering().value, poly.to_dict())


# FLINT's polynomials cannot be pickled or copied by themselves, and a result holds some.
copyreg.pickle(Poly, _pickled)
