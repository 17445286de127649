"""Refutations from a tree of cases, which solves for one variable after another.

The equations of an eigenfunction are linear in most variables, and they factor often. Solving them
so gives many small identities, where cofactors for the whole would be far too large for Lean.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import prod

from eigenvariety.cases.case import Case
from eigenvariety.cases.steps import Solve, Split
from eigenvariety.cases.triangular import rational_step, separating_step
from eigenvariety.certificates.lean.consequences import Consequences
from eigenvariety.certificates.lean.membership import Nullstellensatz
from eigenvariety.certificates.lean.refutations import Atom, Refutation, Varieties, outside, split
from eigenvariety.checker.cases import Factor
from eigenvariety.polynomials import Poly


def by_substitution(equations: Sequence[Atom], varieties: Varieties, cells: int = 0) -> Refutation:
    """Refutes that a zero of the equations lies outside all the varieties.

    The first ``cells`` varieties are split into cases at once, and the others as a last resort.
    """
    first = next(atom for atoms in (equations, *varieties) for atom in atoms)
    start = Case.of(first.poly.context(), (atom.poly for atom in equations))
    return _Tree(varieties, cells).refuted(start, Consequences().of(equations, ()), ())


def _zeros(case: Case) -> list[Atom]:
    return [Atom.of(prod(factor.poly for factor in product)) for product in case.products]


def _atoms(factors: Iterable[Factor]) -> list[Atom]:
    return [Atom(str(factor), factor.poly) for factor in sorted(factors)]


@dataclass
class _Tree:
    varieties: Varieties
    cells: int

    def refuted(self, case: Case, facts: Consequences, solved: Sequence[Solve]) -> Refutation:
        """The facts show what the case holds, from what the case before it held."""
        return facts.before(facts.contradiction or self._refuted(case, solved))

    def _refuted(self, case: Case, solved: Sequence[Solve]) -> Refutation:
        zeros, nonzeros = _zeros(case), _atoms(case.nonzero)
        for number, variety in enumerate(self.varieties):
            if all(_vanishes(atom.poly, case) for atom in variety):
                return self._inside(number, zeros, nonzeros, solved)
        cells = () if solved else self.varieties[: self.cells]
        step = self._separating(case, cells) or rational_step(case)
        if isinstance(step, Solve):
            facts = Consequences().of(zeros, nonzeros, step)
            return self.refuted(step.cases(case)[0], facts, (*solved, step))
        if not (step := step or self._separating(case, self.varieties)):
            return Nullstellensatz(sorted(zeros)).refute(nonzeros)
        atom, (first, second) = Atom.of(step.poly), step.cases(case)
        if_nonzero = self.refuted(first, Consequences().of(zeros, [*nonzeros, atom]), solved)
        if atom not in if_nonzero.nonzeros:
            return if_nonzero
        return split(
            atom, if_nonzero, self.refuted(second, Consequences().of([atom], nonzeros), solved)
        )

    def _separating(self, case: Case, varieties: Varieties) -> Split | None:
        return separating_step(case, ([atom.poly for atom in own[::-1]] for own in varieties))

    def _inside(
        self, number: int, zeros: Sequence[Atom], nonzeros: Sequence[Atom], solved: Sequence[Solve]
    ) -> Refutation:
        """Were a generator not zero, it would stay so through each substitution."""
        proof: Refutation = outside(number, self.varieties[number])
        for atom in self.varieties[number]:
            facts = Consequences().of((), [atom])
            for step in solved:
                facts.of((), sorted(facts.nonzeros), step)
            facts.of(zeros, [*nonzeros, *sorted(facts.nonzeros)])
            assert facts.contradiction, "the generator vanishes in this case"
            proof = split(atom, facts.before(facts.contradiction), proof)
        return proof


def _vanishes(poly: Poly, case: Case) -> bool:
    if not (image := case.reduced(poly)):
        return True
    return any(not any(image % factor.poly for factor in product) for product in case.products)
