"""A result as JSON."""

from collections.abc import Iterable
from dataclasses import replace

from sympy import Expr

from eigenvariety.solver.answer import Answer, Eigenpair
from eigenvariety.solver.output import records
from eigenvariety.solver.output.printing import Printer


def solution_record(answer: Answer) -> records.Solution:
    """The JSON document of a result."""
    names, text = answer.problem.system.state, Printer(answer).doprint

    def texts(expressions: Iterable[Expr]) -> tuple[str, ...]:
        return tuple(map(text, expressions))

    def pairs(eigenpairs: Iterable[Eigenpair]) -> tuple[records.EigenpairEntry, ...]:
        return tuple(records.EigenpairEntry(*texts(pair)) for pair in eigenpairs)

    equilibria = tuple(
        records.EquilibriumEntry(
            texts(e.point),
            e.decimals,
            e.kind,
            e.stability,
            e.eigenvalues and texts(e.eigenvalues),
            pairs(e.principal),
        )
        for e in answer.equilibria or ()
    )
    cycles = tuple(
        records.LimitCycleEntry(text(curve), *(pair and pairs([pair])[0] for pair in own))
        for curve, *own in answer.limit_cycles
    )
    record = records.Solution(
        variables=names,
        system=texts(answer.system),
        degree=answer.degree,
        families=answer.families,
        independent=answer.independent,
        eigenpairs=pairs(answer.eigenpairs),
        pencils=tuple(
            records.PencilEntry(text(value), texts(tops), texts(bottoms))
            for value, tops, bottoms in answer.pencils
        ),
        at=texts(answer.initial_point),
        solution=answer.solution and dict(zip(names, texts(answer.solution.values()), strict=True)),
        method=answer.method,
        relations=tuple(records.RelationEntry(*texts(sides)) for sides in answer.relations),
        limit_cycles=cycles or None,
        equilibria=None if answer.equilibria is None else equilibria,
        equilibrium_curves=texts(answer.equilibrium_curves),
        parameters=answer.problem.parameters,
        where=texts(answer.where) or None,
        values={text(name): text(value) for name, value in answer.values.items()} or None,
        nonzero=texts(answer.nonzero),
        invariants=tuple(records.InvariantEntry(*texts(pair)) for pair in answer.invariants),
        generators=pairs(answer.generators),
        first_integrals=texts(answer.first_integrals),
        products=pairs(answer.products),
        complete_through_degree=answer.complete_through_degree,
        roots=tuple(records.RootsEntry(texts(n), text(poly)) for n, poly in answer.roots) or None,
        caveat=answer.caveat,
        integrating_factor=answer.integrating_factor and text(answer.integrating_factor),
        quadratures=texts(answer.quadratures),
        searched_through_degree=answer.searched_through_degree,
        independent_variable=None if str(answer.t) == "t" else text(answer.t),
        initial_time=None if answer.initial_time is None else text(answer.initial_time),
        singular=texts(answer.singular) or None,
        equilibrium_sets=tuple(map(texts, answer.equilibrium_sets)) or None,
        stopped=answer.stopped,
        left_out=answer.left_out,
        failures=answer.failures or None,
        solvable_families=answer.solvable_families,
        study_families=answer.study_families,
    )
    if answer.listed_through_degree < answer.complete_through_degree:
        record = replace(record, listed_through_degree=answer.listed_through_degree)
    if answer.components is not None:
        entries = (records.ComponentEntry(c.name, c.membership) for c in answer.components)
        record = replace(record, quadratic_components=tuple(entries))
    if answer.escape:
        escapes = answer.escape.items()
        record = replace(
            record,
            escape={name: e.time for name, e in escapes},
            escape_status={name: e.status for name, e in escapes},
            escape_exact={name: None if e.exact is None else text(e.exact) for name, e in escapes},
            escape_reason={name: e.reason for name, e in escapes},
        )
    if answer.state:
        time, values, numerical, note = answer.state
        return records.SolutionAtTime(
            **vars(record),
            time=text(time),
            state=values,
            state_is_numerical=numerical,
            state_note=note,
        )
    return record
