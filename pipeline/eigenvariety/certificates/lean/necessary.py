"""The theorem of any study by elimination: an ODE that qualifies lies in a listed component."""

from functools import partial
from itertools import combinations, permutations
from math import prod
from typing import NamedTuple

from eigenvariety.certificates.lean.stored import Stored
from eigenvariety.certificates.lean.substitution import by_substitution
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly

MAX_TERMS = 3_000


class Condition(NamedTuple):
    """Polynomials that must not all vanish identically, and how Lean is to write them."""

    text: str
    polys: list[Poly]


def necessary_conditions(stored: Stored) -> dict[str, object]:
    """The values of ``necessary.lean.j2``."""
    system, components = stored.system, stored.components()
    suffixes = [str(k + 1) if stored.pairs[1:] else "" for k in range(len(stored.pairs))]
    nonzero = [
        Condition(f"[{text}]", [poly])
        for k, pair in zip(suffixes, stored.pairs, strict=True)
        for text, poly in zip((stored.text(pair.eigenvalue), f"P{k}", f"R{k}"), pair, strict=True)
    ]
    if system.denominator != 1:
        nonzero.append(Condition("[D]", [system.denominator]))
    cells = len(nonzero)
    minors = _minors(stored) if stored.pairs[1:] else []
    if minors:
        nonzero.append(Condition("minors", [poly for _, poly in minors]))
    residuals = [pair.residual(system) for pair in stored.pairs]
    varieties = [*(stored.coefficients(c.polys) for c in nonzero), *components.values()]
    equations = stored.coefficients(residuals)
    terms = sum(len(poly) for polys in (equations, *varieties) for poly in polys)
    if terms > MAX_TERMS:
        raise LimitReached(f"its polynomials have {terms:,} terms, past the limit of {MAX_TERMS:,}")
    claim = "every ODE that qualifies lies in a component of components.json"
    return {
        "components": components,
        "suffixes": suffixes,
        "residuals": residuals,
        "nonzero": nonzero,
        "minors": [text for text, _ in minors],
        "cover": stored.cover(claim, equations, varieties, partial(by_substitution, cells=cells)),
    }


def _minors(stored: Stored) -> list[tuple[str, Poly]]:
    """The largest minors of the gradients by Leibniz's formula, as Lean's text and expanded."""
    gradients = [pair.gradient(stored.system) for pair in stored.pairs]
    found = []
    for columns in combinations(range(stored.system.dimension), len(gradients)):
        text, value = "", stored.ring.constant(0)
        for order in permutations(columns):
            sign = (-1) ** sum(i > j for i, j in combinations(order, 2))
            value += sign * prod(row[i] for row, i in zip(gradients, order, strict=True))
            places = (stored.system.places[i] for i in order)
            slopes = (f"slope P{k} R{k} {place}" for k, place in enumerate(places, start=1))
            text += (" + " if sign > 0 else " - ") + " * ".join(slopes)
        found.append((text.removeprefix(" + "), value))
    return found
