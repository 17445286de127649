"""All systems of one slice, with one eigenfunction or with two, as parametrised candidates."""

import logging
from collections.abc import Iterator, Sequence

from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.studies.normal_forms import plane
from eigenvariety.studies.normal_forms.charts import Chart, solve
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.slices import Slice, monic

# The solver prefers to solve for late variables, so the system's coefficients come last.
_NAMES = (
    *("x", "y", "e1", "e2", "mu"),
    *(f"{letter}{index}" for letter in "prq" for index in range(6)),
    *(f"{letter}{index}" for letter in "km" for index in range(3)),
    *plane.COORDINATES,
)


def _poly(text: str) -> Poly:
    return read_polynomial(text, _NAMES)


_FIELD = tuple(
    _poly(f"{c}0 + {c}1*x + {c}2*y + {c}3*x^2 + {c}4*x*y + {c}5*y^2") for c in ("a", "b")
)
_ONE, _MU = _poly("1"), _poly("mu")
_COFACTOR, _SECOND_COFACTOR = _poly("k0 + k1*x + k2*y"), _poly("m0 + m1*x + m2*y")

_Pair = tuple[Poly, Poly, Poly]
_Solution = tuple[Chart, tuple[_Pair, ...]]


def with_one(where: Slice, origin: bool) -> list[Family]:
    """Families that hold every system with an eigenfunction in this slice."""
    return _families(_first(where), origin)


def with_two(where: Slice, origin: bool, known: Sequence[Sequence[Poly]] = ()) -> list[Family]:
    """The same, for systems with a second eigenfunction that is independent of the first.

    `known` holds the equations, in twelve coefficients, of families that need not be found again.
    """
    systems = [[convert(p, ring(_NAMES)) for p in equations] for equations in known]

    def is_new(chart: Chart) -> bool:
        return all(any(chart.pull([p])[0] for p in equations) for equations in systems)

    def solutions() -> Iterator[_Solution]:
        numerators, denominators = (list(map(_poly, monic(where.second, c))) for c in "qr")
        charts = list(_first(where))
        for number, (chart, (first,)) in enumerate(charts, start=1):
            logging.getLogger(__name__).info(
                "second eigenfunctions: chart %d of %d", number, len(charts)
            )
            # Inverting an eigenfunction gives another, so the denominator may lead.
            for index, denominator in enumerate(denominators[1:], start=1):
                for partial in solve(_darboux(denominator, _SECOND_COFACTOR), chart, (), is_new):
                    for numerator in numerators[: index + 1]:
                        equations = _darboux(numerator, _SECOND_COFACTOR + _MU)
                        for full in solve(equations, partial, [_MU], is_new):
                            if _is_independent(full, first, numerator, denominator):
                                yield full, (first, (_MU, numerator, denominator))

    return _families(solutions(), origin)


def _first(where: Slice) -> Iterator[_Solution]:
    denominator = _poly(where.denominator)
    for numerator in map(_poly, where.numerators):
        for chart in solve(_darboux(denominator, _COFACTOR) + _darboux(numerator, _COFACTOR + 1)):
            if _is_reduced(chart, numerator, denominator):
                yield chart, ((_ONE, numerator, denominator),)


def _darboux(curve: Poly, cofactor: Poly) -> list[Poly]:
    return list(plane.coefficients(plane.along(_FIELD, curve) - cofactor * curve).values())


def _is_reduced(chart: Chart, numerator: Poly, denominator: Poly) -> bool:
    """A fraction that cancels on the whole chart is met in its lowest terms elsewhere."""
    top, bottom = chart.pull([numerator, denominator])
    return plane.degree(top.gcd(bottom)) == 0


def _is_independent(chart: Chart, first: _Pair, numerator: Poly, denominator: Poly) -> bool:
    quotients = chart.pull(first[1:]), chart.pull([numerator, denominator])
    return bool(plane.jacobian(*quotients)) and _is_reduced(chart, numerator, denominator)


def _families(solutions: Iterator[_Solution], origin: bool) -> list[Family]:
    found = {}
    for chart, pairs in solutions:
        for family in on_chart(chart, _FIELD, pairs, origin):
            # Independence can be lost on the part of a chart that has an equilibrium.
            if len(pairs) == 1 or plane.jacobian(*(pair[1:] for pair in family.pairs)):
                found[family.size()] = family
    return [found[key] for key in sorted(found)]


def on_chart(
    chart: Chart, field: Sequence[Poly], pairs: Sequence[Sequence[Poly]], origin: bool
) -> Iterator[Family]:
    """The systems of a chart; with `origin`, each of their equilibria is moved to the origin.

    The ring begins with x, y and the coordinates e1, e2 of the equilibrium.
    """
    x, y, e1, e2, *rest = field[0].context().gens()
    shift = (x + e1, y + e2, e1, e2, *rest) if origin else (x, y, e1, e2, *rest)
    moved = [p.compose(*shift) for p in field]
    for part in solve([p.subs({"x": 0, "y": 0}) for p in moved] if origin else [], chart):
        if part.relations:
            left = ", ".join(map(format_polynomial, part.relations))
            raise CheckFailed(f"no rational parametrisation was found for {left}")
        f, g, *eigenvalues = part.pull([*moved, *(pair[0] for pair in pairs)])
        pulled = [
            (eigenvalue, *part.pull([p.compose(*shift) for p in pair[1:]]))
            for eigenvalue, pair in zip(eigenvalues, pairs, strict=True)
        ]
        yield Family.tidy((f, g), pulled, origin)
