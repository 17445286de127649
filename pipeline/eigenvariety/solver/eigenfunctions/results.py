"""What the search returns. Every polynomial and fraction is reduced, in the spectrum's field."""

from dataclasses import dataclass
from functools import cached_property

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly


@dataclass(frozen=True)
class NamedRoot:
    """An algebraic number that stays out of the field, and is written as one of its unknowns."""

    name: str
    minimal: Poly  # monic and irreducible, in the field's scratch variable
    index: int  # its place in ``root_balls``; with parameters, any numbering is right
    is_paired: bool = False  # whether its negative is a root too, and has no name

    @property
    def named_polynomial(self) -> Poly:
        """The one whose roots are numbered: the minimal one, or that of the square."""
        if not self.is_paired:
            return self.minimal
        return self.minimal.deflate([2] + [1] * (self.minimal.context().nvars() - 1))


@dataclass(frozen=True)
class Invariant:
    """A polynomial that is irreducible over C, with F(polynomial) = cofactor·polynomial."""

    polynomial: Poly
    cofactor: Fraction
    degree: int


@dataclass(frozen=True)
class InvariantPencil:
    """Every combination of the members has this cofactor."""

    cofactor: Fraction
    members: tuple[Poly, ...]


@dataclass(frozen=True)
class Exponential:
    """exp(argument), where F(argument) is the polynomial ``cofactor``."""

    argument: Fraction
    cofactor: Fraction


@dataclass(frozen=True)
class Product:
    """Π base^power · exp(argument): an eigenfunction, or with the eigenvalue 0 a first integral."""

    eigenvalue: Fraction
    powers: tuple[tuple[Poly, int | Fraction], ...]
    argument: Fraction

    @property
    def is_rational(self) -> bool:
        """Whether it is a rational function. Its numbers may be algebraic."""
        return not self.argument and all(isinstance(power, int) for _, power in self.powers)

    @cached_property
    def numerator(self) -> Poly:
        return self._expanded(1)

    @cached_property
    def denominator(self) -> Poly:
        return self._expanded(-1)

    def _expanded(self, side: int) -> Poly:
        field = self.eigenvalue.field
        total = field.one
        for base, power in self.powers:
            if self.argument or not isinstance(power, int):
                raise ValueError("only a rational function has a numerator and a denominator")
            total = field.reduce(total * base ** max(side * power, 0))
        return total


@dataclass(frozen=True)
class Eigenspace:
    """Any combination of the numerators over any combination of the denominators."""

    eigenvalue: Fraction
    numerators: tuple[Poly, ...]
    denominators: tuple[Poly, ...]


@dataclass(frozen=True)
class Spectrum:
    """What the Darboux polynomials through a degree give, for general values of the parameters."""

    system: System  # over the field's ring
    field: Field  # that of the system
    roots: tuple[NamedRoot, ...]
    degree: int
    complete_through_degree: int

    # Every Darboux polynomial is a combination of products of these that share a cofactor.
    invariants: tuple[Invariant, ...]
    invariant_pencils: tuple[InvariantPencil, ...]
    exponentials: tuple[Exponential, ...]  # sought only if powers leave the chart short

    # The rational eigenfunctions with a nonzero eigenvalue, up to constants and reciprocals.
    pairs: tuple[Product, ...]  # simplest first
    pencils: tuple[Eigenspace, ...]  # the infinite families; ``pairs`` has their basis members
    listed_through_degree: int  # beyond it the pairs are too many, and only generators are listed
    generators: tuple[Product, ...]  # every pair is a product of integer powers of these
    basis: tuple[Product, ...]  # a largest functionally independent set of pairs

    first_integrals: tuple[Product, ...]  # functionally independent
    products: tuple[Product, ...]  # one further eigenfunction, if there is no pair
    chart: tuple[Product, ...]  # a largest independent set of all kinds, easiest to invert first
    nonzero: tuple[Poly, ...]  # the polynomials in the parameters that must not vanish

    @property
    def independent(self) -> int:
        return len(self.basis)

    def is_explicit(self, *polys: Poly) -> bool:
        """Whether they are free of the roots that only have names."""
        named = [self.field.places[root.name] for root in self.roots]
        return not any(poly.derivative(place) for poly in polys for place in named)

    def hyperplanes(self) -> list[Poly]:
        """The explicit invariant ones, those over the coefficients first."""
        planes = (i.polynomial for i in self.invariants if i.degree == 1)
        explicit = filter(self.is_explicit, planes)
        return sorted(explicit, key=lambda plane: not self.field.is_in_base(plane))
