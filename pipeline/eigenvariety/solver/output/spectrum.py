"""What the search found, as the fields of an answer."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from eigenvariety.arithmetic.fields import Field
from eigenvariety.polynomials import Poly
from eigenvariety.solver.answer import Eigenpair, Invariant, Pencil
from eigenvariety.solver.eigenfunctions import Product, Spectrum
from eigenvariety.solver.eigenfunctions.linear import LinearPair
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.integrals import first_integral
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


def _positive_at_origin(field: Field, product: Product) -> Product:
    """With K - N for a factor N - K, since parameters are mostly positive."""

    def turned(base: Poly) -> Poly:
        constant = base.subs(dict.fromkeys(field.unknown_places, 0))
        is_formula = not constant.is_constant() and field.is_in_base(constant)
        return -base if is_formula and max(constant.coeffs()) < 0 else base

    if not (field.parameters and product.is_rational):
        return product
    return replace(product, powers=tuple((turned(base), k) for base, k in product.powers))


def linear_fields(pairs: Sequence[LinearPair], write: Writer) -> dict[str, Any]:
    written = tuple(Eigenpair(write.fraction(value), write.poly(form)) for value, form in pairs)
    return {"eigenpairs": written, "generators": written, "independent": len(written)}


def spectrum_fields(spectrum: Spectrum, symbols: Symbols) -> dict[str, Any]:
    write = Writer(spectrum.field, symbols, spectrum.roots)

    def pair(product: Product) -> Eigenpair:
        function = write.product(_positive_at_origin(spectrum.field, product))
        return Eigenpair(write.fraction(product.eigenvalue), function)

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
        "first_integrals": tuple(
            first_integral(f, spectrum, write) for f in spectrum.first_integrals
        ),
        "products": tuple(map(pair, spectrum.products)),
    }
