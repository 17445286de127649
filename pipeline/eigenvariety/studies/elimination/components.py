"""Orders and names the components of a variety by their own properties."""

from collections.abc import Iterable

from eigenvariety.algebra import Ideal, Prime
from eigenvariety.backends.protocol import Backend
from eigenvariety.polynomials import format_polynomial


def equations_of(ideal: Ideal) -> list[str]:
    return [format_polynomial(generator) for generator in ideal.minimal_generators()]


def size_order(ideal: Ideal) -> tuple[int, int, list[str]]:
    """Largest first, then simplest first."""
    return -ideal.dimension(), ideal.degree(), equations_of(ideal)


def components_of_union(parts: Iterable[Ideal], backend: Backend) -> list[Prime]:
    """The minimal primes of an intersection, from its parts, which are far easier to decompose."""
    found: list[Prime] = []
    for part in sorted(parts, key=size_order):
        if not part.is_unit() and not any(part.contains(prime.ideal) for prime in found):
            found += backend.minimal_primes(part)
    minimal: list[Prime] = []
    for prime in sorted(found, key=lambda prime: size_order(prime.ideal)):
        if not any(prime.ideal.contains(larger.ideal) for larger in minimal):
            minimal.append(prime)
    return minimal


def name_components(primes: Iterable[Prime]) -> dict[str, Prime]:
    """L for a linear space and Q for any other, numbered if there are several of a kind."""
    ordered = sorted(primes, key=lambda prime: size_order(prime.ideal))
    letters = ["L" if prime.ideal.degree() == 1 else "Q" for prime in ordered]
    return {
        letter + (str(letters[: i + 1].count(letter)) if letters.count(letter) > 1 else ""): prime
        for i, (letter, prime) in enumerate(zip(letters, ordered, strict=True))
    }


def singular_name(component: str) -> str | None:
    """X for Q and X2 for Q2; a linear space is smooth."""
    return f"X{component[1:]}" if component.startswith("Q") else None
