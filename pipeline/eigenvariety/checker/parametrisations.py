"""What a rational map into a variety shows: that its ideal is prime, and that eigenpairs abound."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from eigenvariety.checker import division
from eigenvariety.checker.ideals import Ideal, read_basis
from eigenvariety.checker.polynomials import at_fractions, degree_in_first
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, Poly, ring


def rank_at(rows: Sequence[Sequence[Poly]], point: Sequence[int]) -> int:
    """No matrix has a lower rank in general than it has at a point."""
    values = list(map(fmpq, point))
    return fmpq_mat([[entry(*values) for entry in row] for row in rows]).rank() if rows else 0


def jacobian(values: Sequence[Poly], denominator: Poly) -> list[list[Poly]]:
    """That of values/denominator, times the square of the denominator."""
    places = range(denominator.context().nvars())
    slopes = [(k, denominator.derivative(k)) for k in places]
    return [[denominator * v.derivative(k) - v * slope for k, slope in slopes] for v in values]


class Parametrisation:
    """The family's parameters as ``values`` over a ``denominator``, in new parameters.

    The image lies in the variety and has its dimension. So it is dense if that is irreducible.
    """

    def __init__(self, entry: Entry, question: Question, ideal: Ideal) -> None:
        self._entry, self._question, self._ideal = entry, question, ideal
        self._names = entry["parameters"].names(question.state + question.parameters)
        context = ring(self._names)
        self._values = entry["values"].polys(context, len(question.parameters))
        self._denominator = entry["denominator"].poly(context)
        entry["denominator"].require(self._denominator, "must not be zero")
        images = at_fractions(ideal.basis, self._values, self._denominator)
        entry["values"].require(not any(images), f"do not satisfy {ideal.document.place}")
        point = [item.number(-(10**6), 10**6) for item in entry["point"].items(len(self._names))]
        rank = rank_at(jacobian(self._values, self._denominator), point)
        entry["point"].require(rank == ideal.dimension, f"the Jacobian has the rank {rank} here")

    def eigenfunctions(self) -> int:
        """The number of independent eigenfunctions that it gives on a dense open set."""
        question = self._question
        context = ring(question.state + self._names)
        *values, below = (p.project_to_context(context) for p in (*self._values, self._denominator))
        state = [x * below for x in context.gens()[: question.size]]
        *field, scale = at_fractions([*question.field, question.denominator], state + values, below)
        return question.require_eigenpairs(self._entry["eigenpairs"], field, scale)

    def proves_prime(self) -> bool:
        """Whether a Gröbner basis of the graph shows the ideal to be the kernel of the map."""
        if not (graph := self._entry["graph"]):
            return False
        added = (graph["inverse"].name(self._names + self._question.parameters), *self._names)
        context = ring(added + self._question.parameters)
        *values, below = (p.project_to_context(context) for p in (*self._values, self._denominator))
        inverse, coordinates = context.gen(0), context.gens()[len(added) :]
        equations = [inverse * below - 1]
        equations += [below * z - value for z, value in zip(coordinates, values, strict=True)]
        # Writing t^w for each added variable t makes the order one that ranks them higher.
        weights = [graph["weight"].number(1, 64)] * len(added) + [1] * len(coordinates)
        basis = read_basis(graph["basis"], context)
        graph["basis"].require(division.is_groebner(basis), "is no Gröbner basis")
        divisors = division.by_lead(basis)
        left = (division.remainder(f.inflate(weights), divisors) for f in equations)
        graph["basis"].require(not any(left), "does not give the equations of the graph")
        for item, g in zip(graph["basis"].items(), basis, strict=True):
            if not any(g.monomial(0)[: len(added)]):
                free = degree_in_first(g, len(added)) == 0
                known = free and self._ideal.holds([g.project_to_context(self._ideal.ring)])
                item.require(known, f"is not in {self._ideal.document.place}")
        return True
