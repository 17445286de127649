"""The question itself: the ODEs, the eigenfunction equation, its coefficients H, and the cells."""

from itertools import product

from eigenvariety.polynomials import Poly, ring

COEFFICIENTS = ("a1", "a2", "a3", "a4", "a5", "b1", "b2", "b3", "b4", "b5")
UNKNOWNS = ("lam", "c0", "c1", "c2", "d0", "d1", "d2")
VARIABLES = UNKNOWNS + COEFFICIENTS
CELLS = tuple(product(range(3), repeat=2))
# How each variable scales with P, with R, with x and with y. H is homogeneous for all four.
WEIGHTS = (
    (0, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
    (0, 0, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
    (0, 0, 1, 0, 0, 1, 0, 0, -1, 1, 0, -1, 1, 0, 2, 1, 0),
    (0, 0, 0, 1, 0, 0, 1, 0, 1, 0, 1, 2, -1, 0, -1, 0, 1),
)


def equations() -> list[Poly]:
    """H: the coefficients of 1, x, y, x², ..., y³ in (R∇P − P∇R)·F − λPR."""
    x, y, lam, c0, c1, c2, d0, d1, d2, *ode = ring(("x", "y", *VARIABLES)).gens()
    terms = (x, y, x * x, x * y, y * y)
    field = [sum(a * m for a, m in zip(half, terms, strict=True)) for half in (ode[:5], ode[5:])]
    p, r = c0 + c1 * x + c2 * y, d0 + d1 * x + d2 * y
    omega = -lam * p * r
    for k in range(2):
        omega += (r * p.derivative(k) - p * r.derivative(k)) * field[k]
    powers = [(total - j, j) for total in range(4) for j in range(total + 1)]
    parts = [{m[2:]: c for m, c in omega.terms() if m[:2] == power} for power in powers]
    return [ring(VARIABLES).from_dict(part) for part in parts]


def equations_on_cell(i: int, j: int) -> list[Poly]:
    """H with λ = 1, where c_i and d_j are the first nonzero c and d, and are scaled to 1."""
    values = {0: 1, 1 + i: 1, 4 + j: 1}
    values |= {1 + k: 0 for k in range(i)} | {4 + k: 0 for k in range(j)}
    return [h.subs(values) for h in equations()]
