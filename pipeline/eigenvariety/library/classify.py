"""``classify``: for which parameters a system has an invariant, an eigenfunction or an integral."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from time import monotonic
from typing import Any

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields.field import is_pi
from eigenvariety.errors import InputError, LimitReached, shorten
from eigenvariety.formats.classification import MAX_DEGREE, MAX_PARAMETERS, MAX_VARIABLES
from eigenvariety.library.classification import Classification
from eigenvariety.polynomials import Poly
from eigenvariety.solver.arguments import READING_SECONDS, read_seconds, read_statement
from eigenvariety.solver.deadline import out_of_time, run_until
from eigenvariety.solver.problem import problems_of
from eigenvariety.solver.statement import TypedProblem
from eigenvariety.studies.darboux.rational import rational_system
from eigenvariety.studies.darboux.table import empty_table, tables
from eigenvariety.syntax import odes
from eigenvariety.syntax.radicals import Roots


def classify(
    system: Any,
    variables: Any = None,
    *,
    degree: int = 2,
    nonzero: Any = (),
    parameters: Any = None,
    time_limit: float | None = None,
) -> Classification:
    """Find all values of the parameters with an invariant, an eigenfunction or a first integral.

    ``system``, ``variables`` and ``parameters`` are as for ``solve``. ``degree``, 1 to 10, bounds
    the invariants, and the numerators and denominators. The values at which one of ``nonzero``
    vanishes are left out. After ``time_limit`` seconds the result holds the lower degrees, and
    ``stopped`` says so.

    >>> [row.conditions for row in classify("x' = y; y' = x^2 - x - c*y", degree=3).invariants]
    [(c,), (6*c**2 + 25,), (6*c**2 - 25,)]
    """
    *_, last = classifications(system, variables, degree, nonzero, parameters, time_limit)
    return last


def classifications(
    system: Any,
    variables: Any,
    degree: Any,
    nonzero: Any,
    parameters: Any,
    time_limit: Any,
    on_step: Callable[[int], None] = lambda degree: None,
) -> Iterator[Classification]:
    """The result so far: at the start, and after each degree.

    Each but the last says that the time limit stopped it, which is so if no other follows.
    """
    highest, limit = _degree(degree), read_seconds(time_limit)
    budget = Budget(limit and monotonic() + limit)
    statement = run_until(
        limit and monotonic() + max(limit, READING_SECONDS),
        lambda: _family(read_statement(system, variables, parameters)),
    )
    table = empty_table(statement.system, _nonzero(nonzero, statement))

    def step() -> None:
        budget.check()
        on_step(table.degree + 1)

    further = islice(tables(table, step), highest)
    while table.degree < highest:
        stopped = f"{out_of_time(limit)} in degree {table.degree + 1}"
        yield Classification(replace(table, stopped=stopped), statement.own)
        try:
            table = run_until(budget.deadline, lambda: next(further))
        except LimitReached:
            if budget.deadline is None or monotonic() < budget.deadline:
                raise
            return
    yield Classification(table, statement.own)


def _degree(given: Any) -> int:
    for degree in range(1, MAX_DEGREE + 1):
        if str(given).strip() in (str(degree), f"{degree}.0"):
            return degree
    raise InputError(f"the degree must be from 1 to {MAX_DEGREE}")


def _family(statement: TypedProblem) -> TypedProblem:
    if statement.model:
        system = rational_system(statement.model, statement.system.parameters)
        statement = replace(statement, system=system, model=None)
    system = statement.system
    if statement.roots or any(map(is_pi, system.parameters)):
        raise InputError("classify needs rational numbers: write a parameter for each radical or π")
    if not system.parameters:
        raise InputError("the system has no parameter to classify: use solve")
    counts = [(system.dimension, MAX_VARIABLES), (len(system.parameters), MAX_PARAMETERS)]
    for (count, most), what in zip(counts, ("variables", "parameters"), strict=True):
        if count > most:
            raise InputError(f"the system has {count} {what}, past the limit of {most}")
    for problem in problems_of(statement):
        problem.check_limits()
    return statement


def _nonzero(given: Any, statement: TypedProblem) -> Iterator[Poly]:
    """From texts or sympy expressions. A text may list several."""
    is_listed = isinstance(given, Iterable) and not isinstance(given, str)
    names = statement.system.parameters
    for entry in given if is_listed else [] if given is None else [given]:
        for text in odes.split_numbers(str(entry)) or [""]:
            formula = odes.read_formula(text, "the nonzero expression", names, Roots())
            if not formula.numerator:
                raise InputError(f"the nonzero expression {shorten(text.strip())} is zero")
            if not formula.names() <= set(names):
                raise InputError(f"{shorten(text.strip())} may hold no radical, and no π")
            yield from formula
