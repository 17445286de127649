"""The rational eigenfunctions through a degree, as in Section 5 of the paper for degree 1.

A reduced P/R is one exactly when P and R are Darboux polynomials whose cofactors differ by a
nonzero constant. So they are quotients of two spaces of products. Their number grows like a power
of the degree, so the list stops at a limit, and a few generators stand for all the rest.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from operator import sub

from flint import acb, ctx

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.polynomials import Poly
from eigenvariety.solver.eigenfunctions.lattices import IntegerVector, Lattice, Relations
from eigenvariety.solver.eigenfunctions.results import Eigenspace, InvariantPencil, Product
from eigenvariety.solver.eigenfunctions.sample import Sample
from eigenvariety.solver.eigenfunctions.spaces import InvariantProduct, Spaces, common_factors
from eigenvariety.solver.eigenfunctions.splitting import Splitting

MAX_PAIRS = 2_000


def _ratio(top: InvariantProduct, bottom: InvariantProduct) -> IntegerVector:
    return tuple(map(sub, top.exponents, bottom.exponents))


class Pairs:
    """The fields of a ``Spectrum`` that come from listing products, under the same names."""

    def __init__(
        self,
        splitting: Splitting,
        relations: Relations,
        sample: Sample,
        degree: int,
        budget: Budget,
    ) -> None:
        self._splitting, self._sample, self._budget = splitting, sample, budget
        used = [k for k in range(len(splitting)) if any(v[k] for v in relations.constant)]
        self._spaces = Spaces(splitting, relations, sample, used, budget)
        self._constants = list(map(sample.ball, splitting.constants))
        self._families: dict[IntegerVector, list[InvariantProduct]] = defaultdict(list)
        self._families[self._spaces.one.family].append(self._spaces.one)
        self._generated, self._in_pencils = Lattice(), Lattice()
        self._whole = Lattice(relations.constant)
        self._expanded: dict[IntegerVector, Poly] = {}
        self.pairs: list[Product] = []
        self.generators: list[Product] = []
        self.invariant_pencils: list[InvariantPencil] = []
        self.listed_through_degree = 0
        self.decided_through_degree = degree  # below the first eigenvalue that may be zero
        self._listed = [[self._spaces.one]]
        has_pairs, integrals = (
            len(relations.constant) > len(relations.zero),
            Lattice(relations.zero),
        )
        for current in range(1, degree + 1):
            if not has_pairs and self._in_pencils.holds_all_of(integrals):
                self.listed_through_degree = degree
                break
            is_listing = self.listed_through_degree == current - 1
            if not is_listing and self._generated.holds_all_of(self._whole):
                break
            self._add_degree(current, is_listing)
        self.pencils = list(self._pencils())

    def _add_degree(self, degree: int, is_listing: bool) -> None:
        layer = self._spaces.grow()
        self._add_invariant_pencils(layer)
        quotients = self._quotients(layer, degree)
        room = MAX_PAIRS - len(self.pairs) if is_listing else 0
        first = sorted(islice(quotients, room + 1), key=self._simplicity)
        if is_listing := is_listing and len(first) <= room:
            self.listed_through_degree = degree
            self._listed = [list(basis) for basis in self._spaces.bases.values()]
        for vector in (vector for group in (first, quotients) for vector in group):
            is_whole = self._generated.holds_all_of(self._whole)
            if is_whole and not is_listing:
                break
            is_generator = not is_whole and self._generated.add(vector)
            if is_generator or is_listing:
                self.pairs.append(self._splitting.quotient(vector))
                self.generators += self.pairs[-1:] * is_generator

    def _quotients(self, layer: Sequence[InvariantProduct], degree: int) -> Iterator[IntegerVector]:
        """The reduced quotients of a product of this degree and an earlier one."""
        for product in layer:
            self._budget.check()
            family = self._families[product.family]
            for other in family:
                if other.cofactor != product.cofactor and not other.factors & product.factors:
                    if ordered := self._ordered(product, other):
                        yield _ratio(*ordered)
                    else:
                        self.decided_through_degree = min(self.decided_through_degree, degree - 1)
            family.append(product)

    def _ordered(
        self, first: InvariantProduct, second: InvariantProduct
    ) -> tuple[InvariantProduct, InvariantProduct] | None:
        """Of φ and 1/φ, the polynomial, or else the one that grows or turns anticlockwise."""
        with ctx.workprec(self._sample.precision):
            terms = zip(_ratio(first, second), self._constants, strict=True)
            eigenvalue = sum((power * constant for power, constant in terms if power), acb(0))
        if eigenvalue.contains(0):
            return None
        if any(first.cofactor) and any(second.cofactor):
            keep = (eigenvalue.imag if eigenvalue.real.contains(0) else eigenvalue.real) > 0
        else:
            keep = any(first.cofactor)
        return (first, second) if keep else (second, first)

    def _simplicity(self, vector: IntegerVector) -> tuple[int, bool, int]:
        terms = zip(self._splitting.invariants, vector, strict=True)
        below = -sum(invariant.degree * power for invariant, power in terms if power < 0)
        is_algebraic = any(len({vector[k] for k in g}) > 1 for g in self._splitting.conjugates)
        return below, is_algebraic, sum(map(abs, vector))

    def _polys(self, basis: Sequence[InvariantProduct]) -> tuple[Poly, ...]:
        for exponents, *_ in basis:
            if exponents not in self._expanded:
                self._expanded[exponents] = self._splitting.expanded(exponents)
        polys = [self._expanded[monomial.exponents] for monomial in basis]
        return tuple(self._splitting.over_base(polys) or polys)

    def _add_invariant_pencils(self, layer: Sequence[InvariantProduct]) -> None:
        """The spaces with no common factor that give a new rational first integral."""
        for cofactor in dict.fromkeys(product.cofactor for product in layer):
            self._budget.check()
            first, *others = basis = self._spaces.bases[cofactor]
            if common_factors(basis):
                continue
            if sum(self._in_pencils.add(_ratio(other, first)) for other in others):
                value = self._splitting.cofactor(first.exponents)
                self.invariant_pencils.append(InvariantPencil(value, self._polys(basis)))

    def _pencils(self) -> Iterator[Eigenspace]:
        families = defaultdict(list)
        for basis in self._listed:
            families[basis[0].family].append((basis, common_factors(basis)))
        for family in families.values():
            for (top, above), (bottom, below) in combinations(family, 2):
                if above & below or len(top) + len(bottom) == 2:
                    continue
                self._budget.check()
                if ordered := self._ordered(top[0], bottom[0]):
                    upper, lower = (top, bottom) if ordered[0] is top[0] else (bottom, top)
                    eigenvalue = self._splitting.quotient(_ratio(*ordered)).eigenvalue
                    yield Eigenspace(eigenvalue, self._polys(upper), self._polys(lower))
