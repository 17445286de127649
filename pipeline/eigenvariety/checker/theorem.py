"""The steps of the proof. docs/audit.md gives the argument that joins them."""

from itertools import combinations, product

from eigenvariety.checker import ansatz, division
from eigenvariety.checker.ansatz import COEFFICIENTS, VARIABLES
from eigenvariety.checker.stored import CheckedIdeal, Entry, read_basis, require_groebner
from eigenvariety.polynomials import Poly, convert, ring

MAX_POWER = 4


def check_cells(cells: Entry, e: CheckedIdeal) -> None:
    """On each cell, each generator of E is a combination of the equations H."""
    targets = [convert(g, ring(VARIABLES)) for g in e.generators]
    for (i, j), cell in zip(ansatz.CELLS, cells.items(len(ansatz.CELLS)), strict=True):
        name, rows = cell.fields("cell", "cofactors")
        name.expect([f"c{i}", f"d{j}"])
        equations = ansatz.equations_on_cell(i, j)
        for k, (target, row) in enumerate(zip(targets, rows.items(len(targets)), strict=True)):
            for cofactor, h in zip(row.polys(VARIABLES, len(equations)), equations, strict=True):
                row.require(h or not cofactor, "an equation that vanishes here needs cofactor 0")
                target = target - cofactor * h
            row.require_zero(target, f"this does not combine H to E.json, generators[{k}]")


def check_union(e: CheckedIdeal, linear: CheckedIdeal, q: CheckedIdeal) -> None:
    """L·Q ⊂ E ⊂ L ∩ Q, and neither of L and Q contains the other."""
    for part, other in ((linear, q), (q, linear)):
        for g in e.generators:
            part.require_member(g, part.document, "does not contain E.json")
        distinct = any(division.remainder(g, part.divisors) for g in other.generators)
        part.document.require(distinct, "lies inside the other component")
    for f, g in product(linear.generators, q.generators):
        e.require_member(f * g, e.document, "does not contain the product of L.json and Q.json")


def check_family(family: Entry, ideal: CheckedIdeal, pair_count: int) -> list[list[Poly]]:
    """The ideal is the kernel of a substitution. Returns the solutions of H that lie over it."""
    parameters, substitution, graph, pairs = family.fields(
        "parameters", "substitution", "graph_basis", "eigenpairs"
    )
    names = (*parameters.names(), *COEFFICIENTS)
    parameters.require(len(set(names)) == len(names), "must be new and distinct names")
    gens = ring(names).gens()
    added = len(names) - len(COEFFICIENTS)
    images = [*gens[:added], *substitution.polys(names, len(COEFFICIENTS))]
    # Substituting twice changes nothing, so the v - image(v) lie in the kernel, and generate it.
    substitution.require(all(f.compose(*images) == f for f in images), "must be in solved form")
    basis = read_basis(graph, names)
    for item, g in zip(graph.items(), basis, strict=True):
        item.require_zero(g.compose(*images), f"does not vanish under {substitution.place}")
    require_groebner(graph, basis)
    for v, image in zip(gens, images, strict=True):
        graph.require_zero(division.remainder(v - image, division.by_lead(basis)), "is too small")
    free = [g for g in basis if not any(g.monomial(0)[:added])]
    same = free == [convert(g, ring(names)) for g in ideal.divisors.values()]
    graph.require(same, f"without parameters, this is not {ideal.document.place} groebner")

    solutions, gradients, equations = [], [], ansatz.equations()
    for pair in pairs.items(pair_count):
        eigenvalue, numerator, denominator = pair.fields("eigenvalue", "numerator", "denominator")
        lam, c, d = eigenvalue.poly(names), numerator.polys(names, 3), denominator.polys(names, 3)
        pair.require(lam and any(c) and any(d), "is a trivial solution")
        solutions.append([lam, *c, *d, *images[added:]])
        for h in equations:
            pair.require_zero(h.compose(*solutions[-1], ctx=ring(names)), "does not satisfy H")
        # R∇P − P∇R at x = y = 1.
        gradients.append([sum(d) * c[k] - sum(c) * d[k] for k in (1, 2)])
    for (p, q), (r, s) in combinations(gradients, 2):
        pairs.require(p * s != q * r, "are not independent")
    return solutions


def minor(generators: list[Poly], rows: list[int], columns: list[int]) -> Poly:
    (p, q), (r, s) = ([generators[i].derivative(k) for k in columns] for i in rows)
    return p * s - q * r


def check_singular(powers: Entry, q: CheckedIdeal, x: CheckedIdeal) -> None:
    """The Jacobian of Q is zero on X, and has rank 2 at every other point of Q."""
    q.document.require(q.dimension == len(COEFFICIENTS) - 2, "must have codimension 2")
    for g in q.generators:
        for f in (g, *map(g.derivative, range(len(COEFFICIENTS)))):
            x.require_member(f, x.document, "does not contain Q.json and its derivatives")
    for k, power in enumerate(powers.items(len(x.generators))):
        exponent, terms = power.fields("exponent", "minors")
        rest = x.generators[k] ** exponent.index(MAX_POWER + 1)
        for term in terms.items():
            rows, columns, cofactor = term.fields("rows", "columns", "cofactor")
            chosen = [row.index(len(q.generators)) for row in rows.items(2)]
            by = [column.index(len(COEFFICIENTS)) for column in columns.items(2)]
            summand = cofactor.poly(COEFFICIENTS) * minor(q.generators, chosen, by)
            term.require(division.remainder(summand, q.divisors), "adds nothing modulo Q.json")
            rest -= summand
        q.require_member(rest, power, f"this does not give a power of X.json, generators[{k}]")
