"""Refutations by solving for one variable after another, in cases.

The equations of an eigenfunction are linear in most variables, and they factor often. Solving them
so gives many small identities, where cofactors for the whole would be far too large for Lean.
"""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from math import prod

from eigenvariety.certificates.lean.membership import Nullstellensatz
from eigenvariety.certificates.lean.refutations import (
    Atom,
    Refutation,
    Varieties,
    identity,
    outside,
    split,
)
from eigenvariety.polynomials import Poly, primitive


def by_substitution(equations: Sequence[Atom], varieties: Varieties, cells: int = 0) -> Refutation:
    """Refutes that a zero of the equations lies outside all the varieties.

    The first ``cells`` varieties are split into cases at once, and the others as a last resort.
    """
    return _Case(varieties, cells).refuted(lambda case: case.assume_zeros(equations))


class _Contradiction(Exception):
    def __init__(self, proof: Refutation) -> None:
        self.proof = proof


@dataclass(frozen=True)
class _Division:
    """``multiplier * dividend = quotient * equation + remainder``."""

    factors: tuple[Atom, ...]
    multiplier: Poly
    quotient: Poly
    remainder: Poly
    atom: Atom  # The remainder, up to a number.


@dataclass(frozen=True)
class _Pivot:
    """An equation that is linear in one variable, whose coefficient is its initial."""

    equation: Atom
    place: int
    initial: Atom
    _divisions: dict[Atom, _Division] = field(default_factory=dict)

    def occurs_in(self, atom: Atom) -> bool:
        return atom.poly.degrees()[self.place] > 0

    def divide(self, atom: Atom) -> _Division:
        if atom not in self._divisions:
            self._divisions[atom] = self._divide(atom.poly)
        return self._divisions[atom]

    def _divide(self, poly: Poly) -> _Division:
        """Pseudo-division, with only those factors of the initial that are needed."""
        variable, initial = poly.context().gen(self.place), self.initial.poly
        multiplier, quotient = poly**0, 0 * poly
        while (degree := poly.degrees()[self.place]) > 0:
            lead = poly.derivative(self.place)
            for k in range(2, degree + 1):
                lead = lead.derivative(self.place) / k
            common = lead.gcd(initial)
            scale = primitive(initial / common)
            step = lead * scale / initial * variable ** (degree - 1)
            poly = scale * poly - step * self.equation.poly
            multiplier, quotient = scale * multiplier, scale * quotient + step
        factors = tuple(f for f, power in Atom.of(multiplier).factors for _ in range(power))
        return _Division(factors, multiplier, quotient, poly, Atom.of(primitive(poly)))


