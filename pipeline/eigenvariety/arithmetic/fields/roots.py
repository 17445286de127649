"""Certified enclosures of the roots of polynomials over Q."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from flint import acb, arb, ctx, fmpq_poly, fmpz, fmpz_poly

from eigenvariety.errors import LimitReached

MAX_PRECISION = 1 << 17


def precisions(start: int = 128) -> Iterator[int]:
    """Doubling numbers of bits, for a test that must succeed at some precision."""
    while start <= MAX_PRECISION:
        yield start
        start *= 2
    raise LimitReached(f"two numbers could not be told apart with {MAX_PRECISION:,} bits")


@lru_cache(maxsize=256)
def _isolated(coefficients: tuple[fmpz, ...], _bits: int) -> list[acb]:
    return [root for root, _ in fmpz_poly(list(coefficients)).complex_roots()]


def root_balls(poly: fmpq_poly) -> list[acb]:
    """Disjoint enclosures of the roots; the real ones are exactly real, first and ascending."""
    return _isolated(tuple(poly.numer().coeffs()), ctx.prec)


@dataclass(frozen=True)
class RealRoot:
    """A real root of an irreducible polynomial, counted from the least."""

    polynomial: fmpq_poly
    index: int

    def ball(self) -> arb:
        return root_balls(self.polynomial)[self.index].real


def real_roots(poly: fmpq_poly) -> list[tuple[RealRoot, int]]:
    """The real roots of a nonzero polynomial, with their multiplicities."""
    return [
        (RealRoot(factor, index), multiplicity)
        for factor, multiplicity in poly.factor()[1]
        for index, ball in enumerate(root_balls(factor))
        if ball.imag.is_zero()
    ]
