"""The irreducible components of E, named by their properties (Appendix B.2 of the paper)."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from eigenvariety.algebra import Ideal, Prime
from eigenvariety.backends import load_backend
from eigenvariety.backends.protocol import Backend
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.elimination.cells import read_projections
from eigenvariety.studies.elimination.records import NamedPrime, NamedPrimes, SingularLocus


def size_order(ideal: Ideal) -> tuple[int, int, list[str]]:
    """Largest first, then simplest first."""
    equations = [format_polynomial(generator) for generator in ideal.minimal_generators()]
    return -ideal.dimension(), ideal.degree(), equations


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


def decompose(
    *,
    variety: Path | None = None,
    projections: Sequence[Path] = (),
    backend: str,
    primes: Path,
    named: Sequence[Path] = (),
) -> str:
    """The job, for a variety that is given whole, or as the projections of its cells."""
    parts = [GeneratorsRecord.read(variety)] if variety else read_projections(projections)
    minimal = components_of_union((part.ideal() for part in parts), load_backend(backend))
    found = [NamedPrime.of_prime(p, name=name) for name, p in name_components(minimal).items()]
    NamedPrimes(tuple(found)).write(primes)
    write_by_name(found, named)
    return f"components: {dimensions(found)}"


def write_by_name(found: Sequence[NamedPrime | SingularLocus], paths: Sequence[Path]) -> None:
    """The paper's L, Q and X each have a file of their own."""
    by_name = {record.name: record for record in found}
    for path in paths:
        if path.stem not in by_name:
            raise CheckFailed(f"the paper has {path.stem}, but we found: {', '.join(by_name)}")
        by_name[path.stem].write(path)


def dimensions(found: Sequence[NamedPrime | SingularLocus]) -> str:
    return ", ".join(f"{record.name} (dimension {record.dimension})" for record in found) or "none"
