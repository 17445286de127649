"""Reads a page of text back, with its names replaced by what they stand for."""

import json
import re
from random import Random

import sympy
from sympy import Function, Lambda, Rational, Symbol

from support import DATA

_DEFINITION = re.compile(r"^  (?:where| {5}) (\w+)(?:\(([\w, ]+)\))? = (.*)$", re.MULTILINE)
_ROOT = re.compile(r"^  (?:where| {5}) (\w+) ≈ (.*) is a root of (.*)$", re.MULTILINE)


def questions():
    """Every system of tests/data that comes with a degree or an initial point."""
    for name in ("systems", "models"):
        for case in json.loads((DATA / f"{name}.json").read_text(encoding="utf-8")):
            options = {"degree": case["degree"], "parameters": case["parameters"]}
            yield "; ".join(case["equations"]), options
    for name in ("odes", "quadratic"):
        for case in json.loads((DATA / f"{name}.json").read_text(encoding="utf-8")):
            options = {"degree": 2, "at": case.get("ic")}
            yield f"x' = {case['x_dot']}; y' = {case['y_dot']}", options


class Page:
    def __init__(self, result, text=None):
        self.result, self.text = result, text or str(result)
        names = [*result.problem.names, *map(str, (result.t, *result.initial_point))]
        self.symbols = {name: Symbol(name) for name in names if name.isidentifier()}
        self.coordinates = dict(re.findall(rf"^  (\w+)\({result.t}\) = (.*)$", self.text, re.M))
        self.meanings = {"abs": sympy.Abs}
        for name, decimal, polynomial in _ROOT.findall(self.text):
            roots = self.read(polynomial, {name: Symbol(name)}).as_poly().nroots(n=40, maxsteps=500)
            near = self.read(decimal)
            self.meanings[name] = min(roots, key=lambda root, near=near: abs(root - near))
        for name, arguments, value in _DEFINITION.findall(self.text):
            assert name not in self.meanings and name not in self.symbols
            bound = tuple(Symbol(a) for a in arguments.split(", ") if a)
            self.meanings[name] = Lambda(bound, self.read(value)) if bound else self.read(value)

    def read(self, text, further=None):
        """x(t) is the solution, wherever it stands."""
        for name in self.coordinates:
            mention = rf"\b{name}\({self.result.t}\)"
            text = re.sub(mention, f"solved_{name}({self.result.t})", text)
        solved = {name: Function(name) for name in re.findall(r"solved_\w+", text)}
        names = {**self.symbols, **self.meanings, **solved, **(further or {})}
        text = re.sub(r"\blambda\b", "Symbol('lambda')", text)
        return sympy.sympify(text, locals=names)

    def whole(self, text):
        formula = self.read(text)
        while calls := formula.atoms(sympy.core.function.AppliedUndef):
            values = {c: self.read(self.coordinates[c.name.removeprefix("solved_")]) for c in calls}
            formula = formula.xreplace(values)
        return formula

    def pairs(self):
        """Each formula as it is shown, with the whole expression."""
        result, text = self.result, self.text
        if result.solution:
            yield from zip(self.coordinates.values(), result.solution.values(), strict=True)
        if result.quadratures:
            yield from zip(self._under("Solution", r"(.*) = 0"), result.quadratures, strict=True)
        if result.first_integrals:
            shown = self._under("First integrals", r"(?!where| )(.*)")
            yield from zip(shown, result.first_integrals, strict=True)
        if result.integrating_factor is not None:
            yield re.search("Integrating factor: (.*)", text)[1], result.integrating_factor
        lists = list(dict.fromkeys(point.principal for point in result.equilibria or ()))
        lists += [tuple(filter(None, cycle[1:])) for cycle in result.limit_cycles]
        pairs = [*result.generators, *result.products, *(pair for found in lists for pair in found)]
        shown = re.findall(r"λ = (.*):  φ (?:= (?!.*for any)|(?=is too long))(.*)", text)
        for (value, function), pair in zip(shown, pairs, strict=True):
            if "too long" not in function:
                yield from ((value, pair.eigenvalue), (function, pair.eigenfunction))

    def _under(self, heading, pattern):
        section = re.search(rf"^{heading}.*\n((?:  .*\n?)+)", self.text, re.MULTILINE)[1]
        return re.findall(rf"^  {pattern}$", section, re.MULTILINE)


def value_at_random(formula, seed):
    """An integral counts as a generic function of its integrand and its limits."""

    def sampled(integral):
        variable, low, high = integral.limits[0]
        return integral.function.xreplace({variable: (low + 2 * high) / 3}) * (high - low)

    formula = formula.replace(lambda part: isinstance(part, sympy.Integral), sampled)
    point = {s: Rational(Random(f"{s}{seed}").randint(11, 99), 53) for s in formula.free_symbols}
    roots = {root: root.evalf(40) for root in formula.atoms(sympy.CRootOf)}
    return formula.xreplace(roots | {s: v.evalf(40) for s, v in point.items()}).evalf(30)


def assert_shown_is_whole(result, text=None, tolerance=1e-15):
    page = Page(result, text)
    for shown, whole in page.pairs():
        if (formula := page.whole(shown)) != whole:
            found, expected = (value_at_random(f, 0) for f in (formula, whole))
            assert abs(found - expected) <= tolerance * abs(expected), (shown, whole)
