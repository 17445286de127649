"""The affine normal forms of an eigenfunction P/R, and the systems that belong to each.

P/R has eigenvalue 1 when F.grad(R) = K*R and F.grad(P) = (K + 1)*P for an affine cofactor K.
docs/quadratic.md shows that the slices cover every case.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

# Every polynomial of degree 1 or 2 is one of these, up to a scalar and an affine change.
PLANE_FORMS = {"lines": "x*y", "hyperbola": "x*y - 1", "parabola": "y - x^2"}
LINE_FORMS = {"parallel": "{0}^2 - 1", "double": "{0}^2", "line": "{0}"}

# The stabiliser of the parabola moves x to x + s, so P(x, x^2) can be made monic and depressed.
_OVER_PARABOLA = ("y^2 + p3*x^2 + p1*x + p0", "x*y + p1*x + p0", "x^2 + p0", "x", "1")
_DEPRESSED = tuple(f"{rest} + p2*y - p2*x^2" for rest in _OVER_PARABOLA)


@dataclass(frozen=True)
class Slice:
    """R in normal form, and the cases for P, in the unknowns p0..p5.

    `second` lists the monomials that a second, independent eigenfunction needs to be made of.
    """

    name: str
    denominator: str
    numerators: tuple[str, ...]
    second: tuple[str, ...]


def monomials_in(letters: str, degree: int) -> tuple[str, ...]:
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


def slices(degree: int = 2) -> dict[str, Slice]:
    """The slices of the ansatz (degree, degree), by name."""
    planes = PLANE_FORMS if degree == 2 else {}
    lines = LINE_FORMS if degree == 2 else {"line": LINE_FORMS["line"]}
    every, in_x, in_y = (monomials_in(letters, degree) for letters in ("xy", "x", "y"))
    found = []
    for name, form in planes.items():
        found.append(
            Slice(name, form, _DEPRESSED if name == "parabola" else monic(every, "p"), every)
        )
    for name, form in lines.items():
        # A second eigenfunction that involves both x and y is the first one of another slice.
        found.append(Slice(name, form.format("x"), monic(in_x, "p"), in_y))
    for below, above in combinations_with_replacement(lines, 2):
        numerator = lines[above].format("y")
        found.append(Slice(f"{below}-{above}", lines[below].format("x"), (numerator,), every))
    return {entry.name: entry for entry in found}
