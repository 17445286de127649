"""What a figure shows: its curves, its legends, its window and its time."""

import numpy as np
import pytest
import sympy

from eigenvariety import solve
from eigenvariety.solver.numerics.collocation import collocation_steps
from eigenvariety.solver.output.figure.contours import level_curves, spread_levels
from eigenvariety.solver.output.figure.flow import Flow
from eigenvariety.solver.output.figure.orbit import survey

STUART_LANDAU = "x' = x - 2*y - (x - y)*(x^2 + y^2); y' = 2*x + y - (x + y)*(x^2 + y^2)"
WEAK_FOCUS = "x' = -y - x*(x^2 + y^2); y' = x - y*(x^2 + y^2)"
SQUARE = [(-1, 1), (-1, 1)]


def panels(system, **options):
    """Each has a legend, and a curve inside its limits."""
    axes = solve(system, **options).figure().axes
    for panel in axes:
        assert legend(panel)
        if panel.name != "3d":
            (left, right), (low, high) = panel.get_xlim(), panel.get_ylim()
            x, y = np.vstack([line.get_xydata() for line in panel.lines]).T
            assert ((left <= x) & (x <= right) & (low <= y) & (y <= high)).sum() > 50
    return axes


def legend(panel):
    return "\n".join(text.get_text() for text in panel.get_legend().get_texts())


def curve(panel, label):
    (line,) = (line for line in panel.lines if label in line.get_label())
    points = line.get_xydata()
    return points[np.isfinite(points).all(axis=1)].T


def count_of_levels(values):
    return 1 + (np.diff(np.sort(values)) > 1e-3).sum()


def test_the_level_sets_are_those_of_the_sink_that_the_orbit_reaches():
    system = "x' = x - x*y; y' = -y + x^2 - 2*y^2"
    _, levels, in_time, solution = panels(system, degree=2, at="-1/2,1/3")
    assert "(-sqrt(3), 1)" in levels.get_title(loc="left")
    x, y = curve(levels, "λ = -3: isostables")
    assert count_of_levels(np.log(abs((x**2 - 3 * y) / x**2))[abs(x) > 0.5]) <= 9
    assert "/x^2" in legend(levels)
    for line, dots in zip(in_time.lines[::2], in_time.lines[1::2], strict=True):
        times, values = dots.get_data()
        exact = np.exp(np.interp(times, line.get_xdata(), np.log(line.get_ydata())))
        assert values[:15] == pytest.approx(exact[:15], rel=1e-2)
    assert curve(solution, "x")[1, -1] == pytest.approx(-(3**0.5), abs=0.01)
    assert solution.get_xlim()[1] < 10


def test_a_limit_cycle_has_isostables_and_isochrons():
    portrait, levels, *_ = panels(STUART_LANDAU, degree=2, at="0.1,0", time=1)
    assert all(low < -1 and high > 1 for low, high in (portrait.get_xlim(), portrait.get_ylim()))
    assert "limit cycle" in levels.get_title(loc="left")
    assert count_of_levels(np.hypot(*curve(levels, "λ = -2: isostables"))) < 19
    x, y = curve(levels, "isochrons")
    phase = np.arctan2(y, x) - np.log(np.hypot(x, y))
    assert abs(np.exp(12j * phase).mean()) > 0.999


@pytest.mark.parametrize(
    "system", ["x' = y; y' = (1 - x^2)*y - x", "x' = -y; y' = x - (1 - x^2)*y"]
)
def test_the_window_holds_van_der_pols_cycle_whether_it_attracts_or_repels(system):
    portrait, _ = panels(system, at="0.1,0")
    assert abs(curve(portrait, "limit cycle")).max(axis=1) == pytest.approx(
        [2.009, 2.678], abs=0.01
    )
    assert 2.7 < portrait.get_ylim()[1] < 5
    assert -5 < portrait.get_xlim()[0] < -2.01


@pytest.mark.parametrize(
    ("system", "fate"),
    [
        ("x' = y; y' = -sin(x)", "repeats"),
        pytest.param(WEAK_FOCUS, "wanders", marks=pytest.mark.sweep),
        ("x' = -x^3; y' = -y", "settles"),
        ("x' = 1; y' = x", "runs off"),
        ("x' = x^2; y' = y", "ends"),
        ("x' = -1/x; y' = y", "ends"),
        ("x' = -sqrt(x); y' = 0", "ends"),  # It comes to rest, but in a finite time.
        ("x' = -x^(2/3); y' = 0", "ends"),
    ],
)
def test_fates(system, fate):
    with np.errstate(all="ignore"):
        assert survey(Flow(solve(system, at=(1, 1))), 1).fate == fate


