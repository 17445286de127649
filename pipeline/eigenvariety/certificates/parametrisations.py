"""Finds rational parametrisations of varieties, as the cases that substitutions alone solve."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from eigenvariety.algebra import Ideal
from eigenvariety.cases.case import Case
from eigenvariety.cases.triangular import rational_cases
from eigenvariety.certificates.budget import Budget
from eigenvariety.certificates.records import EigenpairFractions, Graph, Parametrisation
from eigenvariety.checker.parametrisations import jacobian, rank_at
from eigenvariety.checker.polynomials import at_fractions, dot, powers
from eigenvariety.checker.question import Question, Start, dependence, gradient
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly, convert, format_polynomial, ring
from eigenvariety.polynomials.operations import primitive_row

# The search for more eigenfunctions than the study asks for is an extra, so it is kept short.
STEPS_FOR_MORE = 80
WEIGHTS = (1, 4, 16)


@dataclass(frozen=True)
class Variety:
    generators: list[Poly]
    dimension: int


@dataclass(frozen=True)
class Map:
    """The family's parameters as fractions, and quotients P/R, in the state and new parameters."""

    question: Question
    names: list[str]
    values: list[Poly]
    denominator: Poly
    quotients: list[tuple[Poly, Poly]]

    @classmethod
    def of(cls, question: Question, start: Start, case: Case) -> "Map":
        size, gens = question.size, start.ring.gens()
        # As the coefficients of one polynomial in x, the parameters keep a common denominator.
        entries = [*gens[size : size + len(question.parameters)], 1]
        packed = case.reduced(sum(entry * gens[0] ** k for k, entry in enumerate(entries)))
        curves = (case.reduced(curve) for quotient in start.quotients for curve in quotient)
        polys = [_without_content(poly, size) for poly in (packed, *curves)]
        used = [k for k in range(size, len(gens)) if any(poly.derivative(k) for poly in polys)]
        names = [f"t{question.mark}{k + 1}" for k in range(max(len(used), 1))]
        places = {place: k for k, place in enumerate([*range(size), *used])}
        context = ring((*question.state, *names))
        packed, *rest = (poly.project_to_context(context, places) for poly in polys)
        *values, below = powers(packed, 0)
        return cls(question, names, values, below, list(zip(rest[::2], rest[1::2], strict=True)))

    @property
    def point(self) -> list[int]:
        """One in no special position, but for a rare accident."""
        return [pow(48271, k + 2, 1009) for k in range(len(self.names))]

    def is_dense_in(self, variety: Variety) -> bool:
        at = [0] * self.question.size + self.point
        if not (below := self.denominator(*at)):
            return False
        member = [value(*at) / below for value in self.values]
        return (
            not any(g(*member) for g in variety.generators)
            and rank_at(jacobian(self.values, self.denominator), at) == variety.dimension
            and not any(at_fractions(variety.generators, self.values, self.denominator))
        )

    def record(self) -> Parametrisation:
        question, below = self.question, self.denominator
        state = [x * below for x in below.context().gens()[: question.size]]
        family = [*question.field, question.denominator]
        *field, scale = at_fractions(family, state + self.values, below)
        pairs = []
        for p, r in self.quotients:
            rate, product = dot(field, gradient(p, r, question.size)), scale * p * r
            common = rate.gcd(product)
            pairs.append(EigenpairFractions(*_texts([rate / common, product / common, p, r])))
        values = _texts(self.values)
        return Parametrisation(self.names, values, format_polynomial(below), self.point, pairs)

    def graph(self, variety: Variety) -> Graph | None:
        """A basis whose elements without the new parameters are the kernel of the map."""
        parameters = self.question.parameters
        added = (f"t{self.question.mark}0", *self.names)
        context = ring(added + parameters)
        *values, below = (convert(p, context) for p in (*self.values, self.denominator))
        equations = [context.gen(0) * below - 1]
        for z, value in zip(context.gens()[len(added) :], values, strict=True):
            equations.append((below * z - value) / below.gcd(value))
        for weight in WEIGHTS:
            weights = [weight] * len(added) + [1] * len(parameters)
            basis = Ideal([f.inflate(weights) for f in equations], added + parameters).groebner()
            free = [g for g in basis if not any(g.monomial(0)[: len(added)])]
            if not any(any(g.degrees()[: len(added)]) for g in free):
                own = Ideal(variety.generators, parameters)
                is_kernel = all(convert(g, ring(parameters)) in own for g in free)
                return Graph(added[0], weight, _texts(basis)) if is_kernel else None
        return None


def _texts(polys: Iterable[Poly]) -> list[str]:
    return list(map(format_polynomial, polys))


def _without_content(poly: Poly, size: int) -> Poly:
    (poly,) = primitive_row([poly], range(size))
    return poly / poly.leading_coefficient()


def _dense_maps(
    question: Question, starts: Iterable[Start], varieties: Mapping[str, Variety], budget: Budget
) -> dict[str, Map]:
    """For as many of the varieties as the budget allows, a case that is dense in it."""
    found: dict[str, Map] = {}
    missing = dict(varieties)
    with suppress(LimitReached):
        for start in starts:

            def is_large(case: Case, free: int = start.ring.nvars() - question.size) -> bool:
                most = free - len(case.variety.solved) - len(case.chain) - bool(case.equations)
                return any(variety.dimension <= most for variety in missing.values())

            if not missing:
                break
            first = Case.of(start.ring, start.equations, start.nonzero)
            for case in rational_cases(first, is_large, budget.spend):
                candidate = Map.of(question, start, case)
                dense = [name for name in missing if candidate.is_dense_in(missing[name])]
                if dense and (
                    not start.quotients or dependence(candidate.quotients, question.size)
                ):
                    for name in dense:
                        found[name] = candidate
                        del missing[name]
    return found


def parametrise(
    question: Question, varieties: Mapping[str, Variety], counts: Sequence[int], budget: Budget
) -> dict[str, list[Parametrisation]]:
    """For each variety, the map with the most eigenpairs, and a graph that proves it prime."""
    maps: dict[str, list[Map]] = {name: [] for name in varieties}
    wanted = dict(varieties)
    for count in counts:
        allowed = budget if count == question.count else budget.part(STEPS_FOR_MORE)
        found = _dense_maps(question, question.cells(count), wanted, allowed)
        wanted = {name: varieties[name] for name in found}
        for name in found:
            maps[name].append(found[name])
    records = {}
    for name, variety in varieties.items():
        records[name] = [found.record() for found in maps[name][-1:]]
        if all(g.total_degree() == 1 for g in variety.generators):
            continue
        start = Start(question.ring, [convert(g, question.ring) for g in variety.generators])
        simplest = (
            maps[name][:1] or _dense_maps(question, [start], {name: variety}, budget).values()
        )
        for dense in simplest:
            if graph := dense.graph(variety):
                records[name] = records[name] * (len(maps[name]) > 1)
                records[name].append(replace(dense.record(), graph=graph))
    return records
