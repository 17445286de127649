"""Seeded random ideals."""

import math
import random

import sympy

from eigenvariety import Ideal
from eigenvariety.polynomials import ring, variable_names


def random_polynomial(source, context, degree, terms, homogeneous, size=4):
    total = context.constant(0)
    while total.is_constant():
        for _ in range(terms):
            power = degree if homogeneous else source.randint(0, degree)
            coefficient = source.choice([-1, 1]) * source.randint(1, size)
            total += coefficient * math.prod(source.choices(context.gens(), k=power))
    return total


def random_ideal(seed, homogeneous=None, size=4, factors=1):
    source = random.Random(seed)
    homogeneous = seed % 2 == 0 if homogeneous is None else homogeneous
    context = ring("xyzw" if homogeneous else "xyz")
    degrees = (2, 3) if factors == 1 else (1, 2)

    def factor():
        return random_polynomial(source, context, source.choice(degrees), 3, homogeneous, size)

    generators = [math.prod(factor() for _ in range(factors)) for _ in range(source.randint(2, 3))]
    return Ideal(generators, variable_names(context))


def to_sympy(polynomial):
    symbols = sympy.symbols(variable_names(polynomial.context()))
    terms = {
        tuple(map(int, monomial)): sympy.Rational(int(value.p), int(value.q))
        for monomial, value in polynomial.terms()
    }
    return sympy.Poly.from_dict(terms, *symbols).as_expr()
