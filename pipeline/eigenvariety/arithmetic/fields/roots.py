"""Certified enclosures of the roots of polynomials."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly

from eigenvariety.errors import LimitReached

MAX_PRECISION = 1 << 17
Item = TypeVar("Item")


def precisions(start: int = 128) -> Iterator[int]:
    """Doubling numbers of bits, for a test that must succeed at some precision."""
    while start <= MAX_PRECISION:
        yield start
        start *= 2
    raise LimitReached(f"two numbers could not be told apart with {MAX_PRECISION:,} bits")


def single(items: Sequence[Item], holds: Callable[..., bool]) -> Item:
    """The one item that an interval test keeps at every precision."""
    for bits in precisions():
        with ctx.workprec(bits):
            items = [item for item in items if holds(item)] if items[1:] else items
        if len(items) == 1:
            break
    return items[0]


def enclosed_roots(coefficients: Sequence[acb], bits: int) -> list[acb] | None:
    """Disjoint balls of radius 2^-bits about the simple roots, if the coefficients allow that."""
    try:
        return list(acb_poly(list(coefficients)).roots(tol=arb(2) ** -bits, maxprec=4 * ctx.prec))
    except ValueError:
        return None


@lru_cache(maxsize=256)
def _isolated(coefficients: tuple[fmpz, ...], _bits: int) -> list[acb]:
    return [root for root, _ in fmpz_poly(list(coefficients)).complex_roots()]


def root_balls(poly: fmpq_poly) -> list[acb]:
    """Disjoint enclosures of the roots; the real ones are exactly real, first and ascending."""
    if poly.degree() == 1:
        return [acb(-poly[0] / poly[1])]
    return _isolated(tuple(poly.numer().coeffs()), ctx.prec)


@dataclass(frozen=True, eq=False)
class RealRoot:
    """A real root of an irreducible polynomial, counted from the least."""

    polynomial: fmpq_poly
    index: int

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RealRoot) and self._identity() == other._identity()

    def _identity(self) -> tuple[fmpq_poly, int]:
        return self.polynomial / self.polynomial.leading_coefficient(), self.index

    def __reduce__(self) -> tuple[Callable[..., "RealRoot"], tuple[list[fmpq], int]]:
        return _real_root, (self.polynomial.coeffs(), self.index)

    def ball(self) -> arb:
        return root_balls(self.polynomial)[self.index].real


def _real_root(coefficients: list[fmpq], index: int) -> RealRoot:
    return RealRoot(fmpq_poly(coefficients), index)


def real_roots(poly: fmpq_poly) -> list[tuple[RealRoot, int]]:
    """The real roots of a nonzero polynomial, with their multiplicities."""
    return [
        (RealRoot(factor, index), multiplicity)
        for factor, multiplicity in poly.factor()[1]
        for index, ball in enumerate(root_balls(factor))
        if ball.imag.is_zero()
    ]
