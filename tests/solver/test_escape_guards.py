"""For each condition that a verdict on escape rests on, an orbit that is misjudged without it."""

from itertools import islice, product
from unittest.mock import patch

import pytest
import sympy
from flint import arb, ctx
from sympy import Rational, cos, exp, sin, sqrt

from eigenvariety import solve
from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.solver import answering
from eigenvariety.solver.closed_forms.elementary import Quotient
from eigenvariety.solver.escape import growth, horizon, poles, traps
from eigenvariety.solver.escape import planar as general
from eigenvariety.solver.exponential_sums import zeros
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.numerics.taylor import VectorField, proved_steps
from eigenvariety.solver.variables import TIME, InitialValueProblem
from eigenvariety.syntax.odes import read_system
from solver.oracle import t


def forward(system, point):
    with patch.dict(answering.DIRECTIONS, forward=1, clear=True):  # which halves the time
        return solve(system, at=point).escape["forward"]


def problem(system, *point):
    field = Field()
    return InitialValueProblem.of(read_system(system), tuple(Fraction(field, x) for x in point))


def cases(table):
    return pytest.mark.parametrize("case", table.values(), ids=table)


# Each has its solution, the middle and the radius of a box to start from, and the digits of a step.
FLOWS = {
    "the error of the series": ("x' = x^2", lambda t, x: [x / (1 - x * t)], [1], 0, 12),
    "the slope along the step": ("x' = x^2", lambda t, x: [x / (1 - x * t)], [1], 1e-6, 20),
    "the slope beside the step": (
        "x' = x^2 - x",
        lambda t, x: [x / (x + (1 - x) * t.exp())],
        [1],
        1e-6,
        20,
    ),
    "the size of a negative coupling": (
        "x' = -y; y' = -x",
        lambda t, x, y: [x * t.cosh() - y * t.sinh(), y * t.cosh() - x * t.sinh()],
        [1, 0],
        1e-9,
        20,
    ),
}


@cases(FLOWS)
def test_proved_steps_enclose_every_solution_from_a_box(case):
    text, flow, middle, radius, digits = case
    system = read_system(text)
    with ctx.workprec(256):
        box = [arb(value, radius) for value in middle]
        steps = list(islice(proved_steps(VectorField.of(system), box, digits), 9))
        assert steps
        for step, corner in product(steps, product(*((b.lower(), b.upper()) for b in box))):
            assert all(map(arb.overlaps, step.state, flow(step.time, *corner)))


# Each orbit escapes at this time, though all but the named condition of some trap hold for it.
ESCAPING = {
    "growth: negative terms": ("x' = x^3 + y + 1; y' = y^3 - x", (3, 1), 0.054012),
    "growth: even powers, or definite": ("x' = y - x^2; y' = 2*x - y^2", (-5, -2), 0.19239),
    "growth: definite on the axis": ("x' = x^2 - x*y^2 + 1; y' = y - y^3", (5, "1/2"), 0.20291),
    "wedge: b c <= a d": ("x' = x*(1 - x + 2*y); y' = y*(2 + 3*x - y)", (1, 1), 0.47446),
    "wedge: a <= 0": ("x' = x*(1 + x - 2*y); y' = y*(2 - 3*x - y)", (5, 1), 0.19703),
    "wedge: d <= 0": ("x' = x*(2 - x - 3*y); y' = y*(1 - 2*x + y)", (1, 5), 0.19703),
    "wedge: the side of the point": (
        "x' = x*(1 - x - 2*y); y' = y*(2 + 3*x - y)",
        (-5, 1),
        0.19703,
    ),
    "wedge: degree 2": ("x' = x*(1 + x - x*y); y' = -y*(1 + x + y)", (5, "1/2"), 0.22561),
    "basin: definite": ("x' = y^2 - x; y' = x^2 - 2*y", (4, 4), 0.31264),
    "basin: negative": ("x' = x^3 - x + y/9; y' = y^3 - 2*y + x/9", (5, 3), 0.020387),
    "basin: all of it": (
        "x' = (x^2 - x)*((x - 3)^2 + 1/9) + y/99; y' = x - 9*y",
        ("5/2", 0),
        1.1349,
    ),
    "base: a rest point ahead": ("x' = x^3 - x - 1; y' = x - y", (2, 1), 0.15432),
    "base: linear": ("x' = x^2; y' = x - y^3", (1, 1), 1),
    "base: both coordinates": ("x' = 1 - x - x^3; y' = y^3 + y + 1", (0, 2), 0.10731),
    "barrier: the flux at first": ("x' = -x; y' = y^2 + x", (20, -1), 0.4309),
    "barrier: the flux on the way": ("x' = 1; y' = y^2 - (x - 1)*(x - 9)", (0, -1), 2.2042),
    "barrier: the flux before a rest": (
        "x' = 1 - x/10; y' = y^2 - (x - 1)*(x - 9)",
        (0, -1),
        2.3129,
    ),
    "barrier: beyond the point": ("x' = 1 - x; y' = y^2 - x - 1", ("1/2", 5), 0.20422),
    "barrier: the line moves": ("x' = 1; y' = (y + 4*x)^2 - 1 - x/9", (1, -4), 0.92912),
    "barrier: below as well": ("x' = 1; y' = x - y^2", (1, -5), 0.20287),
    "barrier: the leading sign stays": ("x' = 1; y' = x*y^3 + 1", (-1, 1), 1.5748),
    "barrier: in its coordinates": ("x' = x^2 - y; y' = 1", (5, 1), 0.20287),
}


