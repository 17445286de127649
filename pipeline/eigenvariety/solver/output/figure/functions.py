"""Which eigenfunctions and first integrals a figure shows, and what it calls them."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import sympy
from sympy import Expr

from eigenvariety.solver.answer import Eigenpair
from eigenvariety.solver.numerics.collocation import Field
from eigenvariety.solver.output.abbreviations import SHORT_DIGITS, PlainPrinter
from eigenvariety.solver.output.decimals import in_decimals, roots_in_decimals
from eigenvariety.solver.output.figure.scene import Scene, passes
from eigenvariety.solver.output.page import MIN_DECIMAL, has_long_decimal
from eigenvariety.solver.output.real_forms import in_real_form

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
MOST = 3  # families of level sets; a complex eigenvalue has two
LINE, LONGEST_NUMBER = 56, 18  # characters
MOST_LINES = 4  # of a formula
_ONLY_REAL = (sympy.atan2, sympy.floor, sympy.Piecewise)


@dataclass(frozen=True)
class Shown:
    name: str
    definition: str  # the name, with the formula unless that is long
    eigenvalue: str
    colour: str
    rate: complex
    formula: Expr
    powers: Field  # the base and the exponent of each factor in turn

    def label(self, kind: str) -> str:
        note = f"λ = {self.eigenvalue}{f': {kind}' * bool(kind)}" if self.rate else "first integral"
        is_long = len(self.definition.splitlines()[-1] + note) > LINE
        return self.definition + (",\n" if is_long else ",  ") + note

    def logarithm(self, times: np.ndarray, states: np.ndarray) -> np.ndarray:
        """It stays in range where x^1000 does not. Roots have their principal values."""
        is_real = self.formula.has(*_ONLY_REAL)
        parts = self.powers(times, states if is_real else states.astype(complex)).astype(complex)
        return np.asarray((np.log(parts[::2]) * parts[1::2]).sum(axis=0))


def _powers(formula: Expr) -> list[Expr]:
    return [part for factor in sympy.Mul.make_args(formula) for part in factor.as_base_exp()]


def short_text(scene: Scene, number: Expr) -> str:
    """A number exactly, or in decimals if that is long."""
    if len(text := _text(scene, number)) <= LONGEST_NUMBER:
        return text
    value = scene.flow.number(number)
    return f"{value.real:.4g}" + f" {'-+'[value.imag > 0]} {abs(value.imag):.4g}i" * bool(
        value.imag
    )


def _text(scene: Scene, expression: Expr) -> str:
    """In decimals, if the question was."""
    answer = scene.flow.answer
    pairs = zip(answer.variables, scene.flow.names, strict=True)
    plain = {x: sympy.Symbol(name) for x, name in pairs if not x.is_Symbol}  # u for u(t)
    roots = dict.fromkeys(name for group in answer.roots for name in group.names)
    expression = in_real_form(expression, answer.variables, roots)
    is_short = expression.is_Rational and expression.q < MIN_DECIMAL
    given = (*answer.system, *([expression] if expression.is_Rational else ()))
    if not is_short and any(map(has_long_decimal, given)):
        expression = in_decimals(roots_in_decimals(expression, SHORT_DIGITS), SHORT_DIGITS)
    return PlainPrinter(answer, SHORT_DIGITS).doprint(expression.xreplace(plain))


def _definition(name: str, formula: str) -> str:
    """In a few lines, which part at a quotient if they can."""
    text = f"{name} = {formula}"
    lines = text.replace(")/(", ")\n/(", 1).split("\n")
    if len(text) <= LINE or max(map(len, lines)) > LINE:
        lines = textwrap.wrap(text, LINE, break_on_hyphens=False, break_long_words=False)
    return "\n".join(lines) if len(lines) <= MOST_LINES and max(map(len, lines)) <= LINE else name


def _choices(scene: Scene) -> Iterator[tuple[str, Sequence[Eigenpair]]]:
    """In order of preference, each with the set that it belongs to."""
    flow, orbit, answer = scene.flow, scene.whole, scene.flow.answer
    last = orbit.states(np.array([orbit.end]))
    reached = [c for c, lap in scene.ovals if orbit.fate == "repeats" and passes(lap, last[:, 0])]
    cycles = [
        ("the limit cycle", [p for p in c[1:] if p]) for c in (*reached, *answer.limit_cycles)
    ]
    yield from cycles[: len(reached)]
    distances = np.abs(flow.rests() - last).max(axis=0)
    points = [(answer.equilibria or ())[k] for k in np.argsort(distances, kind="stable")]
    places = (", ".join(short_text(scene, x) for x in point.point) for point in points)
    form = " ({})" if flow.names[1:] else f" {flow.names[0]} = {{}}"
    rests = [
        ("the equilibrium" + form.format(place) * (len(place) < 20), point.principal)
        for place, point in zip(places, points, strict=True)
    ]
    if orbit.fate == "settles" and rests and distances.min() < 0.01 * flow.scale:
        yield rests[0]
    yield from cycles
    yield "", answer.eigenpairs[: answer.independent] or answer.products
    yield from rests
    yield "", ()


def shown_functions(scene: Scene) -> tuple[str, list[Shown]]:
    """Those of the attractor if it has any, filled up with first integrals; and whose they are."""
    flow = scene.flow

    def usable(pairs: Sequence[Eigenpair]) -> list[tuple[Eigenpair, complex, Field]]:
        rates = [flow.number(pair.eigenvalue) for pair in pairs]
        return [
            (pair, rate, compiled)
            for pair, rate in zip(pairs, rates, strict=True)
            if not (rate.imag < 0 and np.isclose(rates, rate.conjugate()).any())
            and (compiled := flow.function(_powers(pair.eigenfunction)))
        ]

    choices = ((owner, usable([p for p in pairs if p[0] != 0])) for owner, pairs in _choices(scene))
    owner, chosen = next((choice for choice in choices if choice[1]), ("", []))
    chosen += usable([Eigenpair(sympy.S.Zero, h) for h in flow.answer.first_integrals[:MOST]])
    shown: list[Shown] = []
    for (eigenvalue, formula), rate, compiled in chosen:
        families = len(shown) + sum(bool(f.rate.imag) for f in shown)
        if families >= len(scene.names) or families + 1 + bool(rate.imag) > MOST:
            break
        name = "φH"[not rate] + "₁₂₃"[sum(bool(f.rate) == bool(rate) for f in shown)]
        definition, value = _definition(name, _text(scene, formula)), short_text(scene, eigenvalue)
        shown.append(Shown(name, definition, value, COLOURS[len(shown)], rate, formula, compiled))
    return owner, shown
