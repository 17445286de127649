"""A model's principal eigenfunctions, from its functions with a constant derivative.

Each is Σ c·log P + rest. A combination in which just one P vanishes at the equilibrium, with the
coefficient 1, is the logarithm of an eigenfunction that vanishes there as that P does.
"""

from collections.abc import Iterator, Mapping, Sequence

import sympy
from sympy import Add, Expr, Matrix, Mul, Symbol
from sympy.simplify.fu import TR5, TR2i

from eigenvariety.polynomials.sympy_products import is_finite
from eigenvariety.solver.answer import Eigenpair
from eigenvariety.solver.models.checks import is_nonzero
from eigenvariety.solver.models.forms import LogSum, tidy


def principal_pairs(
    functions: Sequence[tuple[LogSum, Expr]], point: Mapping[Symbol, Expr]
) -> Iterator[Eigenpair]:
    """Each function comes with its derivative along the flow."""
    split = [(_in_sines(function), rate) for function, rate in functions]
    usable = [pair for pair in split if pair[0].logs and _has_values(pair[0], point)]
    bases = dict.fromkeys(base for function, _ in usable for _, base in function.logs)
    values = {base: tidy(base.xreplace(point), ()) for base in bases}
    vanishing = [base for base in bases if values[base] == 0]
    if not all(is_nonzero(value, {}) for value in values.values() if value != 0):
        return

    def coefficients(base: Expr) -> list[Expr]:
        return [Add(*(c for c, other in f.logs if other == base)) for f, _ in usable]

    for leading in vanishing:
        slopes = (tidy(leading.diff(x).xreplace(point), ()) for x in point)
        slope = next((s for s in slopes if is_finite(s) and is_nonzero(s, {})), None)
        wanted = Matrix([int(base == leading) for base in vanishing])
        solutions = sympy.linsolve((Matrix(list(map(coefficients, vanishing))), wanted))
        if slope is None or not solutions:
            continue
        free = solutions.free_symbols - Matrix(list(map(coefficients, vanishing))).free_symbols
        weights = Matrix([solutions.args[0].xreplace(dict.fromkeys(free, sympy.S.Zero))])
        units = [
            (base / values[base]) ** sympy.factor(weights.dot(coefficients(base)))
            for base in bases
            if base not in vanishing
        ]
        rest = weights.dot([f.rest - f.rest.xreplace(point) for f, _ in usable])
        eigenvalue = sympy.factor(weights.dot([rate for _, rate in usable]))
        product = _in_tangents(Mul(leading / slope, *units))
        yield Eigenpair(eigenvalue, product * sympy.exp(tidy(rest, point)))


def _in_sines(function: LogSum) -> LogSum:
    """A tangent has poles that are no singular points, so its sine and cosine become factors."""
    logs = []
    for c, base in function.logs:
        quotients = {
            part: (sympy.sin(*part.args) / sympy.cos(*part.args)) ** power
            for kind, power in ((sympy.tan, 1), (sympy.cot, -1))
            for part in base.atoms(kind)
        }
        factors = Mul.make_args(sympy.factor(base.xreplace(quotients))) if quotients else ()
        powers = [f.args if f.is_Pow else (f, 1) for f in factors] or [(base, 1)]
        logs += [(c * k, factor) for factor, k in powers if TR5(factor) != 1]  # sin² + cos²
    return LogSum(tuple(logs), function.rest)


def _in_tangents(product: Expr) -> Expr:
    """With cot for 1/tan, which sympy cannot evaluate at a pole of the tangent."""
    return TR2i(product).replace(
        lambda part: part.is_Pow and part.base.func is sympy.tan and part.exp.is_negative,
        lambda part: sympy.cot(*part.base.args) ** -part.exp,
    )


def _has_values(function: LogSum, point: Mapping[Symbol, Expr]) -> bool:
    """Whether its remainder and its bases are analytic at the point, as far as can be seen."""
    parts = [function.rest, *(base for _, base in function.logs)]
    if any(part.has(sympy.Integral) for part in parts):
        return False
    slopes = [part.diff(x) for part in parts for x in point]
    return all(is_finite(part.xreplace(point)) for part in (*parts, *slopes))
