"""Linear sections of a homogeneous ideal, modulo a prime."""

import random
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from math import comb

import numpy as np
from flint import fmpz_poly, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from eigenvariety.algebra.arrays import Array, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner import groebner_basis
from eigenvariety.algebra.monomial import hilbert, orders
from eigenvariety.algebra.submodule import Submodule
from eigenvariety.polynomials import Poly, primitive


def modulo(forms: Sequence[Poly], prime: int) -> list[nmod_mpoly]:
    """The residues of the forms, each scaled to coprime integer coefficients."""
    context = nmod_mpoly_ctx.get(("x", forms[0].context().nvars()), prime, "degrevlex")
    return [context.from_dict({e: int(c) % prime for e, c in primitive(f).terms()}) for f in forms]


class Section:
    """The ideal of some forms in mixed coordinates, of which all but the first few are set to 0.

    The coordinates are the same in every section, and on every run. Their matrix is triangular
    with 1 on the diagonal, so they are coordinates over the integers too.
    """

    def __init__(self, forms: Sequence[nmod_mpoly], size: int) -> None:
        whole = forms[0].context()
        self._prime = prime = int(whole.modulus())
        self._ring = nmod_mpoly_ctx.get(("y", size), prime, "degrevlex")
        source, images = random.Random(0), []
        for place in range(whole.nvars()):
            row = [*(source.randrange(prime) for _ in range(place)), 1]
            images.append(sum(c * y for c, y in zip(row, self._ring.gens(), strict=False)))
        self._forms = [form.compose(*images, ctx=self._ring) for form in forms]
        self._size = size

    @cached_property
    def _batch(self) -> Batch:
        forms = [form for form in self._forms if form]
        # In mixed coordinates most forms have every monomial of their degree, and share the list.
        dense: dict[int, Array] = {}

        def exponents(form: nmod_mpoly) -> Array:
            degree = int(form.total_degree())
            is_dense = len(form) == comb(self._size + degree - 1, degree)
            if is_dense and degree in dense:
                return dense[degree]
            entries = map(int, chain.from_iterable(form.monoms()))
            table = np.fromiter(entries, np.int32).reshape(-1, self._size)
            return dense.setdefault(degree, table) if is_dense else table

        return Batch(
            np.vstack([np.zeros((0, self._size), np.int32), *map(exponents, forms)]),
            np.fromiter(chain.from_iterable(form.coeffs() for form in forms), np.int64),
            offsets(np.array(list(map(len, forms)), np.int64)),
        )

    def _leads(self, batch: Batch, last: int) -> Array:
        """The leads of the basis under grevlex, with this coordinate as the smallest."""
        return groebner_basis(batch, orders.grevlex(self._size, last), prime=self._prime).leads

    @cached_property
    def leads(self) -> Array:
        """The leading monomials of the grevlex basis."""
        return self._leads(self._batch, self._size - 1)

    def is_finite_over_last(self) -> bool:
        """Whether the origin is the only zero at which the last coordinate is 0."""
        pure_powers = self.leads[(self.leads > 0).sum(axis=1) == 1]
        return bool(pure_powers[:, :-1].any(axis=0).all())

    def torsion(self) -> int:
        """The length of what the powers of the last coordinate kill. It must be finite."""
        return _torsion(self.leads, self._size - 1)

    def torsion_modulo(self, power: int) -> int:
        """The same for the last coordinate but one, modulo this power of the last."""
        modulus = np.zeros((1, self._size), np.int32)
        modulus[0, -1] = power
        forms = Batch.join([Batch.from_monomials(modulus), self._batch])
        return _torsion(self._leads(forms, self._size - 2), self._size - 2)

    def eliminant(self, point: Sequence[int]) -> nmod_poly:
        """A linear form's characteristic polynomial on the finite fibre where the last
        coordinates have these values."""
        count = self._size - len(point)
        fibre = (form.subs(dict(enumerate(point, count))) for form in self._forms)
        vectors = ({(0, tuple(map(int, e[:count]))): int(c) for e, c in f.terms()} for f in fibre)
        first, *others = Submodule(vectors, 1, count, self._prime).multiplications()
        source = random.Random(0)
        return sum((action * source.randrange(self._prime) for action in others), first).charpoly()


def _torsion(leads: Array, variable: int) -> int:
    # Bayer: the leads of the saturation by the smallest variable are these, without it.
    saturated = leads * (np.arange(leads.shape[1]) != variable)
    difference = hilbert.numerator(leads) - hilbert.numerator(saturated)
    # The division is exact, or raises an error: a finite length has a polynomial as its series.
    return int((difference / fmpz_poly([1, -1]) ** leads.shape[1])(1))
