"""Formulas on numpy arrays, in floats, as fast as numpy itself."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from math import prod
from typing import Any

import numpy as np
import sympy
from flint import acb, fmpq
from sympy import Dummy, Expr
from sympy.printing.numpy import NumPyPrinter

from eigenvariety.arithmetic.fields.field import is_pi
from eigenvariety.errors import InputError
from eigenvariety.solver.answer import Frame, NamedRoots
from eigenvariety.solver.output.values import Evaluator, Numbers, root_values
from eigenvariety.solver.precision import sole_use_of_precision

FLOAT_BITS = 53
BLOCK = 2**16  # elements at a time, so that the intermediate arrays stay in the cache
SHORT = 10  # In a formula of so few operations, numpy reuses its arrays better than blocks do.
MAX_MULTIPLIED = 32  # Up to this exponent, products are faster than numpy's power.
_IN_NUMPY = {
    *(sympy.exp, sympy.log, sympy.Abs, sympy.sign, sympy.re, sympy.im, sympy.Piecewise),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.asin, sympy.acos, sympy.atan, sympy.atan2),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.asinh, sympy.acosh, sympy.atanh, sympy.floor),
    sympy.cot,
}


def function_values(
    function: Expr, frame: Frame, coordinates: Sequence[Any], time: Any, values: Any
) -> np.ndarray:
    """A function of the state, and perhaps of the time, at arrays that broadcast together.

    A single array holds points along its last axis, as the initial points of ``evaluate`` do.
    """
    size = len(frame.variables)
    if len(coordinates) == 1 < size and (rows := as_array(*coordinates)).shape[-1:] == (size,):
        coordinates = list(np.moveaxis(rows, -1, 0))
    if len(coordinates) != size:
        names = ", ".join(map(str, frame.variables))
        raise InputError(f"give one number or array for each variable: {names}; or rows of points")
    arrays = dict(zip(frame.variables, map(as_array, coordinates), strict=True))
    if time is not None and frame.time is not None:
        arrays[frame.time] = as_array(time)
    elif (
        frame.time not in arrays and frame.time in _without(function, frame.variables).free_symbols
    ):
        raise InputError(f"this function depends on {frame.time}: give it with time=...")
    return on_arrays([function], arrays, given_numbers([function], frame, arrays, values))[0]


def as_array(given: Any) -> np.ndarray:
    try:
        return np.asarray(given, dtype=complex if np.iscomplexobj(given) else float)
    except (TypeError, ValueError):
        raise InputError("coordinates and times must be numbers, or arrays of them") from None


def _without(expression: Expr, variables: Sequence[Expr]) -> Expr:
    """The caller's variables may be functions of the time."""
    return expression.xreplace({x: Dummy() for x in variables if not x.is_Symbol})


@sole_use_of_precision()
def given_numbers(
    expressions: Sequence[Expr], frame: Frame, variables: Iterable[Expr], values: Any
) -> Numbers:
    """A number for each other symbol: the caller's, π for pi, or a root of its polynomial."""
    needed = set().union(*(e.free_symbols for e in expressions))
    groups: list[NamedRoots] = []
    for group in reversed(frame.roots):
        if needed & set(group.names):
            groups.insert(0, group)
            needed = (needed | group.polynomial.free_symbols) - set(group.names)
    needed -= {*variables, frame.time}
    try:
        given = {str(name): acb(complex(value)) for name, value in dict(values or {}).items()}
    except (TypeError, ValueError):
        raise InputError("values must map each parameter to a number") from None
    given = {s.name: acb.pi() for s in needed if is_pi(s.name)} | given
    if missing := sorted(s.name for s in needed if s.name not in given):
        example = f"values={{'{missing[0]}': 1}}"
        raise InputError(f"give a number for {', '.join(missing)}, as in {example}")
    return root_values(groups, {symbol: given[symbol.name] for symbol in needed})


def on_arrays(
    expressions: Sequence[Expr], arrays: Mapping[Expr, np.ndarray], numbers: Numbers
) -> list[np.ndarray]:
    """Each has the shape of all the arrays together, and is NaN where it has no value."""
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        raise InputError("the arrays have shapes that do not fit together") from None
    function = numpy_function(expressions, tuple(arrays), numbers)
    with sole_use_of_precision(), np.errstate(all="ignore"):
        if function and (prod(shape) <= BLOCK or _is_short(tuple(expressions))):
            found = function(*arrays.values())
        elif function:
            found = _in_blocks(function, list(arrays.values()), shape)
        else:
            found = _point_by_point(expressions, arrays, numbers)
    return [v if np.shape(v) == shape else np.full(shape, v) for v in found]


@lru_cache(maxsize=64)
def _is_short(expressions: tuple[Expr, ...]) -> bool:
    return len(expressions) == 1 and sympy.count_ops(expressions) <= SHORT


