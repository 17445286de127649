"""Proofs that no point is a zero of some polynomials and of none of some others.

These are the steps that ``templates/checker.lean.j2`` checks. Each knows the assumptions that it
uses, so that what a search tried in vain is left out.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import TypeAlias

from eigenvariety.cases.case import factors_of
from eigenvariety.errors import CheckFailed, LimitReached
from eigenvariety.polynomials import Poly

# A cost counts products of two terms. Lean's kernel keeps its work until a theorem is done, so a
# long proof is cut into lemmas.
MAX_COST = 200_000
LEMMA_COST = 2_000
_STEP_COST = 10


@dataclass(frozen=True, order=True)
class Atom:
    """A polynomial with integer coefficients, which can be a member of a set."""

    text: str
    poly: Poly = field(compare=False)

    @classmethod
    def of(cls, poly: Poly) -> "Atom":
        return cls(str(poly), poly)

    @cached_property
    def factors(self) -> tuple[tuple["Atom", int], ...]:
        """The irreducible factors with their multiplicities, shortest first."""
        found, rest = [], self.poly
        for factor in factors_of(self.poly):
            power = 0
            while not (division := divmod(rest, factor.poly))[1]:
                rest, power = division[0], power + 1
            found.append((Atom(factor, factor.poly), power))
        return tuple(sorted(found, key=lambda pair: (len(pair[0].poly), pair[0])))


Varieties: TypeAlias = Sequence[Sequence[Atom]]


@dataclass(frozen=True, eq=False)
class Refutation:
    """No point makes all of ``zeros`` vanish and none of ``nonzeros``."""

    zeros: frozenset[Atom]
    nonzeros: frozenset[Atom]
    cost: int
    cost_outside_lemmas: int


@dataclass(frozen=True, eq=False)
class Identity(Refutation):
    """The product of nonzero factors is a sum of multiples of zeros."""

    factors: tuple[Atom, ...]
    multiples: tuple[tuple[Poly, Atom], ...]


@dataclass(frozen=True, eq=False)
class Split(Refutation):
    atom: Atom
    if_nonzero: Refutation
    if_zero: Refutation


@dataclass(frozen=True, eq=False)
class Outside(Refutation):
    """The point was assumed to lie outside the variety of this number."""

    number: int


@dataclass(frozen=True, eq=False)
class Lemma(Refutation):
    proof: Refutation


def identity(factors: Sequence[Atom], multiples: Iterable[tuple[Poly, Atom]]) -> Identity:
    """The step, which is checked here because Lean would only say that something is false."""
    used = tuple((cofactor, atom) for cofactor, atom in multiples if cofactor and atom.poly)
    if prod(f.poly for f in factors) != sum(cofactor * atom.poly for cofactor, atom in used):
        raise CheckFailed("an identity of the proof for Lean is wrong")
    cost = _STEP_COST + sum(len(cofactor) * len(atom.poly) for cofactor, atom in used)
    ordered, partial = sorted(factors, key=lambda f: len(f.poly)), None
    for factor in ordered:
        cost += len(factor.poly) * (1 if partial is None else len(partial))
        partial = factor.poly if partial is None else partial * factor.poly
    zeros = frozenset(atom for _, atom in used)
    return Identity(zeros, frozenset(factors), cost, cost, tuple(ordered), used)


def outside(number: int, variety: Iterable[Atom]) -> Outside:
    return Outside(frozenset(variety), frozenset(), _STEP_COST, _STEP_COST, number)


def split(atom: Atom, if_nonzero: Refutation, if_zero: Refutation) -> Refutation:
    """Both cases together, or one alone if it makes no use of the atom."""
    if atom not in if_nonzero.nonzeros:
        return if_nonzero
    if atom not in if_zero.zeros:
        return if_zero
    cost = if_nonzero.cost + if_zero.cost
    check_cost(cost)
    if if_nonzero.cost_outside_lemmas + if_zero.cost_outside_lemmas > LEMMA_COST:
        if_nonzero, if_zero = _as_lemma(if_nonzero), _as_lemma(if_zero)
    return Split(
        if_nonzero.zeros | (if_zero.zeros - {atom}),
        (if_nonzero.nonzeros - {atom}) | if_zero.nonzeros,
        cost,
        if_nonzero.cost_outside_lemmas + if_zero.cost_outside_lemmas,
        atom,
        if_nonzero,
        if_zero,
    )


def _as_lemma(proof: Refutation) -> Refutation:
    if proof.cost_outside_lemmas <= LEMMA_COST // 2:
        return proof
    return Lemma(proof.zeros, proof.nonzeros, proof.cost, _STEP_COST, proof)


def check_cost(cost: int) -> None:
    if cost > MAX_COST:
        raise LimitReached(f"the proof is past the limit of {MAX_COST:,} products of terms")
