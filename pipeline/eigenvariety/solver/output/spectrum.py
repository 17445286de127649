"""What the search found, as the fields of an answer."""

from typing import Any

from eigenvariety.solver.answer import Eigenpair, Invariant, Pencil
from eigenvariety.solver.eigenfunctions import Product, Spectrum
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols


def spectrum_fields(spectrum: Spectrum, symbols: Symbols) -> dict[str, Any]:
    write = Writer(spectrum.field, symbols, spectrum.roots)

    def pair(product: Product) -> Eigenpair:
        return Eigenpair(write.fraction(product.eigenvalue), write.product(product))

    invariants = [
        Invariant(write.poly(curve.polynomial), write.fraction(curve.cofactor))
        for curve in spectrum.invariants
    ]
    field = spectrum.field
    known = {str(field.monic(curve.polynomial)) for curve in spectrum.invariants}
    for pencil in spectrum.invariant_pencils:
        for member in pencil.members:
            # A product of invariants that are listed says nothing new.
            factors = [factor for factor, _ in member.factor()[1] if not field.is_number(factor)]
            if not {str(field.monic(factor)) for factor in factors} <= known:
                known.add(str(field.monic(member)))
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
