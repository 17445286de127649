"""Results as values, their pictures, and answers that take a proof beyond the usual one."""

import copy
import pickle

import pytest
import sympy

from eigenvariety import Ideal, solve
from eigenvariety.odes import System
from eigenvariety.polynomials import ring
from eigenvariety.solver.equilibria.finder import Equilibria
from eigenvariety.solver.output.expressions import power
from solver.oracle import t

u, v = sympy.Function("u")(t), sympy.Function("v")(t)
copiers = pytest.mark.parametrize(
    "copier", [copy.deepcopy, lambda o: pickle.loads(pickle.dumps(o))]
)


@copiers
@pytest.mark.parametrize(
    ("system", "options"),
    [
        ("θ' = θ; ω' = -ω", {}),
        ("x' = y + 1; y' = 2x + y", {"at": (1, 2), "time": 1}),
        ("x' = y - x^2; y' = 432 + 36x - x*y", {}),  # roots of a cubic that sympy would rescale
        ("x' = x^2 - x; y' = y^2 + x/3 - 1", {"at": ("1/2", 0)}),  # hypergeometric
        ([sympy.Eq(u.diff(t), u * v), sympy.Eq(v.diff(t), -v)], {}),
    ],
)
def test_a_result_survives_copying(copier, system, options):
    result = solve(system, **options)
    twin = copier(result)
    assert twin == result
    assert (twin.to_json(), str(twin)) == (result.to_json(), str(result))


@copiers
def test_a_copy_plots_the_same_figure(copier, tmp_path):
    result = solve("x' = x; y' = -y")
    result.plot(tmp_path / "a.svg")
    copier(result).plot(tmp_path / "b.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@copiers
def test_ideals_and_primes_survive_copying(copier):
    ideal = Ideal(["x^2 - 2", "y^2 - 2"])
    assert copier((ideal, ideal.minimal_primes())) == (ideal, ideal.minimal_primes())


@pytest.mark.parametrize(
    "system",
    [
        "x' = y; y' = -3xy - x^3 - x",  # a periodic general solution
        "x' = -y*(1 + x^2); y' = x*(1 + x^2)",  # a pencil of circles
        "x' = -y + x^3 - 3xy^2; y' = x + 3x^2*y - y^3",  # z' = iz + z³: complex lines
        "x' = y*(1 + x); y' = -(x + x^5)*(1 + y)",  # an integrating factor
    ],
)
def test_a_first_integral_proves_a_centre(system):
    kinds = {rest.point: rest.kind for rest in solve(system).equilibria}
    assert kinds[0, 0] == "centre"


def test_a_focus_of_high_order_is_no_centre():
    """Its focal values vanish, and its integrating factor (x² + y²)⁻⁵ is singular at the point."""
    x, y = ring("xy").gens()
    growth = (x**2 + y**2) ** 4
    system = System(("x", "y"), (-y + x * growth, x + y * growth))
    (rest,) = Equilibria(system).isolated
    assert "focus" in rest.kind
    assert rest.stability in ("unstable", "undecided")


@pytest.mark.parametrize(
    ("system", "point", "forward", "backward"),
    [
        ("x' = x^2; y' = -x*y^2", (1, 1), 1, 1 - sympy.E),  # 1/y = 1 - log(1 - t)
        ("x' = -y*x^2; y' = y^2", (1, 1), 1, 1 - sympy.E),
        ("x' = x^2; y' = x*y^2", (1, 1), 1 - 1 / sympy.E, None),  # y escapes before x
        ("x' = x^2; y' = -x*y^3", (1, -1), 1, 1 - sympy.sqrt(sympy.E)),
        ("x' = 1; y' = x*y^2", (20, 1), sympy.sqrt(402) - 20, -sympy.sqrt(402) - 20),
        ("x' = -x; y' = x^2*y^2", (2, 1), sympy.log(2) / 2, None),
    ],
)
def test_escapes_with_an_autonomous_coordinate(system, point, forward, backward):
    for escape, time in zip(
        solve(system, at=point).escape.values(), (forward, backward), strict=True
    ):
        assert escape.status == ("never" if time is None else "finite")
        assert time is None or abs(sympy.Float(escape.time, 30) - time) < 1e-18


def test_radicals_of_huge_rationals():
    root = sympy.Integer(10**330 + 1)
    expected = root * sympy.sqrt(5)
    assert power(5 * root**2) == expected
    assert power(5 * t / root**2) == sympy.sqrt(5 * t) / root
