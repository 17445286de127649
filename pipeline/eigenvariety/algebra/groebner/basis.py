"""The entry point: the reduced Groebner basis of an ideal, or of a submodule."""

from collections.abc import Sequence

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.buchberger import Buchberger
from eigenvariety.algebra.groebner.f4 import F4
from eigenvariety.algebra.groebner.normal_form import reduced_basis
from eigenvariety.algebra.groebner.prime_field import PrimeField
from eigenvariety.algebra.groebner.rationals import Rationals
from eigenvariety.algebra.orders import Order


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
    if len(generators) <= 1:
        return generators.sorted_by(order).primitive()
    if generators.are_monomials():
        return reduced_basis(generators, order)
    if (basis := Buchberger(generators, order, (), positions).run()) is not None:
        return basis
    return F4(generators, order, Rationals(), (), positions, known_leads).run()


def saturated_basis(generators: Batch, order: Order, variable: int) -> Batch | None:
    """The basis in which each element is divided by its power of the variable; None if none was."""
    small = Buchberger(generators, order, [variable])
    if (basis := small.run()) is not None:
        return basis if small.divided else None
    run = F4(generators, order, Rationals(), [variable])
    basis = run.run()
    return basis if run.divided else None
