"""The module of cofactors, modulo a prime: the free module over the ring of k, modulo M(k).

Its support is the set of cofactors. It has finite length for every F, prime and value of the
parameters, because the leading part K·P = 0 of its equations has no solution. So the length can
only rise at a special prime or special values.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

import numpy as np
from flint import nmod_poly

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.linear.modular import (
    Array,
    characteristic,
    evaluated,
    identity,
    kernel,
    times,
)

CofactorResidues: TypeAlias = tuple[int, ...]  # the residues of a cofactor's coefficients
Power: TypeAlias = tuple[nmod_poly, int]  # an irreducible polynomial, and its exponent

_FEW_PARTS = 4  # up to here, taking each part from the whole beats halving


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
        return characteristic(self.action(form), self.prime)

    def killed_by(self, poly: nmod_poly, form: Sequence[int]) -> "Module":
        """The part on which a polynomial in the form vanishes."""
        return self._killed(poly, self.action(form))

    def _killed(self, poly: nmod_poly, action: Array) -> "Module":
        matrix = evaluated(poly, action, self.prime, self.budget)
        if not matrix.any():
            return self
        basis, free = kernel(matrix, self.prime, self.budget)
        actions = times(self.actions[:, free], basis, self.prime)
        return Module(self.prime, actions, times(self.coordinates, basis, self.prime), self.budget)

    def parts(self, form: Sequence[int], factors: Sequence[Power]) -> list["Module"]:
        """The part at the roots of each of some factors of the form's characteristic polynomial."""
        if not factors:
            return []
        if 1 < len(factors) <= _FEW_PARTS:
            action = self.action(form)
            return [self._killed(factor**length, action) for factor, length in factors]
        poly: nmod_poly = prod(factor**length for factor, length in factors)
        part = self if poly.degree() == self.length else self.killed_by(poly, form)
        if len(factors) == 1:
            return [part]
        half = len(factors) // 2
        return part.parts(form, factors[:half]) + part.parts(form, factors[half:])

    def eigenvectors(self) -> "Module":
        """The part on which the actions can be diagonalised: the Darboux polynomials."""
        part = self
        for form in identity(len(self.actions)).tolist():
            poly = part.characteristic(form)
            if (repeated := poly.gcd(poly.derivative())).degree() == 0:
                break
            part = part.killed_by(poly // repeated, form)
        return part
