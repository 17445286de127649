"""Radicals, π, formulas and equations in the parameters, and symbols in the initial point."""

import json
import pickle
import random

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Rational, pi, sqrt

from eigenvariety import InputError, solve
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.cli.main import main
from eigenvariety.odes import System
from eigenvariety.solver.closed_forms.methods import Attempt, find_closed_form
from eigenvariety.solver.eigenfunctions import search
from eigenvariety.solver.variables import InitialValueProblem
from eigenvariety.syntax.odes import read_system
from solver.oracle import random_point, random_system, t, x, y

a, b, c, k, m, r, s, x0, y0, A0 = sympy.symbols("a b c k m r s x0 y0 A0")
FISHER = "x' = y; y' = -c*y - x*(1 - x)"
LORENZ = "x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z"


def evaluate_at(expression, values):
    slow = {root: root.eval_approx(50) for root in expression.atoms(sympy.CRootOf)}
    used = [symbol for symbol in values if expression.has(symbol)]
    with mpmath.workdps(50):
        function = sympy.lambdify(used, expression.xreplace(slow), "mpmath", cse=True)
        numbers = (sympy.N(values[symbol], 50).as_real_imag() for symbol in used)
        return sympy.sympify(function(*(mpmath.mpc(*parts) for parts in numbers)))


def assert_holds(result, values=None):
    """Substitute all that a result claims, at numbers for the parameters and a point."""
    chance, variables = random.Random(0), result.variables
    every = sympy.Tuple(*result.system, *result.initial_point, *variables, t).free_symbols
    values = {v: Rational(chance.randint(11, 29), 97) for v in sorted(every, key=str)} | (
        values or {}
    )
    for names, polynomial in result.roots:
        roots = sympy.Poly(polynomial.subs(values), names[0]).nroots(40, maxsteps=200)
        values |= dict(zip(names, roots, strict=False))

    def vanishes(expression):
        return abs(evaluate_at(expression, values)) < 1e-20

    def along(function):
        return sum(function.diff(v) * f for v, f in zip(variables, result.system, strict=True))

    for eigenvalue, function in (*result.generators, *result.products):
        assert vanishes(along(function) / function - eigenvalue)
    assert all(vanishes(along(h) / h) for h in result.first_integrals)
    assert all(vanishes(along(p) - cofactor * p) for p, cofactor in result.invariants)
    jacobian = sympy.Matrix(result.system).jacobian(variables)
    for equilibrium in result.equilibria or ():
        there = dict(zip(variables, equilibrium.point, strict=True))
        assert all(vanishes(f.xreplace(there)) for f in result.system)
        for power in (1, 2) if equilibrium.eigenvalues else ():
            trace = (jacobian**power).trace().xreplace(there)
            gap = trace - sum(value**power for value in equilibrium.eigenvalues)
            size = 1 + sum(abs(evaluate_at(v, values)) ** power for v in equilibrium.eigenvalues)
            assert vanishes(gap / 100 / size if gap.has(sympy.Float) else gap)  # of 20 digits
    if not result.solution:
        return
    step = Rational(1, 10**12)
    before, now, after, start = (
        {v: evaluate_at(value, values | {t: moment}) for v, value in result.solution.items()}
        for moment in (values[t] - step, values[t], values[t] + step, 0)
    )
    for v, rate, initial in zip(variables, result.system, result.initial_point, strict=True):
        assert abs((after[v] - before[v]) / (2 * step) - evaluate_at(rate, values | now)) < 1e-15
        assert vanishes(start[v] - initial)


