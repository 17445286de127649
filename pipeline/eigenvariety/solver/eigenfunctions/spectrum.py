"""From the Darboux polynomials to everything that they give."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.linear.fraction_free import independent_rows
from eigenvariety.errors import LimitReached
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver.darboux.search import Darboux, darboux_polynomials
from eigenvariety.solver.eigenfunctions.conditions import nonzero_conditions, polynomial_gradient
from eigenvariety.solver.eigenfunctions.exponentials import exponential_factors
from eigenvariety.solver.eigenfunctions.integrals import integrals
from eigenvariety.solver.eigenfunctions.lattices import relations_among
from eigenvariety.solver.eigenfunctions.pairs import Pairs
from eigenvariety.solver.eigenfunctions.results import Product, Spectrum
from eigenvariety.solver.eigenfunctions.sample import Sample
from eigenvariety.solver.eigenfunctions.spaces import Spaces
from eigenvariety.solver.eigenfunctions.splitting import Splitting


def spectra(
    system: System,
    degree: int,
    *,
    deadline: float | None = None,
    find: Callable[[System, int, Budget], Iterator[Darboux]] = darboux_polynomials,
    skips: bool = False,
) -> Iterator[Spectrum]:
    """The answers for the degrees 1, 2, ..., each in a fresh copy of the system's field.

    They end early with a degree that could not be proved complete. At the deadline, which is a
    value of ``time.monotonic``, and at the limit of memory, ``LimitReached`` is raised.

    If it ``skips``, the lower degrees are given only when the last is not proved complete.
    """
    budget, passed = Budget(deadline), []
    try:
        for darboux in find(system, degree, budget):
            if skips and darboux.is_complete and darboux.degree < degree:
                passed.append(darboux)
                continue
            spectrum = spectrum_of(system, darboux, budget)
            if spectrum.complete_through_degree < degree:
                yield from _in_turn(system, passed, budget)
            yield spectrum
    except LimitReached:
        yield from _in_turn(system, passed, budget)
        raise


def _in_turn(system: System, waiting: list[Darboux], budget: Budget) -> Iterator[Spectrum]:
    """It empties the list, so that none comes twice."""
    taken, waiting[:] = list(waiting), []
    return (spectrum_of(system, darboux, budget) for darboux in taken)


def search(system: System, degree: int, *, deadline: float | None = None) -> Spectrum:
    """The last of the ``spectra``, without the cost of the others."""
    budget = Budget(deadline)
    (darboux,) = deque(darboux_polynomials(system, degree, budget), maxlen=1)
    return spectrum_of(system, darboux, budget)


def complete_search(system: System, degree: int) -> Spectrum:
    """``search``, for callers that take what is absent from it for a proof."""
    spectrum = search(system, degree)
    if spectrum.complete_through_degree < degree:
        raise LimitReached(f"no prime gave a proof that the search is complete for {system}")
    return spectrum


def spectrum_of(system: System, darboux: Darboux, budget: Budget) -> Spectrum:
    degree = darboux.degree
    splitting = Splitting(system, darboux.generators, budget)
    relations = relations_among(splitting)
    sample = Sample(splitting)
    listed = Pairs(splitting, relations, sample, degree, budget)
    basis = _largest_independent(splitting, sample, listed.generators, budget)
    exponentials = []
    found = integrals(splitting, relations, sample, basis, listed.invariant_pencils)
    if len(found.chart) < system.dimension:
        used = [k for k in range(len(splitting)) if not splitting.is_named(k)]
        spaces = Spaces(splitting, relations, sample, used, budget)
        if exponentials := exponential_factors(splitting, spaces, degree, budget):
            found = integrals(
                splitting, relations, sample, basis, listed.invariant_pencils, exponentials
            )
    complete = min(degree - (not darboux.is_complete), listed.decided_through_degree)
    shown = (*listed.generators, *found.first_integrals, *found.products, *found.chart)
    return Spectrum(
        system=splitting.system,
        field=splitting.field,
        roots=tuple(splitting.roots),
        degree=degree,
        complete_through_degree=complete if relations.is_complete else 0,
        invariants=tuple(splitting.invariants),
        invariant_pencils=tuple(listed.invariant_pencils),
        exponentials=tuple(exponentials),
        pairs=tuple(listed.pairs),
        pencils=tuple(listed.pencils),
        listed_through_degree=listed.listed_through_degree,
        generators=tuple(listed.generators),
        basis=tuple(basis),
        first_integrals=tuple(found.first_integrals),
        products=tuple(found.products),
        chart=tuple(found.chart),
        nonzero=tuple(nonzero_conditions(splitting, sample, shown, found.chart)),
    )


def _largest_independent(
    splitting: Splitting, sample: Sample, functions: Sequence[Product], budget: Budget
) -> list[Product]:
    """The sample proves independence. Where it leaves room for more, exact elimination decides."""
    basis = sample.independent(functions)
    if len(basis) == min(len(functions), splitting.system.dimension) or splitting.roots:
        return basis

    def reduce(poly: Poly) -> Poly:
        budget.check()
        return splitting.reduce(poly)

    gradients = (polynomial_gradient(splitting, function) for function in functions)
    return [functions[place] for place in independent_rows(gradients, reduce)]
