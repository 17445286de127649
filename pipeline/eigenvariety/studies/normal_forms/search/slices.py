"""The affine normal forms of an eigenfunction P/R, and the systems that belong to each.

P/R has eigenvalue 1 when F.grad(R) = K*R and F.grad(P) = (K + 1)*P for a cofactor K.
docs/theorems.md shows that the slices cover every case.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

# Every polynomial of degree 1 or 2 is one of these, up to a scalar and an affine change.
PLANE_FORMS = {"lines": "x*y", "hyperbola": "x*y - 1", "parabola": "y - x^2"}
LINE_FORMS = {"parallel": "{0}^2 - 1", "double": "{0}^2", "line": "{0}"}

# The stabiliser of the parabola moves x to x + s, so P(x, x^2) can be made monic and depressed.
_OVER_PARABOLA = ("y^2 + p3*x^2 + p1*x + p0", "x*y + p1*x + p0", "x^2 + p0", "x", "1")
# The cases for P of at most each degree.
_DEPRESSED = {
    2: tuple(f"{rest} + p2*y - p2*x^2" for rest in _OVER_PARABOLA),
    1: ("y + p0", "x", "1"),
    0: ("1",),
}


@dataclass(frozen=True)
class Slice:
    """R in normal form, and the cases for P, in the unknowns p0..p5.

    `further` lists, for each further independent eigenfunction, the monomials that it needs. If
    there is a `spare` variable, one of them holds it, and a change makes that its denominator.
    """

    name: str
    denominator: str
    numerators: tuple[str, ...]
    further: tuple[tuple[str, ...], ...]
    spare: str | None = None


def monomials_in(letters: Sequence[str], degree: int) -> tuple[str, ...]:
    """The monomials in these letters, in a graded order that starts with 1."""
    return tuple(
        "*".join(factors) or "1"
        for size in range(degree + 1)
        for factors in combinations_with_replacement(letters, size)
    )


def monic(monomials: Sequence[str], letter: str) -> tuple[str, ...]:
    """Each nonzero combination of the monomials, up to a scalar: one case per leading monomial."""
    terms = [f"{letter}{index}*{monomial}" for index, monomial in enumerate(monomials)]
    return tuple(" + ".join([lead, *terms[:index]]) for index, lead in enumerate(monomials))


def slices(degree: int, state: Sequence[str], lower: int | None = None) -> dict[str, Slice]:
    """The slices of the ansatz (degree, lower), by name. Degree 2 needs the plane.

    The two degrees are equal by default. If they differ, either P or R may have the lower one.
    """
    lower = degree if lower is None else lower
    planes = PLANE_FORMS if degree == 2 else {}
    lines = LINE_FORMS if degree == 2 else {"line": LINE_FORMS["line"]}
    every = monomials_in(state, degree)
    in_others = [monomials_in([name], degree) for name in state[1:]]
    # The highest degree of the other curve, beside each form in one variable.
    beside = {name: degree if (1 if name == "line" else 2) <= lower else lower for name in lines}
    general = (every,) * len(in_others)
    found = []
    for name, form in planes.items():
        numerators = monic(monomials_in(state, lower), "p")
        cases = _DEPRESSED[lower] if name == "parabola" else numerators
        found.append(Slice(name, form, cases, general))
    for name, form in lines.items():
        # A further eigenfunction that needs two variables is the first one of another slice.
        numerators = monic(monomials_in(state[:1], beside[name]), "p")
        found.append(Slice(name, form.format("x"), numerators, tuple(in_others)))
    # Of each pair, the second form has no higher degree than the first.
    for below, above in combinations_with_replacement(lines, 2):
        if beside[above] < degree:
            continue
        denominator, numerator = lines[below].format("x"), lines[above].format("y")
        spare = state[-1] if state[2:] else None
        found.append(Slice(f"{below}-{above}", denominator, (numerator,), general, spare))
    return {entry.name: entry for entry in found}