@cases(ESCAPING)
def test_no_trap_holds_an_orbit_that_escapes(case):
    system, point, time = case
    escape = forward(system, point)
    assert escape.status == "finite"
    assert float(escape.time) == pytest.approx(time, rel=1e-4)


@pytest.mark.parametrize(
    ("system", "point"),
    [
        ("x' = x; y' = x*y^4 + y^3 + y + 1", (0, 2)),  # y' > y³
        ("x' = 1; y' = 4*y^2 + 1 - x^2*y^3", (-1, 4)),  # y > 1/|x|
    ],
)
def test_a_leading_coefficient_that_vanishes_holds_nothing_back(system, point, monkeypatch):
    monkeypatch.setattr(general, "MAX_STEPS", 3)  # the orbit is stiff, and a trap would act at once
    assert forward(system, point).status != "never"


def test_a_barrier_must_hold_a_whole_box():
    system = problem("x' = 1; y' = y^2 - x").system
    holds = traps.barrier_test(system, system.ring.constant(-9))
    assert holds([arb(9), arb(0)])
    assert not holds([arb(0, 9), arb(0)])
    assert not holds([arb(9), arb(3, 2)])


@pytest.mark.parametrize("sign", [1, -1])
def test_an_irrational_rest_point_is_rounded_outwards(sign):
    field = Field()
    assert (
        field.sign(traps.limit_of(field, sign * (2 - field.scratch**2), field.zero)[1] ** 2 - 2) > 0
    )


def test_a_quadratic_rate_escapes_on_a_line():
    assert growth.on_a_line(problem("x' = x^2", 1)).time.contains(1)


# Each orbit sets out for infinity, and turns back before the named condition of a chart holds.
RETURNING = {
    "the strip's upper side": ("x' = x*(x - y - 1); y' = y*(3*x - y/2 - 2)", (4, "1/4")),
    "the strip's lower side": ("x' = x*(x + y - 1); y' = y*(3*x + y/2 - 2)", (4, "-1/4")),
    "the drift of a finite coordinate": ("x' = x^3*y - x/9; y' = x/99 - y - 1", ("1/3", 2)),
    "all the way out": ("x' = x^2 - x^3/8 + y; y' = x*y/9 - 3*y", (1, "1/9")),
}


@cases(RETURNING)
def test_no_chart_lets_an_orbit_escape_that_returns(case):
    assert forward(*case).status == "never"


def with_denominator(denominator, order):
    """A system and a point with x = 1/denominator, whose slope obeys a linear equation."""
    slopes = [denominator.diff(t, k + 1) / denominator.subs(t, 0) for k in range(order + 1)]
    starts = [[slope.diff(t, j).subs(t, 0) for slope in slopes] for j in range(order)]
    (relation,) = sympy.Matrix(starts).nullspace()
    u = sympy.symbols(f"u:{order}")
    rates = [*u[1:], -sum(c * v for c, v in zip(relation, u, strict=False))]
    lines = [f"{v}' = {rate}" for v, rate in zip(u, rates, strict=True)]
    return ["x' = -u0*x^2", *lines], [1, *starts[0][:-1]]


# A denominator, the order of its slope's equation, and its first zero to five digits.
DENOMINATORS = {
    "a term that still rises": (1 - 3 * t * exp(-t), 2, 0.6191),
    "a leading term that oscillates": (cos(t), 2, 1.5708),
    "terms that decay": (1 - 5 * exp(-t / 8) + 5 * exp(-t / 4), 2, 2.5881),
    "a double zero": ((1 - 2 * exp(-t)) ** 2, 2, 0.69315),
    "two zeros in one step": ((t - 3) * (t - Rational(31, 10)), 2, 3),
    "a wave that crosses zero": (1 + 2 * cos(t) + exp(-t), 3, 2.1622),
    "a wave that touches zero": (1 + cos(t) - exp(-t), 3, 2.7891),
    "a wave that changes its sign": ((5 - t) * (1 + cos(t)) + exp(-t), 6, 5.0053),
    "two waves": (1 + cos(t) + cos(2 * t) + exp(-t), 5, 4.2065),
    "no period, for a power": (30 - t + sin(t), 3, 29.201),
    "no period, for a decay": (cos(t) + 2 * exp(-t / 20), 3, 15.33),
    "no common period": (Rational(19, 10) + cos(t) + cos(sqrt(2) * t), 4, 15.354),
    "a long common period": (Rational(19, 10) + cos(10 * t) - cos(9 * t), 4, 2.7832),
}


