"""The singular points and the exact criterion of a variety of planar quadratic systems."""

import math
from collections.abc import Mapping, Sequence

from eigenvariety.checker import division
from eigenvariety.checker.adapted import Adapted
from eigenvariety.checker.folder import Folder, listed
from eigenvariety.checker.forms import Family, Form
from eigenvariety.checker.polynomials import dot
from eigenvariety.checker.question import gradient
from eigenvariety.checker.reading import Entry, Poly, ring
from eigenvariety.checker.spans import Vector, rank
from eigenvariety.checker.sweeps import Space, extended

SINGULARITIES, CRITERION = "singularities.json", "criterion.json"
# A stored equation is known to vanish on its family. That its zeros lie in the family is not.
_PROVISO = "if the equations that are called complete, and the adapted ones, are complete"


class Geometry:
    """All that it finds of a system with parameters holds for their general values."""

    def __init__(
        self,
        folder: Folder,
        space: Space,
        families: Mapping[str, Family],
        components: Sequence[str],
    ) -> None:
        self.folder, self.space, self.families = folder, space, families
        self.components = components
        self.adapted = {
            name: Adapted(space, entry, family.form.field)
            for name, family in families.items()
            if (entry := family.entry.get("adapted"))
        }
        self._holders: dict[str, list[str]] = {}

    def check(self) -> None:
        folder = self.folder
        if names := listed(list(self.adapted)):
            folder.note(True, f"Each member satisfies the adapted equations, for some x: {names}.")
            folder.note(False, f"The adapted equations are complete: {names}.")
        self.check_verdicts()
        if folder.has(SINGULARITIES):
            document = folder.load(SINGULARITIES, "singularities")
            self.check_witnesses(document)
            self.check_loci(document)
        if folder.has(CRITERION):
            self.check_criterion(folder.load(CRITERION, "criterion"))

    def check_verdicts(self) -> None:
        """The key `singular` of each family that has it."""
        found: dict[bool | None, list[str]] = {True: [], False: [], None: []}
        for name, family in self.families.items():
            if claim := family.entry.get("singular"):
                if (verdict := self._is_singular(family.form.field)) is not None:
                    claim.expect(verdict)
                found[verdict].append(name)
        statements = {
            False: "A general member is a smooth point of the variety: {}.",
            True: f"A general member is a singular point, {_PROVISO}: {{}}.",
            None: "A general member is a singular point, or is not, as `singular` says: {}.",
        }
        for verdict, statement in statements.items():
            if found[verdict]:
                self.folder.note(verdict is not None, statement.format(listed(found[verdict])))

    def check_witnesses(self, document: Entry) -> None:
        smooth, singular = (
            document[key].items() for key in ("smooth_and_solvable", "singular_and_unsolvable")
        )
        for entry in smooth:
            form = Form(self.space, entry["system"])
            entry.require(len(form.pairs) == self.space.size, "has too few eigenpairs")
            entry.require(self._is_singular(self._single(entry)) is False, "is not shown smooth")
        for entry in singular:
            Form(self.space, entry["system"])
            entry.require(self._is_singular(self._single(entry)), "is not shown singular")
            holders = (self.families[name] for name in entry["inside"].value)
            entry.require(all(len(f.form.pairs) == 1 for f in holders), "may be solvable")
        self.folder.note(True, f"{len(smooth)} witnesses are solvable, and are smooth points.")
        self.folder.note(
            True,
            f"{len(singular)} witnesses have an eigenfunction and lie in no solvable family. "
            f"They are singular points, {_PROVISO}.",
        )

    def check_loci(self, document: Entry) -> None:
        unshown = set()
        for pair in document["intersections"].items():
            for locus in pair["components"].items():
                holders = self._inside(self._locus(locus))
                locus.require(set(pair["of"].names()) <= {*holders}, "is not in both components")
        for name, loci in document["components"].members().items():
            family = Entry(name, loci.place).among(self.families)
            for locus in loci.items():
                field = self._locus(locus)
                locus.require(name in self._inside(field), f"does not lie in {name}")
                verdict = self._is_singular_on(family, field)
                locus.require(verdict is not False, f"is smooth on {name}")
                unshown |= {name} if verdict is None else set()
        for locus in document["variety"].items():
            field = self._locus(locus)
            locus.require(self._inside(field), "does not lie in the variety")
            locus.require((verdict := self._is_singular(field)) is not False, "is smooth")
            unshown |= {"the variety"} if verdict is None else set()
        rest = f", but for some on {listed(sorted(unshown))}" * bool(unshown)
        self.folder.note(
            True,
            f"The families of {SINGULARITIES} have their dimensions. They lie in the stated "
            f"families, and are singular{rest}, {_PROVISO}.",
        )
        self.folder.note(
            False,
            f"The lists of {SINGULARITIES} are whole and irredundant, and have the stated numbers "
            f"of eigenfunctions{rest.replace('but for some', 'and are singular')}.",
        )

    def check_criterion(self, document: Entry) -> None:
        note, rows = self.folder.note, document.optional("rows")
        for row in rows:
            field = self._locus(row)
            context, plane = field[0].context(), ring(self.space.question.state)
            p, r = (c.project_to_context(context) for c in row["pencil"].polys(plane, 2))
            values = row["riccati"].polys(context, 3)
            constant = not any(value.derivative(k) for value in values for k in range(2))
            rate = dot(field, gradient(p, r, 2))
            is_riccati = constant and rate == dot(values, (p * p, p * r, r * r))
            row["riccati"].require(is_riccati, "is not the equation of the pencil")
            row["pencil"].require(any(gradient(p, r, 2)), "must have two independent members")
            alpha, beta, gamma = values
            is_right = row["discriminant"].poly(context) == beta**2 - 4 * alpha * gamma
            row["discriminant"].require(is_right, "is not that of the equation")
        if rows:
            note(True, f"In {len(rows)} rows, each system with λ ≠ 0 has an eigenfunction.")
            note(False, "Every system with an eigenfunction is in a row, in some coordinates.")
        loci = document["closure_only"].items()
        for locus, example in zip(loci, document["examples"].items(len(loci)), strict=True):
            locus.require(self._inside(self._locus(locus)), "does not lie in the variety")
            field = self._single(example)
            example["inside"].expect(locus["inside"].value)
            example.require(self._has_no_eigenfunction(field), "may have an eigenfunction")
        note(
            True, f"{len(loci)} examples have no eigenfunction, and lie in the variety {_PROVISO}."
        )
        note(False, "The variety's systems without an eigenfunction are dense in `closure_only`.")

    def _field(self, form: Entry) -> list[Poly]:
        state = self.space.question.state
        context = ring(state + (form["parameters"].names(state) if form.get("parameters") else ()))
        field = [form[key].poly(context) for key in ("x_dot", "y_dot")]
        fits = self.space.field(self.space.coefficients(field)) == field
        form.require(fits, "is not in the family of study.json")
        return field

    def _locus(self, entry: Entry) -> list[Poly]:
        field = self._field(entry["normal_form"])
        entry["dimension"].expect(self.space.dimension(field))
        entry["inside"].expect(holders := self._inside(field))
        same = (n for n in holders if self.families[n].dimension == entry["dimension"].value)
        if "pencil" not in entry.value:
            entry.get("name").expect(next(same, None))
        return field

    def _single(self, witness: Entry) -> list[Poly]:
        witness["system"].require(
            not witness["system"].get("parameters"), "must have no parameters"
        )
        field = self._field(witness["system"])
        witness["inside"].expect(self._inside(field))
        return field

    def _inside(self, field: Vector) -> list[str]:
        """The families that may hold it. It is proved to lie in no other."""
        if (key := str(field)) not in self._holders:
            self._holders[key] = [name for name in self.families if self._may_hold(name, field)]
        return self._holders[key]

    def _may_hold(self, name: str, field: Vector) -> bool:
        if name in self.adapted:
            return self.adapted[name].directions(field) > 0
        family = self.families[name]
        family.entry.require(family.is_complete, "has neither complete nor adapted equations")
        return family.is_satisfied_by(field)

    def _is_singular(self, field: Vector) -> bool | None:
        """For a point of the variety. None is undecided."""
        holders = [self.families[name] for name in self._inside(field) if name in self.components]
        if len(holders) != 1:
            return True if holders else None
        return self._is_singular_on(holders[0], field)

    def _is_singular_on(self, family: Family, field: Vector) -> bool | None:
        point = self.space.coefficients(field)
        if family.is_complete:
            zeros = {place: 0 for place, value in enumerate(point) if not value}
            rows = [
                [g.derivative(k).subs(zeros).compose(*point) for k in range(len(point))]
                for g in family.generators
            ]
            return rank(rows, self.space.size) + family.dimension < len(point)
        # By Zariski's main theorem, a normal point has one choice of x if a general one has.
        directions = self.adapted[family.name].directions
        return directions(family.form.field) == 1 < directions(field) < math.inf or None

    def _has_no_eigenfunction(self, field: Vector) -> bool:
        """Whether Buchberger's algorithm shows it, on each cell of the ansatz."""
        question = self.space.question
        numbers = (c.leading_coefficient() if c else 0 for c in self.space.coefficients(field))
        values = dict(zip(question.parameters, numbers, strict=True))
        for start in question.cells(1):
            context, (inverse,) = extended(start.equations[0].context(), "i", 1)
            *equations, eigenvalue = (
                poly.subs(values).project_to_context(context)
                for poly in (*start.equations, start.nonzero[-1])
            )
            equations = [*filter(None, equations), inverse * eigenvalue - 1]
            if not division.generates(equations, [inverse**0]):
                return False
        return True
