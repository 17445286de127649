"""A normal form that a general member reaches without any root, and so one for all real members.

In a frame, some coefficients are free and the others are rational functions of them. The units of
time, x and y make up to three of the free ones 1. The rest are the parameters r1, r2, ...
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from eigenvariety.arithmetic import linear
from eigenvariety.checker.real_forms import EIGENVALUE, real_where
from eigenvariety.formats.families import (
    EigenvalueEquation,
    Formulas,
    FormulaStep,
    RationalChange,
    RealForm,
)
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.polynomials.operations import (
    coefficients_in,
    primitive_row,
    substitute_quotient,
)
from eigenvariety.polynomials.printing import format_in_order
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.formulas.derivation import SLOPE
from eigenvariety.studies.normal_forms.formulas.relations import Monomials, Relation
from eigenvariety.studies.normal_forms.formulas.samples import (
    PRIME,
    RATE,
    Members,
    Quantities,
    Quantity,
    evaluated,
    weights,
)
from eigenvariety.studies.normal_forms.real_forms.frames import Frame, frames
from eigenvariety.studies.normal_forms.space import Space

# How many frames are compared, and how large an equation among a frame's few coefficients may be.
FRAMES = 4
MOST_FACTORS, MOST_TERMS = 6, 60
_FACTORS = (("", ""), ("2*", ""), ("", "2*"))
# The eigenvalues themselves come first. A combination may have an equation of lower degree.
COMBINATIONS = ("l1", "l2", *(f"{a}l1 {sign} {b}l2" for a, b in _FACTORS for sign in "+-"))
MOST_CONJUGATES = 4


class Graph(NamedTuple):
    """The systems of a frame: `rates` over `denominator`, in the free coefficients."""

    frame: Frame
    free: Quantities
    rates: Sequence[Poly]
    denominator: Poly


class Units(NamedTuple):
    """The free coefficients that become 1, and the change that makes them equal."""

    ones: tuple[str, ...]
    change: RationalChange


def derive_real_form(family: Family, formulas: Formulas | None) -> RealForm | None:
    """None if no frame is a graph, or an eigenvalue has no short equation."""
    space, members = family.space, Members(family)
    system = members.coefficients()
    columns = {name: quantity.values for name, quantity in system.items()}
    found = (_graph(family, f, system) for f in frames(space, columns, _slope(space, formulas)))
    options = [
        (graph, units)
        for graph in islice(filter(None, found), FRAMES)
        for units in _units(space, list(graph.free))
    ]

    def size(option: tuple[Graph, Units]) -> tuple[int, int]:
        graph, (ones, _) = option
        return -len(ones), sum(len(str(rate.subs(dict.fromkeys(ones, 1)))) for rate in graph.rates)

    if not options:
        return None
    graph, units = min(options, key=size)
    equations = _eigenvalue_equations(members, graph.free)
    return _record(space, graph, units, equations) if equations else None


def _slope(space: Space, formulas: Formulas | None) -> Poly | None:
    """The first step of the formulas, if it gives a direction without a root."""
    if not formulas or formulas.steps[0].name != SLOPE:
        return None
    equation = read_polynomial(formulas.steps[0].equation, (*space.coordinates, SLOPE))
    return equation if equation.degrees()[-1] == 1 else None


def _graph(family: Family, frame: Frame, system: Quantities) -> Graph | None:
    """Solve for one coefficient after another, until the rest are as many as the dimension."""
    space, columns = family.space, {name: quantity.values for name, quantity in system.items()}
    for move in frame:
        columns = dict(move.applied(space, columns))
    free = {name: Quantity(c, system[name].weight) for name, c in columns.items() if c.any()}
    names = (*space.state, *space.coordinates, EIGENVALUE)
    context, zeros = ring(names), dict.fromkeys(columns.keys() - free.keys(), 0)
    row = [convert(rate, context).subs(zeros) for rate in space.generic.rates]
    row.append(context.constant(1))
    while len(free) + len(frame) > family.dimension:
        if not (relation := _dependence(free)):
            return None
        del free[relation.name]
        place = names.index(relation.name)
        constant, slope = coefficients_in(convert(relation.poly, context), place)
        row = substitute_quotient(row, place, -constant, slope)
    *rates, denominator = primitive_row(row)
    return Graph(frame, free, rates, denominator)


def _dependence(known: Quantities) -> Relation | None:
    """The plainest equation that is linear in one of the quantities."""
    for most_factors in (2, MOST_FACTORS):
        found = (
            Monomials({k: known[k] for k in known if k != name}, most_factors).shortest(
                {name: known[name]}, {name: 1}, MOST_TERMS
            )
            for name in known
        )
        if relations := list(filter(None, found)):
            return min(relations, key=lambda r: len(str(coefficients_in(r.poly, 0)[-1])))
    return None


def _units(space: Space, free: Sequence[str]) -> Iterator[Units]:
    """Monomials p and q in the coefficients, for which x = p·x and y = q·y make some equal."""
    weight, context = weights(space), ring(("p", "q", *space.coordinates))
    variables = dict(zip(context.names(), context.gens(), strict=True))
    for first, *others in (c for count in (1, 2, 3) for c in combinations(free, count)):
        # The change divides a coefficient of the weight (1, a, b) by p^a·q^b.
        gaps = [[weight[name][k] - weight[first][k] for k in (1, 2)] for name in others]
        solutions = [_exponents(gaps, place) for place in range(len(others))]
        if all(solutions):
            steps = []
            for axis, name in enumerate("pq"):
                left, right = variables[name], context.constant(1)
                for other, solution in zip(others, solutions, strict=True):
                    up, down = max(solution[axis], 0), max(-solution[axis], 0)
                    left *= variables[first] ** up * variables[other] ** down
                    right *= variables[other] ** up * variables[first] ** down
                steps.append(FormulaStep(name, format_polynomial((left - right) / left.gcd(right))))
            yield Units((first, *others), RationalChange(tuple(steps), "p*x", "q*y"))


def _exponents(gaps: Sequence[Sequence[int]], place: int) -> tuple[int, ...]:
    """Small whole numbers on which one gap is 1 and any other is 0. Empty if there are none."""
    wanted = [int(k == place) for k in range(len(gaps))]
    pairs = product((0, 1, -1, 2, -2, 3, -3), repeat=2)
    return next(((i, j) for i, j in pairs if [a * i + b * j for a, b in gaps] == wanted), ())


def _eigenvalue_equations(members: Members, free: Quantities) -> dict[str, Relation]:
    """For combinations that span the eigenvalues, equations of the least degrees."""
    pairs = enumerate(members.family.eigenpairs, start=1)
    own = {f"{EIGENVALUE}{k}": members.rate(pair.eigenvalue)[0] for k, pair in pairs}
    texts = COMBINATIONS if len(own) > 1 else COMBINATIONS[:1]
    columns = {text: evaluated(read_polynomial(text, list(own)), own) for text in texts}
    count = linear.rank([list(column[:2]) for column in own.values()], PRIME)
    products, found = Monomials(free, MOST_FACTORS), {}
    for degree, text in product(range(1, MOST_CONJUGATES + 1), texts):
        if text not in found and columns[text].any():
            name = f"{EIGENVALUE}{texts.index(text)}"
            if relation := products.shortest({name: Quantity(columns[text], RATE)}, {name: degree}):
                found[text] = relation.renamed(EIGENVALUE)
            if len(found) == count:
                return found
    return {}


def _record(space: Space, graph: Graph, units: Units, relations: dict[str, Relation]) -> RealForm:
    others = [name for name in graph.free if name not in units.ones]
    parameters = {name: f"r{k}" for k, name in enumerate(others, start=1)}
    source = graph.denominator.context()
    target = ring((*space.state, *parameters.values(), EIGENVALUE))
    known = dict(zip((*space.state, *others, EIGENVALUE), target.gens(), strict=True))
    images = [known.get(name, target.constant(1)) for name in source.names()]
    *rates, time = primitive_row([p.compose(*images) for p in (*graph.rates, graph.denominator)])
    place, equations = target.nvars() - 1, []
    for relation in relations.values():
        poly = convert(relation.poly, source).compose(*images)
        scaled = substitute_quotient([poly], place, known[EIGENVALUE], time)
        (poly,) = primitive_row(scaled, [place])
        is_positive = coefficients_in(poly, place)[-1].leading_coefficient() > 0
        equations.append(poly if is_positive else -poly)
    texts = (format_in_order(poly, "grevlex", [EIGENVALUE]) for poly in equations)
    return RealForm(
        x_dot=format_polynomial(rates[0]),
        y_dot=format_polynomial(rates[1]),
        eigenvalues=tuple(map(EigenvalueEquation, relations, texts)),
        real_where=tuple(map(format_polynomial, real_where(equations))),
        changes=(*(move.record() for move in graph.frame), units.change),
        parameters=tuple(
            FormulaStep(r, f"{r}*{units.ones[0]} - {c}") for c, r in parameters.items()
        ),
    )
