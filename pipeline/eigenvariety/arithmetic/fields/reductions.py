"""Reduction of a field modulo a prime, with residues for its parameters and its generators."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from random import Random

from flint import fmpq, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from eigenvariety.arithmetic.fields.field import Field
from eigenvariety.arithmetic.modular import primes
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational
from eigenvariety.polynomials.rings import is_constant
from eigenvariety.polynomials.terms import Exponents

MAX_TRIES = 30_000  # in the search for one reduction with the roots that are needed


class Unlucky(Exception):
    """The prime or the residues were special. Another reduction will do."""


@dataclass(frozen=True)
class Reduction:
    """A prime below 2³¹, and residues for some variables of a ring, by their places."""

    prime: int
    values: Mapping[int, int]

    def with_value(self, variable: int, value: int) -> "Reduction":
        return Reduction(self.prime, {**self.values, variable: value})

    def inverse(self, residue: int) -> int:
        if not residue % self.prime:
            raise Unlucky
        return pow(residue, -1, self.prime)

    def _residue(self, number: fmpq) -> int:
        top, bottom = int(number.p), int(number.q)
        return (top if bottom == 1 else top * self.inverse(bottom)) % self.prime

    def number(self, poly: Poly) -> int:
        """The residue of a polynomial whose variables all have one."""
        return self._residue(as_rational(poly if is_constant(poly) else poly.subs(self.values)))

    def terms(self, poly: Poly, variables: Sequence[int]) -> dict[Exponents, int]:
        """The residues of the coefficients in the variables that have none."""
        return {
            tuple([int(monomial[k]) for k in variables]): self._residue(coefficient)
            for monomial, coefficient in (poly.subs(self.values) if self.values else poly).terms()
        }

    def image(self, poly: Poly, variables: Sequence[int]) -> nmod_mpoly:
        """A polynomial in the variables that have no residue, in the order of degrees."""
        context = nmod_mpoly_ctx.get(("x", len(variables)), self.prime, "deglex")
        return context.from_dict(self.terms(poly, variables))

    def univariate(self, poly: Poly, variable: int) -> nmod_poly:
        terms = self.terms(poly, [variable])
        return nmod_poly([terms.get((k,), 0) for k in range(max(terms)[0] + 1)], self.prime)

    def roots(self, poly: Poly, variable: int) -> list[int]:
        """The simple roots of a polynomial in one variable."""
        return [int(root) for root, times in self.univariate(poly, variable).roots() if times == 1]


@lru_cache(maxsize=256)
def _prime_below(start: int) -> int:
    return next(primes(start, -4))


def random_reductions(
    field: Field, steps: Sequence[tuple[int, Poly]] | None = None
) -> Iterator[Reduction]:
    """With residues for the parameters and for some steps, by default those of the base.

    They are the same in every run. Each has a random prime, 1 modulo 4.
    """
    random, steps = Random(0), field.base_steps() if steps is None else steps

    def attempts() -> Iterator[Reduction | None]:
        while True:
            prime = _prime_below(4 * random.randrange(2**28, 2**29) + 1)
            values = {place: random.randrange(1, prime) for place in field.parameter_places}
            yield _with_roots(Reduction(prime, values), steps)

    while found := next(filter(None, islice(attempts(), MAX_TRIES)), None):
        yield found
    raise LimitReached("the algebraic numbers are too many to compute with modulo a prime")


def _with_roots(reduction: Reduction, steps: Sequence[tuple[int, Poly]]) -> Reduction | None:
    with suppress(Unlucky, IndexError):
        for generator, relation in steps:
            reduction = reduction.with_value(generator, reduction.roots(relation, generator)[0])
        return reduction
    return None


class ResidueSpan:
    """A space of polynomials modulo a prime, with one basis member for each leading monomial."""

    def __init__(self, polys: Iterable[nmod_mpoly] = ()) -> None:
        self._basis: dict[Exponents, nmod_mpoly] = {}
        for poly in polys:
            self.add(poly)

    def __len__(self) -> int:
        return len(self._basis)

    def add(self, poly: nmod_mpoly) -> nmod_mpoly:
        """Take in a polynomial. What is left of it is nonzero if the space grew."""
        while poly and (leading := poly.monomial(0)) in self._basis:
            poly -= poly.leading_coefficient() * self._basis[leading]
        if poly:
            self._basis[leading] = poly * poly.leading_coefficient() ** -1
        return poly