class _Case:
    """What is known in one case. The equations and the open nonzeros lack the solved variables."""

    def __init__(self, varieties: Varieties, cells: int) -> None:
        self.varieties, self.cells = varieties, cells
        self.pivots: tuple[_Pivot, ...] = ()
        self.equations: frozenset[Atom] = frozenset()
        self.nonzeros: frozenset[Atom] = frozenset()
        self.open_nonzeros: frozenset[Atom] = frozenset()
        # For each variety, its polynomials that may be nonzero, with their factors after solving.
        self.images = {
            number: {atom: frozenset(f for f, _ in atom.factors) for atom in variety if atom.poly}
            for number, variety in enumerate(varieties)
        }
        # Each is an atom, whether it is zero, and the refutation of the opposite.
        self.facts: list[tuple[Atom, bool, Refutation]] = []

    def refuted(self, assume: Callable[["_Case"], None]) -> Refutation:
        """The refutation of this case under one more assumption."""
        case = copy(self)
        case.facts = []
        try:
            assume(case)
            proof = case._search()
        except _Contradiction as contradiction:
            proof = contradiction.proof
        for atom, is_zero, opposite in reversed(case.facts):
            if atom in (proof.zeros if is_zero else proof.nonzeros):
                proof = split(atom, opposite, proof) if is_zero else split(atom, proof, opposite)
        return proof

    def assume_zeros(self, atoms: Iterable[Atom]) -> None:
        for atom in atoms:
            self._add_zero(atom, self.pivots)

    def assume_nonzero(self, atom: Atom) -> None:
        if not atom.poly:
            raise _Contradiction(identity([atom], []))
        self._add_nonzero(atom, self.pivots)

    def _add_zero(self, atom: Atom, pivots: Sequence[_Pivot]) -> None:
        for pivot in pivots:
            if pivot.occurs_in(atom):
                division = pivot.divide(atom)
                if not division.remainder:
                    return
                multiples = [(division.multiplier, atom), (-division.quotient, pivot.equation)]
                atom = self._essential_part(division.atom, multiples)
        if atom.poly:
            self.equations |= {self._essential_part(atom, [(atom.poly**0, atom)])}

    def _essential_part(self, zero: Atom, multiples: list[tuple[Poly, Atom]]) -> Atom:
        """Drops the nonzero and the repeated factors of a sum of multiples."""
        factors = [f for f, power in zero.factors if f in self.nonzeros for _ in range(power)]
        rest = [(f, power) for f, power in zero.factors if f not in self.nonzeros]
        part = Atom.of(prod((f.poly for f, _ in rest), start=zero.poly**0))
        if rest and [part] == [atom for _, atom in multiples]:
            return zero
        factors += [part] * max((power for _, power in rest), default=0)
        product = prod((f.poly for f in factors), start=zero.poly**0)
        scale = product / sum(c * atom.poly for c, atom in multiples)
        proof = identity(factors, [(scale * c, atom) for c, atom in multiples])
        if not rest:
            raise _Contradiction(proof)
        self.facts.append((part, True, proof))
        return part

    def _add_nonzero(self, atom: Atom, pivots: Sequence[_Pivot]) -> None:
        for factor, _ in atom.factors:
            if factor not in self.nonzeros:
                if factor != atom:
                    proof = identity([atom], [(atom.poly / factor.poly, factor)])
                    self.facts.append((factor, False, proof))
                self.nonzeros |= {factor}
                self._rewrite_nonzero(factor, pivots)

    def _rewrite_nonzero(self, atom: Atom, pivots: Sequence[_Pivot]) -> None:
        for index, pivot in enumerate(pivots):
            if pivot.occurs_in(atom):
                division = pivot.divide(atom)
                factors, multiples = (
                    [*division.factors, atom],
                    [(division.quotient, pivot.equation)],
                )
                if not division.remainder:
                    raise _Contradiction(identity(factors, multiples))
                if self._unknown_factors(division.atom):
                    multiples.append((division.remainder / division.atom.poly, division.atom))
                    self.facts.append((division.atom, False, identity(factors, multiples)))
                    self._add_nonzero(division.atom, pivots[index + 1 :])
                return
        self.open_nonzeros |= {atom}

    def _unknown_factors(self, atom: Atom) -> list[Atom]:
        return [factor for factor, _ in atom.factors if factor not in self.nonzeros]

    def _solve(self, pivot: _Pivot) -> None:
        self.pivots += (pivot,)
        nonzeros = {atom for atom in self.open_nonzeros if pivot.occurs_in(atom)}
        equations = {atom for atom in self.equations if pivot.occurs_in(atom)}
        self.open_nonzeros -= nonzeros
        self.equations -= equations
        for atom in sorted(nonzeros):
            self._rewrite_nonzero(atom, [pivot])
        for atom in sorted(equations - {pivot.equation}, key=_size):
            self._add_zero(atom, [pivot])
        self.images = {number: _images(images, pivot) for number, images in self.images.items()}

    def _search(self) -> Refutation:
        while True:
            equations, self.equations = self.equations, frozenset()
            for atom in sorted(equations, key=_size):
                self._add_zero(atom, [])
            self.images = {
                number: images
                for number, images in self.images.items()
                if not any(image <= self.nonzeros for image in images.values())
            }
            nearest = min(self.images, key=lambda n: len(self.images[n]), default=None)
            if nearest is not None and len(self.images[nearest]) <= 1:
                return self._split_variety(nearest)
            if (first := min(self.images, default=self.cells)) < self.cells:
                return self._split_variety(first)
            moves = [move for atom in self.equations for move in self._moves(atom)]
            if not moves:
                return self._by_engine() if nearest is None else self._split_variety(nearest)
            (*_, equation), move = min(moves, key=lambda pair: pair[0])
            if isinstance(move, _Pivot):
                self._solve(move)
            elif move in self.equations:
                self._reduce(equation, move)
            else:
                return self._split(move)

    def _reduce(self, equation: Atom, by: Atom) -> None:
        self.equations -= {equation}
        quotient, remainder = divmod(equation.poly, by.poly)
        if remainder:
            multiples = [(quotient**0, equation), (-quotient, by)]
            self.equations |= {self._essential_part(Atom.of(primitive(remainder)), multiples)}

    def _moves(self, equation: Atom) -> Iterable[tuple[tuple, Atom | _Pivot]]:
        """The ways to use an equation, each with its rank: a pivot, or an atom to split on."""
        size = len(equation.poly)
        if len(equation.factors) > 1:
            yield (2 * size, 1, 0, 0, equation), equation.factors[-1][0]
            return
        for place, degree in enumerate(equation.poly.degrees()):
            if degree == 1:
                initial = Atom.of(equation.poly.derivative(place))
                unknown = self._unknown_factors(initial)
                ties = (len(initial.poly), -place, equation)
                if unknown:
                    yield (4 * size, 2, *ties), unknown[0]
                else:
                    yield (size, 0, *ties), _Pivot(equation, place, initial)

    def _split(self, atom: Atom) -> Refutation:
        if_nonzero = self.refuted(lambda case: case.assume_nonzero(atom))
        if atom not in if_nonzero.nonzeros:
            return if_nonzero
        return split(atom, if_nonzero, self.refuted(lambda case: case.assume_zeros([atom])))

    def _split_variety(self, number: int) -> Refutation:
        """One case for each polynomial of the variety: it is the last that is not zero."""
        images, variety = self.images[number], self.varieties[number]
        self.images = {n: other for n, other in self.images.items() if n != number}
        cases = []
        zeros: list[Atom] = []
        last_first = variety[::-1]
        for atom in sorted(last_first, key=lambda atom: atom in images):

            def assume(case: _Case, atom: Atom = atom) -> None:
                case.assume_nonzero(atom)
                case.assume_zeros(zeros)

            cases.append((atom, self.refuted(assume)))
            if atom not in cases[-1][1].nonzeros:
                break
            if atom in images:
                zeros.append(atom)
        proof: Refutation = outside(number, variety)
        for atom, if_nonzero in reversed(cases):
            proof = split(atom, if_nonzero, proof)
        return proof

    def _by_engine(self) -> Refutation:
        return Nullstellensatz(sorted(self.equations)).refute(sorted(self.open_nonzeros))


def _size(atom: Atom) -> tuple[int, Atom]:
    return len(atom.poly), atom


def _images(images: dict[Atom, frozenset[Atom]], pivot: _Pivot) -> dict[Atom, frozenset[Atom]]:
    """The factors after one more variable is solved for. What becomes zero is dropped."""
    found = {}
    for atom, factors in images.items():
        solved = [pivot.divide(f).atom if pivot.occurs_in(f) else f for f in factors]
        if all(f.poly for f in solved):
            found[atom] = frozenset(g for f in solved for g, _ in f.factors)
    return found
