"""``load_study``: a study's results as ideals and sympy expressions. See docs/python.md."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sympy import Expr, Symbol, factor_terms, sqrt

from eigenvariety.algebra import Ideal
from eigenvariety.errors import UnknownName, shorten
from eigenvariety.formats.families import FamilyRecord, Form, Formulas
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.formats.templates import plural
from eigenvariety.odes import System
from eigenvariety.polynomials import names_used, read_polynomial
from eigenvariety.polynomials.symbolic import to_sympy
from eigenvariety.resources import study_folder
from eigenvariety.solver.answer import Eigenpair, Frame, NamedRoots
from eigenvariety.studies.elimination import records, writing
from eigenvariety.studies.methods import NormalForms, method_of
from eigenvariety.studies.study import read_study

if TYPE_CHECKING:
    from eigenvariety.solver.result import Result

# A component shows its equations up to this size.
_MOST_EQUATIONS = 4
_MOST_TERMS = 40


@dataclass(frozen=True)
class Example:
    """One ODE of a component. Any algebraic number in it is a symbol, with its ``relations``."""

    ode: str
    field: dict[Symbol, Expr]
    parameters: dict[Symbol, Expr]
    eigenpairs: tuple[Eigenpair, ...]
    relations: dict[Symbol, Expr]
    degree: int


@dataclass(frozen=True, repr=False)
class Component:
    """``relations`` has the polynomial of which each further symbol is a root, in order."""

    name: str
    ideal: Ideal
    complete: bool
    dimension: int
    eigenpairs: tuple[Eigenpair, ...]
    relations: dict[Symbol, Expr]
    excluded_locus: tuple[Ideal, ...] | None
    example: Example
    _family: System
    _normal_form: Form | None = None
    _complete_through_degree: int | None = None
    nonzero: tuple[Expr, ...] = ()

    def solve(
        self, values: Mapping[Any, Any] | None = None, *, general: bool = False, **options: Any
    ) -> "Result":
        """``eigenvariety.solve`` on the example, or on the family with these parameters.

        With ``general``, it is on the general member, and ``values`` are for some parameters of
        that. In a study by normal forms, the general member is the normal form.
        """
        from eigenvariety.solver.solve import solve

        options = {"degree": self.example.degree, "values": values, **options}
        if general and (form := self._normal_form):
            return solve(_ode(form), parameters=form.parameters or (), **options)
        if general:
            options["where"] = [*self.ideal.generator_texts(), *_listed(options.get("where"))]
        if general or values is not None:
            return solve(str(self._family), parameters=self._family.parameters, **options)
        held = {symbol for rate in self.example.field.values() for symbol in rate.free_symbols}
        where = [minimal for root, minimal in self.example.relations.items() if root in held]
        return solve(self.example.ode, **{"where": where, **options})

    def __repr__(self) -> str:
        return f"<{self.name}, dimension {self.dimension}: {self._equations_in_words()}>"

    def _equations_in_words(self) -> str:
        generators = self.ideal.generators
        count = plural(len(generators), "equation")
        if self._complete_through_degree:
            return (
                f"{count} stored, those through degree {self._complete_through_degree}; "
                "docs/studies.md shows how to recompute the rest"
            )
        if not self.complete:
            return f"{count} stored; its whole ideal is not computed"
        # sympy would take minutes over the long equations of a large component.
        if len(generators) > _MOST_EQUATIONS or sum(map(len, generators)) > _MOST_TERMS:
            return count
        return " and ".join(f"{g} = 0" for g in self.ideal.to_sympy()) or "the whole family"


@dataclass(frozen=True, repr=False)
class StudyResult:
    """A study's question and answer. It lists its components, and gives each by name or place.

    A study by normal forms also gives its ``solvable`` families by name.
    """

    name: str
    field: dict[Symbol, Expr]
    parameters: tuple[Symbol, ...]
    ansatz: tuple[int, int]
    eigenfunctions: int
    components: tuple[Component, ...]
    solvable: tuple[Component, ...] = ()
    first_integrals: bool = False  # whether those were sought; their eigenvalue is 0

    def __iter__(self) -> Iterator[Component]:
        return iter(self.components)

    def __len__(self) -> int:
        return len(self.components)

    def __getitem__(self, key: str | int) -> Component:
        if not isinstance(key, str):
            return self.components[key]
        named = {family.name: family for family in (*self.components, *self.solvable)}
        if key not in named:
            known = ", ".join(named) or "none"
            raise UnknownName(f"{self.name} has no family '{shorten(key)}'; it has {known}")
        return named[key]

    def __repr__(self) -> str:
        lines = [f"  {component!r}" for component in self] or ["  no component"]
        if self.solvable:
            lines.append(f"  solvable: {', '.join(family.name for family in self.solvable)}")
        return "\n".join([f"Study {self.name}, ansatz {self.ansatz}:", *lines])


def load_study(source: Path | str) -> StudyResult:
    """The results in a study's folder, or those of the shipped study of this name.

    >>> load_study("lorenz")["L1"].eigenpairs
    (Eigenpair(eigenvalue=-2*s, eigenfunction=-2*s*z + x**2),)
    """
    folder = study_folder(source)
    study, path = read_study(folder / "study.json"), folder / "components.json"
    family, ansatz = study.family, study.ansatz
    solvable: list[Component] = []
    if isinstance(method := method_of(study), NormalForms):
        stored = method.stored_families(folder)
        components, solvable = ([_normal_form(c, family) for c in part] for part in stored)
    else:
        components = [_component(c, family) for c in records.Components.read(path).components]
    for part in (*components, *solvable):
        for owner in (part, part.example):
            roots = tuple(NamedRoots((name,), poly) for name, poly in owner.relations.items())
            Frame(tuple(map(Symbol, family.state)), None, roots).bind(owner.eigenpairs)
    scale = to_sympy(family.ring.constant(1) * family.denominator)
    rates = (factor_terms(to_sympy(rate) / scale) for rate in family.rates)
    return StudyResult(
        name=study.name,
        field=dict(zip(map(Symbol, family.state), rates, strict=True)),
        parameters=tuple(map(Symbol, family.parameters)),
        ansatz=(ansatz.numerator, ansatz.denominator),
        eigenfunctions=ansatz.eigenfunctions,
        components=tuple(components),
        solvable=tuple(solvable),
        first_integrals=study.first_integrals,
    )


def _expression(text: str) -> Expr:
    return to_sympy(read_polynomial(text, names_used(text) or ["x"]))


def _quotient(numerator: str, denominator: str) -> Expr:
    return factor_terms(_expression(numerator)) / factor_terms(_expression(denominator))


def _by_symbol(texts: Mapping[str, str]) -> dict[Symbol, Expr]:
    return {Symbol(name): _expression(text) for name, text in texts.items()}


def _listed(equations: Any) -> list[Any]:
    return (
        list(equations)
        if isinstance(equations, list | tuple)
        else [equations] * (equations is not None)
    )


def _ode(stored: records.Example | Form) -> str:
    if isinstance(stored, records.Example):
        return stored.ode
    return "; ".join(f"{name}' = {rate}" for name, rate in stored.field.items())


def _eigenpairs(pairs: Sequence[Any]) -> tuple[Eigenpair, ...]:
    return tuple(
        Eigenpair(_expression(p.eigenvalue), _quotient(p.numerator, p.denominator)) for p in pairs
    )


def _example(
    stored: records.Example | Form,
    parameters: Mapping[str, str],
    numbers: Sequence[records.AlgebraicNumber],
) -> Example:
    below = _expression((isinstance(stored, records.Example) and stored.denominator) or "1")
    return Example(
        ode=_ode(stored),
        field={x: rate / below for x, rate in _by_symbol(stored.field).items()},
        parameters=_by_symbol(parameters),
        eigenpairs=_eigenpairs(stored.eigenpairs),
        relations=_by_symbol({number.name: number.minimal_polynomial for number in numbers}),
        degree=writing.example_degree(stored),
    )


def _component(stored: records.Component, family: System) -> Component:
    roots: dict[Symbol, Expr] = {}
    relations = {}
    for number in stored.algebraic_numbers:
        symbol, minimal = Symbol(number.name), _expression(number.minimal_polynomial)
        if writing.radicand(number):
            roots[symbol] = sqrt((symbol**2 - minimal).xreplace(roots))
        else:
            relations[symbol] = minimal.xreplace(roots)
    example, excluded = stored.example, stored.excluded_locus
    numbers = [example.algebraic_number] if example.algebraic_number else []
    return Component(
        name=stored.name,
        ideal=stored.ideal(),
        complete=True,
        dimension=stored.dimension,
        eigenpairs=tuple(
            Eigenpair(
                _quotient(pair.eigenvalue_numerator, pair.eigenvalue_denominator).xreplace(roots),
                _quotient(pair.numerator, pair.denominator).xreplace(roots),
            )
            for pair in stored.eigenpairs
        ),
        relations=relations,
        excluded_locus=None if excluded is None else tuple(part.ideal() for part in excluded),
        example=_example(example, example.parameters, numbers),
        _family=family,
    )


def _normal_form(stored: FamilyRecord, family: System) -> Component:
    """Its general eigenpairs are those of its formulas, whose steps are the relations."""
    formulas = stored.formulas or Formulas((), (), ())
    return Component(
        name=stored.name,
        ideal=GeneratorsRecord(variables=stored.variables, generators=stored.generators).ideal(),
        complete=stored.complete,
        dimension=stored.dimension,
        eigenpairs=_eigenpairs(formulas.eigenpairs),
        relations=_by_symbol({step.name: step.equation for step in formulas.steps}),
        nonzero=tuple(map(_expression, formulas.nonzero)),
        excluded_locus=None,
        example=_example(stored.example, {}, []),
        _family=family,
        _normal_form=stored.normal_form,
        _complete_through_degree=stored.complete_through_degree,
    )