@cases(DENOMINATORS)
def test_the_first_zero_of_a_denominator_is_not_missed(case):
    denominator, order, zero = case
    escape = forward(*with_denominator(denominator, order))
    assert escape.status == "finite"
    assert float(escape.time) == pytest.approx(zero, rel=1e-4)
    assert abs(denominator.subs(t, sympy.Float(escape.time, 30))) < 1e-17


def test_the_first_of_two_poles_is_named():
    assert forward("x' = x^2; y' = y^2", ("1/2", 1)).exact == 1


FIELD = problem("x' = 1").field
ONE, T = ExpSum.of(FIELD), ExpSum.of(FIELD, FIELD.variable(TIME))
RADICAND = T * T - T + 1  # its root is 1 at t = 1


def status(*quotients):
    return poles.first_singularity(quotients).status


def test_a_zero_of_the_numerator_cancels_a_pole_only_with_a_proof():
    assert status(Quotient(ONE, (T - 1,), ONE * -1, RADICAND)) == "never"
    assert status(Quotient(ONE, ((T - 1) ** 2,), ONE * -1, RADICAND)) != "never"
    assert status(Quotient(T - 1, ((T - 1) ** 2,), T - 1, RADICAND)) != "never"


def test_a_branch_point_is_an_escape():
    assert status(Quotient(ONE, (), ONE, ONE - T)) == "finite"


def test_a_pole_after_too_many_cancelled_ones_is_not_ruled_out(monkeypatch):
    monkeypatch.setattr(poles, "MAX_CANCELLED", 1)
    assert status(Quotient(ONE, ((T - 1) * (T - 2),), ONE * -1, RADICAND)) != "never"


def test_a_search_that_gave_out_proves_nothing_about_later_times(monkeypatch):
    monkeypatch.setattr(zeros, "MAX_STEPS", 12)
    close_zeros, late_pole = (T - 3) * (T * 1000 - 3001), Quotient(ONE, (T - 100,))
    assert status(late_pole) == "finite"
    for doubt in (Quotient(ONE, (close_zeros,)), Quotient(ONE, (), ONE, close_zeros)):
        assert status(doubt) == status(doubt, late_pole) == "undecided"


def test_zeros_go_on_after_the_first_period():
    i = FIELD.imaginary
    cosine = ExpSum.of(FIELD, rate=i) + ExpSum.of(FIELD, rate=-i)
    found = [float(zero / arb.pi()) for zero in islice(zeros.positive_zeros(cosine), 9)]
    assert found == pytest.approx([k + 0.5 for k in range(9)])


def test_a_zero_at_the_very_end_of_a_step_is_found():
    end = (1 / arb.pi()).mid().fmpq()
    assert [zero.contains(end) for zero in zeros.positive_zeros(T - end)] == [True]


def test_no_time_is_given_to_too_few_digits(monkeypatch):
    monkeypatch.setattr(poles, "_bits", lambda _: 40)
    monkeypatch.setattr(growth, "PRECISION", 40)
    assert status(Quotient(ONE, (T * T - 2,))) == "undecided"
    assert growth.on_a_line(problem("x' = 1 + x^2", 0)).status == "undecided"


def test_a_chart_takes_only_points_on_its_own_side():
    charts = list(horizon.charts(problem("x' = x^3*y; y' = -y").system))
    assert any(chart.drift for chart in charts)
    for chart in charts:
        assert chart.place([arb(-9 * chart.sign), arb(-9 * chart.sign)]) is None


def test_a_wide_enclosure_from_a_chart_is_no_time(monkeypatch):
    monkeypatch.setattr(horizon.ChartAtInfinity, "escape", lambda *_: arb(1, 1e-9))
    assert forward("x' = y - x^2; y' = 2*x - y^2", (-5, -2)).status == "undecided"


def test_a_sink_moves_with_the_coordinates(monkeypatch):
    """A basin about any other point would prove nothing."""
    residuals = []

    def basin_test(system, sink):
        residuals.extend(VectorField.of(system)(sink))
        return lambda _: True

    monkeypatch.setattr(traps, "basin_test", basin_test)
    forward("x' = 3 - x - y - (x - y^3 - y^2); y' = x - y^3 - y^2", (1, 1))
    assert residuals
    assert all(value.contains(0) for value in residuals)
