"""The macaulay2 backend: the scripts of m2/ do the algebra, and their answers are checked.

Variables travel as v0, v1, ..., since names such as pi are taken in Macaulay2, and so that no
user's text is ever evaluated there.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from eigenvariety.algebra import Ideal, Prime
from eigenvariety.backends.m2_process import run_script
from eigenvariety.errors import CheckFailed, InputError
from eigenvariety.odes import Ansatz
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.polynomials.rings import renamed


def _neutral(count: int) -> list[str]:
    return [f"v{i}" for i in range(count)]


def _texts(polynomials: Iterable[Poly], variables: Sequence[str]) -> list[str]:
    neutral, context = _neutral(len(variables)), ring(variables)
    return [format_polynomial(renamed(convert(p, context), neutral)) for p in polynomials]


def _document(ideal: Ideal) -> dict[str, Any]:
    names = ideal.variables
    return {"variables": _neutral(len(names)), "generators": _texts(ideal.generators, names)}


def _polynomials(answer: dict[str, Any], key: str, variables: Sequence[str]) -> list[Poly]:
    try:
        return [
            renamed(read_polynomial(text, answer["variables"]), variables) for text in answer[key]
        ]
    except (InputError, KeyError, TypeError) as error:
        raise CheckFailed(f"Macaulay2 returned something unreadable: {error}") from None


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise CheckFailed(f"Macaulay2's answer fails a check: {fault}; try --backend flint")


def _ideal(answer: dict[str, Any], variables: Sequence[str]) -> Ideal:
    """The ideal of the returned basis, whose invariants Macaulay2 and the engine must agree on."""
    ideal = Ideal.from_groebner(_polynomials(answer, "groebner", variables), variables)
    ours: dict[str, Any] = {"dimension": ideal.dimension(), "degree": ideal.degree()}
    if ideal.is_homogeneous():
        degrees = (int(generator.total_degree()) for generator in ideal.minimal_generators())
        ours["generator_degrees"] = sorted(degrees)
    for key, value in ours.items():
        _require(answer.get(key) == value, f"it gives {key} {answer.get(key)}, its basis {value}")
    return ideal


class Macaulay2:
    works_with_bases = True

    def equations(self, ansatz: Ansatz) -> list[Poly]:
        system, pairs = ansatz.system, ansatz.eigenpairs
        names = system.state + ansatz.variables
        neutral = _neutral(len(names))
        document = {
            "state": neutral[: system.dimension],
            "variables": neutral[system.dimension :],
            "field": _texts(system.rates, names),
            "eigenvalues": _texts((pair.eigenvalue for pair in pairs), names),
            "numerators": _texts((pair.numerator for pair in pairs), names),
            "denominators": _texts((pair.denominator for pair in pairs), names),
        }
        return _polynomials(run_script("generate", [document]), "generators", ansatz.variables)

    def groebner(self, ideal: Ideal) -> Ideal:
        result = _ideal(run_script("groebner", [_document(ideal)]), ideal.variables)
        _require(result.contains(ideal), "the basis does not generate the ideal")
        return result

    def saturate(self, ideal: Ideal, by: Sequence[Poly], *, basis_known: bool = False) -> Ideal:
        # A space in front keeps a leading minus from looking like an option.
        words = [f" {text}" for text in _texts(by, ideal.variables)] or ["0"]
        document = _document(ideal)
        if basis_known:
            document["groebner"] = _texts(ideal.groebner(), ideal.variables)
            document["generators"] = _texts(ideal.minimal_generators(), ideal.variables)
        result = _ideal(run_script("saturate", [document], words), ideal.variables)
        _require(result.contains(ideal), "the saturation does not contain the ideal")
        return result

    def intersect(self, ideals: Sequence[Ideal]) -> Ideal:
        return _ideal(run_script("intersect", list(map(_document, ideals))), ideals[0].variables)

    def eliminate(self, ideal: Ideal, drop: Sequence[str]) -> Ideal:
        words = [f"v{ideal.variables.index(name)}" for name in drop]
        kept = [name for name in ideal.variables if name not in drop]
        return _ideal(run_script("eliminate", [_document(ideal)], words), kept)

    def minimal_primes(self, ideal: Ideal) -> tuple[Prime, ...]:
        answer = run_script("decompose", [_document(ideal)])
        found = [_ideal(entry, ideal.variables) for entry in answer["components"]]
        primes = []
        for component in found:
            prime = component.primality()
            _require(prime is not None, "a component is not prime")
            _require(component.contains(ideal), "a component lies outside the variety")
            inside = [other for other in found if component.contains(other)]
            _require(len(inside) == 1, "one component lies in another")
            primes += [prime] if prime else []
        union = Ideal([1], ideal.variables).intersect(*found)
        _require(all(map(ideal.radical_contains, union.groebner())), "a component is missing")
        return tuple(primes)

    def singular_locus(self, ideal: Ideal) -> Ideal:
        result = _ideal(run_script("singular", [_document(ideal)]), ideal.variables)
        _require(result.contains(ideal), "the singular locus lies outside the variety")
        return result
