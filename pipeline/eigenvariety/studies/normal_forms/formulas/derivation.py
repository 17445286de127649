"""From a normal form to its eigenpairs in a member's coefficients, in short steps.

The first step finds the slope m of a line or a parabola's axis. In the coordinates x + m·y and y
the coefficients are A0 to B5, and many vanish. Each later step is the shortest equation that any
unknown has over all that is known by then.
"""

from collections.abc import Sequence

from eigenvariety.formats.families import FormEigenpair, Formulas, FormulaStep
from eigenvariety.polynomials import Poly, convert, format_polynomial, primitive, ring
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.polynomials.printing import format_in_order
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.formulas.curves import (
    LETTERS,
    Labelling,
    Measured,
    invariant_curves,
)
from eigenvariety.studies.normal_forms.formulas.relations import Monomials, Relation, independent
from eigenvariety.studies.normal_forms.formulas.samples import Members, Quantities, Quantity, moved

SLOPE = "m"
# Three directions that cannot be told apart are no help.
MOST_SLOPES = 2


def derive_formulas(family: Family) -> Formulas | None:
    """None if some unknown has no short equation."""
    space, members, curves = family.space, Members(family), invariant_curves(family)
    measured, system = Measured(members, curves), members.coefficients()
    labellings = measured.labellings(system)
    first, sheared = labellings[0], [name.upper() for name in space.coordinates]
    shear = _shear(measured, labellings, system)
    if shear:
        slopes, place = measured.slopes(), shear[1]
        labellings = [order for order in labellings if slopes[order[place]][0] == slopes[place][0]]
        members = members.sheared(slopes[place])
        measured, system = Measured(members, curves), members.coefficients(sheared)
    wanted = {*measured.eigenvalues(first), *measured.coefficients(first)}
    versions = [
        measured.eigenvalues(o) | measured.coefficients(o) | measured.cofactor_terms(o)
        for o in labellings
    ]
    if (relations := _tower(independent(system), versions, wanted)) is None:
        return None
    used = {name for relation in relations for name in relation.names}
    own = [SLOPE, *filter(used.__contains__, sheared)] if shear else []
    # With the latest names first, the terms of an equation run from the new to the old.
    names = (*space.state, *[*own, *(r.name for r in relations)][::-1], *space.coordinates)
    context, equations = ring(names), {}
    if shear:
        equations[SLOPE] = convert(shear[0].poly, context)
        for name, poly in zip(sheared, moved(space, SLOPE, 0, is_shear=True), strict=True):
            if name in used:
                equations[name] = context.gen(names.index(name)) - convert(poly, context)
    equations |= {relation.name: convert(relation.poly, context) for relation in relations}
    pairs = _eigenpairs(measured, names)
    leads = [coefficients_in(poly, names.index(name))[-1] for name, poly in equations.items()]
    factors = [format_polynomial(primitive(f)) for lead in leads for f, _ in lead.factor()[1]]
    texts = (format_in_order(poly, "grevlex", [name]) for name, poly in equations.items())
    return Formulas(
        steps=tuple(map(FormulaStep, equations, texts)),
        eigenpairs=pairs,
        nonzero=tuple(dict.fromkeys([*factors, *(pair.eigenvalue for pair in pairs)])),
    )


def _shear(
    measured: Measured, labellings: Sequence[Labelling], system: Quantities
) -> tuple[Relation, int] | None:
    """The shortest equation of the least degree for a curve's slope, and the curve's place."""
    products, slopes = Monomials(independent(system)), measured.slopes()
    # One place for each set of slopes that the coefficients cannot tell apart.
    places = {frozenset(slopes[o[k]][0] for o in labellings): k for k in reversed(slopes)}
    for degree in range(1, MOST_SLOPES + 1):
        chosen = (k for conjugates, k in places.items() if len(conjugates) == degree)
        unknown = {str(k): Quantity(slopes[k], (0, 1, -1)) for k in chosen}
        if found := products.shortest(unknown, dict.fromkeys(unknown, degree)):
            return found.renamed(SLOPE), int(found.name)
    return None


def _tower(
    known: Quantities, versions: list[Quantities], wanted: set[str]
) -> list[Relation] | None:
    """`versions` has the unknowns in each labelling. A root rules out those where it differs."""
    products, unknown, relations = Monomials(known), dict(versions[0]), []
    while wanted & unknown.keys():
        degrees = {name: len({version[name].values[0] for version in versions}) for name in unknown}
        if not (relation := products.shortest(unknown, degrees)):
            return None
        relations.append(relation)
        quantity = unknown.pop(name := relation.name)
        versions = [v for v in versions if v[name].values[0] == quantity.values[0]]
        # A linear combination of known quantities would only make the search longer.
        if max(map(len, relation.terms)) > 1:
            products.add(name, quantity)
    needed, kept = set(wanted), []
    for relation in reversed(relations):
        if relation.name in needed:
            needed |= relation.names
            kept.append(relation)
    return kept[::-1]


def _eigenpairs(measured: Measured, names: Sequence[str]) -> tuple[FormEigenpair, ...]:
    """The numerators and denominators are expanded, and the eigenfunctions are factored."""
    variables = dict(zip(names, ring(names).gens(), strict=True))
    x, y = (variables[name] for name in names[:2])
    u, shown = (x + variables[SLOPE] * y, f"(x + {SLOPE}*y)") if SLOPE in names else (x, "x")
    monomials = [u**i * y**j for i, j in measured.exponents]
    words = ["", shown, "y", f"{shown}^2", f"{shown}*y", "y^2"]
    polys, texts = [], []
    for letter, lead in zip(LETTERS, measured.leads, strict=False):
        lower = {k: name for k in (3, 4, 5, 1, 2, 0) if (name := f"{letter}{k}") in names}
        polys.append(monomials[lead] + sum(variables[n] * monomials[k] for k, n in lower.items()))
        first = words[lead].strip("()") if lead == 1 else words[lead]
        terms = [f"{name}*{words[k]}".rstrip("*") for k, name in lower.items()]
        texts.append(f"({' + '.join([first, *terms])})")

    def product(exponents: Sequence[int]) -> tuple[Poly, list[str]]:
        total, factors = x**0, []
        for poly, text, power in zip(polys, texts, exponents, strict=True):
            if power > 0:
                total *= poly**power
                factors.append(f"{text}^{power}" if power > 1 else text)
        return total, factors

    pairs = []
    for k, exponents in enumerate(zip(*(c.exponents for c in measured.curves), strict=True)):
        (p, above), (r, below) = product(exponents), product([-e for e in exponents])
        text = "/".join(["*".join(above) or "1", *below])
        pairs.append(FormEigenpair(f"l{k + 1}", format_polynomial(p), format_polynomial(r), text))
    return tuple(pairs)
