"""The identities behind one step of a tree of cases."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from math import prod
from typing import NamedTuple, Self

from eigenvariety.cases.steps import Solve
from eigenvariety.certificates.lean.refutations import Atom, Refutation, identity, split
from eigenvariety.polynomials import Poly, Ring, primitive


class _Division(NamedTuple):
    """``multiplier * dividend = quotient * equation + remainder``."""

    multiplier: Poly
    quotient: Poly
    equation: Atom
    remainder: Poly
    atom: Atom  # The remainder, up to a number.


@lru_cache(maxsize=20_000)
def _division(dividend: Atom, equation: Atom, place: int, context: Ring) -> _Division:
    """Pseudo-division by a linear equation, with no more factors of its slope than it needs."""
    poly, slope = dividend.poly, equation.poly.derivative(place)
    multiplier, quotient = poly**0, 0 * poly
    while (degree := poly.degrees()[place]) > 0:
        lead = poly.derivative(place)
        for k in range(2, degree + 1):
            lead = lead.derivative(place) / k
        scale = primitive(slope / lead.gcd(slope))
        step = lead * scale / slope * context.gen(place) ** (degree - 1)
        poly = scale * poly - step * equation.poly
        multiplier, quotient = scale * multiplier, scale * quotient + step
    return _Division(multiplier, quotient, equation, poly, Atom.of(primitive(poly)))


def _divided(atom: Atom, step: Solve | None) -> _Division | None:
    if not step or atom.poly.degrees()[step.place] < 1:
        return None
    return _division(atom, Atom.of(step.equation), step.place, atom.poly.context())


def _with_powers(factors: Iterable[tuple[Atom, int]]) -> list[Atom]:
    return [factor for factor, power in factors for _ in range(power)]


class _Fact(NamedTuple):
    atom: Atom
    is_zero: bool
    opposite: Refutation


@dataclass
class Consequences:
    """What follows from some atoms being zero and some not, up to the first contradiction."""

    contradiction: Refutation | None = None
    nonzeros: set[Atom] = field(default_factory=set)  # the factors that the last step left
    _facts: list[_Fact] = field(default_factory=list)

    def of(
        self, zeros: Iterable[Atom], nonzeros: Iterable[Atom], step: Solve | None = None
    ) -> Self:
        """After any substitution: the factors that are not zero, and the equations without them."""
        self.nonzeros = set()
        for atom in nonzeros:
            if not self.contradiction:
                self._add_nonzero(atom, _divided(atom, step))
        for atom in sorted(zeros, key=lambda atom: (len(atom.poly), atom)):
            if atom.poly and not self.contradiction:
                self._add_zero(atom, _divided(atom, step))
        return self

    def before(self, proof: Refutation) -> Refutation:
        """The proof, after those of the facts that it uses."""
        for atom, is_zero, opposite in reversed(self._facts):
            if atom in (proof.zeros if is_zero else proof.nonzeros):
                proof = split(atom, opposite, proof) if is_zero else split(atom, proof, opposite)
        return proof

    def _add_nonzero(self, atom: Atom, division: _Division | None) -> None:
        factors, multiples = [atom], []
        if division:
            factors += _with_powers(Atom.of(division.multiplier).factors)
            multiples = [(division.quotient, division.equation)]
        image = division.atom if division else atom
        if not image.poly:
            self.contradiction = identity(factors, multiples)
        elif division and image.factors:
            multiples.append((division.remainder / image.poly, image))
            self._facts.append(_Fact(image, False, identity(factors, multiples)))
        for factor, _ in image.factors:
            if factor != image:
                proof = identity([image], [(image.poly / factor.poly, factor)])
                self._facts.append(_Fact(factor, False, proof))
            self.nonzeros.add(factor)

    def _add_zero(self, atom: Atom, division: _Division | None) -> None:
        """Drops the nonzero and the repeated factors."""
        image, multiples = atom, [(atom.poly**0, atom)]
        if division:
            image = division.atom
            multiples = [(division.multiplier, atom), (-division.quotient, division.equation)]
        rest = {f: power for f, power in image.factors if f not in self.nonzeros}
        part = Atom.of(prod((f.poly for f in rest), start=atom.poly**0))
        if not image.poly or (rest and part == atom):
            return
        factors = _with_powers(pair for pair in image.factors if pair[0] not in rest)
        factors += [part] * max(rest.values(), default=0)
        product = prod((f.poly for f in factors), start=atom.poly**0)
        scale = product / sum(c * zero.poly for c, zero in multiples)
        proof = identity(factors, [(scale * c, zero) for c, zero in multiples])
        if rest:
            self._facts.append(_Fact(part, True, proof))
        else:
            self.contradiction = proof
