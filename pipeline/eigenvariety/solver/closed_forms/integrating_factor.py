"""A Darboux integrating factor of a planar system: one whose cofactor is −div F.

It is a product of powers of the invariants, of their exponential factors, and of exp(g) for a
polynomial g (Prelle and Singer, Trans. AMS 279, 1983).
"""

from contextlib import suppress
from itertools import islice

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Fraction, cleared
from eigenvariety.arithmetic.fields.reductions import Unlucky, random_reductions
from eigenvariety.solver.darboux.search import ATTEMPTS
from eigenvariety.solver.darboux.solutions import null_vectors
from eigenvariety.solver.eigenfunctions import Product, Spectrum

MAX_DEGREE = 4  # of g


def integrating_factor(spectrum: Spectrum, budget: Budget) -> Product | None:
    """None says only that none was found."""
    system, field = spectrum.system, spectrum.field
    zero = Fraction(field, 0)
    curves = [(i.polynomial, i.cofactor) for i in spectrum.invariants]
    curves += ((pencil.members[0], pencil.cofactor) for pencil in spectrum.invariant_pencils)
    curves = [(p, k) for p, k in curves if spectrum.is_explicit(p, k.numerator)]
    monomials = system.monomials(MAX_DEGREE)[1:]
    exponents = [(factor.argument, factor.cofactor) for factor in spectrum.exponentials]
    exponents += ((zero + m, system.rate_of(m)) for m in monomials)
    slopes = (rate.derivative(k) for rate, k in zip(system.rates, system.places, strict=True))
    divergence = Fraction(field, sum(slopes), system.denominator)
    cofactors = [*(k for _, k in curves), *(k for _, k in exponents), divergence]
    polys = cleared(field, cofactors)[0]
    if not (field.parameters or field.relations or any(r[-1] for r in field.dependencies(polys))):
        return None  # Over Q this is quicker than residues.
    columns = dict(enumerate(map(system.coefficients_of, polys)))
    last = len(columns) - 1
    for reduction in islice(random_reductions(field, field.steps()), ATTEMPTS):
        with suppress(Unlucky):
            # ``null_vectors`` substitutes what it finds.
            found = next(
                (v for v in null_vectors(field, columns, reduction, budget) if last in v), {}
            )
            if not found:
                return None
            weights = [Fraction(field, found.get(k, 0), found[last]) for k in range(last)]
            powers = tuple((p, w) for (p, _), w in zip(curves, weights, strict=False) if w)
            terms = zip(exponents, weights[len(curves) :], strict=True)
            return Product(zero, powers, sum((g * w for (g, _), w in terms if w), zero))
    return None
