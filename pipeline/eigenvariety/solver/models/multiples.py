"""Rational eigenfunctions that a first integral holds, as x·(1 + y)/y holds x·(1 + y) beside y."""

from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, Matrix, Mul, Symbol

from eigenvariety.polynomials.sympy_parts import is_finite
from eigenvariety.solver.answer import Eigenpair


def rational_multiples(
    pairs: Sequence[Eigenpair], integrals: Sequence[Expr], state: Sequence[Symbol]
) -> list[Eigenpair]:
    """At most one for each integral, and independent of the rational ones among the pairs."""
    known = [function for _, function in pairs if function.is_rational_function(*state)]
    found: list[Eigenpair] = []
    for integral in integrals:
        shorter = sorted(_cancelled(integral, pairs, state), key=lambda p: sympy.count_ops(p[1]))
        new = (pair for pair in shorter if are_independent([*known, pair[1]], state))
        if pair := next(new, None):
            found.append(pair)
            known.append(pair.eigenfunction)
    return found


def _powers(product: Expr) -> dict[Expr, Expr]:
    return dict(factor.as_base_exp() for factor in Mul.make_args(product))


def _cancelled(
    integral: Expr, pairs: Sequence[Eigenpair], state: Sequence[Symbol]
) -> Iterator[Eigenpair]:
    """The integral times a power of one eigenfunction, where that leaves fewer factors."""
    own = _powers(integral)
    for value, function in pairs:
        other = _powers(function)
        for shared in (base for base in own if base in other and base.has(*state)):
            times = sympy.cancel(-own[shared] / other[shared])
            sums = {b: (own.get(b, 0) + times * other.get(b, 0)).expand() for b in own | other}
            powers = {base: k for base, k in sums.items() if k != 0}
            if times.has(*state) or value == 0 or not 0 < len(powers) < len(own):
                continue
            side = -1 if all(k.is_negative for k in powers.values()) else 1
            product = Mul(*(base ** (side * k) for base, k in powers.items()))
            if product.is_rational_function(*state):
                yield Eigenpair(sympy.factor(side * times * value), product)


def are_independent(functions: Sequence[Expr], state: Sequence[Symbol]) -> bool:
    """The rank at one point is a lower bound."""
    symbols = sorted(sympy.Tuple(*functions).free_symbols, key=sympy.default_sort_key)
    point = {symbol: sympy.Rational(k * k + 7, 2 * k + 3) for k, symbol in enumerate(symbols)}
    slopes = Matrix(functions).jacobian(state).xreplace(point)
    return all(map(is_finite, slopes)) and slopes.rank() == len(functions)
