"""Builds the certificates that the checker reads. Nothing here needs to be trusted."""

from collections.abc import Iterable
from itertools import combinations, product
from pathlib import Path

from eigenvariety.certificates import parametrisations
from eigenvariety.certificates.cofactors import TrackedBasis
from eigenvariety.certificates.graded import GradedLifter
from eigenvariety.certificates.records import (
    CellCofactors,
    CellsCertificate,
    FamiliesCertificate,
    LinearEigenpair,
    MinorCofactor,
    ParametrisedFamily,
    Power,
    SingularCertificate,
)
from eigenvariety.checker import ansatz
from eigenvariety.checker.ansatz import COEFFICIENTS, UNKNOWNS, VARIABLES
from eigenvariety.checker.theorem import MAX_POWER, minor
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.polynomials import Poly, Ring, convert, format_polynomial, read_polynomial, ring
from eigenvariety.polynomials.terms import collect, exponents_through, places_of


def _read_generators(path: Path) -> list[Poly]:
    return [read_polynomial(text, COEFFICIENTS) for text in GeneratorsRecord.read(path).generators]


def _texts(polys: Iterable[Poly]) -> list[str]:
    return [format_polynomial(poly) for poly in polys]


def cells_certificate(e: list[Poly]) -> CellsCertificate:
    """For each cell and each generator of E, the cofactors that combine H to it."""
    # H is linear in the ODE's coefficients. With those first, lex just solves for them.
    lex = Ring.get((*COEFFICIENTS, *UNKNOWNS), "lex")
    cells = []
    for i, j in ansatz.CELLS:
        basis = TrackedBasis([convert(h, lex) for h in ansatz.equations_on_cell(i, j)])
        rows = []
        for g in e:
            cofactors = basis.lift(convert(g, lex))
            if cofactors is None:
                raise CheckFailed(
                    f"E: {format_polynomial(g)} does not follow from H where c{i} = d{j} = 1"
                )
            rows.append(_texts(convert(cofactor, ring(VARIABLES)) for cofactor in cofactors))
        cells.append(CellCofactors((f"c{i}", f"d{j}"), rows))
    return CellsCertificate(cells)


def families_certificate() -> FamiliesCertificate:
    """For L, Q and X: a parametrisation, the Gröbner basis of its graph, and eigenpairs on it."""
    families = {
        "L": _family(parametrisations.radial_quadratic_part()),
        "Q": _family(parametrisations.one_closed_form()),
        "X": _family(parametrisations.two_closed_forms()),
    }
    return FamiliesCertificate(families)


def _family(family: parametrisations.Parametrisation) -> ParametrisedFamily:
    # The engine loads numpy, which the other certificates do not wait for.
    from eigenvariety.algebra import Ideal

    names = (*family.parameters, *COEFFICIENTS)
    coefficients = ring(names).gens()[len(family.parameters) :]
    graph = [
        v - convert(image, ring(names))
        for v, image in zip(coefficients, family.coefficients, strict=True)
    ]
    return ParametrisedFamily(
        parameters=family.parameters,
        substitution=_texts(family.coefficients),
        # The graph is homogeneous in the coefficients, so grevlex eliminates the parameters.
        graph_basis=_texts(Ideal(graph, names).groebner()),
        eigenpairs=[
            LinearEigenpair(
                format_polynomial(value), _linear_coefficients(p), _linear_coefficients(r)
            )
            for value, p, r in family.eigenpairs
        ],
    )


def _linear_coefficients(poly: Poly) -> list[str]:
    """Those of 1, x and y."""
    parts = collect(poly, places_of(poly.context(), parametrisations.STATE))
    return _texts(parts.get(power, 0 * poly) for power in exponents_through(2, 1))


def singular_certificate(q: list[Poly], x: list[Poly]) -> SingularCertificate:
    """For each generator of X, a power of it as a combination of 2×2 minors, modulo Q."""
    places = [
        (list(rows), list(columns))
        for rows, columns in product(
            combinations(range(len(q)), 2), combinations(range(len(COEFFICIENTS)), 2)
        )
    ]
    # With Q's generators first, no multiple of a minor that lies in Q is used.
    lifter = GradedLifter(q + [minor(q, *place) for place in places], graded_like=q)
    powers = []
    for g in x:
        for exponent in range(1, MAX_POWER + 1):
            if cofactors := lifter.lift(g**exponent):
                break
        else:
            raise CheckFailed(
                f"X: no power of {format_polynomial(g)} up to {MAX_POWER} is a combination of "
                "the generators of Q and the 2×2 minors of their Jacobian"
            )
        minors = [
            MinorCofactor(rows, columns, format_polynomial(cofactor))
            for (rows, columns), cofactor in zip(places, cofactors[len(q) :], strict=True)
            if cofactor
        ]
        powers.append(Power(exponent, minors))
    return SingularCertificate(powers)


def write_cells_and_families(*, variety: Path, cells: Path, families: Path) -> None:
    """The job that certifies E."""
    cells_certificate(_read_generators(variety)).write(cells)
    families_certificate().write(families)


def write_singular(*, component: Path, locus: Path, powers: Path) -> None:
    """The job that certifies X as the singular locus of Q."""
    singular_certificate(_read_generators(component), _read_generators(locus)).write(powers)
