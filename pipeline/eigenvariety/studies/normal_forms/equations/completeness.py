"""Prove that equations generate the whole ideal of a family, by its basis or from its sections.

For the proof from sections, let J be the ideal of the equations, inside the family's prime ideal P
of dimension n. In mixed coordinates y1..yc, u1..un, let M(j) be the quotient by J, a prime and the
u after uj. It is a module over the polynomials in u1..uj, and T(j) is its torsion.

1. If M(1) is finite, of rank r, then so is the quotient by J over u1..un, of rank at most r.
2. If P has degree r too, all the ranks are r, and P/J is torsion.
3. For j ≥ 2, equal ranks make T(j)/uj·T(j) a submodule of T(j - 1), and likewise for the prime.
   So once T(j) is 0 for some j ≥ 1, Nakayama's lemma leaves no torsion in any larger section, or
   over Q, and J = P. M(0) may have a higher rank, and never has torsion, so it proves nothing.

Bad luck with the prime or the coordinates can make the proof fail, but never makes it wrong.
docs/quadratic-proofs.md leads to the argument in full.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

from flint import nmod_mpoly

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.decomposition.sections import Section, modulo
from eigenvariety.polynomials import Poly, convert, ring

_PRIME = 2**31 - 1
# The proof is given up after so many fibres, or powers of a coordinate, or at a section with so
# many monomials in the degree of its basis.
_MOST_FIBRES = 30
_HIGHEST_POWER = 16
_MOST_MONOMIALS = 200_000


@dataclass(frozen=True)
class Completeness:
    """The degree of a family, and the text of the proof that its equations are complete."""

    degree: int
    proof: str


def prove_by_basis(ideal: Ideal, dimension: int) -> Completeness | None:
    """The proof, for an ideal that is stable under changes of coordinates and units of time.

    Where a5 is not 0, such changes make a5 = 1 and a4 = 0, and a2 = 0 if they include translations.
    The ring is then a polynomial ring over the ring of that section, which is far smaller.
    """
    if ideal.dimension() != dimension:
        return None
    if "a5" in ideal:
        prime = ideal.primality()
        return Completeness(ideal.degree(), prime.proof) if prime else None
    if ideal.saturate("a5") != ideal:
        return None
    section = {"a5": 1, "a4": 0} | ({"a2": 0} if "a0" in ideal.variables else {})
    names = [name for name in ideal.variables if name not in section]
    prime = Ideal(
        [convert(p.subs(section), ring(names)) for p in ideal.generators], names
    ).primality()
    if prime is None:
        return None
    fixed = ", ".join(f"{name} = {value}" for name, value in section.items())
    proof = f"a5 is not a zero divisor; change coordinates to make {fixed}; {prime.proof}"
    return Completeness(ideal.degree(), proof)


def prove_by_sections(equations: Sequence[Poly], dimension: int) -> Completeness | None:
    """The proof, for forms that vanish on a cone of this dimension which is irreducible over Q."""
    forms = modulo(equations, _PRIME)
    if not (rank := _proved_degree(forms, dimension)):
        return None
    codimension = equations[0].context().nvars() - dimension
    section = Section(forms, codimension + 1)
    # T(1) has finite length, as all torsion in one variable does.
    level = 1
    while length := section.torsion():
        logging.getLogger(__name__).info("section of dimension %d: torsion %d", level, length)
        top, level = int(section.leads.sum(axis=1).max()), level + 1
        if level > dimension or comb(codimension + level + top - 1, top) > _MOST_MONOMIALS:
            return None
        section = Section(forms, codimension + level)
        if not _has_finite_torsion(section, length):
            return None
    proof = (
        f"modulo {_PRIME}, a linear section of dimension {level} has degree {rank} and no torsion, "
        "and the factors of its eliminants allow no component of lower degree"
    )
    return Completeness(rank, proof)


def proved_degree(equations: Sequence[Poly], dimension: int) -> int | None:
    """The degree of such a cone, if all other zeros are shown to have a lower dimension."""
    return _proved_degree(modulo(equations, _PRIME), dimension)


def _proved_degree(forms: Sequence[nmod_mpoly], dimension: int) -> int | None:
    codimension = forms[0].context().nvars() - dimension
    section = Section(forms, codimension + 1)
    if not section.is_finite_over_last():
        return None
    rank = section.eliminant([1]).degree()
    return rank if rank and _has_degree(rank, forms, codimension, dimension) else None


def _has_degree(rank: int, forms: Sequence[nmod_mpoly], codimension: int, dimension: int) -> bool:
    """Whether the family's degree is shown to be no lower than the rank.

    Over a point u where the eliminant has no repeated factor, the family's fibre is given by some
    of the factors, and their degrees add up to its degree.
    """
    free = min(2, dimension)
    section = Section(forms, codimension + free)
    possible = set(range(1, rank))
    for value in range(_MOST_FIBRES):
        factors = section.eliminant([1, value][:free]).factor()[1]
        if all(times == 1 for _, times in factors):
            sums = {0}
            for factor, _ in factors:
                sums |= {total + factor.degree() for total in sums}
            possible &= sums
        if not possible:
            return True
    return False


def _has_finite_torsion(section: Section, length: int) -> bool:
    """Whether T(j) is shown to have finite length, given the finite length of T(j - 1).

    Modulo uj^k the torsion has finite length too. From k to k + 1 that length grows by at least
    the length of uj^k·T(j)/uj^(k+1)·T(j). So if it stays the same, uj^k kills T(j).
    """
    steps: list[int] = []
    for power in range(2, _HIGHEST_POWER + 1):
        steps.append(section.torsion_modulo(power) - length - sum(steps))
        logging.getLogger(__name__).debug("power %d: the torsion grows by %d", power, steps[-1])
        # Steady growth is the sign of a component too many.
        if not steps[-1] or steps[-3:] == steps[-1:] * 3:
            break
    return not steps[-1]
