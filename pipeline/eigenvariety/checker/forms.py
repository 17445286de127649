"""A stored normal form with its eigenpairs, and the family that it sweeps out."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from functools import cached_property

from eigenvariety.checker.ideals import read_generators
from eigenvariety.checker.pencils import Pencils
from eigenvariety.checker.polynomials import pseudo_remainder
from eigenvariety.checker.reading import Entry, ring
from eigenvariety.checker.spans import Vector, normalised, rank
from eigenvariety.checker.sweeps import Space


class Form:
    """For general values of its parameters it has independent eigenpairs, at least one."""

    def __init__(self, space: Space, entry: Entry) -> None:
        self.space, self.entry, state = space, entry, space.question.state
        names = entry["parameters"].names(state) if entry.get("parameters") else ()
        context, pairs = ring(state + names), entry["eigenpairs"]
        self.field = [entry[f"{letter}_dot"].poly(context) for letter in "xyzw"[: space.size]]
        fits = space.field(space.coefficients(self.field)) == self.field
        entry.require(fits, "is not in the family of study.json")
        count = space.question.require_eigenpairs(pairs, self.field, context.constant(1))
        pairs.require(count, "must not be empty")
        keys = ("eigenvalue", "numerator", "denominator")
        self.pairs = [[pair[key].poly(context) for key in keys] for pair in pairs.items()]
        if solution := entry.get("solution"):
            self._check_solution(
                solution, Entry(list("uvw"[:count]), solution.place).names(state + names)
            )

    def _check_solution(self, solution: Entry, values: tuple[str, ...]) -> None:
        """Each coordinate is a root of its equation, in which u, v and w are the eigenfunctions."""
        own, size = self.field[0].context(), self.space.size
        context = ring((*own.names(), *values))
        for place, name in enumerate(self.space.question.state):
            entry = solution[name]["equation"]
            equation = entry.poly(context)
            held = [k for k in range(size) if equation.derivative(k)]
            for k, (_, *curves) in enumerate(self.pairs, start=own.nvars()):
                p, r = (curve.project_to_context(context) for curve in curves)
                equation = pseudo_remainder(equation, k, [-p, r])
            entry.require(held == [place] and not equation, f"does not give {name}")

    @cached_property
    def pencils(self) -> Pencils:
        return Pencils(self.space, [curves for _, *curves in self.pairs])

    def reduced(self, steps: Sequence[Entry]) -> "Form":
        """A form of the same family, in which some parameters have values."""
        if not steps:
            return self
        form, size = copy(self), self.space.size
        vars(form).pop("pencils", None)
        vectors = [[*self.field, *(pair[0] for pair in self.pairs)]]
        vectors = normalised(vectors + [[curve] for pair in self.pairs for curve in pair[1:]], size)
        for step in steps:
            name, value = step.items(2)
            known = {name: name for name in vectors[0][0].context().names()[size:]}
            values = {name.among(known): value.number(-99, 99)}
            # A normalised vector has coprime entries, so one value cannot make it zero.
            vectors = normalised([[f.subs(values) for f in vector] for vector in vectors], size)
        rates, *curves = vectors
        form.field = rates[:size]
        form.pairs = [[e, *curves[2 * k], *curves[2 * k + 1]] for k, e in enumerate(rates[size:])]
        is_same = self.space.dimension(form.field) == self.space.dimension(self.field)
        steps[-1].require(is_same and form.pencils.key, "leaves a smaller family")
        return form


class Family:
    def __init__(self, space: Space, entry: Entry) -> None:
        self.space, self.entry, self.name = space, entry, entry["name"].text()
        self.form, self.example = Form(space, entry["normal_form"]), Form(space, entry["example"])
        entry["example"].require(not entry["example"].get("parameters"), "must have no parameters")
        self.dimension = space.dimension(self.form.field)
        entry["dimension"].expect(self.dimension)
        self.generators = read_generators(entry, space.question.parameters)
        self.is_complete = entry["complete"].value is True
        # By Krull's theorem, each equation lowers the dimension by 1 at most.
        is_enough = len(self.generators) + self.dimension >= len(space.question.parameters)
        entry["generators"].require(is_enough or not self.is_complete, "are too few to be complete")
        if count := entry["independent"]:
            count.expect(len(self.form.pairs))
        pairs, keys = entry["normal_form"]["eigenpairs"].items(), ("eigenvalue", "eigenfunction")
        if shown := entry.get("eigenpairs"):
            shown.expect([{key: pair[key].value for key in keys} for pair in pairs])

    def check_equations(self) -> None:
        equations = self.entry.optional("groebner") + self.entry["generators"].items()
        self.space.require_equations(equations, self.form.field)
        degrees = Counter(sorted(int(g.total_degree()) for g in self.generators))
        self.entry["generator_degrees"].expect(degrees)

    def is_satisfied_by(self, field: Vector) -> bool:
        """Whether it claims complete equations, and they vanish on these systems."""
        point = self.space.coefficients(field)
        return self.is_complete and not any(g.compose(*point) for g in self.generators)

    @cached_property
    def is_linear(self) -> bool:
        """Whether its equations cut out a linear space of its dimension, which is then itself."""
        count = len(self.space.question.parameters)
        if any(g.total_degree() > 1 for g in self.generators):
            return False
        return rank([[g] for g in self.generators], count) + self.dimension == count