def test_the_window_holds_an_oval_and_not_the_rest_of_its_curve():
    portrait, _ = panels("x' = 2*y; y' = 1 - 3*x^2 + y*(y^2 + x^3 - x)", degree=3)
    x, y = curve(portrait, "limit cycle")
    assert (x.min(), x.max(), abs(y**2 + x**3 - x).max()) == pytest.approx((0, 1, 0), abs=1e-3)
    assert -2 < portrait.get_xlim()[0] < 0 < 1 < portrait.get_xlim()[1]


def test_a_stiff_transient_is_shown_whole():
    system = "a' = -a/25 + 10000*b*c; b' = a/25 - 10000*b*c - 30000000*b^2; c' = 30000000*b^2"
    _, levels, solution = panels(system, at="1,0,0")
    assert "H₁ = a + b + c" in legend(levels)
    assert solution.get_xscale() == "symlog"
    times, values = curve(solution, "10000 b")
    assert np.interp(40, times, values) == pytest.approx(0.09185535, rel=1e-3)  # Robertson's
    assert curve(solution, "a")[1, -1] < 0.01


def test_an_orbit_that_runs_off_leaves_the_window():
    portrait, *_, solution = panels("x' = x; y' = -y", at=(1, 1), time=15)
    assert portrait.get_xlim()[1] < 10
    assert solution.get_yscale() == "symlog"
    assert solution.get_ylim()[1] > np.exp(15)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("system", "at", "texts"),
    [
        ("s' = -s/(1 + s)", [3], ["Phase line", "φ₁ = s*exp(s)"]),
        ("x' = sin(t) - x", None, ["Slope field", "first integral", "Exact and numerical"]),
        ("x' = -sqrt(x); y' = sqrt(x) - y", "1,0", ["singular", "t ≈ 2"]),
        ("x' = sqrt(x - 1)", None, ["Phase line"]),
        ("x' = y; y' = cos(t) - x - y - x^3", None, ["periodic orbit"]),
        ("S' = -3*S*J/1000; J' = 3*S*J/1000 - J; R' = J", "999,1,0", ["H₂ = ", "at R = 0"]),
        ("lambda' = -lambda; y' = y", None, ["= lambda,"]),
        ("x' = 0; y' = 0", None, ["H₁ = x"]),
        (
            sympy.Eq(sympy.Function("u")("t").diff("t"), -sympy.Function("u")("t")),
            None,
            ["φ₁ = u,"],
        ),
    ],
)
def test_other_kinds_of_system(system, at, texts):
    shown = "\n".join(a.get_title(loc="left") + legend(a) for a in panels(system, at=at))
    assert all(text in shown for text in texts)
    assert "constant here" not in shown


def test_a_long_formula_gives_way_to_its_name():
    name = "concentration_of_the_substrate_" * 2
    assert legend(panels(f"{name}x' = -{name}x")[1]) == "φ₁,  λ = -1"


@pytest.mark.parametrize(
    ("surface", "level", "distance"),
    [
        (lambda p: p[1] / p[0], 2, lambda x, y: y - 2 * x),  # a pole
        (lambda p: np.arctan2(p[1], p[0]), np.pi / 4, lambda x, y: y - x),  # a branch cut
    ],
)
def test_no_curve_follows_a_jump(surface, level, distance):
    with np.errstate(all="ignore"):
        x, y = level_curves(surface, SQUARE, [level])
    assert np.isfinite(x).sum() > 100
    assert np.nanmax(abs(distance(x, y))) < 1e-4


def test_a_coordinate_has_all_its_levels_and_a_constant_none():
    levels = spread_levels(lambda p: p[0], SQUARE, 9)
    x, _ = level_curves(lambda p: p[0], SQUARE, levels)
    assert count_of_levels(x[np.isfinite(x)]) == 9
    assert spread_levels(lambda p: np.sin(p[0]) ** 2 + np.cos(p[0]) ** 2, SQUARE, 9) == []


def test_collocation_takes_long_steps_on_a_stiff_orbit():
    def rates(t, x):
        return -1e8 * (x - np.cos(t)) - np.sin(t)

    steps = collocation_steps(rates, lambda t, x: x[:0], np.array([2.0]))
    last = [next(steps) for _ in range(80)][-1]
    times = last.time + last.length * np.linspace(0, 1, 9)
    assert last.time > 10
    assert last.states(times)[0] == pytest.approx(np.cos(times), abs=1e-6)
