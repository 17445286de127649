"""The general solution of a system from as many independent eigenfunctions as it has variables."""

from eigenvariety.arithmetic.linear.fraction_free import general_kernel
from eigenvariety.formats.families import Root
from eigenvariety.polynomials import Poly, convert, format_polynomial, primitive, ring
from eigenvariety.polynomials.printing import format_quotient
from eigenvariety.studies.normal_forms.family import Family


def solution(family: Family) -> dict[str, str | Root]:
    """The state in terms of the values u, v, w of the eigenfunctions, which are exponentials."""
    state = family.space.state
    values = tuple("uvw"[: len(state)])
    context, in_time = ring(state + values + family.parameters), ring(("t", *family.parameters))
    solved: dict[str, str | Root] = {}
    levels = []
    for name, (eigenvalue, numerator, denominator) in zip(values, family.eigenpairs, strict=True):
        exponent = format_polynomial(in_time.gen(0) * convert(eigenvalue, in_time))
        solved[name] = f"{name}0*exp({exponent})"
        value = context.gen(len(state) + values.index(name))
        levels.append(convert(numerator, context) - value * convert(denominator, context))
    equations = _linear(levels) if family.eigenfunction_degree == 1 else _resultants(levels)
    for index, multiple in enumerate(equations):
        equation = _moving_factor(multiple, index, values)
        solved[state[index]] = Root(format_polynomial(equation), _root(equation, index))
    return solved


def _linear(levels: list[Poly]) -> list[Poly]:
    """An equation for each coordinate alone, by Cramer's rule."""
    places = range(len(levels))
    rows = [[*map(p.derivative, places), p.subs(dict.fromkeys(places, 0))] for p in levels]
    ((*numerators, denominator),) = general_kernel(rows)
    return [denominator * levels[0].context().gen(i) - numerators[i] for i in places]


def _resultants(levels: list[Poly]) -> list[Poly]:
    first, second = levels
    return [first.resultant(second, "y"), first.resultant(second, "x")]


def _moving_factor(equation: Poly, index: int, values: tuple[str, ...]) -> Poly:
    """The factor that moves with the eigenfunctions; the others are the pencils' base points."""
    factors = (factor for factor, _ in equation.factor()[1] if factor.degrees()[index])
    (moving,) = (p for p in factors if any(map(p.derivative, values)))
    return primitive(moving)


def _root(equation: Poly, index: int) -> str | None:
    if equation.degrees()[index] > 1:
        return None
    return format_quotient(-equation.subs({index: 0}), equation.derivative(index))