def eigenvalues(result):
    return {pair.eigenvalue for pair in result.eigenpairs}


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *((spelling, sqrt(2)) for spelling in ("sqrt(2)", "√2", r"\sqrt{2}", "Sqrt[2]", "2^0.5")),
        ("2^(1/3)", 2 ** Rational(1, 3)),
        (r"\sqrt[3]{16}", 2 * 2 ** Rational(1, 3)),
        ("4^(-3/4)", sqrt(2) / 4),
        ("(1 + sqrt(5))/2", (1 + sqrt(5)) / 2),
        ("sqrt(5 + 2sqrt(6)) - sqrt(3)", sqrt(2)),
        ("1/(1 + sqrt(2))", sqrt(2) - 1),
        ("sqrt(-4)", 2 * sympy.I),
        ("sqrt(4*k)", 2 * sqrt(k)),
    ],
)
def test_spellings_of_a_radical(text, number):
    (pair,) = solve(f"x' = ({text})*x").eigenpairs
    assert sympy.expand(pair.eigenvalue - number) == 0


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x' = sqrt(x)^3 + √2x", {}, "reach of this root"),
        ("x' = (-8)^(1/3)*x", {}, "several readings"),
        ("x' = x/(sqrt(2)^2 - 2)", {}, "denominator"),
        ("x' = root(2,3)*x", {}, "may be a root"),
        ("x' = sqrt2 x", {}, "may be a root"),
        ("x' = sqrt(k)*x", {"where": "sqrt(k) = -2"}, "contradict"),
        ("x' = 2^0.123*x", {}, "limit of degree"),
        ("x' = (2^(1/8) + 3^(1/9))*x", {}, "limit of degree"),
        ("x' = a*x", {"values": "a=2*q"}, "formula in a, but holds q"),
        ("x' = a*b*x", {"values": "a=b, b=2*a"}, "use --where"),
        ("x' = x/(a - b)", {"values": "a=b"}, "denominator"),
        ("x' = a*x", {"where": ["a = 1", "a^2 = 2"]}, "contradict"),
        ("x' = x/a", {"where": "a^2 = 0"}, "denominator"),
        ("x' = a*x", {"where": "x = a"}, "x is no parameter"),
        ("x' = a*b*x", {"where": "a*b = 0"}, "2 components"),
        ("x' = x", {"at": "x"}, "is a variable"),
        ("x' = x", {"at": "nan"}, "nan"),
        ("x' = x", {"at": "A0", "time": 1}, "not A0"),
        ("x' = x", {"at": "1", "time": "sqrt(-2)"}, "real number"),
        ("x' = sqrt(-1)*x", {"at": "1", "time": 1}, "real coefficients"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        solve(text, **options)


@pytest.mark.parametrize(
    ("rate", "where", "time"),
    [
        ("sqrt(k)", "k = 4", 0.5),
        ("sqrt(k)", "k = 2", 2**-0.5),
        ("k", "k^3 = 8 - 6", 2 ** (-1 / 3)),
        ("sqrt(pi)", None, np.pi**-0.5),
        ("-sqrt(-2)*sqrt(-3)", None, 6**-0.5),
    ],
)
def test_a_coefficient_that_is_one_real_number_has_escapes(rate, where, time):
    result = solve(f"x' = {rate}*x^2", where=where, at=[1])
    assert float(result.escape["forward"].time) == pytest.approx(time)


def test_radicals_of_parameters_are_not_negative():
    assert solve("x' = (sqrt(a*b) - sqrt(a)*sqrt(b))*x").system == (0,)


def test_a_radical_is_no_free_parameter():
    """With a for √2, the general solution would divide by a² − 2."""
    result = solve("x' = sqrt(2)*x; y' = sqrt(2)^3*y + x^2")
    assert result.solution[y] == (t * x0**2 + y0) * sympy.exp(2 * sqrt(2) * t)
    on_locus = solve("x' = a*x; y' = a^3*y + x^2", where="a^2 = 2")
    assert on_locus.solution[y] == (t * x0**2 + y0) * sympy.exp(2 * a * t)


def test_the_studies_and_the_solver_meet():
    assert eigenvalues(solve(LORENZ, values="b=2*s", degree=2)) == {-2 * s}
    assert eigenvalues(solve(LORENZ, values={b: 2 * s}, degree=2)) == {-2 * s}
    on_locus = solve(LORENZ, where=sympy.Eq(b, 2 * s), degree=2)
    assert (on_locus.values, on_locus.parameters) == ({b: 2 * s}, (r, s))
    assert_holds(on_locus)
    assert eigenvalues(solve(FISHER, values="c=5/sqrt(6)", degree=3)) == {-sqrt(6)}
    both_signs = solve(FISHER, where="6*c^2 = 25", degree=3)
    assert eigenvalues(both_signs) == {-6 * c / 5}
    assert both_signs.to_json()["where"] == ["6*c**2 - 25"]
    assert_holds(both_signs, {c: -5 / sqrt(6)})


# Each locus, with a point of it.
LOCI = {
    "b^2 = a^3 + a": {a: 2, b: sqrt(10)},
    "a*b^2 + b = 1": {a: 1, b: (sqrt(5) - 1) / 2},
    "a^2 + b^2 = 0": {a: 3 * sympy.I, b: 3},
    "a^3 = 2, b^2 = a + 1": {a: sympy.cbrt(2), b: -sqrt(sympy.cbrt(2) + 1)},
    "a^4 + b^4 = 0": {a: sympy.root(-1, 4), b: 1},
    "a^2 = sqrt(2)*b^2 + 1": {a: sqrt(sqrt(2) + 1), b: 1},
}


@pytest.mark.parametrize("where", LOCI)
def test_a_planted_conic_is_found_on_a_locus(where):
    conic = x**2 + a * y**2 + b * x * y - 1
    system = [-conic.diff(y) + b * conic, conic.diff(x) + (a + 1) * conic]
    result = solve(system, [x, y], where=where, degree=2)
    assert result.complete_through_degree == 2
    assert [sympy.Poly(p, x, y).total_degree() for p, _ in result.invariants] == [2]
    assert_holds(result, LOCI[where])


@pytest.mark.parametrize("where", LOCI)
def test_conjugate_lines_and_a_closed_form_on_a_locus(where):
    result = solve("x' = a*x + y + x^2; y' = b*x + x*y", where=where)
    assert (result.independent, result.families) == (2, ("L",))
    assert result.solution
    assert_holds(result, LOCI[where])


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(k, marks=pytest.mark.sweep) for k in range(2, 20))]
)
def test_irrational_coordinates_and_time_change_nothing(seed):
    chance = random.Random(seed)
    system = random_system(["L", "X", "Q", "quadratic"][seed % 4], chance)
    speed, shear = chance.sample([sqrt(2), sympy.cbrt(2), (1 + sqrt(5)) / 2], 2)
    u, v = random_point(chance)
    f, g = (side.xreplace({x: x + shear * y}) for side in system)
    plain = solve(system, [x, y], degree=2, at=(u, v))
    moved = solve([speed * (f - shear * g), speed * g], [x, y], degree=2, at=(u - shear * v, v))

    def facts(result):
        kinds = sorted(equilibrium[2:] for equilibrium in result.equilibria)
        counts = result.independent, len(result.first_integrals), result.complete_through_degree
        return counts, result.families, result.components, kinds

    assert facts(moved) == facts(plain)
    assert_holds(moved)
    for first, second in zip(plain.escape.values(), moved.escape.values(), strict=True):
        assert {first.status, second.status} != {"never", "finite"}
        if first.time and second.time:
            assert float(second.time) * float(speed) == pytest.approx(float(first.time))


