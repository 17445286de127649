"""The records of ideals: the stored kinds ``ideal`` and ``components``."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from eigenvariety.formats.records import Record, optional
from eigenvariety.polynomials import Poly, read_polynomial

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal, Prime


def _polys(texts: Iterable[str], variables: Sequence[str], where: Path | str) -> list[Poly]:
    return [read_polynomial(text, variables, where=str(where)) for text in texts]


class _IdealKind(Record):
    KIND = "ideal"
    VERSION = 1


@dataclass(frozen=True, kw_only=True)
class GeneratorsRecord(_IdealKind):
    """The least that a stored ideal holds, so every one of them reads as this."""

    variables: tuple[str, ...]
    generators: tuple[str, ...]
    groebner: tuple[str, ...] | None = optional()

    def ideal(self, where: Path | str = "") -> "Ideal":
        """The ideal. A stored basis is trusted."""
        return _ideal(self, where)


@dataclass(frozen=True, kw_only=True)
class IdealRecord(_IdealKind):
    """The canonical document, which depends on the ideal and the order of its variables alone."""

    variables: tuple[str, ...]
    dimension: int
    degree: int
    generators: tuple[str, ...]
    groebner: tuple[str, ...]
    proved: Literal[False] | None = optional()

    @classmethod
    def of(cls, ideal: "Ideal", **more: Any) -> Self:
        """``more`` gives the fields that a subclass adds."""
        return cls(
            variables=ideal.variables,
            dimension=ideal.dimension(),
            degree=ideal.degree(),
            generators=ideal.generator_texts(),
            groebner=ideal.basis_texts(),
            proved=None if ideal.proved else False,
            **more,
        )

    def ideal(self, where: Path | str = "") -> "Ideal":
        """The ideal. The stored basis is trusted."""
        return _ideal(self, where)


@dataclass(frozen=True, kw_only=True)
class PrimeRecord(IdealRecord):
    proof: str
    irreducible_over_c: bool | None

    @classmethod
    def of_prime(cls, prime: "Prime", **more: Any) -> Self:
        return cls.of(
            prime.ideal, proof=prime.proof, irreducible_over_c=prime.irreducible_over_c, **more
        )


class ComponentsKind(Record):
    """The base of the lists of components, whose entries depend on who found them."""

    KIND = "components"
    VERSION = 1


@dataclass(frozen=True)
class PrimesRecord(ComponentsKind):
    components: tuple[PrimeRecord, ...]


def _ideal(record: GeneratorsRecord | IdealRecord, where: Path | str) -> "Ideal":
    from eigenvariety.algebra import Ideal  # Listing a study's jobs must not load the engine.

    names = record.variables
    if record.groebner is None:
        return Ideal(_polys(record.generators, names, where), names)
    return Ideal.from_groebner(_polys(record.groebner, names, where), names)


def read_stored_ideal(path: Path | str) -> "Ideal":
    return GeneratorsRecord.read(path).ideal(path)
