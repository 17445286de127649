"""The three panels: the phase portrait, the eigenfunctions in time, and the solution in time."""

import io
from dataclasses import dataclass
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from flint import arb, ctx, fmpq
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import SymmetricalLogLocator

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.errors import LimitReached
from eigenvariety.formats.files import write_atomic
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import collect
from eigenvariety.solver import numerics
from eigenvariety.solver.analysis import Analysis, analyse
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.answering import answer_of
from eigenvariety.solver.search import Spectrum
from eigenvariety.solver.output.formats import figure_format
from eigenvariety.solver.output.values import Evaluator, floats
from eigenvariety.solver.planar.plane import PLANE
from eigenvariety.solver.problem import Problem
from eigenvariety.solver.taylor import Step
from eigenvariety.solver.variables import Point, at_start, tower_for, velocity

SAMPLES = 401
DOTS = slice(None, None, 16)
COLOURS = ("#0072B2", "#D55E00")
CURVE_COLOUR = "#009E73"
FILLS = {"stable": "black", "unstable": "white", "neutral": "0.5", "undecided": "0.8"}
MAX_STEPS = 600
FURTHER_STEPS = 150
WIDE = 1e3  # growth by more than this factor is drawn on a logarithmic scale
FAR = 1e8  # where the drawn orbit is given up
_DOT: dict[str, Any] = {"marker": "o", "linestyle": "", "markersize": 3.5, "mfc": "white"}
# Fixed, so that the same figure is the same bytes.
_STYLE: dict[Any, Any] = {
    "svg.hashsalt": "eigenvariety",
    "svg.fonttype": "none",
    "font.size": 9.5,
    "text.parse_math": False,
}
_UNDATED = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}

Terms = dict[tuple[int, ...], complex]


@dataclass(frozen=True)
class _Orbit:
    times: np.ndarray
    states: np.ndarray  # numerical; one row a coordinate
    escape: float | None
    is_bounded: bool  # as far as further steps show


def _terms(poly: Poly, tower: Tower) -> Terms:
    return {e: complex(tower.accurate(c, 53)) for e, c in collect(poly, PLANE).items()}