def test_only_the_embedding_that_was_typed_has_equilibria():
    assert [e.point for e in solve("x' = x^2 - sqrt(2)").equilibria] == [
        (sympy.CRootOf(x**4 - 2, index).xreplace({x: sympy.Symbol("z")}),) for index in (0, 1)
    ]
    assert solve("x' = x^2 + sqrt(2)").equilibria == ()
    assert solve("x' = x^2 + sqrt(2)", at=[0]).escape["forward"].status == "finite"
    assert solve("x' = x^5 - x - sqrt(2)", at=[0]).escape["backward"].status == "never"


def test_equilibria_over_larger_fields():
    (point,) = solve("x' = sqrt(2)*x + sqrt(3)*y + sqrt(5); y' = sqrt(7)*y + 1").equilibria
    assert float(point.decimals[1]) == pytest.approx(-(7**-0.5))
    lone = solve("x' = -x*(x^2 + sqrt(2)*y^2); y' = -y*(x^2 + sqrt(2)*y^2)")
    assert [(e.point, e.stability) for e in lone.equilibria] == [((0, 0), "stable")]
    lines = solve("x' = -x*(x^2 - sqrt(2)*y^2); y' = -y*(x^2 - sqrt(2)*y^2)")
    assert (lines.equilibria, lines.equilibrium_curves) == ((), (x**2 - sqrt(2) * y**2,))


