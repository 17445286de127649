"""The entry point: the reduced Groebner basis of an ideal, or of a submodule."""

from collections.abc import Sequence
from contextlib import suppress

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.buchberger import Buchberger
from eigenvariety.algebra.groebner.f4.algorithm import F4
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix
from eigenvariety.algebra.groebner.modular.prime_field import PrimeField
from eigenvariety.algebra.groebner.normal_form import reduced_basis
from eigenvariety.algebra.groebner.rational import route
from eigenvariety.algebra.groebner.rational.rationals import Rationals, sparing
from eigenvariety.algebra.groebner.rational.trace import Trace, primes_for
from eigenvariety.algebra.monomial.orders import Order


def groebner_basis(
    generators: Batch,
    order: Order,
    *,
    prime: int | None = None,
    positions: Sequence[int] = (),
    known_leads: Array | None = None,
) -> Batch:
    """The reduced basis, by ascending leads: primitive over Q, monic modulo a prime.

    With a prime, the coefficients must be nonzero residues. For the other options, see F4.
    """
    if prime is not None:
        return F4(generators, order, PrimeField(prime), (), positions).run()
    return _over_q(generators, order, Rationals(), positions, known_leads)


def _over_q(
    generators: Batch,
    order: Order,
    domain: Rationals,
    positions: Sequence[int] = (),
    known_leads: Array | None = None,
) -> Batch:
    if len(generators) <= 1:
        return generators.sorted_by(order).primitive()
    if generators.are_monomials():
        return reduced_basis(generators, order)
    if (basis := Buchberger(generators, order, (), positions).run()) is not None:
        return basis
    return F4(generators, order, domain, (), positions, known_leads).run(may_skip=True)


class _LargeMatrix(Exception):
    """The computation is better done modulo primes."""


class _SmallRationals(Rationals):
    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        if route.goes_by_primes(matrix, blocks, proved=False):
            raise _LargeMatrix
        return super().echelon(matrix, blocks, order, may_skip)


def probable_basis(generators: Batch, order: Order) -> Batch:
    """The reduced basis over Q, unless a prime is unlucky in a way that the others do not show.

    No element is lifted but those of the result, and nothing is verified.
    """
    with suppress(_LargeMatrix):
        return _over_q(generators, order, _SmallRationals())
    generators = generators.sorted_by(order)
    primes = sparing(primes_for(generators), generators)
    while True:
        trace = Trace(generators, next(primes))
        if (basis := trace.lift(F4(trace.generators, order, trace).run(), primes)) is not None:
            return basis


def saturated_basis(generators: Batch, order: Order, variable: int) -> Batch | None:
    """The basis in which each element is divided by its power of the variable; None if none was."""
    small = Buchberger(generators, order, [variable])
    if (basis := small.run()) is not None:
        return basis if small.divided else None
    run = F4(generators, order, Rationals(), [variable])
    basis = run.run(may_skip=True)
    return basis if run.divided else None
