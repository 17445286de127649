"""A spectrum in floating point, for checks that share no code with the search."""

from itertools import product
from random import Random

import mpmath
import sympy
from flint import ctx

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.arithmetic.fields.roots import root_balls
from eigenvariety.polynomials import variable_names
from eigenvariety.polynomials.operations import coefficients_in, to_univariate
from eigenvariety.solver.eigenfunctions import search
from eigenvariety.syntax.odes import read_system

mp = mpmath.mp.clone()
mp.dps = 150
TINY, STEP = mp.mpf(10) ** -50, mp.mpf(10) ** -45


def searched(equations, degree=1, **options):
    text = equations if isinstance(equations, str) else "; ".join(equations)
    return search(read_system(text), degree, **options)


def parsed(text, names):
    return sympy.sympify(text, locals={name: sympy.Symbol(name) for name in names})


def rank(rows):
    if not rows:
        return 0
    scaled = mp.matrix([[entry / (mp.norm(row) or 1) for entry in row] for row in rows])
    return sum(value > TINY for value in mp.svd_c(scaled, compute_uv=False))


def _number(ball):
    return mp.mpc(*(part.mid().str(160, radius=False) for part in (ball.real, ball.imag)))


class Numeric:
    """Random values for the parameters and a random point. Functions take a point."""

    def __init__(self, spectrum):
        self.spectrum, self.random = spectrum, Random(5)
        self.system, field = spectrum.system, spectrum.field
        self.names = variable_names(field.ring)
        self.values = {name: mp.mpf(self.random.uniform(1, 2)) for name in field.parameters}
        self.values[self.names[field.imaginary_place]] = mp.j
        with ctx.workprec(800):
            for place, relation in field.steps()[1:]:
                generator = field.ring.gen(place)
                self.values[self.names[place]] = (
                    _number(field.ball(generator))
                    if field.is_number_field
                    else mp.sqrt(self.value(generator**2 - relation))
                )
            for root in spectrum.roots:
                if field.parameters:
                    terms = [
                        self.value(c) for c in reversed(coefficients_in(root.named_polynomial, 0))
                    ]
                    roots = mp.polyroots(terms, maxsteps=500, extraprec=500)
                else:
                    roots = list(map(_number, root_balls(to_univariate(root.minimal, 0))))
                self.values[root.name] = roots[root.index] ** (0.5 if root.is_paired else 1)
        self.point = self.random_point()

    def random_point(self):
        draw = self.random.uniform
        return {name: mp.mpc(draw(0.5, 1), draw(0.1, 0.5)) for name in self.system.state}

    def value(self, poly, point=None):
        if isinstance(poly, int):
            return poly
        if isinstance(poly, Fraction):
            return self.value(poly.numerator, point) / self.value(poly.denominator, point)
        values = self.values | (point or {})
        return mp.fsum(
            mp.fprod(values[n] ** int(e) for n, e in zip(self.names, monomial, strict=True) if e)
            * int(coefficient.p)
            / int(coefficient.q)
            for monomial, coefficient in poly.terms()
        )

    def formula(self, expression):
        """A function from a formula in the state and the parameters."""
        names = [*self.system.state, *self.system.parameters]
        expression = parsed(expression, names)

        def function(point):
            values = self.values | point
            given = {sympy.Symbol(name): sympy.sympify(values[name]) for name in names}
            return mp.mpc(*expression.xreplace(given).evalf(150).as_real_imag())

        return function

    def slopes(self, function):
        """The gradient at the point, by central differences."""
        return [
            (function(self.point | {name: x + STEP}) - function(self.point | {name: x - STEP}))
            / (2 * STEP)
            for name, x in self.point.items()
        ]

    def gradient(self, function):
        """That of the logarithm of a Product."""
        total = self.slopes(lambda point: self.value(function.argument, point))
        for base, power in function.powers:
            weight = self.value(power) / self.value(base, self.point)
            slopes = self.slopes(lambda point, base=base: self.value(base, point))
            total = [a + weight * b for a, b in zip(total, slopes, strict=True)]
        return total

    def rank(self, functions, *formulas):
        rows = [*map(self.gradient, functions), *(self.slopes(self.formula(f)) for f in formulas)]
        return rank(rows)

    def is_eigenfunction(self, function):
        rates = (self.value(rate, self.point) for rate in self.system.rates)
        terms = [a * b for a, b in zip(rates, self.gradient(function), strict=True)]
        error = mp.fsum(terms) / self.value(self.system.denominator) - self.value(
            function.eigenvalue
        )
        return abs(error) <= TINY * mp.norm(terms)

    def check(self):
        """Every function obeys its equation, and what is called independent is."""
        s = self.spectrum
        assert s.complete_through_degree == s.degree
        for function in (*s.pairs[:12], *s.generators, *s.products):
            assert self.is_eigenfunction(function)
            assert abs(self.value(function.eigenvalue)) > TINY
        for function in s.first_integrals:
            assert self.is_eigenfunction(function)
            assert not function.eigenvalue
        for functions in (s.basis, s.first_integrals, s.chart):
            assert self.rank(functions) == len(functions)
        assert len(s.chart) == len(s.first_integrals) + bool(s.pairs or s.products)
        return self

    def spans(self, polynomial, cofactor, degree):
        """Whether a polynomial is a combination of products of invariants with its cofactor."""
        invariants, wanted = self.spectrum.invariants, self.formula(cofactor)(self.point)
        cofactors = [self.value(invariant.cofactor, self.point) for invariant in invariants]
        products = [
            powers
            for powers in product(*(range(degree // i.degree + 1) for i in invariants))
            if mp.fdot(powers, (i.degree for i in invariants)) <= degree
            and abs(mp.fdot(powers, cofactors) - wanted) < TINY
        ]
        points = [self.random_point() for _ in range(len(products) + 1)]
        values = [[self.value(i.polynomial, point) for i in invariants] for point in points]
        rows = [[mp.fprod(map(pow, row, powers)) for row in values] for powers in products]
        return rank(rows) == rank([*rows, list(map(self.formula(polynomial), points))])
