"""The paper's five examples, and the escape time of the one on L."""

from dataclasses import replace
from decimal import Decimal

from flint import fmpq

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.paper.claims.evaluation import Evaluator, as_printed
from eigenvariety.paper.claims.formulas import Pair, printed_pairs, require_eigenpairs
from eigenvariety.paper.claims.model import (
    Claim,
    Finding,
    Refuted,
    Results,
    ode_item,
    require_equal,
)
from eigenvariety.paper.claims.odes import coefficients_of, require_inside
from eigenvariety.paper.claims.record import Item
from eigenvariety.paper.claims.routes import by_both_routes
from eigenvariety.paper.printed import Entry
from eigenvariety.polynomials import read_polynomial
from eigenvariety.solver.closed_forms.methods import Attempt, find_closed_form
from eigenvariety.solver.eigenfunctions import search
from eigenvariety.solver.escape.decide import escape as find_escape
from eigenvariety.solver.numerics.orbits import decimal
from eigenvariety.solver.variables import InitialValueProblem


def _example(results: Results, printed: Entry, formulas: Entry | None = None) -> Finding:
    evaluate = Evaluator()
    ode = [evaluate(side) for side in printed["ode"]]
    pairs, _ = printed_pairs(evaluate, printed)
    require_eigenpairs(ode, pairs)
    checked = ["the two eigenpairs, and their independence"]
    start = dict(zip("xy", map(evaluate, printed["start"]), strict=True))
    if "family" in printed:
        coefficients = coefficients_of(ode)
        for (name, value), text in zip(coefficients.items(), printed["coefficients"], strict=True):
            require_equal(evaluate(text), value, f"The listed {name} is not that of the ODE.")
        require_inside(results.ideal(printed["family"]), printed["family"], coefficients)
        _require_flow(evaluate, printed, pairs, start)
        checked += [
            f"the ten coefficients, which lie in {printed['family']}",
            "the eigenfunctions at the initial point and in time",
        ]
        if formulas:
            _require_from_formulas(evaluate, formulas, pairs, coefficients)
            checked.append("that the general formulas give these pairs, up to constant factors")
    solution = dict(zip("xy", map(evaluate, printed["solution"]), strict=True))
    for (name, value), side in zip(solution.items(), printed["ode"], strict=True):
        initial, rate = evaluate.at_time_zero(value), evaluate.time_derivative(value)
        require_equal(initial, start[name], f"{name}(0) is not the initial value.")
        require_equal(rate, evaluate(side, **solution), f"{name}(t) fails the ODE.")
    checked.append("the solution, in the ODE and at t = 0")
    sides = r"\dot x = {},\quad \dot y = {}".format(*map(as_printed, printed["ode"]))
    system = replace(ode_item("check", "The ODE", ode), latex=sides)
    items = [system, Item("check", "Checked", "; ".join(checked))]
    for pair in printed["eigenpairs"]:
        value, phi = pair["eigenvalue"], pair["eigenfunction"]
        latex = rf"\lambda = {as_printed(value)},\quad \varphi = {as_printed(phi)}"
        items.append(Item("check", "A printed eigenpair", f"λ = {value}, φ = {phi}", latex))
    items += by_both_routes(printed["ode"], printed["start"])
    return Finding("holds", "Each printed formula was checked by exact substitution.", items)


def _require_flow(
    evaluate: Evaluator, printed: Entry, pairs: list[Pair], start: dict[str, Fraction]
) -> None:
    for k, (eigenvalue, _) in enumerate(pairs):
        initial = evaluate(printed["eigenpairs"][k]["eigenfunction"], **start)
        require_equal(evaluate(printed["initial_values"][k]), initial, f"φ{k + 1}(x0, y0) differs.")
        flow = initial * evaluate("exp(lam*t)", lam=eigenvalue)
        require_equal(evaluate(printed["in_time"][k]), flow, f"φ{k + 1}(t) differs.")


def _require_from_formulas(
    evaluate: Evaluator, formulas: Entry, pairs: list[Pair], coefficients: dict[str, Fraction]
) -> None:
    square = evaluate(formulas["Delta_squared"], **coefficients)
    negative = square.numerator.leading_coefficient() < 0
    delta = evaluate("i*sqrt(-z)" if negative else "sqrt(z)", z=square) if square else square
    general, _ = printed_pairs(evaluate, formulas, Delta=delta, **coefficients)
    for k, ((eigenvalue, phi), (expected, psi)) in enumerate(zip(pairs, general, strict=True), 1):
        require_equal(eigenvalue, expected, f"The general formula gives another λ{k}.")
        for name in "xy":
            fault = f"The general formula gives another φ{k}."
            require_equal((phi / psi).derivative(name), evaluate("0"), fault)


def _escape_time(_: Results, printed: Entry, example: Entry) -> Finding:
    system = System(("x", "y"), tuple(read_polynomial(side, "xy") for side in example["ode"]))
    start = tuple(Fraction(Field(), fmpq(value)) for value in example["start"])
    problem = InitialValueProblem.of(system, start)
    spectrum = search(problem.system, 1)
    verdict = find_escape(
        problem, spectrum, find_closed_form(Attempt(problem, lambda: spectrum)), 1
    )
    if verdict.time is None:
        raise Refuted("No escape was found.", Item("counterexample", "Computed", verdict.reason))
    escape = decimal(verdict.time)
    time = Decimal(printed["time"])
    if Decimal(escape).quantize(time) != time:
        raise Refuted("The time differs.", Item("counterexample", "Computed", escape))
    summary = "The first pole of the exact solution, isolated by interval arithmetic, rounds to it."
    return Finding("holds", summary, [Item("check", "Computed", escape)])


def _solver_comparison(*_: object) -> Finding:
    return Finding("not_checked", "It concerns Mathematica's solver, which we did not run.")


CLAIMS = (
    Claim(
        "example-intro",
        "The introductory ODE has the printed eigenpairs and general solution.",
        _example,
        ("example_intro",),
    ),
    Claim(
        "example-L",
        "The worked example on L has the printed eigenpairs and solution.",
        _example,
        ("example_L", "eigenpairs_L"),
        ("L", "eigenpairs-on-L"),
    ),
    Claim(
        "escape-time",
        "The solution of the example on L escapes at about t = 2.10895.",
        _escape_time,
        ("escape_time", "example_L"),
        ("example-L",),
    ),
    *(
        Claim(
            f"example-X{k}",
            f"Worked example {k} on X has the printed eigenpairs and solution.",
            _example,
            (f"example_X{k}", "eigenpairs_X"),
            ("X", "eigenpairs-on-X"),
        )
        for k in (1, 2, 3)
    ),
    Claim(
        "numerical-solver",
        "A numerical solver matches the worked examples, and fails on two stiff problems.",
        _solver_comparison,
        ("solver_comparison",),
    ),
)
