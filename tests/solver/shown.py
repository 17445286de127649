"""Reads a page of text back, with its names replaced by what they stand for."""

import re
from functools import cache
from graphlib import TopologicalSorter
from random import Random

import mpmath
import sympy
from sympy import Function, Lambda, Symbol

from eigenvariety.solver.output.page import implicit_sides
from support import load_data

_DEFINITION = re.compile(r"^  (?:where| {5}) (\w+)(?:\(([\w, ]+)\))? = (.*)$", re.MULTILINE)
_ROOT = re.compile(r"^  (?:where| {5}) (\w+) ≈ (.*) is a root of (.*)$", re.MULTILINE)


def questions():
    """Every system of tests/data. Those that ``classify`` takes to a high degree stop at 2."""
    for name in ("systems", "models", "pencils"):
        for case in load_data(f"{name}.json"):
            options = {"degree": case.get("degree", 1), "parameters": case["parameters"]}
            yield "; ".join(case["equations"]), options
    for name in ("families", "tables"):
        for case in load_data(f"{name}.json"):
            yield "; ".join(case["equations"]), {"degree": 2, "parameters": case["parameters"]}
    for case in load_data("members.json"):
        yield "; ".join(case["equations"]), {"degree": max(case["ansatz"])}
    for name in ("odes", "quadratic", "strata"):
        for case in load_data(f"{name}.json"):
            options = {"degree": 2, "at": case.get("ic")}
            yield f"x' = {case['x_dot']}; y' = {case['y_dot']}", options
    for case in load_data("planar_search.json"):
        yield ",".join(map(str, case["coefficients"])), {"degree": case["degree"]}


class Page:
    def __init__(self, result, text=None, digits=None):
        self.result, self.text, self.digits = result, text or result.text(digits), digits
        names = [*result.problem.names, *map(str, (result.t, *result.initial_point))]
        self.symbols = {name: Symbol(name) for name in names if name.isidentifier()}
        self.coordinates = dict(re.findall(rf"^  (\w+)\({result.t}\) = (.*)$", self.text, re.M))
        self.meanings = {"abs": sympy.Abs, "re": sympy.re, "im": sympy.im}
        for name, decimal, polynomial in _ROOT.findall(self.text):
            roots = self.read(polynomial, {name: Symbol(name)}).as_poly().nroots(n=40, maxsteps=500)
            near = self.read(decimal)
            self.meanings[name] = min(roots, key=lambda root, near=near: abs(root - near))
        waiting = {}
        for name, *definition in _DEFINITION.findall(self.text):
            assert name not in {*waiting, *self.meanings, *self.symbols}
            waiting[name] = definition
        uses = {name: set(re.findall(r"\w+", v)) & set(waiting) for name, (_, v) in waiting.items()}
        for name in TopologicalSorter(uses).static_order():
            arguments, value = waiting[name]
            bound = tuple(Symbol(a) for a in arguments.split(", ") if a)
            self.meanings[name] = Lambda(bound, self.read(value)) if bound else self.read(value)

    def read(self, text, further=None):
        """x(t) is the solution, wherever it stands."""
        if cases := re.fullmatch(r"(.*?) if (.*?), else (.*)", text):
            value, condition, other = map(self.read, cases.groups())
            return sympy.Piecewise((value, condition), (other, True))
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
            shown = self._under("Solution", r"(?!where| )(.*) = (.*)")
            for sides, relation in zip(shown, implicit_sides(result, self.digits), strict=True):
                yield from zip(sides, relation, strict=True)
            for (left, right), whole in zip(
                implicit_sides(result), result.quadratures, strict=True
            ):
                assert whole in (left - right, right - left)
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
    """The point of seed 0 is positive, and the others have mixed signs."""

    def drawn(symbol):
        random = Random(f"{symbol}{seed}")
        return mpmath.mpf(random.uniform(0.2, 1.9)) * (random.choice([1, -1]) if seed else 1)

    @cache
    def value(part):
        if part.is_Symbol:
            return drawn(part)
        if part.is_Atom or isinstance(part, sympy.CRootOf):
            return number(part)
        if part.is_Add or part.is_Mul:
            return (mpmath.fsum if part.is_Add else mpmath.fprod)(map(value, part.args))
        if part.is_Pow:
            return value(part.base) ** (part.exp.p if part.exp.is_Integer else value(part.exp))
        if isinstance(part, sympy.Integral):  # a generic function of its integrand and limits
            variable, low, high = part.limits[0]
            return value(part.function.xreplace({variable: (low + 2 * high) / 3}) * (high - low))
        if all(isinstance(argument, sympy.Expr) for argument in part.args):
            return number(part.func(*(sympy.sympify(value(a)) for a in part.args)))
        return number(part.xreplace({s: sympy.sympify(drawn(s)) for s in part.free_symbols}))

    def number(part):
        is_root = isinstance(part, sympy.CRootOf)
        real, imaginary = (part.eval_approx(40) if is_root else part.evalf(40)).as_real_imag()
        return mpmath.mpc(real, imaginary) if imaginary else mpmath.mpf(real)

    with mpmath.workdps(40):
        return value(formula)


def _fitted(formula, whole, is_integral):
    """The factor, and for a first integral the constant, that match them at further points."""
    (a, b), (c, d) = ([value_at_random(f, seed) for f in (formula, whole)] for seed in (8, 9))
    factor = (b - d) / (a - c) if is_integral else b / a
    return factor, (b - factor * a) * is_integral


def assert_shown_is_whole(result, text=None, tolerance=1e-15, seeds=3, digits=None):
    """With digits, a formula that has no scale of its own may be shown in another."""
    page = Page(result, text, digits)
    free = [*result.first_integrals, *(pair.eigenfunction for pair in result.generators)]
    for shown, whole in page.pairs():
        formula, factor, constant = page.whole(shown), 1, 0
        if digits and whole in free:
            free.remove(whole)  # A principal eigenfunction may equal it, and keeps its scale.
            factor, constant = _fitted(formula, whole, whole in result.first_integrals)
        for seed in range(seeds if formula != whole else 0):
            found, expected = (value_at_random(f, seed) for f in (formula, whole))
            found = factor * found + constant if digits else found
            assert abs(found - expected) <= tolerance * abs(expected), (shown, whole)
