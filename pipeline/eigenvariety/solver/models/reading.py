"""A model as a ``TypedProblem``, from text or from sympy."""

from collections.abc import Mapping, Sequence

import sympy
from flint import fmpq
from sympy import Derivative, Expr, Symbol
from sympy.core.function import AppliedUndef

from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.errors import InputError, shorten
from eigenvariety.odes import System
from eigenvariety.odes.lifting.model import FUNCTIONS, RECIPROCALS, Model, check_exponent
from eigenvariety.polynomials import ring
from eigenvariety.polynomials.names import natural_order
from eigenvariety.polynomials.sympy_parts import parts_of
from eigenvariety.solver.problem import check_size
from eigenvariety.solver.statement import TypedProblem, initial_time
from eigenvariety.solver.variables import TIME
from eigenvariety.syntax.odes.derivatives import find_derivatives
from eigenvariety.syntax.odes.formulas import MAX_CHARACTERS
from eigenvariety.syntax.odes.models import UNSUPPORTED, first_order_model, read_model
from eigenvariety.syntax.odes.reader import MAX_VARIABLES


def statement_of(model: Model, parameters: Sequence[str], own: Mapping[str, Expr]) -> TypedProblem:
    numbers = (part for part in parts_of(*model.rates) if part.is_Rational)
    check_size((fmpq(n.p, n.q) for n in numbers), "a number of the system")
    state = tuple(map(str, model.state))
    if model.is_singular_at_zero:
        parameters = (*parameters, str(initial_time(model)))
    parameters = tuple(dict.fromkeys(parameters))
    zero = ring(state + parameters).constant(0)
    names = System(state, (zero,) * len(state), rational_functions(parameters))
    return TypedProblem(names, own={TIME: model.time, **own}, model=model)


def from_text(
    text: str, parameters: Sequence[str] | str | None, time: str, refusal: InputError
) -> TypedProblem:
    """The ``refusal`` of the polynomial reader stands, unless the text is something more."""
    if not any(find_derivatives(text[:MAX_CHARACTERS], time)):
        raise refusal
    model, names = read_model(text, parameters, time)
    # Quotients may cancel, as in y/(1 + y)^-1.
    if model.is_polynomial and "does not give a polynomial" not in str(refusal):
        raise refusal
    return statement_of(model, names, {})


def from_sides(
    sides: Sequence[Sequence[Expr]], variables: Sequence[Expr], t: Symbol
) -> TypedProblem:
    """From the two sides of each equation."""
    everything = sympy.Tuple(*(side for pair in sides for side in pair))
    others = {s.name: s for s in everything.free_symbols - {t, *variables}}
    plain: dict[Expr, Expr] = {s: Symbol(s.name) for s in (t, *variables, *others.values())}
    orders = {variable.name: 1 for variable in variables}
    if len(set(plain.values())) < len({*everything.free_symbols, *plain}) or len(orders) < len(
        sides
    ):
        raise InputError("two different symbols have one name, or a variable has two equations")
    for part in (d for d in everything.atoms(Derivative) if d.expr in variables):
        plain[part] = Symbol(part.expr.name + "'" * len(part.variables))
        orders[part.expr.name] = max(orders[part.expr.name], len(part.variables))
    if len(orders) > len(sides):
        raise InputError("each function that has a derivative needs an equation")
    if (count := sum(orders.values())) > MAX_VARIABLES:
        raise InputError(f"the system has {count} variables, past the limit of {MAX_VARIABLES}")
    equations = [_liftable(a, plain) - _liftable(b, plain) for a, b in sides]
    parameters = natural_order(others)
    model = first_order_model(equations, orders, parameters, plain[t])
    lower = (Derivative(v, (t, k)) if k else v for v in variables for k in range(orders[v.name]))
    own = dict(zip(map(str, model.state), lower, strict=True)) | others | {TIME: t}
    return statement_of(model, parameters, own)


def _liftable(part: Expr, plain: Mapping[Expr, Expr]) -> Expr:
    """In plain symbols, with a float as the decimal that it prints as."""
    if part in plain:
        return plain[part]
    if part.is_Float:
        return sympy.Rational(str(part))
    if part.is_Rational or part in (sympy.pi, sympy.E, sympy.I):
        return part
    if not (part.is_Add or part.is_Mul or part.is_Pow or part.func in (*FUNCTIONS, *RECIPROCALS)):
        is_delay = any(part.func == f.func for f in plain if isinstance(f, AppliedUndef))
        cause = (
            ", a delay," if is_delay else ", an unknown function," * isinstance(part, AppliedUndef)
        )
        raise InputError(f"{shorten(str(part))}{cause} {UNSUPPORTED}")
    arguments = [_liftable(argument, plain) for argument in part.args]
    if part.is_Pow:
        check_exponent(arguments[1])
    return RECIPROCALS.get(part.func, part.func)(*arguments)
