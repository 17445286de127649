"""Polynomials over Z in the parameters, from their values at reductions that we choose.

At the powers of a point, the values of a polynomial with T terms obey a linear recurrence whose
roots are the values of its monomials (Ben-Or and Tiwari, 1988). Scaling one parameter by w
scales each term by a power of w, which shows its exponent (Huang and Gao, 2019). The number of
values follows T, whatever the degree. The result is probable, and the caller verifies it.
"""

from collections.abc import Callable, Iterator, Sequence
from math import prod
from random import Random
from typing import TypeAlias

from flint import nmod_mat, nmod_poly

from eigenvariety.arithmetic.fields.reductions import Reduction, Unlucky
from eigenvariety.arithmetic.modular import chinese_remainder
from eigenvariety.polynomials.terms import Exponents

Values: TypeAlias = Callable[[Reduction], Sequence[int]]

MAX_EXPONENT = 1_000
_MARGIN = 20  # residues this many bits below the modulus are taken for the integers themselves


def symmetric(residue: int, modulus: int) -> int:
    """The integer of least size with this residue."""
    return (residue + modulus // 2) % modulus - modulus // 2


def interpolate(
    values: Values, parameters: Sequence[int], reductions: Iterator[Reduction]
) -> list[dict[Exponents, int]]:
    """The terms, in these parameters, of the polynomials that have these values."""
    reduction = next(reductions)
    monomials, residues = _first_image(values, parameters, reduction)
    modulus = reduction.prime
    while max(abs(symmetric(r, modulus)) for row in residues for r in row) << _MARGIN > modulus:
        reduction = next(reductions)
        rows = [values(_power(reduction, k + 1)) for k in range(len(monomials))]
        nodes = [_monomial(reduction, parameters, monomial) for monomial in monomials]
        images = _solve(nodes, rows, reduction.prime)
        residues = [
            [
                chinese_remainder(a, modulus, b, reduction.prime)
                for a, b in zip(old, new, strict=True)
            ]
            for old, new in zip(residues, images, strict=True)
        ]
        modulus *= reduction.prime
    return [
        {monomial: symmetric(r, modulus) for monomial, r in zip(monomials, column, strict=True)}
        for column in zip(*residues, strict=True)
    ]


def _power(reduction: Reduction, exponent: int) -> Reduction:
    return Reduction(
        reduction.prime, {k: pow(v, exponent, reduction.prime) for k, v in reduction.values.items()}
    )


def _monomial(reduction: Reduction, parameters: Sequence[int], exponents: Exponents) -> int:
    pairs = zip(parameters, exponents, strict=True)
    return (
        prod(pow(reduction.values[k], power, reduction.prime) for k, power in pairs)
        % reduction.prime
    )


def _solve(nodes: Sequence[int], rows: Sequence[Sequence[int]], prime: int) -> list[list[int]]:
    """The c with Σ c[j]·nodes[j]^(k + 1) = rows[k]."""
    if len(set(nodes)) < len(nodes):
        raise Unlucky
    powers = nmod_mat([[pow(n, k + 1, prime) for n in nodes] for k in range(len(nodes))], prime)
    solution = powers.solve(nmod_mat([list(row) for row in rows[: len(nodes)]], prime))
    return [list(map(int, row)) for row in solution.tolist()]


def _first_image(
    values: Values, parameters: Sequence[int], reduction: Reduction
) -> tuple[list[Exponents], list[list[int]]]:
    """The monomials that occur in any of the polynomials, and the residues at each."""
    prime, random = reduction.prime, Random(0)
    rows = [values(reduction)]
    if not parameters:
        return [()], [list(rows[0])]
    weights = [random.randrange(prime) for _ in rows[0]]

    def mixed(row: Sequence[int]) -> int:
        return sum(w * value for w, value in zip(weights, row, strict=True)) % prime

    recurrence = _Recurrence(prime)
    while recurrence.admit(mixed(rows[-1])):
        rows.append(values(_power(reduction, len(rows) + 1)))
    nodes = recurrence.roots()
    residues = _solve(nodes, rows, prime)
    scale = random.randrange(2, prime)
    logarithms = {pow(scale, k, prime): k for k in range(MAX_EXPONENT)}
    exponents = []
    for parameter in parameters:
        points = (_power(reduction, k + 1) for k in range(len(nodes)))
        moved = (p.with_value(parameter, p.values[parameter] * scale % prime) for p in points)
        scaled = _solve(nodes, [[mixed(values(point))] for point in moved], prime)
        pairs = zip(scaled, residues, strict=True)
        ratios = [after * reduction.inverse(mixed(before)) % prime for (after,), before in pairs]
        if not logarithms.keys() >= set(ratios):
            raise Unlucky
        exponents.append([logarithms[ratio] for ratio in ratios])
    return list(zip(*exponents, strict=True)), residues


class _Recurrence:
    """The shortest linear recurrence of a growing sequence, by Berlekamp and Massey."""

    def __init__(self, prime: int) -> None:
        self.prime, self.order = prime, 0
        self.terms: list[int] = []
        self.current = self.previous = nmod_poly([1], prime)

    def admit(self, term: int) -> bool:
        """Take the next term, and say whether more are needed."""
        self.terms.append(term)
        pairs = zip(self.current.coeffs(), reversed(self.terms), strict=False)
        error = sum(coefficient * earlier for coefficient, earlier in pairs)
        self.previous = self.previous.left_shift(1)
        if error != 0:
            corrected = self.current - error * self.previous
            if 2 * self.order < len(self.terms):
                self.previous, self.order = self.current * error**-1, len(self.terms) - self.order
            self.current = corrected
        return len(self.terms) <= 2 * self.order

    def roots(self) -> list[int]:
        found = [int(root**-1) for root, _ in self.current.roots()]
        if not found or len(found) < self.order:
            raise Unlucky
        return found