def test_numbers_with_radicals_and_pi_agree_with_an_integrator(tmp_path):
    result = solve("x' = y; y' = -x/pi - sqrt(2)*y^3", at="2^(1/3), 1/pi", time="pi/sqrt(8)")
    with mpmath.workdps(25):
        flow = mpmath.odefun(
            lambda _, z: [z[1], -z[0] / mpmath.pi - mpmath.sqrt(2) * z[1] ** 3],
            0,
            [mpmath.cbrt(2), 1 / mpmath.pi],
        )
        expected = list(map(float, flow(mpmath.pi / mpmath.sqrt(8))))
    assert list(map(float, result.state.values)) == pytest.approx(expected, rel=1e-14)
    assert result.state.time == sqrt(2) * pi / 4
    result.plot(tmp_path / "orbit.svg")
    assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()


def test_pi_is_a_parameter_until_numbers_are_needed():
    result, symbol = solve("x' = x^2/(3 - pi)", at=[-1]), sympy.Symbol("pi")
    assert result.parameters == (symbol,)
    assert result.escape["forward"].exact == symbol - 3
    assert np.isnan(result.evaluate([0.15])).all()
    assert result.evaluate([0.15], values={"pi": 2}).item() == pytest.approx(-1 / 1.15)
    quadrature = solve("x' = (1 + x^4 + x)/(3 - pi)", at=[0]).escape["backward"].time
    assert float(quadrature) == pytest.approx(
        (3 - np.pi) * float(mpmath.quad(lambda v: 1 / (1 + v**4 + v), [0, 1, mpmath.inf]))
    )
    assert solve([pi * x], [x], at=[1], time=1).state.values[0].startswith("23.14069263277926900")


@pytest.mark.parametrize(("point", "time"), [("3,1", "-0.15"), ("-5,1", "0.03")])
def test_a_denominator_in_pi_scales_the_time_of_a_chart(point, time):
    plain = solve("x' = y - x^2; y' = 2*x - y^2", at=point)
    slowed = solve("(3 - pi)*x' = x^2 - y; (3 - pi)*y' = y^2 - 2*x", at=point)
    direction = "backward" if time[0] == "-" else "forward"
    expected = float(plain.escape[direction].time) * (np.pi - 3)
    assert float(slowed.escape[direction].time) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("system", "at"),
    [
        ("A' = m*C - k*A*B; B' = m*C - k*A*B; C' = k*A*B - m*C", "A0,A0,0"),
        ("x' = x^2; y' = x; z' = y", "0,y0,z0"),
        ("x' = x^2 - 1; y' = y^2 + x*y + x^2", "1,y0"),
        ("x' = a*x - x*y; y' = x*y - a*x", "a - b,b"),
        ("x' = x*y; y' = y^2 - x - 1", "x0,1/x0"),
        ("x' = x*y; y' = y^2 - x - 1", "x0,sqrt(1 - x0^2)"),
    ],
)
def test_symbols_in_the_initial_point(system, at):
    result = solve(system, at=at)
    assert result.solution
    assert result.escape is None
    assert_holds(result)


def test_other_names_for_the_general_point():
    system = "x' = x*y; y' = y^2 - x - 1"
    renamed = solve(system, at="b,a")
    assert renamed.solution[x].xreplace({b: x0, a: y0}) == solve(system).solution[x]
    assert renamed.evaluate([0], at=(4, 3)).tolist() == [[4], [3]]
    assert solve(system, at="A0,0").evaluate([0], values={A0: 2}).tolist() == [[2], [0]]


def test_values_must_lie_on_the_locus():
    result = solve("x' = a*x + b", where="a^2 = b")
    assert result.evaluate([1], at=[0], values={a: sqrt(2)}) == pytest.approx(
        2**0.5 * np.expm1(2**0.5)
    )
    with pytest.raises(InputError, match="contradict"):
        result.evaluate([1], at=[0], values={a: 1, b: 2})


