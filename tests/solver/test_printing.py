"""Products are built and printed by shorter ways than sympy's, and must agree with those."""

from random import Random

from sympy import Add, CRootOf, I, Mul, Rational, cos, exp, log, pi, sqrt, symbols

from eigenvariety import solve
from eigenvariety.solver.output.document import Printer
from eigenvariety.solver.output.expressions import product_of


def test_sums_are_printed_as_sympy_prints_them():
    x, y, x0, t = symbols("x y x0 t")
    numbers = [sqrt(2), I, pi, 1 + sqrt(3), log(2), CRootOf(x**3 - x - 1, 0)]
    factors = [x, y, x0, t, 1 / x, sqrt(y), x**t, exp(t), exp(-t / 2), cos(t), 1 - x, *numbers]
    random, printer = Random(0), Printer(solve("x' = x"))

    def term():
        weight = Rational(random.randint(-3, 3), random.randint(1, 2))
        return Mul(weight, *random.choices(factors, k=random.randint(0, 3)))

    for _ in range(200):
        total = Add(*(term() for _ in range(random.randint(2, 4))))
        assert printer.doprint(total) == str(total)


def test_products_are_built_and_printed_as_by_sympy():
    x, y, t = symbols("x y t")
    sums = [1 - x, x + y, x - 2 * y, x * y + t + 1, 1 + exp(t), x + sqrt(2), 1 + sqrt(3)]
    others = [x, y, -x * y / 2, exp(t), exp(-t), sqrt(1 - x), sqrt(x * y), x**-t, cos(t), 2**t]
    numbers = [Rational(-2, 3), Rational(3), sqrt(2), I, pi, CRootOf(x**3 - x - 1, 0)]
    random, printer = Random(0), Printer(solve("x' = x"))
    for _ in range(400):
        bases = random.choices(2 * sums + others + numbers, k=random.randint(1, 4))
        powers = [(base, random.choice([1, 1, 1, -1, -1, 2, -3])) for base in bases]
        expected = Mul(*(base**k for base, k in powers))
        assert product_of(powers) == expected
        assert printer.doprint(expected) == str(expected)
    for decimal in (root.evalf(15) for root in (x**3 - x - 1).as_poly().all_roots(radicals=False)):
        assert printer.doprint(decimal) == str(decimal)
