"""Checks on the entries of a study's folder that are no part of the proof, but that readers quote.

Like the checker, it imports nothing of the engine.
"""

from math import prod
from pathlib import Path

from eigenvariety.checker import division, stored
from eigenvariety.checker.ansatz import VARIABLES
from eigenvariety.checker.stored import Entry
from eigenvariety.checker.study import SATURATIONS
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Eigenpair, System, generic_system
from eigenvariety.polynomials import Poly, primitive, ring, variable_names
from eigenvariety.polynomials.terms import exponents_through


def check_consistency(folder: Path) -> None:
    """The rest of the paper's study is present, and agrees with the files of the proof."""
    for name in ("README.md", "provenance.json"):
        if not (folder / name).is_file():
            raise CheckFailed(f"{name}: this file is missing")
    check_examples(folder)
    counts = {
        row["result"].value: row["computed"]
        for row in stored.load(folder, "check", "check")["rows"].items()
        if row["quantity"].value == "minimal generators" and row["result"].value in SATURATIONS
    }
    for name in SATURATIONS:
        document = stored.load(folder, name, "ideal")
        document.require(name in counts, "check.json does not record its count")
        _check_saturation(document, counts[name])


def _check_saturation(document: Entry, count: Entry) -> None:
    generators = document["generators"]
    generators.require(
        str(len(generators.items())) == count.value,
        f"has {len(generators.items())} entries, but {count.place} is {count.value}",
    )
    basis = stored.read_basis(document["groebner"], VARIABLES)
    stored.require_size(document, basis)
    unused = division.by_lead(basis)
    for item in generators.items():
        generator = item.poly(VARIABLES)
        element = unused.pop(division.lead(generator), None) if generator else None
        matches = element is not None and primitive(element) == generator
        item.require(matches, "must be an element of groebner of its own, scaled to integers")


def check_examples(folder: Path) -> int:
    """Each example lies on its component, and has the eigenpairs shown. Returns their number."""
    components = stored.load(folder, "components", "components")["components"].items()
    shown = [entry for entry in components if entry["variables"] and entry.value.get("example")]
    for component in shown:
        example = component["example"]
        if "normal_form" in component.value:
            _check_planar_example(component, example)
        else:
            _check_family_example(component, example, stored.load(folder, "study", "study"))
    return len(shown)


def _check_planar_example(component: Entry, example: Entry) -> None:
    family = generic_system(2, 2, constants=True)
    field = tuple(example[key].poly(family.state) for key in ("x_dot", "y_dot"))
    system = System(family.state, field)
    numbers = (rate[power] for rate in field for power in exponents_through(2, 2))
    values = dict(zip(family.parameters, map(system.ring.constant, numbers), strict=True))
    _check_point(component, values, system, None)


def _check_family_example(component: Entry, example: Entry, study: Entry) -> None:
    state, parameters = (study["family"][key].names() for key in ("state", "parameters"))
    number, names, modulus = example["algebraic_number"], state, None
    if number.value is not None:
        number["name"].require(isinstance(number["name"].value, str), "must be a name")
        names = [*state, number["name"].value]
        modulus = number["minimal_polynomial"].poly(names)
        number.require(modulus.total_degree() > 0, "needs a polynomial with a root")
    values = {name: example["parameters"][name].poly(names) for name in parameters}
    images = [*ring(names).gens()[: len(state)], *values.values()]
    field = [example["field"][name].poly(names) for name in state]
    general = study["family"]["field"].polys([*state, *parameters], len(state))
    for name, rate, rates in zip(state, field, general, strict=True):
        difference = _reduced(rate - rates.compose(*images, ctx=ring(names)), modulus)
        example["field"][name].require_zero(difference, "is not the family at these parameters")
    _check_point(component, values, System(tuple(state), tuple(field)), modulus)


def _check_point(
    component: Entry, values: dict[str, Poly], system: System, modulus: Poly | None
) -> None:
    names = variable_names(system.ring)
    variables, example = component["variables"].names(), component["example"]
    component["variables"].require(set(variables) <= set(values), "must be the ODE's coefficients")
    point = [values[name] for name in variables]
    for k, item in enumerate(component["generators"].items()):
        value = item.poly(variables).compose(*point, ctx=ring(names))
        example.require(not _reduced(value, modulus), f"does not satisfy generators[{k}]")
    example.require(example["eigenpairs"].items(), "has no eigenpair")
    for pair in example["eigenpairs"].items():
        found = Eigenpair(*(pair[key].poly(names) for key in Eigenpair._fields))
        pair.require(_reduced(prod(found), modulus), "is a trivial solution")
        rest = _reduced(found.residual(system), modulus)
        pair.require_zero(rest, "is no eigenpair of this example")


def _reduced(poly: Poly, modulus: Poly | None) -> Poly:
    return poly if modulus is None else poly % modulus
