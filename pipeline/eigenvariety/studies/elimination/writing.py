"""Formulas and commands as people read them: factored, and in powers of the state."""

import re
from collections.abc import Sequence
from math import prod

from eigenvariety.formats.families import Form
from eigenvariety.polynomials import (
    Poly,
    format_polynomial,
    names_used,
    primitive,
    read_polynomial,
)
from eigenvariety.polynomials.terms import collect, degree_in, places_of
from eigenvariety.studies.elimination.records import AlgebraicNumber, Example, GeneralEigenpair
from eigenvariety.studies.study import SystemRecord


def factored_text(numerator: Poly, denominator: Poly, state: Sequence[str] = ()) -> str:
    """Such as ``x*(x^2 - 2*s*z)/(a*y + 1)``."""
    above, below = (_factors(part, state) for part in (numerator, denominator))
    if below == ["1"]:
        is_one_sum = len(above) == 1 and above[0].endswith(")")
        return above[0][1:-1] if is_one_sum else _product(above)
    divisor = _product(below)
    needs_brackets = below[1:] or re.match(r"-|\d+/", divisor)
    return f"{_product(above)}/{f'({divisor})' if needs_brackets else divisor}"


def _product(factors: Sequence[str]) -> str:
    return re.sub(r"^-1\*", "-", "*".join(factors))


def _factors(poly: Poly, state: Sequence[str]) -> list[str]:
    """A number unless it is 1, then the powers of irreducible factors, with sums in brackets."""
    found = [(leading_positive(primitive(f), state), power) for f, power in poly.factor()[1]]
    number = poly / prod(factor**power for factor, power in found)
    if number == -1 and [(len(f) > 1, power) for f, power in found] == [(True, 1)]:
        found, number = [(poly, 1)], -number
    texts = []
    for factor, power in sorted(found, key=lambda f: (len(f[0]), format_polynomial(f[0]))):
        base = f"({_sum(factor, state)})" if len(factor) > 1 else format_polynomial(factor)
        texts.append(base if power == 1 else f"{base}^{power}")
    return texts if number == 1 and texts else [format_polynomial(number), *texts]


def _terms(poly: Poly, state: Sequence[str]) -> list[tuple[Poly, Poly]]:
    """Each monomial in the state with its coefficient, the highest first."""
    context = poly.context()
    places = places_of(context, state)
    found = sorted(collect(poly, places).items(), key=lambda term: (sum(term[0]), term[0]))
    one = context.constant(1)
    return [
        (prod((context.gen(k) ** e for k, e in zip(places, powers, strict=True)), start=one), c)
        for powers, c in reversed(found)
    ]


def leading_positive(poly: Poly, state: Sequence[str]) -> Poly:
    """The polynomial or its negative, whichever is written without a sign in front."""
    return -poly if _terms(poly, state)[0][1].leading_coefficient() < 0 else poly


def _sum(poly: Poly, state: Sequence[str]) -> str:
    if not state:
        return format_polynomial(poly)
    terms = []
    for monomial, coefficient in _terms(poly, state):
        if monomial == 1:
            terms.append(factored_text(coefficient, monomial))
            continue
        sign = -1 if coefficient.leading_coefficient() < 0 else 1
        factors = [text for text in _factors(sign * coefficient, ()) if text != "1"]
        terms.append("-" * (sign < 0) + "*".join([*factors, format_polynomial(monomial)]))
    return " + ".join(terms).replace("+ -", "- ")


def rate_text(rate: str, family: SystemRecord) -> str:
    """One right-hand side of a family, in lowest terms if the family has a denominator."""
    if not family.denominator:
        return rate
    names = family.state + family.parameters
    above, below = (read_polynomial(text, names) for text in (rate, family.denominator))
    common = above.gcd(below)
    return factored_text(above / common, below / common, family.state) if above else "0"


def radicand(number: AlgebraicNumber) -> str | None:
    """What the number is a square root of, if it is one."""
    minimal = read_polynomial(number.minimal_polynomial, _names(number.minimal_polynomial))
    (place,) = places_of(minimal.context(), [number.name])
    square = minimal.context().gen(place) ** 2 - minimal
    return None if square.degrees()[place] > 0 else factored_text(square, square**0)


def equation_text(number: AlgebraicNumber) -> str:
    """The minimal polynomial, in powers of the number."""
    minimal = read_polynomial(number.minimal_polynomial, _names(number.minimal_polynomial))
    return _sum(minimal, [number.name])


def with_square_roots(text: str, numbers: Sequence[AlgebraicNumber]) -> str:
    """A formula in which ``sqrt(...)`` stands for each number that is a square root."""
    for number in reversed(numbers):
        if square := radicand(number):
            text = re.sub(rf"\b{number.name}\b", f"sqrt({square})", text)
    return text


def formulas(pair: GeneralEigenpair, state: Sequence[str]) -> tuple[str, str]:
    """The eigenvalue and the eigenfunction, with the algebraic numbers under their names."""
    parts = pair.eigenvalue_numerator, pair.eigenvalue_denominator, pair.numerator, pair.denominator
    names = _names(" ".join([*parts, *state]))
    above, below, p, r = (read_polynomial(part, names) for part in parts)
    return factored_text(above, below), factored_text(p, r, state)


def _names(text: str) -> list[str]:
    return sorted(names_used(text))


def example_degree(example: Example | Form) -> int:
    """The ``--degree`` at which ``solve`` finds the example's eigenfunctions."""
    parts = [part for pair in example.eigenpairs for part in (pair.numerator, pair.denominator)]
    polys = (read_polynomial(part, _names(" ".join([part, *example.field]))) for part in parts)
    return max(degree_in(poly, places_of(poly.context(), example.field)) for poly in polys)


def solve_command(example: Example) -> str:
    # Canonical text has only names, digits and operators, which double quotes keep from the shell.
    command = f'eigenvariety solve "{example.ode}" --degree {example_degree(example)}'
    if example.has_rational_coefficients or not (number := example.algebraic_number):
        return command
    return f'{command} --where "{number.minimal_polynomial} = 0"'
