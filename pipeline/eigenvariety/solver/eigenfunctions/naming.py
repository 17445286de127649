"""Names for the roots that are too costly to adjoin.

Over Q each root has a number, and enclosures tell which relations hold among them. With
parameters the names stand for the roots in any order, so a relation must show in the names
themselves. Roots that mirror each other in their mean share a name, and so do those of two
polynomials that differ by z -> kz + c. That is how symmetries and repeated parameters show.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from flint import fmpq

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.polynomials import Poly, convert, name_key
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.solver.eigenfunctions.results import NamedRoot


class _Image(NamedTuple):
    """The roots scale·r + shift, for the roots r of a polynomial that have these names."""

    roots: list[NamedRoot]
    scale: fmpq
    shift: Poly


class Naming:
    """Those of some monic irreducible polynomials in z over the base of a field."""

    def __init__(self, field: Field, minimals: Sequence[Poly]) -> None:
        self._field = field
        taken = set(map(name_key, (*field.unknowns, *field.parameters)))
        self._fresh = (f"r{k}" for k in count(1) if name_key(f"r{k}") not in taken)
        self._groups: list[list[NamedRoot]] = []
        self._images = {str(m): self._image(convert(m, field.ring)) for m in minimals}
        self.names = [root.name for group in self._groups for root in group]

    def _image(self, minimal: Poly) -> _Image:
        field, size = self._field, degree(minimal)
        shift, is_paired = field.zero, False
        if not (field.is_number_field and field.is_rational(minimal)):
            mean, centred = self._centred(minimal)
            for group in self._groups:
                other_mean, other = self._centred(group[0].minimal)
                if scale := _ratio_of_roots(centred, other):
                    return _Image(group, scale, mean - scale * other_mean)
            if is_paired := not any(coefficients_in(centred, SCRATCH)[1::2]):
                shift, minimal, size = mean, centred, size // 2
        names = enumerate(islice(self._fresh, size))
        self._groups.append([NamedRoot(name, minimal, k, is_paired) for k, name in names])
        return _Image(self._groups[-1], fmpq(1), shift)

    def _centred(self, minimal: Poly) -> tuple[Poly, Poly]:
        """The mean of the roots, and the polynomial of their differences from it."""
        mean = -coefficients_in(minimal, SCRATCH)[-2] / degree(minimal)
        return mean, self._field.evaluate(minimal, SCRATCH, self._field.scratch + mean)

    def roots(self, field: Field) -> list[NamedRoot]:
        """In a field that has the ``names`` among its unknowns."""
        named = (root for group in self._groups for root in group)
        return [replace(root, minimal=convert(root.minimal, field.ring)) for root in named]

    def values(self, minimal: Poly, field: Field) -> list[Fraction]:
        """All roots of one of the polynomials, in such a field."""
        roots, scale, shift = self._images[str(minimal)]
        sides = (scale, -scale) if roots[0].is_paired else (scale,)
        moved = (side * field.variable(root.name) for root in roots for side in sides)
        return [Fraction(field, value + convert(shift, field.ring)) for value in moved]


def _ratio_of_roots(first: Poly, second: Poly) -> fmpq | None:
    """The rational k for which the roots of one monic polynomial are k times the other's."""
    own, other = coefficients_in(first, SCRATCH), coefficients_in(second, SCRATCH)
    if len(own) != len(other) or not own[0]:
        return None
    size, power = degree(first), own[0].leading_coefficient() / other[0].leading_coefficient()
    length = fmpq(abs(power.p).root(size), power.q.root(size))
    for scale in (length, -length):
        if all(
            a == b * scale ** (size - j) for j, (a, b) in enumerate(zip(own, other, strict=True))
        ):
            return scale
    return None