def _values(terms: Terms, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return sum((c * x**a * y**b for (a, b), c in terms.items()), np.zeros_like(x, dtype=complex))


def _reliable(terms: Terms, states: np.ndarray) -> np.ndarray:
    """The values along an orbit, less those that cancellation has left to rounding."""
    values = _values(terms, *states)
    sizes = _values({e: abs(c) for e, c in terms.items()}, *np.abs(states)).real
    return np.where(np.abs(values) < 1e-13 * sizes, np.nan, values)


def _duration(answer: Answer, spectrum: Spectrum) -> tuple[float, float | None]:
    """A few times the slowest scale, or the asked time; and the escape, if that comes first."""
    rates = [
        complex(spectrum.field.accurate(pair.eigenvalue.numerator, 53)) for pair in spectrum.basis
    ]
    span = max((max(4.0, 8 * abs(r.imag / abs(r))) / abs(r) for r in rates), default=15.0)
    span = min([span, *(20 / abs(r.real) for r in rates if r.real)])  # beyond, rounding shows
    asked = float(answer.state.time) if answer.state else 0.0
    escape = (answer.escape or {})["backward" if asked < 0 else "forward"].time
    if escape and abs(float(escape)) <= (abs(asked) or 3 * span):
        return float(escape) * 0.99, float(escape)
    return asked or span, None


def _orbit(answer: Answer, spectrum: Spectrum, point: Point) -> _Orbit:
    span, escape = _duration(answer, spectrum)
    direction = 1 if span > 0 else -1
    limit = FAR * (1 + max(abs(float(value)) for value in point))
    steps, following = [], numerics.orbit(spectrum.system, point, direction, 16)

    def is_near(step: Step) -> bool:
        return not any(abs(value) > limit for value in step.state)

    for step in islice(following, MAX_STEPS):
        steps.append(step)
        if step.time >= abs(span) or not is_near(step):
            break
    further = takewhile(is_near, islice(following, FURTHER_STEPS))
    is_bounded = escape is None and len(list(further)) == FURTHER_STEPS
    ends = [float(step.time) for step in steps]
    times = np.linspace(0, min(abs(span), ends[-1]), SAMPLES)
    states = [
        [float(v) for v in numerics.state_within(steps[np.searchsorted(ends, time)], arb(time))]
        for time in times.tolist()
    ]
    return _Orbit(direction * times, np.array(states).T, escape, is_bounded)


def _limits(values: np.ndarray, keep: int = 100) -> tuple[float, float]:
    """A range that shows the values, less the extremes that lead up to an escape."""
    values = values[np.isfinite(values)]
    low, high = np.percentile(values, [100 - keep, keep]) if values.size else (0.0, 0.0)
    margin = 0.12 * (high - low) or 0.5 * abs(high) or 1.0
    return float(low - margin), float(high + margin)


def _scale(axes: Axes, values: np.ndarray, unit: float) -> None:
    """Show all the values: on a scale that is logarithmic beyond the unit, if they outgrow it."""
    values = values[np.isfinite(values)]
    if np.abs(values).max() <= WIDE * unit:
        axes.set_ylim(_limits(values))
        return
    decades = np.log10(np.abs(values).max() / unit)
    axes.set_yscale("symlog", linthresh=unit, linscale=max(1, decades / 6))
    locator = SymmetricalLogLocator(linthresh=unit, base=10)
    locator.set_params(numticks=7)
    axes.yaxis.set_major_locator(locator)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(min(2 * values.min(), -0.3 * unit), max(2 * values.max(), 0.3 * unit))


def _window(analysis: Analysis, orbit: _Orbit) -> list[tuple[float, float]]:
    """A bounded orbit, or another until it runs off, with the equilibria that are not far."""
    start = orbit.states[:, :1]
    rests = np.array([[float(b) for b in p.balls] for p in analysis.equilibria]).reshape(-1, 2).T
    distances = np.abs(rests - start).max(axis=0)
    scale = max(np.abs(start).max(), distances.min() if distances.size else 0) or 1.0
    points = np.hstack([orbit.states, rests])
    reach = max(5 * scale, np.abs(orbit.states - start).max() if orbit.is_bounded else 0)
    points = points[:, np.abs(points - start).max(axis=0) <= reach]
    widths = np.ptp(points, axis=1)
    halves = 0.65 * np.maximum(widths, max(0.5 * widths.max(), 0.5 * scale))
    centres = (points.max(axis=1) + points.min(axis=1)) / 2
    return [(c - h, c + h) for c, h in zip(centres, halves, strict=True)]


def _portrait(axes: Axes, analysis: Analysis, orbit: _Orbit) -> None:
    window, system, tower = _window(analysis, orbit), analysis.system, analysis.spectrum.field
    x, y = np.meshgrid(*(np.linspace(*side, 120) for side in window))
    f, g = (_values(_terms(poly, tower), x, y).real for poly in system.field)
    axes.streamplot(x, y, f, g, color="0.72", linewidth=0.6, density=0.8, arrowsize=0.7)
    drawn = False
    for curve in () if analysis.spectrum.roots else analysis.spectrum.invariants:
        if tower.is_real(curve.polynomial):
            terms = _terms(curve.polynomial, tower)
            values = _values(terms, x, y).real
            if values.min() < 0 < values.max():
                style = "dashed" if False else "solid"
                axes.contour(
                    x, y, values, [0], colors=CURVE_COLOUR, linewidths=1.3, linestyles=style
                )
                drawn = True
    if drawn:
        axes.plot([], [], color=CURVE_COLOUR, label="invariant curve")
    axes.plot(*orbit.states, color="black", linewidth=1.6, label="orbit")
    axes.plot(*orbit.states[:, 0], "s", color=COLOURS[1], markersize=5, label="start", zorder=5)
    for stability, fill in FILLS.items():
        points = [
            list(map(float, p.balls)) for p in analysis.equilibria if p.stability == stability
        ]
        if points:
            label = "equilibrium" if stability == "undecided" else stability
            axes.plot(*np.array(points).T, "o", color="black", markerfacecolor=fill, label=label)
    axes.set(xlim=window[0], ylim=window[1], xlabel=system.state[0], ylabel=system.state[1])
    axes.set_title("(a) Phase portrait", loc="left")


def _eigenfunctions(axes: Axes, analysis: Analysis, orbit: _Orbit) -> None:
    """Lines are φ(z0) exp(λ t), and dots are φ on the numerical orbit, both over φ(z0)."""
    spectrum, curves = analysis.spectrum, []
    for pair, name in zip(spectrum.basis, ("φ₁", "φ₂"), strict=False):
        terms = [_terms(poly, spectrum.field) for poly in (pair.numerator, pair.denominator)]
        top, bottom = (_values(part, *orbit.states) for part in terms)
        rate = complex(spectrum.field.accurate(pair.eigenvalue.numerator, 53))
        if not spectrum.field.reduce(at_start(pair.denominator, analysis.start)):
            curves.append((f"1/{name}", 0 * orbit.times, (bottom / top).real))
        elif not spectrum.field.reduce(at_start(pair.numerator, analysis.start)):
            curves.append((name, 0 * orbit.times, (top / bottom).real))
        else:
            top, bottom = (_reliable(part, orbit.states) for part in terms)
            exact, along = np.exp(rate * orbit.times), top / bottom * bottom[0] / top[0]
            curves.append((name, exact, along) if rate.imag else (name, exact.real, along.real))
    axes.set_title("(b) Eigenfunctions, relative to their start", loc="left")
    if not curves:
        axes.text(0.5, 0.5, "no eigenfunction", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    shown = []
    for (name, exact, along), colour, width in zip(curves, COLOURS, (3, 1.3), strict=False):
        parts = [(np.real, "-", f"Re {name}"), (np.imag, "--", f"Im {name}")]
        for part, style, label in parts if np.iscomplexobj(exact) else [(np.real, "-", name)]:
            axes.plot(orbit.times, part(exact), style, color=colour, linewidth=width, label=label)
            axes.plot(orbit.times[DOTS], part(along)[DOTS], color=colour, **_DOT)
            shown.append(part(exact))
    values = np.concatenate(shown)
    axes.set_xlabel("t")
    if values.min() > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("{x:g}" if values.max() < 10 * values.min() else "")
        axes.set_ylim(values.min() / 1.5, min(values.max(), 1e100) * 1.5)
    else:
        _scale(axes, values, 1.0)


def _solution(axes: Axes, answer: Answer, analysis: Analysis, orbit: _Orbit) -> None:
    times, solution = orbit.times, list((answer.solution or {}).values())
    rows = floats(Evaluator(solution, answer.t, {}), times.tolist(), len(solution))
    exact = list(zip(*rows, strict=True))
    names = answer.ode.state
    for k, (name, colour) in enumerate(zip(names, COLOURS, strict=True)):
        label = f"{name}, numerical"
        if not exact:
            axes.plot(orbit.times, orbit.states[k], color=colour, label=label)
            continue
        axes.plot(times, exact[k], color=colour, label=f"{name}, exact")
        axes.plot(orbit.times[DOTS], orbit.states[k][DOTS], color=colour, label=label, **_DOT)
    if orbit.escape is not None:
        axes.axvline(
            orbit.escape, color="0.3", linestyle=":", label=f"escape, t = {orbit.escape:.6g}"
        )
        axes.set_ylim(_limits(orbit.states.ravel(), 97))
    else:
        size = np.abs(orbit.states if orbit.is_bounded else orbit.states[:, 0]).max() or 1.0
        _scale(axes, orbit.states.ravel(), 10 ** np.ceil(np.log10(size)))
    axes.set_xlabel("t")
    title = "Exact and numerical solution" if exact else "Numerical solution (no closed form)"
    axes.set_title(f"(c) {title}", loc="left")


def _simple_point(system: System) -> Point:
    system = system.over(tower_for(system).ring)
    points = [(fmpq(1, a), fmpq(1, b)) for a in range(2, 10) for b in range(3, 11)]
    return next((point for point in points if any(velocity(system, point))), points[0])


def draw(answer: Answer) -> Figure:
    """The figure. A general solution is drawn from a simple point that is not at rest."""
    system, is_general = answer.ode, answer.escape is None
    point = (
        _simple_point(system) if is_general else tuple(fmpq(v.p, v.q) for v in answer.initial_point)
    )
    analysis = analyse(system, answer.degree, point)
    if is_general:
        answer = answer_of(Problem(system, answer.variables, (), answer.t), analysis)
    figure = Figure(figsize=(13, 4.6), layout="constrained")
    panels = figure.subplots(1, 3)
    with ctx.workprec(192), np.errstate(all="ignore"):
        orbit = _orbit(answer, analysis.spectrum, point)
        _portrait(panels[0], analysis, orbit)
        _eigenfunctions(panels[1], analysis, orbit)
        _solution(panels[2], answer, analysis, orbit)
    for axes in panels:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(
                loc="upper center",
                bbox_to_anchor=(0.5, -0.14),
                ncols=2 + (axes is panels[0]),
                frameon=False,
            )
    figure.suptitle(f"From ({', '.join(system.state)}) = ({point[0]}, {point[1]})", fontsize=10)
    return figure


def save_figure(answer: Answer, path: Path) -> None:
    """Write the figure in the format that the file's name asks for."""
    kind, buffer = figure_format(path), io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        try:
            draw(answer).savefig(buffer, format=kind, dpi=130, metadata=_UNDATED.get(kind))
        except (OverflowError, ValueError) as error:
            raise LimitReached(f"the orbit is out of floating-point range: {error}") from None
    write_atomic(path, buffer.getvalue())
