"""The printer orders terms by itself, and must agree with sympy's."""

from random import Random

from sympy import Add, CRootOf, I, Mul, Rational, cos, exp, log, pi, sqrt, symbols

from eigenvariety import solve
from eigenvariety.solver.output.document import Printer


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