def test_each_component_is_answered_in_text_and_json_asks(capsys):
    command = ["solve", "x' = a*x; y' = b*y + x^2", "--where", "(b - 2*a)*(b - 1) = 0"]
    assert main(command) == 0
    text = capsys.readouterr().out
    assert all(part in text for part in ("Component 2 of 2", "Where b = 1:", "Where b = 2*a:"))
    assert main([*command, "--json"]) == 2
    choices = [line.split('"')[1] for line in capsys.readouterr().err.splitlines()[1:]]
    for choice, value in zip(sorted(choices), ("2*a", "1"), strict=True):
        assert main([*command[:3], choice, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["values"] == {"b": value}


def test_a_time_takes_each_real_point_of_a_finite_locus():
    with pytest.raises(InputError, match="2 components"):
        solve("x' = a*x", where="a^4 = 2", at=[1], time=1)
    result = solve("x' = a*x", where="2*a^3 + a = 1", at=[1], time=1)
    assert float(result.state.values[0]) == pytest.approx(np.exp(0.589754512301458))


def test_equilibria_with_parameters():
    result = solve("S' = n - b*S*J - m*S; J' = b*S*J - (g + m)*J")
    assert_holds(result)
    free, endemic = result.equilibria
    assert (free.point[1], -m in free.eigenvalues, endemic.stability) == (0, True, "undecided")
    assert len(tuple(free)) == 4
    assert [e.point for e in solve("x' = a + x^2").equilibria] == [(-sqrt(-a),), (sqrt(-a),)]
    assert solve("x' = a^2 + x^2").equilibria == solve("x' = a^2 + 1 + x^2").equilibria == ()
    assert solve("x' = a*x*y; y' = a*y").equilibrium_curves == (y,)
    cubic = solve("x' = x^3 + a*x + 1")
    assert [e.point for e in cubic.equilibria] == [(name,) for name in cubic.roots[0].names]
    assert_holds(cubic)
    assert solve("x' = pi*x^3").equilibria[0].stability == "unstable"
    kinds = [e[2:] for e in solve("x' = x*(1 - x); y' = -y + a*x").equilibria]
    assert kinds == [("saddle", "unstable"), ("node", "stable")]


def test_a_method_that_needs_polynomials_declines_a_quotient():
    system = read_system("x' = -x").in_field()
    (state,), field = system.coordinates, system.coefficients
    quotient = System.of(system.state, [Fraction(field, -state, state + 1)])
    assert not quotient.is_polynomial
    with pytest.raises(ValueError, match="polynomial"):
        search(quotient, 1)
    assert find_closed_form(Attempt(InitialValueProblem.of(quotient), list)) is None
    at_rest = InitialValueProblem.of(quotient, (Fraction(field, 0),))
    assert find_closed_form(Attempt(at_rest, list)).description.endswith("equilibrium")


def test_symmetric_parameters_give_a_whole_answer():
    result = solve("x' = x^3 + x*y^2 - a*x; y' = y^3 + x^2*y + a*y", degree=2)
    assert result.complete_through_degree == 2
    assert (2 * a, y / x) in result.eigenpairs
    assert result.first_integrals == ((y**2 - x**2 + a) / (x * y),)


@pytest.mark.parametrize(
    "system",
    [
        "x'' = y - a*x; y'' = x - 3*y + z; z'' = y - 5*z",  # roots in opposite pairs
        "x''' = a*x + x'; y''' = 8*a*y + 4*y'",  # the roots of a cubic, and twice those
    ],
)
def test_related_roots_with_a_parameter(system):
    result = solve(system, degree=2)
    assert (result.complete_through_degree, result.stopped) == (2, None)
    assert any(h.is_rational_function(*result.variables) for h in result.first_integrals)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(30))
def test_families_with_a_symmetry_or_a_repeated_parameter(seed):
    chance = random.Random(seed)
    monomials = chance.choice([[x, y, x**2, x * y, y**2], [x, y, x**3, x**2 * y, x * y**2, y**3]])
    f = sum(chance.choice([a, -a, 1, -1, 1]) * term for term in chance.sample(monomials, 3))
    g = chance.choice([1, -1]) * f.xreplace({x: y, y: x, a: chance.choice([a, -a])})
    result = solve([f, g], [x, y], degree=2)
    assert (result.complete_through_degree, result.stopped) == (2, None)
    assert_holds(result)
