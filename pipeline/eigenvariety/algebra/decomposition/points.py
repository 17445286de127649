"""A closed point, given by its maximal ideal, in terms of one algebraic number."""

from functools import reduce
from itertools import count
from operator import mod

from eigenvariety.algebra.ideal import Ideal
from eigenvariety.polynomials import Poly, convert, ring


def coordinates(point: Ideal, number: str) -> tuple[list[Poly], Poly]:
    """The coordinates as polynomials in one algebraic number, and its minimal polynomial."""
    names = (*point.variables, number)
    *variables, root = ring(names).gens()
    basis = [convert(generator, ring(names)) for generator in point.groebner()]
    if point.degree() == 1:
        values = [reduce(mod, basis, variable) for variable in variables]
        return values, root - values[0]
    forms = (sum(k**i * v for i, v in enumerate(variables)) for k in count(1))
    for form in (form for source in (variables, forms) for form in source):
        minimal, *rest = Ideal([*basis, root - form], names).groebner("lex")
        if minimal.total_degree() == point.degree():
            return [v - g for v, g in zip(variables, reversed(rest), strict=True)], minimal
    raise AssertionError("a number field has a primitive element")
