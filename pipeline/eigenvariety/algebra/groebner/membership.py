"""Which polynomials lie in an ideal, by division by its grevlex basis."""

from collections.abc import Iterator
from functools import cached_property

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.buchberger import is_small
from eigenvariety.algebra.groebner.normal_form import normal_forms
from eigenvariety.algebra.monomial import orders


class Membership:
    """Divides one by one in FLINT if all is small, and else all at once in a matrix."""

    def __init__(self, basis: Batch) -> None:
        self._basis = basis
        self._is_small = is_small(basis)
        self._ring = fmpz_mpoly_ctx.get(("x", basis.variable_count), "degrevlex")

    @cached_property
    def _divisors(self) -> fmpz_mpoly_vec:
        return fmpz_mpoly_vec(self._basis.to_polys(self._ring), self._ring)

    def outside(self, polynomials: Batch) -> Iterator[int]:
        """The numbers of the polynomials that are not in the ideal, perhaps found on demand."""
        if not (self._is_small and is_small(polynomials)):
            order = orders.grevlex(polynomials.variable_count)
            return iter(normal_forms(polynomials, self._basis, order).inputs.tolist())
        return (
            number
            for number, poly in enumerate(polynomials.to_polys(self._ring))
            if poly.reduction_primitive_part(self._divisors)
        )
