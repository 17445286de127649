"""An integrator in the decimal module and seeded systems, which share no code with the solver."""

from decimal import Decimal, localcontext
from operator import mul

import mpmath
import sympy
from sympy import Rational

x, y, t, x0, y0 = sympy.symbols("x y t x0 y0")
ORDER = 28


def _decimal(number):
    number = Rational(number)
    return Decimal(number.p) / Decimal(number.q)


def _series(fields, state):
    monomials = {(a, b) for terms in fields for m in terms for a, b in _divisors(m)}
    series = {m: [] for m in sorted(monomials | {(1, 0), (0, 1)}, key=sum)}
    series.update({(0, 0): [1] + [0] * ORDER, (1, 0): [state[0]], (0, 1): [state[1]]})
    for k in range(ORDER):
        for (a, b), found in series.items():
            if a + b > 1:
                rest, unit = ((a - 1, b), (1, 0)) if a else ((a, b - 1), (0, 1))
                found.append(sum(map(mul, series[rest], reversed(series[unit]))))
        rates = [sum((c * series[m][k] for m, c in terms.items()), Decimal(0)) for terms in fields]
        series[1, 0].append(rates[0] / (k + 1))
        series[0, 1].append(rates[1] / (k + 1))
    return series[1, 0], series[0, 1]


def _divisors(monomial):
    a, b = monomial
    return [(k, b) for k in range(a + 1)] + [(0, k) for k in range(b)]


def integrate(system, point, time, max_steps=3000):
    """(time reached, state). It stops short where the steps collapse, which marks an escape."""
    with localcontext(prec=60):
        sign = 1 if time > 0 else -1
        fields = [{m: sign * _decimal(c) for m, c in sympy.Poly(f, x, y).terms()} for f in system]
        state, now, end = [_decimal(v) for v in point], Decimal(0), abs(_decimal(time))
        for _ in range(max_steps):
            series = _series(fields, state)
            tolerance = Decimal("1e-25") * (max(map(abs, state)) or 1)
            limits = [
                Decimal(10 ** ((tolerance / abs(s[k])).adjusted() / k))
                for s in series
                for k in range(ORDER - 3, ORDER + 1)
                if s[k]
            ]
            step = min([*limits, end - now])
            state = [sum(c * step**k for k, c in enumerate(s)) for s in series]
            now += step
            if now >= end or step < now * Decimal("1e-11"):
                break
        return sympy.Float(str(sign * now), 40), [sympy.Float(str(v), 40) for v in state]


def close(first, second, digits=18):
    first, second = (sympy.N(value, 40) for value in (first, second))
    return abs(first - second) <= Rational(1, 10**digits) * max(1, abs(second))


def affine_change(system, rng, shift=True):
    """The system in random new coordinates."""
    while not (matrix := sympy.Matrix(2, 2, lambda *_: rng.randint(-2, 2))).det():
        pass
    old = matrix * sympy.Matrix([x, y]) + sympy.Matrix([rng.randint(-2, 2) * shift for _ in "xy"])
    moved = sympy.Matrix(system).xreplace({x: old[0], y: old[1]})
    return [sympy.expand(side) for side in matrix.inv() * moved]


def _combination(rng, size, *monomials):
    return sum(rng.randint(-size, size) * sympy.S(monomial) for monomial in monomials)


def random_system(kind, rng, size=2):
    """A system of one kind with small integer coefficients, often degenerate."""

    def some(*monomials):
        return _combination(rng, size, *monomials)

    if kind == "L":
        common = some(x, y)
        return [sympy.expand(some(1, x, y) + v * common) for v in (x, y)]
    if kind == "X":  # z' = c + a z + b z² in Q[w]/(w² - n): split, dual or complex
        w = sympy.Symbol("w")
        z = x + w * y
        rate = sympy.rem(some(1, w) + some(1, w) * z + some(1, w) * z**2, w**2 - some(1), w)
        system = [sympy.expand(rate).coeff(w, k) for k in (0, 1)]
    elif kind == "Q":
        system = [some(1, x, x**2), some(1, x, y, x**2, x * y, y**2)]
    elif kind == "Bernoulli":
        system = [some(x, x**3), some(y, rng.choice([y**3, y**2, x**2 * y]))]
    else:
        monomials = (1, x, y, x**2, x * y, y**2) + (x**3, x**2 * y, y**3) * (kind == "cubic")
        return [some(*monomials), some(*monomials)]
    return affine_change(system, rng)


def random_point(rng):
    return tuple(Rational(rng.randint(-3, 3), rng.choice([1, 1, 2])) for _ in "xy")


def read(text, names=("x", "y")):
    """An expression of a JSON document."""
    return sympy.sympify(text, locals={name: sympy.Symbol(name) for name in names})


def evaluate(expression, values):
    """A value to about 25 digits, with each root and series computed once."""
    slow = {root: root.eval_approx(40) for root in expression.atoms(sympy.CRootOf)}
    with mpmath.workdps(35):
        function = sympy.lambdify(list(values), expression.xreplace(slow), "mpmath", cse=True)
        return sympy.sympify(function(*(mpmath.mpf(sympy.N(v, 40)) for v in values.values())))


def check_orbit(system, point, document, horizon=3):
    """Assert that the escapes and the closed form of a JSON document agree with integration."""
    solution = document["solution"] and [read(text) for text in document["solution"].values()]
    for name, sign in (("forward", 1), ("backward", -1)):
        status, time = document["escape_status"][name], sympy.S(sign * horizon)
        if status == "finite":
            escape = sympy.Float(document["escape"][name], 40)
            assert close(integrate(system, point, sign * (int(abs(escape)) + 1))[0], escape, 8)
            if exact := document["escape_exact"][name]:
                assert close(read(exact), escape)
            time = Rational(str(sympy.N(escape, 5))) * Rational(9, 10)
        reached, state = integrate(system, point, time, max_steps=150)
        if status == "never" and not close(reached, time):
            assert abs(integrate(system, point, time, max_steps=300)[0]) > abs(reached) * 1.000001
        if solution and status != "undecided":
            for formula, value in zip(solution, state, strict=True):
                assert close(evaluate(formula, {t: reached}), value, 15)
