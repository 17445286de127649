"""The general solution of a system from two independent eigenfunctions."""

from eigenvariety.formats.families import Root
from eigenvariety.polynomials import Poly, convert, format_polynomial, primitive, ring
from eigenvariety.studies.normal_forms.family import Family, quotient_text

_NAMES = ("x", "y", "u", "v")


def solution(example: Family) -> dict[str, str | Root]:
    """x and y in terms of the values u and v of the eigenfunctions, which are exponentials."""
    context, time = ring(_NAMES), ring(["t"]).gen(0)
    levels = [
        convert(numerator, context) - value * convert(denominator, context)
        for (_, numerator, denominator), value in zip(
            example.eigenpairs, context.gens()[2:], strict=True
        )
    ]
    solved: dict[str, str | Root] = {
        name: f"{name}0*exp({format_polynomial(time * pair.eigenvalue.leading_coefficient())})"
        for name, pair in zip("uv", example.eigenpairs, strict=True)
    }
    for index, name in enumerate("xy"):
        equation = _minimal_polynomial(levels, index)
        solved[name] = Root(format_polynomial(equation), _root(equation, index))
    return solved


def _minimal_polynomial(levels: list[Poly], index: int) -> Poly:
    """The resultant's factor that moves with u and v; the others are the pencils' base points."""
    resultant = levels[0].resultant(levels[1], _NAMES[1 - index])
    factors = [factor for factor, _ in resultant.factor()[1]]
    (moving,) = (p for p in factors if p.degrees()[index] and any(p.degrees()[2:]))
    return primitive(moving)


def _root(equation: Poly, index: int) -> str | None:
    if equation.degrees()[index] > 1:
        return None
    top, bottom = -equation.subs({_NAMES[index]: 0}), equation.derivative(index)
    return quotient_text(top, bottom)
