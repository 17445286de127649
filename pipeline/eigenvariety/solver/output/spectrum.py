"""What the search found, as the fields of an answer."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from eigenvariety.arithmetic.fields import Field
from eigenvariety.polynomials import Poly
from eigenvariety.solver.answer import Eigenpair, Invariant, Pencil
from eigenvariety.solver.eigenfunctions import Product, Spectrum
from eigenvariety.solver.eigenfunctions.linear import LinearPair
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols


def _is_product(field: Field, poly: Poly, known: Sequence[Poly]) -> bool:
    """Whether it is one of these, or a product of those that lie over the coefficients."""
    if poly in known or field.monic(poly) in map(field.monic, known):
        return True
    for factor in filter(field.is_in_base, known):
        with suppress(ArithmeticError):
            while True:
                poly = field.quotient(poly, factor)
    return field.is_number(poly)


def linear_fields(pairs: Sequence[LinearPair], write: Writer) -> dict[str, Any]:
    written = tuple(Eigenpair(write.fraction(value), write.poly(form)) for value, form in pairs)
    return {"eigenpairs": written, "generators": written, "independent": len(written)}


def spectrum_fields(spectrum: Spectrum, symbols: Symbols) -> dict[str, Any]:
    write = Writer(spectrum.field, symbols, spectrum.roots)

    def pair(product: Product) -> Eigenpair:
        return Eigenpair(write.fraction(product.eigenvalue), write.product(product))

    invariants = [
        Invariant(write.poly(curve.polynomial), write.fraction(curve.cofactor))
        for curve in spectrum.invariants
    ]
    field = spectrum.field
    known = [curve.polynomial for curve in spectrum.invariants]
    for pencil in spectrum.invariant_pencils:
        for member in pencil.members:
            # A product of invariants that are listed says nothing new.
            if not _is_product(field, member, known):
                known.append(member)
                plain = write.factored(member / field.parameter_content([member]))
                invariants.append(Invariant(plain, write.fraction(pencil.cofactor)))
    return {
        "listed_through_degree": spectrum.listed_through_degree,
        "nonzero": tuple(map(write.expanded, spectrum.nonzero)),
        "invariants": tuple(invariants),
        "independent": spectrum.independent,
        "eigenpairs": tuple(dict.fromkeys(map(pair, (*spectrum.basis, *spectrum.pairs)))),
        "generators": tuple(map(pair, spectrum.generators)),
        "pencils": tuple(
            Pencil(
                write.fraction(space.eigenvalue),
                tuple(map(write.poly, space.numerators)),
                tuple(map(write.poly, space.denominators)),
            )
            for space in spectrum.pencils
        ),
        "first_integrals": tuple(map(write.product, spectrum.first_integrals)),
        "products": tuple(map(pair, spectrum.products)),
    }
