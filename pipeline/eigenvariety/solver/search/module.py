"""The module of cofactors, modulo a prime: the free module over the ring of k, modulo M(k).

Its support is the set of cofactors. It has finite length for every F, prime and value of the
parameters, because the leading part K·P = 0 of its equations has no solution. So the length can
only rise at a special prime or special values.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import nmod_poly

from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.search.matrices import (
    Array,
    evaluated,
    identity,
    kernel,
    times,
    to_flint,
)
from eigenvariety.solver.search.places import Point


@dataclass(frozen=True)
class Module:
    """Row b of ``actions[s]`` is k_s·b, and row e of ``coordinates`` is c_e, in one basis.

    A common eigenvector v of the actions gives a cofactor, and the polynomial ``coordinates``·v.
    """

    prime: int
    actions: Array
    coordinates: Array
    budget: Budget

    @property
    def length(self) -> int:
        return int(self.coordinates.shape[1])

    def action(self, form: Sequence[int]) -> Array:
        """That of the linear form Σ form[s]·k_s."""
        weighted = self.actions * np.array(form, np.int64)[:, None, None] % self.prime
        return weighted.sum(axis=0) % self.prime

    def characteristic(self, form: Sequence[int]) -> nmod_poly:
        """Its roots are the form's values at the cofactors, each as often as its local length."""
        return to_flint(self.action(form), self.prime).charpoly()

    def _killed_by(self, matrix: Array) -> "Module":
        basis, free = kernel(matrix, self.prime, self.budget)
        return replace(
            self,
            actions=times(self.actions[:, free], basis, self.prime),
            coordinates=times(self.coordinates, basis, self.prime),
        )

    def localised(self, form: Sequence[int], factor: nmod_poly, multiplicity: int) -> "Module":
        """The part at the roots of one factor of the form's characteristic polynomial."""
        matrix = evaluated(factor, self.action(form), self.prime)
        for _ in range((multiplicity - 1).bit_length()):
            matrix = times(matrix, matrix, self.prime)
        return self._killed_by(matrix)

    def eigenvectors(self) -> "Module":
        """The part on which the actions can be diagonalised: the Darboux polynomials."""
        part = self
        for s in range(len(self.actions)):
            characteristic = to_flint(part.actions[s], self.prime).charpoly()
            radical = characteristic // characteristic.gcd(characteristic.derivative())
            if (matrix := evaluated(radical, part.actions[s], self.prime)).any():
                part = part._killed_by(matrix)
        return part

    def series(self, point: Point) -> dict[Exponents, Array]:
        """The nonzero coefficients of coordinates·exp(Σ z_s (k_s − point[s])), when localised."""
        prime = self.prime
        steps = self.actions - np.array(point, np.int64)[:, None, None] * identity(self.length)
        found = {(0,) * len(point): self.coordinates}
        waiting = list(found)
        for powers in waiting:
            self.budget.check(len(found) * self.coordinates.size)
            for s, step in enumerate(steps % prime):
                higher = tuple(power + (t == s) for t, power in enumerate(powers))
                if higher not in found and (term := times(found[powers], step, prime)).any():
                    found[higher] = term * pow(higher[s], -1, prime) % prime
                    waiting.append(higher)
        return found