def _in_blocks(
    function: Callable[..., list[Any]], arrays: list[np.ndarray], shape: tuple[int, ...]
) -> list[np.ndarray]:
    size = max(BLOCK // prod(shape[1:]), 1)
    is_cut = [array.ndim == len(shape) and len(array) > 1 for array in arrays]
    found: list[np.ndarray] = []
    for k in range(0, shape[0], size):
        blocks = function(
            *(a[k : k + size] if cut else a for a, cut in zip(arrays, is_cut, strict=True))
        )
        found = found or [np.empty(shape, np.result_type(block, float)) for block in blocks]
        for whole, block in zip(found, blocks, strict=True):
            whole[k : k + size] = block
    return found


def stacked(rows: Sequence[Any], shape: tuple[int, ...]) -> np.ndarray:
    """A row for each value of a ``numpy_function``, of which some may be constants."""
    found = np.empty((len(rows), *shape), np.result_type(float, *rows))
    for k, row in enumerate(rows):
        found[k] = row
    return found


@sole_use_of_precision()
def numpy_function(
    expressions: Sequence[Expr], variables: Sequence[Expr], numbers: Numbers
) -> Callable[..., list[Any]] | None:
    """From an array for each variable to their values, unless numpy lacks one of the functions."""
    constants, function = _compiled(tuple(expressions), tuple(variables))
    if function is None:
        return None
    balls = Evaluator(constants, Dummy(), numbers).enclosures(fmpq(0), FLOAT_BITS)
    fixed = list(map(_number, balls))
    return lambda *arrays: function(*arrays, *fixed)


@lru_cache(maxsize=64)
def _compiled(
    expressions: tuple[Expr, ...], variables: tuple[Expr, ...]
) -> tuple[list[Expr], Callable[..., Any] | None]:
    """Their constant parts, and a function of the variables and those, if numpy has one.

    No name of the user's reaches the code that sympy writes.
    """
    arguments = {variable: Dummy() for variable in variables}
    constants: dict[Expr, Dummy] = {}

    @cache
    def moves(part: Expr) -> bool:
        """The polynomial of a root may be written in a variable's symbol."""
        return part in arguments or (part.func is not sympy.CRootOf and any(map(moves, part.args)))

    def plain(part: Expr) -> Expr:
        if part in arguments or (part.is_Rational and max(abs(part.p), part.q) < 2**FLOAT_BITS):
            return arguments.get(part, part)
        if isinstance(part, Expr) and not moves(part):
            return constants.setdefault(part, Dummy())
        if part.is_Add or part.is_Mul:
            fixed = part.func(*(p for p in part.args if not moves(p)))
            return part.func(plain(fixed), *map(plain, filter(moves, part.args)))
        return part.func(*map(plain, part.args)) if part.args else part

    parts = (p for e in expressions for p in e.atoms(sympy.Function, sympy.Integral))
    if any(p.func not in _IN_NUMPY and p not in arguments and moves(p) for p in parts):
        return [], None
    bodies = list(map(plain, expressions))
    inputs = [*arguments.values(), *constants.values()]
    modules, printer = [{"raised": _raised}, "numpy"], _Printer({"fully_qualified_modules": False})
    is_long = not _is_short(expressions)
    return list(constants), sympy.lambdify(inputs, bodies, modules, printer, cse=is_long)


class _Printer(NumPyPrinter):
    """It spares a first term its negation, and avoids numpy's power, which is mostly slow."""

    def _as_ordered_terms(self, terms: Expr, order: str | None = None) -> list[Expr]:
        return sorted(terms.args, key=lambda term: term.could_extract_minus_sign())

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:
        base, k = power.args
        if not (k.is_Rational and k.q <= 2 and abs(k) <= MAX_MULTIPLIED):
            return str(super()._print_Pow(power, rational))
        root = self._print(base) if k.q == 1 else f"sqrt({self._print(base)})"
        return f"(({root})**2)" if k.p == 2 else f"raised({root}, {k.p})"


def _raised(base: Any, exponent: int) -> Any:
    if exponent < 0:
        return np.reciprocal(_raised(base, -exponent))
    if exponent == 1:
        return base
    square = np.square(_raised(base, exponent // 2))
    return square * base if exponent % 2 else square


def _point_by_point(
    expressions: Sequence[Expr], arrays: Mapping[Expr, np.ndarray], numbers: Numbers
) -> list[np.ndarray]:
    """For integrals and special functions, which numpy lacks."""
    points, rows = np.broadcast(*arrays.values()), []
    for point in points:
        known = {**numbers, **dict(zip(arrays, (acb(complex(x)) for x in point), strict=True))}
        balls = Evaluator(expressions, Dummy(), known).enclosures(fmpq(0), FLOAT_BITS)
        rows.append(list(map(_number, balls)))
    return list(np.array(rows).T.reshape(len(expressions), *points.shape))


def _number(ball: acb) -> np.floating | np.complexfloating:
    return np.float64(float(ball.real)) if ball.imag.contains(0) else np.complex128(complex(ball))
